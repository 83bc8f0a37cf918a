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

#[derive(Default)]
pub struct Types {
    interned: IndexSet<Type, FxBuildHasher>,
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
}
