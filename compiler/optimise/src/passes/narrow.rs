//! Stores each slot, global and column of a list in the smallest form that holds all its values:
//! a list of `number` that only ever holds doubles becomes a flat array of them.
//!
//! ```text
//! x: <double> = list_load xs, i    ==>    raw: f64 = list_load xs, i
//!                                         x: <double> = pack.double raw
//! ```
//!
//! The proof of a place covers every store to it, so no store loses anything. Lists of different
//! families never meet, so each can have its own layout. One that the runtime or C sees keeps its own.

use indexmap::IndexMap;
use rustc_hash::FxHashMap;

use crate::inference::{Family, Hint, Inference, Place, Proof, Range, ScalarSet};
use collie_mir::edit::{Sequence, rewrite};
use collie_mir::ir::Signedness::{Signed, Unsigned};
use collie_mir::ir::*;
use collie_mir::recipes::compact;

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

pub fn narrow_storage(module: &mut Module, inference: Inference) {
    let (inference, proofs) = (&inference, inference.proofs());
    let mut lists = ListLayouts::default();
    for id in module.functions.keys() {
        let mut function = std::mem::take(&mut module.functions[id]);
        rewrite(&mut function, |code, mut instruction| {
            let accesses: Vec<_> = instruction
                .accesses()
                .map(|(access, _)| {
                    let place = proofs.families().place(module, id, &instruction, access);
                    form_of(inference, place, module.access_type(access))
                })
                .collect();
            let is_new = matches!(instruction.operation, Operation::ListNew(_));
            let list =
                if is_new { instruction.results.first() } else { instruction.arguments.first() }
                    .copied();
            if let Some((layout, list)) = instruction.operation.list_layout_mut().zip(list) {
                *layout =
                    lists.narrowed(module, inference, proofs.families().of(id, list), *layout);
            }
            let flag =
                instruction.operation.list_layout_mut().and_then(|it| module.layouts[*it].box_flag);
            convert_accesses(code, instruction, &accesses, |value, kind| {
                flag.filter(|_| !needs_no_box(proofs.stored(id, value), kind))
            });
        });
        module.functions[id] = function;
    }
    for id in module.layouts.keys().filter(|&id| !module.layouts[id].is_list).collect::<Vec<_>>() {
        // From the last slot to the first, the declaring layout only moves toward the root.
        let mut declaring = id;
        for index in (0..module.layouts[id].slots.len() as u32).rev() {
            declaring = module.declaring_layout(declaring, index);
            let slot = &mut module.layouts[id].slots[index as usize];
            slot.ty = form_of(inference, Place::Slot(declaring, index), slot.ty).ty();
        }
    }
    for (id, global) in &mut module.globals {
        global.ty = form_of(inference, Place::Global(id), global.ty).ty();
    }
}

fn needs_no_box(proof: Proof, kind: Kind) -> bool {
    (Kinds::SMALL | kind.into()).contains(proof.kinds)
        && proof.range.is_within(Range::unboxed(kind))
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
            let has_words = columns.iter().any(|ty| matches!(ty, Type::Compact(_)));
            *self.by_columns.entry((origin, columns)).or_insert_with(|| {
                let flag = Slot::new(format!("{} has boxes", layout.name), Type::Bool);
                layout.box_flag = has_words.then(|| module.globals.push(flag));
                module.layouts.push(layout)
            })
        })
    }
}

/// The type that a place would get.
pub fn narrowed_type(inference: &Inference, place: Place, declared: Type) -> Type {
    form_of(inference, place, declared).ty()
}

fn form_of(inference: &Inference, place: Place, declared: Type) -> Form {
    let Proof { kinds, range, scalars, .. } = inference.proofs().at(place);
    // The hint only chooses among forms that hold every number.
    let Hint { likely, leans_double } = inference.hints().at(place);
    let is_exposed = matches!(place, Place::Column(family, ..) if inference.proofs().families().is_exposed(family));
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
        _ if fits_word && leans_double && Kinds::MACHINE.contains(likely) => {
            Form::Compact(Kind::Double)
        }
        _ if fits_word && likely == Kinds::SMALL => Form::Compact(Kind::Small),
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

/// `forms` has one entry for each access. `box_flag` gives the flag that a stored value may set.
fn convert_accesses(
    code: &mut Sequence,
    mut instruction: Instruction,
    forms: &[Form],
    box_flag: impl Fn(ValueId, Kind) -> Option<GlobalId>,
) {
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
            Form::Compact(kind) => {
                let word = code.value(Operation::Compress(kind), &[*value], form.ty());
                if let Some(flag) = box_flag(*value, kind) {
                    note_box(code, word, flag);
                }
                word
            }
            Form::Payload { kind, ty, signedness } => {
                let payload = code.unpack(kind, *value);
                code.resize(payload, signedness, ty)
            }
        };
    }
    code.keep(instruction);
}

fn note_box(code: &mut Sequence, word: ValueId, flag: GlobalId) {
    let bits = code.value(Operation::Cast(Cast::Bits), &[word], Type::I64);
    let is_box = compact::is_pointer(code, bits);
    let before = code.value(Operation::LoadGlobal(flag), &[], Type::Bool);
    let after = code.int(IntOperation::Or, before, is_box);
    code.define(&[], Operation::StoreGlobal(flag), &[after]);
}
