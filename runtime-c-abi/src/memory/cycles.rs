//! The cycle collector: trial deletion, after Bacon and Rajan, "Concurrent Cycle Collection in
//! Reference Counted Systems" (2001), section 3, with work lists in place of recursion.
//!
//! It runs when the heap has grown by an allowance that is in proportion to the work that the last
//! run wasted on live objects, so it costs O(1) for each byte allocated.

use alloc::vec::Vec;
use core::cell::{Cell, RefCell};
use core::ptr::NonNull;

use collie_abi::layout::{Descriptor, header};

use super::free::Dead;
use super::heap;
use super::object::Object;
use crate::state::PerThread;

/// Small enough that garbage is still in the processor's cache when it is collected.
const LEAST_ALLOWANCE: usize = 128 * 1024;
const ALLOWANCE_PER_LIVE_SLOT: usize = 32;
/// Marks an object whose references to others are taken off their counts.
const GRAY: u64 = header::BUFFERED << 1;

static ROOTS: PerThread<RefCell<Vec<Object>>> = PerThread::new(RefCell::new(Vec::new()));
static DUE_AT_BYTES: PerThread<Cell<usize>> = PerThread::new(Cell::new(LEAST_ALLOWANCE));

/// # Safety
/// It is a live object that is `CYCLIC` and not `BUFFERED`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn collie_suspect(object: NonNull<u64>) {
    // SAFETY: by the caller's promise.
    add_root(unsafe { Object::new(object) });
    collect_if_due();
}

#[inline(never)]
pub fn add_root(object: Object) {
    object.set_header(object.header() | header::BUFFERED);
    ROOTS.borrow_mut().push(object);
}

/// Takes the object off the roots if it is the newest, as one with a short life tends to be.
#[inline(never)]
pub fn forget_newest_root(object: Object) -> bool {
    ROOTS.borrow_mut().pop_if(|newest| *newest == object).is_some()
}

#[inline]
pub fn collect_if_due() {
    if heap::live_bytes() > DUE_AT_BYTES.get() {
        collect();
    }
}

/// Leaves no garbage, not even what other garbage held through objects that cannot be in a cycle.
pub fn collect_all() {
    while !ROOTS.borrow().is_empty() {
        collect();
    }
    ROOTS.take();
}

#[cold]
fn collect() {
    let mut candidates = ROOTS.take();
    mark_roots(&mut candidates);
    mark_gray(&mut candidates);
    let live_slots = scan(&candidates);
    collect_white(candidates);
    let allowance = LEAST_ALLOWANCE.max(live_slots * ALLOWANCE_PER_LIVE_SLOT);
    DUE_AT_BYTES.set(heap::live_bytes() + allowance);
}

/// Makes the roots gray, and deallocates those that died while they were buffered.
fn mark_roots(roots: &mut Vec<Object>) {
    roots.retain(|&root| {
        let is_live = root.count() > 0;
        if is_live {
            root.set_header(root.header() & !header::BUFFERED | GRAY);
        } else {
            // SAFETY: its contents are released, and only the buffer pointed to it.
            unsafe { root.deallocate(descriptor(root)) };
        }
        is_live
    });
}

/// Adds all that the candidates reach, and takes the references among them off the counts.
fn mark_gray(candidates: &mut Vec<Object>) {
    let mut next = 0;
    while let Some(&object) = candidates.get(next) {
        next += 1;
        for_each_cyclic_child(object, |child| {
            child.decrement();
            if !child.has(GRAY) {
                child.set_header(child.header() | GRAY);
                candidates.push(child);
            }
        });
    }
}

/// Restores all that is referred to from outside, and gives the number of slots in that.
fn scan(candidates: &[Object]) -> usize {
    let mut live_slots = 0;
    let mut pending = Vec::new();
    let blacken = |object: Object, pending: &mut Vec<Object>| {
        if object.has(GRAY) {
            object.set_header(object.header() & !GRAY);
            pending.push(object);
        }
    };
    for &candidate in candidates.iter().filter(|candidate| candidate.count() > 0) {
        blacken(candidate, &mut pending);
        while let Some(object) = pending.pop() {
            live_slots += 1 + for_each_cyclic_child(object, |child| {
                child.retain();
                blacken(child, &mut pending);
            });
        }
    }
    live_slots
}

/// Frees what is still gray. Nothing is deallocated until every header has been read.
fn collect_white(mut garbage: Vec<Object>) {
    garbage.retain(|object| object.has(GRAY));
    let mut dead = Dead::default();
    for &object in &garbage {
        object.for_each_child(descriptor(object), |child| {
            if !child.has(header::CYCLIC) {
                dead.release(child);
            }
        });
    }
    for object in garbage {
        // SAFETY: only other garbage refers to it.
        unsafe { object.deallocate(descriptor(object)) };
    }
    dead.free_all();
}

#[inline(always)]
fn for_each_cyclic_child(object: Object, mut visit: impl FnMut(Object)) -> usize {
    object.for_each_child(descriptor(object), |child| {
        if child.has(header::CYCLIC) {
            visit(child);
        }
    })
}

fn descriptor(cyclic: Object) -> &'static Descriptor {
    cyclic.descriptor().expect("only the program's own layouts are cyclic")
}
