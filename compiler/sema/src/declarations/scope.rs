//! Which declarations a place in the source can see and use.

use collie_syntax::ast::Modifier;

use super::Declarations;
use super::items::{Home, Owner};
use crate::ids::FunctionId;
use crate::sources::{ModuleId, PRELUDE};

/// A point of view on the declarations.
#[derive(Clone, Copy)]
pub struct Scope<'d, 'a> {
    pub declarations: &'d Declarations<'a>,
    pub module: ModuleId,
    pub owner: Owner,
    /// Whether it may use what the library keeps to itself.
    pub is_trusted: bool,
    /// As a lookup at run time does.
    pub sees_all_modules: bool,
}

impl<'d, 'a> Scope<'d, 'a> {
    /// That of something which is declared there.
    pub fn of(declarations: &'d Declarations<'a>, home: Home) -> Self {
        let Home { module, owner, .. } = home;
        let is_trusted = declarations.is_library(module);
        Self { declarations, module, owner, is_trusted, sees_all_modules: false }
    }

    pub fn of_module(declarations: &'d Declarations<'a>, module: ModuleId) -> Self {
        Self::of(declarations, Home { module, ..Home::default() })
    }

    /// That of a lookup at run time.
    pub fn everywhere(declarations: &'d Declarations<'a>, is_trusted: bool) -> Self {
        let entry = Self::of_module(declarations, declarations.entry_module());
        Self { is_trusted, sees_all_modules: true, ..entry }
    }

    /// The modules whose names need no prefix here, apart from this one and the prelude.
    pub fn imported_modules(&self) -> impl Iterator<Item = ModuleId> + use<'a> {
        let imports = &self.declarations.sources.modules[self.module].imports;
        let plain = imports.iter().filter(|import| import.alias.is_none());
        let all = if self.sees_all_modules { 1..self.declarations.entry_module() } else { 0..0 };
        plain.filter_map(|import| import.target).chain(all)
    }

    /// Whether an import failed, so that any unknown name may be one of its.
    pub fn lacks_an_import(&self) -> bool {
        self.declarations.sources.modules[self.module].imports.iter().any(|it| it.target.is_none())
    }

    pub fn module_alias(&self, name: &str) -> Option<ModuleId> {
        let imports = &self.declarations.sources.modules[self.module].imports;
        imports.iter().find(|import| import.alias.as_deref() == Some(name))?.target
    }

    /// The free functions with this name: this module's, those of imported user modules, and the
    /// library's.
    pub fn find_functions(&self, name: &str) -> [Vec<FunctionId>; 3] {
        let mut found = [Vec::new(), Vec::new(), Vec::new()];
        let own = self.module;
        for module in [own].into_iter().chain(self.imported_modules()).chain([PRELUDE]) {
            let group =
                if self.declarations.is_library(module) { 2 } else { usize::from(module != own) };
            for &function in
                self.declarations.modules[module].functions.get(name).into_iter().flatten()
            {
                if self.is_visible(self.declarations.functions[function].home)
                    && !found[group].contains(&function)
                {
                    found[group].push(function);
                }
            }
        }
        found
    }

    /// The members with this name that extensions in reach declare, on any type.
    pub fn find_extension_members(&self, name: &str) -> Vec<FunctionId> {
        let members = self.declarations.extension_members.get(name).into_iter().flatten().copied();
        members
            .filter(|&member| self.is_extension_in_reach(self.declarations.functions[member].home))
            .collect()
    }

    pub fn is_extension_in_reach(&self, home: Home) -> bool {
        let imports = &self.declarations.sources.modules[self.module].imports;
        self.is_visible(home)
            && (self.sees_all_modules
                || [PRELUDE, self.module].contains(&home.module)
                || imports.iter().any(|import| import.target == Some(home.module)))
    }

    /// What the library keeps to itself does not exist for the user.
    pub fn is_visible(&self, home: Home) -> bool {
        let is_hidden = || {
            let in_hidden_extension = matches!(home.owner, Owner::Extension(it) if self.declarations.extensions[it].home.is_marked("internal"));
            home.is_marked("internal")
                || home.is_extern
                || home.has(Modifier::Private)
                || in_hidden_extension
        };
        self.is_trusted || !self.declarations.is_library(home.module) || !is_hidden()
    }

    pub fn is_accessible(&self, home: Home) -> bool {
        match (home.owner, self.owner) {
            _ if self.is_trusted && self.declarations.is_library(home.module) => true,
            (Owner::Module, _) => !home.has(Modifier::Private) || home.module == self.module,
            (owner, here) if home.has(Modifier::Private) => owner == here,
            (Owner::Class(owner), Owner::Class(here)) if home.has(Modifier::Protected) => {
                self.declarations.types.inherits(here, owner)
            }
            _ => !home.has(Modifier::Protected),
        }
    }

    /// All modules whose names need no prefix here.
    pub fn visible_modules(&self) -> impl Iterator<Item = ModuleId> + use<'a> {
        [self.module, PRELUDE].into_iter().chain(self.imported_modules())
    }

    /// The names that a module declares, without those that the library keeps to itself.
    pub fn public_names(&self, module: ModuleId) -> Vec<&'a str> {
        let Declarations { modules, statics, functions, .. } = self.declarations;
        let scope = &modules[module];
        let variables = scope.variables.iter().map(|(&name, &it)| (name, statics[it].home));
        let functions = scope.functions.iter().map(|(&name, it)| (name, functions[it[0]].home));
        let types = scope.types.iter().map(|(&name, &it)| (name, self.declarations.type_home(it)));
        let all = variables.chain(functions).chain(types);
        all.filter(|&(_, home)| self.is_visible(home)).map(|(name, _)| name).collect()
    }
}
