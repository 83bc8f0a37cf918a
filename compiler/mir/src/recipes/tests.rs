use collie_abi::layout::compact as layout;

use super::floored::Part;
use super::*;

/// Works each operation out at once, on signed integers of so many bits.
struct Evaluator(u32);

impl IntegerCode for Evaluator {
    type Word = i64;

    fn bits(&self, _: i64) -> u32 {
        self.0
    }

    fn constant_like(&mut self, _: i64, value: i64) -> i64 {
        value << (64 - self.0) >> (64 - self.0)
    }

    fn operate(&mut self, operation: IntOperation, left: i64, right: i64) -> i64 {
        let result = match operation {
            IntOperation::Add => left.wrapping_add(right),
            IntOperation::Subtract => left.wrapping_sub(right),
            IntOperation::Divide(Signedness::Signed) => left / right,
            IntOperation::Remainder(Signedness::Signed) => left % right,
            IntOperation::And => left & right,
            IntOperation::Or => left | right,
            IntOperation::Xor => left ^ right,
            IntOperation::ShiftLeft => left << right,
            IntOperation::ShiftRight(Signedness::Signed) => left >> right,
            _ => panic!("no tested recipe uses {operation:?}"),
        };
        self.constant_like(left, result)
    }

    fn test(&mut self, condition: Condition, signedness: Signedness, left: i64, right: i64) -> i64 {
        i64::from(match signedness {
            Signedness::Signed => condition.holds(left, right),
            Signedness::Unsigned => condition.holds(left as u64, right as u64),
        })
    }
}

#[test]
fn every_division_of_bytes_is_floored() {
    let code = &mut Evaluator(8);
    let pairs = (-128..128).flat_map(|a| (-128..128).map(move |b| (a, b)));
    for (a, b) in pairs.filter(|&(a, b)| b != 0 && (a, b) != (-128, -1)) {
        let quotient = (a as f64 / b as f64).floor() as i64;
        for (part, expected) in [(Part::Quotient, quotient), (Part::Remainder, a - b * quotient)] {
            assert_eq!(floored::signed(code, part, a, b), expected, "{part:?} of {a} and {b}");
            if b > 0 {
                assert_eq!(floored::by_positive(code, part, a, b), expected);
            }
            if b > 0 && b.count_ones() == 1 {
                assert_eq!(
                    floored::by_power_of_two(code, part, Signedness::Signed, a, b),
                    expected
                );
            }
        }
    }
}

#[test]
fn every_word_is_of_the_one_kind_that_its_prefix_says() {
    let code = &mut Evaluator(64);
    for (prefix, payload) in
        (0..=0xFFFF).flat_map(|top| [0, layout::PAYLOAD].map(|it| (top << 48, it)))
    {
        let word = (prefix | payload) as i64;
        let kinds = [compact::is_plain, compact::is_pointer, compact::is_short_integer];
        let expected = match prefix {
            layout::BIG | layout::BOXED_SMALL | layout::BOXED_DOUBLE => [0, 1, 0],
            layout::INTEGER => [0, 0, 1],
            _ => [1, 0, 0],
        };
        assert_eq!(kinds.map(|is_it| is_it(code, word)), expected, "{word:x}");
    }
    for integer in [0, 1, -1, (1 << 47) - 1, -(1 << 47)] {
        let word = compact::of_short_integer(code, integer);
        assert_eq!(compact::is_short_integer(code, word), 1);
        assert_eq!(compact::short_integer(code, word), integer);
    }
}
