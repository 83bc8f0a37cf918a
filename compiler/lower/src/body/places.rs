//! Reads and assigns variables, fields and elements.

use collie_diagnostics::Span;
use collie_sema::tree::{FieldId, Place, Storage};

use super::Body;
use super::expressions::unwidened;
use crate::values::prelude::*;

/// A place whose operands are evaluated.
enum Target {
    Variable(VariableId),
    Field(Value, FieldId),
    Element(Value, Value, Span),
}

impl Body<'_, '_, '_> {
    pub fn read(&mut self, place: &Place) -> Flow {
        match self.target(place)? {
            Target::Variable(variable) => {
                let (location, ty) = self.locate_variable(variable, true)?;
                Ok(self.emit.load(&location, ty))
            }
            Target::Field(object, field) => {
                let slot = self.emit.field_slot(&object, field)?;
                self.emit.load_field(&object, slot)
            }
            Target::Element(sequence, index, span) => {
                let row = self.emit.checked_row(&sequence, index, |emit| emit.quote(Some(span)))?;
                Ok(self.emit.element(&sequence, row))
            }
        }
    }

    pub fn assign(&mut self, place: &Place, value: &Expression) -> Flow {
        let target = self.target(place)?;
        if let ExpressionKind::Join(parts) = &unwidened(value).kind
            && self.emit.types.contains(value.ty, TypeId::STRING)
        {
            let pieces = self.pieces(parts)?;
            let (location, ty) = self.locate_for_writing(target)?;
            if !matches!(location, Location::Registers(..)) {
                // With the old string gone from its place, `s += t` finds it unshared and appends in place.
                let vacant = self.emit.vacant(ty);
                self.emit.store(&location, &vacant);
            }
            let text = self.emit.join(pieces)?;
            return self.store_as(&location, text, ty);
        }
        let value = self.expression(value)?;
        let (location, ty) = self.locate_for_writing(target)?;
        self.store_as(&location, value, ty)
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
                let slot = self.emit.field_slot(&object, field)?;
                Ok((self.emit.locate_field(&object, slot), slot.ty))
            }
            Target::Element(list, index, span) => {
                let row = self.emit.checked_row(&list, index, |emit| emit.quote(Some(span)))?;
                Ok(self.emit.locate_row(&list, row))
            }
        }
    }

    fn locate_variable(&mut self, variable: VariableId, is_read: bool) -> Flow<(Location, TypeId)> {
        match self.emit.types.tree().variables[variable].storage {
            Storage::Frame(_) => self.locate_local(variable),
            _ => Ok((self.emit.locate_global(variable, is_read)?, self.variable_type(variable))),
        }
    }

    fn store_as(&mut self, location: &Location, value: Value, ty: TypeId) -> Flow {
        let stored = self.emit.widen(value.clone(), ty)?;
        self.emit.store(location, &stored);
        Ok(value)
    }
}
