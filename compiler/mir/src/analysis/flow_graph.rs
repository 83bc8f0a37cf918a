//! The control-flow graph of a function, and its dominators.

use cranelift_entity::SecondaryMap;
use smallvec::SmallVec;

use crate::ir::{BlockId, Function};

/// The blocks that the entry reaches.
pub struct FlowGraph {
    /// In reverse postorder, so that a block comes after all that dominate it.
    pub order: Vec<BlockId>,
    /// One for each edge.
    pub predecessors: SecondaryMap<BlockId, SmallVec<[BlockId; 2]>>,
    /// The place in `order`, counted from 1; 0 for an unreachable block.
    rank: SecondaryMap<BlockId, u32>,
}

/// By Cooper, Harvey and Kennedy, "A Simple, Fast Dominance Algorithm".
pub struct Dominators {
    /// The entry is its own.
    pub parent: SecondaryMap<BlockId, BlockId>,
    /// The numbers of a block and of the last one below it, in a preorder walk of the tree.
    extent: SecondaryMap<BlockId, (u32, u32)>,
}

impl FlowGraph {
    pub fn new(function: &Function) -> FlowGraph {
        let mut rank = SecondaryMap::with_capacity(function.blocks.len());
        let mut predecessors: SecondaryMap<_, SmallVec<_>> = SecondaryMap::new();
        let mut order = Vec::with_capacity(function.blocks.len());
        let successors = |block: BlockId| function.blocks[block].terminator.successors();
        let mut stack = vec![(Function::ENTRY, successors(Function::ENTRY))];
        rank[Function::ENTRY] = 1;
        while let Some((block, pending)) = stack.last_mut() {
            let block = *block;
            // Visiting the last successor first puts the first one first in the order.
            let Some(next) = pending.pop() else {
                order.push(block);
                stack.pop();
                continue;
            };
            predecessors[next].push(block);
            if rank[next] == 0 {
                rank[next] = 1;
                stack.push((next, successors(next)));
            }
        }
        order.reverse();
        for (index, &block) in order.iter().enumerate() {
            rank[block] = index as u32 + 1;
        }
        FlowGraph { order, predecessors, rank }
    }

    pub fn is_reachable(&self, block: BlockId) -> bool {
        self.rank[block] != 0
    }

    /// The block's place in `order`.
    pub fn rank(&self, block: BlockId) -> usize {
        self.rank[block] as usize - 1
    }

    /// Whether an edge from a later block closes a cycle here. Every cycle has such a block.
    pub fn is_loop_header(&self, block: BlockId) -> bool {
        self.predecessors[block].iter().any(|&from| self.rank[from] >= self.rank[block])
    }
}

impl Dominators {
    pub fn new(graph: &FlowGraph) -> Dominators {
        let mut parent = SecondaryMap::with_default(Function::ENTRY);
        let mut is_known = SecondaryMap::new();
        is_known[Function::ENTRY] = true;
        let mut changed = true;
        while std::mem::take(&mut changed) {
            for &block in &graph.order[1..] {
                let mut known = graph.predecessors[block].clone();
                known.retain(|from| is_known[*from]);
                // From the last one up, a long chain of them is walked only once.
                known.sort_unstable_by_key(|&from| std::cmp::Reverse(graph.rank[from]));
                let common = known.into_iter().reduce(|mut left, mut right| {
                    while left != right {
                        if graph.rank[left] > graph.rank[right] {
                            left = parent[left];
                        } else {
                            right = parent[right];
                        }
                    }
                    left
                });
                let common = common.unwrap_or(Function::ENTRY);
                changed |= !is_known[block] || parent[block] != common;
                (parent[block], is_known[block]) = (common, true);
            }
        }

        let mut size = SecondaryMap::with_default(1u32);
        for &block in graph.order[1..].iter().rev() {
            size[parent[block]] += size[block];
        }
        let mut extent = SecondaryMap::with_default((u32::MAX, 0));
        let mut next_free = SecondaryMap::new();
        for &block in &graph.order {
            let number = next_free[parent[block]];
            next_free[parent[block]] += size[block];
            next_free[block] = number + 1;
            extent[block] = (number, number + size[block] - 1);
        }
        Dominators { parent, extent }
    }

    /// Whether every path to `block` passes `dominator`, which may be the block itself.
    pub fn dominates(&self, dominator: BlockId, block: BlockId) -> bool {
        let (first, last) = self.extent[dominator];
        (first..=last).contains(&self.extent[block].0)
    }

    /// The place of a reachable block in [`Self::preorder`].
    pub fn preorder_number(&self, block: BlockId) -> u32 {
        self.extent[block].0
    }

    /// The reachable blocks, each followed directly by those that it dominates.
    pub fn preorder(&self, graph: &FlowGraph) -> Vec<BlockId> {
        let mut blocks = graph.order.clone();
        blocks.sort_by_key(|&block| self.extent[block].0);
        blocks
    }
}
