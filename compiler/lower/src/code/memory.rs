//! Loads and stores, wherever the parts of a value lie.

use collie_mir::builder::Variable;
use smallvec::SmallVec;

use super::Code;
use crate::prelude::*;

/// Where the parts of a value lie, once every check has been made.
pub enum Location {
    Registers(SmallVec<[Variable; 2]>, Option<ir::LocalId>),
    Globals(Vec<ir::GlobalId>),
    Slots { record: ValueId, layout: LayoutId, first: u32 },
    Row { list: ValueId, layout: LayoutId, row: ValueId },
}

impl Code {
    pub fn load_parts(&mut self, location: &Location, reprs: &[Repr]) -> Values {
        let parts = (0..).zip(reprs).map(|(index, &repr)| match *location {
            Location::Registers(ref holders, _) => self.builder.get(holders[index as usize]),
            Location::Globals(ref globals) => {
                self.builder.value(Operation::LoadGlobal(globals[index as usize]), &[], repr)
            }
            Location::Slots { record, layout, first } => {
                self.builder.value(Operation::Load(layout, first + index), &[record], repr)
            }
            Location::Row { list, layout, row } => {
                self.builder.value(Operation::ListLoad(layout, index), &[list, row], repr)
            }
        });
        parts.collect()
    }

    pub fn store_parts(&mut self, location: &Location, parts: &[ValueId]) {
        for (index, &part) in (0..).zip(parts) {
            let (operation, arguments): (_, &[_]) = match *location {
                Location::Registers(ref holders, _) => {
                    self.builder.set(holders[index as usize], part);
                    continue;
                }
                Location::Globals(ref globals) => {
                    (Operation::StoreGlobal(globals[index as usize]), &[part])
                }
                Location::Slots { record, layout, first } => {
                    (Operation::Store(layout, first + index), &[record, part])
                }
                Location::Row { list, layout, row } => {
                    (Operation::ListStore(layout, index), &[list, row, part])
                }
            };
            self.builder.emit(operation, arguments, &[]);
        }
        if let Location::Registers(_, Some(local)) = *location {
            self.builder.emit(Operation::Describe(local), parts, &[]);
        }
    }

    /// A new record whose slots hold these parts.
    pub fn new_record(&mut self, layout: LayoutId, parts: &[ValueId]) -> ValueId {
        let record = self.builder.value(Operation::New(layout), &[], Repr::Reference);
        self.store_parts(&Location::Slots { record, layout, first: 0 }, parts);
        record
    }
}
