//! A static gets its first value at its first use, so merely naming it can run the user's code.
//!
//! That ends only the facts whose subjects the code can assign, which [`Mentions`] finds by name.
//! What it misses, such as a lambda that arrives as an argument, does no harm: a fact that other
//! code can undo is never taken as proved, and is checked at run time.
//!
//! [`Mentions`]: crate::assignments::mentions::Mentions

use collie_syntax::ast;

use super::{Loss, Path};
use crate::body::BodyChecker;
use crate::declarations::{Origin, Owner};
use crate::ids::VariableId;
use crate::tree::Storage;

impl BodyChecker<'_, '_> {
    /// Notes a read or an assignment of a variable, which may be the first use of a static.
    pub(in crate::body) fn note_first_use(&mut self, variable: VariableId) {
        let Owner::Class(class) = self.variable(variable).home.owner else { return };
        if !self.environment.assignments.mentions.has_assigning_statics()
            || self.types.classes[class].in_library
            || self.starts_as_constant(variable)
        {
            return;
        }
        // Those written above it get their values first.
        let statics = &self.types.classes[class].statics;
        let above = statics.iter().position(|&it| it == variable).unwrap_or(0);
        let mut pending = [&statics[..above], &[variable]].concat();
        pending.retain(|&it| {
            self.environment
                .assignments
                .mentions
                .assigns_anything(self.declarations.statics[it].name)
                && !self.context.frame.facts.initialised.contains(&it)
        });
        for variable in pending {
            self.lose(Loss::FirstUse(variable));
            self.context.frame.facts.initialised.push(variable);
        }
    }

    pub(super) fn is_changed_by_first_use(&self, path: &Path, variable: VariableId) -> bool {
        // A fact about the static itself comes from a use of it.
        if path.root == variable || !self.is_exposed(path) {
            return false;
        }
        let assigned = self
            .environment
            .assignments
            .mentions
            .assigned_by(self.declarations.statics[variable].name);
        let root = self.variable(path.root).name;
        let mut fields =
            path.fields.iter().filter(|&&field| !self.declarations.fields[field].is_const);
        (self.variable(path.root).is_shared && assigned.variables.contains(root))
            || fields.any(|&field| assigned.fields.contains(self.declarations.fields[field].name))
    }

    /// Whether it has its value from the start of the program, so that using it runs nothing.
    fn starts_as_constant(&self, variable: VariableId) -> bool {
        let declared = self.variable(variable);
        let Storage::Static(initializer) = declared.storage else { return true };
        let Origin::Static(_, _, value) = self.function(initializer).origin else { return false };
        let ty = declared.ty;
        match value.map(|it| &it.kind) {
            None => self.types.is_numeric(ty) || self.types.is_nullable(ty),
            Some(ast::ExpressionKind::Literal(_)) => {
                self.types.is_numeric(ty) || ty.is_text() || ty.is_logical()
            }
            Some(_) => false,
        }
    }
}
