//! Making, testing and opening tagged values.

use std::ops::RangeInclusive;

use collie_abi::layout::tag;
use collie_mir::ir::{Kind, Kinds, Type};
use inkwell::IntPredicate;
use inkwell::values::InstructionOpcode as Opcode;
use smallvec::smallvec;

use super::code::Code;
use super::value::{Tagged, Word, Words};

/// The tag of every value of these kinds. That of a counted kind is never assumed: a zeroed
/// value of its type would then pass for a pointer.
pub fn fixed_tag(kinds: Kinds) -> Option<u64> {
    [Kinds::SMALL, Kinds::DOUBLE, Kinds::NULL].contains(&kinds).then(|| *tags(kinds).start())
}

/// A number above every tag of these kinds.
pub fn tag_limit(kinds: Kinds) -> Option<u64> {
    let is_bounded = !kinds.intersects(Kinds::DECIMAL | Kinds::SCALAR);
    kinds.iter().last().filter(|_| is_bounded).map(|kind| tags(kind).end() + 1)
}

impl<'ctx> Code<'_, 'ctx> {
    pub fn pack(&self, kind: Kind, payload: Word<'ctx>) -> Words<'ctx> {
        let tag = match kind {
            Kind::Scalar(index) => tag::FIRST_SCALAR + 2 * u64::from(index),
            _ => *tags(kind.into()).start(),
        };
        let bits = match kind {
            Kind::Double => self.cast(Opcode::BitCast, payload, Type::I64),
            Kind::Reference => self.cast(Opcode::PtrToInt, payload, Type::I64),
            _ => payload,
        };
        smallvec![self.i64(tag), bits]
    }

    pub fn unpack(&self, kind: Kind, value: Tagged<'ctx>) -> Word<'ctx> {
        match kind {
            Kind::Double => self.cast(Opcode::BitCast, value.bits, Type::F64),
            Kind::Reference => self.cast(Opcode::IntToPtr, value.bits, Type::Reference),
            _ => value.bits,
        }
    }

    pub fn scalar_index(&self, value: Tagged<'ctx>) -> Word<'ctx> {
        let doubled = self.binary_with(Opcode::Sub, value.tag, tag::FIRST_SCALAR);
        self.cast(Opcode::Trunc, self.binary_with(Opcode::LShr, doubled, 1), Type::I32)
    }

    /// Whether the value is of one of these kinds: one test for each run of neighbouring tags,
    /// counting only the kinds that the value can have.
    pub fn is(&self, value: Tagged<'ctx>, wanted: Kinds) -> Word<'ctx> {
        let others = value.kinds.without(wanted);
        if !value.kinds.intersects(wanted) || others.is_empty() {
            return self.bool(value.kinds.intersects(wanted));
        }
        for (kinds, test) in [(value.kinds & wanted, IntPredicate::EQ), (others, IntPredicate::NE)]
        {
            if let Some(tag) = only_tag(kinds) {
                return self.compare_with(test, value.tag, tag);
            }
        }

        let kind = self.cast(Opcode::Trunc, value.tag, Type::I32);
        let possible: Vec<_> = value.kinds.iter().collect();
        let runs = possible.split(|&kind| !wanted.contains(kind)).filter(|run| !run.is_empty());
        runs.fold(self.bool(false), |found, run| {
            let (first, last) = (run[0], run[run.len() - 1]);
            let low = if first == possible[0] { 0 } else { *tags(first).start() };
            let above_low = if low == 0 { kind } else { self.binary_with(Opcode::Sub, kind, low) };
            self.either(
                found,
                self.compare_with(IntPredicate::ULE, above_low, tags(last).end() - low),
            )
        })
    }
}

fn only_tag(kinds: Kinds) -> Option<u64> {
    let is_single = kinds.iter().count() == 1 && !kinds.intersects(Kinds::DECIMAL | Kinds::SCALAR);
    is_single.then(|| *tags(kinds).start())
}

/// The tags of one kind, without a decimal's scale. They rise in the order of [`Kinds::iter`].
fn tags(kind: Kinds) -> RangeInclusive<u64> {
    match kind {
        Kinds::SMALL => tag::SMALL..=tag::SMALL,
        Kinds::BIG => tag::BIG..=tag::BIG,
        Kinds::DOUBLE => tag::DOUBLE..=tag::DOUBLE,
        Kinds::DECIMAL => tag::BIG_DECIMAL..=tag::SMALL_DECIMAL,
        Kinds::NULL => tag::NULL..=tag::NULL,
        Kinds::REFERENCE => tag::REFERENCE..=tag::REFERENCE,
        _ => tag::FIRST_SCALAR..=tag::KIND_MASK,
    }
}
