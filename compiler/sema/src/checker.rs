//! The state of the checker, and the order in which it goes through a program.

use std::rc::Rc;

use collie_diagnostics::{Code, Diagnostic, Span};
use collie_syntax::ast;
use cranelift_entity::{PrimaryMap, SecondaryMap};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::body::{Assignments, Context};
use crate::calls::Overloads;
use crate::index::Records;
use crate::sources::{ModuleId, Sources};
use crate::symbols::{
    Alias, ClassInfo, Extension, FieldInfo, FunctionInfo, ModuleScope, Names, Origin, PendingBound,
    VariableInfo,
};
use crate::tree::{
    Callee, ClassId, Expression, FieldId, FunctionId, Implementation, Program, Selector, VariableId,
};
use crate::types::TypeId;
use crate::{codes, flow};

#[derive(Clone, Copy, Default)]
pub struct Options {
    /// Check every body in the library, not only those that are reached.
    pub whole_library: bool,
    /// Record an [`crate::Index`] for an editor.
    pub index: bool,
}

/// A checked program, which checks more of the library as it is asked for.
pub struct Checker<'a> {
    pub(crate) sources: &'a Sources,
    pub(crate) options: Options,
    pub(crate) program: Program,
    pub(crate) scopes: Vec<ModuleScope<'a>>,
    pub(crate) functions: PrimaryMap<FunctionId, FunctionInfo<'a>>,
    pub(crate) classes: PrimaryMap<ClassId, ClassInfo<'a>>,
    pub(crate) fields: PrimaryMap<FieldId, FieldInfo<'a>>,
    pub(crate) variables: SecondaryMap<VariableId, VariableInfo<'a>>,
    pub(crate) aliases: Vec<Alias<'a>>,
    pub(crate) extensions: Vec<Extension<'a>>,
    pub(crate) extension_members: Names<'a, Vec<FunctionId>>,
    pub(crate) context: Context<'a>,
    pub(crate) label_count: u32,
    /// The names of types that were declared where none can be.
    pub(crate) misplaced_types: Vec<String>,
    pub(crate) pending_bounds: Vec<PendingBound>,
    /// Pairs of a module and one whose declarations it uses.
    pub(crate) used_modules: FxHashSet<(ModuleId, ModuleId)>,
    pub(crate) supertype_cache: FxHashMap<TypeId, Rc<[TypeId]>>,
    /// By the type and the name, and the module, trust and sight of the context.
    pub(crate) member_cache: FxHashMap<(TypeId, String, ModuleId, bool, bool), Overloads>,
    pub(crate) regex_cache: FxHashMap<&'a str, VariableId>,
    pub(crate) dynamic_cache: FxHashMap<(Selector, Vec<TypeId>), Option<Callee>>,
    /// The result types that have been inferred, by the lambda, its parameters and the hint.
    pub(crate) lambda_results: FxHashMap<(Span, Vec<TypeId>, Option<TypeId>), TypeId>,
    /// The constructor that each one calls first.
    pub(crate) delegations: FxHashMap<FunctionId, FunctionId>,
    /// Which of its names the user last wrote for a built-in type.
    pub(crate) spellings: FxHashMap<TypeId, String>,
    /// The functions called `main` or `Main` that some code names.
    pub(crate) used_mains: FxHashSet<FunctionId>,
    pub(crate) assignments: Assignments<'a>,
    pub(crate) index: Records,
    /// How many trials are under way, one inside the other.
    pub(crate) trial_depth: u32,
    /// What the current trial has found.
    trial_diagnostics: Vec<Diagnostic>,
    pub(crate) diagnostics: Vec<Diagnostic>,
}

impl<'a> Checker<'a> {
    /// Checks all of the user's code.
    pub fn check(sources: &'a Sources, options: Options) -> Self {
        let mut checker = Self::new(sources, options);
        for file in sources.modules.iter().filter(|it| !it.in_library).flat_map(|it| &it.files) {
            checker.assignments.scan_module(&file.tree.statements);
        }
        checker.declare_all();
        checker.check_library_items();
        for module in 0..sources.modules.len() {
            if !sources.modules[module].in_library {
                checker.check_top_level(module);
            }
        }
        checker.check_declarations();
        checker.find_entry_points();
        checker.check_pending_bounds();
        checker.check_flow();
        checker.diagnostics.extend(crate::variadic::check_floats(&checker.program));
        checker.report_unused_imports();
        checker
    }

    /// What has been found since the last call.
    pub fn take_diagnostics(&mut self) -> Vec<Diagnostic> {
        // Field initializers are checked once for each constructor.
        let mut seen = FxHashSet::default();
        let mut diagnostics = std::mem::take(&mut self.diagnostics);
        diagnostics.retain(|found| seen.insert((found.span, found.message.clone())));
        diagnostics
    }

    fn new(sources: &'a Sources, options: Options) -> Self {
        Self {
            sources,
            options,
            program: Program::default(),
            scopes: sources.modules.iter().map(|_| ModuleScope::default()).collect(),
            functions: PrimaryMap::new(),
            classes: PrimaryMap::new(),
            fields: PrimaryMap::new(),
            variables: SecondaryMap::new(),
            aliases: Vec::new(),
            extensions: Vec::new(),
            extension_members: Names::default(),
            context: Context::default(),
            label_count: 0,
            misplaced_types: Vec::new(),
            pending_bounds: Vec::new(),
            used_modules: FxHashSet::default(),
            supertype_cache: FxHashMap::default(),
            member_cache: FxHashMap::default(),
            regex_cache: FxHashMap::default(),
            dynamic_cache: FxHashMap::default(),
            lambda_results: FxHashMap::default(),
            delegations: FxHashMap::default(),
            spellings: FxHashMap::default(),
            used_mains: FxHashSet::default(),
            assignments: Assignments::default(),
            index: Records::default(),
            trial_depth: 0,
            trial_diagnostics: Vec::new(),
            diagnostics: sources.diagnostics.clone(),
        }
    }

    pub(crate) fn report(&mut self, diagnostic: Diagnostic) {
        match self.trial_depth {
            0 => self.diagnostics.push(diagnostic),
            _ => self.trial_diagnostics.push(diagnostic),
        }
    }

    /// Reports a mistake, and gives what stands in for the expression.
    pub(crate) fn fail(&mut self, diagnostic: Diagnostic) -> Expression {
        let span = diagnostic.span;
        self.report(diagnostic);
        Expression::error(span)
    }

    pub(crate) fn error(&mut self, code: Code, span: Span, text: impl Into<String>) -> Expression {
        self.fail(Diagnostic::new(code, span, text))
    }

    /// Checks something without reporting, and gives the result if there was no error.
    pub(crate) fn trial<R>(&mut self, check: impl FnOnce(&mut Self) -> R) -> Option<R> {
        let start = self.trial_diagnostics.len();
        self.trial_depth += 1;
        let result = check(self);
        self.trial_depth -= 1;
        let has_failed = self.trial_diagnostics.drain(start..).any(|found| found.is_error());
        (!has_failed).then_some(result)
    }

    /// Checks something for good if it has no error, and else drops it without a report.
    pub(crate) fn unless_wrong<R>(&mut self, check: impl FnOnce(&mut Self) -> R) -> Option<R> {
        let start = self.diagnostics.len();
        let result = check(self);
        let has_failed = self.diagnostics.drain(start..).any(|found| found.is_error());
        (!has_failed).then_some(result)
    }

    /// Checks a declaration in its own context. That happens only once, so it is never a trial.
    pub(crate) fn within<R>(
        &mut self,
        context: Context<'a>,
        check: impl FnOnce(&mut Self) -> R,
    ) -> R {
        let outer = std::mem::replace(&mut self.context, context);
        let trial_depth = std::mem::take(&mut self.trial_depth);
        let result = check(self);
        self.trial_depth = trial_depth;
        self.context = outer;
        result
    }

    pub(crate) fn is_library(&self, module: ModuleId) -> bool {
        self.sources.modules[module].in_library
    }

    pub(crate) fn entry_module(&self) -> ModuleId {
        self.sources.modules.len() - 1
    }

    /// Whether everything in the module is checked, reached or not.
    pub(crate) fn is_checked_in_full(&self, module: ModuleId) -> bool {
        self.options.whole_library || !self.is_library(module)
    }

    fn check_declarations(&mut self) {
        for class in self.classes.keys() {
            if self.is_checked_in_full(self.classes[class].home.module) {
                self.check_class(class);
            }
        }
        if self.options.whole_library {
            (0..self.extensions.len()).for_each(|extension| self.check_extension(extension));
        }
        // Checking a function can add more.
        let mut next = 0;
        while next < self.functions.len() {
            let function = FunctionId::from_u32(next as u32);
            if self.is_checked_in_full(self.functions[function].home.module) {
                self.check_body(function);
            }
            next += 1;
        }
    }

    fn find_entry_points(&mut self) {
        let entry = self.entry_module();
        let tests = self.functions.iter().filter(|(_, info)| {
            info.home.module == entry
                && matches!(info.origin, Origin::Written(_))
                && info.home.is_marked("test")
        });
        self.program.tests = tests.map(|(function, _)| function).collect();
        let mains = self.scopes[entry].functions.get("main").cloned();
        let Some(mains) = mains.filter(|_| !self.has_top_level_code(entry)) else {
            return self.warn_if_main_never_runs();
        };
        self.program.main = mains.iter().copied().find(|&main| {
            let signature = self.signature(main);
            signature.parameters.is_empty() && signature.type_parameters.is_empty()
        });
        if self.program.main.is_none() {
            let span = self.program.functions[mains[0]].span;
            self.report(
                Diagnostic::new(codes::SIGNATURE, span, "`main` must have no parameters")
                    .with_hint("the command line is `Sys.args`, after `using Collie.Sys;`"),
            );
        }
    }

    pub(crate) fn has_top_level_code(&self, module: ModuleId) -> bool {
        use ast::StatementKind::{Declaration, Empty, Using};
        let mut statements = self.sources.modules[module].statements();
        statements.any(|statement| !matches!(statement.kind, Declaration(_) | Using { .. } | Empty))
    }

    /// Runs last, when it is known which top-level variables are global.
    fn check_flow(&mut self) {
        let exported = self.exported_variables();
        let mut nested: SecondaryMap<FunctionId, Vec<FunctionId>> = SecondaryMap::new();
        for (id, function) in &self.program.functions {
            function.parent.into_iter().for_each(|parent| nested[parent].push(id));
        }
        for (function, info) in &self.functions {
            let checked = &self.program.functions[function];
            let has_body = matches!(checked.implementation, Implementation::Body(_));
            if has_body && checked.parent.is_none() && self.is_checked_in_full(info.home.module) {
                let found = flow::check(&self.program, function, &nested[function], &exported);
                self.diagnostics.extend(found);
            }
        }
        for (class, info) in &self.classes {
            if self.is_checked_in_full(info.home.module) && !info.constructors.is_empty() {
                let found = flow::check_constructors(&mut self.program, class, &info.constructors);
                self.diagnostics.extend(found);
            }
        }
    }

    /// The variables that are there for other modules: all those of an imported one, and the public
    /// ones of an entry file that runs nothing, and so is a module too.
    fn exported_variables(&self) -> FxHashSet<VariableId> {
        let entry = self.entry_module();
        let scope = &self.scopes[entry];
        let is_module = !self.has_top_level_code(entry) && self.program.main.is_none();
        let declares_more = !scope.functions.is_empty() || !scope.types.is_empty();
        let own = scope.variables.values().filter(|&&it| {
            let VariableInfo { home, is_const, .. } = self.variables[it];
            is_module && (is_const || declares_more) && !home.has(ast::Modifier::Private)
        });
        let imported = self.scopes[..entry].iter().flat_map(|scope| scope.variables.values());
        own.chain(imported).copied().collect()
    }

    fn report_unused_imports(&mut self) {
        if self.diagnostics.iter().any(Diagnostic::is_error) {
            return;
        }
        for (id, module) in self.sources.modules.iter().enumerate() {
            for import in module.imports.iter().filter(|_| !module.in_library) {
                let Some(target) = import.target else { continue };
                if !self.used_modules.contains(&(id, target)) && !self.has_top_level_code(target) {
                    let name = &self.sources.modules[target].name;
                    let message = format!("the import of `{name}` is unused");
                    self.report(
                        Diagnostic::new(codes::UNUSED_IMPORT, import.span, message)
                            .with_hint("remove it")
                            .with_edit(import.span, ""),
                    );
                }
            }
        }
    }
}
