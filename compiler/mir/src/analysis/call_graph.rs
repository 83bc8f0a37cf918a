//! Which function calls which.

use cranelift_entity::{EntityRef, EntitySet, SecondaryMap};
use petgraph::graph::{DiGraph, NodeIndex};

use crate::ir::{FunctionId, Module};

pub struct CallGraph {
    /// Without repeats.
    pub callees: SecondaryMap<FunctionId, Vec<FunctionId>>,
    /// Without repeats.
    pub callers: SecondaryMap<FunctionId, Vec<FunctionId>>,
    /// The functions whose address each one takes.
    addressed: SecondaryMap<FunctionId, Vec<FunctionId>>,
    /// Callees before their callers, as far as recursion allows.
    pub bottom_up: Vec<FunctionId>,
    /// Equal for functions that can each reach the other.
    component: SecondaryMap<FunctionId, usize>,
}

impl CallGraph {
    pub fn new(module: &Module) -> CallGraph {
        let mut callees: SecondaryMap<_, Vec<_>> = SecondaryMap::new();
        let mut callers: SecondaryMap<_, Vec<_>> = SecondaryMap::new();
        let mut graph = DiGraph::<FunctionId, ()>::new();
        for id in module.functions.keys() {
            graph.add_node(id);
        }
        for (id, function) in &module.functions {
            callees[id] = function.callees().collect();
            callees[id].sort();
            callees[id].dedup();
            for &callee in &callees[id] {
                callers[callee].push(id);
                graph.add_edge(NodeIndex::new(id.index()), NodeIndex::new(callee.index()), ());
            }
        }
        let (mut bottom_up, mut component) = (Vec::new(), SecondaryMap::new());
        for (index, members) in petgraph::algo::kosaraju_scc(&graph).into_iter().enumerate() {
            for member in members {
                component[graph[member]] = index;
                bottom_up.push(graph[member]);
            }
        }
        let addressed =
            module.functions.iter().map(|(id, it)| (id, it.addressed().collect())).collect();
        CallGraph { callees, callers, addressed, bottom_up, component }
    }

    pub fn in_one_cycle(&self, caller: FunctionId, callee: FunctionId) -> bool {
        self.component[caller] == self.component[callee]
    }

    pub fn is_recursive(&self, function: FunctionId) -> bool {
        self.callees[function].iter().any(|&callee| self.in_one_cycle(function, callee))
    }

    /// These functions and all that they call or take the address of, directly or not.
    pub fn reached_from(
        &self,
        roots: impl IntoIterator<Item = FunctionId>,
    ) -> EntitySet<FunctionId> {
        let mut reached = EntitySet::new();
        let mut pending: Vec<_> = roots.into_iter().collect();
        while let Some(function) = pending.pop() {
            if reached.insert(function) {
                pending.extend(self.callees[function].iter().chain(&self.addressed[function]));
            }
        }
        reached
    }

    /// Visits every function, and again the callers of each for which `update` reports a change.
    pub fn propagate_up(&self, mut update: impl FnMut(FunctionId) -> bool) {
        let mut pending: std::collections::VecDeque<_> = self.bottom_up.iter().copied().collect();
        let mut is_done = EntitySet::new();
        while let Some(function) = pending.pop_front() {
            is_done.insert(function);
            if update(function) {
                pending.extend(
                    self.callers[function].iter().filter(|&&caller| is_done.remove(caller)),
                );
            }
        }
    }
}
