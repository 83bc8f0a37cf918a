//! Any heap object, seen through its header and its descriptor.

use core::ops::Range;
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
struct Descriptors(NonNull<Descriptor>);

// SAFETY: they are constants.
unsafe impl Sync for Descriptors {}

static DESCRIPTORS: SetOnce<Descriptors> = SetOnce::new(Descriptors(NonNull::dangling()));

/// # Safety
/// The table lives for ever, and describes every layout that the program puts in a header. The
/// program has not started.
pub unsafe fn set_descriptors(descriptors: *const Descriptor) {
    // SAFETY: by the caller's promise.
    unsafe { DESCRIPTORS.set(Descriptors(NonNull::new_unchecked(descriptors.cast_mut()))) };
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
        Some(unsafe { DESCRIPTORS.get().0.add(index.into()).as_ref() })
    }

    /// A record has one.
    #[inline(always)]
    pub fn row_count(self, descriptor: &Descriptor) -> usize {
        // SAFETY: the descriptor is this object's.
        let length = || unsafe { self.pointer::<layout::List>().as_ref().length as usize };
        if descriptor.is_list == 0 { 1 } else { length() }
    }

    /// Whether it is a record that holds no reference at present, such as one of small numbers.
    #[inline(always)]
    pub fn is_childless_record(self, descriptor: &Descriptor) -> bool {
        if descriptor.is_list | descriptor.reference_count != 0 {
            return false;
        }
        // SAFETY: the descriptor is this record's, and its first offsets are those of values.
        unsafe {
            let offsets =
                slice::from_raw_parts(descriptor.offsets, descriptor.value_count as usize);
            offsets.iter().all(|&offset| self.0.byte_add(offset as usize).read() & 1 == 0)
        }
    }

    #[inline(always)]
    pub fn for_each_child_of_record(self, descriptor: &Descriptor, mut visit: impl FnMut(Object)) {
        debug_assert!(descriptor.is_list == 0);
        // SAFETY: the descriptor is this record's.
        unsafe { visit_row(self.pointer().as_ptr(), descriptor, &mut visit) }
    }

    /// Visits each object that this one holds a reference to, and gives the number of slots seen.
    #[inline(always)]
    pub fn for_each_child(self, descriptor: &Descriptor, visit: impl FnMut(Object)) -> usize {
        self.for_each_child_in(descriptor, 0..usize::MAX, visit)
    }

    /// Likewise, but of a list only in those of these rows that it has.
    #[inline(always)]
    pub fn for_each_child_in(
        self,
        descriptor: &Descriptor,
        wanted: Range<usize>,
        mut visit: impl FnMut(Object),
    ) -> usize {
        let slots = (descriptor.reference_count + descriptor.value_count) as usize;
        if descriptor.is_list == 0 {
            self.for_each_child_of_record(descriptor, visit);
            return slots;
        }
        // SAFETY: the descriptor is this list's, and its rows are valid up to its length.
        unsafe {
            let layout::List { length, rows, .. } = self.pointer().read();
            let wanted = wanted.start..wanted.end.min(length as usize);
            if wanted.is_empty() {
                return 0;
            }
            if descriptor.reference_count == 1 && descriptor.size as usize == heap::WORD {
                let children =
                    wanted.clone().map(|row| rows.cast::<Option<Object>>().add(row).read());
                children.flatten().for_each(visit);
                return wanted.len();
            }
            let has_boxes = descriptor.compact_count > 0 && HAS_POINTERS.get();
            let slots = slots + if has_boxes { descriptor.compact_count as usize } else { 0 };
            for row in if slots > 0 { wanted.clone() } else { 0..0 } {
                let row = rows.add(row * descriptor.size as usize);
                visit_row(row, descriptor, &mut visit);
                visit_compact_words(row, descriptor, &mut visit);
            }
            slots * wanted.len()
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
            self.deallocate_rows(descriptor);
            heap::deallocate(self.pointer(), size_of::<layout::List>());
        }
    }

    /// If it is a list, gives back the block of its rows.
    ///
    /// # Safety
    /// The descriptor is this object's, and its rows are not used again.
    #[inline(always)]
    pub unsafe fn deallocate_rows(self, descriptor: &Descriptor) {
        if descriptor.is_list == 0 {
            return;
        }
        // SAFETY: it is a list, and this is the size that its block was allocated with.
        unsafe {
            let list = self.pointer::<layout::List>().as_mut();
            if let Some(rows) = NonNull::new(core::mem::take(&mut list.rows)) {
                let bytes = |count: u32| count as usize * descriptor.size as usize;
                rows::deallocate(
                    rows.sub(bytes(list.skipped)),
                    bytes(list.skipped + list.capacity),
                );
            }
        }
    }
}

/// # Safety
/// The descriptor describes this record or row.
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
