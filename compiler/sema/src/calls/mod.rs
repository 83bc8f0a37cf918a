//! Calls: finds the functions that a name may mean (`candidates`), picks one (`resolution`), and
//! passes the arguments (`completion`).

mod arguments;
mod candidates;
mod completion;
mod construction;
mod dynamic;
mod expressions;
mod foreign;
mod matching;
mod methods;
mod resolution;

use collie_diagnostics::Span;

pub use matching::Mismatch;

use crate::Checker;
use crate::body::{Element, Operand};
use crate::sources::PRELUDE;
use crate::tree::{Expression, FunctionId};
use crate::types::TypeId;

/// The functions that a name may mean. The first tier in which one applies wins.
#[derive(Clone)]
pub struct Overloads {
    pub name: String,
    pub tiers: Vec<Vec<Candidate>>,
}

#[derive(Clone)]
pub struct Candidate {
    pub function: FunctionId,
    /// Its first type arguments, as far as the receiver or the enclosing function decides them.
    pub known: Vec<TypeId>,
    /// Whether the receiver is its first argument.
    pub takes_receiver: bool,
    pub is_virtual: bool,
}

#[derive(Clone)]
pub struct Call<'a> {
    pub receiver: Option<Argument<'a>>,
    pub arguments: Vec<Argument<'a>>,
    pub type_arguments: Vec<TypeId>,
    pub expected: Option<TypeId>,
    pub span: Span,
    /// Absent in a call that the checker makes.
    pub name_span: Option<Span>,
}

#[derive(Clone)]
pub struct Argument<'a> {
    pub name: Option<(String, Span)>,
    pub element: Element<'a>,
}

impl Overloads {
    pub fn is_empty(&self) -> bool {
        self.tiers.iter().all(Vec::is_empty)
    }

    pub fn functions(&self) -> impl Iterator<Item = FunctionId> {
        self.tiers.iter().flatten().map(|candidate| candidate.function)
    }

    pub fn filtered(mut self, keeps: impl Fn(&Candidate) -> bool) -> Self {
        self.tiers.iter_mut().for_each(|tier| tier.retain(&keeps));
        self
    }
}

impl<'a> Call<'a> {
    pub fn new(span: Span, name_span: Span) -> Self {
        Self { name_span: Some(name_span), ..Self::with_operands(None, [], span) }
    }

    /// The receiver and the arguments, in the order in which they are evaluated.
    fn elements_mut(&mut self) -> impl Iterator<Item = &mut Element<'a>> {
        self.receiver.iter_mut().chain(&mut self.arguments).map(|it| &mut it.element)
    }

    pub fn with_values(
        receiver: Option<Expression>,
        arguments: impl IntoIterator<Item = Expression>,
        span: Span,
    ) -> Self {
        Self::with_operands(
            receiver.map(Operand::from),
            arguments.into_iter().map(Operand::from),
            span,
        )
    }

    pub fn with_operands(
        receiver: Option<Operand<'a>>,
        arguments: impl IntoIterator<Item = Operand<'a>>,
        span: Span,
    ) -> Self {
        let arguments = arguments.into_iter().map(Argument::from).collect();
        Self {
            receiver: receiver.map(Argument::from),
            arguments,
            type_arguments: Vec::new(),
            expected: None,
            span,
            name_span: None,
        }
    }

    /// The arguments that the candidate would get.
    pub fn passed(&self, candidate: &Candidate) -> impl Iterator<Item = &Argument<'a>> + Clone {
        self.receiver
            .as_ref()
            .filter(|_| candidate.takes_receiver)
            .into_iter()
            .chain(&self.arguments)
    }

    pub fn operands(&self) -> impl Iterator<Item = &Operand<'a>> {
        self.receiver.iter().chain(&self.arguments).map(|argument| &argument.element.value)
    }
}

impl<'a> From<Operand<'a>> for Argument<'a> {
    fn from(value: Operand<'a>) -> Self {
        Self { name: None, element: value.into() }
    }
}

impl<'a> Checker<'a> {
    pub(crate) fn call(&mut self, overloads: &Overloads, call: Call<'a>) -> Expression {
        self.try_call(overloads, call).unwrap_or_else(|call| self.report_call(overloads, &call))
    }

    /// Calls a function of the prelude, whatever the user has declared.
    pub(crate) fn call_library(
        &mut self,
        name: &str,
        arguments: impl IntoIterator<Item = Operand<'a>>,
        span: Span,
    ) -> Expression {
        let overloads = self.trusted(|checker| checker.module_functions(PRELUDE, name));
        self.call(&overloads, Call::with_operands(None, arguments, span))
    }

    /// Calls a real member, which may be one that the library keeps to itself.
    pub(crate) fn call_member(
        &mut self,
        receiver: Expression,
        name: &str,
        arguments: impl IntoIterator<Item = Operand<'a>>,
    ) -> Expression {
        let span = receiver.span;
        if receiver.ty == TypeId::ERROR {
            return receiver;
        }
        let overloads =
            self.trusted(|checker| checker.real_members(&Operand::of_type(receiver.ty), name));
        self.call(&overloads, Call::with_operands(Some(receiver.into()), arguments, span))
    }

    /// Calls an operator that the user or the library declares, or gives the operands back.
    pub(crate) fn user_operator(
        &mut self,
        symbol: &str,
        operands: Vec<Operand<'a>>,
        span: Span,
    ) -> Result<Expression, Vec<Operand<'a>>> {
        self.user_operator_toward(symbol, operands, None, span)
    }

    pub(crate) fn user_operator_toward(
        &mut self,
        symbol: &str,
        operands: Vec<Operand<'a>>,
        expected: Option<TypeId>,
        span: Span,
    ) -> Result<Expression, Vec<Operand<'a>>> {
        let overloads = self.operators(symbol, &operands);
        let call = Call {
            expected,
            name_span: Some(span.before()),
            ..Call::with_operands(None, operands, span)
        };
        self.try_call(&overloads, call)
            .map_err(|call| call.arguments.into_iter().map(|it| it.element.value).collect())
    }
}
