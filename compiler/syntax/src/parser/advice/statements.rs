//! Advice on how a statement starts.

use collie_diagnostics::Diagnostic;

use super::foreign;
use crate::codes;
use crate::parser::state::State;
use crate::token::Kind;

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
                    "an `if` with several statements needs braces, and no `;` follows the closing brace",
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
            "loop" | "forever" if tokens.continues_with(at + 1, Kind::OpenBrace) => {
                "a loop without end is written `for! { … }`"
            }
            _ if !has_operand || state.peek(2) == Kind::EQUALS => return None,
            "package" | "namespace" | "module" => {
                "Collie has no packages or namespaces; each file is a module, named by its path"
            }
            "record"
                if state.peek(2) == Kind::OpenParen
                    && tokens.kind(tokens.after(at + 2)) == Kind::Semicolon =>
            {
                "Collie has no `record`; declare a class, or name a tuple: `type Point = (int x, int y);`"
            }
            "unsigned" | "signed" if tokens.continues_with(at + 2, Kind::Name) => {
                "the sign is part of a type's name: write `u8`, `u32` or `u64`, or `i8`, `i32` or `i64`"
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

/// For `if (ready); { … }`, where the `;` is the whole body.
pub fn stray_semicolon(state: &State) -> Option<Diagnostic> {
    let (semicolon, next) = (state.tokens.get(state.at), state.tokens.get(state.at + 1));
    let looks_like_body = next.kind == Kind::OpenBrace
        || (next.indentation > semicolon.indentation && !next.kind.is_closing());
    (semicolon.kind == Kind::Semicolon && looks_like_body).then(|| {
        let message =
            "this `;` is the whole body, so what follows does not belong to the statement";
        Diagnostic::new(codes::EMPTY_BODY, state.span(), message)
            .with_hint("remove it, or write `{}` if the body is meant to be empty")
            .with_edit(state.span(), "")
    })
}
