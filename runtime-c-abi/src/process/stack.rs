//! The large stack that a program runs on, and the report when it overflows.

use core::arch::naked_asm;
use core::ffi::{c_int, c_void};
use core::ptr;

use collie_abi::layout::{Program, stack};

use super::{exit, limits, signals};
use crate::state::SetOnce;

const SMALLEST_SIZE: usize = 1 << 20;
const TOP_SIZE: usize = 2 << 20;
/// Far more than any frame. Like the other sizes, a multiple of every page size.
const GUARD_SIZE: usize = 1 << 20;
const SIGNAL_STACK_SIZE: usize = 128 << 10;
const LARGEST_PAGE_SIZE: usize = 64 << 10;

/// Of the main stack.
static GUARD_START: SetOnce<usize> = SetOnce::new(0);

/// Runs the program on a new stack.
pub fn run(program: &Program, mappable: usize) -> i32 {
    let is_exact = program.stack_size_is_exact != 0;
    let mut size = program.stack_size as usize;
    if !is_exact {
        // The heap gets most of what the limits allow. Asking about memory would slow a short program.
        size = size.min(mappable / 3);
        if size > stack::SHALLOW as usize {
            size = size.min(limits::usable_memory() / 2);
        }
    }
    // From low to high: the signal handlers' stack, the guard, and the program's stack.
    let (base, total) = loop {
        let total = SIGNAL_STACK_SIZE + GUARD_SIZE + size.next_multiple_of(LARGEST_PAGE_SIZE);
        match map(total) {
            Some(base) => break (base, total),
            None if is_exact => exit::too_large("no room for a stack of --stack-size"),
            None if size > SMALLEST_SIZE => size /= 2,
            None => exit::out_of_memory(),
        }
    };
    // SAFETY: all three parts lie in the new mapping, and the handler that reads the guard's
    // address is not yet installed.
    unsafe {
        let guard = base.add(SIGNAL_STACK_SIZE);
        if libc::mprotect(guard, GUARD_SIZE, libc::PROT_NONE) != 0 {
            exit::out_of_memory();
        }
        // Only deep recursion gets past the top, and huge pages spare it most of its page faults.
        let deep_size = size.saturating_sub(TOP_SIZE);
        libc::madvise(guard.add(GUARD_SIZE), deep_size, libc::MADV_HUGEPAGE);
        GUARD_START.set(guard as usize);
        let signal_stack = libc::stack_t { ss_sp: base, ss_flags: 0, ss_size: SIGNAL_STACK_SIZE };
        libc::sigaltstack(&signal_stack, ptr::null_mut());
        signals::handle(libc::SIGSEGV, on_fault, libc::SA_RESETHAND);
        call_on_stack(program.entry, base.add(total))
    }
}

fn map(size: usize) -> Option<*mut c_void> {
    let access = libc::PROT_READ | libc::PROT_WRITE;
    let flags = libc::MAP_PRIVATE | libc::MAP_ANONYMOUS | libc::MAP_NORESERVE | libc::MAP_STACK;
    // SAFETY: a new anonymous mapping touches nothing else.
    let base = unsafe { libc::mmap(ptr::null_mut(), size, access, flags, -1, 0) };
    (base != libc::MAP_FAILED).then_some(base)
}

/// Any other fault, which only C code can cause, takes the default action once this returns.
extern "C" fn on_fault(signal: c_int, info: &libc::siginfo_t, _: *mut c_void) {
    // SAFETY: the information of a `SIGSEGV` has an address, and `raise` takes any signal.
    unsafe {
        if (info.si_addr() as usize).wrapping_sub(GUARD_START.get()) < GUARD_SIZE {
            exit::fail(&[b"stack overflow"]);
        }
        libc::raise(signal);
    }
}

/// The frame pointer keeps the old stack, for the return and for debuggers.
#[unsafe(naked)]
unsafe extern "C" fn call_on_stack(entry: extern "C" fn() -> i32, top: *mut c_void) -> i32 {
    #[cfg(target_arch = "x86_64")]
    naked_asm!(
        ".cfi_startproc",
        "push rbp",
        "mov rbp, rsp",
        ".cfi_def_cfa rbp, 16",
        ".cfi_offset rbp, -16",
        "mov rsp, rsi",
        "call rdi",
        "leave",
        "ret",
        ".cfi_endproc",
    );
    #[cfg(target_arch = "aarch64")]
    naked_asm!(
        ".cfi_startproc",
        "stp x29, x30, [sp, #-16]!",
        "mov x29, sp",
        ".cfi_def_cfa x29, 16",
        ".cfi_offset x29, -16",
        ".cfi_offset x30, -8",
        "mov sp, x1",
        "blr x0",
        "mov sp, x29",
        "ldp x29, x30, [sp], #16",
        "ret",
        ".cfi_endproc",
    );
}
