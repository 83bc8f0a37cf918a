//! Strings: how they are stored, made and released.
//!
//! Every function keeps them canonical: of the narrowest width, with surrogate pairs joined.

pub mod build;
pub mod search;
pub mod short;
pub mod unicode;
pub mod utf8;

use core::cell::UnsafeCell;
use core::ptr::NonNull;
use core::slice;

use collie_abi::layout::{self, MAX_LENGTH, header, index};

use crate::memory::object::{Object, new_header};
use crate::memory::{free, heap};
use crate::process::exit;
use crate::state::PerThread;

/// An owned reference to a string.
#[repr(transparent)]
pub struct Text(NonNull<layout::Text>);

/// The code points of a string, at the width that it stores them.
#[derive(Clone, Copy)]
pub enum Units<'a> {
    Narrow(&'a [u8]),
    Medium(&'a [u16]),
    Wide(&'a [u32]),
}

/// # Safety
/// It is a string that nothing refers to.
pub unsafe fn destroy(object: Object) {
    // SAFETY: the block was allocated for this capacity.
    unsafe {
        let layout::Text { capacity, shift, .. } = object.pointer().read();
        heap::deallocate(object.pointer(), block_size(capacity as usize, shift));
    }
}

impl Text {
    #[inline]
    pub fn from_latin1(bytes: &[u8]) -> Text {
        if bytes.len() <= 1 {
            return Text::tiny(bytes.first().copied());
        }
        let mut text = Text::with_capacity(bytes.len(), 0);
        text.push_units(Units::Narrow(bytes));
        text
    }

    /// Of the bytes that `write` puts into room for `capacity` of them, and whose number it gives.
    ///
    /// # Safety
    /// `write` initialises as many bytes as it says.
    pub unsafe fn written_by(capacity: usize, write: impl FnOnce(*mut u8) -> usize) -> Text {
        let mut text = Text::with_capacity(capacity, 0);
        let length = write(text.data());
        // SAFETY: by the caller's promise.
        unsafe { text.set_length(length) };
        text
    }

    pub fn length(&self) -> usize {
        self.fields().length as usize
    }

    /// The code points as they lie in memory.
    pub fn bytes(&self) -> &[u8] {
        // SAFETY: the code points are initialised up to the length.
        unsafe { slice::from_raw_parts(self.data(), self.length() << self.shift()) }
    }

    #[inline]
    pub fn units(&self) -> Units<'_> {
        self.units_between(0, self.length())
    }

    pub fn code_points(&self) -> impl Iterator<Item = u32> + Clone {
        self.units().code_points()
    }

    /// The bytes, if they are all ASCII and so also the UTF-8.
    #[inline]
    pub fn as_ascii(&self) -> Option<&[u8]> {
        (self.shift() == 0 && short::is_ascii(self.bytes())).then(|| self.bytes())
    }

    /// The empty string and those of one Latin-1 character, which are never allocated.
    #[inline]
    fn tiny(character: Option<u8>) -> Text {
        #[repr(C)]
        struct Tiny(layout::Text, u8);
        static TINY: PerThread<UnsafeCell<[[u64; 4]; 257]>> =
            PerThread::new(UnsafeCell::new([[0; 4]; 257]));

        let (length, slot) = character.map_or((0, 256), |byte| (1, byte.into()));
        let header = header::IMMORTAL | u64::from(index::STRING);
        let fields = layout::Text { header, length, capacity: length as u32, shift: 0 };
        // SAFETY: the slot is in the table. Writing it anew changes only a count that never matters.
        unsafe {
            let tiny = TINY.get().cast::<Tiny>().add(slot);
            tiny.write(Tiny(fields, character.unwrap_or(0)));
            Text(NonNull::new_unchecked(tiny).cast())
        }
    }

    /// An empty string that the caller fills with code points that need this width.
    #[inline]
    fn with_capacity(capacity: usize, shift: u32) -> Text {
        let capacity = usable_capacity(capacity, shift);
        let block = heap::allocate(block_size(capacity, shift)).cast();
        let (header, capacity) = (new_header(index::STRING), capacity as u32);
        // SAFETY: the block is new, and starts with room for the fields.
        unsafe { block.write(layout::Text { header, length: 0, capacity, shift }) };
        Text(block)
    }

    /// Moves a string with one owner to a larger block.
    fn grow(&mut self, capacity: usize) {
        assert!(self.is_unique() && capacity >= self.length());
        let (old_capacity, shift) = (self.capacity(), self.shift());
        let capacity = usable_capacity(capacity, shift);
        // SAFETY: this is the only pointer to the block, which was allocated for the old capacity.
        unsafe {
            let (old_size, size) = (block_size(old_capacity, shift), block_size(capacity, shift));
            self.0 = heap::reallocate(self.0.cast(), old_size, size).cast();
            self.0.as_mut().capacity = capacity as u32;
        }
    }

    /// Appends code points that fit the room and the width of a string with one owner.
    #[inline(always)]
    fn push_units(&mut self, units: Units) {
        let (bytes, shift) = units.bytes_and_shift();
        if shift != self.shift() {
            return self.push_all(units.code_points());
        }
        let length = self.length() + (bytes.len() >> shift);
        assert!(length <= self.capacity());
        // SAFETY: there is room, and `&mut self` keeps the units from being this string's own.
        unsafe {
            short::copy(bytes, self.data().add(self.length() << shift));
            self.set_length(length);
        }
    }

    #[inline(never)]
    fn push_all(&mut self, code_points: impl Iterator<Item = u32>) {
        code_points.for_each(|code_point| self.push(code_point));
    }

    /// Like `push_units`, for one code point.
    #[inline]
    fn push(&mut self, code_point: u32) {
        let (data, length) = (self.data(), self.length());
        assert!(length < self.capacity());
        // SAFETY: there is room for one more code point of this width.
        unsafe {
            match self.shift() {
                0 => data.add(length).write(code_point as u8),
                1 => data.cast::<u16>().add(length).write(code_point as u16),
                _ => data.cast::<u32>().add(length).write(code_point),
            }
            self.set_length(length + 1);
        }
    }

    /// # Safety
    /// The string has one owner, and is initialised that far.
    unsafe fn set_length(&mut self, length: usize) {
        // SAFETY: by the caller's promise.
        unsafe { self.0.as_mut().length = length as u64 };
    }

    #[inline]
    fn units_between(&self, start: usize, end: usize) -> Units<'_> {
        assert!(start <= end && end <= self.length());
        let (data, count) = (self.data(), end - start);
        // SAFETY: the code points are aligned, of this width, and initialised up to the length.
        unsafe {
            match self.shift() {
                0 => Units::Narrow(slice::from_raw_parts(data.add(start), count)),
                1 => Units::Medium(slice::from_raw_parts(data.cast::<u16>().add(start), count)),
                _ => Units::Wide(slice::from_raw_parts(data.cast::<u32>().add(start), count)),
            }
        }
    }

    fn is_unique(&self) -> bool {
        self.object().count() == 1
    }

    fn capacity(&self) -> usize {
        self.fields().capacity as usize
    }

    fn shift(&self) -> u32 {
        self.fields().shift
    }

    fn fields(&self) -> layout::Text {
        // SAFETY: this reference keeps the string alive.
        unsafe { self.0.read() }
    }

    fn data(&self) -> *mut u8 {
        self.0.as_ptr().wrapping_add(1).cast()
    }

    fn object(&self) -> Object {
        // SAFETY: a string starts with a header.
        unsafe { Object::new(self.0) }
    }
}

impl Default for Text {
    fn default() -> Text {
        Text::tiny(None)
    }
}

impl Clone for Text {
    fn clone(&self) -> Text {
        self.object().retain();
        Text(self.0)
    }
}

impl Drop for Text {
    #[inline]
    fn drop(&mut self) {
        free::release_leaf(self.object());
    }
}

impl<'a> Units<'a> {
    pub fn code_points(self) -> impl Iterator<Item = u32> + Clone + use<'a> {
        let (bytes, shift) = self.bytes_and_shift();
        (0..bytes.len() >> shift).map(move |index| match self {
            Units::Narrow(units) => units[index].into(),
            Units::Medium(units) => units[index].into(),
            Units::Wide(units) => units[index],
        })
    }

    #[inline]
    fn bytes_and_shift(self) -> (&'a [u8], u32) {
        // SAFETY: any integers can be read as bytes.
        unsafe {
            match self {
                Units::Narrow(units) => (units, 0),
                Units::Medium(units) => (units.align_to().1, 1),
                Units::Wide(units) => (units.align_to().1, 2),
            }
        }
    }
}

/// The width that this code point needs, or that all need whose bits are joined in it.
fn shift_for(bits: u32) -> u32 {
    u32::from(bits > 0xFF) + u32::from(bits > 0xFFFF)
}

fn block_size(capacity: usize, shift: u32) -> usize {
    size_of::<layout::Text>() + (capacity << shift)
}

/// Blocks are whole words, so a few more code points may come free.
#[inline]
fn usable_capacity(capacity: usize, shift: u32) -> usize {
    if capacity > MAX_LENGTH as usize {
        exit::too_large("a string has at most 4294967295 characters");
    }
    ((capacity << shift).next_multiple_of(heap::WORD) >> shift).min(MAX_LENGTH as usize)
}
