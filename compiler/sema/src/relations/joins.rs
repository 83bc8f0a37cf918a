//! What two types have in common, and what sets them apart.

use super::Relations;
use super::conversions::cost;
use crate::types::{TupleMember, Type, TypeId};

impl Relations<'_> {
    /// Whether values of the two types could ever be equal.
    pub fn can_be_equal(&self, left: TypeId, right: TypeId) -> bool {
        let is_text = |ty: TypeId| ty.is_text() || self.types.is_character_list(ty);
        if (self.types.is_numeric(left) && self.types.is_numeric(right))
            || (is_text(left) && is_text(right))
            || (left.is_logical() && right.is_logical())
            || [left, right].contains(&TypeId::NONE)
        {
            return true;
        }
        match (self.types.get(left).clone(), self.types.get(right).clone()) {
            (Type::Union(parts), _) => {
                parts.into_iter().any(|part| part != TypeId::NONE && self.can_be_equal(part, right))
            }
            (_, Type::Union(_)) => self.can_be_equal(right, left),
            (Type::List(a), Type::List(b)) => self.can_be_equal(a, b),
            (Type::Tuple(a), Type::Tuple(b)) => {
                a.len() == b.len() && a.iter().zip(&b).all(|(a, b)| self.can_be_equal(a.ty, b.ty))
            }
            (Type::Named(a, _), Type::Named(b, _))
                if a == b || self.common_ancestor(left, right).is_some() =>
            {
                true
            }
            _ => self.may_overlap(left, right),
        }
    }

    /// Whether one value could be of both types.
    pub fn may_overlap(&self, left: TypeId, right: TypeId) -> bool {
        let is_open = |a, b| {
            self.types.is_parameter(a)
                || (self.types.is_interface(a) && self.types.class_of(b).is_some())
        };
        match (self.types.get(left), self.types.get(right)) {
            (Type::Union(parts), _) => {
                parts.clone().into_iter().any(|it| self.may_overlap(it, right))
            }
            (_, Type::Union(_)) => self.may_overlap(right, left),
            _ if is_open(left, right) || is_open(right, left) => true,
            _ => self.is_subtype(left, right) || self.is_subtype(right, left),
        }
    }

    /// The part of a type that passes `is`, and the part that may not.
    pub fn partition(&self, ty: TypeId, tested: TypeId) -> (TypeId, TypeId) {
        let (mut passing, mut failing) = (Vec::new(), Vec::new());
        for alternative in self.types.alternatives(ty) {
            if self.is_subtype(alternative, tested) {
                passing.push(alternative);
                continue;
            }
            failing.push(alternative);
            for wanted in self.types.alternatives(tested) {
                if self.may_overlap(alternative, wanted) {
                    passing.push(if self.is_subtype(alternative, wanted) {
                        alternative
                    } else {
                        wanted
                    });
                }
            }
        }
        (self.types.union(passing), self.types.union(failing))
    }

    /// The narrowest type that takes values of both.
    pub fn join(&self, left: TypeId, right: TypeId) -> TypeId {
        if left == right {
            return left;
        }
        let mut joined = self.types.alternatives(left);
        // What one union keeps apart, such as `integer | decimal`, stays apart.
        let apart = self.types.alternatives(right);
        for mut added in apart.clone() {
            if joined.contains(&added) || self.is_taken_by_one_of_several(added, &joined) {
                continue;
            }
            joined.retain(|&present| {
                apart.contains(&present)
                    || self.merge(present, added).map(|both| added = both).is_none()
            });
            joined.push(added);
        }
        self.types.union(joined)
    }

    /// Whether it is a numeric type that one of several others takes, so that they can stay apart.
    fn is_taken_by_one_of_several(&self, ty: TypeId, alternatives: &[TypeId]) -> bool {
        let mut numeric = alternatives.to_vec();
        numeric.retain(|&it| self.types.is_numeric(it));
        ty != TypeId::NUMBER && numeric.len() > 1 && numeric.iter().any(|&it| self.widens(ty, it))
    }

    /// One type that is not a union for two others.
    fn merge(&self, left: TypeId, right: TypeId) -> Option<TypeId> {
        if [left, right].contains(&TypeId::NONE) {
            return None;
        }
        let widening = |from, to| {
            self.conversion_cost(from, to).filter(|&it| it < cost::CHECKED && it != cost::COPY)
        };
        match (widening(left, right), widening(right, left)) {
            (Some(forth), Some(back)) => return Some(if forth < back { right } else { left }),
            (Some(_), None) => return Some(right),
            (None, Some(_)) => return Some(left),
            (None, None) => {}
        }
        if self.types.is_numeric(left) && self.types.is_numeric(right) {
            let is_whole = self.types.is_integral(left) && self.types.is_integral(right);
            return Some(if is_whole { TypeId::INTEGER } else { TypeId::NUMBER });
        }
        if let (Some(a), Some(b)) =
            (self.types.tuple_members(left), self.types.tuple_members(right))
        {
            if a.len() != b.len() || a.iter().zip(&b).any(|(a, b)| a.name != b.name) {
                return None;
            }
            let members = a.into_iter().zip(b);
            let members =
                members.map(|(a, b)| TupleMember { ty: self.join(a.ty, b.ty), ..a }).collect();
            return Some(self.types.intern(Type::Tuple(members)));
        }
        self.common_ancestor(left, right)
    }

    /// The nearest class of both, or else their one interface from outside the library.
    fn common_ancestor(&self, left: TypeId, right: TypeId) -> Option<TypeId> {
        self.types.class_of(left).and(self.types.class_of(right))?;
        let (of_left, of_right) = (self.supertypes(left), self.supertypes(right));
        let is_telling = |ty| {
            !self.types.is_interface(ty)
                || self.types.class_of(ty).is_some_and(|it| !self.types.classes[it].in_library)
        };
        let common: Vec<TypeId> = of_left
            .iter()
            .copied()
            .filter(|&ty| of_right.contains(&ty) && is_telling(ty))
            .collect();
        let &nearest = common.first()?;
        (!self.types.is_interface(nearest)
            || common.iter().all(|&other| self.is_subtype(nearest, other)))
        .then_some(nearest)
    }
}
