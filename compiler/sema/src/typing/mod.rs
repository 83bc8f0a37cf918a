//! The rules on types alone: their names, how they relate, and what converts into what.

mod conversions;
mod inference;
mod names;
mod relations;
mod shapes;

pub use conversions::cost;
pub use inference::{Inference, Variance};
pub use names::{BUILT_IN_NAMES, built_in_type};
