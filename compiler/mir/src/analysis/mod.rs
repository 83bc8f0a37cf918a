//! Facts about functions and modules, kept in side tables.

mod flow_graph;

pub use flow_graph::{Dominators, FlowGraph};
