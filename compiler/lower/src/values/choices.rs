//! Branches whose sides give values, and the checks that the language makes.

use super::prelude::*;

impl Emitter<'_, '_, '_> {
    pub fn merge(&mut self, ty: TypeId) -> Merge {
        let block = self.code.builder.block(&self.types.parts(ty));
        Merge { junction: Junction { block, is_reached: false }, ty }
    }

    /// Ends the current path at the merge, unless it has diverged.
    pub fn arrive(&mut self, merge: &mut Merge, value: Flow) {
        if let Ok(value) = value.and_then(|value| self.widen(value, merge.ty)) {
            self.code.builder.jump(merge.junction.block, &value.parts);
            merge.junction.is_reached = true;
        }
    }

    /// Goes on after the merge.
    pub fn resume(&mut self, Merge { junction, ty }: Merge) -> Flow {
        let block = junction.block;
        self.code.enter(junction)?;
        Ok(Value {
            ty,
            parts: self.code.builder.function.blocks[block].parameters.as_slice().into(),
        })
    }

    /// `condition ? if_true : if_false`. A known condition lowers only its own side.
    pub fn choose(
        &mut self,
        condition: ValueId,
        ty: TypeId,
        if_true: impl FnOnce(&mut Self) -> Flow,
        if_false: impl FnOnce(&mut Self) -> Flow,
    ) -> Flow {
        if let Some(known) = self.code.known_int(condition) {
            let value = if known != 0 { if_true(self) } else { if_false(self) }?;
            return self.widen(value, ty);
        }
        let (first, second) = (self.code.builder.block(&[]), self.code.builder.block(&[]));
        self.code.builder.branch(condition, first, second);
        let mut merge = self.merge(ty);
        self.code.builder.switch_to(first);
        let value = if_true(self);
        self.arrive(&mut merge, value);
        self.code.builder.switch_to(second);
        let value = if_false(self);
        self.arrive(&mut merge, value);
        self.resume(merge)
    }

    /// Like [`Self::choose`], where the condition nearly always holds.
    pub fn expect(
        &mut self,
        condition: ValueId,
        ty: TypeId,
        usual: impl FnOnce(&mut Self) -> Flow,
        rare: impl FnOnce(&mut Self) -> Flow,
    ) -> Flow {
        let is_known = self.code.known(condition).is_some();
        self.choose(condition, ty, usual, |this| {
            if !is_known {
                this.code.mark_cold();
            }
            rare(this)
        })
    }

    /// Goes on only if all the conditions hold.
    pub fn require(
        &mut self,
        conditions: &[ValueId],
        fail: impl FnOnce(&mut Self) -> Flow,
    ) -> Flow<()> {
        let mut failure = self.code.junction();
        let mut flow = Ok(());
        for &condition in conditions {
            let mut next = self.code.junction();
            self.code.fork(condition, &mut next, &mut failure);
            flow = flow.and(self.code.enter(next));
        }
        let success = self.code.builder.current();
        if self.code.enter(failure).is_ok() {
            self.code.mark_cold();
            let _diverged = fail(self);
        }
        self.code.builder.switch_to(success);
        flow
    }
}
