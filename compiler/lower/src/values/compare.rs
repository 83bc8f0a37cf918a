//! `==` and `<`: inline for simple values and plain references, through the library for the rest.

use collie_sema::tree::{ClassId, Comparison};
use collie_sema::types::IntFamily;

use super::numbers::{fits_i64, signedness};
use crate::prelude::*;

/// What the library's `order` gives for two values of which neither comes first.
const UNORDERED: i64 = 2;

impl Emitter<'_, '_, '_> {
    pub fn compare(&mut self, comparison: Comparison, left: Value, right: Value) -> Flow {
        let condition = match comparison {
            Comparison::Equal => Condition::Equal,
            Comparison::NotEqual => Condition::NotEqual,
            Comparison::Less => Condition::Less,
            Comparison::LessOrEqual => Condition::LessOrEqual,
            Comparison::Greater => Condition::Greater,
            Comparison::GreaterOrEqual => Condition::GreaterOrEqual,
        };
        let (left, right) = self.as_same_text(left, right)?;
        let result = match condition {
            _ if self.are_simple_kin(&left, &right) => {
                self.compare_simple(condition, left, right)?
            }
            Condition::Equal => self.equal(left, right)?.id(),
            Condition::NotEqual => {
                let is_equal = self.equal(left, right)?;
                self.not(is_equal.id())
            }
            _ => {
                let order = self.call_library(LibraryFunction::Order, vec![left, right])?.id();
                match condition {
                    Condition::Greater => self.int_compare_with(Condition::Equal, Signed, order, 1),
                    Condition::GreaterOrEqual => {
                        self.int_compare_with(Condition::Less, Unsigned, order, UNORDERED)
                    }
                    _ => self.int_compare_with(condition, Signed, order, 0),
                }
            }
        };
        Ok(Value::new(TypeId::BOOL, result))
    }

    /// -1, 0, 1 or [`UNORDERED`], for two simple values that are akin.
    pub fn order_of_simple(&mut self, left: &Value, right: &Value) -> Flow {
        let (left, right) = &self.as_same_text(left.clone(), right.clone())?;
        if left.ty == TypeId::STRING && right.ty == TypeId::STRING {
            return self.runtime("collie_text_compare", &[left.id(), right.id()], TypeId::I32);
        }
        let mut merge = self.merge(TypeId::I32);
        for (condition, order) in
            [(Condition::Less, -1), (Condition::Greater, 1), (Condition::Equal, 0)]
        {
            let (mut holds, mut next) = (self.junction(), self.junction());
            let answer = self.compare_simple(condition, left.clone(), right.clone())?;
            self.fork(answer, &mut holds, &mut next);
            let order =
                self.resume(holds).map(|_| Value::new(TypeId::I32, self.int(order, Repr::I32)));
            self.arrive(&mut merge, order);
            if self.resume(next).is_err() {
                return self.resume(merge);
            }
        }
        let unordered = Value::new(TypeId::I32, self.int(UNORDERED, Repr::I32));
        self.arrive(&mut merge, Ok(unordered));
        self.resume(merge)
    }

    pub fn number_compare(
        &mut self,
        condition: Condition,
        left: ValueId,
        right: ValueId,
    ) -> ValueId {
        match (self.known_int(left), self.known_int(right)) {
            (Some(left), Some(right)) => self.boolean(condition.holds(left, right)).id(),
            _ => {
                self.builder.value(Operation::NumberCompare(condition), &[left, right], Repr::Bool)
            }
        }
    }

    pub fn float_compare_with(
        &mut self,
        condition: Condition,
        left: ValueId,
        right: f64,
    ) -> ValueId {
        let right = self.float_constant(right, self.builder.type_of(left));
        self.builder.value(Operation::FloatCompare(condition), &[left, right], Repr::Bool)
    }

    /// Turns a list of characters into a string, if that is what it is compared with.
    fn as_same_text(&mut self, left: Value, right: Value) -> Flow<(Value, Value)> {
        let types = [left.ty, right.ty];
        if types.contains(&TypeId::STRING)
            && types.iter().any(|&ty| self.shared.is_character_list(ty))
        {
            return Ok((self.widen(left, TypeId::STRING)?, self.widen(right, TypeId::STRING)?));
        }
        Ok((left, right))
    }

    fn are_simple_kin(&self, left: &Value, right: &Value) -> bool {
        let shared = &self.shared;
        shared.is_simple(left.ty) && shared.is_simple(right.ty) && shared.are_kin(left.ty, right.ty)
    }

    fn equal(&mut self, left: Value, right: Value) -> Flow {
        if left.ty == TypeId::NONE || right.ty == TypeId::NONE {
            let other = if left.ty == TypeId::NONE { &right } else { &left };
            return Ok(Value::new(TypeId::BOOL, self.is_null(other)));
        }
        if self.shared.is_simple(left.ty) && self.shared.is_simple(right.ty) {
            return match self.are_simple_kin(&left, &right) {
                true => self.compare(Comparison::Equal, left, right),
                false => Ok(self.boolean(false)),
            };
        }
        if self.has_plain_identity(left.ty) && self.has_plain_identity(right.ty) {
            return Ok(Value::new(
                TypeId::BOOL,
                self.int_compare(Condition::Equal, Unsigned, left.id(), right.id()),
            ));
        }
        for (nullable, other, is_left) in [(&left, &right, true), (&right, &left, false)] {
            if self.shared.is_nullable(nullable.ty) {
                let (is_null, present) =
                    (self.is_null(nullable), self.shared.without_null(nullable.ty));
                let otherwise = |this: &mut Self| {
                    let (present, other) = (this.recast(nullable.clone(), present)?, other.clone());
                    if is_left { this.equal(present, other) } else { this.equal(other, present) }
                };
                return self.choose(
                    is_null,
                    TypeId::BOOL,
                    |this| Ok(Value::new(TypeId::BOOL, this.is_null(other))),
                    otherwise,
                );
            }
        }
        let operands = vec![left, right];
        if !operands.iter().all(|operand| {
            operand.ty == TypeId::OBJECT || self.shared.contains(TypeId::NUMBER, operand.ty)
        }) {
            return self.call_library(LibraryFunction::Equal, operands);
        }
        let (mut merge, mut other) = (self.merge(TypeId::BOOL), self.junction());
        let value = self.as_numbers(&operands, &mut other).map(|numbers| {
            Value::new(
                TypeId::BOOL,
                self.number_compare(Condition::Equal, numbers[0].id(), numbers[1].id()),
            )
        });
        self.arrive(&mut merge, value);
        let value =
            self.resume(other).and_then(|_| self.call_library(LibraryFunction::Equal, operands));
        self.arrive(&mut merge, value);
        self.resume(merge)
    }

    /// Whether its values are null, or instances that are equal only to themselves.
    fn has_plain_identity(&mut self, ty: TypeId) -> bool {
        self.shared.alternatives(ty).into_iter().all(|ty| match *self.shared.kind(ty) {
            Type::None => true,
            Type::Named(class, _) if self.shared.is_class(ty) => !self.may_define_equality(class),
            _ => false,
        })
    }

    /// Whether the class, or one that extends it, has an `equals` of its own.
    fn may_define_equality(&mut self, class: ClassId) -> bool {
        self.shared.instantiator.defines_equality(class)
            || self
                .shared
                .types
                .subclasses(class)
                .into_iter()
                .any(|class| self.may_define_equality(class))
    }

    fn compare_simple(&mut self, condition: Condition, left: Value, right: Value) -> Flow<ValueId> {
        if self.shared.is_numeric(left.ty) {
            return self.compare_numbers(condition, left, right);
        }
        let (left, right) = match [left.ty, right.ty] == [TypeId::STRING; 2] {
            true => (left, right),
            false => (self.as_character(left), self.as_character(right)),
        };
        let common = match [left.ty, right.ty] {
            [first, second] if first == second => first,
            both if both.contains(&TypeId::STRING) => TypeId::STRING,
            both if both.contains(&TypeId::TRIBOOL) => TypeId::TRIBOOL,
            _ => TypeId::CHARACTER,
        };
        let (left, right) = (self.widen(left, common)?, self.widen(right, common)?);
        if common == TypeId::STRING {
            return self.compare_strings(condition, left.id(), right.id());
        }
        let [left, right] =
            [left, right].map(|side| match self.shared.repr(common).and_then(Repr::int_bits) {
                Some(_) => side.id(),
                None => self.bits_of(&side),
            });
        Ok(self.int_compare(condition, Unsigned, left, right))
    }

    /// A string constant of one character as that character, so that `s[i] == "a"` makes no string.
    fn as_character(&mut self, value: Value) -> Value {
        if let Some(Constant::Text(text)) = value.parts.first().and_then(|&id| self.known(id))
            && let [code] = self.shared.module.texts[text][..]
        {
            return Value::new(TypeId::CHARACTER, self.int(code.into(), Repr::I32));
        }
        value
    }

    fn compare_strings(
        &mut self,
        condition: Condition,
        left: ValueId,
        right: ValueId,
    ) -> Flow<ValueId> {
        if let Condition::Equal | Condition::NotEqual = condition {
            let is_equal = self.runtime("collie_text_equal", &[left, right], TypeId::BOOL)?.id();
            return Ok(if condition == Condition::Equal { is_equal } else { self.not(is_equal) });
        }
        let order = self.runtime("collie_text_compare", &[left, right], TypeId::I32)?;
        Ok(self.int_compare_with(condition, Signed, order.id(), 0))
    }

    fn compare_numbers(
        &mut self,
        condition: Condition,
        left: Value,
        right: Value,
    ) -> Flow<ValueId> {
        match (self.shared.kind(left.ty).clone(), self.shared.kind(right.ty).clone()) {
            (Type::Int(int), Type::Int(other))
                if int == other && int.family != IntFamily::NonPositive =>
            {
                Ok(self.int_compare(condition, signedness(int), left.id(), right.id()))
            }
            (Type::Int(int), Type::Int(other)) if fits_i64(int) && fits_i64(other) => {
                let (left, right) =
                    (self.wide_bits(left.id(), int), self.wide_bits(right.id(), other));
                Ok(self.int_compare(condition, Signed, left, right))
            }
            _ if self.shared.instantiator.widens(left.ty, TypeId::DOUBLE)
                && self.shared.instantiator.widens(right.ty, TypeId::DOUBLE) =>
            {
                let sides = [
                    self.widen(left, TypeId::DOUBLE)?.id(),
                    self.widen(right, TypeId::DOUBLE)?.id(),
                ];
                Ok(self.builder.value(Operation::FloatCompare(condition), &sides, Repr::Bool))
            }
            _ => {
                let (left, right) = (self.number(&left)?, self.number(&right)?);
                Ok(self.number_compare(condition, left, right))
            }
        }
    }
}
