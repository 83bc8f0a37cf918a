//! Inlines the calls where our own passes gain by it: kinds and ranges are then inferred for each
//! caller alone, and objects stop escaping. LLVM weighs the rest.

use cranelift_entity::{EntityRef, EntitySet, SecondaryMap};

use rustc_hash::FxHashMap;

use super::simplify::simplify;
use collie_mir::analysis::{CallGraph, FlowGraph, Loops, hot_functions, size};
use collie_mir::edit::catch_calls;
use collie_mir::ir::*;

/// The greatest size of a callee that is inlined: anywhere, at a hot call, and where a new object
/// goes in or comes out.
const TINY: usize = 10;
const HOT: usize = 60;
const WITH_OBJECT: usize = 140;
/// A recursive function of at most this size takes in its own body once.
const RECURSIVE: usize = 24;
/// How many tests may lead to a base case.
const OPENING_TESTS: usize = 2;
/// A caller of this size takes in nothing but what is tiny.
const FULL: usize = 3000;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Eagerness {
    /// What is tiny, or marked `@inline`.
    Tiny,
    Profitable,
    /// Also one level of recursion.
    Recursive,
}

#[derive(Clone, Copy, Default)]
struct Summary {
    size: usize,
    has_loop: bool,
    returns_new: bool,
}

pub fn inline(module: &mut Module, eagerness: Eagerness) {
    let graph = CallGraph::new(module);
    let hot = hot_functions(module, &graph);
    let mut summaries: SecondaryMap<FunctionId, Summary> = SecondaryMap::new();
    for &id in &graph.bottom_up {
        let source = &module.functions[id];
        let (loops, fresh) = (Loops::of(source), new_objects(source));
        summaries[id] = Summary::of(source);
        let mut grown = summaries[id].size;
        let body_for = |block: BlockId, callee: FunctionId, arguments: &[ValueId]| {
            let (Summary { size, has_loop, returns_new }, function) =
                (summaries[callee], &module.functions[callee]);
            let is_hot = (hot.contains(id) || loops.is_in_loop(block))
                && eagerness > Eagerness::Tiny
                && grown < FULL;
            let limit = match function.inlining {
                _ if !function.locals.is_empty() => return None,
                Inlining::Cold => return None,
                _ if callee == id
                    && eagerness == Eagerness::Recursive
                    && !has_loop
                    && !source.blocks[block].is_cold =>
                {
                    RECURSIVE
                }
                _ if graph.is_recursive(callee) => return None,
                _ if source.blocks[block].is_cold => 2,
                Inlining::Always => usize::MAX,
                _ if is_hot
                    && (returns_new || arguments.iter().any(|&value| fresh.contains(value))) =>
                {
                    WITH_OBJECT
                }
                _ if has_loop => return None,
                _ if is_hot => HOT,
                _ => TINY,
            };
            grown += if size <= limit { size } else { 0 };
            (size <= limit).then_some(function)
        };
        if let Some(mut function) = with_calls_inlined(source, body_for) {
            simplify(&mut function, module);
            summaries[id] = Summary::of(&function);
            module.functions[id] = function;
        }
    }
}

/// Lets a recursive call make the callee's opening test itself, so that a base case, which half
/// of all calls are, costs no call.
pub fn inline_base_cases(module: &mut Module) {
    let graph = CallGraph::new(module);
    let recursive = module.functions.keys().filter(|&id| graph.is_recursive(id));
    let openings: FxHashMap<_, _> =
        recursive.filter_map(|id| Some((id, opening(module, id)?))).collect();
    for id in module.functions.keys() {
        let source = &module.functions[id];
        let body_for = |block: BlockId, callee, _: &[ValueId]| {
            openings
                .get(&callee)
                .filter(|_| graph.in_one_cycle(id, callee) && !source.blocks[block].is_cold)
        };
        if let Some(mut function) = with_calls_inlined(source, body_for) {
            simplify(&mut function, module);
            module.functions[id] = function;
        }
    }
}

/// A function that does what this one does, but calls it in place of its first effect or loop.
fn opening(module: &Module, id: FunctionId) -> Option<Function> {
    let mut function = module.functions[id].clone();
    let graph = FlowGraph::new(&function);
    let parameters = function.parameters().to_vec();
    let results: Values = function.results.iter().map(|&ty| function.values.push(ty)).collect();
    let call = function.add_block(&[]);
    function.blocks[call].instructions.push(Instruction::new(
        Operation::Call(id),
        &parameters,
        &results,
        function.position,
    ));
    function.blocks[call].terminator = Terminator::Return(results);
    let mut depths: SecondaryMap<BlockId, usize> = SecondaryMap::new();
    for &id in &graph.order {
        let block = &mut function.blocks[id];
        depths[id] = 1 + graph.predecessors[id].iter().map(|&from| depths[from]).max().unwrap_or(0);
        let goes_on = !matches!(block.terminator, Terminator::Return(_));
        let has_effect =
            block.instructions.iter().any(|instruction| module.has_effect(instruction.operation));
        let is_simple = matches!(
            block.terminator,
            Terminator::Return(_) | Terminator::Branch(..) | Terminator::Jump(_)
        );
        if has_effect
            || !is_simple
            || graph.is_loop_header(id)
            || (goes_on && depths[id] > OPENING_TESTS)
        {
            block.instructions.clear();
            block.terminator = Terminator::Jump(call.into());
        }
    }
    simplify(&mut function, module);
    let returns_at_once = |block: &Block| {
        matches!(block.terminator, Terminator::Return(_)) && block.callees().next().is_none()
    };
    let is_worthwhile = function.locals.is_empty()
        && size(&function) <= TINY
        && function.blocks.values().any(returns_at_once);
    is_worthwhile.then_some(function)
}

impl Summary {
    fn of(function: &Function) -> Summary {
        let fresh = new_objects(function);
        let returns_new = |block: &Block| matches!(&block.terminator, Terminator::Return(values) if values.iter().any(|&value| fresh.contains(value)));
        let has_loop = !Loops::of(function).is_empty();
        Summary {
            size: size(function),
            has_loop,
            returns_new: function.blocks.values().any(returns_new),
        }
    }
}

/// The records that a function makes, under all their names.
fn new_objects(function: &Function) -> EntitySet<ValueId> {
    let mut fresh = EntitySet::new();
    for block in function.blocks.values() {
        for Instruction { operation, arguments, results, .. } in &block.instructions {
            if matches!(operation, Operation::New(_))
                || (operation.renames() && fresh.contains(arguments[0]))
            {
                fresh.insert(results[0]);
            }
        }
    }
    fresh
}

/// `body_for` gives the code, if any, that takes the place of a call.
pub(super) fn with_calls_inlined<'a>(
    source: &Function,
    mut body_for: impl FnMut(BlockId, FunctionId, &[ValueId]) -> Option<&'a Function>,
) -> Option<Function> {
    source.callees().next()?;
    let (mut function, mut changed) = (source.clone(), false);
    for (id, block) in &source.blocks {
        let mut current = id;
        for instruction in std::mem::take(&mut function.blocks[id].instructions) {
            match instruction.operation {
                Operation::Call(callee)
                    if let Some(body) = body_for(id, callee, &instruction.arguments) =>
                {
                    let next = function.add_block(&[]);
                    (function.blocks[next].parameters, function.blocks[next].is_cold) =
                        (instruction.results.to_vec(), block.is_cold);
                    let call = Call {
                        from: current,
                        position: instruction.position,
                        returned: next,
                        threw: None,
                    };
                    call.splice(&mut function, body, &instruction.arguments);
                    (current, changed) = (next, true);
                }
                _ => function.blocks[current].instructions.push(instruction),
            }
        }
        (function.blocks[current].terminator, function.blocks[current].position) =
            (block.terminator.clone(), block.position);
        if let Terminator::Invoke { callee, ref arguments, returned, threw } = block.terminator
            && let Some(body) = body_for(id, callee, arguments)
        {
            let call =
                Call { from: current, position: block.position, returned, threw: Some(threw) };
            call.splice(&mut function, body, arguments);
            changed = true;
        }
    }
    changed.then_some(function)
}

struct Call {
    /// The block that is to end in the call.
    from: BlockId,
    position: Position,
    returned: BlockId,
    threw: Option<BlockId>,
}

impl Call {
    fn splice(&self, function: &mut Function, callee: &Function, arguments: &[ValueId]) {
        let (first_block, first_value) = (function.blocks.len(), function.values.len());
        let moved = |value: ValueId| ValueId::new(first_value + value.index());
        callee.values.values().for_each(|&ty| _ = function.values.push(ty));
        let is_cold = function.blocks[self.from].is_cold;
        for mut block in callee.blocks.values().cloned() {
            block.is_cold |= is_cold;
            block.map_definitions(moved);
            block.map_uses(moved);
            block.terminator.map_successors(|target| BlockId::new(first_block + target.index()));
            block.terminator = match (block.terminator, self.threw) {
                (Terminator::Return(results), _) => {
                    Terminator::Jump(Edge::new(self.returned, &results))
                }
                (Terminator::Throw(exception), Some(threw)) => {
                    Terminator::Jump(Edge::new(threw, &[exception]))
                }
                (other, _) => other,
            };
            // Remarks and the debugger speak of the user's lines.
            if callee.in_library {
                block.position = self.position;
                block
                    .instructions
                    .iter_mut()
                    .for_each(|instruction| instruction.position = self.position);
            }
            function.blocks.push(block);
        }
        let from = &mut function.blocks[self.from];
        from.terminator = Terminator::Jump(Edge::new(BlockId::new(first_block), arguments));
        from.position = self.position;
        if let Some(threw) = self.threw {
            for block in (first_block..function.blocks.len()).map(BlockId::new) {
                catch_calls(function, block, threw, |_| true);
            }
        }
    }
}
