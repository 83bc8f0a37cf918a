//! If-conversion: turns a short branch into selects, where the CPU is unlikely to predict it and
//! LLVM would keep it.
//!
//! ```text
//! branch test, b1, b2(count)                 step = select test, 1, 0
//! b1: more = count_up count, 1        ==>    more = count_up count, step
//!     jump b2(more)                          jump b2(more)
//! ```
//!
//! It takes two kinds of branch. One counts, as in `if (test) count++`: LLVM converts that for C,
//! but here the counter's overflow test stops it. The other keeps the least or greatest double so
//! far, which LLVM leaves alone once several versions of a loop meet behind it.
//!
//! Both sides then always run. That is sound because a side may hold only constants and steps of
//! counters, and a step that would not have been taken is 0, which cannot overflow.

use collie_mir::edit::{Sequence, edit_blocks};
use collie_mir::ir::*;
use rustc_hash::FxHashMap;

/// How many values may depend on the test, besides counters.
const MOST_SELECTS: usize = 3;
const LONGEST_SIDE: usize = 4;

pub fn convert_branches(module: &mut Module) {
    edit_blocks(module, |function, id| convert(function, id).is_some());
}

/// The way from a branch to the block where both of its sides meet.
struct Side {
    /// Those of the block on the way, if there is one, with arguments in place of its parameters.
    instructions: Vec<Instruction>,
    edge: Edge,
}

fn convert(function: &mut Function, id: BlockId) -> Option<()> {
    let block = &function.blocks[id];
    let Terminator::Branch(test, yes, no) = &block.terminator else { return None };
    let routes = |edge| routes(function, id, edge);
    let sides = (routes(yes).flat_map(|yes| routes(no).map(move |no| [yes, no])))
        .find(|[yes, no]| yes.1.target == no.1.target)?;
    let (test, sides) = (*test, sides.map(Side::new));

    let arguments = || sides[0].edge.arguments.iter().zip(&sides[1].edge.arguments);
    let differing: Vec<_> =
        arguments().map(|(&yes, &no)| [yes, no]).filter(|[a, b]| a != b).collect();
    let chosen: Vec<_> =
        differing.iter().filter(|&&pair| counted(&sides, pair).is_none()).collect();
    let comparison = block.instructions.iter().rfind(|it| it.results.contains(&test));
    let keeps_extreme = comparison.is_some_and(|it| {
        matches!(it.operation, Operation::FloatCompare(_))
            && chosen.iter().copied().flatten().any(|value| it.arguments.contains(value))
    });
    let only_counts = chosen.is_empty() && !differing.is_empty();
    let is_bare = |&value: &ValueId| {
        function.values[value] == Type::F64 || function.values[value].int_bits().is_some()
    };
    if !(keeps_extreme || only_counts)
        || chosen.len() > MOST_SELECTS
        || !chosen.into_iter().flatten().all(is_bare)
    {
        return None;
    }

    let mut code = Sequence::new(&mut function.values, block.position);
    // The blocks on the way may have other predecessors, so their values get new names here.
    let mut copies = FxHashMap::default();
    for (index, side) in sides.iter().enumerate() {
        for Instruction { operation, arguments, results, .. } in &side.instructions {
            let mut arguments: Values = arguments
                .iter()
                .map(|value| *copies.get(&(index, *value)).unwrap_or(value))
                .collect();
            if let [_, step] = &mut arguments[..] {
                let mut steps = [*step, code.constant(Constant::Int(0), Type::I64)];
                steps.rotate_left(index);
                *step = code.value(Operation::Select, &[test, steps[0], steps[1]], Type::I64);
            }
            let copy = code.value(*operation, &arguments, code.values[results[0]]);
            copies.insert((index, results[0]), copy);
        }
    }
    let merged = arguments().map(|(&yes, &no)| {
        let [a, b] = [(0, yes), (1, no)].map(|key| *copies.get(&key).unwrap_or(&key.1));
        match counted(&sides, [yes, no]) {
            Some(side) => [a, b][side],
            None if a == b => a,
            None => code.value(Operation::Select, &[test, a, b], code.values[a]),
        }
    });
    let onward = Edge { target: sides[0].edge.target, arguments: merged.collect() };
    function.blocks[id].instructions.extend(code.instructions);
    function.blocks[id].terminator = Terminator::Jump(onward);
    Some(())
}

/// A block that is passed through, with the edge into it, and the edge on which the route ends.
type Route<'a> = (Option<(&'a Block, &'a Edge)>, &'a Edge);

/// The edge itself, and the route through its target if that block may run unconditionally.
fn routes<'a>(
    function: &'a Function,
    from: BlockId,
    edge: &'a Edge,
) -> impl Iterator<Item = Route<'a>> {
    let block = &function.blocks[edge.target];
    // An earlier block may dominate the branch, and then later code uses its values.
    let can_speculate = edge.target > from
        && !block.is_cold
        && block.instructions.len() <= LONGEST_SIDE
        && block
            .instructions
            .iter()
            .all(|it| matches!(it.operation, Operation::Constant(_)) || is_count(it.operation));
    let through = match &block.terminator {
        Terminator::Jump(onward) if can_speculate => Some((Some((block, edge)), onward)),
        _ => None,
    };
    [(None, edge)].into_iter().chain(through)
}

impl Side {
    fn new((through, last): Route) -> Side {
        let Some((block, into)) = through else {
            return Side { instructions: Vec::new(), edge: last.clone() };
        };
        let mut copy = block.clone();
        copy.map_uses(|value| {
            let index = block.parameters.iter().position(|&parameter| parameter == value);
            index.map_or(value, |index| into.arguments[index])
        });
        Side { edge: copy.terminator.edges()[0].clone(), instructions: copy.instructions }
    }
}

/// Finds the side that passes `x + step` where the other passes `x`. Once the step is 0 on the other
/// side, that sum serves both and needs no select.
fn counted(sides: &[Side; 2], passed: [ValueId; 2]) -> Option<usize> {
    (0..2).find(|&side| {
        sides[side].instructions.iter().any(|it| {
            is_count(it.operation)
                && it.results[0] == passed[side]
                && it.arguments[0] == passed[1 - side]
        })
    })
}

fn is_count(operation: Operation) -> bool {
    matches!(operation, Operation::Int(IntOperation::CountUp | IntOperation::CountDown))
}
