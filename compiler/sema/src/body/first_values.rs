//! The first values of statics and fields, where they tell a type or a constant's value.
//!
//! Any body may be the first to need one. It then has a checker of its own work it out, and leaves
//! the answer in the [`Globals`](crate::globals::Globals).

use collie_diagnostics::{Diagnostic, Span};
use collie_syntax::ast;

use super::BodyChecker;
use crate::checked::{CheckedBody, VariableInfo};
use crate::declarations::{FieldInfo, Home, Origin, Scope};
use crate::environment::Environment;
use crate::globals::{Inferred, Progress};
use crate::ids::{ClassId, FieldId, VariableId};
use crate::library::LibraryClass;
use crate::sources::PRELUDE;
use crate::tree::{Expression, ExpressionKind, StatementKind, Storage};
use crate::types::TypeId;
use crate::{codes, flow};

impl<'a> BodyChecker<'_, 'a> {
    /// Infers what the first values of a class's statics and fields tell, if no body has yet.
    pub fn infer_members(mut self, class: ClassId) -> CheckedBody {
        let class = &self.types.classes[class];
        for &field in &class.fields {
            self.field_type(field);
        }
        if !class.in_library {
            class.statics.iter().for_each(|&variable| self.resolve_static(variable));
        }
        self.finish()
    }

    /// Makes sure that the type of a static variable is known, and the value of a constant.
    pub(super) fn resolve_static(&mut self, variable: VariableId) {
        let Some(declared) = self.declarations.statics.get(variable) else { return };
        let Origin::Static(_, written, _) = self.function(declared.initializer).origin else {
            return;
        };
        let (globals, subject) = (&self.environment.globals, Inferred::Static(variable));
        if !self.start(subject, declared.name, declared.span) {
            return;
        }
        let mut checker = self.checker_for(declared.home);
        checker.context.type_parameters.clear();
        if let Some(written) = written {
            let ty = checker.resolve_type(written);
            globals.update(variable, |it| it.ty = ty);
        }
        if self.is_checked_when_resolved(variable) {
            checker.check_root(&self.signature(declared.initializer));
        }
        let resolved = globals.variable(variable);
        checker.findings.record_type(resolved.span, resolved.ty);
        checker.locals.add_variable(variable, resolved);
        globals.finish(subject, checker.finish());
    }

    /// Whether the users of a static need more than its declaration tells.
    pub(super) fn is_checked_when_resolved(&self, variable: VariableId) -> bool {
        let declared = &self.declarations.statics[variable];
        declared.is_const
            || matches!(self.function(declared.initializer).origin, Origin::Static(_, None, _))
    }

    pub(super) fn field_type(&mut self, field: FieldId) -> TypeId {
        let FieldInfo { name, span, owner, home, ty, initializer, .. } =
            self.declarations.fields[field];
        let (globals, subject) = (&self.environment.globals, Inferred::Field(field));
        if let (None, Some(value)) = (ty, initializer)
            && self.start(subject, name, span)
        {
            // Only the type is kept: each constructor checks the value for itself.
            let mut checker = self.checker_for(home);
            let scratch = checker.add_inline_function("", span, Home { attributes: None, ..home });
            checker.context.frame = scratch.into();
            checker.context.this =
                Some(checker.new_variable("this", self.types.class_type(owner), span));
            let operand = checker.operand(value, None);
            let ty = checker.settle_declared(operand).ty;
            checker.findings.record_type(span, ty);
            globals.set_field_type(field, ty);
            globals.finish(subject, checker.finish());
        }
        self.known_field_type(field)
    }

    /// The type of a field of the library, all of which are inferred before any body is checked.
    pub(super) fn known_field_type(&self, field: FieldId) -> TypeId {
        self.declarations.fields[field]
            .ty
            .unwrap_or_else(|| self.environment.globals.field_type(field))
    }

    /// Whether it is still to be inferred. Reports if it is being inferred just now.
    fn start(&mut self, subject: Inferred, name: &str, span: Span) -> bool {
        let progress = self.environment.globals.start(subject);
        if progress == Progress::Running {
            self.error(codes::CIRCULAR, span, format!("the value of `{name}` depends on itself"));
        }
        progress == Progress::Pending
    }

    fn checker_for(&self, home: Home) -> Self {
        let scope = Scope::of(self.declarations, home);
        Self::new(self.environment, scope, self.findings.vocabulary.clone())
    }

    /// The body of a static's initializer.
    pub(super) fn first_value(
        &mut self,
        variable: VariableId,
        has_type: bool,
        syntax: Option<&'a ast::Expression>,
    ) -> Expression {
        let VariableInfo { name, span, ty, is_const, .. } = self.variable(variable);
        let (value, constant) = match syntax {
            Some(syntax) => {
                let operand = self.operand(syntax, has_type.then_some(ty));
                self.initial_value(operand, has_type.then_some(ty), is_const)
            }
            None if self.types.has_default(ty) => {
                (Expression::new(ExpressionKind::Default, ty, span), None)
            }
            None => {
                let message = format!(
                    "`{name}` needs a first value, since `{}` has no default",
                    self.wording().spelled(ty)
                );
                let error = Diagnostic::new(flow::UNASSIGNED_FIELD, span, message)
                    .with_hint("give it one with `=`, or make its type nullable with `?`");
                (Expression { ty, ..self.fail(error) }, None)
            }
        };
        let ty = if has_type { ty } else { value.ty };
        self.environment.globals.update(variable, |it| (it.ty, it.value) = (ty, constant));
        self.locals.function_mut(self.current_function()).result = ty;
        value
    }

    /// A literal pattern is a static of its own, so that it is compiled once, when it is first used.
    pub(super) fn regex(&self, pattern: &'a str, span: Span) -> Expression {
        let Environment { globals, ids, .. } = self.environment;
        let variable = globals.regex(pattern).unwrap_or_else(|| {
            let (variable, home) = (ids.variable(), Home { module: PRELUDE, ..Home::default() });
            let mut checker = self.checker_for(home);
            let function = checker.add_inline_function("regex", span, home);
            checker.context.frame = function.into();
            let value =
                checker.construct_library(LibraryClass::Regex, Expression::text(pattern, span));
            let info = VariableInfo::new("regex", span, value.ty, Storage::Static(function));
            checker.locals.function_mut(function).result = value.ty;
            checker.locals.add_variable(variable, info.clone());
            checker.set_body(function, vec![StatementKind::Return(Some(value)).at(span)]);
            globals.add_regex(pattern, variable, info, checker.finish());
            variable
        });
        self.read(variable, span)
    }
}
