//! The heap, reference counts, and the objects that compiled code lays out.

mod arenas;
pub mod budget;
mod chain;
pub mod chores;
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
pub mod surplus;
#[cfg(test)]
mod tests;
