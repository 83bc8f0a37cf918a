//! Cuts a large program into parts that LLVM compiles side by side, and that are cached.
//!
//! An edit should change the part that it is in and no other. So functions are sorted by their
//! symbols, and whether a part ends after a function depends on that function alone, as in
//! content-defined chunking: a hash of its symbol draws a lot, with odds in proportion to its size.
//! Nothing depends on the machine, so equal input gives equal bytes.

use collie_mir::ir::{self, FunctionId, Inlining};

use super::symbols::stable_hash;
use super::{Flow, Plan};
use crate::Optimization;
use crate::pipeline::Effort;

/// A program with fewer MIR instructions stays whole, which lets LLVM see all of it. The quick
/// levels make no use of that.
const fn large_program(optimization: Optimization) -> usize {
    match optimization {
        Optimization::O0 | Optimization::O1 => 4000,
        Optimization::O2 | Optimization::O3 | Optimization::Os => 8000,
    }
}

/// LLVM's passes on loops take more than linear time over a function with more MIR instructions,
/// such as the top level of a long script.
const HUGE_FUNCTION: usize = 20_000;

/// The MIR instructions of an average part: about a tenth of a second for LLVM.
const fn part_size(effort: Effort) -> u64 {
    match effort {
        Effort::None | Effort::Low => 4096,
        Effort::Medium | Effort::High | Effort::Full => 1024,
    }
}

/// The functions of one object file.
pub struct Part {
    /// Differs from that of every other part, and lasts as long as the part's first function.
    pub name: String,
    /// Indices of [`Plan::functions`].
    pub functions: Vec<usize>,
    pub effort: Effort,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Heat {
    /// It has no loop, and runs rarely.
    Cold,
    /// It may run often, or for long.
    Hot,
    /// It has a loop that is on the usual path, or calls itself.
    Looping,
}

impl Plan {
    /// Gives `None` for a program that is best left whole.
    pub fn parts(&self, mir: &ir::Module, optimization: Optimization) -> Option<Vec<Part>> {
        let size = |id: FunctionId| mir.functions[id].instructions().count() + 1;
        if self.functions.iter().map(|&(id, _)| size(id)).sum::<usize>()
            < large_program(optimization)
        {
            return None;
        }
        let rank = |(index, (id, flow)): (usize, &(FunctionId, Flow))| {
            let effort = match Effort::for_code(self.heat(mir, *id, flow), optimization) {
                Effort::High if size(*id) > HUGE_FUNCTION => Effort::Medium,
                effort => effort,
            };
            (effort, &self.function_symbols[*id], index)
        };
        let mut order: Vec<_> = self.functions.iter().enumerate().map(rank).collect();
        order.sort();
        let parts = order.chunk_by(|&(effort, symbol, index), &(next_effort, ..)| {
            let lot = stable_hash(symbol) % part_size(effort);
            effort == next_effort && lot >= size(self.functions[index].0) as u64
        });
        let part = |members: &[(Effort, &String, usize)]| Part {
            name: format!("{:016x}", stable_hash(members[0].1)),
            functions: members.iter().map(|&(.., index)| index).collect(),
            effort: members[0].0,
        };
        Some(parts.map(part).collect())
    }

    fn heat(&self, mir: &ir::Module, id: FunctionId, flow: &Flow) -> Heat {
        let function = &mir.functions[id];
        let has_usual_loop = flow.loop_headers.iter().any(|header| flow.usual.contains(header));
        let calls_itself = self.hot.contains(id) && function.callees().any(|callee| callee == id);
        if (has_usual_loop || calls_itself) && function.inlining != Inlining::Cold {
            Heat::Looping
        } else if self.hot.contains(id) || self.recursive.contains(id) || !flow.repeated.is_empty()
        {
            Heat::Hot
        } else {
            Heat::Cold
        }
    }
}
