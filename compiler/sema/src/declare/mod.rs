//! Collects the declarations of all modules, so that anything can be used before it is declared.

mod attributes;
mod classes;
mod defaults;
mod enums;
mod functions;
mod inheritance;
mod members;
mod types;
mod variables;

use collie_diagnostics::{Diagnostic, Span};
use collie_syntax::ast::{self, DeclarationKind};

pub use attributes::Site;

use crate::index::Symbol;
use crate::sources::ModuleId;
use crate::symbols::{Alias, Extension, Home, Names, Origin, Owner, Progress, TypeSymbol};
use crate::types::TypeId;
use crate::{Checker, codes};

impl<'a> Checker<'a> {
    pub(crate) fn declare_all(&mut self) {
        for (id, module) in self.sources.modules.iter().enumerate() {
            for (_, declaration) in declarations(module.statements()) {
                self.declare(id, declaration);
            }
        }
        for class in self.classes.keys() {
            self.resolve_class_header(class);
        }
        for extension in 0..self.extensions.len() {
            self.resolve_extension_header(extension);
        }
        for class in self.classes.keys() {
            self.declare_members(class);
        }
        for extension in 0..self.extensions.len() {
            self.declare_extension_members(extension);
        }
        for (id, module) in self.sources.modules.iter().enumerate().filter(|(_, it)| it.in_library)
        {
            for (attributes, declaration) in declarations(module.statements()) {
                if let DeclarationKind::Variables(variables) = &declaration.kind {
                    let home = Home { module: id, attributes: Some(attributes), ..Home::default() };
                    self.declare_library_variables(home, variables);
                }
            }
        }
        for alias in 0..self.aliases.len() {
            self.resolve_alias(alias);
        }
        for field in self.fields.keys() {
            if self.is_library(self.fields[field].home.module) {
                self.field_type(field);
            }
        }
        for module in 0..self.scopes.len() {
            if !self.is_library(module) {
                let groups: Vec<_> = self.scopes[module].functions.values().cloned().collect();
                groups.iter().for_each(|overloads| self.check_overloads(overloads));
            }
        }
    }

    fn declare(&mut self, module: ModuleId, declaration: &'a ast::Declaration) {
        let is_extern =
            matches!(&declaration.kind, ast::DeclarationKind::Function(it) if it.linkage.is_some());
        let attributes = Some(&declaration.attributes);
        let home = Home { module, owner: Owner::Module, attributes, is_extern };
        if !self.is_library(module) {
            self.check_attributes(declaration, Site::TopLevel);
        }
        match &declaration.kind {
            DeclarationKind::Variables(_) => {}
            DeclarationKind::Function(function) => {
                let id = self.add_function(&function.name.text, function.name.span, home, Origin::Written(function));
                self.scopes[module].functions.entry(&function.name.text).or_default().push(id);
            }
            DeclarationKind::Class(ast::Class { name, .. }) | DeclarationKind::Enum(ast::Enum { name, .. }) => {
                let class = self.add_class(name, home, declaration);
                self.add_type(module, name, TypeSymbol::Class(class));
            }
            DeclarationKind::Alias(syntax) => {
                let type_parameters = self.add_type_parameters(&syntax.type_parameters);
                let (ty, progress) = (TypeId::ERROR, Progress::Pending);
                self.aliases.push(Alias { home, syntax, type_parameters, ty, progress });
                self.add_type(module, &syntax.name, TypeSymbol::Alias(self.aliases.len() - 1));
            }
            DeclarationKind::Extension(syntax) if self.is_library(module) => {
                let type_parameters = self.add_type_parameters(&syntax.type_parameters);
                self.extensions.push(Extension {
                    home,
                    syntax,
                    type_parameters,
                    target: TypeId::ERROR,
                    interfaces: Vec::new(),
                    constants: Names::default(),
                });
            }
            DeclarationKind::Extension(syntax) => self.report(
                Diagnostic::new(codes::MISPLACED, syntax.target.span, "only the standard library can use `extend`")
                    .with_hint("write a function: any function can be called as a method of its first argument"),
            ),
        }
    }

    fn add_type(&mut self, module: ModuleId, name: &'a ast::Name, symbol: TypeSymbol) {
        if let Some(symbol) = Symbol::of_type(symbol) {
            self.record(name.span, symbol);
        }
        match self.scopes[module].types.get(&*name.text).copied().and_then(Symbol::of_type) {
            Some(earlier) => self.report_duplicate(name, self.definition(earlier)),
            None => drop(self.scopes[module].types.insert(&name.text, symbol)),
        }
    }

    pub(crate) fn report_duplicate(&mut self, name: &ast::Name, earlier: Span) {
        if !name.text.is_empty() {
            self.report(
                Diagnostic::new(
                    codes::DUPLICATE,
                    name.span,
                    format!("`{}` is already declared", name.text),
                )
                .with_related(earlier, "first declared here")
                .with_hint("give one of them another name"),
            );
        }
    }
}

fn declarations<'a>(
    statements: impl Iterator<Item = &'a ast::Statement>,
) -> impl Iterator<Item = (&'a ast::Attributes, &'a ast::Declaration)> {
    statements.filter_map(|statement| match &statement.kind {
        ast::StatementKind::Declaration(declaration) => {
            Some((&declaration.attributes, &**declaration))
        }
        _ => None,
    })
}
