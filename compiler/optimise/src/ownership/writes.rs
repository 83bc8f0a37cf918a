//! Which places that hold counted values an instruction may overwrite.

use cranelift_entity::{EntityRef, SecondaryMap};

use collie_mir::analysis::CallGraph;
use collie_mir::ir::*;

/// A set of slots, list layouts and globals. Several share each bit, which errs on the safe side.
pub type Places = u128;

pub struct Writes {
    by_function: SecondaryMap<FunctionId, Places>,
}

impl Writes {
    pub fn new(module: &Module, graph: &CallGraph) -> Writes {
        let mut writes = Writes { by_function: SecondaryMap::new() };
        graph.propagate_up(|id| {
            let blocks = module.functions[id].blocks.values();
            let all = blocks
                .flat_map(|block| writes.of_block(module, block))
                .fold(0, |all, one| all | one);
            all != std::mem::replace(&mut writes.by_function[id], all)
        });
        writes
    }

    /// For each instruction, and last for the terminator.
    pub fn of_block(&self, module: &Module, block: &Block) -> Vec<Places> {
        let of_instruction =
            |(instruction, initialises): (&Instruction, bool)| match instruction.operation {
                _ if initialises => 0,
                Operation::Call(callee) => self.by_function[callee],
                Operation::ListRemove(layout) => list_place(layout),
                store => store.load_of_same_place().map_or(0, |load| place_read(module, load)),
            };
        let instructions = block.instructions.iter().zip(initialising_stores(block));
        let last = match block.terminator {
            Terminator::Invoke { callee, .. } => self.by_function[callee],
            _ => 0,
        };
        instructions.map(of_instruction).chain([last]).collect()
    }
}

/// The place that a load reads, if it holds counted values.
pub fn place_read(module: &Module, load: Operation) -> Places {
    match load {
        _ if !module.loaded_type(load).is_some_and(Type::is_counted) => 0,
        Operation::Load(layout, slot) => {
            1 << ((module.declaring_layout(layout, slot).index() * 5 + slot as usize) % 64)
        }
        Operation::ListLoad(layout, _) => list_place(layout),
        Operation::LoadGlobal(global) => 1 << (96 + global.index() % 32),
        _ => 0,
    }
}

/// For each instruction, whether it is the first store to a slot of a record that nothing else
/// has seen yet. Such a store overwrites nothing, and cannot close a cycle.
pub fn initialising_stores(block: &Block) -> Vec<bool> {
    let mut fresh: Option<(ValueId, Vec<u32>)> = None;
    let initialises = |instruction: &Instruction| {
        match (instruction.operation, &instruction.arguments[..], &mut fresh) {
            (Operation::New(_), ..) => fresh = Some((instruction.results[0], Vec::new())),
            (Operation::Store(_, slot), &[record, value], Some((object, written)))
                if record == *object && value != *object =>
            {
                let is_first = !written.contains(&slot);
                written.push(slot);
                return is_first;
            }
            (_, arguments, Some((object, _))) if arguments.contains(object) => fresh = None,
            _ => {}
        }
        false
    };
    block.instructions.iter().map(initialises).collect()
}

fn list_place(layout: LayoutId) -> Places {
    1 << (64 + layout.index() % 32)
}
