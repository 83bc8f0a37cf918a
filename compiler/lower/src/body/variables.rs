//! Local variables: in SSA form, or in a cell if a nested function shares them and they change.

use collie_sema::tree::Storage;
use smallvec::SmallVec;

use super::Body;
use crate::tables::Capture;
use crate::values::prelude::*;
use collie_mir::builder::Variable;

/// Where the current function keeps a variable.
#[derive(Clone)]
pub struct Binding {
    ty: TypeId,
    /// One for each part of the value, or one for its cell.
    pub holders: SmallVec<[Variable; 2]>,
    is_cell: bool,
    local: Option<ir::LocalId>,
}

impl Body<'_, '_, '_> {
    pub fn variable_type(&mut self, variable: VariableId) -> TypeId {
        self.concrete(self.emit.types.tree().variables[variable].ty)
    }

    pub fn declare(&mut self, variable: VariableId, value: Option<Value>) -> Flow<()> {
        let ty = self.variable_type(variable);
        let value = value.map(|value| self.emit.widen(value, ty)).transpose()?;
        match self.emit.types.tree().variables[variable].storage {
            Storage::Frame(_) => self.declare_local(variable, value, None),
            _ => self.emit.declare_global(variable, value),
        }
        Ok(())
    }

    /// `parameter` is its number, if it is one.
    pub fn declare_local(
        &mut self,
        variable: VariableId,
        value: Option<Value>,
        parameter: Option<u32>,
    ) {
        let ty = self.variable_type(variable);
        let value = value.unwrap_or_else(|| self.emit.vacant(ty));
        let is_reassigned = self.emit.types.tree().variables[variable].is_reassigned;
        let is_cell = is_reassigned && self.captured.contains(&variable);
        let held = if is_cell {
            let layout = self.emit.tables.layouts.cell(self.emit.types, variable, ty);
            Values::from_elem(self.emit.code.new_record(layout, &value.parts), 1)
        } else {
            value.parts.clone()
        };
        self.bind(Capture { variable, ty, is_cell }, &held, parameter);
    }

    /// Makes captured variables visible, given their parts in a row.
    pub fn bind_captures(&mut self, captures: &[Capture], mut parts: &[ValueId]) {
        for &capture in captures {
            let count = if capture.is_cell { 1 } else { self.emit.types.parts(capture.ty).len() };
            self.bind(capture, &parts[..count], None);
            parts = &parts[count..];
        }
    }

    /// The parts that a function needs of the variables that it captures.
    pub fn captured_parts(&mut self, callee: &Callee) -> Flow<Values> {
        let captures = &self.emit.tables.instances.signature(self.emit.types, callee).captures;
        let mut parts = Values::new();
        for capture in captures {
            let binding = self.binding(capture.variable)?;
            parts.extend(binding.holders.iter().map(|&holder| self.emit.code.builder.get(holder)));
        }
        Ok(parts)
    }

    pub fn locate_local(&mut self, variable: VariableId) -> Flow<(Location, TypeId)> {
        let Binding { ty, holders, is_cell, local } = self.binding(variable)?;
        if !is_cell {
            return Ok((Location::Registers(holders, local), ty));
        }
        let (record, layout) = (
            self.emit.code.builder.get(holders[0]),
            self.emit.tables.layouts.cell(self.emit.types, variable, ty),
        );
        Ok((Location::Slots { record, layout, first: 0 }, ty))
    }

    fn bind(&mut self, capture: Capture, parts: &[ValueId], parameter: Option<u32>) {
        let local = self.show(capture, parts, parameter);
        let Capture { variable, ty, is_cell } = capture;
        let reprs = if is_cell { [Repr::Reference][..].into() } else { self.emit.types.parts(ty) };
        let holders = reprs.iter().zip(parts).map(|(&repr, &part)| {
            let holder = self.emit.code.builder.variable(repr);
            self.emit.code.builder.set(holder, part);
            holder
        });
        let binding = Binding { ty, holders: holders.collect(), is_cell, local };
        self.bindings.insert(variable, binding);
    }

    /// A nested function can be called before a variable that it uses is declared.
    fn binding(&mut self, variable: VariableId) -> Flow<Binding> {
        match self.bindings.get(&variable) {
            Some(binding) => Ok(binding.clone()),
            None => {
                self.emit.fail_unassigned(&self.emit.types.tree().variables[variable].name.clone())
            }
        }
    }
}
