//! What is certain about a value.

use collie_mir::ir::{Constant, Kinds, Type};

use super::range::Range;
use super::shapes::{ShapeSet, ShapeSets};

/// An integer that starts in here, and moves only by steps of at most 16, needs more than 2^58 of
/// them to leave `i64`.
const COUNTER_START: Range = Range::around(1 << 60);

/// A set that holds every value that something can have in any run. A check may be removed on the
/// strength of it.
///
/// Machine values are described like tagged ones: any integer or `Bool` as a small integer, and
/// any float as a double. Every set is also taken to hold [`Constant::Vacant`], so an empty one
/// says that there is no value *to look at*, and not that the code cannot run.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Proof {
    pub kinds: Kinds,
    /// Of an integer, or of the payload of a scalar.
    pub range: Range,
    /// Whether an integer has come from [`COUNTER_START`] by small steps alone.
    pub is_counter: bool,
    /// Of a reference.
    pub shapes: ShapeSet,
    /// The numbers of a scalar.
    pub scalars: ScalarSet,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum ScalarSet {
    Empty,
    Only(u32),
    Several,
}

impl Proof {
    pub const NOTHING: Proof = Proof {
        kinds: Kinds::NONE,
        range: Range::EMPTY,
        is_counter: true,
        shapes: ShapeSet::EMPTY,
        scalars: ScalarSet::Empty,
    };
    pub const DOUBLE: Proof = Proof { kinds: Kinds::DOUBLE, ..Proof::NOTHING };
    pub const NULL: Proof = Proof { kinds: Kinds::NULL, ..Proof::NOTHING };

    pub fn number(kinds: Kinds, range: Range) -> Proof {
        Proof { kinds, range, is_counter: false, ..Proof::NOTHING }.normalised()
    }

    pub fn small(range: Range) -> Proof {
        Proof::number(Kinds::SMALL, range)
    }

    pub fn boolean(can_be_true: bool, can_be_false: bool) -> Proof {
        Proof::small(Range::new((!can_be_false).into(), can_be_true.into()))
    }

    pub fn reference(shapes: ShapeSet) -> Proof {
        Proof { kinds: Kinds::REFERENCE, shapes, ..Proof::NOTHING }.normalised()
    }

    /// Anything of this type that the runtime can make. Its handles count as text.
    pub fn any(ty: Type) -> Proof {
        match ty {
            Type::F32 | Type::F64 => Proof::DOUBLE,
            Type::Reference => {
                Proof { kinds: Kinds::REFERENCE | Kinds::NULL, ..Proof::reference(ShapeSet::TEXT) }
            }
            Type::Tagged(kinds) => Proof::number(kinds, Range::ALL),
            _ => Proof::small(Range::of_type(ty)),
        }
    }

    pub fn of_constant(constant: Constant, ty: Type) -> Proof {
        match (constant, ty) {
            (Constant::Float(_), _) | (_, Type::F32 | Type::F64) => Proof::DOUBLE,
            (Constant::Int(value), Type::Bool) => Proof::boolean(value != 0, value == 0),
            (Constant::Int(value), _) => {
                let unused = 64 - ty.int_bits().unwrap_or(64);
                Proof::small(Range::exactly(value << unused >> unused))
            }
            (Constant::Decimal { .. }, _) => Proof::number(Kinds::DECIMAL, Range::EMPTY),
            (Constant::Text(_), _) => Proof::reference(ShapeSet::TEXT),
            (_, Type::Pointer) | (Constant::Site(_), _) => Proof::any(ty),
            (Constant::Null, _) | (Constant::Vacant, Type::Reference) => Proof::NULL,
            (Constant::Vacant, _) => Proof::small(Range::exactly(0)),
        }
    }

    pub fn is_nothing(&self) -> bool {
        self.kinds.is_empty()
    }

    /// The one value that it has, as a constant of this type.
    pub fn as_constant(&self, ty: Type) -> Option<Constant> {
        match self.kinds {
            Kinds::SMALL if ty != Type::Pointer => self.range.only_value().map(Constant::Int),
            Kinds::NULL => Some(Constant::Null),
            _ => None,
        }
    }

    /// The part of it that has one of these kinds.
    pub fn only(self, kinds: Kinds) -> Proof {
        Proof { kinds: self.kinds & kinds, ..self }.normalised()
    }

    pub fn with_range(self, range: Range) -> Proof {
        Proof { range, ..self }.normalised()
    }

    /// It with what a branch has found out about the same value, which is then no less exact.
    pub fn refined_by(self, finding: Proof) -> Proof {
        let (kinds, range) = (self.kinds & finding.kinds, self.range.meet(finding.range));
        Proof { kinds, range, shapes: finding.shapes, ..self }.normalised()
    }

    pub fn join(self, other: Proof, sets: &mut ShapeSets) -> Proof {
        Proof {
            kinds: self.kinds | other.kinds,
            range: self.range.join(other.range),
            is_counter: self.is_counter && other.is_counter,
            shapes: sets.union(self.shapes, other.shapes),
            scalars: match (self.scalars, other.scalars) {
                (ScalarSet::Empty, scalars) | (scalars, ScalarSet::Empty) => scalars,
                (left, right) if left == right => left,
                _ => ScalarSet::Several,
            },
        }
    }

    /// Makes the parts agree, so that equal knowledge compares equal.
    pub fn normalised(mut self) -> Proof {
        let ranged = Kinds::INTEGER | Kinds::SCALAR;
        if !self.kinds.contains(Kinds::BIG) || self.range.is_within(Range::I64) {
            (self.kinds, self.range) =
                (self.kinds.without(Kinds::BIG), self.range.meet(Range::I64));
        }
        if self.range.is_empty() || !self.kinds.intersects(ranged) {
            (self.kinds, self.range) = (self.kinds.without(ranged), Range::EMPTY);
        }
        if self.shapes == ShapeSet::EMPTY || !self.kinds.contains(Kinds::REFERENCE) {
            (self.kinds, self.shapes) = (self.kinds.without(Kinds::REFERENCE), ShapeSet::EMPTY);
        }
        if !self.kinds.contains(Kinds::SCALAR) {
            self.scalars = ScalarSet::Empty;
        }
        self.is_counter |= self.range.is_within(COUNTER_START);
        self
    }
}
