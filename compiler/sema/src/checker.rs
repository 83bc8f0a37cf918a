//! The order in which a program is checked.

use collie_diagnostics::Diagnostic;
use rustc_hash::FxHashSet;

use crate::assembly::{Assembly, Outcome};
use crate::body::BodyChecker;
use crate::conformance::Conformance;
use crate::declarations::{Home, Options, Owner, Scope};
use crate::declare::collect_declarations;
use crate::environment::Environment;
use crate::findings::Findings;
use crate::flow;
use crate::ids::{ClassId, FunctionId};
use crate::index::Index;
use crate::instantiator::Instantiator;
use crate::modules::{exported_variables, find_entry_points, report_unused_imports};
use crate::sources::{ModuleId, Sources};
use crate::tree::Program;
use crate::variadic::check_floats;

/// A checked program, which checks more of the library as its [`Instantiator`] asks for it.
pub struct Checker<'a> {
    pub(crate) environment: Environment<'a>,
    pub(crate) assembly: Assembly<'a>,
}

impl<'a> Checker<'a> {
    /// Checks all of the user's code.
    pub fn check(sources: &'a Sources, options: Options) -> Self {
        let mut checker = Self::check_interface(sources, options);
        for function in checker.functions_to_check() {
            let found = checker.check_body(function);
            checker.assembly.summary.append(found.summary);
        }
        for class in checker.classes_to_check() {
            let found = checker.check_constructors(class);
            checker.assembly.summary.diagnostics.extend(found.diagnostics);
        }
        checker.check_as_a_whole();
        checker
    }

    /// What has been found since the last call.
    pub fn take_diagnostics(&mut self) -> Vec<Diagnostic> {
        // Field initializers are checked once for each constructor.
        let mut seen = FxHashSet::default();
        let mut diagnostics = std::mem::take(&mut self.assembly.summary.diagnostics);
        diagnostics.retain(|found| seen.insert((found.span, found.message.clone())));
        diagnostics
    }

    /// Empty unless [`Options::index`] was set.
    pub fn index(&self) -> Index {
        self.assembly.summary.index()
    }

    pub fn instantiator(&mut self) -> Instantiator<'_, 'a> {
        Instantiator::new(&self.environment, &mut self.assembly)
    }

    /// Checks all that the body of a function can depend on: the declarations, the top-level code,
    /// and the first values that tell types. After this, bodies can be checked in any order.
    pub(crate) fn check_interface(sources: &'a Sources, options: Options) -> Self {
        let (declarations, findings) = collect_declarations(sources, options);
        let environment = Environment::new(declarations, findings.vocabulary.clone());
        let mut assembly = Assembly::new(&environment, findings.vocabulary.clone());
        assembly.summary.diagnostics.clone_from(&sources.diagnostics);
        assembly.absorb(&environment, findings);
        let mut checker = Self { environment, assembly };
        let declarations = checker.environment.declarations.clone();
        let (of_library, of_user): (Vec<_>, Vec<_>) =
            declarations.classes.keys().partition(|&it| declarations.types.classes[it].in_library);
        let user_modules = (0..sources.modules.len()).filter(|&it| !declarations.is_library(it));

        of_library.into_iter().for_each(|class| checker.infer_members(class));
        for module in user_modules.clone() {
            checker.conform(Scope::of_module(&declarations, module), |conformance, _| {
                let overloads = declarations.modules[module].functions.values();
                overloads.for_each(|overloads| conformance.check_overloads(overloads));
            });
        }
        user_modules.for_each(|module| checker.check_top_level(module));
        of_user.into_iter().for_each(|class| checker.infer_members(class));
        for class in checker.classes_to_check() {
            let scope = Scope::of(&declarations, declarations.member_home(class, None));
            checker.conform(scope, |conformance, program| {
                conformance.check_class(class, &program.fields)
            });
        }
        if options.whole_library {
            checker.conform(Scope::everywhere(&declarations, true), |conformance, _| {
                declarations.extensions.iter().for_each(|it| conformance.check_extension(it));
            });
        }
        checker
    }

    fn conform(
        &mut self,
        scope: Scope<'_, 'a>,
        check: impl FnOnce(&mut Conformance<'_, 'a>, &Program),
    ) {
        let Self { environment, assembly } = self;
        let mut findings = Findings::new(assembly.vocabulary.clone(), false);
        let (relations, functions) = (&environment.relations, environment.functions());
        check(&mut Conformance::new(scope, relations, functions, &mut findings), &assembly.program);
        assembly.catch_up(environment);
        assembly.absorb(environment, findings);
    }

    fn body_checker(&self, home: Home) -> BodyChecker<'_, 'a> {
        let scope = Scope::of(&self.environment.declarations, home);
        BodyChecker::new(&self.environment, scope, self.assembly.vocabulary.clone())
    }

    fn check_top_level(&mut self, module: ModuleId) {
        let (function, body) =
            self.body_checker(Home { module, ..Home::default() }).check_top_level();
        self.assembly.vocabulary = body.findings.vocabulary.clone();
        self.assembly.program.top_level.push(function);
        self.assembly.commit(&self.environment, body);
    }

    fn infer_members(&mut self, class: ClassId) {
        let declarations = &self.environment.declarations;
        let body = self.body_checker(declarations.member_home(class, None)).infer_members(class);
        self.assembly.commit(&self.environment, body);
        for &field in &declarations.types.classes[class].fields {
            let inferred = || self.environment.globals.field_type(field);
            self.assembly.program.fields[field].ty =
                declarations.fields[field].ty.unwrap_or_else(inferred);
        }
    }

    pub(crate) fn classes_to_check(&self) -> Vec<ClassId> {
        let declarations = &self.environment.declarations;
        let classes = declarations.classes.iter();
        classes
            .filter(|(_, it)| declarations.is_checked_in_full(it.home.module))
            .map(|(id, _)| id)
            .collect()
    }

    /// The declared ones, each followed by those of its default arguments.
    pub(crate) fn functions_to_check(&mut self) -> Vec<FunctionId> {
        let Environment { declarations, signatures, .. } = &self.environment;
        let mut all = Vec::new();
        for (function, info) in &declarations.functions {
            if declarations.is_checked_in_full(info.home.module) {
                all.push(function);
                all.extend(signatures.get(function).defaults().map(|default| default.id));
            }
        }
        self.assembly.catch_up(&self.environment);
        all
    }

    /// Checks a function unless that has been done, and then the paths through it.
    pub(crate) fn check_body(&mut self, function: FunctionId) -> Outcome {
        let found = self.assembly.check_function(&self.environment, function);
        let mut found = found.unwrap_or_default();
        let nested = self.assembly.nested_in(function);
        let paths = flow::check(&self.assembly.program, function, nested, &FxHashSet::default());
        found.summary.diagnostics.extend(paths);
        found
    }

    pub(crate) fn check_constructors(&mut self, class: ClassId) -> flow::Constructed {
        match &self.environment.declarations.classes[class].constructors[..] {
            [] => flow::Constructed::default(),
            constructors => {
                flow::check_constructors(&mut self.assembly.program, class, constructors)
            }
        }
    }

    /// Runs last, when it is known what all the bodies use.
    pub(crate) fn check_as_a_whole(&mut self) {
        if let Some((module, class)) = self.assembly.summary.placeholder.take() {
            let owner = class.map_or(Owner::Module, Owner::Class);
            let body =
                self.body_checker(Home { module, owner, ..Home::default() }).offer_outside_code();
            self.assembly.commit(&self.environment, body);
        }
        let Self { environment, assembly } = self;
        find_entry_points(environment, &mut assembly.program, &mut assembly.summary);
        let exported = exported_variables(environment, &assembly.program);
        for &function in &assembly.program.top_level {
            let found =
                flow::check(&assembly.program, function, assembly.nested_in(function), &exported);
            assembly.summary.diagnostics.extend(found);
        }
        assembly.summary.diagnostics.extend(check_floats(&assembly.program));
        report_unused_imports(&environment.declarations, &mut assembly.summary);
    }
}
