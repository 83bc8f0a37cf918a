//! The functions and variables that one body makes.

use std::rc::Rc;

use collie_diagnostics::Span;
use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use crate::checked::{CheckedBody, Mark, VariableInfo};
use crate::findings::Findings;
use crate::ids::{FunctionId, VariableId};
use crate::signatures::{LocalSignatures, ParameterVariable, Signature};
use crate::tree::{Expression, Function, Storage};
use crate::types::TypeId;

#[derive(Default)]
pub struct Locals<'a> {
    pub signatures: LocalSignatures<'a>,
    /// In step with the signatures.
    functions: IndexMap<FunctionId, Function, FxBuildHasher>,
    variables: IndexMap<VariableId, VariableInfo<'a>, FxBuildHasher>,
    marks: Vec<(VariableId, Mark)>,
    /// A call that is made in several branches checks its lambdas only once.
    closures: IndexMap<ClosureKey, Expression, FxBuildHasher>,
    /// The variables that trials have changed, each as it was before.
    journal: Vec<(VariableId, VariableInfo<'a>)>,
}

/// All that the check of a lambda depends on. The function that it stands in fixes what is in scope.
#[derive(PartialEq, Eq, Hash)]
pub struct ClosureKey {
    pub parent: FunctionId,
    pub span: Span,
    pub parameters: Vec<TypeId>,
    /// The declared result, or else the hint for inferring it.
    pub result: Result<TypeId, Option<TypeId>>,
}

pub struct LocalsCheckpoint {
    closures: usize,
    functions: usize,
    variables: usize,
    marks: usize,
    journal: usize,
}

impl<'a> Locals<'a> {
    /// Adds the function without its body, and its parameters.
    pub fn add_function(&mut self, signature: Rc<Signature<'a>>) {
        for &ParameterVariable { id, name, span, ty } in &signature.variables {
            self.add_variable(id, VariableInfo::new(name, span, ty, Storage::Frame(signature.id)));
        }
        self.functions.insert(signature.id, signature.header());
        self.signatures.insert(signature.id, signature);
    }

    pub fn function(&self, function: FunctionId) -> &Function {
        &self.functions[&function]
    }

    /// Only the checker of its inside changes a function, so a trial has no older one to restore.
    pub fn function_mut(&mut self, function: FunctionId) -> &mut Function {
        &mut self.functions[&function]
    }

    pub fn add_variable(&mut self, variable: VariableId, info: VariableInfo<'a>) {
        self.variables.insert(variable, info);
    }

    pub fn variable(&self, variable: VariableId) -> Option<&VariableInfo<'a>> {
        self.variables.get(&variable)
    }

    pub fn variable_mut(
        &mut self,
        variable: VariableId,
        is_on_trial: bool,
    ) -> &mut VariableInfo<'a> {
        let info = &mut self.variables[&variable];
        self.journal.extend(is_on_trial.then(|| (variable, info.clone())));
        info
    }

    pub fn newest_variables(&self) -> impl Iterator<Item = &VariableInfo<'a>> {
        self.variables.values().rev()
    }

    pub fn mark(&mut self, variable: VariableId, mark: Mark) {
        self.marks.push((variable, mark));
    }

    pub fn closure(&self, key: &ClosureKey) -> Option<&Expression> {
        self.closures.get(key)
    }

    pub fn add_closure(&mut self, key: ClosureKey, closure: Expression) {
        self.closures.insert(key, closure);
    }

    pub fn checkpoint(&self) -> LocalsCheckpoint {
        LocalsCheckpoint {
            closures: self.closures.len(),
            functions: self.functions.len(),
            variables: self.variables.len(),
            marks: self.marks.len(),
            journal: self.journal.len(),
        }
    }

    pub fn roll_back(&mut self, checkpoint: LocalsCheckpoint) {
        for (variable, before) in self.journal.drain(checkpoint.journal..).rev() {
            self.variables[&variable] = before;
        }
        self.signatures.truncate(checkpoint.functions);
        self.functions.truncate(checkpoint.functions);
        self.variables.truncate(checkpoint.variables);
        self.marks.truncate(checkpoint.marks);
        self.closures.truncate(checkpoint.closures);
    }

    pub fn into_body(self, findings: Findings) -> CheckedBody {
        CheckedBody {
            functions: self.functions.into_iter().collect(),
            variables: self.variables.iter().map(|(&id, info)| (id, info.to_tree())).collect(),
            marks: self.marks,
            findings,
        }
    }
}
