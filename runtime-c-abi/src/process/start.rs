//! Sets up the process, runs the program, and checks for leaks.

use core::ffi::CStr;
use core::ptr::NonNull;

use collie_abi::layout::Program;

use super::system::{self, Argument};
use super::{exit, limits, signals, stack};
use crate::io::{self, descriptor, output};
use crate::memory::{chores, heap, large, object};
use crate::number::display::Digits;
use crate::text::search;

/// mimalloc reserves address space by the gigabyte, so under a lower limit `malloc` serves better.
const LEAST_MAPPABLE_FOR_HUGE_PAGES: usize = 8 << 30;

/// # Safety
/// Called once, with the arguments of `main` and a program that lives for ever.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn collie_start(
    count: i32,
    arguments: NonNull<Argument>,
    program: NonNull<Program>,
) -> i32 {
    descriptor::fill_standard_descriptors();
    let mappable = limits::mappable();
    // SAFETY: by the caller's promise; and nothing has run or been allocated yet.
    let program = unsafe {
        if system::variable(c"COLLIE_ALLOCATOR").map(CStr::to_bytes) == Some(b"system") {
            heap::use_only_c_library();
        } else if mappable >= LEAST_MAPPABLE_FOR_HUGE_PAGES && program.as_ref().locks_memory == 0 {
            large::prefer_huge_pages();
        }
        search::seed_hashes(system::collie_entropy());
        output::detect_terminal();
        system::set_arguments(core::slice::from_raw_parts(arguments.as_ptr(), count as usize));
        object::set_descriptors(program.as_ref().descriptors);
        chores::set_collector(program.as_ref().collector);
        program.as_ref()
    };
    if let Some(serve_gmp) = program.serve_gmp {
        serve_gmp();
    }
    signals::install_handlers();

    let status = stack::run(program, mappable);

    io::flush_at_exit();
    if let Some(check_leaks) = program.check_leaks {
        check_leaks();
    }
    status
}

#[unsafe(no_mangle)]
pub extern "C" fn collie_check_leaks() {
    chores::collect_all();
    let leaked = heap::live_bytes();
    if leaked != 0 {
        let count = Digits::of_integer(leaked as i64);
        exit::fail(&[b"memory leak: ", &count, b" bytes are still allocated at exit"]);
    }
}
