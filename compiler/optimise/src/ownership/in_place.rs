//! Lets `this.total *= n` update a big number in place although it lives in a slot.
//!
//! The slot's own reference would make the value look shared, so the slot is emptied first. That
//! is safe where nothing can read it, or throw, before the new value is stored.

use cranelift_entity::SecondaryMap;

use collie_mir::edit::Sequence;
use collie_mir::ir::*;

/// How far before a store its updates are looked for.
const WINDOW: usize = 64;

pub fn vacate_updated_places(module: &mut Module) {
    for Function { blocks, values, .. } in module.functions.values_mut() {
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
                let Some(first) = first_update(&block.instructions[..=last]) else { continue };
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
}

/// If the last instruction is a store, where the chain of updates that leads to its value starts.
fn first_update(instructions: &[Instruction]) -> Option<usize> {
    let (store, earlier) = instructions.split_last()?;
    let load = store.operation.load_of_same_place()?;
    let (&(mut wanted), place) = store.arguments.split_last()?;
    let mut first = None;
    for (index, instruction) in earlier.iter().enumerate().rev().take(WINDOW) {
        let (is_harmless, updates) = match instruction.operation {
            Operation::Number(_) | Operation::Negate => (true, true),
            // Another layout may name the same slot, or be a base of this one.
            Operation::Load(..) => (!matches!(load, Operation::Load(..)), false),
            Operation::ListLoad(..) | Operation::LoadGlobal(_) => {
                (instruction.operation != load, false)
            }
            other => (other.is_pure(), false),
        };
        if !is_harmless || instruction.results.iter().any(|result| place.contains(result)) {
            break;
        }
        if updates && instruction.results[..] == [wanted] {
            (first, wanted) = (Some(index), instruction.arguments[0]);
        }
    }
    first
}
