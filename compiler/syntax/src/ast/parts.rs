//! Visits the direct parts of expressions, and the names in patterns.

use super::{
    Expression, ExpressionKind, InterpolationPart, MapEntry, MapKey, MapPattern, Name, Pattern,
    PatternKind,
};

impl Expression {
    /// Visits the expressions directly inside it, but not the bodies of lambdas and blocks.
    pub fn for_each_operand<'a>(&'a self, mut visit: impl FnMut(&'a Expression)) {
        use ExpressionKind::*;
        match &self.kind {
            Error | Literal(_) | Name(_) | This | Block(_) | Lambda(_) => {}
            Parenthesized(inner)
            | Spread(inner)
            | Unary(_, inner)
            | As(inner, _)
            | Is(inner, _)
            | TypeArguments(inner, _)
            | Step { target: inner, .. }
            | Member { target: inner, .. } => visit(inner),
            Index(first, second) | Assign { target: first, value: second, .. } => {
                [&**first, second].into_iter().for_each(visit)
            }
            Interpolation(parts) => {
                for part in parts {
                    if let InterpolationPart::Value { value, .. } = part {
                        visit(value);
                    }
                }
            }
            List(elements) => elements.iter().for_each(visit),
            Map(entries) => {
                for entry in entries {
                    if let MapEntry::Pair(MapKey::Value(key), _) = entry {
                        visit(key);
                    }
                    let (MapEntry::Pair(_, value) | MapEntry::Spread(value)) = entry;
                    visit(value);
                }
            }
            Tuple { members: arguments, .. } | New(_, arguments) => {
                arguments.iter().for_each(|it| visit(&it.value))
            }
            Call(callee, arguments) => {
                visit(callee);
                arguments.iter().for_each(|it| visit(&it.value));
            }
            Range { start, end, .. } => [start].into_iter().chain(end).for_each(|it| visit(it)),
            Slice { target, start, end } => {
                [target].into_iter().chain(start).chain(end).for_each(|it| visit(it))
            }
            Binary { first, rest } => {
                visit(first);
                rest.iter().for_each(|link| visit(&link.operand));
            }
            Conditional(it) => [&it.condition, &it.if_true, &it.if_false]
                .into_iter()
                .chain(&it.if_unset)
                .for_each(visit),
            Match(it) => {
                let arms = it.arms.iter().flat_map(|arm| arm.values.iter().chain([&arm.result]));
                [&it.subject].into_iter().chain(arms).chain(&it.default).for_each(visit);
            }
        }
    }
}

impl Pattern {
    /// Visits the names that it declares.
    pub fn for_each_name<'a>(&'a self, visit: &mut impl FnMut(&'a Name)) {
        match &self.kind {
            PatternKind::Name(name) | PatternKind::Rest(name) => visit(name),
            PatternKind::Tuple(parts) | PatternKind::List(parts) => {
                parts.iter().for_each(|part| part.for_each_name(visit))
            }
            PatternKind::Map(entries) => {
                for entry in entries {
                    match entry {
                        MapPattern::Entry(_, pattern) => pattern.for_each_name(visit),
                        MapPattern::Shorthand(name) | MapPattern::Rest(name) => visit(name),
                    }
                }
            }
        }
    }
}
