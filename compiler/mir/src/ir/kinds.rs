//! What a tagged value can hold.

/// One thing that a tagged value can hold. The payload is an `I64` unless stated.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Kind {
    /// An integer that fits `i64`.
    Small,
    /// Any other integer. It can be tested for, but not packed or unpacked.
    Big,
    /// With an `F64`.
    Double,
    /// Of either size. It can be tested for, but not packed or unpacked.
    Decimal,
    /// It has no payload; [`super::Constant::Null`] makes it.
    Null,
    /// With a `Reference` that is not null.
    Reference,
    /// Another unboxed type, numbered from 0 by the lowering.
    Scalar(u32),
}

/// A set of kinds, in which all scalars count as one.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Kinds(u8);

impl Kinds {
    pub const NONE: Kinds = Kinds(0);
    pub const SMALL: Kinds = Kinds(1);
    pub const BIG: Kinds = Kinds(2);
    pub const DOUBLE: Kinds = Kinds(4);
    pub const DECIMAL: Kinds = Kinds(8);
    pub const NULL: Kinds = Kinds(16);
    pub const REFERENCE: Kinds = Kinds(32);
    pub const SCALAR: Kinds = Kinds(64);
    pub const INTEGER: Kinds = Kinds(1 | 2);
    /// The numbers that a register holds.
    pub const MACHINE: Kinds = Kinds(1 | 4);
    pub const NUMBER: Kinds = Kinds(1 | 2 | 4 | 8);
    /// Those that may be a counted pointer.
    pub const COUNTED: Kinds = Kinds(2 | 8 | 32);
    pub const ANY: Kinds = Kinds(127);

    pub fn is_empty(self) -> bool {
        self.0 == 0
    }

    /// Whether every kind of `other` is in this set.
    pub fn contains(self, other: Kinds) -> bool {
        other.0 & !self.0 == 0
    }

    pub fn intersects(self, other: Kinds) -> bool {
        self.0 & other.0 != 0
    }

    pub fn without(self, other: Kinds) -> Kinds {
        Kinds(self.0 & !other.0)
    }

    /// Each kind of the set, as a set of its own.
    pub fn iter(self) -> impl Iterator<Item = Kinds> {
        (0..7).map(|bit| Kinds(1 << bit)).filter(move |&kind| self.contains(kind))
    }
}

impl From<Kind> for Kinds {
    fn from(kind: Kind) -> Kinds {
        match kind {
            Kind::Small => Kinds::SMALL,
            Kind::Big => Kinds::BIG,
            Kind::Double => Kinds::DOUBLE,
            Kind::Decimal => Kinds::DECIMAL,
            Kind::Null => Kinds::NULL,
            Kind::Reference => Kinds::REFERENCE,
            Kind::Scalar(_) => Kinds::SCALAR,
        }
    }
}

impl std::ops::BitOr for Kinds {
    type Output = Kinds;

    fn bitor(self, other: Kinds) -> Kinds {
        Kinds(self.0 | other.0)
    }
}

impl std::ops::BitAnd for Kinds {
    type Output = Kinds;

    fn bitand(self, other: Kinds) -> Kinds {
        Kinds(self.0 & other.0)
    }
}

impl std::fmt::Debug for Kinds {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        const NAMES: [&str; 7] =
            ["small", "big", "double", "decimal", "null", "reference", "scalar"];
        match *self {
            Kinds::NONE => formatter.write_str("nothing"),
            Kinds::INTEGER => formatter.write_str("integer"),
            Kinds::NUMBER => formatter.write_str("number"),
            Kinds::ANY => formatter.write_str("any"),
            _ => {
                let names: Vec<_> =
                    self.iter().map(|kind| NAMES[kind.0.trailing_zeros() as usize]).collect();
                formatter.write_str(&names.join("|"))
            }
        }
    }
}
