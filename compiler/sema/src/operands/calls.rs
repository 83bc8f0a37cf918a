//! A call whose function is yet to be chosen, and the functions to choose from.

use collie_diagnostics::Span;

use super::{Element, Operand};
use crate::ids::FunctionId;
use crate::tree::Expression;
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
    pub fn elements_mut(&mut self) -> impl Iterator<Item = &mut Element<'a>> {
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
