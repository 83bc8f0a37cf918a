//! Names that no module in sight declares.

use collie_diagnostics::{Diagnostic, Span};
use collie_syntax::ast;

use super::Resolver;
use crate::declarations::Owner;
use crate::sources::ModuleId;
use crate::types::BUILT_IN_NAMES;
use crate::wording::habits;
use crate::{codes, suggest};

impl<'a> Resolver<'_, 'a> {
    pub fn report_unknown_type(&mut self, module: Option<&ast::Name>, name: &ast::Name) {
        if self.is_excused(&name.text) {
            return;
        }
        let error = Diagnostic::new(
            codes::UNKNOWN_TYPE,
            name.span,
            format!("there is no type `{}`", name.text),
        );
        let error = match module.map(|it| (it, self.scope.module_alias(&it.text))) {
            Some((_, Some(module))) => self.unknown_export(module, name, []),
            Some((module, None)) => Diagnostic::new(codes::UNKNOWN_MODULE, module.span, format!("no module is imported as `{}`", module.text)),
            None if let Some(error) = self.with_missing_import(&error, &name.text) => error,
            None if let Some(advice) = habits::for_type(&name.text) => advice.apply(error, name.span),
            None if name.text.len() == 1 && name.text.starts_with(char::is_uppercase) => {
                error.with_hint(format!("declare a type parameter after the name of its function or class, as in `first[{}](…)`", name.text))
            }
            None => suggest::with_closest(error, name, self.type_names()),
        };
        self.findings.report(error);
    }

    /// Whether an earlier mistake may be why the name is unknown.
    pub fn is_excused(&self, name: &str) -> bool {
        let inherits_unknown = matches!(self.scope.owner, Owner::Class(class) if self.declarations.classes[class].has_unknown_parent);
        name.is_empty()
            || inherits_unknown
            || self.scope.lacks_an_import()
            || self.findings.vocabulary.is_misplaced(name)
    }

    pub fn with_missing_import(&self, error: &Diagnostic, name: &str) -> Option<Diagnostic> {
        let import = format!("using Collie.{};", habits::module_of(name)?);
        let start = Span { start: 0, end: 0, ..error.span };
        let first = self.declarations.sources.modules[self.scope.module]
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

    /// `variables` are the names that the module's top-level code has declared.
    pub fn unknown_export(
        &self,
        module: ModuleId,
        name: &ast::Name,
        variables: impl IntoIterator<Item = &'a str>,
    ) -> Diagnostic {
        let module_name = &self.declarations.sources.modules[module].name;
        let message = format!("the module `{module_name}` has no `{}`", name.text);
        let error = Diagnostic::new(codes::UNKNOWN_NAME, name.span, message);
        suggest::with_closest(
            error,
            name,
            variables.into_iter().chain(self.scope.public_names(module)),
        )
    }

    fn type_names(&self) -> Vec<&'a str> {
        let declared = (self.scope.visible_modules())
            .flat_map(|module| &self.declarations.modules[module].types)
            .filter(|(_, it)| self.scope.is_visible(self.declarations.type_home(**it)));
        declared.map(|(name, _)| *name).chain(BUILT_IN_NAMES.iter().copied()).collect()
    }
}
