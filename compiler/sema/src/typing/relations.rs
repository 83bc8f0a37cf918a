//! Subtypes, bounds, and the type that two others have in common.

use std::mem::discriminant;
use std::rc::Rc;

use super::{Inference, Variance, cost};
use crate::Checker;
use crate::tree::ClassId;
use crate::types::{IntFamily, TupleMember, Type, TypeId};

impl Checker<'_> {
    /// Whether every value of the one type is, unchanged, a value of the other.
    pub fn is_subtype(&mut self, sub: TypeId, sup: TypeId) -> bool {
        if sub == sup || sup == TypeId::ANY {
            return true;
        }
        match (self.ty(sub), self.ty(sup)) {
            (Type::Error | Type::Never, _) | (_, Type::Error) => true,
            (Type::Union(parts), _) => parts.clone().into_iter().all(|it| self.is_subtype(it, sup)),
            (_, Type::Union(parts)) => parts.clone().into_iter().any(|it| self.is_subtype(sub, it)),
            (Type::None, _) => false,
            (&Type::Parameter(id), Type::Object) => {
                !self.program.type_parameters[id].bounds.is_empty()
            }
            (_, Type::Object)
            | (Type::List(_), Type::AnyList)
            | (Type::Tuple(_), Type::AnyTuple)
            | (Type::Function(..), Type::AnyFunction) => true,
            (_, Type::Number) => matches!(sub, TypeId::INTEGER | TypeId::DECIMAL | TypeId::DOUBLE),
            (_, Type::Named(..)) => self.supertypes(sub).contains(&sup),
            _ => false,
        }
    }

    /// The classes and interfaces that a type has: classes first, each before those it extends.
    pub(crate) fn supertypes(&mut self, ty: TypeId) -> Rc<[TypeId]> {
        if let Some(known) = self.supertype_cache.get(&ty) {
            return known.clone();
        }
        // The bounds of an extension may ask about this very type.
        self.supertype_cache.insert(ty, Rc::new([]));
        let mut all = Vec::new();
        let mut direct = match *self.ty(ty) {
            Type::Named(class, _) => {
                all.push(ty);
                let class = &self.program.classes[class];
                let declared: Vec<TypeId> =
                    class.base.iter().chain(&class.interfaces).copied().collect();
                declared.into_iter().map(|parent| self.seen_through(parent, ty)).collect()
            }
            Type::Parameter(id) => self.program.type_parameters[id].bounds.clone(),
            _ => Vec::new(),
        };
        direct.extend(self.interfaces_by_extension(ty));
        for parent in direct {
            for &inherited in self.supertypes(parent).iter() {
                all.retain(|&earlier| earlier != inherited);
                all.push(inherited);
            }
        }
        all.sort_by_key(|&supertype| self.is_interface(supertype));
        let all: Rc<[TypeId]> = all.into();
        self.supertype_cache.insert(ty, all.clone());
        all
    }

    fn interfaces_by_extension(&mut self, ty: TypeId) -> Vec<TypeId> {
        let mut interfaces = Vec::new();
        for id in 0..self.extensions.len() {
            if !self.extensions[id].interfaces.is_empty()
                && let Some(arguments) = self.extension_arguments(id, ty)
            {
                let parameters = self.extensions[id].type_parameters.clone();
                for interface in self.extensions[id].interfaces.clone() {
                    interfaces.push(self.substitute(interface, &parameters, &arguments));
                }
            }
        }
        interfaces
    }

    /// The type arguments with which an extension is for this very type.
    pub(crate) fn extension_arguments(
        &mut self,
        extension: usize,
        ty: TypeId,
    ) -> Option<Vec<TypeId>> {
        let arguments = self.matched_arguments(extension, ty)?;
        let parameters = self.extensions[extension].type_parameters.clone();
        self.broken_bound(&parameters, &arguments).is_none().then_some(arguments)
    }

    /// The same, whether or not they meet their bounds.
    pub(crate) fn matched_arguments(
        &mut self,
        extension: usize,
        ty: TypeId,
    ) -> Option<Vec<TypeId>> {
        let target = self.extensions[extension].target;
        if !self.is_parameter(target) && discriminant(self.ty(target)) != discriminant(self.ty(ty))
        {
            return None;
        }
        let parameters = self.extensions[extension].type_parameters.clone();
        let mut inference = Inference::new(&parameters);
        self.unify(target, ty, Variance::Exact, &mut inference);
        let arguments = inference.fixed_arguments()?;
        (self.substitute(target, &parameters, &arguments) == ty).then_some(arguments)
    }

    /// The type as one of this class or interface.
    pub(crate) fn as_class(&mut self, ty: TypeId, class: ClassId) -> Option<TypeId> {
        self.supertypes(ty)
            .iter()
            .copied()
            .find(|&supertype| self.class_of(supertype) == Some(class))
    }

    /// The type arguments with which the type is the library's class or interface of this name.
    pub(crate) fn as_library_class(&mut self, ty: TypeId, name: &str) -> Option<Vec<TypeId>> {
        self.supertypes(ty).iter().find_map(|&supertype| self.library_arguments(supertype, name))
    }

    pub(crate) fn inherits(&self, class: ClassId, ancestor: ClassId) -> bool {
        let (mut seen, mut open) = (Vec::new(), vec![class]);
        while let Some(next) = open.pop() {
            if !seen.contains(&next) {
                seen.push(next);
                let class = &self.program.classes[next];
                open.extend(
                    class.base.iter().chain(&class.interfaces).filter_map(|&it| self.class_of(it)),
                );
            }
        }
        seen.contains(&ancestor)
    }

    pub(crate) fn meets_bound(&mut self, ty: TypeId, bound: TypeId) -> bool {
        let class = self.class_of(bound).map(|class| &self.program.classes[class]);
        match class.filter(|class| class.in_library).map(|class| class.name.as_str()) {
            _ if ty == TypeId::ERROR => true,
            Some("Numeric") => self.is_numeric(ty),
            Some("Integral") => self.is_integral(ty),
            Some("BitPattern") => {
                self.int_type(ty).is_some_and(|int| int.family == IntFamily::Pattern)
                    || self.has_bound(ty, &["BitPattern"])
            }
            Some("Comparable") => self.has_order(ty),
            _ => self.is_subtype(ty, bound),
        }
    }

    pub(crate) fn has_order(&mut self, ty: TypeId) -> bool {
        match self.ty(ty) {
            Type::Error | Type::Bool | Type::AnyList | Type::AnyTuple => true,
            _ if self.is_numeric(ty) || ty.is_text() || ty.is_object() => true,
            &Type::List(element) => self.has_order(element),
            Type::Tuple(members) => members.clone().iter().all(|member| self.has_order(member.ty)),
            Type::Union(parts) => parts.iter().all(|&part| self.is_numeric(part)),
            _ => self.enum_cases(ty).is_some() || self.as_library_class(ty, "Comparable").is_some(),
        }
    }

    /// Whether values of the two types could ever be equal.
    pub(crate) fn can_be_equal(&mut self, left: TypeId, right: TypeId) -> bool {
        let is_text = |ty: TypeId| ty.is_text() || self.is_character_list(ty);
        if (self.is_numeric(left) && self.is_numeric(right))
            || (is_text(left) && is_text(right))
            || (left.is_logical() && right.is_logical())
            || [left, right].contains(&TypeId::NONE)
        {
            return true;
        }
        match (self.ty(left).clone(), self.ty(right).clone()) {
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
    pub(crate) fn may_overlap(&mut self, left: TypeId, right: TypeId) -> bool {
        let is_open =
            |a, b| self.is_parameter(a) || (self.is_interface(a) && self.class_of(b).is_some());
        match (self.ty(left), self.ty(right)) {
            (Type::Union(parts), _) => {
                parts.clone().into_iter().any(|it| self.may_overlap(it, right))
            }
            (_, Type::Union(_)) => self.may_overlap(right, left),
            _ if is_open(left, right) || is_open(right, left) => true,
            _ => self.is_subtype(left, right) || self.is_subtype(right, left),
        }
    }

    /// The narrowest type that takes values of both.
    pub(crate) fn join(&mut self, left: TypeId, right: TypeId) -> TypeId {
        if left == right {
            return left;
        }
        let mut joined = self.alternatives(left);
        // What one union keeps apart, such as `integer | decimal`, stays apart.
        let apart = self.alternatives(right);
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
        self.union(joined)
    }

    /// Whether it is a numeric type that one of several others takes, so that they can stay apart.
    fn is_taken_by_one_of_several(&mut self, ty: TypeId, alternatives: &[TypeId]) -> bool {
        let mut numeric = alternatives.to_vec();
        numeric.retain(|&it| self.is_numeric(it));
        ty != TypeId::NUMBER && numeric.len() > 1 && numeric.iter().any(|&it| self.widens(ty, it))
    }

    /// One type that is not a union for two others.
    fn merge(&mut self, left: TypeId, right: TypeId) -> Option<TypeId> {
        if [left, right].contains(&TypeId::NONE) {
            return None;
        }
        let mut widening = |from, to| {
            self.conversion_cost(from, to).filter(|&it| it < cost::CHECKED && it != cost::COPY)
        };
        match (widening(left, right), widening(right, left)) {
            (Some(forth), Some(back)) => return Some(if forth < back { right } else { left }),
            (Some(_), None) => return Some(right),
            (None, Some(_)) => return Some(left),
            (None, None) => {}
        }
        if self.is_numeric(left) && self.is_numeric(right) {
            let is_whole = self.is_integral(left) && self.is_integral(right);
            return Some(if is_whole { TypeId::INTEGER } else { TypeId::NUMBER });
        }
        if let (Some(a), Some(b)) = (self.tuple_members(left), self.tuple_members(right)) {
            if a.len() != b.len() || a.iter().zip(&b).any(|(a, b)| a.name != b.name) {
                return None;
            }
            let members = a.into_iter().zip(b);
            let members =
                members.map(|(a, b)| TupleMember { ty: self.join(a.ty, b.ty), ..a }).collect();
            return Some(self.intern(Type::Tuple(members)));
        }
        self.common_ancestor(left, right)
    }

    /// The nearest class of both, or else their one interface from outside the library.
    fn common_ancestor(&mut self, left: TypeId, right: TypeId) -> Option<TypeId> {
        self.class_of(left).and(self.class_of(right))?;
        let (of_left, of_right) = (self.supertypes(left), self.supertypes(right));
        let is_telling = |ty| {
            !self.is_interface(ty)
                || self.class_of(ty).is_some_and(|it| !self.program.classes[it].in_library)
        };
        let common: Vec<TypeId> = of_left
            .iter()
            .copied()
            .filter(|&ty| of_right.contains(&ty) && is_telling(ty))
            .collect();
        let &nearest = common.first()?;
        (!self.is_interface(nearest) || common.iter().all(|&other| self.is_subtype(nearest, other)))
            .then_some(nearest)
    }
}
