//! The inline paths of decimals whose digits fit a word. A small integer is one of scale 0.

use collie_abi::layout::tag;
use collie_mir::ir::{IntOperation, Kinds, NumberOperation, Type};
use inkwell::IntPredicate;
use inkwell::basic_block::BasicBlock;
use inkwell::values::InstructionOpcode as Opcode;
use smallvec::smallvec;

use super::alias::Region;
use super::code::{Code, Odds};
use super::data::Datum;
use super::memory::Place;
use super::paths::Paths;
use super::value::{Tagged, Word, Words};

/// That of the greatest power of ten in an `i64`. Longer scales are left to the runtime.
pub const MAX_SCALE: u32 = i64::MAX.ilog10();

impl<'ctx> Code<'_, 'ctx> {
    pub fn decimal_paths(
        &self,
        paths: &mut Paths<'_, '_, 'ctx>,
        operation: NumberOperation,
        left: Tagged<'ctx>,
        right: Tagged<'ctx>,
    ) {
        let operation = match operation {
            NumberOperation::Add => IntOperation::Add,
            NumberOperation::Subtract => IntOperation::Subtract,
            NumberOperation::Multiply => {
                return paths.attempt(
                    "decimal",
                    || self.are_scaled(left, right),
                    |slow| {
                        let scale = self.binary(Opcode::Add, self.scale(left), self.scale(right));
                        self.require_short(scale, slow);
                        let digits =
                            self.checked(IntOperation::Multiply, left.bits, right.bits, slow);
                        self.small_decimal(digits, scale)
                    },
                );
            }
            NumberOperation::Divide => return self.move_point(paths, left, right),
            _ => return,
        };
        self.with_one_scale(paths, left, right, |left, right, scale, slow| {
            self.small_decimal(self.checked(operation, left, right, slow), scale)
        });
    }

    /// Adds the path of a division by a power of ten, such as that of cents by 100.
    fn move_point(&self, paths: &mut Paths<'_, '_, 'ctx>, left: Tagged<'ctx>, right: Tagged<'ctx>) {
        paths.attempt(
            "decimal",
            || self.are_scaled(left, right),
            |slow| {
                // A power of ten has as many factors of two.
                let arguments = [right.bits, self.bool(false)];
                let zeros = self.intrinsic("llvm.cttz", &[right.bits.get_type()], &arguments)[0];
                self.require_short(zeros, slow);
                let is_power = self.compare(IntPredicate::EQ, right.bits, self.power_of_ten(zeros));
                self.require(is_power, Odds::Unknown, "tens", slow);
                let scale = self.binary(Opcode::Add, self.scale(left), zeros);
                let scale = self.binary(Opcode::Sub, scale, self.scale(right));
                self.require_short(scale, slow);
                self.small_decimal(left.bits, scale)
            },
        );
    }

    /// Adds a path that is given the digits of both at the longer scale, and that scale.
    pub fn with_one_scale(
        &self,
        paths: &mut Paths<'_, '_, 'ctx>,
        left: Tagged<'ctx>,
        right: Tagged<'ctx>,
        path: impl FnOnce(Word<'ctx>, Word<'ctx>, Word<'ctx>, BasicBlock<'ctx>) -> Words<'ctx>,
    ) {
        paths.attempt(
            "decimal",
            || self.are_scaled(left, right),
            |slow| {
                let scales = [self.scale(left), self.scale(right)];
                let (mut join, differ) = (self.join("aligned"), self.block("align"));
                let are_equal = self.compare(IntPredicate::EQ, scales[0], scales[1]);
                self.require(are_equal, Odds::Unknown, "alike", differ);
                self.arrive(&mut join, smallvec![left.bits, right.bits, scales[0]]);

                self.enter(differ);
                let scale = self.intrinsic("llvm.umax", &[scales[0].get_type()], &scales)[0];
                self.require_short(scale, slow);
                let [left, right] = [(left, scales[0]), (right, scales[1])].map(|(number, own)| {
                    let factor = self.power_of_ten(self.binary(Opcode::Sub, scale, own));
                    self.checked(IntOperation::Multiply, number.bits, factor, slow)
                });
                let aligned = self.merge(join, smallvec![left, right, scale]);
                path(aligned[0], aligned[1], aligned[2], slow)
            },
        );
    }

    /// Whether the number is a small decimal or a small integer.
    pub fn is_scaled(&self, number: Tagged<'ctx>) -> Word<'ctx> {
        const _: () = assert!(tag::SMALL == 0 && tag::SMALL_DECIMAL.is_power_of_two());
        if !number.kinds.intersects(Kinds::DECIMAL) {
            return self.is(number, Kinds::SMALL);
        }
        let others =
            self.binary_with(Opcode::And, number.tag, tag::KIND_MASK & !tag::SMALL_DECIMAL);
        self.compare_with(IntPredicate::EQ, others, 0)
    }

    pub fn scale(&self, scaled: Tagged<'ctx>) -> Word<'ctx> {
        self.binary_with(Opcode::LShr, scaled.tag, tag::SCALE_SHIFT.into())
    }

    pub fn small_decimal(&self, digits: Word<'ctx>, scale: Word<'ctx>) -> Words<'ctx> {
        let scale = self.binary_with(Opcode::Shl, scale, tag::SCALE_SHIFT.into());
        smallvec![self.binary_with(Opcode::Or, scale, tag::SMALL_DECIMAL), digits]
    }

    pub fn require_short(&self, scale: Word<'ctx>, slow: BasicBlock<'ctx>) {
        let is_short = self.compare_with(IntPredicate::ULE, scale, MAX_SCALE.into());
        self.require(is_short, Odds::Likely, "short", slow);
    }

    /// It is asked only if one must be a decimal, so that plain `number` code stays short.
    fn are_scaled(&self, left: Tagged<'ctx>, right: Tagged<'ctx>) -> Word<'ctx> {
        if left.kinds != Kinds::DECIMAL && right.kinds != Kinds::DECIMAL {
            return self.bool(false);
        }
        self.both(self.is_scaled(left), self.is_scaled(right))
    }

    pub fn power_of_ten(&self, exponent: Word<'ctx>) -> Word<'ctx> {
        let table = self.unit.address(Datum::PowersOfTen);
        let address = self.element(table, exponent.get_type(), exponent);
        self.load_word(Place { address, ty: Type::I64, region: Region::Global, name: "power" })
    }
}
