//! Writes all iterations of a batch side by side: every load, then the test, then every store.

use cranelift_entity::{EntitySet, SecondaryMap};

use super::LANES;
use super::iteration::{Assignment, Element, Iteration, Node, NodeId};
use crate::passes::preheader::{Preheader, Writer};
use collie_mir::ir::*;

/// Gives the code up to the test, and the stores that follow it.
pub fn write_batch(mut iteration: Iteration) -> Option<(Preheader, Vec<(Operation, Values)>)> {
    if iteration.stores.is_empty() || !every_word_spreads(&iteration) {
        return None;
    }
    require_independence(&mut iteration);
    let Iteration { mut writer, nodes, stores, .. } = iteration;
    let mut lanes: SecondaryMap<NodeId, Vec<ValueId>> = SecondaryMap::new();
    for (id, node) in &nodes {
        let value_in = |lane: i64| match node {
            Node::Invariant(value) => *value,
            Node::Load(element) => load(&mut writer, *element, lane),
            Node::Apply(operation, operands) => {
                let operands: Values =
                    operands.iter().map(|&it| lanes[it][lane as usize]).collect();
                writer.value(*operation, &operands, Type::F64)
            }
        };
        lanes[id] = (0..LANES).map(value_in).collect();
    }
    let mut writes = Vec::new();
    for &Assignment { element, node, .. } in &stores {
        require_numbers(&mut writer, &lanes[node]);
        for (&double, lane) in lanes[node].iter().zip(0..) {
            writes.push(store(&mut writer, element, lane, double));
        }
    }
    Some((writer.preheader, writes))
}

/// Whether a word that is no double would show in a stored result.
fn every_word_spreads(iteration: &Iteration) -> bool {
    let mut spreads = EntitySet::new();
    spreads.extend(iteration.stores.iter().map(|store| store.node));
    for (id, node) in iteration.nodes.iter().rev() {
        if let (Node::Apply(_, operands), true) = (node, spreads.contains(id)) {
            spreads.extend(operands.iter().copied());
        }
    }
    iteration.nodes.keys().all(|id| spreads.contains(id) || !iteration.is_word(id))
}

/// Guards that no iteration reads or overwrites what a store of the batch has written.
fn require_independence(Iteration { writer, nodes, stores, .. }: &mut Iteration) {
    for (number, store) in stores.iter().enumerate() {
        let loads = nodes.iter().filter_map(|(id, node)| match node {
            Node::Load(element) => Some((*element, id.as_u32() < store.next_node.as_u32())),
            _ => None,
        });
        let other_stores = stores[..number].iter().map(|other| (other.element, false));
        for (other, comes_first) in loads.chain(other_stores) {
            if other.layout != store.element.layout {
                continue;
            }
            let mut is_apart = writer.compare(other.list, Condition::NotEqual, store.element.list);
            if comes_first || !other.moves {
                // It keeps ahead of the stores, or they move away from it.
                let side = if other.moves { Condition::GreaterOrEqual } else { Condition::Less };
                let is_clear = writer.compare(other.index, side, store.element.index);
                is_apart = either(writer, is_apart, is_clear);
            }
            writer.require(is_apart, true);
        }
    }
}

/// Halves are paired, since LLVM makes vector comparisons of that.
fn require_numbers(writer: &mut Writer, doubles: &[ValueId]) {
    let differs = Operation::FloatCompare(Condition::NotEqual);
    let mut tests: Vec<_> =
        doubles.iter().map(|&it| writer.value(differs, &[it, it], Type::Bool)).collect();
    while tests.len() > 1 {
        let (front, back) = tests.split_at(tests.len() / 2);
        tests = front.iter().zip(back).map(|(&left, &right)| either(writer, left, right)).collect();
    }
    writer.require(tests[0], false);
}

fn either(writer: &mut Writer, left: ValueId, right: ValueId) -> ValueId {
    writer.value(Operation::Int(IntOperation::Or), &[left, right], Type::Bool)
}

fn load(writer: &mut Writer, element: Element, lane: i64) -> ValueId {
    let (load, place) = (Operation::ListLoad(element.layout, 0), place(writer, element, lane));
    if !element.is_word {
        return writer.value(load, &place, Type::F64);
    }
    let word = writer.value(load, &place, Type::Compact(Kind::Double));
    let bits = writer.value(Operation::Cast(Cast::Bits), &[word], Type::I64);
    writer.value(Operation::Cast(Cast::Bits), &[bits], Type::F64)
}

fn store(writer: &mut Writer, element: Element, lane: i64, double: ValueId) -> (Operation, Values) {
    let [list, index] = place(writer, element, lane);
    if !element.is_word {
        return (Operation::ListStore(element.layout, 0), [list, index, double].into());
    }
    let bits = writer.value(Operation::Cast(Cast::Bits), &[double], Type::I64);
    (Operation::ListStoreWord(element.layout, 0), [list, index, bits].into())
}

fn place(writer: &mut Writer, element: Element, lane: i64) -> [ValueId; 2] {
    let operands = [element.index, writer.int(if element.moves { lane } else { 0 })];
    [element.list, writer.value(Operation::Int(IntOperation::ExactAdd), &operands, Type::I64)]
}
