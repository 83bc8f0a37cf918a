//! Turns `if (x < least) { least = x; at = i; }` on doubles into selects. No CPU can predict that
//! branch in a short search, and LLVM keeps it once several versions of a loop meet behind it.

use collie_mir::edit::Sequence;
use collie_mir::edit::edit_blocks;
use collie_mir::ir::*;

/// How many values may depend on the comparison.
const MOST_SELECTS: usize = 3;

pub fn select_extremes(module: &mut Module) {
    edit_blocks(module, |function, id| merge_sides(function, id).is_some());
}

fn merge_sides(function: &mut Function, id: BlockId) -> Option<()> {
    let block = &mut function.blocks[id];
    let Terminator::Branch(test, yes, no) = &block.terminator else { return None };
    let pairs = || yes.arguments.iter().zip(&no.arguments).map(|(&yes, &no)| [yes, no]);
    let choices: Vec<_> = pairs().filter(|[yes, no]| yes != no).collect();
    let comparison = block.instructions.iter().rfind(|it| it.results.contains(test))?;
    let is_bare = |&value: &ValueId| {
        function.values[value] == Type::F64 || function.values[value].int_bits().is_some()
    };
    if yes.target != no.target
        || !matches!(comparison.operation, Operation::FloatCompare(_))
        || choices.len() > MOST_SELECTS
        || !choices.iter().flatten().all(is_bare)
        || !choices.iter().flatten().any(|value| comparison.arguments.contains(value))
    {
        return None;
    }

    let mut code = Sequence::new(&mut function.values, block.position);
    let chosen = pairs().map(|[yes, no]| match yes == no {
        true => yes,
        false => code.value(Operation::Select, &[*test, yes, no], code.values[yes]),
    });
    block.terminator = Terminator::Jump(Edge { target: yes.target, arguments: chosen.collect() });
    block.instructions.extend(code.instructions);
    Some(())
}
