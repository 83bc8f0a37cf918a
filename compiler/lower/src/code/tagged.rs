//! Instructions on tagged values. A test that the static [`Kinds`] decide is a constant.

use collie_mir::ir::NumberOperation;

use super::Code;
use crate::prelude::*;

impl Code {
    /// Whether a tagged value is of one of these kinds; a constant where its type tells.
    pub fn is_kind(&mut self, tagged: ValueId, kinds: Kinds) -> ValueId {
        let possible = self.builder.type_of(tagged).kinds();
        if kinds.contains(possible) || !kinds.intersects(possible) {
            return self.truth(kinds.contains(possible));
        }
        self.builder.value(Operation::Is(kinds), &[tagged], Repr::Bool)
    }

    pub fn refine(&mut self, tagged: ValueId, kinds: Kinds) -> ValueId {
        let possible = self.builder.type_of(tagged).kinds();
        if kinds.contains(possible) || !kinds.intersects(possible) {
            return tagged;
        }
        self.builder.value(Operation::Refine, &[tagged], Repr::Tagged(kinds & possible))
    }

    pub fn pack(&mut self, kind: Kind, payload: ValueId) -> ValueId {
        match (kind, self.known(payload)) {
            (Kind::Small | Kind::Double, Some(known @ (Constant::Int(_) | Constant::Float(_)))) => {
                self.constant(known, Repr::Tagged(kind.into()))
            }
            _ => self.builder.value(Operation::Pack(kind), &[payload], Repr::Tagged(kind.into())),
        }
    }

    pub fn unpack(&mut self, kind: Kind, tagged: ValueId) -> ValueId {
        let repr = kind.payload().unwrap_or(Repr::I64);
        match (kind, self.known(tagged)) {
            (Kind::Small, Some(known @ Constant::Int(_))) => self.constant(known, repr),
            _ => self.builder.value(Operation::Unpack(kind), &[tagged], repr),
        }
    }

    pub fn number_operation(
        &mut self,
        operation: NumberOperation,
        left: ValueId,
        right: ValueId,
        result: Kinds,
    ) -> ValueId {
        self.builder.value(Operation::Number(operation), &[left, right], Repr::Tagged(result))
    }

    pub fn negate_number(&mut self, number: ValueId) -> ValueId {
        let mut kinds = self.builder.type_of(number).kinds() & Kinds::NUMBER;
        if kinds.intersects(Kinds::INTEGER) {
            kinds = kinds | Kinds::INTEGER;
        }
        self.builder.value(Operation::Negate, &[number], Repr::Tagged(kinds))
    }

    pub fn complement(&mut self, whole: ValueId) -> ValueId {
        let ones = self.small_constant(-1);
        self.number_operation(NumberOperation::Xor, whole, ones, Kinds::INTEGER)
    }

    pub fn number_compare(
        &mut self,
        condition: Condition,
        left: ValueId,
        right: ValueId,
    ) -> ValueId {
        match (self.known_int(left), self.known_int(right)) {
            (Some(left), Some(right)) => self.truth(condition.holds(left, right)),
            _ => {
                self.builder.value(Operation::NumberCompare(condition), &[left, right], Repr::Bool)
            }
        }
    }

    /// For code that treats an integer like the equal double.
    pub fn indifferent(&mut self, id: ValueId) -> ValueId {
        let repr = self.builder.type_of(id);
        if repr.kinds().contains(Kinds::MACHINE) {
            self.builder.value(Operation::Indifferent, &[id], repr)
        } else {
            id
        }
    }
}
