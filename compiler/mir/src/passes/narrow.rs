//! Stores each slot, global and column of a list in the smallest form that holds all its values:
//! a list of `number` that only ever holds doubles becomes a flat array of them.

use indexmap::IndexMap;
use rustc_hash::FxHashMap;

use super::sequence::{Sequence, rewrite};
use crate::inference::{Fact, Family, Inference, Place, Range, ScalarSet};
use crate::ir::Signedness::{Signed, Unsigned};
use crate::ir::*;

/// How a tagged value is kept.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Form {
    Unchanged(Type),
    Payload {
        kind: Kind,
        ty: Type,
        signedness: Signedness,
    },
    /// In one word, for a column whose values are nearly always of this kind.
    Compact(Kind),
}

pub fn narrow_storage(module: &mut Module, inference: &Inference) {
    let mut lists = ListLayouts::default();
    for id in module.functions.keys() {
        let mut function = std::mem::take(&mut module.functions[id]);
        rewrite(&mut function, |code, mut instruction| {
            let accesses: Vec<_> = instruction
                .accesses()
                .map(|(access, _)| {
                    let place = inference.families.place(module, id, &instruction, access);
                    form_of(inference, place, module.access_type(access))
                })
                .collect();
            let is_new = matches!(instruction.operation, Operation::ListNew(_));
            let list =
                if is_new { instruction.results.first() } else { instruction.arguments.first() }
                    .copied();
            if let Some((layout, list)) = instruction.operation.list_layout_mut().zip(list) {
                *layout =
                    lists.narrowed(module, inference, inference.families.of(id, list), *layout);
            }
            convert_accesses(code, instruction, &accesses);
        });
        module.functions[id] = function;
    }
    for id in module.layouts.keys() {
        for index in (0..module.layouts[id].slots.len())
            .filter(|_| !module.layouts[id].is_list)
            .collect::<Vec<_>>()
        {
            let place = Place::slot(module, id, index as u32);
            let slot = &mut module.layouts[id].slots[index];
            slot.ty = form_of(inference, place, slot.ty).ty();
        }
    }
    for (id, global) in &mut module.globals {
        global.ty = form_of(inference, Place::Global(id), global.ty).ty();
    }
}

#[derive(Default)]
struct ListLayouts {
    by_family: FxHashMap<(Family, LayoutId), LayoutId>,
    by_columns: IndexMap<(LayoutId, Vec<Type>), LayoutId>,
}

impl ListLayouts {
    fn narrowed(
        &mut self,
        module: &mut Module,
        inference: &Inference,
        family: Family,
        origin: LayoutId,
    ) -> LayoutId {
        *self.by_family.entry((family, origin)).or_insert_with(|| {
            let mut layout = module.layouts[origin].clone();
            let before: Vec<_> = layout.slots.iter().map(|slot| slot.ty).collect();
            for (slot, column) in layout.slots.iter_mut().zip(0..) {
                slot.ty = form_of(inference, Place::Column(family, origin, column), slot.ty).ty();
            }
            let columns: Vec<_> = layout.slots.iter().map(|slot| slot.ty).collect();
            if columns == before {
                return origin;
            }
            layout.origin = Some(origin);
            layout.is_cyclic &= columns.iter().any(|ty| ty.may_point());
            *self.by_columns.entry((origin, columns)).or_insert_with(|| module.layouts.push(layout))
        })
    }
}

fn form_of(inference: &Inference, place: Place, declared: Type) -> Form {
    let Fact { kinds, likely, leans_double, range, scalars, .. } = inference.at(place);
    let is_exposed =
        matches!(place, Place::Column(family, ..) if inference.families.is_exposed(family));
    let fits_word =
        matches!(place, Place::Column(..)) && (Kinds::INTEGER | Kinds::DOUBLE).contains(kinds);
    let integer = |kind| {
        let widths = [(Type::I8, 8), (Type::I16, 16), (Type::I32, 32)].into_iter();
        let mut forms = widths.flat_map(|(ty, bits)| {
            [(ty, Unsigned, Range::unsigned(bits)), (ty, Signed, Range::signed(bits))]
        });
        let (ty, signedness, _) =
            forms.find(|&(.., held)| range.is_within(held)).unwrap_or((Type::I64, Signed, range));
        Form::Payload { kind, ty, signedness }
    };
    match (kinds, scalars) {
        _ if !declared.is_tagged() || is_exposed => Form::Unchanged(declared),
        (Kinds::SMALL, _) => integer(Kind::Small),
        (Kinds::SCALAR, ScalarSet::Only(index)) => integer(Kind::Scalar(index)),
        (Kinds::DOUBLE, _) => {
            Form::Payload { kind: Kind::Double, ty: Type::F64, signedness: Signed }
        }
        (Kinds::REFERENCE, _) => {
            Form::Payload { kind: Kind::Reference, ty: Type::Reference, signedness: Signed }
        }
        _ if fits_word && likely == Kinds::SMALL => Form::Compact(Kind::Small),
        _ if fits_word && leans_double && Kinds::MACHINE.contains(likely) => {
            Form::Compact(Kind::Double)
        }
        // A place that is new or vacant holds the integer 0.
        _ => Form::Unchanged(Type::Tagged(kinds | Kinds::SMALL)),
    }
}

impl Form {
    fn ty(self) -> Type {
        match self {
            Form::Unchanged(ty) | Form::Payload { ty, .. } => ty,
            Form::Compact(kind) => Type::Compact(kind),
        }
    }
}

/// `forms` has one entry for each access.
fn convert_accesses(code: &mut Sequence, mut instruction: Instruction, forms: &[Form]) {
    if let (&[form], &[result]) = (forms, &instruction.results[..]) {
        let mut load = || code.value(instruction.operation, &instruction.arguments, form.ty());
        let (operation, operand) = match form {
            Form::Unchanged(_) => return code.keep(instruction),
            Form::Compact(kind) => (Operation::Expand(kind), load()),
            Form::Payload { kind, ty, signedness } => {
                let stored = load();
                (
                    Operation::Pack(kind),
                    code.resize(stored, signedness, kind.payload().unwrap_or(ty)),
                )
            }
        };
        return code.define(&[result], operation, &[operand]);
    }
    for (value, &form) in instruction.arguments.iter_mut().rev().zip(forms.iter().rev()) {
        *value = match form {
            Form::Unchanged(_) => *value,
            Form::Compact(kind) => code.value(Operation::Compress(kind), &[*value], form.ty()),
            Form::Payload { kind, ty, signedness } => {
                let payload = code.unpack(kind, *value);
                code.resize(payload, signedness, ty)
            }
        };
    }
    code.keep(instruction);
}
