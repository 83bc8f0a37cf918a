//! Lets `this.total *= n` update a big number in place although it lives in a slot.
//!
//! The slot's own reference would make the value look shared, so the slot is emptied first. That
//! is safe where nothing can read it, or throw, before the new value is stored.

use cranelift_entity::SecondaryMap;

use collie_mir::edit::Sequence;
use collie_mir::effects::EffectAnalysis;
use collie_mir::ir::*;
use collie_mir::threads::each_function;

/// How far before a store its updates are looked for.
const WINDOW: usize = 64;

pub fn vacate_updated_places(module: &mut Module, effects: &EffectAnalysis, jobs: usize) {
    each_function(jobs, module, |_, function, module| {
        vacate_in(function, module, effects);
    });
}

fn vacate_in(
    Function { blocks, values, .. }: &mut Function,
    module: &Module,
    effects: &EffectAnalysis,
) {
    let mut loads = SecondaryMap::new();
    for instruction in blocks.values().flat_map(|block| &block.instructions) {
        if let [result] = instruction.results[..] {
            loads[result] = Some(instruction.operation);
        }
    }
    for block in blocks.values_mut() {
        let mut index = block.instructions.len();
        while let Some(last) = index.checked_sub(1) {
            index = last;
            let Some(first) = first_update(&block.instructions[..=last], module, effects) else {
                continue;
            };
            let (mut store, updated) =
                (block.instructions[last].clone(), block.instructions[first].arguments[0]);
            let can_grow = values[updated].kinds().contains(Kinds::BIG);
            if !can_grow || loads[updated] != store.operation.load_of_same_place() {
                continue;
            }
            let mut code = Sequence::new(values, store.position);
            store.arguments.pop();
            store.arguments.push(code.constant(Constant::Vacant, code.values[updated]));
            code.keep(store);
            block.instructions.splice(first..first, code.instructions);
            index = first;
        }
    }
}

/// If the last instruction is a store, where the chain of updates that leads to its value starts.
fn first_update(
    instructions: &[Instruction],
    module: &Module,
    effects: &EffectAnalysis,
) -> Option<usize> {
    let (store, earlier) = instructions.split_last()?;
    store.operation.load_of_same_place()?;
    let (&(mut wanted), place) = store.arguments.split_last()?;
    let vacated = &effects.of_operation(module, store.operation).writes;
    let mut first = None;
    for (index, instruction) in earlier.iter().enumerate().rev().take(WINDOW) {
        let Instruction { operation, arguments, results, .. } = instruction;
        if module.has_effect(*operation)
            || effects.of_operation(module, *operation).reads.intersects(vacated)
            || results.iter().any(|result| place.contains(result))
        {
            break;
        }
        if matches!(operation, Operation::Number(_) | Operation::Negate) && results[..] == [wanted]
        {
            (first, wanted) = (Some(index), arguments[0]);
        }
    }
    first
}
