//! Makes instances, and reads and assigns their fields.
//!
//! A constructor may let `this` escape before it has assigned every field. A field that can be read
//! that early, and has no default, has a [`Guard`]. Every read of a field, in generated code too, goes
//! through [`Emitter::load_field`] or tests the guard itself: the optimiser takes what a slot may hold
//! from the stores to it, so no slot may be loaded that was never stored.

use collie_sema::tree::FieldId;

use super::prelude::*;

use crate::tables::{FieldSlot, Guard};

impl Emitter<'_, '_, '_> {
    pub fn load(&mut self, location: &Location, ty: TypeId) -> Value {
        Value { ty, parts: self.code.load_parts(location, &self.types.parts(ty)) }
    }

    pub fn store(&mut self, location: &Location, value: &Value) {
        debug_assert_eq!(value.parts.len(), self.types.parts(value.ty).len());
        self.code.store_parts(location, &value.parts);
    }

    /// The contents of all the slots of a record.
    pub fn load_record(&mut self, record: ValueId, layout: LayoutId) -> Values {
        let slots = &self.tables.layouts.all[layout].slots;
        let load = |(index, slot): (u32, &ir::Slot)| {
            self.code.builder.value(Operation::Load(layout, index), &[record], slot.ty)
        };
        (0..).zip(slots).map(load).collect()
    }

    pub fn construct(
        &mut self,
        class: TypeId,
        constructor: &Callee,
        mut arguments: Vec<Value>,
    ) -> Flow {
        self.tables.universe.note_instance(class);
        let record = self.tables.layouts.record(self.types, class);
        let defaulted =
            self.tables.instances.defaulted_fields(self.types, &record, constructor.function);
        let object = Value::new(class, self.code.new_record(record.layout, &[]));
        for slot in defaulted.iter().map(|&index| record.fields[index]) {
            let at = |first| Location::Slots { record: object.id(), layout: record.layout, first };
            let (start, first) = match slot.guard {
                Guard::None => (self.default_value(slot.ty)?.parts, slot.first),
                Guard::Null => (Values::from_elem(self.code.null_reference(), 1), slot.first),
                Guard::Flag(flag) => (self.boolean(false).parts, flag),
            };
            self.code.store_parts(&at(first), &start);
        }
        arguments.insert(0, object.clone());
        self.call(constructor, arguments)?;
        Ok(object)
    }

    /// A new instance with the same fields. One that is not assigned yet is not in the copy either.
    pub fn copy_instance(&mut self, object: &Value) -> Flow {
        let record = self.tables.layouts.record(self.types, object.ty);
        let (layout, copy) = (record.layout, self.code.new_record(record.layout, &[]));
        let copy_slots = |this: &mut Self, first, ty| {
            let value = this.load(&Location::Slots { record: object.id(), layout, first }, ty);
            this.store(&Location::Slots { record: copy, layout, first }, &value);
            value
        };
        for slot in &record.fields {
            let Guard::Flag(flag) = slot.guard else {
                copy_slots(self, slot.first, slot.ty);
                continue;
            };
            // Until the flag is set, nothing has been stored in the field's own slots.
            let is_assigned = copy_slots(self, flag, TypeId::BOOL).id();
            let assigned = |this: &mut Self| Ok(copy_slots(this, slot.first, slot.ty));
            self.choose(is_assigned, TypeId::NONE, assigned, |this| Ok(this.nothing()))?;
        }
        Ok(Value::new(object.ty, copy))
    }

    pub fn field_slot(&mut self, object: &Value, field: FieldId) -> Flow<FieldSlot> {
        match self.tables.layouts.record(self.types, object.ty).slot(field) {
            Some(slot) => Ok(slot),
            None => self.fault("a field is used on a type that lacks it"),
        }
    }

    pub fn load_field(&mut self, object: &Value, slot: FieldSlot) -> Flow {
        let (record, layout) =
            (object.id(), self.tables.layouts.record(self.types, object.ty).layout);
        let location = Location::Slots { record, layout, first: slot.first };
        let is_assigned = match slot.guard {
            Guard::None => return Ok(self.load(&location, slot.ty)),
            Guard::Null => {
                let (content, null) = (self.load(&location, slot.ty), self.code.null_reference());
                self.code.int_compare(Condition::NotEqual, Unsigned, content.id(), null)
            }
            Guard::Flag(flag) => {
                self.code.builder.value(Operation::Load(layout, flag), &[record], Repr::Bool)
            }
        };
        let name = self.types.tree().fields[slot.field].name.clone();
        self.require(&[is_assigned], |this| this.fail_unassigned(&name))?;
        Ok(self.load(&location, slot.ty))
    }

    /// Finds a field that is about to be assigned.
    pub fn locate_field(&mut self, object: &Value, slot: FieldSlot) -> Location {
        let (record, layout) =
            (object.id(), self.tables.layouts.record(self.types, object.ty).layout);
        if let Guard::Flag(first) = slot.guard {
            let assigned = self.boolean(true);
            self.store(&Location::Slots { record, layout, first }, &assigned);
        }
        Location::Slots { record, layout, first: slot.first }
    }
}
