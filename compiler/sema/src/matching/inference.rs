//! Works out the type arguments of one call from its arguments and the expected type.

use super::Matcher;
use super::plans::Mismatch;
use crate::operands::{Call, Candidate, Element, Operand, OperandKind};
use crate::relations::{Evidence, Inference, Variance};
use crate::signatures::Signature;
use crate::types::TypeId;

/// The arguments without a type of their own, each with the position of the type parameter that it
/// is passed as.
pub type Flexible<'o, 'a> = Vec<(usize, &'o Operand<'a>)>;

impl<'a> Matcher<'_, 'a> {
    pub fn unify_operand<'o>(
        &self,
        pattern: TypeId,
        operand: &'o Operand<'a>,
        inference: &mut Inference,
        flexible: &mut Flexible<'o, 'a>,
    ) {
        if !self.relations.is_open(pattern, inference) {
            return;
        }
        if let OperandKind::Typed(value) = &operand.kind {
            return self.relations.unify(pattern, value.ty, Variance::Takes, inference);
        }
        let pattern = self.types.non_null(pattern);
        if let Some(position) = inference.position(self.types.get(pattern)) {
            return flexible.push((position, operand));
        }
        match (&operand.kind, self.types.tuple_members(pattern)) {
            (OperandKind::Tuple(members), Some(patterns)) => {
                for (pattern, (_, member)) in patterns.iter().zip(members) {
                    self.unify_operand(pattern.ty, member, inference, flexible);
                }
            }
            (OperandKind::Collection(kind, elements), _)
                if let Some(pattern) = self.wanted_element(*kind, pattern) =>
            {
                if elements.is_empty() {
                    self.relations.fill(pattern, TypeId::ANY, inference);
                }
                for Element { value, .. } in elements {
                    self.unify_operand(pattern, value, inference, flexible);
                }
            }
            _ => {
                if let Some(ty) = self.natural_type(operand) {
                    self.relations.unify(pattern, ty, Variance::Takes, inference);
                }
            }
        }
    }

    /// Fixes each parameter that a value is passed as.
    pub fn solve(&self, inference: &mut Inference, flexible: &Flexible<'_, 'a>) {
        for position in 0..inference.parameters.len() {
            if inference.fixed(position).is_none() {
                let operands = flexible.iter().filter(|(it, _)| *it == position);
                let operands: Vec<&Operand> = operands.map(|&(_, operand)| operand).collect();
                inference.evidence[position].fixed = self.solve_one(position, inference, &operands);
            }
        }
        // A bound such as `S: Iterable[T]` tells `T`.
        for position in 0..inference.parameters.len() {
            let Some(ty) = inference.fixed(position) else { continue };
            for bound in self.types.bounds(inference.parameters[position]).to_vec() {
                self.relations.unify(bound, ty, Variance::Takes, inference);
            }
        }
    }

    fn solve_one(
        &self,
        position: usize,
        inference: &Inference,
        operands: &[&Operand<'a>],
    ) -> Option<TypeId> {
        let Evidence { takes, required, welcome, .. } = inference.evidence[position];
        if takes.is_none() && operands.is_empty() {
            return None;
        }
        let allows = |this: &Self, ty| {
            let mut arguments = inference.arguments();
            arguments[position] = ty;
            this.relations.broken_bound(&inference.parameters, &arguments).is_none()
        };
        let welcome = welcome.filter(|_| takes.is_none()).map(|ty| self.types.non_null(ty));
        for wish in required.into_iter().chain(welcome) {
            if takes.is_none_or(|ty| self.relations.conversion_cost(ty, wish).is_some())
                && operands.iter().all(|operand| self.fit(operand, wish).is_some())
                && allows(self, wish)
            {
                return Some(wish);
            }
        }
        let common = self.common_type(takes, operands)?;
        // What a dynamic value or a constant is taken as has to meet the bounds.
        let substitute = match takes {
            Some(_) if common.is_object() => TypeId::NUMBER,
            None if operands.iter().all(|operand| self.fit(operand, TypeId::INTEGER).is_some()) => {
                TypeId::INTEGER
            }
            _ => common,
        };
        Some(if !allows(self, common) && allows(self, substitute) { substitute } else { common })
    }

    /// What is known of the type arguments before the arguments are looked at.
    pub fn start_inference(
        &self,
        candidate: &Candidate,
        signature: &Signature,
        call: &Call,
    ) -> Result<Inference, Mismatch> {
        let mut inference = Inference::new(&signature.type_parameters);
        if !call.type_arguments.is_empty()
            && call.type_arguments.len() != signature.own_type_parameters().len()
        {
            return Err(Mismatch::TypeArgumentCount);
        }
        let given = (signature.outer_count..).zip(&call.type_arguments);
        candidate
            .known
            .iter()
            .enumerate()
            .chain(given)
            .for_each(|(position, &ty)| inference.fix(position, ty));
        if let Some(expected) = call.expected {
            self.relations.expect_result(signature.result, expected, &mut inference);
        }
        Ok(inference)
    }
}
