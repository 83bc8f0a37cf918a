//! Turns `if (test) count++` into an addition of 1 or 0. LLVM does that for C, but here the
//! counter's overflow test stops it, and such a branch is often one that no CPU can predict.

use collie_mir::edit::Sequence;
use collie_mir::edit::edit_blocks;
use collie_mir::ir::*;

pub fn count_without_branches(module: &mut Module) {
    edit_blocks(module, |function, id| (0..2).any(|side| merge_side(function, id, side).is_some()));
}

/// Copies a side of the block's branch into the block, if all that it does is to count.
fn merge_side(function: &mut Function, id: BlockId, side: usize) -> Option<()> {
    let Terminator::Branch(test, yes, no) = &function.blocks[id].terminator else { return None };
    let (test, into, around) = if side == 0 { (*test, yes, no) } else { (*test, no, yes) };
    let arm = &function.blocks[into.target];
    let (Terminator::Jump(onward), Some((count, setup))) =
        (&arm.terminator, arm.instructions.split_last())
    else {
        return None;
    };
    let Operation::Int(IntOperation::CountUp | IntOperation::CountDown) = count.operation else {
        return None;
    };
    let constant_step = match setup {
        [] => None,
        [step]
            if matches!(step.operation, Operation::Constant(_))
                && step.results[0] == count.arguments[1] =>
        {
            Some(step.operation)
        }
        _ => return None,
    };
    let outside = |value| {
        let index = arm.parameters.iter().position(|&parameter| parameter == value);
        index.map_or(value, |index| into.arguments[index])
    };
    let ([before, step], after) =
        ([0, 1].map(|index| outside(count.arguments[index])), count.results[0]);
    let passed = |counter| -> Values {
        onward.arguments.iter().map(|&it| if it == after { counter } else { outside(it) }).collect()
    };
    if arm.is_cold || onward.target != around.target || passed(before) != around.arguments {
        return None;
    }

    let mut code = Sequence::new(&mut function.values, count.position);
    let step = constant_step.map_or(step, |constant| code.value(constant, &[], Type::I64));
    let mut steps = [step, code.constant(Constant::Int(0), Type::I64)];
    steps.rotate_left(side);
    let chosen = code.value(Operation::Select, &[test, steps[0], steps[1]], Type::I64);
    let counted = code.value(count.operation, &[before, chosen], Type::I64);
    let onward = Edge { target: onward.target, arguments: passed(counted) };
    function.blocks[id].instructions.extend(code.instructions);
    function.blocks[id].terminator = Terminator::Jump(onward);
    Some(())
}
