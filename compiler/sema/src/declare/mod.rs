//! Collects the declarations of all modules, so that anything can be used before it is declared.
//!
//! This is the only code that has the [`Declarations`] by `&mut`. It looks at no expression.

mod classes;
mod enums;
mod variables;

use std::cell::{Cell, OnceCell};
use std::rc::Rc;

use collie_diagnostics::{Diagnostic, Span};
use collie_syntax::ast::{self, DeclarationKind, TypeKind};
use cranelift_entity::PrimaryMap;
use rustc_hash::FxHashSet;

use crate::attributes::{Site, check_attributes};
use crate::codes;
use crate::declarations::{
    Alias, Declarations, Extension, FunctionInfo, Home, ModuleScope, Names, Options, Origin, Owner,
    Scope, TypeSymbol,
};
use crate::findings::Findings;
use crate::ids::{ClassId, FunctionId};
use crate::library::{LibraryClass, LibraryFunction};
use crate::resolve::Resolver;
use crate::sources::{Module, ModuleId, PRELUDE, Sources};
use crate::types::{Class, TypeId, Types};
use crate::wording::{Vocabulary, Wording};

/// Gives the declarations, and what is wrong with them as far as it shows without signatures.
pub fn collect_declarations(sources: &Sources, options: Options) -> (Declarations<'_>, Findings) {
    let mut types = Types::default();
    types.has_structural_order = options.index;
    let declarations = Declarations {
        sources,
        options,
        types: Rc::new(types),
        modules: sources.modules.iter().map(|_| ModuleScope::default()).collect(),
        functions: PrimaryMap::new(),
        classes: PrimaryMap::new(),
        fields: PrimaryMap::new(),
        statics: PrimaryMap::new(),
        aliases: Vec::new(),
        extensions: Vec::new(),
        extension_members: Names::default(),
    };
    let findings = Findings::new(Vocabulary::default(), options.index);
    let mut declarer = Declarer { declarations, findings, parents: FxHashSet::default() };
    declarer.declare_all();
    declarer.check_library_items();
    (declarer.declarations, declarer.findings)
}

struct Declarer<'a> {
    declarations: Declarations<'a>,
    findings: Findings,
    /// The classes and interfaces that some header has named so far. Only they can close a cycle.
    parents: FxHashSet<ClassId>,
}

impl<'a> Declarer<'a> {
    /// First the names of all types, then the headers that use them, and then the members.
    fn declare_all(&mut self) {
        let modules = self.declarations.sources.modules.iter().enumerate();
        for (id, module) in modules.clone() {
            declarations_in(module).for_each(|declaration| self.declare(id, declaration));
        }
        let (classes, extensions) =
            (self.declarations.classes.keys(), 0..self.declarations.extensions.len());
        let classes: Vec<ClassId> = classes.collect();
        classes.iter().for_each(|&class| self.resolve_class_header(class));
        extensions.clone().for_each(|extension| self.resolve_extension_header(extension));
        classes.iter().for_each(|&class| self.declare_members(class));
        extensions.for_each(|extension| self.declare_extension_members(extension));
        for (id, module) in modules.filter(|(_, it)| it.in_library) {
            for declaration in declarations_in(module) {
                if let DeclarationKind::Variables(variables) = &declaration.kind {
                    let attributes = Some(&declaration.attributes);
                    let home = Home { module: id, attributes, ..Home::default() };
                    self.declare_library_variables(home, variables);
                }
            }
        }
        for alias in 0..self.declarations.aliases.len() {
            self.resolver(self.declarations.aliases[alias].home).resolve_alias(alias);
        }
    }

    /// For the types that are written in something which is declared there.
    fn resolver(&mut self, home: Home) -> Resolver<'_, 'a> {
        let type_parameters = self.declarations.type_parameters_of(home.owner);
        Resolver::new(Scope::of(&self.declarations, home), type_parameters, &mut self.findings)
    }

    fn wording(&self) -> Wording<'_> {
        Wording { types: &self.declarations.types, vocabulary: &self.findings.vocabulary }
    }

    fn types_mut(&mut self) -> &mut Types {
        Rc::get_mut(&mut self.declarations.types).expect("nothing shares the types yet")
    }

    fn class_mut(&mut self, class: ClassId) -> &mut Class {
        &mut Rc::make_mut(&mut self.types_mut().classes)[class]
    }

    fn declare(&mut self, module: ModuleId, declaration: &'a ast::Declaration) {
        let is_extern =
            matches!(&declaration.kind, ast::DeclarationKind::Function(it) if it.linkage.is_some());
        let attributes = Some(&declaration.attributes);
        let home = Home { module, owner: Owner::Module, attributes, is_extern };
        if !self.declarations.is_library(module) {
            check_attributes(&mut self.findings, declaration, Site::TopLevel);
        }
        match &declaration.kind {
            DeclarationKind::Variables(_) => {}
            DeclarationKind::Function(function) => {
                let id = self.add_function(&function.name.text, function.name.span, home, Origin::Written(function));
                self.declarations.modules[module].functions.entry(&function.name.text).or_default().push(id);
            }
            DeclarationKind::Class(ast::Class { name, .. }) | DeclarationKind::Enum(ast::Enum { name, .. }) => {
                let class = self.add_class(name, home, declaration);
                self.add_type(module, name, TypeSymbol::Class(class));
            }
            DeclarationKind::Alias(syntax) => {
                let type_parameters = self.resolver(home).add_type_parameters(&syntax.type_parameters);
                let (ty, is_started) = (OnceCell::new(), Cell::new(false));
                self.declarations.aliases.push(Alias { home, syntax, type_parameters, ty, is_started });
                self.add_type(module, &syntax.name, TypeSymbol::Alias(self.declarations.aliases.len() - 1));
            }
            DeclarationKind::Extension(syntax) if self.declarations.is_library(module) => {
                let type_parameters = self.resolver(home).add_type_parameters(&syntax.type_parameters);
                self.declarations.extensions.push(Extension {
                    home,
                    syntax,
                    type_parameters,
                    target: TypeId::ERROR,
                    interfaces: Vec::new(),
                    constants: Names::default(),
                });
            }
            DeclarationKind::Extension(syntax) => self.findings.report(
                Diagnostic::new(codes::MISPLACED, syntax.target.span, "only the standard library can use `extend`")
                    .with_hint("write a function: any function can be called as a method of its first argument"),
            ),
        }
    }

    fn add_function(
        &mut self,
        name: &'a str,
        span: Span,
        home: Home<'a>,
        origin: Origin<'a>,
    ) -> FunctionId {
        let in_library = self.declarations.is_library(home.module);
        if let Origin::Written(syntax) = origin {
            self.findings.refer(span, span);
            let parameters = syntax.parameters.iter().filter_map(|it| it.ty.as_ref());
            for ty in parameters.chain(&syntax.result).filter(|_| !in_library) {
                note_spellings(ty, &mut self.findings.vocabulary);
            }
        }
        self.declarations.functions.push(FunctionInfo::new(name, span, home, in_library, origin))
    }

    fn add_type(&mut self, module: ModuleId, name: &'a ast::Name, symbol: TypeSymbol) {
        self.findings.refer(name.span, name.span);
        let earlier = *self.declarations.modules[module].types.entry(&name.text).or_insert(symbol);
        if let Some(earlier) = self.declarations.type_span(earlier).filter(|_| earlier != symbol) {
            self.findings.report_duplicate(name, earlier);
        }
    }

    /// Refuses a library that lacks something which the compiler needs.
    fn check_library_items(&mut self) {
        let Declarations { modules, types, .. } = &self.declarations;
        let functions = LibraryFunction::ALL.iter().map(|function| function.name());
        let functions = functions.filter(|name| !modules[PRELUDE].functions.contains_key(name));
        let classes = LibraryClass::ALL.iter().filter(|&&it| types.library_class(it).is_none());
        for name in functions.chain(classes.map(|class| class.name())) {
            let message = format!("the standard library lacks `{name}`, which the compiler needs");
            self.findings.report(
                Diagnostic::new(codes::UNKNOWN_NAME, Span::default(), message)
                    .with_hint("`COLLIE_STD` has to name the library of this version of Collie"),
            );
        }
    }
}

fn declarations_in(module: &Module) -> impl Iterator<Item = &ast::Declaration> {
    module.statements().filter_map(|statement| match &statement.kind {
        ast::StatementKind::Declaration(declaration) => Some(&**declaration),
        _ => None,
    })
}

/// Signatures are resolved later, but a message about any call should spell their types as they do.
fn note_spellings(ty: &ast::Type, vocabulary: &mut Vocabulary) {
    let parts: Vec<&ast::Type> = match &ty.kind {
        TypeKind::Error => Vec::new(),
        TypeKind::Named { name, arguments, .. } => {
            vocabulary.note_spelling(&name.text);
            arguments.iter().collect()
        }
        TypeKind::List(inner)
        | TypeKind::Array(inner)
        | TypeKind::Nullable(inner)
        | TypeKind::Parenthesized(inner) => vec![inner],
        TypeKind::Union(alternatives) => alternatives.iter().collect(),
        TypeKind::Tuple { members, .. } => members.iter().map(|it| &it.ty).collect(),
        TypeKind::Function { parameters, result } => {
            parameters.iter().map(|it| &it.ty).chain([&**result]).collect()
        }
    };
    parts.into_iter().for_each(|part| note_spellings(part, vocabulary));
}
