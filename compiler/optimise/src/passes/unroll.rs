//! Writes out the few rounds of a short inner loop, such as `for (dy : -1..1)`, so that the loop
//! around it becomes an innermost one for `hoist`.
//!
//! The rounds are only copied in front of the loop, which is right for any loop. Inference then
//! finds the counter constant in each copy, and the loop itself dead.

use cranelift_entity::EntitySet;
use rustc_hash::FxHashMap;

use crate::inference::{FunctionFacts, Inference};
use collie_mir::analysis::{FlowGraph, Loops};
use collie_mir::edit::Variables;
use collie_mir::ir::*;

const MOST_ROUNDS: usize = 4;
/// In all copies of one loop, and of all loops of a function.
const MOST_INSTRUCTIONS: usize = 1200;
const BUDGET: usize = 3000;
const MOST_LOOPS: usize = 8;

pub fn unroll(module: &mut Module, inference: &Inference) {
    for (id, function) in module.functions.iter_mut().filter(|(_, it)| !it.in_library) {
        let (mut done, mut budget) = (EntitySet::new(), BUDGET);
        for _ in 0..MOST_LOOPS {
            let facts = &inference.functions[id];
            let Some(short) = find(function, facts, &done, budget.min(MOST_INSTRUCTIONS)) else {
                break;
            };
            done.insert(short.body[0]);
            budget -= short.size;
            peel(function, &short);
        }
    }
}

struct ShortLoop {
    /// From its header on.
    body: Vec<BlockId>,
    rounds: usize,
    /// Of all copies.
    size: usize,
}

/// A loop inside another, with none inside itself but those that are `done`.
fn find(
    function: &Function,
    facts: &FunctionFacts,
    done: &EntitySet<BlockId>,
    most: usize,
) -> Option<ShortLoop> {
    let graph = FlowGraph::new(function);
    let loops = Loops::new(&graph);
    let mut bodies: FxHashMap<BlockId, Vec<BlockId>> = FxHashMap::default();
    for &id in &graph.order {
        let nested = loops.around(id).filter(|&header| !loops.is_outermost_header(header));
        nested.for_each(|header| bodies.entry(header).or_default().push(id));
    }
    graph.order.iter().filter(|&&header| !done.contains(header)).find_map(|header| {
        let body = bodies.remove(header)?;
        let blocks = || body.iter().map(|&id| &function.blocks[id]);
        let is_fit = !function.blocks[*header].is_cold
            && body[1..].iter().all(|&id| !graph.is_loop_header(id) || done.contains(id))
            && !blocks().any(|block| matches!(block.terminator, Terminator::Invoke { .. }));
        let rounds = is_fit.then(|| rounds(function, facts, &body))??;
        let size = rounds * blocks().map(|block| block.instructions.len()).sum::<usize>();
        (size <= most).then_some(ShortLoop { body, rounds, size })
    })
}

/// The number of values from which a parameter of the header takes a step of one, if they are few.
fn rounds(function: &Function, facts: &FunctionFacts, body: &[BlockId]) -> Option<usize> {
    use IntOperation::{Add, CountDown, CountUp, ExactAdd, ExactSubtract, Subtract};
    let mut counters: EntitySet<ValueId> = EntitySet::new();
    counters.extend(function.blocks[body[0]].parameters.iter().copied());
    let mut last = None;
    for Instruction { operation, arguments, results, .. } in
        body.iter().flat_map(|&id| &function.blocks[id].instructions)
    {
        match operation {
            _ if !arguments.first().is_some_and(|&first| counters.contains(first)) => {}
            _ if operation.renames() => _ = counters.insert(results[0]),
            Operation::Int(Add | Subtract | ExactAdd | ExactSubtract | CountUp | CountDown) => {
                last = facts
                    .operands
                    .get(&results[0])
                    .filter(|[_, step]| step.range.only_value() == Some(1))
                    .or(last);
            }
            _ => {}
        }
    }
    let range = last?[0].range;
    usize::try_from(range.high - range.low + 1)
        .ok()
        .filter(|count| (1..=MOST_ROUNDS).contains(count))
}

fn peel(function: &mut Function, ShortLoop { body, rounds, .. }: &ShortLoop) {
    let header = body[0];
    let outside: Vec<_> = function.blocks.keys().filter(|id| !body.contains(id)).collect();
    let (mut variables, mut variable_of) = (Variables::default(), FxHashMap::default());
    let definitions: Vec<_> = body
        .iter()
        .flat_map(|&id| function.blocks[id].definitions().map(move |value| (id, value)))
        .collect();
    for &(id, value) in &definitions {
        variable_of.insert(value, variables.declare(function.values[value]));
        variables.set(id, variable_of[&value], value);
    }
    // From the last round to the first, since each leads to the one after it.
    let mut next = header;
    for _ in 0..*rounds {
        let blocks: FxHashMap<_, _> =
            body.iter().map(|&id| (id, function.add_block(&[]))).collect();
        let mut values = FxHashMap::default();
        for &(id, value) in &definitions {
            values.insert(value, function.values.push(function.values[value]));
            variables.set(blocks[&id], variable_of[&value], values[&value]);
        }
        for &id in body {
            let mut copy = function.blocks[id].clone();
            copy.map_definitions(|value| values[&value]);
            copy.map_uses(|value| values.get(&value).copied().unwrap_or(value));
            copy.terminator.map_successors(|to| {
                if to == header { next } else { blocks.get(&to).copied().unwrap_or(to) }
            });
            function.blocks[blocks[&id]] = copy;
        }
        next = blocks[&header];
    }
    for id in outside {
        function.blocks[id].terminator.map_successors(|to| if to == header { next } else { to });
        variables.read_in(function, id, |value| variable_of.get(&value).copied());
    }
    variables.resolve(function);
}
