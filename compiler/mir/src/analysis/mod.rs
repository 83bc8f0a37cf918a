//! Facts about functions and modules, kept in side tables.

mod call_graph;
mod flow_graph;
mod liveness;

pub(crate) use call_graph::CallGraph;
pub use flow_graph::{Dominators, FlowGraph};
pub(crate) use liveness::Liveness;
