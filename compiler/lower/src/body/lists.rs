//! Lowers list literals: as code for each element, or from a table if that is much less.

use super::Body;
use super::forms::Forms;
use crate::values::prelude::*;

impl Body<'_, '_, '_> {
    pub fn list_literal(&mut self, elements: &[Expression], ty: TypeId) -> Flow {
        let list = self.emit.new_list(ty, elements.len());
        let element_type = self.emit.types.element_type(ty);
        self.each_element(elements, element_type, |emit, element| emit.push(&list, element))?;
        Ok(list)
    }

    /// Evaluates the elements in order, and hands each to `take`.
    fn each_element(
        &mut self,
        elements: &[Expression],
        ty: TypeId,
        take: impl Fn(&mut Emitter, Value) -> Flow<()>,
    ) -> Flow<()> {
        if let Some(table) = Forms::worth_a_table(self.emit.types, elements) {
            let [start, end] =
                [0, elements.len()].map(|row| self.emit.code.int(row as i64, Repr::I64));
            return self.each_row(&table, ty, [start, end], take);
        }
        elements.iter().try_for_each(|element| {
            let element = self.operand(element, ty)?;
            take(&mut self.emit, element)
        })
    }
}
