//! Spares a loop the tests for a box in one-word elements, while no list of their layout has had one.

use rustc_hash::FxHashMap;

use super::analysis::LoopAnalysis;
use collie_mir::edit::Sequence;
use collie_mir::ir::*;
use collie_mir::recipes::compact;

/// The words of a loop that are no pointers, with the number that each is made from, if any.
pub type PlainWords = FxHashMap<ValueId, Option<ValueId>>;

impl LoopAnalysis<'_> {
    pub fn note_plain_words(&mut self, instruction: &Instruction) {
        let memory = &self.subject.memory;
        for (access, word) in instruction.accesses() {
            let Some(flag) = memory.box_flag(access) else { continue };
            let load = Operation::LoadGlobal(flag);
            if memory.is_invariant(load) {
                let has_boxes = self.writer.value(load, &[], Type::Bool);
                self.writer.require(has_boxes, false);
                let made = self
                    .definition(word)
                    .filter(|it| matches!(it.operation, Operation::Compress(_)));
                let number = made.map(|compress| compress.arguments[0]);
                self.plan.plain_words.insert(word, number);
                self.plan.is_worthwhile = true;
            }
        }
    }
}

/// Writes the instruction without the tests that these words do not need.
pub fn write_plainly(code: &mut Sequence, mut instruction: Instruction, words: &PlainWords) {
    match (instruction.operation, &instruction.arguments[..]) {
        (Operation::Expand(kind), &[word]) if words.contains_key(&word) => {
            let bits = code.value(Operation::Cast(Cast::Bits), &[word], Type::I64);
            return match kind {
                Kind::Double => expand_among_doubles(code, bits, &instruction.results),
                _ => code.define(&instruction.results, Operation::Pack(kind), &[bits]),
            };
        }
        (Operation::ListStore(layout, column), &[.., word]) => {
            if let Some(&Some(number)) = words.get(&word) {
                instruction.operation = Operation::ListStoreWord(layout, column);
                instruction.arguments[2] = match code.values[word] {
                    Type::Compact(Kind::Small) => code.unpack(Kind::Small, number),
                    _ => code.value(Operation::Cast(Cast::Bits), &[word], Type::I64),
                };
            }
        }
        _ => {}
    }
    code.keep(instruction);
}

/// A result of [`write_plainly`] starts with the type that it has in the loop as written.
pub fn narrow_result(operation: Operation, ty: &mut Type) {
    match operation {
        Operation::Pack(kind) => *ty = Type::Tagged(kind.into()),
        Operation::Select if ty.is_tagged() => *ty = Type::Tagged(ty.kinds().without(Kinds::BIG)),
        _ => {}
    }
}

fn expand_among_doubles(code: &mut Sequence, bits: ValueId, results: &[ValueId]) {
    let is_double = compact::is_plain(code, bits);
    let float = code.value(Operation::Cast(Cast::Bits), &[bits], Type::F64);
    let integer = compact::short_integer(code, bits);
    let [double, small] = [(Kind::Double, float), (Kind::Small, integer)].map(|(kind, payload)| {
        code.value(Operation::Pack(kind), &[payload], Type::Tagged(kind.into()))
    });
    code.define(results, Operation::Select, &[is_double, double, small]);
}
