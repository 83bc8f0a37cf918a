//! The work that is done between two statements of the program: collecting cycles, and giving memory back.
//!
//! It may only start where every count is right, which is at the end of `collie_free` and of
//! `collie_suspect`. To keep those quick, one comparison stands for all reasons to start.

use core::cell::Cell;

use collie_abi::layout::Collector;

use super::{heap, surplus};
use crate::state::{PerThread, SetOnce};

pub const BYTES_BETWEEN_CHORES: usize = 32 << 10;

static DUE_AT_FREED: PerThread<Cell<u64>> = PerThread::new(Cell::new(0));
/// A program that has no cyclic layout links no collector.
static COLLECTOR: SetOnce<Option<Collector>> = SetOnce::new(None);

/// # Safety
/// The program has not started.
pub unsafe fn set_collector(collector: Option<Collector>) {
    // SAFETY: by the caller's promise.
    unsafe { COLLECTOR.set(collector) };
}

pub fn collect_all() {
    if let Some(collect) = COLLECTOR.get() {
        collect(true);
    }
}

/// Makes them due at the next chance.
#[inline(always)]
pub fn request() {
    DUE_AT_FREED.set(0);
}

#[inline(always)]
pub fn run_if_due() {
    if heap::freed_words() >= DUE_AT_FREED.get() {
        run();
    }
}

#[cold]
#[inline(never)]
extern "C" fn run() {
    if let Some(collect) = COLLECTOR.get() {
        collect(false);
    }
    surplus::look_if_due();
    DUE_AT_FREED.set(heap::freed_words() + (BYTES_BETWEEN_CHORES / heap::WORD) as u64);
}
