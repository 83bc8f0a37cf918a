//! Spreads work over threads, with results that do not depend on how many there are.

use std::sync::{Mutex, PoisonError};
use std::{panic, thread};

use crate::ir::{Function, FunctionId, Module};

/// LLVM recurses over long chains of instructions.
const STACK_SIZE: usize = 64 << 20;

/// The result for each item, in their order. This thread works too, in case no other can start.
pub fn map<I, R: Send>(jobs: usize, items: I, work: impl Fn(I::Item) -> R + Sync) -> Vec<R>
where
    I: IntoIterator<IntoIter: ExactSizeIterator + Send>,
{
    let items = items.into_iter().enumerate();
    let (helpers, items) = (jobs.min(items.len()).saturating_sub(1), Mutex::new(items));
    let next = || items.lock().unwrap_or_else(PoisonError::into_inner).next();
    let take_items = || -> Vec<_> {
        std::iter::from_fn(next).map(|(index, item)| (index, work(item))).collect()
    };
    let mut results = thread::scope(|scope| {
        let spawn =
            |_| thread::Builder::new().stack_size(STACK_SIZE).spawn_scoped(scope, take_items).ok();
        let helpers: Vec<_> = (0..helpers).map_while(spawn).collect();
        let mut results = take_items();
        for helper in helpers {
            results.extend(helper.join().unwrap_or_else(|payload| panic::resume_unwind(payload)));
        }
        results
    });
    results.sort_unstable_by_key(|&(index, _)| index);
    results.into_iter().map(|(_, result)| result).collect()
}

/// Edits all functions side by side. The module that `edit` is given has none of them meanwhile.
pub fn each_function(
    jobs: usize,
    module: &mut Module,
    edit: impl Fn(FunctionId, &mut Function, &Module) + Sync,
) {
    let mut functions = std::mem::take(&mut module.functions);
    map(jobs, functions.iter_mut(), |(id, function)| edit(id, function, module));
    module.functions = functions;
}
