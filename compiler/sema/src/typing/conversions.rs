//! The implicit conversions: which exist, what each costs when overloads compete, and their code.

use crate::Checker;
use crate::body::Operand;
use crate::tree::{Conversion, Expression, ExpressionKind};
use crate::types::{FloatSign, TupleMember, Type, TypeId};

/// The overload with the least sum wins. What a constant costs is below all of these.
pub mod cost {
    pub const INTO_UNION: u32 = 10;
    pub const WIDEN: u32 = 20;
    /// Into `number` or `string`.
    pub const GENERALIZE: u32 = 30;
    pub const INTO_FLOAT: u32 = 40;
    pub const INTO_DECIMAL: u32 = 50;
    /// Between a string and a list of characters.
    pub const COPY: u32 = 65;
    pub const UPCAST: u32 = 70;
    pub const INTO_OBJECT: u32 = 90;
    /// From `integer` or `number` to a machine type, for a C function.
    pub const FOR_C: u32 = 95;
    /// Out of a dynamic type, which can throw.
    pub const CHECKED: u32 = 1000;
}

impl Checker<'_> {
    pub(crate) fn conversion_cost(&mut self, from: TypeId, to: TypeId) -> Option<u32> {
        if from == to {
            return Some(0);
        }
        match (self.ty(from), self.ty(to)) {
            (Type::Error | Type::Never, _) | (_, Type::Error) => Some(0),
            _ if to == TypeId::ANY => Some(cost::INTO_OBJECT + cost::INTO_UNION),
            (Type::Object, Type::Union(_)) => Some(cost::CHECKED + cost::INTO_UNION),
            _ if from.is_object() => Some(cost::CHECKED),
            (Type::Union(parts), _) => {
                let costs = parts.clone().into_iter().map(|part| self.conversion_cost(part, to));
                costs.collect::<Option<Vec<u32>>>()?.into_iter().max()
            }
            (_, Type::Union(_)) => Some(self.best_alternative(from, to)?.1 + cost::INTO_UNION),
            (Type::None, _) => None,
            (_, Type::Object) => Some(cost::INTO_OBJECT),
            (Type::AnyList, Type::List(_))
            | (Type::AnyTuple, Type::Tuple(_))
            | (Type::AnyFunction, Type::Function(..)) => Some(cost::CHECKED),
            (Type::Tuple(from), Type::Tuple(to)) => self.tuple_cost(&from.clone(), &to.clone()),
            (Type::Function(..), Type::Function(..)) => self.function_cost(from, to),
            _ => self
                .scalar_cost(from, to)
                .or_else(|| self.is_subtype(from, to).then_some(cost::UPCAST)),
        }
    }

    /// Whether it converts implicitly, and that cannot fail.
    pub(crate) fn widens(&mut self, from: TypeId, to: TypeId) -> bool {
        self.conversion_cost(from, to).is_some_and(|it| it < cost::CHECKED)
    }

    fn scalar_cost(&self, from: TypeId, to: TypeId) -> Option<u32> {
        let (applies, cost) = match (self.ty(from), self.ty(to)) {
            (&Type::Int(from), Type::Int(to)) => (to.holds(from), cost::WIDEN),
            (_, Type::Integer) => (self.is_integral(from), cost::WIDEN),
            (_, Type::Number) => (self.is_numeric(from), cost::GENERALIZE),
            (_, Type::Decimal) => (self.is_numeric(from), cost::INTO_DECIMAL),
            (Type::Int(int), Type::Float(_)) => {
                (int.bits <= 32 && to == TypeId::DOUBLE, cost::INTO_FLOAT)
            }
            (Type::Float(from), Type::Float(to)) => (
                from.bits <= to.bits && [FloatSign::Any, from.sign].contains(&to.sign),
                cost::WIDEN,
            ),
            (Type::Char, Type::Character) | (Type::Bool, Type::Tribool) => (true, cost::WIDEN),
            (Type::Char | Type::Character, Type::String) => (true, cost::GENERALIZE),
            (Type::String, Type::List(element)) | (Type::List(element), Type::String) => {
                (element.is_character(), cost::COPY)
            }
            _ => return None,
        };
        applies.then_some(cost)
    }

    fn tuple_cost(&mut self, from: &[TupleMember], to: &[TupleMember]) -> Option<u32> {
        if from.len() != to.len() {
            return None;
        }
        from.iter().zip(to).try_fold(1, |most, (from, to)| match (&from.name, &to.name) {
            (Some(a), Some(b)) if a != b => None,
            _ => Some(most.max(self.conversion_cost(from.ty, to.ty)?)),
        })
    }

    fn function_cost(&mut self, from: TypeId, to: TypeId) -> Option<u32> {
        let ((taken, given), (passed, wanted)) =
            (self.function_parts(from)?, self.function_parts(to)?);
        if taken.len() != passed.len() {
            return None;
        }
        let result = if wanted == TypeId::NONE { 0 } else { self.conversion_cost(given, wanted)? };
        passed.into_iter().zip(taken).try_fold(result.max(cost::WIDEN), |most, (passed, taken)| {
            Some(most.max(self.conversion_cost(passed, taken)?))
        })
    }

    /// Whether a value of the one numeric type may turn out to have the other, as a `number` may be
    /// an `integer`.
    pub(crate) fn may_turn_out(&mut self, ty: TypeId, exact: TypeId) -> bool {
        let is_generic = self.is_parameter(ty) || self.is_parameter(exact);
        self.is_numeric(ty) && self.is_numeric(exact) && (is_generic || self.is_subtype(exact, ty))
    }

    pub(crate) fn best_alternative(
        &mut self,
        from: TypeId,
        union: TypeId,
    ) -> Option<(TypeId, u32)> {
        let alternatives = self.alternatives(union).into_iter();
        let costs = alternatives.filter_map(|it| Some((it, self.conversion_cost(from, it)?)));
        costs.min_by_key(|&(_, cost)| cost)
    }

    /// Applies an implicit conversion that is known to exist.
    pub(crate) fn convert(&mut self, value: Expression, to: TypeId) -> Expression {
        let (from, span) = (value.ty, value.span);
        if from == to {
            return value;
        }
        if from == TypeId::ERROR || to == TypeId::ERROR {
            return Expression::error(span);
        }
        if self.is_subtype(from, to) {
            return value.converted(Conversion::Widen, to);
        }
        match (self.ty(from), self.ty(to)) {
            (Type::Function(..), Type::Function(..)) => self.adapt_function(value, to),
            _ if from.is_object() => value.converted(Conversion::Checked, to),
            (Type::Union(_), _) => {
                let operand = self.distribute(value, |checker, it| checker.convert(it, to).into());
                self.coerce(operand, to)
            }
            // It may be one of the alternatives already, which only the instance or the value tells.
            (Type::Number | Type::Parameter(_), Type::Union(_)) if self.is_numeric(from) => {
                value.converted(Conversion::Widen, to)
            }
            (_, Type::Union(_)) => {
                let alternative =
                    self.best_alternative(from, to).map_or(TypeId::ERROR, |(it, _)| it);
                self.convert(value, alternative).converted(Conversion::Widen, to)
            }
            (Type::Parameter(_), Type::Object) => value.converted(Conversion::Checked, to),
            _ if from.is_dynamic() => value.converted(Conversion::Checked, to),
            (Type::Tuple(_), Type::Tuple(members)) => {
                let members = members.clone();
                let parts = self.split_tuple(value).into_iter().zip(members);
                let parts = parts.map(|(part, member)| self.convert(part, member.ty)).collect();
                Expression::new(ExpressionKind::Tuple(parts), to, span)
            }
            (Type::List(_), Type::String) => {
                self.call_library("textOf", [Operand::from(value)], span)
            }
            (Type::String, &Type::List(element)) => {
                let name = if element == TypeId::CHAR { "unitsOf" } else { "charactersOf" };
                self.call_library(name, [Operand::from(value)], span)
            }
            _ => value.converted(Conversion::Widen, to),
        }
    }
}
