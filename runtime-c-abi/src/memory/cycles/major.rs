//! A major collection: examines all that the roots reach, in slices between which the program runs.
//!
//! It follows the steps of a trial, but counts the references among its members beside their true
//! counts, as the concurrent collector in section 4 of the paper does. The program changes references
//! meanwhile, so the result is only a set of *candidates*, each of which then gets a real trial.
//!
//! It still finds all that was garbage when it started: the program cannot touch that, so its counts
//! agree. What becomes garbage later does so by a release, which makes a root for the next collection.
//!
//! A trial takes one candidate and the candidates that it reaches. So a pause grows with the largest
//! connected piece of garbage, as freeing a tree by its counts does, and not with the heap.

use alloc::collections::BTreeMap;
use alloc::vec::Vec;
use core::cell::RefCell;
use core::mem;

use collie_abi::layout::header::{BUFFERED, CYCLIC};

use super::{Colour, OLD, TRACED, roots, trial};
use crate::memory::object::Object;
use crate::state::PerThread;

/// A longer list is traced in parts.
const ROWS_PER_STEP: usize = if cfg!(test) { 3 } else { 256 };

#[derive(Clone, Copy, Default)]
pub struct Outcome {
    pub traced_weight: usize,
    pub freed_weight: usize,
}

/// Each goes once through the members.
#[derive(Clone, Copy, Default, PartialEq)]
enum Phase {
    /// Turns the roots into members. It comes first, so that any later release makes a new root.
    #[default]
    Enlist,
    /// Adds all that the members reach, and counts the references among them.
    Count,
    /// Marks what is reached from a member that has other references too.
    Scan,
    /// Lets go of all but the candidates.
    Sift,
    /// Tries them. One that other garbage still holds survives, and waits for the next round.
    Try { round: usize, is_last: bool },
}

#[derive(Default)]
struct Collection {
    phase: Phase,
    /// All are `TRACED`, but for the roots that are not yet enlisted.
    members: Vec<Object>,
    /// So many of the first members were roots.
    root_count: usize,
    next: usize,
    /// In a phase that drops members, those before `next` that stay lie before this index.
    kept: usize,
    /// The object that is being traced, and its next row.
    tracing: Option<(Object, usize)>,
    /// Reached and not yet traced; or the members of a trial.
    pending: Vec<Object>,
    /// By address, what the colour of an object with many references has no room for.
    carries: BTreeMap<usize, u64>,
    outcome: Outcome,
}

static COLLECTION: PerThread<RefCell<Option<Collection>>> = PerThread::new(RefCell::new(None));

pub fn is_running() -> bool {
    COLLECTION.borrow().is_some()
}

/// Takes all the roots, and tells whether there were any.
pub fn start() -> bool {
    assert!(!is_running());
    let members = roots::take_all();
    if !members.is_empty() {
        COLLECTION.replace(Some(Collection { members, ..Collection::default() }));
    }
    is_running()
}

/// Does about so much work, and gives the outcome if that ends the collection.
pub fn advance(mut work: usize) -> Option<Outcome> {
    let mut running = COLLECTION.borrow_mut();
    let collection = running.as_mut()?;
    while work > 0 {
        let has_ended = match collection.phase {
            Phase::Enlist => collection.filter(&mut work, |_, root| (enlist(root), 1)),
            Phase::Count => collection.count(&mut work),
            Phase::Scan => collection.scan(&mut work),
            Phase::Sift => collection.filter(&mut work, Collection::sift),
            Phase::Try { round, is_last } => collection
                .filter(&mut work, |collection, candidate| {
                    collection.try_candidate(candidate, round, is_last)
                }),
        };
        if has_ended && !collection.start_next_phase() {
            return running.take().map(|collection| collection.outcome);
        }
    }
    None
}

/// The methods that take `work` use it up, and tell whether their phase has ended.
impl Collection {
    /// Tells whether any member is left.
    fn start_next_phase(&mut self) -> bool {
        assert!(self.tracing.is_none() && self.pending.is_empty());
        let (count, kept) = (mem::take(&mut self.next), mem::take(&mut self.kept));
        if !matches!(self.phase, Phase::Count | Phase::Scan) {
            self.members.truncate(kept);
        }
        self.phase = match self.phase {
            Phase::Enlist => {
                self.root_count = kept;
                Phase::Count
            }
            Phase::Count => Phase::Scan,
            Phase::Scan => Phase::Sift,
            Phase::Sift => Phase::Try { round: 0, is_last: false },
            // Rounds go on while they shrink by a quarter, which bounds their total work.
            Phase::Try { round, .. } => {
                Phase::Try { round: round + 1, is_last: kept > count / 4 * 3 }
            }
        };
        !self.members.is_empty()
    }

    /// `keep` tells whether a member stays, and what it cost.
    #[inline(always)]
    fn filter(
        &mut self,
        work: &mut usize,
        mut keep: impl FnMut(&mut Self, Object) -> (bool, usize),
    ) -> bool {
        while *work > 0 {
            let Some(&member) = self.members.get(self.next) else { return true };
            self.next += 1;
            let (stays, cost) = keep(self, member);
            if stays {
                self.members[self.kept] = member;
                self.kept += 1;
            }
            *work = work.saturating_sub(cost);
        }
        false
    }

    fn count(&mut self, work: &mut usize) -> bool {
        while *work > 0 {
            let Some((object, row)) = self.next_to_trace() else {
                if self.next == self.root_count {
                    return true;
                }
                self.tracing = Some((self.members[self.next], 0));
                self.next += 1;
                continue;
            };
            let cost = trace(object, row, &mut self.tracing, |child| {
                if !child.has(TRACED) {
                    debug_assert!(child.colour() == Colour::NONE);
                    child.set(TRACED | OLD);
                    self.members.push(child);
                    self.pending.push(child);
                }
                child.set_colour(Colour((child.colour().0 + 1) % Colour::COUNTS));
                if child.colour() == Colour::NONE {
                    carry(&mut self.carries, child);
                }
            });
            self.outcome.traced_weight += cost;
            *work = work.saturating_sub(cost);
        }
        false
    }

    fn scan(&mut self, work: &mut usize) -> bool {
        let is_counted = |object: Object| object.has(TRACED) && object.colour().0 < Colour::COUNTS;
        while *work > 0 {
            if let Some((object, row)) = self.next_to_trace() {
                *work = work.saturating_sub(trace(object, row, &mut self.tracing, |child| {
                    if is_counted(child) {
                        child.set_colour(Colour::REACHED);
                        self.pending.push(child);
                    }
                }));
                continue;
            }
            let Some(&member) = self.members.get(self.next) else { return true };
            self.next += 1;
            *work -= 1;
            if is_counted(member) && !member.is_husk() && self.seems_held_from_outside(member) {
                member.set_colour(Colour::REACHED);
                self.tracing = Some((member, 0));
            }
        }
        false
    }

    /// Depth first, as in a trial.
    #[inline(always)]
    fn next_to_trace(&mut self) -> Option<(Object, usize)> {
        self.tracing.take().or_else(|| Some((self.pending.pop()?, 0)))
    }

    /// One that was released meanwhile was in use, and the next collection has it as a root.
    fn seems_held_from_outside(&self, member: Object) -> bool {
        let carried = || self.carries.get(&address(member)).copied().unwrap_or(0);
        let carried = if member.count() < Colour::COUNTS { 0 } else { carried() };
        member.has(BUFFERED) || member.count() != member.colour().0 + carried
    }

    fn sift(&mut self, member: Object) -> (bool, usize) {
        // There are no more of these than members, and dropping them all at once would be a pause.
        self.carries.pop_first();
        let is_candidate = !member.is_husk() && member.colour() != Colour::REACHED;
        if is_candidate {
            member.set_colour(Colour::CANDIDATE[0])
        } else {
            dismiss(member)
        }
        (is_candidate, 1)
    }

    /// The last round tries all the candidates together, so that none survives through another.
    #[inline]
    fn try_candidate(&mut self, candidate: Object, round: usize, is_last: bool) -> (bool, usize) {
        let [waiting, deferred] = [round, round + 1].map(|round| Colour::CANDIDATE[round % 2]);
        let mut cost = 1;
        if candidate.colour() == waiting {
            self.pending.push(candidate);
            if is_last {
                let others = self.members[self.next..].iter();
                self.pending.extend(others.filter(|other| other.colour() == waiting));
            }
            let verdict = trial::hold(
                &mut self.pending,
                |child| child.colour() == waiting,
                |_, survivor, _| survivor.set_colour(deferred),
            );
            self.outcome.freed_weight += verdict.freed_weight;
            cost += verdict.freed_weight + verdict.live_weight;
        }
        let stays = !candidate.is_husk() && !is_last;
        if !stays {
            dismiss(candidate);
        }
        (stays, cost)
    }
}

/// Tells whether the root is still live.
fn enlist(root: Object) -> bool {
    debug_assert!(root.has(BUFFERED) && !root.has(TRACED));
    if root.is_husk() {
        root.let_go(BUFFERED);
        return false;
    }
    root.set_header(root.header() & !BUFFERED | TRACED | OLD);
    true
}

fn dismiss(member: Object) {
    if member.is_husk() {
        return member.let_go(TRACED);
    }
    member.clear(TRACED);
    member.set_colour(Colour::NONE);
}

/// Visits the cyclic children in some rows, notes where to go on, and gives the cost. The object may
/// have died or changed its length since the last call.
#[inline(always)]
fn trace(
    object: Object,
    first_row: usize,
    unfinished: &mut Option<(Object, usize)>,
    mut visit: impl FnMut(Object),
) -> usize {
    if object.is_husk() {
        return 1;
    }
    let (descriptor, end) = (object.cyclic_descriptor(), first_row + ROWS_PER_STEP);
    if end < object.row_count(descriptor) {
        *unfinished = Some((object, end));
    }
    1 + object.for_each_child_in(descriptor, first_row..end, |child| {
        if child.has(CYCLIC) {
            visit(child);
        }
    })
}

#[cold]
fn carry(carries: &mut BTreeMap<usize, u64>, object: Object) {
    *carries.entry(address(object)).or_default() += Colour::COUNTS;
}

fn address(object: Object) -> usize {
    object.pointer::<u64>().addr().get()
}
