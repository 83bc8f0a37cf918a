//! Works out what a call expression calls.

use collie_diagnostics::{Diagnostic, Span};
use collie_syntax::ast::{self, ExpressionKind};

use crate::body::BodyChecker;
use crate::body::expressions::{Binding, Guards, Head};
use crate::body::narrowing::Loss;
use crate::codes;
use crate::library::LibraryClass;
use crate::operands::{Call, Operand};
use crate::tree::{Expression, Selector};
use crate::types::TypeId;
use crate::wording::counted;

impl<'a> BodyChecker<'_, 'a> {
    pub(in crate::body) fn call_expression(
        &mut self,
        callee: &'a ast::Expression,
        arguments: &'a [ast::Argument],
        expected: Option<TypeId>,
        span: Span,
        guards: &mut Guards,
    ) -> Operand<'a> {
        let mut call = Call { expected, ..Call::new(span, callee.span) };
        if callee.as_name().is_none()
            && let Some(head) = self.named_type(callee)
        {
            return self.construct(&head, arguments, call);
        }
        let mut callee = callee;
        if let Some((target, types)) =
            callee.as_type_application().filter(|(_, types)| self.are_type_arguments(callee, types))
        {
            (callee, call.type_arguments) = (target, self.resolve_types(&types));
        }
        match &callee.kind {
            ExpressionKind::Name(name) => self.call_name(callee, name, arguments, call),
            ExpressionKind::Member { target, name, is_optional } => {
                call.name_span = Some(name.span);
                let head = match self.range_receiver(target, &name.text, expected) {
                    Some(range) => Head::Value(range),
                    None => self.head(target, *is_optional, guards),
                };
                self.call_on_head(head, name, arguments, call)
            }
            ExpressionKind::This => {
                let error = Diagnostic::new(
                    codes::MISPLACED,
                    callee.span,
                    "another constructor cannot be called from a body",
                );
                self.fail(
                    error.with_hint(
                        "write `: this(…)` between a constructor's parameters and its body",
                    ),
                )
                .into()
            }
            _ => {
                let function = self.linked_value(callee, guards);
                self.call_written_value(function, arguments, call).into()
            }
        }
    }

    /// The expected type flows into a range whose elements are the result: `(1..9).toList()`.
    fn range_receiver(
        &mut self,
        target: &'a ast::Expression,
        method: &str,
        expected: Option<TypeId>,
    ) -> Option<Operand<'a>> {
        let expected = expected
            .filter(|_| matches!(target.unparenthesized().kind, ExpressionKind::Range { .. }))?;
        let element = match method {
            "sum" | "first" | "last" | "min" | "max" => expected,
            "toList" | "toSet" | "sorted" => self.relations.element_type(expected)?,
            _ => return None,
        };
        let hint = self.types.library_type(LibraryClass::Iterable, &[element]);
        Some(self.operand(target, Some(hint)))
    }

    /// Whether the brackets of `f[…]` hold types rather than an index.
    fn are_type_arguments(&mut self, callee: &ast::Expression, types: &[ast::Type]) -> bool {
        let target = match &callee.kind {
            ExpressionKind::Index(target, _) | ExpressionKind::Slice { target, .. } => target,
            _ => return true,
        };
        let first = types.first().and_then(ast::Type::as_name);
        let is_index = first.is_some_and(|name| self.find_binding(name).is_some());
        match &target.kind {
            ExpressionKind::Name(name) => self.find_binding(name).is_none(),
            ExpressionKind::Member { .. } => {
                !is_index && self.trial(|checker| checker.resolve_types(types)).is_some()
            }
            _ => false,
        }
    }

    fn call_name(
        &mut self,
        callee: &'a ast::Expression,
        name: &'a ast::Name,
        arguments: &'a [ast::Argument],
        mut call: Call<'a>,
    ) -> Operand<'a> {
        let (overloads, this) = self.named_functions(name);
        let has_type = self.resolver().find_type(name).is_some();
        // A variable that cannot be called hides no function: `sum = sum(items)`.
        let is_value = self.find_binding(name).is_some_and(|binding| {
            (overloads.is_empty() && !has_type) || self.is_callable(binding, name)
        });
        if is_value {
            let function = self.value(callee);
            return self.call_written_value(function, arguments, call).into();
        }
        let is_own = overloads.functions().any(|function| !self.function(function).in_library);
        if has_type
            && !(is_own && self.matcher().takes_shape(&overloads, arguments, this.is_some()))
        {
            let head = callee.as_type().map(|written| self.type_head(&written));
            return head
                .map_or(Operand::error(call.span), |head| self.construct(&head, arguments, call));
        }
        if overloads.is_empty() {
            let error = self.report_unknown_function(name);
            self.skip_arguments(arguments);
            return error.into();
        }
        call.receiver = this.map(|this| Operand::from(this).into());
        self.add_arguments(&mut call, arguments, &overloads);
        self.call(&overloads, call).into()
    }

    fn is_callable(&mut self, binding: Binding, name: &'a ast::Name) -> bool {
        let ty = match binding {
            Binding::Variable(variable) => self.variable(variable).ty,
            Binding::Member => {
                let this = self.declarations.owner_type(self.scope.owner);
                return self.has_callable_member(this, &name.text);
            }
        };
        self.types.is_function_like(ty)
    }

    fn call_on_head(
        &mut self,
        head: Head<'a>,
        name: &'a ast::Name,
        arguments: &'a [ast::Argument],
        mut call: Call<'a>,
    ) -> Operand<'a> {
        let overloads = match head {
            _ if name.text.is_empty() => return Operand::error(call.span),
            Head::Value(receiver) => {
                return self.call_written_method(receiver, name, arguments, call);
            }
            Head::Base(this) => {
                let overloads = self.base_methods(&name.text);
                if overloads.is_empty() {
                    return self.call_missing_base(this, name, arguments, call).into();
                }
                call.receiver = Some(Operand::from(self.this(this.span)).into());
                self.add_arguments(&mut call, arguments, &overloads);
                return self.call(&overloads, call).into();
            }
            Head::Type(ref ty)
                if let Some(result) = self.call_built_in_static(ty, name, arguments, call.span) =>
            {
                return result.into();
            }
            Head::Type(ref ty) => self
                .candidates()
                .statics_of(ty, &name.text)
                .filtered(|it| !self.functions().is_property(it.function)),
            Head::Module(module) => self.candidates().module_functions(module, &name.text),
        };
        if overloads.is_empty() {
            let function = self.member(head, name, name.span);
            let function = self.settle(function);
            return self.call_written_value(function, arguments, call).into();
        }
        self.add_arguments(&mut call, arguments, &overloads);
        self.call(&overloads, call).into()
    }

    pub(super) fn call_written_value(
        &mut self,
        function: Expression,
        arguments: &'a [ast::Argument],
        mut call: Call<'a>,
    ) -> Expression {
        let hints: Vec<_> = self
            .types
            .function_parts(function.ty)
            .into_iter()
            .flat_map(|(parameters, _)| parameters)
            .map(Some)
            .collect();
        self.add_hinted_arguments(&mut call, arguments, &hints);
        self.call_value(function, call)
    }

    pub(in crate::body) fn call_value(
        &mut self,
        function: Expression,
        call: Call<'a>,
    ) -> Expression {
        let (ty, span) = (function.ty, call.span);
        self.lose(Loss::Call);
        if let Some(odd) = call
            .arguments
            .iter()
            .find(|it| it.name.is_some() || it.element.spread.is_some())
            .filter(|_| ty != TypeId::ERROR)
        {
            return self.error(
                codes::ARGUMENTS,
                odd.element.value.span,
                "a function value takes neither named nor spread arguments",
            );
        }
        let arguments = call.arguments.into_iter().map(|argument| argument.element.value);
        match self.types.function_parts(ty) {
            Some((parameters, result)) if parameters.len() == arguments.len() => {
                let arguments = arguments
                    .zip(parameters)
                    .map(|(argument, ty)| self.coerce(argument, ty))
                    .collect();
                Expression::new(
                    crate::tree::ExpressionKind::ValueCall(Box::new(function), arguments),
                    result,
                    span,
                )
            }
            Some((parameters, _)) => {
                let wanted = counted(parameters.len(), "argument");
                self.error(
                    codes::ARGUMENTS,
                    span,
                    format!(
                        "a function of type `{}` takes {wanted}, not {}",
                        self.wording().spelled(ty),
                        arguments.len()
                    ),
                )
            }
            None if ty.is_object() || ty == TypeId::ANY_FUNCTION => {
                let operands = [function]
                    .into_iter()
                    .chain(arguments.map(|argument| self.dynamic_argument(argument)))
                    .collect();
                Expression::dynamic(Selector::Call, operands, TypeId::ANY, span)
            }
            None => self.report_not_callable(&function, span),
        }
    }
}
