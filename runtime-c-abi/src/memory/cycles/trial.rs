//! One trial deletion: frees those of a set of objects that only the set itself keeps alive.
//!
//! Say a variable holds `c`, and the root is `a`:
//!
//! ```text
//!                     a ⇄ b → c ⇄ d
//! true counts         1   1   3   1
//! after `mark_gray`   0   0   1   0    each reference from a member is subtracted
//! after `scan`        0   0   2   1    c is held from outside, so what it reaches is restored
//! ```
//!
//! `a` and `b` are still gray, and are freed. The reference from `b` is already off the count of `c`.
//!
//! The members need not be all that the roots reach. A reference from a non-member is not subtracted,
//! and so keeps its target alive just as a variable does. Leaving objects out can therefore miss garbage,
//! but never free a live object. The three passes are the paper's `MarkGray`, `Scan` and `CollectWhite`,
//! with work lists in place of recursion.

use alloc::vec::Vec;

use collie_abi::layout::header::{BUFFERED, CYCLIC};

use super::{Colour, roots};
use crate::memory::free::{self, Dead};
use crate::memory::object::Object;

#[derive(Clone, Copy, Default)]
pub struct Verdict {
    /// Whether the members are all the cyclic objects that they reach. Only then is a survivor
    /// known not to be in a garbage cycle.
    pub is_closed: bool,
    pub live_weight: usize,
    pub freed_weight: usize,
    pub freed_count: usize,
}

/// The members are distinct, live and cyclic, and the trial adds to them each cyclic child that
/// `admit` accepts. Once that has refused an object, it must always do so. `acquit` gets each survivor
/// with its index, and must give it another colour. The list is left empty.
pub fn hold(
    members: &mut Vec<Object>,
    admit: impl FnMut(Object) -> bool,
    mut acquit: impl FnMut(usize, Object, Verdict),
) -> Verdict {
    let is_closed = mark_gray(members, admit);
    let mut verdict = Verdict { is_closed, live_weight: scan(members), ..Verdict::default() };
    let dead = release_contents_of_garbage(members, &mut verdict);
    // Only now may a block be reused, since the last pass read the headers of garbage.
    for (index, member) in members.drain(..).enumerate() {
        if member.colour() == Colour::BLACK {
            assert!(member.count() > 0, "a survivor is referred to");
            acquit(index, member, verdict);
            debug_assert!(member.colour() != Colour::BLACK);
        } else {
            assert!(member.count() == 0, "only other garbage refers to garbage");
            // SAFETY: that garbage has released its contents, as this has.
            unsafe { free::dispose(member, member.cyclic_descriptor()) };
        }
    }
    dead.free_all();
    verdict
}

/// Takes the references among the members off the counts, and tells whether none was refused.
///
/// It goes depth first, as structures are mostly built. Garbage is freed in the order of the members, so
/// the next such structure then lies as close together as this one did.
fn mark_gray(members: &mut Vec<Object>, mut admit: impl FnMut(Object) -> bool) -> bool {
    for member in &*members {
        debug_assert!(member.colour() != Colour::GRAY && !member.is_husk());
        member.set_colour(Colour::GRAY);
    }
    let (mut given, mut pending, mut is_closed) = (0..members.len(), Vec::new(), true);
    while let Some(member) = pending.pop().or_else(|| Some(members[given.next()?])) {
        member.for_each_child(member.cyclic_descriptor(), |child| {
            if !child.has(CYCLIC) {
                return;
            }
            if child.colour() != Colour::GRAY {
                if !admit(child) {
                    is_closed = false;
                    return;
                }
                child.set_colour(Colour::GRAY);
                members.push(child);
                pending.push(child);
            }
            debug_assert!(child.count() > 0, "each reference is counted");
            child.decrement();
        });
    }
    is_closed
}

/// Blackens all that is reached from outside, restores its references, and gives its weight.
fn scan(members: &[Object]) -> usize {
    let mut weight = 0;
    let mut pending = Vec::new();
    for &member in members {
        if member.count() == 0 || member.colour() != Colour::GRAY {
            continue;
        }
        member.set_colour(Colour::BLACK);
        let mut next = Some(member);
        while let Some(object) = next {
            weight += 1 + object.for_each_child(object.cyclic_descriptor(), |child| {
                if child.colour() == Colour::GRAY {
                    child.set_colour(Colour::BLACK);
                    pending.push(child);
                }
                if child.colour() == Colour::BLACK {
                    child.retain();
                }
            });
            next = pending.pop();
        }
    }
    weight
}

/// References to members are already subtracted, which leaves those to other objects.
fn release_contents_of_garbage(members: &[Object], verdict: &mut Verdict) -> Dead {
    let mut dead = Dead::default();
    for &garbage in members.iter().filter(|member| member.colour() == Colour::GRAY) {
        let slots =
            garbage.for_each_child(garbage.cyclic_descriptor(), |child| match child.colour() {
                Colour::GRAY => {}
                Colour::BLACK if verdict.is_closed || child.has(BUFFERED) => {}
                // It may be in a garbage cycle with a non-member, which loses its root here.
                Colour::BLACK => roots::add(child),
                _ => dead.release(child),
            });
        verdict.freed_weight += 1 + slots;
        verdict.freed_count += 1;
    }
    dead
}
