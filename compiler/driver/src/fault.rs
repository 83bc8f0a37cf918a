//! Gives the compiler a deep stack, and turns a panic or a crash inside it into a short report.

use std::backtrace::Backtrace;
use std::panic::{self, AssertUnwindSafe};
use std::sync::{Mutex, PoisonError};
use std::{env, thread};

use collie_diagnostics::{SourceMap, progress};

use crate::{Error, Result};

/// The stages recurse over trees. The smaller sizes are for a limited address space.
const STACK_SIZES: [usize; 3] = [512 << 20, 128 << 20, 32 << 20];

/// Of the first panic since the last report, on whichever thread of a stage it happened.
static PANIC_MESSAGE: Mutex<Option<String>> = Mutex::new(None);

/// Runs a whole command.
pub fn run_guarded<T: Send>(command: impl Fn() -> Result<T> + Sync) -> Result<T> {
    collie_link::allow_waiting_for_children();
    panic::set_hook(Box::new(|panic| {
        let mut message = panic.payload_as_str().unwrap_or("a panic").to_owned();
        message.extend(panic.location().map(|location| format!(" ({location})")));
        if env::var_os("COLLIE_BACKTRACE").is_some() {
            message += &format!("\n{}", Backtrace::force_capture());
        }
        PANIC_MESSAGE.lock().unwrap_or_else(PoisonError::into_inner).get_or_insert(message);
    }));
    let guarded = || guard("driver", &SourceMap::default(), &command)?;
    thread::scope(|scope| {
        let spawn =
            |size| thread::Builder::new().stack_size(size).spawn_scoped(scope, guarded).ok();
        match STACK_SIZES.into_iter().find_map(spawn) {
            Some(thread) => thread.join().unwrap_or_else(|panic| panic::resume_unwind(panic)),
            None => guarded(),
        }
    })
}

/// Runs one stage on these files.
pub fn guard<T>(stage: &str, files: &SourceMap, work: impl FnOnce() -> T) -> Result<T> {
    let entry_file = files.files().next().map(|(_, file)| file.name.clone());
    let crash =
        internal_error(stage, entry_file.as_deref(), "it crashed, or ran out of memory or stack");
    collie_codegen::report_crash_as(format!("error: {crash}\n"), crash.exit_status());
    progress::take();
    panic::catch_unwind(AssertUnwindSafe(work)).map_err(|_| {
        let span = progress::take().filter(|span| span.file.0 < files.next_id().0);
        let place = span.map(|span| files.location(span)).or(entry_file);
        let message = PANIC_MESSAGE.lock().unwrap_or_else(PoisonError::into_inner).take();
        internal_error(stage, place.as_deref(), &message.unwrap_or_default())
    })
}

pub fn internal_error(stage: &str, place: Option<&str>, message: &str) -> Error {
    let place = place.map(|place| format!(", at {place}")).unwrap_or_default();
    Error::Internal(format!(
        "internal compiler error in the stage `{stage}`{place}\n  {message}\n  \
         This is a fault in collie {}, not in your program. Please report it with the program.",
        env!("CARGO_PKG_VERSION")
    ))
}

#[cfg(test)]
mod tests {
    use collie_diagnostics::Span;

    use super::*;

    #[test]
    fn a_panic_is_reported_with_its_stage_and_place() {
        let outcome: Result<()> = run_guarded(|| {
            let mut files = SourceMap::default();
            let file = files.add("app.collie", "first\n  second");
            guard("check", &files, || {
                progress::note(Span { file, start: 8, end: 9 });
                panic!("broken invariant")
            })
        });
        drop(panic::take_hook());
        let error = outcome.unwrap_err();
        assert_eq!(error.exit_status(), 70);
        let start =
            "internal compiler error in the stage `check`, at app.collie:2:3\n  broken invariant";
        assert!(error.to_string().starts_with(start), "{error}");
    }
}
