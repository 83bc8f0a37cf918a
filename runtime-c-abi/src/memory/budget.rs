//! Keeps the heap within the limit of a control group, so that running out of memory is a report
//! with the output flushed, and not a `SIGKILL`.
//!
//! Asking the system takes some ten calls. So each answer is good until the heap has grown by half
//! of the room that was left, and a heap of a few megabytes never asks.

use core::cell::Cell;

use crate::process::{exit, limits};
use crate::state::PerThread;

const FIRST_CHECK: usize = 2 << 20;
const LEAST_STEP: usize = 256 << 10;

struct Budget {
    /// The bytes that the heap has from the system.
    taken: Cell<usize>,
    unchecked_until: Cell<usize>,
}

static BUDGET: PerThread<Budget> =
    PerThread::new(Budget { taken: Cell::new(0), unchecked_until: Cell::new(FIRST_CHECK) });

/// Counts more bytes. It ends the program if there is no room for those that are sure to be touched.
#[inline]
pub fn take(bytes: usize, touched: usize) {
    if needs_check(bytes) && room().is_some_and(|room| room <= touched) {
        exit::out_of_memory();
    }
    BUDGET.taken.set(BUDGET.taken.get() + bytes);
}

#[inline]
pub fn give_back(bytes: usize) {
    BUDGET.taken.set(BUDGET.taken.get() - bytes);
}

/// The capacity for a list or string that grows: less than it wants if the limit is near, since its
/// spare room will be filled without a word to the heap.
#[inline]
pub fn affordable(old: usize, needed: usize, wanted: usize, element_size: usize) -> usize {
    #[cold]
    fn near_limit(old: usize, needed: usize, wanted: usize, element_size: usize) -> usize {
        let Some(room) = room() else { return wanted };
        if (needed - old) * element_size > room || room < LEAST_STEP {
            exit::out_of_memory();
        }
        wanted.min(old + room / 2 / element_size.max(1)).max(needed)
    }
    let is_near = needs_check((wanted - old) * element_size);
    if is_near { near_limit(old, needed, wanted, element_size) } else { wanted }
}

#[inline]
fn needs_check(more: usize) -> bool {
    BUDGET.taken.get().saturating_add(more) > BUDGET.unchecked_until.get()
}

#[cold]
fn room() -> Option<usize> {
    let room = limits::room_in_group();
    let next_check = |room: usize| BUDGET.taken.get() + LEAST_STEP.max(room / 2);
    BUDGET.unchecked_until.set(room.map_or(usize::MAX, next_check));
    room
}
