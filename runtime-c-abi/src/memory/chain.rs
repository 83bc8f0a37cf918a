//! A doubly linked list whose links lie in its members, for the heap's own records.

use core::cell::Cell;
use core::ptr::NonNull;

pub struct Chain(Cell<Option<NonNull<Links>>>);

/// Their values mean nothing while they are in no chain.
pub struct Links {
    previous: Option<NonNull<Links>>,
    next: Option<NonNull<Links>>,
}

impl Chain {
    pub const fn new() -> Chain {
        Chain(Cell::new(None))
    }

    pub fn first(&self) -> Option<NonNull<Links>> {
        self.0.get()
    }

    /// # Safety
    /// The links are in no chain, and stay in place and untouched until they are removed.
    pub unsafe fn push(&self, links: NonNull<Links>) {
        let next = self.0.replace(Some(links));
        // SAFETY: by the promise of this caller and of the earlier ones.
        unsafe {
            links.write(Links { previous: None, next });
            if let Some(mut next) = next {
                next.as_mut().previous = Some(links);
            }
        }
    }

    /// # Safety
    /// The links are in this chain.
    pub unsafe fn remove(&self, links: NonNull<Links>) {
        // SAFETY: by the promise of the callers of `push`.
        unsafe {
            let Links { previous, next } = links.read();
            match previous {
                Some(mut previous) => previous.as_mut().next = next,
                None => self.0.set(next),
            }
            if let Some(mut next) = next {
                next.as_mut().previous = previous;
            }
        }
    }

    pub fn pop(&self) -> Option<NonNull<Links>> {
        // SAFETY: the first is in this chain.
        self.first().inspect(|&first| unsafe { self.remove(first) })
    }
}
