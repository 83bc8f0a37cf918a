//! Walks through one round of a loop, and writes the prologue that makes parts of it needless.

use cranelift_entity::PrimaryMap;
use rustc_hash::{FxHashMap, FxHashSet};

use super::changes::Changes;
use super::counters::Bound;
use super::words::{PlainWords, write_plainly};
use crate::passes::prologue::{Prologue, Writer};
use collie_mir::analysis::{Dominators, FlowGraph};
use collie_mir::edit::rewrite_block;
use collie_mir::ir::*;

pub struct Loop<'a> {
    pub body: &'a [BlockId],
    pub graph: &'a FlowGraph,
    pub dominators: &'a Dominators,
    pub changes: Changes<'a>,
}

pub struct Findings {
    pub prologue: Prologue,
    pub is_worthwhile: bool,
    /// The values that the prologue computes, with their names there.
    pub hoisted: FxHashMap<ValueId, ValueId>,
    /// The branches that always go one way.
    decided: FxHashMap<BlockId, bool>,
    pinned: FxHashMap<(ValueId, LayoutId), ValueId>,
    plain_words: PlainWords,
    exact_steps: FxHashSet<ValueId>,
}

/// The branches on a way to a block that may show a load to be safe, and that are not guards.
type Conditions = Vec<(BlockId, usize)>;

/// How many ways to a block are told apart.
const WAYS: usize = 8;

pub(super) struct Survey<'a> {
    pub subject: Loop<'a>,
    pub blocks: &'a PrimaryMap<BlockId, Block>,
    pub writer: Writer<'a>,
    /// Of each value of the loop; `None` for a parameter.
    pub definitions: FxHashMap<ValueId, Option<&'a Instruction>>,
    pub bounds: Vec<Bound>,
    /// The blocks that only some values of a counter reach, with all that they dominate.
    pub fences: Vec<BlockId>,
    /// The parameters that only one edge is left to.
    aliases: FxHashMap<ValueId, ValueId>,
    varying: FxHashSet<ValueId>,
    arrivals: FxHashMap<BlockId, (Vec<&'a Edge>, Vec<Conditions>)>,
    hoisted: FxHashMap<ValueId, ValueId>,
    decided: FxHashMap<BlockId, bool>,
    pinned: FxHashMap<(ValueId, LayoutId), ValueId>,
    pub plain_words: PlainWords,
    /// The results of a counter's wrapping steps that the prologue has shown not to wrap.
    pub exact_steps: FxHashSet<ValueId>,
    pub is_worthwhile: bool,
}

pub fn survey(function: &mut Function, subject: Loop) -> Findings {
    let (body, blocks) = (subject.body, &function.blocks);
    let mut survey = Survey {
        subject,
        blocks,
        writer: Writer::new(&mut function.values, &blocks[body[0]]),
        definitions: FxHashMap::default(),
        bounds: Vec::new(),
        fences: Vec::new(),
        aliases: FxHashMap::default(),
        varying: FxHashSet::default(),
        arrivals: FxHashMap::from_iter([(body[0], (Vec::new(), vec![Conditions::new()]))]),
        hoisted: FxHashMap::default(),
        decided: FxHashMap::default(),
        pinned: FxHashMap::default(),
        plain_words: PlainWords::default(),
        exact_steps: FxHashSet::default(),
        is_worthwhile: false,
    };
    for block in body.iter().map(|&id| &blocks[id]) {
        survey.definitions.extend(block.parameters.iter().map(|&value| (value, None)));
        for instruction in &block.instructions {
            let results = instruction.results.iter();
            survey.definitions.extend(results.map(|&value| (value, Some(instruction))));
        }
    }
    body.iter().for_each(|&id| survey.visit(id));
    let Survey {
        writer, is_worthwhile, hoisted, decided, pinned, plain_words, exact_steps, ..
    } = survey;
    Findings {
        prologue: writer.prologue,
        is_worthwhile,
        hoisted,
        decided,
        pinned,
        plain_words,
        exact_steps,
    }
}

impl Findings {
    /// The block without what the prologue has done.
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

impl Survey<'_> {
    pub fn resolved(&self, value: ValueId) -> ValueId {
        self.aliases.get(&value).copied().unwrap_or(value)
    }

    pub fn definition(&self, value: ValueId) -> Option<&Instruction> {
        self.definitions.get(&self.resolved(value)).copied().flatten()
    }

    /// The name of a value in the prologue, if it is known there.
    pub fn steady(&self, value: ValueId) -> Option<ValueId> {
        let value = self.resolved(value);
        match self.definitions.contains_key(&value) {
            true => self.hoisted.get(&value).copied(),
            false => Some(value),
        }
    }

    /// Whether usual rounds take this edge.
    pub fn stays(&self, edge: &Edge) -> bool {
        self.subject.body.contains(&edge.target) && !self.blocks[edge.target].is_cold
    }

    fn visit(&mut self, id: BlockId) {
        let Some((edges, ways)) = self.arrivals.remove(&id) else { return };
        let block = &self.blocks[id];
        let ways = if block.is_cold { Vec::new() } else { merged(ways) };
        let is_open = ways.iter().any(Vec::is_empty);
        for (index, &parameter) in block.parameters.iter().enumerate() {
            match edges[..] {
                [only] => _ = self.aliases.insert(parameter, self.resolved(only.arguments[index])),
                [] if self.steps(index, None).is_some() => {
                    self.hoisted.insert(parameter, self.writer.prologue.starts[index]);
                }
                _ => _ = self.varying.insert(parameter),
            }
        }
        for instruction in &block.instructions {
            if !self.subject.changes.spare(instruction.operation)
                || instruction.arguments.iter().any(|&value| self.varies(value))
            {
                self.varying.extend(&instruction.results);
            } else if is_open || instruction.arguments.is_empty() {
                self.hoist(instruction);
            }
            if is_open {
                self.pin(instruction);
            }
            self.note_plain_words(instruction);
        }
        let decision = self.decide(id, is_open);
        self.decided.extend(decision.map(|truth| (id, truth)));
        self.is_worthwhile |= decision.is_some();
        let is_free =
            decision.is_some() || block.terminator.operands().iter().all(|&it| self.is_free(it));
        let edges = block.terminator.edges();
        for (side, &edge) in edges.iter().enumerate() {
            if decision.is_some_and(|truth| truth != (side == 0)) {
                continue;
            }
            let (known_edges, known_ways) = self.arrivals.entry(edge.target).or_default();
            known_edges.push(edge);
            let step = (!is_free).then_some((id, side));
            let onward = ways.iter().filter(|_| is_free || edges.len() == 2);
            known_ways.extend(onward.map(|way| way.iter().copied().chain(step).collect()));
        }
    }

    fn varies(&self, value: ValueId) -> bool {
        self.varying.contains(&self.resolved(value))
    }

    /// Whether a test cannot be what makes a load from a steady address safe.
    fn is_free(&self, subject: ValueId) -> bool {
        match self.definition(subject) {
            _ if !self.varies(subject) => false,
            _ if self.writer.values[subject] != Type::Bool => true,
            Some(Instruction { operation: Operation::Int(_), arguments, .. }) => {
                let is_constant = |it| {
                    self.definition(it)
                        .is_some_and(|it| it.arguments.is_empty() && it.operation.is_pure())
                };
                arguments.iter().all(|&value| self.is_free(value) || is_constant(value))
            }
            Some(test) => test.operation != Operation::Select,
            None => self.blocks[self.subject.body[0]].parameters.contains(&self.resolved(subject)),
        }
    }

    fn hoist(&mut self, instruction: &Instruction) -> Option<()> {
        let Instruction { operation, arguments, results, .. } = instruction;
        let steady: Values = arguments.iter().map(|&it| self.steady(it)).collect::<Option<_>>()?;
        let operation = match *operation {
            Operation::Int(step @ (IntOperation::CountUp | IntOperation::CountDown)) => {
                let checked = Operation::Overflowing(step.wrapping()?);
                let outcome = self.writer.emit(checked, &steady, &[Type::I64, Type::Bool]);
                self.writer.require(outcome[1], false);
                self.hoisted.insert(results[0], outcome[0]);
                return Some(());
            }
            Operation::Int(operation) => Operation::Int(self.total(operation, arguments[1])?),
            Operation::ListLoad(layout, _) => {
                self.require_object(arguments[0], steady[0]);
                let length =
                    self.writer.value(Operation::ListLength(layout), &steady[..1], Type::I64);
                self.writer.require_below(steady[1], length);
                *operation
            }
            Operation::Load(..) | Operation::ListLength(_) | Operation::TextLength => {
                self.require_object(arguments[0], steady[0]);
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
        let copies = self.writer.emit(operation, &steady, &types);
        self.hoisted.extend(results.iter().copied().zip(copies));
        self.is_worthwhile |= instruction.accesses().next().is_some();
        Some(())
    }

    /// The operation in a form that is defined whatever the loop has found out about its operands.
    fn total(&self, operation: IntOperation, right: ValueId) -> Option<IntOperation> {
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
    fn require_object(&mut self, value: ValueId, steady: ValueId) {
        if self.definition(value).is_some_and(|it| matches!(it.operation, Operation::ListLoad(..)))
        {
            let null = self.writer.value(Operation::Constant(Constant::Null), &[], Type::Reference);
            self.writer.require_that(steady, Condition::NotEqual, null);
        }
    }

    fn pin(&mut self, instruction: &Instruction) {
        if let Operation::ListLoad(layout, _) | Operation::ListStore(layout, _) =
            instruction.operation
            && self.subject.changes.spare(Operation::PinRows(layout))
            && let Some(list) = self.steady(instruction.arguments[0])
        {
            self.require_object(instruction.arguments[0], list);
            let pinned = self.writer.value(Operation::PinRows(layout), &[list], Type::Reference);
            self.pinned.insert((instruction.arguments[0], layout), pinned);
            self.is_worthwhile = true;
        }
    }

    /// Makes the prologue sure of the way that a block's branch goes, if it can.
    fn decide(&mut self, id: BlockId, is_open: bool) -> Option<bool> {
        let Terminator::Branch(condition, yes, no) = &self.blocks[id].terminator else {
            return None;
        };
        match (self.stays(yes), self.stays(no)) {
            _ if self.blocks[id].is_cold => None,
            (true, true) => {
                self.note_fence(*condition, [yes.target, no.target]);
                None
            }
            (false, false) => None,
            (truth, _) => {
                let (usual, other) = if truth { (yes, no) } else { (no, yes) };
                match self.steady(*condition) {
                    Some(steady) if is_open => self.writer.require(steady, truth),
                    _ if self.blocks[other.target].is_cold => {
                        self.foresee(id, *condition, truth)?
                    }
                    _ => return self.note_bound(usual.target, *condition, truth).and(None),
                }
                Some(truth)
            }
        }
    }
}

/// Where both sides of a branch arrive, the branch shows nothing any more.
fn merged(mut ways: Vec<Conditions>) -> Vec<Conditions> {
    let mut index = 0;
    while let Some(way) = ways.get(index).cloned() {
        index += 1;
        let Some((&(branch, side), before)) = way.split_last() else { return vec![way] };
        let opposite: Conditions = before.iter().copied().chain([(branch, 1 - side)]).collect();
        if ways.contains(&opposite) && !ways.iter().any(|other| other == before) {
            ways.push(before.to_vec());
        }
    }
    ways.sort_by(|left, right| (left.len(), left).cmp(&(right.len(), right)));
    ways.dedup();
    ways.truncate(WAYS);
    ways
}
