//! Makes the code say what inference has found: constants, narrower kinds, machine arithmetic in
//! place of tagged arithmetic, and no branches that are never taken.
//!
//! Values and blocks keep their numbers, so the facts still apply afterwards.

mod arithmetic;

use collie_abi::functions::Effect;

use crate::inference::{FunctionFacts, Inference, Place, Reach};
use collie_mir::edit::Aliases;
use collie_mir::edit::{Sequence, rewrite};
use collie_mir::ir::*;

pub fn specialise(module: &mut Module, inference: &Inference) {
    let externs = &module.externs;
    let never_returns = |operation| match operation {
        Operation::Call(callee) => !inference.returns(callee),
        Operation::CallExtern(callee) => externs[callee].effect == Effect::Exits,
        _ => false,
    };
    for (id, function) in &mut module.functions {
        let facts = &inference.functions[id];
        for (block_id, block) in &mut function.blocks {
            cut_dead_code(block, block_id, facts, never_returns);
        }
        for (value, ty) in &mut function.values {
            narrow_kinds(ty, facts.values[value].kinds);
        }
        for (index, ty) in function.results.iter_mut().enumerate() {
            narrow_kinds(ty, inference.at(Place::Result(id, index)).kinds);
        }
        use_constants(function, facts);
        rewrite(function, |code, instruction| {
            let operands =
                instruction.results.first().and_then(|result| facts.operands.get(result));
            match operands {
                Some(&operands) => arithmetic::specialise(code, instruction, operands),
                None => code.keep(instruction),
            }
        });
    }
}

fn narrow_kinds(ty: &mut Type, kinds: Kinds) {
    if ty.is_tagged() && !kinds.is_empty() {
        *ty = Type::Tagged(kinds);
    }
}

fn cut_dead_code(
    block: &mut Block,
    id: BlockId,
    facts: &FunctionFacts,
    never_returns: impl Fn(Operation) -> bool,
) {
    let end = |(index, instruction): (usize, &Instruction)| match instruction.results.first() {
        _ if never_returns(instruction.operation) => Some(index + 1),
        Some(&result) if facts.values[result].is_nothing() => Some(index),
        _ => None,
    };
    let length = match facts.reach[id] {
        Reach::Never => Some(0),
        _ => block.instructions.iter().enumerate().find_map(end),
    };
    if let Some(length) = length {
        block.instructions.truncate(length);
        block.terminator = Terminator::Unreachable;
        return;
    }
    let is_taken = |index: usize| facts.edges.contains(&(id, index));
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

fn use_constants(function: &mut Function, facts: &FunctionFacts) {
    let mut aliases = Aliases::default();
    for block in function.blocks.values_mut() {
        let mut code = Sequence::new(&mut function.values, block.position);
        let computed =
            block.instructions.iter().filter(|it| !matches!(it.operation, Operation::Constant(_)));
        for &value in block.parameters.iter().chain(computed.flat_map(|it| &it.results)) {
            let ty = code.values[value];
            if let Some(constant) = facts.values[value].as_constant(ty) {
                aliases.set(value, code.constant(constant, ty));
            }
        }
        block.instructions.splice(0..0, code.instructions);
    }
    aliases.apply(function);
}
