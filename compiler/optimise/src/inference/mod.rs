//! Infers, over the whole program, which code can run and what each value can be: its kinds, its
//! range and its shapes.
//!
//! It is an abstract interpretation that starts from nothing and grows until it is stable, in the
//! manner of sparse conditional constant propagation (Wegman and Zadeck). Slots are told apart by
//! their layout, and the elements of lists by their family.

mod arithmetic;
mod fact;
mod lists;
mod range;
mod scope;
mod shapes;
mod solver;
mod transfer;

use cranelift_entity::SecondaryMap;
use rustc_hash::{FxHashMap, FxHashSet};

pub use arithmetic::unwrapped;
pub use fact::{Fact, ScalarSet};
pub use lists::{Families, Family};
pub use range::Range;
pub use shapes::{ShapeSet, ShapeSets};
pub use solver::infer;

use collie_mir::ir::*;

pub struct Inference {
    pub functions: SecondaryMap<FunctionId, FunctionFacts>,
    pub families: Families,
    pub shape_sets: ShapeSets,
    places: FxHashMap<Place, Fact>,
}

#[derive(Clone, Default)]
pub struct FunctionFacts {
    /// At their definitions. A block goes no further than its first result that is nothing.
    pub values: SecondaryMap<ValueId, Fact>,
    /// The operands of arithmetic and comparisons where they are used, by the first result.
    pub operands: FxHashMap<ValueId, [Fact; 2]>,
    /// What a value can be where it is stored.
    pub stored: FxHashMap<ValueId, Fact>,
    pub reach: SecondaryMap<BlockId, Reach>,
    /// By block and index, the edges that can be taken.
    pub edges: FxHashSet<(BlockId, usize)>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Reach {
    #[default]
    Never,
    Rarely,
    Usually,
}

/// Something outside a function's own code that holds a value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Place {
    /// With the layout that declares it.
    Slot(LayoutId, u32),
    Column(Family, LayoutId, u32),
    Global(GlobalId),
    Parameter(FunctionId, usize),
    Result(FunctionId, usize),
    /// It holds something if the function ever returns.
    Return(FunctionId),
    Exception,
}

impl Place {
    pub fn slot(module: &Module, layout: LayoutId, slot: u32) -> Place {
        Place::Slot(module.declaring_layout(layout, slot), slot)
    }
}

impl Inference {
    pub fn at(&self, place: Place) -> Fact {
        self.places.get(&place).copied().unwrap_or_default()
    }

    pub fn returns(&self, function: FunctionId) -> bool {
        !self.at(Place::Return(function)).is_nothing()
    }
}

impl Families {
    /// The place that an instruction of a function reaches by one of its accesses.
    pub fn place(
        &self,
        module: &Module,
        function: FunctionId,
        instruction: &Instruction,
        access: Access,
    ) -> Place {
        match access {
            Access::Slot(layout, slot) => Place::slot(module, layout, slot),
            Access::Global(global) => Place::Global(global),
            Access::Column(layout, column) => {
                Place::Column(self.of(function, instruction.arguments[0]), layout, column)
            }
        }
    }
}
