//! Inlines the calls where our own passes gain by it: kinds and ranges are then inferred for each
//! caller alone, and objects stop escaping. LLVM weighs the rest.
//!
//! It works bottom-up, so a callee's size includes what it has taken in itself.

use cranelift_entity::{EntitySet, SecondaryMap};

use rustc_hash::FxHashMap;

use super::simplify::simplify;
use super::splice::{CallSite, with_calls_inlined};
use collie_mir::analysis::{CallGraph, FlowGraph, Loops, hot_functions, size};
use collie_mir::ir::*;

/// The greatest size of a callee that is inlined: anywhere, at a hot call, and where a new object
/// goes in or comes out.
const TINY: usize = 10;
const HOT: usize = 60;
const WITH_OBJECT: usize = 140;
/// The size of all copies of a callee that is called from many places, outside their loops.
const SPREAD: usize = 300;
/// A recursive function of at most this size takes in its own body once.
const RECURSIVE: usize = 24;
/// How many tests may lead to a base case.
const OPENING_TESTS: usize = 2;
/// A caller of this size takes in nothing but what is tiny.
const FULL: usize = 3000;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Eagerness {
    /// What is tiny, or marked `@inline`.
    Tiny,
    Profitable,
    /// Also one level of recursion.
    Recursive,
}

#[derive(Clone, Default)]
struct Summary {
    size: usize,
    has_loop: bool,
    /// Whether it returns a new record that it has stored nowhere.
    returns_new: bool,
    /// For each parameter, whether it stores it.
    stores: Vec<bool>,
}

pub fn inline(module: &mut Module, eagerness: Eagerness) {
    let graph = CallGraph::new(module);
    let hot = hot_functions(module, &graph);
    let mut sites: SecondaryMap<FunctionId, usize> = SecondaryMap::new();
    module.functions.values().flat_map(Function::callees).for_each(|callee| sites[callee] += 1);
    let mut summaries: SecondaryMap<FunctionId, Summary> = SecondaryMap::new();
    for &id in &graph.bottom_up {
        let source = &module.functions[id];
        let (loops, records) = (Loops::of(source), Records::of(source, graph.is_recursive(id)));
        summaries[id] = Summary::of(source, &loops, &records);
        let mut grown = summaries[id].size;
        let body_for = |CallSite { block, callee, arguments, results }: CallSite| {
            let (summary, function) = (&summaries[callee], &module.functions[callee]);
            let is_hot = (hot.contains(id) || loops.is_in_loop(block))
                && eagerness > Eagerness::Tiny
                && grown < FULL;
            let may_dissolve = || {
                let mut lent =
                    arguments.iter().zip(&summary.stores).filter(|(_, stores)| !**stores);
                lent.any(|(&value, _)| records.is_local(value))
                    || (summary.returns_new
                        && results.iter().any(|&it| !records.stored.contains(it)))
            };
            let limit = match function.inlining {
                _ if !function.locals.is_empty() => return None,
                Inlining::Cold | Inlining::Never => return None,
                _ if callee == id
                    && eagerness == Eagerness::Recursive
                    && !summary.has_loop
                    && !source.blocks[block].is_cold =>
                {
                    RECURSIVE
                }
                _ if graph.is_recursive(callee) => return None,
                _ if source.blocks[block].is_cold => 2,
                Inlining::Always => usize::MAX,
                _ if is_hot && may_dissolve() => WITH_OBJECT,
                _ if summary.has_loop => return None,
                _ if is_hot && loops.is_in_loop(block) => HOT,
                _ if is_hot => (SPREAD / sites[callee].max(1)).clamp(TINY, HOT),
                _ => TINY,
            };
            grown += if summary.size <= limit { summary.size } else { 0 };
            (summary.size <= limit).then_some(function)
        };
        if let Some(mut function) = with_calls_inlined(source, body_for) {
            simplify(&mut function, module);
            summaries[id] =
                Summary::of(&function, &Loops::of(&function), &Records::of(&function, false));
            module.functions[id] = function;
        }
    }
}

/// Lets a recursive call make the callee's opening test itself, so that a base case, which half
/// of all calls are, costs no call.
pub fn inline_base_cases(module: &mut Module) {
    let graph = CallGraph::new(module);
    let recursive = module.functions.keys().filter(|&id| graph.is_recursive(id));
    let openings: FxHashMap<_, _> =
        recursive.filter_map(|id| Some((id, opening(module, id)?))).collect();
    for id in module.functions.keys() {
        let source = &module.functions[id];
        let body_for = |CallSite { block, callee, .. }: CallSite| {
            openings
                .get(&callee)
                .filter(|_| graph.in_one_cycle(id, callee) && !source.blocks[block].is_cold)
        };
        if let Some(mut function) = with_calls_inlined(source, body_for) {
            simplify(&mut function, module);
            module.functions[id] = function;
        }
    }
}

/// A function that does what this one does, but calls it in place of its first effect or loop.
fn opening(module: &Module, id: FunctionId) -> Option<Function> {
    let mut function = module.functions[id].clone();
    let graph = FlowGraph::new(&function);
    let parameters = function.parameters().to_vec();
    let results: Values = function.results.iter().map(|&ty| function.values.push(ty)).collect();
    let call = function.add_block(&[]);
    function.blocks[call].instructions.push(Instruction::new(
        Operation::Call(id),
        &parameters,
        &results,
        function.position,
    ));
    function.blocks[call].terminator = Terminator::Return(results);
    let mut depths: SecondaryMap<BlockId, usize> = SecondaryMap::new();
    for &id in &graph.order {
        let block = &mut function.blocks[id];
        depths[id] = 1 + graph.predecessors[id].iter().map(|&from| depths[from]).max().unwrap_or(0);
        let goes_on = !matches!(block.terminator, Terminator::Return(_));
        let has_effect =
            block.instructions.iter().any(|instruction| module.has_effect(instruction.operation));
        let is_simple = matches!(
            block.terminator,
            Terminator::Return(_) | Terminator::Branch(..) | Terminator::Jump(_)
        );
        if has_effect
            || !is_simple
            || graph.is_loop_header(id)
            || (goes_on && depths[id] > OPENING_TESTS)
        {
            block.instructions.clear();
            block.terminator = Terminator::Jump(call.into());
        }
    }
    simplify(&mut function, module);
    let returns_at_once = |block: &Block| {
        matches!(block.terminator, Terminator::Return(_)) && block.callees().next().is_none()
    };
    let is_worthwhile = function.locals.is_empty()
        && size(&function) <= TINY
        && function.blocks.values().any(returns_at_once);
    is_worthwhile.then_some(function)
}

impl Summary {
    fn of(function: &Function, loops: &Loops, records: &Records) -> Summary {
        Summary {
            size: size(function),
            has_loop: !loops.is_empty(),
            returns_new: returned(function).any(|value| records.is_local(value)),
            stores: function.parameters().iter().map(|&it| records.stored.contains(it)).collect(),
        }
    }
}

/// A guess at which records of a function could dissolve, under all their names.
struct Records {
    made: EntitySet<ValueId>,
    /// The values that its usual paths put into something older than the call.
    stored: EntitySet<ValueId>,
}

impl Records {
    /// What a recursive function returns is as good as stored, since it will not be inlined.
    fn of(function: &Function, is_recursive: bool) -> Records {
        let (mut made, mut stored) = (EntitySet::new(), EntitySet::new());
        for Instruction { operation, arguments, results, .. } in function.instructions() {
            if matches!(operation, Operation::New(_))
                || (operation.renames() && made.contains(arguments[0]))
            {
                made.insert(results[0]);
            }
        }
        stored.extend(returned(function).filter(|_| is_recursive));
        let usual = function.blocks.values().rev().filter(|block| !block.is_cold);
        for instruction in usual.flat_map(|block| block.instructions.iter().rev()) {
            let Instruction { operation, arguments, results, .. } = instruction;
            match (operation, &arguments[..]) {
                (_, &[value]) if operation.renames() && stored.contains(results[0]) => {
                    stored.insert(value);
                }
                (Operation::Store(..), &[holder, _])
                    if made.contains(holder) && !stored.contains(holder) => {}
                _ if results.is_empty() => stored.extend(instruction.accesses().map(|(_, it)| it)),
                _ => {}
            }
        }
        Records { made, stored }
    }

    fn is_local(&self, value: ValueId) -> bool {
        self.made.contains(value) && !self.stored.contains(value)
    }
}

fn returned(function: &Function) -> impl Iterator<Item = ValueId> {
    let returns =
        function.blocks.values().filter(|it| matches!(it.terminator, Terminator::Return(_)));
    returns.flat_map(|block| block.terminator.operands()).copied()
}
