//! Checks the written arguments of a call, each of them once.

use collie_syntax::ast::{self, ExpressionKind};

use crate::body::BodyChecker;
use crate::operands::{Argument, Call, Callable, Operand, OperandKind, Overloads};
use crate::types::TypeId;

impl<'a> BodyChecker<'_, 'a> {
    /// Checks the arguments of a call that has failed, for the mistakes in them.
    pub(super) fn skip_arguments(&mut self, arguments: &'a [ast::Argument]) {
        for argument in arguments {
            self.element(&argument.value, Some(TypeId::ERROR));
        }
    }

    /// Checks each argument once, with the type that all likely functions expect of it.
    pub(in crate::body) fn add_arguments(
        &mut self,
        call: &mut Call<'a>,
        arguments: &'a [ast::Argument],
        overloads: &Overloads,
    ) {
        let hints = self.matcher().argument_hints(call, arguments, overloads);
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
                    if self.types.tuple_members(source.ty).is_some() {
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
}
