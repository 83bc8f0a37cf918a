//! Finds top-level names through imports, and reports a use that is not allowed.

use collie_diagnostics::{Diagnostic, Span};
use collie_syntax::ast::{self, Modifier};

use super::Resolver;
use crate::codes;
use crate::declarations::{Home, Owner, TypeSymbol};
use crate::sources::{ModuleId, PRELUDE};
use crate::types::built_in_type;

impl<'a> Resolver<'_, 'a> {
    /// Reports a name that means no type here.
    pub fn resolve_type_name(
        &mut self,
        module: Option<&ast::Name>,
        name: &ast::Name,
    ) -> Option<TypeSymbol> {
        self.note_placeholder(module.unwrap_or(name));
        let (declarations, scope) = (self.declarations, self.scope);
        let found = match module {
            None => self.find_type(name),
            Some(module) => scope
                .module_alias(&module.text)
                .and_then(|module| declarations.modules[module].types.get(&*name.text).copied())
                .filter(|&symbol| scope.is_visible(declarations.type_home(symbol))),
        };
        let Some(symbol) = found else {
            self.report_unknown_type(module, name);
            return None;
        };
        if let Some(declaration) = declarations.type_span(symbol) {
            self.note_use(&name.text, name.span, declaration, declarations.type_home(symbol));
        }
        found
    }

    fn note_placeholder(&mut self, name: &ast::Name) {
        if self.findings.is_placeholder(name)
            && let Some(records) = &mut self.findings.records
        {
            let class = if let Owner::Class(class) = self.scope.owner { Some(class) } else { None };
            records.placeholder = Some((self.scope.module, class));
        }
    }

    pub fn find_type(&mut self, name: &ast::Name) -> Option<TypeSymbol> {
        let (declarations, types, text) = (self.declarations, self.types, name.text.as_str());
        let mut parameters = self.type_parameters.iter().rev();
        if let Some(&id) = parameters.find(|&&id| types.parameter(id).name == text) {
            self.findings.refer(name.span, types.parameter(id).span);
            return Some(TypeSymbol::Complete(types.parameter_type(id)));
        }
        let declared = |module: ModuleId| declarations.modules[module].types.get(text).copied();
        self.find_global(name, declared, |symbol| declarations.type_home(symbol))
            .or((text == "list").then_some(TypeSymbol::List))
            .or_else(|| built_in_type(types, text).map(TypeSymbol::Complete))
    }

    /// This module's declaration wins over a user module's, and that over the library's.
    pub fn find_global<T: Copy + PartialEq>(
        &mut self,
        name: &ast::Name,
        find: impl Fn(ModuleId) -> Option<T>,
        home: impl Fn(T) -> Home<'a>,
    ) -> Option<T> {
        let (declarations, scope) = (self.declarations, self.scope);
        if let Some(own) = find(scope.module) {
            return Some(own);
        }
        let mut found: Vec<(ModuleId, T)> = (scope.imported_modules().chain([PRELUDE]))
            .filter_map(|module| Some((module, find(module)?)))
            .filter(|&(_, symbol)| scope.is_visible(home(symbol)))
            .collect();
        let rank = |symbol| {
            (!scope.is_accessible(home(symbol)), declarations.is_library(home(symbol).module))
        };
        found.sort_by_key(|&(_, symbol)| rank(symbol));
        let &(module, symbol) = found.first()?;
        let clashes =
            |&&(_, other): &&(ModuleId, T)| other != symbol && rank(other) == (false, false);
        if let Some(&(other, _)) = found.iter().find(clashes) {
            let [first, second] = [module, other].map(|it| &declarations.sources.modules[it].name);
            let text = &name.text;
            let message =
                format!("`{text}` is ambiguous: both `{first}` and `{second}` declare it");
            let hint = format!(
                "import one under a name, `using {second} as other;`, and write `other.{text}`"
            );
            let error = Diagnostic::new(codes::AMBIGUOUS_NAME, name.span, message);
            self.findings.report(error.with_hint(hint));
        }
        Some(symbol)
    }

    /// Notes that a name refers to a declaration, and reports if it may not or should not.
    pub fn note_use(&mut self, name: &str, span: Span, declaration: Span, home: Home) {
        self.findings.refer(span, declaration);
        if matches!(name, "main" | "Main") {
            self.findings.used_mains.push(declaration);
        }
        if home.module != self.scope.module && home.module != PRELUDE {
            self.findings.used_modules.push((self.scope.module, home.module));
        }
        let Some(attributes) = home.attributes else { return };
        if !self.scope.is_accessible(home) {
            self.report_inaccessible(name, span, declaration, home);
        }
        if let Some(annotation) = attributes.annotation("deprecated") {
            let mut message = format!("`{name}` is deprecated");
            if let Some(ast::ExpressionKind::Literal(ast::Literal::Text(reason))) =
                annotation.arguments.first().map(|argument| &argument.value.kind)
            {
                message += ": ";
                message.extend(reason.iter().filter_map(|&code| char::from_u32(code)));
            }
            self.findings.report(Diagnostic::new(codes::DEPRECATED, span, message));
        }
    }

    fn report_inaccessible(&mut self, name: &str, span: Span, declaration: Span, home: Home) {
        let owner = match home.owner {
            Owner::Class(class) => format!("`{}`", self.types.classes[class].name),
            _ => format!("the module `{}`", self.declarations.sources.modules[home.module].name),
        };
        let (message, keyword) = if home.has(Modifier::Private) {
            (format!("`{name}` is private to {owner}"), "private")
        } else {
            (
                format!("`{name}` is protected: only {owner} and its subclasses can use it"),
                "protected",
            )
        };
        self.findings.report(
            Diagnostic::new(codes::INACCESSIBLE, span, message)
                .with_related(declaration, "declared here")
                .with_hint(format!("remove `{keyword}` from its declaration to use it here")),
        );
    }
}
