//! Checks the written arguments of a call, each of them once.

use collie_syntax::ast::{self, ExpressionKind};

use super::{Argument, Call, Overloads};
use crate::Checker;
use crate::body::{Callable, Operand, OperandKind};
use crate::types::TypeId;

impl<'a> Checker<'a> {
    /// Checks the arguments of a call that has failed, for the mistakes in them.
    pub(super) fn skip_arguments(&mut self, arguments: &'a [ast::Argument]) {
        for argument in arguments {
            self.element(&argument.value, Some(TypeId::ERROR));
        }
    }

    /// Whether some function takes so many arguments, with these names.
    pub(super) fn takes_shape(
        &mut self,
        overloads: &Overloads,
        arguments: &[ast::Argument],
        has_receiver: bool,
    ) -> bool {
        overloads.tiers.iter().flatten().any(|candidate| {
            let signature = self.signature(candidate.function);
            self.slots_for(&signature, shapes(arguments, has_receiver && candidate.takes_receiver))
                .is_ok()
        })
    }

    /// Checks each argument once, with the type that all likely functions expect of it.
    pub(crate) fn add_arguments(
        &mut self,
        call: &mut Call<'a>,
        arguments: &'a [ast::Argument],
        overloads: &Overloads,
    ) {
        let hints = self.argument_hints(call, arguments, overloads);
        self.add_hinted_arguments(call, arguments, &hints);
    }

    pub(super) fn add_hinted_arguments(
        &mut self,
        call: &mut Call<'a>,
        arguments: &'a [ast::Argument],
        hints: &[Option<TypeId>],
    ) {
        for (position, argument) in arguments.iter().enumerate() {
            let name = argument.name.as_ref().map(|name| (name.text.clone(), name.span));
            let element = match &argument.value.unparenthesized().kind {
                ExpressionKind::Lambda(lambda) => Operand::new(
                    OperandKind::Callable(Callable::Lambda(lambda)),
                    argument.value.span,
                )
                .into(),
                ExpressionKind::Spread(source) => {
                    let source = self.operand(source, None);
                    if let OperandKind::Tuple(members) = source.kind {
                        call.arguments.extend(members.into_iter().map(|(_, member)| member.into()));
                        continue;
                    }
                    let source = self.settle(source);
                    if self.tuple_members(source.ty).is_some() {
                        call.arguments.extend(
                            self.split_tuple(source)
                                .into_iter()
                                .map(|member| Operand::from(member).into()),
                        );
                        continue;
                    }
                    self.spread(source)
                }
                _ => self.element(&argument.value, hints.get(position).copied().flatten()),
            };
            call.arguments.push(Argument { name, element });
        }
    }

    fn argument_hints(
        &mut self,
        call: &Call<'a>,
        arguments: &[ast::Argument],
        overloads: &Overloads,
    ) -> Vec<Option<TypeId>> {
        let mut agreed: Option<Vec<Option<TypeId>>> = None;
        let takes_hint = |argument: &ast::Argument| {
            !matches!(argument.value.kind, ExpressionKind::Literal(_) | ExpressionKind::Lambda(_))
        };
        for tier in overloads.tiers.iter().filter(|_| arguments.iter().any(takes_hint)) {
            for candidate in tier {
                let (signature, has_receiver) = (
                    self.signature(candidate.function),
                    candidate.takes_receiver && call.receiver.is_some(),
                );
                let Ok(slots) = self.slots_for(&signature, shapes(arguments, has_receiver)) else {
                    continue;
                };
                let Ok(inference) = self.start_inference(candidate, &signature, call) else {
                    continue;
                };
                let hints = slots[usize::from(has_receiver)..]
                    .iter()
                    .map(|&slot| self.anticipate(signature.parameters[slot].ty, &inference));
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
            matches!(it.value.kind, ExpressionKind::Spread(_)),
        )
    });
    has_receiver.then_some((None, false)).into_iter().chain(written)
}
