//! Builds types, takes them apart, and sorts them into kinds.

use std::cell::Cell;

use collie_diagnostics::{Diagnostic, Span};

use crate::tree::{ClassId, ClassKind, TypeParameterId};
use crate::types::{IntType, TupleMember, Type, TypeId};
use crate::{Checker, codes};

const MAX_TYPE_PARTS: u32 = 4096;

impl Checker<'_> {
    pub fn intern(&mut self, ty: Type) -> TypeId {
        self.program.types.intern(ty)
    }

    /// Replaces each of the parameters with its argument.
    pub fn substitute(
        &mut self,
        ty: TypeId,
        parameters: &[TypeParameterId],
        arguments: &[TypeId],
    ) -> TypeId {
        match self.ty(ty) {
            _ if parameters.is_empty() => return ty,
            Type::Parameter(id) => {
                let position = parameters.iter().position(|parameter| parameter == id);
                return position.map_or(ty, |position| arguments[position]);
            }
            Type::List(_)
            | Type::Tuple(_)
            | Type::Function(..)
            | Type::Named(..)
            | Type::Union(_) => {}
            _ => return ty,
        }
        if !self.mentions(ty, &|part| matches!(part, Type::Parameter(_))) {
            return ty;
        }
        self.map_parts(ty, |checker, part| checker.substitute(part, parameters, arguments))
    }

    /// The type with each of its direct parts replaced.
    pub(crate) fn map_parts(
        &mut self,
        ty: TypeId,
        mut map: impl FnMut(&mut Self, TypeId) -> TypeId,
    ) -> TypeId {
        let mut shape = self.ty(ty).clone();
        let mut replace = |part: &mut TypeId| *part = map(self, *part);
        match &mut shape {
            Type::List(element) => replace(element),
            Type::Tuple(members) => members.iter_mut().for_each(|member| replace(&mut member.ty)),
            Type::Function(parts, result) => parts.iter_mut().chain([result]).for_each(replace),
            Type::Named(_, parts) | Type::Union(parts) => parts.iter_mut().for_each(replace),
            _ => {}
        }
        match shape {
            Type::Union(alternatives) => self.union(alternatives),
            _ => self.intern(shape),
        }
    }

    /// Refuses a type so large that going through it would take too long. Doubling a tuple a few
    /// dozen times would make one.
    pub(crate) fn within_size_limit(&mut self, ty: TypeId, span: Span) -> TypeId {
        let parts = Cell::new(0);
        if !self.mentions(ty, &|_| parts.replace(parts.get() + 1) >= MAX_TYPE_PARTS) {
            return ty;
        }
        let message = format!("this type is too large: the limit is {MAX_TYPE_PARTS} parts");
        self.fail(
            Diagnostic::new(codes::TYPE_TOO_LARGE, span, message)
                .with_hint("put some of it into a class, or use a list"),
        )
        .ty
    }

    pub(crate) fn ty(&self, ty: TypeId) -> &Type {
        &self.program.types[ty]
    }

    /// Whether the type, or any type inside it, passes the test.
    pub(crate) fn mentions(&self, ty: TypeId, test: &impl Fn(&Type) -> bool) -> bool {
        let inside = |part: &TypeId| self.mentions(*part, test);
        test(self.ty(ty))
            || match self.ty(ty) {
                Type::List(element) => inside(element),
                Type::Tuple(members) => members.iter().any(|member| inside(&member.ty)),
                Type::Function(parts, result) => parts.iter().chain([result]).any(inside),
                Type::Named(_, parts) | Type::Union(parts) => parts.iter().any(inside),
                _ => false,
            }
    }

    /// Whether a mistake has already been reported about the type.
    pub(crate) fn is_erroneous(&self, ty: TypeId) -> bool {
        self.mentions(ty, &|part| *part == Type::Error)
    }

    pub(crate) fn list_of(&mut self, element: TypeId) -> TypeId {
        self.intern(Type::List(element))
    }

    pub(crate) fn parameter_type(&mut self, parameter: TypeParameterId) -> TypeId {
        self.intern(Type::Parameter(parameter))
    }

    pub(crate) fn parameter_types(&mut self, parameters: &[TypeParameterId]) -> Vec<TypeId> {
        parameters.iter().map(|&parameter| self.parameter_type(parameter)).collect()
    }

    /// The type of `this` in the class.
    pub(crate) fn class_type(&mut self, class: ClassId) -> TypeId {
        let parameters = self.program.classes[class].type_parameters.clone();
        let arguments = self.parameter_types(&parameters);
        self.intern(Type::Named(class, arguments))
    }

    pub(crate) fn library_type(&mut self, name: &str, arguments: &[TypeId]) -> TypeId {
        match self.library_class(name) {
            Some(class) => self.intern(Type::Named(class, arguments.to_vec())),
            None => TypeId::ERROR,
        }
    }

    /// A member's type as seen through a type of its class.
    pub(crate) fn seen_through(&mut self, member: TypeId, owner: TypeId) -> TypeId {
        let Type::Named(class, arguments) = self.ty(owner).clone() else { return member };
        let parameters = self.program.classes[class].type_parameters.clone();
        self.substitute(member, &parameters, &arguments)
    }

    pub(crate) fn union(&mut self, types: impl IntoIterator<Item = TypeId>) -> TypeId {
        let mut flat: Vec<TypeId> =
            types.into_iter().flat_map(|ty| self.alternatives(ty)).collect();
        flat.sort();
        flat.dedup();
        flat.retain(|&ty| ty != TypeId::NEVER);
        if flat.contains(&TypeId::OBJECT) {
            flat.retain(|&ty| matches!(ty, TypeId::OBJECT | TypeId::NONE | TypeId::ERROR));
        }
        match flat[..] {
            [] => TypeId::NEVER,
            [only] | [only @ TypeId::ERROR, ..] => only,
            _ => self.intern(Type::Union(flat)),
        }
    }

    /// The alternatives of a union, or else the type itself.
    pub(crate) fn alternatives(&self, ty: TypeId) -> Vec<TypeId> {
        match self.ty(ty) {
            Type::Union(alternatives) => alternatives.clone(),
            _ => vec![ty],
        }
    }

    pub(crate) fn nullable(&mut self, ty: TypeId) -> TypeId {
        self.union([ty, TypeId::NONE])
    }

    pub(crate) fn is_nullable(&self, ty: TypeId) -> bool {
        ty == TypeId::NONE || matches!(self.ty(ty), Type::Union(it) if it[0] == TypeId::NONE)
    }

    pub(crate) fn is_union(&self, ty: TypeId) -> bool {
        ty != TypeId::ANY && matches!(self.ty(ty), Type::Union(_))
    }

    /// The type without `null`, unless that is all of it.
    pub(crate) fn non_null(&mut self, ty: TypeId) -> TypeId {
        match self.ty(ty) {
            Type::Union(it) if it[0] == TypeId::NONE => self.union(it[1..].to_vec()),
            _ => ty,
        }
    }

    pub(crate) fn class_of(&self, ty: TypeId) -> Option<ClassId> {
        match self.ty(ty) {
            &Type::Named(class, _) => Some(class),
            _ => None,
        }
    }

    /// The type arguments, if it is the library's class of this name.
    pub(crate) fn library_arguments(&self, ty: TypeId, name: &str) -> Option<Vec<TypeId>> {
        let Type::Named(class, arguments) = self.ty(ty) else { return None };
        let class = &self.program.classes[*class];
        (class.in_library && class.name == name).then(|| arguments.clone())
    }

    pub(crate) fn is_interface(&self, ty: TypeId) -> bool {
        let kind = self.class_of(ty).map(|class| &self.program.classes[class].kind);
        matches!(kind, Some(ClassKind::Interface))
    }

    pub(crate) fn enum_cases(&self, ty: TypeId) -> Option<&[String]> {
        match &self.program.classes[self.class_of(ty)?].kind {
            ClassKind::Enum(cases) => Some(cases),
            _ => None,
        }
    }

    pub(crate) fn list_element(&self, ty: TypeId) -> Option<TypeId> {
        match self.ty(ty) {
            &Type::List(element) => Some(element),
            _ => None,
        }
    }

    pub(crate) fn tuple_members(&self, ty: TypeId) -> Option<Vec<TupleMember>> {
        match self.ty(ty) {
            Type::Tuple(members) => Some(members.clone()),
            _ => None,
        }
    }

    pub(crate) fn function_parts(&self, ty: TypeId) -> Option<(Vec<TypeId>, TypeId)> {
        match self.ty(ty) {
            Type::Function(parameters, result) => Some((parameters.clone(), *result)),
            _ => None,
        }
    }

    pub(crate) fn int_type(&self, ty: TypeId) -> Option<IntType> {
        match self.ty(ty) {
            &Type::Int(int) => Some(int),
            _ => None,
        }
    }

    pub(crate) fn is_float(&self, ty: TypeId) -> bool {
        matches!(self.ty(ty), Type::Float(_))
    }

    pub(crate) fn is_parameter(&self, ty: TypeId) -> bool {
        matches!(self.ty(ty), Type::Parameter(_))
    }

    /// Whether it is a type parameter with one of these library interfaces as a bound.
    pub(crate) fn has_bound(&self, ty: TypeId, names: &[&str]) -> bool {
        let &Type::Parameter(id) = self.ty(ty) else { return false };
        let is_named =
            |bound| names.iter().any(|name| self.library_arguments(bound, name).is_some());
        self.program.type_parameters[id].bounds.iter().copied().any(is_named)
    }

    pub(crate) fn is_integral(&self, ty: TypeId) -> bool {
        matches!(self.ty(ty), Type::Integer | Type::Int(_))
            || self.has_bound(ty, &["Integral", "BitPattern"])
    }

    pub(crate) fn is_numeric(&self, ty: TypeId) -> bool {
        matches!(self.ty(ty), Type::Number | Type::Decimal | Type::Float(_))
            || self.is_integral(ty)
            || self.has_bound(ty, &["Numeric"])
    }

    pub(crate) fn is_character_list(&self, ty: TypeId) -> bool {
        self.list_element(ty).is_some_and(TypeId::is_character)
    }
}

impl TypeId {
    pub(crate) fn is_character(self) -> bool {
        matches!(self, Self::CHAR | Self::CHARACTER)
    }

    pub(crate) fn is_text(self) -> bool {
        self.is_character() || self == Self::STRING
    }

    pub(crate) fn is_logical(self) -> bool {
        matches!(self, Self::BOOL | Self::TRIBOOL)
    }

    /// Whether it is `object` or `object?`.
    pub(crate) fn is_object(self) -> bool {
        matches!(self, Self::OBJECT | Self::ANY)
    }

    /// Whether its members are looked up at run time.
    pub(crate) fn is_dynamic(self) -> bool {
        self.is_object() || matches!(self, Self::ANY_LIST | Self::ANY_TUPLE | Self::ANY_FUNCTION)
    }
}
