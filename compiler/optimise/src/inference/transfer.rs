//! What each instruction gives, and what it adds to the places that it writes.

use collie_abi::functions::Effect;
use collie_abi::layout::MAX_LENGTH;

use super::solver::{Solver, Walk};
use super::{Fact, Place, Range, ScalarSet, arithmetic};
use collie_mir::ir::*;

impl Solver<'_> {
    /// Gives whether the code after the instruction can run.
    pub fn step(&mut self, walk: &mut Walk, instruction: &Instruction) -> bool {
        let Instruction { operation, arguments, results, .. } = instruction;
        match *operation {
            Operation::Call(callee) => return self.call(walk, callee, arguments, results),
            Operation::FunctionAddress(function) => self.enter_from_outside(function),
            Operation::CallExtern(callee)
                if self.module.externs[callee].effect == Effect::Exits =>
            {
                return false;
            }
            _ => {}
        }
        let Some(&result) = results.first() else {
            for (access, value) in
                instruction.accesses().filter(|&(_, value)| !walk.scope.is_vacant(value))
            {
                let fact = walk.scope.get(value);
                self.write(self.families.place(self.module, walk.id, instruction, access), fact);
                let stored = walk.found.stored.entry(value).or_default();
                *stored = stored.join(fact, &mut self.sets);
            }
            return true;
        };
        let operand =
            |index: usize| arguments.get(index).map_or(Fact::NULL, |&value| walk.scope.get(value));
        let operands = [operand(0), operand(1)];
        let fact = match operands.iter().any(Fact::is_nothing) {
            true => Fact::NOTHING,
            false => self.result(walk, instruction, operands),
        };
        walk.scope.facts[result] = fact;
        if let Operation::Overflowing(operation) = *operation {
            let range = arithmetic::unwrapped(operation, operands[0].range, operands[1].range);
            walk.scope.facts[results[1]] = Fact::boolean(!range.is_within(Range::I64), true);
        }
        if operation.is_arithmetic() {
            walk.found.operands.insert(result, operands);
        }
        !fact.is_nothing()
    }

    fn result(
        &mut self,
        walk: &Walk,
        instruction: &Instruction,
        [first, second]: [Fact; 2],
    ) -> Fact {
        let Instruction { operation, arguments, results, .. } = instruction;
        let ty = walk.function.values[results[0]];
        match *operation {
            Operation::Constant(constant) => Fact::of_constant(constant, ty),
            Operation::Int(operation) => arithmetic::int(operation, first, second, ty),
            Operation::Overflowing(operation) => arithmetic::checked(operation, first, second, ty),
            Operation::Cast(cast) => {
                arithmetic::cast(cast, first, walk.function.values[arguments[0]], ty)
            }
            Operation::Number(operation) => {
                let [mut left, right] = [first, second].map(|fact| fact.only(Kinds::NUMBER));
                // A mean is seldom whole.
                left.leans_double |= operation == NumberOperation::Divide
                    && left.likely.contains(Kinds::DOUBLE)
                    && walk.scope.is_sum_of_variables(arguments[0]);
                arithmetic::number(operation, left, right, ty.kinds())
            }
            Operation::Negate => arithmetic::negate(first),
            Operation::Is(_) | Operation::IntCompare(..) | Operation::NumberCompare(_) => {
                let can_be = |truth| {
                    walk.scope
                        .outcome(instruction, truth)
                        .iter()
                        .all(|(_, fact)| !fact.is_nothing())
                };
                Fact::boolean(can_be(true), can_be(false))
            }
            Operation::Select => match first.range.only_value() {
                Some(truth) => walk.scope.get(arguments[if truth != 0 { 1 } else { 2 }]),
                None => second.join(walk.scope.get(arguments[2]), &mut self.sets),
            },
            Operation::Pack(Kind::Scalar(index)) => Fact {
                kinds: Kinds::SCALAR,
                likely: Kinds::SCALAR,
                scalars: ScalarSet::Only(index),
                ..first
            },
            Operation::Unpack(Kind::Scalar(_)) => Fact::small(first.only(Kinds::SCALAR).range),
            Operation::Pack(kind) | Operation::Unpack(kind) => first.only(kind.into()),
            Operation::Refine | Operation::Indifferent => first.only(ty.kinds()),
            Operation::ScalarIndex => match first.scalars {
                ScalarSet::Only(index) if first.kinds == Kinds::SCALAR => {
                    Fact::small(Range::exactly(index.into()))
                }
                _ => Fact::any(ty),
            },
            Operation::New(layout) | Operation::ListNew(layout) => {
                Fact::reference(self.sets.intern(vec![Shape::Layout(layout)]))
            }
            Operation::ListLength(_) | Operation::TextLength => {
                Fact::small(Range::new(0, MAX_LENGTH.into()))
            }
            Operation::TextAt => Fact::small(Range::new(0, u32::from(char::MAX).into())),
            Operation::CallExtern(callee) => match &*self.module.externs[callee].symbol {
                "collie_integer_literal" | "collie_factorial" => {
                    Fact { likely: Kinds::BIG, ..Fact::any(ty) }
                }
                "collie_product_remainder" => Fact::small(Range::new(0, i64::MAX.into())),
                "collie_parse_double" => Fact { leans_double: false, ..Fact::DOUBLE },
                _ => Fact::any(ty),
            },
            _ => match instruction.accesses().next() {
                Some((access, _)) => self.load(walk, instruction, access),
                None => Fact::any(ty),
            },
        }
    }

    fn load(&mut self, walk: &Walk, instruction: &Instruction, access: Access) -> Fact {
        let place = self.families.place(self.module, walk.id, instruction, access);
        let fact = self.read(place, walk.id);
        match place {
            // The runtime fills only lists of machine values and of strings.
            Place::Column(family, layout, column) if self.families.is_filled_outside(family) => {
                match self.module.slot_type(layout, column) {
                    Type::Tagged(_) => fact,
                    ty => fact.join(Fact::any(ty), &mut self.sets),
                }
            }
            _ => fact,
        }
    }
}
