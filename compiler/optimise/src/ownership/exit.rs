//! Leaves the heap to the system at exit, which takes it back far faster than object by object.
//!
//! ```text
//! n = call count tree            n = call count tree
//! release tree            ==>    call collie_write_line …
//! call collie_write_line …       return
//! return
//! ```
//!
//! A release of the entry function goes if all that can follow it is *brief*: no loop or recursion, no
//! list that grows, and no call of the system but to print. Such code needs no memory to speak of. The
//! runtime flushes the files that are still open. The counts no longer balance, so this comes last, and
//! not at all if leaks are checked.

use collie_abi::functions::Effect;
use collie_mir::analysis::{CallGraph, FlowGraph};
use collie_mir::ir::*;
use cranelift_entity::EntitySet;

pub fn keep_heap_at_exit(module: &mut Module) {
    let Some(entry) = module.entry else { return };
    let graph = CallGraph::new(module);
    let mut brevity = Brevity {
        module,
        functions: EntitySet::new(),
        // A file may be standard output under another name, and a release may flush it.
        may_print: module.externs.values().all(|callee| callee.symbol != "collie_stream_open"),
    };
    for &id in graph.bottom_up.iter().filter(|&&id| !graph.is_recursive(id)) {
        let starts = brevity.starts(&module.functions[id]);
        // The first block is the last to be visited.
        if starts.last().is_some_and(|&(_, start)| start == Some(0)) {
            brevity.functions.insert(id);
        }
    }
    for (block, start) in brevity.starts(&module.functions[entry]) {
        let Some(start) = start else { continue };
        let instructions = &mut module.functions[entry].blocks[block].instructions;
        let rest = instructions.split_off(start).into_iter();
        instructions.extend(rest.filter(|it| !matches!(it.operation, Operation::Release(_))));
    }
}

struct Brevity<'a> {
    module: &'a Module,
    functions: EntitySet<FunctionId>,
    may_print: bool,
}

impl Brevity<'_> {
    /// For each block in postorder, the instruction from which all the rest of the function is brief. A
    /// loop's header comes after its last block, which therefore counts as not brief.
    fn starts(&self, function: &Function) -> Vec<(BlockId, Option<usize>)> {
        let mut brief_blocks = EntitySet::new();
        let start_of = |&id: &BlockId| {
            let block = &function.blocks[id];
            let ends_briefly = block
                .terminator
                .successors()
                .iter()
                .all(|&to| brief_blocks.contains(to))
                && block.terminator.invoked().is_none_or(|callee| self.functions.contains(callee));
            let last_long = block.instructions.iter().rposition(|it| !self.is_brief(it.operation));
            let start = ends_briefly.then(|| last_long.map_or(0, |index| index + 1));
            let only_reports = block.is_cold && matches!(block.terminator, Terminator::Unreachable);
            if start == Some(0) || only_reports {
                brief_blocks.insert(id);
            }
            (id, start)
        };
        FlowGraph::new(function).order.iter().rev().map(start_of).collect()
    }

    fn is_brief(&self, operation: Operation) -> bool {
        match operation {
            Operation::Call(callee) => self.functions.contains(callee),
            Operation::CallExtern(callee) => {
                let callee = &self.module.externs[callee];
                match callee.symbol.as_str() {
                    _ if callee.is_foreign => false,
                    "collie_write_output" | "collie_write_line" => self.may_print,
                    "collie_text_repeat" => false,
                    _ => matches!(callee.effect, Effect::Pure | Effect::Exits),
                }
            }
            Operation::ListNew(_) | Operation::ListReserve(_) | Operation::ListExtend(_) => false,
            _ => true,
        }
    }
}
