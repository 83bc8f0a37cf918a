//! Makes the code say what inference has proved: constants, narrower kinds, machine arithmetic in
//! place of tagged arithmetic, and no branches that are never taken. Where `a` and `b` are 0..999:
//!
//! ```text
//! c: <number> = number.multiply a, b    ==>    x: i64 = unpack.small a
//!                                              y: i64 = unpack.small b
//!                                              z: i64 = exact_multiply x, y
//!                                              c: <small> = pack.small z
//! ```
//!
//! It reads no hint. Values and blocks keep their numbers, and the inference is told of the new
//! values, so it still describes the module afterwards.

mod arithmetic;

use collie_mir::edit::{Aliases, Sequence, rewrite};
use collie_mir::ir::*;
use cranelift_entity::SecondaryMap;

use crate::inference::{Inference, LiveCode, Place, Proof, Proofs};

pub fn specialise(
    module: &mut Module,
    inference: &mut Inference,
    live_code: SecondaryMap<FunctionId, LiveCode>,
) {
    for (id, function) in &mut module.functions {
        for (block_id, block) in &mut function.blocks {
            cut_dead_code(block, block_id, &live_code[id]);
        }
        apply(inference.proofs(), id, function);
        inference.cover_new_values(id, function);
    }
}

fn apply(proofs: Proofs, id: FunctionId, function: &mut Function) {
    for (value, ty) in &mut function.values {
        narrow_kinds(ty, proofs.value(id, value).kinds);
    }
    for (index, ty) in function.results.iter_mut().enumerate() {
        narrow_kinds(ty, proofs.at(Place::Result(id, index)).kinds);
    }
    use_constants(function, |value| proofs.value(id, value));
    rewrite(function, |code, instruction| match instruction.operation.is_arithmetic() {
        true => {
            let operands = proofs.operands(id, &instruction);
            arithmetic::specialise(code, instruction, operands)
        }
        false => code.keep(instruction),
    });
}

fn narrow_kinds(ty: &mut Type, kinds: Kinds) {
    if ty.is_tagged() && !kinds.is_empty() {
        *ty = Type::Tagged(kinds);
    }
}

fn cut_dead_code(block: &mut Block, id: BlockId, live: &LiveCode) {
    if !live.completed.contains(id) {
        block.instructions.truncate(live.lengths[id]);
        block.terminator = Terminator::Unreachable;
        return;
    }
    let is_taken = |index: usize| live.edges.contains(&(id, index));
    let edges = block.terminator.edges();
    let taken: Vec<_> = (0..edges.len())
        .filter(|&index| is_taken(index))
        .map(|index| edges[index].clone())
        .collect();
    let has_edges = !edges.is_empty();
    drop(edges);
    match (&mut block.terminator, taken.last()) {
        (terminator, None) if has_edges => *terminator = Terminator::Unreachable,
        (terminator, Some(last)) if taken.iter().all(|edge| edge == last) => {
            *terminator = Terminator::Jump(last.clone())
        }
        (Terminator::Switch(_, cases, default), Some(last)) => {
            keep_cases(cases, default, last, is_taken)
        }
        (Terminator::Dispatch(_, cases, default), Some(last)) => {
            keep_cases(cases, default, last, is_taken)
        }
        _ => {}
    }
}

/// The last edge that is taken serves as the default.
fn keep_cases<T>(
    cases: &mut Vec<(T, Edge)>,
    default: &mut Edge,
    last: &Edge,
    is_taken: impl Fn(usize) -> bool,
) {
    let mut indices = 0..;
    cases.retain(|(_, edge)| indices.next().is_some_and(&is_taken) && edge != last);
    *default = last.clone();
}

fn use_constants(function: &mut Function, proof_of: impl Fn(ValueId) -> Proof) {
    let mut aliases = Aliases::default();
    for block in function.blocks.values_mut() {
        let mut code = Sequence::new(&mut function.values, block.position);
        let computed =
            block.instructions.iter().filter(|it| !matches!(it.operation, Operation::Constant(_)));
        for &value in block.parameters.iter().chain(computed.flat_map(|it| &it.results)) {
            let ty = code.values[value];
            if let Some(constant) = proof_of(value).as_constant(ty) {
                aliases.set(value, code.constant(constant, ty));
            }
        }
        block.instructions.splice(0..0, code.instructions);
    }
    aliases.apply(function);
}
