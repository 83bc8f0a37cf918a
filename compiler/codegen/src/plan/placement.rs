//! Where the slots of a record, or the columns of a list's row, lie in memory.

use std::cmp::Reverse;

use collie_mir::ir::{self, LayoutId, Type};
use cranelift_entity::{EntitySet, SecondaryMap};

#[derive(Clone, Debug, Default)]
pub struct Placement {
    /// Of each slot, from the start of the record or row.
    pub offsets: Vec<u64>,
    /// The bytes of a record with its header, or of one row.
    pub size: u64,
    /// The end of the last slot, from where a derived record goes on.
    end: u64,
}

/// The bytes that a value takes in memory.
pub fn size_of_type(ty: Type) -> u64 {
    match ty {
        Type::Bool | Type::I8 => 1,
        Type::I16 => 2,
        Type::I32 | Type::F32 => 4,
        Type::I64 | Type::F64 | Type::Pointer | Type::Reference | Type::Compact(_) => WORD,
        Type::Tagged(_) => 2 * WORD,
    }
}

pub fn place_all(mir: &ir::Module) -> SecondaryMap<LayoutId, Placement> {
    let mut placements = SecondaryMap::new();
    let mut placed = EntitySet::new();
    for layout in mir.layouts.keys() {
        let ancestry = std::iter::successors(Some(layout), |&id| mir.layouts[id].base);
        let missing: Vec<_> = ancestry.take_while(|&id| placed.insert(id)).collect();
        for &id in missing.iter().rev() {
            let layout = &mir.layouts[id];
            placements[id] = place(layout, layout.base.map(|base| &placements[base]));
        }
    }
    placements
}

const WORD: u64 = 8;

fn alignment(ty: Type) -> u64 {
    size_of_type(ty).min(WORD)
}

/// Puts a layout's own slots after those of its base, the widest first so as to leave no gaps.
fn place(layout: &ir::Layout, base: Option<&Placement>) -> Placement {
    let header = if layout.is_list { 0 } else { WORD };
    let mut end = base.map_or(header, |base| base.end);
    let mut offsets = base.map(|base| base.offsets.clone()).unwrap_or_default();
    let mut own: Vec<_> = (offsets.len()..layout.slots.len()).collect();
    own.sort_by_key(|&slot| Reverse(alignment(layout.slots[slot].ty)));
    offsets.resize(layout.slots.len(), 0);
    for slot in own {
        let ty = layout.slots[slot].ty;
        offsets[slot] = end.next_multiple_of(alignment(ty));
        end = offsets[slot] + size_of_type(ty);
    }
    let widest = layout.slots.iter().map(|slot| alignment(slot.ty)).fold(header.max(1), u64::max);
    Placement { offsets, size: end.next_multiple_of(widest), end }
}

#[cfg(test)]
mod tests {
    use collie_mir::ir::{Kinds, Layout, Slot};

    use super::*;

    fn layout(is_list: bool, types: &[Type]) -> Layout {
        let slots = types.iter().map(|&ty| Slot::new(String::new(), ty)).collect();
        Layout {
            name: String::new(),
            is_list,
            slots,
            base: None,
            origin: None,
            is_cyclic: false,
            box_flag: None,
        }
    }

    #[test]
    fn a_derived_record_keeps_the_offsets_of_its_base_and_fills_its_padding() {
        let mut types = vec![Type::Bool, Type::Tagged(Kinds::NUMBER), Type::I16];
        let base = place(&layout(false, &types), None);
        assert_eq!((&base.offsets[..], base.size), (&[26, 8, 24][..], 32));
        types.push(Type::I32);
        let derived = place(&layout(false, &types), Some(&base));
        assert_eq!((&derived.offsets[..], derived.size), (&[26, 8, 24, 28][..], 32));
    }

    #[test]
    fn a_row_has_no_header_and_only_the_alignment_that_it_needs() {
        assert_eq!(place(&layout(true, &[Type::I8]), None).size, 1);
        assert_eq!(place(&layout(true, &[Type::I8, Type::I32]), None).size, 8);
    }
}
