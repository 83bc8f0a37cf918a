//! Lambdas, and functions and methods as values.

use collie_diagnostics::{Diagnostic, Span};
use collie_syntax::ast;

use super::BodyChecker;
use super::context::Returns;
use super::locals::ClosureKey;
use crate::codes;
use crate::ids::FunctionId;
use crate::operands::{Call, Callable, Operand, Overloads};
use crate::tree::{Callee, Expression, ExpressionKind, Implementation, Statement, StatementKind};
use crate::types::{Type, TypeId};

impl<'a> BodyChecker<'_, 'a> {
    /// The types of the parameters, where it states them.
    pub(super) fn stated_parameters(
        &mut self,
        callable: &Callable<'a>,
    ) -> Option<Vec<Option<TypeId>>> {
        match callable {
            Callable::Lambda(lambda) => Some(
                lambda
                    .parameters
                    .iter()
                    .map(|it| Some(self.resolve_type(it.ty.as_ref()?)))
                    .collect(),
            ),
            Callable::Named(..) => {
                let ty = self.matcher().callable_type(callable)?;
                Some(self.types.function_parts(ty)?.0.into_iter().map(Some).collect())
            }
        }
    }

    /// As a value of a function type, or of some function type if that is `function`.
    pub(super) fn callable_as(
        &mut self,
        callable: &Callable<'a>,
        ty: TypeId,
        span: Span,
    ) -> Expression {
        match (self.types.function_parts(ty), self.stated_parameters(callable)) {
            (Some((parameters, result)), _) => {
                self.closure(callable, &parameters, Returns::Declared(result), span)
            }
            (None, Some(stated)) => {
                let parameters: Vec<TypeId> =
                    stated.into_iter().map(|it| it.unwrap_or(TypeId::ANY)).collect();
                self.infer_closure(callable, &parameters, None, span)
            }
            (None, None) => self.infer_closure(callable, &[TypeId::ANY], None, span),
        }
    }

    /// As a value where no type is expected.
    pub(super) fn callable_alone(&mut self, callable: &Callable<'a>, span: Span) -> Expression {
        if let Some(parameters) = self
            .stated_parameters(callable)
            .and_then(|it| it.into_iter().collect::<Option<Vec<_>>>())
        {
            return self.infer_closure(callable, &parameters, None, span);
        }
        self.fail(match callable {
            Callable::Lambda(lambda) => {
                let name = lambda.parameters.iter().find(|it| it.ty.is_none()).map_or("x", |it| &it.name.text);
                Diagnostic::new(codes::CANNOT_INFER, span, format!("nothing tells the type of the parameter `{name}`"))
                    .with_hint(format!("state it, as in `(number {name}) => …`"))
            }
            Callable::Named(overloads, _) => {
                Diagnostic::new(codes::CANNOT_INFER, span, format!("nothing tells which form of `{}` is meant", overloads.name))
                    .with_hint("call it with `()`, or give it to a variable of a function type, such as `(number) -> number`")
            }
        })
    }

    /// With these parameters, and the result that its body gives.
    pub(super) fn infer_closure(
        &mut self,
        callable: &Callable<'a>,
        parameters: &[TypeId],
        hint: Option<TypeId>,
        span: Span,
    ) -> Expression {
        let key = (span, parameters.to_vec(), hint);
        let returns = match self.lambda_results.get(&key) {
            Some(&result) => Returns::Declared(result),
            None => Returns::Inferred { hint, found: Vec::new() },
        };
        let (closure, must_repeat) = self.closure_once(callable, parameters, returns, span);
        match self.types.function_parts(closure.ty).filter(|_| must_repeat) {
            Some((_, result)) => {
                self.lambda_results.insert(key, result);
                self.closure(callable, parameters, Returns::Declared(result), span)
            }
            None => closure,
        }
    }

    /// Wraps a function value in one of another type.
    pub(super) fn adapt_function(&mut self, function: Expression, ty: TypeId) -> Expression {
        let (span, mut setup) = (function.span, Vec::new());
        let Some((parameters, result)) = self.types.function_parts(ty) else {
            return Expression::error(span);
        };
        let function = self.stash(function, &mut setup);
        let adapter = self.add_inline_function("lambda", span, self.local_home());
        let body = self.inside(adapter, Returns::Declared(result), |checker| {
            let arguments = checker.anonymous_parameters(&parameters, span);
            let value = checker.call_value(function, Call::with_values(None, arguments, span));
            checker.forward(value.into())
        });
        self.finish_lambda(adapter, body, parameters, result).after(setup)
    }

    fn closure(
        &mut self,
        callable: &Callable<'a>,
        parameters: &[TypeId],
        returns: Returns,
        span: Span,
    ) -> Expression {
        self.closure_once(callable, parameters, returns, span).0
    }

    /// Also gives whether it returned values of several types, which still have to be converted.
    fn closure_once(
        &mut self,
        callable: &Callable<'a>,
        parameters: &[TypeId],
        returns: Returns,
        span: Span,
    ) -> (Expression, bool) {
        if let Some(direct) = self.direct_closure(callable, parameters, &returns, span) {
            return (direct, false);
        }
        let key = self.closure_key(callable, parameters, &returns, span);
        if let Some(known) = key.as_ref().and_then(|key| self.locals.closure(key)) {
            return (known.clone(), false);
        }
        let function = self.add_inline_function("lambda", span, self.local_home());
        let (body, returns) = self.inside(function, returns, |checker| {
            let body = match callable {
                Callable::Lambda(lambda) => checker.lambda_body(lambda, parameters),
                Callable::Named(overloads, receiver) => {
                    checker.forwarding_body(overloads, receiver.clone(), parameters, span)
                }
            };
            (body, std::mem::take(&mut checker.context.frame.returns))
        });
        let (result, is_mixed) = match returns {
            Returns::Inferred { found, .. } => {
                let result = found
                    .iter()
                    .copied()
                    .reduce(|a, b| self.relations.join(a, b))
                    .unwrap_or(TypeId::NONE);
                (result, result != TypeId::ERROR && found.iter().any(|&ty| ty != result))
            }
            Returns::Declared(result) => (result, false),
            Returns::Forbidden => (TypeId::NONE, false),
        };
        let closure = self.finish_lambda(function, body, parameters.to_vec(), result);
        if is_mixed {
            self.locals.function_mut(function).implementation = Implementation::Unchecked;
        } else if let Some(key) = key {
            self.locals.add_closure(key, closure.clone());
        }
        (closure, is_mixed)
    }

    /// Only a written lambda has one.
    fn closure_key(
        &self,
        callable: &Callable,
        parameters: &[TypeId],
        returns: &Returns,
        span: Span,
    ) -> Option<ClosureKey> {
        let result = match (callable, returns) {
            (Callable::Named(..), _) | (_, Returns::Forbidden) => return None,
            (_, &Returns::Declared(result)) => Ok(result),
            (_, &Returns::Inferred { hint, .. }) => Err(hint),
        };
        Some(ClosureKey {
            parent: self.current_function(),
            span,
            parameters: parameters.to_vec(),
            result,
        })
    }

    /// A plain function of the very type that is wanted needs no lambda around it.
    fn direct_closure(
        &mut self,
        callable: &Callable<'a>,
        parameters: &[TypeId],
        returns: &Returns,
        span: Span,
    ) -> Option<Expression> {
        let Callable::Named(overloads, _) = callable else { return None };
        let ty = self.matcher().callable_type(callable)?;
        let (own, result) = self.types.function_parts(ty)?;
        let candidate = overloads.tiers.iter().flatten().next()?;
        let is_wanted = match *returns {
            Returns::Declared(wanted) | Returns::Inferred { hint: Some(wanted), .. } => {
                wanted == result
            }
            _ => true,
        };
        if own != parameters || !is_wanted || candidate.takes_receiver {
            return None;
        }
        self.use_function(&overloads.name, span, candidate.function);
        let callee =
            Callee { function: candidate.function, type_arguments: candidate.known.clone() };
        Some(Expression::new(ExpressionKind::Closure(callee), ty, span))
    }

    fn lambda_body(&mut self, lambda: &'a ast::Lambda, parameters: &[TypeId]) -> Vec<Statement> {
        let mut statements = Vec::new();
        for (syntax, &passed) in lambda.parameters.iter().zip(parameters) {
            if syntax.is_rest || syntax.default.is_some() {
                self.error(
                    codes::SIGNATURE,
                    syntax.span,
                    "a lambda can have neither a default value nor a rest parameter",
                );
            }
            let parameter = self.add_parameter(passed, syntax.name.span);
            match syntax
                .ty
                .as_ref()
                .map(|ty| self.resolve_type(ty))
                .filter(|&stated| stated != passed)
            {
                None => self.name_variable(parameter, &syntax.name),
                Some(stated) => {
                    let value = self.coerce(self.read(parameter, syntax.span).into(), stated);
                    let variable = self.declare_variable(&syntax.name, stated);
                    statements.push(StatementKind::Declare(variable, Some(value)).at(syntax.span));
                }
            }
        }
        statements.extend(self.function_body(&lambda.body));
        statements
    }

    fn forwarding_body(
        &mut self,
        overloads: &Overloads,
        receiver: Option<Expression>,
        parameters: &[TypeId],
        span: Span,
    ) -> Vec<Statement> {
        let arguments = self.anonymous_parameters(parameters, span);
        let call = Call { name_span: Some(span), ..Call::with_values(receiver, arguments, span) };
        let value = self.call(overloads, call);
        self.forward(value.into())
    }

    fn finish_lambda(
        &mut self,
        function: FunctionId,
        body: Vec<Statement>,
        parameters: Vec<TypeId>,
        result: TypeId,
    ) -> Expression {
        self.locals.function_mut(function).result = result;
        self.set_body(function, body);
        let callee = Callee {
            function,
            type_arguments: self.types.parameter_types(&self.context.type_parameters),
        };
        let ty = self.types.intern(Type::Function(parameters, result));
        Expression::new(ExpressionKind::Closure(callee), ty, self.function(function).span)
    }

    /// A body that returns the value, or drops it if no result is wanted.
    fn forward(&mut self, value: Operand<'a>) -> Vec<Statement> {
        match self.context.frame.returns {
            Returns::Declared(TypeId::NONE) => vec![self.settle(value).into_statement()],
            _ => vec![self.return_operand(value)],
        }
    }
}
