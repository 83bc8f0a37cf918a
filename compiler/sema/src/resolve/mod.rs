//! Turns the types that are written in the source into types, and names into declarations.

mod names;
mod unknown;

use std::cell::Cell;

use collie_diagnostics::{Diagnostic, Span};
use collie_syntax::ast::{self, TypeKind};

use crate::codes;
use crate::declarations::{Alias, Declarations, Scope, TypeSymbol};
use crate::findings::{Findings, PendingBound};
use crate::ids::TypeParameterId;
use crate::library::LibraryClass;
use crate::types::{TupleMember, Type, TypeId, Types};
use crate::wording::Wording;

const MAX_TYPE_PARTS: u32 = 4096;

/// Reads the declarations from one point of view, and writes only findings.
pub struct Resolver<'r, 'a> {
    types: &'r Types,
    declarations: &'r Declarations<'a>,
    pub scope: Scope<'r, 'a>,
    /// Those in scope, the innermost last.
    pub type_parameters: &'r [TypeParameterId],
    pub findings: &'r mut Findings,
}

impl<'r, 'a> Resolver<'r, 'a> {
    pub fn new(
        scope: Scope<'r, 'a>,
        type_parameters: &'r [TypeParameterId],
        findings: &'r mut Findings,
    ) -> Self {
        let declarations = scope.declarations;
        Self { types: &declarations.types, declarations, scope, type_parameters, findings }
    }

    pub fn wording(&self) -> Wording<'_> {
        Wording { types: self.types, vocabulary: &self.findings.vocabulary }
    }

    pub fn resolve_type(&mut self, syntax: &ast::Type) -> TypeId {
        let ty = self.build_type(syntax);
        let ty = self.within_size_limit(ty, syntax.span);
        if self.types.is_erroneous(ty) { TypeId::ERROR } else { ty }
    }

    fn build_type(&mut self, syntax: &ast::Type) -> TypeId {
        match &syntax.kind {
            TypeKind::Error => TypeId::ERROR,
            TypeKind::Named { module, name, arguments } => {
                match self.resolve_type_name(module.as_ref(), name) {
                    Some(symbol) => self.apply_type(symbol, name, arguments, syntax.span),
                    None => TypeId::ERROR,
                }
            }
            TypeKind::List(element) | TypeKind::Array(element) => {
                let element = self.resolve_type(element);
                self.types.list_of(element)
            }
            TypeKind::Nullable(inner) => {
                let inner = self.resolve_type(inner);
                self.types.nullable(inner)
            }
            TypeKind::Union(alternatives) => {
                let alternatives = self.resolve_types(alternatives);
                self.types.union(alternatives)
            }
            TypeKind::Tuple { members, .. } => {
                self.findings
                    .check_distinct(members.iter().filter_map(|member| member.name.as_ref()));
                let members = members.iter().map(|member| TupleMember {
                    name: member.name.as_ref().map(|name| name.text.clone()),
                    ty: self.resolve_type(&member.ty),
                });
                let members = members.collect();
                self.types.intern(Type::Tuple(members))
            }
            TypeKind::Function { parameters, result } => {
                let parameters = parameters.iter().map(|it| self.resolve_type(&it.ty)).collect();
                let result = self.resolve_type(result);
                self.types.intern(Type::Function(parameters, result))
            }
            TypeKind::Parenthesized(inner) => self.resolve_type(inner),
        }
    }

    pub fn resolve_types(&mut self, syntax: &[ast::Type]) -> Vec<TypeId> {
        syntax.iter().map(|ty| self.resolve_type(ty)).collect()
    }

    pub fn apply_type(
        &mut self,
        symbol: TypeSymbol,
        name: &ast::Name,
        syntax: &[ast::Type],
        span: Span,
    ) -> TypeId {
        let mut arguments = self.resolve_types(syntax);
        let count = self.declarations.type_parameter_count(symbol);
        // `Comparable[Point]`, as in Java, says nothing more than `Comparable`.
        if count == 0
            && self.types.library_class(LibraryClass::Comparable).map(TypeSymbol::Class)
                == Some(symbol)
        {
            arguments.clear();
        }
        if arguments.len() != count {
            self.findings.report_type_argument_count(&name.text, count, arguments.len(), span);
            return TypeId::ERROR;
        }
        let (parameters, ty) = match symbol {
            TypeSymbol::Complete(ty) => {
                if self.types.int_type(ty).is_some() && !self.scope.is_trusted {
                    self.findings.vocabulary.note_spelling(&name.text);
                }
                return ty;
            }
            TypeSymbol::List => return self.types.list_of(arguments[0]),
            TypeSymbol::Class(class) => {
                (self.types.classes[class].type_parameters.clone(), self.types.class_type(class))
            }
            TypeSymbol::Alias(alias) => (
                self.declarations.aliases[alias].type_parameters.clone(),
                self.resolve_alias(alias),
            ),
        };
        let ty = self.types.substitute(ty, &parameters, &arguments);
        if !parameters.is_empty() && self.declarations.is_checked_in_full(self.scope.module) {
            self.findings.pending_bounds.push(PendingBound { parameters, arguments, span });
        }
        ty
    }

    /// In a constructor, the type is whichever of the two words names one.
    pub fn resolve_parameter(
        &mut self,
        syntax: &'a ast::Parameter,
        in_either_order: bool,
    ) -> (&'a ast::Name, TypeId) {
        if in_either_order
            && let Some((first, second)) = syntax.swapped()
            && self.find_type(first).is_none()
            && self.find_type(&syntax.name).is_some()
        {
            return (first, self.resolve_type(&second));
        }
        (&syntax.name, syntax.ty.as_ref().map_or(TypeId::ERROR, |ty| self.resolve_type(ty)))
    }

    /// Refuses a type so large that going through it would take too long. Doubling a tuple a few
    /// dozen times would make one.
    pub fn within_size_limit(&mut self, ty: TypeId, span: Span) -> TypeId {
        let parts = Cell::new(0);
        if !self.types.mentions(ty, &|_| parts.replace(parts.get() + 1) >= MAX_TYPE_PARTS) {
            return ty;
        }
        let message = format!("this type is too large: the limit is {MAX_TYPE_PARTS} parts");
        self.findings.report(
            Diagnostic::new(codes::TYPE_TOO_LARGE, span, message)
                .with_hint("put some of it into a class, or use a list"),
        );
        TypeId::ERROR
    }

    pub fn resolve_alias(&mut self, id: usize) -> TypeId {
        let Alias { home, syntax, type_parameters, ty, is_started } =
            &self.declarations.aliases[id];
        if let Some(&ty) = ty.get() {
            return ty;
        }
        if is_started.replace(true) {
            let message = format!("the type `{}` is defined in terms of itself", syntax.name.text);
            self.findings.report(
                Diagnostic::new(codes::CIRCULAR, syntax.name.span, message)
                    .with_hint("a class can contain itself; a `type` cannot"),
            );
            return TypeId::ERROR;
        }
        let scope = Scope::of(self.declarations, *home);
        let mut resolver = Resolver::new(scope, type_parameters, self.findings);
        resolver.resolve_bounds(&syntax.type_parameters, type_parameters);
        let resolved = resolver.resolve_type(&syntax.ty);
        *ty.get_or_init(|| resolved)
    }

    /// Their bounds are left for [`Self::resolve_bounds`], as those may name any of them.
    pub fn add_type_parameters(&mut self, syntax: &[ast::TypeParameter]) -> Vec<TypeParameterId> {
        self.findings.check_distinct(syntax.iter().map(|parameter| &parameter.name));
        let add = |ast::TypeParameter { name, .. }: &ast::TypeParameter| {
            self.findings.refer(name.span, name.span);
            self.types.add_parameter(&name.text, name.span)
        };
        syntax.iter().map(add).collect()
    }

    pub fn resolve_bounds(&mut self, syntax: &[ast::TypeParameter], ids: &[TypeParameterId]) {
        for (parameter, &id) in syntax.iter().zip(ids) {
            let bounds = parameter.bounds.iter().filter_map(|it| self.resolve_bound(it)).collect();
            self.types.set_bounds(id, bounds);
        }
    }

    fn resolve_bound(&mut self, written: &ast::Type) -> Option<TypeId> {
        let bound = self.resolve_type(written);
        if self.types.class_of(bound).is_some() {
            return Some(bound);
        }
        if bound != TypeId::ERROR {
            let name = self.wording().spelled(bound);
            let message = format!("a bound must be an interface or a class, not `{name}`");
            let error = Diagnostic::new(codes::BOUND, written.span, message);
            self.findings.report(match self.types.is_numeric(bound) {
                true => error.with_hint("`Numeric` stands for all numeric types"),
                false => error,
            });
        }
        None
    }
}
