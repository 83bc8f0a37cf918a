//! Recognises what the author meant, mostly a habit from another language, and words the fix.

use collie_diagnostics::{Diagnostic, Span};

use super::state::State;
use crate::ast::{BinaryOperator, Name};
use crate::codes;
use crate::lexer::replace;
use crate::token::Kind;

const SCALAR_TYPES: [&str; 14] = [
    "bool",
    "byte",
    "char",
    "character",
    "decimal",
    "double",
    "float",
    "int",
    "integer",
    "long",
    "number",
    "object",
    "short",
    "string",
];

/// Explains a token that the grammar has no place for.
pub fn for_token(state: &State) -> Option<Diagnostic> {
    let (tokens, at) = (state.tokens, state.at.max(1));
    if let Some(comment) = division_comment(state) {
        let error = foreign(
            comment,
            "`//` starts a comment, which hides the rest of this line; floored division is `~/`",
        );
        return Some(error.with_label("write `~/`").with_edit(comment, "~/"));
    }
    let (span, previous) = (state.span(), tokens.kind(at - 1));
    let follows = |word| tokens.is_word(at - 1, word);
    let message = match state.kind() {
        _ if state.starts_line() => return None,
        _ if follows("lambda") => {
            return Some(foreign(
                state.previous_span(),
                "Collie has no `lambda`; write `x => x + 1`",
            ));
        }
        _ if follows("typeof") => {
            return Some(foreign(
                state.previous_span(),
                "Collie has no `typeof`; write `x.typeName()`, or test with `x is string`",
            ));
        }
        _ if follows("await") => {
            return Some(foreign(
                state.previous_span(),
                "Collie has no `await`; a call returns when it is done",
            ));
        }
        _ if follows("not") && tokens.kind(at.saturating_sub(2)) == Kind::Is => {
            "Collie has no `is not`; write `!(x is T)`, or `x != null`"
        }
        Kind::Name
            if state.is_word("in") || (state.is_word("not") && tokens.is_word(at + 1, "in")) =>
        {
            "`in` belongs to `for`; to test for an element, write `items.contains(item)`"
        }
        Kind::Name if tokens.kind(at.saturating_sub(2)) == Kind::Is => {
            "`is` declares no variable; after `x is T`, `x` itself has the type `T`"
        }
        Kind::If if previous != Kind::Semicolon => {
            "`if` is a statement; to choose a value, write `condition ? a : b`"
        }
        Kind::For => "Collie has no comprehensions; write `items.filter(x => …).map(x => …)`",
        Kind::Switch => {
            "`switch` is a statement; to choose a value, write `x ==? 1: \"one\", 2: \"two\", \"other\"`"
        }
        Kind::Throw => "`throw` is a statement, and has no value; put it in an `if`",
        Kind::Function => "a function without a name is a lambda: write `(a, b) => a + b`",
        Kind::Colon if state.peek(1) == Kind::Colon => "Collie has no `::`; a member follows a `.`",
        Kind::Bang if state.peek(1) == Kind::Is => "Collie has no `!is`; write `!(x is T)`",
        Kind::Bang if tokens.touches_previous(at) => {
            "Collie has no postfix `!`; to take a value out of `T?`, write `x as T` or `x ?? other`"
        }
        Kind::EQUALS
            if matches!(previous, Kind::Binary(BinaryOperator::And | BinaryOperator::Or)) =>
        {
            "Collie has no `&&=` or `||=`; write `a = a && b`"
        }
        Kind::Binary(BinaryOperator::Greater) if previous == Kind::LESS => {
            "Collie has no `<>`; write `!=`"
        }
        Kind::Number if state.spelling().starts_with('.') => {
            "the members of a tuple are indexed: write `t[0]`, not `t.0`"
        }
        Kind::OpenBracket if previous == Kind::QuestionDot => {
            "Collie has no `?.[…]`; test for `null` first"
        }
        Kind::OpenBrace if tokens.is_word(at + 1, "get") => {
            "Collie has no `get` and `set`; declare a field, or a read-only property as `number area => …;`"
        }
        Kind::String if previous == Kind::String => {
            "two strings are joined with `+`; a quote inside a string is written `\\\"`"
        }
        Kind::CloseParen | Kind::CloseBracket
            if state.context.lines_matter && state.faults == 0 && is_operand_end(previous) =>
        {
            let message = format!("this `{}` closes nothing", state.spelling());
            return Some(
                Diagnostic::new(codes::UNBALANCED_BRACKET, span, message)
                    .with_label("remove it")
                    .with_edit(span, ""),
            );
        }
        kind if kind.starts_expression() && previous == Kind::CloseParen => return cast(state),
        _ => return None,
    };
    Some(foreign(span, message))
}

/// Explains a statement that starts as none of Collie's does.
pub fn for_statement(state: &State) -> Option<Diagnostic> {
    let (tokens, at) = (state.tokens, state.at);
    let misplaced =
        |message: &str| Some(Diagnostic::new(codes::UNEXPECTED_TOKEN, state.span(), message));
    let has_operand = !tokens.get(at + 1).starts_line
        && matches!(
            state.peek(1),
            Kind::Name
                | Kind::String
                | Kind::Character
                | Kind::Number
                | Kind::InterpolationStart
                | Kind::Function
                | Kind::Class
                | Kind::Const
        );
    let message = match state.kind() {
        Kind::Else => {
            return misplaced("this `else` follows no `if`").map(|error| {
                error.with_hint(
                    "an `if` with several statements needs braces, and no `;` stands before `else`",
                )
            });
        }
        Kind::Catch | Kind::Finally => {
            return misplaced(&format!("this `{}` follows no `try`", state.spelling()));
        }
        Kind::CloseParen | Kind::CloseBracket | Kind::CloseBrace => {
            return Some(Diagnostic::new(
                codes::UNBALANCED_BRACKET,
                state.span(),
                format!("this `{}` closes nothing", state.spelling()),
            ));
        }
        Kind::Name => match state.spelling() {
            "import" | "from" | "require" | "use"
                if has_operand || state.peek(1) == Kind::OpenBrace =>
            {
                "a module is imported with `using`, as in `using Collie.Json;` or `using geo.shapes;`"
            }
            "using" if state.peek(1) == Kind::OpenParen && tokens.heads_block(at) => {
                "to close a resource, write `try (var file = …) { … }`"
            }
            _ if !has_operand => return None,
            "package" | "namespace" | "module" => {
                "Collie has no packages or namespaces; each file is a module, named by its path"
            }
            "export" => {
                "Collie has no `export`; a declaration is public unless it is marked `private`"
            }
            "print" | "echo" | "puts" => "`print` is a function: write `print(value)`",
            "assert" => "`assert` is a function: write `assert(condition)`",
            "async" | "await" => "Collie has no `async` or `await`; a call returns when it is done",
            "yield" => "Collie has no `yield`; return a list, or implement `Iterator`",
            "del" | "delete" => {
                "memory is freed automatically; to take an element out, call `remove` or `removeAt`"
            }
            "goto" => {
                "Collie has no `goto`; label a loop, and use `break label` or `continue label`"
            }
            "with" => "to close a resource, write `try (var file = …) { … }`",
            "match" | "when" => {
                "to branch on a value, write `switch (x) { 1 { … } default { … } }`"
            }
            "global" | "nonlocal" => {
                "a function can assign an outer variable without declaring it again"
            }
            _ => return None,
        },
        _ => return None,
    };
    Some(foreign(state.span(), message))
}

pub fn not_a_declaration(state: &State, is_member: bool) -> Diagnostic {
    let error = state.describe_missing(if is_member {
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
    let is_type = SCALAR_TYPES.contains(&word)
        || matches!(
            word,
            "array"
                | "buffer"
                | "tribool"
                | "bit"
                | "word"
                | "dword"
                | "pointer"
                | "none"
                | "isize"
                | "usize"
        );
    let is_plain_word = word.bytes().all(|byte| byte.is_ascii_alphabetic())
        && word.starts_with(|first: char| first.is_ascii_lowercase());
    let is_compound = name > state.at + 1 && state.tokens.touches_previous(state.at + 1);
    (is_compound || (SCALAR_TYPES.contains(&state.spelling()) && is_plain_word && !is_type)).then(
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

/// For `new int[10]` and `new int[] {1, 2}`, with the index after it.
pub fn array_creation(state: &State) -> Option<(Diagnostic, usize)> {
    let tokens = state.tokens;
    let mut end = state.at + 2;
    while tokens.continues_with(end, Kind::OpenBracket) {
        end = tokens.closer(end)? + 1;
    }
    if end == state.at + 2 || tokens.kind(end) == Kind::OpenParen || state.peek(1) != Kind::Name {
        return None;
    }
    end = if tokens.continues_with(end, Kind::OpenBrace) { tokens.after(end) } else { end };
    let message = "Collie has lists instead of arrays: write `list.filled(size, 0)`, `[1, 2, 3]` or `list[int]()`";
    Some((foreign(state.span().to(tokens.span(end - 1)), message), end))
}

pub fn key_without_value(state: &State) -> Diagnostic {
    match state.kind() {
        Kind::Comma | Kind::CloseBrace => foreign(
            state.previous_span(),
            "braces make a map, `{key: value}`; a list is `[1, 2]`, and a set `set(1, 2)`",
        ),
        _ => state
            .describe_missing("`:`")
            .with_hint("a key that is computed stands in parentheses: `{(a + b): value}`"),
    }
}

/// For what follows an index or the end of a slice.
pub fn in_subscript(state: &State) -> Option<Diagnostic> {
    let message = match state.kind() {
        Kind::Comma => "an index is one value: write `grid[row][column]`",
        Kind::Colon => {
            "a slice has no step, and a conditional with three branches needs parentheses here; to reverse, call `reversed()`"
        }
        _ => return None,
    };
    Some(foreign(state.span(), message))
}

/// For `half = n // 2;`, which is legal and almost surely wrong.
pub fn comment_like_division(state: &State) -> Option<Diagnostic> {
    let slashes = division_comment(state)?;
    let text = state.tokens.text[slashes.end as usize..].lines().next()?.trim();
    let follows_name = state.tokens.kind(state.at - 1) == Kind::Name
        && state.tokens.kind(state.at.checked_sub(2)?) != Kind::Dot;
    (text.ends_with(';') || (follows_name && text.bytes().all(|byte| byte.is_ascii_digit()))).then(
        || {
            Diagnostic::new(
                codes::COMMENT_LIKE_DIVISION,
                slashes,
                "`//` starts a comment, so nothing is divided here; floored division is `~/`",
            )
            .with_hint("write `~/` to divide, or end the statement with `;` before the comment")
            .with_edit(slashes, "~/")
        },
    )
}

/// The `//` of a comment that directly follows an operand and reads like code.
fn division_comment(state: &State) -> Option<Span> {
    let (tokens, previous) = (state.tokens, state.previous_span());
    if state.at == 0 || !state.starts_line() || !is_operand_end(tokens.kind(state.at - 1)) {
        return None;
    }
    let comment = *tokens
        .comments
        .get(tokens.comments.partition_point(|comment| comment.start < previous.end))?;
    let is_adjacent =
        matches!(tokens.text.get(previous.end as usize..comment.start as usize)?, "" | " ");
    let text = tokens.text[comment.range()].strip_prefix("//")?.trim();
    let starts_with_operand =
        text.starts_with(|first: char| first.is_alphanumeric() || first == '(');
    let first_word_end =
        text.find(|character: char| !character.is_alphanumeric()).unwrap_or(text.len());
    let is_prose = text[first_word_end..].trim_start().starts_with(char::is_alphabetic);
    let is_code = text.contains([')', ']', ';']) || text.bytes().all(|byte| byte.is_ascii_digit());
    (is_adjacent && starts_with_operand && is_code && !is_prose)
        .then_some(Span { end: comment.start + 2, ..comment })
}

/// For `(int) x`.
fn cast(state: &State) -> Option<Diagnostic> {
    let open =
        state.at.checked_sub(3).filter(|&open| state.tokens.kind(open) == Kind::OpenParen)?;
    let is_call = open > 0 && state.tokens.kind(open - 1) == Kind::Name;
    let ty = state.tokens.spelling(open + 1);
    (!is_call && state.tokens.kind(open + 1) == Kind::Name).then(|| {
        foreign(
            state.span_from(open),
            &format!("a conversion is written `{ty}(value)` or `value as {ty}`"),
        )
    })
}

fn is_operand_end(kind: Kind) -> bool {
    matches!(kind, Kind::Name | Kind::Number | Kind::CloseParen | Kind::CloseBracket)
}

fn foreign(span: Span, message: &str) -> Diagnostic {
    Diagnostic::new(codes::FOREIGN_SYNTAX, span, message)
}
