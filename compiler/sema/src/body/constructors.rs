//! What runs before the body of a constructor.

use collie_diagnostics::{Diagnostic, Span};
use collie_syntax::ast::{self, FunctionKind};

use super::BodyChecker;
use crate::codes;
use crate::declarations::{FieldInfo, Owner};
use crate::ids::{ClassId, VariableId};
use crate::operands::Call;
use crate::tree::{Expression, ExpressionKind, Place, Statement};
use crate::types::TypeId;

impl<'a> BodyChecker<'_, 'a> {
    /// The class whose constructor is the current function.
    pub(super) fn constructed_class(&self) -> Option<ClassId> {
        match (self.function(self.context.frame.function?).kind, self.scope.owner) {
            (FunctionKind::Constructor, Owner::Class(class)) => Some(class),
            _ => None,
        }
    }

    /// What runs before the body of a constructor: another constructor, and the fields' first values.
    pub(super) fn constructor_start(
        &mut self,
        delegation: Option<&'a ast::Delegation>,
        span: Span,
    ) -> Vec<Statement> {
        let (Some(class), Some(this)) = (self.constructed_class(), self.context.this) else {
            return Vec::new();
        };
        let is_base = delegation.is_none_or(|it| it.is_base);
        let (arguments, span) = delegation.map_or((&[][..], span), |it| (&it.arguments, it.span));
        let mut statements = Vec::new();
        match if is_base {
            self.types.classes[class].base
        } else {
            Some(self.types.class_type(class))
        } {
            Some(target) => statements.push(
                self.delegate(target, this, arguments, delegation.is_none(), span).into_statement(),
            ),
            None if arguments.is_empty() || self.declarations.classes[class].has_unknown_parent => {
            }
            None => drop(self.error(
                codes::CANNOT_CONSTRUCT,
                span,
                format!(
                    "`{}` has no base class to pass arguments to",
                    self.types.classes[class].name
                ),
            )),
        }
        // The first values do not see the parameters.
        let parameters = std::mem::replace(&mut self.context.scopes, vec![Default::default()]);
        for field in self.types.classes[class].fields.clone().into_iter().filter(|_| is_base) {
            if let FieldInfo { initializer: Some(syntax), .. } = self.declarations.fields[field] {
                let ty = self.field_type(field);
                let value = self.value_as(syntax, ty);
                let place = Place::Field(Box::new(self.read(this, syntax.span)), field);
                statements.push(
                    Expression::new(
                        ExpressionKind::Assign(place, Box::new(value)),
                        ty,
                        syntax.span,
                    )
                    .into_statement(),
                );
            }
        }
        self.context.scopes = parameters;
        statements
    }

    fn delegate(
        &mut self,
        target: TypeId,
        this: VariableId,
        arguments: &'a [ast::Argument],
        is_implied: bool,
        span: Span,
    ) -> Expression {
        let overloads = self.candidates().constructors_of(target, true);
        let mut call = Call::new(span, span);
        self.add_arguments(&mut call, arguments, &overloads);
        let made = match self.try_call(&overloads, call) {
            Ok(made) => made,
            Err(_) if is_implied => {
                let message = format!(
                    "`{}` has no constructor without arguments, so one has to be called here",
                    overloads.name
                );
                let hint =
                    "write a constructor with `: base(…)` between its parameters and its body";
                return self
                    .fail(Diagnostic::new(codes::CANNOT_CONSTRUCT, span, message).with_hint(hint));
            }
            Err(call) => return self.report_call(&overloads, &call),
        };
        let this = self.convert(self.read(this, span), target);
        on_instance(made, &this)
    }

    /// Whether the body starts with Java's `super(…)` or its like, which is reported there.
    pub(super) fn starts_with_delegation(&mut self, constructor: &ast::Function) -> bool {
        let Some(ast::BodyKind::Block(block)) = constructor.body.as_ref().map(ast::Body::get)
        else {
            return false;
        };
        let Some(ast::StatementKind::Expression(first)) =
            block.statements.first().map(|it| &it.kind)
        else {
            return false;
        };
        let ast::ExpressionKind::Call(callee, _) = &first.kind else { return false };
        callee.as_name().is_some_and(|name| {
            matches!(&*name.text, "super" | "base")
                && self.find_binding(name).is_none()
                && self.named_functions(name).0.is_empty()
        })
    }
}

/// Turns the making of an instance into a call of the constructor on one that exists. Where dynamic
/// arguments choose among constructors, there is a branch for each.
fn on_instance(made: Expression, this: &Expression) -> Expression {
    let again = |inner: Box<Expression>| Box::new(on_instance(*inner, this));
    let kind = match made.kind {
        ExpressionKind::New(callee, mut arguments) => {
            arguments.insert(0, this.clone());
            ExpressionKind::Call(callee, arguments)
        }
        ExpressionKind::Sequence(setup, inner) => ExpressionKind::Sequence(setup, again(inner)),
        ExpressionKind::If(test, first, second) => {
            ExpressionKind::If(test, again(first), again(second))
        }
        _ => return made,
    };
    Expression::new(kind, TypeId::NONE, made.span)
}
