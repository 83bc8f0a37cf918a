//! Rewrites that need no more than a value's definition, and the removal of what is not used.

use cranelift_entity::{EntitySet, SecondaryMap};

use collie_mir::edit::{Aliases, retain_parameters, tidy};
use collie_mir::ir::*;
use collie_mir::threads::each_function;

/// The functions are tidy.
pub fn simplify_all(module: &mut Module, jobs: usize) {
    each_function(jobs, module, |_, function, module| simplify_tidy(function, module));
}

pub fn simplify(function: &mut Function, module: &Module) {
    tidy(function);
    simplify_tidy(function, module);
}

fn simplify_tidy(function: &mut Function, module: &Module) {
    fold(function, module);
    remove_unused(function, module);
    tidy(function);
}

/// Keeps the numbers of values and blocks.
pub fn remove_unused(function: &mut Function, module: &Module) {
    let mut sources: SecondaryMap<ValueId, Values> = SecondaryMap::new();
    let mut pending = Vec::new();
    for block in function.blocks.values() {
        for Instruction { operation, arguments, results, .. } in &block.instructions {
            if module.has_effect(*operation) {
                pending.extend(arguments);
            } else {
                results.iter().for_each(|&result| sources[result] = arguments.clone());
            }
        }
        pending.extend(block.terminator.operands());
        for edge in block.terminator.edges() {
            for (&parameter, &argument) in
                function.blocks[edge.target].parameters.iter().zip(&edge.arguments)
            {
                sources[parameter].push(argument);
            }
        }
    }
    let mut is_used = EntitySet::new();
    while let Some(value) = pending.pop() {
        if is_used.insert(value) {
            pending.extend(&sources[value]);
        }
    }
    for block in function.blocks.values_mut() {
        block.instructions.retain(|instruction| {
            module.has_effect(instruction.operation)
                || instruction.results.iter().any(|&result| is_used.contains(result))
        });
    }
    retain_parameters(function, |value| is_used.contains(value));
}

/// The operation and the first argument that each value is made by.
type Definitions = SecondaryMap<ValueId, Option<(Operation, Option<ValueId>)>>;

enum Folded {
    Into(ValueId),
    Constant(Constant),
    Instruction(Operation, [ValueId; 2]),
}

/// The blocks are in an order that has definitions first.
fn fold(function: &mut Function, module: &Module) {
    let (mut definitions, mut aliases) = (Definitions::new(), Aliases::default());
    for block in function.blocks.values_mut() {
        for instruction in &mut block.instructions {
            instruction.arguments.iter_mut().for_each(|value| *value = aliases.resolve(*value));
            let Some(&result) = instruction.results.first() else { continue };
            if let (Operation::Unpack(_) | Operation::Refine, Some(first)) =
                (instruction.operation, instruction.arguments.first_mut())
                && let Some((Operation::Refine, Some(inner))) = definitions[*first]
            {
                *first = inner;
            }
            match folded(instruction, &function.values, &definitions, module) {
                Some(Folded::Into(value)) => aliases.set(result, value),
                Some(Folded::Constant(constant)) => {
                    (instruction.operation, instruction.arguments) =
                        (Operation::Constant(constant), Values::new());
                }
                Some(Folded::Instruction(operation, arguments)) => {
                    (instruction.operation, instruction.arguments) =
                        (operation, arguments[..].into());
                }
                None => {}
            }
            definitions[result] =
                Some((instruction.operation, instruction.arguments.first().copied()));
        }
        if let Terminator::Branch(condition, first, second) = &block.terminator
            && let Some((Operation::Constant(Constant::Int(truth)), _)) =
                definitions[aliases.resolve(*condition)]
        {
            block.terminator =
                Terminator::Jump(if truth != 0 { first.clone() } else { second.clone() });
        }
    }
    aliases.apply(function);
}

fn folded(
    instruction: &Instruction,
    types: &cranelift_entity::PrimaryMap<ValueId, Type>,
    definitions: &Definitions,
    module: &Module,
) -> Option<Folded> {
    let Instruction { operation, arguments, results, .. } = instruction;
    let (&first, kinds) = (arguments.first()?, types[arguments[0]].kinds());
    let is_two = || {
        let twos = [Constant::Int(2), Constant::Float(2f64.to_bits())];
        twos.into_iter()
            .find(|&two| definitions[arguments[1]] == Some((Operation::Constant(two), None)))
    };
    Some(match (*operation, definitions[first]) {
        (Operation::Unpack(kind), Some((Operation::Pack(packed), Some(payload))))
            if kind == packed =>
        {
            Folded::Into(payload)
        }
        (
            Operation::Pack(Kind::Small) | Operation::Unpack(Kind::Small),
            Some((Operation::Constant(int @ Constant::Int(_)), _)),
        ) => Folded::Constant(int),
        (
            Operation::Pack(Kind::Double) | Operation::Unpack(Kind::Double),
            Some((Operation::Constant(float @ Constant::Float(_)), _)),
        ) => Folded::Constant(float),
        (Operation::Refine, _) if types[results[0]].kinds().contains(kinds) => Folded::Into(first),
        (Operation::Is(tested), _) if tested.contains(kinds) || !tested.intersects(kinds) => {
            Folded::Constant(Constant::Int(tested.intersects(kinds).into()))
        }
        (Operation::Number(NumberOperation::Power), _) if is_two() == Some(Constant::Int(2)) => {
            Folded::Instruction(Operation::Number(NumberOperation::Multiply), [first, first])
        }
        (Operation::CallExtern(callee), _)
            if module.externs[callee].symbol == "collie_double_power" && is_two().is_some() =>
        {
            Folded::Instruction(Operation::Float(FloatOperation::Multiply), [first, first])
        }
        _ => return None,
    })
}
