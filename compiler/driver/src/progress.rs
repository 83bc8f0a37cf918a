//! A line on the terminal that says what a long build is doing.

use std::sync::Mutex;
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::thread;
use std::time::{Duration, Instant};

use crate::output::print_error;

/// A build that ends sooner shows nothing.
const PATIENCE: Duration = Duration::from_secs(2);
const TICK: Duration = Duration::from_millis(200);
const ERASE_LINE: &str = "\r\x1b[K";

pub struct Progress {
    is_shown: bool,
    start: Instant,
    /// Of the present stage: how many parts are done, and how many there are.
    parts: Mutex<Option<(usize, usize)>>,
}

impl Progress {
    pub fn new(is_shown: bool, start: Instant) -> Progress {
        Progress { is_shown, start, parts: Mutex::default() }
    }

    /// The line is gone when this returns, so `work` alone must not write to the terminal.
    pub fn during<T>(&self, activity: &str, work: impl FnOnce() -> T) -> T {
        if !self.is_shown {
            return work();
        }
        let (working, stopped) = channel::<()>();
        let show = move || {
            let mut has_drawn = false;
            loop {
                if let Some(line) = self.line(activity, self.start.elapsed()) {
                    print_error(&format!("{ERASE_LINE}{line}"));
                    has_drawn = true;
                }
                if stopped.recv_timeout(TICK) != Err(RecvTimeoutError::Timeout) {
                    break;
                }
            }
            print_error(if has_drawn { ERASE_LINE } else { "" });
        };
        thread::scope(|scope| {
            // Without a thread to spare, the build goes on in silence.
            let _ = thread::Builder::new().spawn_scoped(scope, show);
            let _until_the_work_ends = working;
            work()
        })
    }

    /// Threads may report out of order.
    pub fn count(&self, done: usize, total: usize) {
        if let Ok(mut parts) = self.parts.lock() {
            *parts = Some((done, total)).max(*parts);
        }
    }

    fn line(&self, activity: &str, elapsed: Duration) -> Option<String> {
        let parts = *self.parts.lock().ok()?;
        let parts = parts.map_or_else(String::new, |(done, total)| format!(" {done}/{total}"));
        (elapsed >= PATIENCE).then(|| format!("{activity}{parts} ({} s)", elapsed.as_secs()))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_line_appears_after_two_seconds_and_never_counts_back() {
        let progress = Progress::new(true, Instant::now());
        let line = |milliseconds| progress.line("compiling", Duration::from_millis(milliseconds));
        assert_eq!(line(1999), None);
        assert_eq!(line(2000).unwrap(), "compiling (2 s)");
        progress.count(4, 9);
        progress.count(3, 9);
        assert_eq!(line(3500).unwrap(), "compiling 4/9 (3 s)");
    }
}
