//! Walks through one iteration of a loop, and writes the preheader that makes parts of it needless.
//!
//! An instruction is *invariant* if its arguments are, and the loop overwrites nothing that it reads.
//! That alone does not let it move: a load of `a.next` may be safe only behind `a != null`. So the
//! walk keeps, for each block, the conditions of the paths to it, and hoists only from a block that
//! some path reaches *unguarded*. A path's condition leaves out the branches that the preheader has
//! decided, and those on values that vary, which can say nothing about an invariant address.

use cranelift_entity::PrimaryMap;
use rustc_hash::{FxHashMap, FxHashSet};

use super::induction::Bound;
use super::memory::LoopMemory;
use super::words::{PlainWords, write_plainly};
use crate::passes::preheader::{Preheader, Writer};
use collie_mir::analysis::{Dominators, FlowGraph};
use collie_mir::edit::rewrite_block;
use collie_mir::ir::*;

pub struct Loop<'a> {
    pub body: &'a [BlockId],
    pub graph: &'a FlowGraph,
    pub dominators: &'a Dominators,
    pub memory: LoopMemory<'a>,
}

/// How the fast copy of a loop differs from the original.
#[derive(Default)]
pub struct Plan {
    /// Whether a load or a branch has gone, which pays for the copy.
    pub is_worthwhile: bool,
    /// The values that the preheader computes, with their names there.
    pub hoisted: FxHashMap<ValueId, ValueId>,
    /// The branches that the preheader's guards have decided.
    decided: FxHashMap<BlockId, bool>,
    /// The lists whose rows do not move, with the `PinRows` of each.
    pinned: FxHashMap<(ValueId, LayoutId), ValueId>,
    pub plain_words: PlainWords,
    /// The results of an induction variable's wrapping steps that the preheader has shown not to wrap.
    pub exact_steps: FxHashSet<ValueId>,
}

/// The branches on a path to a block that may be what makes a load there safe, with the side taken.
type PathCondition = Vec<(BlockId, usize)>;

/// How many paths to a block are told apart.
const MOST_PATHS: usize = 8;

pub(super) struct LoopAnalysis<'a> {
    pub subject: Loop<'a>,
    pub blocks: &'a PrimaryMap<BlockId, Block>,
    pub writer: Writer<'a>,
    /// Of each value of the loop; `None` for a parameter.
    pub definitions: FxHashMap<ValueId, Option<&'a Instruction>>,
    pub bounds: Vec<Bound>,
    /// The blocks that only part of an induction variable's range reaches, with all that they dominate.
    pub partial_blocks: Vec<BlockId>,
    /// The parameters that only one edge is left to.
    aliases: FxHashMap<ValueId, ValueId>,
    varying: FxHashSet<ValueId>,
    /// For each block that is yet to be visited, the edges into it and the conditions of its paths.
    arrivals: FxHashMap<BlockId, (Vec<&'a Edge>, Vec<PathCondition>)>,
    pub plan: Plan,
}

pub fn analyse(function: &mut Function, subject: Loop) -> (Preheader, Plan) {
    let (body, blocks) = (subject.body, &function.blocks);
    let mut analysis = LoopAnalysis {
        subject,
        blocks,
        writer: Writer::new(&mut function.values, &blocks[body[0]]),
        definitions: FxHashMap::default(),
        bounds: Vec::new(),
        partial_blocks: Vec::new(),
        aliases: FxHashMap::default(),
        varying: FxHashSet::default(),
        arrivals: FxHashMap::from_iter([(body[0], (Vec::new(), vec![PathCondition::new()]))]),
        plan: Plan::default(),
    };
    for block in body.iter().map(|&id| &blocks[id]) {
        analysis.definitions.extend(block.parameters.iter().map(|&value| (value, None)));
        for instruction in &block.instructions {
            let results = instruction.results.iter();
            analysis.definitions.extend(results.map(|&value| (value, Some(instruction))));
        }
    }
    body.iter().for_each(|&id| analysis.visit(id));
    (analysis.writer.preheader, analysis.plan)
}

impl Plan {
    /// The block without what the preheader has done.
    pub fn applied(
        &self,
        id: BlockId,
        block: &Block,
        values: &mut PrimaryMap<ValueId, Type>,
    ) -> Block {
        let mut block = block.clone();
        let is_hoisted = |value: &ValueId| self.hoisted.contains_key(value);
        block.instructions.retain(|instruction| !instruction.results.iter().any(is_hoisted));
        for Instruction { operation, arguments, results, .. } in &mut block.instructions {
            if let Operation::Int(step) = operation
                && self.exact_steps.contains(&results[0])
            {
                *step = step.exact();
            }
            if let Operation::ListLoad(layout, _) | Operation::ListStore(layout, _) = *operation {
                arguments[0] = *self.pinned.get(&(arguments[0], layout)).unwrap_or(&arguments[0]);
            }
        }
        rewrite_block(&mut block, values, |code, it| write_plainly(code, it, &self.plain_words));
        if let (Terminator::Branch(_, yes, no), Some(&truth)) =
            (&block.terminator, self.decided.get(&id))
        {
            block.terminator = Terminator::Jump(if truth { yes } else { no }.clone());
        }
        block
    }
}

impl LoopAnalysis<'_> {
    pub fn resolved(&self, value: ValueId) -> ValueId {
        self.aliases.get(&value).copied().unwrap_or(value)
    }

    pub fn definition(&self, value: ValueId) -> Option<&Instruction> {
        self.definitions.get(&self.resolved(value)).copied().flatten()
    }

    /// The name of a value in the preheader, if it is known there.
    pub fn invariant(&self, value: ValueId) -> Option<ValueId> {
        let value = self.resolved(value);
        match self.definitions.contains_key(&value) {
            true => self.plan.hoisted.get(&value).copied(),
            false => Some(value),
        }
    }

    /// Whether usual iterations take this edge.
    pub fn stays(&self, edge: &Edge) -> bool {
        self.subject.body.contains(&edge.target) && !self.blocks[edge.target].is_cold
    }

    fn visit(&mut self, id: BlockId) {
        let Some((edges, paths)) = self.arrivals.remove(&id) else { return };
        let block = &self.blocks[id];
        let paths = if block.is_cold { Vec::new() } else { merged(paths) };
        let is_unguarded = paths.iter().any(Vec::is_empty);
        for (index, &parameter) in block.parameters.iter().enumerate() {
            match edges[..] {
                [only] => _ = self.aliases.insert(parameter, self.resolved(only.arguments[index])),
                [] if self.steps(index, None).is_some() => {
                    self.plan.hoisted.insert(parameter, self.writer.preheader.starts[index]);
                }
                _ => _ = self.varying.insert(parameter),
            }
        }
        for instruction in &block.instructions {
            if !self.subject.memory.is_invariant(instruction.operation)
                || instruction.arguments.iter().any(|&value| self.varies(value))
            {
                self.varying.extend(&instruction.results);
            } else if is_unguarded || instruction.arguments.is_empty() {
                self.hoist(instruction);
            }
            if is_unguarded {
                self.pin(instruction);
            }
            self.note_plain_words(instruction);
        }
        let decision = self.decide(id, is_unguarded);
        self.plan.decided.extend(decision.map(|truth| (id, truth)));
        self.plan.is_worthwhile |= decision.is_some();
        let may_hoist_above = decision.is_some()
            || block.terminator.operands().iter().all(|&it| self.may_hoist_above(it));
        let edges = block.terminator.edges();
        for (side, &edge) in edges.iter().enumerate() {
            if decision.is_some_and(|truth| truth != (side == 0)) {
                continue;
            }
            let (known_edges, known_paths) = self.arrivals.entry(edge.target).or_default();
            known_edges.push(edge);
            let step = (!may_hoist_above).then_some((id, side));
            let onward = paths.iter().filter(|_| may_hoist_above || edges.len() == 2);
            known_paths.extend(onward.map(|path| path.iter().copied().chain(step).collect()));
        }
    }

    fn varies(&self, value: ValueId) -> bool {
        self.varying.contains(&self.resolved(value))
    }

    /// Whether a load may be hoisted above a branch on this value: true if it cannot be the null
    /// or bounds check that protects a load from an invariant address.
    fn may_hoist_above(&self, subject: ValueId) -> bool {
        match self.definition(subject) {
            _ if !self.varies(subject) => false,
            _ if self.writer.values[subject] != Type::Bool => true,
            Some(Instruction { operation: Operation::Int(_), arguments, .. }) => {
                let is_constant = |it| {
                    self.definition(it)
                        .is_some_and(|it| it.arguments.is_empty() && it.operation.is_pure())
                };
                arguments.iter().all(|&value| self.may_hoist_above(value) || is_constant(value))
            }
            Some(test) => test.operation != Operation::Select,
            None => self.blocks[self.subject.body[0]].parameters.contains(&self.resolved(subject)),
        }
    }

    fn hoist(&mut self, instruction: &Instruction) -> Option<()> {
        let Instruction { operation, arguments, results, .. } = instruction;
        debug_assert!(!results.is_empty(), "the preheader may run in vain, so it has no effect");
        let invariant: Values =
            arguments.iter().map(|&it| self.invariant(it)).collect::<Option<_>>()?;
        let operation = match *operation {
            Operation::Int(step @ (IntOperation::CountUp | IntOperation::CountDown)) => {
                let checked = Operation::Overflowing(step.wrapping()?);
                let outcome = self.writer.emit(checked, &invariant, &[Type::I64, Type::Bool]);
                self.writer.require(outcome[1], false);
                self.plan.hoisted.insert(results[0], outcome[0]);
                return Some(());
            }
            Operation::Int(operation) => {
                Operation::Int(self.speculatable(operation, arguments[1])?)
            }
            Operation::ListLoad(layout, _) => {
                self.require_object(arguments[0], invariant[0]);
                let length =
                    self.writer.value(Operation::ListLength(layout), &invariant[..1], Type::I64);
                self.writer.require_below(invariant[1], length);
                *operation
            }
            Operation::Load(..) | Operation::ListLength(_) | Operation::TextLength => {
                self.require_object(arguments[0], invariant[0]);
                *operation
            }
            Operation::TextAt
            | Operation::CallExtern(_)
            | Operation::Number(_)
            | Operation::Negate
            | Operation::Compress(_)
            | Operation::NumberCompare(_)
            | Operation::ToDouble => return None,
            other => other,
        };
        let types: Vec<_> = results.iter().map(|&value| self.writer.values[value]).collect();
        let copies = self.writer.emit(operation, &invariant, &types);
        self.plan.hoisted.extend(results.iter().copied().zip(copies));
        self.plan.is_worthwhile |= instruction.accesses().next().is_some();
        Some(())
    }

    /// The operation in a form that is defined whatever the loop has found out about its operands.
    fn speculatable(&self, operation: IntOperation, right: ValueId) -> Option<IntOperation> {
        use IntOperation::*;
        let constant = match self.definition(right).map(|it| it.operation) {
            Some(Operation::Constant(Constant::Int(value))) => value,
            _ => -1,
        };
        let width: i64 = self.writer.values[right].int_bits().unwrap_or(1).into();
        match operation {
            Divide(_) | Remainder(_) => {
                (1..1i64 << (width - 2)).contains(&constant).then_some(operation)
            }
            ShiftLeft | ShiftRight(_) => (0..width).contains(&constant).then_some(operation),
            _ => Some(operation.wrapping().unwrap_or(operation)),
        }
    }

    /// The library leaves rows of its lists vacant, and knows by other means which.
    fn require_object(&mut self, value: ValueId, invariant: ValueId) {
        if self.definition(value).is_some_and(|it| matches!(it.operation, Operation::ListLoad(..)))
        {
            let null = self.writer.value(Operation::Constant(Constant::Null), &[], Type::Reference);
            self.writer.require_that(invariant, Condition::NotEqual, null);
        }
    }

    fn pin(&mut self, instruction: &Instruction) {
        if let Operation::ListLoad(layout, _) | Operation::ListStore(layout, _) =
            instruction.operation
            && self.subject.memory.is_invariant(Operation::PinRows(layout))
            && let Some(list) = self.invariant(instruction.arguments[0])
        {
            self.require_object(instruction.arguments[0], list);
            let pinned = self.writer.value(Operation::PinRows(layout), &[list], Type::Reference);
            self.plan.pinned.insert((instruction.arguments[0], layout), pinned);
            self.plan.is_worthwhile = true;
        }
    }

    /// Has the preheader guard that a block's branch always takes one side, if it can.
    fn decide(&mut self, id: BlockId, is_unguarded: bool) -> Option<bool> {
        let Terminator::Branch(condition, yes, no) = &self.blocks[id].terminator else {
            return None;
        };
        match (self.stays(yes), self.stays(no)) {
            _ if self.blocks[id].is_cold => None,
            (true, true) => {
                self.note_split(*condition, [yes.target, no.target]);
                None
            }
            (false, false) => None,
            (truth, _) => {
                let (usual, other) = if truth { (yes, no) } else { (no, yes) };
                match self.invariant(*condition) {
                    Some(invariant) if is_unguarded => self.writer.require(invariant, truth),
                    _ if self.blocks[other.target].is_cold => {
                        self.predicate(id, *condition, truth)?
                    }
                    _ => return self.note_bound(usual.target, *condition, truth).and(None),
                }
                Some(truth)
            }
        }
    }
}

/// Where both sides of a branch arrive, the branch shows nothing any more.
fn merged(mut paths: Vec<PathCondition>) -> Vec<PathCondition> {
    let mut index = 0;
    while let Some(path) = paths.get(index).cloned() {
        index += 1;
        let Some((&(branch, side), before)) = path.split_last() else { return vec![path] };
        let opposite: PathCondition = before.iter().copied().chain([(branch, 1 - side)]).collect();
        if paths.contains(&opposite) && !paths.iter().any(|other| other == before) {
            paths.push(before.to_vec());
        }
    }
    paths.sort_by(|left, right| (left.len(), left).cmp(&(right.len(), right)));
    paths.dedup();
    paths.truncate(MOST_PATHS);
    paths
}
