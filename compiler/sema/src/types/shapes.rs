//! Builds types, and takes them apart.

use super::{ClassKind, IntType, TupleMember, Type, TypeId, Types};
use crate::ids::{ClassId, TypeParameterId};
use crate::library::LibraryClass;

impl Types {
    /// Replaces each of the parameters with its argument.
    pub(crate) fn substitute(
        &self,
        ty: TypeId,
        parameters: &[TypeParameterId],
        arguments: &[TypeId],
    ) -> TypeId {
        match self.get(ty) {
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
        self.map_parts(ty, |part| self.substitute(part, parameters, arguments))
    }

    /// The type with each of its direct parts replaced.
    pub(crate) fn map_parts(&self, ty: TypeId, map: impl Fn(TypeId) -> TypeId) -> TypeId {
        let mut shape = self.get(ty).clone();
        let replace = |part: &mut TypeId| *part = map(*part);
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

    /// Whether the type, or any type inside it, passes the test.
    pub(crate) fn mentions(&self, ty: TypeId, test: &impl Fn(&Type) -> bool) -> bool {
        let inside = |part: &TypeId| self.mentions(*part, test);
        test(self.get(ty))
            || match self.get(ty) {
                Type::List(element) => inside(element),
                Type::Tuple(members) => members.iter().any(|member| inside(&member.ty)),
                Type::Function(parts, result) => parts.iter().chain([result]).any(inside),
                Type::Named(_, parts) | Type::Union(parts) => parts.iter().any(inside),
                _ => false,
            }
    }

    pub(crate) fn list_of(&self, element: TypeId) -> TypeId {
        self.intern(Type::List(element))
    }

    pub(crate) fn tuple_of(&self, members: &[TypeId]) -> TypeId {
        self.intern(Type::Tuple(members.iter().map(|&ty| TupleMember { name: None, ty }).collect()))
    }

    pub(crate) fn parameter_type(&self, parameter: TypeParameterId) -> TypeId {
        self.intern(Type::Parameter(parameter))
    }

    pub(crate) fn parameter_types(&self, parameters: &[TypeParameterId]) -> Vec<TypeId> {
        parameters.iter().map(|&parameter| self.parameter_type(parameter)).collect()
    }

    /// The type of `this` in the class.
    pub(crate) fn class_type(&self, class: ClassId) -> TypeId {
        let parameters = self.classes[class].type_parameters.clone();
        let arguments = self.parameter_types(&parameters);
        self.intern(Type::Named(class, arguments))
    }

    pub(crate) fn library_type(&self, class: LibraryClass, arguments: &[TypeId]) -> TypeId {
        match self.library_class(class) {
            Some(class) => self.intern(Type::Named(class, arguments.to_vec())),
            None => TypeId::ERROR,
        }
    }

    /// A member's type as seen through a type of its class.
    pub(crate) fn seen_through(&self, member: TypeId, owner: TypeId) -> TypeId {
        let Type::Named(class, arguments) = self.get(owner).clone() else { return member };
        let parameters = self.classes[class].type_parameters.clone();
        self.substitute(member, &parameters, &arguments)
    }

    pub(crate) fn union(&self, types: impl IntoIterator<Item = TypeId>) -> TypeId {
        let mut flat: Vec<TypeId> =
            types.into_iter().flat_map(|ty| self.alternatives(ty)).collect();
        flat.sort_by(|&a, &b| self.order(a, b));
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
        match self.get(ty) {
            Type::Union(alternatives) => alternatives.clone(),
            _ => vec![ty],
        }
    }

    pub(crate) fn nullable(&self, ty: TypeId) -> TypeId {
        self.union([ty, TypeId::NONE])
    }

    /// The type without `null`, unless that is all of it.
    pub(crate) fn non_null(&self, ty: TypeId) -> TypeId {
        match self.get(ty) {
            Type::Union(it) if it[0] == TypeId::NONE => self.union(it[1..].to_vec()),
            _ => ty,
        }
    }

    pub(crate) fn class_of(&self, ty: TypeId) -> Option<ClassId> {
        match self.get(ty) {
            &Type::Named(class, _) => Some(class),
            _ => None,
        }
    }

    /// The type arguments, if it is this class of the library.
    pub(crate) fn library_arguments(&self, ty: TypeId, item: LibraryClass) -> Option<Vec<TypeId>> {
        let Type::Named(class, arguments) = self.get(ty) else { return None };
        (self.classes[*class].library_item == Some(item)).then(|| arguments.clone())
    }

    pub(crate) fn enum_cases(&self, ty: TypeId) -> Option<&[String]> {
        match &self.classes[self.class_of(ty)?].kind {
            ClassKind::Enum(cases) => Some(cases),
            _ => None,
        }
    }

    pub(crate) fn list_element(&self, ty: TypeId) -> Option<TypeId> {
        match self.get(ty) {
            &Type::List(element) => Some(element),
            _ => None,
        }
    }

    pub(crate) fn tuple_members(&self, ty: TypeId) -> Option<Vec<TupleMember>> {
        match self.get(ty) {
            Type::Tuple(members) => Some(members.clone()),
            _ => None,
        }
    }

    pub(crate) fn function_parts(&self, ty: TypeId) -> Option<(Vec<TypeId>, TypeId)> {
        match self.get(ty) {
            Type::Function(parameters, result) => Some((parameters.clone(), *result)),
            _ => None,
        }
    }

    pub(crate) fn int_type(&self, ty: TypeId) -> Option<IntType> {
        match self.get(ty) {
            &Type::Int(int) => Some(int),
            _ => None,
        }
    }

    /// The type of what is left when all levels of lists are flattened.
    pub(crate) fn leaf_type(&self, ty: TypeId) -> TypeId {
        match self.get(ty).clone() {
            Type::List(element) => self.leaf_type(element),
            Type::AnyList | Type::Object => TypeId::ANY,
            Type::Union(parts) => {
                let leaves: Vec<TypeId> =
                    parts.into_iter().map(|part| self.leaf_type(part)).collect();
                self.union(leaves)
            }
            _ => ty,
        }
    }
}
