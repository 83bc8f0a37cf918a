//! Makes strings from other strings: appending, slicing and repeating.

use collie_abi::layout::MAX_LENGTH;

use super::{Text, Units, shift_for};
use crate::Borrowed;
use crate::memory::{budget, list::List};

#[unsafe(no_mangle)]
pub extern "C" fn collie_text_append(mut left: Text, right: Borrowed<Text>) -> Text {
    if left.shift() == 0 && right.shift() == 0 && left.has_room(right.length()) && left.0 != right.0
    {
        left.push_units(Units::Narrow(right.bytes()));
        return left;
    }
    append_generally(left, right)
}

#[inline(never)]
fn append_generally(mut left: Text, right: Borrowed<Text>) -> Text {
    if left.length() == 0 {
        return Text::clone(&right);
    }
    // If the two are one string, it must not move.
    let _pinned = (left.0 == right.0).then(|| left.clone());
    left.append(&right);
    left
}

#[unsafe(no_mangle)]
pub extern "C" fn collie_text_append_character(mut left: Text, code_point: u32) -> Text {
    left.append_code_point(code_point);
    left
}

#[unsafe(no_mangle)]
pub extern "C" fn collie_text_of_character(code_point: u32) -> Text {
    match u8::try_from(code_point) {
        Ok(byte) => Text::tiny(Some(byte)),
        Err(_) => collie_text_append_character(Text::default(), code_point),
    }
}

#[unsafe(no_mangle)]
pub extern "C" fn collie_text_slice(text: Borrowed<Text>, start: i64, end: i64) -> Text {
    let length = (end - start) as usize;
    if length == text.length() {
        return Text::clone(&text);
    }
    let units = text.units_between(start as usize, end as usize);
    let bits = match units {
        Units::Narrow(bytes) => return Text::from_latin1(bytes),
        Units::Medium(units) => units.iter().fold(0, |bits, unit| bits | unit).into(),
        Units::Wide(units) => units.iter().fold(0, |bits, unit| bits | unit),
    };
    let mut slice = Text::with_capacity(length, shift_for(bits));
    slice.push_units(units);
    slice
}

#[unsafe(no_mangle)]
pub extern "C" fn collie_text_repeat(text: Borrowed<Text>, count: i64) -> Text {
    let length = text.length().saturating_mul(count as usize);
    if length == 0 {
        return Text::default();
    }
    if count == 1 {
        return Text::clone(&text);
    }
    let mut repeated = Text::with_capacity(length, text.shift());
    if text.starts_with_low_surrogate() {
        (0..count).for_each(|_| repeated.append(&text));
        return repeated;
    }
    repeated.push_units(text.units());
    while repeated.length() < length {
        let (done, shift) = (repeated.length(), text.shift());
        let copied = done.min(length - done);
        // SAFETY: the string is new and has room for `length`, and the copy lies behind its source.
        unsafe {
            let data = repeated.data();
            data.add(done << shift).copy_from_nonoverlapping(data, copied << shift);
            repeated.set_length(done + copied);
        }
    }
    repeated
}

#[unsafe(no_mangle)]
pub extern "C" fn collie_text_from_code_points(code_points: Borrowed<List<u32>>) -> Text {
    let code_points = code_points.rows();
    let shift = shift_for(code_points.iter().fold(0, |bits, code_point| bits | code_point));
    let mut text = Text::with_capacity(code_points.len(), shift);
    code_points.iter().for_each(|&code_point| text.append_code_point(code_point));
    text
}

impl Text {
    #[inline(always)]
    pub fn append(&mut self, other: &Text) {
        if other.starts_with_low_surrogate() {
            return self.append_each(other);
        }
        if other.length() > 0 {
            self.reserve(other.length(), other.shift());
            self.push_units(other.units());
        }
    }

    #[inline(always)]
    pub fn append_latin1(&mut self, bytes: &[u8]) {
        self.reserve(bytes.len(), 0);
        self.push_units(Units::Narrow(bytes));
    }

    #[inline]
    pub fn append_code_point(&mut self, code_point: u32) {
        if is_low_surrogate(code_point) {
            return self.append_low_surrogate(code_point);
        }
        self.reserve(1, shift_for(code_point));
        self.push(code_point);
    }

    /// Such a string may complete a pair when it is appended.
    #[inline]
    fn starts_with_low_surrogate(&self) -> bool {
        self.shift() > 0 && self.code_points().next().is_some_and(is_low_surrogate)
    }

    #[cold]
    fn append_each(&mut self, other: &Text) {
        other.code_points().for_each(|code_point| self.append_code_point(code_point));
    }

    #[cold]
    fn append_low_surrogate(&mut self, low: u32) {
        let last = self.length().saturating_sub(1);
        let previous = self.units_between(last, self.length()).code_points().next();
        match previous {
            Some(high @ 0xD800..0xDC00) => {
                self.reserve(0, 2);
                // SAFETY: `reserve` leaves one owner, and the string only gets shorter.
                unsafe { self.set_length(last) };
                self.push(0x10000 + ((high - 0xD800) << 10) + (low - 0xDC00));
            }
            _ => {
                self.reserve(1, 1);
                self.push(low);
            }
        }
    }

    /// Makes this the only owner of a string with room for more code points of this width.
    #[inline(always)]
    fn reserve(&mut self, additional: usize, shift: u32) {
        if !self.has_room(additional) || shift > self.shift() {
            self.relocate(self.length() + additional, shift.max(self.shift()));
        }
    }

    #[inline(always)]
    fn has_room(&self, additional: usize) -> bool {
        self.is_unique() && self.length() + additional <= self.capacity()
    }

    /// A shared string is copied to fit, and only one that grows again gets room to spare.
    #[inline(never)]
    fn relocate(&mut self, length: usize, shift: u32) {
        const LEAST_CAPACITY: usize = 16;
        let spare = if self.is_unique() { self.length() } else { 0 };
        let capacity =
            length.max((self.length() + spare).clamp(LEAST_CAPACITY, MAX_LENGTH as usize));
        if self.is_unique() && shift == self.shift() {
            return self.grow(budget::affordable(self.length(), length, capacity, 1 << shift));
        }
        let mut copy = Text::with_capacity(capacity, shift);
        copy.push_units(self.units());
        *self = copy;
    }
}

fn is_low_surrogate(code_point: u32) -> bool {
    (0xDC00..0xE000).contains(&code_point)
}
