//! `break`, `continue`, `return` and labels.

use collie_diagnostics::{Diagnostic, Span};
use collie_syntax::ast;

use crate::body::BodyChecker;
use crate::body::context::{JumpTarget, Returns};
use crate::body::narrowing::Facts;
use crate::declarations::Origin;
use crate::operands::Operand;
use crate::tree::{Expression, Statement, StatementKind};
use crate::types::TypeId;
use crate::wording::named_function;
use crate::{codes, suggest};

impl<'a> BodyChecker<'_, 'a> {
    /// Checks something that `break` can leave, and gives the target with the facts at its jumps.
    pub(super) fn with_target<R>(
        &mut self,
        name: Option<&'a str>,
        is_loop: bool,
        check: impl FnOnce(&mut Self) -> R,
    ) -> (R, JumpTarget<'a>) {
        let label = self.new_label();
        let target = || JumpTarget {
            name,
            label,
            is_loop,
            at_break: Facts::unreachable(),
            at_continue: Facts::unreachable(),
        };
        self.context.frame.targets.push(target());
        let result = check(self);
        (result, self.context.frame.targets.pop().unwrap_or_else(target))
    }

    pub(super) fn labeled_block(
        &mut self,
        name: &'a str,
        body: &'a ast::Statement,
        span: Span,
    ) -> Statement {
        let (body, target) = self.with_target(Some(name), false, |checker| checker.nested(body));
        self.rejoin(target.at_break);
        StatementKind::Block(Some(target.label), body).at(span)
    }

    pub(super) fn jump(
        &mut self,
        name: Option<&ast::Name>,
        is_break: bool,
        span: Span,
    ) -> Statement {
        let targets = &self.context.frame.targets;
        let found = targets.iter().rposition(|target| {
            name.map_or(target.is_loop, |name| target.name == Some(&name.text))
        });
        let Some(position) = found.filter(|&it| is_break || targets[it].is_loop) else {
            let keyword = if is_break { "break" } else { "continue" };
            let error = match name {
                None => Diagnostic::new(codes::JUMP, span, format!("`{keyword}` can only stand inside a loop"))
                    .with_hint("an arm of a `switch` ends by itself, and `return` leaves a function or a lambda"),
                Some(name) if found.is_some() => Diagnostic::new(codes::JUMP, name.span, format!("`continue` needs a loop, and `{}` labels none", name.text)),
                Some(name) => {
                    let error = Diagnostic::new(codes::JUMP, name.span, format!("there is no label `{}` around this `{keyword}`", name.text));
                    suggest::with_closest(error, name, targets.iter().filter_map(|target| target.name))
                }
            };
            return self.fail(error).into_statement();
        };
        let here = self.assume(Facts::unreachable());
        let target = &self.context.frame.targets[position];
        let (label, earlier) = (
            target.label,
            if is_break { target.at_break.clone() } else { target.at_continue.clone() },
        );
        let facts = self.meet(earlier, here);
        let target = &mut self.context.frame.targets[position];
        *(if is_break { &mut target.at_break } else { &mut target.at_continue }) = facts;
        if is_break { StatementKind::Break(label) } else { StatementKind::Continue(label) }.at(span)
    }

    pub(in crate::body) fn return_statement(
        &mut self,
        value: Option<&'a ast::Expression>,
        span: Span,
    ) -> Statement {
        let expected = match self.context.frame.returns {
            Returns::Declared(ty) => Some(ty),
            Returns::Inferred { hint, .. } => hint,
            Returns::Forbidden => {
                let error = Diagnostic::new(
                    codes::RETURN,
                    span,
                    "`return` can only stand inside a function",
                );
                return self
                    .fail(error.with_hint(
                        "`Sys.exit(status)` ends the program, after `using Collie.Sys;`",
                    ))
                    .into_statement();
            }
        };
        let operand = match (value, &self.context.frame.returns) {
            (Some(value), _) => self.operand(value, expected),
            (None, &Returns::Declared(ty)) if ![TypeId::NONE, TypeId::ERROR].contains(&ty) => self
                .error(
                    codes::RETURN,
                    span,
                    format!("this `return` needs a value of type `{}`", self.wording().spelled(ty)),
                )
                .into(),
            (None, _) => Expression::null(span).into(),
        };
        Statement { span, ..self.return_operand(operand) }
    }

    pub(in crate::body) fn return_operand(&mut self, operand: Operand<'a>) -> Statement {
        let span = operand.span;
        let value = match self.context.frame.returns {
            Returns::Declared(TypeId::NONE) => match self.matcher().fit(&operand, TypeId::NONE) {
                Some(_) => self.coerce(operand, TypeId::NONE),
                None => self.report_needless_result(&operand),
            },
            Returns::Declared(ty) => self.coerce_for(operand, ty, |checker| {
                format!(
                    "{} returns",
                    named_function(&checker.locals.function(checker.current_function()).name)
                )
            }),
            Returns::Inferred { hint, .. } => self.settle_toward(operand, hint),
            Returns::Forbidden => Expression::error(span),
        };
        if let Returns::Inferred { found, .. } = &mut self.context.frame.returns {
            found.push(value.ty);
        }
        self.assume(Facts::unreachable());
        StatementKind::Return(Some(value)).at(span)
    }

    fn report_needless_result(&mut self, operand: &Operand<'a>) -> Expression {
        let ty = self.matcher().type_or_dynamic(operand);
        let function = self.function(self.current_function());
        let (name, ty) = (function.name, self.wording().spelled(ty));
        let message = format!(
            "`{name}` is declared to return nothing, but this returns a value of type `{ty}`"
        );
        let error = Diagnostic::new(codes::RETURN, operand.span, message);
        self.fail(match function.origin {
            Origin::Written(syntax) if syntax.kind == ast::FunctionKind::Plain => {
                match &syntax.result {
                    Some(result) => error
                        .with_hint(format!("change its result type to `{ty}`"))
                        .with_edit(result.span, ty),
                    None => error.with_hint(format!(
                        "write the result type after the parameters: `function {name}(…) {ty}`"
                    )),
                }
            }
            _ => error,
        })
    }
}
