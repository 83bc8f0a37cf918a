//! Mutable statics for a process with one thread.

/// Lets a static hold cells.
#[repr(transparent)]
pub struct Global<T>(pub T);

// SAFETY: Collie programs have one thread, and only one unit test touches the statics.
unsafe impl<T> Sync for Global<T> {}

impl<T> core::ops::Deref for Global<T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.0
    }
}
