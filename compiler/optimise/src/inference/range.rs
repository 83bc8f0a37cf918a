//! Intervals of integers, which are exact within `i64` and unbounded beyond it.

use collie_abi::layout::compact;

use collie_mir::ir::{Condition, Kind, Type};

/// Far enough out that no sum with an `i64` comes back, near enough that no such sum overflows.
const UNBOUNDED: i128 = 1 << 100;

/// Where a bound that keeps moving stops next, on either side of zero.
const THRESHOLDS: [i128; 7] =
    [0, 0x7F, 0x7FFF_FFFF, 0xFFFF_FFFF, Range::ROOMY.high, i64::MAX as i128, UNBOUNDED];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Range {
    pub low: i128,
    pub high: i128,
}

impl Range {
    pub const EMPTY: Range = Range { low: UNBOUNDED, high: -UNBOUNDED };
    pub const ALL: Range = Range { low: -UNBOUNDED, high: UNBOUNDED };
    pub const NATURAL: Range = Range { low: 0, high: UNBOUNDED };
    pub const POSITIVE: Range = Range { low: 1, high: UNBOUNDED };
    pub const I64: Range = Range::signed(64);
    /// Integers of which several can be added without leaving `i64`.
    pub const ROOMY: Range = Range::signed(61);
    /// The integers that a double holds exactly, along with their neighbours.
    pub const DOUBLE: Range = Range::around((1 << f64::MANTISSA_DIGITS) - 1);

    /// Integers that need no box in a [`Type::Compact`] list of this kind.
    pub fn unboxed(kind: Kind) -> Range {
        match kind {
            Kind::Double => Range::signed(u64::BITS - compact::PREFIX_BITS),
            _ => Range { high: compact::FIRST as i128 - 1, ..Range::I64 },
        }
    }

    pub fn new(low: i128, high: i128) -> Range {
        let Range { low: least, high: greatest } = Range::I64;
        if low > high {
            return Range::EMPTY;
        }
        Range {
            low: if low < least { -UNBOUNDED } else { low.min(greatest) },
            high: if high > greatest { UNBOUNDED } else { high.max(least) },
        }
    }

    pub fn exactly(value: i64) -> Range {
        Range { low: value.into(), high: value.into() }
    }

    pub const fn around(magnitude: i128) -> Range {
        Range { low: -magnitude, high: magnitude }
    }

    pub const fn signed(bits: u32) -> Range {
        Range { low: -(1 << (bits - 1)), high: (1 << (bits - 1)) - 1 }
    }

    pub const fn unsigned(bits: u32) -> Range {
        Range { low: 0, high: (1 << bits) - 1 }
    }

    /// The values of a machine integer type, read as signed, or of `Bool`.
    pub fn of_type(ty: Type) -> Range {
        match ty {
            Type::Bool => Range::unsigned(1),
            _ => Range::signed(ty.int_bits().unwrap_or(64)),
        }
    }

    pub fn is_empty(self) -> bool {
        self.low > self.high
    }

    pub fn is_within(self, outer: Range) -> bool {
        outer.low <= self.low && self.high <= outer.high
    }

    pub fn is_natural(self) -> bool {
        self.low >= 0
    }

    /// Whether all that is known is that it lies at or beyond an end of `i64`.
    pub fn is_huge(self) -> bool {
        !self.is_within(Range::I64) && (self.low == Range::I64.high || self.high == Range::I64.low)
    }

    pub fn contains(self, value: i64) -> bool {
        Range::exactly(value).is_within(self)
    }

    pub fn only_value(self) -> Option<i64> {
        (self.low == self.high).then_some(self.low as i64)
    }

    pub fn join(self, other: Range) -> Range {
        Range { low: self.low.min(other.low), high: self.high.max(other.high) }
    }

    pub fn meet(self, other: Range) -> Range {
        Range::new(self.low.max(other.low), self.high.min(other.high))
    }

    /// A join that can grow only a few times.
    pub fn widen(self, other: Range) -> Range {
        let Range { mut low, mut high } = self.join(other);
        let next = |bound| THRESHOLDS.into_iter().find(|&next| next >= bound).unwrap_or(UNBOUNDED);
        if !self.is_empty() && low < self.low {
            low = if low >= 0 { 0 } else { -next(-low - 1) - 1 };
        }
        if !self.is_empty() && high > self.high {
            high = next(high);
        }
        Range::new(low, high)
    }

    /// The least range around it whose ends are 0 or powers of 16, so that it too grows in few steps.
    pub fn rounded_out(self) -> Range {
        let magnitude =
            |bound: i128| (1 << (128 - bound.max(0).leading_zeros()).next_multiple_of(4)) - 1;
        Range::new(if self.low < 0 { !magnitude(!self.low) } else { 0 }, magnitude(self.high))
    }

    /// The part for which a condition can hold against some value of `other`.
    pub fn where_holds(self, condition: Condition, other: Range) -> Range {
        let Range { low, high } = self;
        match condition {
            Condition::Equal => self.meet(other),
            Condition::NotEqual if other.low != other.high => self,
            Condition::NotEqual => {
                Range::new(low + i128::from(low == other.low), high - i128::from(high == other.low))
            }
            Condition::Less => Range::new(low, high.min(other.high - 1)),
            Condition::LessOrEqual => Range::new(low, high.min(other.high)),
            Condition::Greater => Range::new(low.max(other.low + 1), high),
            Condition::GreaterOrEqual => Range::new(low.max(other.low), high),
        }
    }

    pub fn negate(self) -> Range {
        Range::new(-self.high, -self.low)
    }

    pub fn add(self, other: Range) -> Range {
        Range::new(self.low + other.low, self.high + other.high)
    }

    pub fn subtract(self, other: Range) -> Range {
        Range::new(self.low - other.high, self.high - other.low)
    }

    pub fn multiply(self, other: Range) -> Range {
        self.corners(other, i128::saturating_mul)
    }

    /// Covers the quotient by a divisor other than zero, however it is rounded.
    pub fn divide(self, divisor: Range) -> Range {
        if divisor.is_natural() {
            let least = divisor.low.max(1);
            let scaled = |bound: i128| if bound.abs() == UNBOUNDED { bound } else { bound / least };
            let low = if self.is_natural() { 0 } else { scaled(self.low) - 1 };
            let exact = self.only_value().zip(divisor.only_value()).filter(|_| self.is_natural());
            return Range::new(exact.map_or(low, |_| scaled(self.low)), scaled(self.high).max(0));
        }
        self.join(self.negate()).join(Range::around(1))
    }

    /// Of a floored division by a divisor other than zero.
    pub fn remainder(self, divisor: Range) -> Range {
        match (self.only_value(), divisor.only_value()) {
            (Some(left), Some(right @ 1..)) => Range::exactly(left.rem_euclid(right)),
            _ if self.is_natural() && divisor.is_natural() => {
                Range::new(0, self.high.min(divisor.high - 1).max(0))
            }
            _ => Range::new((divisor.low + 1).min(0), (divisor.high - 1).max(0)),
        }
    }

    /// For an exponent that is not negative.
    pub fn power(self, exponent: Range) -> Range {
        let raise = |base: i128, exponent: i128| base.saturating_pow(exponent.clamp(0, 128) as u32);
        if !self.is_natural() {
            let high = raise(self.high.max(-self.low), exponent.high);
            return Range::new(-high, high);
        }
        Range::new(
            raise(self.low, exponent.low.max((self.low == 0).into())),
            raise(self.high, exponent.high).max(1),
        )
    }

    pub fn shift_left(self, count: Range) -> Range {
        self.multiply(Range::exactly(2).power(count))
    }

    pub fn shift_right(self, count: Range) -> Range {
        self.corners(count, |value, count| match value.abs() {
            UNBOUNDED => value,
            _ => value >> count.clamp(0, 127),
        })
    }

    pub fn and(self, other: Range) -> Range {
        let limits = [self, other].into_iter().filter(|range| range.is_natural());
        match limits.map(|range| range.high).min() {
            Some(high) if self.only_value().and(other.only_value()).is_none() => {
                Range::new(0, high)
            }
            _ => self.bitwise(other, |left, right| left & right),
        }
    }

    /// Of an operator that works bit by bit, and makes no 1 from two 0s.
    pub fn bitwise(self, other: Range, operator: fn(i64, i64) -> i64) -> Range {
        if let (Some(left), Some(right)) = (self.only_value(), other.only_value()) {
            return Range::exactly(operator(left, right));
        }
        let Range { low, high } = self.join(other);
        let ones = (1 << (128 - high.max(!low).leading_zeros())) - 1;
        Range::new(if low >= 0 { 0 } else { !ones }, ones)
    }

    /// For a function that is monotonic in each argument.
    fn corners(self, other: Range, function: impl Fn(i128, i128) -> i128) -> Range {
        let values = [self.low, self.high]
            .map(|left| [other.low, other.high].map(|right| function(left, right)));
        let (low, high) = values
            .as_flattened()
            .iter()
            .fold((i128::MAX, i128::MIN), |(low, high), &value| (low.min(value), high.max(value)));
        Range::new(low, high)
    }
}

#[cfg(test)]
mod tests {
    use num_bigint::BigInt;
    use num_integer::Integer;
    use num_traits::{Signed, ToPrimitive, Zero};

    use super::*;

    const BORDERS: [i128; 9] = [0, 1, 2, 7, 64, 1 << 31, 1 << 62, (1 << 63) - 1, 1 << 63];

    /// Ranges between borders, each with some of its members.
    fn samples() -> Vec<(Range, BigInt)> {
        let mut points: Vec<_> = BORDERS.iter().flat_map(|&border| [border, -border]).collect();
        points.extend([1 << 120, -1 << 120]);
        let pairs = points.iter().flat_map(|&low| points.iter().map(move |&high| (low, high)));
        let pairs = pairs.filter(|(low, high)| low <= high);
        pairs
            .flat_map(|(low, high)| {
                [low, high].map(|member| (Range::new(low, high), member.into()))
            })
            .collect()
    }

    fn covers(range: Range, value: &BigInt) -> bool {
        (range.low == -UNBOUNDED || *value >= range.low.into())
            && (range.high == UNBOUNDED || *value <= range.high.into())
    }

    #[test]
    fn each_operation_covers_its_exact_results() {
        let samples = samples();
        for (left, a) in &samples {
            for (right, b) in samples.iter().step_by(3) {
                let mut results = vec![
                    ("+", left.add(*right), a + b),
                    ("-", left.subtract(*right), a - b),
                    ("*", left.multiply(*right), a * b),
                    ("&", left.and(*right), a & b),
                    ("|", left.bitwise(*right, |a, b| a | b), a | b),
                    ("^", left.bitwise(*right, |a, b| a ^ b), a ^ b),
                    ("round", left.rounded_out(), a.clone()),
                    ("widen", left.widen(*right), b.clone()),
                ];
                if !b.is_zero() {
                    results.push(("~/", left.divide(*right), a.div_floor(b)));
                    results.push(("/", left.divide(*right), a / b));
                    results.push(("%", left.remainder(*right), a.mod_floor(b)));
                }
                if let Some(count) = b.to_u8().filter(|_| !b.is_negative()) {
                    results.push(("<<", left.shift_left(*right), a << count));
                    results.push((">>", left.shift_right(*right), a >> count));
                    results.push(("**", left.power(*right), a.pow(count.into())));
                }
                for condition in [Condition::Less, Condition::LessOrEqual, Condition::Equal] {
                    let condition =
                        if condition.holds(a, b) { condition } else { condition.negated() };
                    results.push(("compare", left.where_holds(condition, *right), a.clone()));
                }
                for (name, range, exact) in results {
                    assert!(
                        covers(range, &exact),
                        "{a} {name} {b}, from {left:?} and {right:?}: {range:?}"
                    );
                }
            }
        }
    }
}
