//! Lowers loops. Whatever counts rounds is a plain `I64` wherever that is exact.

use collie_sema::tree::{ForEach, LabelId, LoopSource, Selector};

use super::Body;
use crate::code::Exit;
use crate::values::prelude::*;
use collie_mir::ir::NumberOperation;

/// A count that starts this near to zero cannot leave `i64` within centuries.
const SAFE_START: u64 = 1 << 60;

impl Body<'_, '_, '_> {
    /// `while (test) { body; step }`. The test ends at the next round or at the end.
    pub fn repeat(
        &mut self,
        label: LabelId,
        test: impl FnOnce(&mut Self, &mut Junction, &mut Junction),
        body: impl FnOnce(&mut Self) -> Flow<()>,
        step: impl FnOnce(&mut Self) -> Flow<()>,
    ) -> Flow<()> {
        let head = self.emit.code.builder.block(&[]);
        self.emit.code.builder.jump(head, &[]);
        self.emit.code.builder.switch_to(head);
        let (mut round, mut next, mut end) =
            (self.emit.code.junction(), self.emit.code.junction(), self.emit.code.junction());
        test(self, &mut round, &mut end);
        let flow = self.with_target(Exit::Break(label), &mut end, |this| {
            this.emit.code.enter(round)?;
            let flow = this.with_target(Exit::Continue(label), &mut next, body);
            this.emit.code.pass(&mut next, flow);
            this.emit.code.enter(next)?;
            step(this)
        });
        if flow.is_ok() {
            self.emit.code.builder.jump(head, &[]);
        }
        self.emit.code.enter(end)
    }

    pub fn for_each(&mut self, each: &ForEach) -> Flow<()> {
        match &each.source {
            LoopSource::Count { start, end, inclusive } => {
                let (start, end) =
                    (self.operand(start, TypeId::INTEGER)?, self.operand(end, TypeId::INTEGER)?);
                let condition = if *inclusive { Condition::LessOrEqual } else { Condition::Less };
                match self
                    .emit
                    .code
                    .known_int(start.id())
                    .filter(|start| start.unsigned_abs() < SAFE_START)
                {
                    Some(start) => self.count_in_register(each, start, end, condition),
                    None => self.count_tagged(each, start, end, condition),
                }
            }
            LoopSource::List(source) | LoopSource::Text(source) => {
                let sequence = self.expression(source)?;
                self.traverse(each, &sequence)
            }
        }
    }

    fn count_in_register(
        &mut self,
        each: &ForEach,
        start: i64,
        end: Value,
        condition: Condition,
    ) -> Flow<()> {
        let end = self.emit.saturate(end, SAFE_START as i64 * 4)?;
        self.rounds(
            each,
            start,
            |this, counter| Ok(this.emit.code.int_compare(condition, Signed, counter, end)),
            |this, counter| Ok(this.emit.small_integer(counter)),
        )
    }

    fn count_tagged(
        &mut self,
        each: &ForEach,
        start: Value,
        end: Value,
        condition: Condition,
    ) -> Flow<()> {
        let repr = Repr::Tagged(Kinds::INTEGER);
        let (counter, round) =
            (self.emit.code.counter(start.id(), repr), self.emit.code.int(0, Repr::I64));
        let round = self.emit.code.counter(round, Repr::I64);
        self.repeat(
            each.label,
            |this, next, done| {
                let current = this.emit.code.builder.get(counter);
                let goes_on = this.emit.code.number_compare(condition, current, end.id());
                this.emit.code.fork(goes_on, next, done);
            },
            |this| {
                let (element, index) =
                    (this.emit.code.builder.get(counter), this.emit.code.builder.get(round));
                this.round(each, Value::new(start.ty, element), index)
            },
            |this| {
                let (current, one) =
                    (this.emit.code.builder.get(counter), this.emit.code.small_constant(1));
                let next = this.emit.code.number_operation(
                    NumberOperation::Add,
                    current,
                    one,
                    Kinds::INTEGER,
                );
                this.emit.code.builder.set(counter, next);
                this.emit.code.increment(round)
            },
        )
    }

    /// Runs over a string, a list or an `array`.
    fn traverse(&mut self, each: &ForEach, sequence: &Value) -> Flow<()> {
        let is_exact = self.emit.types.is_exact(sequence.ty);
        let element = self.variable_type(each.element);
        self.rounds(
            each,
            0,
            |this, index| {
                let length = if is_exact {
                    this.emit.length(sequence)
                } else {
                    this.emit.dispatch(Task::Length, vec![sequence.clone()], TypeId::I64)?.id()
                };
                Ok(this.emit.code.int_compare(Condition::Less, Signed, index, length))
            },
            |this, index| {
                if is_exact {
                    return Ok(this.emit.element(sequence, index));
                }
                let operands = vec![sequence.clone(), Value::new(TypeId::I64, index)];
                this.emit.dynamic(&Selector::Index, operands, element, None)
            },
        )
    }

    /// Runs the body with an `I64` counter, for as long as `goes_on` holds for it.
    fn rounds(
        &mut self,
        each: &ForEach,
        start: i64,
        goes_on: impl FnOnce(&mut Self, ValueId) -> Flow<ValueId>,
        element: impl FnOnce(&mut Self, ValueId) -> Flow,
    ) -> Flow<()> {
        let first = self.emit.code.int(start, Repr::I64);
        let counter = self.emit.code.counter(first, Repr::I64);
        self.repeat(
            each.label,
            |this, next, done| {
                let current = this.emit.code.builder.get(counter);
                if let Ok(goes_on) = goes_on(this, current) {
                    this.emit.code.fork(goes_on, next, done);
                }
            },
            |this| {
                let current = this.emit.code.builder.get(counter);
                let element = element(this, current)?;
                let index = match start {
                    0 => current,
                    _ => this.emit.code.int_operation(IntOperation::ExactSubtract, current, first),
                };
                this.round(each, element, index)
            },
            |this| this.emit.code.increment(counter),
        )
    }

    fn round(&mut self, each: &ForEach, element: Value, index: ValueId) -> Flow<()> {
        self.declare(each.element, Some(element))?;
        if let Some(variable) = each.index {
            let index = self.emit.small_integer(index);
            self.declare(variable, Some(index))?;
        }
        self.statements(&each.body)
    }
}
