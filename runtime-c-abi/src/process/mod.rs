//! The life of the process, and what it asks of the system.

pub mod child;
pub mod exit;
pub mod limits;
pub mod signals;
mod spawn;
mod stack;
pub mod start;
pub mod system;
