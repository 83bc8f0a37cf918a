//! Calls: finds the functions that a name may mean here (`candidates`), has one picked
//! (`resolution`), and passes the arguments (`completion`).

mod arguments;
mod candidates;
mod completion;
mod construction;
mod dynamic;
mod expressions;
mod foreign;
mod methods;
mod resolution;

use collie_diagnostics::Span;

use super::BodyChecker;
use crate::library::LibraryFunction;
use crate::operands::{Call, Operand, Overloads};
use crate::sources::PRELUDE;
use crate::tree::Expression;
use crate::types::TypeId;

impl<'a> BodyChecker<'_, 'a> {
    pub(in crate::body) fn call(&mut self, overloads: &Overloads, call: Call<'a>) -> Expression {
        self.try_call(overloads, call).unwrap_or_else(|call| self.report_call(overloads, &call))
    }

    /// Calls a function of the prelude, whatever the user has declared.
    pub(in crate::body) fn call_library(
        &mut self,
        function: LibraryFunction,
        arguments: impl IntoIterator<Item = Operand<'a>>,
        span: Span,
    ) -> Expression {
        self.call_prelude(function.name(), arguments, span)
    }

    /// The same for one that the library names itself, in an annotation.
    fn call_prelude(
        &mut self,
        name: &str,
        arguments: impl IntoIterator<Item = Operand<'a>>,
        span: Span,
    ) -> Expression {
        let overloads =
            self.trusted(|checker| checker.candidates().module_functions(PRELUDE, name));
        self.call(&overloads, Call::with_operands(None, arguments, span))
    }

    /// Calls a real member, which may be one that the library keeps to itself.
    pub(in crate::body) fn call_member(
        &mut self,
        receiver: Expression,
        name: &str,
        arguments: impl IntoIterator<Item = Operand<'a>>,
    ) -> Expression {
        let span = receiver.span;
        if receiver.ty == TypeId::ERROR {
            return receiver;
        }
        let overloads = self.trusted(|checker| {
            checker.candidates().real_members(&Operand::of_type(receiver.ty), name)
        });
        self.call(&overloads, Call::with_operands(Some(receiver.into()), arguments, span))
    }

    /// Calls an operator that the user or the library declares, or gives the operands back.
    pub(in crate::body) fn user_operator(
        &mut self,
        symbol: &str,
        operands: Vec<Operand<'a>>,
        span: Span,
    ) -> Result<Expression, Vec<Operand<'a>>> {
        self.user_operator_toward(symbol, operands, None, span)
    }

    pub(in crate::body) fn user_operator_toward(
        &mut self,
        symbol: &str,
        operands: Vec<Operand<'a>>,
        expected: Option<TypeId>,
        span: Span,
    ) -> Result<Expression, Vec<Operand<'a>>> {
        let overloads = self.candidates().operators(symbol, &operands);
        let call = Call {
            expected,
            name_span: Some(span.before()),
            ..Call::with_operands(None, operands, span)
        };
        self.try_call(&overloads, call)
            .map_err(|call| call.arguments.into_iter().map(|it| it.element.value).collect())
    }
}
