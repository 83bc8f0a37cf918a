//! What is guessed about a value.

use collie_mir::ir::{Constant, Kinds, NumberOperation, Type};

use super::arithmetic::result_kinds;
use super::proof::Proof;

/// A guess that may be wrong in any run. It chooses between forms of the code that are all right
/// for every value, such as which kind gets the fast path. Nothing makes a [`Proof`] from it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Hint {
    /// The kinds that it has unless something overflows or rare code runs.
    pub likely: Kinds,
    /// Whether a double is more than a possibility: `0.5` is one, but `n / 2` and a parsed number
    /// usually are not. Rare code counts too, since after versioning it is the only place where
    /// some doubles are seen to begin.
    pub leans_double: bool,
}

impl Hint {
    /// The guess where nothing is known but the proof: an integer fits a word if it can, and an
    /// object is not null.
    pub fn of(proof: Proof) -> Hint {
        let mut likely = proof.kinds;
        if !proof.range.is_huge() {
            likely = likely.without(Kinds::BIG);
        }
        if likely.contains(Kinds::REFERENCE) {
            likely = likely.without(Kinds::NULL);
        }
        Hint { likely, leans_double: proof.kinds == Kinds::DOUBLE }
    }

    pub fn of_constant(constant: Constant, ty: Type) -> Hint {
        let hint = Hint::of(Proof::of_constant(constant, ty));
        match (constant, ty) {
            // `Infinity` is also the first value of a least integer so far.
            (Constant::Float(bits), _) => {
                Hint { leans_double: f64::from_bits(bits).is_finite(), ..hint }
            }
            (Constant::Vacant, Type::Tagged(_)) => hint.rare(),
            _ => hint,
        }
    }

    /// Of arithmetic, where these proofs hold for its right operand and its result.
    pub fn of_number(
        operation: NumberOperation,
        [left, right]: [Hint; 2],
        divisor: Proof,
        result: Proof,
    ) -> Hint {
        let mut likely = result_kinds(operation, left.likely, right.likely);
        if !result.range.is_huge() && !(left.likely | right.likely).contains(Kinds::BIG) {
            likely = likely.without(Kinds::BIG);
        }
        let makes_fraction = operation == NumberOperation::Divide
            && !divisor.range.only_value().is_some_and(often_divides);
        Hint { likely, leans_double: left.leans_double || right.leans_double || makes_fraction }
    }

    /// The hint of a value that only rare code passes on.
    pub fn rare(self) -> Hint {
        Hint { likely: Kinds::NONE, ..self }
    }

    /// It without the kinds that cannot be.
    pub fn within(self, kinds: Kinds) -> Hint {
        let leans_double = self.leans_double && kinds.contains(Kinds::DOUBLE);
        Hint { likely: self.likely & kinds, leans_double }
    }

    pub fn join(self, other: Hint) -> Hint {
        let leans_double = self.leans_double || other.leans_double;
        Hint { likely: self.likely | other.likely, leans_double }
    }
}

/// Whether a program that divides by this constant may well count on a whole quotient. A large one
/// rather scales a value down, as for a random fraction.
fn often_divides(divisor: i64) -> bool {
    divisor <= 1024
}
