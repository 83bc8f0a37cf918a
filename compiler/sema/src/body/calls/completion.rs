//! Makes the call of the chosen function: checks its lambdas, converts its arguments, and fills in
//! those that are left out.

use collie_diagnostics::{Diagnostic, Span};
use collie_syntax::ast::{self, FunctionKind};

use crate::body::BodyChecker;
use crate::body::narrowing::Loss;
use crate::codes;
use crate::declarations::Origin;
use crate::ids::FunctionId;
use crate::matching::Plan;
use crate::operands::{Argument, Call, CollectionKind, Element, Operand, OperandKind};
use crate::relations::{Inference, Variance};
use crate::signatures::Signature;
use crate::sources::PRELUDE;
use crate::tree::{Callee, Conversion, Expression, ExpressionKind, Statement};
use crate::types::{ClassKind, Type, TypeId};

impl<'a> BodyChecker<'_, 'a> {
    pub(super) fn complete(&mut self, plan: Plan<'a>, call: Call<'a>) -> Expression {
        let Plan { candidate, signature, slots, mut inference, .. } = plan;
        let (function, span) = (candidate.function, call.span);
        debug_assert_eq!(slots.len(), call.passed(&candidate).count(), "the plan is for this call");
        if let Some(name_span) = call.name_span {
            self.use_function(signature.info.name, name_span, function);
        }
        for (name, span) in call.arguments.iter().filter_map(|it| it.name.as_ref()) {
            if let Some(parameter) = signature.variables.iter().find(|it| it.name == name) {
                self.findings.refer(*span, parameter.span);
                self.findings.record_type(parameter.span, parameter.ty);
            }
        }
        let has_error =
            call.operands().any(|it| it.ty().is_some_and(|ty| self.types.is_erroneous(ty)));
        let (receiver, mut setup) = (call.receiver, Vec::new());
        let receiver = match receiver {
            Some(unused) if !candidate.takes_receiver => {
                let value = self.settle(unused.element.value);
                self.stash(value, &mut setup);
                None
            }
            receiver => receiver,
        };
        let mut elements: Vec<Element> = receiver
            .into_iter()
            .chain(call.arguments)
            .map(|Argument { element, .. }| element)
            .collect();
        if let Some(writer) =
            self.writer_for(function).filter(|_| elements.iter().all(|it| it.spread.is_none()))
        {
            return self.write_joined(writer, elements, span);
        }
        for (element, &slot) in
            elements.iter_mut().zip(&slots).filter(|(it, _)| it.value.as_callable().is_some())
        {
            let callable = std::mem::replace(&mut element.value, Operand::error(span));
            element.value =
                self.infer_from_callable(callable, signature.parameters[slot].ty, &mut inference);
        }
        let Some(type_arguments) =
            self.finish_inference(function, &signature, inference, has_error, span)
        else {
            return Expression::error(span);
        };
        let callee = Callee { function, type_arguments };
        let arguments = self.pass(&callee, &signature, elements, &slots, span, &mut setup);
        if self.may_run_user_code(function, &arguments) {
            self.lose(Loss::Call);
        }
        let result = self.types.substitute(
            signature.result,
            &signature.type_parameters,
            &callee.type_arguments,
        );
        let result = if callee.type_arguments.is_empty() {
            result
        } else {
            self.resolver().within_size_limit(result, span)
        };
        let kind = match self.function(function).kind {
            FunctionKind::Constructor => ExpressionKind::New(callee, arguments),
            _ if candidate.is_virtual => ExpressionKind::VirtualCall(callee, arguments),
            _ => ExpressionKind::Call(callee, arguments),
        };
        Expression::new(kind, result, span).after(setup)
    }

    /// Checks a lambda now if its result tells a type argument.
    fn infer_from_callable(
        &mut self,
        operand: Operand<'a>,
        pattern: TypeId,
        inference: &mut Inference,
    ) -> Operand<'a> {
        let callable = match operand.kind {
            _ if !self.relations.is_open(pattern, inference) => return operand,
            OperandKind::Sequence(setup, inner) => {
                return self.infer_from_callable(*inner, pattern, inference).after(setup);
            }
            OperandKind::Callable(ref callable) => callable,
            _ => return operand,
        };
        let pattern = self.types.non_null(pattern);
        let (parameters, result) = self.types.function_parts(pattern).unzip();
        let stated = self.stated_parameters(callable).unwrap_or_default();
        for (&parameter, stated) in parameters.iter().flatten().zip(stated) {
            stated.into_iter().for_each(|stated| {
                self.relations.unify(parameter, stated, Variance::Fits, inference)
            });
        }
        parameters
            .iter()
            .flatten()
            .for_each(|&parameter| self.relations.force(parameter, inference));
        let closure = match (parameters, result) {
            (Some(parameters), Some(result))
                if parameters.iter().all(|&it| !self.relations.is_open(it, inference)) =>
            {
                if !self.relations.is_open(result, inference) {
                    return operand;
                }
                let parameters: Vec<TypeId> = parameters
                    .iter()
                    .map(|&it| {
                        self.types.substitute(it, &inference.parameters, &inference.arguments())
                    })
                    .collect();
                let hint = self.relations.anticipate(result, inference);
                self.infer_closure(callable, &parameters, hint, operand.span)
            }
            _ => self.callable_alone(callable, operand.span),
        };
        self.relations.unify(pattern, closure.ty, Variance::Takes, inference);
        closure.into()
    }

    fn finish_inference(
        &mut self,
        function: FunctionId,
        signature: &Signature,
        mut inference: Inference,
        has_error: bool,
        span: Span,
    ) -> Option<Vec<TypeId>> {
        self.matcher().solve(&mut inference, &Vec::new());
        for ty in self.types.parameter_types(&signature.type_parameters) {
            self.relations.force(ty, &mut inference);
        }
        let arguments = inference.arguments();
        let name = self.function(function).name;
        let open = (0..arguments.len()).find(|&position| inference.fixed(position).is_none());
        let error = match (
            open,
            self.relations.broken_bound(&signature.type_parameters, &arguments),
        ) {
            (None, None) => return Some(arguments),
            (Some(position), _) => {
                let parameter = &self.types.parameter(signature.type_parameters[position]).name;
                let example = vec![
                    "number";
                    arguments.len()
                        - if position < signature.outer_count {
                            0
                        } else {
                            signature.outer_count
                        }
                ]
                .join(", ");
                Diagnostic::new(codes::CANNOT_INFER, span, format!("nothing tells which type the `{parameter}` of `{name}` is"))
                    .with_hint(format!("state it in brackets, as in `{name}[{example}](…)`, or give the result to a variable with a type"))
            }
            (_, Some((position, bound))) => {
                self.wording().bound_error(&format!("`{name}`"), arguments[position], bound, span)
            }
        };
        if !has_error {
            self.report(error);
        }
        None
    }

    /// The value for each parameter. They are evaluated in the order in which they are written.
    fn pass(
        &mut self,
        callee: &Callee,
        signature: &Signature<'a>,
        elements: Vec<Element<'a>>,
        slots: &[usize],
        span: Span,
        setup: &mut Vec<Statement>,
    ) -> Vec<Expression> {
        let parameters = &signature.parameters;
        let types: Vec<TypeId> = parameters
            .iter()
            .map(|it| {
                self.types.substitute(it.ty, &signature.type_parameters, &callee.type_arguments)
            })
            .collect();
        let computes_default = |slot: usize| {
            !slots.contains(&slot)
                && parameters[slot].default.as_ref().is_some_and(|it| literal_default(it).is_none())
        };
        let must_stash = !slots.is_sorted() || (0..parameters.len()).any(computes_default);
        let mut values: Vec<Option<Expression>> = vec![None; parameters.len()];
        let mut elements = elements.into_iter().zip(slots).peekable();
        while let Some((element, &slot)) = elements.next() {
            let value = if parameters[slot].is_rest {
                let rest = std::iter::from_fn(|| {
                    elements.next_if(|(_, next)| **next == slot).map(|(element, _)| element)
                });
                let list = Operand::new(
                    OperandKind::Collection(
                        CollectionKind::List,
                        [element].into_iter().chain(rest).collect(),
                    ),
                    span,
                );
                let ty = self.types.list_of(types[slot]);
                self.coerce(list, ty)
            } else if self.matcher().converts_for_c(callee.function, &element.value, types[slot])
                && self.matcher().fit(&element.value, types[slot]).is_none()
            {
                self.convert_for_c(element.value, types[slot])
            } else {
                self.coerce(element.value, types[slot])
            };
            values[slot] = Some(if must_stash { self.stash(value, setup) } else { value });
        }
        let mut passed: Vec<Expression> = Vec::new();
        for ((value, parameter), ty) in values.into_iter().zip(parameters).zip(types) {
            let value = value.unwrap_or_else(|| match &parameter.default {
                _ if parameter.is_rest => {
                    Expression::new(ExpressionKind::List(Vec::new()), self.types.list_of(ty), span)
                }
                None => self.convert(Expression::null(span), ty),
                Some(default) => match literal_default(default) {
                    Some(literal) => {
                        let operand = self.literal(literal, span);
                        // A literal of a wrong type is reported where it is written.
                        if self.matcher().fit(&operand, ty).is_some() {
                            self.coerce(operand, ty)
                        } else {
                            Expression::new(ExpressionKind::Default, ty, span)
                        }
                    }
                    None => {
                        let call = ExpressionKind::Call(
                            Callee { function: default.id, ..callee.clone() },
                            passed.clone(),
                        );
                        self.stash(Expression::new(call, ty, span), setup)
                    }
                },
            });
            passed.push(value);
        }
        passed
    }

    fn may_run_user_code(&self, function: FunctionId, arguments: &[Expression]) -> bool {
        let asks_instance = self.function(function).has_this
            && arguments.first().is_some_and(|it| self.types.is_interface(it.ty));
        let may_answer = |ty| {
            self.types.is_interface(ty)
                || self.types.is_parameter(ty)
                || self.types.class_of(ty).is_some_and(|it| !self.types.classes[it].in_library)
        };
        !self.function(function).in_library
            || arguments.iter().any(|argument| {
                self.brings_code(argument)
                    || (asks_instance && may_answer(unwidened_type(argument)))
            })
    }

    /// Whether the library, given this value, is given code of the user's that it may run.
    pub(in crate::body) fn brings_code(&self, argument: &Expression) -> bool {
        let is_code = |ty: &Type| match *ty {
            Type::Named(class, _) => {
                matches!(self.types.classes[class].kind, ClassKind::Interface)
            }
            _ => matches!(ty, Type::Function(..) | Type::AnyFunction),
        };
        // Such as a lazy sequence, which keeps lambdas for later.
        let holds_code = |ty: TypeId| {
            let class = self
                .types
                .class_of(ty)
                .map(|it| &self.types.classes[it])
                .filter(|it| it.in_library);
            class.is_some_and(|it| {
                it.fields
                    .iter()
                    .any(|&field| self.types.mentions(self.known_field_type(field), &is_code))
            })
        };
        let ty = unwidened_type(argument);
        matches!(self.types.get(ty), Type::Function(..) | Type::AnyFunction) || holds_code(ty)
    }

    /// `@joins(writer)` has the arguments of `print` passed on as one string, so that no value has to
    /// become an `object`.
    fn writer_for(&self, function: FunctionId) -> Option<&'a str> {
        let home = Some(self.function(function).home).filter(|home| home.module == PRELUDE)?;
        Some(&home.attributes?.annotation("joins")?.arguments.first()?.value.as_name()?.text)
    }

    fn write_joined(&mut self, writer: &str, elements: Vec<Element<'a>>, span: Span) -> Expression {
        let mut parts = Vec::new();
        for element in elements {
            parts.extend((!parts.is_empty()).then(|| Expression::text(" ", span)));
            parts.push(self.printed(element.value));
        }
        let text = match parts.pop() {
            None => Expression::text("", span),
            Some(only) if parts.is_empty() && only.ty == TypeId::STRING => only,
            Some(last) => Expression::join(parts.into_iter().chain([last]).collect(), span),
        };
        self.call_prelude(writer, [text.into()], span)
    }

    fn printed(&mut self, operand: Operand<'a>) -> Expression {
        match self.uncalled_method(&operand) {
            Some(error) => self.fail(error),
            None => self.settle(operand).unassumed(),
        }
    }
}

fn literal_default<'a>(default: &Signature<'a>) -> Option<&'a ast::Literal> {
    let Origin::DefaultArgument(value) = default.info.origin else { return None };
    if let ast::ExpressionKind::Literal(literal) = &value.kind { Some(literal) } else { None }
}

fn unwidened_type(argument: &Expression) -> TypeId {
    match &argument.kind {
        ExpressionKind::Convert(Conversion::Widen, inner) => inner.ty,
        _ => argument.ty,
    }
}
