//! `strerror`, in the words of the C library that the compiler was built with. musl says
//! `Symbolic link loop` where the GNU library says `Too many levels of symbolic links`, and these
//! texts end up in the messages of exceptions.

use core::ffi::{c_char, c_int};

/// A line for each number from 0 on, and a last one for all other numbers.
const LINES: &[u8] = match option_env!("COLLIE_ERROR_TEXTS") {
    Some(lines) => lines.as_bytes(),
    None => b"Success\nOperation not permitted\nUnknown error",
};

static TEXTS: [u8; LINES.len() + 1] = {
    let mut texts = [0; LINES.len() + 1];
    let mut index = 0;
    while index < LINES.len() {
        texts[index] = if LINES[index] == b'\n' { 0 } else { LINES[index] };
        index += 1;
    }
    texts
};

#[cfg_attr(not(test), unsafe(no_mangle))]
pub extern "C" fn strerror(number: c_int) -> *const c_char {
    let mut texts = TEXTS.split_inclusive(|&byte| byte == 0).take((number as u32 as usize) + 1);
    texts.by_ref().last().map_or(TEXTS.as_ptr(), <[u8]>::as_ptr).cast()
}

#[test]
fn each_number_has_its_line_and_the_others_the_last() {
    // SAFETY: each text ends with a NUL.
    let texts =
        [0, 1, 2, 999, -1].map(|number| unsafe { core::ffi::CStr::from_ptr(strerror(number)) });
    assert_eq!(texts[..2], [c"Success", c"Operation not permitted"]);
    assert_eq!(texts[2..], [c"Unknown error"; 3]);
}
