//! `==` and `<`: inline for simple values and plain references, through the library for the rest.

use collie_sema::tree::Comparison;
use collie_sema::types::IntFamily;

use super::numbers::{fits_i64, signedness};
use super::prelude::*;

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
                self.code.not(is_equal.id())
            }
            _ => {
                let order = self.call_library(LibraryFunction::Order, vec![left, right])?.id();
                match condition {
                    Condition::Greater => {
                        self.code.int_compare_with(Condition::Equal, Signed, order, 1)
                    }
                    Condition::GreaterOrEqual => {
                        self.code.int_compare_with(Condition::Less, Unsigned, order, UNORDERED)
                    }
                    _ => self.code.int_compare_with(condition, Signed, order, 0),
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
            let (mut holds, mut next) = (self.code.junction(), self.code.junction());
            let answer = self.compare_simple(condition, left.clone(), right.clone())?;
            self.code.fork(answer, &mut holds, &mut next);
            let order = self
                .code
                .enter(holds)
                .map(|()| Value::new(TypeId::I32, self.code.int(order, Repr::I32)));
            self.arrive(&mut merge, order);
            if self.code.enter(next).is_err() {
                return self.resume(merge);
            }
        }
        let unordered = Value::new(TypeId::I32, self.code.int(UNORDERED, Repr::I32));
        self.arrive(&mut merge, Ok(unordered));
        self.resume(merge)
    }

    /// Turns a list of characters into a string, if that is what it is compared with.
    fn as_same_text(&mut self, left: Value, right: Value) -> Flow<(Value, Value)> {
        let types = [left.ty, right.ty];
        if types.contains(&TypeId::STRING)
            && types.iter().any(|&ty| self.types.is_character_list(ty))
        {
            return Ok((self.widen(left, TypeId::STRING)?, self.widen(right, TypeId::STRING)?));
        }
        Ok((left, right))
    }

    fn are_simple_kin(&self, left: &Value, right: &Value) -> bool {
        self.types.is_simple(left.ty)
            && self.types.is_simple(right.ty)
            && self.types.are_kin(left.ty, right.ty)
    }

    fn equal(&mut self, left: Value, right: Value) -> Flow {
        if left.ty == TypeId::NONE || right.ty == TypeId::NONE {
            let other = if left.ty == TypeId::NONE { &right } else { &left };
            return Ok(Value::new(TypeId::BOOL, self.is_null(other)));
        }
        if self.types.is_simple(left.ty) && self.types.is_simple(right.ty) {
            return match self.are_simple_kin(&left, &right) {
                true => self.compare(Comparison::Equal, left, right),
                false => Ok(self.boolean(false)),
            };
        }
        if self.types.has_plain_identity(left.ty) && self.types.has_plain_identity(right.ty) {
            return Ok(Value::new(
                TypeId::BOOL,
                self.code.int_compare(Condition::Equal, Unsigned, left.id(), right.id()),
            ));
        }
        for (nullable, other, is_left) in [(&left, &right, true), (&right, &left, false)] {
            if self.types.is_nullable(nullable.ty) {
                let (is_null, present) =
                    (self.is_null(nullable), self.types.without_null(nullable.ty));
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
            operand.ty == TypeId::OBJECT || self.types.contains(TypeId::NUMBER, operand.ty)
        }) {
            return self.call_library(LibraryFunction::Equal, operands);
        }
        let (mut merge, mut other) = (self.merge(TypeId::BOOL), self.code.junction());
        let value = self.as_numbers(&operands, &mut other).map(|numbers| {
            Value::new(
                TypeId::BOOL,
                self.code.number_compare(Condition::Equal, numbers[0].id(), numbers[1].id()),
            )
        });
        self.arrive(&mut merge, value);
        let value = self
            .code
            .enter(other)
            .and_then(|()| self.call_library(LibraryFunction::Equal, operands));
        self.arrive(&mut merge, value);
        self.resume(merge)
    }

    fn compare_simple(&mut self, condition: Condition, left: Value, right: Value) -> Flow<ValueId> {
        if self.types.is_numeric(left.ty) {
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
            [left, right].map(|side| match self.types.repr(common).and_then(Repr::int_bits) {
                Some(_) => side.id(),
                None => self.bits_of(&side),
            });
        Ok(self.code.int_compare(condition, Unsigned, left, right))
    }

    /// A string constant of one character as that character, so that `s[i] == "a"` makes no string.
    fn as_character(&mut self, value: Value) -> Value {
        if let Some(Constant::Text(text)) = value.parts.first().and_then(|&id| self.code.known(id))
            && let [code] = self.tables.module.texts[text][..]
        {
            return Value::new(TypeId::CHARACTER, self.code.int(code.into(), Repr::I32));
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
            return Ok(if condition == Condition::Equal {
                is_equal
            } else {
                self.code.not(is_equal)
            });
        }
        let order = self.runtime("collie_text_compare", &[left, right], TypeId::I32)?;
        Ok(self.code.int_compare_with(condition, Signed, order.id(), 0))
    }

    fn compare_numbers(
        &mut self,
        condition: Condition,
        left: Value,
        right: Value,
    ) -> Flow<ValueId> {
        match (self.types.kind(left.ty).clone(), self.types.kind(right.ty).clone()) {
            (Type::Int(int), Type::Int(other))
                if int == other && int.family != IntFamily::NonPositive =>
            {
                Ok(self.code.int_compare(condition, signedness(int), left.id(), right.id()))
            }
            (Type::Int(int), Type::Int(other)) if fits_i64(int) && fits_i64(other) => {
                let (left, right) =
                    (self.wide_bits(left.id(), int), self.wide_bits(right.id(), other));
                Ok(self.code.int_compare(condition, Signed, left, right))
            }
            _ if self.types.instantiator.widens(left.ty, TypeId::DOUBLE)
                && self.types.instantiator.widens(right.ty, TypeId::DOUBLE) =>
            {
                let sides = [
                    self.widen(left, TypeId::DOUBLE)?.id(),
                    self.widen(right, TypeId::DOUBLE)?.id(),
                ];
                Ok(self.code.builder.value(Operation::FloatCompare(condition), &sides, Repr::Bool))
            }
            _ => {
                let (left, right) = (self.number(&left)?, self.number(&right)?);
                Ok(self.code.number_compare(condition, left, right))
            }
        }
    }
}
