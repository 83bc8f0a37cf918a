//! `assert(…)` as a statement: it narrows like an `if`, and a failed comparison shows both sides.

use collie_syntax::ast;

use crate::body::BodyChecker;
use crate::body::narrowing::Condition;
use crate::library::LibraryClass;
use crate::operands::Operand;
use crate::tree::{Comparison, Expression, Statement, StatementKind};

impl<'a> BodyChecker<'_, 'a> {
    /// The statement, if the expression is a plain call of the library's `assert`.
    pub(super) fn assertion(&mut self, syntax: &'a ast::Expression) -> Option<Statement> {
        let ast::ExpressionKind::Call(callee, arguments) = &syntax.kind else { return None };
        let name = callee.as_name().filter(|name| name.text == "assert")?;
        let (overloads, _) = self.named_functions(name);
        let function = overloads.functions().next().filter(|&it| self.function(it).in_library)?;
        if self.find_binding(name).is_some()
            || !(1..=2).contains(&arguments.len())
            || arguments.iter().any(|it| it.name.is_some())
        {
            return None;
        }
        self.findings.refer(name.span, self.function(function).span);
        let (span, mut statements) = (syntax.span, Vec::new());
        let (Condition { value, if_true, if_false }, sides) =
            self.asserted(&arguments[0].value, &mut statements);
        self.assume(if_false);
        let mut parts =
            vec![arguments.get(1).map_or(Expression::text("assertion failed", span), |message| {
                self.value(&message.value)
            })];
        parts.extend(sides);
        let exception =
            self.construct_library(LibraryClass::AssertionException, Expression::join(parts, span));
        let base = self.types.library_type(LibraryClass::Exception, &[]);
        let failure = StatementKind::Throw(self.convert(exception, base)).at(span);
        self.assume(if_true);
        statements.push(StatementKind::If(value, Vec::new(), vec![failure]).at(span));
        Some(StatementKind::Block(None, statements).at(span))
    }

    /// The condition, and the parts of a text about its sides if it is a comparison.
    fn asserted(
        &mut self,
        syntax: &'a ast::Expression,
        setup: &mut Vec<Statement>,
    ) -> (Condition, Vec<Expression>) {
        let is_null = |side: &ast::Expression| {
            matches!(side.kind, ast::ExpressionKind::Literal(ast::Literal::Null))
        };
        if let ast::ExpressionKind::Binary { first, rest } = &syntax.unparenthesized().kind
            && let [link] = &rest[..]
            && let Some(comparison) = Comparison::from_syntax(link.operator)
            && !(comparison == Comparison::NotEqual && (is_null(first) || is_null(&link.operand)))
        {
            let left = self.operand(first, None);
            let right = self.compared_operand(&left, &link.operand);
            let (left, right) = self.settle_pair(left, right);
            let [left, right] = [left, right].map(|side| self.stash(side, setup));
            let test = self.compare(
                comparison,
                Operand::from(left.clone()),
                Operand::from(right.clone()),
                syntax.span,
            );
            let text = |text: &str| Expression::text(text, syntax.span);
            let sides = vec![
                text(&format!(": left {} right\n   left: ", comparison.symbol())),
                left,
                text("\n  right: "),
                right,
            ];
            return (self.learn_from(test), sides);
        }
        (self.bool_condition(syntax), Vec::new())
    }
}
