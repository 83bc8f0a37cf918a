//! The worklist: walks a function again whenever a place that it reads has grown, until none does.

use std::collections::VecDeque;

use cranelift_entity::{EntitySet, PrimaryMap, SecondaryMap};
use rustc_hash::{FxHashMap, FxHashSet};

use super::fact::Fact;
use super::results::FunctionFacts;
use super::scope::{Findings, Scope};
use super::sums::Sums;
use super::transfer::Progress;
use super::{Families, Hint, Inference, LiveCode, Place, Proof, Range, ShapeSets};
use collie_mir::analysis::{Dominators, FlowGraph};
use collie_mir::ir::*;

/// How often the range of a place grows exactly before it is widened.
const EXACT_STEPS: u8 = 4;
/// How deep calls are followed at once. Doing so spares a long caller one walk for each call.
const NESTING: usize = 64;
/// How often a function is walked at a call. After that it waits in the queue, so that a helper with
/// many callers is walked once for all of them, and not once for each.
const EAGER_WALKS: u32 = 4;

pub fn infer(module: &Module) -> (Inference, SecondaryMap<FunctionId, LiveCode>) {
    let mut solver = Solver {
        module,
        families: Families::new(module),
        sets: ShapeSets::default(),
        cells: FxHashMap::default(),
        readers: FxHashSet::default(),
        walks: FxHashMap::default(),
        is_met: EntitySet::new(),
        is_stale: EntitySet::new(),
        queue: VecDeque::new(),
        active: Vec::new(),
    };
    for (global, _) in module.globals.iter().filter(|(_, slot)| slot.ty == Type::Bool) {
        solver.write(Place::Global(global), Proof::boolean(false, true).into());
    }
    module.roots().for_each(|root| solver.enter_from_outside(root));
    while let Some(id) = solver.queue.pop_front() {
        solver.enter(id);
    }
    let (mut functions, mut live_code) = (PrimaryMap::new(), SecondaryMap::new());
    for (id, function) in &module.functions {
        let (facts, live) = solver.walks.remove(&id).map(Walk::finish).unwrap_or_else(|| {
            let values = function.values.values().map(|_| Fact::default()).collect();
            (FunctionFacts { values, ..FunctionFacts::default() }, LiveCode::default())
        });
        functions.push(facts);
        live_code[id] = live;
    }
    let places = solver.cells.into_iter().map(|(place, cell)| (place, cell.fact)).collect();
    (Inference { functions, places, families: solver.families, shape_sets: solver.sets }, live_code)
}

pub(super) struct Solver<'a> {
    pub module: &'a Module,
    pub families: Families,
    pub sets: ShapeSets,
    cells: FxHashMap<Place, Cell>,
    readers: FxHashSet<(Place, FunctionId)>,
    walks: FxHashMap<FunctionId, Walk<'a>>,
    is_met: EntitySet<FunctionId>,
    /// Those that have read a place which has grown since.
    is_stale: EntitySet<FunctionId>,
    queue: VecDeque<FunctionId>,
    active: Vec<FunctionId>,
}

/// That a block is never reached is a proof. How often it is reached otherwise is a hint.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
enum Reach {
    #[default]
    Never,
    Rarely,
    Usually,
}

#[derive(Default)]
struct Cell {
    fact: Fact,
    steps: u8,
    readers: Vec<FunctionId>,
}

/// The state of one function, which lasts from one walk to the next.
pub(super) struct Walk<'a> {
    pub id: FunctionId,
    pub function: &'a Function,
    pub scope: Scope<'a>,
    /// As in [`FunctionFacts`].
    pub operands: FxHashMap<ValueId, [Proof; 2]>,
    pub stored: FxHashMap<ValueId, Proof>,
    /// How often it has been walked.
    count: u32,
    live: LiveCode,
    reached: SecondaryMap<BlockId, Reach>,
    /// Of the block that is being walked.
    reach: Reach,
    graph: FlowGraph,
    dominators: Dominators,
    /// Each block is followed by those that it dominates, so findings nest.
    order: Vec<BlockId>,
    positions: SecondaryMap<BlockId, usize>,
    /// For the blocks that only one block leads to.
    findings: SecondaryMap<BlockId, Findings>,
    /// The earlier blocks whose parameters have grown.
    grown: Vec<BlockId>,
    /// By header and index, the parameters that this sweep has kept within the bound of a sum.
    assumed_bounds: Vec<(BlockId, usize, Range)>,
}

impl<'a> Solver<'a> {
    pub fn read(&mut self, place: Place, reader: FunctionId) -> Fact {
        let cell = self.cells.entry(place).or_default();
        if self.readers.insert((place, reader)) {
            cell.readers.push(reader);
        }
        cell.fact
    }

    pub fn write(&mut self, place: Place, fact: Fact) {
        let cell = self.cells.entry(place).or_default();
        let range = cell.fact.proof.range;
        if grow(&mut cell.fact, fact, cell.steps >= EXACT_STEPS, &mut self.sets) {
            cell.steps = cell.steps.saturating_add((cell.fact.proof.range != range).into());
            self.queue.extend(cell.readers.iter().filter(|&&reader| self.is_stale.insert(reader)));
        }
    }

    /// Gives whether the call returns, and if so sets its results.
    pub fn call(
        &mut self,
        walk: &mut Walk,
        callee: FunctionId,
        arguments: &[ValueId],
        results: &[ValueId],
    ) -> bool {
        for (index, &argument) in arguments.iter().enumerate() {
            self.write(Place::Parameter(callee, index), walk.passed(argument));
        }
        let is_known = |place| self.cells.get(&place).is_some_and(|it| !it.fact.proof.is_nothing());
        let can_wait = self.walks.get(&callee).is_some_and(|walk| walk.count >= EAGER_WALKS)
            && is_known(Place::Return(callee))
            && (0..results.len()).all(|index| is_known(Place::Result(callee, index)));
        if !can_wait {
            self.enter(callee);
        }
        let is_rare = self.module.functions[callee].inlining == Inlining::Cold;
        for (index, &result) in results.iter().enumerate() {
            let fact = self.read(Place::Result(callee, index), walk.id);
            walk.scope.facts[result] =
                if is_rare { Fact { hint: Hint::default(), ..fact } } else { fact };
        }
        !self.read(Place::Return(callee), walk.id).proof.is_nothing()
    }

    /// Takes a function to be called with any arguments.
    pub fn enter_from_outside(&mut self, id: FunctionId) {
        let function = &self.module.functions[id];
        for (index, &parameter) in function.parameters().iter().enumerate() {
            self.write(Place::Parameter(id, index), Proof::any(function.values[parameter]).into());
        }
        self.enter(id);
    }

    /// Brings a function up to date, now if possible.
    fn enter(&mut self, id: FunctionId) {
        if self.is_met.insert(id) {
            self.is_stale.insert(id);
            self.queue.push_back(id);
        }
        if self.active.len() < NESTING && !self.active.contains(&id) && self.is_stale.remove(id) {
            let mut walk = self.walks.remove(&id).unwrap_or_else(|| Walk::new(self.module, id));
            self.active.push(id);
            walk.count += 1;
            while self.sweep(&mut walk) {}
            self.active.pop();
            self.walks.insert(id, walk);
        }
    }

    /// Gives whether it has to be repeated, for a loop with several entries or a bound that has moved.
    fn sweep(&mut self, walk: &mut Walk<'a>) -> bool {
        for (index, &parameter) in walk.function.parameters().iter().enumerate() {
            walk.scope.facts[parameter] = self.read(Place::Parameter(walk.id, index), walk.id);
        }
        let (mut position, mut is_unsettled) = (0, false);
        while let Some(&id) = walk.order.get(position) {
            position += 1;
            walk.reach = walk.reached[id];
            if walk.reach == Reach::Never {
                continue;
            }
            walk.scope.move_to(id, &walk.dominators);
            walk.scope.assume(id, &walk.findings[id]);
            self.walk_block(walk, id);
            for header in walk.grown.drain(..) {
                match walk.dominators.dominates(header, id) {
                    true => position = position.min(walk.positions[header]),
                    false => is_unsettled = true,
                }
            }
        }
        !walk.bounds_have_held() || is_unsettled
    }

    fn walk_block(&mut self, walk: &mut Walk<'a>, id: BlockId) {
        let instructions = &walk.function.blocks[id].instructions;
        for (index, instruction) in instructions.iter().enumerate() {
            let progress = self.step(walk, instruction);
            if progress != Progress::Continues {
                let length = index + usize::from(progress == Progress::Diverges);
                walk.live.lengths[id] = length.max(walk.live.lengths[id]);
                return;
            }
        }
        walk.live.lengths[id] = instructions.len();
        walk.live.completed.insert(id);
        self.leave(walk, id);
    }

    fn leave(&mut self, walk: &mut Walk<'a>, id: BlockId) {
        let terminator = &walk.function.blocks[id].terminator;
        match *terminator {
            Terminator::Return(ref values) => {
                for (index, &value) in values.iter().enumerate() {
                    self.write(Place::Result(walk.id, index), walk.passed(value));
                }
                self.write(Place::Return(walk.id), Proof::NULL.into());
            }
            Terminator::Throw(exception) => {
                self.write(Place::Exception, walk.scope.get(exception));
                if let Some(report) = self.module.uncaught {
                    self.write(Place::Parameter(report, 0), walk.scope.get(exception));
                    self.enter(report);
                }
            }
            Terminator::Invoke { callee, ref arguments, returned, threw } => {
                let blocks = &walk.function.blocks;
                if self.call(walk, callee, arguments, &blocks[returned].parameters) {
                    walk.reached[returned] = walk.reach;
                }
                let exception = self.read(Place::Exception, walk.id);
                if !exception.proof.is_nothing() {
                    walk.scope.facts[blocks[threw].parameters[0]] = exception;
                    walk.reached[threw] = Reach::Rarely;
                }
            }
            _ => {
                let (edges, findings) =
                    (terminator.edges(), walk.scope.findings(terminator, &mut self.sets));
                for (index, (edge, findings)) in edges.into_iter().zip(findings).enumerate() {
                    if findings.iter().all(|(_, proof)| !proof.is_nothing()) {
                        walk.live.edges.insert((id, index));
                        walk.follow(id, edge, findings, &mut self.sets);
                    }
                }
            }
        }
    }
}

impl<'a> Walk<'a> {
    fn new(module: &'a Module, id: FunctionId) -> Walk<'a> {
        let function = &module.functions[id];
        let graph = FlowGraph::new(function);
        let dominators = Dominators::new(&graph);
        let order = dominators.preorder(&graph);
        let (mut reached, mut positions) = (SecondaryMap::new(), SecondaryMap::new());
        order.iter().enumerate().for_each(|(position, &block)| positions[block] = position);
        reached[Function::ENTRY] = Reach::Usually;
        let (scope, findings, grown) =
            (Scope::new(function, &order), SecondaryMap::new(), Vec::new());
        Walk {
            id,
            function,
            scope,
            operands: FxHashMap::default(),
            stored: FxHashMap::default(),
            count: 0,
            live: LiveCode::default(),
            reached,
            reach: Reach::Never,
            graph,
            dominators,
            order,
            positions,
            findings,
            grown,
            assumed_bounds: Vec::new(),
        }
    }

    fn finish(self) -> (FunctionFacts, LiveCode) {
        let Walk { scope, operands, stored, live, reached, .. } = self;
        let mut usual_blocks = EntitySet::new();
        usual_blocks.extend(reached.keys().filter(|&id| reached[id] == Reach::Usually));
        (FunctionFacts { values: scope.facts, operands, stored, usual_blocks }, live)
    }

    /// What a value that leaves the current block adds to where it goes.
    fn passed(&self, value: ValueId) -> Fact {
        let fact = self.scope.get(value);
        if self.reach == Reach::Usually { fact } else { fact.rare() }
    }

    /// What a back edge passes to a parameter, if that is a sum with a bound: widened, but not past it.
    fn within_bound(&mut self, header: BlockId, index: usize, passed: Proof) -> Option<Proof> {
        let known = self.scope.facts[self.function.blocks[header].parameters[index]].proof.range;
        if passed.range.is_within(known) || !Kinds::NUMBER.contains(passed.kinds) {
            return None;
        }
        let bound = self.bound(header, index)?;
        if !passed.range.is_within(bound) {
            self.assumed_bounds.push((header, index, bound));
        }
        Some(passed.with_range(known.widen(passed.range).meet(bound)))
    }

    /// Whether the bounds that a sweep has relied on still follow from the facts at its end. One may
    /// have been worked out before an addend further down had grown.
    fn bounds_have_held(&mut self) -> bool {
        std::mem::take(&mut self.assumed_bounds).into_iter().all(|(header, index, assumed)| {
            self.bound(header, index).is_some_and(|bound| bound.is_within(assumed))
        })
    }

    fn bound(&self, header: BlockId, index: usize) -> Option<Range> {
        let flow = (&self.graph, &self.dominators);
        Sums::new(self.function, flow, &self.scope, &self.operands).bound(header, index)
    }

    fn follow(&mut self, from: BlockId, edge: &Edge, findings: Findings, sets: &mut ShapeSets) {
        let target = &self.function.blocks[edge.target];
        let is_unlikely = |&(value, proof): &(ValueId, Proof)| {
            let likely = self.scope.get(value).hint.likely;
            !likely.is_empty() && !likely.intersects(proof.kinds)
        };
        let is_rare = target.is_cold || findings.iter().any(is_unlikely);
        let reach = if is_rare { Reach::Rarely } else { self.reach };
        let mut has_grown = reach > self.reached[edge.target];
        self.reached[edge.target] = reach.max(self.reached[edge.target]);
        let goes_back = self.positions[edge.target] <= self.positions[from];
        if !edge.arguments.is_empty() {
            self.scope.assume(from, &findings);
            let facts: Vec<_> =
                edge.arguments.iter().map(|&argument| self.scope.get(argument)).collect();
            self.scope.retract(findings.len());
            let repeats = self.dominators.dominates(edge.target, from);
            for (index, (&parameter, mut fact)) in target.parameters.iter().zip(facts).enumerate() {
                let bounded = repeats.then(|| self.within_bound(edge.target, index, fact.proof));
                let widens = goes_back && bounded.flatten().is_none();
                fact = bounded.flatten().map_or(fact, |proof| Fact::new(proof, fact.hint));
                let fact = if reach == Reach::Usually { fact } else { fact.rare() };
                has_grown |= grow(&mut self.scope.facts[parameter], fact, widens, sets);
            }
        }
        self.grown.extend((has_grown && goes_back).then_some(edge.target));
        // Several cases of a `Dispatch` may share a block, and then show the same.
        let shares = match &self.function.blocks[from].terminator {
            Terminator::Dispatch(_, _, default) if default.target != edge.target => usize::MAX,
            _ => 1,
        };
        let predecessors = &self.graph.predecessors[edge.target];
        if predecessors.len() <= shares && predecessors.iter().all(|&other| other == from) {
            self.findings[edge.target] = findings;
        }
    }
}

/// Joins a fact into another, and gives whether that changed it.
fn grow(known: &mut Fact, fact: Fact, widens: bool, sets: &mut ShapeSets) -> bool {
    let mut joined = known.join(fact, sets);
    let (before, after) = (known.proof.range, &mut joined.proof);
    if widens && after.range != before {
        let limit = if after.kinds.contains(Kinds::BIG) { Range::ALL } else { Range::I64 };
        after.range = before.widen(fact.proof.range).meet(limit);
    }
    debug_assert!(before.is_within(after.range), "a proof only grows, or the solver may not end");
    std::mem::replace(known, joined) != joined
}
