//! Turns a crash of the process, as inside LLVM, into a report and an exit status.

use std::ffi::c_int;
use std::sync::{Mutex, Once};
use std::{mem, ptr};

const SIGNALS: [c_int; 5] =
    [libc::SIGSEGV, libc::SIGBUS, libc::SIGILL, libc::SIGFPE, libc::SIGABRT];

/// Prepared beforehand, because a signal's handler must not allocate.
static REPORT: Mutex<(String, u8)> = Mutex::new((String::new(), 1));

/// From now on, a crash writes this to standard error and exits with this status.
pub fn report_crash_as(text: String, status: u8) {
    static INSTALL: Once = Once::new();
    if let Ok(mut report) = REPORT.lock() {
        *report = (text, status);
    }
    INSTALL.call_once(|| {
        // SAFETY: all zeros is a valid `sigaction`, and the handler has the signature that goes
        // with these flags. Rust gives each thread the other stack that `SA_ONSTACK` asks for.
        unsafe {
            let mut action: libc::sigaction = mem::zeroed();
            action.sa_sigaction = handle as extern "C" fn(c_int) as usize;
            action.sa_flags = libc::SA_ONSTACK | libc::SA_RESETHAND;
            for signal in SIGNALS {
                libc::sigaction(signal, &action, ptr::null_mut());
            }
        }
    });
}

extern "C" fn handle(_signal: c_int) {
    let Ok(report) = REPORT.try_lock() else { return };
    let (text, status) = &*report;
    // SAFETY: both calls are allowed in a signal's handler, and the lock keeps the text alive.
    unsafe {
        libc::write(libc::STDERR_FILENO, text.as_ptr().cast(), text.len());
        libc::_exit((*status).into());
    }
}
