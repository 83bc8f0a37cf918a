//! Conditions, with what is known where each is true and where it is not.

use collie_diagnostics::Diagnostic;
use collie_syntax::ast::{self, BinaryOperator, UnaryOperator};

use super::Facts;
use crate::body::BodyChecker;
use crate::codes;
use crate::library::LibraryClass;
use crate::operands::Operand;
use crate::tree::{Comparison, Conversion, Expression, ExpressionKind, Literal, Logic};
use crate::types::TypeId;

pub struct Condition {
    pub value: Expression,
    pub if_true: Facts,
    pub if_false: Facts,
}

impl<'a> BodyChecker<'_, 'a> {
    /// The test of an `if` or a loop.
    pub(in crate::body) fn bool_condition(&mut self, syntax: &'a ast::Expression) -> Condition {
        let mut condition = self.condition(syntax);
        if condition.value.ty == TypeId::TRIBOOL {
            condition.value = self.report_condition(&condition.value);
        }
        condition
    }

    /// A `bool` or a `tribool`.
    pub(in crate::body) fn condition(&mut self, syntax: &'a ast::Expression) -> Condition {
        let condition = self.test(syntax);
        self.require_logical(condition)
    }

    /// The test of a conditional with three branches, where a dynamic value may be `unset`.
    pub(in crate::body) fn three_way_condition(
        &mut self,
        syntax: &'a ast::Expression,
    ) -> Condition {
        let mut condition = self.test(syntax);
        if condition.value.ty.is_object() {
            condition.value = condition.value.converted(Conversion::Checked, TypeId::TRIBOOL);
        }
        self.require_logical(condition)
    }

    fn require_logical(&mut self, mut condition: Condition) -> Condition {
        condition.value = match condition.value.ty {
            TypeId::BOOL | TypeId::TRIBOOL | TypeId::ERROR => condition.value,
            ty if ty.is_object() => condition.value.converted(Conversion::Checked, TypeId::BOOL),
            _ => self.report_condition(&condition.value),
        };
        condition
    }

    /// `!`, `&&` or `||` as a value.
    pub(in crate::body) fn logical(&mut self, syntax: &'a ast::Expression) -> Expression {
        let Condition { value, if_true, if_false } = self.test(syntax);
        self.context.frame.facts = self.meet(if_true, if_false);
        value
    }

    fn test(&mut self, syntax: &'a ast::Expression) -> Condition {
        match &syntax.kind {
            ast::ExpressionKind::Parenthesized(inner) => self.test(inner),
            ast::ExpressionKind::Unary(UnaryOperator::Not, operand) => {
                let Condition { value, if_true, if_false } = self.test(operand);
                let value = self.not(value, syntax.span);
                Condition { value, if_true: if_false, if_false: if_true }
            }
            ast::ExpressionKind::Binary { first, rest }
                if matches!(rest[0].operator, BinaryOperator::And | BinaryOperator::Or) =>
            {
                let first = self.test(first);
                if rest[0].operator == BinaryOperator::Or
                    && self.types.is_nullable(first.value.ty)
                    && !first.value.ty.is_object()
                {
                    let message = format!(
                        "`||` takes two `bool`s, but its left side is {}",
                        self.wording().a_type(first.value.ty)
                    );
                    let error = Diagnostic::new(codes::CONDITION, first.value.span, message)
                        .with_hint("`??` gives a fallback for `null`");
                    return Condition {
                        value: self.fail(error.with_edit(rest[0].operator_span, "??")),
                        ..first
                    };
                }
                let first = self.require_logical(first);
                rest.iter().fold(first, |left, link| self.connect(left, link))
            }
            _ => {
                let value = self.value(syntax);
                self.learn_from(value)
            }
        }
    }

    fn connect(&mut self, left: Condition, link: &'a ast::Link) -> Condition {
        let is_and = link.operator == BinaryOperator::And;
        let (undecided, decided) =
            if is_and { (left.if_true, left.if_false) } else { (left.if_false, left.if_true) };
        // After `unset`, the right side runs although the left is neither true nor false.
        let undecided = if left.value.ty == TypeId::TRIBOOL {
            self.meet(undecided, decided.clone())
        } else {
            undecided
        };
        self.assume(undecided);
        let right = self.condition(&link.operand);
        let ty = if [left.value.ty, right.value.ty].contains(&TypeId::TRIBOOL) {
            TypeId::TRIBOOL
        } else {
            TypeId::BOOL
        };
        let [first, second] = [left.value, right.value].map(|side| self.convert(side, ty));
        let value = first.combined(if is_and { Logic::And } else { Logic::Or }, second);
        let (if_true, if_false) = match is_and {
            true => (right.if_true, self.meet(decided, right.if_false)),
            false => (self.meet(decided, right.if_true), right.if_false),
        };
        if ty == TypeId::TRIBOOL {
            let either = self.meet(if_true, if_false);
            return Condition { value, if_true: either.clone(), if_false: either };
        }
        Condition { value, if_true, if_false }
    }

    /// What a test that has just been checked tells.
    pub(in crate::body) fn learn_from(&self, value: Expression) -> Condition {
        let (if_true, if_false) = match &value.kind {
            ExpressionKind::Is(subject, ty) => self.split_by_type(subject, *ty),
            ExpressionKind::Compare(
                comparison @ (Comparison::Equal | Comparison::NotEqual),
                left,
                right,
            ) if left.ty == TypeId::NONE || right.ty == TypeId::NONE => {
                let (subject, null) =
                    if left.ty == TypeId::NONE { (right, left) } else { (left, right) };
                let present = if self.is_stable(null) {
                    self.split_by_type(subject, TypeId::NONE).1
                } else {
                    self.facts()
                };
                if *comparison == Comparison::Equal {
                    (self.facts(), present)
                } else {
                    (present, self.facts())
                }
            }
            ExpressionKind::Call(callee, arguments)
                if let (name @ ("isNull" | "isNotNull"), [subject]) =
                    (self.function(callee.function).name, &arguments[..])
                    && self.function(callee.function).in_library =>
            {
                let present = self.split_by_type(subject, TypeId::NONE).1;
                if name == "isNull" { (self.facts(), present) } else { (present, self.facts()) }
            }
            ExpressionKind::Literal(Literal::Bool(true)) => (self.facts(), Facts::unreachable()),
            _ => (self.facts(), self.facts()),
        };
        Condition { value, if_true, if_false }
    }

    /// What holds if the value is of the type, and if it is not.
    pub(in crate::body) fn split_by_type(
        &self,
        subject: &Expression,
        tested: TypeId,
    ) -> (Facts, Facts) {
        let (passing, failing) = self.relations.partition(subject.ty, tested);
        (self.facts_with(subject, passing), self.facts_with(subject, failing))
    }

    fn not(&mut self, value: Expression, span: collie_diagnostics::Span) -> Expression {
        match value.ty {
            TypeId::ERROR => value,
            ty if ty.is_logical() => Expression { span, ..value.negated() },
            ty if ty.is_object() => value.converted(Conversion::Checked, TypeId::BOOL).negated(),
            _ => match self.user_operator("!", vec![Operand::from(value.clone())], span) {
                Ok(result) => result,
                Err(_) => self.report_condition(&value),
            },
        }
    }

    fn report_condition(&mut self, value: &Expression) -> Expression {
        let (ty, end) = (value.ty, value.span.after());
        let error = Diagnostic::new(
            codes::CONDITION,
            value.span,
            format!("a condition must be a `bool`, but this is {}", self.wording().a_type(ty)),
        );
        let is_simple = matches!(
            value.unnarrowed().unwrap_or(value).kind,
            ExpressionKind::Read(_) | ExpressionKind::Call(..) | ExpressionKind::VirtualCall(..)
        );
        let (hint, suffix) = match ty {
            _ if matches!(value.kind, ExpressionKind::Assign(..)) => {
                ("`=` assigns; compare with `==`", "")
            }
            TypeId::TRIBOOL => (
                "say which case is meant, with `.isTrue()`, `.isFalse()` or `.isUnset()`",
                ".isTrue()",
            ),
            _ if self.types.non_null(ty) == TypeId::BOOL => {
                ("say what `null` counts as, with `?? false`", "")
            }
            _ if self.types.is_nullable(ty) => {
                ("compare it with `null`: `!= null` or `== null`", " != null")
            }
            _ if self.types.is_numeric(ty) => ("compare it with zero: `!= 0` or `== 0`", " != 0"),
            _ if self.relations.as_library_class(ty, LibraryClass::Iterable).is_some() => {
                ("ask whether it `.isEmpty()`", "")
            }
            _ => return self.fail(error),
        };
        let error = error.with_hint(hint);
        self.fail(if is_simple && !suffix.is_empty() {
            error.with_edit(end, suffix)
        } else {
            error
        })
    }
}
