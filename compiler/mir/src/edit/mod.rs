//! Edits that the builder and the passes share. None of them changes what a program does.

mod blocks;
mod definitions;
mod prune;
mod sequence;
mod tidy;
mod variables;

pub use blocks::{catch_calls, split_block};
pub use prune::{prune, redirect_calls};
pub use sequence::{Sequence, rewrite, rewrite_block};
pub use tidy::{Aliases, edit_blocks, retain_parameters, tidy};
pub use variables::{Variable, Variables};
