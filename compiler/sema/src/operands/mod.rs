//! Checked expressions that may still take their type from their use, and the calls that they are
//! passed to. These are plain data.

mod calls;
mod folding;
mod iteration;

use std::rc::Rc;

use collie_diagnostics::Span;
use collie_syntax::ast;

pub use calls::{Argument, Call, Candidate, Overloads};
pub use folding::Constant;
pub use iteration::{Iteration, Shape};

use crate::tree::{Expression, ExpressionKind, Statement};
use crate::types::TypeId;

#[derive(Clone)]
pub struct Operand<'a> {
    pub kind: OperandKind<'a>,
    pub span: Span,
}

#[derive(Clone)]
pub enum OperandKind<'a> {
    Typed(Expression),
    Constant(Constant),
    /// A `character`, or a `char` where one is expected.
    Character(u32),
    Tuple(Vec<(Option<String>, Operand<'a>)>),
    Collection(CollectionKind, Vec<Element<'a>>),
    /// The first result whose test holds, or else the last operand.
    Choice(Vec<(Expression, Operand<'a>)>, Box<Operand<'a>>),
    Sequence(Vec<Statement>, Box<Operand<'a>>),
    Callable(Callable<'a>),
}

/// It is checked once the types of its parameters are known.
#[derive(Clone)]
pub enum Callable<'a> {
    Lambda(&'a ast::Lambda),
    /// The name of a function, or of a method of a stable receiver.
    Named(Rc<Overloads>, Option<Expression>),
}

impl<'a> Operand<'a> {
    pub fn new(kind: OperandKind<'a>, span: Span) -> Self {
        Self { kind, span }
    }

    pub fn constant(constant: Constant, span: Span) -> Self {
        Self::new(OperandKind::Constant(constant), span)
    }

    pub fn error(span: Span) -> Self {
        Expression::error(span).into()
    }

    /// Stands for any value of the type, where only the type matters.
    pub fn of_type(ty: TypeId) -> Self {
        Expression::new(ExpressionKind::Default, ty, Span::default()).into()
    }

    pub fn choice(test: Expression, if_true: Self, if_false: Self, span: Span) -> Self {
        Self::new(OperandKind::Choice(vec![(test, if_true)], Box::new(if_false)), span)
    }

    /// The tests cover all cases, so the last is not made.
    pub fn first_of(mut arms: Vec<(Expression, Self)>, span: Span) -> Self {
        match arms.pop() {
            None => Self::error(span),
            Some((_, last)) if arms.is_empty() => last,
            Some((_, last)) => Self::new(OperandKind::Choice(arms, Box::new(last)), span),
        }
    }

    /// This operand, once the statements have run.
    pub fn after(self, statements: Vec<Statement>) -> Self {
        match self.kind {
            _ if statements.is_empty() => self,
            OperandKind::Typed(value) => value.after(statements).into(),
            _ => Self { span: self.span, kind: OperandKind::Sequence(statements, Box::new(self)) },
        }
    }

    pub fn typed(&self) -> Option<&Expression> {
        match &self.kind {
            OperandKind::Typed(value) => Some(value),
            _ => None,
        }
    }

    pub fn ty(&self) -> Option<TypeId> {
        self.typed().map(|value| value.ty)
    }

    pub fn as_constant(&self) -> Option<&Constant> {
        match &self.kind {
            OperandKind::Constant(constant) => Some(constant),
            _ => None,
        }
    }

    pub fn as_callable(&self) -> Option<&Callable<'a>> {
        match &self.kind {
            OperandKind::Callable(callable) => Some(callable),
            OperandKind::Sequence(_, inner) => inner.as_callable(),
            _ => None,
        }
    }

    /// Whether a mismatch is best reported for one of its parts.
    pub fn has_parts(&self) -> bool {
        matches!(
            self.kind,
            OperandKind::Collection(..)
                | OperandKind::Choice(..)
                | OperandKind::Tuple(_)
                | OperandKind::Sequence(..)
        )
    }

    /// Whether it should take its type from the other side of an operator: `1` from `x`, and also
    /// from `b ? x : y`.
    pub fn defers_to(&self, other: &Self) -> bool {
        let firmness = |operand: &Self| {
            let mut outcomes = Vec::new();
            operand.outcomes(&mut outcomes);
            (operand.typed().is_some(), outcomes.iter().any(|it| it.typed().is_some()))
        };
        firmness(self) < firmness(other)
    }

    pub fn is_error(&self) -> bool {
        self.ty() == Some(TypeId::ERROR)
    }

    /// The operands that it may turn out to be.
    pub fn outcomes<'o>(&'o self, found: &mut Vec<&'o Self>) {
        match &self.kind {
            OperandKind::Choice(arms, last) => {
                arms.iter().for_each(|(_, result)| result.outcomes(found));
                last.outcomes(found);
            }
            OperandKind::Sequence(_, inner) => inner.outcomes(found),
            _ => found.push(self),
        }
    }
}

impl From<Expression> for Operand<'_> {
    fn from(value: Expression) -> Self {
        Self { span: value.span, kind: OperandKind::Typed(value) }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum CollectionKind {
    List,
    Set,
    Map,
}

#[derive(Clone)]
pub struct Element<'a> {
    /// In a map, a tuple of the key and the value.
    pub value: Operand<'a>,
    /// For `...source`, the loop in whose rounds the value is added.
    pub spread: Option<Box<Iteration>>,
}

impl<'a> From<Operand<'a>> for Element<'a> {
    fn from(value: Operand<'a>) -> Self {
        Self { value, spread: None }
    }
}

impl Operand<'_> {
    /// A member of a tuple or an element of a collection.
    pub fn part(&self, position: usize) -> Option<&Self> {
        match &self.kind {
            OperandKind::Tuple(members) => members.get(position).map(|(_, member)| member),
            OperandKind::Collection(_, elements) => {
                elements.get(position).map(|element| &element.value)
            }
            _ => None,
        }
    }
}
