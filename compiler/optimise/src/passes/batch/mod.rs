//! Runs a loop over lists that mix doubles with integers several iterations at a time, in a form that
//! LLVM vectorises.
//!
//! Read as a double, a one-word element of any other kind is a NaN, and a NaN spreads to all that
//! is computed from it. So a batch tests no element. It computes first, and stores only if no result
//! is a NaN. Otherwise it has changed nothing, and the loop runs as written for a while.

mod iteration;
mod lanes;

use self::iteration::Iteration;
use super::hoist::innermost_loops;
use super::simplify::simplify;
use collie_mir::analysis::FlowGraph;
use collie_mir::edit::Sequence;
use collie_mir::ir::*;
use collie_mir::threads::each_function;

/// The iterations in a batch: a power of two.
const LANES: i64 = 8;

pub fn batch(module: &mut Module, jobs: usize) {
    each_function(jobs, module, |_, function, module| {
        let mut bodies = innermost_loops(function, &FlowGraph::new(function));
        bodies.retain(|body| reads_mixed_doubles(function, body, module));
        if !bodies.is_empty() {
            let constants = function.constants();
            for body in bodies {
                add_batches(function, &body, module, &constants);
            }
            simplify(function, module);
        }
    });
}

fn reads_mixed_doubles(function: &Function, body: &[BlockId], module: &Module) -> bool {
    let mut instructions = body.iter().flat_map(|&id| &function.blocks[id].instructions);
    instructions.any(|it| module.loaded_type(it.operation) == Some(Type::Compact(Kind::Double)))
}

/// The header's place is taken by the batch, so that no edge from outside has to change.
fn add_batches(function: &mut Function, body: &[BlockId], module: &Module, constants: &Constants) {
    let entrance = body[0];
    let found = (0..function.blocks[entrance].parameters.len()).find_map(|counter| {
        let iteration = Iteration::follow(function, body, counter, module, constants)?;
        Some((counter, lanes::write_batch(iteration)?))
    });
    let Some((counter, (preheader, stores))) = found else { return };

    let header = function.blocks.push(function.blocks[entrance].clone());
    let latch = step_block(function, entrance, |code, parameters| {
        let phase = code.int_with(IntOperation::And, parameters[counter], LANES - 1);
        let zero = code.constant(Constant::Int(0), Type::I64);
        let equal = Operation::IntCompare(Condition::Equal, Signedness::Signed);
        let tries_again = code.value(equal, &[phase, zero], Type::Bool);
        let [batch, single] = [entrance, header].map(|to| Edge::new(to, &parameters));
        Terminator::Branch(tries_again, batch, single)
    });
    for &id in [header].iter().chain(&body[1..]) {
        let terminator = &mut function.blocks[id].terminator;
        terminator.map_successors(|next| if next == entrance { latch } else { next });
    }
    let commit = step_block(function, entrance, |code, mut parameters| {
        stores.iter().for_each(|(operation, arguments)| code.define(&[], *operation, arguments));
        parameters[counter] = code.int_with(IntOperation::Add, parameters[counter], LANES);
        Terminator::Jump(Edge::new(entrance, &parameters))
    });
    preheader.install(function, entrance, commit, header);
}

/// Adds a block with parameters like the header's.
fn step_block(
    function: &mut Function,
    header: BlockId,
    write: impl FnOnce(&mut Sequence, Vec<ValueId>) -> Terminator,
) -> BlockId {
    let Block { parameters, position, .. } = &function.blocks[header];
    let (types, position): (Vec<_>, _) =
        (parameters.iter().map(|&value| function.values[value]).collect(), *position);
    let id = function.add_block(&types);
    let (block, mut code) =
        (&mut function.blocks[id], Sequence::new(&mut function.values, position));
    block.terminator = write(&mut code, block.parameters.clone());
    (block.instructions, block.position) = (code.instructions, position);
    id
}
