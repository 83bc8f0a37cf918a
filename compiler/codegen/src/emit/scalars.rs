//! Constants, and the operations on machine integers and floats.

use collie_abi::layout::tag;
use collie_mir::ir::Signedness::{Signed, Unsigned};
use collie_mir::ir::{Cast, Condition, Constant, FloatOperation, FloatUnary, IntOperation};
use collie_mir::ir::{Kind, Signedness, Type};
use inkwell::llvm_sys::core::LLVMBuildFreeze;
use inkwell::values::AsValueRef;
use inkwell::values::InstructionOpcode as Opcode;
use inkwell::{FloatPredicate, IntPredicate};
use smallvec::smallvec;

use super::code::{Code, Odds, built};
use super::data::Datum;
use super::imports::Unstable;
use super::value::{Word, WordType, Words};

impl<'ctx> Code<'_, 'ctx> {
    pub fn constant(&self, constant: Constant, ty: Type) -> Words<'ctx> {
        let unit = self.unit;
        let tagged = |tag, bits| smallvec![self.i64(tag), self.i64(bits)];
        match (constant, ty) {
            (Constant::Int(value), Type::Tagged(_)) => tagged(tag::SMALL, value as u64),
            (Constant::Int(value), _) => smallvec![unit.integer(ty, value as u64)],
            (Constant::Float(bits), Type::Tagged(_)) => tagged(tag::DOUBLE, bits),
            (Constant::Float(bits), _) => {
                let ty = unit.word_type(ty).into_float_type();
                smallvec![ty.const_float(f64::from_bits(bits)).into()]
            }
            (Constant::Decimal { digits, scale }, _) => {
                tagged(tag::SMALL_DECIMAL | u64::from(scale) << tag::SCALE_SHIFT, digits as u64)
            }
            (Constant::Text(id), Type::Tagged(_)) => {
                self.pack(Kind::Reference, unit.address(Datum::Text(id)))
            }
            (Constant::Text(id), _) => smallvec![unit.address(Datum::Text(id))],
            (Constant::Site(site), _) => smallvec![self.unstable(Unstable::CallSite(site))],
            (Constant::Null, Type::Tagged(_)) => tagged(tag::NULL, 0),
            (Constant::Null | Constant::Vacant, _) => unit.zeroes(ty),
        }
    }

    pub fn int(&self, operation: IntOperation, left: Word<'ctx>, right: Word<'ctx>) -> Word<'ctx> {
        let (builder, a, b) = (&self.builder, left.into_int_value(), right.into_int_value());
        let opcode = match operation {
            IntOperation::ExactAdd => return built(builder.build_int_nsw_add(a, b, "")).into(),
            IntOperation::ExactSubtract => {
                return built(builder.build_int_nsw_sub(a, b, "")).into();
            }
            IntOperation::ExactMultiply => {
                return built(builder.build_int_nsw_mul(a, b, "")).into();
            }
            IntOperation::CountUp => return self.count(IntOperation::Add, left, right),
            IntOperation::CountDown => return self.count(IntOperation::Subtract, left, right),
            IntOperation::MultiplyHigh => return self.multiply_high(left, right),
            IntOperation::Add => Opcode::Add,
            IntOperation::Subtract => Opcode::Sub,
            IntOperation::Multiply => Opcode::Mul,
            IntOperation::Divide(Signed) => Opcode::SDiv,
            IntOperation::Divide(Unsigned) => Opcode::UDiv,
            IntOperation::Remainder(Signed) => Opcode::SRem,
            IntOperation::Remainder(Unsigned) => Opcode::URem,
            IntOperation::And => Opcode::And,
            IntOperation::Or => Opcode::Or,
            IntOperation::Xor => Opcode::Xor,
            IntOperation::ShiftLeft => Opcode::Shl,
            IntOperation::ShiftRight(Signed) => Opcode::AShr,
            IntOperation::ShiftRight(Unsigned) => Opcode::LShr,
        };
        self.binary(opcode, left, right)
    }

    fn count(&self, operation: IntOperation, left: Word<'ctx>, right: Word<'ctx>) -> Word<'ctx> {
        let outcome = self.overflowing(operation, left, right);
        let (overflow, next) = (self.block("counter.overflow"), self.block("counted"));
        self.branch(outcome[1], Odds::Unlikely, overflow, next);
        self.enter(overflow);
        self.call_runtime("collie_counter_overflow", &[]);
        built(self.builder.build_unreachable());
        self.enter(next);
        outcome[0]
    }

    /// The wrapped result, and whether it overflowed.
    pub fn overflowing(
        &self,
        operation: IntOperation,
        left: Word<'ctx>,
        right: Word<'ctx>,
    ) -> Words<'ctx> {
        let name = match operation {
            IntOperation::Add => "llvm.sadd.with.overflow",
            IntOperation::Subtract => "llvm.ssub.with.overflow",
            IntOperation::Multiply => "llvm.smul.with.overflow",
            _ => unreachable!("the MIR checks {operation:?} for overflow"),
        };
        self.intrinsic(name, &[left.get_type()], &[left, right])
    }

    pub fn float(
        &self,
        operation: FloatOperation,
        left: Word<'ctx>,
        right: Word<'ctx>,
    ) -> Word<'ctx> {
        let opcode = match operation {
            FloatOperation::Add => Opcode::FAdd,
            FloatOperation::Subtract => Opcode::FSub,
            FloatOperation::Multiply => Opcode::FMul,
            FloatOperation::Divide => Opcode::FDiv,
        };
        self.binary(opcode, left, right)
    }

    pub fn float_unary(&self, operation: FloatUnary, operand: Word<'ctx>) -> Word<'ctx> {
        let name = match operation {
            FloatUnary::Negate => {
                return built(self.builder.build_float_neg(operand.into_float_value(), "")).into();
            }
            FloatUnary::Absolute => "llvm.fabs",
            FloatUnary::SquareRoot => "llvm.sqrt",
            FloatUnary::Truncate => "llvm.trunc",
        };
        self.intrinsic(name, &[operand.get_type()], &[operand])[0]
    }

    /// Makes some value of LLVM's poison.
    pub fn freeze(&self, word: Word<'ctx>) -> Word<'ctx> {
        // SAFETY: the builder is positioned, and the result is a value of the operand's type.
        unsafe {
            Word::new(LLVMBuildFreeze(self.builder.as_mut_ptr(), word.as_value_ref(), c"".as_ptr()))
        }
    }

    pub fn convert(&self, cast: Cast, operand: Word<'ctx>, ty: Type) -> Word<'ctx> {
        let (from, to) = (operand.get_type(), self.unit.word_type(ty));
        let opcode = match cast {
            _ if from == to => return operand,
            Cast::WholePart => return self.freeze(self.cast(Opcode::FPToSI, operand, ty)),
            Cast::FloatToInt(signedness) => {
                let name = if signedness == Signed { "llvm.fptosi.sat" } else { "llvm.fptoui.sat" };
                return self.intrinsic(name, &[to, from], &[operand])[0];
            }
            Cast::Extend(Signed) if from != self.unit.word_type(Type::Bool) => Opcode::SExt,
            Cast::Extend(_) => Opcode::ZExt,
            Cast::Truncate => Opcode::Trunc,
            Cast::IntToFloat(Signed) => Opcode::SIToFP,
            Cast::IntToFloat(Unsigned) => Opcode::UIToFP,
            Cast::Float if ty == Type::F64 => Opcode::FPExt,
            Cast::Float => Opcode::FPTrunc,
            Cast::Bits if from.is_pointer_type() => Opcode::PtrToInt,
            Cast::Bits if to.is_pointer_type() => Opcode::IntToPtr,
            Cast::Bits => Opcode::BitCast,
        };
        self.cast(opcode, operand, ty)
    }

    fn multiply_high(&self, left: Word<'ctx>, right: Word<'ctx>) -> Word<'ctx> {
        let resize =
            |opcode, word, ty: WordType<'ctx>| built(self.builder.build_cast(opcode, word, ty, ""));
        let (narrow, wide) = (left.get_type(), self.unit.context.i128_type());
        let [left, right] = [left, right].map(|word| resize(Opcode::ZExt, word, wide.into()));
        let width = wide.const_int(narrow.into_int_type().get_bit_width().into(), false);
        let product = self.binary(Opcode::Mul, left, right);
        resize(Opcode::Trunc, self.binary(Opcode::LShr, product, width.into()), narrow)
    }
}

pub fn int_predicate(condition: Condition, signedness: Signedness) -> IntPredicate {
    match (condition, signedness) {
        (Condition::Equal, _) => IntPredicate::EQ,
        (Condition::NotEqual, _) => IntPredicate::NE,
        (Condition::Less, Signed) => IntPredicate::SLT,
        (Condition::Less, Unsigned) => IntPredicate::ULT,
        (Condition::LessOrEqual, Signed) => IntPredicate::SLE,
        (Condition::LessOrEqual, Unsigned) => IntPredicate::ULE,
        (Condition::Greater, Signed) => IntPredicate::SGT,
        (Condition::Greater, Unsigned) => IntPredicate::UGT,
        (Condition::GreaterOrEqual, Signed) => IntPredicate::SGE,
        (Condition::GreaterOrEqual, Unsigned) => IntPredicate::UGE,
    }
}

pub fn float_predicate(condition: Condition) -> FloatPredicate {
    match condition {
        Condition::Equal => FloatPredicate::OEQ,
        Condition::NotEqual => FloatPredicate::UNE,
        Condition::Less => FloatPredicate::OLT,
        Condition::LessOrEqual => FloatPredicate::OLE,
        Condition::Greater => FloatPredicate::OGT,
        Condition::GreaterOrEqual => FloatPredicate::OGE,
    }
}
