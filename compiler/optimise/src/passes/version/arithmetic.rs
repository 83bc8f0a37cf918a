//! Writes the instructions of a fast version, with the tests that keep their results in registers.

use std::cmp::Reverse;

use super::copier::{Copier, Path};
use super::modular::Modulus;
use super::plan::stored_words;
use crate::inference::Range;
use collie_mir::ir::Signedness::{Signed, Unsigned};
use collie_mir::ir::*;

const SMALL: Type = Type::Tagged(Kinds::SMALL);
const DOUBLE: Type = Type::Tagged(Kinds::DOUBLE);

impl Copier<'_> {
    /// Gives false if the path has forked, and goes on from the queue.
    pub fn write_fast_instruction(&mut self, path: &mut Path, instruction: &Instruction) -> bool {
        let Instruction { operation, arguments, results, .. } = instruction;
        let Some(&result) =
            results.first().filter(|&&result| self.plan.speculated.contains(result))
        else {
            for (value, range) in stored_words(instruction, &self.plan.stored_as_words) {
                if self.known(path, value) == Kinds::SMALL {
                    let word = self.small(value);
                    self.guard_within(path, word, range);
                }
            }
            self.write_instruction(instruction);
            for &result in results.iter().filter(|&&result| !self.plan.tested_late.contains(result))
            {
                let mut kinds = self.source.values[result].kinds();
                if *operation == Operation::Refine {
                    kinds = kinds & self.known(path, arguments[0]);
                }
                self.admit(path, result, kinds, self.resume_point(path));
            }
            return true;
        };
        let has_double = arguments.iter().any(|&value| self.known(path, value) == Kinds::DOUBLE);
        let converts = *operation == Operation::ToDouble
            || (has_double && matches!(operation, Operation::Number(_)));
        let takes_as_double = |value| converts && self.plan.leaning_double.contains(value);
        let undecided = arguments
            .iter()
            .filter(|&&value| self.is_undecided(path, value) && !takes_as_double(value));
        // A quotient is cheapest as a double, so the other operand gets the chance to ask for one.
        if let Some(&value) = undecided.min_by_key(|value| self.quotients.contains_key(value)) {
            self.fork(path, value, matches!(operation, Operation::Is(_)));
            return false;
        }
        let kinds = match *operation {
            Operation::Number(NumberOperation::Divide) if !has_double => {
                return self.divide(path, instruction);
            }
            Operation::Number(operation) if !has_double => {
                self.on_integers(path, operation, instruction)
            }
            Operation::Negate if !has_double => {
                let (zero, operand) = (self.builder.int(0, Type::I64), self.small(arguments[0]));
                self.checked(path, IntOperation::Subtract, [zero, operand], result)
            }
            Operation::NumberCompare(_) | Operation::Is(_) => {
                self.write_instruction(instruction);
                return true;
            }
            _ => {
                let arguments: Values =
                    arguments.iter().map(|&value| self.beside_double(path, value)).collect();
                let copy = self.builder.value(*operation, &arguments, self.source.values[result]);
                self.set(result, copy);
                self.note_quotient(result);
                Kinds::DOUBLE
            }
        };
        self.admit(path, result, kinds, self.resume_point(path));
        true
    }

    pub fn note_quotient(&mut self, value: ValueId) {
        if let Some(&variable) = self.quotients.get(&value) {
            let tagged = self.get(value);
            let double = self.builder.value(Operation::ToDouble, &[tagged], Type::F64);
            self.builder.set(variable, double);
        }
    }

    /// Works out the kind of a quotient where it is needed, so that other paths need not.
    pub fn retag_quotient(&mut self, path: &Path, value: ValueId) {
        if path.context.get(&value) == Some(&Kinds::MACHINE) {
            let double = self.builder.get(self.quotients[&value]);
            let tagged = self.tag_quotient(double);
            self.set(value, tagged);
        }
    }

    fn tag_quotient(&mut self, quotient: ValueId) -> ValueId {
        let code = &mut self.builder;
        let whole = code.value(Operation::Cast(Cast::WholePart), &[quotient], Type::I64);
        let rounded = code.value(Operation::Cast(Cast::IntToFloat(Signed)), &[whole], Type::F64);
        let is_whole =
            code.value(Operation::FloatCompare(Condition::Equal), &[rounded, quotient], Type::Bool);
        let small = code.value(Operation::Pack(Kind::Small), &[whole], SMALL);
        let double = code.value(Operation::Pack(Kind::Double), &[quotient], DOUBLE);
        code.value(Operation::Select, &[is_whole, small, double], Type::Tagged(Kinds::MACHINE))
    }

    fn is_undecided(&self, path: &Path, value: ValueId) -> bool {
        !matches!(self.known(path, value), Kinds::SMALL | Kinds::DOUBLE)
    }

    /// Starts the block again for each kind of the value.
    fn fork(&mut self, path: &Path, value: ValueId, is_index: bool) {
        let has_only_integers =
            path.surprises.0 > 0 && path.context.values().all(|&kinds| kinds == Kinds::SMALL);
        let leans_double = self.plan.leaning_double.contains(value) && !is_index;
        let outcomes = match leans_double && !has_only_integers {
            true => [Kinds::DOUBLE, Kinds::SMALL],
            false => [Kinds::SMALL, Kinds::DOUBLE],
        };
        self.retag_quotient(path, value);
        let (is_first, others) =
            (self.is(value, outcomes[0]), self.known(path, value).without(outcomes[0]));
        self.branch_out(path, is_first, |this, path, index| {
            if index == 1 {
                this.guard_kinds(path, value, others, outcomes[1], this.resume_point(path));
                path.surprises.0 += u32::from(!leans_double);
            }
            this.refine(value, outcomes[index]);
            path.context.insert(value, outcomes[index]);
        });
    }

    /// Queues a path for each side of a branch, of which the second counts as a surprise.
    fn branch_out(
        &mut self,
        path: &Path,
        condition: ValueId,
        mut write: impl FnMut(&mut Self, &mut Path, usize),
    ) {
        let sides = [self.block_like_current(), self.block_like_current()];
        self.builder.branch(condition, sides[0], sides[1]);
        for (index, side) in sides.into_iter().enumerate() {
            let mut path =
                Path { surprises: Reverse(path.surprises.0 + index as u32), ..path.clone() };
            self.builder.switch_to(side);
            write(self, &mut path, index);
            self.pending.push(Path { copy: self.builder.current(), ..path });
        }
    }

    /// Gives the kinds of the result.
    fn on_integers(
        &mut self,
        path: &Path,
        operation: NumberOperation,
        instruction: &Instruction,
    ) -> Kinds {
        let result = instruction.results[0];
        let [left, right] = [0, 1].map(|index| self.small(instruction.arguments[index]));
        match operation {
            NumberOperation::Add => {
                return self.checked(path, IntOperation::Add, [left, right], result);
            }
            NumberOperation::Subtract => {
                return self.checked(path, IntOperation::Subtract, [left, right], result);
            }
            NumberOperation::Multiply => {
                return self.checked(path, IntOperation::Multiply, [left, right], result);
            }
            NumberOperation::ShiftLeft => {
                self.guard_that(path, right, (Condition::Less, Unsigned), 63);
                let one = self.builder.int(1, Type::I64);
                let factor = self.builder.value(
                    Operation::Int(IntOperation::ShiftLeft),
                    &[one, right],
                    Type::I64,
                );
                return self.checked(path, IntOperation::Multiply, [left, factor], result);
            }
            NumberOperation::ShiftRight => {
                self.guard_that(path, right, (Condition::Less, Unsigned), 64)
            }
            NumberOperation::FloorDivide | NumberOperation::Remainder => {
                self.guard_that(path, right, (Condition::Greater, Signed), 0);
            }
            _ => {}
        }
        self.write_instruction(instruction);
        if operation == NumberOperation::Power {
            self.source.values[result].kinds()
        } else {
            Kinds::SMALL
        }
    }

    fn checked(
        &mut self,
        path: &Path,
        operation: IntOperation,
        operands: [ValueId; 2],
        result: ValueId,
    ) -> Kinds {
        let word = match (self.plan.moduli.get(&result), operation) {
            (Some(Modulus::LowBits), _) => {
                self.builder.value(Operation::Int(operation), &operands, Type::I64)
            }
            (Some(&Modulus::Divisor(divisor)), IntOperation::Multiply) => {
                self.congruent_product(path, operands, divisor)
            }
            _ => {
                let outcome = self.overflowing(operation, operands);
                self.guard(path, outcome[1], false, self.resume_point(path));
                outcome[0]
            }
        };
        let tagged = self.builder.value(Operation::Pack(Kind::Small), &[word], SMALL);
        self.set(result, tagged);
        Kinds::SMALL
    }

    fn overflowing(&mut self, operation: IntOperation, operands: [ValueId; 2]) -> Values {
        self.builder.emit(Operation::Overflowing(operation), &operands, &[Type::I64, Type::Bool])
    }

    /// The product, or its remainder if it overflows.
    fn congruent_product(
        &mut self,
        path: &Path,
        [left, right]: [ValueId; 2],
        divisor: ValueId,
    ) -> ValueId {
        let outcome = self.overflowing(IntOperation::Multiply, [left, right]);
        let (fits, overflows) = (self.block_like_current(), self.builder.cold_block(&[]));
        let end = self.builder.block(&[Type::I64]);
        self.builder.function.blocks[end].is_cold = self.builder.function.blocks[fits].is_cold;
        self.builder.branch(outcome[1], overflows, fits);
        self.builder.switch_to(fits);
        self.builder.jump(end, &outcome[..1]);

        self.builder.switch_to(overflows);
        self.retag_quotient(path, divisor);
        let is_small = self.is(divisor, Kinds::SMALL);
        self.guard(path, is_small, true, self.resume_point(path));
        let divisor = self.small(divisor);
        self.guard_that(path, divisor, (Condition::Greater, Signed), 0);
        let call = Operation::CallExtern(self.product_remainder);
        let remainder = self.builder.value(call, &[left, right, divisor], Type::I64);
        self.builder.jump(end, &[remainder]);
        self.builder.switch_to(end)[0]
    }

    /// `/` on small integers, which ends its block.
    fn divide(&mut self, path: &mut Path, instruction: &Instruction) -> bool {
        let (result, resume_point) = (instruction.results[0], self.resume_point(path));
        let operands = [0, 1].map(|index| self.small(instruction.arguments[index]));
        if !matches!(self.constants[instruction.arguments[1]], Some(Constant::Int(1..))) {
            let quotient = self.double_quotient(path, operands);
            let tagged = self.tag_quotient(quotient);
            self.set(result, tagged);
            // The integer 0 is no negative zero.
            let zero = self.builder.constant(Constant::Float(0), Type::F64);
            let unsigned = self.builder.value(
                Operation::Float(FloatOperation::Add),
                &[quotient, zero],
                Type::F64,
            );
            self.builder.set(self.quotients[&result], unsigned);
            self.admit(path, result, Kinds::MACHINE, resume_point);
            if self.expected(path, result) == Some(Kinds::MACHINE) {
                path.context.insert(result, Kinds::MACHINE);
            }
            return true;
        }
        let remainder = self.builder.value(
            Operation::Int(IntOperation::Remainder(Signed)),
            &operands,
            Type::I64,
        );
        let is_whole = self.compare(remainder, (Condition::Equal, Signed), 0);
        self.branch_out(path, is_whole, |this, path, index| {
            let (kind, payload) = match index {
                0 => (
                    Kind::Small,
                    this.builder.value(
                        Operation::Int(IntOperation::Divide(Signed)),
                        &operands,
                        Type::I64,
                    ),
                ),
                _ => (Kind::Double, this.double_quotient(path, operands)),
            };
            let tagged =
                this.builder.value(Operation::Pack(kind), &[payload], Type::Tagged(kind.into()));
            this.set(result, tagged);
            this.note_quotient(result);
            this.admit(path, result, kind.into(), resume_point);
            path.is_at_end = true;
        });
        false
    }

    /// Of integers that doubles hold exactly. It is then whole only if nothing is left over.
    fn double_quotient(&mut self, path: &Path, operands: [ValueId; 2]) -> ValueId {
        let doubles = operands.map(|operand| {
            self.guard_within(path, operand, Range::DOUBLE);
            self.builder.value(Operation::Cast(Cast::IntToFloat(Signed)), &[operand], Type::F64)
        });
        self.builder.value(Operation::Float(FloatOperation::Divide), &doubles, Type::F64)
    }

    /// An operand of an operation that turns it into a double.
    fn beside_double(&mut self, path: &Path, value: ValueId) -> ValueId {
        let (tagged, known) = (self.get(value), self.known(path, value));
        let double = match self.quotients.get(&value) {
            _ if !self.is_undecided(path, value) => return tagged,
            Some(&variable) if !known.contains(Kinds::DECIMAL) => self.builder.get(variable),
            _ => {
                let is_double = self.is(value, Kinds::DOUBLE);
                let (double, other) = (self.block_like_current(), self.builder.cold_block(&[]));
                let end = self.builder.block(&[Type::F64]);
                self.builder.branch(is_double, double, other);
                for (side, kinds) in [(double, Kinds::DOUBLE), (other, Kinds::SMALL)] {
                    self.builder.switch_to(side);
                    if side == other {
                        let is_small = self.is(value, Kinds::SMALL);
                        self.guard(path, is_small, true, self.resume_point(path));
                    }
                    let refined =
                        self.builder.value(Operation::Refine, &[tagged], Type::Tagged(kinds));
                    let double = self.builder.value(Operation::ToDouble, &[refined], Type::F64);
                    self.builder.jump(end, &[double]);
                }
                self.builder.switch_to(end)[0]
            }
        };
        self.builder.value(Operation::Pack(Kind::Double), &[double], DOUBLE)
    }

    fn small(&mut self, value: ValueId) -> ValueId {
        let tagged = self.get(value);
        self.builder.value(Operation::Unpack(Kind::Small), &[tagged], Type::I64)
    }

    fn compare(
        &mut self,
        left: ValueId,
        (condition, signedness): (Condition, Signedness),
        right: i64,
    ) -> ValueId {
        let right = self.builder.int(right, Type::I64);
        self.builder.value(Operation::IntCompare(condition, signedness), &[left, right], Type::Bool)
    }

    fn guard_within(&mut self, path: &Path, value: ValueId, range: Range) {
        self.guard_that(path, value, (Condition::LessOrEqual, Signed), range.high as i64);
        if range.low > Range::I64.low {
            self.guard_that(path, value, (Condition::GreaterOrEqual, Signed), range.low as i64);
        }
    }

    fn guard_that(
        &mut self,
        path: &Path,
        left: ValueId,
        comparison: (Condition, Signedness),
        right: i64,
    ) {
        let holds = self.compare(left, comparison, right);
        self.guard(path, holds, true, self.resume_point(path));
    }
}
