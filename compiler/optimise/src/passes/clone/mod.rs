//! Gives each of the user's calls into the library a copy of the code behind it, so that what one
//! caller passes does not make another's lists, closures and numbers general. This is procedure
//! cloning (Cooper, Hall and Kennedy), and it stands in for context sensitivity in inference.
//!
//! Which copies are worth having shows only once they exist. So all are made, within a budget, and
//! `contexts` keeps those that inference can tell apart. `merge` folds any that still come out alike.

mod contexts;

use std::collections::VecDeque;

use cranelift_entity::{EntitySet, SecondaryMap};

use collie_mir::analysis::{CallGraph, Loops, hot_functions, size};
use collie_mir::ir::*;

use crate::inference::infer;

/// How much code is copied for one call.
const PER_CALL: usize = 1200;
/// How much is copied in all, besides as much again as the program has.
const ALLOWANCE: usize = 20_000;

/// For each function that has copies or is one, the function that they were made from.
type Originals = SecondaryMap<FunctionId, Option<FunctionId>>;

pub fn clone_per_context(module: &mut Module) {
    let originals = clone_per_call(module);
    let (inference, _) = infer(module);
    contexts::share_copies(module, originals, inference);
}

fn clone_per_call(module: &mut Module) -> Originals {
    let graph = CallGraph::new(module);
    let (general, hot) = (general_functions(module, &graph), hot_functions(module, &graph));
    let mut sites = Vec::new();
    for (id, function) in module.functions.iter().filter(|(_, function)| !function.in_library) {
        let loops = Loops::of(function);
        let blocks = function
            .blocks
            .iter()
            .filter(|(_, block)| !block.is_cold && block.callees().next().is_some());
        sites.extend(
            blocks.map(|(block, _)| (!hot.contains(id) && !loops.is_in_loop(block), id, block)),
        );
    }
    sites.sort();
    let sizes: Vec<_> = module.functions.values().map(size).collect();
    let mut cloner = Cloner {
        budget: ALLOWANCE + sizes.iter().sum::<usize>(),
        general,
        sizes,
        originals: Originals::new(),
    };
    for (_, id, block) in sites {
        let callees: Vec<_> = module.functions[id].blocks[block].callees().collect();
        let copies: Vec<_> =
            callees.into_iter().map(|callee| cloner.copy_tree(module, callee)).collect();
        let mut copies = copies.into_iter();
        module.functions[id].blocks[block]
            .calls_mut(|callee, _| *callee = copies.next().unwrap_or(*callee));
    }
    cloner.originals
}

/// The library functions that inference would treat differently for different callers.
fn general_functions(module: &Module, graph: &CallGraph) -> EntitySet<FunctionId> {
    let mut general = EntitySet::new();
    let is_open =
        |id| module.functions[id].in_library && module.functions[id].inlining != Inlining::Cold;
    let holds_objects = |(access, _)| matches!(access, Access::Column(layout, column) if module.slot_type(layout, column).is_counted());
    graph.propagate_up(|id| {
        let handles_objects = |block: &Block| {
            matches!(block.terminator, Terminator::Dispatch(..))
                || block.instructions.iter().flat_map(Instruction::accesses).any(holds_objects)
                || block.instructions.iter().any(|it| {
                    matches!(it.operation, Operation::ListNew(_) | Operation::ListLength(_))
                })
                || block.callees().any(|callee| general.contains(callee))
        };
        let mut blocks = module.functions[id].blocks.values();
        is_open(id)
            && blocks.any(|block| !block.is_cold && handles_objects(block))
            && general.insert(id)
    });
    for (id, function) in module.functions.iter().filter(|(id, _)| is_open(*id)) {
        if function
            .parameters()
            .iter()
            .any(|&value| function.values[value].kinds().iter().count() > 1)
        {
            general.insert(id);
        }
    }
    general
}

struct Cloner {
    general: EntitySet<FunctionId>,
    sizes: Vec<usize>,
    budget: usize,
    originals: Originals,
}

impl Cloner {
    /// Copies the nearest callees first, each at most once.
    fn copy_tree(&mut self, module: &mut Module, root: FunctionId) -> FunctionId {
        let mut copies: indexmap::IndexMap<FunctionId, FunctionId> = indexmap::IndexMap::new();
        let (mut pending, mut left) = (VecDeque::from([root]), PER_CALL.min(self.budget));
        while let Some(id) = pending.pop_front() {
            if !self.general.contains(id)
                || copies.contains_key(&id)
                || self.sizes[id.as_u32() as usize] >= left
            {
                continue;
            }
            let (copy, cost) = (module.functions[id].clone(), self.sizes[id.as_u32() as usize] + 1);
            pending.extend(
                copy.blocks.values().filter(|block| !block.is_cold).flat_map(Block::callees),
            );
            let copy = module.functions.push(copy);
            copies.insert(id, copy);
            (self.originals[id], self.originals[copy]) = (Some(id), Some(id));
            (left, self.budget) = (left - cost, self.budget - cost);
        }
        let copy_of = |id: FunctionId| copies.get(&id).copied().unwrap_or(id);
        for &copy in copies.values() {
            for block in module.functions[copy].blocks.values_mut() {
                block.calls_mut(|callee, _| *callee = copy_of(*callee));
            }
        }
        copy_of(root)
    }
}
