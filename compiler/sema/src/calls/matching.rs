//! Whether one function takes the arguments of a call, and how well.

use std::rc::Rc;

use super::{Call, Candidate};
use crate::Checker;
use crate::body::Operand;
use crate::symbols::Signature;
use crate::tree::FunctionId;
use crate::types::TypeId;
use crate::typing::{Inference, cost};

/// How a function would be called.
#[derive(Clone)]
pub struct Plan<'a> {
    pub candidate: Candidate,
    pub signature: Rc<Signature<'a>>,
    /// For each argument, the position of its parameter.
    pub slots: Vec<usize>,
    pub inference: Inference,
    pub cost: u32,
}

/// Why a function does not apply. Positions count the receiver, if it is passed.
pub enum Mismatch {
    TooMany(usize),
    /// With the positions of the parameters.
    Missing(Vec<usize>),
    UnknownName(usize),
    GivenTwice(usize),
    MisplacedSpread(usize),
    TypeArgumentCount,
    /// The first argument that does not fit, its parameter and type, and how many do not.
    Argument {
        position: usize,
        slot: usize,
        wanted: TypeId,
        count: usize,
    },
    /// A type argument, and the bound that it does not meet.
    Bound(TypeId, TypeId),
}

impl<'a> Checker<'a> {
    pub(crate) fn assess(
        &mut self,
        candidate: &Candidate,
        call: &Call<'a>,
    ) -> Result<Plan<'a>, Mismatch> {
        self.assess_with(candidate, call, false)
    }

    /// With `for_c`, the conversion that only C functions have applies too.
    pub(crate) fn assess_with(
        &mut self,
        candidate: &Candidate,
        call: &Call<'a>,
        for_c: bool,
    ) -> Result<Plan<'a>, Mismatch> {
        let signature = self.signature(candidate.function);
        let shapes = call.passed(candidate).map(|it| {
            (it.name.as_ref().map(|(name, _)| name.as_str()), it.element.spread.is_some())
        });
        let slots = self.slots_for(&signature, shapes)?;
        let mut inference = self.start_inference(candidate, &signature, call)?;
        let pairs = || call.passed(candidate).map(|it| &it.element.value).zip(&slots);
        if !signature.type_parameters.is_empty() {
            let mut flexible = Vec::new();
            for (operand, &slot) in pairs().filter(|(operand, _)| operand.as_callable().is_none()) {
                self.unify_operand(
                    signature.parameters[slot].ty,
                    operand,
                    &mut inference,
                    &mut flexible,
                );
            }
            self.solve(&mut inference, &flexible);
            for (_, &slot) in
                pairs().filter(|(operand, _)| operand.ty().is_some_and(TypeId::is_dynamic))
            {
                self.force(signature.parameters[slot].ty, &mut inference);
            }
        }
        let (arguments, mut cost, mut mismatch) = (inference.arguments(), 0, None);
        for (position, (operand, &slot)) in pairs().enumerate() {
            let wanted = self.substitute(
                signature.parameters[slot].ty,
                &signature.type_parameters,
                &arguments,
            );
            match (self.fit_open(operand, wanted), &mut mismatch) {
                (Some(own), _) => cost += own,
                (None, _) if for_c && self.converts_for_c(candidate.function, operand, wanted) => {
                    cost += cost::FOR_C
                }
                (None, Some(Mismatch::Argument { count, .. })) => *count += 1,
                (None, _) => {
                    let open = self.parameter_types(&signature.type_parameters);
                    let known: Vec<TypeId> = open
                        .into_iter()
                        .enumerate()
                        .map(|(it, open)| inference.fixed(it).unwrap_or(open))
                        .collect();
                    let wanted = self.substitute(
                        signature.parameters[slot].ty,
                        &signature.type_parameters,
                        &known,
                    );
                    mismatch = Some(Mismatch::Argument { position, slot, wanted, count: 1 });
                }
            }
        }
        let broken = || {
            self.broken_bound(&signature.type_parameters, &arguments)
                .map(|(position, bound)| Mismatch::Bound(arguments[position], bound))
        };
        mismatch.or_else(broken).map_or(
            Ok(Plan { candidate: candidate.clone(), signature, slots, inference, cost }),
            Err,
        )
    }

    /// The parameter for each argument, given its name and whether it is spread.
    pub(super) fn slots_for<'n>(
        &self,
        signature: &Signature,
        shapes: impl Iterator<Item = (Option<&'n str>, bool)>,
    ) -> Result<Vec<usize>, Mismatch> {
        let parameters = &signature.parameters;
        let rest = parameters.iter().position(|parameter| parameter.is_rest);
        let mut slots: Vec<usize> = Vec::new();
        for (position, (name, is_spread)) in shapes.enumerate() {
            let slot = match name {
                Some(name) => parameters
                    .iter()
                    .position(|it| it.name == name && !it.is_rest)
                    .ok_or(Mismatch::UnknownName(position))?,
                None => rest.map_or(position, |rest| rest.min(position)),
            };
            match slot {
                _ if is_spread && Some(slot) != rest => {
                    return Err(Mismatch::MisplacedSpread(position));
                }
                _ if slot >= parameters.len() => return Err(Mismatch::TooMany(position)),
                _ if Some(slot) != rest && slots.contains(&slot) => {
                    return Err(Mismatch::GivenTwice(position));
                }
                _ => slots.push(slot),
            }
        }
        let is_missing = |&slot: &usize| {
            let parameter = &parameters[slot];
            !(parameter.is_rest
                || parameter.default.is_some()
                || slots.contains(&slot)
                || self.is_nullable(parameter.ty))
        };
        let missing: Vec<usize> = (0..parameters.len()).filter(is_missing).collect();
        if missing.is_empty() { Ok(slots) } else { Err(Mismatch::Missing(missing)) }
    }

    /// What is known of the type arguments before the arguments are looked at.
    pub(super) fn start_inference(
        &mut self,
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
            self.expect_result(signature.result, expected, &mut inference);
        }
        Ok(inference)
    }

    /// Whether the function could be called as a method of the receiver.
    pub(super) fn takes_first(&mut self, function: FunctionId, receiver: &Operand<'a>) -> bool {
        let signature = self.signature(function);
        let Some(first) = signature.parameters.first() else { return false };
        let (mut inference, mut flexible) =
            (Inference::new(&signature.type_parameters), Vec::new());
        self.unify_operand(first.ty, receiver, &mut inference, &mut flexible);
        self.solve(&mut inference, &flexible);
        self.force(first.ty, &mut inference);
        let wanted = self.substitute(first.ty, &signature.type_parameters, &inference.arguments());
        (self.fit_open(receiver, wanted).is_some()
            || self.converts_for_c(function, receiver, wanted))
            && self.broken_bound(&signature.type_parameters, &inference.arguments()).is_none()
    }

    /// Type parameters that are still open stand in the wanted type as the error type.
    fn fit_open(&mut self, operand: &Operand<'a>, wanted: TypeId) -> Option<u32> {
        self.fit(operand, wanted)
            .or_else(|| operand.ty().filter(|&ty| self.is_erroneous(ty)).map(|_| 0))
    }
}
