//! How a MIR value is held in LLVM values: as one word, or as a tag and its bits.

use collie_mir::ir::{Kinds, Type};
use inkwell::AddressSpace;
use inkwell::types::{BasicMetadataTypeEnum, BasicType, BasicTypeEnum, FunctionType};
use inkwell::values::BasicValueEnum;
use smallvec::{SmallVec, smallvec};

use super::Unit;

/// An LLVM value that fits a register.
pub type Word<'ctx> = BasicValueEnum<'ctx>;
pub type WordType<'ctx> = BasicTypeEnum<'ctx>;
pub type Words<'ctx> = SmallVec<[Word<'ctx>; 2]>;

#[derive(Clone, Copy)]
pub enum Value<'ctx> {
    Plain(Word<'ctx>),
    Tagged(Tagged<'ctx>),
}

/// Two `i64`s, and what the MIR promises about them.
#[derive(Clone, Copy)]
pub struct Tagged<'ctx> {
    pub tag: Word<'ctx>,
    pub bits: Word<'ctx>,
    pub kinds: Kinds,
}

impl<'ctx> Value<'ctx> {
    pub fn words(self) -> Words<'ctx> {
        match self {
            Value::Plain(word) => smallvec![word],
            Value::Tagged(Tagged { tag, bits, .. }) => smallvec![tag, bits],
        }
    }

    pub fn plain(self) -> Word<'ctx> {
        match self {
            Value::Plain(word) => word,
            Value::Tagged(_) => unreachable!("the MIR has a tagged value in place of a plain one"),
        }
    }

    pub fn tagged(self) -> Tagged<'ctx> {
        match self {
            Value::Tagged(tagged) => tagged,
            Value::Plain(_) => unreachable!("the MIR has a plain value in place of a tagged one"),
        }
    }
}

impl<'ctx> Tagged<'ctx> {
    pub fn words(self) -> Words<'ctx> {
        Value::Tagged(self).words()
    }
}

impl<'ctx> Unit<'_, 'ctx> {
    /// The type of a plain value, or of each half of a tagged one.
    pub fn word_type(&self, ty: Type) -> WordType<'ctx> {
        let context = self.context;
        match ty {
            Type::Bool => context.bool_type().into(),
            Type::I8 => context.i8_type().into(),
            Type::I16 => context.i16_type().into(),
            Type::I32 => context.i32_type().into(),
            Type::I64 | Type::Tagged(_) | Type::Compact(_) => context.i64_type().into(),
            Type::F32 => context.f32_type().into(),
            Type::F64 => context.f64_type().into(),
            Type::Pointer | Type::Reference => context.ptr_type(AddressSpace::default()).into(),
        }
    }

    pub fn word_types(&self, types: impl IntoIterator<Item = Type>) -> Vec<WordType<'ctx>> {
        let words = |ty| std::iter::repeat_n(self.word_type(ty), word_count(ty));
        types.into_iter().flat_map(words).collect()
    }

    /// Several results are returned as a struct, which LLVM spreads over registers.
    pub fn function_type(
        &self,
        parameters: &[WordType<'ctx>],
        results: &[WordType<'ctx>],
        is_variadic: bool,
    ) -> FunctionType<'ctx> {
        let parameters: Vec<BasicMetadataTypeEnum<'_>> =
            parameters.iter().map(|&ty| ty.into()).collect();
        match results {
            [] => self.context.void_type().fn_type(&parameters, is_variadic),
            [result] => result.fn_type(&parameters, is_variadic),
            _ => self.context.struct_type(results, false).fn_type(&parameters, is_variadic),
        }
    }

    /// The low bits of `value`, as an integer of this type.
    pub fn integer(&self, ty: Type, value: u64) -> Word<'ctx> {
        truncated(self.word_type(ty), value)
    }

    /// Takes the words of one value of this type.
    pub fn assemble(&self, ty: Type, words: &mut impl Iterator<Item = Word<'ctx>>) -> Value<'ctx> {
        let mut next = || words.next().expect("an operation gives a word for each of its results");
        let Type::Tagged(kinds) = ty else { return Value::Plain(next()) };
        let (tag, bits) = (next(), next());
        let tag = super::tagged::fixed_tag(kinds).map_or(tag, |tag| self.integer(Type::I64, tag));
        Value::Tagged(Tagged { tag, bits, kinds })
    }

    pub fn zeroes(&self, ty: Type) -> Words<'ctx> {
        smallvec![self.word_type(ty).const_zero(); word_count(ty)]
    }
}

/// The low bits of `value`, as an integer of this type.
pub fn truncated(ty: WordType<'_>, value: u64) -> Word<'_> {
    let ty = ty.into_int_type();
    ty.const_int(value & (u64::MAX >> (64 - ty.get_bit_width())), false).into()
}

pub fn word_count(ty: Type) -> usize {
    if matches!(ty, Type::Tagged(_)) { 2 } else { 1 }
}
