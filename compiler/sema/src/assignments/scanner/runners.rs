//! Notes which code each name can run, for the call graph of [`Mentions`].
//!
//! [`Mentions`]: crate::assignments::mentions::Mentions

use collie_syntax::ast::{self, DeclarationKind, ExpressionKind};

use super::Scanner;
use crate::assignments::mentions::Runner;

impl<'a> Scanner<'_, 'a> {
    /// Nested functions and lambdas count as a part of the code around them.
    pub(super) fn as_part_of(&mut self, runner: Runner<'a>, scan: impl FnOnce(&mut Self)) {
        let outer = self.runner;
        self.runner = outer.or(Some(runner));
        scan(self);
        self.runner = outer;
    }

    pub(super) fn mention(&mut self, used: Runner<'a>) {
        if let Some(runner) = self.runner {
            self.found.mentions.node(runner).mentioned.insert(used);
        }
    }

    pub(super) fn note_assigned_variable(&mut self, name: &'a str) {
        if let Some(runner) = self.runner {
            self.found.mentions.node(runner).assigned.variables.insert(name);
        }
    }

    pub(super) fn member(&mut self, class: &'a str, declaration: &'a ast::Declaration) {
        match &declaration.kind {
            DeclarationKind::Variables(variables)
                if variables.is_const || declaration.attributes.has(ast::Modifier::Static) =>
            {
                for binding in &variables.bindings {
                    for (declarator, value) in binding.declarators.iter().zip(&binding.values) {
                        declarator.pattern.for_each_name(&mut |name| self.first_value(name, value));
                    }
                }
            }
            DeclarationKind::Function(it) if it.kind != ast::FunctionKind::Constructor => {
                self.declaration(declaration)
            }
            _ => self.as_part_of(Runner::Constructor(class), |it| it.declaration(declaration)),
        }
    }

    fn first_value(&mut self, name: &'a ast::Name, value: &'a ast::Expression) {
        self.found.mentions.add_static(&name.text);
        self.as_part_of(Runner::Named(&name.text), |scanner| scanner.expression(value));
    }

    /// Each property of an enum is a static, which lists what the cases have for it.
    pub(super) fn enum_cases(&mut self, syntax: &'a ast::Enum) {
        let mut scan = |column: &'a str, value: &'a ast::Expression| {
            self.found.mentions.add_static(column);
            self.as_part_of(Runner::Named(column), |scanner| scanner.expression(value));
        };
        let mut scan_property = |property: &'a ast::Parameter, value| {
            scan(&property.name.text, value);
            // Either word may be its name.
            property.swapped().into_iter().for_each(|(name, _)| scan(&name.text, value));
        };
        for property in &syntax.properties {
            property.default.iter().for_each(|value| scan_property(property, value));
        }
        let arguments = || syntax.cases.iter().flat_map(|case| case.arguments.iter().enumerate());
        for (position, argument) in arguments().filter(|(_, it)| it.name.is_none()) {
            let property = syntax.properties.get(position);
            property.into_iter().for_each(|property| scan_property(property, &argument.value));
        }
        for (_, argument) in arguments() {
            argument.name.iter().for_each(|name| scan(&name.text, &argument.value));
        }
        syntax.cases.iter().flat_map(|case| &case.value).for_each(|value| scan("value", value));
    }

    /// A lambda that top-level code gives to a variable runs when that is called.
    pub(super) fn stored(&mut self, name: Option<&'a ast::Name>, value: &'a ast::Expression) {
        match (name, &value.kind) {
            (Some(name), ExpressionKind::Lambda(_) | ExpressionKind::Name(_)) => {
                self.as_part_of(Runner::Named(&name.text), |scanner| scanner.expression(value))
            }
            _ => self.expression(value),
        }
    }

    pub(super) fn mention_constructor(&mut self, ty: &'a ast::Type) {
        if let ast::TypeKind::Named { name, .. } = &ty.kind {
            self.mention(Runner::Constructor(&name.text));
        }
    }

    /// Notes the code that the expression itself may run, apart from that of its operands.
    pub(super) fn note_mentions(&mut self, expression: &'a ast::Expression) {
        let name = match &expression.kind {
            ExpressionKind::Name(name) if !self.is_local(&name.text) => &name.text,
            ExpressionKind::Member { name, .. } => &name.text,
            ExpressionKind::Unary(operator, _) => operator.symbol(),
            ExpressionKind::Assign { operator: Some(operator), .. } => operator.symbol(),
            ExpressionKind::Assign { target, .. }
                if matches!(target.kind, ExpressionKind::Index(..)) =>
            {
                "[]="
            }
            ExpressionKind::Index(..) => "[]",
            ExpressionKind::Binary { rest, .. } => {
                return rest
                    .iter()
                    .for_each(|it| self.mention(Runner::Named(it.operator.symbol())));
            }
            ExpressionKind::New(ty, _) => return self.mention_constructor(ty),
            ExpressionKind::Call(callee, _) => {
                let class = last_name(callee).map(|name| Runner::Constructor(&name.text));
                return class.into_iter().for_each(|class| self.mention(class));
            }
            _ => return,
        };
        self.mention(Runner::Named(name));
    }
}

/// The `c` of `c`, `a.b.c` and `c[T]`.
pub(super) fn last_name(expression: &ast::Expression) -> Option<&ast::Name> {
    match &expression.kind {
        ExpressionKind::Name(name) | ExpressionKind::Member { name, .. } => Some(name),
        ExpressionKind::Index(target, _) | ExpressionKind::TypeArguments(target, _) => {
            last_name(target)
        }
        _ => None,
    }
}
