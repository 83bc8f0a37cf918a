//! The kinds of mutable static. The type of each says who may touch it.
//!
//! | Type | Who touches it | Such as |
//! |---|---|---|
//! | [`PerThread`] | one thread of Collie code, between any two of its statements | the heap |
//! | [`PerTask`] | one task, across its waits | the cause of the last failure |
//! | [`Locked`] | the whole process and its signal handlers, in turn | unwritten output |
//! | [`SetOnce`] | anybody, after one write | the arguments |
//!
//! A program runs Collie code on one thread and in one task, so there is one instance of each, at a
//! fixed address. What more threads or tasks need is decided here, and not where the state is used.

use core::cell::UnsafeCell;
use core::marker::PhantomData;
use core::ops::Deref;
use core::sync::atomic::Ordering::{Relaxed, SeqCst};
use core::sync::atomic::{AtomicBool, AtomicPtr, compiler_fence};
use core::{mem, ptr};

/// State that goes with a heap. Neither a signal handler nor a thread of C's may touch it.
///
/// Each thread of the unit tests gets an instance of its own, which shows that two heaps share nothing.
pub struct PerThread<T>(T);

// SAFETY: each instance is reached from one thread, as `deref` explains.
unsafe impl<T> Sync for PerThread<T> {}

impl<T> PerThread<T> {
    pub const fn new(initial: T) -> Self {
        Self(initial)
    }
}

impl<T: 'static> Deref for PerThread<T> {
    type Target = T;

    /// The runtime starts no thread, so the static itself is the only instance.
    #[cfg(not(test))]
    #[inline(always)]
    fn deref(&self) -> &T {
        &self.0
    }

    /// The static is a template, which each thread copies when it first asks.
    #[cfg(test)]
    fn deref(&self) -> &T {
        use std::cell::RefCell;
        thread_local!(static COPIES: RefCell<Vec<(usize, *mut ())>> = RefCell::default());
        let key = ptr::from_ref(self).addr();
        // SAFETY: the template is a constant that owns nothing, and the copies are never freed.
        COPIES.with_borrow_mut(|copies| unsafe {
            let index = copies.iter().position(|copy| copy.0 == key).unwrap_or_else(|| {
                copies.push((key, Box::into_raw(Box::new(ptr::read(&self.0))).cast()));
                copies.len() - 1
            });
            &*copies[index].1.cast()
        })
    }
}

/// State that must still be the same when its task goes on after a wait.
pub struct PerTask<T>(PerThread<T>);

impl<T> PerTask<T> {
    pub const fn new(initial: T) -> Self {
        Self(PerThread::new(initial))
    }
}

impl<T: 'static> Deref for PerTask<T> {
    type Target = T;

    #[inline(always)]
    fn deref(&self) -> &T {
        &self.0
    }
}

/// A value that the process decides as it starts. Until then it has its initial value.
pub struct SetOnce<T>(UnsafeCell<T>);

// SAFETY: by the promise of `set`, no read races with the write; and readers get only copies.
unsafe impl<T: Copy + Sync> Sync for SetOnce<T> {}

impl<T: Copy> SetOnce<T> {
    pub const fn new(initial: T) -> Self {
        Self(UnsafeCell::new(initial))
    }

    /// # Safety
    /// No other thread and no signal handler can read it yet.
    pub unsafe fn set(&self, value: T) {
        // SAFETY: by the caller's promise.
        unsafe { self.0.get().write(value) }
    }

    #[inline(always)]
    pub fn get(&self) -> T {
        // SAFETY: by the promise of `set`.
        unsafe { self.0.get().read() }
    }
}

/// State of the whole process, which a signal handler must never see half updated.
///
/// One lock guards all of it, and its holder may take it again. The other party is a signal handler
/// on the same thread, which cannot wait, and so leaves its work to the holder: see [`when_unlocked`].
pub struct Locked<T>(T);

// SAFETY: the value is reached only through the lock. Collie code runs on one thread, and the signal
// handlers move to that thread before they lock.
unsafe impl<T> Sync for Locked<T> {}

pub struct Guard<'a, T> {
    value: &'a T,
    is_outermost: bool,
    stays_on_its_thread: PhantomData<*const ()>,
}

static IS_HELD: AtomicBool = AtomicBool::new(false);
/// Null, or the `fn() -> !` that a signal handler has left to the holder.
static DEFERRED: AtomicPtr<()> = AtomicPtr::new(ptr::null_mut());

impl<T> Locked<T> {
    pub const fn new(initial: T) -> Self {
        Self(initial)
    }

    #[inline(always)]
    pub fn lock(&self) -> Guard<'_, T> {
        // A handler that comes between these two either never returns or leaves the flag as it was.
        let is_outermost = !IS_HELD.load(Relaxed);
        IS_HELD.store(true, Relaxed);
        compiler_fence(SeqCst);
        Guard { value: &self.0, is_outermost, stays_on_its_thread: PhantomData }
    }
}

impl<T> Deref for Guard<'_, T> {
    type Target = T;

    #[inline(always)]
    fn deref(&self) -> &T {
        self.value
    }
}

impl<T> Drop for Guard<'_, T> {
    #[inline(always)]
    fn drop(&mut self) {
        if self.is_outermost {
            compiler_fence(SeqCst);
            IS_HELD.store(false, Relaxed);
            compiler_fence(SeqCst);
            run_deferred();
        }
    }
}

/// Runs the last action of the process under the lock: now if that is free, or else when it is released.
pub fn when_unlocked(action: fn() -> !) {
    DEFERRED.store(action as *mut (), Relaxed);
    if !IS_HELD.load(Relaxed) {
        run_deferred();
    }
}

/// A holder that will never release the lock calls this instead, once its state is in order.
#[inline(always)]
pub fn run_deferred() {
    #[cold]
    fn run(action: *mut ()) -> ! {
        IS_HELD.store(true, Relaxed);
        compiler_fence(SeqCst);
        // SAFETY: only `when_unlocked` stores a pointer, and of this type.
        unsafe { mem::transmute::<*mut (), fn() -> !>(action)() }
    }
    let action = DEFERRED.load(Relaxed);
    if !action.is_null() {
        run(action);
    }
}
