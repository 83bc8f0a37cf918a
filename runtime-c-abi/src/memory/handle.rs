//! Counted objects that hold a Rust value, such as a stream or a compiled regular expression.

use core::ptr::NonNull;

use collie_abi::layout::index;

use super::object::{Object, new_header};
use super::{free, heap};

/// An owned reference.
#[repr(transparent)]
pub struct Handle<T>(NonNull<Contents<T>>);

#[repr(C)]
struct Contents<T> {
    header: u64,
    /// Reached by pointer, so that a program links the code of only those handles that it makes.
    destroy: unsafe fn(Object),
    value: T,
}

/// # Safety
/// It is a handle that nothing refers to.
pub unsafe fn destroy(object: Object) {
    // SAFETY: the fields before the value lie alike in all handles.
    unsafe { (object.pointer::<Contents<()>>().as_ref().destroy)(object) }
}

impl<T> Handle<T> {
    pub fn new(value: T) -> Handle<T> {
        const { assert!(align_of::<T>() <= heap::WORD) };
        let contents = heap::allocate(size_of::<Contents<T>>()).cast();
        let header = new_header(index::HANDLE);
        // SAFETY: the block is new, and of this size and alignment.
        unsafe { contents.write(Contents { header, destroy: Self::destroy, value }) };
        Handle(contents)
    }

    unsafe fn destroy(object: Object) {
        // SAFETY: `new` stores this function only in contents of this type.
        unsafe {
            object.pointer::<Contents<T>>().drop_in_place();
            heap::deallocate(object.pointer(), size_of::<Contents<T>>());
        }
    }

    fn object(&self) -> Object {
        // SAFETY: the contents start with a header.
        unsafe { Object::new(self.0) }
    }
}

impl<T> core::ops::Deref for Handle<T> {
    type Target = T;

    fn deref(&self) -> &T {
        // SAFETY: this reference keeps the contents alive.
        unsafe { &(*self.0.as_ptr()).value }
    }
}

impl<T> Clone for Handle<T> {
    fn clone(&self) -> Handle<T> {
        self.object().retain();
        Handle(self.0)
    }
}

impl<T> Drop for Handle<T> {
    fn drop(&mut self) {
        free::release_leaf(self.object());
    }
}
