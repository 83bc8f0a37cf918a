//! Checks the number and the types of the values that each operation takes and gives.

use super::{Check, Verdict};
use crate::analysis::FlowGraph;
use crate::ir::Type::{Bool, F32, F64, I32, I64, Pointer, Reference, Tagged};
use crate::ir::*;

pub fn check(module: &Module, function: &Function, graph: &FlowGraph) -> Verdict {
    let signature = [types(function, function.parameters()), function.results.clone()].concat();
    let is_machine = |ty: &Type| !ty.is_counted() && !ty.is_tagged();
    if function.linkage.is_foreign()
        && (function.results.len() > 1 || !signature.iter().all(is_machine))
    {
        let fault = "C cannot call a function of this signature";
        return Err(Check::ForeignSignature.fails(Function::ENTRY, fault));
    }
    for &id in &graph.order {
        let block = &function.blocks[id];
        for Instruction { operation, arguments, results, .. } in &block.instructions {
            let (arguments, results) = (types(function, arguments), types(function, results));
            if !operation_fits(module, *operation, &arguments, &results) {
                let fault = format!("{operation:?} cannot take {arguments:?} to {results:?}");
                return Err(Check::OperationTypes.fails(id, fault));
            }
        }
        let operands = types(function, block.terminator.operands());
        let parameters = |block: BlockId| types(function, &function.blocks[block].parameters);
        let fits = match &block.terminator {
            Terminator::Jump(_) | Terminator::Unreachable => true,
            Terminator::Branch(..) => operands == [Bool],
            Terminator::Switch(..) => operands[0].int_bits().is_some(),
            Terminator::Dispatch(..) | Terminator::Throw(_) => operands == [Reference],
            Terminator::Return(_) => all_match(&operands, &function.results),
            Terminator::Invoke { callee, returned, threw, .. } => {
                operation_fits(module, Operation::Call(*callee), &operands, &parameters(*returned))
                    && parameters(*threw) == [Reference]
            }
        };
        if !fits {
            let fault = format!("the operands of {:?} have wrong types", block.terminator);
            return Err(Check::TerminatorTypes.fails(id, fault));
        }
        for Edge { target, arguments } in block.terminator.edges() {
            let arguments = types(function, arguments);
            if !all_match(&arguments, &parameters(*target)) {
                let fault = format!("{target} cannot take {arguments:?}");
                return Err(Check::EdgeTypes.fails(id, fault));
            }
        }
    }
    Ok(())
}

fn types(function: &Function, values: &[ValueId]) -> Vec<Type> {
    values.iter().map(|&value| function.values[value]).collect()
}

fn all_match(given: &[Type], wanted: &[Type]) -> bool {
    given.len() == wanted.len()
        && given.iter().zip(wanted).all(|(left, right)| left.matches(*right))
}

fn operation_fits(module: &Module, operation: Operation, given: &[Type], results: &[Type]) -> bool {
    const TAGGED: Type = Tagged(Kinds::ANY);
    let is = |arguments: &[Type], wanted: &[Type]| {
        all_match(given, arguments) && all_match(results, wanted)
    };
    let first = given.first().copied().unwrap_or(Bool);
    let result = results.first().copied().unwrap_or(Bool);
    let slot = |layout: LayoutId, is_list: bool, index: u32| {
        let layout = &module.layouts[layout];
        layout.slots.get(index as usize).filter(|_| layout.is_list == is_list).map(|slot| slot.ty)
    };
    let with_row = |before: &[Type], layout: LayoutId| -> Vec<Type> {
        before
            .iter()
            .copied()
            .chain(module.layouts[layout].slots.iter().map(|slot| slot.ty))
            .collect()
    };
    match operation {
        Operation::Constant(constant) => is(&[], &[result]) && constant_fits(constant, result),
        Operation::Int(IntOperation::And | IntOperation::Or | IntOperation::Xor) => {
            (is_int(first) || first == Bool) && is(&[first, first], &[first])
        }
        Operation::Int(_) => is_int(first) && is(&[first, first], &[first]),
        Operation::Overflowing(_) => is(&[I64, I64], &[I64, Bool]),
        Operation::IntCompare(condition, _) => {
            let is_equality = matches!(condition, Condition::Equal | Condition::NotEqual);
            let has_equality = matches!(first, Bool | Pointer | Reference);
            (is_int(first) || (is_equality && has_equality)) && is(&[first, first], &[Bool])
        }
        Operation::Float(_) => is_float(first) && is(&[first, first], &[first]),
        Operation::FloatUnary(_) => is_float(first) && is(&[first], &[first]),
        Operation::FloatCompare(_) => is_float(first) && is(&[first, first], &[Bool]),
        Operation::Cast(cast) => is(&[first], &[result]) && cast_fits(cast, first, result),
        Operation::Select => !result.is_counted() && is(&[Bool, result, result], &[result]),
        Operation::Pack(kind) => kind.payload().is_some_and(|ty| is(&[ty], &[TAGGED])),
        Operation::Unpack(kind) => kind.payload().is_some_and(|ty| is(&[TAGGED], &[ty])),
        Operation::Refine | Operation::Indifferent | Operation::Negate => is(&[TAGGED], &[TAGGED]),
        Operation::Is(_) => is(&[TAGGED], &[Bool]),
        Operation::ScalarIndex => is(&[TAGGED], &[I32]),
        Operation::Number(_) => is(&[TAGGED, TAGGED], &[TAGGED]),
        Operation::NumberCompare(_) => is(&[TAGGED, TAGGED], &[Bool]),
        Operation::Compress(kind) => is(&[TAGGED], &[Type::Compact(kind)]),
        Operation::Expand(kind) => is(&[Type::Compact(kind)], &[TAGGED]),
        Operation::ToDouble => is(&[TAGGED], &[F64]),
        Operation::New(layout) => !module.layouts[layout].is_list && is(&[], &[Reference]),
        Operation::Load(layout, index) => {
            slot(layout, false, index).is_some_and(|ty| is(&[Reference], &[ty]))
        }
        Operation::Store(layout, index) => {
            slot(layout, false, index).is_some_and(|ty| is(&[Reference, ty], &[]))
        }
        Operation::LoadGlobal(global) => is(&[], &[module.globals[global].ty]),
        Operation::StoreGlobal(global) => is(&[module.globals[global].ty], &[]),
        Operation::ListNew(layout) => module.layouts[layout].is_list && is(&[I64], &[Reference]),
        Operation::ListLength(_) | Operation::TextLength => is(&[Reference], &[I64]),
        Operation::ListLoad(layout, column) => {
            slot(layout, true, column).is_some_and(|ty| is(&[Reference, I64], &[ty]))
        }
        Operation::ListStore(layout, column) => {
            slot(layout, true, column).is_some_and(|ty| is(&[Reference, I64, ty], &[]))
        }
        Operation::ListStoreWord(layout, column) => {
            matches!(slot(layout, true, column), Some(Type::Compact(_)))
                && is(&[Reference, I64, I64], &[])
        }
        Operation::ListPush(layout) => is(&with_row(&[Reference], layout), &[]),
        Operation::ListInsert(layout) => is(&with_row(&[Reference, I64], layout), &[]),
        Operation::ListRemove(_) => is(&[Reference, I64, I64], &[]),
        Operation::ListReserve(_) | Operation::ListExtend(_) => is(&[Reference, I64], &[]),
        Operation::ListRows(_) => is(&[Reference], &[Pointer]),
        Operation::PinRows(_) => is(&[Reference], &[Reference]),
        Operation::TextAt => is(&[Reference, I64], &[I32]),
        Operation::Call(callee) => {
            let callee = &module.functions[callee];
            !callee.linkage.is_foreign() && is(&types(callee, callee.parameters()), &callee.results)
        }
        Operation::FunctionAddress(function) => {
            module.functions[function].linkage.is_foreign() && is(&[], &[Pointer])
        }
        Operation::CallExtern(callee) => {
            let callee = &module.externs[callee];
            let parameters: Vec<_> =
                callee.parameters.iter().map(|parameter| parameter.ty).collect();
            is(&parameters, callee.result.as_slice())
        }
        Operation::Retain | Operation::Release(_) => first.is_counted() && is(&[first], &[]),
        Operation::KeepAlive => is(&[first], &[]),
        Operation::Describe(_) => results.is_empty(),
    }
}

fn constant_fits(constant: Constant, ty: Type) -> bool {
    match constant {
        Constant::Int(_) => is_int(ty) || ty == Bool || ty.is_tagged(),
        Constant::Float(_) => is_float(ty) || ty.is_tagged(),
        Constant::Decimal { .. } => ty.is_tagged(),
        Constant::Null => matches!(ty, Reference | Pointer | Tagged(_)),
        Constant::Text(_) => ty == Reference,
        Constant::Site(_) => ty == I64,
        Constant::Vacant => true,
    }
}

fn cast_fits(cast: Cast, from: Type, to: Type) -> bool {
    match cast {
        Cast::Extend(_) => (is_int(from) || from == Bool) && from.int_bits() < to.int_bits(),
        Cast::Truncate => is_int(to) && from.int_bits() > to.int_bits(),
        Cast::IntToFloat(_) => is_int(from) && is_float(to),
        Cast::FloatToInt(_) | Cast::WholePart => is_float(from) && is_int(to),
        Cast::Float => matches!((from, to), (F32, F64) | (F64, F32)),
        Cast::Bits => matches!(
            (from, to),
            (F32, I32)
                | (I32, F32)
                | (F64 | Pointer | Reference | Type::Compact(_), I64)
                | (I64, F64 | Pointer)
        ),
    }
}

fn is_int(ty: Type) -> bool {
    ty.int_bits().is_some()
}

fn is_float(ty: Type) -> bool {
    matches!(ty, F32 | F64)
}
