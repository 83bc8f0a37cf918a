//! The possible roots of garbage cycles, and what becomes of those that die by their count.
//!
//! Most do. The header has no room for an index, so only the newest root can leave its list at once.
//! Any other stays as a husk, and husks are purged, without tracing, once they are a fair share of a list.

use alloc::vec::Vec;
use core::cell::{Cell, RefCell};

use collie_abi::layout::header::{BUFFERED, CYCLIC};

use super::{HELD, pacing};
use crate::memory::chores;
use crate::memory::free::KEPT_BITS;
use crate::memory::object::Object;
use crate::state::PerThread;

/// More young roots than a minor collection could try become old unseen.
const MOST_YOUNG: usize = 32 << 10;
const LEAST_HUSKS_TO_PURGE: usize = 64;
const LEAST_PURGE_SLICE: usize = 4 << 10;

struct Roots {
    young: RefCell<Vec<Object>>,
    old: RefCell<Vec<Object>>,
    /// Made since the young roots were last purged, on either list.
    new_husks: Cell<usize>,
    /// An estimate, which only decides when to purge.
    old_husks: Cell<usize>,
    /// The old roots below this index are still to be purged.
    unpurged: Cell<usize>,
}

static ROOTS: PerThread<Roots> = PerThread::new(Roots {
    young: RefCell::new(Vec::new()),
    old: RefCell::new(Vec::new()),
    new_husks: Cell::new(0),
    old_husks: Cell::new(0),
    unpurged: Cell::new(0),
});

#[inline(never)]
pub extern "C" fn add(object: Object) {
    if !add_quickly(object) {
        add_slowly(object);
    }
}

/// Does nothing, and gives false, if the list is full or the collector is due. It makes no call.
#[inline(always)]
pub(super) fn add_quickly(object: Object) -> bool {
    debug_assert!(object.header() & (CYCLIC | BUFFERED) == CYCLIC && !object.is_husk());
    let Ok(mut young) = ROOTS.young.try_borrow_mut() else { return false };
    let length = young.len();
    let Some(place) = young.spare_capacity_mut().first_mut().filter(|_| !pacing::is_due()) else {
        return false;
    };
    place.write(object);
    // SAFETY: that element has just been written.
    unsafe { young.set_len(length + 1) };
    drop(young);
    object.set(BUFFERED);
    true
}

#[inline(never)]
pub(super) extern "C" fn add_slowly(object: Object) {
    if pacing::is_due() {
        chores::request();
    }
    let mut young = ROOTS.young.borrow_mut();
    if young.len() == young.capacity() && young.len() >= MOST_YOUNG {
        ROOTS.old.borrow_mut().append(&mut young);
    }
    young.push(object);
    object.set(BUFFERED);
}

/// Disposes of a dead object that the collector holds.
///
/// # Safety
/// Its contents are released, and only the collector points to it.
#[inline(never)]
pub unsafe fn bury(object: Object) {
    let (descriptor, mut young) = (object.cyclic_descriptor(), ROOTS.young.borrow_mut());
    // SAFETY: by the caller's promise. If it was the newest root alone, nothing points to it now.
    unsafe {
        if object.header() & HELD == BUFFERED && young.pop_if(|last| *last == object).is_some() {
            return object.deallocate(descriptor);
        }
        object.deallocate_rows(descriptor);
    }
    object.set_header(object.header() & KEPT_BITS);
    if object.has(BUFFERED) {
        ROOTS.new_husks.set(ROOTS.new_husks.get() + 1);
        if ROOTS.new_husks.get() > LEAST_HUSKS_TO_PURGE.max(young.len() / 2) {
            chores::request();
        }
    }
}

/// The work is a fixed slice, and a few steps for each object that has died since the last call.
pub(in crate::memory) fn purge_husks() {
    let mut young = ROOTS.young.borrow_mut();
    let mut slice = LEAST_PURGE_SLICE;
    if ROOTS.new_husks.get() > LEAST_HUSKS_TO_PURGE.max(young.len() / 2) {
        let (husks, length) = (ROOTS.new_husks.take(), young.len());
        young.retain(|&root| keep_unless_husk(root));
        ROOTS.old_husks.set(ROOTS.old_husks.get() + husks.saturating_sub(length - young.len()));
        slice += 4 * husks;
    }
    let mut old = ROOTS.old.borrow_mut();
    if ROOTS.unpurged.get() == 0 && ROOTS.old_husks.get() > old.len() / 4 {
        ROOTS.old_husks.set(0);
        ROOTS.unpurged.set(old.len());
    }
    let end = ROOTS.unpurged.get();
    ROOTS.unpurged.set(end.saturating_sub(slice));
    for index in (ROOTS.unpurged.get()..end).rev() {
        if !keep_unless_husk(old[index]) {
            old.swap_remove(index);
        }
    }
    if old.len() < MOST_YOUNG && old.capacity() > 4 * MOST_YOUNG {
        old.shrink_to(MOST_YOUNG);
    }
}

/// They stay `BUFFERED`.
pub(super) fn take_young() -> Vec<Object> {
    ROOTS.young.take()
}

/// Takes an empty list for the young roots, so that theirs need not grow from nothing again.
pub(super) fn recycle(mut empty: Vec<Object>) {
    let mut young = ROOTS.young.borrow_mut();
    if young.capacity() < empty.capacity() {
        empty.append(&mut young);
        *young = empty;
    }
}

/// They stay `BUFFERED`.
pub(super) fn take_all() -> Vec<Object> {
    for count in [&ROOTS.new_husks, &ROOTS.old_husks, &ROOTS.unpurged] {
        count.set(0);
    }
    let mut all = ROOTS.old.take();
    all.append(&mut ROOTS.young.borrow_mut());
    all
}

/// It is on no list of roots.
pub(super) fn add_old(object: Object) {
    object.set(BUFFERED);
    ROOTS.old.borrow_mut().push(object);
}

pub(super) fn has_old() -> bool {
    !ROOTS.old.borrow().is_empty()
}

/// Their memory would count as a leak.
pub(super) fn free_lists() {
    assert!(ROOTS.young.take().is_empty() && ROOTS.old.take().is_empty());
}

#[inline(always)]
fn keep_unless_husk(root: Object) -> bool {
    let is_husk = root.is_husk();
    if is_husk {
        root.let_go(BUFFERED);
    }
    !is_husk
}
