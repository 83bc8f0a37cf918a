//! The types that literals of lists, sets and maps can have.

use super::Matcher;
use crate::library::LibraryClass;
use crate::operands::CollectionKind;
use crate::types::{Type, TypeId};

impl Matcher<'_, '_> {
    /// The type of such a literal with these elements, or with any.
    pub fn collection_type(&self, kind: CollectionKind, element: Option<TypeId>) -> TypeId {
        let element = element.unwrap_or(TypeId::ANY);
        match kind {
            CollectionKind::List => self.types.list_of(element),
            CollectionKind::Set => self.types.library_type(LibraryClass::Set, &[element]),
            CollectionKind::Map => match self.types.tuple_members(element).as_deref() {
                Some([key, value]) => {
                    self.types.library_type(LibraryClass::Map, &[key.ty, value.ty])
                }
                _ => self.types.library_type(LibraryClass::Map, &[element, element]),
            },
        }
    }

    /// The type of the elements that such a literal needs in order to be of this type.
    pub fn wanted_element(&self, kind: CollectionKind, wanted: TypeId) -> Option<TypeId> {
        let shape = self.collection_shape(kind, false, wanted)?;
        Some(self.element_of_shape(shape))
    }

    pub fn element_hint(&self, kind: CollectionKind, expected: Option<TypeId>) -> Option<TypeId> {
        let expected = self.types.non_null(expected?);
        self.wanted_element(kind, expected)
    }

    /// The list, set or map type in which a literal is of the wanted type.
    pub fn collection_shape(
        &self,
        kind: CollectionKind,
        is_empty: bool,
        wanted: TypeId,
    ) -> Option<TypeId> {
        let (item, arguments) = match self.types.get(wanted) {
            Type::List(_) => return (kind == CollectionKind::List).then_some(wanted),
            Type::AnyList if kind == CollectionKind::List => {
                return Some(self.types.list_of(TypeId::ANY));
            }
            Type::Named(class, arguments) => {
                (self.types.classes[*class].library_item?, arguments.clone())
            }
            _ => return None,
        };
        match (item, kind) {
            (LibraryClass::Set, _) if is_empty => Some(wanted),
            (LibraryClass::Map | LibraryClass::Dictionary, CollectionKind::Map) => {
                Some(self.types.library_type(LibraryClass::Map, &arguments))
            }
            (LibraryClass::Set, CollectionKind::Set)
            | (
                LibraryClass::Collection | LibraryClass::Iterable,
                CollectionKind::List | CollectionKind::Set,
            ) => Some(self.collection_type(kind, arguments.first().copied())),
            _ => None,
        }
    }

    pub fn element_of_shape(&self, shape: TypeId) -> TypeId {
        match self.types.get(shape) {
            &Type::List(element) => element,
            Type::Named(_, arguments) if arguments.len() == 1 => arguments[0],
            Type::Named(_, arguments) => self.types.tuple_of(&arguments.clone()),
            _ => TypeId::ERROR,
        }
    }
}
