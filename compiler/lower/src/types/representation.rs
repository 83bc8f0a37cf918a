//! How the values of each type are held.
//!
//! | Type | MIR values |
//! |---|---|
//! | `none` | no value at all |
//! | a machine number, `bool`, `tribool`, character, enum or `pointer` | one unboxed scalar |
//! | a string, list, instance or function, or a union of those and `none` | one reference, which may be null |
//! | a tuple | those of its members, in a row; it is boxed when it goes into a union or an `object` |
//! | anything else, such as `number` or `object` | one tagged value, with the [`Kinds`] that it can have |

use collie_sema::types::{FloatType, IntType};
use smallvec::SmallVec;

use super::Types;
use crate::prelude::*;

/// A `tribool` is ordered so that Kleene's `&&` is the minimum and `||` the maximum.
pub mod tribool {
    pub const FALSE: i64 = 0;
    pub const UNSET: i64 = 1;
    pub const TRUE: i64 = 2;
}

impl Types<'_, '_> {
    /// What a tagged value holds when it holds a value of this type.
    pub fn kinds(&self, ty: TypeId) -> Kinds {
        let anything = Kinds::ANY.without(Kinds::NULL);
        match self.kind(ty) {
            Type::Error | Type::Never | Type::Parameter(_) => Kinds::NONE,
            Type::None => Kinds::NULL,
            Type::Number => Kinds::NUMBER,
            Type::Integer => Kinds::INTEGER,
            Type::Decimal => Kinds::DECIMAL,
            Type::Float(_) if ty == TypeId::DOUBLE => Kinds::DOUBLE,
            Type::Bool | Type::Tribool | Type::Int(_) | Type::Float(_) => Kinds::SCALAR,
            Type::Char | Type::Character | Type::Pointer => Kinds::SCALAR,
            Type::Named(..) if self.enum_cases(ty).is_some() => Kinds::SCALAR,
            Type::Named(class, _) if self.unboxed_interfaces.contains(class) => anything,
            Type::Object => anything,
            Type::Union(alternatives) => {
                alternatives.iter().fold(Kinds::NONE, |kinds, &ty| kinds | self.kinds(ty))
            }
            _ => Kinds::REFERENCE,
        }
    }

    /// The MIR type of a value that is neither a tuple nor `none`.
    pub fn repr(&self, ty: TypeId) -> Option<Repr> {
        Some(match self.kind(ty) {
            Type::Error | Type::Never | Type::None | Type::Parameter(_) | Type::Tuple(_) => {
                return None;
            }
            Type::Bool => Repr::Bool,
            Type::Tribool | Type::Int(IntType { bits: ..=8, .. }) => Repr::I8,
            Type::Char | Type::Int(IntType { bits: 16, .. }) => Repr::I16,
            Type::Character | Type::Int(IntType { bits: 32, .. }) => Repr::I32,
            Type::Int(_) => Repr::I64,
            Type::Float(FloatType { bits: 32, .. }) => Repr::F32,
            Type::Float(_) => Repr::F64,
            Type::Pointer => Repr::Pointer,
            Type::Named(..) if self.enum_cases(ty).is_some() => Repr::I32,
            _ => match self.kinds(ty) {
                kinds if kinds.without(Kinds::NULL) == Kinds::REFERENCE => Repr::Reference,
                kinds => Repr::Tagged(kinds),
            },
        })
    }

    /// The MIR types of a value's parts.
    pub fn parts(&self, ty: TypeId) -> SmallVec<[Repr; 4]> {
        match self.kind(ty) {
            Type::Tuple(members) => {
                members.iter().flat_map(|member| self.parts(member.ty)).collect()
            }
            _ => self.repr(ty).into_iter().collect(),
        }
    }

    /// The parts of a value, each with its Collie type.
    pub fn typed_parts(&self, ty: TypeId) -> Vec<(TypeId, Repr)> {
        match self.members_of_tuple(ty) {
            Some(members) => members.into_iter().flat_map(|ty| self.typed_parts(ty)).collect(),
            None => Vec::from_iter(self.repr(ty).map(|repr| (ty, repr))),
        }
    }

    /// A slot for each part of a value.
    pub fn slots(&self, name: &str, ty: TypeId) -> Vec<ir::Slot> {
        let parts = self.typed_parts(ty);
        let slot = |(index, &(part, ty)): (usize, &(TypeId, Repr))| {
            let name = if parts.len() == 1 { name.to_owned() } else { format!("{name}.{index}") };
            let is_named = self.debug_info && self.kinds(part) == Kinds::SCALAR;
            let type_name = if is_named { self.shown_name(part) } else { String::new() };
            ir::Slot { name, ty, type_name }
        };
        parts.iter().enumerate().map(slot).collect()
    }

    /// The number that stands for an unboxed type in a tagged value.
    pub fn scalar_index(&mut self, ty: TypeId) -> u32 {
        debug_assert_eq!(self.kinds(ty), Kinds::SCALAR, "other kinds have tags of their own");
        self.scalars.insert_full(ty).0 as u32
    }
}
