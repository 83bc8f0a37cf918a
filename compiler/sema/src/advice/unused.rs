//! Statements that compute a value and drop it.

use collie_diagnostics::Diagnostic;
use collie_syntax::ast;

use crate::symbols::Owner;
use crate::tree::{ExpressionKind, Statement, StatementKind};
use crate::{Checker, codes};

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

impl Checker<'_> {
    pub(crate) fn warn_if_unused(&mut self, syntax: &ast::Expression, statement: &Statement) {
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
                "to change a variable, assign it, as in `x += 1`",
            ),
            (ExpressionKind::Call(callee, _), _)
                if let info = &self.functions[callee.function]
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
        if !self.context.is_trusted {
            self.report(
                Diagnostic::new(codes::UNUSED_RESULT, syntax.span, message).with_hint(hint),
            );
        }
    }
}
