//! The pages that small blocks are cut from, each for one size.
//!
//! Freeing a block only puts it on the heap's list for its size. When much lies on those lists, a
//! *sweep* moves each block to a list in its own page, a slice at a time. A page that gets all its
//! blocks back returns to its arena, for any size or for the system. The others refill the heap's lists.

use core::cell::Cell;
use core::ptr::{self, NonNull};

use super::arenas::{self, PAGE_SIZE};
use super::chain::{Chain, Links};
use super::heap::{self, SIZE_CLASSES, WORD};
use crate::state::PerThread;

/// More than a page holds, so that a sweep outruns the refills.
const BLOCKS_PER_SLICE: usize = 2048;
const LEAST_GROWTH_BETWEEN_SWEEPS: usize = 128 << 10;

/// The start of a page.
#[repr(C)]
struct Page {
    /// In the chain for its size exactly while it has swept blocks.
    links: Links,
    swept: *mut u8,
    swept_count: usize,
}

struct Pages {
    /// By size in words.
    partly_free: [Chain; SIZE_CLASSES],
    bytes_in_use: Cell<usize>,
    /// Of the blocks that are live or on the heap's lists.
    bytes_handed_out: Cell<usize>,
    /// The size that the sweep has reached, or 0 between sweeps.
    sweeping: Cell<usize>,
    /// Pays for the blocks that the last sweep visited in vain.
    sweep_at_bytes: Cell<usize>,
}

static PAGES: PerThread<Pages> = PerThread::new(Pages {
    partly_free: [const { Chain::new() }; SIZE_CLASSES],
    bytes_in_use: Cell::new(0),
    bytes_handed_out: Cell::new(0),
    sweeping: Cell::new(0),
    sweep_at_bytes: Cell::new(0),
});

pub fn bytes_in_use() -> usize {
    PAGES.bytes_in_use.get()
}

/// Of the blocks on the heap's lists.
pub fn unswept_bytes() -> usize {
    PAGES.bytes_handed_out.get() - heap::live_small_bytes()
}

/// Gives the free blocks of one page as a list. It sweeps rather than let a mostly free heap grow.
pub fn refill(words: usize) -> NonNull<u8> {
    let reuse = || match PAGES.partly_free[words].pop() {
        // SAFETY: the links start a page that has swept blocks.
        Some(links) => Some(unsafe { take_swept(links.cast()) }),
        None => arenas::take_idle_page().map(|page| cut(page, words)),
    };
    let (first, count) = reuse().unwrap_or_else(|| {
        let least_use = PAGES.sweep_at_bytes.get().max(LEAST_GROWTH_BETWEEN_SWEEPS);
        if unswept_bytes() > bytes_in_use() / 4 && bytes_in_use() >= least_use {
            start_sweep();
        }
        sweep_slice();
        reuse().unwrap_or_else(|| cut(arenas::take_new_page(), words))
    });
    PAGES.bytes_handed_out.set(PAGES.bytes_handed_out.get() + count * words * WORD);
    first
}

pub fn start_sweep() {
    PAGES.sweeping.set(PAGES.sweeping.get().max(1));
}

/// Tells whether a sweep was under way.
pub fn sweep_slice() -> bool {
    let mut words = PAGES.sweeping.get();
    if words == 0 {
        return false;
    }
    let mut left = BLOCKS_PER_SLICE;
    while left > 0 && words < SIZE_CLASSES {
        left -= sweep(words, left);
        words += usize::from(left > 0);
    }
    PAGES.sweeping.set(words % SIZE_CLASSES);
    let growth = LEAST_GROWTH_BETWEEN_SWEEPS.max(bytes_in_use() / 16);
    PAGES.sweep_at_bytes.set(bytes_in_use() + growth);
    true
}

/// Moves up to so many blocks to their pages, and gives their number.
fn sweep(words: usize, most: usize) -> usize {
    let (all_blocks, chain) = (blocks_per_page(words), &PAGES.partly_free[words]);
    let mut count = 0;
    while count < most
        && let Some(block) = heap::take_free_block(words)
    {
        count += 1;
        // SAFETY: a free block has room for a link, and lies in a page behind the page's fields.
        unsafe {
            let start = block.sub(block.addr().get() % PAGE_SIZE);
            let page = start.cast::<Page>().as_ptr();
            block.cast().write((*page).swept);
            (*page).swept = block.as_ptr();
            (*page).swept_count += 1;
            if (*page).swept_count == 1 {
                chain.push(start.cast());
            } else if (*page).swept_count == all_blocks {
                chain.remove(start.cast());
                PAGES.bytes_in_use.set(bytes_in_use() - PAGE_SIZE);
                arenas::put_back(start);
            }
        }
    }
    PAGES.bytes_handed_out.set(PAGES.bytes_handed_out.get() - count * words * WORD);
    count
}

/// # Safety
/// It is a page that has swept blocks, and has just left its chain.
unsafe fn take_swept(mut page: NonNull<Page>) -> (NonNull<u8>, usize) {
    // SAFETY: by the caller's promise.
    unsafe {
        let page = page.as_mut();
        let blocks = (NonNull::new_unchecked(page.swept), page.swept_count);
        (page.swept, page.swept_count) = (ptr::null_mut(), 0);
        blocks
    }
}

/// Makes a list of an unused page, in the order of addresses, and gives it with its length.
fn cut(page: NonNull<u8>, words: usize) -> (NonNull<u8>, usize) {
    PAGES.bytes_in_use.set(bytes_in_use() + PAGE_SIZE);
    // SAFETY: the page is unused, all zeros are a `Page`, and the blocks fit behind that.
    unsafe {
        page.cast::<Page>().write_bytes(0, 1);
        let first = page.cast::<Page>().add(1).cast::<*mut u8>();
        let mut block = first;
        for _ in 1..blocks_per_page(words) {
            block.write(block.add(words).as_ptr().cast());
            block = block.add(words);
        }
        block.write(ptr::null_mut());
        (first.cast(), blocks_per_page(words))
    }
}

fn blocks_per_page(words: usize) -> usize {
    (PAGE_SIZE - size_of::<Page>()) / (words * WORD)
}
