//! The functions behind dynamic operations. For each run-time type that an operation meets, the
//! operation is checked as if it were written with that type.

use collie_diagnostics::Span;
use collie_syntax::ast;

use super::BodyChecker;
use super::context::Returns;
use super::expressions::Head;
use crate::checked::CheckedBody;
use crate::declarations::Home;
use crate::ids::FunctionId;
use crate::library::LibraryFunction;
use crate::operands::{Argument, Call, Operand};
use crate::sources::PRELUDE;
use crate::tree::{Conversion, Expression, Selector, StatementKind, UnaryOperator};
use crate::types::TypeId;

impl<'a> BodyChecker<'_, 'a> {
    /// A function that takes operands of these types and does the operation, if they have it. With
    /// `by_value`, the arguments are taken as if they came out of an `object`.
    pub fn thunk(
        mut self,
        selector: &Selector,
        types: &[TypeId],
        by_value: bool,
    ) -> Option<(FunctionId, CheckedBody)> {
        let span = Span::default();
        let function =
            self.add_inline_function("", span, Home { module: PRELUDE, ..Home::default() });
        let value = self.inside(function, Returns::Forbidden, |checker| {
            let operands = checker.anonymous_parameters(types, span);
            let result = match by_value {
                true => checker.perform_by_value(selector, operands, span),
                false => checker.perform(selector, operands, span),
            };
            checker.settle(result)
        });
        if value.ty == TypeId::ERROR || self.findings.has_errors() {
            return None;
        }
        // Its warnings would point at no source.
        self.findings.diagnostics.clear();
        let name = format!("{}.{}.dynamic", self.types.type_name(types[0]), selector.symbol());
        let header = self.locals.function_mut(function);
        (header.name, header.result) = (name, value.ty);
        self.set_body(function, vec![StatementKind::Return(Some(value)).at(span)]);
        Some((function, self.finish()))
    }

    fn perform_by_value(
        &mut self,
        selector: &Selector,
        mut operands: Vec<Expression>,
        span: Span,
    ) -> Operand<'a> {
        let is_operator = matches!(selector, Selector::Binary(_) | Selector::Compare(_));
        for (position, operand) in operands.iter_mut().enumerate() {
            let is_loose =
                if is_operator { self.types.is_numeric(operand.ty) } else { position > 0 };
            if is_loose {
                *operand = self.convert(operand.clone(), TypeId::ANY);
            }
        }
        if !is_operator {
            return self.perform(selector, operands, span);
        }
        let operands = operands.into_iter().map(Operand::from).collect();
        self.user_operator(selector.symbol(), operands, span)
            .map_or(Operand::error(span), Operand::from)
    }

    fn perform(
        &mut self,
        selector: &Selector,
        mut operands: Vec<Expression>,
        span: Span,
    ) -> Operand<'a> {
        let receiver = operands.remove(0);
        let name = ast::Name { text: selector.symbol().into(), span };
        let operand = |position: usize| {
            operands.get(position).cloned().map_or(Operand::error(span), Operand::from)
        };
        match selector {
            Selector::Get(_) => self.member_of(receiver, &name, span),
            Selector::Set(_) => {
                let target = self.member_target(Head::Value(receiver.into()), &name);
                self.store(target, operand(0), span).into()
            }
            Selector::Method(_, names) => {
                let argument = |(position, name): (usize, &Option<String>)| Argument {
                    name: name.clone().map(|it| (it, span)),
                    element: operand(position).into(),
                };
                let call = Call {
                    arguments: names.iter().enumerate().map(argument).collect(),
                    ..Call::new(span, span)
                };
                self.call_found_method(receiver, &name, call)
            }
            Selector::Index => self.indexed(receiver, operand(0), span).into(),
            Selector::SetIndex => {
                let target = self.element_target(receiver, operand(0));
                self.store(target, operand(1), span).into()
            }
            Selector::Slice => self.slice(receiver, [operand(0), operand(1)], span).into(),
            Selector::Call => {
                self.call_value(receiver, Call::with_values(None, operands, span)).into()
            }
            Selector::Iterate => self.erased_iterator(receiver, span).into(),
            Selector::Unary(operator) => {
                let written = match operator {
                    UnaryOperator::Negate => ast::UnaryOperator::Negate,
                    UnaryOperator::Not => ast::UnaryOperator::Not,
                    UnaryOperator::Complement => ast::UnaryOperator::Complement,
                };
                self.unary(written, receiver.into(), span)
            }
            &Selector::Binary(operator) => {
                self.binary(operator, receiver.into(), operand(0), None, span)
            }
            &Selector::Compare(comparison) => {
                self.compare(comparison, receiver.into(), operand(0), span).into()
            }
        }
    }

    fn erased_iterator(&mut self, source: Expression, span: Span) -> Expression {
        let iterable = match source.ty {
            ty if self.types.tuple_members(ty).is_some() => {
                self.call_library(LibraryFunction::TupleItems, [source.into()], span)
            }
            ty if self.types.is_numeric(ty) => {
                let end = source.converted(Conversion::Checked, TypeId::INTEGER);
                self.range_of(
                    vec![Expression::integer(0, span).into(), end.into()],
                    false,
                    None,
                    span,
                )
            }
            _ => source,
        };
        let is_iterator = self.relations.element_type(iterable.ty).is_none();
        let iterator =
            if is_iterator { iterable } else { self.call_member(iterable, "iterator", []) };
        self.call_library(LibraryFunction::ErasedIterator, [iterator.into()], span)
    }
}
