//! The passes. Each opens with what it does and why that is sound; `pipeline` has their order.

pub mod batch;
pub mod clone;
pub mod cold;
pub mod cycles;
pub mod doubles;
pub mod escape;
pub mod exceptions;
pub mod hoist;
pub mod if_conversion;
pub mod inline;
pub mod merge;
pub mod narrow;
pub mod simplify;
pub mod specialise;
pub mod unbox;
pub mod unfold;
pub mod unroll;
pub mod version;

mod preheader;
mod record_parameters;
mod splice;
