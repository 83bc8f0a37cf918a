//! What can stand left of `=`.

use collie_diagnostics::{Diagnostic, Span};
use collie_syntax::ast;

use super::names::{Binding, Head};
use super::postfix::Guards;
use crate::body::BodyChecker;
use crate::checked::Mark;
use crate::codes;
use crate::declarations::Member;
use crate::ids::VariableId;
use crate::library::LibraryClass;
use crate::operands::Operand;
use crate::tree::{Expression, ExpressionKind, Place, Statement};
use crate::types::{Type, TypeId};

/// What is assigned to.
#[derive(Clone)]
pub enum Target<'a> {
    Place(Place, TypeId),
    /// An element that `operator []=` or a lookup at run time assigns.
    Indexed(Expression, Operand<'a>),
    /// A field of a proxy or of a dynamic value.
    Forwarded(Expression, ast::Name),
    Error,
}

impl<'a> BodyChecker<'_, 'a> {
    pub(in crate::body) fn target(
        &mut self,
        syntax: &'a ast::Expression,
        guards: &mut Guards,
    ) -> Target<'a> {
        match &syntax.kind {
            ast::ExpressionKind::Error => Target::Error,
            ast::ExpressionKind::Parenthesized(inner) => self.target(inner, guards),
            ast::ExpressionKind::Name(name) => match self.find_binding(name) {
                Some(Binding::Variable(variable)) => self.variable_target(variable, name),
                Some(Binding::Member) => {
                    let head = self.implied_head(name);
                    self.member_target(head, name)
                }
                None => {
                    self.report_undeclared_target(name);
                    Target::Error
                }
            },
            ast::ExpressionKind::Member { target, name, is_optional } => {
                let head = self.head(target, *is_optional, guards);
                self.member_target(head, name)
            }
            ast::ExpressionKind::Index(container, index) => {
                let container = self.linked_value(container, guards);
                let index = self.index_operand(container.ty, index);
                self.element_target(container, index)
            }
            _ => self.refuse(Diagnostic::new(
                codes::NOT_ASSIGNABLE,
                syntax.span,
                "only a variable, a field or an element can be assigned",
            )),
        }
    }

    pub(in crate::body) fn element_target(
        &mut self,
        container: Expression,
        index: Operand<'a>,
    ) -> Target<'a> {
        let span = container.span.to(index.span);
        let (what, hint) = match *self.types.get(container.ty) {
            Type::Error => return Target::Error,
            Type::List(element) => {
                return Target::Place(
                    Place::Element(Box::new(container), Box::new(self.position(index))),
                    element,
                );
            }
            Type::String => (
                "a string",
                "make a new one, as in `s = s[:i] + c + s[i + 1:]`, or use a `list[character]`",
            ),
            Type::Tuple(_) | Type::AnyTuple => ("a tuple", "make a new one, or use a list"),
            _ if self.types.is_proxy(container.ty) => {
                let target = self.proxy_target(container);
                return self.element_target(target, index);
            }
            _ => return Target::Indexed(container, index),
        };
        self.refuse(
            Diagnostic::new(
                codes::NOT_ASSIGNABLE,
                span,
                format!("{what} is immutable, so its elements cannot be assigned"),
            )
            .with_hint(hint),
        )
    }

    fn variable_target(&mut self, variable: VariableId, name: &ast::Name) -> Target<'a> {
        self.use_variable(variable, name);
        if self.variable(variable).is_const {
            return self.refuse_constant(name, self.variable(variable).span, "");
        }
        self.locals.mark(variable, Mark::Reassigned);
        Target::Place(Place::Variable(variable), self.variable(variable).ty)
    }

    pub(in crate::body) fn member_target(
        &mut self,
        head: Head<'a>,
        name: &ast::Name,
    ) -> Target<'a> {
        let (ty, receiver) = match head {
            Head::Module(module)
                if let Some(variable) = self.environment.globals.named(module, &name.text) =>
            {
                return self.variable_target(variable, name);
            }
            Head::Module(_) => (TypeId::NONE, head),
            Head::Type(ref written) => (self.candidates().head_type(written), head),
            Head::Base(this) => (this.ty, Head::Value(this.into())),
            Head::Value(receiver) => {
                let receiver = self.settle(receiver);
                (receiver.ty, Head::Value(receiver.into()))
            }
        };
        match (self.members().find_value_member(ty, &name.text), receiver) {
            (Some((_, Member::Static(variable))), _) => self.variable_target(variable, name),
            (Some((owner, Member::Field(field))), Head::Value(receiver)) => {
                let instance = self.settle(receiver);
                let is_own = matches!(instance.kind, ExpressionKind::Read(Place::Variable(it)) if Some(it) == self.context.this);
                if self.declarations.fields[field].is_const
                    && !(is_own && self.constructed_class() == self.types.class_of(owner))
                {
                    return self.refuse_constant(
                        name,
                        self.declarations.fields[field].span,
                        " outside a constructor of its class",
                    );
                }
                let (place, ty) = self.field_place(instance, owner, field, name);
                Target::Place(place, ty)
            }
            (None, Head::Value(receiver)) if ty.is_object() || self.types.is_proxy(ty) => {
                Target::Forwarded(self.settle(receiver), name.clone())
            }
            (_, head) => match self.member(head, name, name.span).is_error() {
                true => Target::Error,
                false => {
                    let message =
                        format!("`{}` of `{}` is read-only", name.text, self.wording().spelled(ty));
                    self.refuse(Diagnostic::new(codes::NOT_ASSIGNABLE, name.span, message))
                }
            },
        }
    }

    fn refuse_constant(
        &mut self,
        name: &ast::Name,
        declaration: Span,
        exception: &str,
    ) -> Target<'a> {
        let message = format!("`{}` is a constant, so it cannot be assigned{exception}", name.text);
        let error = Diagnostic::new(codes::NOT_ASSIGNABLE, name.span, message);
        self.refuse(match self.declarations.is_in_library(declaration) {
            true => error,
            false => error
                .with_related(declaration, "declared here")
                .with_hint("declare it without `const` to let it change"),
        })
    }

    fn refuse(&mut self, error: Diagnostic) -> Target<'a> {
        self.report(error);
        Target::Error
    }

    pub(in crate::body) fn target_type(&self, target: &Target<'a>) -> Option<TypeId> {
        match target {
            &Target::Place(_, ty) => Some(ty),
            Target::Indexed(container, _) => {
                let dictionary =
                    self.relations.as_library_class(container.ty, LibraryClass::Dictionary);
                dictionary.map(|arguments| arguments[1]).or_else(|| self.stored_type(container.ty))
            }
            Target::Forwarded(..) => None,
            Target::Error => Some(TypeId::ERROR),
        }
    }

    /// What the only `operator []=` of a class takes.
    fn stored_type(&self, container: TypeId) -> Option<TypeId> {
        let [only] = self.members().find_methods(container, "[]=")[..] else { return None };
        let (signature, arguments) =
            (self.signature(only), self.members().owner_arguments(only, container)?);
        let stored = signature.parameters.last()?.ty;
        (signature.own_type_parameters().is_empty())
            .then(|| self.types.substitute(stored, &signature.type_parameters, &arguments))
    }

    pub(in crate::body) fn stash_target(
        &mut self,
        target: Target<'a>,
        setup: &mut Vec<Statement>,
    ) -> Target<'a> {
        let mut stash = |value: Expression| self.stash(value, setup);
        match target {
            Target::Place(Place::Field(instance, field), ty) => {
                Target::Place(Place::Field(Box::new(stash(*instance)), field), ty)
            }
            Target::Place(Place::Element(list, index), ty) => {
                Target::Place(Place::Element(Box::new(stash(*list)), Box::new(stash(*index))), ty)
            }
            Target::Forwarded(receiver, name) => Target::Forwarded(stash(receiver), name),
            Target::Indexed(container, index) => {
                let container = stash(container);
                let key = self
                    .relations
                    .as_library_class(container.ty, LibraryClass::Dictionary)
                    .map(|arguments| arguments[0]);
                let index =
                    if key.is_some() { self.settle_toward(index, key).into() } else { index };
                Target::Indexed(container, self.stash_operand(index, setup))
            }
            other => other,
        }
    }
}
