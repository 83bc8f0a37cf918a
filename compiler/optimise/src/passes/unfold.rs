//! Takes apart a structure of new records that the code behind a call would dispatch on, such as a
//! chain of lazy sequences with its closures and iterators. It is a small partial evaluator, and for
//! sequences it does the work of stream fusion.
//!
//! Those calls are recursive, so `inline` leaves them. Here each round inlines the calls on the
//! outermost records, which then dissolve and show the next ones, until a plain loop is left.
//!
//! That ends well only if the whole structure is known here. So the rounds work on a copy, and the
//! function becomes the copy that has the fewest allocations and such calls left, if that is worth
//! its size. If none is, the function stays as it was.

use cranelift_entity::{PrimaryMap, SecondaryMap};
use indexmap::IndexSet;
use petgraph::graph::DiGraph;
use rustc_hash::{FxHashMap, FxHashSet};

use super::escape::dissolve_records;
use super::simplify::simplify;
use super::splice::{CallSite, with_calls_inlined};
use collie_mir::analysis::{CallGraph, Loops, hot_functions, size};
use collie_mir::ir::*;
use collie_mir::threads;

const ROUNDS: usize = 24;
/// The greatest size of one callee, and of all that a function takes in.
const CALLEE: usize = 300;
const BUDGET: usize = 4000;
/// The size that may be added for each allocation or dispatching call that goes.
const PER_GAIN: usize = 60;

pub fn unfold(module: &mut Module, jobs: usize) {
    let graph = CallGraph::new(module);
    let (hot, dispatched) = (hot_functions(module, &graph), dispatched_parameters(module, &graph));
    let has_loop = |id| !Loops::of(&module.functions[id]).is_empty();
    let unfolded = threads::map(jobs, &module.functions, |(id, source)| {
        let is_repeated = |callee| hot.contains(id) || has_loop(id) || has_loop(callee);
        let unfolding = Unfolding { module, dispatched: &dispatched, budget: BUDGET };
        let is_candidate = openings(source, &dispatched).into_iter().any(is_repeated);
        Some((id, is_candidate.then(|| unfolding.best_of(source))??))
    });
    for (id, function) in unfolded.into_iter().flatten() {
        module.functions[id] = function;
    }
}

type Layouts = SecondaryMap<ValueId, Option<LayoutId>>;
/// For each function, the indices of some parameters.
type Parameters = SecondaryMap<FunctionId, Vec<usize>>;

struct Unfolding<'a> {
    module: &'a Module,
    dispatched: &'a Parameters,
    budget: usize,
}

impl Unfolding<'_> {
    fn best_of(mut self, source: &Function) -> Option<Function> {
        let (first_size, first_overhead) = (size(source), self.overhead(source));
        self.budget = self.budget.min(2 * PER_GAIN * first_overhead);
        let (mut function, mut best, mut least) = (source.clone(), None, first_overhead);
        for _ in 0..ROUNDS {
            let Some(next) = self.round(&function) else { break };
            function = next;
            let overhead = self.overhead(&function);
            if overhead < least
                && size(&function) <= first_size + PER_GAIN * (first_overhead - overhead)
            {
                (best, least) = (Some(function.clone()), overhead);
            }
        }
        best
    }

    /// The allocations and the calls that unfolding is there to remove.
    fn overhead(&self, function: &Function) -> usize {
        let usual = function.blocks.values().filter(|block| !block.is_cold);
        let instructions = usual.flat_map(|block| &block.instructions);
        instructions.filter(|it| matches!(it.operation, Operation::New(_))).count()
            + openings(function, self.dispatched).len()
    }

    /// Gives nothing if there is no more to do.
    fn round(&mut self, source: &Function) -> Option<Function> {
        let layouts = layouts_of_new_records(source, &[]);
        let key = |callee, arguments: &[ValueId]| -> (FunctionId, Vec<_>) {
            (callee, arguments.iter().map(|&value| layouts[value]).collect())
        };
        let mut bodies = FxHashMap::default();
        for (callee, arguments) in usual_calls(source) {
            let entry = bodies.entry(key(callee, arguments));
            entry.or_insert_with_key(|(_, known)| self.body(callee, known));
        }
        let inlined =
            with_calls_inlined(source, |CallSite { block, callee, arguments, .. }| {
                let body = bodies.get(&key(callee, arguments))?.as_ref()?;
                let rest = self
                    .budget
                    .checked_sub(size(body))
                    .filter(|_| !source.blocks[block].is_cold)?;
                self.budget = rest;
                Some(body)
            });
        let has_inlined = inlined.is_some();
        let mut function = inlined.unwrap_or_else(|| source.clone());
        simplify(&mut function, self.module);
        dissolve_records(&mut function, self.module);
        let has_resolved = resolve_dispatches(&mut function, &[], self.module);
        (has_inlined || has_resolved).then_some(function)
    }

    /// The callee for arguments of these layouts, if it would dispatch on one, or is a small part
    /// of the library that keeps one from dissolving.
    fn body(&self, callee: FunctionId, known: &[Option<LayoutId>]) -> Option<Function> {
        let function = &self.module.functions[callee];
        let opens = self.dispatched[callee].iter().any(|&index| known[index].is_some());
        let is_small_part = || {
            function.in_library
                && known.iter().any(Option::is_some)
                && Loops::of(function).is_empty()
        };
        if matches!(function.inlining, Inlining::Cold | Inlining::Never)
            || !function.locals.is_empty()
            || !(opens || is_small_part())
        {
            return None;
        }
        let mut body = reachable_part(function, known)?;
        simplify(&mut body, self.module);
        resolve_dispatches(&mut body, known, self.module);
        (size(&body) <= CALLEE).then_some(body)
    }
}

/// The callee of each call that would dispatch on a new record.
fn openings(function: &Function, dispatched: &Parameters) -> Vec<FunctionId> {
    let layouts = layouts_of_new_records(function, &[]);
    let opens = |(callee, arguments): &(FunctionId, &[ValueId])| {
        dispatched[*callee].iter().any(|&index| layouts[arguments[index]].is_some())
    };
    usual_calls(function).filter(opens).map(|(callee, _)| callee).collect()
}

/// A copy of the blocks that arguments of these layouts can reach, unless those are far too many.
/// A dispatcher may have thousands of cases, and is not copied whole for each of them.
fn reachable_part(function: &Function, known: &[Option<LayoutId>]) -> Option<Function> {
    let layout_of = |value| known[function.parameters().iter().position(|&it| it == value)?];
    let (mut reached, mut blocks) = (IndexSet::from([Function::ENTRY]), PrimaryMap::new());
    while let Some(&id) = reached.get_index(blocks.len()) {
        let Block { parameters, instructions, terminator, position, is_cold } =
            &function.blocks[id];
        let mut terminator = match terminator {
            Terminator::Dispatch(subject, cases, default)
                if let Some(layout) = layout_of(*subject) =>
            {
                Terminator::Jump(edge_for(layout, cases, default))
            }
            other => other.clone(),
        };
        terminator.map_successors(|next| BlockId::from_u32(reached.insert_full(next).0 as u32));
        if reached.len() > 2 * CALLEE {
            return None;
        }
        let (parameters, instructions) = (parameters.clone(), instructions.clone());
        blocks.push(Block {
            parameters,
            instructions,
            terminator,
            position: *position,
            is_cold: *is_cold,
        });
    }
    let (values, results) = (function.values.clone(), function.results.clone());
    Some(Function {
        blocks,
        values,
        results,
        in_library: function.in_library,
        ..Function::default()
    })
}

fn edge_for(layout: LayoutId, cases: &[(Shape, Edge)], default: &Edge) -> Edge {
    let case = cases.iter().find(|(shape, _)| *shape == Shape::Layout(layout));
    case.map_or(default, |(_, edge)| edge).clone()
}

/// Gives whether there was a dispatch on a record of a known layout.
fn resolve_dispatches(
    function: &mut Function,
    parameters: &[Option<LayoutId>],
    module: &Module,
) -> bool {
    let layouts = layouts_of_new_records(function, parameters);
    let mut has_resolved = false;
    for block in function.blocks.values_mut() {
        if let Terminator::Dispatch(subject, cases, default) = &block.terminator
            && let Some(layout) = layouts[*subject]
        {
            block.terminator = Terminator::Jump(edge_for(layout, cases, default));
            has_resolved = true;
        }
    }
    if has_resolved {
        simplify(function, module);
    }
    has_resolved
}

fn layouts_of_new_records(function: &Function, parameters: &[Option<LayoutId>]) -> Layouts {
    let mut layouts = Layouts::new();
    function
        .parameters()
        .iter()
        .zip(parameters)
        .for_each(|(&value, &layout)| layouts[value] = layout);
    for instruction in function.blocks.values().flat_map(|block| &block.instructions) {
        let Instruction { operation, arguments, results, .. } = instruction;
        match *operation {
            Operation::New(layout) => layouts[results[0]] = Some(layout),
            _ if operation.renames() => layouts[results[0]] = layouts[arguments[0]],
            _ => {}
        }
    }
    layouts
}

/// The parameters that a function or its callees dispatch on, or on something that comes from them.
fn dispatched_parameters(module: &Module, graph: &CallGraph) -> Parameters {
    let (mut dispatched, circulating) = (Parameters::new(), circulating_parameters(module, graph));
    graph.propagate_up(|id| {
        let function = &module.functions[id];
        let mut sources: SecondaryMap<ValueId, Option<usize>> = SecondaryMap::new();
        function
            .parameters()
            .iter()
            .enumerate()
            .for_each(|(index, &value)| sources[value] = Some(index));
        let mut subjects = Vec::new();
        for block in function.blocks.values().filter(|block| !block.is_cold) {
            for Instruction { operation, arguments, results, .. } in &block.instructions {
                if (operation.renames()
                    || matches!(operation, Operation::Load(..) | Operation::Call(_)))
                    && let (Some(&result), Some(&first)) = (results.first(), arguments.first())
                {
                    sources[result] = sources[first];
                }
            }
            if let Terminator::Dispatch(subject, ..) = block.terminator {
                subjects.push(subject);
            }
        }
        for (callee, arguments) in usual_calls(function) {
            subjects.extend(dispatched[callee].iter().map(|&index| arguments[index]));
        }
        let mut indices: Vec<_> = subjects.into_iter().filter_map(|value| sources[value]).collect();
        indices.retain(|&index| !circulating.contains(&(id, index)));
        indices.sort();
        indices.dedup();
        std::mem::replace(&mut dispatched[id], indices).len() != dispatched[id].len()
    });
    dispatched
}

/// The parameters that a recursion hands on as they are, like `this` in a recursive method. A
/// record that is passed as one of them would never dissolve, however much is inlined.
fn circulating_parameters(module: &Module, graph: &CallGraph) -> FxHashSet<(FunctionId, usize)> {
    let (mut nodes, mut edges) = (IndexSet::new(), Vec::new());
    for (id, function) in module.functions.iter().filter(|(id, _)| graph.is_recursive(*id)) {
        for (callee, arguments) in usual_calls(function) {
            for (index, argument) in arguments.iter().enumerate() {
                if let Some(own) = function.parameters().iter().position(|it| it == argument) {
                    let [from, to] = [(id, own), (callee, index)].map(|it| nodes.insert_full(it).0);
                    edges.push((from as u32, to as u32));
                }
            }
        }
    }
    let passing = DiGraph::<(), ()>::from_edges(edges);
    let cycles = petgraph::algo::kosaraju_scc(&passing)
        .into_iter()
        .filter(|members| members.len() > 1 || passing.contains_edge(members[0], members[0]));
    cycles.flatten().map(|node| nodes[node.index()]).collect()
}

/// The callee and the arguments of each call outside the cold blocks.
fn usual_calls(function: &Function) -> impl Iterator<Item = (FunctionId, &[ValueId])> {
    function.blocks.values().filter(|block| !block.is_cold).flat_map(|block| {
        let calls =
            block.instructions.iter().filter_map(|instruction| match instruction.operation {
                Operation::Call(callee) => Some((callee, &instruction.arguments[..])),
                _ => None,
            });
        calls.chain(match &block.terminator {
            Terminator::Invoke { callee, arguments, .. } => Some((*callee, &arguments[..])),
            _ => None,
        })
    })
}
