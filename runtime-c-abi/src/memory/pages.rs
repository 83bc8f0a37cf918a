//! The pages that small blocks are cut from, each for one size.
//!
//! Freeing a block only puts it on a list. Before the heap grows while much of it lies idle, a
//! sweep finds the pages that are wholly free and makes them available for any size.

use core::cell::{Cell, UnsafeCell};
use core::ptr::{self, NonNull};

use super::heap::WORD;
use super::large;
use crate::state::PerThread;

/// The first block of a free list, or null. Each block starts with the rest of the list.
pub type FreeList = Cell<*mut u8>;

/// Gives a new page as a free list in the order of addresses. So many bytes of small blocks are live.
pub fn cut(words: usize, free_lists: &[FreeList], live_bytes: usize) -> NonNull<u8> {
    let page = take_page(free_lists, live_bytes);
    // SAFETY: the page is unused, and its blocks fit behind its fields.
    unsafe {
        page.write(Page { free_blocks: 0, next: None });
        let first = page.add(1).cast::<*mut u8>();
        let mut block = first;
        for _ in 1..blocks_per_page(words) {
            block.write(block.add(words).as_ptr().cast());
            block = block.add(words);
        }
        block.write(ptr::null_mut());
        first.cast()
    }
}

/// Also the alignment, so that a block's address tells its page.
const PAGE_SIZE: usize = 8 << 10;
const FIRST_ARENA_SIZE: usize = 256 << 10;
const LARGEST_ARENA_SIZE: usize = 4 << 20;
/// The `free_blocks` of a page that the running sweep has taken back.
const RECLAIMED: usize = usize::MAX;

/// The start of a page.
#[repr(C)]
struct Page {
    /// 0 outside a sweep.
    free_blocks: usize,
    next: Option<NonNull<Page>>,
}

struct Pages {
    empty: Cell<Option<NonNull<Page>>>,
    /// What is left of the newest arena.
    fresh: Cell<*mut [u8]>,
    bytes_in_use: Cell<usize>,
    /// Pays for the blocks that the last sweep visited in vain.
    sweep_at_bytes: Cell<usize>,
}

/// A short program needs no other, and so never wakes the allocator of large blocks.
static FIRST_ARENA: PerThread<UnsafeCell<[u8; FIRST_ARENA_SIZE]>> =
    PerThread::new(UnsafeCell::new([0; FIRST_ARENA_SIZE]));

static PAGES: PerThread<Pages> = PerThread::new(Pages {
    empty: Cell::new(None),
    fresh: Cell::new(ptr::slice_from_raw_parts_mut(ptr::null_mut(), 0)),
    bytes_in_use: Cell::new(0),
    sweep_at_bytes: Cell::new(0),
});

fn take_page(free_lists: &[FreeList], live_bytes: usize) -> NonNull<Page> {
    let in_use = PAGES.bytes_in_use.get();
    if PAGES.fresh.get().is_null() {
        PAGES.fresh.set(FIRST_ARENA.get());
    }
    let page = take_spare_page().or_else(|| {
        let is_worth_sweeping = live_bytes < in_use / 4 * 3 && in_use >= PAGES.sweep_at_bytes.get();
        if is_worth_sweeping {
            free_lists.iter().enumerate().skip(1).for_each(|(words, list)| sweep(list, words));
            let kept = PAGES.bytes_in_use.get();
            PAGES.sweep_at_bytes.set(kept + (kept - live_bytes) / 2);
        }
        take_spare_page()
    });
    PAGES.bytes_in_use.set(PAGES.bytes_in_use.get() + PAGE_SIZE);
    page.unwrap_or_else(|| {
        let size = (in_use / 4).clamp(FIRST_ARENA_SIZE, LARGEST_ARENA_SIZE).next_power_of_two();
        PAGES.fresh.set(ptr::slice_from_raw_parts_mut(large::allocate(size).as_ptr(), size));
        take_spare_page().expect("an arena holds many pages")
    })
}

fn take_spare_page() -> Option<NonNull<Page>> {
    if let Some(page) = PAGES.empty.get() {
        // SAFETY: an empty page keeps its fields.
        PAGES.empty.set(unsafe { page.as_ref().next });
        return Some(page);
    }
    let fresh = PAGES.fresh.get();
    let skipped = fresh.addr().wrapping_neg() % PAGE_SIZE;
    let left = fresh.len().checked_sub(skipped + PAGE_SIZE)?;
    let page = fresh.cast::<u8>().wrapping_add(skipped);
    PAGES.fresh.set(ptr::slice_from_raw_parts_mut(page.wrapping_add(PAGE_SIZE), left));
    NonNull::new(page.cast())
}

/// Takes the wholly free pages off a list.
#[cold]
fn sweep(free_list: &FreeList, words: usize) {
    let page_of = |block: *mut u8| block.map_addr(|at| at & !(PAGE_SIZE - 1)).cast::<Page>();
    let all_blocks = blocks_per_page(words);
    // SAFETY: each free block starts with its link, and lies in a page behind the page's fields.
    unsafe {
        let mut block = free_list.get();
        while !block.is_null() {
            (*page_of(block)).free_blocks += 1;
            block = block.cast::<*mut u8>().read();
        }
        let mut link = free_list.as_ptr();
        while !link.read().is_null() {
            let (block, page) = (link.read().cast::<*mut u8>(), page_of(link.read()));
            if (*page).free_blocks == all_blocks {
                let next = PAGES.empty.replace(NonNull::new(page));
                page.write(Page { free_blocks: RECLAIMED, next });
                PAGES.bytes_in_use.set(PAGES.bytes_in_use.get() - PAGE_SIZE);
            }
            if (*page).free_blocks == RECLAIMED {
                link.write(block.read());
            } else {
                (*page).free_blocks = 0;
                link = block;
            }
        }
    }
}

fn blocks_per_page(words: usize) -> usize {
    (PAGE_SIZE - size_of::<Page>()) / (words * WORD)
}
