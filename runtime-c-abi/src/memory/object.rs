//! Any heap object, seen through its header and its descriptor.

use core::ptr::NonNull;
use core::slice;

use collie_abi::layout::{self, Descriptor, Value, compact, header, index};

use super::{heap, rows};
use crate::number::compact::HAS_POINTERS;
use crate::state::SetOnce;

/// An uncounted pointer to an object. It is not used once the object is deallocated.
#[derive(Clone, Copy, PartialEq, Eq)]
#[repr(transparent)]
pub struct Object(NonNull<u64>);

/// The first of the program's descriptors.
#[derive(Clone, Copy)]
struct Descriptors(*const Descriptor);

// SAFETY: they are constants.
unsafe impl Sync for Descriptors {}

static DESCRIPTORS: SetOnce<Descriptors> = SetOnce::new(Descriptors(core::ptr::null()));

/// # Safety
/// The table lives for ever, and describes every layout that the program puts in a header. The
/// program has not started.
pub unsafe fn set_descriptors(descriptors: *const Descriptor) {
    // SAFETY: by the caller's promise.
    unsafe { DESCRIPTORS.set(Descriptors(descriptors)) };
}

/// The header of a new object of the runtime's own.
pub const fn new_header(layout: u16) -> u64 {
    header::ONE | layout as u64
}

impl Object {
    /// # Safety
    /// It points to an object.
    pub unsafe fn new<T>(pointer: NonNull<T>) -> Object {
        Object(pointer.cast())
    }

    pub fn pointer<T>(self) -> NonNull<T> {
        self.0.cast()
    }

    pub fn header(self) -> u64 {
        // SAFETY: every object starts with its header.
        unsafe { self.0.read() }
    }

    pub fn set_header(self, header: u64) {
        // SAFETY: every object starts with its header.
        unsafe { self.0.write(header) }
    }

    pub fn has(self, flag: u64) -> bool {
        self.header() & flag != 0
    }

    pub fn layout(self) -> u16 {
        (self.header() & header::LAYOUT_MASK) as u16
    }

    pub fn count(self) -> u64 {
        self.header() / header::ONE
    }

    pub fn retain(self) {
        self.set_header(self.header() + header::ONE);
    }

    /// Takes one from the count, and tells whether that was the last.
    pub fn decrement(self) -> bool {
        self.set_header(self.header() - header::ONE);
        self.header() < header::ONE
    }

    /// None for the runtime's own objects, which hold no references.
    #[inline]
    pub fn descriptor(self) -> Option<&'static Descriptor> {
        let index = self.layout().checked_sub(index::FIRST_OF_PROGRAM)?;
        // SAFETY: the table has an entry for each layout of the program.
        Some(unsafe { &*DESCRIPTORS.get().0.add(index.into()) })
    }

    /// Visits each object that this one holds a reference to, and gives the number of slots seen.
    #[inline(always)]
    pub fn for_each_child(self, descriptor: &Descriptor, mut visit: impl FnMut(Object)) -> usize {
        let words = if descriptor.compact_count > 0 && HAS_POINTERS.get() {
            descriptor.compact_count
        } else {
            0
        };
        let slots = (descriptor.reference_count + descriptor.value_count + words) as usize;
        if slots == 0 {
            return 0;
        }
        // SAFETY: the descriptor is this object's, and a list's rows are valid up to its length.
        unsafe {
            if descriptor.is_list == 0 {
                visit_row(self.pointer().as_ptr(), descriptor, &mut visit);
                return slots;
            }
            let layout::List { length, rows, .. } = self.pointer().read();
            for row in 0..length as usize {
                let row = rows.add(row * descriptor.size as usize);
                visit_row(row, descriptor, &mut visit);
                visit_compact_words(row, descriptor, &mut visit);
            }
            slots * length as usize
        }
    }

    /// Gives back the memory of a record or a list, without releasing what it holds.
    ///
    /// # Safety
    /// The descriptor is this object's, and the object is not used again.
    #[inline(always)]
    pub unsafe fn deallocate(self, descriptor: &Descriptor) {
        // SAFETY: these are the sizes that the blocks were allocated with.
        unsafe {
            if descriptor.is_list == 0 {
                return heap::deallocate_words(
                    self.pointer(),
                    descriptor.size as usize / heap::WORD,
                );
            }
            let layout::List { capacity, skipped, rows, .. } = self.pointer().read();
            if let Some(rows) = NonNull::new(rows) {
                let bytes = |count: u32| count as usize * descriptor.size as usize;
                rows::deallocate(rows.sub(bytes(skipped)), bytes(skipped + capacity));
            }
            heap::deallocate(self.pointer(), size_of::<layout::List>());
        }
    }
}

/// # Safety
/// The descriptor has slots, and describes this record or row.
#[inline(always)]
unsafe fn visit_row(row: *const u8, descriptor: &Descriptor, visit: &mut impl FnMut(Object)) {
    let references = descriptor.reference_count as usize;
    // SAFETY: the offsets name pointers first and values after them.
    unsafe {
        for &offset in slice::from_raw_parts(descriptor.offsets, references) {
            if let Some(child) = row.add(offset as usize).cast::<Option<Object>>().read() {
                visit(child);
            }
        }
        let values = descriptor.offsets.add(references);
        for &offset in slice::from_raw_parts(values, descriptor.value_count as usize) {
            let value = row.add(offset as usize).cast::<Value>().read();
            if value.tag & 1 == 1 {
                visit(Object(NonNull::new_unchecked(value.bits as *mut u64)));
            }
        }
    }
}

/// # Safety
/// The descriptor has slots, and describes this row.
#[inline(always)]
unsafe fn visit_compact_words(
    row: *const u8,
    descriptor: &Descriptor,
    visit: &mut impl FnMut(Object),
) {
    // SAFETY: the last offsets name such words, and these prefixes stand before pointers.
    unsafe {
        let offsets =
            descriptor.offsets.add((descriptor.reference_count + descriptor.value_count) as usize);
        for &offset in slice::from_raw_parts(offsets, descriptor.compact_count as usize) {
            let word = row.add(offset as usize).cast::<u64>().read();
            if (compact::FIRST..compact::INTEGER).contains(&word) {
                visit(Object(NonNull::new_unchecked((word & compact::PAYLOAD) as *mut u64)));
            }
        }
    }
}
