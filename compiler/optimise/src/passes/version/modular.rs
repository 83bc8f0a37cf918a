//! Finds the sums and products of which only a remainder is used, as in `(a * b + c) % m`.
//!
//! Any integer that leaves the same remainder can stand for such a value. So where it overflows,
//! the fast copy goes on with a small one, and makes no big integer.

use cranelift_entity::SecondaryMap;
use rustc_hash::FxHashMap;

use collie_mir::analysis::{Dominators, FlowGraph};
use collie_mir::ir::*;

#[derive(Clone, Copy)]
pub enum Modulus {
    /// A power of two, so that wrapping arithmetic will do.
    LowBits,
    /// Any other number, which is there before the value is made.
    Divisor(ValueId),
}

pub fn moduli(function: &Function, graph: &FlowGraph) -> FxHashMap<ValueId, Modulus> {
    use NumberOperation::{Add, And, Multiply, Remainder, Subtract};
    let mut uses: SecondaryMap<ValueId, u32> = SecondaryMap::new();
    let mut homes = SecondaryMap::with_default((Function::ENTRY, 0));
    let constants = function.constants();
    for &id in &graph.order {
        let block = &function.blocks[id];
        block.each_use(|value| uses[value] += 1);
        block.definitions().enumerate().for_each(|(index, value)| homes[value] = (id, index));
    }
    let dominators = Dominators::new(graph);
    let precedes = |first: ValueId, second: ValueId| match (homes[first], homes[second]) {
        ((block, earlier), (other, later)) if block == other => earlier < later,
        ((block, _), (other, _)) => dominators.dominates(block, other),
    };
    let mut moduli = FxHashMap::default();
    let blocks = graph.order.iter().map(|&id| &function.blocks[id]);
    for instruction in blocks.flat_map(|block| &block.instructions).rev() {
        let (Operation::Number(operation), &[left, right]) =
            (instruction.operation, &instruction.arguments[..])
        else {
            continue;
        };
        for (value, other) in [(left, right), (right, left)] {
            let modulus = match (operation, constants[other]) {
                (Remainder, _) if value == right => None,
                (Remainder, Some(Constant::Int(divisor @ 1..))) if divisor.count_ones() == 1 => {
                    Some(Modulus::LowBits)
                }
                (Remainder, _) => Some(Modulus::Divisor(other)),
                (And, Some(Constant::Int(0..))) => Some(Modulus::LowBits),
                // Beside a double, the whole value would be rounded.
                (Add | Subtract | Multiply, _)
                    if Kinds::INTEGER.contains(function.values[other].kinds()) =>
                {
                    moduli.get(&instruction.results[0]).copied()
                }
                _ => None,
            };
            let is_known = |modulus: &Modulus| match *modulus {
                Modulus::LowBits => true,
                Modulus::Divisor(it) => {
                    matches!(constants[it], Some(Constant::Int(_))) || precedes(it, value)
                }
            };
            moduli.extend(
                modulus.filter(|it| uses[value] == 1 && is_known(it)).map(|it| (value, it)),
            );
        }
    }
    moduli
}
