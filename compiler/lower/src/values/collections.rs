//! Fills the lists, sets and maps that literals make.

use super::prelude::*;

impl Emitter<'_, '_, '_> {
    /// An empty one. A list has room for so many elements.
    pub fn new_collection(&mut self, ty: TypeId, capacity: ValueId) -> Flow {
        match self.types.kind(ty) {
            Type::List(_) => Ok(self.list_with_capacity(ty, capacity)),
            _ => self.default_value(ty),
        }
    }

    /// A map's element is a tuple of the key and the value.
    pub fn add_to(&mut self, collection: &Value, element: Value) -> Flow<()> {
        let operands = match self.types.kind(collection.ty) {
            Type::List(_) => return self.push(collection, element),
            Type::Named(_, arguments) if arguments.len() == 1 => vec![element],
            _ => self.tuple_members(&element),
        };
        let Some(adder) = self.tables.instances.adder(self.types, collection.ty) else {
            return self.fault("a literal is of a type that cannot be added to");
        };
        self.call(&adder, [collection.clone()].into_iter().chain(operands).collect()).map(drop)
    }
}
