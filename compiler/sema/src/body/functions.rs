//! The bodies of functions, constructors, first values and top-level code.

use std::rc::Rc;

use collie_diagnostics::{Diagnostic, Span};
use collie_syntax::ast::{self, BodyKind, FunctionKind};

use super::context::{Context, Frame, Local, Returns};
use crate::calls::Call;
use crate::sources::ModuleId;
use crate::symbols::{FieldInfo, FunctionInfo, Home, Origin, Owner};
use crate::tree::{
    ClassId, Expression, ExpressionKind, FunctionId, Implementation, Place, Statement,
    StatementKind, VariableId,
};
use crate::types::TypeId;
use crate::{Checker, codes};

impl<'a> Checker<'a> {
    pub(crate) fn check_top_level(&mut self, module: ModuleId) {
        let source = &self.sources.modules[module];
        let Some(tree) = source.files.first().map(|file| &file.tree) else { return };
        let function = self.add_function(
            &source.name,
            tree.span.before(),
            Home { module, ..Home::default() },
            Origin::Inline,
        );
        self.scopes[module].top_level = Some(function);
        self.program.top_level.push(function);
        let context = Context { frame: function.into(), ..self.module_context(module) };
        let body = self.within(context, |checker| checker.statements(&tree.statements));
        self.set_body(function, body);
    }

    /// Checks a function, unless that is done already, or is done where it stands.
    pub(crate) fn check_body(&mut self, function: FunctionId) {
        match self.functions[function].origin {
            _ if self.program.functions[function].parent.is_some() => return,
            Origin::Inline => return,
            Origin::Static(variable, ..) => self.resolve_static(variable),
            Origin::Written(_) | Origin::DefaultConstructor | Origin::AbstractProperty(_) => {
                drop(self.signature(function))
            }
            Origin::DefaultArgument(..) | Origin::EnumColumn(..) => {}
        }
        if matches!(self.program.functions[function].implementation, Implementation::Unchecked) {
            self.check_body_now(function);
        }
    }

    pub(crate) fn check_body_now(&mut self, function: FunctionId) {
        let FunctionInfo { home, origin, .. } = self.functions[function];
        if let (Origin::Written(syntax), true) = (origin, self.is_library(home.module)) {
            self.assignments.scan_function(syntax);
        }
        self.within(self.declaration_context(home), |checker| checker.check_in_place(function));
    }

    /// Checks a body that sees the names which are in scope here.
    pub(super) fn check_in_place(&mut self, function: FunctionId) {
        let (origin, result) =
            (self.functions[function].origin, self.program.functions[function].result);
        let returned = |value: Expression| {
            let span = value.span;
            vec![StatementKind::Return(Some(value)).at(span)]
        };
        let body = self.inside(function, Returns::Declared(result), |checker| match origin {
            Origin::Written(syntax) => {
                checker.declare_parameters(function);
                let mut statements = match syntax.kind {
                    FunctionKind::Constructor if !checker.starts_with_delegation(syntax) => {
                        checker.constructor_start(syntax.delegation.as_ref(), syntax.name.span)
                    }
                    _ => Vec::new(),
                };
                statements
                    .extend(syntax.body.iter().flat_map(|body| checker.function_body(body.get())));
                statements
            }
            Origin::DefaultConstructor => {
                checker.declare_parameters(function);
                checker.constructor_start(None, checker.program.functions[function].span)
            }
            Origin::DefaultArgument(value, owner) => {
                checker.declare_parameters(owner);
                returned(checker.value_as(value, result))
            }
            Origin::Static(variable, ty, value) => {
                returned(checker.first_value(variable, ty.is_some(), value))
            }
            Origin::EnumColumn(syntax, property) => {
                returned(checker.enum_column(syntax, property, result))
            }
            Origin::Inline | Origin::AbstractProperty(_) => Vec::new(),
        });
        self.set_body(function, body);
    }

    /// Checks the inside of a function, in a new scope within the current one.
    pub(crate) fn inside<R>(
        &mut self,
        function: FunctionId,
        returns: Returns,
        check: impl FnOnce(&mut Self) -> R,
    ) -> R {
        let frame = Frame { returns, facts: self.lasting_facts(), ..function.into() };
        let outer = std::mem::replace(&mut self.context.frame, frame);
        let own = self.program.functions[function].type_parameters.clone();
        let type_parameters = std::mem::replace(&mut self.context.type_parameters, own);
        let result = self.scoped(check);
        (self.context.frame, self.context.type_parameters) = (outer, type_parameters);
        result
    }

    /// What is checked on trial is thrown away.
    pub(crate) fn set_body(&mut self, function: FunctionId, body: Vec<Statement>) {
        if self.trial_depth == 0 {
            self.program.functions[function].implementation = Implementation::Body(Rc::new(body));
        }
    }

    pub(super) fn function_body(&mut self, body: &'a BodyKind) -> Vec<Statement> {
        match body {
            BodyKind::Block(block) => self.block(&block.statements),
            BodyKind::Expression(value)
                if matches!(self.context.frame.returns, Returns::Declared(TypeId::NONE)) =>
            {
                vec![self.effect(value)]
            }
            BodyKind::Expression(value) => vec![self.return_statement(Some(value), value.span)],
        }
    }

    /// Declares the nested functions of a block, so that they can be used before they are written.
    pub(super) fn declare_nested(&mut self, statements: &'a [ast::Statement]) {
        for statement in statements {
            let ast::StatementKind::Declaration(declaration) = &statement.kind else { continue };
            let ast::DeclarationKind::Function(syntax) = &declaration.kind else { continue };
            let home = Home { attributes: Some(&declaration.attributes), ..self.local_home() };
            let function = self.add_function(
                &syntax.name.text,
                syntax.name.span,
                home,
                Origin::Written(syntax),
            );
            self.program.functions[function].parent = self.context.frame.function;
            self.resolve_signature(function);
            let facts = self.lasting_facts();
            self.context.frame.nested_facts.insert(function, facts);
            let Some(scope) = self.context.scopes.last_mut() else { continue };
            if let Local::Functions(overloads) =
                scope.entry(&syntax.name.text).or_insert(Local::Functions(Vec::new()))
            {
                overloads.push(function);
                let overloads = overloads.clone();
                self.check_overloads(&overloads);
            }
        }
    }

    pub(super) fn check_nested(&mut self, syntax: &ast::Function) {
        let is_it =
            |&&function: &&FunctionId| self.program.functions[function].span == syntax.name.span;
        let found = self.locals(&syntax.name.text).find_map(|local| match local {
            Local::Functions(overloads) => overloads.iter().find(is_it).copied(),
            Local::Variable(_) => None,
        });
        if let Some(function) = found.filter(|_| syntax.body.is_some()) {
            let at_block_start =
                self.context.frame.nested_facts.remove(&function).unwrap_or_default();
            let (here, signature) = (self.assume(at_block_start), self.signature(function));
            signature
                .parameters
                .iter()
                .filter_map(|it| it.default)
                .for_each(|default| self.check_in_place(default));
            self.check_in_place(function);
            self.assume(here);
        }
    }

    /// The class whose constructor is the current function.
    pub(crate) fn constructed_class(&self) -> Option<ClassId> {
        match (self.functions[self.context.frame.function?].kind, self.context.owner) {
            (FunctionKind::Constructor, Owner::Class(class)) => Some(class),
            _ => None,
        }
    }

    /// Brings the current function's parameters into scope, with the names that `owner` has for them.
    fn declare_parameters(&mut self, owner: FunctionId) {
        let signature = self.signature(owner);
        let mut variables = self.program.functions[self.current_function()]
            .parameters
            .clone()
            .into_iter()
            .peekable();
        if let Some(this) = variables.next_if(|&first| self.program.variables[first].name == "this")
        {
            self.context.this = Some(this);
        }
        for (variable, parameter) in
            variables.zip(signature.parameters.iter().filter(|it| it.name != "this"))
        {
            self.bring_into_scope(parameter.name, variable);
        }
    }

    fn first_value(
        &mut self,
        variable: VariableId,
        has_type: bool,
        syntax: Option<&'a ast::Expression>,
    ) -> Expression {
        let (ty, span) =
            (self.program.variables[variable].ty, self.program.variables[variable].span);
        let value = match syntax {
            Some(syntax) => {
                let operand = self.operand(syntax, has_type.then_some(ty));
                let (value, constant) = self.initial_value(
                    operand,
                    has_type.then_some(ty),
                    self.variables[variable].is_const,
                );
                self.variables[variable].value = constant;
                value
            }
            None if crate::flow::has_default(&self.program, ty) => {
                Expression::new(ExpressionKind::Default, ty, span)
            }
            None => {
                let message = format!(
                    "`{}` needs a first value, since `{}` has no default",
                    self.program.variables[variable].name,
                    self.spelled(ty)
                );
                let error = Diagnostic::new(crate::flow::UNASSIGNED_FIELD, span, message);
                Expression {
                    ty,
                    ..self.fail(
                        error.with_hint("give it one with `=`, or make its type nullable with `?`"),
                    )
                }
            }
        };
        let (ty, initializer) = (if has_type { ty } else { value.ty }, self.current_function());
        (self.program.variables[variable].ty, self.program.functions[initializer].result) =
            (ty, ty);
        value
    }

    /// What runs before the body of a constructor: another constructor, and the fields' first values.
    fn constructor_start(
        &mut self,
        delegation: Option<&'a ast::Delegation>,
        span: Span,
    ) -> Vec<Statement> {
        let (Some(class), Some(this)) = (self.constructed_class(), self.context.this) else {
            return Vec::new();
        };
        let is_base = delegation.is_none_or(|it| it.is_base);
        let (arguments, span) = delegation.map_or((&[][..], span), |it| (&it.arguments, it.span));
        let mut statements = Vec::new();
        match if is_base { self.program.classes[class].base } else { Some(self.class_type(class)) }
        {
            Some(target) => statements.push(
                self.delegate(target, this, arguments, delegation.is_none(), span).into_statement(),
            ),
            None if arguments.is_empty() || self.classes[class].has_unknown_parent => {}
            None => drop(self.error(
                codes::CANNOT_CONSTRUCT,
                span,
                format!(
                    "`{}` has no base class to pass arguments to",
                    self.program.classes[class].name
                ),
            )),
        }
        // The first values do not see the parameters.
        let parameters = std::mem::replace(&mut self.context.scopes, vec![Default::default()]);
        for field in self.program.classes[class].fields.clone().into_iter().filter(|_| is_base) {
            if let FieldInfo { initializer: Some(syntax), .. } = self.fields[field] {
                let ty = self.field_type(field);
                let value = self.value_as(syntax, ty);
                let place = Place::Field(Box::new(self.read(this, syntax.span)), field);
                statements.push(
                    Expression::new(
                        ExpressionKind::Assign(place, Box::new(value)),
                        ty,
                        syntax.span,
                    )
                    .into_statement(),
                );
            }
        }
        self.context.scopes = parameters;
        statements
    }

    fn delegate(
        &mut self,
        target: TypeId,
        this: VariableId,
        arguments: &'a [ast::Argument],
        is_implied: bool,
        span: Span,
    ) -> Expression {
        let overloads = self.constructors_of(target, true);
        let mut call = Call::new(span, span);
        self.add_arguments(&mut call, arguments, &overloads);
        let made = match self.try_call(&overloads, call) {
            Ok(made) => made,
            Err(_) if is_implied => {
                let message = format!(
                    "`{}` has no constructor without arguments, so one has to be called here",
                    overloads.name
                );
                let hint =
                    "write a constructor with `: base(…)` between its parameters and its body";
                return self
                    .fail(Diagnostic::new(codes::CANNOT_CONSTRUCT, span, message).with_hint(hint));
            }
            Err(call) => return self.report_call(&overloads, &call),
        };
        let (setup, made) = match made.kind {
            ExpressionKind::Sequence(setup, made) => (setup, *made),
            _ => (Vec::new(), made),
        };
        let ExpressionKind::New(callee, mut arguments) = made.kind else { return made };
        let own = self.current_function();
        if std::iter::successors(Some(callee.function), |it| self.delegations.get(it).copied())
            .any(|it| it == own)
        {
            return self.error(
                codes::CIRCULAR,
                span,
                "this constructor calls itself, through `this(…)`",
            );
        }
        self.delegations.insert(own, callee.function);
        arguments.insert(0, self.convert(self.read(this, span), target));
        Expression::new(ExpressionKind::Call(callee, arguments), TypeId::NONE, span).after(setup)
    }

    /// Whether the body starts with Java's `super(…)` or its like, which is reported there.
    fn starts_with_delegation(&mut self, constructor: &ast::Function) -> bool {
        let Some(BodyKind::Block(block)) = constructor.body.as_ref().map(ast::Body::get) else {
            return false;
        };
        let Some(ast::StatementKind::Expression(first)) =
            block.statements.first().map(|it| &it.kind)
        else {
            return false;
        };
        let ast::ExpressionKind::Call(callee, _) = &first.kind else { return false };
        callee.as_name().is_some_and(|name| {
            matches!(&*name.text, "super" | "base")
                && self.find_binding(name).is_none()
                && self.named_functions(name).0.is_empty()
        })
    }
}
