//! Names that mean nothing here.

use collie_diagnostics::{Diagnostic, Span};
use collie_syntax::ast;

use super::habits;
use crate::sources::{ModuleId, PRELUDE};
use crate::symbols::{ModuleScope, Owner};
use crate::tree::Expression;
use crate::types::TypeId;
use crate::{Checker, codes, suggest, typing};

/// After this many diagnostics no more are shown, so the search for advice would be in vain.
const FLOOD: usize = 1000;

impl<'a> Checker<'a> {
    pub(crate) fn report_unknown_name(&mut self, name: &ast::Name) -> Expression {
        if self.find_type(name).is_some() {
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

    pub(crate) fn report_unknown_function(&mut self, name: &ast::Name) -> Expression {
        let this = self.owner_type(self.context.owner);
        if !self.find_methods(this, &name.text).is_empty() {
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
    pub(crate) fn report_undeclared_target(&mut self, name: &'a ast::Name) {
        if !self.named_functions(name).0.is_empty() && self.find_functions(&name.text)[2].is_empty()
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
        if self.is_excused(text) {
            return Expression::error(name.span);
        }
        let error = if self.diagnostics.len() > FLOOD {
            error
        } else if let Some(later) = self.later_declaration(name) {
            Diagnostic::new(
                codes::UNKNOWN_NAME,
                name.span,
                format!("`{text}` is used before its declaration"),
            )
            .with_related(later, "declared here")
            .with_hint("move the declaration up")
        } else if let Some(error) = self.with_missing_import(&error, text) {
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

    pub(crate) fn report_unknown_type(&mut self, module: Option<&ast::Name>, name: &ast::Name) {
        if self.is_excused(&name.text) {
            return;
        }
        let error = Diagnostic::new(
            codes::UNKNOWN_TYPE,
            name.span,
            format!("there is no type `{}`", name.text),
        );
        let error = match module.map(|it| (it, self.module_alias(&it.text))) {
            Some((_, Some(module))) => return drop(self.report_unknown_export(module, name)),
            Some((module, None)) => Diagnostic::new(codes::UNKNOWN_MODULE, module.span, format!("no module is imported as `{}`", module.text)),
            None if let Some(error) = self.with_missing_import(&error, &name.text) => error,
            None if let Some(advice) = habits::for_type(&name.text) => advice.apply(error, name.span),
            None if name.text.len() == 1 && name.text.starts_with(char::is_uppercase) => {
                error.with_hint(format!("declare a type parameter after the name of its function or class, as in `first[{}](…)`", name.text))
            }
            None => suggest::with_closest(error, name, self.type_names()),
        };
        self.report(error);
    }

    pub(crate) fn report_unknown_export(
        &mut self,
        module: ModuleId,
        name: &ast::Name,
    ) -> Expression {
        let message =
            format!("the module `{}` has no `{}`", self.sources.modules[module].name, name.text);
        let error = Diagnostic::new(codes::UNKNOWN_NAME, name.span, message);
        self.fail(suggest::with_closest(error, name, self.public_names(&self.scopes[module])))
    }

    pub(crate) fn report_type_as_value(&mut self, name: &str, span: Span) -> Expression {
        let error =
            Diagnostic::new(codes::NOT_A_VALUE, span, format!("`{name}` is a type, not a value"));
        self.fail(
            error.with_hint(format!(
                "make a value with `{name}(…)`, or use one of its static members"
            )),
        )
    }

    /// Whether an earlier mistake may be why the name is unknown.
    fn is_excused(&self, name: &str) -> bool {
        let inherits_unknown = matches!(self.context.owner, Owner::Class(class) if self.classes[class].has_unknown_parent);
        name.is_empty()
            || inherits_unknown
            || self.lacks_an_import()
            || self.misplaced_types.iter().any(|it| it == name)
    }

    fn with_missing_import(&self, error: &Diagnostic, name: &str) -> Option<Diagnostic> {
        let import = format!("using Collie.{};", habits::module_of(name)?);
        let start = Span { start: 0, end: 0, ..error.span };
        let first = self.sources.modules[self.context.module]
            .statements()
            .next()
            .map_or(start, |it| it.span.before());
        Some(
            error
                .clone()
                .with_hint(format!("add `{import}` at the top of the file"))
                .with_edit(first, import + "\n"),
        )
    }

    /// A top-level variable of this name further down.
    fn later_declaration(&self, wanted: &ast::Name) -> Option<Span> {
        let mut found = None;
        for statement in self.sources.modules[self.context.module]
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
        let storage = crate::tree::Storage::Frame(self.current_function());
        match self
            .program
            .variables
            .values()
            .rev()
            .take(1000)
            .find(|it| it.name == name.text && it.storage == storage)
        {
            Some(variable) => error
                .with_related(variable.span, "this one ends with its block")
                .with_hint("declare it before that block"),
            None => error,
        }
    }

    pub(crate) fn visible_scopes(&self) -> impl Iterator<Item = &ModuleScope<'a>> {
        [self.context.module, PRELUDE]
            .into_iter()
            .chain(self.imported_modules())
            .map(|module| &self.scopes[module])
    }

    fn public_names(&self, scope: &ModuleScope<'a>) -> Vec<&'a str> {
        let variables = scope
            .variables
            .iter()
            .filter(|(_, it)| self.is_visible(self.variables[**it].home))
            .map(|(name, _)| *name);
        let functions = scope
            .functions
            .iter()
            .filter(|(_, it)| self.is_visible(self.functions[it[0]].home))
            .map(|(name, _)| *name);
        let types = scope
            .types
            .iter()
            .filter(|(_, it)| self.is_visible(self.type_home(**it)))
            .map(|(name, _)| *name);
        variables.chain(functions).chain(types).collect()
    }

    fn names_in_scope(&mut self) -> Vec<&'a str> {
        let this = self.owner_type(self.context.owner);
        let mut names = self.declared_member_names(this);
        names.extend(self.context.scopes.iter().flat_map(|scope| scope.keys()));
        names.extend(self.visible_scopes().flat_map(|scope| self.public_names(scope)));
        names.extend(["true", "false", "null"]);
        names
    }

    fn type_names(&self) -> Vec<&'a str> {
        let declared = self
            .visible_scopes()
            .flat_map(|scope| &scope.types)
            .filter(|(_, it)| self.is_visible(self.type_home(**it)));
        declared.map(|(name, _)| *name).chain(typing::BUILT_IN_NAMES.iter().copied()).collect()
    }
}
