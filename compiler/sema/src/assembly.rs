//! Puts checked bodies together into the program. This is the only code that adds to it.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use crate::body::{BodyChecker, FLOOD};
use crate::checked::{CheckedBody, Mark, VariableInfo};
use crate::declarations::Scope;
use crate::environment::Environment;
use crate::findings::Findings;
use crate::ids::{FunctionId, Table, VariableId};
use crate::signatures::{ParameterVariable, Signature};
use crate::summary::Summary;
use crate::tree::{Field, Implementation, Program, Storage};
use crate::types::TypeId;
use crate::wording::Vocabulary;

pub struct Assembly<'a> {
    pub program: Program,
    /// The functions that compute the default arguments of declared ones.
    defaults: FxHashMap<FunctionId, Rc<Signature<'a>>>,
    /// The lambdas and nested functions that stand directly in each function.
    nested: FxHashMap<FunctionId, Vec<FunctionId>>,
    /// What messages about the next body start from.
    pub vocabulary: Vocabulary,
    pub summary: Summary,
}

impl<'a> Assembly<'a> {
    /// Starts with the classes, fields and statics, but no functions.
    pub fn new(environment: &Environment<'a>, vocabulary: Vocabulary) -> Self {
        let declarations = &environment.declarations;
        let fields = declarations.fields.values().map(|field| Field {
            name: field.name.into(),
            span: field.span,
            owner: field.owner,
            ty: field.ty.unwrap_or(TypeId::ERROR),
            may_be_read_early: !declarations.is_library(field.home.module),
        });
        let mut program = Program {
            types: declarations.types.clone(),
            functions: Table::default(),
            classes: declarations.types.classes.clone(),
            fields: fields.collect(),
            variables: Table::default(),
            top_level: Vec::new(),
            main: None,
            tests: Vec::new(),
        };
        for variable in declarations.statics.keys() {
            program.variables.insert(variable, environment.globals.variable(variable).to_tree());
        }
        let (defaults, nested) = Default::default();
        Self { program, defaults, nested, vocabulary, summary: Summary::default() }
    }

    /// Of a declared function, or of one that computes a default argument for such a one.
    pub fn signature(
        &self,
        environment: &Environment<'a>,
        function: FunctionId,
    ) -> Rc<Signature<'a>> {
        self.defaults.get(&function).unwrap_or_else(|| environment.signatures.get(function)).clone()
    }

    pub fn nested_in(&self, function: FunctionId) -> &[FunctionId] {
        self.nested.get(&function).map_or(&[], Vec::as_slice)
    }

    pub fn is_unchecked(&self, function: FunctionId) -> bool {
        let found = self.program.functions.get(function);
        found.is_none_or(|it| matches!(it.implementation, Implementation::Unchecked))
    }

    /// Checks a function and adds it, unless that has been done. Gives what its own body has found.
    pub fn check_function(
        &mut self,
        environment: &Environment<'a>,
        function: FunctionId,
    ) -> Option<Outcome> {
        if !self.is_unchecked(function) {
            return None;
        }
        let signature = self.signature(environment, function);
        if !matches!(signature.implementation, Implementation::Unchecked) {
            self.catch_up(environment);
            return None;
        }
        let scope = Scope::of(&environment.declarations, signature.info.home);
        let checker = BodyChecker::new(environment, scope, self.vocabulary.clone());
        let body = checker.flooded(self.is_flooded()).check_function(&signature);
        Some(self.add(environment, body))
    }

    pub fn is_flooded(&self) -> bool {
        self.summary.diagnostics.len() > FLOOD
    }

    /// Adds a body and its findings.
    pub fn commit(&mut self, environment: &Environment<'a>, body: CheckedBody) {
        let outcome = self.add(environment, body);
        self.summary.append(outcome.summary);
    }

    /// Adds the signatures and first values that have been worked out since the last time.
    pub fn catch_up(&mut self, environment: &Environment<'a>) {
        self.add_all(environment, None);
    }

    fn add(&mut self, environment: &Environment<'a>, body: CheckedBody) -> Outcome {
        self.add_all(environment, Some(body)).expect("there is one outcome for the body")
    }

    /// A first value and the body that needed it may use each other's variables, so all variables
    /// come before any mark.
    fn add_all(
        &mut self,
        environment: &Environment<'a>,
        body: Option<CheckedBody>,
    ) -> Option<Outcome> {
        for (signature, findings) in environment.signatures.take_fresh() {
            for default in signature.defaults() {
                self.add_header(default);
                self.defaults.insert(default.id, default.clone());
            }
            self.add_header(&signature);
            self.absorb(environment, findings);
        }
        let finished = environment.globals.take_finished().into_iter();
        let others: Vec<_> = finished.map(|it| self.add_entities(environment, it)).collect();
        let own = body.map(|body| self.add_entities(environment, body));
        others.iter().chain(&own).for_each(|outcome| self.apply(&outcome.marks));
        others.into_iter().for_each(|outcome| self.summary.append(outcome.summary));
        own
    }

    pub fn absorb(&mut self, environment: &Environment<'a>, findings: Findings) {
        self.summary.append(Summary::of(findings, &self.program.types, &environment.relations));
    }

    fn add_header(&mut self, signature: &Signature) {
        debug_assert!(
            self.program.functions.get(signature.id).is_none(),
            "it comes before the body"
        );
        self.program.functions.insert(signature.id, signature.header());
        for &ParameterVariable { id, name, span, ty } in &signature.variables {
            let variable = VariableInfo::new(name, span, ty, Storage::Frame(signature.id));
            self.program.variables.insert(id, variable.to_tree());
        }
    }

    fn add_entities(&mut self, environment: &Environment<'a>, body: CheckedBody) -> Outcome {
        for (id, function) in body.functions {
            function.parent.into_iter().for_each(|it| self.nested.entry(it).or_default().push(id));
            self.program.functions.insert(id, function);
        }
        body.variables.into_iter().for_each(|(id, it)| self.program.variables.insert(id, it));
        let summary = Summary::of(body.findings, &self.program.types, &environment.relations);
        Outcome { summary, marks: body.marks }
    }

    pub fn apply(&mut self, marks: &[(VariableId, Mark)]) {
        for &(variable, mark) in marks {
            let variable = &mut self.program.variables[variable];
            match mark {
                Mark::Reassigned => variable.is_reassigned = true,
                Mark::Inlined => variable.is_inlined = true,
                Mark::Global => variable.storage = Storage::Global,
            }
        }
    }
}

/// What a body that has been added means to the rest of the program.
#[derive(Default)]
pub struct Outcome {
    /// Not yet a part of the program's.
    pub summary: Summary,
    /// Applied already.
    pub marks: Vec<(VariableId, Mark)>,
}
