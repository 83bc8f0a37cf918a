//! Where in its body the checker is: the function, the names in scope, and what is known there.

use rustc_hash::FxHashMap;

use super::narrowing::{Facts, Loss};
use crate::declarations::Names;
use crate::ids::{FunctionId, LabelId, TypeParameterId, VariableId};
use crate::types::TypeId;

#[derive(Default)]
pub struct Context<'a> {
    pub type_parameters: Vec<TypeParameterId>,
    pub this: Option<VariableId>,
    pub frame: Frame<'a>,
    /// The innermost last. Top-level code starts with none: its variables are the module's.
    pub scopes: Vec<Names<'a, Local>>,
}

#[derive(Clone)]
pub enum Local {
    Variable(VariableId),
    Functions(Vec<FunctionId>),
}

/// The innermost function.
#[derive(Default)]
pub struct Frame<'a> {
    pub function: Option<FunctionId>,
    pub returns: Returns,
    /// What `break` and `continue` can refer to, the innermost last.
    pub targets: Vec<JumpTarget<'a>>,
    pub facts: Facts,
    /// Everything so far that may have ended a fact.
    pub losses: Vec<Loss>,
    /// For each nested function, what holds from the start of its block, where it can first be called.
    pub nested_facts: FxHashMap<FunctionId, Facts>,
}

#[derive(Default)]
pub enum Returns {
    #[default]
    Forbidden,
    Declared(TypeId),
    /// In a lambda, with the types that it has returned so far.
    Inferred {
        hint: Option<TypeId>,
        found: Vec<TypeId>,
    },
}

#[derive(Clone)]
pub struct JumpTarget<'a> {
    pub name: Option<&'a str>,
    pub label: LabelId,
    pub is_loop: bool,
    pub at_break: Facts,
    pub at_continue: Facts,
}

/// Of all that can change while the function and the depth of scopes stay the same.
pub struct ContextCheckpoint<'a> {
    facts: Facts,
    targets: Vec<JumpTarget<'a>>,
    losses: usize,
    results: usize,
    names: usize,
}

impl<'a> Context<'a> {
    pub fn checkpoint(&self) -> ContextCheckpoint<'a> {
        let Frame { facts, targets, losses, returns, .. } = &self.frame;
        ContextCheckpoint {
            facts: facts.clone(),
            targets: targets.clone(),
            losses: losses.len(),
            results: if let Returns::Inferred { found, .. } = returns { found.len() } else { 0 },
            names: self.scopes.last().map_or(0, Names::len),
        }
    }

    pub fn roll_back(&mut self, checkpoint: ContextCheckpoint<'a>) {
        (self.frame.facts, self.frame.targets) = (checkpoint.facts, checkpoint.targets);
        self.frame.losses.truncate(checkpoint.losses);
        if let Returns::Inferred { found, .. } = &mut self.frame.returns {
            found.truncate(checkpoint.results);
        }
        self.scopes.last_mut().into_iter().for_each(|scope| scope.truncate(checkpoint.names));
    }
}

impl From<FunctionId> for Frame<'_> {
    fn from(function: FunctionId) -> Self {
        Self { function: Some(function), ..Self::default() }
    }
}
