//! Where a variable gets a new SSA value, and which of those places reaches a block.
//!
//! It gets one in each block that assigns it, and in each block of their iterated dominance frontier,
//! where paths with different values meet. On entry to any other block it has the value from the nearest
//! of those that dominates it. Going there at once, and not back through every block between, keeps a
//! function with many variables linear.

use cranelift_entity::SecondaryMap;
use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use crate::analysis::{Dominators, FlowGraph};
use crate::ir::{BlockId, Function};

/// For each block, those that it does not strictly dominate although it dominates a predecessor.
pub struct Frontiers(SecondaryMap<BlockId, SmallVec<[BlockId; 2]>>);

pub struct Definitions {
    /// The blocks that need a parameter for the variable, if it is read there or later.
    joins: FxHashSet<BlockId>,
    /// The entry, the writers and the joins, in preorder of the dominator tree. Each has the index of
    /// the nearest other one that dominates it.
    blocks: Vec<(BlockId, usize)>,
}

impl Frontiers {
    pub fn new(graph: &FlowGraph, dominators: &Dominators) -> Self {
        let mut frontiers: SecondaryMap<_, SmallVec<_>> = SecondaryMap::new();
        for &join in &graph.order {
            for mut block in graph.predecessors[join].iter().copied() {
                while block != dominators.parent[join] && frontiers[block].last() != Some(&join) {
                    frontiers[block].push(join);
                    block = dominators.parent[block];
                }
            }
        }
        Self(frontiers)
    }
}

impl Definitions {
    /// The writers have to be reachable.
    pub fn new(mut writers: Vec<BlockId>, frontiers: &Frontiers, dominators: &Dominators) -> Self {
        let (mut joins, mut next) = (FxHashSet::default(), 0);
        while let Some(&writer) = writers.get(next) {
            writers.extend(frontiers.0[writer].iter().filter(|&&join| joins.insert(join)));
            next += 1;
        }
        writers.push(Function::ENTRY);
        writers.sort_unstable_by_key(|&block| dominators.preorder_number(block));
        writers.dedup();
        let mut definitions = Self { joins, blocks: vec![(Function::ENTRY, 0)] };
        for &block in &writers[1..] {
            let parent = definitions.climb(definitions.blocks.len() - 1, block, dominators);
            definitions.blocks.push((block, parent));
        }
        definitions
    }

    /// The block at whose end the variable has the value that it has on entry to this one, or `None`
    /// if that depends on the path.
    pub fn source(&self, block: BlockId, dominators: &Dominators) -> Option<BlockId> {
        if self.joins.contains(&block) {
            return None;
        }
        let number = |block| dominators.preorder_number(block);
        let earlier = self.blocks.partition_point(|&(other, _)| number(other) < number(block));
        Some(self.blocks[self.climb(earlier - 1, block, dominators)].0)
    }

    /// Whatever dominates a block also dominates all that come between the two in preorder. So
    /// climbing from the last definition before the block meets the nearest that dominates it.
    fn climb(&self, mut index: usize, block: BlockId, dominators: &Dominators) -> usize {
        while !dominators.dominates(self.blocks[index].0, block) {
            index = self.blocks[index].1;
        }
        index
    }
}
