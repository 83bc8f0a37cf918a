//! The types of Collie, interned so that equal types have equal ids.

mod kinds;
mod names;
mod order;
mod shapes;

use std::cell::OnceCell;
use std::rc::Rc;

use collie_diagnostics::Span;
use cranelift_entity::{PrimaryMap, entity_impl};
use elsa::{FrozenIndexSet, FrozenVec};
use num_bigint::BigInt;
use num_traits::ToPrimitive;
use rustc_hash::{FxBuildHasher, FxHashMap};

pub use names::{BUILT_IN_NAMES, Spellings, built_in_int, built_in_type};

use crate::ids::{ClassId, FieldId, TypeParameterId, VariableId};
use crate::library::LibraryClass;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct TypeId(u32);
entity_impl!(TypeId, "type");

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Type {
    /// Stands in after an error, and fits everywhere, so that one mistake gives one message.
    Error,
    /// Of an expression that does not finish.
    Never,
    /// `none`, whose only value is `null`.
    None,
    Bool,
    Tribool,
    Number,
    Integer,
    Decimal,
    Int(IntType),
    Float(FloatType),
    Char,
    Character,
    String,
    Pointer,
    List(TypeId),
    Tuple(Vec<TupleMember>),
    Function(Vec<TypeId>, TypeId),
    /// A class, interface or enum with its type arguments. `set`, `map` and ranges are library classes.
    Named(ClassId, Vec<TypeId>),
    /// Two or more alternatives, flat and in a canonical order. `T?` is `T | none`.
    Union(Vec<TypeId>),
    Object,
    /// `array`.
    AnyList,
    /// `Tuple`.
    AnyTuple,
    /// `function`.
    AnyFunction,
    Parameter(TypeParameterId),
}

/// A bounded integer type.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct IntType {
    pub family: IntFamily,
    /// 1 (only `bit`), 8, 16, 32 or 64.
    pub bits: u8,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum IntFamily {
    Signed,
    Unsigned,
    /// `-short`, `-int`, `-long`: from minus the unsigned maximum to 0.
    NonPositive,
    /// `bit`, `byte`, `word`, `dword`.
    Pattern,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct FloatType {
    /// 32 or 64.
    pub bits: u8,
    pub sign: FloatSign,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum FloatSign {
    Any,
    NonNegative,
    NonPositive,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct TupleMember {
    pub name: Option<String>,
    pub ty: TypeId,
}

#[derive(Clone)]
pub struct Class {
    pub name: String,
    pub span: Span,
    pub in_library: bool,
    /// Whether the library keeps it to itself. A program knows its instances only by their public
    /// supertypes.
    pub is_internal: bool,
    /// Which it is, if the language gives it a meaning.
    pub library_item: Option<LibraryClass>,
    pub kind: ClassKind,
    pub type_parameters: Vec<TypeParameterId>,
    pub base: Option<TypeId>,
    pub interfaces: Vec<TypeId>,
    /// Its own instance fields, in order; inherited ones are the base's.
    pub fields: Vec<FieldId>,
    /// Its static fields and constants, in order.
    pub statics: Vec<VariableId>,
}

#[derive(Clone)]
pub enum ClassKind {
    Class {
        is_abstract: bool,
    },
    Interface,
    /// With the names of its cases.
    Enum(Vec<String>),
}

pub struct TypeParameter {
    pub name: String,
    pub span: Span,
    /// They may mention the parameter itself, so they come after it.
    bounds: OnceCell<Vec<TypeId>>,
}

/// All types so far, and the classes and type parameters that they name. It only grows, and an id
/// never changes its meaning, so adding a type needs no `&mut`.
pub struct Types {
    interned: FrozenIndexSet<Box<Type>, FxBuildHasher>,
    parameters: FrozenVec<Box<TypeParameter>>,
    pub(crate) classes: Rc<PrimaryMap<ClassId, Class>>,
    library_classes: FxHashMap<LibraryClass, ClassId>,
    /// Whether the alternatives of a union are ordered by what they are, and not by when they were
    /// first met. Then checking one body cannot change how another one's types are spelled.
    pub(crate) has_structural_order: bool,
}

/// Gives the common types constant ids, by interning them first.
macro_rules! common_types {
    ($($(#[$doc:meta])* $name:ident = $ty:expr,)*) => {
        #[allow(non_camel_case_types, clippy::upper_case_acronyms)]
        enum Common { $($name),* }

        impl TypeId {
            $($(#[$doc])* pub const $name: TypeId = TypeId(Common::$name as u32);)*
        }

        impl Default for Types {
            fn default() -> Self {
                Self {
                    interned: [$(Box::new($ty)),*].into_iter().collect(),
                    parameters: FrozenVec::new(),
                    classes: Rc::default(),
                    library_classes: FxHashMap::default(),
                    has_structural_order: false,
                }
            }
        }
    };
}

common_types! {
    ERROR = Type::Error,
    NEVER = Type::Never,
    NONE = Type::None,
    BOOL = Type::Bool,
    TRIBOOL = Type::Tribool,
    NUMBER = Type::Number,
    INTEGER = Type::Integer,
    DECIMAL = Type::Decimal,
    I32 = Type::Int(IntType { family: IntFamily::Signed, bits: 32 }),
    I64 = Type::Int(IntType { family: IntFamily::Signed, bits: 64 }),
    FLOAT = Type::Float(FloatType { bits: 32, sign: FloatSign::Any }),
    DOUBLE = Type::Float(FloatType { bits: 64, sign: FloatSign::Any }),
    CHAR = Type::Char,
    CHARACTER = Type::Character,
    STRING = Type::String,
    OBJECT = Type::Object,
    ANY_LIST = Type::AnyList,
    ANY_TUPLE = Type::AnyTuple,
    ANY_FUNCTION = Type::AnyFunction,
    /// `object?`
    ANY = Type::Union(vec![TypeId::NONE, TypeId::OBJECT]),
}

impl Types {
    pub fn intern(&self, ty: Type) -> TypeId {
        let known = self.interned.get_full(&ty);
        TypeId(known.unwrap_or_else(|| self.interned.insert_full(Box::new(ty))).0 as u32)
    }

    pub fn get(&self, ty: TypeId) -> &Type {
        &self.interned[ty.0 as usize]
    }

    pub(crate) fn add_class(&mut self, class: Class) -> ClassId {
        let id = self.classes.next_key();
        self.library_classes.extend(class.library_item.map(|item| (item, id)));
        Rc::make_mut(&mut self.classes).push(class)
    }

    /// Absent only in a library that has been refused.
    pub(crate) fn library_class(&self, item: LibraryClass) -> Option<ClassId> {
        self.library_classes.get(&item).copied()
    }

    pub(crate) fn add_parameter(&self, name: &str, span: Span) -> TypeParameterId {
        let parameter = TypeParameter { name: name.into(), span, bounds: OnceCell::new() };
        self.parameters.push(Box::new(parameter));
        TypeParameterId::from_u32(self.parameters.len() as u32 - 1)
    }

    pub(crate) fn parameter(&self, id: TypeParameterId) -> &TypeParameter {
        &self.parameters[id.as_u32() as usize]
    }

    pub(crate) fn set_bounds(&self, id: TypeParameterId, bounds: Vec<TypeId>) {
        self.parameter(id).bounds.set(bounds).expect("bounds are resolved once");
    }

    pub(crate) fn bounds(&self, id: TypeParameterId) -> &[TypeId] {
        self.parameter(id).bounds.get().map_or(&[], Vec::as_slice)
    }
}

impl std::ops::Index<TypeId> for Types {
    type Output = Type;

    fn index(&self, id: TypeId) -> &Type {
        self.get(id)
    }
}

impl IntType {
    pub(crate) fn contains(self, value: &BigInt) -> bool {
        let (least, greatest) = self.range();
        value.to_i128().is_some_and(|value| (least..=greatest).contains(&value))
    }

    /// The least and the greatest value.
    pub fn range(self) -> (i128, i128) {
        let span = 1i128 << self.bits;
        match self.family {
            IntFamily::Signed => (-span / 2, span / 2 - 1),
            IntFamily::Unsigned | IntFamily::Pattern => (0, span - 1),
            IntFamily::NonPositive => (1 - span, 0),
        }
    }

    /// Whether every value of the other type is one of this.
    pub fn holds(self, other: IntType) -> bool {
        let ((least, greatest), (other_least, other_greatest)) = (self.range(), other.range());
        least <= other_least && other_greatest <= greatest
    }

    /// Whether arithmetic on it wraps.
    pub fn is_machine(self) -> bool {
        matches!(self.family, IntFamily::Signed | IntFamily::Unsigned)
    }
}
