//! Operators on types that lack them.

use collie_diagnostics::{Diagnostic, Span};

use crate::body::BodyChecker;
use crate::codes;
use crate::library::LibraryClass;
use crate::operands::{Call, Operand};
use crate::tree::{BinaryOperator, Expression};
use crate::types::TypeId;

impl<'a> BodyChecker<'_, 'a> {
    pub(in crate::body) fn report_operator(
        &mut self,
        symbol: &str,
        left: &Expression,
        right: &Expression,
        span: Span,
    ) -> Expression {
        let (a, b) = (left.ty, right.ty);
        let is_equality = matches!(symbol, "==" | "!=");
        if self.types.is_erroneous(a) || self.types.is_erroneous(b) {
            return Expression::error(span);
        }
        if let Some(nullable) = [left, right]
            .into_iter()
            .find(|it| it.ty != TypeId::NONE && self.types.is_nullable(it.ty))
            .filter(|_| !is_equality)
        {
            return self.report_maybe_null(nullable, &format!("`{symbol}` cannot be used on it"));
        }
        let message = match is_equality {
            true => format!(
                "{} is never equal to {}",
                self.wording().a_type(a),
                self.wording().a_type(b)
            ),
            false => {
                format!(
                    "there is no `{symbol}` between {} and {}",
                    self.wording().a_type(a),
                    self.wording().a_type(b)
                )
            }
        };
        let is_order = matches!(symbol, "<" | "<=" | ">" | ">=");
        let either = |test: &dyn Fn(TypeId) -> bool| [a, b].into_iter().find(|&ty| test(ty));
        let has_number = either(&|ty| self.types.is_numeric(ty)).is_some();
        let own_class = either(&|ty| {
            self.types.class_of(ty).is_some_and(|class| !self.types.classes[class].in_library)
                && self.types.enum_cases(ty).is_none()
        });
        let hint = match symbol {
            _ if either(&|ty| self.types.function_parts(ty).is_some()).is_some() => Some("one side is a function: call it with `()`".into()),
            "&" | "|" if a.is_logical() && b.is_logical() => Some(format!("the logical operator is `{symbol}{symbol}`")),
            "^" if a.is_logical() && b.is_logical() => Some("two truth values differ if `a != b`".into()),
            _ if has_number && either(&|ty| ty == TypeId::STRING).is_some() => Some("read the number from the text with `number(…)`".into()),
            _ if has_number && either(&TypeId::is_character).is_some() => Some("`integer(c)` gives a character's code, and `c - '0'` a digit's value".into()),
            _ if has_number && either(&TypeId::is_logical).is_some() => Some("a `bool` is no number: write `flag ? 1 : 0`".into()),
            "+" if self.types.list_element(a).is_some() => Some("`+` joins two lists; `add` puts one element at the end".into()),
            _ if is_equality => None,
            _ if let Some(ty) = either(&|ty| self.types.is_parameter(ty)) => {
                Some(format!("declare it as `[{}: {}]`", self.wording().spelled(ty), if is_order { "Comparable" } else { "Numeric" }))
            }
            _ if either(&|ty| self.types.is_union(ty)).is_some() => Some("find out which alternative it is with `is` first".into()),
            _ if is_order => own_class.map(|ty| format!("let `{0}` implement `Comparable`, with a method `integer compareTo({0} other)`", self.wording().spelled(ty))),
            _ => own_class.map(|ty| format!("declare it: `{} operator {symbol}({} a, {} b) {{ … }}`", self.wording().spelled(ty), self.wording().spelled(a), self.wording().spelled(b))),
        };
        self.fail(Diagnostic { hint, ..Diagnostic::new(codes::OPERATOR, span, message) })
    }

    pub(in crate::body) fn report_numeric_operator(
        &mut self,
        operator: BinaryOperator,
        left: &Expression,
        right: &Expression,
        span: Span,
    ) -> Expression {
        let (symbol, [a, b]) =
            (operator.symbol(), [left.ty, right.ty].map(|ty| self.wording().spelled(ty)));
        let (reason, hint) = if self.types.is_integral(left.ty) && self.types.is_integral(right.ty)
        {
            (
                "neither holds all values of the other",
                "convert one side, to the other's type or to `integer`",
            )
        } else if operator == BinaryOperator::Xor {
            ("it works on the bits of whole numbers", "a power is written `**`")
        } else if operator.is_bitwise() {
            ("it works on the bits of whole numbers", "convert with `integer(…)` first")
        } else {
            (
                "one is exact and the other is not",
                "convert one side, with `decimal(…)` or `double(…)`",
            )
        };
        self.fail(
            Diagnostic::new(
                codes::OPERATOR,
                span,
                format!("`{symbol}` cannot combine `{a}` and `{b}`: {reason}"),
            )
            .with_hint(hint),
        )
    }

    pub(in crate::body) fn report_unary(
        &mut self,
        symbol: &str,
        operand: &Expression,
        span: Span,
    ) -> Expression {
        let error = Diagnostic::new(
            codes::OPERATOR,
            span,
            format!("there is no `{symbol}` for {}", self.wording().a_type(operand.ty)),
        );
        let error = match operand.ty {
            ty if ty.is_logical() => error.with_hint("the logical negation is `!`"),
            ty if ty.is_character() => {
                error.with_hint("the next character is `character(integer(c) + 1)`")
            }
            _ => error,
        };
        self.fail_unless_erroneous(operand.ty, error)
    }

    /// For `[]` or `[]=`, with the container as the first operand.
    pub(in crate::body) fn report_indexing(
        &mut self,
        symbol: &str,
        operands: Vec<Operand<'a>>,
        span: Span,
    ) -> Expression {
        let container = self.settle(operands[0].clone());
        let ty = container.ty;
        if self.types.is_nullable(ty) && ty != TypeId::NONE {
            return self.report_maybe_null(&container, "it cannot be indexed");
        }
        let key = self
            .relations
            .as_library_class(ty, LibraryClass::Dictionary)
            .map(|arguments| arguments[0]);
        let key = key.or((self.types.list_element(ty).is_some() || ty == TypeId::STRING)
            .then_some(TypeId::NUMBER));
        if let Some(key) = key.filter(|&key| self.matcher().fit(&operands[1], key).is_none()) {
            let error = self.mismatch(
                &operands[1],
                key,
                &format!(
                    "an index into `{}` must be {}",
                    self.wording().spelled(ty),
                    self.wording().a_type(key)
                ),
            );
            return self.fail_unless_erroneous(ty, error);
        }
        let overloads = self.candidates().operators(symbol, &operands);
        let overloads = overloads.filtered(|it| self.function(it.function).has_this);
        if !overloads.is_empty() {
            return self.report_call(&overloads, &Call::with_operands(None, operands, span));
        }
        let message = format!(
            "{} {}",
            self.wording().a_type(ty),
            if symbol == "[]" {
                "cannot be indexed"
            } else {
                "has no elements that can be assigned"
            }
        );
        let error = Diagnostic::new(codes::NOT_A_SEQUENCE, span, message);
        let is_own =
            self.types.class_of(ty).is_some_and(|class| !self.types.classes[class].in_library);
        let error = match self.relations.element_type(ty) {
            _ if is_own => error.with_hint(format!("declare `operator {symbol}` in its class")),
            Some(_) => error.with_hint("`.toList()` makes a list of its elements"),
            None => error,
        };
        self.fail_unless_erroneous(ty, error)
    }
}
