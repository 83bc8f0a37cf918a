//! Reads and assigns variables, fields and elements, and makes instances.

use collie_diagnostics::Span;
use collie_sema::tree::{FieldId, Place, Storage};
use smallvec::SmallVec;

use super::expressions::unwidened;
use crate::prelude::*;
use crate::program::{FieldSlot, Guard};
use collie_mir::builder::Variable;

/// Where the parts of a value lie, once every check has been made.
pub enum Location {
    Registers(SmallVec<[Variable; 2]>, Option<ir::LocalId>),
    Globals(Vec<ir::GlobalId>),
    Slots { record: ValueId, layout: LayoutId, first: u32 },
    Row { list: ValueId, layout: LayoutId, row: ValueId },
}

/// A place whose operands are evaluated.
enum Target {
    Variable(VariableId),
    Field(Value, FieldId),
    Element(Value, Value, Span),
}

impl Emitter<'_, '_, '_> {
    pub fn read(&mut self, place: &Place) -> Flow {
        match self.target(place)? {
            Target::Variable(variable) => {
                let (location, ty) = self.locate_variable(variable, true)?;
                Ok(self.load(&location, ty))
            }
            Target::Field(object, field) => {
                let slot = self.field_slot(&object, field)?;
                self.load_field(&object, slot)
            }
            Target::Element(sequence, index, span) => {
                let row = self.checked_row(&sequence, index, |this| this.quote(Some(span)))?;
                Ok(self.element(&sequence, row))
            }
        }
    }

    pub fn assign(&mut self, place: &Place, value: &Expression) -> Flow {
        let target = self.target(place)?;
        if let ExpressionKind::Join(parts) = &unwidened(value).kind
            && self.shared.contains(value.ty, TypeId::STRING)
        {
            let pieces = self.pieces(parts)?;
            let (location, ty) = self.locate_for_writing(target)?;
            if !matches!(location, Location::Registers(..)) {
                // With the old string gone from its place, `s += t` finds it unshared and appends in place.
                let vacant = self.vacant(ty);
                self.store(&location, &vacant);
            }
            let text = self.join(pieces)?;
            return self.store_as(&location, text, ty);
        }
        let value = self.expression(value)?;
        let (location, ty) = self.locate_for_writing(target)?;
        self.store_as(&location, value, ty)
    }

    pub fn load(&mut self, location: &Location, ty: TypeId) -> Value {
        let reprs = self.shared.parts(ty);
        let parts = (0..).zip(reprs).map(|(index, repr)| match *location {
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
        Value { ty, parts: parts.collect() }
    }

    pub fn store(&mut self, location: &Location, value: &Value) {
        self.store_parts(location, &value.parts);
        if let Location::Registers(_, local) = location {
            self.describe(*local, value);
        }
    }

    /// A new record whose slots hold these parts.
    pub fn new_record(&mut self, layout: LayoutId, parts: &[ValueId]) -> ValueId {
        let record = self.builder.value(Operation::New(layout), &[], Repr::Reference);
        self.store_parts(&Location::Slots { record, layout, first: 0 }, parts);
        record
    }

    /// The contents of all the slots of a record.
    pub fn load_record(&mut self, record: ValueId, layout: LayoutId) -> Values {
        let slots = &self.shared.module.layouts[layout].slots;
        let load = |(index, slot): (u32, &ir::Slot)| {
            self.builder.value(Operation::Load(layout, index), &[record], slot.ty)
        };
        (0..).zip(slots).map(load).collect()
    }

    pub fn construct(
        &mut self,
        class: TypeId,
        constructor: &Callee,
        mut arguments: Vec<Value>,
    ) -> Flow {
        self.shared.note_instance(class);
        let record = self.shared.record(class);
        let assigned = self.shared.fields_assigned_first(constructor.function);
        let object = Value::new(class, self.new_record(record.layout, &[]));
        for &slot in &record.fields {
            let at = |first| Location::Slots { record: object.id(), layout: record.layout, first };
            let (start, first) = match slot.guard {
                _ if assigned.contains(&slot.field) => continue,
                Guard::None => (self.default_value(slot.ty)?.parts, slot.first),
                Guard::Null => (Values::from_elem(self.null_reference(), 1), slot.first),
                Guard::Flag(flag) => (self.boolean(false).parts, flag),
            };
            self.store_parts(&at(first), &start);
        }
        arguments.insert(0, object.clone());
        self.call(constructor, arguments)?;
        Ok(object)
    }

    /// A new instance with the same fields. One that is not assigned yet is not in the copy either.
    pub fn copy_instance(&mut self, object: &Value) -> Flow {
        let record = self.shared.record(object.ty);
        let (layout, copy) = (record.layout, self.new_record(record.layout, &[]));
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

    pub fn load_field(&mut self, object: &Value, slot: FieldSlot) -> Flow {
        let (record, layout) = (object.id(), self.shared.record(object.ty).layout);
        let location = Location::Slots { record, layout, first: slot.first };
        let is_assigned = match slot.guard {
            Guard::None => return Ok(self.load(&location, slot.ty)),
            Guard::Null => {
                let (content, null) = (self.load(&location, slot.ty), self.null_reference());
                self.int_compare(Condition::NotEqual, Unsigned, content.id(), null)
            }
            Guard::Flag(flag) => {
                self.builder.value(Operation::Load(layout, flag), &[record], Repr::Bool)
            }
        };
        let name = self.shared.program().fields[slot.field].name.clone();
        self.require(&[is_assigned], |this| this.fail_unassigned(&name))?;
        Ok(self.load(&location, slot.ty))
    }

    /// Finds a field that is about to be assigned.
    pub fn locate_field(&mut self, object: &Value, slot: FieldSlot) -> Location {
        let (record, layout) = (object.id(), self.shared.record(object.ty).layout);
        if let Guard::Flag(first) = slot.guard {
            let assigned = self.boolean(true);
            self.store(&Location::Slots { record, layout, first }, &assigned);
        }
        Location::Slots { record, layout, first: slot.first }
    }

    /// Names an indexed expression in a message.
    pub fn quote(&mut self, span: Option<Span>) -> Value {
        const LONGEST: usize = 80;
        let source =
            span.filter(|_| self.site.is_none()).map_or("", |span| self.shared.sources.text(span));
        let mut shown: String = source.chars().take(LONGEST).collect();
        if shown.len() < source.len() {
            shown.push('…');
        }
        let words: Vec<_> = shown.split_whitespace().collect();
        self.text(&if words.is_empty() { "the sequence".into() } else { words.join(" ") })
    }

    fn target(&mut self, place: &Place) -> Flow<Target> {
        Ok(match place {
            Place::Variable(variable) => Target::Variable(*variable),
            Place::Field(object, field) => Target::Field(self.expression(object)?, *field),
            Place::Element(sequence, index) => {
                Target::Element(self.expression(sequence)?, self.expression(index)?, sequence.span)
            }
        })
    }

    fn locate_for_writing(&mut self, target: Target) -> Flow<(Location, TypeId)> {
        match target {
            Target::Variable(variable) => self.locate_variable(variable, false),
            Target::Field(object, field) => {
                let slot = self.field_slot(&object, field)?;
                Ok((self.locate_field(&object, slot), slot.ty))
            }
            Target::Element(list, index, span) => {
                let row = self.checked_row(&list, index, |this| this.quote(Some(span)))?;
                Ok(self.locate_row(&list, row))
            }
        }
    }

    fn locate_variable(&mut self, variable: VariableId, is_read: bool) -> Flow<(Location, TypeId)> {
        match self.shared.program().variables[variable].storage {
            Storage::Frame(_) => self.locate_local(variable),
            _ => Ok((self.locate_global(variable, is_read)?, self.variable_type(variable))),
        }
    }

    fn field_slot(&mut self, object: &Value, field: FieldId) -> Flow<FieldSlot> {
        match self.shared.record(object.ty).fields.iter().find(|slot| slot.field == field) {
            Some(&slot) => Ok(slot),
            None => self.fault("a field is used on a type that lacks it"),
        }
    }

    fn store_as(&mut self, location: &Location, value: Value, ty: TypeId) -> Flow {
        let stored = self.widen(value.clone(), ty)?;
        self.store(location, &stored);
        Ok(value)
    }

    fn store_parts(&mut self, location: &Location, parts: &[ValueId]) {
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
    }
}
