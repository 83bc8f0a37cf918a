//! The bodies of functions, and top-level code.

use std::rc::Rc;

use collie_diagnostics::Span;
use collie_syntax::ast::{self, FunctionKind};

use super::BodyChecker;
use super::context::{Frame, Local, Returns};
use crate::assignments::Assignments;
use crate::checked::CheckedBody;
use crate::conformance::Conformance;
use crate::declarations::{FunctionInfo, Home, Origin};
use crate::ids::{FunctionId, VariableId};
use crate::signatures::{Functions, Signature, resolve_signature};
use crate::tree::{Expression, Implementation, Statement, StatementKind};
use crate::types::TypeId;

impl<'a> BodyChecker<'_, 'a> {
    /// Checks the top-level code of the scope's module, and publishes its variables.
    pub fn check_top_level(mut self) -> (FunctionId, CheckedBody) {
        let source = &self.declarations.sources.modules[self.scope.module];
        let tree = &source.files[0].tree;
        let function =
            self.add_inline_function(&source.name, tree.span.before(), self.local_home());
        self.context.frame = function.into();
        let body = self.statements(&tree.statements);
        self.set_body(function, body);
        (function, self.finish())
    }

    /// Checks a function that stands in no other.
    pub fn check_function(mut self, signature: &Rc<Signature<'a>>) -> CheckedBody {
        debug_assert!(signature.info.parent.is_none(), "it is checked where it stands");
        match signature.info.origin {
            Origin::Static(variable, ..) if self.is_checked_when_resolved(variable) => {
                self.resolve_static(variable)
            }
            Origin::Static(variable, ..) => {
                self.resolve_static(variable);
                self.check_root(signature);
            }
            _ => self.check_root(signature),
        }
        self.finish()
    }

    pub(super) fn check_root(&mut self, signature: &Rc<Signature<'a>>) {
        if let (Origin::Written(syntax), true) = (signature.info.origin, signature.info.in_library)
        {
            self.own_assignments = Some(Assignments::of_function(syntax));
        }
        self.locals.add_function(signature.clone());
        self.check_in_place(signature);
    }

    /// Checks a body that sees the names which are in scope here.
    fn check_in_place(&mut self, signature: &Signature<'a>) {
        let (function, result) = (signature.id, self.locals.function(signature.id).result);
        let returned = |value: Expression| {
            let span = value.span;
            vec![StatementKind::Return(Some(value)).at(span)]
        };
        let body = self.inside(function, Returns::Declared(result), |checker| {
            checker.declare_parameters(signature);
            match signature.info.origin {
                Origin::Written(syntax) => {
                    let mut statements = match syntax.kind {
                        FunctionKind::Constructor if !checker.starts_with_delegation(syntax) => {
                            checker.constructor_start(syntax.delegation.as_ref(), syntax.name.span)
                        }
                        _ => Vec::new(),
                    };
                    let body = syntax.body.iter().flat_map(|it| checker.function_body(it.get()));
                    statements.extend(body);
                    statements
                }
                Origin::DefaultConstructor => checker.constructor_start(None, signature.info.span),
                Origin::DefaultArgument(value) => returned(checker.value_as(value, result)),
                Origin::Static(variable, ty, value) => {
                    returned(checker.first_value(variable, ty.is_some(), value))
                }
                Origin::EnumColumn(_, syntax, property) => {
                    returned(checker.enum_column(syntax, property, result))
                }
                Origin::Inline | Origin::AbstractProperty(_) => Vec::new(),
            }
        });
        self.set_body(function, body);
    }

    fn declare_parameters(&mut self, signature: &Signature<'a>) {
        let mut variables = signature.variables.iter().peekable();
        if let Some(this) = variables.next_if(|first| first.name == "this") {
            self.context.this = Some(this.id);
        }
        variables.for_each(|variable| self.bring_into_scope(variable.id));
    }

    /// Checks the inside of a function, in a new scope within the current one.
    pub(super) fn inside<R>(
        &mut self,
        function: FunctionId,
        returns: Returns,
        check: impl FnOnce(&mut Self) -> R,
    ) -> R {
        let frame = Frame { returns, facts: self.lasting_facts(), ..function.into() };
        let outer = std::mem::replace(&mut self.context.frame, frame);
        let own = self.locals.function(function).type_parameters.clone();
        let type_parameters = std::mem::replace(&mut self.context.type_parameters, own);
        let result = self.scoped(check);
        (self.context.frame, self.context.type_parameters) = (outer, type_parameters);
        result
    }

    pub(super) fn set_body(&mut self, function: FunctionId, body: Vec<Statement>) {
        self.locals.function_mut(function).implementation = Implementation::Body(Rc::new(body));
    }

    pub(super) fn function_body(&mut self, body: &'a ast::BodyKind) -> Vec<Statement> {
        match body {
            ast::BodyKind::Block(block) => self.block(&block.statements),
            ast::BodyKind::Expression(value)
                if matches!(self.context.frame.returns, Returns::Declared(TypeId::NONE)) =>
            {
                vec![self.effect(value)]
            }
            ast::BodyKind::Expression(value) => {
                vec![self.return_statement(Some(value), value.span)]
            }
        }
    }

    /// Adds a function that has no header in the source, in the current one if there is one.
    pub(super) fn add_inline_function(
        &mut self,
        name: &'a str,
        span: Span,
        home: Home<'a>,
    ) -> FunctionId {
        let parent = self.context.frame.function;
        let (full_name, in_library) = match parent.map(|it| self.locals.function(it)) {
            Some(parent) => (format!("{}.{name}", parent.name), parent.in_library),
            None => (name.into(), self.declarations.is_library(home.module)),
        };
        let info = FunctionInfo {
            parent,
            ..FunctionInfo::new(name, span, home, in_library, Origin::Inline)
        };
        let function = self.environment.ids.function();
        let signature = Signature::bare(function, info, full_name, &self.context.type_parameters);
        self.locals.add_function(Rc::new(signature));
        function
    }

    /// Adds a parameter without a name to the current function.
    pub(super) fn add_parameter(&mut self, ty: TypeId, span: Span) -> VariableId {
        let variable = self.new_variable("", ty, span);
        self.locals.function_mut(self.current_function()).parameters.push(variable);
        variable
    }

    pub(super) fn anonymous_parameters(&mut self, types: &[TypeId], span: Span) -> Vec<Expression> {
        let add = |&ty: &TypeId| {
            let parameter = self.add_parameter(ty, span);
            self.read(parameter, span)
        };
        types.iter().map(add).collect()
    }

    /// Declares the nested functions of a block, so that they can be used before they are written.
    pub(super) fn declare_nested(&mut self, statements: &'a [ast::Statement]) {
        for statement in statements {
            let ast::StatementKind::Declaration(declaration) = &statement.kind else { continue };
            let ast::DeclarationKind::Function(syntax) = &declaration.kind else { continue };
            let function = self.add_nested(syntax, &declaration.attributes);
            let facts = self.lasting_facts();
            self.context.frame.nested_facts.insert(function, facts);
            let Some(scope) = self.context.scopes.last_mut() else { continue };
            if let Local::Functions(overloads) =
                scope.entry(&syntax.name.text).or_insert(Local::Functions(Vec::new()))
            {
                overloads.push(function);
                let local = Some(&self.locals.signatures);
                let functions = Functions { declared: &self.environment.signatures, local };
                Conformance::new(self.scope, self.relations, functions, &mut self.findings)
                    .check_overloads(overloads);
            }
        }
    }

    fn add_nested(
        &mut self,
        syntax: &'a ast::Function,
        attributes: &'a ast::Attributes,
    ) -> FunctionId {
        let (ids, parent) = (&*self.environment.ids, self.current_function());
        let home = Home { attributes: Some(attributes), ..self.local_home() };
        let ast::Name { text, span } = &syntax.name;
        let plain = FunctionInfo::new(
            text,
            *span,
            home,
            self.declarations.is_library(home.module),
            Origin::Written(syntax),
        );
        let (info, within) = (
            FunctionInfo { parent: Some(parent), ..plain },
            self.locals.function(parent).name.clone(),
        );
        self.findings.refer(*span, *span);
        let signature =
            resolve_signature(self.resolver(), ids, ids.function(), info, Some(&within));
        self.offer_names_if_asked();
        signature.defaults().for_each(|default| self.locals.add_function(default.clone()));
        self.locals.add_function(signature.clone());
        signature.id
    }

    pub(super) fn check_nested(&mut self, syntax: &ast::Function) {
        let is_it = |&&function: &&FunctionId| self.function(function).span == syntax.name.span;
        let found = self.meanings(&syntax.name.text).find_map(|local| match local {
            Local::Functions(overloads) => overloads.iter().find(is_it).copied(),
            Local::Variable(_) => None,
        });
        if let Some(function) = found.filter(|_| syntax.body.is_some()) {
            let at_block_start =
                self.context.frame.nested_facts.remove(&function).unwrap_or_default();
            let (here, signature) = (self.assume(at_block_start), self.signature(function));
            signature.defaults().for_each(|default| self.check_in_place(default));
            self.check_in_place(&signature);
            self.assume(here);
        }
    }
}
