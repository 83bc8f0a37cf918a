//! Edits of the control flow that several passes make.

use crate::ir::*;

/// Moves the instructions from `index` on, and the terminator, to a new block. The old block is
/// left ending in `Unreachable`.
pub fn split_block(function: &mut Function, id: BlockId, index: usize) -> BlockId {
    let block = &mut function.blocks[id];
    let tail = Block {
        parameters: Vec::new(),
        instructions: block.instructions.split_off(index),
        terminator: std::mem::replace(&mut block.terminator, Terminator::Unreachable),
        position: block.position,
        is_cold: block.is_cold,
    };
    function.blocks.push(tail)
}

/// Turns the calls of a block for which `catches` holds into `Invoke`s, whose exceptions go to
/// the one parameter of `handler`.
pub fn catch_calls(
    function: &mut Function,
    id: BlockId,
    handler: BlockId,
    catches: impl Fn(FunctionId) -> bool,
) {
    for index in (0..function.blocks[id].instructions.len()).rev() {
        let Operation::Call(callee) = function.blocks[id].instructions[index].operation else {
            continue;
        };
        if !catches(callee) {
            continue;
        }
        let returned = split_block(function, id, index + 1);
        let call = function.blocks[id].instructions.remove(index);
        function.blocks[returned].parameters = call.results.to_vec();
        let threw = function.add_block(&[Type::Reference]);
        let landing = &mut function.blocks[threw];
        landing.terminator = Terminator::Jump(Edge::new(handler, &landing.parameters));
        (landing.position, landing.is_cold) = (call.position, true);
        let block = &mut function.blocks[id];
        block.terminator =
            Terminator::Invoke { callee, arguments: call.arguments, returned, threw };
        block.position = call.position;
    }
}
