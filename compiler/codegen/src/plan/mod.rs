//! What is worked out about a program before any LLVM IR is built.

mod flow;
mod parts;
mod placement;
mod symbols;

use std::collections::{BTreeMap, BTreeSet};

use collie_abi::layout::{header, index};
use collie_mir::analysis::{CallGraph, hot_functions, size};
use collie_mir::ir::{self, FunctionId, GlobalId, LayoutId, Linkage, Operation, Shape, Terminator};
use cranelift_entity::{EntitySet, SecondaryMap};

use crate::Error;
pub use flow::Flow;
pub use parts::Part;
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
    /// The header's index of each layout that the program creates; it rises with the key.
    pub indices: BTreeMap<LayoutId, u16>,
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

        let numbers = index::FIRST_OF_PROGRAM..=u16::MAX;
        if created.len() > numbers.len() {
            return Err(Error::TooManyLayouts);
        }
        let indices = created.into_iter().zip(numbers).collect();
        let mut symbols = symbols::Symbols::default();
        let name_function = |&(id, _): &(FunctionId, Flow)| {
            let function = &mir.functions[id];
            let group = if function.in_library { "std" } else { "collie" };
            match &function.linkage {
                Linkage::Exported(symbol) => (id, symbol.clone()),
                _ => (id, symbols.unique(group, &function.name)),
            }
        };
        let function_symbols = functions.iter().map(name_function).collect();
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
            indices,
        })
    }

    /// The header of a new object, with one reference.
    pub fn header(&self, mir: &ir::Module, layout: LayoutId) -> u64 {
        let cyclic = if mir.layouts[layout].is_cyclic { header::CYCLIC } else { 0 };
        u64::from(self.indices[&layout]) | cyclic | header::ONE
    }

    /// For each of these cases, the header indices that go to it. A layout that has no case of
    /// its own goes to that of its nearest origin.
    pub fn dispatch(&self, mir: &ir::Module, cases: &[Shape]) -> Vec<Vec<u16>> {
        let mut case_of = BTreeMap::new();
        for (case, &shape) in cases.iter().enumerate() {
            case_of.entry(shape).or_insert(case);
        }
        let mut indices = vec![Vec::new(); cases.len()];
        if let Some(&case) = case_of.get(&Shape::Text) {
            indices[case].push(index::STRING);
        }
        for (&layout, &index) in &self.indices {
            let mut origins = std::iter::successors(Some(layout), |&id| mir.layouts[id].origin);
            if let Some(&case) = origins.find_map(|id| case_of.get(&Shape::Layout(id))) {
                indices[case].push(index);
            }
        }
        indices
    }
}
