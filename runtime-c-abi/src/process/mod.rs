//! The life of the process, and what it asks of the system.

pub mod child;
pub mod exit;
mod stack;
pub mod start;
pub mod system;
