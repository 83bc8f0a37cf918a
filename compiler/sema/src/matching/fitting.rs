//! Whether an operand can have a type, and what that costs.

use collie_diagnostics::Span;
use num_traits::Signed;

use super::Matcher;
use crate::operands::{Call, Callable, Operand, OperandKind};
use crate::relations::cost;
use crate::tree::{BinaryOperator, Expression, ExpressionKind};
use crate::types::{Type, TypeId};

impl<'a> Matcher<'_, 'a> {
    /// What it costs to give the operand the type, if it can have it.
    pub fn fit(&self, operand: &Operand<'a>, ty: TypeId) -> Option<u32> {
        match &operand.kind {
            OperandKind::Typed(value) => return self.fit_typed(value, ty),
            _ if ty == TypeId::ERROR => return Some(0),
            OperandKind::Choice(..) | OperandKind::Sequence(..) => {
                let mut outcomes = Vec::new();
                operand.outcomes(&mut outcomes);
                return self.fit_all(outcomes.into_iter().map(|outcome| (outcome, ty)));
            }
            _ if ty.is_object() => return Some(cost::INTO_OBJECT),
            _ if self.types.is_union(ty) => {
                return Some(self.best_fit(operand, ty)?.1 + cost::INTO_UNION);
            }
            _ => {}
        }
        match (&operand.kind, self.types.get(ty).clone()) {
            (OperandKind::Constant(constant), _) if self.types.is_numeric(ty) => {
                self.constant_cost(constant, ty)
            }
            (&OperandKind::Character(code), Type::Char) => (code <= 0xFFFF).then_some(1),
            (OperandKind::Tuple(members), Type::Tuple(wanted)) => {
                let agree = |given: &Option<String>, wanted: &Option<String>| {
                    given.is_none() || wanted.is_none() || given == wanted
                };
                let pairs = members.iter().zip(&wanted);
                if members.len() != wanted.len()
                    || !pairs.clone().all(|((name, _), it)| agree(name, &it.name))
                {
                    return None;
                }
                self.fit_all(pairs.map(|((_, member), wanted)| (member, wanted.ty)))
            }
            (OperandKind::Collection(kind, elements), _)
                if let Some(shape) = self.collection_shape(*kind, elements.is_empty(), ty) =>
            {
                let element = self.element_of_shape(shape);
                let own = self.fit_all(elements.iter().map(|it| (&it.value, element)))?;
                Some(own + if shape == ty { 0 } else { cost::UPCAST })
            }
            (OperandKind::Callable(callable), Type::Function(parameters, _)) => {
                self.callable_cost(callable, &parameters)
            }
            (OperandKind::Callable(_), Type::AnyFunction) => Some(cost::UPCAST),
            _ => {
                let natural = self.natural_type(operand)?;
                self.relations.conversion_cost(natural, ty)
            }
        }
    }

    /// Whether it can have the type with no check at run time.
    pub fn fits_safely(&self, operand: &Operand<'a>, ty: TypeId) -> bool {
        self.fit(operand, ty).is_some_and(|it| it < cost::CHECKED)
    }

    fn fit_all<'o>(&self, mut parts: impl Iterator<Item = (&'o Operand<'a>, TypeId)>) -> Option<u32>
    where
        'a: 'o,
    {
        parts.try_fold(0, |most, (part, ty)| Some(most.max(self.fit(part, ty)?)))
    }

    pub fn fit_typed(&self, value: &Expression, ty: TypeId) -> Option<u32> {
        self.relations
            .conversion_cost(value.ty, ty)
            .or_else(|| {
                self.relations
                    .conversion_cost(value.unnarrowed().filter(|wide| !wide.ty.is_object())?.ty, ty)
            })
            .or_else(|| self.mask_target(value, ty).map(|_| cost::COPY))
    }

    /// `x & K` fits every integer type that holds the constant.
    pub fn mask_target(&self, value: &Expression, ty: TypeId) -> Option<TypeId> {
        let ExpressionKind::Binary(BinaryOperator::And, left, right) = &value.kind else {
            return None;
        };
        let masks: Vec<_> = [left, right]
            .into_iter()
            .filter_map(|side| side.whole_literal())
            .filter(|it| !it.is_negative())
            .collect();
        let holds = |&target: &TypeId| {
            masks.iter().any(|mask| {
                target == TypeId::INTEGER
                    || self
                        .types
                        .int_type(target)
                        .is_some_and(|int| int.range().0 <= 0 && int.contains(mask))
            })
        };
        self.types.alternatives(ty).into_iter().find(holds)
    }

    fn best_fit(&self, operand: &Operand<'a>, union: TypeId) -> Option<(TypeId, u32)> {
        let alternatives = self.types.alternatives(union).into_iter();
        alternatives
            .filter_map(|it| Some((it, self.fit(operand, it)?)))
            .min_by_key(|&(_, cost)| cost)
    }

    /// The type that an operand without one is made in, on its way to being of the wanted type.
    pub fn shape_for(&self, operand: &Operand<'a>, wanted: TypeId) -> Option<TypeId> {
        if self.types.is_union(wanted) {
            let present = self.types.non_null(wanted);
            let alternative = if self.types.is_union(present) {
                self.best_fit(operand, wanted)?.0
            } else {
                present
            };
            return self.shape_for(operand, alternative);
        }
        match (&operand.kind, self.types.get(wanted).clone()) {
            (OperandKind::Constant(constant), _) if self.types.is_numeric(wanted) => {
                self.constant_cost(constant, wanted).map(|_| wanted)
            }
            (&OperandKind::Character(code), Type::Char) => (code <= 0xFFFF).then_some(wanted),
            (OperandKind::Tuple(members), Type::Tuple(types))
                if members.len() == types.len()
                    && members.iter().all(|(name, _)| name.is_none()) =>
            {
                Some(wanted)
            }
            (OperandKind::Tuple(_), Type::Tuple(_)) => self.fit(operand, wanted).map(|_| wanted),
            (OperandKind::Collection(kind, elements), _)
                if let Some(shape) = self.collection_shape(*kind, elements.is_empty(), wanted) =>
            {
                Some(shape)
            }
            (OperandKind::Callable(_), Type::Function(..)) => {
                self.fit(operand, wanted).map(|_| wanted)
            }
            (OperandKind::Callable(_), _) => (wanted.is_object() || wanted == TypeId::ANY_FUNCTION)
                .then_some(TypeId::ANY_FUNCTION),
            _ if wanted.is_dynamic() => Some(self.type_or_dynamic(operand)),
            _ => self.natural_type(operand),
        }
    }

    /// The alternatives of a union that the value can end up as.
    pub fn assigned_type(&self, value: &Operand<'a>, declared: TypeId) -> TypeId {
        if !self.types.is_union(declared) {
            return declared;
        }
        let mut outcomes = Vec::new();
        value.outcomes(&mut outcomes);
        let mut parts: Vec<Operand> = Vec::new();
        for outcome in outcomes {
            match outcome.ty() {
                Some(ty) if ty.is_dynamic() || ty == TypeId::ERROR => return declared,
                Some(ty) => {
                    parts.extend(self.types.alternatives(ty).into_iter().map(Operand::of_type))
                }
                None => parts.push(outcome.clone()),
            }
        }
        if parts.iter().any(|part| self.fit(part, declared).is_none()) {
            return declared;
        }
        let mut alternatives = self.types.alternatives(declared);
        alternatives.retain(|&ty| {
            parts.iter().any(|part| {
                self.fit(part, ty).is_some()
                    || part.ty().is_some_and(|given| self.relations.may_turn_out(given, ty))
            })
        });
        Some(self.types.union(alternatives))
            .filter(|ty| ![TypeId::NONE, TypeId::NEVER].contains(ty))
            .unwrap_or(declared)
    }

    /// What it costs to call it with these types, as far as can be told without checking a body.
    pub fn callable_cost(&self, callable: &Callable<'a>, parameters: &[TypeId]) -> Option<u32> {
        match callable {
            Callable::Lambda(lambda) => (lambda.parameters.len() == parameters.len()).then_some(0),
            Callable::Named(overloads, receiver) => {
                let stand_ins = parameters
                    .iter()
                    .map(|&ty| Expression::new(ExpressionKind::Default, ty, Span::default()));
                let call = Call::with_values(receiver.clone(), stand_ins, Span::default());
                self.call_cost(overloads, &call).map(|it| it.min(cost::WIDEN))
            }
        }
    }

    /// The type of a name that stands for just one function, which is not generic.
    pub fn callable_type(&self, callable: &Callable<'a>) -> Option<TypeId> {
        let Callable::Named(overloads, _) = callable else { return None };
        let [candidate] = &overloads.tiers.iter().find(|tier| !tier.is_empty())?[..] else {
            return None;
        };
        let signature = self.functions.signature(candidate.function);
        if signature.type_parameters.len() != candidate.known.len()
            || signature.parameters.iter().any(|it| it.is_rest)
        {
            return None;
        }
        let parameters = signature.parameters.iter().skip(candidate.takes_receiver.into());
        let ty = self
            .types
            .intern(Type::Function(parameters.map(|it| it.ty).collect(), signature.result));
        Some(self.types.substitute(ty, &signature.type_parameters, &candidate.known))
    }
}
