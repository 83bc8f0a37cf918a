//! Declarations of local and top-level variables.

use std::rc::Rc;

use collie_diagnostics::{Diagnostic, Span};
use collie_syntax::ast::{self, PatternKind};

use crate::body::BodyChecker;
use crate::codes;
use crate::operands::{Operand, OperandKind};
use crate::tree::{Expression, ExpressionKind, Literal, Statement, StatementKind};
use crate::types::TypeId;

impl<'a> BodyChecker<'_, 'a> {
    pub(super) fn declare_variables(
        &mut self,
        declaration: &'a ast::Declaration,
        variables: &'a ast::Variables,
        out: &mut Vec<Statement>,
    ) {
        let start = out.len();
        for binding in &variables.bindings {
            self.declare_binding(binding, variables.is_const, out);
        }
        for statement in &mut out[start..] {
            statement.span = declaration.span;
            if let StatementKind::Declare(variable, _) = statement.kind {
                self.update_variable(variable, |it| {
                    it.home.attributes = Some(&declaration.attributes)
                });
            }
        }
    }

    fn declare_binding(
        &mut self,
        binding: &'a ast::Binding,
        is_const: bool,
        out: &mut Vec<Statement>,
    ) {
        let ast::Binding { declarators, values } = binding;
        let types: Vec<Option<TypeId>> =
            declarators.iter().map(|it| it.ty.as_ref().map(|ty| self.resolve_type(ty))).collect();
        let span =
            declarators.iter().map(|it| it.pattern.span).reduce(Span::to).unwrap_or_default();
        let operands =
            match &values[..] {
                [] => {
                    return declarators.iter().zip(types).for_each(|(it, ty)| {
                        self.declare_unassigned(&it.pattern, ty, is_const, out)
                    });
                }
                _ if values.len() == declarators.len() => {
                    let hints = declarators.iter().zip(&types).map(|(it, ty)| {
                        ty.filter(|_| matches!(it.pattern.kind, PatternKind::Name(_)))
                    });
                    // No name is in scope before all the values are checked.
                    let mut check = |(value, hint)| {
                        let operand = self.operand(value, hint);
                        match operand.kind {
                            OperandKind::Constant(_) | OperandKind::Typed(_) => operand,
                            _ if values.len() == 1 => operand,
                            _ => self.settle_toward(operand, hint).into(),
                        }
                    };
                    values.iter().zip(hints).map(&mut check).collect()
                }
                [tuple] => {
                    let hint = types
                        .iter()
                        .copied()
                        .collect::<Option<Vec<_>>>()
                        .map(|types| self.types.tuple_of(&types));
                    let value = self.operand(tuple, hint);
                    self.take_apart(value, declarators.len(), None, false, span, out)
                }
                _ => {
                    self.error(
                        codes::DESTRUCTURING,
                        span,
                        format!(
                            "{} names are declared here, but they are given {} values",
                            declarators.len(),
                            values.len()
                        ),
                    );
                    vec![Operand::error(span); declarators.len()]
                }
            };
        for ((declarator, ty), operand) in declarators.iter().zip(types).zip(operands) {
            self.bind(&declarator.pattern, ty, operand, is_const, out);
        }
    }

    pub(super) fn bind_name(
        &mut self,
        name: &'a ast::Name,
        ty: Option<TypeId>,
        operand: Operand<'a>,
        is_const: bool,
        out: &mut Vec<Statement>,
    ) {
        let (mut value, constant) = self.initial_value(operand, ty, is_const);
        let (may_change, narrow) = (self.may_change(name.span), value.ty);
        let is_proved = !value.is_assumed();
        match value.unnarrowed().map(|wide| wide.ty) {
            // `var node = head;` may later be given what `head` may be.
            Some(wide) if ty.is_none() && may_change && self.types.is_union(wide) => {
                value = self.coerce(value.into(), wide)
            }
            _ if ty.is_none() && may_change && value.ty == TypeId::NONE => {
                let message = format!("`null` does not tell the type of `{}`", name.text);
                value = self.fail(
                    Diagnostic::new(codes::CANNOT_INFER, name.span, message)
                        .with_hint(format!("state it, as in `string? {} = null`", name.text)),
                );
            }
            _ => {}
        }
        let variable = self.declare_variable(name, ty.unwrap_or(value.ty));
        self.update_variable(variable, |it| (it.is_const, it.value) = (is_const, constant));
        if value.ty != narrow && value.ty != TypeId::ERROR {
            self.note_assigned(&self.read(variable, name.span), narrow, is_proved);
        }
        out.push(StatementKind::Declare(variable, Some(value)).at(name.span));
    }

    /// The first value of a variable, and for a constant, what its uses can be replaced with.
    pub(in crate::body) fn initial_value(
        &mut self,
        operand: Operand<'a>,
        ty: Option<TypeId>,
        is_const: bool,
    ) -> (Expression, Option<Rc<Operand<'a>>>) {
        let stays_untyped = is_const
            && ty.is_none()
            && (matches!(operand.kind, OperandKind::Character(_))
                || operand.as_constant().is_some_and(|it| it.is_worth_inlining()));
        let untyped = stays_untyped.then(|| operand.clone());
        let value = match ty {
            Some(ty) => self.coerce(operand, ty),
            None => self.settle_declared(operand),
        };
        let is_short =
            |literal: &Literal| !matches!(literal, Literal::Text(text) if text.len() > 256);
        let is_literal = is_const
            && matches!(&value.kind, ExpressionKind::Literal(literal) if is_short(literal));
        let constant = untyped.or_else(|| is_literal.then(|| value.clone().into()));
        (value, constant.map(Rc::new))
    }

    fn declare_unassigned(
        &mut self,
        pattern: &'a ast::Pattern,
        ty: Option<TypeId>,
        is_const: bool,
        out: &mut Vec<Statement>,
    ) {
        let span = pattern.span;
        let error = match (&pattern.kind, ty) {
            (PatternKind::Name(name), Some(ty)) if !is_const => {
                let has_default =
                    ty.is_logical() || self.types.is_nullable(ty) || ty == TypeId::ERROR;
                let variable = self.declare_variable(name, ty);
                return out.push(
                    StatementKind::Declare(
                        variable,
                        has_default.then(|| Expression::new(ExpressionKind::Default, ty, span)),
                    )
                    .at(span),
                );
            }
            (PatternKind::Name(name), _) if is_const => Diagnostic::new(
                codes::NOT_ASSIGNABLE,
                span,
                format!("the constant `{}` needs a value", name.text),
            ),
            (PatternKind::Name(name), _) => Diagnostic::new(
                codes::CANNOT_INFER,
                span,
                format!("`{}` needs a type or a value", name.text),
            )
            .with_hint("write its type in place of `var`, or give it a value with `=`"),
            _ => {
                Diagnostic::new(codes::DESTRUCTURING, span, "a pattern needs a value to take apart")
            }
        };
        let value = self.fail(error);
        self.bind(pattern, ty, value.into(), false, out);
    }
}
