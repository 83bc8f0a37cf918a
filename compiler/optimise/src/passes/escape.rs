//! Scalar replacement: keeps the slots of a new record in registers until something needs its address,
//! which may be never. After Stadler et al., "Partial Escape Analysis and Scalar Replacement for Java".
//!
//! ```text
//! p = new Point                       branch rare, b1, b2
//! store Point.x p, a           ==>    b1: p = new Point
//! branch rare, b1, b2                     store Point.x p, a
//! b1: call keep p                         call keep p
//! b2: y = load Point.x p              b2: y is a
//! ```
//!
//! Any use but a load or store through it is an *escape*, and the record is made just before the first
//! one on each path. Until then no other code has its address, so none can read or write its slots.

use cranelift_entity::SecondaryMap;
use indexmap::IndexMap;
use rustc_hash::{FxHashMap, FxHashSet};

use super::simplify::simplify;
use collie_mir::analysis::FlowGraph;
use collie_mir::edit::Aliases;
use collie_mir::edit::Sequence;
use collie_mir::edit::{Variable, Variables};
use collie_mir::ir::*;
use collie_mir::threads::each_function;

/// A record that is held by another one escapes until that one is gone.
const ROUNDS: usize = 4;
/// In how many places one record may be made instead, and over how many blocks it may be needed.
const SITES: usize = 4;
const EXTENT: usize = 1000;

pub fn keep_records_in_registers(module: &mut Module, jobs: usize) {
    each_function(jobs, module, |_, function, module| dissolve_records(function, module));
}

pub fn dissolve_records(function: &mut Function, module: &Module) {
    for _ in 0..ROUNDS {
        let has_dissolved = dissolve(function, module);
        if has_dissolved {
            simplify(function, module);
        }
        if !super::record_parameters::pass_slots(function, module) && !has_dissolved {
            break;
        }
    }
}

/// One use of a record. The terminator's index follows the instructions'.
#[derive(Clone, Copy)]
pub struct Use {
    pub block: BlockId,
    pub index: usize,
    pub role: Role,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    Read,
    Written(u32),
    /// Along an edge, to this parameter.
    Passed(ValueId),
    Escapes,
}

/// The uses of each value for which `is_wanted` holds, in order within each block.
pub fn uses(
    function: &Function,
    is_wanted: impl Fn(ValueId) -> bool,
) -> FxHashMap<ValueId, Vec<Use>> {
    let mut uses: FxHashMap<ValueId, Vec<Use>> = FxHashMap::default();
    for (id, block) in &function.blocks {
        let mut note = |value, index, role| {
            if is_wanted(value) {
                uses.entry(value).or_default().push(Use { block: id, index, role });
            }
        };
        for (index, Instruction { operation, arguments, .. }) in
            block.instructions.iter().enumerate()
        {
            arguments.iter().skip(1).for_each(|&value| note(value, index, Role::Escapes));
            let role = match *operation {
                Operation::Load(..) => Role::Read,
                Operation::Store(_, slot) => Role::Written(slot),
                _ => Role::Escapes,
            };
            arguments.first().inspect(|&&value| note(value, index, role));
        }
        let end = block.instructions.len();
        block.terminator.operands().iter().for_each(|&value| note(value, end, Role::Escapes));
        for edge in block.terminator.edges() {
            for (&value, &parameter) in
                edge.arguments.iter().zip(&function.blocks[edge.target].parameters)
            {
                note(value, end, Role::Passed(parameter));
            }
        }
    }
    uses
}

/// Where a value is needed, and where it may have escaped.
pub struct Extent {
    pub live_on_entry: FxHashSet<BlockId>,
    pub escaped_on_entry: FxHashSet<BlockId>,
    /// The index of the first escape in each block.
    pub escapes: IndexMap<BlockId, usize>,
}

impl Extent {
    pub fn new(
        function: &Function,
        graph: &FlowGraph,
        home: BlockId,
        uses: &[Use],
        escapes_by: impl Fn(Role) -> bool,
    ) -> Option<Extent> {
        let mut live_on_entry = FxHashSet::default();
        let mut pending: Vec<_> = uses.iter().map(|it| it.block).collect();
        while let Some(block) = pending.pop() {
            if block != home && live_on_entry.insert(block) {
                pending.extend(&graph.predecessors[block]);
            }
            if live_on_entry.len() > EXTENT {
                return None;
            }
        }
        let (mut escapes, mut escaped_on_entry) = (IndexMap::new(), FxHashSet::default());
        for escape in uses.iter().filter(|it| escapes_by(it.role)) {
            escapes.entry(escape.block).or_insert(escape.index);
        }
        pending.extend(escapes.keys());
        while let Some(block) = pending.pop() {
            let successors = function.blocks[block].terminator.successors().into_iter();
            pending.extend(
                successors
                    .filter(|next| live_on_entry.contains(next) && escaped_on_entry.insert(*next)),
            );
        }
        Some(Extent { live_on_entry, escaped_on_entry, escapes })
    }

    /// Whether it may have escaped before this instruction, or does so by it.
    pub fn has_escaped(&self, block: BlockId, index: usize) -> bool {
        self.escaped_on_entry.contains(&block)
            || self.escapes.get(&block).is_some_and(|&first| first <= index)
    }
}

struct Record {
    layout: LayoutId,
    extent: Extent,
    /// Its address once it is made, and the slots that are written before that.
    address: Variable,
    slots: IndexMap<u32, Variable>,
}

#[derive(Default)]
struct Plan {
    records: FxHashMap<ValueId, Record>,
    /// The records that are made before an instruction, and on the way from one block to another.
    before: FxHashMap<(BlockId, usize), Vec<ValueId>>,
    between: FxHashMap<(BlockId, BlockId), Vec<ValueId>>,
    variables: Variables,
}

/// Gives whether there was anything to gain.
fn dissolve(function: &mut Function, module: &Module) -> bool {
    let mut homes: SecondaryMap<ValueId, Option<(BlockId, usize, LayoutId)>> = SecondaryMap::new();
    for (id, block) in &function.blocks {
        for (index, instruction) in block.instructions.iter().enumerate() {
            if let Operation::New(layout) = instruction.operation {
                homes[instruction.results[0]] = Some((id, index, layout));
            }
        }
    }
    if homes.is_empty() {
        return false;
    }
    let (graph, uses) = (FlowGraph::new(function), uses(function, |value| homes[value].is_some()));
    let mut plan = Plan::default();
    for (value, home) in homes.iter() {
        if let (Some(home), Some(uses)) = (home, uses.get(&value)) {
            plan.consider(function, module, &graph, value, *home, uses);
        }
    }
    let has_work = !plan.records.is_empty();
    if has_work {
        plan.carry_out(function, module);
    }
    has_work
}

impl Plan {
    fn consider(
        &mut self,
        function: &Function,
        module: &Module,
        graph: &FlowGraph,
        value: ValueId,
        (home, start, layout): (BlockId, usize, LayoutId),
        uses: &[Use],
    ) {
        let escapes_by = |role| matches!(role, Role::Escapes | Role::Passed(_));
        let Some(extent) = Extent::new(function, graph, home, uses, escapes_by) else { return };
        let early: Vec<_> =
            uses.iter().filter(|it| !extent.has_escaped(it.block, it.index)).collect();
        let mut written: Vec<_> = early
            .iter()
            .filter_map(|it| if let Role::Written(slot) = it.role { Some(slot) } else { None })
            .collect();
        written.sort();
        written.dedup();
        let only_initialises = written.len() == early.len()
            && early.iter().all(|it| it.block == home && it.index <= start + early.len());
        let before: Vec<_> = extent
            .escapes
            .iter()
            .filter(|(block, _)| !extent.escaped_on_entry.contains(block))
            .collect();
        let mut between = Vec::new();
        for &block in &extent.escaped_on_entry {
            let intact = graph.predecessors[block]
                .iter()
                .filter(|&&from| !extent.has_escaped(from, usize::MAX));
            between.extend(intact.map(|&from| (from, block)));
        }
        between.sort();
        between.dedup();
        if (only_initialises && extent.escapes.contains_key(&home))
            || before.len() + between.len() > SITES
        {
            return;
        }
        before.into_iter().for_each(|(&block, &index)| {
            self.before.entry((block, index)).or_default().push(value)
        });
        between.into_iter().for_each(|edge| self.between.entry(edge).or_default().push(value));
        let slots = written
            .into_iter()
            .map(|slot| (slot, self.variables.declare(module.slot_type(layout, slot))))
            .collect();
        let address = self.variables.declare(Type::Reference);
        self.records.insert(value, Record { layout, extent, address, slots });
    }

    fn carry_out(mut self, function: &mut Function, module: &Module) {
        let mut aliases = Aliases::default();
        for id in function.blocks.keys() {
            let instructions = std::mem::take(&mut function.blocks[id].instructions);
            let end = instructions.len();
            for (index, mut instruction) in instructions.into_iter().enumerate() {
                self.make_all(
                    function,
                    id,
                    self.before.get(&(id, index)).cloned(),
                    instruction.position,
                );
                instruction.arguments.iter_mut().for_each(|value| *value = aliases.resolve(*value));
                instruction
                    .arguments
                    .iter_mut()
                    .skip(1)
                    .for_each(|value| *value = self.address(function, id, *value));
                if !self.absorb(function, module, (id, index), &instruction, &mut aliases) {
                    instruction
                        .arguments
                        .iter_mut()
                        .take(1)
                        .for_each(|value| *value = self.address(function, id, *value));
                    function.blocks[id].instructions.push(instruction);
                }
            }
            let (mut terminator, position) =
                (function.blocks[id].terminator.clone(), function.blocks[id].position);
            self.make_all(function, id, self.before.get(&(id, end)).cloned(), position);
            terminator.map_uses(|value| self.address(function, id, value));
            for edge in terminator.edges_mut() {
                let Some(records) = self.between.get(&(id, edge.target)).cloned() else { continue };
                let is_cold = function.blocks[id].is_cold || function.blocks[edge.target].is_cold;
                let middle = function.blocks.push(Block::jump(edge.clone(), position, is_cold));
                self.make_all(function, middle, Some(records), position);
                *edge = middle.into();
            }
            function.blocks[id].terminator = terminator;
        }
        aliases.apply(function);
        self.variables.resolve(function);
    }

    /// Gives whether the instruction works on a record that is in registers.
    fn absorb(
        &mut self,
        function: &mut Function,
        module: &Module,
        (block, index): (BlockId, usize),
        instruction: &Instruction,
        aliases: &mut Aliases,
    ) -> bool {
        let Instruction { operation, arguments, results, position } = instruction;
        let subject =
            arguments.first().or(results.first()).and_then(|value| self.records.get(value));
        let Some(record) = subject.filter(|record| !record.extent.has_escaped(block, index)) else {
            return false;
        };
        let vacant = |function: &mut Function, slot| {
            let mut code = Sequence::new(&mut function.values, *position);
            let vacant = code.constant(Constant::Vacant, module.slot_type(record.layout, slot));
            function.blocks[block].instructions.extend(code.instructions);
            vacant
        };
        match *operation {
            Operation::Store(_, slot) => {
                self.variables.set(block, record.slots[&slot], arguments[1])
            }
            Operation::Load(_, slot) => {
                let content = record
                    .slots
                    .get(&slot)
                    .map(|&variable| self.variables.get(function, block, variable));
                aliases.set(results[0], content.unwrap_or_else(|| vacant(function, slot)));
            }
            _ => record.slots.iter().for_each(|(&slot, &variable)| {
                self.variables.set(block, variable, vacant(function, slot))
            }),
        }
        true
    }

    fn make_all(
        &mut self,
        function: &mut Function,
        block: BlockId,
        records: Option<Vec<ValueId>>,
        position: Position,
    ) {
        for record in records.iter().flatten().map(|value| &self.records[value]) {
            let contents: Vec<_> = record
                .slots
                .values()
                .map(|&slot| self.variables.get(function, block, slot))
                .collect();
            let mut code = Sequence::new(&mut function.values, position);
            let address = code.value(Operation::New(record.layout), &[], Type::Reference);
            for (&slot, content) in record.slots.keys().zip(contents) {
                code.define(&[], Operation::Store(record.layout, slot), &[address, content]);
            }
            function.blocks[block].instructions.extend(code.instructions);
            self.variables.set(block, record.address, address);
        }
    }

    fn address(&mut self, function: &mut Function, block: BlockId, value: ValueId) -> ValueId {
        self.records
            .get(&value)
            .map_or(value, |record| self.variables.get(function, block, record.address))
    }
}
