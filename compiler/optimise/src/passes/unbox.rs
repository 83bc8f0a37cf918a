//! Passes a number that has only one kind as its bare payload, between blocks and between functions.

use cranelift_entity::SecondaryMap;

use collie_mir::edit::{Sequence, rewrite};
use collie_mir::ir::*;

/// For each of some values, the kind whose payload stands for it.
type Payloads = Vec<Option<Kind>>;

#[derive(Clone, Default)]
struct Signature {
    parameters: Payloads,
    results: Payloads,
}

pub fn unbox(module: &mut Module) {
    let mut signatures: SecondaryMap<FunctionId, Signature> = SecondaryMap::new();
    for (id, function) in &module.functions {
        let results = function.results.iter().copied().map(only_kind).collect();
        signatures[id] =
            Signature { parameters: payloads(function, function.parameters()), results };
    }
    for (id, function) in &mut module.functions {
        let mut blocks: SecondaryMap<BlockId, Payloads> = SecondaryMap::new();
        function
            .blocks
            .iter()
            .for_each(|(id, block)| blocks[id] = payloads(function, &block.parameters));
        for block in function.blocks.values() {
            if let Terminator::Invoke { callee, returned, .. } = block.terminator {
                blocks[returned] = signatures[callee].results.clone();
            }
        }
        rewrite(function, |code, mut instruction| {
            let Operation::Call(callee) = instruction.operation else {
                return code.keep(instruction);
            };
            unpack(code, &mut instruction.arguments, &signatures[callee].parameters);
            let packs = receive(code, &mut instruction.results, &signatures[callee].results);
            code.keep(instruction);
            code.instructions.extend(packs);
        });
        for (block_id, block) in &mut function.blocks {
            let mut code = Sequence::new(&mut function.values, block.position);
            block
                .instructions
                .splice(0..0, receive(&mut code, &mut block.parameters, &blocks[block_id]));
            match &mut block.terminator {
                Terminator::Return(values) => unpack(&mut code, values, &signatures[id].results),
                Terminator::Invoke { callee, arguments, .. } => {
                    unpack(&mut code, arguments, &signatures[*callee].parameters)
                }
                other => other
                    .edges_mut()
                    .into_iter()
                    .for_each(|edge| unpack(&mut code, &mut edge.arguments, &blocks[edge.target])),
            }
            block.instructions.extend(code.instructions);
        }
        for (ty, kind) in function.results.iter_mut().zip(&signatures[id].results) {
            *ty = kind.and_then(Kind::payload).unwrap_or(*ty);
        }
    }
}

fn only_kind(ty: Type) -> Option<Kind> {
    [Kind::Small, Kind::Double].into_iter().find(|&kind| ty == Type::Tagged(kind.into()))
}

fn payloads(function: &Function, values: &[ValueId]) -> Payloads {
    values.iter().map(|&value| only_kind(function.values[value])).collect()
}

fn unpack(code: &mut Sequence, values: &mut [ValueId], payloads: &Payloads) {
    for (value, kind) in values.iter_mut().zip(payloads) {
        *value = kind.map_or(*value, |kind| code.unpack(kind, *value));
    }
}

/// Puts new payloads in the place of the values, and gives the instructions that define those again.
fn receive(code: &mut Sequence, values: &mut [ValueId], payloads: &Payloads) -> Vec<Instruction> {
    let replace = |(value, &kind): (&mut ValueId, &Option<Kind>)| {
        let tagged = std::mem::replace(value, code.values.push(kind?.payload()?));
        Some(Instruction::new(Operation::Pack(kind?), &[*value], &[tagged], code.position))
    };
    values.iter_mut().zip(payloads).filter_map(replace).collect()
}
