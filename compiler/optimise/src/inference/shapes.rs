//! Sets of shapes, interned so that a fact can name one in a word.

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use collie_mir::ir::Shape;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ShapeSet(u32);

pub struct ShapeSets {
    /// Each is sorted.
    sets: IndexSet<Vec<Shape>, FxBuildHasher>,
    unions: FxHashMap<(ShapeSet, ShapeSet), ShapeSet>,
}

impl ShapeSet {
    pub const EMPTY: ShapeSet = ShapeSet(0);
    pub const TEXT: ShapeSet = ShapeSet(1);
}

impl Default for ShapeSets {
    fn default() -> ShapeSets {
        let sets = [Vec::new(), vec![Shape::Text]].into_iter().collect();
        ShapeSets { sets, unions: FxHashMap::default() }
    }
}

impl ShapeSets {
    pub fn members(&self, set: ShapeSet) -> &[Shape] {
        &self.sets[set.0 as usize]
    }

    pub fn intern(&mut self, mut shapes: Vec<Shape>) -> ShapeSet {
        shapes.sort();
        shapes.dedup();
        ShapeSet(self.sets.insert_full(shapes).0 as u32)
    }

    pub fn only(&mut self, shape: Shape) -> ShapeSet {
        match self.sets.get_index_of(&[shape][..]) {
            Some(index) => ShapeSet(index as u32),
            None => self.intern(vec![shape]),
        }
    }

    pub fn union(&mut self, left: ShapeSet, right: ShapeSet) -> ShapeSet {
        if left == right || right == ShapeSet::EMPTY {
            return left;
        }
        if let Some(&union) = self.unions.get(&(left, right)) {
            return union;
        }
        let holds = |outer, inner| {
            let (outer, inner): (&[Shape], &[Shape]) = (self.members(outer), self.members(inner));
            inner.len() < outer.len() && inner.iter().all(|it| outer.binary_search(it).is_ok())
        };
        let union = match (holds(left, right), holds(right, left)) {
            (true, _) => left,
            (_, true) => right,
            _ => self.intern([self.members(left), self.members(right)].concat()),
        };
        self.unions.insert((left, right), union);
        union
    }
}
