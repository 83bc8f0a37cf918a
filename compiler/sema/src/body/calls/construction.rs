//! Calls of types: constructors, `list(…)` and `set(…)`, and conversions.

use collie_diagnostics::{Diagnostic, Span};
use collie_syntax::ast;

use crate::body::BodyChecker;
use crate::candidates::TypeHead;
use crate::codes;
use crate::library::{LibraryClass, LibraryFunction};
use crate::operands::{Call, CollectionKind, Operand, OperandKind};
use crate::sources::PRELUDE;
use crate::tree::{Expression, ExpressionKind, Literal};
use crate::types::{ClassKind, IntFamily, IntType, Type, TypeId};

impl<'a> BodyChecker<'_, 'a> {
    pub(in crate::body) fn new_expression(
        &mut self,
        ty: &ast::Type,
        arguments: &'a [ast::Argument],
        expected: Option<TypeId>,
        span: Span,
    ) -> Operand<'a> {
        let head = self.type_head(ty);
        self.construct(&head, arguments, Call { expected, ..Call::new(span, ty.span) })
    }

    pub(super) fn construct(
        &mut self,
        head: &TypeHead,
        arguments: &'a [ast::Argument],
        mut call: Call<'a>,
    ) -> Operand<'a> {
        let (ty, span) = (self.candidates().head_type(head), call.span);
        let is_map = self.types.library_arguments(ty, LibraryClass::Map).is_some();
        let kind = match self.types.get(ty) {
            Type::Error => {
                self.skip_arguments(arguments);
                return Operand::error(span);
            }
            Type::List(_) | Type::AnyList => CollectionKind::List,
            _ if self.types.library_arguments(ty, LibraryClass::Set).is_some() => {
                CollectionKind::Set
            }
            _ if is_map && arguments.is_empty() => CollectionKind::Map,
            _ if is_map
                && matches!(arguments, [ast::Argument { name: None, value }] if matches!(value.kind, ast::ExpressionKind::Map(_))) =>
            {
                let literal = self.operand(&arguments[0].value, head.ty.or(call.expected));
                return self.with_stated_type(literal, head);
            }
            Type::Named(..) if self.types.enum_cases(ty).is_none() => {
                return self.instantiate(head, ty, arguments, call).into();
            }
            _ => {
                self.add_hinted_arguments(&mut call, arguments, &[]);
                return self.convert_arguments(head, ty, call).into();
            }
        };
        if let Some(name) = arguments.iter().find_map(|argument| argument.name.as_ref()) {
            return self
                .error(
                    codes::ARGUMENTS,
                    name.span,
                    format!("`{}` takes its elements without names", head.name),
                )
                .into();
        }
        let hint = self.matcher().element_hint(kind, head.ty.or(call.expected));
        let elements =
            arguments.iter().map(|argument| self.element(&argument.value, hint)).collect();
        self.with_stated_type(Operand::new(OperandKind::Collection(kind, elements), span), head)
    }

    /// Makes an instance of a library class from one argument.
    pub(in crate::body) fn construct_library(
        &mut self,
        class: LibraryClass,
        argument: Expression,
    ) -> Expression {
        let (span, ty) = (argument.span, self.types.library_type(class, &[]));
        let overloads = self.candidates().constructors_of(ty, true);
        self.call(&overloads, Call::with_values(None, [argument], span))
    }

    /// `Season.values()` and `u8.wrap(x)`
    pub(super) fn call_built_in_static(
        &mut self,
        head: &TypeHead,
        name: &ast::Name,
        arguments: &'a [ast::Argument],
        span: Span,
    ) -> Option<Expression> {
        let ty = head.ty?;
        match (name.text.as_str(), arguments) {
            ("values", []) => {
                let cases = (0..self.types.enum_cases(ty)?.len() as u32)
                    .map(|ordinal| Expression::literal(Literal::Case(ordinal), ty, span));
                Some(Expression::new(
                    ExpressionKind::List(cases.collect()),
                    self.types.list_of(ty),
                    span,
                ))
            }
            ("wrap", [argument]) if self.types.is_integral(ty) => {
                let operand = self.operand(&argument.value, None);
                Some(self.wrap(operand, ty, span))
            }
            _ => None,
        }
    }

    fn with_stated_type(&mut self, literal: Operand<'a>, head: &TypeHead) -> Operand<'a> {
        match head.ty {
            Some(ty) => self.coerce(literal, ty).into(),
            None => literal,
        }
    }

    fn instantiate(
        &mut self,
        head: &TypeHead,
        ty: TypeId,
        arguments: &'a [ast::Argument],
        mut call: Call<'a>,
    ) -> Expression {
        let overloads = self.candidates().constructors_of(ty, head.ty.is_some());
        let kind = self.types.class_of(ty).map(|class| &self.types.classes[class].kind);
        let (reason, hint) = match kind {
            Some(ClassKind::Interface) => {
                ("is an interface", "make an instance of a class that implements it")
            }
            Some(ClassKind::Class { is_abstract: true }) => {
                ("is abstract", "make an instance of a class that extends it")
            }
            _ if overloads.is_empty() => {
                ("has no public constructor", "use a function of the library that gives one")
            }
            _ => {
                call.name_span = Some(head.span.after());
                self.add_arguments(&mut call, arguments, &overloads);
                let made = self.call(&overloads, call);
                return if made.ty == TypeId::ERROR {
                    Expression { ty: head.ty.unwrap_or(made.ty), ..made }
                } else {
                    made
                };
            }
        };
        self.skip_arguments(arguments);
        self.fail(
            Diagnostic::new(
                codes::CANNOT_CONSTRUCT,
                head.span,
                format!("`{}` {reason}, so it cannot be instantiated", head.name),
            )
            .with_hint(hint),
        )
    }

    /// `T(x)`, and a bit pattern from its pieces.
    fn convert_arguments(&mut self, head: &TypeHead, ty: TypeId, mut call: Call<'a>) -> Expression {
        let maker = match self.types.int_type(ty) {
            Some(IntType { family: IntFamily::Pattern, bits: 8 }) => {
                Some(LibraryFunction::MakeByte)
            }
            Some(IntType { family: IntFamily::Pattern, bits: 16 }) => {
                Some(LibraryFunction::MakeWord)
            }
            Some(IntType { family: IntFamily::Pattern, bits: 32 }) => {
                Some(LibraryFunction::MakeDword)
            }
            _ => None,
        };
        let is_single = match &call.arguments[..] {
            [only] if only.name.is_none() && only.element.spread.is_none() => {
                let given = self.matcher().type_or_dynamic(&only.element.value);
                maker.is_none() || self.types.list_element(given).is_none()
            }
            _ => false,
        };
        match (maker, call.arguments.pop_if(|_| is_single)) {
            (_, Some(only)) => self.conversion_call(only.element.value, ty, call.span),
            (Some(maker), _) => {
                let overloads = self.trusted(|checker| {
                    checker.candidates().module_functions(PRELUDE, maker.name())
                });
                let span = call.span;
                self.try_call(&overloads, Call { name_span: None, ..call }).unwrap_or_else(|_| {
                    let message = format!("`{}(…)` takes one number, or all its bits, bytes or words, and these are neither", head.name);
                    self.error(codes::ARGUMENTS, span, message)
                })
            }
            _ => self.error(
                codes::ARGUMENTS,
                call.span,
                format!(
                    "`{}(…)` converts one value, but it is given {}",
                    head.name,
                    call.arguments.len()
                ),
            ),
        }
    }
}
