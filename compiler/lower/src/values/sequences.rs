//! Lengths, elements and checked indices of lists and strings.

use collie_diagnostics::Span;

use super::numbers::fits_i64;
use super::prelude::*;

impl Emitter<'_, '_, '_> {
    pub fn new_list(&mut self, ty: TypeId, capacity: usize) -> Value {
        let capacity = self.code.int(capacity as i64, Repr::I64);
        self.list_with_capacity(ty, capacity)
    }

    pub fn list_with_capacity(&mut self, ty: TypeId, capacity: ValueId) -> Value {
        let new = Operation::ListNew(self.tables.layouts.container(self.types, ty));
        Value::new(ty, self.code.builder.value(new, &[capacity], Repr::Reference))
    }

    pub fn push(&mut self, list: &Value, element: Value) -> Flow<()> {
        let mut arguments = self.widen(element, self.types.element_type(list.ty))?.parts;
        arguments.insert(0, list.id());
        self.code.builder.emit(
            Operation::ListPush(self.tables.layouts.container(self.types, list.ty)),
            &arguments,
            &[],
        );
        Ok(())
    }

    /// The length of a list or string, as an `I64`.
    pub fn length(&mut self, sequence: &Value) -> ValueId {
        let operation = match self.types.kind(sequence.ty) {
            Type::String => Operation::TextLength,
            _ => Operation::ListLength(self.tables.layouts.container(self.types, sequence.ty)),
        };
        self.code.builder.value(operation, &sequence.parts, Repr::I64)
    }

    /// The element of a list or string at a row that is in range.
    pub fn element(&mut self, sequence: &Value, row: ValueId) -> Value {
        if sequence.ty == TypeId::STRING {
            let code = self.code.builder.value(Operation::TextAt, &[sequence.id(), row], Repr::I32);
            return Value::new(TypeId::CHARACTER, code);
        }
        let (location, ty) = self.locate_row(sequence, row);
        self.load(&location, ty)
    }

    /// Where an element of a list lies, and its type.
    pub fn locate_row(&mut self, list: &Value, row: ValueId) -> (Location, TypeId) {
        let element = self.types.element_type(list.ty);
        (
            Location::Row {
                list: list.id(),
                layout: self.tables.layouts.container(self.types, list.ty),
                row,
            },
            element,
        )
    }

    /// Names an indexed expression in a message.
    pub fn quote(&mut self, span: Option<Span>) -> Value {
        const LONGEST: usize = 80;
        let source =
            span.filter(|_| self.site.is_none()).map_or("", |span| self.tables.sources.text(span));
        let mut shown: String = source.chars().take(LONGEST).collect();
        if shown.len() < source.len() {
            shown.push('…');
        }
        let words: Vec<_> = shown.split_whitespace().collect();
        self.text(&if words.is_empty() { "the sequence".into() } else { words.join(" ") })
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
        let position = match *self.types.kind(index.ty) {
            Type::Int(int) if fits_i64(int) => self.wide_bits(index.id(), int),
            _ => {
                let number = self.number(&index)?;
                let is_small = self.code.is_kind(number, Kinds::SMALL);
                let small = |this: &mut Self| {
                    Ok(Value::new(TypeId::I64, this.code.unpack(Kind::Small, number)))
                };
                let other = |this: &mut Self| {
                    let arguments = arguments(this, number);
                    match Kinds::INTEGER.contains(this.code.builder.type_of(number).kinds()) {
                        true => this.fail(LibraryFunction::FailIndex, arguments),
                        false => this.call_library(LibraryFunction::CheckedIndex, arguments),
                    }
                };
                self.expect(is_small, TypeId::I64, small, other)?.id()
            }
        };
        let length = self.length(sequence);
        let check = |this: &mut Self, row| {
            let is_inside = this.code.int_compare(Condition::Less, Unsigned, row, length);
            this.require(&[is_inside], |this| {
                let index = this.code.pack(Kind::Small, position);
                let arguments = arguments(this, index);
                this.fail(LibraryFunction::FailIndex, arguments)
            })?;
            Ok(Value::new(TypeId::I64, row))
        };
        let from_end = |this: &mut Self| {
            let row = this.code.int_operation(IntOperation::Add, position, length);
            check(this, row)
        };
        let row = match self.code.known_int(position) {
            Some(0..) => check(self, position),
            Some(_) => from_end(self),
            None => {
                let is_inside = self.code.int_compare(Condition::Less, Unsigned, position, length);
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
}
