//! A minor collection: one trial of the young roots and the young objects that they reach.

use collie_abi::layout::header::BUFFERED;

use super::trial::{self, Verdict};
use super::{Colour, OLD, roots};
use crate::memory::object::Object;

pub struct Outcome {
    /// Whether there was about as much garbage as there were roots.
    pub is_fruitful: bool,
    /// Of the survivors that stay young, and so may be traced again.
    pub young_weight: usize,
}

/// Traces no more than the first weight, and makes the survivors old if they weigh more than the
/// second. None if no young root is live.
pub fn collect(most_weight: usize, most_young_weight: usize) -> Option<Outcome> {
    let mut left = most_weight;
    // `left` only falls, so what is refused once is refused again.
    let mut admit = |object: Object| {
        !object.has(OLD) && left.checked_sub(object.weight()).map(|rest| left = rest).is_some()
    };
    let mut members = roots::take_young();
    members.retain(|&root| {
        let is_admitted = !root.is_husk() && admit(root);
        match is_admitted {
            true => root.clear(BUFFERED),
            false if root.is_husk() => root.let_go(BUFFERED),
            false => roots::add_old(root),
        }
        is_admitted
    });
    let root_count = members.len();
    // A few survivors are mostly objects in the making, which will be garbage at the next collection.
    let promotes = |verdict: Verdict| verdict.live_weight > most_young_weight;
    let verdict = trial::hold(&mut members, admit, |index, survivor, verdict| {
        survivor.set_colour(Colour::NONE);
        if promotes(verdict) {
            survivor.set(OLD);
        }
        if index < root_count && !verdict.is_closed && !survivor.has(BUFFERED) {
            roots::add_old(survivor);
        }
    });
    roots::recycle(members);
    (root_count > 0).then_some(Outcome {
        is_fruitful: 2 * verdict.freed_count >= root_count,
        young_weight: if promotes(verdict) { 0 } else { verdict.live_weight },
    })
}
