//! Where pages come from and go back to: aligned mappings, each the size of a huge page.
//!
//! A page of an arena is in use, *idle* (free, and still resident) or *spare* (never touched, or
//! given back). The arena's first page holds a bitmap of the idle ones and one of the spare ones.

use core::cell::{Cell, UnsafeCell};
use core::ptr::NonNull;

use super::chain::{Chain, Links};
use super::{budget, mappings};
use crate::process::exit;
use crate::state::PerThread;

/// Also the alignment, so that a block's address tells its page.
pub const PAGE_SIZE: usize = 8 << 10;
const ARENA_SIZE: usize = mappings::HUGE_PAGE_SIZE;
const PAGES_PER_ARENA: usize = ARENA_SIZE / PAGE_SIZE;
/// The pages of one byte of a bitmap. It is as large as the system's largest ordinary page.
const SPAN_SIZE: usize = 8 * PAGE_SIZE;
const STATIC_SIZE: usize = 256 << 10;
/// A huge page is resident as a whole, which a small heap would notice.
const ARENAS_WITHOUT_HUGE_PAGES: usize = 2;

type Bitmap = [u8; PAGES_PER_ARENA / 8];

/// Some pages of an arena. It is in its chain exactly while it has any.
#[repr(C)]
struct Pool {
    links: Links,
    pages: Bitmap,
}

struct Arena {
    idle: Pool,
    spare: Pool,
}

struct Arenas {
    idle: Chain,
    spare: Chain,
    count: Cell<usize>,
    idle_bytes: Cell<usize>,
    /// The free pages of `STATIC`, and how much of it has been handed out.
    static_idle: Chain,
    static_used: Cell<usize>,
}

static ARENAS: PerThread<Arenas> = PerThread::new(Arenas {
    idle: Chain::new(),
    spare: Chain::new(),
    count: Cell::new(0),
    idle_bytes: Cell::new(0),
    static_idle: Chain::new(),
    static_used: Cell::new(0),
});

/// A short program needs no more, and so makes no mapping.
static STATIC: PerThread<UnsafeCell<[u8; STATIC_SIZE]>> =
    PerThread::new(UnsafeCell::new([0; STATIC_SIZE]));

pub fn idle_bytes() -> usize {
    ARENAS.idle_bytes.get()
}

/// A page that costs no more memory, if there is one.
pub fn take_idle_page() -> Option<NonNull<u8>> {
    ARENAS.static_idle.pop().map(NonNull::cast).or_else(|| {
        let page = take_from(&ARENAS.idle)?;
        ARENAS.idle_bytes.set(idle_bytes() - PAGE_SIZE);
        Some(page)
    })
}

pub fn take_new_page() -> NonNull<u8> {
    let start = STATIC.get().cast::<u8>();
    let offset = start.align_offset(PAGE_SIZE) + ARENAS.static_used.get();
    if offset + PAGE_SIZE <= STATIC_SIZE {
        ARENAS.static_used.set(ARENAS.static_used.get() + PAGE_SIZE);
        // SAFETY: the page lies within the static.
        return unsafe { NonNull::new_unchecked(start.add(offset)) };
    }
    budget::take(PAGE_SIZE, PAGE_SIZE);
    loop {
        match take_from(&ARENAS.spare) {
            Some(page) => return page,
            None => add_arena(),
        }
    }
}

/// # Safety
/// The page came from this module, and is not used again.
pub unsafe fn put_back(page: NonNull<u8>) {
    // SAFETY: the page is ours, and lies in the static or behind the start of an arena.
    unsafe {
        if page.addr().get().wrapping_sub(STATIC.get().addr()) < STATIC_SIZE {
            return ARENAS.static_idle.push(page.cast());
        }
        let offset = page.addr().get() % ARENA_SIZE;
        let pool = &raw mut (*page.sub(offset).cast::<Arena>().as_ptr()).idle;
        if is_empty(&(*pool).pages) {
            ARENAS.idle.push(NonNull::new_unchecked(pool).cast());
        }
        (*pool).pages[offset / SPAN_SIZE] |= 1 << (offset / PAGE_SIZE % 8);
    }
    ARENAS.idle_bytes.set(idle_bytes() + PAGE_SIZE);
}

/// Gives the idle pages of one arena back to the system, and tells whether there were any.
pub fn trim_one() -> bool {
    let Some(pool) = ARENAS.idle.pop() else { return false };
    // SAFETY: a pool lies at the start of its arena, and nothing uses idle or spare pages.
    unsafe {
        let start = start_of_arena(pool);
        let spare_links = NonNull::from(&mut start.cast::<Arena>().as_mut().spare).cast();
        if !is_empty(&start.cast::<Arena>().as_ref().spare.pages) {
            ARENAS.spare.remove(spare_links);
        }
        let Arena { idle, spare } = start.cast().as_mut();
        let bytes = count(&idle.pages) * PAGE_SIZE;
        ARENAS.idle_bytes.set(idle_bytes() - bytes);
        budget::give_back(bytes);
        for (idle, spare) in idle.pages.iter_mut().zip(&mut spare.pages) {
            *spare |= core::mem::take(idle);
        }
        if count(&spare.pages) == PAGES_PER_ARENA - 1 {
            ARENAS.count.set(ARENAS.count.get() - 1);
            libc::munmap(start.as_ptr().cast(), ARENA_SIZE);
            return true;
        }
        // Otherwise the kernel would in time fill the holes, to make a huge page again.
        libc::madvise(start.as_ptr().cast(), ARENA_SIZE, libc::MADV_NOHUGEPAGE);
        let mut span = start;
        for run in spare.pages.chunk_by(|one, next| one == next) {
            if run[0] == u8::MAX {
                libc::madvise(span.as_ptr().cast(), run.len() * SPAN_SIZE, libc::MADV_DONTNEED);
            }
            span = span.add(run.len() * SPAN_SIZE);
        }
        ARENAS.spare.push(spare_links);
    }
    true
}

/// Takes the lowest page of the first pool.
fn take_from(chain: &Chain) -> Option<NonNull<u8>> {
    let links = chain.first()?;
    // SAFETY: the links start a pool, which has a page since it is in the chain.
    unsafe {
        let pages = &mut links.cast::<Pool>().as_mut().pages;
        let span = pages.iter().position(|&bits| bits != 0)?;
        let offset = span * SPAN_SIZE + pages[span].trailing_zeros() as usize * PAGE_SIZE;
        pages[span] &= pages[span] - 1;
        if is_empty(pages) {
            chain.remove(links);
        }
        Some(start_of_arena(links).add(offset))
    }
}

#[cold]
fn add_arena() {
    let start = mappings::map_aligned().unwrap_or_else(|| exit::out_of_memory());
    ARENAS.count.set(ARENAS.count.get() + 1);
    let is_huge = ARENAS.count.get() > ARENAS_WITHOUT_HUGE_PAGES;
    // SAFETY: the mapping is new, and so all zeros.
    unsafe {
        let advice = if is_huge { libc::MADV_HUGEPAGE } else { libc::MADV_NOHUGEPAGE };
        libc::madvise(start.as_ptr().cast(), ARENA_SIZE, advice);
        let spare = &mut start.cast::<Arena>().as_mut().spare;
        spare.pages.fill(u8::MAX);
        spare.pages[0] &= !1;
        ARENAS.spare.push(NonNull::from(spare).cast());
    }
}

/// # Safety
/// The links are those of a pool.
unsafe fn start_of_arena(links: NonNull<Links>) -> NonNull<u8> {
    // SAFETY: an arena is aligned to its size.
    unsafe { links.cast::<u8>().sub(links.addr().get() % ARENA_SIZE) }
}

fn is_empty(pages: &Bitmap) -> bool {
    pages.iter().fold(0, |all, bits| all | bits) == 0
}

fn count(pages: &Bitmap) -> usize {
    pages.as_chunks().0.iter().map(|&word| u64::from_ne_bytes(word).count_ones() as usize).sum()
}
