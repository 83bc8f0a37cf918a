//! C functions that take `...`, declared in Collie with fixed parameters.
//!
//! C passes a `float` in the `...` as a `double`, and a fixed one as it is. The declaration does not
//! say which it is, so the well-known functions are listed, and a likely case gets a warning.

use collie_diagnostics::Diagnostic;
use rustc_hash::FxHashMap;

use crate::codes;
use crate::ids::VariableId;
use crate::tree::{Function, Implementation, Program};
use crate::types::{FloatType, Type, TypeId};

/// The functions of the C library, and of a few others, that can use a `double` in their `...`, by
/// the position of their format string.
const FORMATTERS: [&[&str]; 5] = [
    &["printf", "wprintf", "warn", "warnx", "printw", "sqlite3_mprintf", "sd_journal_send"],
    &[
        "fprintf",
        "dprintf",
        "sprintf",
        "asprintf",
        "fwprintf",
        "syslog",
        "err",
        "errx",
        "obstack_printf",
        "wprintw",
        "sd_journal_print",
        "sd_notifyf",
        "gzprintf",
    ],
    &["snprintf", "swprintf", "strfmon", "error", "mvprintw", "sqlite3_snprintf"],
    &["strfmon_l", "mvwprintw"],
    &["error_at_line"],
];

/// Whether the parameter at this position is known to stand in the `...` of a C function. A function
/// of the user's own that shares the name is told apart by having no format string in that place.
pub fn is_variadic(program: &Program, function: &Function, position: usize) -> bool {
    let Implementation::Foreign(symbol) = &function.implementation else { return false };
    let format = FORMATTERS.iter().position(|names| names.contains(&symbol.as_str()));
    format.is_some_and(|format| {
        let ty = |index: usize| &program.types[program.variables[function.parameters[index]].ty];
        format < position
            && matches!(ty(format), Type::String | Type::List(_) | Type::Pointer | Type::Union(_))
    })
}

/// Warns of each `float` that seems to stand in the `...` of a function that is not listed.
pub(crate) fn check_floats(program: &Program) -> Vec<Diagnostic> {
    let mut declarations: FxHashMap<&str, Vec<&Function>> = FxHashMap::default();
    for function in program.functions.values().filter(|function| !function.in_library) {
        if let Implementation::Foreign(symbol) = &function.implementation {
            declarations.entry(symbol).or_default().push(function);
        }
    }
    let mut warnings = Vec::new();
    for (symbol, namesakes) in &declarations {
        for function in namesakes {
            // The first parameter of a C function is never in its `...`.
            for (position, &parameter) in function.parameters.iter().enumerate().skip(1) {
                if is_float(program, parameter)
                    && !is_variadic(program, function, position)
                    && seems_variadic(program, symbol, function, position, namesakes)
                {
                    warnings.push(warning(program, symbol, parameter));
                }
            }
        }
    }
    warnings.sort_by_key(|warning| (warning.span.file, warning.span.start));
    warnings
}

fn is_float(program: &Program, parameter: VariableId) -> bool {
    matches!(
        program.types[program.variables[parameter].ty],
        Type::Float(FloatType { bits: 32, .. })
    )
}

/// Whether it follows a format string, or another declaration has something else in its place.
fn seems_variadic(
    program: &Program,
    symbol: &str,
    function: &Function,
    position: usize,
    namesakes: &[&Function],
) -> bool {
    let is_format = |&parameter: &VariableId| {
        let parameter = &program.variables[parameter];
        let name = parameter.name.to_lowercase();
        parameter.ty == TypeId::STRING
            && (name.contains("format") || name.contains("fmt") || symbol.contains("printf"))
    };
    let differs = |other: &&Function| {
        other.parameters.len() != function.parameters.len()
            || !is_float(program, other.parameters[position])
    };
    function.parameters[..position].iter().any(is_format) || namesakes.iter().any(differs)
}

fn warning(program: &Program, symbol: &str, parameter: VariableId) -> Diagnostic {
    let message =
        format!("if `{symbol}` takes `...` here, it expects a `double` and not a `float`");
    Diagnostic::new(codes::VARIADIC_FLOAT, program.variables[parameter].span, message)
        .with_hint("declare this parameter as a `double`; a `float` converts to that")
}
