//! Branches, and the blocks where paths meet.
//!
//! Code that cannot run is not lowered, as it may not make sense for this instance's types. So every
//! step gives a [`Flow`], and `?` skips the rest of a path that has ended.

use super::Code;
use crate::prelude::*;

/// Control does not get past this point, so nothing after it is lowered.
pub struct Diverges;

pub type Flow<T> = Result<T, Diverges>;

/// A block where paths meet. It is lowered only if one of them does arrive.
pub struct Junction {
    pub block: BlockId,
    pub is_reached: bool,
}

impl Code {
    /// One to which the paths bring no values.
    pub fn junction(&mut self) -> Junction {
        Junction { block: self.builder.block(&[]), is_reached: false }
    }

    /// Ends the current path at the junction, unless it has diverged.
    pub fn pass(&mut self, junction: &mut Junction, flow: Flow<()>) {
        if flow.is_ok() {
            self.builder.jump(junction.block, &[]);
            junction.is_reached = true;
        }
    }

    /// Goes on after the junction.
    pub fn enter(&mut self, junction: Junction) -> Flow<()> {
        junction.is_reached.then(|| drop(self.builder.switch_to(junction.block))).ok_or(Diverges)
    }

    /// Ends the current path at one of two junctions.
    pub fn fork(&mut self, condition: ValueId, if_true: &mut Junction, if_false: &mut Junction) {
        match self.known_int(condition) {
            Some(0) => self.pass(if_false, Ok(())),
            Some(_) => self.pass(if_true, Ok(())),
            None => {
                self.builder.branch(condition, if_true.block, if_false.block);
                (if_true.is_reached, if_false.is_reached) = (true, true);
            }
        }
    }

    /// Ends the current path in one of new blocks, one for each case. The last is also the default.
    pub fn switch_over(&mut self, code: ValueId, cases: impl Iterator<Item = i64>) -> Vec<BlockId> {
        let mut edges: Vec<(_, ir::Edge)> =
            cases.map(|case| (case, self.builder.block(&[]).into())).collect();
        let blocks = edges.iter().map(|(_, edge)| edge.target).collect();
        self.builder.terminate(match edges.pop() {
            Some((_, last)) => Terminator::Switch(code, edges, last),
            None => Terminator::Unreachable,
        });
        blocks
    }

    pub fn unreachable<T>(&mut self) -> Flow<T> {
        self.builder.terminate(Terminator::Unreachable);
        Err(Diverges)
    }

    pub fn mark_cold(&mut self) {
        let block = self.builder.current();
        self.builder.function.blocks[block].is_cold = true;
    }
}
