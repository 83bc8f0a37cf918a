//! Signals that ask the program to end. It writes out what it has buffered, and then dies by that signal.
//!
//! The handler calls nothing but the kernel, and allocates nothing. If it interrupts a change to a
//! buffer, it returns, and the flush comes when that change is whole: so no byte is written twice,
//! and no `print` in part.
//!
//! A write may block for ever, as on a pipe that nobody reads. The first signal therefore starts a
//! timer that repeats it. Each such tick interrupts the write, which gives up after enough of them.

use core::ffi::{c_int, c_void};
use core::sync::atomic::Ordering::Relaxed;
use core::sync::atomic::{AtomicI32, AtomicU32};
use core::{mem, ptr};

use crate::io::{self, Errno};
use crate::state;

/// Those that end a process unless it handles them, and do not mean that its memory is corrupt.
const ENDING_SIGNALS: [c_int; 9] = [
    libc::SIGHUP,
    libc::SIGINT,
    libc::SIGQUIT,
    libc::SIGTERM,
    libc::SIGUSR1,
    libc::SIGUSR2,
    libc::SIGALRM,
    libc::SIGXCPU,
    libc::SIGXFSZ,
];

const TICK_NANOSECONDS: i64 = 50_000_000;
/// A write gives up when its reader has taken nothing for half a second, or after three seconds in all.
const TICKS_WITHOUT_PROGRESS: u32 = 10;
const TICKS_FOR_WRITING: u32 = 60;
/// The process then dies whatever it is doing. Ticks that come during a wait for a disk count as one.
const LAST_TICK: u32 = 100;

/// The signal that the process will die by, or 0.
static ENDING: AtomicI32 = AtomicI32::new(0);
static TICKS: AtomicU32 = AtomicU32::new(0);

pub type Handler = extern "C" fn(c_int, &libc::siginfo_t, *mut c_void);

/// Leaves alone each signal that the parent has told us to ignore, as `nohup` does.
pub fn install_handlers() {
    extern "C" fn do_nothing(_: c_int, _: &libc::siginfo_t, _: *mut c_void) {}
    let handle_if_default = |signal, handler, flags| {
        if action_of(signal).sa_sigaction == libc::SIG_DFL {
            handle(signal, handler, flags);
        }
    };
    for signal in ENDING_SIGNALS {
        handle_if_default(signal, on_ending_signal, 0);
    }
    // A write to a closed pipe then fails instead. Unlike `SIG_IGN`, a handler is not inherited.
    handle_if_default(libc::SIGPIPE, do_nothing, libc::SA_RESTART);
}

/// The handler runs on a stack of its own, since the program's may be full.
pub fn handle(signal: c_int, handler: Handler, flags: c_int) {
    let mut action = default_action();
    action.sa_sigaction = handler as libc::sighandler_t;
    action.sa_flags = libc::SA_SIGINFO | libc::SA_ONSTACK | flags;
    set_action(signal, &action);
}

pub fn default_action() -> libc::sigaction {
    // SAFETY: all zeros are `SIG_DFL`, with no flags and an empty mask.
    unsafe { mem::zeroed() }
}

pub fn action_of(signal: c_int) -> libc::sigaction {
    let mut action = default_action();
    // SAFETY: it writes to `action` alone.
    unsafe { libc::sigaction(signal, ptr::null(), &mut action) };
    action
}

pub fn set_action(signal: c_int, action: &libc::sigaction) {
    // SAFETY: every action comes from the kernel or from this module, with a handler of its form.
    unsafe { libc::sigaction(signal, action, ptr::null_mut()) };
}

/// Lets the parent see which signal it was.
#[cold]
pub fn die_by(signal: c_int) -> ! {
    set_action(signal, &default_action());
    unblock(signal);
    // SAFETY: neither call has a precondition.
    unsafe {
        libc::raise(signal);
        // Only process 1 survives that.
        libc::_exit(128 + signal)
    }
}

/// When a write last made progress.
pub struct Progress(u32);

impl Progress {
    pub fn now() -> Progress {
        Progress(TICKS.load(Relaxed))
    }

    /// Never, unless a signal is ending the process.
    pub fn is_too_slow(&self) -> bool {
        TICKS.load(Relaxed) >= TICKS_FOR_WRITING.min(self.0 + TICKS_WITHOUT_PROGRESS)
    }
}

/// A second signal changes nothing: `timeout` and some shells send each one twice.
extern "C" fn on_ending_signal(signal: c_int, info: &libc::siginfo_t, _: *mut c_void) {
    let errno = Errno::last();
    if ENDING.load(Relaxed) == 0 {
        ENDING.store(signal, Relaxed);
        start_ticks(signal);
    } else if info.si_code == libc::SI_TIMER {
        let ticks = TICKS.load(Relaxed) + 1;
        TICKS.store(ticks, Relaxed);
        if ticks >= LAST_TICK {
            die_by(signal);
        }
    }
    // SAFETY: neither call has a precondition.
    if unsafe { libc::syscall(libc::SYS_gettid) as libc::pid_t == libc::getpid() } {
        state::when_unlocked(flush_and_die);
    } else {
        // A C library has started this thread, and the program may be printing meanwhile.
        send_to_main_thread(signal);
    }
    errno.restore();
}

fn flush_and_die() -> ! {
    let signal = ENDING.load(Relaxed);
    unblock(signal);
    io::flush_in_signal_handler();
    die_by(signal)
}

/// The C library's `timer_create` may allocate, so this asks the kernel.
fn start_ticks(signal: c_int) {
    let tick = libc::timespec { tv_sec: 0, tv_nsec: TICK_NANOSECONDS };
    let period = libc::itimerspec { it_interval: tick, it_value: tick };
    let mut timer: c_int = 0;
    // SAFETY: all zeros are a valid `sigevent`, and the calls write to `timer` alone.
    let has_started = unsafe {
        let mut event: libc::sigevent = mem::zeroed();
        (event.sigev_notify, event.sigev_signo) = (libc::SIGEV_SIGNAL, signal);
        libc::syscall(libc::SYS_timer_create, libc::CLOCK_MONOTONIC, &event, &mut timer) == 0
            && libc::syscall(libc::SYS_timer_settime, timer, 0, &period, ptr::null::<()>()) == 0
    };
    if !has_started {
        // Then a write gives up at the first interruption.
        TICKS.store(TICKS_FOR_WRITING, Relaxed);
    }
}

fn send_to_main_thread(signal: c_int) {
    // SAFETY: neither call has a precondition.
    unsafe { libc::syscall(libc::SYS_tgkill, libc::getpid(), libc::getpid(), signal) };
}

fn unblock(signal: c_int) {
    // SAFETY: all zeros are the empty set, and the calls write to it alone.
    unsafe {
        let mut signals = mem::zeroed();
        libc::sigaddset(&mut signals, signal);
        libc::sigprocmask(libc::SIG_UNBLOCK, &signals, ptr::null_mut());
    }
}
