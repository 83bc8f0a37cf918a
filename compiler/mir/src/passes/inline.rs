//! Inlines the calls where our own passes gain by it: kinds and ranges are then inferred for each
//! caller alone, and objects stop escaping. LLVM weighs the rest.

use cranelift_entity::{EntityRef, EntitySet, SecondaryMap};

use super::edit::catch_calls;
use super::simplify::simplify;
use crate::analysis::{CallGraph, Loops, hot_functions, size};
use crate::ir::*;

/// The greatest size of a callee that is inlined: anywhere, at a hot call, and where a new object
/// goes in or comes out.
const TINY: usize = 10;
const HOT: usize = 60;
const WITH_OBJECT: usize = 140;
/// A recursive function of at most this size takes in its own body once.
const RECURSIVE: usize = 24;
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
        let is_worthwhile = |block: BlockId, callee: FunctionId, arguments: &[ValueId]| {
            let (Summary { size, has_loop, returns_new }, function) =
                (summaries[callee], &module.functions[callee]);
            let is_hot = (hot.contains(id) || loops.is_in_loop(block))
                && eagerness > Eagerness::Tiny
                && grown < FULL;
            let limit = match function.inlining {
                _ if !function.locals.is_empty() => return false,
                Inlining::Cold => return false,
                _ if callee == id
                    && eagerness == Eagerness::Recursive
                    && !has_loop
                    && !source.blocks[block].is_cold =>
                {
                    RECURSIVE
                }
                _ if graph.is_recursive(callee) => return false,
                _ if source.blocks[block].is_cold => 2,
                Inlining::Always => usize::MAX,
                _ if is_hot
                    && (returns_new || arguments.iter().any(|&value| fresh.contains(value))) =>
                {
                    WITH_OBJECT
                }
                _ if has_loop => return false,
                _ if is_hot => HOT,
                _ => TINY,
            };
            grown += if size <= limit { size } else { 0 };
            size <= limit
        };
        if let Some(mut function) = with_calls_inlined(module, source, is_worthwhile) {
            simplify(&mut function, module);
            summaries[id] = Summary::of(&function);
            module.functions[id] = function;
        }
    }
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

fn with_calls_inlined(
    module: &Module,
    source: &Function,
    mut is_worthwhile: impl FnMut(BlockId, FunctionId, &[ValueId]) -> bool,
) -> Option<Function> {
    source.callees().next()?;
    let (mut function, mut changed) = (source.clone(), false);
    for (id, block) in &source.blocks {
        let mut current = id;
        for instruction in std::mem::take(&mut function.blocks[id].instructions) {
            match instruction.operation {
                Operation::Call(callee) if is_worthwhile(id, callee, &instruction.arguments) => {
                    let next = function.add_block(&[]);
                    (function.blocks[next].parameters, function.blocks[next].is_cold) =
                        (instruction.results.to_vec(), block.is_cold);
                    let call = Call {
                        from: current,
                        position: instruction.position,
                        returned: next,
                        threw: None,
                    };
                    call.splice(&mut function, &module.functions[callee], &instruction.arguments);
                    (current, changed) = (next, true);
                }
                _ => function.blocks[current].instructions.push(instruction),
            }
        }
        (function.blocks[current].terminator, function.blocks[current].position) =
            (block.terminator.clone(), block.position);
        if let Terminator::Invoke { callee, ref arguments, returned, threw } = block.terminator
            && is_worthwhile(id, callee, arguments)
        {
            let call =
                Call { from: current, position: block.position, returned, threw: Some(threw) };
            call.splice(&mut function, &module.functions[callee], arguments);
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
