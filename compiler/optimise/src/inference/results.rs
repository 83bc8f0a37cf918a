//! What inference has found, as passes see it.
//!
//! It describes the module as it stands, and no other. A pass that rewrites code takes the
//! [`Inference`] by value, so that no later pass can read it, or else brings it up to date. Asking
//! about a value that it has not seen is a fault of the compiler, and panics.

use collie_mir::ir::*;
use cranelift_entity::{EntitySet, PrimaryMap, SecondaryMap};
use rustc_hash::{FxHashMap, FxHashSet};

use super::fact::Fact;
use super::{Families, Hint, Place, Proof, ShapeSet, ShapeSets};

pub struct Inference {
    pub(super) functions: PrimaryMap<FunctionId, FunctionFacts>,
    pub(super) places: FxHashMap<Place, Fact>,
    pub(super) families: Families,
    pub(super) shape_sets: ShapeSets,
}

#[derive(Default)]
pub(super) struct FunctionFacts {
    /// At their definitions.
    pub values: PrimaryMap<ValueId, Fact>,
    /// The operands of arithmetic and comparisons where they are used, by the first result.
    pub operands: FxHashMap<ValueId, [Proof; 2]>,
    /// Where they are stored, which may be behind a test.
    pub stored: FxHashMap<ValueId, Proof>,
    /// The blocks that are reached without an overflow or another rare event.
    pub usual_blocks: EntitySet<BlockId>,
}

/// The parts of a function that can run. `specialise` removes the rest.
#[derive(Clone, Default)]
pub struct LiveCode {
    /// For each block that can be entered, how many of its instructions can start.
    pub lengths: SecondaryMap<BlockId, usize>,
    /// The blocks whose terminator can be reached.
    pub completed: EntitySet<BlockId>,
    /// By block and index, the edges that can be taken.
    pub edges: FxHashSet<(BlockId, usize)>,
}

/// The half of the results that holds in every run.
#[derive(Clone, Copy)]
pub struct Proofs<'a>(&'a Inference);

/// The half of the results that is guessed.
#[derive(Clone, Copy)]
pub struct Hints<'a>(&'a Inference);

impl Inference {
    pub fn proofs(&self) -> Proofs<'_> {
        Proofs(self)
    }

    pub fn hints(&self) -> Hints<'_> {
        Hints(self)
    }

    /// Takes in the values that a rewrite has added to a function, which still does the same. Each
    /// must be a constant, a renaming or a machine value, and come after the new values that it uses.
    pub fn cover_new_values(&mut self, id: FunctionId, function: &Function) {
        let FunctionFacts { values, operands, .. } = &mut self.functions[id];
        let first_new = values.next_key();
        while values.len() < function.values.len() {
            values.push(Fact::default());
        }
        self.families.cover_new_values(id, function);
        for Instruction { operation, arguments, results, .. } in function.instructions() {
            let Some(&result) = results.first().filter(|&&it| it >= first_new) else { continue };
            let ty = function.values[result];
            let renamed = |kinds| {
                let Fact { proof, hint } = values[arguments[0]];
                Fact::new(proof.only(kinds), hint)
            };
            values[result] = match *operation {
                Operation::Constant(constant) => Fact::of_constant(constant, ty),
                Operation::Refine => renamed(ty.kinds()),
                Operation::Unpack(kind @ (Kind::Small | Kind::Double)) => renamed(kind.into()),
                _ => {
                    assert!(
                        !ty.is_counted() && !ty.is_tagged(),
                        "no facts for a new {operation:?}"
                    );
                    Proof::any(ty).into()
                }
            };
            if let (true, &[left, right]) = (operation.is_arithmetic(), &arguments[..]) {
                operands.insert(result, [left, right].map(|operand| values[operand].proof));
            }
        }
    }

    fn at(&self, place: Place) -> Fact {
        self.places.get(&place).copied().unwrap_or_default()
    }
}

impl<'a> Proofs<'a> {
    /// Where the value is defined.
    pub fn value(self, function: FunctionId, value: ValueId) -> Proof {
        self.0.functions[function].values[value].proof
    }

    /// Wherever the value is stored into a slot, column or global.
    pub fn stored(self, function: FunctionId, value: ValueId) -> Proof {
        let stored = self.0.functions[function].stored.get(&value);
        stored.copied().unwrap_or_else(|| self.value(function, value))
    }

    /// The operands of an instruction that [`Operation::is_arithmetic`] and can run, as they are
    /// there. A missing second one is null.
    pub fn operands(self, function: FunctionId, instruction: &Instruction) -> [Proof; 2] {
        self.0.functions[function].operands[&instruction.results[0]]
    }

    /// It is empty for a place that nothing is ever put in.
    pub fn at(self, place: Place) -> Proof {
        self.0.at(place).proof
    }

    pub fn shapes(self, set: ShapeSet) -> &'a [Shape] {
        self.0.shape_sets.members(set)
    }

    pub fn families(self) -> &'a Families {
        &self.0.families
    }
}

impl Hints<'_> {
    pub fn value(self, function: FunctionId, value: ValueId) -> Hint {
        self.0.functions[function].values[value].hint
    }

    pub fn at(self, place: Place) -> Hint {
        self.0.at(place).hint
    }

    /// Whether a block is reached without an overflow or another rare event.
    pub fn is_usual(self, function: FunctionId, block: BlockId) -> bool {
        self.0.functions[function].usual_blocks.contains(block)
    }
}
