//! The pair that the solver carries for each value. Passes get one half of it at a time.

use collie_mir::ir::{Constant, Type};

use super::{Hint, Proof, ShapeSets};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Fact {
    pub proof: Proof,
    /// It guesses no kind that the proof rules out.
    pub hint: Hint,
}

impl Fact {
    pub fn new(proof: Proof, hint: Hint) -> Fact {
        Fact { proof, hint: hint.within(proof.kinds) }
    }

    pub fn of_constant(constant: Constant, ty: Type) -> Fact {
        Fact::new(Proof::of_constant(constant, ty), Hint::of_constant(constant, ty))
    }

    /// The fact of a value that only rare code passes on.
    pub fn rare(self) -> Fact {
        Fact { hint: self.hint.rare(), ..self }
    }

    pub fn join(self, other: Fact, sets: &mut ShapeSets) -> Fact {
        Fact { proof: self.proof.join(other.proof, sets), hint: self.hint.join(other.hint) }
    }
}

impl From<Proof> for Fact {
    fn from(proof: Proof) -> Fact {
        Fact { proof, hint: Hint::of(proof) }
    }
}

impl Default for Fact {
    fn default() -> Fact {
        Proof::NOTHING.into()
    }
}
