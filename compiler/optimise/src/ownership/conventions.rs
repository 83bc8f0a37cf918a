//! Decides which parameters each function takes over.

use collie_mir::analysis::CallGraph;
use collie_mir::ir::*;
use collie_mir::ownership::Conventions;
use cranelift_entity::{EntitySet, SecondaryMap};

/// A parameter is owned if the function's usual path keeps it or may update it in place.
pub fn infer(module: &Module, graph: &CallGraph) -> Conventions {
    let mut conventions = Conventions::default();
    for (id, function) in &module.functions {
        conventions.parameters[id] = vec![false; function.parameters().len()];
    }
    graph.propagate_up(|id| {
        let function = &module.functions[id];
        let kept = handed_on(&conventions, module, function, |block, operation| {
            !block.is_cold && !matches!(operation, Some(Operation::Number(_) | Operation::Negate))
        });
        let is_owned =
            |&value: &ValueId| function.values[value].is_counted() && kept.contains(value);
        let owned: Vec<_> = function.parameters().iter().map(is_owned).collect();
        owned != std::mem::replace(&mut conventions.parameters[id], owned.clone())
    });
    conventions
}

/// The values that a use for which `counts` holds takes over, under any of their names.
pub fn handed_on(
    conventions: &Conventions,
    module: &Module,
    function: &Function,
    counts: impl Fn(&Block, Option<Operation>) -> bool,
) -> EntitySet<ValueId> {
    let mut sources: SecondaryMap<ValueId, Values> = SecondaryMap::new();
    let mut pending = Vec::new();
    for block in function.blocks.values() {
        for Instruction { operation, arguments, results, .. } in &block.instructions {
            if operation.renames() {
                sources[results[0]].push(arguments[0]);
            } else if counts(block, Some(*operation)) {
                let taken = (0..arguments.len())
                    .filter(|&index| conventions.takes_over(module, *operation, index));
                pending.extend(taken.map(|index| arguments[index]));
            }
        }
        for (index, &value) in block.terminator.operands().iter().enumerate() {
            if counts(block, None) && conventions.terminator_takes_over(&block.terminator, index) {
                pending.push(value);
            }
        }
        for edge in block.terminator.edges().into_iter().filter(|_| counts(block, None)) {
            for (&parameter, &argument) in
                function.blocks[edge.target].parameters.iter().zip(&edge.arguments)
            {
                sources[parameter].push(argument);
            }
        }
    }
    let mut handed_on = EntitySet::new();
    while let Some(value) = pending.pop() {
        if function.values[value].is_counted() && handed_on.insert(value) {
            pending.extend(&sources[value]);
        }
    }
    handed_on
}
