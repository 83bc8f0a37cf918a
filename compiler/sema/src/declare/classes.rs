//! Declares classes, interfaces and extensions with their members.

use collie_diagnostics::Diagnostic;
use collie_syntax::ast::{self, DeclarationKind, FunctionKind, Modifier};

use super::Declarer;
use crate::attributes::{Site, check_attributes};
use crate::codes;
use crate::declarations::{ClassInfo, Extension, Home, Names, Origin, Owner};
use crate::ids::ClassId;
use crate::library::LibraryClass;
use crate::sources::PRELUDE;
use crate::types::{Class, ClassKind, TypeId};

impl<'a> Declarer<'a> {
    pub(super) fn add_class(
        &mut self,
        name: &ast::Name,
        home: Home<'a>,
        declaration: &'a ast::Declaration,
    ) -> ClassId {
        let (kind, type_parameters) = match &declaration.kind {
            DeclarationKind::Class(class) if class.is_interface => {
                (ClassKind::Interface, &class.type_parameters[..])
            }
            DeclarationKind::Class(class) => (
                ClassKind::Class { is_abstract: home.has(Modifier::Abstract) },
                &class.type_parameters[..],
            ),
            _ => (ClassKind::Enum(Vec::new()), &[][..]),
        };
        let in_library = self.declarations.is_library(home.module);
        let class = Class {
            name: name.text.clone(),
            span: name.span,
            in_library,
            is_internal: in_library && home.is_marked("internal"),
            library_item: LibraryClass::named(&name.text).filter(|_| home.module == PRELUDE),
            kind,
            type_parameters: self.resolver(home).add_type_parameters(type_parameters),
            base: None,
            interfaces: Vec::new(),
            fields: Vec::new(),
            statics: Vec::new(),
        };
        self.declarations.classes.push(ClassInfo {
            home,
            declaration,
            values: Names::default(),
            methods: Names::default(),
            constructors: Vec::new(),
            has_unknown_parent: false,
        });
        self.types_mut().add_class(class)
    }

    pub(super) fn resolve_class_header(&mut self, id: ClassId) {
        let implemented = match &self.declarations.classes[id].declaration.kind {
            DeclarationKind::Class(class) => {
                let mut resolver = self.resolver(self.declarations.member_home(id, None));
                resolver.resolve_bounds(&class.type_parameters, resolver.type_parameters);
                class.extends.iter().for_each(|it| self.add_parent(id, it, !class.is_interface));
                &class.implements
            }
            DeclarationKind::Enum(syntax) => &syntax.implements,
            _ => return,
        };
        implemented.iter().for_each(|parent| self.add_parent(id, parent, false));
    }

    pub(super) fn resolve_extension_header(&mut self, id: usize) {
        let Extension { home, syntax, .. } = self.declarations.extensions[id];
        let mut resolver = self.resolver(Home { owner: Owner::Extension(id), ..home });
        resolver.resolve_bounds(&syntax.type_parameters, resolver.type_parameters);
        let header =
            (resolver.resolve_type(&syntax.target), resolver.resolve_types(&syntax.implements));
        let extension = &mut self.declarations.extensions[id];
        (extension.target, extension.interfaces) = header;
    }

    fn add_parent(&mut self, id: ClassId, syntax: &ast::Type, is_base: bool) {
        let home = self.declarations.member_home(id, None);
        let parent = self.resolver(home).resolve_type(syntax);
        if parent == TypeId::OBJECT && is_base {
            return;
        }
        if parent == TypeId::ERROR {
            return self.declarations.classes[id].has_unknown_parent = true;
        }
        let (name, parent_name) =
            (self.declarations.types.classes[id].name.clone(), self.wording().spelled(parent));
        let error = |message: String| Diagnostic::new(codes::INHERITANCE, syntax.span, message);
        let class = self
            .declarations
            .types
            .class_of(parent)
            .filter(|_| self.declarations.types.enum_cases(parent).is_none());
        let is_built_in = [LibraryClass::Numeric, LibraryClass::Set, LibraryClass::Map]
            .into_iter()
            .any(|it| self.declarations.types.library_arguments(parent, it).is_some());
        self.parents.extend(class);
        let mistake = match class
            .filter(|_| !is_built_in || self.declarations.is_library(home.module))
        {
            None => error(format!("`{name}` cannot inherit from `{parent_name}`")).with_hint(
                "keep one in a field, or write functions that take it as their first argument",
            ),
            Some(class)
                if self.parents.contains(&id) && self.declarations.types.inherits(class, id) =>
            {
                error(format!("`{name}` inherits from itself through `{parent_name}`"))
            }
            Some(_) if self.declarations.types.is_interface(parent) => {
                self.class_mut(id).interfaces.push(parent);
                if !is_base {
                    return;
                }
                error(format!("`{parent_name}` is an interface, so `{name}` cannot extend it"))
                    .with_hint(format!("write `implements {parent_name}`"))
            }
            Some(_) if !is_base => error(format!("`{parent_name}` is a class, not an interface"))
                .with_hint(format!("a class inherits from it with `extends {parent_name}`")),
            Some(_) if self.declarations.types.classes[id].base.is_some() => {
                error(format!("`{name}` can extend only one class"))
                    .with_hint(format!("make `{parent_name}` an interface, and implement it"))
            }
            Some(_) => return self.class_mut(id).base = Some(parent),
        };
        self.declarations.classes[id].has_unknown_parent = true;
        self.findings.report(mistake);
    }

    pub(super) fn declare_members(&mut self, id: ClassId) {
        let members = match &self.declarations.classes[id].declaration.kind {
            DeclarationKind::Class(class) => &class.members,
            DeclarationKind::Enum(syntax) => {
                self.declare_enum(id, syntax);
                &syntax.members
            }
            _ => return,
        };
        let is_class = matches!(self.declarations.types.classes[id].kind, ClassKind::Class { .. });
        for declaration in &members.declarations {
            let home = self.declarations.member_home(id, Some(&declaration.attributes));
            if !self.declarations.is_library(home.module) {
                check_attributes(&mut self.findings, declaration, Site::Member);
            }
            match &declaration.kind {
                DeclarationKind::Variables(variables) => self.declare_fields(id, home, variables),
                DeclarationKind::Function(syntax) => {
                    let name = &syntax.name;
                    let function =
                        self.add_function(&name.text, name.span, home, Origin::Written(syntax));
                    match syntax.kind {
                        FunctionKind::Constructor if is_class => {
                            self.declarations.classes[id].constructors.push(function)
                        }
                        FunctionKind::Constructor => {
                            self.findings.error(
                                codes::MISPLACED,
                                name.span,
                                "only a class can have a constructor",
                            );
                        }
                        _ => self.declarations.classes[id]
                            .methods
                            .entry(&name.text)
                            .or_default()
                            .push(function),
                    }
                }
                _ => self.findings.report_nested_type(declaration),
            }
        }
        if let DeclarationKind::Class(class) = &self.declarations.classes[id].declaration.kind
            && is_class
            && self.declarations.classes[id].constructors.is_empty()
        {
            let home = self.declarations.member_home(id, None);
            let constructor = self.add_function(
                &class.name.text,
                class.name.span,
                home,
                Origin::DefaultConstructor,
            );
            self.declarations.classes[id].constructors.push(constructor);
        }
    }

    pub(super) fn declare_extension_members(&mut self, id: usize) {
        let (module, syntax) =
            (self.declarations.extensions[id].home.module, self.declarations.extensions[id].syntax);
        for declaration in &syntax.members.declarations {
            let home = Home {
                module,
                owner: Owner::Extension(id),
                attributes: Some(&declaration.attributes),
                is_extern: false,
            };
            match &declaration.kind {
                DeclarationKind::Variables(variables) => {
                    self.declare_library_variables(home, variables)
                }
                DeclarationKind::Function(syntax) => {
                    let name = &syntax.name;
                    let function =
                        self.add_function(&name.text, name.span, home, Origin::Written(syntax));
                    self.declarations
                        .extension_members
                        .entry(&name.text)
                        .or_default()
                        .push(function);
                }
                _ => self.findings.report_nested_type(declaration),
            }
        }
    }
}
