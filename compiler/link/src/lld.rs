//! The border to lld, which runs in a child process.
//!
//! lld is written as a program: it exits on an error, frees nothing, resets LLVM's options and
//! installs handlers for signals. A fork keeps all of that from the compiler, and from the program
//! that `collie run` becomes.

use std::ffi::{CString, OsString, c_char};
use std::fs::OpenOptions;
use std::io;
use std::os::fd::AsRawFd;
use std::os::unix::ffi::OsStrExt;
use std::os::unix::process::ExitStatusExt;
use std::path::Path;
use std::process::ExitStatus;

pub const IS_PRESENT: bool = cfg!(has_lld);

/// Undoes a parent's `SIG_IGN` for `SIGCHLD`, under which Linux discards how each child ended.
pub fn allow_waiting_for_children() {
    // SAFETY: it installs no handler.
    unsafe { libc::signal(libc::SIGCHLD, libc::SIG_DFL) };
}

/// Says whether it succeeded. Its standard output and standard error go to the two files.
pub fn run(arguments: &[OsString], output: &Path, report: &Path) -> io::Result<bool> {
    let arguments = arguments.iter().map(|argument| CString::new(argument.as_bytes()));
    let arguments = arguments.collect::<Result<Vec<_>, _>>()?;
    let pointers: Vec<_> = arguments.iter().map(|argument| argument.as_ptr()).collect();
    let open = |path| OpenOptions::new().write(true).open(path);
    let (output, report) = (open(output)?, open(report)?);

    // SAFETY: the child runs only lld and never returns. The compiler's other threads hold no lock
    // of LLVM's, since code generation is over, and the C library keeps `malloc` usable.
    let child = unsafe {
        let child = libc::fork();
        if child == 0 {
            libc::prctl(libc::PR_SET_PDEATHSIG, libc::SIGKILL);
            let is_redirected = libc::dup2(output.as_raw_fd(), libc::STDOUT_FILENO) >= 0
                && libc::dup2(report.as_raw_fd(), libc::STDERR_FILENO) >= 0;
            libc::_exit(if is_redirected && link(&pointers) { 0 } else { 1 });
        }
        child
    };
    let mut status = 0;
    // SAFETY: it writes to `status` alone.
    while child < 0 || unsafe { libc::waitpid(child, &mut status, 0) } < 0 {
        let error = io::Error::last_os_error();
        if child < 0 || error.kind() != io::ErrorKind::Interrupted {
            return Err(error);
        }
    }
    match ExitStatus::from_raw(status) {
        status if status.signal().is_some() => Err(io::Error::other(status.to_string())),
        status => Ok(status.success()),
    }
}

#[cfg(has_lld)]
fn link(arguments: &[*const c_char]) -> bool {
    /// `llvm::ArrayRef<const char *>`.
    #[repr(C)]
    struct Arguments {
        start: *const *const c_char,
        count: usize,
    }
    /// `llvm::raw_ostream &`.
    type Stream = *mut std::ffi::c_void;

    unsafe extern "C" {
        #[link_name = "_ZN4llvm4outsEv"]
        fn outs() -> Stream;
        #[link_name = "_ZN4llvm4errsEv"]
        fn errs() -> Stream;
        #[link_name = "_ZN3lld3elf4linkEN4llvm8ArrayRefIPKcEERNS1_11raw_ostreamES7_bb"]
        fn elf_link(
            words: Arguments,
            out: Stream,
            err: Stream,
            exit_early: bool,
            mute: bool,
        ) -> bool;
    }
    let arguments = Arguments { start: arguments.as_ptr(), count: arguments.len() };
    // SAFETY: the mangled names fix the signatures, and the arguments are C strings.
    unsafe { elf_link(arguments, outs(), errs(), true, false) }
}

#[cfg(not(has_lld))]
fn link(_: &[*const c_char]) -> bool {
    unreachable!("the built-in linker is chosen only if lld is present")
}

/// Stand-ins for the parts of LLVM that lld names and Collie has no use for.
#[cfg(feature = "static-llvm")]
mod absent {
    use std::ffi::{c_char, c_void};

    include!(concat!(env!("OUT_DIR"), "/absent.rs"));

    /// `llvm::PassPluginLibraryInfo`.
    #[repr(C)]
    struct Plugin {
        api_version: u32,
        name: *const c_char,
        version: *const c_char,
        register: extern "C" fn(*mut c_void),
        before_code_generation: *const c_void,
    }

    /// Polly, as a plugin without passes. Only the optimiser for libraries of bitcode asks for it.
    #[unsafe(export_name = "_Z18getPollyPluginInfov")]
    extern "C" fn polly() -> Plugin {
        extern "C" fn register(_: *mut c_void) {}
        let (name, version) = (c"Polly".as_ptr(), c"".as_ptr());
        Plugin { api_version: 2, name, version, register, before_code_generation: std::ptr::null() }
    }
}
