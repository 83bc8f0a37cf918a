//! Puts inline paths in front of a call of the runtime.

use inkwell::basic_block::BasicBlock;

use super::code::{Code, Join, Odds, known};
use super::value::{Word, Words};

/// The inline paths of one operation, tried in order.
pub struct Paths<'c, 'a, 'ctx> {
    code: &'c Code<'a, 'ctx>,
    /// The block that calls the runtime, and where all paths end. The first path makes them.
    ends: Option<(BasicBlock<'ctx>, Join<'ctx>)>,
    /// Whether a path applies always, so that no later one can be reached.
    is_closed: bool,
}

impl<'c, 'a, 'ctx> Paths<'c, 'a, 'ctx> {
    pub fn new(code: &'c Code<'a, 'ctx>) -> Self {
        Paths { code, ends: None, is_closed: code.is_compact }
    }

    /// Adds a path, which may still give up by leaving for the block that it is handed.
    pub fn attempt(
        &mut self,
        name: &str,
        applies: impl FnOnce() -> Word<'ctx>,
        path: impl FnOnce(BasicBlock<'ctx>) -> Words<'ctx>,
    ) {
        let code = self.code;
        let applies = if self.is_closed { code.bool(false) } else { applies() };
        if known(applies) == Some(false) {
            return;
        }
        let (slow, join) = self.ends.get_or_insert_with(|| {
            let join = code.join("done");
            (code.block("slow"), join)
        });
        let otherwise = code.block("other");
        code.require(applies, Odds::Unknown, name, otherwise);
        code.arrive(join, path(*slow));
        code.enter(otherwise);
        self.is_closed = known(applies) == Some(true);
    }

    pub fn finish(self, general: impl FnOnce() -> Words<'ctx>) -> Words<'ctx> {
        let Some((slow, join)) = self.ends else { return general() };
        self.code.jump(slow);
        self.code.enter(slow);
        let result = general();
        self.code.mark_calls_cold(slow);
        self.code.merge(join, result)
    }
}
