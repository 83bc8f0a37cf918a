//! Finds top-level names through imports, and decides who may use a declaration.

use collie_diagnostics::{Diagnostic, Span};
use collie_syntax::ast::{self, Modifier};

use crate::index::Symbol;
use crate::sources::{ModuleId, PRELUDE};
use crate::symbols::{Home, ModuleScope, Owner, TypeSymbol};
use crate::tree::{ClassId, FunctionId, VariableId};
use crate::{Checker, codes, typing};

impl<'a> Checker<'a> {
    /// The modules whose names need no prefix here, apart from this one and the prelude.
    pub(crate) fn imported_modules(&self) -> impl Iterator<Item = ModuleId> + use<'a> {
        let imports = &self.sources.modules[self.context.module].imports;
        let plain = imports.iter().filter(|import| import.alias.is_none());
        let all = if self.context.sees_all_modules { 1..self.entry_module() } else { 0..0 };
        plain.filter_map(|import| import.target).chain(all)
    }

    /// Whether an import failed, so that any unknown name may be one of its.
    pub(crate) fn lacks_an_import(&self) -> bool {
        self.sources.modules[self.context.module].imports.iter().any(|it| it.target.is_none())
    }

    pub(crate) fn module_alias(&self, name: &str) -> Option<ModuleId> {
        let imports = &self.sources.modules[self.context.module].imports;
        imports.iter().find(|import| import.alias.as_deref() == Some(name))?.target
    }

    pub(crate) fn find_type(&mut self, name: &ast::Name) -> Option<TypeSymbol> {
        let mut parameters = self.context.type_parameters.iter().rev();
        if let Some(&id) =
            parameters.find(|&&id| self.program.type_parameters[id].name == name.text)
        {
            self.record(name.span, Symbol::TypeParameter(id));
            return Some(TypeSymbol::Complete(self.parameter_type(id)));
        }
        self.find_global(name, |scope| scope.types.get(&*name.text).copied(), Self::type_home)
            .or_else(|| typing::built_in_type(&mut self.program.types, &name.text))
    }

    pub(crate) fn find_global_variable(&mut self, name: &ast::Name) -> Option<VariableId> {
        let find = |scope: &ModuleScope| scope.variables.get(&*name.text).copied();
        self.find_global(name, find, |checker, variable| checker.variables[variable].home)
    }

    /// This module's declaration wins over a user module's, and that over the library's.
    fn find_global<T: Copy + PartialEq>(
        &mut self,
        name: &ast::Name,
        find: impl Fn(&ModuleScope<'a>) -> Option<T>,
        home: impl Fn(&Self, T) -> Home<'a>,
    ) -> Option<T> {
        if let Some(own) = find(&self.scopes[self.context.module]) {
            return Some(own);
        }
        let mut found: Vec<(ModuleId, T)> = (self.imported_modules().chain([PRELUDE]))
            .filter_map(|module| Some((module, find(&self.scopes[module])?)))
            .filter(|&(_, symbol)| self.is_visible(home(self, symbol)))
            .collect();
        let rank = |symbol| {
            (!self.is_accessible(home(self, symbol)), self.is_library(home(self, symbol).module))
        };
        found.sort_by_key(|&(_, symbol)| rank(symbol));
        let &(module, symbol) = found.first()?;
        let clashes =
            |&&(_, other): &&(ModuleId, T)| other != symbol && rank(other) == (false, false);
        if let Some(&(other, _)) = found.iter().find(clashes) {
            let [first, second] = [module, other].map(|module| &self.sources.modules[module].name);
            let text = &name.text;
            let message =
                format!("`{text}` is ambiguous: both `{first}` and `{second}` declare it");
            let hint = format!(
                "import one under a name, `using {second} as other;`, and write `other.{text}`"
            );
            self.report(Diagnostic::new(codes::AMBIGUOUS_NAME, name.span, message).with_hint(hint));
        }
        Some(symbol)
    }

    /// The free functions with this name: this module's, those of imported user modules, and the
    /// library's.
    pub(crate) fn find_functions(&self, name: &str) -> [Vec<FunctionId>; 3] {
        let mut found = [Vec::new(), Vec::new(), Vec::new()];
        let own = self.context.module;
        for module in [own].into_iter().chain(self.imported_modules()).chain([PRELUDE]) {
            let group = if self.is_library(module) { 2 } else { usize::from(module != own) };
            for &function in self.scopes[module].functions.get(name).into_iter().flatten() {
                if self.is_visible(self.functions[function].home)
                    && !found[group].contains(&function)
                {
                    found[group].push(function);
                }
            }
        }
        found
    }

    /// The members with this name that extensions in reach declare, on any type.
    pub(crate) fn find_extension_members(&self, name: &str) -> Vec<FunctionId> {
        let members = self.extension_members.get(name).into_iter().flatten().copied();
        members.filter(|&member| self.is_extension_in_reach(self.functions[member].home)).collect()
    }

    pub(crate) fn is_extension_in_reach(&self, home: Home) -> bool {
        let imports = &self.sources.modules[self.context.module].imports;
        self.is_visible(home)
            && (self.context.sees_all_modules
                || [PRELUDE, self.context.module].contains(&home.module)
                || imports.iter().any(|import| import.target == Some(home.module)))
    }

    /// Finds a class that the checker or the lowering relies on.
    pub fn library_class(&self, name: &str) -> Option<ClassId> {
        match self.scopes[PRELUDE].types.get(name)? {
            &TypeSymbol::Class(class) => Some(class),
            _ => None,
        }
    }

    pub(crate) fn type_home(&self, symbol: TypeSymbol) -> Home<'a> {
        match symbol {
            TypeSymbol::Class(class) => self.classes[class].home,
            TypeSymbol::Alias(alias) => self.aliases[alias].home,
            TypeSymbol::List | TypeSymbol::Complete(_) => Home::default(),
        }
    }

    /// What the library keeps to itself does not exist for the user.
    pub(crate) fn is_visible(&self, home: Home) -> bool {
        let is_hidden = || {
            let in_hidden_extension = matches!(home.owner, Owner::Extension(it) if self.extensions[it].home.is_marked("internal"));
            home.is_marked("internal")
                || home.is_extern
                || home.has(Modifier::Private)
                || in_hidden_extension
        };
        self.context.is_trusted || !self.is_library(home.module) || !is_hidden()
    }

    pub(crate) fn is_accessible(&self, home: Home) -> bool {
        match (home.owner, self.context.owner) {
            _ if self.context.is_trusted && self.is_library(home.module) => true,
            (Owner::Module, _) => {
                !home.has(Modifier::Private) || home.module == self.context.module
            }
            (owner, here) if home.has(Modifier::Private) => owner == here,
            (Owner::Class(owner), Owner::Class(here)) if home.has(Modifier::Protected) => {
                self.inherits(here, owner)
            }
            _ => !home.has(Modifier::Protected),
        }
    }

    /// Notes that a name refers to a declaration, and reports if it may not or should not.
    pub(crate) fn note_use(&mut self, name: &str, span: Span, symbol: Symbol, home: Home) {
        self.record(span, symbol);
        if let (Symbol::Function(function), "main" | "Main") = (symbol, name) {
            self.used_mains.insert(function);
        }
        if home.module != self.context.module && home.module != PRELUDE {
            self.used_modules.insert((self.context.module, home.module));
        }
        let Some(attributes) = home.attributes else { return };
        if !self.is_accessible(home) {
            self.report_inaccessible(name, span, symbol, home);
        }
        if let Some(annotation) = attributes.annotation("deprecated") {
            let mut message = format!("`{name}` is deprecated");
            if let Some(ast::ExpressionKind::Literal(ast::Literal::Text(reason))) =
                annotation.arguments.first().map(|argument| &argument.value.kind)
            {
                message += ": ";
                message.extend(reason.iter().filter_map(|&code| char::from_u32(code)));
            }
            self.report(Diagnostic::new(codes::DEPRECATED, span, message));
        }
    }

    fn report_inaccessible(&mut self, name: &str, span: Span, symbol: Symbol, home: Home) {
        let owner = match home.owner {
            Owner::Class(class) => format!("`{}`", self.program.classes[class].name),
            _ => format!("the module `{}`", self.sources.modules[home.module].name),
        };
        let (message, keyword) = if home.has(Modifier::Private) {
            (format!("`{name}` is private to {owner}"), "private")
        } else {
            (
                format!("`{name}` is protected: only {owner} and its subclasses can use it"),
                "protected",
            )
        };
        self.report(
            Diagnostic::new(codes::INACCESSIBLE, span, message)
                .with_related(self.definition(symbol), "declared here")
                .with_hint(format!("remove `{keyword}` from its declaration to use it here")),
        );
    }
}
