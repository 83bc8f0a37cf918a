//! Types and type parameters.

use chumsky::prelude::*;
use collie_diagnostics::Span;

use super::advice;
use super::combinators::*;
use super::state::State;
use crate::ast::{BinaryOperator, Name, TupleTypeMember, Type, TypeKind, TypeParameter};
use crate::lexer::replace;
use crate::token::Kind;

pub fn ty<'t>() -> impl Rule<'t, Type> {
    lazy!(separated(suffixed(false), Kind::PIPE).build(|alternatives, span, _| one_or(
        alternatives,
        span,
        TypeKind::Union
    )))
}

/// The type after `is` or `as`, where `|` and a `?` that stands apart are operators.
pub fn operand_type<'t>() -> impl Rule<'t, Type> {
    let null = token(Kind::Null)
        .map(|span| Type { kind: named(Name { text: "none".into(), span }), span });
    null.or(suffixed(true))
}

/// The result of a function: several types make a tuple.
pub fn result_type<'t>() -> impl Rule<'t, Type> {
    separated(ty(), Kind::Comma).build(|types, span, _| {
        one_or(types, span, |types| {
            let members = types.into_iter().map(|ty| TupleTypeMember { ty, name: None }).collect();
            TypeKind::Tuple { members, is_bare: true }
        })
    })
}

pub fn type_arguments<'t>() -> impl Rule<'t, Vec<Type>> {
    enclosed(Kind::OpenBracket, items(ty(), token(Kind::Comma).or(token(Kind::Colon))))
}

/// `[T, U: Comparable]`, or nothing.
pub fn type_parameters<'t>() -> impl Rule<'t, Vec<TypeParameter>> {
    let extends = word("extends").build(|_, span, state| {
        state.advise(replace(span, "a bound is written `[T: Bound]`, without `extends`", ":"));
        span
    });
    let bounds = token(Kind::Colon)
        .or(extends)
        .ignore_then(separated(ty(), Kind::Binary(BinaryOperator::BitAnd)));
    let parameter = name()
        .then(bounds.or_not())
        .map(|(name, bounds)| TypeParameter { name, bounds: bounds.unwrap_or_default() });
    list(Kind::OpenBracket, parameter).or(always(angled_parameters))
}

fn suffixed<'t>(is_operand: bool) -> impl Rule<'t, Type> {
    let suffixes = move |mut ty: Type, state: &mut State<'t>| {
        while !state.is_at_line_break() && !state.is_abandoned {
            let start = ty.span;
            let kind = match state.kind() {
                Kind::Question if !is_operand || state.tokens.touches_previous(state.at) => {
                    TypeKind::Nullable(Box::new(ty))
                }
                _ if state.tokens.is_empty_brackets(state.at) => TypeKind::Array(Box::new(ty)),
                _ => break,
            };
            state.at = state.tokens.after(state.at);
            state.deepen();
            ty = Type { kind, span: start.to(state.previous_span()) };
        }
        ty
    };
    let whole = custom(move |input: &mut Reader<'t, '_>| {
        let ty = input.parse(primary())?;
        Ok(input.step(|state| suffixes(ty, state)))
    });
    whole.nested()
}

fn primary<'t>() -> impl Rule<'t, Type> {
    let signed = attempt(|state| {
        state.tokens.is_type_sign(state.at).then(|| {
            let (sign, word) = (state.take_name(), state.take_name());
            named(Name { text: sign.text + &word.text, span: sign.span.to(word.span) })
        })
    });
    let any_function =
        attempt(|state| (state.kind() == Kind::Function).then(|| named(state.take_name())));
    let list_type =
        enclosed(Kind::OpenBracket, ty()).map(|element| TypeKind::List(Box::new(element)));
    choice((attempt(angled_type), named_type(), parenthesized(), list_type, signed, any_function))
        .build(|kind, span, _| Type { kind, span })
        .required("a type")
}

fn named_type<'t>() -> impl Rule<'t, TypeKind> {
    let qualified = when(|state| state.peek(1) == Kind::Dot && state.peek(2) == Kind::Name)
        .ignore_then(optional_name())
        .then_ignore(token(Kind::Dot));
    let arguments =
        when(|state| !state.is_at_line_break() && !state.tokens.is_empty_brackets(state.at))
            .ignore_then(type_arguments());
    group((qualified.or_not(), optional_name(), arguments.or_not())).map(
        |(module, name, arguments)| TypeKind::Named {
            module,
            name,
            arguments: arguments.unwrap_or_default(),
        },
    )
}

/// A tuple, a function type, or a type in parentheses.
fn parenthesized<'t>() -> impl Rule<'t, TypeKind> {
    let member = ty().then(optional_name().or_not()).map(|(ty, name)| TupleTypeMember { ty, name });
    let members =
        list(Kind::OpenParen, member).build(|members, _, state| (members, state.ends_with_comma()));
    members.then(token(Kind::Arrow).ignore_then(ty()).or_not()).map(
        |((mut members, has_comma), result)| {
            if let Some(result) = result {
                return TypeKind::Function { parameters: members, result: Box::new(result) };
            }
            let is_single = members.len() == 1 && !has_comma;
            match members.pop_if(|member| is_single && member.name.is_none()) {
                Some(member) => TypeKind::Parenthesized(Box::new(member.ty)),
                None => TypeKind::Tuple { members, is_bare: false },
            }
        },
    )
}

/// `List<int>`
fn angled_type(state: &mut State) -> Option<TypeKind> {
    let (start, end) =
        (state.at, state.tokens.angled_end(state.at + 1).filter(|_| state.kind() == Kind::Name)?);
    state.at = end;
    state.advise(advice::angle_brackets(state, start));
    Some(TypeKind::Error)
}

/// The `<T>` of `class Box<T>`.
fn angled_parameters(state: &mut State) -> Vec<TypeParameter> {
    let (open, mut parameters) = (state.at, Vec::new());
    if let Some(end) = state.tokens.angled_end(open) {
        while state.at < end && !state.is_abandoned {
            let is_parameter = state.kind() == Kind::Name;
            let name = state.take_name();
            parameters.extend(is_parameter.then_some(TypeParameter { name, bounds: Vec::new() }));
        }
        state.advise(advice::angle_brackets(state, open - 1));
    }
    parameters
}

fn named(name: Name) -> TypeKind {
    TypeKind::Named { module: None, name, arguments: Vec::new() }
}

fn one_or(types: Vec<Type>, span: Span, several: impl Fn(Vec<Type>) -> TypeKind) -> Type {
    match <[Type; 1]>::try_from(types) {
        Ok([ty]) => ty,
        Err(types) => Type { kind: several(types), span },
    }
}
