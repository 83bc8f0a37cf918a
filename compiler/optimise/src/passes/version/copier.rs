//! Writes the function anew, with a general copy of each block and its fast versions.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BinaryHeap};

use cranelift_entity::SecondaryMap;
use rustc_hash::FxHashMap;

use super::plan::Plan;
use collie_mir::builder::{Builder, Variable};
use collie_mir::ir::*;

/// How many versions a block gets before those on unexpected paths, and then all, have to share.
const VERSIONS_WHEN_SURPRISED: usize = 4;
const VERSIONS: usize = 7;
/// How many versions of a short inner loop keep their blocks to themselves.
const PRIVATE_LOOPS: usize = 3;

/// The kind of each value that is expected to be an integer or a double, as far as it is known.
/// [`Kinds::MACHINE`] marks a quotient of small integers.
pub type Context = BTreeMap<ValueId, Kinds>;
type Versions = Vec<(Context, BlockId)>;

/// A version of a block that is yet to be written. The least surprising ones go first, and so
/// have the first claim on versions of the blocks after them.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub struct Path {
    /// How many tests on the way here have found the less likely kind.
    pub surprises: Reverse<u32>,
    /// In the new function.
    pub copy: BlockId,
    /// In the source.
    pub block: BlockId,
    pub context: Context,
    /// The version of a loop's header that it has come through, if that shares no blocks. An edge
    /// into the middle of a loop would keep `hoist` and LLVM from seeing it as one.
    pub private_loop: Option<BlockId>,
    /// Whether only the terminator is left to write.
    pub is_at_end: bool,
}

pub struct Copier<'a> {
    pub source: &'a Function,
    pub plan: &'a Plan,
    pub product_remainder: ExternId,
    pub builder: Builder,
    pub constants: Constants,
    pub pending: BinaryHeap<Path>,
    /// For the result of a division, the same as a double, which is known before its kind is.
    pub quotients: FxHashMap<ValueId, Variable>,
    variables: SecondaryMap<ValueId, Option<Variable>>,
    general: SecondaryMap<BlockId, BlockId>,
    /// Where the general copy goes to reach a block, which may try the fast copy first.
    entrances: SecondaryMap<BlockId, BlockId>,
    /// By block and [`Path::private_loop`].
    versions: FxHashMap<(BlockId, Option<BlockId>), Versions>,
    /// The one edge into each version of a short loop. Several versions of the loop around it may
    /// lead there, and without it the two loops would share a header and look like one.
    preheaders: FxHashMap<BlockId, BlockId>,
}

pub fn copy(source: &Function, plan: &Plan, product_remainder: ExternId) -> Function {
    let parameters: Vec<_> =
        source.parameters().iter().map(|&value| source.values[value]).collect();
    let Function { blocks, values, .. } = Function::new(String::new(), &parameters, &[]);
    let mut copier = Copier {
        source,
        plan,
        product_remainder,
        builder: Builder::new(Function { blocks, values, ..source.clone() }),
        constants: source.constants(),
        pending: BinaryHeap::new(),
        quotients: FxHashMap::default(),
        variables: SecondaryMap::new(),
        general: SecondaryMap::with_default(Function::ENTRY),
        entrances: SecondaryMap::with_default(Function::ENTRY),
        versions: FxHashMap::default(),
        preheaders: FxHashMap::default(),
    };
    copier.prepare();
    let parameters = copier.builder.function.parameters().to_vec();
    copier.set_all(source.parameters(), &parameters);
    copier.builder.jump(copier.entrances[Function::ENTRY], &[]);
    source.blocks.keys().for_each(|id| copier.write_general(id));
    while let Some(path) = copier.pending.pop() {
        copier.write_fast(path);
    }
    copier.builder.finish()
}

impl Copier<'_> {
    pub fn get(&mut self, value: ValueId) -> ValueId {
        if let Some(constant) = self.constants[value] {
            return self.builder.constant(constant, self.source.values[value]);
        }
        let variable = self.variable(value);
        self.builder.get(variable)
    }

    pub fn set(&mut self, value: ValueId, copy: ValueId) {
        let variable = self.variable(value);
        self.builder.set(variable, copy);
    }

    pub fn write_instruction(&mut self, instruction: &Instruction) {
        let Instruction { operation, arguments, results, .. } = instruction;
        if !matches!(operation, Operation::Constant(_)) {
            let arguments: Values = arguments.iter().map(|&value| self.get(value)).collect();
            let types: Vec<_> = results.iter().map(|&value| self.source.values[value]).collect();
            let copies = self.builder.emit(*operation, &arguments, &types);
            self.set_all(results, &copies);
        }
    }

    /// The kinds that a value is sure to have on a fast path.
    pub fn known(&self, path: &Path, value: ValueId) -> Kinds {
        let expected = || self.expected(path, value).filter(|&kinds| kinds != Kinds::MACHINE);
        path.context
            .get(&value)
            .copied()
            .or_else(expected)
            .unwrap_or(self.source.values[value].kinds())
    }

    /// Goes on if the condition is as stated, and else takes a side exit to this block of the
    /// general copy.
    pub fn guard(&mut self, path: &Path, condition: ValueId, truth: bool, otherwise: BlockId) {
        let (next, exit) = (self.block_like_current(), self.builder.cold_block(&[]));
        let (first, second) = if truth { (next, exit) } else { (exit, next) };
        self.builder.branch(condition, first, second);
        self.builder.switch_to(exit);
        path.context.keys().for_each(|&value| self.retag_quotient(path, value));
        self.builder.jump(self.general[otherwise], &[]);
        self.builder.switch_to(next);
    }

    pub fn resume_point(&self, path: &Path) -> BlockId {
        self.plan.resume_points[path.block].expect("a block with a fast version is in a region")
    }

    pub fn refine(&mut self, value: ValueId, kinds: Kinds) {
        let tagged = self.get(value);
        let refined = self.builder.value(Operation::Refine, &[tagged], Type::Tagged(kinds));
        self.set(value, refined);
    }

    /// Makes sure that a value which has one of these kinds is as the fast copy expects.
    pub fn admit(&mut self, path: &mut Path, value: ValueId, kinds: Kinds, otherwise: BlockId) {
        match (self.expected(path, value), kinds) {
            (Some(Kinds::MACHINE), Kinds::SMALL | Kinds::DOUBLE) => {
                _ = path.context.insert(value, kinds)
            }
            (Some(Kinds::MACHINE) | None, _) => _ = path.context.remove(&value),
            (Some(expected), _) => self.guard_kinds(path, value, kinds, expected, otherwise),
        }
    }

    /// Goes on if a value that has one of the `known` kinds has one of the `wanted` ones.
    pub fn guard_kinds(
        &mut self,
        path: &Path,
        value: ValueId,
        known: Kinds,
        wanted: Kinds,
        otherwise: BlockId,
    ) {
        if !wanted.contains(known) {
            let is_wanted = self.is(value, wanted);
            self.guard(path, is_wanted, true, otherwise);
            self.refine(value, wanted);
        }
    }

    pub fn is(&mut self, value: ValueId, kinds: Kinds) -> ValueId {
        let tagged = self.get(value);
        self.builder.value(Operation::Is(kinds), &[tagged], Type::Bool)
    }

    pub fn block_like_current(&mut self) -> BlockId {
        let (current, block) = (self.builder.current(), self.builder.block(&[]));
        self.builder.function.blocks[block].is_cold = self.builder.function.blocks[current].is_cold;
        block
    }

    fn prepare(&mut self) {
        for (id, block) in &self.source.blocks {
            self.general[id] = self.block(block.is_cold || self.plan.regions[id].is_some());
            self.entrances[id] = if self.plan.has_entry_guard(id) {
                self.block(block.is_cold)
            } else {
                self.general[id]
            };
        }
        for Instruction { operation, results, .. } in self.source.instructions() {
            if *operation == Operation::Number(NumberOperation::Divide)
                && self.plan.speculated.contains(results[0])
            {
                self.quotients.insert(results[0], self.builder.variable(Type::F64));
            }
        }
        // A choice between quotients is one too.
        for edge in self.source.blocks.values().flat_map(|block| block.terminator.edges()) {
            for (argument, &parameter) in
                edge.arguments.iter().zip(&self.source.blocks[edge.target].parameters)
            {
                let is_number = Kinds::NUMBER.contains(self.source.values[parameter].kinds());
                if self.quotients.contains_key(argument)
                    && is_number
                    && !self.plan.loops.is_header(edge.target)
                {
                    self.quotients.insert(parameter, self.builder.variable(Type::F64));
                }
            }
        }
    }

    fn write_general(&mut self, id: BlockId) {
        let block = &self.source.blocks[id];
        self.builder.position = block.position;
        if self.plan.has_entry_guard(id) {
            self.builder.switch_to(self.entrances[id]);
            self.write_entry_guard(id);
        }
        self.builder.switch_to(self.general[id]);
        for instruction in &block.instructions {
            self.builder.position = instruction.position;
            self.write_instruction(instruction);
        }
        self.write_terminator(id, None);
    }

    fn write_entry_guard(&mut self, id: BlockId) {
        let mut path = Path {
            surprises: Reverse(0),
            copy: id,
            block: id,
            context: Context::new(),
            private_loop: None,
            is_at_end: false,
        };
        for &value in
            self.source.blocks[id].parameters.iter().chain(&self.plan.liveness.on_entry[id])
        {
            self.admit(&mut path, value, self.source.values[value].kinds(), id);
            self.note_quotient(value);
        }
        self.enter(path, false);
    }

    fn write_fast(&mut self, mut path: Path) {
        self.builder.switch_to(path.copy);
        let instructions = &self.source.blocks[path.block].instructions;
        for instruction in if path.is_at_end { &[] } else { &instructions[..] } {
            self.builder.position = instruction.position;
            if !self.write_fast_instruction(&mut path, instruction) {
                return;
            }
        }
        self.write_terminator(path.block, Some(&path));
    }

    /// Each edge gets a block of its own, which sets the parameters and picks the version.
    fn write_terminator(&mut self, id: BlockId, path: Option<&Path>) {
        let block = &self.source.blocks[id];
        self.builder.position = block.position;
        let mut terminator = block.terminator.clone();
        terminator.operands_mut().iter_mut().for_each(|value| *value = self.get(*value));
        let mut landings = Vec::new();
        if let Terminator::Invoke { returned, threw, .. } = &mut terminator {
            for target in [returned, threw] {
                let parameters = &self.source.blocks[*target].parameters;
                let landing = self.block_like_current();
                let copies = parameters
                    .iter()
                    .map(|&value| self.builder.function.values.push(self.source.values[value]));
                self.builder.function.blocks[landing].parameters = copies.collect();
                landings.push((landing, std::mem::replace(target, landing).into()));
            }
        }
        let mut shared: FxHashMap<Edge, BlockId> = FxHashMap::default();
        for edge in terminator.edges_mut() {
            let landing = *shared.entry(edge.clone()).or_insert_with(|| {
                landings.push((self.block_like_current(), edge.clone()));
                landings[landings.len() - 1].0
            });
            *edge = landing.into();
        }
        self.builder.terminate(terminator);
        for (landing, edge) in landings {
            self.builder.function.blocks[landing].is_cold |=
                self.source.blocks[edge.target].is_cold;
            let mut arguments = self.builder.switch_to(landing);
            arguments.extend(edge.arguments.iter().map(|&value| self.get(value)));
            self.set_all(&self.source.blocks[edge.target].parameters, &arguments);
            match path.filter(|path| self.stays_fast(path, edge.target)) {
                Some(path) => self.follow(path, &edge),
                None => self.builder.jump(self.entrances[edge.target], &[]),
            }
        }
    }

    fn stays_fast(&self, path: &Path, target: BlockId) -> bool {
        let block = &self.source.blocks[target];
        let is_dead_end = block.is_cold && block.terminator.successors().is_empty();
        self.plan.regions[target] == self.plan.regions[path.block] && !is_dead_end
    }

    fn follow(&mut self, from: &Path, edge: &Edge) {
        let (plan, target) = (self.plan, edge.target);
        let mut path = Path { block: target, is_at_end: false, ..from.clone() };
        // An inner loop needs no version for each kind of a value that only passes through it.
        let matters =
            |value| !plan.loops.is_header(target) || plan.used_in_loop.contains(&(target, value));
        path.context.retain(|&value, _| plan.liveness.is_live(value, target) && matters(value));
        for (index, &parameter) in self.source.blocks[target].parameters.iter().enumerate() {
            let declared = self.source.values[parameter].kinds();
            let kinds =
                edge.arguments.get(index).map_or(declared, |&argument| self.known(from, argument));
            self.admit(&mut path, parameter, kinds, target);
            match (
                self.quotients.get(&parameter),
                edge.arguments.get(index).and_then(|it| self.quotients.get(it)),
            ) {
                (Some(&variable), Some(&source))
                    if self.expected(from, edge.arguments[index]).is_some() =>
                {
                    let double = self.builder.get(source);
                    self.builder.set(variable, double);
                    if from.context.get(&edge.arguments[index]) == Some(&Kinds::MACHINE)
                        && self.expected(&path, parameter) == Some(Kinds::MACHINE)
                    {
                        path.context.insert(parameter, Kinds::MACHINE);
                    }
                }
                _ => self.note_quotient(parameter),
            }
        }
        // The result of an effect is tested here, since its own block cannot be run again.
        let last = self.source.blocks[from.block].instructions.last();
        let untested = last
            .into_iter()
            .flat_map(|last| &last.results)
            .filter(|&&value| plan.tested_late.contains(value));
        for &value in untested.filter(|&&value| plan.liveness.is_live(value, target)) {
            self.admit(&mut path, value, self.source.values[value].kinds(), target);
        }
        self.enter(path, plan.loops.around(from.block).any(|header| header == target));
    }

    /// Jumps to the version for the path, or to one that assumes less.
    fn enter(&mut self, mut path: Path, repeats_loop: bool) {
        let limit = if path.surprises.0 > 1 { VERSIONS_WHEN_SURPRISED } else { VERSIONS };
        let short_loop = self
            .plan
            .loops
            .around(path.block)
            .next()
            .filter(|&it| self.plan.short_loops.contains(it));
        let is_header = short_loop == Some(path.block);
        path.private_loop = path.private_loop.filter(|_| short_loop.is_some() && !is_header);
        let versions = self.versions.entry((path.block, path.private_loop)).or_default();
        let fits = |(context, _): &&(Context, BlockId)| match versions.len() < limit {
            true => *context == path.context,
            false => context.iter().all(|(value, kinds)| path.context.get(value) == Some(kinds)),
        };
        let copy = match versions.iter().filter(fits).max_by_key(|(context, _)| context.len()) {
            Some(&(_, copy)) => copy,
            None => {
                path.context.retain(|_, _| versions.len() < limit);
                let copy = self.builder.block(&[]);
                self.builder.function.blocks[copy].is_cold = self.source.blocks[path.block].is_cold;
                if is_header && versions.len() < PRIVATE_LOOPS {
                    path.private_loop = Some(copy);
                }
                versions.push((path.context.clone(), copy));
                self.pending.push(Path { copy, ..path });
                copy
            }
        };
        if is_header && !repeats_loop {
            self.jump_through_preheader(copy);
        } else {
            self.builder.jump(copy, &[]);
        }
    }

    fn jump_through_preheader(&mut self, header: BlockId) {
        if let Some(&preheader) = self.preheaders.get(&header) {
            return self.builder.jump(preheader, &[]);
        }
        let preheader = self.block(self.builder.function.blocks[header].is_cold);
        self.preheaders.insert(header, preheader);
        self.builder.jump(preheader, &[]);
        self.builder.switch_to(preheader);
        self.builder.jump(header, &[]);
    }

    pub fn expected(&self, path: &Path, value: ValueId) -> Option<Kinds> {
        self.plan.expected.get(&(self.plan.regions[path.block]?, value)).copied()
    }

    fn variable(&mut self, value: ValueId) -> Variable {
        *self.variables[value]
            .get_or_insert_with(|| self.builder.variable(self.source.values[value]))
    }

    fn set_all(&mut self, values: &[ValueId], copies: &[ValueId]) {
        values.iter().zip(copies).for_each(|(&value, &copy)| self.set(value, copy));
    }

    fn block(&mut self, is_cold: bool) -> BlockId {
        if is_cold { self.builder.cold_block(&[]) } else { self.builder.block(&[]) }
    }
}
