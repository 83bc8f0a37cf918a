//! Numbers that a list keeps in one word, as `collie_abi::layout::compact` lays down.

use collie_abi::layout::{compact, tag};
use collie_mir::ir::{Kind, Kinds, Type};
use inkwell::IntPredicate;
use inkwell::values::InstructionOpcode as Opcode;
use smallvec::smallvec;

use super::code::{Code, Odds};
use super::paths::Paths;
use super::value::{Tagged, Word, Words};

impl<'ctx> Code<'_, 'ctx> {
    pub fn compress(&self, plain: Kind, number: Tagged<'ctx>) -> Word<'ctx> {
        let mut paths = Paths::new(self);
        paths.attempt(
            "plain",
            || self.is(number, plain.into()),
            |slow| {
                if plain == Kind::Double {
                    let words = [number.bits, self.i64(compact::LAST_NAN)];
                    return self.intrinsic("llvm.smin", &[number.bits.get_type()], &words);
                }
                self.require(self.is_plain(number.bits), Odds::Likely, "fits", slow);
                smallvec![number.bits]
            },
        );
        if plain == Kind::Double {
            paths.attempt(
                "small",
                || self.is(number, Kinds::SMALL),
                |slow| {
                    let is_short = self.compare(
                        IntPredicate::EQ,
                        self.payload_integer(number.bits),
                        number.bits,
                    );
                    self.require(is_short, Odds::Likely, "fits", slow);
                    let payload = self.binary_with(Opcode::And, number.bits, compact::PAYLOAD);
                    smallvec![self.binary_with(Opcode::Or, payload, compact::INTEGER)]
                },
            );
        }
        let arguments = [number.tag, number.bits, self.bool(plain == Kind::Double)];
        paths.finish(|| self.call_runtime("collie_compress", &arguments))[0]
    }

    pub fn expand(&self, plain: Kind, word: Word<'ctx>) -> Words<'ctx> {
        let mut paths = Paths::new(self);
        let plain_tag = if plain == Kind::Double { tag::DOUBLE } else { tag::SMALL };
        paths.attempt("plain", || self.is_plain(word), |_| smallvec![self.i64(plain_tag), word]);
        if plain == Kind::Double {
            let is_integer = || self.compare_with(IntPredicate::SGE, word, compact::INTEGER);
            paths.attempt("small", is_integer, |_| {
                self.pack(Kind::Small, self.payload_integer(word))
            });
        }
        paths.finish(|| {
            self.call_runtime("collie_expand", &[word, self.bool(plain == Kind::Double)])
        })
    }

    /// A value that is counted exactly when the word is, and points to the same object.
    pub fn counted_part(&self, word: Word<'ctx>) -> Tagged<'ctx> {
        let offset = self.binary_with(Opcode::Sub, word, compact::FIRST);
        let points =
            self.compare_with(IntPredicate::ULT, offset, compact::INTEGER - compact::FIRST);
        let bits = self.binary_with(Opcode::And, word, compact::PAYLOAD);
        Tagged { tag: self.cast(Opcode::ZExt, points, Type::I64), bits, kinds: Kinds::INTEGER }
    }

    fn is_plain(&self, word: Word<'ctx>) -> Word<'ctx> {
        self.compare_with(IntPredicate::SLT, word, compact::FIRST)
    }

    fn payload_integer(&self, word: Word<'ctx>) -> Word<'ctx> {
        let shifted = self.binary_with(Opcode::Shl, word, compact::PREFIX_BITS.into());
        self.binary_with(Opcode::AShr, shifted, compact::PREFIX_BITS.into())
    }
}
