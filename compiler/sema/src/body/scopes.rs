//! Declares variables, and finds what is in scope.

use collie_diagnostics::Span;
use collie_syntax::ast;

use super::BodyChecker;
use super::context::Local;
use crate::assignments::Assignments;
use crate::checked::VariableInfo;
use crate::codes;
use crate::declarations::{Home, Names};
use crate::ids::{FunctionId, LabelId, VariableId};
use crate::resolve::Resolver;
use crate::sources::ModuleId;
use crate::tree::Storage;
use crate::types::TypeId;

impl<'a> BodyChecker<'_, 'a> {
    /// Where something that is declared in the current body lives.
    pub(super) fn local_home(&self) -> Home<'a> {
        Home { module: self.scope.module, ..Home::default() }
    }

    pub(super) fn current_function(&self) -> FunctionId {
        self.context.frame.function.expect("code stands in a function")
    }

    /// The current function, and then those that it stands in.
    pub(super) fn enclosing_functions(&self) -> impl Iterator<Item = FunctionId> {
        std::iter::successors(self.context.frame.function, |&it| self.function(it).parent)
    }

    pub(super) fn scoped<R>(&mut self, check: impl FnOnce(&mut Self) -> R) -> R {
        self.context.scopes.push(Names::default());
        let result = check(self);
        self.context.scopes.pop();
        result
    }

    /// For code that the checker writes, which may use what the library keeps to itself.
    pub(super) fn trusted<R>(&mut self, check: impl FnOnce(&mut Self) -> R) -> R {
        let was_trusted = std::mem::replace(&mut self.scope.is_trusted, true);
        let result = check(self);
        self.scope.is_trusted = was_trusted;
        result
    }

    /// What the name means in each scope that has it, the innermost first.
    pub(super) fn meanings(&self, name: &str) -> impl Iterator<Item = &Local> {
        self.context.scopes.iter().rev().filter_map(move |scope| scope.get(name))
    }

    pub(super) fn new_label(&self) -> LabelId {
        self.environment.ids.label()
    }

    /// One of this body, or a static or a top-level one.
    pub(super) fn variable(&self, variable: VariableId) -> VariableInfo<'a> {
        let own = self.locals.variable(variable).cloned();
        own.unwrap_or_else(|| self.environment.globals.variable(variable))
    }

    /// Completes the declaration of one of this body's variables.
    pub(super) fn update_variable(
        &mut self,
        variable: VariableId,
        change: impl FnOnce(&mut VariableInfo<'a>),
    ) {
        let is_published = self.context.scopes.is_empty() && self.trial_depth == 0;
        let info = self.locals.variable_mut(variable, self.trial_depth > 0);
        change(info);
        if is_published {
            self.environment.globals.update(variable, |published| published.clone_from(info));
        }
    }

    pub(super) fn new_variable(&mut self, name: &'a str, ty: TypeId, span: Span) -> VariableId {
        let (variable, storage) =
            (self.environment.ids.variable(), Storage::Frame(self.current_function()));
        self.locals.add_variable(variable, VariableInfo::new(name, span, ty, storage));
        variable
    }

    pub(super) fn declare_variable(&mut self, name: &'a ast::Name, ty: TypeId) -> VariableId {
        let variable = self.new_variable("", ty, name.span);
        self.name_variable(variable, name);
        variable
    }

    /// Gives a temporary a name, and brings it into scope.
    pub(super) fn name_variable(&mut self, variable: VariableId, name: &'a ast::Name) {
        self.update_variable(variable, |it| (it.name, it.span) = (&name.text, name.span));
        self.findings.declare(name.span, self.variable(variable).ty);
        self.bring_into_scope(variable);
    }

    pub(super) fn bring_into_scope(&mut self, variable: VariableId) {
        let VariableInfo { name, span, .. } = self.variable(variable);
        if name == "none" {
            self.error(
                codes::DUPLICATE,
                span,
                "`none` means `null`, so no variable can have this name",
            );
        }
        let (home, scanned) = (self.local_home(), self.scanned());
        let is_shared = scanned.is_shared(span)
            || (self.context.scopes.is_empty() && scanned.is_assigned_by_name(name));
        let may_change = is_shared || scanned.may_change(span);
        self.update_variable(variable, |it| {
            (it.home, it.is_shared, it.may_change) = (home, is_shared, may_change)
        });
        if matches!(name, "" | "_") {
            return;
        }
        let earlier = match self.context.scopes.last_mut() {
            Some(scope) => scope.insert(name, Local::Variable(variable)),
            // Other bodies could see it, so this could not be undone.
            None if self.trial_depth > 0 => None,
            None => self
                .environment
                .globals
                .publish(variable, self.variable(variable))
                .map(Local::Variable),
        };
        if let Some(earlier) = earlier {
            let earlier = self.declaration_of(&earlier);
            self.findings.report_duplicate(&ast::Name { text: name.into(), span }, earlier);
        }
    }

    pub(super) fn declaration_of(&self, local: &Local) -> Span {
        match local {
            Local::Variable(variable) => self.variable(*variable).span,
            Local::Functions(overloads) => self.function(overloads[0]).span,
        }
    }

    /// Whether anything assigns the variable that is declared at this span.
    pub(super) fn may_change(&self, declaration: Span) -> bool {
        self.scanned().may_change(declaration)
    }

    fn scanned(&self) -> &Assignments<'a> {
        self.own_assignments.as_ref().unwrap_or(&self.environment.assignments)
    }

    pub(super) fn find_global_variable(&mut self, name: &ast::Name) -> Option<VariableId> {
        let globals = &self.environment.globals;
        let find = |module| globals.named(module, &name.text);
        self.resolver().find_global(name, find, |variable| globals.variable(variable).home)
    }

    /// The variables of a module, without those that the library keeps to itself.
    pub(super) fn visible_variables(&self, module: ModuleId) -> Vec<VariableInfo<'a>> {
        let mut variables = self.environment.globals.of_module(module);
        variables.retain(|variable| self.scope.is_visible(variable.home));
        variables
    }

    pub(super) fn resolve_type(&mut self, syntax: &ast::Type) -> TypeId {
        self.resolving(|resolver| resolver.resolve_type(syntax))
    }

    pub(super) fn resolve_types(&mut self, syntax: &[ast::Type]) -> Vec<TypeId> {
        self.resolving(|resolver| resolver.resolve_types(syntax))
    }

    /// Resolves something in which an editor's cursor may stand.
    pub(super) fn resolving<R>(&mut self, resolve: impl FnOnce(&mut Resolver<'_, 'a>) -> R) -> R {
        let result = resolve(&mut self.resolver());
        self.offer_names_if_asked();
        result
    }

    /// Notes that a name refers to a function.
    pub(super) fn use_function(&mut self, name: &str, span: Span, function: FunctionId) {
        let info = self.function(function);
        self.resolver().note_use(name, span, info.span, info.home);
    }
}
