//! The exact types that the program can meet at run time behind a base, an interface or a dynamic type.

use indexmap::{IndexMap, IndexSet};

use crate::prelude::*;
use collie_mir::ir::Shape;

/// How much deeper than the user's own types a dynamic call may nest the types that it is applied to.
/// `x = x.zip(x)` on an `object` would otherwise make new ones for ever.
const DYNAMIC_GROWTH: u32 = 2;

#[derive(Default)]
pub struct Universe {
    /// The classes that are instantiated, and the other types that are put behind an abstraction.
    exact: IndexSet<TypeId>,
    /// The classes and interfaces that are converted to `object`.
    dynamic_roots: IndexSet<TypeId>,
    deepest_written: u32,
    members: FxHashMap<TypeId, Members>,
    closures: FxHashMap<TypeId, IndexMap<ClosureKind, LayoutId>>,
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

impl Lowering<'_, '_> {
    pub fn note_instance(&mut self, class: TypeId) {
        self.universe.exact.insert(class);
    }

    /// Notes what a value takes along when it gets another static type.
    pub fn note_recast(&mut self, from: TypeId, to: TypeId, in_library: bool) {
        for target in self.alternatives(to) {
            if !self.is_abstraction(target) {
                continue;
            }
            for source in self.alternatives(from) {
                if source != target && self.contains(target, source) {
                    self.note_hidden(source, target, in_library);
                }
            }
        }
    }

    /// The layout of a closure of this function type.
    pub fn note_closure(
        &mut self,
        ty: TypeId,
        kind: ClosureKind,
        describe: impl FnOnce(&mut Self) -> (String, Vec<ir::Slot>),
    ) -> LayoutId {
        if let Some(&layout) = self.universe.closures.get(&ty).and_then(|all| all.get(&kind)) {
            return layout;
        }
        let (name, slots) = describe(self);
        let layout = self.add_layout(name, slots);
        *self.universe.closures.entry(ty).or_default().entry(kind).or_insert(layout)
    }

    pub fn closures(&self, ty: TypeId) -> Vec<Closure> {
        let closures = self.universe.closures.get(&ty).into_iter().flatten();
        closures.map(|(kind, &layout)| Closure { kind: kind.clone(), layout }).collect()
    }

    /// The exact types that a value of this type can have, as far as the program is lowered.
    pub fn members(&mut self, ty: TypeId) -> Vec<TypeId> {
        let mut members = IndexSet::new();
        for alternative in self.alternatives(ty) {
            if self.is_exact(alternative) {
                members.insert(alternative);
            } else {
                members.extend(self.open_members(alternative));
            }
        }
        members.into_iter().collect()
    }

    /// Whether [`Self::members`] and their shapes are complete already.
    pub fn is_closed(&self, ty: TypeId) -> bool {
        let is_closed =
            |&ty: &TypeId| self.is_exact(ty) && !matches!(self.kind(ty), Type::Function(..));
        self.is_exact(ty) || self.alternatives(ty).iter().all(is_closed)
    }

    /// A number that grows whenever a switch over this type needs to be made anew.
    pub fn revision(&mut self, ty: TypeId) -> usize {
        let members = self.members(ty);
        let closures = members.iter().filter_map(|ty| self.universe.closures.get(ty));
        members.len()
            + closures.map(IndexMap::len).sum::<usize>()
            + self.universe.deepest_written as usize
    }

    /// What the headers of an exact type's heap objects say.
    pub fn shapes(&mut self, ty: TypeId) -> Vec<Shape> {
        match self.kind(ty) {
            Type::String => vec![Shape::Text],
            Type::List(_) | Type::Tuple(_) => vec![Shape::Layout(self.container(ty))],
            Type::Function(..) => {
                self.closures(ty).iter().map(|closure| Shape::Layout(closure.layout)).collect()
            }
            _ => vec![Shape::Layout(self.record(ty).layout)],
        }
    }

    /// Whether only a run of dynamic calls can have made this type.
    pub fn is_overgrown(&mut self, ty: TypeId) -> bool {
        self.measure(ty).depth > self.universe.deepest_written + DYNAMIC_GROWTH
    }

    fn note_hidden(&mut self, source: TypeId, target: TypeId, in_library: bool) {
        if !in_library {
            let depth = self.measure(source).depth;
            self.universe.deepest_written = self.universe.deepest_written.max(depth);
        }
        if self.is_class(source) || self.is_interface(source) {
            if target == TypeId::OBJECT {
                self.universe.dynamic_roots.insert(source);
            }
        } else if self.contains(TypeId::NUMBER, source) {
            self.universe.exact.insert(TypeId::NUMBER);
        } else if !self.is_abstraction(source) {
            self.universe.exact.insert(source);
        }
    }

    fn open_members(&mut self, ty: TypeId) -> Vec<TypeId> {
        let mut members = self.universe.members.remove(&ty).unwrap_or_default();
        let roots_seen = self.universe.dynamic_roots.len();
        if ty == TypeId::OBJECT && members.roots_seen != roots_seen {
            members = Members { roots_seen, ..Members::default() };
        }
        while let Some(&exact) = self.universe.exact.get_index(members.exact_seen) {
            members.exact_seen += 1;
            let is_member = if ty == TypeId::OBJECT && self.is_class(exact) {
                (0..roots_seen).any(|root| self.contains(self.universe.dynamic_roots[root], exact))
            } else {
                self.contains(ty, exact)
            };
            members.types.extend(is_member.then_some(exact));
        }
        self.universe.members.entry(ty).or_insert(members).types.clone()
    }
}
