//! Advice on declarations.

use collie_diagnostics::Diagnostic;

use super::{NO_OUT_PARAMETERS, foreign};
use crate::ast::Name;
use crate::codes;
use crate::lexer::replace;
use crate::parser::state::State;
use crate::token::Kind;

const SCALAR_TYPES: &str =
    "bool byte char character decimal double float int integer long number object short string";
const OTHER_TYPES: &str = "array bit buffer dword isize none pointer tribool usize word";

pub fn not_a_declaration(state: &State, is_member: bool) -> Diagnostic {
    let error = state.describe_found(if is_member {
        "a field, method or constructor"
    } else {
        "a declaration"
    });
    match (state.kind(), state.peek(1)) {
        (Kind::Name, Kind::EQUALS | Kind::Colon | Kind::Semicolon) => {
            let message =
                format!("`{0}` needs a type before its name, as in `number {0}`", state.spelling());
            Diagnostic::new(codes::UNEXPECTED_TOKEN, state.span(), message)
        }
        _ if is_member => {
            error.with_hint("statements belong in a method; a member starts with its type")
        }
        _ => error,
    }
}

/// The name has just been consumed.
pub fn missing_result_type(state: &State, name: &Name) -> Diagnostic {
    let text = &name.text;
    let message = match state.tokens.touches_previous(state.at) {
        true => format!(
            "the function `{text}` needs a result type before its name; write `none {text}(…)` if it has no result"
        ),
        false => format!(
            "`{text}` is no keyword, so no block can follow `{text} (…)`; a function needs a result type before its name"
        ),
    };
    Diagnostic::new(codes::UNEXPECTED_TOKEN, name.span, message)
}

/// For `function f(int a)`: a built-in type, then a word that can hardly be one.
pub fn type_before_name(state: &State) -> Option<Diagnostic> {
    let name = state.tokens.typed_name(state.at)?;
    let word = state.tokens.spelling(name);
    let is_type = is_among(word, SCALAR_TYPES) || is_among(word, OTHER_TYPES);
    let is_plain_word = word.bytes().all(|byte| byte.is_ascii_alphabetic())
        && word.starts_with(|first: char| first.is_ascii_lowercase());
    let is_compound = name > state.at + 1 && state.tokens.touches_previous(state.at + 1);
    (is_compound || (is_among(state.spelling(), SCALAR_TYPES) && is_plain_word && !is_type)).then(
        || {
            let meant =
                format!("{word} {}", state.quote(state.span().to(state.tokens.span(name - 1))));
            replace(
                state.span().to(state.tokens.span(name)),
                format!(
                    "after `function`, a parameter's name comes before its type: write `{meant}`"
                ),
                &meant,
            )
        },
    )
}

/// For a word such as `ref` before a parameter's type and name.
pub fn parameter_modifier(state: &State) -> Option<Diagnostic> {
    let (message, meant) = match state.spelling() {
        "out" | "ref" => (NO_OUT_PARAMETERS, None),
        "params" => ("a rest parameter is written `...number items`, and is a list inside", None),
        "final" | "const" => ("a parameter has no modifier; leave it out", Some("")),
        _ => return None,
    };
    state.tokens.typed_name(state.at + 1).filter(|_| state.peek(1) == Kind::Name)?;
    let span = state.span();
    Some(meant.map_or_else(|| foreign(span, message), |meant| replace(span, message, meant)))
}

/// For the tokens from this name up to here, which hold `<…>`.
pub fn angle_brackets(state: &State, name: usize) -> Diagnostic {
    let mut meant = String::new();
    let is_map =
        |spelling: &str| matches!(spelling, "Map" | "HashMap" | "TreeMap" | "Dictionary" | "map");
    let has_map = (name..state.at).any(|at| is_map(state.tokens.spelling(at)));
    for at in name..state.at {
        meant += &match state.tokens.spelling(at) {
            "List" | "ArrayList" | "LinkedList" | "Array" | "Vec" | "vector" => "list".into(),
            "Set" | "HashSet" | "TreeSet" => "set".into(),
            map if is_map(map) => "map".into(),
            boxed @ ("String" | "Integer" | "Double" | "Long" | "Character" | "Object") => {
                boxed.to_lowercase()
            }
            "Boolean" | "boolean" => "bool".into(),
            "," => if has_map { ": " } else { ", " }.into(),
            other => other.replace('<', "[").replace('>', "]"),
        };
    }
    replace(
        state.span_from(name),
        format!("type arguments stand in square brackets: write `{meant}`"),
        &meant,
    )
}

fn is_among(word: &str, words: &str) -> bool {
    words.split(' ').any(|other| other == word)
}
