//! The conversions: which exist, and what each implicit one costs when overloads compete.

use super::Relations;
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

impl Relations<'_> {
    pub fn conversion_cost(&self, from: TypeId, to: TypeId) -> Option<u32> {
        if from == to {
            return Some(0);
        }
        match (self.types.get(from), self.types.get(to)) {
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
    pub fn widens(&self, from: TypeId, to: TypeId) -> bool {
        self.conversion_cost(from, to).is_some_and(|it| it < cost::CHECKED)
    }

    fn scalar_cost(&self, from: TypeId, to: TypeId) -> Option<u32> {
        let (applies, cost) = match (self.types.get(from), self.types.get(to)) {
            (&Type::Int(from), Type::Int(to)) => (to.holds(from), cost::WIDEN),
            (_, Type::Integer) => (self.types.is_integral(from), cost::WIDEN),
            (_, Type::Number) => (self.types.is_numeric(from), cost::GENERALIZE),
            (_, Type::Decimal) => (self.types.is_numeric(from), cost::INTO_DECIMAL),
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

    fn tuple_cost(&self, from: &[TupleMember], to: &[TupleMember]) -> Option<u32> {
        if from.len() != to.len() {
            return None;
        }
        from.iter().zip(to).try_fold(1, |most, (from, to)| match (&from.name, &to.name) {
            (Some(a), Some(b)) if a != b => None,
            _ => Some(most.max(self.conversion_cost(from.ty, to.ty)?)),
        })
    }

    fn function_cost(&self, from: TypeId, to: TypeId) -> Option<u32> {
        let ((taken, given), (passed, wanted)) =
            (self.types.function_parts(from)?, self.types.function_parts(to)?);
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
    pub fn may_turn_out(&self, ty: TypeId, exact: TypeId) -> bool {
        let is_generic = self.types.is_parameter(ty) || self.types.is_parameter(exact);
        self.types.is_numeric(ty)
            && self.types.is_numeric(exact)
            && (is_generic || self.is_subtype(exact, ty))
    }

    pub fn best_alternative(&self, from: TypeId, union: TypeId) -> Option<(TypeId, u32)> {
        let alternatives = self.types.alternatives(union).into_iter();
        let costs = alternatives.filter_map(|it| Some((it, self.conversion_cost(from, it)?)));
        costs.min_by_key(|&(_, cost)| cost)
    }

    /// The alternative of `to` that a value is implicitly converted to, if that cannot fail.
    pub fn widening_target(&self, from: TypeId, to: TypeId) -> Option<TypeId> {
        let best = self.best_alternative(from, to);
        best.filter(|&(_, cost)| cost < cost::CHECKED).map(|(target, _)| target)
    }

    /// Whether `x as T` can succeed.
    pub fn can_cast(&self, from: TypeId, to: TypeId) -> bool {
        let has_code = |ty: TypeId| {
            ty.is_character()
                || self.types.enum_cases(ty).is_some()
                || *self.types.get(ty) == Type::Pointer
        };
        match (self.types.get(from), self.types.get(to)) {
            (Type::Union(parts), _) => {
                parts
                    .clone()
                    .into_iter()
                    .any(|part| part != TypeId::NONE && self.can_cast(part, to))
                    || to == TypeId::NONE
            }
            (_, Type::Union(parts)) => {
                parts.clone().into_iter().any(|part| self.can_cast(from, part))
            }
            (Type::Tuple(a), Type::Tuple(b)) => {
                a.len() == b.len()
                    && a.clone().iter().zip(&b.clone()).all(|(a, b)| self.can_cast(a.ty, b.ty))
            }
            _ if self.types.is_numeric(to)
                && (self.types.is_numeric(from) || has_code(from) || from == TypeId::BOOL) =>
            {
                true
            }
            _ if has_code(to) && self.types.is_numeric(from) => true,
            _ if (from.is_text() && to.is_text()) || (from.is_logical() && to.is_logical()) => true,
            _ => self.may_overlap(from, to),
        }
    }
}
