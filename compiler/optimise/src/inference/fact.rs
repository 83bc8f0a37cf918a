//! What is known about a value.

use super::range::Range;
use super::shapes::{ShapeSet, ShapeSets};
use collie_mir::ir::{Constant, Kinds, Type};

/// An integer that starts in here, and moves only by small steps, needs years to leave `i64`.
const COUNTER_START: Range = Range::around(1 << 60);

/// Machine values are described like tagged ones: any integer or `Bool` as a small integer, and
/// any float as a double. With no kinds, there is no value: the code that makes it never runs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Fact {
    pub kinds: Kinds,
    /// The kinds that it has unless something overflows or rare code runs. Only a guess.
    pub likely: Kinds,
    /// Whether a double is more than a possibility: `0.5` is one, but `n / 2` and a parsed number
    /// usually are not. Only a guess. Rare code counts too, since after versioning it is the only
    /// place where some doubles are seen to begin.
    pub leans_double: bool,
    /// Of an integer, or of the payload of a scalar.
    pub range: Range,
    /// Whether an integer has come from [`COUNTER_START`] by small steps alone.
    pub is_counter: bool,
    /// Of a reference.
    pub shapes: ShapeSet,
    /// The numbers of a scalar.
    pub scalars: ScalarSet,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ScalarSet {
    Empty,
    Only(u32),
    Several,
}

impl Fact {
    pub const NOTHING: Fact = Fact {
        kinds: Kinds::NONE,
        likely: Kinds::NONE,
        leans_double: false,
        range: Range::EMPTY,
        is_counter: true,
        shapes: ShapeSet::EMPTY,
        scalars: ScalarSet::Empty,
    };
    pub const DOUBLE: Fact =
        Fact { kinds: Kinds::DOUBLE, likely: Kinds::DOUBLE, leans_double: true, ..Fact::NOTHING };
    pub const NULL: Fact = Fact { kinds: Kinds::NULL, likely: Kinds::NULL, ..Fact::NOTHING };

    pub fn number(kinds: Kinds, range: Range) -> Fact {
        let likely = if range.is_huge() { kinds } else { kinds.without(Kinds::BIG) };
        Fact { kinds, likely, range, is_counter: false, ..Fact::NOTHING }.settled()
    }

    pub fn small(range: Range) -> Fact {
        Fact::number(Kinds::SMALL, range)
    }

    pub fn boolean(can_be_true: bool, can_be_false: bool) -> Fact {
        Fact::small(Range::new((!can_be_false).into(), can_be_true.into()))
    }

    pub fn reference(shapes: ShapeSet) -> Fact {
        Fact { kinds: Kinds::REFERENCE, likely: Kinds::REFERENCE, shapes, ..Fact::NOTHING }
            .settled()
    }

    /// Anything of this type that the runtime can make. Its handles count as text.
    pub fn any(ty: Type) -> Fact {
        match ty {
            Type::F32 | Type::F64 => Fact::DOUBLE,
            Type::Reference => {
                Fact { kinds: Kinds::REFERENCE | Kinds::NULL, ..Fact::reference(ShapeSet::TEXT) }
            }
            Type::Tagged(kinds) => Fact::number(kinds, Range::ALL),
            _ => Fact::small(Range::of_type(ty)),
        }
    }

    pub fn of_constant(constant: Constant, ty: Type) -> Fact {
        match (constant, ty) {
            (Constant::Float(bits), _) => {
                Fact { leans_double: f64::from_bits(bits).is_finite(), ..Fact::DOUBLE }
            }
            (_, Type::F32 | Type::F64) => Fact::DOUBLE,
            (Constant::Int(value), Type::Bool) => Fact::boolean(value != 0, value == 0),
            (Constant::Int(value), _) => {
                let unused = 64 - ty.int_bits().unwrap_or(64);
                Fact::small(Range::exactly(value << unused >> unused))
            }
            (Constant::Decimal { .. }, _) => Fact::number(Kinds::DECIMAL, Range::EMPTY),
            (Constant::Text(_), _) => Fact::reference(ShapeSet::TEXT),
            (_, Type::Pointer) => Fact::any(ty),
            (Constant::Null, _) | (Constant::Vacant, Type::Reference) => Fact::NULL,
            (Constant::Vacant, _) => Fact::small(Range::exactly(0)).unlikely(),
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
    pub fn only(self, kinds: Kinds) -> Fact {
        Fact { kinds: self.kinds & kinds, ..self }.settled()
    }

    pub fn with_range(self, range: Range) -> Fact {
        Fact { range, ..self }.settled()
    }

    pub fn unlikely(self) -> Fact {
        Fact { likely: Kinds::NONE, ..self }
    }

    /// It with what a branch has found out about the same value, which is then no less exact.
    pub fn refined_by(self, finding: Fact) -> Fact {
        let (kinds, range) = (self.kinds & finding.kinds, self.range.meet(finding.range));
        Fact { kinds, range, shapes: finding.shapes, ..self }.settled()
    }

    pub fn join(self, other: Fact, sets: &mut ShapeSets) -> Fact {
        Fact {
            kinds: self.kinds | other.kinds,
            likely: self.likely | other.likely,
            leans_double: self.leans_double || other.leans_double,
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
    pub fn settled(mut self) -> Fact {
        const RANGED: [Kinds; 3] = [Kinds::SMALL, Kinds::BIG, Kinds::SCALAR];
        if !self.kinds.contains(Kinds::BIG) || self.range.is_within(Range::I64) {
            (self.kinds, self.range) =
                (self.kinds.without(Kinds::BIG), self.range.meet(Range::I64));
        }
        if self.range.is_empty() || !RANGED.iter().any(|&kind| self.kinds.contains(kind)) {
            self.kinds = RANGED.into_iter().fold(self.kinds, Kinds::without);
            self.range = Range::EMPTY;
        }
        if self.shapes == ShapeSet::EMPTY || !self.kinds.contains(Kinds::REFERENCE) {
            (self.kinds, self.shapes) = (self.kinds.without(Kinds::REFERENCE), ShapeSet::EMPTY);
        }
        if !self.kinds.contains(Kinds::SCALAR) {
            self.scalars = ScalarSet::Empty;
        }
        self.is_counter |= self.range.is_within(COUNTER_START);
        self.likely = self.likely & self.kinds;
        self.leans_double &= self.kinds.contains(Kinds::DOUBLE);
        self
    }
}

impl Default for Fact {
    fn default() -> Fact {
        Fact::NOTHING
    }
}
