//! Shares the releases on the paths of exceptions, as a C++ compiler chains its cleanup blocks.
//!
//! Each failing check or call releases all that is live, which makes the code quadratic in the
//! number of variables. But most of those paths release the same older values:
//!
//! ```text
//! b1: release c, b, a; jump handler(e)          b1: release c; jump b3(e)
//! b2: release b, a; jump handler(f)      ==>    b2: jump b3(f)
//!                                               b3(g): release b, a; jump handler(g)
//! ```
//!
//! A release only ever moves later on its path, which cannot free anything too early. A value that
//! a shared block releases is live on every edge into it, so its definition dominates that block.

use collie_mir::analysis::FlowGraph;
use collie_mir::ir::*;
use collie_mir::ownership::Holding;
use cranelift_entity::{EntitySet, PrimaryMap, SecondaryMap, entity_impl};
use rustc_hash::FxHashMap;

use super::insert::is_fatal;

pub fn share_cleanups(function: &mut Function, holdings: &mut SecondaryMap<ValueId, Holding>) {
    let handlers = handlers(function);
    if handlers.is_empty() {
        return;
    }
    let graph = FlowGraph::new(function);
    let steps = steps_to_handlers(function, &graph, &handlers);
    let (mut trie, mut exits) = (Trie::default(), Vec::new());
    let mut delayed: SecondaryMap<BlockId, Vec<Instruction>> = SecondaryMap::new();
    for (id, next) in graph.order.iter().filter_map(|&id| Some((id, steps[id]?))) {
        let mut releases = std::mem::take(&mut delayed[id]);
        let is_release = |it: &mut Instruction| matches!(it.operation, Operation::Release(_));
        releases.extend(function.blocks[id].instructions.extract_if(.., is_release));
        if handlers.contains(next) {
            exits.push((id, trie.insert(next, releases)));
        } else {
            delayed[next] = releases;
        }
    }
    trie.write(function, holdings, &exits);
}

/// The blocks where the paths of exceptions meet.
fn handlers(function: &Function) -> EntitySet<BlockId> {
    let mut handlers = EntitySet::new();
    for (id, block) in &function.blocks {
        handlers.extend(match block.terminator {
            Terminator::Throw(_) => Some(id),
            Terminator::Invoke { threw, .. } => match &function.blocks[threw].terminator {
                Terminator::Jump(edge) => Some(edge.target),
                _ => None,
            },
            _ => None,
        });
    }
    handlers
}

/// For each cold block from which the only way on leads to a handler, the next block of that way.
fn steps_to_handlers(
    function: &Function,
    graph: &FlowGraph,
    handlers: &EntitySet<BlockId>,
) -> SecondaryMap<BlockId, Option<BlockId>> {
    let mut steps: SecondaryMap<BlockId, Option<BlockId>> = SecondaryMap::new();
    for &id in graph.order.iter().rev().filter(|&&id| function.blocks[id].is_cold) {
        let next = match function.blocks[id].terminator {
            Terminator::Jump(Edge { target, .. }) => target,
            // A failed check calls a function that can only throw.
            Terminator::Invoke { returned, threw, .. }
                if is_fatal(&function.blocks[returned]) && !handlers.contains(threw) =>
            {
                threw
            }
            _ => continue,
        };
        let goes_on = steps[next].is_some() && graph.predecessors[next].len() == 1;
        steps[id] = (handlers.contains(next) || goes_on).then_some(next);
    }
    steps
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct NodeId(u32);
entity_impl!(NodeId);

/// The sequences of releases before each handler, merged from their ends.
#[derive(Default)]
struct Trie {
    nodes: PrimaryMap<NodeId, Node>,
    roots: FxHashMap<BlockId, NodeId>,
    children: FxHashMap<(NodeId, ValueId), NodeId>,
}

struct Node {
    step: Step,
    /// How many edges lead here: from longer sequences, and from blocks that start with it.
    entries: u32,
}

enum Step {
    Handler(BlockId),
    Release(Instruction, NodeId),
}

impl Trie {
    /// Gives the node at which this sequence starts. The oldest values go last, as they are the
    /// likeliest to be shared.
    fn insert(&mut self, handler: BlockId, mut releases: Vec<Instruction>) -> NodeId {
        releases.sort_by_key(|release| release.arguments[0]);
        let root = || self.nodes.push(Node { step: Step::Handler(handler), entries: 0 });
        let mut node = *self.roots.entry(handler).or_insert_with(root);
        for release in releases {
            node = *self.children.entry((node, release.arguments[0])).or_insert_with(|| {
                self.nodes[node].entries += 1;
                self.nodes.push(Node { step: Step::Release(release, node), entries: 0 })
            });
        }
        self.nodes[node].entries += 1;
        node
    }

    /// Makes a block of each node with several entries, and sends each exit to its node.
    fn write(
        &self,
        function: &mut Function,
        holdings: &mut SecondaryMap<ValueId, Holding>,
        exits: &[(BlockId, NodeId)],
    ) {
        let mut blocks: SecondaryMap<NodeId, Option<BlockId>> = SecondaryMap::new();
        // A node comes after the one that it goes on to.
        for (id, node) in &self.nodes {
            blocks[id] = match &node.step {
                &Step::Handler(handler) => Some(handler),
                Step::Release(..) if node.entries == 1 => None,
                Step::Release(first, _) => {
                    let (instructions, target) = self.run_from(id, &blocks);
                    let mut parameters = function.blocks[target].parameters.clone();
                    for parameter in &mut parameters {
                        let holding = holdings[*parameter];
                        *parameter = function.values.push(function.values[*parameter]);
                        holdings[*parameter] = holding;
                    }
                    let jump = Block::jump(Edge::new(target, &parameters), first.position, true);
                    Some(function.blocks.push(Block { parameters, instructions, ..jump }))
                }
            };
        }
        for &(exit, node) in exits {
            let (releases, target) = self.run_from(node, &blocks);
            function.blocks[exit].instructions.extend(releases);
            function.blocks[exit].terminator.map_successors(|_| target);
        }
    }

    /// The releases from a node up to the first one that has a block, and that block.
    fn run_from(
        &self,
        mut node: NodeId,
        blocks: &SecondaryMap<NodeId, Option<BlockId>>,
    ) -> (Vec<Instruction>, BlockId) {
        let mut releases = Vec::new();
        loop {
            match (blocks[node], &self.nodes[node].step) {
                (Some(block), _) | (None, &Step::Handler(block)) => return (releases, block),
                (None, Step::Release(release, next)) => {
                    releases.push(release.clone());
                    node = *next;
                }
            }
        }
    }
}
