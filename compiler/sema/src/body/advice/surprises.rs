//! Code that is correct, but does not do what it seems to.

use collie_diagnostics::{Diagnostic, Span};
use collie_syntax::ast;

use crate::body::BodyChecker;
use crate::codes;
use crate::declarations::Owner;
use crate::tree::{ExpressionKind, Statement, StatementKind};
use crate::types::TypeId;

/// The library's methods that give a copy, where the name might promise a change in place.
const COPYING: [&str; 13] = [
    "trim",
    "strip",
    "toUpper",
    "toLower",
    "replace",
    "subString",
    "sorted",
    "sortBy",
    "reversed",
    "distinct",
    "filter",
    "inserted",
    "removed",
];

impl BodyChecker<'_, '_> {
    /// A plain string with the name of a variable in braces was likely meant to be interpolated.
    pub(in crate::body) fn warn_if_uninterpolated(&mut self, text: &[u32], span: Span) {
        if self.scope.is_trusted || !text.contains(&u32::from('{')) {
            return;
        }
        let text: String = text.iter().filter_map(|&code| char::from_u32(code)).collect();
        // Escaped braces and other quotes make the source longer than the value.
        if span.range().len() != text.len() + 2 {
            return;
        }
        let mut holes = text
            .split('{')
            .skip(1)
            .filter_map(|rest| Some(ast::Name { text: rest.split_once('}')?.0.into(), span }));
        if let Some(name) = holes.find(|name| self.find_binding(name).is_some()) {
            let message = format!("`{{{}}}` stays as it is in a plain string", name.text);
            let hint = format!(
                "to insert the value, write `@\"…{{{}}}…\"`; to keep the braces, write `\\{{`",
                name.text
            );
            self.report(Diagnostic::new(codes::PLAIN_BRACES, span, message).with_hint(hint));
        }
    }

    pub(in crate::body) fn warn_if_unused(
        &mut self,
        syntax: &ast::Expression,
        statement: &Statement,
    ) {
        let StatementKind::Expression(value) = &statement.kind else { return };
        let (message, hint) = match (&value.kind, &syntax.kind) {
            (ExpressionKind::Compare(..), ast::ExpressionKind::Binary { rest, .. })
                if rest[0].operator == ast::BinaryOperator::Equal =>
            {
                ("the result of this comparison is not used".into(), "an assignment is written `=`")
            }
            (
                ExpressionKind::Binary(..) | ExpressionKind::Join(_),
                ast::ExpressionKind::Binary { rest, .. },
            ) => (
                format!("the result of this `{}` is not used", rest[0].operator.symbol()),
                "to change a variable, write for example `+=`; a function gives its result with `return`",
            ),
            (ExpressionKind::Unary(..), ast::ExpressionKind::Unary(operator, _)) => (
                format!("the result of this `{}` is not used", operator.symbol()),
                "a line that starts with `-` continues the one before only if a space follows the sign",
            ),
            (_, ast::ExpressionKind::Assign { operator: None, target, value })
                if let (Some(target), Some(source)) = (target.as_name(), value.as_name())
                    && target.text == source.text =>
            {
                (
                    format!("`{}` is assigned to itself, which has no effect", target.text),
                    "a field of the same name is reached with `this.`",
                )
            }
            (ExpressionKind::Call(callee, _), _)
                if let info = self.function(callee.function)
                    && matches!(info.home.owner, Owner::Extension(_))
                    && COPYING.contains(&info.name) =>
            {
                (
                    format!("the result of `{}` is not used", info.name),
                    "it gives a copy and leaves the original as it is: assign the result",
                )
            }
            _ => return,
        };
        if !self.scope.is_trusted && value.ty != TypeId::ERROR {
            self.report(
                Diagnostic::new(codes::UNUSED_RESULT, syntax.span, message).with_hint(hint),
            );
        }
    }
}
