//! Which type holds which, converts to which, or can be compared with which.

use collie_sema::tree::{ClassId, Conversion};

use super::Types;
use crate::prelude::*;

/// A [`Conversion`], or the checked one out of a dynamic type.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Mode {
    Widen,
    Narrow,
    Checked,
    /// Like `Checked`, but a number that does not fit is a `TypeException` too.
    Dynamic,
    Cast,
    Wrap,
}

impl Mode {
    /// Whether the checker has made sure that the conversion succeeds.
    pub fn is_proved(self) -> bool {
        matches!(self, Mode::Widen | Mode::Narrow)
    }
}

impl From<Conversion> for Mode {
    fn from(conversion: Conversion) -> Mode {
        match conversion {
            Conversion::Widen => Mode::Widen,
            Conversion::Narrow => Mode::Narrow,
            Conversion::Checked => Mode::Checked,
            Conversion::Cast => Mode::Cast,
            Conversion::Wrap => Mode::Wrap,
        }
    }
}

impl Types<'_, '_> {
    /// Whether every value of `inner` is, unchanged, a value of `outer`.
    pub fn contains(&mut self, outer: TypeId, inner: TypeId) -> bool {
        self.instantiator.is_subtype(inner, outer)
    }

    /// The alternative of `to` that a value of the exact type `from` is converted to, if it fits.
    pub fn conversion_target(&mut self, from: TypeId, to: TypeId) -> Option<TypeId> {
        let targets = self.alternatives(to);
        self.instantiator.widening_target(from, to).or_else(|| {
            targets.into_iter().find(|&target| match (self.kind(from), self.kind(target)) {
                (Type::Tuple(from), Type::Tuple(to)) => from.len() == to.len(),
                (Type::Function(from, _), Type::Function(to, _)) => from.len() == to.len(),
                (Type::Character, Type::Char) | (Type::Tribool, Type::Bool) => true,
                _ => self.is_numeric(from) && self.is_numeric(target),
            })
        })
    }

    /// Whether a `number` may be one of the alternatives of `to` as it stands.
    pub fn holds_some_numbers(&self, to: TypeId) -> bool {
        self.alternatives(to).iter().any(|&ty| ty == TypeId::INTEGER || ty == TypeId::DOUBLE)
    }

    /// Whether values of two exact types might be equal, or have an order.
    pub fn are_kin(&self, left: TypeId, right: TypeId) -> bool {
        match (self.kind(left), self.kind(right)) {
            (Type::List(_), Type::List(_))
            | (Type::Bool | Type::Tribool, Type::Bool | Type::Tribool) => true,
            (Type::Tuple(left), Type::Tuple(right)) => left.len() == right.len(),
            (Type::Named(left, _), Type::Named(right, _)) => left == right,
            (Type::String, Type::List(_)) => self.is_character_list(right),
            (Type::List(_), Type::String) => self.is_character_list(left),
            _ => {
                left == right
                    || (self.is_numeric(left) && self.is_numeric(right))
                    || (self.is_text(left) && self.is_text(right))
            }
        }
    }

    /// Whether `is` accepts an exact type that `target` does not contain, found in a value of `source`.
    /// A tuple may have other names or narrower members, and any numeric `object` is a `number`.
    pub fn passes_for(&mut self, exact: TypeId, target: TypeId, source: TypeId) -> bool {
        self.alternatives(target).into_iter().any(|target| {
            match (self.members_of_tuple(exact), self.members_of_tuple(target)) {
                (Some(given), Some(wanted)) => {
                    given.len() == wanted.len()
                        && given
                            .iter()
                            .zip(&wanted)
                            .all(|(&given, &wanted)| self.contains(wanted, given))
                }
                _ => {
                    target == TypeId::NUMBER
                        && self.is_numeric(exact)
                        && self.contains(source, TypeId::OBJECT)
                }
            }
        })
    }

    /// Whether [`Self::passes_for`] can hold for something in `source`.
    pub fn may_pass_for(&mut self, source: TypeId, target: TypeId) -> bool {
        let is_dynamic = self.contains(source, TypeId::OBJECT);
        self.alternatives(target).into_iter().any(|target| {
            matches!(self.kind(target), Type::Tuple(_)) || (is_dynamic && target == TypeId::NUMBER)
        })
    }

    /// Whether some value of `source` might be one of `target`, which is no union.
    pub fn may_hold(&mut self, source: TypeId, target: TypeId) -> bool {
        self.alternatives(source).into_iter().any(|source| {
            self.contains(source, target)
                || self.contains(target, source)
                || (!self.is_exact(source) && !self.is_exact(target))
        })
    }

    /// Whether its values are null, or instances that are equal only to themselves.
    pub fn has_plain_identity(&mut self, ty: TypeId) -> bool {
        self.alternatives(ty).into_iter().all(|ty| match *self.kind(ty) {
            Type::None => true,
            Type::Named(class, _) if self.is_class(ty) => !self.may_define_equality(class),
            _ => false,
        })
    }

    /// Whether it is numeric, or its values have numbers: code points, ordinals, 0 and 1.
    pub fn has_code(&self, ty: TypeId) -> bool {
        use Type::{Bool, Char, Character, Pointer};
        matches!(self.kind(ty), Bool | Char | Character | Pointer)
            || self.is_numeric(ty)
            || self.enum_cases(ty).is_some()
    }

    /// Whether the class, or one that extends it, has an `equals` of its own.
    fn may_define_equality(&mut self, class: ClassId) -> bool {
        if let Some(&known) = self.equalities.get(&class) {
            return known;
        }
        let mut subclasses = self.subclasses.get(&class).cloned().unwrap_or_default().into_iter();
        let may = self.instantiator.defines_equality(class)
            || subclasses.any(|class| self.may_define_equality(class));
        *self.equalities.entry(class).or_insert(may)
    }
}
