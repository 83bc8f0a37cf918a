//! Where in the source this thread is at work, for the report of a fault inside the compiler.

use std::cell::Cell;

use crate::Span;

thread_local! {
    static LATEST: Cell<Option<Span>> = const { Cell::new(None) };
}

/// Cheap enough to call for every statement.
pub fn note(span: Span) {
    LATEST.set(Some(span));
}

/// The span that was noted last, which is then forgotten.
pub fn take() -> Option<Span> {
    LATEST.take()
}
