//! Which arguments each operation and function takes over.

use collie_abi::functions::Passing;
use cranelift_entity::{EntitySet, SecondaryMap};

use crate::analysis::CallGraph;
use crate::ir::*;

pub struct Conventions {
    /// Whether each parameter is owned. The others are borrowed.
    parameters: SecondaryMap<FunctionId, Vec<bool>>,
}

impl Conventions {
    /// A parameter is owned if the function's usual path keeps it or may update it in place.
    pub fn infer(module: &Module, graph: &CallGraph) -> Conventions {
        let mut conventions = Conventions { parameters: SecondaryMap::new() };
        for (id, function) in &module.functions {
            conventions.parameters[id] = vec![false; function.parameters().len()];
        }
        graph.propagate_up(|id| {
            let function = &module.functions[id];
            let kept = conventions.handed_on(module, function, |block, operation| {
                !block.is_cold
                    && !matches!(operation, Some(Operation::Number(_) | Operation::Negate))
            });
            let is_owned =
                |&value: &ValueId| function.values[value].is_counted() && kept.contains(value);
            let owned: Vec<_> = function.parameters().iter().map(is_owned).collect();
            owned != std::mem::replace(&mut conventions.parameters[id], owned.clone())
        });
        conventions
    }

    pub fn owns_parameter(&self, function: FunctionId, index: usize) -> bool {
        self.parameters[function][index]
    }

    pub fn takes_over(&self, module: &Module, operation: Operation, index: usize) -> bool {
        match operation {
            Operation::Number(_)
            | Operation::Negate
            | Operation::Compress(_)
            | Operation::StoreGlobal(_) => index == 0,
            Operation::Store(..) | Operation::ListPush(_) => index >= 1,
            Operation::ListStore(..) | Operation::ListInsert(_) => index >= 2,
            Operation::Call(callee) => self.owns_parameter(callee, index),
            Operation::CallExtern(callee) => {
                module.externs[callee].parameters[index].passing == Passing::Owned
            }
            _ => false,
        }
    }

    /// As `takes_over`, for the operands of a terminator.
    pub fn terminator_takes_over(&self, terminator: &Terminator, index: usize) -> bool {
        match *terminator {
            Terminator::Return(_) | Terminator::Throw(_) => true,
            Terminator::Invoke { callee, .. } => self.owns_parameter(callee, index),
            _ => false,
        }
    }

    /// The values that a use for which `counts` holds takes over, under any of their names.
    pub fn handed_on(
        &self,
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
                        .filter(|&index| self.takes_over(module, *operation, index));
                    pending.extend(taken.map(|index| arguments[index]));
                }
            }
            for (index, &value) in block.terminator.operands().iter().enumerate() {
                if counts(block, None) && self.terminator_takes_over(&block.terminator, index) {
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
}
