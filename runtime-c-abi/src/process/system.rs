//! Arguments, the environment, clocks and randomness.

use core::ffi::{CStr, c_char};

use crate::Borrowed;
use crate::io::{self, Errno, c_string};
use crate::memory::{list::List, surplus};
use crate::state::SetOnce;
use crate::text::Text;

const NANOSECONDS_PER_SECOND: i64 = 1_000_000_000;

/// A C string that lives for ever.
#[repr(transparent)]
pub struct Argument(*const c_char);

// SAFETY: the runtime only reads it.
unsafe impl Sync for Argument {}

static ARGUMENTS: SetOnce<&[Argument]> = SetOnce::new(&[]);

#[unsafe(no_mangle)]
pub extern "C" fn collie_arguments(mut arguments: Borrowed<List<Text>>) {
    for &Argument(argument) in ARGUMENTS.get().iter().skip(1) {
        // SAFETY: it is a C string.
        arguments.push(Text::from_utf8_lossy(unsafe { CStr::from_ptr(argument) }.to_bytes()));
    }
}

#[unsafe(no_mangle)]
pub extern "C" fn collie_environment(name: Borrowed<Text>, mut values: Borrowed<List<Text>>) {
    if let Some(value) = c_string(&name).ok().and_then(|name| variable(&name)) {
        values.push(Text::from_utf8_lossy(value.to_bytes()));
    }
}

#[unsafe(no_mangle)]
pub extern "C" fn collie_architecture() -> Text {
    Text::from_latin1(if cfg!(target_arch = "aarch64") { b"aarch64" } else { b"x86_64" })
}

#[unsafe(no_mangle)]
pub extern "C" fn collie_sleep(nanoseconds: i64) {
    /// A slice of giving memory back takes less than this.
    const MARGIN: i64 = 500_000;
    io::flush_before_waiting();
    let end = collie_clock(true).saturating_add(nanoseconds);
    let left = || end - collie_clock(true);
    while left() > MARGIN
        && let Some(delay) = surplus::use_idle_time()
        && left() > delay + MARGIN
    {
        sleep(delay);
    }
    sleep(left());
}

fn sleep(nanoseconds: i64) {
    if nanoseconds <= 0 {
        return;
    }
    let mut left = libc::timespec {
        tv_sec: nanoseconds / NANOSECONDS_PER_SECOND,
        tv_nsec: nanoseconds % NANOSECONDS_PER_SECOND,
    };
    let left = &raw mut left;
    // SAFETY: it reads and writes `left` alone.
    let _ = Errno::retry(|| unsafe { libc::nanosleep(left, left) } as isize);
}

#[unsafe(no_mangle)]
pub extern "C" fn collie_clock(monotonic: bool) -> i64 {
    let clock = if monotonic { libc::CLOCK_MONOTONIC } else { libc::CLOCK_REALTIME };
    let mut time = libc::timespec { tv_sec: 0, tv_nsec: 0 };
    // SAFETY: it writes to `time` alone.
    unsafe { libc::clock_gettime(clock, &mut time) };
    time.tv_sec * NANOSECONDS_PER_SECOND + time.tv_nsec
}

#[unsafe(no_mangle)]
pub extern "C" fn collie_entropy() -> u64 {
    let mut bits = 0u64;
    // SAFETY: it writes to `bits` alone.
    let count =
        unsafe { libc::getrandom((&raw mut bits).cast(), size_of::<u64>(), libc::GRND_NONBLOCK) };
    // A board that has just booted may have no randomness yet.
    if count > 0 { bits } else { collie_clock(true) as u64 ^ (&raw const bits as u64) << 16 }
}

/// # Safety
/// The program has not started.
pub unsafe fn set_arguments(arguments: &'static [Argument]) {
    // SAFETY: by the caller's promise.
    unsafe { ARGUMENTS.set(arguments) };
}

pub fn variable(name: &CStr) -> Option<&'static CStr> {
    // SAFETY: `getenv` gives null or a C string, and the runtime never changes the environment.
    unsafe { libc::getenv(name.as_ptr()).as_ref().map(|value| CStr::from_ptr(value)) }
}
