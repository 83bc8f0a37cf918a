//! The exact types that the program can meet at run time behind a base, an interface or a dynamic type.
//!
//! This is rapid type analysis: a class counts only once lowered code makes an instance of it, and a
//! closure once lowered code creates it. It is finer for `object`, which holds only what some code
//! converts to it, since each type there brings in display, equality, hashing and every dynamic member.
//!
//! All sets only grow. So [`Universe::revision`] can tell by a count whether a dispatcher is up to date.

use super::Layouts;
use crate::prelude::*;
use crate::types::{Mode, Types};
use collie_mir::ir::Shape;

/// How much deeper than the user's own types a dynamic call may nest the types that it is applied to.
/// `x = x.zip(x)` on an `object` would otherwise make new ones for ever.
const DYNAMIC_GROWTH: u32 = 2;

#[derive(Default)]
pub struct Universe {
    /// The classes that are instantiated, and the other types that are put behind an abstraction.
    exact: FxIndexSet<TypeId>,
    /// The types that are converted to `object`, but for simple ones, all of which it is taken to hold.
    dynamic_roots: FxIndexSet<TypeId>,
    deepest_written: u32,
    members: FxHashMap<TypeId, Members>,
    closures: FxHashMap<TypeId, FxIndexMap<ClosureKind, LayoutId>>,
}

#[derive(Default)]
struct Members {
    types: Vec<TypeId>,
    exact_seen: usize,
    roots_seen: usize,
}

pub struct Closure {
    pub kind: ClosureKind,
    pub layout: LayoutId,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum ClosureKind {
    /// Holds the variables that the function captures.
    Function(Callee),
    /// Holds a closure of this other type, and converts its arguments and its result.
    Adapter(TypeId, Mode),
}

impl Universe {
    pub fn note_instance(&mut self, class: TypeId) {
        self.exact.insert(class);
    }

    /// Notes what a value takes along when it gets another static type.
    pub fn note_recast(&mut self, types: &mut Types, from: TypeId, to: TypeId, in_library: bool) {
        for target in types.alternatives(to) {
            if !types.is_abstraction(target) {
                continue;
            }
            for source in types.alternatives(from) {
                if source != target && types.contains(target, source) {
                    self.note_hidden(types, source, target, in_library);
                }
            }
        }
    }

    /// The layout of a closure of this function type.
    pub fn note_closure(
        &mut self,
        ty: TypeId,
        kind: ClosureKind,
        add_layout: impl FnOnce() -> LayoutId,
    ) -> LayoutId {
        *self.closures.entry(ty).or_default().entry(kind).or_insert_with(add_layout)
    }

    /// Those of this function type, but for so many of the first.
    pub fn closures(&self, ty: TypeId, skipped: usize) -> Vec<Closure> {
        let closures = self.closures.get(&ty).into_iter().flat_map(|all| &all[skipped..]);
        closures.map(|(kind, &layout)| Closure { kind: kind.clone(), layout }).collect()
    }

    pub fn closure_count(&self, ty: TypeId) -> usize {
        self.closures.get(&ty).map_or(0, FxIndexMap::len)
    }

    /// The exact types that a value of this type can have, as far as the program is lowered.
    pub fn members(&mut self, types: &mut Types, ty: TypeId) -> Vec<TypeId> {
        if !matches!(types.kind(ty), Type::Union(_)) {
            return if types.is_exact(ty) {
                vec![ty]
            } else {
                self.open_members(types, ty).to_vec()
            };
        }
        let mut members = FxIndexSet::default();
        for alternative in types.alternatives(ty) {
            if types.is_exact(alternative) {
                members.insert(alternative);
            } else {
                members.extend(self.open_members(types, alternative));
            }
        }
        members.into_iter().collect()
    }

    /// A number that grows whenever a switch over this type needs to be made anew.
    pub fn revision(&mut self, types: &mut Types, ty: TypeId) -> usize {
        let members = self.members(types, ty);
        let closures = members.iter().filter_map(|ty| self.closures.get(ty));
        members.len() + closures.map(FxIndexMap::len).sum::<usize>() + self.deepest_written as usize
    }

    /// What the headers of an exact type's heap objects say.
    pub fn shapes(&self, types: &mut Types, layouts: &mut Layouts, ty: TypeId) -> Vec<Shape> {
        match types.kind(ty) {
            Type::String => vec![Shape::Text],
            Type::List(_) | Type::Tuple(_) => vec![Shape::Layout(layouts.container(types, ty))],
            Type::Function(..) => {
                self.closures(ty, 0).iter().map(|closure| Shape::Layout(closure.layout)).collect()
            }
            _ => vec![Shape::Layout(layouts.record(types, ty).layout)],
        }
    }

    /// Whether only a run of dynamic calls can have made this type.
    pub fn is_overgrown(&self, types: &mut Types, ty: TypeId) -> bool {
        types.measure(ty).depth > self.deepest_written + DYNAMIC_GROWTH
    }

    fn note_hidden(&mut self, types: &mut Types, source: TypeId, target: TypeId, in_library: bool) {
        if !in_library {
            let depth = types.measure(source).depth;
            self.deepest_written = self.deepest_written.max(depth);
        }
        if target == TypeId::OBJECT && !types.is_simple(source) {
            self.dynamic_roots.insert(source);
        }
        if types.contains(TypeId::NUMBER, source) {
            self.exact.insert(TypeId::NUMBER);
        } else if !types.is_abstraction(source) && !types.is_class(source) {
            self.exact.insert(source);
        }
    }

    /// The members of a type that is neither exact nor a union. It looks only at the types that have been added
    /// since it was last asked about this one.
    pub fn open_members(&mut self, types: &mut Types, ty: TypeId) -> &[TypeId] {
        let Self { exact, dynamic_roots, members, .. } = self;
        let members = members.entry(ty).or_default();
        if ty == TypeId::OBJECT && members.roots_seen != dynamic_roots.len() {
            *members = Members { roots_seen: dynamic_roots.len(), ..Members::default() };
        }
        let mut wide_roots = None;
        for &exact in &exact[members.exact_seen..] {
            let is_member = if ty == TypeId::OBJECT && !types.is_simple(exact) {
                let wide =
                    || dynamic_roots.iter().copied().filter(|&it| !types.is_exact(it)).collect();
                let wide: &Vec<_> = wide_roots.get_or_insert_with(wide);
                dynamic_roots.contains(&exact)
                    || wide.iter().any(|&root| types.contains(root, exact))
            } else {
                types.contains(ty, exact)
            };
            members.types.extend(is_member.then_some(exact));
        }
        members.exact_seen = exact.len();
        &members.types
    }
}
