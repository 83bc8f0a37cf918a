//! Lowers loops. Whatever counts rounds is a plain `I64` wherever that is exact.

use collie_sema::tree::{ForEach, LabelId, LoopSource, Selector};

use super::exceptions::Exit;
use crate::prelude::*;
use collie_mir::builder::Variable;
use collie_mir::ir::NumberOperation;

/// A count that starts this near to zero cannot leave `i64` within centuries.
const SAFE_START: u64 = 1 << 60;

impl Emitter<'_, '_, '_> {
    /// `while (test) { body; step }`. The test ends at the next round or at the end.
    pub fn repeat(
        &mut self,
        label: LabelId,
        test: impl FnOnce(&mut Self, &mut Merge, &mut Merge),
        body: impl FnOnce(&mut Self) -> Flow<()>,
        step: impl FnOnce(&mut Self) -> Flow<()>,
    ) -> Flow<()> {
        let head = self.builder.block(&[]);
        self.builder.jump(head, &[]);
        self.builder.switch_to(head);
        let (mut round, mut next, mut end) = (self.junction(), self.junction(), self.junction());
        test(self, &mut round, &mut end);
        let flow = self.with_target(Exit::Break(label), &mut end, |this| {
            this.resume(round)?;
            let flow = this.with_target(Exit::Continue(label), &mut next, body);
            this.pass(&mut next, flow);
            this.resume(next)?;
            step(this)
        });
        if flow.is_ok() {
            self.builder.jump(head, &[]);
        }
        self.resume(end).map(drop)
    }

    pub fn for_each(&mut self, each: &ForEach) -> Flow<()> {
        match &each.source {
            LoopSource::Count { start, end, inclusive } => {
                let (start, end) =
                    (self.operand(start, TypeId::INTEGER)?, self.operand(end, TypeId::INTEGER)?);
                let condition = if *inclusive { Condition::LessOrEqual } else { Condition::Less };
                match self.known_int(start.id()).filter(|start| start.unsigned_abs() < SAFE_START) {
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
        let end = self.saturate(end, SAFE_START as i64 * 4)?;
        self.rounds(
            each,
            start,
            |this, counter| Ok(this.int_compare(condition, Signed, counter, end)),
            |this, counter| Ok(this.small_integer(counter)),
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
        let (counter, round) = (self.counter(start.id(), repr), self.int(0, Repr::I64));
        let round = self.counter(round, Repr::I64);
        self.repeat(
            each.label,
            |this, next, done| {
                let current = this.builder.get(counter);
                let goes_on = this.number_compare(condition, current, end.id());
                this.fork(goes_on, next, done);
            },
            |this| {
                let (element, index) = (this.builder.get(counter), this.builder.get(round));
                this.round(each, Value::new(start.ty, element), index)
            },
            |this| {
                let (current, one) = (this.builder.get(counter), this.small_constant(1));
                let next =
                    this.number_operation(NumberOperation::Add, current, one, Kinds::INTEGER);
                this.builder.set(counter, next);
                this.increment(round)
            },
        )
    }

    /// Runs over a string, a list or an `array`.
    fn traverse(&mut self, each: &ForEach, sequence: &Value) -> Flow<()> {
        let is_exact = self.shared.is_exact(sequence.ty);
        let element = self.variable_type(each.element);
        self.rounds(
            each,
            0,
            |this, index| {
                let length = if is_exact {
                    this.length(sequence)
                } else {
                    this.dispatch(Task::Length, vec![sequence.clone()], TypeId::I64)?.id()
                };
                Ok(this.int_compare(Condition::Less, Signed, index, length))
            },
            |this, index| {
                if is_exact {
                    return Ok(this.element(sequence, index));
                }
                let operands = vec![sequence.clone(), Value::new(TypeId::I64, index)];
                this.dynamic(&Selector::Index, operands, element, None)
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
        let first = self.int(start, Repr::I64);
        let counter = self.counter(first, Repr::I64);
        self.repeat(
            each.label,
            |this, next, done| {
                let current = this.builder.get(counter);
                if let Ok(goes_on) = goes_on(this, current) {
                    this.fork(goes_on, next, done);
                }
            },
            |this| {
                let current = this.builder.get(counter);
                let element = element(this, current)?;
                let index = match start {
                    0 => current,
                    _ => this.int_operation(IntOperation::ExactSubtract, current, first),
                };
                this.round(each, element, index)
            },
            |this| this.increment(counter),
        )
    }

    fn round(&mut self, each: &ForEach, element: Value, index: ValueId) -> Flow<()> {
        self.declare(each.element, Some(element))?;
        if let Some(variable) = each.index {
            let index = self.small_integer(index);
            self.declare(variable, Some(index))?;
        }
        self.statements(&each.body)
    }

    fn counter(&mut self, start: ValueId, repr: Repr) -> Variable {
        let counter = self.builder.variable(repr);
        self.builder.set(counter, start);
        counter
    }

    fn increment(&mut self, counter: Variable) -> Flow<()> {
        let current = self.builder.get(counter);
        let next = self.int_operation_with(IntOperation::ExactAdd, current, 1);
        self.builder.set(counter, next);
        Ok(())
    }
}
