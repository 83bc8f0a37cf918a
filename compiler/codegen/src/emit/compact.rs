//! Numbers that a list keeps in one word, as `collie_abi::layout::compact` lays down.

use collie_abi::layout::compact::LAST_NAN;
use collie_abi::layout::tag;
use collie_mir::ir::{Kind, Kinds, Type};
use collie_mir::recipes::compact;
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
                    let words = [number.bits, self.i64(LAST_NAN)];
                    return self.intrinsic("llvm.smin", &[number.bits.get_type()], &words);
                }
                self.require(
                    compact::is_plain(&mut self.integers(), number.bits),
                    Odds::Likely,
                    "fits",
                    slow,
                );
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
                        compact::short_integer(&mut self.integers(), number.bits),
                        number.bits,
                    );
                    self.require(is_short, Odds::Likely, "fits", slow);
                    smallvec![compact::of_short_integer(&mut self.integers(), number.bits)]
                },
            );
        }
        let arguments = [number.tag, number.bits, self.bool(plain == Kind::Double)];
        paths.finish(|| self.call_runtime("collie_compress", &arguments))[0]
    }

    pub fn expand(&self, plain: Kind, word: Word<'ctx>) -> Words<'ctx> {
        let mut paths = Paths::new(self);
        let plain_tag = if plain == Kind::Double { tag::DOUBLE } else { tag::SMALL };
        paths.attempt(
            "plain",
            || compact::is_plain(&mut self.integers(), word),
            |_| smallvec![self.i64(plain_tag), word],
        );
        if plain == Kind::Double {
            let is_integer = || compact::is_short_integer(&mut self.integers(), word);
            paths.attempt("small", is_integer, |_| {
                self.pack(Kind::Small, compact::short_integer(&mut self.integers(), word))
            });
        }
        paths.finish(|| {
            self.call_runtime("collie_expand", &[word, self.bool(plain == Kind::Double)])
        })
    }

    /// A value that is counted exactly when the word is, and points to the same object.
    pub fn counted_part(&self, word: Word<'ctx>) -> Tagged<'ctx> {
        let code = &mut self.integers();
        let (points, bits) = (compact::is_pointer(code, word), compact::payload(code, word));
        Tagged { tag: self.cast(Opcode::ZExt, points, Type::I64), bits, kinds: Kinds::INTEGER }
    }
}
