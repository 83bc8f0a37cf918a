//! Bounds a sum by the trip count of its loop, where widening alone would let it grow without end.
//!
//! In `for (i : 1000) s += i * i`, the variable `i` rises in every iteration and stays in `0..999`,
//! so there are at most 1000 of them. Each adds `0..998001` to `s`, which so stays below 10^9.
//!
//! That is sound by induction over the iterations: if all values so far were within their proofs,
//! then so are the count and the addends, and with them the next value of the sum. Only integers
//! have a range, and a sum that has once been a double or a decimal is never an integer again.

use std::cell::Cell;

use collie_mir::analysis::{Dominators, FlowGraph};
use collie_mir::ir::*;
use rustc_hash::FxHashMap;

use super::scope::Scope;
use super::{Proof, Range, unwrapped};

/// How many values one question may look at.
const FUEL: u32 = 200;

pub struct Sums<'a> {
    function: &'a Function,
    graph: &'a FlowGraph,
    dominators: &'a Dominators,
    scope: &'a Scope<'a>,
    operands: &'a FxHashMap<ValueId, [Proof; 2]>,
    fuel: Cell<u32>,
}

impl<'a> Sums<'a> {
    pub fn new(
        function: &'a Function,
        (graph, dominators): (&'a FlowGraph, &'a Dominators),
        scope: &'a Scope<'a>,
        operands: &'a FxHashMap<ValueId, [Proof; 2]>,
    ) -> Sums<'a> {
        Sums { function, graph, dominators, scope, operands, fuel: Cell::new(FUEL) }
    }

    /// A range that holds a parameter of a loop's header, if the loop only adds to it and it stays
    /// well within its type. It is rounded out, so that it can grow only a few times.
    pub fn bound(&self, header: BlockId, index: usize) -> Option<Range> {
        let growth = self.growth(header, index)?;
        let bound = plus(self.range_of(self.arguments(header, index, false)), growth);
        let all =
            Range::of_type(self.function.values[self.function.blocks[header].parameters[index]]);
        let fits = !bound.is_empty() && bound.is_within(Range::ROOMY.meet(all));
        fits.then(|| bound.rounded_out().meet(all))
    }

    /// What all iterations up to any one may have added to a parameter.
    fn growth(&self, header: BlockId, index: usize) -> Option<Range> {
        let step = self.step(header, index)?.join(Range::exactly(0));
        let parameters = 0..self.function.blocks[header].parameters.len();
        let trips = parameters.filter_map(|index| self.trip_count(header, index)).min()?;
        Some(step.multiply(Range::new(0, trips)))
    }

    /// An integer that moves the same way in every iteration takes each of its values only once.
    fn trip_count(&self, header: BlockId, index: usize) -> Option<i128> {
        let parameter = self.function.blocks[header].parameters[index];
        let range = self.range_of(self.arguments(header, index, true));
        let is_bounded = range.is_within(Range::I64)
            && Kinds::INTEGER.contains(self.scope.facts[parameter].proof.kinds)
            && self
                .arguments(header, index, true)
                .all(|it| Kinds::INTEGER.contains(self.scope.facts[it].proof.kinds));
        let step = is_bounded.then(|| self.step(header, index))??;
        (step.low > 0 || step.high < 0).then_some((range.high - range.low + 1).max(0))
    }

    /// What one iteration adds to a parameter.
    fn step(&self, header: BlockId, index: usize) -> Option<Range> {
        let parameter = self.function.blocks[header].parameters[index];
        self.joined_offset(self.arguments(header, index, true), parameter)
    }

    /// The range of `value - base`, if the value comes from `base` by sums alone.
    fn offset(&self, value: ValueId, base: ValueId) -> Option<Range> {
        use IntOperation::{Add, Subtract};
        self.fuel.set(self.fuel.get().checked_sub(1)?);
        let value = self.scope.original(value);
        if value == base {
            return Some(Range::exactly(0));
        }
        let Some(Instruction { operation, arguments, .. }) = self.scope.definition(value) else {
            let (block, index) = self.scope.parameter(value)?;
            let mut entering = self.arguments(block, index, false).peekable();
            entering.peek()?;
            let start = self.joined_offset(entering, base)?;
            let is_header = self.arguments(block, index, true).next().is_some();
            return Some(if is_header { plus(start, self.growth(block, index)?) } else { start });
        };
        // An instruction that has not run yet has no operands, and adds nothing.
        let [left, right] =
            self.operands.get(&value).map_or([Range::EMPTY; 2], |it| it.map(|it| it.range));
        let operation = match *operation {
            Operation::Number(NumberOperation::Add) => Add,
            Operation::Number(NumberOperation::Subtract) => Subtract,
            Operation::Int(wrapping @ (Add | Subtract)) => {
                let all = Range::of_type(self.function.values[value]);
                Some(wrapping).filter(|_| unwrapped(wrapping, left, right).is_within(all))?
            }
            Operation::Int(exact) => exact.wrapping()?,
            _ => return None,
        };
        match operation {
            Add => (self.offset(arguments[0], base).map(|it| plus(it, right)))
                .or_else(|| Some(plus(self.offset(arguments[1], base)?, left))),
            Subtract => Some(plus(self.offset(arguments[0], base)?, right.negate())),
            _ => None,
        }
    }

    fn joined_offset(
        &self,
        mut values: impl Iterator<Item = ValueId>,
        base: ValueId,
    ) -> Option<Range> {
        values.try_fold(Range::EMPTY, |all, value| Some(all.join(self.offset(value, base)?)))
    }

    fn range_of(&self, values: impl Iterator<Item = ValueId>) -> Range {
        values.fold(Range::EMPTY, |all, value| all.join(self.scope.facts[value].proof.range))
    }

    /// What the back edges pass to a parameter, or else what the other edges do.
    fn arguments(
        &self,
        block: BlockId,
        index: usize,
        are_back: bool,
    ) -> impl Iterator<Item = ValueId> {
        let sources = self.graph.predecessors[block].iter();
        let sources =
            sources.filter(move |&&from| self.dominators.dominates(block, from) == are_back);
        let edges = sources.flat_map(|&from| self.function.blocks[from].terminator.edges());
        edges.filter(move |edge| edge.target == block).map(move |edge| edge.arguments[index])
    }
}

fn plus(left: Range, right: Range) -> Range {
    if left.is_empty() || right.is_empty() { Range::EMPTY } else { left.add(right) }
}
