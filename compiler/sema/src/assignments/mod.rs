//! Finds what the source assigns, ahead of checking: a lambda further down can undo a narrowing.
//! It goes by the syntax alone.

mod mentions;
mod scanner;

use collie_diagnostics::Span;
use collie_syntax::ast;
use rustc_hash::FxHashSet;

use crate::sources::Sources;
use mentions::Mentions;
use scanner::Scanner;

/// Variables are known by the span of their declared name.
#[derive(Default)]
pub struct Assignments<'a> {
    changed: FxHashSet<Span>,
    /// Assigned by another function than their own.
    shared: FxHashSet<Span>,
    /// Assigned without a declaration in sight.
    free_names: FxHashSet<&'a str>,
    /// Assigned by a function, other than by a constructor on its own instance.
    fields: FxHashSet<&'a str>,
    pub mentions: Mentions<'a>,
}

impl<'a> Assignments<'a> {
    /// Of all the user's code.
    pub fn of_program(sources: &'a Sources) -> Self {
        let mut found = Self::default();
        for file in sources.modules.iter().filter(|it| !it.in_library).flat_map(|it| &it.files) {
            Scanner::new(&mut found).block(&file.tree.statements);
        }
        found
    }

    pub fn of_function(function: &'a ast::Function) -> Self {
        let mut found = Self::default();
        Scanner::new(&mut found).function(function);
        found
    }

    pub fn may_change(&self, declaration: Span) -> bool {
        self.changed.contains(&declaration)
    }

    pub fn is_shared(&self, declaration: Span) -> bool {
        self.shared.contains(&declaration)
    }

    /// Whether a top-level variable of this name may be assigned from elsewhere.
    pub fn is_assigned_by_name(&self, name: &str) -> bool {
        self.free_names.contains(name)
    }

    pub fn is_field_assigned(&self, name: &str) -> bool {
        self.fields.contains(name)
    }
}
