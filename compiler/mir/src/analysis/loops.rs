//! The natural loops of a function. A loop is named by its header.

use cranelift_entity::SecondaryMap;

use super::{Dominators, FlowGraph};
use crate::ir::{BlockId, Function};

pub struct Loops {
    /// The innermost loop that each block is in.
    innermost: SecondaryMap<BlockId, Option<BlockId>>,
    parent: SecondaryMap<BlockId, Option<BlockId>>,
}

impl Loops {
    pub fn of(function: &Function) -> Loops {
        Loops::new(&FlowGraph::new(function))
    }

    pub fn new(graph: &FlowGraph) -> Loops {
        let mut loops = Loops { innermost: SecondaryMap::new(), parent: SecondaryMap::new() };
        let headers: Vec<_> =
            graph.order.iter().copied().filter(|&block| graph.is_loop_header(block)).collect();
        if headers.is_empty() {
            return loops;
        }
        let dominators = Dominators::new(graph);
        // Inner loops come first, so that the walk of an outer one can step over them.
        for &header in headers.iter().rev() {
            let mut pending: Vec<_> = graph.predecessors[header].to_vec();
            loops.innermost[header] = Some(header);
            while let Some(block) = pending.pop() {
                if !dominators.dominates(header, block) {
                    continue;
                }
                match loops.around(block).last() {
                    None => {
                        loops.innermost[block] = Some(header);
                        pending.extend(&graph.predecessors[block]);
                    }
                    Some(inner) if inner != header => {
                        loops.parent[inner] = Some(header);
                        pending.extend(&graph.predecessors[inner]);
                    }
                    Some(_) => {}
                }
            }
        }
        loops
    }

    pub fn is_empty(&self) -> bool {
        self.innermost.is_empty()
    }

    pub fn is_in_loop(&self, block: BlockId) -> bool {
        self.innermost[block].is_some()
    }

    pub fn is_header(&self, block: BlockId) -> bool {
        self.innermost[block] == Some(block)
    }

    pub fn is_outermost_header(&self, block: BlockId) -> bool {
        self.is_header(block) && self.parent[block].is_none()
    }

    /// The loops that a block is in, from the inside out.
    pub fn around(&self, block: BlockId) -> impl Iterator<Item = BlockId> {
        std::iter::successors(self.innermost[block], |&header| self.parent[header])
    }
}
