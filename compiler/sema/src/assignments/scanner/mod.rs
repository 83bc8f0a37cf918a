//! The walk over the syntax that notes each assignment.

mod runners;

use collie_diagnostics::Span;
use collie_syntax::ast::{
    self, BodyKind, DeclarationKind, ExpressionKind, PatternKind, StatementKind,
};
use rustc_hash::{FxHashMap, FxHashSet};

use super::Assignments;
use super::mentions::Runner;
use runners::last_name;

#[derive(Clone, Copy)]
enum Meaning {
    /// With how many functions it stands in.
    Variable(Span, u32),
    Field,
}

pub struct Scanner<'s, 'a> {
    found: &'s mut Assignments<'a>,
    scopes: Vec<FxHashMap<&'a str, Meaning>>,
    module_aliases: FxHashSet<&'a str>,
    depth: u32,
    in_constructor: bool,
    /// What the code at hand is a part of, unless that is the top-level code.
    runner: Option<Runner<'a>>,
}

impl<'s, 'a> Scanner<'s, 'a> {
    pub fn new(found: &'s mut Assignments<'a>) -> Self {
        Self {
            found,
            scopes: Vec::new(),
            module_aliases: FxHashSet::default(),
            depth: 0,
            in_constructor: false,
            runner: None,
        }
    }

    fn meaning(&self, name: &str) -> Option<Meaning> {
        self.scopes.iter().rev().find_map(|scope| scope.get(name)).copied()
    }

    /// Whether it names a variable of a function, rather than a member or something of the module.
    fn is_local(&self, name: &str) -> bool {
        matches!(self.meaning(name), Some(Meaning::Variable(_, 1..)))
    }

    fn scoped(&mut self, scan: impl FnOnce(&mut Self)) {
        self.scopes.push(FxHashMap::default());
        scan(self);
        self.scopes.pop();
    }

    fn declare(&mut self, name: &'a ast::Name) {
        if let Some(scope) = self.scopes.last_mut() {
            scope.insert(&name.text, Meaning::Variable(name.span, self.depth));
        }
    }

    fn assign(&mut self, target: &'a ast::Expression) {
        match &target.kind {
            ExpressionKind::Name(name) => self.assign_name(&name.text),
            ExpressionKind::Member { target, name, .. } => {
                if target.as_name().is_some_and(|it| self.module_aliases.contains(&*it.text)) {
                    self.found.free_names.insert(&name.text);
                }
                self.note_assigned_variable(&name.text);
                self.assign_field(&name.text, matches!(target.kind, ExpressionKind::This));
                self.expression(target);
            }
            ExpressionKind::Parenthesized(_)
            | ExpressionKind::Spread(_)
            | ExpressionKind::List(_)
            | ExpressionKind::Tuple { .. }
            | ExpressionKind::Map(_) => {
                target.for_each_operand(|part| self.assign(part));
            }
            _ => self.expression(target),
        }
    }

    fn assign_name(&mut self, name: &'a str) {
        if !self.is_local(name) {
            self.note_assigned_variable(name);
        }
        match self.meaning(name) {
            Some(Meaning::Variable(span, depth)) => {
                self.found.changed.insert(span);
                if depth != self.depth {
                    self.found.shared.insert(span);
                }
                // In a method, an inherited field would win over a top-level variable.
                if depth == 0 {
                    self.assign_field(name, true);
                }
            }
            Some(Meaning::Field) => self.assign_field(name, true),
            None => {
                self.found.free_names.insert(name);
                self.assign_field(name, true);
            }
        }
    }

    fn assign_field(&mut self, name: &'a str, is_own: bool) {
        if self.depth > 0 && !(is_own && self.in_constructor) {
            self.found.fields.insert(name);
            if let Some(runner) = self.runner {
                self.found.mentions.node(runner).assigned.fields.insert(name);
            }
        }
    }

    fn inside_function(
        &mut self,
        parameters: &'a [ast::Parameter],
        is_constructor: bool,
        scan: impl FnOnce(&mut Self),
    ) {
        let was_constructor = std::mem::replace(&mut self.in_constructor, is_constructor);
        self.depth += 1;
        self.scoped(|scanner| {
            for parameter in parameters {
                parameter.default.iter().for_each(|value| scanner.expression(value));
                scanner.declare(&parameter.name);
                if let Some((name, _)) = parameter.swapped().filter(|_| is_constructor) {
                    scanner.declare(name);
                }
            }
            scan(scanner);
        });
        self.depth -= 1;
        self.in_constructor = was_constructor;
    }

    pub fn function(&mut self, function: &'a ast::Function) {
        self.inside_function(
            &function.parameters,
            function.kind == ast::FunctionKind::Constructor,
            |scanner| {
                function
                    .delegation
                    .iter()
                    .flat_map(|it| &it.arguments)
                    .for_each(|it| scanner.expression(&it.value));
                function.body.iter().for_each(|body| scanner.body(body.get()));
            },
        );
    }

    fn body(&mut self, body: &'a BodyKind) {
        match body {
            BodyKind::Block(block) => self.block(&block.statements),
            BodyKind::Expression(value) => self.expression(value),
        }
    }

    fn members(&mut self, class: &'a str, members: &'a ast::Members) {
        let mut fields = FxHashMap::default();
        for declaration in &members.declarations {
            if let DeclarationKind::Variables(variables) = &declaration.kind {
                for declarator in variables.bindings.iter().flat_map(|binding| &binding.declarators)
                {
                    if let PatternKind::Name(name) = &declarator.pattern.kind {
                        fields.insert(name.text.as_str(), Meaning::Field);
                    }
                }
            }
        }
        self.scopes.push(fields);
        for declaration in &members.declarations {
            self.inside_function(&[], false, |scanner| scanner.member(class, declaration));
        }
        self.scopes.pop();
    }

    fn declaration(&mut self, declaration: &'a ast::Declaration) {
        match &declaration.kind {
            DeclarationKind::Variables(variables) => {
                for binding in &variables.bindings {
                    for (position, value) in binding.values.iter().enumerate() {
                        match binding.declarators.get(position).map(|it| &it.pattern.kind) {
                            Some(PatternKind::Name(name)) => self.stored(Some(name), value),
                            _ => self.expression(value),
                        }
                    }
                    binding.declarators.iter().for_each(|it| self.pattern(&it.pattern));
                }
            }
            DeclarationKind::Function(function) => {
                self.as_part_of(Runner::Named(&function.name.text), |it| it.function(function))
            }
            DeclarationKind::Class(class) => {
                self.as_part_of(Runner::Constructor(&class.name.text), |scanner| {
                    class.extends.iter().for_each(|base| scanner.mention_constructor(base))
                });
                self.members(&class.name.text, &class.members);
            }
            DeclarationKind::Enum(syntax) => {
                self.inside_function(&[], false, |scanner| scanner.enum_cases(syntax));
                self.members(&syntax.name.text, &syntax.members);
            }
            DeclarationKind::Alias(_) | DeclarationKind::Extension(_) => {}
        }
    }

    fn pattern(&mut self, pattern: &'a ast::Pattern) {
        pattern.for_each_name(&mut |name| self.declare(name));
    }

    pub fn block(&mut self, statements: &'a [ast::Statement]) {
        self.scoped(|scanner| statements.iter().for_each(|statement| scanner.statement(statement)));
    }

    fn nested(&mut self, statement: &'a ast::Statement) {
        self.block(std::slice::from_ref(statement));
    }

    fn statement(&mut self, statement: &'a ast::Statement) {
        match &statement.kind {
            StatementKind::Using { alias, .. } => {
                self.module_aliases.extend(alias.iter().map(|it| &*it.text))
            }
            StatementKind::Declaration(declaration) => self.declaration(declaration),
            StatementKind::Expression(value)
            | StatementKind::Return(Some(value))
            | StatementKind::Throw(value) => self.expression(value),
            StatementKind::Block(block) => self.block(&block.statements),
            StatementKind::If { branches, otherwise } => {
                for branch in branches {
                    self.expression(&branch.condition);
                    self.nested(&branch.body);
                }
                otherwise.iter().for_each(|body| self.nested(body));
            }
            StatementKind::While { condition, body }
            | StatementKind::DoWhile { body, condition } => {
                self.expression(condition);
                self.nested(body);
            }
            StatementKind::For(header) => self.scoped(|scanner| {
                header.initializers.iter().for_each(|it| scanner.statement(it));
                header.condition.iter().chain(&header.steps).for_each(|it| scanner.expression(it));
                scanner.nested(&header.body);
            }),
            StatementKind::ForEach(each) => self.scoped(|scanner| {
                for method in ["iterator", "hasNext", "next"] {
                    scanner.mention(Runner::Named(method));
                }
                [&each.source].into_iter().chain(&each.end).for_each(|it| scanner.expression(it));
                each.variables.iter().for_each(|it| scanner.pattern(&it.pattern));
                scanner.nested(&each.body);
            }),
            StatementKind::Forever(body) | StatementKind::Labeled { statement: body, .. } => {
                self.nested(body)
            }
            StatementKind::Switch { subject, arms } => {
                self.expression(subject);
                arms.iter().for_each(|arm| self.scoped(|scanner| scanner.arm(arm)));
            }
            StatementKind::Try(attempt) => self.attempt(attempt),
            StatementKind::Error
            | StatementKind::Empty
            | StatementKind::Break(_)
            | StatementKind::Continue(_)
            | StatementKind::Return(None) => {}
        }
    }

    fn arm(&mut self, arm: &'a ast::SwitchArm) {
        for pattern in &arm.patterns {
            match pattern {
                ast::SwitchPattern::Value(value) => self.expression(value),
                ast::SwitchPattern::Is(_, Some(name)) => self.declare(name),
                _ => {}
            }
        }
        self.block(&arm.body.statements);
    }

    fn attempt(&mut self, attempt: &'a ast::Try) {
        self.scoped(|scanner| {
            for resource in &attempt.resources {
                scanner.mention(Runner::Named("close"));
                scanner.declaration(resource);
            }
            scanner.block(&attempt.body.statements);
        });
        for catch in &attempt.catches {
            self.scoped(|scanner| {
                catch.name.iter().for_each(|name| scanner.declare(name));
                scanner.block(&catch.body.statements);
            });
        }
        attempt.finally.iter().for_each(|block| self.block(&block.statements));
    }

    fn expression(&mut self, expression: &'a ast::Expression) {
        if self.runner.is_some() {
            self.note_mentions(expression);
        }
        match &expression.kind {
            ExpressionKind::Assign { target, value, .. } => {
                self.assign(target);
                self.stored(last_name(target), value);
            }
            ExpressionKind::Step { target, .. } => self.assign(target),
            ExpressionKind::Block(block) => self.block(&block.statements),
            ExpressionKind::Lambda(lambda) => {
                self.inside_function(&lambda.parameters, false, |it| it.body(&lambda.body))
            }
            _ => expression.for_each_operand(|operand| self.expression(operand)),
        }
    }
}
