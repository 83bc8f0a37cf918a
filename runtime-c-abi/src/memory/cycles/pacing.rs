//! When the collector runs, and for how long. Its clock is allocation, so that a run can be repeated.
//!
//! Each kind of collection starts when the heap has grown by an *allowance*. That is in proportion to
//! the live objects which it will trace in vain, so the cost is constant for each byte allocated; and it
//! grows when a collection finds little.

use core::cell::{Cell, RefCell};

use super::{major, minor, roots};
use crate::memory::heap;
use crate::state::PerThread;

const ALLOCATED_BETWEEN_STEPS: u64 = 32 << 10;

/// The most that a minor collection traces, and that a slice of a major one does. They bound the pause.
const MOST_MINOR_WEIGHT: usize = 64 << 10;
const MOST_SLICE_WORK: usize = 64 << 10;

/// Small enough that garbage is still in the processor's cache when it is collected.
const LEAST_MINOR_ALLOWANCE: usize = 128 << 10;
const MOST_MINOR_ALLOWANCE: usize = 16 << 20;
const MINOR_ALLOWANCE_PER_WEIGHT: usize = 32;

const LEAST_MAJOR_ALLOWANCE: usize = 1 << 20;
/// About what a unit of weight takes, so that the cyclic part of the heap may double.
const MAJOR_ALLOWANCE_PER_WEIGHT: usize = 12;
/// A major collection does some three units of work for each of weight, and so ends within half an allowance.
const BYTES_PER_UNIT_OF_WORK: usize = 2;
/// A heap that does not grow may still hold garbage. It is examined after so many allowances of
/// allocation, and four times as many whenever that finds little.
const LEAST_PATIENCE: u64 = 8;
const MOST_PATIENCE: u64 = 512;

/// A collection is due when the heap has grown by the allowance from its least size since the last.
struct Trigger {
    floor: usize,
    allowance: usize,
}

struct Pacing {
    allocated_at_last_step: u64,
    minor: Trigger,
    major: Trigger,
    /// When the last major collection started.
    allocated_at_major: u64,
    live_at_major: usize,
    patience: u64,
    live_at_last_step: usize,
    /// Whether the heap had grown by more than a slice pays for, at the last step.
    was_outrun: bool,
}

static NEXT_STEP_AT_WORDS: PerThread<Cell<u64>> = PerThread::new(Cell::new(0));
static PACING: PerThread<RefCell<Pacing>> = PerThread::new(RefCell::new(Pacing {
    allocated_at_last_step: 0,
    minor: Trigger { floor: 0, allowance: LEAST_MINOR_ALLOWANCE },
    major: Trigger { floor: 0, allowance: LEAST_MAJOR_ALLOWANCE },
    allocated_at_major: 0,
    live_at_major: 0,
    patience: LEAST_PATIENCE,
    live_at_last_step: 0,
    was_outrun: false,
}));

#[inline(always)]
pub fn is_due() -> bool {
    heap::allocated_words() >= NEXT_STEP_AT_WORDS.get()
}

pub fn step() {
    roots::purge_husks();
    if !is_due() {
        return;
    }
    // The roots that this step makes must not ask for another.
    NEXT_STEP_AT_WORDS.set(u64::MAX);
    let pacing = &mut *PACING.borrow_mut();
    let work = pacing.work_owed();
    if pacing.minor.has_fired() {
        pacing.collect_minor(MOST_MINOR_WEIGHT.max(work));
    }
    // A collection that has just ended may have been too early for the newest garbage.
    for _ in 0..2 {
        if major::is_running() || pacing.start_major_if_due() {
            match major::advance(work) {
                Some(outcome) => pacing.end_major(outcome),
                None => break,
            }
        }
    }
    // What the collector has allocated for itself does not count.
    pacing.allocated_at_last_step = allocated_bytes();
    pacing.live_at_last_step = heap::live_bytes();
    NEXT_STEP_AT_WORDS.set(heap::allocated_words() + ALLOCATED_BETWEEN_STEPS / heap::WORD as u64);
}

impl Pacing {
    /// Steps come only with releases. A program that builds a large structure without any, and drops it,
    /// again and again, would outrun slices of a fixed size and fill the memory. So from the second such
    /// step in a row, the work is in proportion to what was built.
    fn work_owed(&mut self) -> usize {
        let growth = heap::live_bytes().saturating_sub(self.live_at_last_step);
        let is_outrun = growth > MOST_SLICE_WORK * BYTES_PER_UNIT_OF_WORK;
        if core::mem::replace(&mut self.was_outrun, is_outrun) && is_outrun {
            return growth;
        }
        let allocated = (allocated_bytes() - self.allocated_at_last_step) as usize;
        MOST_SLICE_WORK.min(allocated / BYTES_PER_UNIT_OF_WORK)
    }

    fn collect_minor(&mut self, most_weight: usize) {
        if let Some(outcome) = minor::collect(most_weight, MOST_MINOR_WEIGHT / 4) {
            let backed_off = (2 * self.minor.allowance).min(heap::live_bytes() / 4);
            let allowance = if outcome.is_fruitful { 0 } else { backed_off };
            self.minor.allowance = allowance
                .max(outcome.young_weight * MINOR_ALLOWANCE_PER_WEIGHT)
                .clamp(LEAST_MINOR_ALLOWANCE, MOST_MINOR_ALLOWANCE);
        }
        self.minor.floor = heap::live_bytes();
    }

    fn start_major_if_due(&mut self) -> bool {
        let has_grown = self.major.has_fired();
        let allocated = allocated_bytes() - self.allocated_at_major;
        let has_waited = allocated > self.major.allowance as u64 * self.patience;
        if (has_grown || has_waited) && roots::has_old() {
            self.patience =
                if has_grown { LEAST_PATIENCE } else { MOST_PATIENCE.min(4 * self.patience) };
            (self.allocated_at_major, self.live_at_major) = (allocated_bytes(), heap::live_bytes());
            return major::start();
        }
        false
    }

    fn end_major(&mut self, outcome: major::Outcome) {
        let live_weight = outcome.traced_weight.saturating_sub(outcome.freed_weight);
        let is_fruitful = outcome.freed_weight >= live_weight / 4;
        if is_fruitful {
            self.patience = LEAST_PATIENCE;
        }
        let allowance = live_weight * MAJOR_ALLOWANCE_PER_WEIGHT * if is_fruitful { 1 } else { 2 };
        self.major = Trigger {
            floor: heap::live_bytes().min(self.live_at_major),
            allowance: allowance.max(LEAST_MAJOR_ALLOWANCE),
        };
    }
}

impl Trigger {
    fn has_fired(&mut self) -> bool {
        self.floor = self.floor.min(heap::live_bytes());
        heap::live_bytes() - self.floor > self.allowance
    }
}

fn allocated_bytes() -> u64 {
    heap::allocated_words() * heap::WORD as u64
}
