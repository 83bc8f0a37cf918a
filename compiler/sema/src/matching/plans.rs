//! Whether one function takes the arguments of a call, and how well.

use std::rc::Rc;

use collie_syntax::ast;

use super::Matcher;
use crate::ids::FunctionId;
use crate::operands::{Call, Candidate, Operand, Overloads};
use crate::relations::{Inference, cost};
use crate::signatures::Signature;
use crate::types::TypeId;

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

impl<'a> Matcher<'_, 'a> {
    pub fn assess(&self, candidate: &Candidate, call: &Call<'a>) -> Result<Plan<'a>, Mismatch> {
        self.assess_with(candidate, call, false)
    }

    /// With `for_c`, the conversion that only C functions have applies too.
    pub fn assess_with(
        &self,
        candidate: &Candidate,
        call: &Call<'a>,
        for_c: bool,
    ) -> Result<Plan<'a>, Mismatch> {
        let signature = self.functions.signature(candidate.function);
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
                self.relations.force(signature.parameters[slot].ty, &mut inference);
            }
        }
        let (arguments, mut cost, mut mismatch) = (inference.arguments(), 0, None);
        for (position, (operand, &slot)) in pairs().enumerate() {
            let wanted = self.types.substitute(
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
                    let open = self.types.parameter_types(&signature.type_parameters);
                    let known: Vec<TypeId> = open
                        .into_iter()
                        .enumerate()
                        .map(|(it, open)| inference.fixed(it).unwrap_or(open))
                        .collect();
                    let wanted = self.types.substitute(
                        signature.parameters[slot].ty,
                        &signature.type_parameters,
                        &known,
                    );
                    mismatch = Some(Mismatch::Argument { position, slot, wanted, count: 1 });
                }
            }
        }
        let broken = || {
            self.relations
                .broken_bound(&signature.type_parameters, &arguments)
                .map(|(position, bound)| Mismatch::Bound(arguments[position], bound))
        };
        mismatch.or_else(broken).map_or(
            Ok(Plan { candidate: candidate.clone(), signature, slots, inference, cost }),
            Err,
        )
    }

    /// The parameter for each argument, given its name and whether it is spread.
    pub fn slots_for<'n>(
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
                || self.types.is_nullable(parameter.ty))
        };
        let missing: Vec<usize> = (0..parameters.len()).filter(is_missing).collect();
        if missing.is_empty() { Ok(slots) } else { Err(Mismatch::Missing(missing)) }
    }

    /// Whether the function could be called as a method of the receiver.
    pub fn takes_first(&self, function: FunctionId, receiver: &Operand<'a>) -> bool {
        let signature = self.functions.signature(function);
        let Some(first) = signature.parameters.first() else { return false };
        let (mut inference, mut flexible) =
            (Inference::new(&signature.type_parameters), Vec::new());
        self.unify_operand(first.ty, receiver, &mut inference, &mut flexible);
        self.solve(&mut inference, &flexible);
        self.relations.force(first.ty, &mut inference);
        let wanted =
            self.types.substitute(first.ty, &signature.type_parameters, &inference.arguments());
        (self.fit_open(receiver, wanted).is_some()
            || self.converts_for_c(function, receiver, wanted))
            && self
                .relations
                .broken_bound(&signature.type_parameters, &inference.arguments())
                .is_none()
    }

    /// Type parameters that are still open stand in the wanted type as the error type.
    fn fit_open(&self, operand: &Operand<'a>, wanted: TypeId) -> Option<u32> {
        self.fit(operand, wanted)
            .or_else(|| operand.ty().filter(|&ty| self.types.is_erroneous(ty)).map(|_| 0))
    }

    /// Whether some function takes so many arguments, with these names.
    pub fn takes_shape(
        &self,
        overloads: &Overloads,
        arguments: &[ast::Argument],
        has_receiver: bool,
    ) -> bool {
        overloads.tiers.iter().flatten().any(|candidate| {
            let signature = self.functions.signature(candidate.function);
            self.slots_for(&signature, shapes(arguments, has_receiver && candidate.takes_receiver))
                .is_ok()
        })
    }

    /// For each argument, the type that all functions of the first likely tier expect of it.
    pub fn argument_hints(
        &self,
        call: &Call<'a>,
        arguments: &[ast::Argument],
        overloads: &Overloads,
    ) -> Vec<Option<TypeId>> {
        let mut agreed: Option<Vec<Option<TypeId>>> = None;
        let takes_hint = |argument: &ast::Argument| {
            !matches!(
                argument.value.kind,
                ast::ExpressionKind::Literal(_) | ast::ExpressionKind::Lambda(_)
            )
        };
        for tier in overloads.tiers.iter().filter(|_| arguments.iter().any(takes_hint)) {
            for candidate in tier {
                let (signature, has_receiver) = (
                    self.functions.signature(candidate.function),
                    candidate.takes_receiver && call.receiver.is_some(),
                );
                let Ok(slots) = self.slots_for(&signature, shapes(arguments, has_receiver)) else {
                    continue;
                };
                let Ok(inference) = self.start_inference(candidate, &signature, call) else {
                    continue;
                };
                let hints = slots[usize::from(has_receiver)..].iter().map(|&slot| {
                    self.relations.anticipate(signature.parameters[slot].ty, &inference)
                });
                agreed = Some(match agreed {
                    None => hints.collect(),
                    Some(earlier) => hints
                        .zip(earlier)
                        .map(|(hint, earlier)| hint.filter(|_| hint == earlier))
                        .collect(),
                });
            }
            if agreed.is_some() {
                break;
            }
        }
        agreed.unwrap_or_default()
    }
}

fn shapes(
    arguments: &[ast::Argument],
    has_receiver: bool,
) -> impl Iterator<Item = (Option<&str>, bool)> {
    let written = arguments.iter().map(|it| {
        (
            it.name.as_ref().map(|name| name.text.as_str()),
            matches!(it.value.kind, ast::ExpressionKind::Spread(_)),
        )
    });
    has_receiver.then_some((None, false)).into_iter().chain(written)
}
