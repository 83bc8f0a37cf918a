//! Tells LLVM which accesses to memory cannot overlap, as type-based alias metadata.

use collie_mir::ir::LayoutId;
use inkwell::values::MetadataValue;

use super::Unit;

/// A part of memory. Two regions are disjoint, except that `Runtime` and `AnySlot` hold others.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Region {
    /// All that a runtime function on numbers and strings can touch: `Header` and `Text`.
    Runtime,
    Header,
    /// All of a string but its header. It is not constant, as strings are appended to in place.
    Text,
    ListLength,
    ListCapacity,
    ListRows,
    Global,
    /// Every `Slot`.
    AnySlot,
    /// A slot of the record that declares it, or a column of a list.
    Slot(LayoutId, u32),
}

impl<'ctx> Unit<'_, 'ctx> {
    /// The `!tbaa` of an access to this region.
    pub fn access_tag(&self, region: Region) -> MetadataValue<'ctx> {
        self.node_and_tag(region)[1]
    }

    pub fn slot_region(&self, layout: LayoutId, slot: u32) -> Region {
        Region::Slot(self.mir.declaring_layout(layout, slot), slot)
    }

    fn node_and_tag(&self, region: Region) -> [MetadataValue<'ctx>; 2] {
        if let Some(&known) = self.regions.borrow().get(&region) {
            return known;
        }
        let context = self.context;
        let parent = match region {
            Region::Header | Region::Text => self.node_and_tag(Region::Runtime)[0],
            Region::Slot(..) => self.node_and_tag(Region::AnySlot)[0],
            _ => context.metadata_node(&[context.metadata_string("collie").into()]),
        };
        let name = context.metadata_string(&self.region_name(region));
        let offset = context.i64_type().const_zero().into();
        let node = context.metadata_node(&[name.into(), parent.into(), offset]);
        let tag = context.metadata_node(&[node.into(), node.into(), offset]);
        self.regions.borrow_mut().insert(region, [node, tag]);
        [node, tag]
    }

    /// LLVM tells regions apart by name.
    fn region_name(&self, region: Region) -> String {
        match region {
            Region::Runtime => "runtime".into(),
            Region::Header => "header".into(),
            Region::Text => "text".into(),
            Region::ListLength => "list length".into(),
            Region::ListCapacity => "list capacity".into(),
            Region::ListRows => "list rows".into(),
            Region::Global => "global".into(),
            Region::AnySlot => "slot".into(),
            Region::Slot(id, slot) => {
                let layout = &self.mir.layouts[id];
                // Names may repeat, and a layout's own number would change with every edit.
                let number = self.regions.borrow().len();
                format!("{}.{} ({number})", layout.name, layout.slots[slot as usize].name)
            }
        }
    }
}
