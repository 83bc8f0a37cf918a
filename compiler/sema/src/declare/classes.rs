//! Declares classes, interfaces and extensions with their members.

use collie_diagnostics::Diagnostic;
use collie_syntax::ast::{self, DeclarationKind, FunctionKind, Modifier};

use super::Site;
use crate::symbols::{ClassInfo, Home, Names, Origin, Owner};
use crate::tree::{Class, ClassId, ClassKind};
use crate::types::TypeId;
use crate::{Checker, codes};

impl<'a> Checker<'a> {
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
        let class = Class {
            name: name.text.clone(),
            span: name.span,
            in_library: self.is_library(home.module),
            is_internal: self.is_library(home.module) && home.is_marked("internal"),
            kind,
            type_parameters: self.add_type_parameters(type_parameters),
            base: None,
            interfaces: Vec::new(),
            fields: Vec::new(),
            statics: Vec::new(),
        };
        let (values, methods) = (Names::default(), Names::default());
        self.classes.push(ClassInfo {
            home,
            declaration,
            values,
            methods,
            constructors: Vec::new(),
            has_unknown_parent: false,
        });
        self.program.classes.push(class)
    }

    /// Where a member of the class is declared.
    pub(crate) fn member_home(
        &self,
        class: ClassId,
        attributes: Option<&'a ast::Attributes>,
    ) -> Home<'a> {
        Home {
            module: self.classes[class].home.module,
            owner: Owner::Class(class),
            attributes,
            is_extern: false,
        }
    }

    pub(super) fn resolve_class_header(&mut self, id: ClassId) {
        let context = self.declaration_context(self.member_home(id, None));
        self.within(context, |checker| match &checker.classes[id].declaration.kind {
            DeclarationKind::Class(class) => {
                let parameters = checker.context.type_parameters.clone();
                checker.resolve_bounds(&class.type_parameters, &parameters);
                class
                    .extends
                    .iter()
                    .for_each(|parent| checker.add_parent(id, parent, !class.is_interface));
                class.implements.iter().for_each(|parent| checker.add_parent(id, parent, false));
            }
            DeclarationKind::Enum(syntax) => {
                syntax.implements.iter().for_each(|parent| checker.add_parent(id, parent, false));
            }
            _ => {}
        });
    }

    fn add_parent(&mut self, id: ClassId, syntax: &ast::Type, is_base: bool) {
        let parent = self.resolve_type(syntax);
        if parent == TypeId::OBJECT && is_base {
            return;
        }
        if parent == TypeId::ERROR {
            return self.classes[id].has_unknown_parent = true;
        }
        let (name, parent_name) = (self.program.classes[id].name.clone(), self.spelled(parent));
        let error = |message: String| Diagnostic::new(codes::INHERITANCE, syntax.span, message);
        let class = self.class_of(parent).filter(|_| self.enum_cases(parent).is_none());
        let is_built_in =
            ["Numeric", "set", "map"].iter().any(|it| self.library_arguments(parent, it).is_some());
        let mistake = match class.filter(|_| !is_built_in || self.context.is_trusted) {
            None => error(format!("`{name}` cannot inherit from `{parent_name}`")).with_hint(
                "keep one in a field, or write functions that take it as their first argument",
            ),
            Some(class) if self.inherits(class, id) => {
                error(format!("`{name}` inherits from itself through `{parent_name}`"))
            }
            Some(_) if self.is_interface(parent) => {
                self.program.classes[id].interfaces.push(parent);
                if !is_base {
                    return;
                }
                error(format!("`{parent_name}` is an interface, so `{name}` cannot extend it"))
                    .with_hint(format!("write `implements {parent_name}`"))
            }
            Some(_) if !is_base => error(format!("`{parent_name}` is a class, not an interface"))
                .with_hint(format!("a class inherits from it with `extends {parent_name}`")),
            Some(_) if self.program.classes[id].base.is_some() => {
                error(format!("`{name}` can extend only one class"))
                    .with_hint(format!("make `{parent_name}` an interface, and implement it"))
            }
            Some(_) => return self.program.classes[id].base = Some(parent),
        };
        self.classes[id].has_unknown_parent = true;
        self.report(mistake);
    }

    pub(super) fn declare_members(&mut self, id: ClassId) {
        let members = match &self.classes[id].declaration.kind {
            DeclarationKind::Class(class) => &class.members,
            DeclarationKind::Enum(syntax) => {
                self.declare_enum(id, syntax);
                &syntax.members
            }
            _ => return,
        };
        let is_class = matches!(self.program.classes[id].kind, ClassKind::Class { .. });
        for declaration in &members.declarations {
            let home = self.member_home(id, Some(&declaration.attributes));
            if !self.is_library(home.module) {
                self.check_attributes(declaration, Site::Member);
            }
            match &declaration.kind {
                DeclarationKind::Variables(variables) => self.declare_fields(id, home, variables),
                DeclarationKind::Function(syntax) => {
                    let name = &syntax.name;
                    let function =
                        self.add_function(&name.text, name.span, home, Origin::Written(syntax));
                    match syntax.kind {
                        FunctionKind::Constructor if is_class => {
                            self.classes[id].constructors.push(function)
                        }
                        FunctionKind::Constructor => {
                            self.error(
                                codes::MISPLACED,
                                name.span,
                                "only a class can have a constructor",
                            );
                        }
                        _ => self.classes[id].methods.entry(&name.text).or_default().push(function),
                    }
                }
                _ => self.report_nested_type(declaration),
            }
        }
        if let DeclarationKind::Class(class) = &self.classes[id].declaration.kind
            && is_class
            && self.classes[id].constructors.is_empty()
        {
            let home = self.member_home(id, None);
            let constructor = self.add_function(
                &class.name.text,
                class.name.span,
                home,
                Origin::DefaultConstructor,
            );
            self.classes[id].constructors.push(constructor);
        }
    }

    pub(crate) fn report_nested_type(&mut self, declaration: &ast::Declaration) {
        let (name, span) = match &declaration.kind {
            DeclarationKind::Class(ast::Class { name, .. })
            | DeclarationKind::Enum(ast::Enum { name, .. })
            | DeclarationKind::Alias(ast::Alias { name, .. }) => (name.text.as_str(), name.span),
            _ => ("extend", declaration.span),
        };
        self.misplaced_types.push(name.into());
        self.report(
            Diagnostic::new(
                codes::MISPLACED,
                span,
                format!("the type `{name}` must be declared at the top level"),
            )
            .with_hint("move it out of the braces around it"),
        );
    }

    pub(super) fn resolve_extension_header(&mut self, id: usize) {
        let home = Home { owner: Owner::Extension(id), ..self.extensions[id].home };
        let syntax = self.extensions[id].syntax;
        self.within(self.declaration_context(home), |checker| {
            let parameters = checker.context.type_parameters.clone();
            checker.resolve_bounds(&syntax.type_parameters, &parameters);
            checker.extensions[id].target = checker.resolve_type(&syntax.target);
            checker.extensions[id].interfaces = checker.resolve_types(&syntax.implements);
        });
    }

    pub(super) fn declare_extension_members(&mut self, id: usize) {
        let (module, syntax) = (self.extensions[id].home.module, self.extensions[id].syntax);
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
                    self.extension_members.entry(&name.text).or_default().push(function);
                }
                _ => self.report_nested_type(declaration),
            }
        }
    }
}
