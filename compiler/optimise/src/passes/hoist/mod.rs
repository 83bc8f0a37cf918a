//! Loop-invariant code motion and loop predication: does once, in a loop's preheader, the loads that
//! do not vary, and the checks that hold in every iteration if they hold in the first and the last.
//!
//! LLVM cannot move a load above the check that guards it, and cannot move the check, since failing
//! early would skip the iterations before the failure. So this pass versions the loop. The preheader
//! has the checks as guards, and picks between a copy without them and the loop as it was written:
//!
//! ```text
//! for (i : n) {                        if (y < rows.length && n <= rows[y].length) {
//!     check y < rows.length                row = rows[y]
//!     row = rows[y]              ==>       for (i : n) sum += row[i]
//!     check i < row.length             } else {
//!     sum += row[i]                        the loop as written
//! }                                    }
//! ```
//!
//! The preheader has no effect, and each load in it comes after the guards that make it safe. So a
//! guard that fails only costs time: the original loop then fails in the right iteration, or not at all.
//!
//! `analysis` decides what is invariant and may move, `induction` which checks can be predicated, and
//! `memory` what the loop overwrites. `words` drops the tests for boxed elements.

mod analysis;
mod induction;
mod memory;
mod words;

use cranelift_entity::SecondaryMap;
use indexmap::IndexMap;
use rustc_hash::FxHashMap;

use self::analysis::{Loop, Plan};
use self::memory::LoopMemory;
use super::preheader::Preheader;
use super::simplify::simplify;
use collie_mir::analysis::{CallGraph, Dominators, FlowGraph, Loops};
use collie_mir::edit::{Variable, Variables};
use collie_mir::effects::EffectAnalysis;
use collie_mir::ir::*;
use collie_mir::threads::each_function;

const MOST_INSTRUCTIONS: usize = 800;

pub fn hoist(module: &mut Module, jobs: usize) {
    let effects = EffectAnalysis::new(module, &CallGraph::new(module));
    each_function(jobs, module, |_, function, module| {
        let graph = FlowGraph::new(function);
        let bodies = innermost_loops(function, &graph);
        if !bodies.is_empty() {
            let (dominators, mut copies) = (Dominators::new(&graph), Copies::default());
            for body in bodies {
                let Some(memory) = LoopMemory::of(module, &effects, function, &body) else {
                    continue;
                };
                let subject = Loop { body: &body, graph: &graph, dominators: &dominators, memory };
                let (preheader, plan) = analysis::analyse(function, subject);
                if plan.is_worthwhile {
                    copies.add(function, body, preheader, plan);
                }
            }
            copies.connect(function);
            simplify(function, module);
        }
    });
}

/// The blocks of each, in order from its header.
pub fn innermost_loops(function: &Function, graph: &FlowGraph) -> Vec<Vec<BlockId>> {
    let loops = Loops::new(graph);
    let mut bodies: IndexMap<BlockId, Vec<BlockId>> = IndexMap::new();
    for &id in graph.order.iter().filter(|_| function.inlining != Inlining::Cold) {
        loops.around(id).take(1).for_each(|header| bodies.entry(header).or_default().push(id));
    }
    let is_fit = |body: &Vec<BlockId>| {
        let is_inside = |&from: &BlockId| loops.around(from).next() == Some(body[0]);
        let blocks = || body.iter().map(|&id| &function.blocks[id]);
        !function.blocks[body[0]].is_cold
            && graph.predecessors[body[0]].iter().any(is_inside)
            && graph.predecessors[body[0]]
                .iter()
                .all(|from| is_inside(from) || graph.rank(*from) < graph.rank(body[0]))
            && body[1..].iter().all(|&id| {
                !graph.is_loop_header(id) && graph.predecessors[id].iter().all(is_inside)
            })
            && blocks().map(|block| block.instructions.len()).sum::<usize>() <= MOST_INSTRUCTIONS
    };
    bodies.into_values().filter(is_fit).collect()
}

/// The loops that have been copied. Code after one sees the values of whichever version has run.
#[derive(Default)]
struct Copies {
    variables: Variables,
    /// For each value of an original loop, the loop's name and the variable that stands for both.
    copied: SecondaryMap<ValueId, Option<(BlockId, Variable)>>,
    loop_of: SecondaryMap<BlockId, Option<BlockId>>,
}

impl Copies {
    /// The header's place is taken by the preheader, so that no edge from outside has to change.
    fn add(
        &mut self,
        function: &mut Function,
        mut body: Vec<BlockId>,
        preheader: Preheader,
        plan: Plan,
    ) {
        let entrance = body[0];
        let mut blocks: FxHashMap<BlockId, BlockId> = FxHashMap::default();
        let mut values = plan.hoisted.clone();
        for &id in &body {
            blocks.insert(id, function.add_block(&[]));
            for value in function.blocks[id].definitions() {
                values.entry(value).or_insert_with(|| function.values.push(function.values[value]));
            }
        }
        for &id in &body {
            let mut copy = plan.applied(id, &function.blocks[id], &mut function.values);
            copy.map_definitions(|value| match plan.hoisted.contains_key(&value) {
                true => function.values.push(function.values[value]),
                false => values.get(&value).copied().unwrap_or(value),
            });
            copy.map_uses(|value| values.get(&value).copied().unwrap_or(value));
            copy.terminator.map_successors(|next| blocks.get(&next).copied().unwrap_or(next));
            for Instruction { operation, results, .. } in &copy.instructions {
                if let Some(&result) = results.first() {
                    words::narrow_result(*operation, &mut function.values[result]);
                }
            }
            function.blocks[blocks[&id]] = copy;
        }
        let header = function.blocks.push(function.blocks[entrance].clone());
        blocks.insert(header, blocks[&entrance]);
        body[0] = header;
        for &id in &body {
            let block = &mut function.blocks[id];
            block.terminator.map_successors(|next| if next == entrance { header } else { next });
            self.loop_of[id] = Some(header);
            for value in block.definitions() {
                let variable = self.variables.declare(function.values[value]);
                self.variables.set(id, variable, value);
                self.variables.set(blocks[&id], variable, values[&value]);
                self.copied[value] = Some((header, variable));
            }
        }
        preheader.install(function, entrance, blocks[&header], header);
    }

    fn connect(mut self, function: &mut Function) {
        for id in function.blocks.keys() {
            self.variables.read_in(function, id, |value| {
                let (home, variable) = self.copied[value]?;
                (self.loop_of[id] != Some(home)).then_some(variable)
            });
        }
        self.variables.resolve(function);
    }
}
