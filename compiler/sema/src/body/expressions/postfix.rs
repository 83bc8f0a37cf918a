//! Chains of `.`, `?.`, indices and calls. A `?.` that meets `null` skips the rest of its chain.

use collie_diagnostics::Span;
use collie_syntax::ast::{self, ExpressionKind};

use super::names::Head;
use crate::body::BodyChecker;
use crate::body::narrowing::Facts;
use crate::codes;
use crate::declarations::Owner;
use crate::operands::{Operand, OperandKind};
use crate::tree::{Conversion, Expression, Statement};
use crate::types::TypeId;

/// One for each `?.` so far in a chain.
pub type Guards = Vec<Guard>;

pub struct Guard {
    setup: Vec<Statement>,
    is_null: Expression,
    facts: Facts,
}

impl<'a> BodyChecker<'_, 'a> {
    pub(super) fn postfix(
        &mut self,
        syntax: &'a ast::Expression,
        expected: Option<TypeId>,
    ) -> Operand<'a> {
        let mut guards = Guards::new();
        let operand = self.link(syntax, expected, &mut guards);
        self.guarded(operand, guards, syntax.span)
    }

    pub(in crate::body) fn guarded(
        &mut self,
        operand: Operand<'a>,
        guards: Guards,
        span: Span,
    ) -> Operand<'a> {
        guards.into_iter().rfold(operand, |present, Guard { setup, is_null, facts }| {
            self.rejoin(facts);
            let choice = Operand::choice(is_null, Expression::null(span).into(), present, span);
            self.settle(choice).after(setup).into()
        })
    }

    /// What stands before a `.`, or before a `?.` if `is_optional`.
    pub(in crate::body) fn head(
        &mut self,
        syntax: &'a ast::Expression,
        is_optional: bool,
        guards: &mut Guards,
    ) -> Head<'a> {
        if let Some(module) = self.named_module(syntax) {
            return Head::Module(module);
        }
        if let Some(ty) = self.named_type(syntax) {
            return Head::Type(ty);
        }
        if syntax.as_name().is_some_and(|name| self.means_base(name)) {
            return self.base(syntax.span);
        }
        let operand = self.link(syntax, None, guards);
        if !is_optional && !matches!(operand.kind, OperandKind::Callable(_)) {
            return Head::Value(operand);
        }
        let (value, mut setup) = (self.settle(operand).unassumed(), Vec::new());
        if !is_optional || !(self.types.is_nullable(value.ty) || self.types.is_parameter(value.ty))
        {
            return Head::Value(value.into());
        }
        let (facts, present) = (self.facts(), self.types.non_null(value.ty));
        self.assume(self.facts_with(&value, present));
        let value = self.stash(value, &mut setup);
        guards.push(Guard { setup, is_null: value.clone().equals_null(), facts });
        Head::Value(value.converted(Conversion::Narrow, present).into())
    }

    /// Checks an expression as a part of the chain that the guards belong to.
    pub(in crate::body) fn link(
        &mut self,
        syntax: &'a ast::Expression,
        expected: Option<TypeId>,
        guards: &mut Guards,
    ) -> Operand<'a> {
        let span = syntax.span;
        let operand = match &syntax.kind {
            ExpressionKind::Call(callee, arguments) => self.call_expression(callee, arguments, expected, span, guards),
            ExpressionKind::Member { .. } | ExpressionKind::Index(..) | ExpressionKind::Slice { .. } | ExpressionKind::TypeArguments(..)
                if let Some(head) = self.named_type(syntax) =>
            {
                self.report_type_as_value(&head.name, span).into()
            }
            ExpressionKind::Member { target, name, is_optional } => {
                let head = self.head(target, *is_optional, guards);
                self.member(head, name, span)
            }
            ExpressionKind::Index(target, index) => {
                let target = self.linked_value(target, guards);
                let index = self.index_operand(target.ty, index);
                self.indexed(target, index, span).into()
            }
            ExpressionKind::Slice { target, start, end } => {
                let target = self.linked_value(target, guards);
                let bounds = [start, end].map(|bound| match bound {
                    Some(bound) => self.operand(bound, None),
                    None => Expression::null(span).into(),
                });
                self.slice(target, bounds, span).into()
            }
            ExpressionKind::TypeArguments(..) => {
                self.error(codes::TYPE_ARGUMENTS, span, "type arguments can only follow a generic type, or a generic function that is called").into()
            }
            _ => return self.operand(syntax, expected),
        };
        if let Some(ty) = operand.ty() {
            self.findings.record_type(span, ty);
        }
        operand
    }

    pub(in crate::body) fn linked_value(
        &mut self,
        syntax: &'a ast::Expression,
        guards: &mut Guards,
    ) -> Expression {
        let operand = self.link(syntax, None, guards);
        self.settle(operand)
    }

    /// `base` is no reserved word. A local variable of that name wins, and any other does unless the
    /// class has a parent.
    fn means_base(&mut self, name: &ast::Name) -> bool {
        let has_parent = matches!(self.scope.owner, Owner::Class(class) if self.types.classes[class].base.is_some());
        name.text == "base"
            && self.meanings(&name.text).next().is_none()
            && (has_parent || self.find_binding(name).is_none())
    }

    fn base(&mut self, span: Span) -> Head<'a> {
        match (self.scope.owner, self.context.this) {
            (Owner::Class(class), Some(this)) => {
                let ty = self.types.classes[class].base.unwrap_or(self.variable(this).ty);
                Head::Base(self.read(this, span).converted(Conversion::Widen, ty))
            }
            _ => Head::Value(
                self.error(
                    codes::MISPLACED,
                    span,
                    "`base` can only stand in a method or a constructor",
                )
                .into(),
            ),
        }
    }
}
