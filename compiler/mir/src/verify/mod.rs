//! The verifier. It checks that
//!
//! - every value is defined once, and its definition dominates its uses;
//! - nothing jumps to the entry, and the blocks after an `Invoke` have no other predecessor;
//! - operations, edges, calls and returns have the number and types of values that they need;
//! - once there are reference counts, they balance on every path, and nothing is used after its
//!   last reference has gone.

mod counts;
mod types;

use std::fmt;

use cranelift_entity::SecondaryMap;

use crate::analysis::{Dominators, FlowGraph};
use crate::ir::*;
use crate::ownership::Ownership;

/// A fault of the compiler, never of the program.
#[derive(Debug)]
pub struct VerifierError {
    /// The pass that left the module so.
    pub after: &'static str,
    pub position: Position,
    pub message: String,
    /// The function at fault, printed.
    pub listing: String,
}

pub fn verify(module: &Module, after: &'static str) -> Result<(), VerifierError> {
    each_function(module, after, |_, function| {
        let graph = FlowGraph::new(function);
        check_definitions(function, &graph)?;
        types::check(module, function, &graph)
    })
}

pub fn verify_counts(module: &Module, ownership: &Ownership) -> Result<(), VerifierError> {
    verify(module, "counting")?;
    each_function(module, "counting", |id, _| counts::check(module, id, ownership))
}

impl fmt::Display for VerifierError {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "invalid MIR after {}: {}", self.after, self.message)
    }
}

impl std::error::Error for VerifierError {}

/// The block at fault, and what is wrong there.
type Verdict = Result<(), (BlockId, String)>;

fn each_function(
    module: &Module,
    after: &'static str,
    mut check: impl FnMut(FunctionId, &Function) -> Verdict,
) -> Result<(), VerifierError> {
    module.functions.iter().try_for_each(|(id, function)| {
        check(id, function).map_err(|(block, fault)| VerifierError {
            after,
            position: function.blocks[block].position,
            message: format!("in {block} of {}, {fault}", function.name),
            listing: module.display(function).to_string(),
        })
    })
}

fn check_definitions(function: &Function, graph: &FlowGraph) -> Verdict {
    let dominators = Dominators::new(graph);
    let mut homes: SecondaryMap<ValueId, Option<BlockId>> = SecondaryMap::new();
    if let Some(&from) = graph.predecessors[Function::ENTRY].first() {
        return Err((from, "an edge leads to the entry".into()));
    }
    for &id in &graph.order {
        let block = &function.blocks[id];
        let mut step = |uses: &[ValueId], definitions: &[ValueId]| {
            for &value in uses {
                if !homes[value].is_some_and(|home| dominators.dominates(home, id)) {
                    return Err((id, format!("{value} is used where it is not defined")));
                }
            }
            match definitions.iter().find(|&&value| homes[value].replace(id).is_some()) {
                Some(value) => Err((id, format!("{value} is defined twice"))),
                None => Ok(()),
            }
        };
        step(&[], &block.parameters)?;
        for instruction in &block.instructions {
            step(&instruction.arguments, &instruction.results)?;
        }
        let mut uses = Values::new();
        block.terminator.each_use(|value| uses.push(value));
        step(&uses, &[])?;
        if let Terminator::Invoke { returned, threw, .. } = block.terminator
            && graph.predecessors[returned].len() + graph.predecessors[threw].len() != 2
        {
            return Err((id, "a block after the invoke has another predecessor".into()));
        }
    }
    Ok(())
}
