//! What a debugger needs of variables: their names, their scopes, and objects that are still there.

use collie_diagnostics::Span;
use collie_sema::tree::{Place, StatementKind};

use super::Body;
use crate::tables::Capture;
use crate::values::prelude::*;

/// A variable in scope that a debugger shows.
pub struct Shown {
    variable: VariableId,
    local: ir::LocalId,
}

impl Body<'_, '_, '_> {
    /// Shows a variable from here to the end of its scope, if it is the user's.
    pub fn show(
        &mut self,
        Capture { variable, ty, is_cell }: Capture,
        parts: &[ValueId],
        parameter: Option<u32>,
    ) -> Option<ir::LocalId> {
        let declared = &self.emit.types.tree().variables[variable];
        let is_shown = self.options.debug_info
            && !self.emit.code.builder.function.in_library
            && !declared.name.is_empty()
            && !parts.is_empty();
        let local = is_shown.then(|| {
            let position = self.emit.tables.position(declared.span);
            let is_tuple = !is_cell && self.emit.types.members_of_tuple(ty).is_some();
            let members = if is_tuple { self.emit.types.typed_parts(ty) } else { Vec::new() };
            self.emit.code.builder.function.locals.push(ir::Local {
                name: declared.name.clone(),
                type_name: match is_cell {
                    true => format!("{}.cell", declared.name),
                    false => self.emit.types.shown_name(ty),
                },
                members: members.iter().map(|&(ty, _)| self.emit.types.shown_name(ty)).collect(),
                position,
                scope_end: ir::Position { line: u32::MAX, column: 0, ..position },
                parameter,
            })
        })?;
        self.shown.push(Shown { variable, local });
        self.emit.code.builder.emit(Operation::Describe(local), parts, &[]);
        Some(local)
    }

    /// Lowers code whose variables go out of scope where `span` ends.
    pub fn scoped(&mut self, span: Span, lower: impl FnOnce(&mut Self) -> Flow<()>) -> Flow<()> {
        let outer = self.shown.len();
        let flow = lower(self);
        if flow.is_ok() {
            self.keep_shown(outer);
        }
        for Shown { local, .. } in self.shown.drain(outer..) {
            self.emit.code.builder.function.locals[local].scope_end =
                self.emit.tables.position(span.after());
        }
        flow
    }

    /// Keeps the values that a statement ends the scope of, or replaces, until it starts.
    pub fn keep_until(&mut self, statement: &StatementKind) {
        match statement {
            StatementKind::Break(_) | StatementKind::Continue(_) | StatementKind::Throw(_) => {
                self.keep_shown(0);
            }
            StatementKind::Expression(expression) => {
                if let ExpressionKind::Assign(Place::Variable(variable), _) = expression.kind {
                    self.keep(variable);
                }
            }
            _ => {}
        }
    }

    /// Keeps the values of the variables in scope until here, but for the `first` ones.
    pub fn keep_shown(&mut self, first: usize) {
        for index in first..self.shown.len() {
            self.keep(self.shown[index].variable);
        }
    }

    /// An object is otherwise freed after its last use.
    fn keep(&mut self, variable: VariableId) {
        let binding = self.bindings.get(&variable).filter(|_| self.options.keeps_variables);
        for holder in binding.map(|binding| binding.holders.clone()).unwrap_or_default() {
            let value = self.emit.code.builder.get(holder);
            if self.emit.code.builder.type_of(value).is_counted() {
                self.emit.code.builder.emit(Operation::KeepAlive, &[value], &[]);
            }
        }
    }
}
