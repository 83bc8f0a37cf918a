//! Values of a wrong type.

use collie_diagnostics::{Diagnostic, Span};

use super::members::uncalled;
use crate::body::BodyChecker;
use crate::codes;
use crate::library::LibraryClass;
use crate::operands::{Callable, Constant, Operand, OperandKind};
use crate::tree::{BinaryOperator, Expression, ExpressionKind};
use crate::types::{Type, TypeId};
use crate::wording::counted;

impl<'a> BodyChecker<'_, 'a> {
    pub(in crate::body) fn report_mismatch(
        &mut self,
        operand: &Operand<'a>,
        wanted: TypeId,
    ) -> Expression {
        self.report_demand(operand, wanted, "expected")
    }

    /// Like [`Self::coerce`], with a message that opens with who needs the type.
    pub(in crate::body) fn coerce_for(
        &mut self,
        operand: Operand<'a>,
        wanted: TypeId,
        demand: impl FnOnce(&Self) -> String,
    ) -> Expression {
        if operand.ty() == Some(wanted)
            || operand.has_parts()
            || self.matcher().fit(&operand, wanted).is_some()
        {
            return self.coerce(operand, wanted);
        }
        self.report_demand(&operand, wanted, &demand(self))
    }

    fn report_demand(&mut self, operand: &Operand<'a>, wanted: TypeId, demand: &str) -> Expression {
        let error =
            self.mismatch(operand, wanted, &format!("{demand} {}", self.wording().a_type(wanted)));
        let is_excused = self.types.is_erroneous(wanted)
            || operand.ty().is_some_and(|ty| self.types.is_erroneous(ty));
        Expression {
            ty: wanted,
            ..if is_excused { Expression::error(operand.span) } else { self.fail(error) }
        }
    }

    /// `demand` opens the message, and names the wanted type.
    pub(super) fn mismatch(
        &self,
        operand: &Operand<'a>,
        wanted: TypeId,
        demand: &str,
    ) -> Diagnostic {
        let (span, target) = (operand.span, self.types.non_null(wanted));
        let error = |found: &str| {
            Diagnostic::new(codes::MISMATCH, span, format!("{demand}, but this is {found}"))
                .with_label(format!("this is {found}"))
        };
        match (&operand.kind, operand.as_callable()) {
            (OperandKind::Constant(constant), _) if self.types.is_numeric(target) => {
                return self.constant_error(constant, target, span);
            }
            (&OperandKind::Character(code), _) if target == TypeId::CHAR => {
                let message = format!("U+{code:X} does not fit a `char`, which is one UTF-16 unit");
                return Diagnostic::new(codes::CONSTANT_RANGE, span, message)
                    .with_hint("a `character` holds any character");
            }
            (_, Some(Callable::Lambda(lambda))) => {
                return error(&format!(
                    "a lambda with {}",
                    counted(lambda.parameters.len(), "parameter")
                ));
            }
            (_, Some(Callable::Named(overloads, _)))
                if self.types.function_parts(target).is_none() =>
            {
                return uncalled(&overloads.name, span);
            }
            (_, Some(callable @ Callable::Named(overloads, _))) => {
                return error(
                    &self.matcher().callable_type(callable).map_or(
                        format!("`{}`, which takes other arguments", overloads.name),
                        |ty| self.wording().a_type(ty),
                    ),
                );
            }
            _ => {}
        }
        let given = self.matcher().type_or_dynamic(operand);
        let present = self.types.non_null(given);
        if let Some(value) = operand.typed().filter(|_| {
            present != given && self.relations.conversion_cost(present, wanted).is_some()
        }) {
            let subject = self.spelling(value).map_or("this".into(), |it| format!("`{it}`"));
            let error = Diagnostic::new(
                codes::MAYBE_NULL,
                span,
                format!("{demand}, but {subject} may be null"),
            );
            return self.with_null_advice(error, value, "give a fallback with `??`");
        }
        if operand.typed().is_some_and(|it| {
            it.ty == TypeId::NONE && !matches!(it.kind, ExpressionKind::Literal(_))
        }) {
            return error("`none`, which is no value").with_hint("a function without a result type returns nothing, and so does a method that changes a list in place");
        }
        self.with_conversion_advice(error(&self.wording().a_type(given)), operand, given, target)
    }

    /// The mistake, if this `none` that is to be kept in a variable comes from a call.
    pub(in crate::body) fn no_result(&self, value: &Expression) -> Option<Diagnostic> {
        let (ExpressionKind::Call(callee, _) | ExpressionKind::VirtualCall(callee, _)) =
            &value.kind
        else {
            return None;
        };
        let (name, hint) = match self.function(callee.function).name {
            _ if self.signature(callee.function).result != TypeId::NONE => return None,
            "sort" => ("sort", "it changes the list in place; `sorted()` gives a copy"),
            "reverse" => ("reverse", "it changes the list in place; `reversed()` gives a copy"),
            "printLine" => ("print", "call it as a statement"),
            name => (name, "call it as a statement, or give the function a result type"),
        };
        Some(
            Diagnostic::new(
                codes::CANNOT_INFER,
                value.span,
                format!("`{name}` gives no value to keep in a variable"),
            )
            .with_hint(hint),
        )
    }

    fn with_conversion_advice(
        &self,
        error: Diagnostic,
        operand: &Operand<'a>,
        given: TypeId,
        wanted: TypeId,
    ) -> Diagnostic {
        let (span, name) = (operand.span, self.wording().spelled(wanted));
        let wrapped = |error: Diagnostic| match name.starts_with(['+', '-']) {
            true => {
                error.with_edit(span.before(), "(").with_edit(span.after(), format!(") as {name}"))
            }
            false => {
                error.with_edit(span.before(), format!("{name}(")).with_edit(span.after(), ")")
            }
        };
        let is_division = matches!(
            operand.typed().map(|it| &it.kind),
            Some(ExpressionKind::Binary(BinaryOperator::Divide, ..))
        );
        match (&self.types.get(given).clone(), &self.types.get(wanted).clone()) {
            (Type::None, _) => {
                error.with_hint(format!("only a type with `?` holds `null`, such as `{name}?`"))
            }
            _ if is_division && self.types.is_integral(wanted) => error
                .with_hint("`/` never truncates; `~/` is the division that gives a whole number"),
            _ if self.types.is_numeric(given) && self.types.is_numeric(wanted) => {
                let effect = match (self.types.is_integral(given), self.types.is_integral(wanted)) {
                    (_, false) => "may round",
                    (true, true) => "throws if it is out of range",
                    (false, true) => "drops a fraction",
                };
                wrapped(
                    error
                        .with_note("only a conversion that loses nothing is implicit")
                        .with_hint(format!("convert it with `{name}(…)`, which {effect}")),
                )
            }
            _ if self.types.library_arguments(given, LibraryClass::Entry).is_some() => {
                error.with_hint("`for (entry : m)` gives entries, with `.key` and `.value`; `for (key, value : m)` gives both")
            }
            (Type::Tribool, Type::Bool) => error.with_hint(
                "say which case is meant, with `.isTrue()`, `.isFalse()` or `.isUnset()`",
            ),
            (_, Type::Bool) if self.types.is_numeric(given) => {
                error.with_hint("compare it with zero: `!= 0`")
            }
            (Type::String, Type::Char | Type::Character)
                if matches!(operand.typed().map(|it| &it.kind), Some(ExpressionKind::Join(_))) =>
            {
                error.with_hint(
                    "`+` joins text; the character after `c` is `character(integer(c) + 1)`",
                )
            }
            (Type::String, Type::Char | Type::Character) => error.with_hint(
                "a character is written in single quotes, and `text[0]` is the first of a string",
            ),
            (_, Type::String) if self.types.is_numeric(given) || given.is_logical() => {
                wrapped(error.with_hint("`string(…)` gives its text"))
            }
            _ if given.is_text() && self.types.is_numeric(wanted) => {
                let effect = if given == TypeId::STRING {
                    "reads a number from text"
                } else {
                    "gives its code"
                };
                wrapped(error.with_hint(format!("`{name}(…)` {effect}")))
            }
            (&Type::List(from), &Type::List(to)) if self.relations.widens(from, to) => {
                let error = error
                    .with_note("a list is shared, so it keeps its element type")
                    .with_hint("copy it with `[...items]`");
                error.with_edit(span.before(), "[...").with_edit(span.after(), "]")
            }
            _ if self.types.list_element(wanted).is_some() && self.relations.element_type(given).is_some() => {
                error.with_hint("`.toList()` makes a list of its elements")
            }
            _ if self.types.library_arguments(wanted, LibraryClass::Set).is_some()
                && self.types.list_element(given).is_some() =>
            {
                error.with_hint("write `set(1, 2)`, or call `.toSet()`")
            }
            _ if self.relations.is_subtype(wanted, given) => error
                .with_hint(format!("test it with `is {name}` first, or cast it with `as {name}`")),
            _ if self.types.is_interface(wanted)
                && self.types.class_of(given).is_some_and(|it| !self.types.classes[it].in_library) =>
            {
                error.with_hint(format!(
                    "declare `{}` with `implements {name}`",
                    self.wording().spelled(given)
                ))
            }
            _ => error,
        }
    }

    fn constant_error(&self, constant: &Constant, ty: TypeId, span: Span) -> Diagnostic {
        let name = self.wording().spelled(ty);
        let error = |message: String| Diagnostic::new(codes::CONSTANT_RANGE, span, message);
        let value = constant.evaluate(None).map(|it| it.to_string()).map(|it| {
            if it.len() > 40 { format!("this number of {} digits", it.len()) } else { it }
        });
        match (value, self.types.int_type(ty)) {
            (Some(value), Some(int)) => {
                let (least, greatest) = int.range();
                error(format!(
                    "{value} does not fit `{name}`, which goes from {least} to {greatest}"
                ))
                .with_hint(format!("use a wider type, or keep the low bits with `{name}.wrap(…)`"))
            }
            (Some(value), None) => error(format!("{value} does not fit `{name}` exactly"))
                .with_hint(format!("convert it with `{name}(…)`, or use `integer`")),
            _ if self.types.is_float(ty) => {
                error(format!("this number is outside the range of `{name}`"))
            }
            _ if matches!(constant, Constant::Binary(BinaryOperator::Divide, ..)) => error(
                format!("this quotient is not whole, so it does not fit `{name}`"),
            )
            .with_hint("`/` never truncates; `~/` is the division that gives a whole number"),
            _ => {
                let subject = if let Constant::Fraction { value, .. } = constant {
                    format!("the fraction {value:?}")
                } else {
                    "this number".into()
                };
                error(format!("{subject} does not fit `{name}`")).with_hint(format!(
                    "use `number` or `double`, or drop the fraction with `{name}(…)`"
                ))
            }
        }
    }

    pub(in crate::body) fn report_cast(
        &mut self,
        from: TypeId,
        to: TypeId,
        span: Span,
    ) -> Expression {
        let error = Diagnostic::new(
            codes::CAST,
            span,
            format!(
                "{} cannot be converted to `{}`",
                self.wording().a_type(from),
                self.wording().spelled(to)
            ),
        );
        let error = match (self.types.list_element(from), self.types.list_element(to)) {
            (Some(_), Some(element)) => error.with_hint(format!(
                "convert each element: `.map(item => item as {})`",
                self.wording().spelled(element)
            )),
            _ if to == TypeId::BOOL && self.types.is_numeric(from) => {
                error.with_hint("compare it with zero: `!= 0`")
            }
            _ => error,
        };
        Expression { ty: to, ..self.fail(error) }
    }
}
