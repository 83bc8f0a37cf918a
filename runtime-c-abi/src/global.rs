//! Mutable statics for a process with one thread.

/// Lets a static hold cells.
#[repr(transparent)]
pub struct Global<T>(pub T);

// SAFETY: Collie programs have one thread, and unit tests take turns under a lock.
unsafe impl<T> Sync for Global<T> {}

impl<T> core::ops::Deref for Global<T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.0
    }
}
