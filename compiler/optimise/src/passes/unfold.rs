//! Takes apart a structure of new records that the code behind a call would dispatch on, such as a
//! chain of lazy sequences with its closures and iterators.
//!
//! Those calls are recursive, so `inline` leaves them. Here each round inlines the calls on the
//! outermost records, which then dissolve and show the next ones, until a plain loop is left.

use cranelift_entity::SecondaryMap;
use rustc_hash::FxHashMap;

use super::escape::dissolve_records;
use super::inline::with_calls_inlined;
use super::simplify::simplify;
use collie_mir::analysis::{CallGraph, Loops, hot_functions, size};
use collie_mir::ir::*;

const ROUNDS: usize = 24;
/// The greatest size of one callee, and of all that a function takes in.
const CALLEE: usize = 300;
const BUDGET: usize = 4000;

pub fn unfold(module: &mut Module) {
    let graph = CallGraph::new(module);
    let (hot, dispatched) = (hot_functions(module, &graph), dispatched_parameters(module, &graph));
    let has_loop = |id| !Loops::of(&module.functions[id]).is_empty();
    let mut unfolded = Vec::new();
    for (id, source) in &module.functions {
        let layouts = layouts_of_new_records(source, &[]);
        let mut openings = usual_calls(source).filter(|(callee, arguments)| {
            dispatched[*callee].iter().any(|&index| layouts[arguments[index]].is_some())
        });
        if openings.any(|(callee, _)| hot.contains(id) || has_loop(id) || has_loop(callee)) {
            let mut unfolding = Unfolding { module, dispatched: &dispatched, budget: BUDGET };
            let mut function = source.clone();
            for _ in 0..ROUNDS {
                let Some(next) = unfolding.round(&function) else { break };
                function = next;
            }
            unfolded.push((id, function));
        }
    }
    for (id, function) in unfolded {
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
        let inlined = with_calls_inlined(source, |block, callee, arguments| {
            let body = bodies.get(&key(callee, arguments))?.as_ref()?;
            let rest =
                self.budget.checked_sub(size(body)).filter(|_| !source.blocks[block].is_cold)?;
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
        if function.inlining == Inlining::Cold
            || !function.locals.is_empty()
            || !(opens || is_small_part())
        {
            return None;
        }
        let mut body = function.clone();
        resolve_dispatches(&mut body, known, self.module);
        (size(&body) <= CALLEE).then_some(body)
    }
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
            let case = cases.iter().find(|(shape, _)| *shape == Shape::Layout(layout));
            block.terminator = Terminator::Jump(case.map_or(default, |(_, edge)| edge).clone());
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
    let mut dispatched = Parameters::new();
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
        indices.sort();
        indices.dedup();
        std::mem::replace(&mut dispatched[id], indices).len() != dispatched[id].len()
    });
    dispatched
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
