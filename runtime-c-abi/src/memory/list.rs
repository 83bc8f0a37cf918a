//! The storage of lists.

use core::marker::PhantomData;
use core::ptr::{self, NonNull};
use core::slice;

use collie_abi::layout::{self, MAX_LENGTH};

use super::heap;
use crate::Borrowed;
use crate::process::exit;

/// A list whose rows are `T`s. Only compiled code releases one.
#[repr(transparent)]
pub struct List<T>(NonNull<layout::List>, PhantomData<T>);

#[unsafe(no_mangle)]
pub extern "C" fn collie_list_new(header: u64, capacity: u64, row_size: u64) -> List<()> {
    let rows = match checked_capacity(capacity) {
        0 => ptr::null_mut(),
        _ => heap::allocate((capacity * row_size) as usize).as_ptr(),
    };
    let list = heap::allocate(size_of::<layout::List>()).cast();
    // SAFETY: the block is new, and of this size.
    unsafe { list.write(layout::List { header, length: 0, capacity, rows }) };
    List(list, PhantomData)
}

#[unsafe(no_mangle)]
pub extern "C" fn collie_list_reserve(list: Borrowed<List<()>>, capacity: u64, row_size: u64) {
    list.reserve(capacity, row_size);
}

impl<T> List<T> {
    pub fn rows(&self) -> &[T] {
        // SAFETY: the rows are valid up to the length, and changing them takes `&mut self`.
        unsafe {
            match self.0.read() {
                layout::List { length: 0, .. } => &[],
                list => slice::from_raw_parts(list.rows.cast(), list.length as usize),
            }
        }
    }

    pub fn push(&mut self, row: T) {
        // SAFETY: `grow` gives room for one row.
        unsafe { self.grow(1).write(row) }
    }

    pub fn extend_from_slice(&mut self, rows: &[T])
    where
        T: Copy,
    {
        if !rows.is_empty() {
            // SAFETY: `grow` gives room for these rows.
            unsafe { self.grow(rows.len()).copy_from_nonoverlapping(rows.as_ptr(), rows.len()) }
        }
    }

    /// Adds rows for the caller to write, and gives the first.
    unsafe fn grow(&mut self, count: usize) -> *mut T {
        let length = self.rows().len();
        self.reserve((length + count) as u64, size_of::<T>() as u64);
        // SAFETY: the list is alive, and has the room.
        unsafe {
            let list = self.0.as_mut();
            list.length += count as u64;
            list.rows.cast::<T>().add(length)
        }
    }

    fn reserve(&self, needed: u64, row_size: u64) {
        const LEAST_CAPACITY: u64 = 4;
        // SAFETY: the list is alive, and no Rust reference to its fields is.
        let list = unsafe { &mut *self.0.as_ptr() };
        if needed <= list.capacity {
            return;
        }
        let doubled = (list.capacity * 2).clamp(LEAST_CAPACITY, MAX_LENGTH);
        let capacity = checked_capacity(needed).max(doubled);
        let size = (capacity * row_size) as usize;
        let rows = match NonNull::new(list.rows) {
            None => heap::allocate(size),
            // SAFETY: the rows were allocated with the old capacity.
            Some(rows) => unsafe {
                heap::reallocate(rows, (list.capacity * row_size) as usize, size)
            },
        };
        (list.rows, list.capacity) = (rows.as_ptr(), capacity);
    }
}

fn checked_capacity(capacity: u64) -> u64 {
    if capacity > MAX_LENGTH {
        exit::too_large("a list has at most 4294967295 elements");
    }
    capacity
}
