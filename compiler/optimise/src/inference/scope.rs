//! The facts about one function's values, with what the branches on the way to a block have added.

use cranelift_entity::packed_option::PackedOption;
use cranelift_entity::{PrimaryMap, SecondaryMap};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::arithmetic::where_holds;
use super::fact::Fact;
use super::proof::Proof;
use super::range::Range;
use super::shapes::{ShapeSet, ShapeSets};
use collie_mir::analysis::Dominators;
use collie_mir::ir::*;

/// How deep a condition is taken apart.
const CONDITION_DEPTH: usize = 4;

/// What taking an edge shows about some values. If one of them is nothing, it is never taken.
pub type Findings = SmallVec<[(ValueId, Proof); 2]>;

pub struct Scope<'a> {
    pub facts: PrimaryMap<ValueId, Fact>,
    definitions: SecondaryMap<ValueId, Option<&'a Instruction>>,
    /// The block and the index of each parameter.
    parameters: SecondaryMap<ValueId, Option<(BlockId, u32)>>,
    /// The value that each is a renaming of. A finding holds under all names.
    originals: SecondaryMap<ValueId, PackedOption<ValueId>>,
    /// For each original, its latest entry in `findings`.
    latest: SecondaryMap<ValueId, Option<u32>>,
    findings: Vec<Entry>,
}

struct Entry {
    block: BlockId,
    original: ValueId,
    proof: Proof,
    shadowed: Option<u32>,
}

impl<'a> Scope<'a> {
    /// `order` has definitions before their uses.
    pub fn new(function: &'a Function, order: &[BlockId]) -> Scope<'a> {
        let mut scope = Scope {
            facts: function.values.values().map(|_| Fact::default()).collect(),
            definitions: SecondaryMap::new(),
            parameters: SecondaryMap::new(),
            originals: SecondaryMap::new(),
            latest: SecondaryMap::new(),
            findings: Vec::new(),
        };
        for &id in order {
            let parameters = function.blocks[id].parameters.iter().zip(0..);
            parameters.for_each(|(&value, index)| scope.parameters[value] = Some((id, index)));
        }
        for instruction in order.iter().flat_map(|&id| &function.blocks[id].instructions) {
            let Instruction { operation, arguments, results, .. } = instruction;
            results.iter().for_each(|&result| scope.definitions[result] = Some(instruction));
            let is_scalar = matches!(
                operation,
                Operation::Pack(Kind::Scalar(_)) | Operation::Unpack(Kind::Scalar(_))
            );
            if operation.renames() && !is_scalar {
                scope.originals[results[0]] = scope.original(arguments[0]).into();
            }
        }
        scope
    }

    pub fn get(&self, value: ValueId) -> Fact {
        match self.latest[self.original(value)] {
            Some(index) => {
                let Fact { proof, hint } = self.facts[value];
                Fact::new(proof.refined_by(self.findings[index as usize].proof), hint)
            }
            None => self.facts[value],
        }
    }

    fn proof(&self, value: ValueId) -> Proof {
        self.get(value).proof
    }

    pub fn definition(&self, value: ValueId) -> Option<&'a Instruction> {
        self.definitions[value]
    }

    pub fn parameter(&self, value: ValueId) -> Option<(BlockId, usize)> {
        self.parameters[value].map(|(block, index)| (block, index as usize))
    }

    pub fn constant(&self, value: ValueId) -> Option<Constant> {
        match self.definitions[value]?.operation {
            Operation::Constant(constant) => Some(constant),
            _ => None,
        }
    }

    pub fn is_sum_of_variables(&self, value: ValueId) -> bool {
        let is_constant = |&term: &ValueId| self.constant(term).is_some();
        self.definitions[self.original(value)].is_some_and(|sum| {
            sum.operation == Operation::Number(NumberOperation::Add)
                && !sum.arguments.iter().any(is_constant)
        })
    }

    /// Forgets what was found on the way to blocks that do not come before this one.
    pub fn move_to(&mut self, block: BlockId, dominators: &Dominators) {
        while self
            .findings
            .last()
            .is_some_and(|last| last.block == block || !dominators.dominates(last.block, block))
        {
            self.retract(1);
        }
    }

    pub fn assume(&mut self, block: BlockId, findings: &Findings) {
        for &(value, proof) in findings {
            let (original, proof) = (self.original(value), self.proof(value).refined_by(proof));
            let shadowed = self.latest[original].replace(self.findings.len() as u32);
            self.findings.push(Entry { block, original, proof, shadowed });
        }
    }

    pub fn retract(&mut self, count: usize) {
        for entry in self.findings.drain(self.findings.len() - count..).rev() {
            self.latest[entry.original] = entry.shadowed;
        }
    }

    /// What each edge of a terminator shows, in the order of [`Terminator::edges`].
    pub fn findings(
        &self,
        terminator: &Terminator,
        sets: &mut ShapeSets,
    ) -> SmallVec<[Findings; 2]> {
        let only = |value, proof| Findings::from_iter([(value, proof)]);
        match *terminator {
            Terminator::Jump(_) => SmallVec::from_elem(Findings::new(), 1),
            Terminator::Branch(condition, ..) => SmallVec::from_buf([true, false].map(|truth| {
                let mut findings = Findings::new();
                self.suppose(condition, truth, CONDITION_DEPTH, &mut findings);
                findings
            })),
            Terminator::Switch(subject, ref cases, _) => {
                let proof = self.proof(subject);
                let covered = cases.iter().filter(|(case, _)| proof.range.contains(*case)).count();
                let is_covered = proof.range.high - proof.range.low < covered as i128;
                let ranges = cases.iter().map(|(case, _)| proof.range.meet(Range::exactly(*case)));
                let ranges = ranges.chain([if is_covered { Range::EMPTY } else { proof.range }]);
                ranges.map(|range| only(subject, proof.with_range(range))).collect()
            }
            Terminator::Dispatch(subject, ref cases, _) => {
                let proof = self.proof(subject).only(Kinds::REFERENCE);
                let possible = sets.members(proof.shapes);
                let can_arrive: Vec<_> =
                    cases.iter().map(|(shape, _)| possible.binary_search(shape).ok()).collect();
                let mut others: Vec<_> = possible.iter().copied().map(Some).collect();
                let mut by_target: FxHashMap<BlockId, Vec<Shape>> = FxHashMap::default();
                for ((shape, edge), &index) in cases.iter().zip(&can_arrive) {
                    if let Some(index) = index {
                        by_target.entry(edge.target).or_default().push(*shape);
                        others[index] = None;
                    }
                }
                let default = sets.intern(others.into_iter().flatten().collect());
                let mut interned = FxHashMap::default();
                let groups = cases.iter().zip(can_arrive).map(|((_, edge), index)| match index {
                    Some(_) => *interned.entry(edge.target).or_insert_with(|| {
                        sets.intern(by_target.remove(&edge.target).unwrap_or_default())
                    }),
                    None => ShapeSet::EMPTY,
                });
                let with = |shapes| only(subject, Proof { shapes, ..proof }.normalised());
                groups.chain([default]).map(with).collect()
            }
            _ => SmallVec::new(),
        }
    }

    /// What is left of the operands of a test, or of a comparison, if it gives `truth`.
    pub fn outcome(&self, test: &Instruction, truth: bool) -> Findings {
        let mut operands: Findings =
            test.arguments.iter().map(|&value| (value, self.proof(value))).collect();
        let oriented = |condition: Condition| if truth { condition } else { condition.negated() };
        match (test.operation, &mut operands[..]) {
            (Operation::Is(kinds), [(_, proof)]) => {
                *proof = proof.only(if truth { kinds } else { Kinds::ANY.without(kinds) });
            }
            (
                Operation::IntCompare(Condition::Less, Signedness::Unsigned),
                [(sum, proof), (bound, _)],
            ) if truth && self.adds_natural(*sum, *bound) => *proof = Proof::NOTHING,
            (Operation::IntCompare(condition, signedness), [(_, left), (_, right)]) => {
                let condition = oriented(condition);
                (*left, *right) = (
                    compared(*left, condition, signedness, *right),
                    compared(*right, condition.swapped(), signedness, *left),
                );
            }
            (Operation::NumberCompare(condition), [(_, left), (_, right)]) => {
                let (condition, signed) = (oriented(condition), Signedness::Signed);
                let (a, b) = (left.only(Kinds::NUMBER), right.only(Kinds::NUMBER));
                (*left, *right) = (
                    compared(a, condition, signed, b),
                    compared(b, condition.swapped(), signed, a),
                );
            }
            _ => operands.clear(),
        }
        operands
    }

    fn suppose(&self, condition: ValueId, truth: bool, depth: usize, findings: &mut Findings) {
        findings.push((condition, self.proof(condition).refined_by(Proof::boolean(truth, !truth))));
        let Some(test) = self.definitions[condition].filter(|_| depth > 0) else { return };
        match (test.operation, &test.arguments[..]) {
            (Operation::Int(IntOperation::Xor), &[operand, other]) => {
                if let Some(flip) = self.proof(other).range.only_value() {
                    self.suppose(operand, truth != (flip != 0), depth - 1, findings);
                }
            }
            (Operation::Int(operation), operands) if truth == (operation == IntOperation::And) => {
                operands
                    .iter()
                    .for_each(|&operand| self.suppose(operand, truth, depth - 1, findings));
            }
            _ => findings.extend(self.outcome(test, truth)),
        }
    }

    /// Whether `sum` adds to `base`, and neither is negative. An index that counts from the end of
    /// a list is tested so, which a natural one then never passes.
    fn adds_natural(&self, sum: ValueId, base: ValueId) -> bool {
        self.definitions[sum].is_some_and(|Instruction { operation, arguments, .. }| {
            matches!(operation, Operation::Int(IntOperation::Add | IntOperation::ExactAdd))
                && arguments[1] == base
                && arguments.iter().all(|&value| self.proof(value).range.is_natural())
        })
    }

    pub fn original(&self, value: ValueId) -> ValueId {
        self.originals[value].expand().unwrap_or(value)
    }
}

/// What is left of `left` if the condition holds against `right`.
fn compared(left: Proof, condition: Condition, signedness: Signedness, right: Proof) -> Proof {
    match right.kinds {
        Kinds::NULL if condition == Condition::Equal => left.only(Kinds::NULL),
        Kinds::NULL => left.only(Kinds::REFERENCE),
        kinds if Kinds::INTEGER.contains(kinds) => {
            left.with_range(where_holds(condition, signedness, left.range, right.range))
        }
        _ => left,
    }
}
