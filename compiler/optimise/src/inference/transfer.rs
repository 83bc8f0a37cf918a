//! The transfer functions: what each instruction gives, and what it adds to the places that it writes.

use collie_abi::functions::Effect;
use collie_abi::layout::MAX_LENGTH;
use collie_mir::ir::*;

use super::fact::Fact;
use super::scope::Scope;
use super::solver::{Solver, Walk};
use super::{Hint, Place, Proof, Range, ScalarSet, ShapeSets, arithmetic};

/// How far control gets at an instruction.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Progress {
    /// It would look at a value that cannot be there, so control never arrives.
    Impossible,
    /// It starts, but never ends.
    Diverges,
    Continues,
}

impl Solver<'_> {
    pub fn step(&mut self, walk: &mut Walk, instruction: &Instruction) -> Progress {
        let Instruction { operation, arguments, results, .. } = instruction;
        match *operation {
            Operation::Call(callee) => {
                let returns = self.call(walk, callee, arguments, results);
                return if returns { Progress::Continues } else { Progress::Diverges };
            }
            Operation::CallExtern(callee)
                if self.module.externs[callee].effect == Effect::Exits =>
            {
                return Progress::Diverges;
            }
            Operation::FunctionAddress(function) => self.enter_from_outside(function),
            _ => {}
        }
        let Some(&result) = results.first() else {
            self.store(walk, instruction);
            return Progress::Continues;
        };
        let operand = |index| arguments.get(index).map(|&value| walk.scope.get(value));
        let operands = [0, 1].map(|index| operand(index).unwrap_or(Proof::NULL.into()));
        let (proofs, ty) = (operands.map(|fact| fact.proof), walk.function.values[result]);
        let inspected = match *operation {
            Operation::Select => &proofs[..1],
            _ if operation.renames() => &[],
            _ => &proofs[..],
        };
        if inspected.iter().any(Proof::is_nothing) {
            return Progress::Impossible;
        }
        // A move may well give nothing: a copy of a half-built object moves its vacant slots.
        walk.scope.facts[result] = match (*operation, instruction.accesses().next()) {
            (_, Some((access, _))) => self.load(walk, instruction, access),
            (Operation::Select, _) => match proofs[0].range.only_value() {
                Some(truth) => walk.scope.get(arguments[if truth != 0 { 1 } else { 2 }]),
                None => operands[1].join(walk.scope.get(arguments[2]), &mut self.sets),
            },
            _ => {
                let proof = prove(self.module, walk, instruction, proofs, &mut self.sets);
                if proof.is_nothing() && !operation.renames() {
                    return Progress::Impossible;
                }
                Fact::new(proof, guess(self.module, &walk.scope, instruction, operands, proof, ty))
            }
        };
        if let Operation::Overflowing(operation) = *operation {
            let range = arithmetic::unwrapped(operation, proofs[0].range, proofs[1].range);
            walk.scope.facts[results[1]] =
                Proof::boolean(!range.is_within(Range::I64), true).into();
        }
        if operation.is_arithmetic() {
            walk.operands.insert(result, proofs);
        }
        Progress::Continues
    }

    fn store(&mut self, walk: &mut Walk, instruction: &Instruction) {
        for (access, value) in instruction.accesses() {
            if walk.scope.constant(value) == Some(Constant::Vacant) {
                continue;
            }
            let fact = walk.scope.get(value);
            self.write(self.families.place(self.module, walk.id, instruction, access), fact);
            let stored = walk.stored.entry(value).or_insert(Proof::NOTHING);
            *stored = stored.join(fact.proof, &mut self.sets);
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
                    ty => fact.join(Proof::any(ty).into(), &mut self.sets),
                }
            }
            _ => fact,
        }
    }
}

/// The first result of an instruction that reads no place. It is given no hint.
fn prove(
    module: &Module,
    walk: &Walk,
    instruction: &Instruction,
    [first, second]: [Proof; 2],
    sets: &mut ShapeSets,
) -> Proof {
    let Instruction { operation, arguments, results, .. } = instruction;
    let ty = walk.function.values[results[0]];
    match *operation {
        Operation::Constant(constant) => Proof::of_constant(constant, ty),
        Operation::Int(operation) => arithmetic::int(operation, first, second, ty),
        Operation::Overflowing(operation) => arithmetic::checked(operation, first, second, ty),
        Operation::Cast(cast) => {
            arithmetic::cast(cast, first, walk.function.values[arguments[0]], ty)
        }
        Operation::Number(operation) => {
            let [left, right] = [first, second].map(|proof| proof.only(Kinds::NUMBER));
            arithmetic::number(operation, left, right, ty.kinds())
        }
        Operation::Negate => arithmetic::negate(first),
        Operation::Is(_) | Operation::IntCompare(..) | Operation::NumberCompare(_) => {
            let can_be = |truth| {
                walk.scope.outcome(instruction, truth).iter().all(|(_, it)| !it.is_nothing())
            };
            Proof::boolean(can_be(true), can_be(false))
        }
        Operation::Pack(Kind::Scalar(index)) => {
            Proof { kinds: Kinds::SCALAR, scalars: ScalarSet::Only(index), ..first }.normalised()
        }
        Operation::Unpack(Kind::Scalar(_)) => Proof::small(first.only(Kinds::SCALAR).range),
        Operation::Pack(kind) | Operation::Unpack(kind) => first.only(kind.into()),
        Operation::Refine | Operation::Indifferent => first.only(ty.kinds()),
        Operation::ScalarIndex => match first.scalars {
            ScalarSet::Only(index) if first.kinds == Kinds::SCALAR => {
                Proof::small(Range::exactly(index.into()))
            }
            _ => Proof::any(ty),
        },
        Operation::New(layout) | Operation::ListNew(layout) => {
            Proof::reference(sets.only(Shape::Layout(layout)))
        }
        Operation::ListLength(_) | Operation::TextLength => {
            Proof::small(Range::new(0, MAX_LENGTH.into()))
        }
        Operation::TextAt => Proof::small(Range::new(0, u32::from(char::MAX).into())),
        Operation::CallExtern(callee) => match &*module.externs[callee].symbol {
            "collie_product_remainder" => Proof::small(Range::new(0, i64::MAX.into())),
            "collie_integer_literal"
                if let Some(Constant::Text(digits)) = walk.scope.constant(arguments[0]) =>
            {
                let is_negative = module.texts[digits].first() == Some(&'-'.into());
                let beyond = if is_negative { Range::I64.low - 1 } else { Range::I64.high + 1 };
                Proof::number(Kinds::INTEGER, Range::new(beyond, beyond))
            }
            _ => Proof::any(ty),
        },
        _ => Proof::any(ty),
    }
}

/// The hint that goes with what [`prove`] has given for a result of this type.
fn guess(
    module: &Module,
    scope: &Scope,
    instruction: &Instruction,
    [first, second]: [Fact; 2],
    result: Proof,
    ty: Type,
) -> Hint {
    match instruction.operation {
        Operation::Constant(constant) => Hint::of_constant(constant, ty),
        Operation::Number(operation) => {
            let [mut left, right] = [first, second].map(|fact| fact.hint.within(Kinds::NUMBER));
            // A mean is seldom whole.
            left.leans_double |= operation == NumberOperation::Divide
                && left.likely.contains(Kinds::DOUBLE)
                && scope.is_sum_of_variables(instruction.arguments[0]);
            Hint::of_number(operation, [left, right], second.proof, result)
        }
        Operation::Pack(Kind::Scalar(_)) | Operation::Unpack(Kind::Scalar(_)) => Hint::of(result),
        operation if operation.renames() || operation == Operation::Negate => first.hint,
        Operation::CallExtern(callee) => match &*module.externs[callee].symbol {
            "collie_integer_literal" | "collie_factorial" => {
                Hint { likely: Kinds::BIG, leans_double: false }
            }
            "collie_parse_double" => Hint { leans_double: false, ..Hint::of(result) },
            _ => Hint::of(result),
        },
        _ => Hint::of(result),
    }
}
