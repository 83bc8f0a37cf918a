//! Induction variables, and the predication of checks on values that are linear in one.
//!
//! An induction variable here is a parameter of the loop's header that moves in one direction, by
//! invariant steps. With the loop's own condition, that bounds it: in `for (i = a; i < b; i++)` it
//! lies in `a..b - 1`. A linear function such as `2 * i + k` is monotonic, unless it wraps. So if it
//! overflows at neither end of that range, and passes a check at both, it passes in every iteration.

use rustc_hash::FxHashSet;

use super::analysis::LoopAnalysis;
use collie_mir::ir::Signedness::{Signed, Unsigned};
use collie_mir::ir::*;

/// How many operations may lie between a variable and a linear value.
const DEPTH: usize = 6;

/// The range of an induction variable in the blocks that `from` dominates.
#[derive(Clone, Copy)]
pub struct Bound {
    from: BlockId,
    variable: ValueId,
    ends: [ValueId; 2],
    /// What the loop's own condition keeps the variable below.
    below: Option<ValueId>,
}

/// What a value is computed from, besides invariant values.
#[derive(Clone, Copy, PartialEq)]
enum Source {
    Nothing,
    Induction(ValueId),
}

impl LoopAnalysis<'_> {
    /// Learns from a condition that the loop goes on under.
    pub fn note_bound(&mut self, from: BlockId, condition: ValueId, truth: bool) -> Option<()> {
        let (comparison, Signed, left, right) = self.comparison(condition, truth)? else {
            return None;
        };
        if self.subject.graph.predecessors[from].len() == 1 && from != self.subject.body[0] {
            self.bound(from, left, comparison, right);
            self.bound(from, right, comparison.swapped(), left);
        }
        Some(())
    }

    /// An index behind `if (i > 0)` may well be out of range at an end, so no check there is predicated.
    pub fn note_split(&mut self, condition: ValueId, sides: [BlockId; 2]) {
        let is_linear = |value| matches!(self.source(value, DEPTH), Some(Source::Induction(_)));
        if let Some((_, _, left, right)) = self.comparison(condition, true)
            && (is_linear(left) || is_linear(right))
        {
            let predecessors = &self.subject.graph.predecessors;
            self.partial_blocks
                .extend(sides.into_iter().filter(|&side| predecessors[side].len() == 1));
        }
    }

    /// Has the preheader test a check at both ends of an induction variable's range.
    pub fn predicate(&mut self, block: BlockId, condition: ValueId, truth: bool) -> Option<()> {
        if self
            .partial_blocks
            .iter()
            .any(|&partial| self.subject.dominators.dominates(partial, block))
        {
            return None;
        }
        if let Some(Instruction { operation: Operation::Overflowing(_), results, .. }) =
            self.definition(condition).filter(|_| !truth)
        {
            let result = results[0];
            let bound = self.bound_of(block, result)?;
            bound.ends.into_iter().for_each(|end| _ = self.evaluate(result, end));
            return Some(());
        }
        let (comparison, signedness, value, limit) = self.comparison(condition, truth)?;
        let (bound, limit) = (self.bound_of(block, value)?, self.invariant(limit)?);
        let is_index = (comparison, signedness) == (Condition::Less, Unsigned);
        let is_implied = self.resolved(value) == bound.variable && bound.below == Some(limit);
        if is_implied || (signedness == Unsigned && !is_index) || comparison == Condition::NotEqual
        {
            return None;
        }
        let limit = self.writer.widened(limit);
        for end in bound.ends {
            let end = self.evaluate(value, end);
            if is_index {
                self.writer.require_natural(end);
            }
            self.writer.require_that(end, comparison, limit);
        }
        Some(())
    }

    fn comparison(
        &self,
        condition: ValueId,
        truth: bool,
    ) -> Option<(Condition, Signedness, ValueId, ValueId)> {
        let Instruction { operation, arguments, .. } = self.definition(condition)?;
        let Operation::IntCompare(condition, signedness) = *operation else { return None };
        self.writer.values[arguments[0]].int_bits()?;
        let condition = if truth { condition } else { condition.negated() };
        Some((condition, signedness, arguments[0], arguments[1]))
    }

    fn bound(
        &mut self,
        from: BlockId,
        value: ValueId,
        comparison: Condition,
        limit: ValueId,
    ) -> Option<()> {
        let (rises, margin) = match comparison {
            Condition::Less => (true, -1),
            Condition::LessOrEqual => (true, 0),
            Condition::Greater => (false, 1),
            Condition::GreaterOrEqual => (false, 0),
            Condition::Equal | Condition::NotEqual => return None,
        };
        let variable = self.unextended(value);
        let limit = self.invariant(limit).or_else(|| self.start(self.unextended(limit), !rises))?;
        let (wide, margin) = (self.writer.widened(limit), self.writer.int(margin));
        // This wraps only if the condition never holds.
        let mut last =
            self.writer.value(Operation::Int(IntOperation::Add), &[wide, margin], Type::I64);
        self.rule_out_wrapping(from, variable, rises, last);
        let start = self.start(variable, rises)?;
        let first = self.writer.widened(start);
        if let Some(Bound { ends: [_, earlier], .. }) = self.bound_of(from, variable) {
            let is_nearer = self.writer.compare(last, comparison, earlier);
            last = self.writer.value(Operation::Select, &[is_nearer, last, earlier], Type::I64);
        }
        let below = (comparison == Condition::Less).then_some(limit);
        self.bounds.push(Bound { from, variable, ends: [first, last], below });
        Some(())
    }

    /// A machine integer that steps on from `last` without wrapping does so in every iteration.
    fn rule_out_wrapping(
        &mut self,
        from: BlockId,
        variable: ValueId,
        rises: bool,
        last: ValueId,
    ) -> Option<()> {
        let (blocks, body) = (self.blocks, self.subject.body);
        let index = blocks[body[0]].parameters.iter().position(|&it| it == variable)?;
        let passed = self.passed_to(body[0], index);
        let operation = if rises { IntOperation::Add } else { IntOperation::Subtract };
        let dominators = self.subject.dominators;
        let bounded = body.iter().filter(|&&id| dominators.dominates(from, id));
        for step in bounded.flat_map(|&id| &blocks[id].instructions) {
            if step.operation != Operation::Int(operation)
                || step.arguments[0] != variable
                || !passed.contains(&step.results[0])
                || self.plan.exact_steps.contains(&step.results[0])
            {
                continue;
            }
            let size = match self.definition(step.arguments[1]).map(|it| it.operation) {
                Some(Operation::Constant(Constant::Int(size @ 0..=127))) => self.writer.int(size),
                _ => self.invariant(step.arguments[1]).map(|size| self.writer.widened(size))?,
            };
            self.writer.require_natural(size);
            self.checked(operation, &[last, size], self.writer.values[variable]);
            self.plan.exact_steps.insert(step.results[0]);
        }
        Some(())
    }

    fn unextended(&self, value: ValueId) -> ValueId {
        match self.definition(value) {
            Some(cast) if cast.operation == Operation::Cast(Cast::Extend(Signed)) => {
                self.resolved(cast.arguments[0])
            }
            _ => self.resolved(value),
        }
    }

    /// The first value of a parameter of the loop, if it moves only in that direction.
    fn start(&mut self, variable: ValueId, rises: bool) -> Option<ValueId> {
        let parameters = &self.blocks[self.subject.body[0]].parameters;
        let index = parameters.iter().position(|&it| it == variable)?;
        self.writer.values[variable].int_bits()?;
        for step in self.steps(index, Some(rises))? {
            let step = self.writer.widened(step);
            self.writer.require_natural(step);
        }
        Some(self.writer.preheader.starts[index])
    }

    /// If a parameter of the loop moves only in that direction, or with `None` not at all, gives the steps
    /// that must not be negative.
    pub fn steps(&self, index: usize, rises: Option<bool>) -> Option<Vec<ValueId>> {
        let header = self.subject.body[0];
        let mut seen = FxHashSet::from_iter([self.blocks[header].parameters[index]]);
        let (mut pending, mut steps) = (self.passed_to(header, index), Vec::new());
        while let Some(value) = pending.pop() {
            match self.definitions.get(&value)? {
                _ if !seen.insert(value) => {}
                Some(instruction) => {
                    steps.extend(self.step(instruction, rises?)?);
                    pending.push(instruction.arguments[0]);
                }
                None => pending.extend(self.subject.body[1..].iter().find_map(|&id| {
                    let index = self.blocks[id].parameters.iter().position(|&it| it == value)?;
                    Some(self.passed_to(id, index))
                })?),
            }
        }
        Some(steps)
    }

    /// If the instruction moves its first argument in that direction, the step that must not be negative.
    fn step(&self, instruction: &Instruction, rises: bool) -> Option<Option<ValueId>> {
        let operation = match instruction.operation {
            Operation::Overflowing(operation) => operation,
            Operation::Int(operation)
                if self.plan.exact_steps.contains(&instruction.results[0]) =>
            {
                operation
            }
            Operation::Int(operation) => operation.wrapping()?,
            _ => return None,
        };
        let step = instruction.arguments[1];
        match self.definition(step).map(|it| it.operation) {
            _ if operation != if rises { IntOperation::Add } else { IntOperation::Subtract } => {
                None
            }
            Some(Operation::Constant(Constant::Int(0..=127))) => Some(None),
            _ => self.invariant(step).map(Some),
        }
    }

    /// What the loop's own edges pass to a parameter.
    fn passed_to(&self, target: BlockId, index: usize) -> Vec<ValueId> {
        let edges = self.subject.body.iter().flat_map(|&id| self.blocks[id].terminator.edges());
        edges.filter(|edge| edge.target == target).map(|edge| edge.arguments[index]).collect()
    }

    fn bound_of(&self, block: BlockId, value: ValueId) -> Option<Bound> {
        let source = self.source(value, DEPTH)?;
        self.bounds.iter().rev().copied().find(|bound| {
            source == Source::Induction(bound.variable)
                && self.subject.dominators.dominates(bound.from, block)
        })
    }

    /// Gives `None` if the value is not linear in one induction variable.
    fn source(&self, value: ValueId, depth: usize) -> Option<Source> {
        let value = self.resolved(value);
        self.writer.values[value].int_bits()?;
        if self.invariant(value).is_some() {
            return Some(Source::Nothing);
        }
        if self.bounds.iter().any(|bound| bound.variable == value) {
            return Some(Source::Induction(value));
        }
        let Instruction { operation, arguments, .. } = self.definition(value)?;
        let operand = |index: usize| self.source(arguments[index], depth.checked_sub(1)?);
        if let Operation::Cast(Cast::Extend(_)) = operation {
            return operand(0);
        }
        match (linear(*operation)?, operand(0)?, operand(1)?) {
            (_, Source::Nothing, source) | (_, source, Source::Nothing) => Some(source),
            (IntOperation::Multiply, ..) => None,
            (_, left, right) => (left == right).then_some(left),
        }
    }

    /// A linear value as an `I64`, for this value of its variable. No step may wrap.
    fn evaluate(&mut self, value: ValueId, variable: ValueId) -> ValueId {
        if let Some(invariant) = self.invariant(value) {
            return self.writer.widened(invariant);
        }
        let Some(Instruction { operation, arguments, .. }) = self.definition(value).cloned() else {
            return variable;
        };
        let operands: Values = arguments.iter().map(|&it| self.evaluate(it, variable)).collect();
        let Some(arithmetic) = linear(operation) else {
            if operation == Operation::Cast(Cast::Extend(Unsigned)) {
                self.writer.require_natural(operands[0]);
            }
            return operands[0];
        };
        self.checked(arithmetic, &operands, self.writer.values[value])
    }

    /// Computes on `I64`s, and requires a result that this type holds.
    fn checked(&mut self, operation: IntOperation, operands: &[ValueId], ty: Type) -> ValueId {
        let checked = Operation::Overflowing(operation);
        let outcome = self.writer.emit(checked, operands, &[Type::I64, Type::Bool]);
        self.writer.require(outcome[1], false);
        if ty != Type::I64 {
            let cut = self.writer.value(Operation::Cast(Cast::Truncate), &outcome[..1], ty);
            let restored = self.writer.widened(cut);
            self.writer.require_that(restored, Condition::Equal, outcome[0]);
        }
        outcome[0]
    }
}

fn linear(operation: Operation) -> Option<IntOperation> {
    use IntOperation::{Add, Multiply, Subtract};
    match operation {
        Operation::Overflowing(operation)
        | Operation::Int(operation @ (Add | Subtract | Multiply)) => Some(operation),
        Operation::Int(operation) => operation.wrapping(),
        _ => None,
    }
}
