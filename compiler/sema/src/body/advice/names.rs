//! Names that mean nothing here.

use collie_diagnostics::{Diagnostic, Span};
use collie_syntax::ast;

use crate::body::BodyChecker;
use crate::sources::ModuleId;
use crate::tree::{Expression, Storage};
use crate::types::TypeId;
use crate::wording::habits;
use crate::{codes, suggest};

/// After this many diagnostics no more are shown, so the search for advice would be in vain.
pub const FLOOD: usize = 1000;

impl<'a> BodyChecker<'_, 'a> {
    pub(in crate::body) fn report_unknown_name(&mut self, name: &ast::Name) -> Expression {
        if self.resolver().find_type(name).is_some() {
            return self.report_type_as_value(&name.text, name.span);
        }
        self.report_unknown(
            name,
            Diagnostic::new(
                codes::UNKNOWN_NAME,
                name.span,
                format!("there is nothing named `{}` here", name.text),
            ),
            None,
        )
    }

    pub(in crate::body) fn report_unknown_function(&mut self, name: &ast::Name) -> Expression {
        let this = self.declarations.owner_type(self.scope.owner);
        if !self.members().find_methods(this, &name.text).is_empty() {
            return self.report_needs_instance(this, name);
        }
        self.report_unknown(
            name,
            Diagnostic::new(
                codes::UNKNOWN_NAME,
                name.span,
                format!("there is no function `{}`", name.text),
            ),
            None,
        )
    }

    /// Declares the variable too, so that its later uses give no further errors.
    pub(in crate::body) fn report_undeclared_target(&mut self, name: &'a ast::Name) {
        if !self.named_functions(name).0.is_empty()
            && self.scope.find_functions(&name.text)[2].is_empty()
        {
            self.error(
                codes::NOT_ASSIGNABLE,
                name.span,
                format!("`{}` is a function, so it cannot be assigned", name.text),
            );
            return;
        }
        let error = Diagnostic::new(
            codes::UNKNOWN_NAME,
            name.span,
            format!("there is no variable `{}` to assign", name.text),
        );
        let declaration = error
            .clone()
            .with_hint(format!("declare it with `var {} = …`", name.text))
            .with_edit(name.span.before(), "var ");
        self.report_unknown(name, error, Some(declaration));
        self.declare_variable(name, TypeId::ERROR);
    }

    fn report_unknown(
        &mut self,
        name: &ast::Name,
        error: Diagnostic,
        fallback: Option<Diagnostic>,
    ) -> Expression {
        let text = name.text.as_str();
        if self.resolver().is_excused(text) {
            return Expression::error(name.span);
        }
        let error = if self.is_flooded || self.findings.diagnostics.len() > FLOOD {
            error
        } else if let Some(later) = self.later_declaration(name) {
            Diagnostic::new(
                codes::UNKNOWN_NAME,
                name.span,
                format!("`{text}` is used before its declaration"),
            )
            .with_related(later, "declared here")
            .with_hint("move the declaration up")
        } else if let Some(error) = self.resolver().with_missing_import(&error, text) {
            error
        } else if let Some(advice) =
            habits::for_name(text).or(habits::for_type(text)).filter(|_| fallback.is_none())
        {
            advice.apply(error, name.span)
        } else {
            match suggest::closest(text, self.names_in_scope()) {
                Some(similar) => suggest::did_you_mean(error, name.span, similar),
                None => fallback.unwrap_or_else(|| self.with_other_scope(error, name)),
            }
        };
        self.fail(error)
    }

    pub(in crate::body) fn report_unknown_export(
        &mut self,
        module: ModuleId,
        name: &ast::Name,
    ) -> Expression {
        let variables = self.visible_variables(module);
        let error =
            self.resolver().unknown_export(module, name, variables.iter().map(|it| it.name));
        self.fail(error)
    }

    pub(in crate::body) fn report_type_as_value(&mut self, name: &str, span: Span) -> Expression {
        let error =
            Diagnostic::new(codes::NOT_A_VALUE, span, format!("`{name}` is a type, not a value"));
        self.fail(
            error.with_hint(format!(
                "make a value with `{name}(…)`, or use one of its static members"
            )),
        )
    }

    /// A top-level variable of this name further down.
    fn later_declaration(&self, wanted: &ast::Name) -> Option<Span> {
        let mut found = None;
        for statement in self.declarations.sources.modules[self.scope.module]
            .statements()
            .filter(|it| it.span.start > wanted.span.start)
        {
            if let ast::StatementKind::Declaration(declaration) = &statement.kind
                && let ast::DeclarationKind::Variables(variables) = &declaration.kind
            {
                for declarator in variables.bindings.iter().flat_map(|binding| &binding.declarators)
                {
                    declarator.pattern.for_each_name(&mut |name| {
                        found = found.or((name.text == wanted.text).then_some(name.span))
                    });
                }
            }
        }
        found
    }

    /// Points at a variable of this name whose block has ended.
    fn with_other_scope(&self, error: Diagnostic, name: &ast::Name) -> Diagnostic {
        let storage = Storage::Frame(self.current_function());
        match self
            .locals
            .newest_variables()
            .take(1000)
            .find(|it| it.name == name.text && it.storage == storage)
        {
            Some(variable) => error
                .with_related(variable.span, "this one ends with its block")
                .with_hint("declare it before that block"),
            None => error,
        }
    }

    fn names_in_scope(&self) -> Vec<&'a str> {
        let this = self.declarations.owner_type(self.scope.owner);
        let mut names = self.members().declared_member_names(this);
        names.extend(self.context.scopes.iter().flat_map(|scope| scope.keys()));
        for module in self.scope.visible_modules() {
            names.extend(self.visible_variables(module).iter().map(|variable| variable.name));
            names.extend(self.scope.public_names(module));
        }
        names.extend(["true", "false", "null"]);
        names
    }
}
