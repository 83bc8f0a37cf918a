//! Frees an object, and all that only it kept alive, with no recursion and no extra memory.

use core::ptr::NonNull;

use collie_abi::layout::{Descriptor, header, index};

use super::cycles::{HELD, roots};
use super::object::Object;
use super::{chores, handle, heap, surplus};
use crate::{number, text};

/// It makes only tail calls, so that a record of numbers is freed without a stack frame.
///
/// # Safety
/// It is an object whose count has reached 0.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn collie_free(object: NonNull<u64>) {
    // SAFETY: by the caller's promise.
    let object = unsafe { Object::new(object) };
    let Some(descriptor) = object.descriptor() else { return free_lone_leaf(object) };
    let words = descriptor.size as usize / heap::WORD;
    if !object.is_childless_record(descriptor) || object.has(HELD) || !heap::is_small(words) {
        return free_with_children(object);
    }
    // SAFETY: nothing refers to the record, which is of this size.
    unsafe { heap::deallocate_small(object.pointer(), words) };
    chores::run_if_due();
}

/// A stack of objects whose count is 0, linked through the upper bits of their headers.
///
/// An address has 48 bits and is a multiple of 8, so it leaves the layout and three flags alone.
/// Nothing may read such an object's count, so no chore runs while a stack has any.
#[derive(Clone, Copy, Default)]
pub struct Dead {
    top: u64,
}

const LINK_SHIFT: u32 = 16;
/// What is left of the header of a dead object.
pub const KEPT_BITS: u64 = header::LAYOUT_MASK | header::CYCLIC | HELD;
const _: () = assert!(KEPT_BITS < 8 << LINK_SHIFT);

impl Dead {
    /// Drops a reference to the object.
    #[inline(always)]
    pub fn release(&mut self, object: Object) {
        if object.decrement() {
            object.set_header(object.header() & KEPT_BITS | self.top << LINK_SHIFT);
            self.top = object.pointer::<u64>().as_ptr() as u64;
        } else if object.header() & (header::CYCLIC | header::BUFFERED) == header::CYCLIC {
            roots::add(object);
        }
    }

    pub fn free_all(mut self) {
        if let Some(object) = self.pop() {
            free_from(object, self);
        }
    }

    #[inline(always)]
    fn pop(&mut self) -> Option<Object> {
        // SAFETY: only objects are pushed.
        let object = unsafe { Object::new(NonNull::new(self.top as *mut u64)?) };
        self.top = (object.header() & !KEPT_BITS) >> LINK_SHIFT;
        Some(object)
    }
}

/// Drops a reference to one of the runtime's own objects.
#[inline]
pub fn release_leaf(object: Object) {
    if object.decrement() {
        free_leaf(object);
    }
}

/// Gives back the memory of a record or list, as far as the collector lets it.
///
/// # Safety
/// The descriptor is the object's, its contents are released, and only the collector may point to it.
#[inline(always)]
pub unsafe fn dispose(object: Object, descriptor: &Descriptor) {
    // SAFETY: by the caller's promise.
    unsafe { if object.has(HELD) { roots::bury(object) } else { object.deallocate(descriptor) } }
}

#[inline(never)]
extern "C" fn free_with_children(object: Object) {
    free_from(object, Dead::default());
    chores::run_if_due();
}

/// Compiled code counts on a number's release to touch no other object, so the collector must not run.
#[inline(never)]
extern "C" fn free_lone_leaf(object: Object) {
    destroy_leaf(object);
    surplus::look_if_due();
}

#[inline(always)]
fn free_from(mut object: Object, mut dead: Dead) {
    loop {
        match object.descriptor() {
            // While the layout stays the same, the processor need not wait for each descriptor.
            Some(descriptor) if descriptor.is_list == 0 => loop {
                let layout = object.layout();
                object.for_each_child_of_record(descriptor, |child| dead.release(child));
                // SAFETY: nothing refers to the object, and its contents are released.
                unsafe { dispose(object, descriptor) };
                let Some(next) = dead.pop() else { return };
                object = next;
                if object.layout() != layout {
                    break;
                }
            },
            descriptor => {
                match descriptor {
                    Some(descriptor) => dead = free_list(object, descriptor, dead),
                    None => free_leaf(object),
                }
                let Some(next) = dead.pop() else { return };
                object = next;
            }
        }
    }
}

#[inline(never)]
fn free_list(list: Object, descriptor: &Descriptor, mut dead: Dead) -> Dead {
    list.for_each_child(descriptor, |child| dead.release(child));
    // SAFETY: nothing refers to the list, and its contents are released.
    unsafe { dispose(list, descriptor) };
    dead
}

#[inline(never)]
fn free_leaf(object: Object) {
    destroy_leaf(object);
}

#[inline(always)]
fn destroy_leaf(object: Object) {
    // SAFETY: the layout tells the type, and nothing refers to the object.
    unsafe {
        match object.layout() {
            index::STRING => text::destroy(object),
            index::HANDLE => handle::destroy(object),
            _ => number::destroy(object),
        }
    }
}
