//! What is worked out about a program before any LLVM IR is built.

mod flow;
mod nulls;
mod numbering;
mod parts;
mod placement;
mod symbols;

use std::collections::BTreeSet;

use collie_mir::analysis::{CallGraph, hot_functions, size};
use collie_mir::ir::{self, FunctionId, GlobalId, LayoutId, Operation, Terminator};
use cranelift_entity::{EntitySet, SecondaryMap};

use crate::Error;
pub use flow::Flow;
pub use nulls::NonNull;
use numbering::Numbering;
pub use parts::{Heat, Part};
pub use placement::{Placement, size_of_type};
pub use symbols::symbol;

pub struct Plan {
    /// The functions that the roots can reach, the entry first.
    pub functions: Vec<(FunctionId, Flow)>,
    /// The functions that give an exception, or null, after their results.
    pub throwing: EntitySet<FunctionId>,
    /// The functions that can be expected to run many times.
    pub hot: EntitySet<FunctionId>,
    pub recursive: EntitySet<FunctionId>,
    /// Whether code of the program can run during a call that waits or calls back.
    pub is_reentrant: bool,
    /// Roughly the machine instructions of each function.
    pub sizes: SecondaryMap<FunctionId, usize>,
    pub function_symbols: SecondaryMap<FunctionId, String>,
    pub global_symbols: SecondaryMap<GlobalId, String>,
    pub placements: SecondaryMap<LayoutId, Placement>,
    pub numbering: Numbering,
}

impl Plan {
    pub fn new(mir: &ir::Module) -> Result<Plan, Error> {
        let mut throwing = EntitySet::new();
        throwing.extend(mir.functions.keys().filter(|&id| mir.functions[id].throws()));
        let mut functions = Vec::new();
        let mut created = BTreeSet::new();
        let mut queue = Vec::from_iter(mir.roots());
        let mut queued = EntitySet::new();
        queued.extend(mir.roots());
        while let Some(&id) = queue.get(functions.len()) {
            let function = &mir.functions[id];
            let flow = Flow::new(function, &throwing);
            let mut reach = |callee| queue.extend(queued.insert(callee).then_some(callee));
            for block in flow.order.iter().map(|&block| &function.blocks[block]) {
                for instruction in &block.instructions {
                    match instruction.operation {
                        Operation::Call(callee) | Operation::FunctionAddress(callee) => {
                            reach(callee)
                        }
                        Operation::New(layout) | Operation::ListNew(layout) => {
                            created.insert(layout);
                        }
                        _ => {}
                    }
                }
                if let Terminator::Invoke { callee, .. } = block.terminator {
                    reach(callee);
                }
            }
            functions.push((id, flow));
        }

        let terminators = functions.iter().flat_map(|(id, flow)| {
            flow.order.iter().map(|&block| &mir.functions[*id].blocks[block].terminator)
        });
        let numbering = Numbering::new(mir, created, terminators)?;
        let mut symbols = symbols::Symbols::default();
        let function_symbols = symbols.name_functions(mir, functions.iter().map(|&(id, _)| id));
        let globals =
            mir.globals.iter().map(|(id, slot)| (id, symbols.unique("global", &slot.name)));
        let (calls, mut recursive) = (CallGraph::new(mir), EntitySet::new());
        recursive.extend(mir.functions.keys().filter(|&id| calls.is_recursive(id)));
        Ok(Plan {
            hot: hot_functions(mir, &calls),
            recursive,
            is_reentrant: mir.has_foreign_functions(),
            sizes: functions.iter().map(|&(id, _)| (id, size(&mir.functions[id]))).collect(),
            function_symbols,
            global_symbols: globals.collect(),
            functions,
            throwing,
            placements: placement::place_all(mir),
            numbering,
        })
    }
}
