//! Gives back to the system the memory that a program has stopped using.
//!
//! A program that frees much often needs as much again at once, and new pages cost page faults. So
//! free memory goes back only when it has lain unused for half a second, or when large blocks would
//! otherwise take the process past its peak. The work comes in short slices, as the program frees
//! more and while it waits.

use core::cell::Cell;

use super::{arenas, heap, large, pages};
use crate::process::system::collie_clock;
use crate::state::PerThread;

/// Times are in nanoseconds.
const DELAY: i64 = 500_000_000;
const LONGEST_PAUSE: i64 = 2_000_000;
/// Less than this, or than half of what is live, is not worth giving back.
const LEAST_SURPLUS: usize = 4 << 20;
const FREED_BETWEEN_LOOKS: u64 = 64 << 10;
/// So many idle pages are gathered first, since a whole arena is far cheaper to give back than parts.
const TRIM_BATCH: usize = 8 << 20;
/// A slice of a sweep frees about this much, if its blocks are of the smallest size.
const GROWTH_PER_SLICE: usize = 16 << 10;

#[derive(Clone, Copy)]
enum Stage {
    None,
    UnusedSince(i64),
    Returning,
}

struct Surplus {
    next_look_at_freed: Cell<u64>,
    stage: Cell<Stage>,
    allocated_at_last_look: Cell<u64>,
    time_of_last_look: Cell<i64>,
    /// The most that pages and large blocks have taken together.
    peak: Cell<usize>,
    /// The most that large blocks have taken since their allocators were last trimmed.
    large_peak: Cell<usize>,
    /// Growth in large blocks that has not yet paid for a slice.
    growth: Cell<usize>,
}

static SURPLUS: PerThread<Surplus> = PerThread::new(Surplus {
    next_look_at_freed: Cell::new(0),
    stage: Cell::new(Stage::None),
    allocated_at_last_look: Cell::new(0),
    time_of_last_look: Cell::new(0),
    peak: Cell::new(0),
    large_peak: Cell::new(0),
    growth: Cell::new(0),
});

#[inline(always)]
pub fn look_if_due() {
    if heap::freed_words() >= SURPLUS.next_look_at_freed.get() {
        look();
    }
}

/// For a caller that has nothing else to do. It does a slice of work if any is due, and gives the
/// nanoseconds until there is more, or None if there will be none.
pub fn use_idle_time() -> Option<i64> {
    let now = observe()?;
    match SURPLUS.stage.get() {
        Stage::UnusedSince(since) => Some(since + DELAY - now),
        _ => return_slice().then_some(0),
    }
}

/// Comes before large blocks grow by so many bytes. The work is in proportion to them.
pub fn make_way_for(bytes: usize) {
    let footprint = || pages::bytes_in_use() + arenas::idle_bytes() + heap::live_large_bytes();
    SURPLUS.large_peak.set(SURPLUS.large_peak.get().max(heap::live_large_bytes() + bytes));
    SURPLUS.peak.set(SURPLUS.peak.get().max(footprint()));
    if free_in_pages() < LEAST_SURPLUS || footprint() + bytes <= SURPLUS.peak.get() {
        return;
    }
    if pages::unswept_bytes() > pages::bytes_in_use() / 4 {
        pages::start_sweep();
    }
    let growth = SURPLUS.growth.get() + bytes;
    SURPLUS.growth.set(growth % GROWTH_PER_SLICE);
    for _ in 0..growth / GROWTH_PER_SLICE {
        if footprint() + bytes <= SURPLUS.peak.get() || !sweep_or_trim() {
            break;
        }
    }
}

/// A program that comes here seldom gets longer slices, of up to a quarter of its time.
#[cold]
fn look() {
    SURPLUS.next_look_at_freed.set(heap::freed_words() + FREED_BETWEEN_LOOKS / heap::WORD as u64);
    let last_time = SURPLUS.time_of_last_look.get();
    if let (Some(now), Stage::Returning) = (observe(), SURPLUS.stage.get()) {
        let end = now + LONGEST_PAUSE.min((now - last_time) / 4);
        while return_slice() && collie_clock(true) < end {}
    }
}

/// Brings the stage up to date, and gives the time unless there is no surplus.
fn observe() -> Option<i64> {
    let words = heap::allocated_words();
    let allocated = (words - SURPLUS.allocated_at_last_look.replace(words)) * heap::WORD as u64;
    let stage = SURPLUS.stage.get();
    let in_large = SURPLUS.large_peak.get().saturating_sub(heap::live_large_bytes());
    let surplus = free_in_pages() + in_large;
    if !matches!(stage, Stage::Returning) && surplus < LEAST_SURPLUS.max(heap::live_bytes() / 2) {
        SURPLUS.stage.set(Stage::None);
        return None;
    }
    let now = collie_clock(true);
    SURPLUS.time_of_last_look.set(now);
    SURPLUS.stage.set(match stage {
        Stage::Returning => stage,
        // After that much allocation, the surplus may have been used and freed again unseen.
        Stage::UnusedSince(_) if allocated > surplus as u64 / 4 => Stage::UnusedSince(now),
        Stage::UnusedSince(since) if now - since >= DELAY => {
            pages::start_sweep();
            Stage::Returning
        }
        Stage::UnusedSince(_) => stage,
        Stage::None => Stage::UnusedSince(now),
    });
    Some(now)
}

/// Tells whether there is more to do.
fn return_slice() -> bool {
    if sweep_or_trim() {
        return true;
    }
    large::trim();
    SURPLUS.large_peak.set(heap::live_large_bytes());
    SURPLUS.peak.set(0);
    SURPLUS.stage.set(Stage::None);
    false
}

/// Tells whether there was anything to do.
fn sweep_or_trim() -> bool {
    arenas::idle_bytes() < TRIM_BATCH && pages::sweep_slice() || arenas::trim_one()
}

fn free_in_pages() -> usize {
    pages::unswept_bytes() + arenas::idle_bytes()
}
