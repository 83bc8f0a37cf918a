//! Cuts a large program into parts that LLVM compiles side by side.

use std::ops::Range;

use collie_mir::ir::{self, FunctionId};
use cranelift_entity::{EntitySet, SecondaryMap};

use super::Plan;

/// In MIR instructions: about half a second of LLVM's time. The cut depends on the program alone,
/// and not on the machine, so that equal input gives equal bytes.
const PART_SIZE: usize = 8000;

/// What goes into one object file.
pub struct Part {
    /// Of [`Plan::functions`]. The part with the first one also starts the program.
    pub functions: Range<usize>,
    /// The functions that other parts call.
    pub exported: EntitySet<FunctionId>,
    pub is_whole: bool,
}

impl Plan {
    pub fn whole(&self) -> Part {
        Part { functions: 0..self.functions.len(), exported: EntitySet::new(), is_whole: true }
    }

    pub fn parts(&self, mir: &ir::Module) -> Vec<Part> {
        let size = |id: FunctionId| mir.functions[id].instructions().count() + 1;
        let total: usize = self.functions.iter().map(|&(id, _)| size(id)).sum();
        let count = total / PART_SIZE;
        if count < 2 {
            return vec![self.whole()];
        }
        let mut parts: Vec<Part> = Vec::new();
        let mut homes = SecondaryMap::new();
        let mut placed = 0;
        for (index, &(id, _)) in self.functions.iter().enumerate() {
            if placed * count >= parts.len() * total {
                let exported = EntitySet::new();
                parts.push(Part { functions: index..index, exported, is_whole: false });
            }
            homes[id] = parts.len() - 1;
            parts[homes[id]].functions.end += 1;
            placed += size(id);
        }
        for &(id, _) in &self.functions {
            let function = &mir.functions[id];
            for callee in function
                .callees()
                .chain(function.addressed())
                .filter(|&callee| homes[callee] != homes[id])
            {
                parts[homes[callee]].exported.insert(callee);
            }
        }
        parts
    }
}
