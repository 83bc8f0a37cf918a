//! The heap, reference counts, and the objects that compiled code lays out.

pub mod budget;
pub mod cycles;
pub mod free;
pub mod handle;
pub mod heap;
pub mod large;
pub mod list;
mod mappings;
pub mod object;
mod pages;
mod rows;
#[cfg(test)]
mod tests;
