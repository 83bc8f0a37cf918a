//! Emits the loop that builds a large literal from its [`Forms`].
//!
//! Each form is emitted once, and reads its constants from columns of bytes, which are kept as string
//! constants. Rows and their parts are visited in the order of the source, so any other expressions
//! among them run when they would have anyway.

use super::Body;
use super::forms::{Columns, Forms, Group};
use crate::values::prelude::*;

impl Body<'_, '_, '_> {
    /// Adds an element for each row from `start` up to `end`.
    pub fn fill(
        &mut self,
        collection: &Value,
        [start, end]: [ValueId; 2],
        element: impl FnOnce(&mut Self, ValueId) -> Flow,
    ) -> Flow<()> {
        let code = &mut self.emit.code;
        let (head, mut round, mut done) =
            (code.builder.block(&[Repr::I64]), code.junction(), code.junction());
        code.builder.jump(head, &[start]);
        let row = code.builder.switch_to(head)[0];
        let goes_on = code.int_compare(Condition::Less, Signed, row, end);
        code.fork(goes_on, &mut round, &mut done);
        let value = code.enter(round).and_then(|()| element(self, row));
        if value.and_then(|value| self.emit.add_to(collection, value)).is_ok() {
            let next = self.emit.code.int_operation_with(IntOperation::ExactAdd, row, 1);
            self.emit.code.builder.jump(head, &[next]);
        }
        self.emit.code.enter(done)
    }

    /// The cell in this row, as a value of this type.
    pub fn cell(&mut self, forms: &Forms, ty: TypeId, row: ValueId) -> Flow {
        if let [group] = &forms.groups[..] {
            let value = self.member_of(group, row)?;
            return self.emit.widen(value, ty);
        }
        let (groups, ranks): (Vec<_>, Vec<_>) =
            forms.places.iter().map(|&(group, rank)| (group as i64, rank as i64)).unzip();
        let (group, rank) = (self.column(&groups, row), self.column(&ranks, row));
        let blocks = self.emit.code.switch_over(group, 0..forms.groups.len() as i64);
        let mut merge = self.emit.merge(ty);
        for (group, block) in forms.groups.iter().zip(blocks) {
            self.emit.code.builder.switch_to(block);
            let value = self.member_of(group, rank);
            self.emit.arrive(&mut merge, value);
        }
        self.emit.resume(merge)
    }

    fn member_of(&mut self, group: &Group, row: ValueId) -> Flow {
        let ty = self.concrete(group.ty);
        match &group.columns {
            Columns::Code(cell) => self.expression(cell),
            &Columns::Words(source, ref words) => {
                if self.emit.types.enum_cases(source).is_some() {
                    self.emit.note_user_code();
                }
                let bits = self.column(words, row);
                let value = self.emit.of_bits(bits, source);
                self.emit.convert(value, ty, Mode::Narrow)
            }
            Columns::Decimals { digits, scales } => {
                let digits = self.column(digits, row);
                let arguments =
                    [self.emit.code.pack(Kind::Small, digits), self.column(scales, row)];
                let value =
                    self.emit.runtime("collie_decimal_scaled", &arguments, TypeId::DECIMAL)?;
                self.emit.widen(value, ty)
            }
            Columns::Texts { joined, bounds } => {
                let [start, end] = self.span_of(bounds, row);
                let joined = self.emit.text_constant(joined.clone()).id();
                let value = self.emit.runtime(
                    "collie_text_slice",
                    &[joined, start, end],
                    TypeId::STRING,
                )?;
                self.emit.widen(value, ty)
            }
            Columns::Widened(inner) => self.cell(inner, ty, row),
            Columns::Tuples(members) => {
                let mut parts = Values::new();
                for (member, ty) in
                    members.iter().zip(self.emit.types.members_of_tuple(ty).unwrap_or_default())
                {
                    parts.extend(self.cell(member, ty, row)?.parts);
                }
                Ok(Value { ty, parts })
            }
            Columns::Collections { elements, bounds } => {
                let lengths: Vec<_> = bounds.windows(2).map(|pair| pair[1] - pair[0]).collect();
                let (span, capacity) = (self.span_of(bounds, row), self.column(&lengths, row));
                let collection = self.emit.new_collection(ty, capacity)?;
                let element_type = self.emit.types.element_type(ty);
                self.fill(&collection, span, |this, row| this.cell(elements, element_type, row))?;
                Ok(collection)
            }
        }
    }

    /// `bounds[row]` and `bounds[row + 1]`.
    fn span_of(&mut self, bounds: &[i64], row: ValueId) -> [ValueId; 2] {
        let next = self.emit.code.int_operation_with(IntOperation::ExactAdd, row, 1);
        [row, next].map(|row| self.column(bounds, row))
    }

    /// `words[row]`, from a table of as many bytes as the difference from the least word needs.
    fn column(&mut self, words: &[i64], row: ValueId) -> ValueId {
        let least = words.iter().copied().min().unwrap_or(0);
        let excesses = || words.iter().map(|word| word.abs_diff(least));
        let width = excesses().max().unwrap_or(0).checked_ilog2().map_or(0, |top| top / 8 + 1);
        let mut word = self.emit.code.int(least, Repr::I64);
        for shift in (0..width).map(|byte| byte * 8) {
            let bytes = self
                .emit
                .text_constant(excesses().map(|excess| (excess >> shift) as u32 & 0xFF).collect());
            let byte = self.emit.element(&bytes, row);
            let byte = self.emit.bits_of(&byte);
            let part =
                self.emit.code.int_operation_with(IntOperation::ShiftLeft, byte, shift.into());
            word = self.emit.code.int_operation(IntOperation::Add, word, part);
        }
        word
    }
}
