//! Lowers literals of lists, sets and maps: as code for each element, or from a table if that is
//! much less.

use super::Body;
use super::forms::Forms;
use crate::values::prelude::*;

/// A longer set or map is filled from a list, which takes less code than a call for each element.
const MOST_CALLS: usize = 8;

impl Body<'_, '_, '_> {
    pub fn collection_literal(&mut self, elements: &[Expression], ty: TypeId) -> Flow {
        let length = self.emit.code.int(elements.len() as i64, Repr::I64);
        let collection = self.emit.new_collection(ty, length)?;
        let element_type = self.emit.types.element_type(ty);
        let is_list = matches!(self.emit.types.kind(ty), Type::List(_));
        let rows = [self.emit.code.int(0, Repr::I64), length];
        if let Some(table) = Forms::worth_a_table(self.emit.types, elements) {
            self.fill(&collection, rows, |this, row| this.cell(&table, element_type, row))?;
        } else if !is_list && elements.len() > MOST_CALLS {
            let list_type = self.emit.types.instantiator.intern(Type::List(element_type));
            let list = self.collection_literal(elements, list_type)?;
            self.fill(&collection, rows, |this, row| Ok(this.emit.element(&list, row)))?;
        } else {
            for element in elements {
                let element = self.operand(element, element_type)?;
                self.emit.add_to(&collection, element)?;
            }
        }
        Ok(collection)
    }
}
