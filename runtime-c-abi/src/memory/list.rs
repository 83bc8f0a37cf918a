//! The storage of lists.

use core::marker::PhantomData;
use core::mem;
use core::ptr::{self, NonNull};
use core::slice;

use collie_abi::layout::{self, MAX_LENGTH};

use super::{budget, heap, rows};
use crate::Borrowed;
use crate::process::exit;

/// A list whose rows are `T`s. Only compiled code releases one.
#[repr(transparent)]
pub struct List<T>(NonNull<layout::List>, PhantomData<T>);

#[unsafe(no_mangle)]
pub extern "C" fn collie_list_new(header: u64, capacity: u64, row_size: u64) -> List<()> {
    let capacity = checked_capacity(capacity);
    let rows = match capacity {
        0 => ptr::null_mut(),
        _ => rows::allocate(capacity as usize * row_size as usize).as_ptr(),
    };
    let list = heap::allocate(size_of::<layout::List>()).cast();
    // SAFETY: the block is new, and of this size.
    unsafe { list.write(layout::List { header, length: 0, capacity, skipped: 0, rows }) };
    List(list, PhantomData)
}

#[unsafe(no_mangle)]
pub extern "C" fn collie_list_reserve(list: Borrowed<List<()>>, capacity: u64, row_size: u64) {
    list.reserve(capacity, row_size);
}

#[unsafe(no_mangle)]
pub extern "C" fn collie_list_open_gap(list: Borrowed<List<()>>, index: u64, row_size: u64) {
    /// Moving so many rows more costs less than keeping room at the front.
    const FEW_ROWS: u64 = 16;
    // SAFETY: the list is alive, and the index is at most its length. Each side moves by one row,
    // into room that has just been made.
    unsafe {
        let after = list.0.as_ref().length - index;
        let [before_bytes, after_bytes, row_bytes] =
            [index, after, 1].map(|count| (count * row_size) as usize);
        if after <= index + FEW_ROWS {
            list.reserve(index + after + 1, row_size);
            let gap = list.0.as_ref().rows.add(before_bytes);
            return gap.add(row_bytes).copy_from(gap, after_bytes);
        }
        if list.0.as_ref().skipped == 0 {
            list.centre(row_size);
        }
        let list = &mut *list.0.as_ptr();
        list.rows.sub(row_bytes).copy_from(list.rows, before_bytes);
        list.rows = list.rows.sub(row_bytes);
        list.skipped -= 1;
        list.capacity += 1;
    }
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

    /// Moves the rows of a list that skips none to the middle of its block, which grows until about
    /// an eighth of their number fits at either end. That pays for the move.
    #[cold]
    fn centre(&self, row_size: u64) {
        // SAFETY: the list is alive.
        let length = unsafe { self.0.as_ref().length };
        self.reserve((length + length / 4).min(MAX_LENGTH).max(length + 1), row_size);
        // SAFETY: no Rust reference to its fields is alive, and the rows stay within the capacity.
        unsafe {
            let list = &mut *self.0.as_ptr();
            list.skipped = (list.capacity - length as u32).div_ceil(2);
            list.capacity -= list.skipped;
            let moved = list.rows.add(list.skipped as usize * row_size as usize);
            moved.copy_from(list.rows, (length * row_size) as usize);
            list.rows = moved;
        }
    }

    fn reserve(&self, needed: u64, row_size: u64) {
        const LEAST_CAPACITY: u32 = 4;
        // SAFETY: the list is alive, and no Rust reference to its fields is.
        let list = unsafe { &mut *self.0.as_ptr() };
        let needed = checked_capacity(needed);
        if needed <= list.capacity {
            return;
        }
        let bytes = |count: u32| count as usize * row_size as usize;
        if list.skipped > 0 {
            // SAFETY: the block starts so many rows earlier.
            unsafe {
                let block = list.rows.sub(bytes(list.skipped));
                block.copy_from(list.rows, bytes(list.length as u32));
                list.rows = block;
            }
            list.capacity += mem::take(&mut list.skipped);
            // With less room to spare, a queue would move its rows too often.
            if needed <= list.capacity - list.capacity / 4 {
                return;
            }
        }
        let capacity = list.capacity.saturating_mul(2).max(LEAST_CAPACITY).max(needed);
        let [old, least, wanted] = [list.capacity, needed, capacity].map(|count| count as usize);
        let capacity = budget::affordable(old, least.max(old), wanted, row_size as usize) as u32;
        let rows = match NonNull::new(list.rows) {
            None => rows::allocate(bytes(capacity)),
            // SAFETY: the rows were allocated with the old capacity.
            Some(rows) => unsafe { rows::reallocate(rows, bytes(list.capacity), bytes(capacity)) },
        };
        (list.rows, list.capacity) = (rows.as_ptr(), capacity);
    }
}

fn checked_capacity(capacity: u64) -> u32 {
    if capacity > MAX_LENGTH {
        exit::too_large("a list has at most 4294967295 elements");
    }
    capacity as u32
}
