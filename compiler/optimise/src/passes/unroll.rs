//! Fully unrolls a short inner loop, such as `for (dy : -1..1)`, so that the loop around it becomes an
//! innermost one for `hoist`.
//!
//! The pass only peels: it puts copies of the body in front of the loop, which is right for any loop
//! and any count. Inference then finds the induction variable constant in each copy, and the loop
//! itself dead. So a wrong trip count costs size, and nothing else.

use cranelift_entity::EntitySet;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::inference::{Proof, Proofs};
use collie_mir::analysis::{FlowGraph, Loops};
use collie_mir::edit::Variables;
use collie_mir::ir::*;

const MOST_ITERATIONS: usize = 4;
/// In all copies of one loop, and of all loops of a function.
const MOST_INSTRUCTIONS: usize = 1200;
const BUDGET: usize = 3000;
const MOST_LOOPS: usize = 8;

/// By its function and header, how many iterations each loop is expected to have, if they are few.
pub struct TripCounts(FxHashMap<(FunctionId, BlockId), usize>);

impl TripCounts {
    /// They stay good while blocks keep their numbers.
    pub fn new(module: &Module, proofs: Proofs) -> TripCounts {
        let mut counts = FxHashMap::default();
        for (id, function) in module.functions.iter().filter(|(_, it)| !it.in_library) {
            for (header, body) in inner_loops(&FlowGraph::new(function)) {
                let count = trip_count(function, &body, |step| proofs.operands(id, step));
                counts.extend(count.map(|count| ((id, header), count)));
            }
        }
        TripCounts(counts)
    }
}

pub fn unroll(module: &mut Module, TripCounts(counts): TripCounts) {
    let candidates: FxHashSet<_> = counts.keys().map(|&(id, _)| id).collect();
    for (id, function) in module.functions.iter_mut().filter(|(id, _)| candidates.contains(id)) {
        let (mut done, mut budget) = (EntitySet::new(), BUDGET);
        for _ in 0..MOST_LOOPS {
            let count_of = |header| counts.get(&(id, header)).copied();
            let Some(short) = find(function, count_of, &done, budget.min(MOST_INSTRUCTIONS)) else {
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
    iterations: usize,
    /// Of all copies.
    size: usize,
}

/// A loop inside another, with none inside itself but those that are `done`.
fn find(
    function: &Function,
    count_of: impl Fn(BlockId) -> Option<usize>,
    done: &EntitySet<BlockId>,
    most: usize,
) -> Option<ShortLoop> {
    let graph = FlowGraph::new(function);
    let mut bodies = inner_loops(&graph);
    graph.order.iter().filter(|&&header| !done.contains(header)).find_map(|header| {
        let (body, iterations) = (bodies.remove(header)?, count_of(*header)?);
        let blocks = || body.iter().map(|&id| &function.blocks[id]);
        let is_fit = !function.blocks[*header].is_cold
            && body[1..].iter().all(|&id| !graph.is_loop_header(id) || done.contains(id))
            && !blocks().any(|block| matches!(block.terminator, Terminator::Invoke { .. }));
        let size = iterations * blocks().map(|block| block.instructions.len()).sum::<usize>();
        (is_fit && size <= most).then_some(ShortLoop { body, iterations, size })
    })
}

/// The blocks of each loop that is inside another, from its header on.
fn inner_loops(graph: &FlowGraph) -> FxHashMap<BlockId, Vec<BlockId>> {
    let loops = Loops::new(graph);
    let mut bodies: FxHashMap<BlockId, Vec<BlockId>> = FxHashMap::default();
    for &id in &graph.order {
        let nested = loops.around(id).filter(|&header| !loops.is_outermost_header(header));
        nested.for_each(|header| bodies.entry(header).or_default().push(id));
    }
    bodies
}

/// The number of values from which a parameter of the header takes a step of one, if they are few.
fn trip_count(
    function: &Function,
    body: &[BlockId],
    operands: impl Fn(&Instruction) -> [Proof; 2],
) -> Option<usize> {
    use IntOperation::{Add, CountDown, CountUp, ExactAdd, ExactSubtract, Subtract};
    let mut counters: EntitySet<ValueId> = EntitySet::new();
    counters.extend(function.blocks[body[0]].parameters.iter().copied());
    let mut last = None;
    for instruction in body.iter().flat_map(|&id| &function.blocks[id].instructions) {
        let Instruction { operation, arguments, results, .. } = instruction;
        match operation {
            _ if !arguments.first().is_some_and(|&first| counters.contains(first)) => {}
            _ if operation.renames() => _ = counters.insert(results[0]),
            Operation::Int(Add | Subtract | ExactAdd | ExactSubtract | CountUp | CountDown) => {
                last = Some(operands(instruction))
                    .filter(|[_, step]| step.range.only_value() == Some(1))
                    .or(last);
            }
            _ => {}
        }
    }
    let range = last?[0].range;
    usize::try_from(range.high - range.low + 1)
        .ok()
        .filter(|count| (1..=MOST_ITERATIONS).contains(count))
}

fn peel(function: &mut Function, ShortLoop { body, iterations, .. }: &ShortLoop) {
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
    // From the last iteration to the first, since each leads to the one after it.
    let mut next = header;
    for _ in 0..*iterations {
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
