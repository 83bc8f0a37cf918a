//! Starts a process, and waits for its end.
//!
//! This is `posix_spawnp`, but a failure of `exec` comes back through a pipe. glibc's comes through
//! shared memory, which qemu does not share, so that a missing program seems to exit with 127.

use alloc::ffi::CString;
use alloc::vec::Vec;
use core::ffi::{CStr, c_char, c_int, c_void};
use core::{mem, ptr};

use super::{signals, system};
use crate::io::Errno;
use crate::io::descriptor::Descriptor;

const DEFAULT_SEARCH_PATH: &CStr = c"/bin:/usr/bin";
/// Room for the dynamic linker to save every register.
const CHILD_STACK_SIZE: usize = 64 << 10;
const LAST_SIGNAL: c_int = 64;

unsafe extern "C" {
    static environ: *const *const c_char;
}

/// All that the child needs. It shares our memory until its `exec`, and so must not allocate.
struct Plan {
    paths: Vec<CString>,
    /// It ends with null.
    arguments: Vec<*const c_char>,
    output: Option<Descriptor>,
    /// Gets the `errno` of a failure, and is closed by a successful `exec`.
    report: Descriptor,
    blocked_signals: libc::sigset_t,
}

pub fn spawn(command: &[CString], output: Option<Descriptor>) -> Result<libc::pid_t, Errno> {
    let (reader, report) = Descriptor::pipe()?;
    let mut plan = Plan {
        paths: paths_to_try(command.first().ok_or(Errno(libc::EINVAL))?),
        arguments: command.iter().map(|argument| argument.as_ptr()).chain([ptr::null()]).collect(),
        output,
        report,
        // SAFETY: all zeros are the empty set.
        blocked_signals: unsafe { mem::zeroed() },
    };
    let mut stack = Vec::<u8>::with_capacity(CHILD_STACK_SIZE);
    let top = stack.spare_capacity_mut().as_mut_ptr_range().end.map_addr(|address| address & !15);
    // SAFETY: this thread stands still until the child has left the stack and the plan. Signals are
    // blocked, so that none of our handlers runs in the child.
    let child = unsafe {
        let mut all = mem::zeroed();
        libc::sigfillset(&mut all);
        libc::sigprocmask(libc::SIG_BLOCK, &all, &mut plan.blocked_signals);
        let flags = libc::CLONE_VM | libc::CLONE_VFORK | libc::SIGCHLD;
        let child = libc::clone(run_child, top.cast(), flags, (&raw mut plan).cast());
        let child = if child < 0 { Err(Errno::last()) } else { Ok(child) };
        libc::sigprocmask(libc::SIG_SETMASK, &plan.blocked_signals, ptr::null_mut());
        child?
    };
    drop(plan);
    let mut errno = Vec::new();
    reader.read(&mut errno, size_of::<c_int>())?;
    let Some(&errno) = errno.first_chunk() else { return Ok(child) };
    wait_for(child)?;
    Err(Errno(c_int::from_ne_bytes(errno)))
}

/// Gives the exit status, or 128 plus the signal that ended it.
pub fn wait_for(child: libc::pid_t) -> Result<i32, Errno> {
    let mut status: c_int = 0;
    // SAFETY: it writes to `status` alone.
    Errno::retry(|| unsafe { libc::waitpid(child, &mut status, 0) } as isize)?;
    Ok(if libc::WIFEXITED(status) {
        libc::WEXITSTATUS(status)
    } else {
        128 + libc::WTERMSIG(status)
    })
}

/// An empty entry of `PATH` is the current folder.
fn paths_to_try(program: &CStr) -> Vec<CString> {
    let name = program.to_bytes();
    if name.is_empty() || name.contains(&b'/') {
        return [program.into()].into();
    }
    let folders = system::variable(c"PATH").unwrap_or(DEFAULT_SEARCH_PATH).to_bytes();
    let path_in = |folder: &[u8]| {
        CString::new([if folder.is_empty() { b"." } else { folder }, b"/", name].concat()).ok()
    };
    folders.split(|&byte| byte == b':').filter_map(path_in).collect()
}

extern "C" fn run_child(plan: *mut c_void) -> c_int {
    // SAFETY: `spawn` passes its plan, and the write reads `errno` alone.
    unsafe {
        let plan = &*plan.cast::<Plan>();
        let Errno(errno) = execute(plan);
        libc::write(plan.report.number(), (&raw const errno).cast(), size_of::<c_int>());
        libc::_exit(127)
    }
}

/// Returns only if it fails.
fn execute(plan: &Plan) -> Errno {
    for signal in 1..=LAST_SIGNAL {
        if ![libc::SIG_DFL, libc::SIG_IGN].contains(&signals::action_of(signal).sa_sigaction) {
            signals::set_action(signal, &signals::default_action());
        }
    }
    // SAFETY: the paths are C strings, and both arrays of C strings end with null.
    unsafe {
        libc::sigprocmask(libc::SIG_SETMASK, &plan.blocked_signals, ptr::null_mut());
        if let Some(output) = &plan.output
            && (libc::dup2(output.number(), libc::STDOUT_FILENO) < 0
                // `dup2` leaves it to close on `exec` if it already had that number.
                || libc::fcntl(libc::STDOUT_FILENO, libc::F_SETFD, 0) < 0)
        {
            return Errno::last();
        }
        let mut cause = Errno(libc::ENOENT);
        for path in &plan.paths {
            libc::execve(path.as_ptr(), plan.arguments.as_ptr(), environ);
            match Errno::last() {
                _ if plan.paths.len() == 1 => return Errno::last(),
                Errno(libc::EACCES) => cause = Errno(libc::EACCES),
                Errno(libc::ENOENT | libc::ENOTDIR | libc::ESTALE | libc::ENODEV) => {}
                errno => return errno,
            }
        }
        cause
    }
}
