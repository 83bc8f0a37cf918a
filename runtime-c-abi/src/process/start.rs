//! Sets up the process, runs the program, and checks for leaks.

use core::ffi::{CStr, c_char, c_int};
use core::ptr::NonNull;

use collie_abi::layout::Program;

use super::{exit, stack, system};
use crate::io::output;
use crate::memory::{cycles, heap, large, object};
use crate::number::display::Digits;
use crate::text::search;

/// mimalloc reserves address space by the gigabyte, so under a lower limit `malloc` serves better.
const LEAST_ADDRESS_SPACE_FOR_MIMALLOC: usize = 16 << 30;

/// # Safety
/// Called once, with the arguments of `main` and a program that lives for ever.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn collie_start(
    count: i32,
    arguments: NonNull<*const c_char>,
    program: NonNull<Program>,
) -> i32 {
    let address_space = address_space();
    if system::variable(c"COLLIE_ALLOCATOR").map(CStr::to_bytes) == Some(b"system") {
        heap::use_only_c_library();
    } else if address_space >= LEAST_ADDRESS_SPACE_FOR_MIMALLOC {
        large::prefer_mimalloc();
    }
    heap::serve_gmp();
    search::seed_hashes(system::collie_entropy());
    output::detect_terminal();
    survive_closed_pipes();
    // SAFETY: by the caller's promise.
    let program = unsafe {
        system::set_arguments(core::slice::from_raw_parts(arguments.as_ptr(), count as usize));
        object::set_descriptors(program.as_ref().descriptors);
        program.as_ref()
    };

    let status = stack::run(program.entry, address_space);

    exit::flush_everything();
    if program.check_leaks != 0 {
        check_leaks();
    }
    status
}

fn address_space() -> usize {
    let mut limit = libc::rlimit { rlim_cur: libc::RLIM_INFINITY, rlim_max: 0 };
    // SAFETY: it writes to `limit` alone.
    unsafe { libc::getrlimit(libc::RLIMIT_AS, &mut limit) };
    limit.rlim_cur as usize
}

/// Makes a write to a closed pipe fail instead. Unlike `SIG_IGN`, a handler is not inherited.
fn survive_closed_pipes() {
    extern "C" fn ignore(_: c_int) {}
    // SAFETY: the handler does nothing.
    unsafe { libc::signal(libc::SIGPIPE, ignore as *const () as libc::sighandler_t) };
}

fn check_leaks() {
    cycles::collect_all();
    let leaked = heap::live_bytes();
    if leaked != 0 {
        let count = Digits::of_integer(leaked as i64);
        exit::fail(&[b"memory leak: ", &count, b" bytes are still allocated at exit"]);
    }
}
