//! Checks one body, and turns it into the typed tree.
//!
//! A [`BodyChecker`] is made for one function with its lambdas and nested functions, or for the
//! top-level code of one module. All that it makes stays its own until it finishes, so it can be
//! dropped without a trace, or taken back to an earlier point by [`BodyChecker::trial`].
//!
//! An expression is checked once, into an [`Operand`], which may still lack a type. Whatever uses
//! it then gives it one.

mod advice;
mod calls;
mod constructors;
mod context;
mod enums;
mod expressions;
mod first_values;
mod functions;
mod lambdas;
mod locals;
mod narrowing;
mod offers;
mod operands;
mod scopes;
mod statements;
mod temporaries;
mod thunks;

use std::rc::Rc;

use collie_diagnostics::{Code, Diagnostic, Span};
use rustc_hash::FxHashMap;

pub use advice::FLOOD;

use crate::assignments::Assignments;
use crate::candidates::Candidates;
use crate::checked::CheckedBody;
use crate::declarations::{Declarations, FunctionInfo, Scope};
use crate::environment::Environment;
use crate::findings::Findings;
use crate::ids::FunctionId;
use crate::matching::Matcher;
use crate::members::Members;
use crate::relations::Relations;
use crate::resolve::Resolver;
use crate::signatures::{Functions, Signature};
use crate::tree::Expression;
use crate::types::{TypeId, Types};
use crate::wording::{Vocabulary, Wording};
use context::Context;
use locals::Locals;

pub struct BodyChecker<'d, 'a> {
    // What all bodies share, and only read.
    environment: &'d Environment<'a>,
    types: &'d Types,
    declarations: &'d Declarations<'a>,
    relations: &'d Relations<'a>,

    // Where it is.
    scope: Scope<'d, 'a>,
    context: Context<'a>,
    /// How many trials are under way, one inside the other.
    trial_depth: u32,
    /// What a body of the library assigns, as the environment's scan covers only the user's code.
    own_assignments: Option<Assignments<'a>>,
    /// Whether earlier bodies have given more diagnostics than are shown.
    is_flooded: bool,

    // What it has made.
    locals: Locals<'a>,
    findings: Findings,
    /// The result types that have been inferred, by the lambda, its parameters and the hint. This
    /// memo outlasts trials, or nested lambdas would take exponential time.
    lambda_results: FxHashMap<(Span, Vec<TypeId>, Option<TypeId>), TypeId>,
}

impl<'d, 'a> BodyChecker<'d, 'a> {
    /// For code that stands in this scope. Its messages start from this vocabulary.
    pub fn new(
        environment: &'d Environment<'a>,
        scope: Scope<'d, 'a>,
        vocabulary: Vocabulary,
    ) -> Self {
        let declarations = &*environment.declarations;
        let type_parameters = declarations.type_parameters_of(scope.owner).to_vec();
        Self {
            environment,
            types: &declarations.types,
            declarations,
            relations: &environment.relations,
            scope,
            context: Context { type_parameters, ..Context::default() },
            trial_depth: 0,
            own_assignments: None,
            is_flooded: false,
            locals: Locals::default(),
            findings: Findings::new(vocabulary, declarations.is_indexed(scope.module)),
            lambda_results: FxHashMap::default(),
        }
    }

    /// Spares the search for advice that nobody would see.
    pub fn flooded(self, is_flooded: bool) -> Self {
        Self { is_flooded, ..self }
    }

    fn finish(self) -> CheckedBody {
        assert_eq!(self.trial_depth, 0, "each trial ends");
        self.locals.into_body(self.findings)
    }

    /// Checks something, and then undoes all that this has done: its findings, variables and
    /// functions, and what it has learnt. Gives the result if there was no error. That must not be
    /// used as code, as it may name what is gone.
    fn trial<R>(&mut self, check: impl FnOnce(&mut Self) -> R) -> Option<R> {
        let (context, locals, findings) =
            (self.context.checkpoint(), self.locals.checkpoint(), self.findings.checkpoint());
        self.trial_depth += 1;
        let result = check(self);
        self.trial_depth -= 1;
        self.context.roll_back(context);
        self.locals.roll_back(locals);
        let has_failed = self.findings.roll_back(findings);
        (!has_failed).then_some(result)
    }

    fn report(&mut self, diagnostic: Diagnostic) {
        self.findings.report(diagnostic);
    }

    /// Reports a mistake, and gives what stands in for the expression.
    fn fail(&mut self, diagnostic: Diagnostic) -> Expression {
        let span = diagnostic.span;
        self.report(diagnostic);
        Expression::error(span)
    }

    fn error(&mut self, code: Code, span: Span, text: impl Into<String>) -> Expression {
        self.fail(Diagnostic::new(code, span, text))
    }
}

/// The narrower parts of the checker, as they see the program from here.
impl<'a> BodyChecker<'_, 'a> {
    fn functions(&self) -> Functions<'_, 'a> {
        Functions { declared: &self.environment.signatures, local: Some(&self.locals.signatures) }
    }

    fn function(&self, function: FunctionId) -> FunctionInfo<'a> {
        self.functions().info(function)
    }

    fn signature(&self, function: FunctionId) -> Rc<Signature<'a>> {
        self.functions().signature(function)
    }

    fn members(&self) -> Members<'_, 'a> {
        Members::new(self.scope, self.relations, self.functions())
    }

    fn matcher(&self) -> Matcher<'_, 'a> {
        Matcher::new(self.scope, self.relations, self.functions())
    }

    fn candidates(&self) -> Candidates<'_, 'a> {
        Candidates::new(
            self.scope,
            self.relations,
            self.functions(),
            &self.environment.member_cache,
        )
    }

    fn resolver(&mut self) -> Resolver<'_, 'a> {
        Resolver::new(self.scope, &self.context.type_parameters, &mut self.findings)
    }

    fn wording(&self) -> Wording<'_> {
        Wording { types: self.types, vocabulary: &self.findings.vocabulary }
    }
}
