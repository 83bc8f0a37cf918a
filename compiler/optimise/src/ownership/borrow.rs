//! Decides which values can be borrowed.
//!
//! A loaded value is reached from a *root* (an owned value, a borrowed parameter or a global) through
//! a *path* of slots. It needs no count of its own if the root is kept alive for it, and nothing
//! overwrites a slot of that path while it is live: each object on the path is then held by the one
//! before it. In `b = a.next; c = b.next; f(); use(c)`, the path of `c` is `Node.next`, so `c` is
//! borrowed unless `f` may write that slot of any node. A call that may wait or re-enter may write
//! everything, once there is other code that could run.
//!
//! Every load, renaming and block parameter starts out as borrowed, and those that break the rule
//! become owned, until none does. That ends, since no value goes back.

use cranelift_entity::{EntitySet, SecondaryMap};
use rustc_hash::FxHashSet;

use super::conventions::handed_on;
use collie_mir::analysis::{Dominators, FlowGraph, Liveness};
use collie_mir::effects::{EffectAnalysis, Location, Locations};
use collie_mir::ir::*;
use collie_mir::ownership::{Conventions, Holding};

pub fn infer(
    module: &Module,
    id: FunctionId,
    conventions: &Conventions,
    effects: &EffectAnalysis,
) -> SecondaryMap<ValueId, Holding> {
    let function = &module.functions[id];
    let graph = FlowGraph::new(function);
    let mut inference = Inference {
        function,
        dominators: Dominators::new(&graph),
        handed_on: handed_on(conventions, module, function, |block, operation| {
            !block.is_cold
                || matches!(operation, None | Some(Operation::Number(_) | Operation::CallExtern(_)))
        }),
        holdings: SecondaryMap::new(),
        paths: SecondaryMap::new(),
        homes: SecondaryMap::with_default(Function::ENTRY),
        derived: Vec::new(),
    };
    inference.classify(module, effects, &graph, |index| conventions.owns_parameter(id, index));
    if inference.derived.is_empty() {
        return inference.holdings;
    }
    let is_borrowed = |value| matches!(inference.holdings[value], Holding::Borrowed(_));
    let liveness = Liveness::new(function, &graph, |value| is_borrowed(value).then_some(value));
    let mut overwritten = SecondaryMap::new();
    let mut lending = Locations::default();
    inference.derived.iter().flat_map(|it| &it.place).for_each(|place| _ = lending.include(place));
    for &block in &graph.order {
        let steps = effects.of_block(module, &function.blocks[block]);
        let writes: Vec<_> = steps.map(|step| lending.intersection(&step.writes)).collect();
        if !writes.iter().all(Locations::is_empty) {
            note_writes(
                &function.blocks[block],
                &writes,
                liveness.on_exit(function, block),
                &mut overwritten,
            );
        }
    }
    while inference.own_unsafe_borrows(&overwritten) {}
    debug_assert!(
        inference.holdings.values().all(|holding| match *holding {
            Holding::Borrowed(Some(root)) => inference.holdings[root] == Holding::Owned,
            _ => true,
        }),
        "a root has a reference of its own"
    );
    inference.holdings
}

/// A value that may be borrowed from others.
struct Derived {
    value: ValueId,
    sources: Values,
    /// The slot that it is loaded from; `None` if it is one of its sources under another name.
    place: Option<Locations>,
}

struct Inference<'a> {
    function: &'a Function,
    dominators: Dominators,
    handed_on: EntitySet<ValueId>,
    holdings: SecondaryMap<ValueId, Holding>,
    /// The slots between a borrowed value and its root.
    paths: SecondaryMap<ValueId, Locations>,
    homes: SecondaryMap<ValueId, BlockId>,
    derived: Vec<Derived>,
}

impl Inference<'_> {
    fn classify(
        &mut self,
        module: &Module,
        effects: &EffectAnalysis,
        graph: &FlowGraph,
        owns_parameter: impl Fn(usize) -> bool,
    ) {
        let function = self.function;
        let mut incoming: SecondaryMap<ValueId, Values> = SecondaryMap::new();
        for edge in graph.order.iter().flat_map(|&id| function.blocks[id].terminator.edges()) {
            for (&parameter, &argument) in
                function.blocks[edge.target].parameters.iter().zip(&edge.arguments)
            {
                incoming[parameter].push(argument);
            }
        }
        for &id in &graph.order {
            let block = &function.blocks[id];
            for value in block.definitions().filter(|&value| function.values[value].is_counted()) {
                (self.holdings[value], self.homes[value]) = (Holding::Owned, id);
            }
            for (index, &value) in block.parameters.iter().enumerate() {
                if !incoming[value].is_empty() {
                    self.derive(value, std::mem::take(&mut incoming[value]), None);
                } else if id == Function::ENTRY
                    && !owns_parameter(index)
                    && function.values[value].is_counted()
                {
                    self.holdings[value] = Holding::Borrowed(None);
                }
            }
            for instruction in &block.instructions {
                let Instruction { operation, arguments, results, .. } = instruction;
                let first = arguments.iter().take(1).copied().collect();
                match *operation {
                    Operation::Constant(Constant::Text(_)) => {
                        self.holdings[results[0]] = Holding::Borrowed(None)
                    }
                    Operation::Constant(_) => self.holdings[results[0]] = Holding::Uncounted,
                    load if module.loaded_type(load).is_some() => {
                        let place = instruction
                            .accesses()
                            .map(|(access, _)| Location::of_access(module, access));
                        self.derive(results[0], first, Some(effects.locations(place)));
                    }
                    other if other.renames() => self.derive(results[0], first, None),
                    _ => {}
                }
            }
        }
    }

    fn derive(&mut self, value: ValueId, sources: Values, place: Option<Locations>) {
        if self.function.values[value].is_counted() {
            self.holdings[value] = Holding::Borrowed(None);
            self.derived.push(Derived { value, sources, place });
        }
    }

    /// Finds roots and paths afresh, and tells whether some value had to become owned.
    fn own_unsafe_borrows(&mut self, overwritten: &SecondaryMap<ValueId, Locations>) -> bool {
        let holdings = &mut self.holdings;
        self.derived.retain(|derived| holdings[derived.value] != Holding::Owned);
        for derived in &self.derived {
            (holdings[derived.value], self.paths[derived.value]) =
                (Holding::Borrowed(None), Locations::default());
        }
        let (mut changed, mut owned_any) = (true, false);
        while std::mem::take(&mut changed) {
            for derived in &self.derived {
                let value = derived.value;
                if self.holdings[value] == Holding::Owned {
                    continue;
                }
                let borrow =
                    self.borrow(derived).filter(|(_, path)| !path.intersects(&overwritten[value]));
                owned_any |= borrow.is_none();
                let (holding, path) = match borrow {
                    Some((root, path)) => (Holding::Borrowed(root), path),
                    None => (Holding::Owned, Locations::default()),
                };
                changed |= holding != self.holdings[value] || path != self.paths[value];
                (self.holdings[value], self.paths[value]) = (holding, path);
            }
            // Roots and paths found through a value that is now owned are out of date.
            changed &= !owned_any;
        }
        owned_any
    }

    /// The root and the path of a value, if it can have them.
    fn borrow(&self, derived: &Derived) -> Option<(Option<ValueId>, Locations)> {
        let Derived { value, sources, place } = derived;
        let mut path = place.clone().unwrap_or_default();
        sources.iter().for_each(|&source| _ = path.include(&self.paths[source]));
        let mut roots = sources.iter().filter_map(|&source| self.holdings[source].owner(source));
        let Some(root) = roots.next() else { return Some((None, path)) };
        let (root_home, home) = (self.homes[root], self.homes[*value]);
        let is_parameter = self.function.blocks[home].parameters.contains(value);
        let outlives =
            !is_parameter || (root_home != home && self.dominators.dominates(root_home, home));
        // Taking over the reference is cheaper than copying it, and keeps updates in place.
        let should_move = place.is_none() && self.handed_on.contains(*value);
        (outlives && !should_move && roots.all(|other| other == root)).then_some((Some(root), path))
    }
}

/// Adds what each instruction overwrites to the values that are needed during or after it.
fn note_writes(
    block: &Block,
    writes: &[Locations],
    live_on_exit: Vec<ValueId>,
    overwritten: &mut SecondaryMap<ValueId, Locations>,
) {
    let mut live: FxHashSet<_> = live_on_exit.into_iter().collect();
    let mut note = |live: &FxHashSet<ValueId>, places: &Locations| {
        if !places.is_empty() {
            live.iter().for_each(|&value| _ = overwritten[value].include(places));
        }
    };
    block.terminator.each_use(|value| _ = live.insert(value));
    note(&live, &writes[block.instructions.len()]);
    for (instruction, places) in block.instructions.iter().zip(writes).rev() {
        instruction.results.iter().for_each(|result| _ = live.remove(result));
        // A store is done with its arguments by the time that it releases the old content.
        let is_store = instruction.operation.load_of_same_place().is_some();
        if is_store {
            note(&live, places);
        }
        live.extend(instruction.arguments.iter().copied());
        if !is_store {
            note(&live, places);
        }
    }
}
