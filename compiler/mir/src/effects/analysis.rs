//! Works out the effects of each instruction, and sums them up for each function and its callees.
//!
//! The sums are the least fixed point over the call graph, as in the classic mod/ref analysis
//! (Banning, "An Efficient Way to Find the Side Effects of Procedure Calls").

use std::borrow::Cow;

use cranelift_entity::{EntitySet, SecondaryMap};

use super::locations::Numbering;
use super::{Conduct, Effects, Location, Locations};
use crate::analysis::{CallGraph, FlowGraph};
use crate::ir::*;

/// It stays true while functions are rewritten to do the same, but knows no layout, global or
/// function that is added later.
pub struct EffectAnalysis {
    numbering: Numbering,
    externs: SecondaryMap<ExternId, Effects>,
    /// Of a call, however it ends.
    calls: SecondaryMap<FunctionId, Effects>,
    /// Of a call that returns. A failed check builds a message and throws, which would otherwise
    /// make nearly every function write something.
    returning_calls: SecondaryMap<FunctionId, Effects>,
}

impl EffectAnalysis {
    pub fn new(module: &Module, graph: &CallGraph) -> EffectAnalysis {
        let numbering = Numbering::new(module);
        let mut analysis = EffectAnalysis {
            externs: effects_of_externs(module, &numbering),
            numbering,
            calls: SecondaryMap::new(),
            returning_calls: SecondaryMap::new(),
        };
        let conducts = Conduct::of_functions(module, graph);
        // The calls on the way to a `Return`, and whether the exception of each is caught.
        let mut before_return: SecondaryMap<FunctionId, Vec<_>> = SecondaryMap::new();
        for (id, function) in &module.functions {
            let mut all = Effects { conduct: conducts[id], ..Effects::default() };
            let (returning_blocks, mut returning) = (blocks_that_return(function), all.clone());
            for (block_id, block) in &function.blocks {
                let own = analysis.without_calls(module, block);
                all.include(&own);
                if returning_blocks.contains(block_id) {
                    returning.include(&own);
                    let caught = block.terminator.invoked();
                    before_return[id].extend(block.callees().map(|it| (it, caught == Some(it))));
                }
            }
            before_return[id].sort_unstable();
            before_return[id].dedup();
            (analysis.calls[id], analysis.returning_calls[id]) = (all, returning);
        }
        let EffectAnalysis { calls, returning_calls, .. } = &mut analysis;
        graph.propagate_up(|id| {
            let (mut all, mut returning) = (calls[id].clone(), returning_calls[id].clone());
            let mut has_grown = false;
            for &callee in &graph.callees[id] {
                has_grown |= all.include_accesses(&calls[callee]);
            }
            for &(callee, is_caught) in &before_return[id] {
                let effects = if is_caught { &calls[callee] } else { &returning_calls[callee] };
                has_grown |= returning.include_accesses(effects);
            }
            (calls[id], returning_calls[id]) = (all, returning);
            has_grown
        });
        analysis
    }

    /// Of a call of this function, whether it returns, throws or ends the program.
    pub fn of_call(&self, function: FunctionId) -> &Effects {
        &self.calls[function]
    }

    /// What has happened by the time that an operation has run and the next one starts.
    pub fn of_completed(&self, module: &Module, operation: Operation) -> Cow<'_, Effects> {
        match operation {
            Operation::Call(callee) => Cow::Borrowed(&self.returning_calls[callee]),
            _ => self.of_operation(module, operation),
        }
    }

    /// Of an operation, however it ends. For a store this does not know whether the record is new:
    /// [`EffectAnalysis::of_block`] does.
    pub fn of_operation(&self, module: &Module, operation: Operation) -> Cow<'_, Effects> {
        use Location::{Column, Global, Rows};
        use Operation::*;
        let slot = |layout, slot| Location::of_access(module, Access::Slot(layout, slot));
        let touches = |reads: &[Location], writes: &[Location]| Effects {
            reads: self.locations(reads.iter().copied()),
            writes: self.locations(writes.iter().copied()),
            conduct: Conduct::default(),
        };
        Cow::Owned(match operation {
            Call(callee) => return Cow::Borrowed(&self.calls[callee]),
            CallExtern(callee) => return Cow::Borrowed(&self.externs[callee]),
            Load(layout, index) => touches(&[slot(layout, index)], &[]),
            Store(layout, index) => touches(&[], &[slot(layout, index)]),
            LoadGlobal(global) => touches(&[Global(global)], &[]),
            StoreGlobal(global) => touches(&[], &[Global(global)]),
            ListLength(layout) | ListRows(layout) | PinRows(layout) => {
                touches(&[Rows(layout)], &[])
            }
            ListLoad(layout, column) => touches(&[Rows(layout), Column(layout, column)], &[]),
            ListStore(layout, column) | ListStoreWord(layout, column) => {
                touches(&[Rows(layout)], &[Column(layout, column)])
            }
            // These may move the values of a list, but they drop none.
            ListPush(layout) | ListInsert(layout) | ListReserve(layout) | ListExtend(layout) => {
                touches(&[Rows(layout)], &[Rows(layout)])
            }
            ListRemove(layout) => {
                let all: Vec<_> = columns(module, layout).chain([Rows(layout)]).collect();
                touches(&all, &all)
            }
            // A new object is in no location that older code can see. Counts are not locations:
            // they are inserted last, and freeing an object runs no code of the program.
            New(_) | ListNew(_) | Retain | Release(_) | KeepAlive | Describe(_) => {
                Effects::default()
            }
            _ => {
                debug_assert!(operation.is_pure(), "{operation:?} needs its effects stated");
                Effects::default()
            }
        })
    }

    /// For each instruction of a block, and last for its terminator.
    pub fn of_block<'a>(
        &'a self,
        module: &'a Module,
        block: &'a Block,
    ) -> impl Iterator<Item = Cow<'a, Effects>> {
        let instructions = block.instructions.iter().zip(initialising_stores(block));
        let instructions = instructions.map(|(instruction, initialises)| match initialises {
            true => Cow::default(),
            false => self.of_operation(module, instruction.operation),
        });
        instructions.chain([block
            .terminator
            .invoked()
            .map(|it| Cow::Borrowed(&self.calls[it]))
            .unwrap_or_default()])
    }

    pub fn locations(&self, locations: impl IntoIterator<Item = Location>) -> Locations {
        self.numbering.set(locations)
    }

    fn without_calls(&self, module: &Module, block: &Block) -> Effects {
        let mut effects = Effects::default();
        for (instruction, initialises) in block.instructions.iter().zip(initialising_stores(block))
        {
            if !initialises && !matches!(instruction.operation, Operation::Call(_)) {
                effects.include(&self.of_operation(module, instruction.operation));
            }
        }
        effects
    }
}

/// For each instruction, whether it is the first store to a slot of a record that nothing else
/// has seen yet. Such a store overwrites nothing, and cannot close a cycle.
pub fn initialising_stores(block: &Block) -> Vec<bool> {
    let mut fresh: Option<(ValueId, Vec<u32>)> = None;
    let initialises = |instruction: &Instruction| {
        match (instruction.operation, &instruction.arguments[..], &mut fresh) {
            (Operation::New(_), ..) => fresh = Some((instruction.results[0], Vec::new())),
            (Operation::Store(_, slot), &[record, value], Some((object, written)))
                if record == *object && value != *object =>
            {
                let is_first = !written.contains(&slot);
                written.push(slot);
                return is_first;
            }
            (_, arguments, Some((object, _))) if arguments.contains(object) => fresh = None,
            _ => {}
        }
        false
    };
    block.instructions.iter().map(initialises).collect()
}

fn blocks_that_return(function: &Function) -> EntitySet<BlockId> {
    let (graph, mut returning) = (FlowGraph::new(function), EntitySet::new());
    let returns = |&id: &BlockId| matches!(function.blocks[id].terminator, Terminator::Return(_));
    let mut pending: Vec<_> = graph.order.iter().copied().filter(returns).collect();
    while let Some(id) = pending.pop() {
        if returning.insert(id) {
            pending.extend(&graph.predecessors[id]);
        }
    }
    returning
}

fn columns(module: &Module, list: LayoutId) -> impl Iterator<Item = Location> {
    (0..module.layouts[list].slots.len() as u32).map(move |column| Location::Column(list, column))
}

/// The runtime and C see no record and no global, and of the lists only those whose layout the
/// optimiser has not changed. While they wait or call back, any code of the program may run.
fn effects_of_externs(module: &Module, numbering: &Numbering) -> SecondaryMap<ExternId, Effects> {
    let lists = || module.layouts.iter().filter(|(_, it)| it.is_list && it.origin.is_none());
    let rows = numbering.set(lists().map(|(id, _)| Location::Rows(id)));
    let flat = lists().filter(|(_, it)| it.slots.iter().all(|slot| !slot.ty.is_counted()));
    let machine_values = numbering.set(flat.flat_map(|(id, _)| columns(module, id)));
    let mut contents = numbering.set(lists().flat_map(|(id, _)| columns(module, id)));
    contents.include(&rows);
    let everything = module.has_foreign_functions().then(|| numbering.everything());

    let effects_of = |callee: &Extern| {
        let conduct = Conduct::of_extern(callee);
        let (reads, writes) = match &everything {
            Some(everything) if conduct.may_yield() => (everything.clone(), everything.clone()),
            // An address may be that of a list's rows, and C may have kept one from an earlier call.
            _ if callee.is_foreign || callee.parameters.iter().any(|it| it.ty == Type::Pointer) => {
                (machine_values.clone(), machine_values.clone())
            }
            _ if !callee.takes_list() => Default::default(),
            _ if callee.fills_lists() => (contents.clone(), rows.clone()),
            _ => (contents.clone(), Locations::default()),
        };
        Effects { reads, writes, conduct }
    };
    module.externs.iter().map(|(id, callee)| (id, effects_of(callee))).collect()
}
