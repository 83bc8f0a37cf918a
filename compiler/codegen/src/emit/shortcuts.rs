//! The common cases of small runtime functions, inline. Each gives what the function would.

use std::mem::offset_of;

use collie_abi::layout::{Text, header, tag};
use collie_mir::ir::{Kind, Kinds, TextId, Type};
use inkwell::IntPredicate;
use inkwell::basic_block::BasicBlock;
use inkwell::values::InstructionOpcode as Opcode;
use smallvec::smallvec;

use super::code::{Code, Odds};
use super::counts::Change;
use super::data::Datum;
use super::paths::Paths;
use super::value::{Value, Word, Words};

impl<'ctx> Code<'_, 'ctx> {
    /// Shows a number of one known kind without the general function, which would link GMP.
    fn call_for_one_kind(&self, name: &str, arguments: &[Value<'ctx>]) -> Option<Words<'ctx>> {
        let [others @ .., Value::Tagged(number)] = arguments else { return None };
        let special = match (name, number.kinds) {
            ("collie_number_text", Kinds::SMALL) => "collie_small_text",
            ("collie_text_append_number", Kinds::SMALL) => "collie_text_append_small",
            ("collie_number_text", Kinds::DOUBLE) => "collie_double_text",
            ("collie_text_append_number", Kinds::DOUBLE) => "collie_text_append_double",
            _ => return None,
        };
        let words = others.iter().flat_map(|value| value.words()).chain([number.bits]);
        Some(self.call_runtime(special, &words.collect::<Words<'_>>()))
    }

    pub fn call_with_shortcut(&self, name: &str, arguments: &[Value<'ctx>]) -> Words<'ctx> {
        let words: Words<'_> = arguments.iter().flat_map(|value| value.words()).collect();
        if let Some(words) = self.call_for_one_kind(name, arguments) {
            return words;
        }
        let call = || self.call_runtime(name, &words);
        if name == "collie_text_equal" && !self.is_compact {
            return self.unless_lengths_differ(words[0], words[1], call);
        }
        if name == "collie_integer_literal"
            && let Some(digits) = self.unit.text_at_address(words[0])
        {
            return self.constant_integer(digits);
        }
        let number = || arguments[0].tagged();
        let is_small = || self.is(number(), Kinds::SMALL);
        let is_scaled = || self.is_scaled(number());
        let always = || self.bool(true);
        let mut paths = Paths::new(self);
        match name {
            "collie_low_bits" | "collie_number_hash" => {
                paths.attempt("small", is_small, |_| smallvec![number().bits]);
            }
            "collie_from_unsigned" => {
                let fits = || self.compare_with(IntPredicate::SGE, words[0], 0);
                paths.attempt("small", fits, |_| self.pack(Kind::Small, words[0]));
            }
            "collie_is_finite" => paths.attempt("small", is_scaled, |_| smallvec![self.bool(true)]),
            "collie_to_decimal" => paths.attempt("small", is_scaled, |_| {
                self.small_decimal(number().bits, self.scale(number()))
            }),
            "collie_decimal_digits" => {
                paths.attempt("small", is_scaled, |_| self.pack(Kind::Small, number().bits));
            }
            "collie_decimal_scale" => {
                paths.attempt("small", is_scaled, |_| smallvec![self.scale(number())]);
            }
            "collie_decimal_scaled" => paths.attempt("small", is_small, |slow| {
                self.require_short(arguments[1].plain(), slow);
                self.small_decimal(number().bits, arguments[1].plain())
            }),
            "collie_power_of_ten" => {
                paths.attempt("table", always, |_| smallvec![self.power_of_ten(words[0])]);
            }
            "collie_text_packed" => {
                paths.attempt("short", || self.is_packable(words[0]), |_| self.packed(words[0]));
                paths.attempt("long", always, |_| smallvec![self.i64(u64::MAX)]);
            }
            "collie_text_append_character" => {
                let is_narrow = || self.compare_with(IntPredicate::ULE, words[1], u8::MAX.into());
                paths.attempt("narrow", is_narrow, |slow| self.push(words[0], words[1], slow));
            }
            _ => {}
        }
        paths.finish(call)
    }

    fn constant_integer(&self, digits: TextId) -> Words<'ctx> {
        let object = self.unit.address(Datum::Integer(digits));
        self.count_object(object, Change::Retain);
        smallvec![self.i64(tag::BIG), self.cast(Opcode::PtrToInt, object, Type::I64)]
    }

    fn unless_lengths_differ(
        &self,
        left: Word<'ctx>,
        right: Word<'ctx>,
        compare: impl FnOnce() -> Words<'ctx>,
    ) -> Words<'ctx> {
        let (mut join, differ) = (self.join("compared"), self.block("unequal"));
        let may_be_equal =
            self.compare(IntPredicate::EQ, self.text_length(left), self.text_length(right));
        self.require(may_be_equal, Odds::Unknown, "compare", differ);
        self.arrive(&mut join, compare());
        self.enter(differ);
        self.merge(join, smallvec![self.bool(false)])
    }

    fn is_packable(&self, text: Word<'ctx>) -> Word<'ctx> {
        let last = self.binary_with(Opcode::Sub, self.text_length(text), 1);
        self.both(self.is_narrow(text), self.compare_with(IntPredicate::ULT, last, 7))
    }

    fn packed(&self, text: Word<'ctx>) -> Words<'ctx> {
        let length = self.text_length(text);
        let word = self.load_word(self.text_unit(text, Type::I64, self.i64(0)));
        let beyond =
            self.binary(Opcode::Shl, self.i64(u64::MAX), self.binary_with(Opcode::Mul, length, 8));
        let bytes = self.binary(Opcode::And, word, self.binary_with(Opcode::Xor, beyond, u64::MAX));
        let last = self.binary_with(Opcode::Sub, length, 1);
        smallvec![self.binary(Opcode::Or, bytes, self.binary_with(Opcode::Shl, last, 56))]
    }

    fn is_narrow(&self, text: Word<'ctx>) -> Word<'ctx> {
        let shift = self.text_field(text, offset_of!(Text, shift), Type::I32, "shift");
        self.compare_with(IntPredicate::EQ, self.load_word(shift), 0)
    }

    /// Appends a byte in place, to a narrow string that has one owner and room to spare.
    fn push(
        &self,
        text: Word<'ctx>,
        code_point: Word<'ctx>,
        slow: BasicBlock<'ctx>,
    ) -> Words<'ctx> {
        let field = |offset, ty, name| self.text_field(text, offset, ty, name);
        let length = self.text_length(text);
        let capacity = self.load_word(field(offset_of!(Text, capacity), Type::I32, "capacity"));
        for condition in [
            self.compare_with(
                IntPredicate::ULT,
                self.load_word(self.header(text)),
                2 * header::ONE,
            ),
            self.is_narrow(text),
            self.compare(IntPredicate::ULT, length, self.cast(Opcode::ZExt, capacity, Type::I64)),
        ] {
            self.require(condition, Odds::Likely, "append", slow);
        }
        let byte = self.cast(Opcode::Trunc, code_point, Type::I8);
        self.store_word(self.text_unit(text, Type::I8, length), byte);
        let longer = self.binary_with(Opcode::Add, length, 1);
        self.store_word(field(offset_of!(Text, length), Type::I64, "length"), longer);
        smallvec![text]
    }
}
