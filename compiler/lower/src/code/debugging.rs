//! What a debugger needs of variables: their names, their scopes, and objects that are still there.

use collie_diagnostics::Span;
use collie_sema::tree::{Place, StatementKind};

use crate::prelude::*;
use crate::program::Capture;

/// A variable in scope that a debugger shows.
pub struct Shown {
    variable: VariableId,
    local: ir::LocalId,
}

impl Emitter<'_, '_, '_> {
    /// Shows a variable from here to the end of its scope, if it is the user's.
    pub(super) fn show(
        &mut self,
        Capture { variable, ty, is_cell }: Capture,
        parts: &[ValueId],
        parameter: Option<u32>,
    ) -> Option<ir::LocalId> {
        let declared = &self.shared.program().variables[variable];
        let is_shown = self.shared.options.debug_info
            && !self.builder.function.in_library
            && !declared.name.is_empty()
            && !parts.is_empty();
        let local = is_shown.then(|| {
            let position = self.shared.position(declared.span);
            let is_tuple = !is_cell && self.shared.members_of_tuple(ty).is_some();
            let members = if is_tuple { self.shared.typed_parts(ty) } else { Vec::new() };
            self.builder.function.locals.push(ir::Local {
                name: declared.name.clone(),
                type_name: match is_cell {
                    true => format!("{}.cell", declared.name),
                    false => self.shared.shown_name(ty),
                },
                members: members.iter().map(|&(ty, _)| self.shared.shown_name(ty)).collect(),
                position,
                scope_end: ir::Position { line: u32::MAX, column: 0, ..position },
                parameter,
            })
        })?;
        self.shown.push(Shown { variable, local });
        self.builder.emit(Operation::Describe(local), parts, &[]);
        Some(local)
    }

    pub(super) fn describe(&mut self, local: Option<ir::LocalId>, value: &Value) {
        if let Some(local) = local {
            self.builder.emit(Operation::Describe(local), &value.parts, &[]);
        }
    }

    /// Lowers code whose variables go out of scope where `span` ends.
    pub(super) fn scoped(
        &mut self,
        span: Span,
        lower: impl FnOnce(&mut Self) -> Flow<()>,
    ) -> Flow<()> {
        let outer = self.shown.len();
        let flow = lower(self);
        if flow.is_ok() {
            self.keep_shown(outer);
        }
        for Shown { local, .. } in self.shown.drain(outer..) {
            self.builder.function.locals[local].scope_end = self.shared.position(span.after());
        }
        flow
    }

    /// Keeps the values that a statement ends the scope of, or replaces, until it starts.
    pub(super) fn keep_until(&mut self, statement: &StatementKind) {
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
        let binding = self.bindings.get(&variable).filter(|_| self.shared.options.keeps_variables);
        for holder in binding.map(|binding| binding.holders.clone()).unwrap_or_default() {
            let value = self.builder.get(holder);
            if self.builder.type_of(value).is_counted() {
                self.builder.emit(Operation::KeepAlive, &[value], &[]);
            }
        }
    }
}
