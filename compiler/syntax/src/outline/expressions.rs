//! The outlines of expressions and literals.

use super::{Each, Flag, Outline, Print};
use crate::ast::*;

printers! { out;
    expression: Expression => match &expression.kind {
        ExpressionKind::Error => out.word("<error>"),
        ExpressionKind::Literal(literal) => literal.print(out),
        ExpressionKind::Interpolation(parts) => form!(out, "interpolate", Each(parts)),
        ExpressionKind::Name(name) => name.print(out),
        ExpressionKind::This => out.word("this"),
        ExpressionKind::Parenthesized(inner) => form!(out, "group", *inner),
        ExpressionKind::List(elements) => elements.print(out),
        ExpressionKind::Map(entries) => form!(out, "map", Each(entries)),
        ExpressionKind::Tuple { members, .. } => form!(out, "tuple", Each(members)),
        ExpressionKind::Spread(value) => form!(out, "...", *value),
        ExpressionKind::Range { start, end, is_inclusive } => {
            form!(out, if *is_inclusive { ".." } else { "..<" }, *start, *end)
        }
        ExpressionKind::Unary(operator, operand) => form!(out, operator.symbol(), *operand),
        ExpressionKind::Step { operator, is_prefix, target } => {
            form!(out, operator.symbol(), *target, Flag("postfix", !is_prefix))
        }
        ExpressionKind::Binary { first, rest } => form!(out, *first, Each(rest)),
        ExpressionKind::As(value, ty) => form!(out, "as", *value, *ty),
        ExpressionKind::Is(value, ty) => form!(out, "is", *value, *ty),
        ExpressionKind::Conditional(parts) => {
            let Conditional { condition, if_true, if_false, if_unset } = &**parts;
            form!(out, "?", *condition, *if_true, *if_false, Each(if_unset.as_slice()))
        }
        ExpressionKind::Match(parts) => form!(out, "==?", parts.subject, Each(&parts.arms), parts.default),
        ExpressionKind::Block(block) => block.print(out),
        ExpressionKind::Assign { operator, target, value } => {
            form!(out, format!("{}=", operator.map_or("", BinaryOperator::symbol)), *target, *value)
        }
        ExpressionKind::Member { target, name, is_optional } => {
            form!(out, if *is_optional { "?." } else { "." }, *target, *name)
        }
        ExpressionKind::Index(target, index) => form!(out, "index", *target, *index),
        ExpressionKind::Slice { target, start, end } => form!(out, "slice", *target, *start, *end),
        ExpressionKind::TypeArguments(target, types) => form!(out, "of", *target, Each(types)),
        ExpressionKind::Call(callee, arguments) => form!(out, "call", *callee, Each(arguments)),
        ExpressionKind::New(ty, arguments) => form!(out, "new", *ty, Each(arguments)),
        ExpressionKind::Lambda(lambda) => form!(out, "=>", lambda.parameters, lambda.body),
    },
    literal: Literal => out.word(&match literal {
        Literal::Null => "null".into(),
        Literal::Bool(value) => value.to_string(),
        Literal::Unset => "unset".into(),
        // Decimal digits of a huge number take quadratic time.
        Literal::Integer(value) if value.bits() > 4096 => format!("{value:#x}"),
        Literal::Integer(value) => value.to_string(),
        Literal::Fraction { digits, scale, .. } => format!("{digits}e{}", -scale),
        Literal::NonFinite(value) => value.to_string().replace("inf", "Infinity"),
        Literal::Character(code_point) => format!("'{}'", escaped(&[*code_point])),
        Literal::Text(text) => format!("\"{}\"", escaped(text)),
        Literal::Regex(pattern) => format!("re{pattern:?}"),
    }),
    part: InterpolationPart => match part {
        InterpolationPart::Text(text) => out.word(&format!("\"{}\"", escaped(text))),
        InterpolationPart::Value { value, format: None } => value.print(out),
        InterpolationPart::Value { value, format } => form!(out, "format", *value, *format),
    },
    link: Link => {
        out.word(link.operator.symbol());
        link.operand.print(out)
    },
    argument: Argument => match &argument.name {
        Some(name) => form!(out, ":", *name, argument.value),
        None => argument.value.print(out),
    },
    entry: MapEntry => match entry {
        MapEntry::Pair(key, value) => form!(out, ":", *key, *value),
        MapEntry::Spread(value) => form!(out, "...", *value),
    },
    key: MapKey => match key {
        MapKey::Word(word) => out.word(&format!("{:?}", word.text)),
        MapKey::Value(value) => value.print(out),
    },
    arm: MatchArm => form!(out, "when", arm.values, arm.result),
}

fn escaped(code_points: &[u32]) -> String {
    let escape = |&code_point: &u32| match char::from_u32(code_point) {
        Some(character) => character.escape_debug().to_string(),
        None => format!("\\u{{{code_point:x}}}"),
    };
    code_points.iter().map(escape).collect()
}
