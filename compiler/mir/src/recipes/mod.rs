//! Short runs of integer instructions that several stages need, each written once.
//!
//! The lowering, the passes and the code generator each write instructions in their own way, so a
//! recipe is generic in an [`IntegerCode`]. The tests run the same recipes on plain numbers.

pub mod compact;
pub mod floored;
#[cfg(test)]
mod tests;

use crate::ir::{Condition, IntOperation, Signedness};

/// Something that writes operations on machine integers.
pub trait IntegerCode {
    type Word: Copy;

    fn bits(&self, word: Self::Word) -> u32;

    /// A constant of the same width as `like`.
    fn constant_like(&mut self, like: Self::Word, value: i64) -> Self::Word;

    fn operate(
        &mut self,
        operation: IntOperation,
        left: Self::Word,
        right: Self::Word,
    ) -> Self::Word;

    /// Gives a `Bool`.
    fn test(
        &mut self,
        condition: Condition,
        signedness: Signedness,
        left: Self::Word,
        right: Self::Word,
    ) -> Self::Word;

    fn operate_with(
        &mut self,
        operation: IntOperation,
        left: Self::Word,
        right: i64,
    ) -> Self::Word {
        let right = self.constant_like(left, right);
        self.operate(operation, left, right)
    }
}
