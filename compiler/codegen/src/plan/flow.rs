//! The order of a function's blocks, and how often each can be expected to run.

use collie_mir::ir::{self, BlockId, FunctionId, Terminator};
use cranelift_entity::{EntityRef, EntitySet, SecondaryMap};

pub struct Flow {
    /// The reachable blocks in reverse postorder, so that a definition comes before its uses.
    pub order: Vec<BlockId>,
    /// The targets of edges that go back in `order`.
    pub loop_headers: EntitySet<BlockId>,
    /// Every block that is in a loop, and perhaps some that only lie between its blocks.
    pub repeated: EntitySet<BlockId>,
    /// The blocks that are reached often: not only through cold blocks and exceptions.
    pub usual: EntitySet<BlockId>,
}

impl Flow {
    pub fn new(function: &ir::Function, throwing: &EntitySet<FunctionId>) -> Flow {
        let successors = |block: BlockId| successors(&function.blocks[block].terminator, throwing);
        let order = reverse_postorder(successors);
        let mut places = SecondaryMap::new();
        for (place, &block) in order.iter().enumerate() {
            places[block] = place;
        }

        let mut loop_headers = EntitySet::new();
        let mut repeated = EntitySet::new();
        let mut earliest_header = usize::MAX;
        for (place, &block) in order.iter().enumerate().rev() {
            for target in successors(block).into_iter().filter(|&target| places[target] <= place) {
                loop_headers.insert(target);
                earliest_header = earliest_header.min(places[target]);
            }
            if earliest_header <= place {
                repeated.insert(block);
            }
        }

        // A loop counts as usual however it is entered, as it may run for long.
        let mut usual = loop_headers.clone();
        usual.insert(order[0]);
        for &block in &order {
            if function.blocks[block].is_cold {
                usual.remove(block);
            } else if usual.contains(block) {
                match function.blocks[block].terminator {
                    Terminator::Invoke { returned, .. } => usual.extend([returned]),
                    _ => usual.extend(successors(block)),
                }
            }
        }
        Flow { order, loop_headers, repeated, usual }
    }
}

fn successors(terminator: &Terminator, throwing: &EntitySet<FunctionId>) -> Vec<BlockId> {
    match terminator {
        Terminator::Invoke { callee, returned, .. } if !throwing.contains(*callee) => {
            vec![*returned]
        }
        _ => terminator.successors().into_vec(),
    }
}

fn reverse_postorder(successors: impl Fn(BlockId) -> Vec<BlockId>) -> Vec<BlockId> {
    let entry = BlockId::new(0);
    let mut order = Vec::new();
    let mut visited = EntitySet::new();
    visited.insert(entry);
    let mut stack = vec![(entry, successors(entry))];
    while let Some((block, remaining)) = stack.last_mut() {
        match remaining.pop() {
            Some(next) if visited.insert(next) => stack.push((next, successors(next))),
            Some(_) => {}
            None => {
                order.push(*block);
                stack.pop();
            }
        }
    }
    order.reverse();
    order
}
