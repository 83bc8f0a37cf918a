//! What is known to be assigned at one point of a body.

use std::collections::BTreeSet;

use crate::tree::{FieldId, VariableId};

/// The default state is that of a point which no path reaches, and where nothing is unassigned.
#[derive(Clone, Default)]
pub struct State {
    is_reachable: bool,
    /// The function's own variables that some path to here leaves without a value.
    pub variables: BTreeSet<VariableId>,
    /// Likewise the fields of the instance under construction.
    pub fields: BTreeSet<FieldId>,
    /// The variables of enclosing functions that every path to here has assigned.
    pub assigned_outer: BTreeSet<VariableId>,
}

impl State {
    pub fn entry() -> Self {
        Self { is_reachable: true, ..Self::default() }
    }

    pub fn is_reachable(&self) -> bool {
        self.is_reachable
    }

    /// Merges another path to the same point.
    pub fn join(&mut self, mut other: Self) {
        if !self.is_reachable {
            *self = other;
        } else if other.is_reachable {
            self.variables.append(&mut other.variables);
            self.fields.append(&mut other.fields);
            self.assigned_outer.retain(|variable| other.assigned_outer.contains(variable));
        }
    }

    /// Continues through a `finally` block that ends in the other state.
    pub fn pass_through(&mut self, finally: &Self) {
        self.is_reachable &= finally.is_reachable;
        self.variables.retain(|variable| finally.variables.contains(variable));
        self.fields.retain(|field| finally.fields.contains(field));
        self.assigned_outer.extend(&finally.assigned_outer);
    }
}
