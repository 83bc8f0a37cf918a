//! Sorts types into kinds.

use rustc_hash::FxHashSet;

use super::{ClassKind, Type, TypeId, Types};
use crate::ids::ClassId;
use crate::library::LibraryClass;

impl Types {
    /// Whether a mistake has already been reported about the type.
    pub(crate) fn is_erroneous(&self, ty: TypeId) -> bool {
        self.mentions(ty, &|part| *part == Type::Error)
    }

    pub(crate) fn is_nullable(&self, ty: TypeId) -> bool {
        ty == TypeId::NONE || matches!(self.get(ty), Type::Union(it) if it[0] == TypeId::NONE)
    }

    pub(crate) fn is_union(&self, ty: TypeId) -> bool {
        ty != TypeId::ANY && matches!(self.get(ty), Type::Union(_))
    }

    pub(crate) fn is_interface(&self, ty: TypeId) -> bool {
        let kind = self.class_of(ty).map(|class| &self.classes[class].kind);
        matches!(kind, Some(ClassKind::Interface))
    }

    pub(crate) fn is_float(&self, ty: TypeId) -> bool {
        matches!(self.get(ty), Type::Float(_))
    }

    pub(crate) fn is_parameter(&self, ty: TypeId) -> bool {
        matches!(self.get(ty), Type::Parameter(_))
    }

    /// Whether it is a type parameter with one of these library interfaces as a bound.
    pub(crate) fn has_bound(&self, ty: TypeId, items: &[LibraryClass]) -> bool {
        let &Type::Parameter(id) = self.get(ty) else { return false };
        let is_named =
            |bound| items.iter().any(|&item| self.library_arguments(bound, item).is_some());
        self.bounds(id).iter().copied().any(is_named)
    }

    pub(crate) fn is_integral(&self, ty: TypeId) -> bool {
        matches!(self.get(ty), Type::Integer | Type::Int(_))
            || self.has_bound(ty, &[LibraryClass::Integral, LibraryClass::BitPattern])
    }

    pub(crate) fn is_numeric(&self, ty: TypeId) -> bool {
        matches!(self.get(ty), Type::Number | Type::Decimal | Type::Float(_))
            || self.is_integral(ty)
            || self.has_bound(ty, &[LibraryClass::Numeric])
    }

    pub(crate) fn is_character_list(&self, ty: TypeId) -> bool {
        self.list_element(ty).is_some_and(TypeId::is_character)
    }

    pub(crate) fn is_function_like(&self, ty: TypeId) -> bool {
        let present = self.non_null(ty);
        matches!(self.get(present), Type::Function(..) | Type::AnyFunction)
    }

    pub(crate) fn is_proxy(&self, ty: TypeId) -> bool {
        self.library_arguments(ty, LibraryClass::Proxy).is_some()
    }

    pub(crate) fn has_built_in_member(&self, ty: TypeId, name: &str) -> bool {
        match self.get(ty) {
            Type::Tuple(members) => {
                name == "length"
                    || members.iter().any(|member| member.name.as_deref() == Some(name))
            }
            _ => self.enum_cases(ty).is_some() && matches!(name, "name" | "ordinal"),
        }
    }

    pub(crate) fn inherits(&self, class: ClassId, ancestor: ClassId) -> bool {
        let (mut seen, mut open) = (FxHashSet::default(), vec![class]);
        while let Some(next) = open.pop() {
            if next == ancestor {
                return true;
            }
            if seen.insert(next) {
                let class = &self.classes[next];
                open.extend(
                    class.base.iter().chain(&class.interfaces).filter_map(|&it| self.class_of(it)),
                );
            }
        }
        false
    }

    /// Whether a field of this type needs no first value.
    pub(crate) fn has_default(&self, ty: TypeId) -> bool {
        match self.get(ty) {
            Type::Union(_) => self.is_nullable(ty),
            Type::Tuple(members) => members.iter().all(|member| self.has_default(member.ty)),
            Type::Named(class, _) => {
                matches!(
                    self.classes[*class].library_item,
                    Some(LibraryClass::Set | LibraryClass::Map)
                )
            }
            Type::Function(..)
            | Type::Object
            | Type::AnyTuple
            | Type::AnyFunction
            | Type::Parameter(_)
            | Type::Never => false,
            _ => true,
        }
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
