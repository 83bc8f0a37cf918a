//! The cycle collector: frees the garbage that reference counts cannot, because it refers to itself.
//!
//! It is *trial deletion*, after Bacon and Rajan, "Concurrent Cycle Collection in Reference Counted
//! Systems" (ECOOP 2001), section 3. A cycle can only become garbage when a count falls and stays above
//! 0. The object whose count fell is a *possible root* ([`roots`]). The collector subtracts the
//! references among the objects that the roots reach; whatever still has a count is held from outside,
//! and whatever that does not reach is garbage ([`trial`], with an example). It never looks at a stack.
//!
//! The paper traces all that the roots reach in one pause, which can be the whole heap. Here the work is
//! split, so that no pause grows with the live heap:
//!
//! - A *minor collection* ([`minor`]) tries the newest roots and the young objects that they reach, up to
//!   a fixed number. It finds short-lived cycles while they are in the cache. Roots that it cannot decide
//!   become old.
//! - A *major collection* ([`major`]) traces from the old roots incrementally, in slices between which
//!   the program runs. With no write barrier it can only guess what is garbage, so each guess goes to a
//!   trial of its own.
//!
//! [`pacing`] decides when each runs.
//!
//! # Invariants
//!
//! 1. **Safety.** Only a trial frees an object, and the program does not run during one. A trial is
//!    right for *any* set of objects, so no guess, limit or stale count elsewhere can free a live one.
//! 2. **No dangling pointer.** An object is `BUFFERED` exactly while it is on a list of roots, and
//!    `TRACED` exactly while the major collection lists it. If it dies meanwhile, its block stays as a
//!    *husk*, with a count of 0 and no contents, until the last of those lists lets go of it.
//! 3. **Completeness.** All cyclic garbage can be reached from a root. A root is dropped only when all
//!    that it reaches has been examined.
//! 4. Between trials every count is true, and no object is `GRAY` or `BLACK`.

pub(super) mod major;
pub(super) mod minor;
mod pacing;
pub mod roots;
mod trial;

use core::ptr::NonNull;

use collie_abi::layout::{Descriptor, header};

use super::chores;
use super::object::Object;

const TRACED: u64 = header::BUFFERED << 1;
/// The collector has a pointer to the object.
pub const HELD: u64 = header::BUFFERED | TRACED;
/// Minor collections pass over the object. Every live `TRACED` object is.
const OLD: u64 = TRACED << 1;

const COLOUR_SHIFT: u32 = OLD.trailing_zeros() + 1;
const COLOUR_MASK: u64 = 0xF << COLOUR_SHIFT;
const _: () = assert!(COLOUR_MASK < header::ONE);

/// The last four of the collector's bits in the header.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Colour(u64);

impl Colour {
    /// Also the first of the values with which a major collection counts references.
    const NONE: Colour = Colour(0);
    const COUNTS: u64 = 8;
    /// In a trial: its references to other members are subtracted.
    const GRAY: Colour = Colour(8);
    /// In a trial: it is live, and its references are restored.
    const BLACK: Colour = Colour(9);
    /// In a major collection: it is taken to be live.
    const REACHED: Colour = Colour(10);
    /// In a major collection: it waits for its trial, in an even or an odd round.
    const CANDIDATE: [Colour; 2] = [Colour(11), Colour(12)];
}

/// # Safety
/// It is a live object that is `CYCLIC` and not `BUFFERED`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn collie_suspect(object: NonNull<u64>) {
    #[inline(never)]
    extern "C" fn suspect_slowly(object: Object) {
        roots::add_slowly(object);
        chores::run_if_due();
    }
    // SAFETY: by the caller's promise.
    let object = unsafe { Object::new(object) };
    if !roots::add_quickly(object) {
        suspect_slowly(object);
    }
}

#[unsafe(no_mangle)]
pub extern "C" fn collie_collect(all: bool) {
    if !all {
        return pacing::step();
    }
    // Garbage may hold more garbage through objects that cannot be in a cycle.
    while major::is_running() || major::start() {
        major::advance(usize::MAX);
    }
    roots::free_lists();
}

impl Object {
    #[inline(always)]
    fn colour(self) -> Colour {
        Colour((self.header() & COLOUR_MASK) >> COLOUR_SHIFT)
    }

    #[inline(always)]
    fn set_colour(self, colour: Colour) {
        self.set_header(self.header() & !COLOUR_MASK | colour.0 << COLOUR_SHIFT);
    }

    #[inline(always)]
    fn set(self, flags: u64) {
        self.set_header(self.header() | flags);
    }

    #[inline(always)]
    fn clear(self, flags: u64) {
        self.set_header(self.header() & !flags);
    }

    /// For an object that the collector holds, outside a trial.
    #[inline(always)]
    fn is_husk(self) -> bool {
        self.header() < header::ONE
    }

    /// Takes a husk off one of the collector's lists.
    #[inline]
    fn let_go(self, flag: u64) {
        debug_assert!(self.is_husk() && self.has(flag));
        self.clear(flag);
        if !self.has(HELD) {
            // SAFETY: its contents are released, and no list points to it any more.
            unsafe { self.deallocate(self.cyclic_descriptor()) };
        }
    }

    #[inline(always)]
    fn cyclic_descriptor(self) -> &'static Descriptor {
        debug_assert!(self.has(header::CYCLIC));
        // SAFETY: only the program's own layouts are cyclic, and they all have descriptors.
        unsafe { self.descriptor().unwrap_unchecked() }
    }

    /// The work of tracing it: one for itself, and one for each slot that may hold a reference.
    #[inline(always)]
    fn weight(self) -> usize {
        let descriptor = self.cyclic_descriptor();
        1 + self.row_count(descriptor)
            * (descriptor.reference_count + descriptor.value_count) as usize
    }
}
