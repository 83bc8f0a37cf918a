//! Compares the default arguments of an override with those of the method that it overrides.

use std::mem::discriminant;

use collie_diagnostics::Diagnostic;
use collie_syntax::ast::{self, ExpressionKind, InterpolationPart, MapEntry, MapKey, TypeKind};

use super::Conformance;
use crate::codes;
use crate::declarations::Origin;
use crate::ids::FunctionId;

impl Conformance<'_, '_> {
    /// A call takes its defaults from the static type of its receiver, so one object would get
    /// different ones. Tells whether it warned.
    pub(super) fn warn_if_defaults_differ(
        &mut self,
        method: FunctionId,
        parent: FunctionId,
    ) -> bool {
        let [Origin::Written(ours), Origin::Written(theirs)] =
            [method, parent].map(|it| self.functions.info(it).origin)
        else {
            return false;
        };
        if !self.functions.info(method).has_this || self.functions.info(method).in_library {
            return false;
        }
        let signature = self.functions.signature(method);
        let parameters = [&ours.parameters[..], &theirs.parameters[..]];
        let pairs = ours.parameters.iter().zip(&theirs.parameters).zip(&signature.parameters[1..]);
        for ((our, their), parameter) in pairs {
            let differ = match (&our.default, &their.default) {
                (Some(our), Some(their)) => !are_alike(our, their, parameters),
                // Without a default, an argument of a type `T?` is `null`, and any other is required.
                (Some(only), None) | (None, Some(only)) => {
                    self.types.is_nullable(parameter.ty)
                        && !matches!(only.kind, ExpressionKind::Literal(ast::Literal::Null))
                }
                (None, None) => false,
            };
            if differ {
                let message = format!(
                    "`{}` has another default here than in the method that `{}` overrides",
                    our.name.text, ours.name.text
                );
                self.findings.report(
                    Diagnostic::new(codes::OTHER_DEFAULT, our.span, message)
                        .with_related(their.span, "a call through the parent's type uses this one")
                        .with_hint("give both the same default"),
                );
                return true;
            }
        }
        false
    }
}

/// Whether the two are written alike, but for parentheses and the names of parameters.
fn are_alike(a: &ast::Expression, b: &ast::Expression, parameters: [&[ast::Parameter]; 2]) -> bool {
    let [a, b] = [a, b].map(ast::Expression::unparenthesized);
    let [of_a, of_b] = [a, b].map(|whole| {
        let mut operands = Vec::new();
        whole.for_each_operand(|operand| operands.push(operand));
        operands
    });
    discriminant(&a.kind) == discriminant(&b.kind)
        && own_words(a, parameters[0]) == own_words(b, parameters[1])
        && of_a.len() == of_b.len()
        && of_a.into_iter().zip(of_b).all(|(a, b)| are_alike(a, b, parameters))
        && match (&a.kind, &b.kind) {
            (ExpressionKind::Lambda(a), ExpressionKind::Lambda(b)) => match (&a.body, &b.body) {
                (ast::BodyKind::Expression(of_a), ast::BodyKind::Expression(of_b)) => {
                    let [ours, theirs] = [(a, 0), (b, 1)]
                        .map(|(lambda, side)| [&lambda.parameters, parameters[side]].concat());
                    are_alike(of_a, of_b, [&ours, &theirs])
                }
                // Blocks get the benefit of the doubt.
                _ => true,
            },
            _ => true,
        }
}

/// What tells an expression from others of its kind, apart from its operands.
fn own_words(expression: &ast::Expression, parameters: &[ast::Parameter]) -> Vec<String> {
    let label = |it: &ast::Argument| it.name.as_ref().map_or(String::new(), |it| it.text.clone());
    let named = |ty: &ast::Type| match &ty.kind {
        TypeKind::Named { name, .. } => name.text.clone(),
        _ => String::new(),
    };
    match &expression.kind {
        ExpressionKind::Literal(literal) => vec![format!("{literal:?}")],
        ExpressionKind::Name(name) => {
            let position = parameters.iter().position(|it| it.name.text == name.text);
            vec![position.map_or(name.text.clone(), |it| it.to_string())]
        }
        ExpressionKind::Member { name, .. } => vec![name.text.clone()],
        ExpressionKind::Unary(operator, _) => vec![operator.symbol().into()],
        ExpressionKind::Binary { rest, .. } => {
            rest.iter().map(|link| link.operator.symbol().into()).collect()
        }
        ExpressionKind::Range { is_inclusive, .. } => vec![is_inclusive.to_string()],
        ExpressionKind::As(_, ty) | ExpressionKind::Is(_, ty) => vec![named(ty)],
        ExpressionKind::New(ty, arguments) => {
            arguments.iter().map(label).chain([named(ty)]).collect()
        }
        ExpressionKind::Call(_, arguments) | ExpressionKind::Tuple { members: arguments, .. } => {
            arguments.iter().map(label).collect()
        }
        ExpressionKind::Interpolation(parts) => (parts.iter())
            .map(|part| match part {
                InterpolationPart::Text(text) => format!("{text:?}"),
                InterpolationPart::Value { format, .. } => {
                    format.as_ref().map_or(String::new(), |it| it.text.clone())
                }
            })
            .collect(),
        ExpressionKind::Map(entries) => (entries.iter())
            .map(|entry| match entry {
                MapEntry::Pair(MapKey::Word(word), _) => word.text.clone(),
                _ => String::new(),
            })
            .collect(),
        _ => Vec::new(),
    }
}
