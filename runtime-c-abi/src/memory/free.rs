//! Frees an object, and all that only it kept alive, with no recursion and no extra memory.

use core::ptr::NonNull;

use collie_abi::layout::{Descriptor, header, index};

use super::object::Object;
use super::{cycles, handle};
use crate::{number, text};

/// # Safety
/// It is an object whose count has reached 0.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn collie_free(object: NonNull<u64>) {
    // SAFETY: by the caller's promise.
    let object = unsafe { Object::new(object) };
    if object.descriptor().is_none() {
        return free_leaf(object);
    }
    free_from(object, Dead::default());
    cycles::collect_if_due();
}

/// A stack of objects whose count is 0, linked through the upper bits of their headers.
///
/// An address has 48 bits and is a multiple of 8, so it leaves the layout and the flags alone.
#[derive(Default)]
pub struct Dead {
    top: u64,
}

const LINK_SHIFT: u32 = 16;
const KEPT_BITS: u64 = header::LAYOUT_MASK | header::CYCLIC | header::BUFFERED;

impl Dead {
    /// Drops a reference to the object.
    #[inline(always)]
    pub fn release(&mut self, object: Object) {
        if object.decrement() {
            object.set_header(object.header() | self.top << LINK_SHIFT);
            self.top = object.pointer::<u64>().as_ptr() as u64;
        } else if object.header() & (header::CYCLIC | header::BUFFERED) == header::CYCLIC {
            cycles::add_root(object);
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

#[inline(never)]
fn free_from(first: Object, mut dead: Dead) {
    let mut next = Some(first);
    while let Some(object) = next {
        next = match object.descriptor() {
            Some(&descriptor) => free_run(object, &descriptor, &mut dead),
            None => {
                free_leaf(object);
                dead.pop()
            }
        };
    }
}

/// Frees objects while they have the first one's layout, and gives the first that has another.
/// The processor can then look ahead without waiting for each descriptor.
#[inline(always)]
fn free_run(mut object: Object, descriptor: &Descriptor, dead: &mut Dead) -> Option<Object> {
    let layout = object.layout();
    while object.layout() == layout {
        object.for_each_child(descriptor, |child| dead.release(child));
        if object.has(header::BUFFERED) && !cycles::forget_newest_root(object) {
            // The collector still points here, and deallocates it when it sees the count.
            object.set_header(object.header() & KEPT_BITS);
        } else {
            // SAFETY: nothing refers to the object.
            unsafe { object.deallocate(descriptor) };
        }
        object = dead.pop()?;
    }
    Some(object)
}

#[inline(never)]
fn free_leaf(object: Object) {
    // SAFETY: the layout tells the type, and nothing refers to the object.
    unsafe {
        match object.layout() {
            index::STRING => text::destroy(object),
            index::HANDLE => handle::destroy(object),
            _ => number::destroy(object),
        }
    }
}
