//! The types of Collie, interned so that equal types have equal ids.

use cranelift_entity::entity_impl;
use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use crate::tree::{ClassId, TypeParameterId};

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

pub struct Types {
    interned: IndexSet<Type, FxBuildHasher>,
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
                Self { interned: [$($ty),*].into_iter().collect() }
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
    pub fn intern(&mut self, ty: Type) -> TypeId {
        TypeId(self.interned.insert_full(ty).0 as u32)
    }
}

impl std::ops::Index<TypeId> for Types {
    type Output = Type;

    fn index(&self, id: TypeId) -> &Type {
        &self.interned[id.0 as usize]
    }
}

impl IntType {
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
