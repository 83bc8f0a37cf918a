//! The walk over one body, in the order of evaluation, and what it finds.

use std::collections::BTreeSet;

use collie_diagnostics::{Diagnostic, Span};
use indexmap::{IndexMap, IndexSet};
use rustc_hash::FxHashSet;

use super::codes;
use super::constructors::Construction;
use super::state::State;
use crate::tree::{FunctionId, LabelId, Program, Storage, VariableId};

pub struct Walker<'a> {
    pub program: &'a Program,
    pub function: FunctionId,
    pub state: State,
    /// The jumps whose targets have not been reached yet.
    pub jumps: Vec<(Target, State)>,
    /// Present while following the fields of `this` through a constructor.
    pub construction: Option<Construction<'a>>,
    pub findings: Findings,
    pub diagnostics: Vec<Diagnostic>,
    reported: FxHashSet<VariableId>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Target {
    Break(LabelId),
    Continue(LabelId),
    Return,
}

#[derive(Default)]
pub struct Findings {
    /// In the order of their declarations.
    pub declared: IndexSet<VariableId>,
    pub read: FxHashSet<VariableId>,
    /// The variables of enclosing functions that it uses, and whether it needs their values.
    pub captured: IndexMap<VariableId, bool>,
    pub inner_uses: Vec<InnerUse>,
    pub has_errors: bool,
}

/// A place where a lambda is made, or a nested function is called or taken as a value.
pub struct InnerUse {
    pub function: FunctionId,
    pub span: Span,
    /// How many variables have been declared by then.
    pub declared: usize,
    pub unassigned: BTreeSet<VariableId>,
}

impl<'a> Walker<'a> {
    pub fn new(program: &'a Program, function: FunctionId) -> Self {
        Self {
            program,
            function,
            state: State::entry(),
            jumps: Vec::new(),
            construction: None,
            findings: Findings::default(),
            diagnostics: Vec::new(),
            reported: FxHashSet::default(),
        }
    }

    pub fn read(&mut self, id: VariableId, span: Span) {
        self.findings.read.insert(id);
        if self.is_outer(id) {
            *self.findings.captured.entry(id).or_default() |=
                !self.state.assigned_outer.contains(&id);
        } else if self.state.variables.contains(&id) && self.reported.insert(id) {
            let variable = &self.program.variables[id];
            let message = format!(
                "`{}` is read here, but it is not assigned on every path before",
                variable.name
            );
            let error = Diagnostic::new(codes::UNASSIGNED_VARIABLE, span, message)
                .with_label("it may have no value yet")
                .with_related(variable.span, "declared here without a value")
                .with_hint("give it a value where it is declared, or in every branch");
            self.diagnostics.push(error);
        }
    }

    pub fn assign(&mut self, id: VariableId) {
        self.state.variables.remove(&id);
        if self.is_outer(id) {
            self.findings.captured.entry(id).or_default();
            self.state.assigned_outer.insert(id);
        }
    }

    /// Ends the current path, to go on at the target.
    pub fn jump(&mut self, target: Target) {
        self.jumps.push((target, std::mem::take(&mut self.state)));
    }

    /// Merges in the jumps to this target that were made since there were `first` of them.
    pub fn arrive(&mut self, target: Target, first: usize) {
        for (_, state) in self.jumps.extract_if(first.., |(other, _)| *other == target) {
            self.state.join(state);
        }
    }

    /// Walks two alternatives, from the given states.
    pub fn either(
        &mut self,
        starts: (State, State),
        first: impl FnOnce(&mut Self),
        second: impl FnOnce(&mut Self),
    ) {
        self.state = starts.0;
        first(self);
        let after_first = std::mem::replace(&mut self.state, starts.1);
        second(self);
        self.state.join(after_first);
    }

    fn is_outer(&self, id: VariableId) -> bool {
        matches!(self.program.variables[id].storage, Storage::Frame(owner) if owner != self.function)
    }
}
