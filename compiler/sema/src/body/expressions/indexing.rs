//! `x[i]` and `x[a:b]`.

use collie_diagnostics::{Diagnostic, Span};
use collie_syntax::ast;
use num_traits::ToPrimitive;

use crate::body::BodyChecker;
use crate::body::narrowing::Loss;
use crate::codes;
use crate::library::{LibraryClass, LibraryFunction};
use crate::operands::Operand;
use crate::tree::{Conversion, Expression, ExpressionKind, Literal, Place, Selector};
use crate::types::{TupleMember, Type, TypeId};

impl<'a> BodyChecker<'_, 'a> {
    pub(super) fn index_operand(
        &mut self,
        target: TypeId,
        index: &'a ast::Expression,
    ) -> Operand<'a> {
        let key = self
            .relations
            .as_library_class(target, LibraryClass::Dictionary)
            .map(|arguments| arguments[0]);
        self.operand(index, key)
    }

    pub(in crate::body) fn indexed(
        &mut self,
        target: Expression,
        index: Operand<'a>,
        span: Span,
    ) -> Expression {
        let ty = target.ty;
        if ty == TypeId::ERROR || index.is_error() {
            return Expression::error(span);
        }
        let element =
            self.types.list_element(ty).or((ty == TypeId::STRING).then_some(TypeId::CHARACTER));
        match (self.types.get(ty).clone(), element) {
            (_, Some(element)) if self.matcher().fit(&index, TypeId::NUMBER).is_some() => {
                let place = Place::Element(Box::new(target), Box::new(self.position(index)));
                Expression::new(ExpressionKind::Read(place), element, span)
            }
            (Type::Tuple(members), _) => self.tuple_index(target, &members, index, span),
            _ if ty.is_dynamic() => {
                if ty.is_object() {
                    self.lose(Loss::Call);
                }
                Expression::dynamic(
                    Selector::Index,
                    vec![target, self.settle(index)],
                    TypeId::ANY,
                    span,
                )
            }
            (Type::Union(_), _) if !self.types.is_nullable(ty) => {
                self.on_each_alternative(target, [index], |checker, target, [index]| {
                    checker.indexed(target, index, span)
                })
            }
            _ if self.types.is_proxy(ty) => {
                let target = self.proxy_target(target);
                self.indexed(target, index, span)
            }
            _ => self
                .user_operator("[]", vec![target.into(), index], span)
                .unwrap_or_else(|operands| self.report_indexing("[]", operands, span)),
        }
    }

    /// An index into a list or string.
    pub(super) fn position(&mut self, index: Operand<'a>) -> Expression {
        if index.as_constant().is_some() {
            return self.settle_toward(index, Some(TypeId::INTEGER));
        }
        let index = self.settle(index);
        if self.types.is_numeric(index.ty) {
            index
        } else {
            self.coerce(index.into(), TypeId::NUMBER)
        }
    }

    pub(in crate::body) fn slice(
        &mut self,
        target: Expression,
        bounds: [Operand<'a>; 2],
        span: Span,
    ) -> Expression {
        let (ty, bound_type) = (target.ty, self.types.nullable(TypeId::NUMBER));
        let bounds = bounds.map(|bound| self.coerce(bound, bound_type));
        match self.types.get(ty).clone() {
            Type::Error => target,
            Type::List(_) | Type::String => self.call_library(
                LibraryFunction::SliceOf,
                [target].into_iter().chain(bounds).map(Operand::from),
                span,
            ),
            _ if ty.is_dynamic() => {
                let result = if ty == TypeId::ANY_LIST { ty } else { TypeId::OBJECT };
                Expression::dynamic(
                    Selector::Slice,
                    [target].into_iter().chain(bounds).collect(),
                    result,
                    span,
                )
            }
            Type::Union(_) if !self.types.is_nullable(ty) => self.on_each_alternative(
                target,
                bounds.map(Operand::from),
                |checker, target, bounds| checker.slice(target, bounds, span),
            ),
            _ if self.types.is_nullable(ty) => {
                self.report_maybe_null(&target, "it cannot be sliced")
            }

            _ => self.error(
                codes::NOT_A_SEQUENCE,
                span,
                format!(
                    "only a list or a string can be sliced, but this is {}",
                    self.wording().a_type(ty)
                ),
            ),
        }
    }

    /// Applies an operation to a union, with further operands that are evaluated only once.
    pub(in crate::body) fn on_each_alternative<const N: usize>(
        &mut self,
        target: Expression,
        operands: [Operand<'a>; N],
        mut apply: impl FnMut(&mut Self, Expression, [Operand<'a>; N]) -> Expression,
    ) -> Expression {
        let mut setup = Vec::new();
        let target = self.stash(target, &mut setup);
        let operands = operands.map(|operand| self.stash_operand(operand, &mut setup));
        let result = self.distribute(target, |checker, alternative| {
            apply(checker, alternative, operands.clone()).into()
        });
        self.settle(result).after(setup)
    }

    pub(in crate::body) fn proxy_target(&mut self, proxy: Expression) -> Expression {
        self.read_member(proxy, "target")
    }

    /// Reads a member that the library has for the checker.
    pub(in crate::body) fn read_member(&mut self, receiver: Expression, name: &str) -> Expression {
        let span = receiver.span;
        let member = self.trusted(|checker| {
            checker.member_of(receiver, &ast::Name { text: name.into(), span: span.after() }, span)
        });
        self.settle(member)
    }

    /// A member by its position or its name. A constant one has the member's own type.
    pub(in crate::body) fn tuple_index(
        &mut self,
        tuple: Expression,
        members: &[TupleMember],
        index: Operand<'a>,
        span: Span,
    ) -> Expression {
        let whole = index
            .as_constant()
            .and_then(|it| it.whole())
            .or_else(|| index.typed()?.whole_literal());
        let (position, wanted) = match (whole, index.typed().map(|it| &it.kind)) {
            (Some(whole), _) => {
                let position =
                    whole.to_i64().map(|it| if it < 0 { it + members.len() as i64 } else { it });
                (
                    position
                        .and_then(|it| usize::try_from(it).ok())
                        .filter(|&it| it < members.len()),
                    format!("at index {whole}"),
                )
            }
            (_, Some(ExpressionKind::Literal(Literal::Text(text)))) => {
                let name: String = text.iter().filter_map(|&code| char::from_u32(code)).collect();
                (
                    members.iter().position(|member| member.name.as_ref() == Some(&name)),
                    format!("`{name}`"),
                )
            }
            _ => {
                let function = if index.ty() == Some(TypeId::STRING) {
                    LibraryFunction::TupleNamed
                } else {
                    LibraryFunction::TupleAt
                };
                let member = self.call_library(function, [tuple.into(), index], span);
                let is_uniform = members.iter().all(|member| member.ty == members[0].ty);
                return member.converted(
                    Conversion::Checked,
                    members.first().filter(|_| is_uniform).map_or(TypeId::ANY, |it| it.ty),
                );
            }
        };
        match position {
            Some(position) => Expression::new(
                ExpressionKind::TupleMember(Box::new(tuple), position),
                members[position].ty,
                span,
            ),
            None => {
                let message = format!(
                    "the tuple `{}` has no member {wanted}",
                    self.wording().spelled(tuple.ty)
                );
                self.fail(Diagnostic::new(codes::UNKNOWN_MEMBER, index.span, message))
            }
        }
    }
}
