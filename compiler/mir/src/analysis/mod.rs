//! Facts about functions and modules, kept in side tables.

mod call_graph;
mod flow_graph;
mod heat;
mod liveness;
mod loops;

pub use call_graph::CallGraph;
pub use flow_graph::{Dominators, FlowGraph};
pub use heat::{hot_functions, size};
pub use liveness::Liveness;
pub use loops::Loops;
