//! Where the checker is: the module, the class, the function and the names in scope.

use collie_diagnostics::Span;
use collie_syntax::ast;
use rustc_hash::FxHashMap;

use super::narrowing::{Facts, Loss};
use crate::Checker;
use crate::index::Symbol;
use crate::sources::ModuleId;
use crate::symbols::{Home, Owner};
use crate::tree::{FunctionId, LabelId, Storage, TypeParameterId, Variable, VariableId};
use crate::types::TypeId;

#[derive(Default)]
pub struct Context<'a> {
    pub module: ModuleId,
    pub owner: Owner,
    pub type_parameters: Vec<TypeParameterId>,
    /// Whether it may use what the library keeps to itself.
    pub is_trusted: bool,
    /// As a lookup at run time does.
    pub sees_all_modules: bool,
    pub this: Option<VariableId>,
    pub frame: Frame<'a>,
    /// The innermost last. Top-level code starts with none: its variables are the module's.
    pub scopes: Vec<FxHashMap<&'a str, Local>>,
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

pub struct JumpTarget<'a> {
    pub name: Option<&'a str>,
    pub label: LabelId,
    pub is_loop: bool,
    pub at_break: Facts,
    pub at_continue: Facts,
}

impl From<FunctionId> for Frame<'_> {
    fn from(function: FunctionId) -> Self {
        Self { function: Some(function), ..Self::default() }
    }
}

impl<'a> Checker<'a> {
    pub(crate) fn module_context(&self, module: ModuleId) -> Context<'a> {
        Context { module, is_trusted: self.is_library(module), ..Context::default() }
    }

    /// The context of something that is declared there.
    pub(crate) fn declaration_context(&self, home: Home) -> Context<'a> {
        let type_parameters = match home.owner {
            Owner::Module => Vec::new(),
            Owner::Class(class) => self.program.classes[class].type_parameters.clone(),
            Owner::Extension(extension) => self.extensions[extension].type_parameters.clone(),
        };
        Context { owner: home.owner, type_parameters, ..self.module_context(home.module) }
    }

    /// Where something that is declared in the current body lives.
    pub(crate) fn local_home(&self) -> Home<'a> {
        Home { module: self.context.module, ..Home::default() }
    }

    pub(crate) fn current_function(&self) -> FunctionId {
        self.context.frame.function.unwrap_or(FunctionId::from_u32(0))
    }

    /// The current function, and then those that it stands in.
    pub(crate) fn enclosing_functions(&self) -> impl Iterator<Item = FunctionId> {
        std::iter::successors(self.context.frame.function, |&it| self.program.functions[it].parent)
    }

    pub(crate) fn scoped<R>(&mut self, check: impl FnOnce(&mut Self) -> R) -> R {
        self.context.scopes.push(FxHashMap::default());
        let result = check(self);
        self.context.scopes.pop();
        result
    }

    /// For code that the checker writes, which may use what the library keeps to itself.
    pub(crate) fn trusted<R>(&mut self, check: impl FnOnce(&mut Self) -> R) -> R {
        let was_trusted = std::mem::replace(&mut self.context.is_trusted, true);
        let result = check(self);
        self.context.is_trusted = was_trusted;
        result
    }

    pub(crate) fn new_label(&mut self) -> LabelId {
        self.label_count += 1;
        LabelId::from_u32(self.label_count)
    }

    pub(crate) fn new_variable(&mut self, name: &str, ty: TypeId, span: Span) -> VariableId {
        let storage = Storage::Frame(self.current_function());
        self.program.variables.push(Variable {
            name: name.into(),
            span,
            ty,
            storage,
            is_reassigned: false,
            is_inlined: false,
        })
    }

    pub(crate) fn declare_variable(&mut self, name: &'a ast::Name, ty: TypeId) -> VariableId {
        let variable = self.new_variable("", ty, name.span);
        self.name_variable(variable, name);
        variable
    }

    /// Gives a temporary a name, and brings it into scope.
    pub(crate) fn name_variable(&mut self, variable: VariableId, name: &'a ast::Name) {
        let declared = &mut self.program.variables[variable];
        (declared.name, declared.span) = (name.text.clone(), name.span);
        self.record(name.span, Symbol::Variable(variable));
        self.bring_into_scope(&name.text, variable);
    }

    pub(crate) fn bring_into_scope(&mut self, name: &'a str, variable: VariableId) {
        let span = self.program.variables[variable].span;
        if name == "none" {
            self.error(
                crate::codes::DUPLICATE,
                span,
                "`none` means `null`, so no variable can have this name",
            );
        }
        let is_top_level = self.context.scopes.is_empty();
        let home = self.local_home();
        let info = &mut self.variables[variable];
        info.home = home;
        info.is_shared = self.assignments.is_shared(span)
            || (is_top_level && self.assignments.is_assigned_by_name(name));
        info.may_change = info.is_shared || self.assignments.may_change(span);
        if matches!(name, "" | "_") {
            return;
        }
        let earlier = match self.context.scopes.last_mut() {
            None => self.scopes[self.context.module]
                .variables
                .insert(name, variable)
                .map(Local::Variable),
            Some(scope) => scope.insert(name, Local::Variable(variable)),
        };
        let earlier = match earlier {
            Some(Local::Variable(earlier)) => Symbol::Variable(earlier),
            Some(Local::Functions(earlier)) => Symbol::Function(earlier[0]),
            None => return,
        };
        self.report_duplicate(&ast::Name { text: name.into(), span }, self.definition(earlier));
    }

    /// What the name means in each scope that has it, the innermost first.
    pub(crate) fn locals(&self, name: &str) -> impl Iterator<Item = &Local> {
        self.context.scopes.iter().rev().filter_map(move |scope| scope.get(name))
    }
}
