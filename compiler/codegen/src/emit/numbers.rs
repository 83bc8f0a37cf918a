//! Arithmetic on tagged numbers: inline for the common kinds, with the runtime behind it.
//!
//! The runtime alone states the rules. Each inline path covers only operands for which the
//! machine's instruction gives that same answer, and none of them is counted.

use collie_mir::ir::{Cast, Condition, FloatUnary, IntOperation, Kind, Kinds};
use collie_mir::ir::{NumberOperation, Signedness, Type};
use collie_mir::recipes::floored::{self, Part};
use inkwell::IntPredicate;
use inkwell::basic_block::BasicBlock;
use inkwell::values::InstructionOpcode as Opcode;
use smallvec::smallvec;

use super::code::{Code, Odds};
use super::paths::Paths;
use super::scalars::{float_predicate, int_predicate};
use super::value::{Tagged, Word, Words};

impl<'ctx> Code<'_, 'ctx> {
    pub fn number(
        &self,
        operation: NumberOperation,
        left: Tagged<'ctx>,
        right: Tagged<'ctx>,
    ) -> Words<'ctx> {
        let mut paths = Paths::new(self);
        if operation != NumberOperation::Power {
            paths.attempt(
                "small",
                || self.are(Kinds::SMALL, left, right),
                |slow| self.small(operation, left.bits, right.bits, slow),
            );
        }
        if let Some(operation) = operation.on_floats() {
            let is_either_double = (left.kinds | right.kinds).intersects(Kinds::DOUBLE);
            let applies = || match is_either_double {
                true => self.are(Kinds::MACHINE, left, right),
                false => self.bool(false),
            };
            paths.attempt("double", applies, |_| {
                let (left, right) = (self.machine_double(left), self.machine_double(right));
                self.pack(Kind::Double, self.float(operation, left, right))
            });
        }
        self.decimal_paths(&mut paths, operation, left, right);
        paths.finish(|| self.call_runtime(runtime_name(operation), &both_words(left, right)))
    }

    pub fn negate(&self, operand: Tagged<'ctx>) -> Words<'ctx> {
        let mut paths = Paths::new(self);
        paths.attempt(
            "small",
            || self.is(operand, Kinds::SMALL),
            |slow| self.small(NumberOperation::Subtract, self.i64(0), operand.bits, slow),
        );
        paths.attempt(
            "double",
            || self.is(operand, Kinds::DOUBLE),
            |_| {
                let double = self.unpack(Kind::Double, operand);
                self.pack(Kind::Double, self.float_unary(FloatUnary::Negate, double))
            },
        );
        paths.finish(|| self.call_runtime("collie_negate", &operand.words()))
    }

    pub fn compare_numbers(
        &self,
        condition: Condition,
        left: Tagged<'ctx>,
        right: Tagged<'ctx>,
    ) -> Word<'ctx> {
        let signed = int_predicate(condition, Signedness::Signed);
        let compare_bits = |_| smallvec![self.compare(signed, left.bits, right.bits)];
        let mut paths = Paths::new(self);
        paths.attempt("small", || self.are(Kinds::SMALL, left, right), compare_bits);
        if (left.kinds | right.kinds).intersects(Kinds::DOUBLE) {
            let applies = || self.both(self.is_exact_double(left), self.is_exact_double(right));
            paths.attempt("double", applies, |_| {
                let (left, right) = (self.machine_double(left), self.machine_double(right));
                smallvec![self.compare_floats(float_predicate(condition), left, right)]
            });
        }
        let is_equality = matches!(condition, Condition::Equal | Condition::NotEqual);
        if is_equality && (left.kinds | right.kinds) == Kinds::INTEGER {
            // A big integer lies outside the range of the small ones.
            let is_mixed = || self.compare(IntPredicate::NE, left.tag, right.tag);
            paths.attempt("mixed", is_mixed, |_| {
                smallvec![self.bool(condition == Condition::NotEqual)]
            });
        }
        self.with_one_scale(&mut paths, left, right, |left, right, _, _| {
            smallvec![self.compare(signed, left, right)]
        });
        paths.finish(|| {
            // The order is -1, 0 or 1, or 2 if there is none.
            let order = self.call_runtime("collie_compare", &both_words(left, right))[0];
            smallvec![match condition {
                Condition::Greater => self.compare_with(IntPredicate::EQ, order, 1),
                Condition::GreaterOrEqual => self.compare_with(IntPredicate::ULE, order, 1),
                _ => self.compare_with(signed, order, 0),
            }]
        })[0]
    }

    pub fn nearest_double(&self, operand: Tagged<'ctx>) -> Word<'ctx> {
        let mut paths = Paths::new(self);
        for (name, kinds) in [("double", Kinds::DOUBLE), ("small", Kinds::SMALL)] {
            let convert = |_| smallvec![self.machine_double(Tagged { kinds, ..operand })];
            paths.attempt(name, || self.is(operand, kinds), convert);
        }
        paths.finish(|| self.call_runtime("collie_to_double", &operand.words()))[0]
    }

    /// An operation on two small integers, which leaves for `slow` where it is not simple.
    fn small(
        &self,
        operation: NumberOperation,
        left: Word<'ctx>,
        right: Word<'ctx>,
        slow: BasicBlock<'ctx>,
    ) -> Words<'ctx> {
        let require = |condition| self.require(condition, Odds::Likely, "simple", slow);
        let checked = |operation| self.checked(operation, left, right, slow);
        let result = match operation {
            NumberOperation::Add => checked(IntOperation::Add),
            NumberOperation::Subtract => checked(IntOperation::Subtract),
            NumberOperation::Multiply => checked(IntOperation::Multiply),
            NumberOperation::Divide => {
                let are_exact = self.both(self.fits_double(left), self.fits_double(right));
                require(self.both(are_exact, self.compare_with(IntPredicate::NE, right, 0)));
                return self.divide_through_doubles(left, right);
            }
            NumberOperation::FloorDivide | NumberOperation::Remainder => {
                require(self.compare_with(IntPredicate::SGT, right, 0));
                floored::by_positive(&mut self.integers(), Part::of(operation), left, right)
            }
            NumberOperation::And => self.binary(Opcode::And, left, right),
            NumberOperation::Or => self.binary(Opcode::Or, left, right),
            NumberOperation::Xor => self.binary(Opcode::Xor, left, right),
            NumberOperation::ShiftLeft => {
                require(self.compare_with(IntPredicate::ULT, right, 64));
                let shifted = self.binary(Opcode::Shl, left, right);
                let restored = self.binary(Opcode::AShr, shifted, right);
                require(self.compare(IntPredicate::EQ, restored, left));
                shifted
            }
            NumberOperation::ShiftRight => {
                require(self.compare_with(IntPredicate::ULT, right, 64));
                self.binary(Opcode::AShr, left, right)
            }
            NumberOperation::Power => unreachable!("a power has no inline path"),
        };
        self.pack(Kind::Small, result)
    }

    /// Leaves for `slow` on overflow.
    pub fn checked(
        &self,
        operation: IntOperation,
        left: Word<'ctx>,
        right: Word<'ctx>,
        slow: BasicBlock<'ctx>,
    ) -> Word<'ctx> {
        let result = self.overflowing(operation, left, right);
        let fits = self.block("fits");
        self.branch(result[1], Odds::Unlikely, slow, fits);
        self.enter(fits);
        result[0]
    }

    /// `/` on integers that doubles hold exactly: an integer if it leaves nothing over.
    fn divide_through_doubles(&self, left: Word<'ctx>, right: Word<'ctx>) -> Words<'ctx> {
        let [dividend, divisor] = [left, right].map(|it| self.cast(Opcode::SIToFP, it, Type::F64));
        let quotient = self.binary(Opcode::FDiv, dividend, divisor);
        let whole = self.cast(Opcode::FPToSI, quotient, Type::I64);
        let is_whole = self.compare(IntPredicate::EQ, self.binary(Opcode::Mul, whole, right), left);
        let choices =
            self.pack(Kind::Small, whole).into_iter().zip(self.pack(Kind::Double, quotient));
        choices.map(|(small, double)| self.select(is_whole, small, double)).collect()
    }

    fn are(&self, kinds: Kinds, left: Tagged<'ctx>, right: Tagged<'ctx>) -> Word<'ctx> {
        if !left.kinds.intersects(kinds) || !right.kinds.intersects(kinds) {
            return self.bool(false);
        }
        self.both(self.is(left, kinds), self.is(right, kinds))
    }

    /// Whether it is a double, or a small integer that a double holds exactly.
    fn is_exact_double(&self, number: Tagged<'ctx>) -> Word<'ctx> {
        let is_double = self.is(number, Kinds::DOUBLE);
        if !number.kinds.intersects(Kinds::SMALL) {
            return is_double;
        }
        self.either(
            is_double,
            self.both(self.is(number, Kinds::SMALL), self.fits_double(number.bits)),
        )
    }

    fn fits_double(&self, integer: Word<'ctx>) -> Word<'ctx> {
        const LIMIT: u64 = 1 << f64::MANTISSA_DIGITS;
        self.compare_with(
            IntPredicate::ULE,
            self.binary_with(Opcode::Add, integer, LIMIT),
            2 * LIMIT,
        )
    }

    /// The nearest double to what is known to be a small integer or a double.
    fn machine_double(&self, number: Tagged<'ctx>) -> Word<'ctx> {
        let number = Tagged { kinds: number.kinds & Kinds::MACHINE, ..number };
        let converted =
            || self.convert(Cast::IntToFloat(Signedness::Signed), number.bits, Type::F64);
        match number.kinds {
            Kinds::SMALL => converted(),
            Kinds::DOUBLE => self.unpack(Kind::Double, number),
            _ => {
                let double = self.unpack(Kind::Double, number);
                self.select(self.is(number, Kinds::SMALL), converted(), double)
            }
        }
    }
}

fn both_words<'ctx>(left: Tagged<'ctx>, right: Tagged<'ctx>) -> [Word<'ctx>; 4] {
    [left.tag, left.bits, right.tag, right.bits]
}

fn runtime_name(operation: NumberOperation) -> &'static str {
    match operation {
        NumberOperation::Add => "collie_add",
        NumberOperation::Subtract => "collie_subtract",
        NumberOperation::Multiply => "collie_multiply",
        NumberOperation::Divide => "collie_divide",
        NumberOperation::FloorDivide => "collie_floor_divide",
        NumberOperation::Remainder => "collie_remainder",
        NumberOperation::Power => "collie_power",
        NumberOperation::And => "collie_and",
        NumberOperation::Or => "collie_or",
        NumberOperation::Xor => "collie_xor",
        NumberOperation::ShiftLeft => "collie_shift_left",
        NumberOperation::ShiftRight => "collie_shift_right",
    }
}
