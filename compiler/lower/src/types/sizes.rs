//! Measures types, to stop polymorphic recursion: `f[T]` that calls `f[list[T]]` has no last instance.

use super::Types;
use crate::prelude::*;

/// Type arguments beyond these measures are taken to grow without end.
const MAX_TYPE_DEPTH: u32 = 48;
const MAX_TYPE_SIZE: u32 = 4096;

/// How large a type is when written out.
#[derive(Clone, Copy, Default)]
pub struct Measure {
    pub depth: u32,
    pub size: u32,
}

impl Types<'_, '_> {
    pub fn measure(&mut self, ty: TypeId) -> Measure {
        if let Some(&measure) = self.measures.get(&ty) {
            return measure;
        }
        let inner = match self.kind(ty) {
            Type::List(element) => vec![*element],
            Type::Function(parameters, result) => [&parameters[..], &[*result]].concat(),
            Type::Named(_, inner) | Type::Union(inner) => inner.clone(),
            _ => self.members_of_tuple(ty).unwrap_or_default(),
        };
        let mut measure = Measure { depth: 0, size: 1 };
        for inner in inner {
            let inner = self.measure(inner);
            measure.depth = measure.depth.max(inner.depth + 1);
            measure.size = measure.size.saturating_add(inner.size);
        }
        self.measures.insert(ty, measure);
        measure
    }

    pub fn is_too_large(&mut self, ty: TypeId) -> bool {
        let measure = self.measure(ty);
        measure.depth > MAX_TYPE_DEPTH || measure.size > MAX_TYPE_SIZE
    }
}
