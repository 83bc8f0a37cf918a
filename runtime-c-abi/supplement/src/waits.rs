//! The system calls in which a program waits, and in which a debugger usually finds it.
//!
//! musl has no unwind tables, and on x86-64 no frame pointers, so a backtrace from inside it is
//! lost. The linker gives the runtime these in place of musl's; other libraries keep musl's.

use core::arch::asm;

use crate::system;

/// Takes as many of the arguments as the call has.
#[unsafe(export_name = "syscall.collie")]
pub unsafe extern "C" fn syscall(
    number: usize,
    a: usize,
    b: usize,
    c: usize,
    d: usize,
    e: usize,
    f: usize,
) -> isize {
    let result: isize;
    // SAFETY: the caller answers for the arguments.
    unsafe {
        asm!(
            "syscall",
            inlateout("rax") number => result,
            in("rdi") a, in("rsi") b, in("rdx") c, in("r10") d, in("r8") e, in("r9") f,
            lateout("rcx") _, lateout("r11") _,
            options(nostack),
        );
    }
    if (-4095..0).contains(&result) {
        system::set_errno(-result as i32);
        return -1;
    }
    result
}

/// Each has at most three arguments. The kernel reads only the low half of one that is an `int`.
macro_rules! system_calls {
    ($($name:ident = $number:literal,)*) => {$(
        #[unsafe(export_name = concat!(stringify!($name), ".collie"))]
        pub unsafe extern "C" fn $name(a: usize, b: usize, c: usize) -> isize {
            // SAFETY: the caller answers for the arguments.
            unsafe { syscall($number, a, b, c, 0, 0, 0) }
        }
    )*};
}

system_calls! {
    read = 0,
    write = 1,
    open = 2,
    poll = 7,
    nanosleep = 35,
    // `wait4`, whose fourth argument may be null.
    waitpid = 61,
}
