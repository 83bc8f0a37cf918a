//! Double-double arithmetic, after Dekker, "A floating-point technique for extending the available
//! precision" (1971). It is `const`, so that the tables are computed from their definitions.

/// The sum of its two parts, the second of which is far smaller: about 106 bits.
#[derive(Clone, Copy)]
pub struct Pair {
    pub high: f64,
    pub low: f64,
}

/// The leading bits of a double. The product of two with at most 53 bits between them is exact.
#[inline(always)]
pub const fn leading(number: f64, bits: u32) -> f64 {
    f64::from_bits(number.to_bits() & u64::MAX << (53 - bits))
}

impl Pair {
    pub const fn of(high: f64) -> Pair {
        Pair { high, low: 0.0 }
    }

    /// Exact.
    #[inline(always)]
    pub const fn sum(left: f64, right: f64) -> Pair {
        let high = left + right;
        let from_right = high - left;
        Pair { high, low: (left - (high - from_right)) + (right - from_right) }
    }

    /// Exact if the first is 0, or the larger in magnitude.
    #[inline(always)]
    pub const fn ordered_sum(larger: f64, smaller: f64) -> Pair {
        let high = larger + smaller;
        Pair { high, low: (larger - high) + smaller }
    }

    #[inline(always)]
    pub const fn rounded(self) -> f64 {
        self.high + self.low
    }

    /// The same number with only so many bits in `high`, at the cost of its last ones.
    #[inline(always)]
    pub const fn split(self, bits: u32) -> Pair {
        let high = leading(self.high, bits);
        Pair { high, low: (self.high - high) + self.low }
    }

    #[inline(always)]
    pub const fn negated(self) -> Pair {
        Pair { high: -self.high, low: -self.low }
    }

    #[inline(always)]
    pub const fn plus(self, other: Pair) -> Pair {
        let sum = Pair::sum(self.high, other.high);
        Pair::ordered_sum(sum.high, sum.low + (self.low + other.low))
    }

    #[inline(always)]
    pub const fn times(self, other: Pair) -> Pair {
        let (left, right) = (Pair::of(self.high).split(26), Pair::of(other.high).split(26));
        let high = self.high * other.high;
        let error = (left.high * right.high - high)
            + left.high * right.low
            + left.low * right.high
            + left.low * right.low;
        Pair::ordered_sum(high, error + (self.high * other.low + self.low * other.high))
    }

    #[inline(always)]
    pub const fn over(self, divisor: Pair) -> Pair {
        let quotient = self.high / divisor.high;
        let remainder = self.plus(divisor.times(Pair::of(-quotient)));
        Pair::ordered_sum(quotient, remainder.high / divisor.high)
    }
}
