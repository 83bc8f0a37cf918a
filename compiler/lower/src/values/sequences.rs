//! Lengths, elements and checked indices of lists and strings.

use super::numbers::fits_i64;
use crate::code::Location;
use crate::prelude::*;

impl Emitter<'_, '_, '_> {
    pub fn new_list(&mut self, ty: TypeId, capacity: usize) -> Value {
        let (layout, capacity) = (self.shared.container(ty), self.int(capacity as i64, Repr::I64));
        Value::new(ty, self.builder.value(Operation::ListNew(layout), &[capacity], Repr::Reference))
    }

    pub fn push(&mut self, list: &Value, element: Value) -> Flow<()> {
        let mut arguments = self.widen(element, self.element_type(list.ty))?.parts;
        arguments.insert(0, list.id());
        self.builder.emit(Operation::ListPush(self.shared.container(list.ty)), &arguments, &[]);
        Ok(())
    }

    /// The length of a list or string, as an `I64`.
    pub fn length(&mut self, sequence: &Value) -> ValueId {
        let operation = match self.shared.kind(sequence.ty) {
            Type::String => Operation::TextLength,
            _ => Operation::ListLength(self.shared.container(sequence.ty)),
        };
        self.builder.value(operation, &sequence.parts, Repr::I64)
    }

    /// The element of a list or string at a row that is in range.
    pub fn element(&mut self, sequence: &Value, row: ValueId) -> Value {
        if sequence.ty == TypeId::STRING {
            let code = self.builder.value(Operation::TextAt, &[sequence.id(), row], Repr::I32);
            return Value::new(TypeId::CHARACTER, code);
        }
        let (location, ty) = self.locate_row(sequence, row);
        self.load(&location, ty)
    }

    /// Where an element of a list lies, and its type.
    pub fn locate_row(&mut self, list: &Value, row: ValueId) -> (Location, TypeId) {
        let element = self.element_type(list.ty);
        (Location::Row { list: list.id(), layout: self.shared.container(list.ty), row }, element)
    }

    /// The row that an index of any numeric type stands for. `quote` names the sequence.
    pub fn checked_row(
        &mut self,
        sequence: &Value,
        index: Value,
        quote: impl Fn(&mut Self) -> Value,
    ) -> Flow<ValueId> {
        let arguments = |this: &mut Self, index: ValueId| {
            let index = Value::new(TypeId::NUMBER, index);
            vec![index, Value::new(TypeId::I64, this.length(sequence)), quote(this)]
        };
        let position = match *self.shared.kind(index.ty) {
            Type::Int(int) if fits_i64(int) => self.wide_bits(index.id(), int),
            _ => {
                let number = self.number(&index)?;
                let is_small = self.is_kind(number, Kinds::SMALL);
                let small =
                    |this: &mut Self| Ok(Value::new(TypeId::I64, this.unpack(Kind::Small, number)));
                let other = |this: &mut Self| {
                    let arguments = arguments(this, number);
                    match Kinds::INTEGER.contains(this.builder.type_of(number).kinds()) {
                        true => this.fail(LibraryFunction::FailIndex, arguments),
                        false => this.call_library(LibraryFunction::CheckedIndex, arguments),
                    }
                };
                self.expect(is_small, TypeId::I64, small, other)?.id()
            }
        };
        let length = self.length(sequence);
        let check = |this: &mut Self, row| {
            let is_inside = this.int_compare(Condition::Less, Unsigned, row, length);
            this.require(&[is_inside], |this| {
                let index = this.pack(Kind::Small, position);
                let arguments = arguments(this, index);
                this.fail(LibraryFunction::FailIndex, arguments)
            })?;
            Ok(Value::new(TypeId::I64, row))
        };
        let from_end = |this: &mut Self| {
            let row = this.int_operation(IntOperation::Add, position, length);
            check(this, row)
        };
        let row = match self.known_int(position) {
            Some(0..) => check(self, position),
            Some(_) => from_end(self),
            None => {
                let is_inside = self.int_compare(Condition::Less, Unsigned, position, length);
                self.expect(
                    is_inside,
                    TypeId::I64,
                    |_| Ok(Value::new(TypeId::I64, position)),
                    from_end,
                )
            }
        };
        Ok(row?.id())
    }

    fn element_type(&self, list: TypeId) -> TypeId {
        match *self.shared.kind(list) {
            Type::List(element) => element,
            _ => TypeId::NONE,
        }
    }
}
