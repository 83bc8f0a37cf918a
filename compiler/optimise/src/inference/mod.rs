//! Infers, over the whole program, which code can run and what each value can be: its kinds, its
//! range and its shapes.
//!
//! It is an abstract interpretation in the manner of sparse conditional constant propagation
//! (Wegman and Zadeck, "Constant Propagation with Conditional Branches"), over a lattice of
//! [`Proof`]s in place of constants. For `var i = 0; while (i < 10) i++;`:
//!
//! ```text
//! b0:      jump b1(0)
//! b1(i):   branch i < 10, b2, b3     i is 0, then 0..1, which is widened to 0..127
//! b2:      jump b1(i + 1)            here i is 0..9, so the sum is 1..10 and adds nothing
//! ```
//!
//! At the start nothing is reachable and every proof is empty. A block is walked once an edge to it
//! can be taken, and whatever flows into a parameter, slot, global or result is joined into it.
//! The walk stops when nothing grows. That fixed point is sound by induction over the steps of a
//! run: each step starts from values within their proofs, and its transfer function has already
//! put its result within the next ones. It is reached because kinds and shapes are finite, and a
//! range that keeps growing is widened to one of a few thresholds (Cousot and Cousot).
//!
//! Values are flow-sensitive: a branch refines what it tests, in the blocks that its edge dominates.
//! Memory and calls are not. All objects of a layout share a proof for each slot, all lists of a
//! [`Family`] one for each column, and all calls of a function one for each parameter, which is
//! why `clone` and `inline` run first. So the order of stores never matters, and neither does a
//! call that waits or re-enters.

mod arithmetic;
mod fact;
mod hint;
mod lists;
mod proof;
mod range;
mod results;
mod scope;
mod shapes;
mod solver;
mod sums;
mod transfer;

use collie_mir::ir::*;

pub use arithmetic::unwrapped;
pub use hint::Hint;
pub use lists::{Families, Family};
pub use proof::{Proof, ScalarSet};
pub use range::Range;
pub use results::{Inference, LiveCode, Proofs};
pub use shapes::{ShapeSet, ShapeSets};
pub use solver::infer;

/// Something outside a function's own code that holds a value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Place {
    /// With the layout that declares it.
    Slot(LayoutId, u32),
    Column(Family, LayoutId, u32),
    Global(GlobalId),
    Parameter(FunctionId, usize),
    Result(FunctionId, usize),
    /// It holds something if the function ever returns.
    Return(FunctionId),
    Exception,
}

impl Place {
    pub fn slot(module: &Module, layout: LayoutId, slot: u32) -> Place {
        Place::Slot(module.declaring_layout(layout, slot), slot)
    }
}
