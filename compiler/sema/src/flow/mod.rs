//! Checks that follow the paths through finished bodies: definite assignment, missing returns,
//! unreachable code and unused variables.

mod captures;
mod codes;
mod constructors;
mod expressions;
mod state;
mod statements;
mod walker;

use collie_diagnostics::{Diagnostic, Span};
use indexmap::IndexMap;
use rustc_hash::FxHashSet;

use crate::tree::{
    FunctionId, Implementation, Program, Statement, StatementKind, Storage, VariableId,
};
use crate::types::Type;
use crate::wording::named_function;
use walker::{Findings, Walker};

pub use codes::UNASSIGNED_FIELD;
pub use constructors::{Constructed, check_constructors};

/// Checks a function that stands in no other, with all its lambdas and nested functions.
/// `nested` are those directly in it, which are checked even if nothing uses them.
pub fn check(
    program: &Program,
    root: FunctionId,
    nested: &[FunctionId],
    exported: &FxHashSet<VariableId>,
) -> Vec<Diagnostic> {
    let mut pending = [&[root], nested].concat();

    let (mut family, mut diagnostics) = (IndexMap::new(), Vec::new());
    while let Some(function) = pending.pop() {
        if let Implementation::Body(body) = &program.functions[function].implementation
            && !family.contains_key(&function)
        {
            let mut walker = Walker::new(program, function);
            walker.block(body);
            if walker.state.is_reachable() {
                diagnostics.extend(missing_return(program, function, body));
            }
            pending.extend(walker.findings.inner_uses.iter().map(|used| used.function));
            diagnostics.append(&mut walker.diagnostics);
            family.insert(function, walker.findings);
        }
    }
    diagnostics.extend(captures::check(program, &family));
    diagnostics.extend(unused_variables(program, &family, exported));
    diagnostics.retain(|diagnostic| diagnostic.is_error() || !program.functions[root].in_library);
    diagnostics
}

fn missing_return(program: &Program, id: FunctionId, body: &[Statement]) -> Option<Diagnostic> {
    let function = &program.functions[id];
    let ends_in_error = body.last().is_some_and(|last| matches!(&last.kind, StatementKind::Expression(value) if expressions::is_error(value)));
    if ends_in_error || matches!(program.types[function.result], Type::None | Type::Error) {
        return None;
    }
    let message = format!(
        "{} must return a value, but its end can be reached without a `return`",
        named_function(&function.name)
    );
    let error = Diagnostic::new(codes::MISSING_RETURN, function.span, message)
        .with_hint("end every path with `return` or `throw`");
    Some(match body.last() {
        Some(last) if last.span.start > function.span.start => {
            let end = Span { start: last.span.end.saturating_sub(1), ..last.span };
            error.with_related(end, "the function can go on past this point")
        }
        _ => error,
    })
}

fn unused_variables(
    program: &Program,
    family: &IndexMap<FunctionId, Findings>,
    exported: &FxHashSet<VariableId>,
) -> Vec<Diagnostic> {
    // A placeholder may hide a use.
    if family.values().any(|findings| findings.has_errors) {
        return Vec::new();
    }
    let read: FxHashSet<_> = family.values().flat_map(|findings| &findings.read).collect();
    let declared = family.values().flat_map(|findings| &findings.declared);
    declared
        .filter(|id| !read.contains(id) && !exported.contains(id))
        .map(|&id| &program.variables[id])
        .filter(|variable| {
            matches!(variable.storage, Storage::Frame(_))
                && !variable.is_inlined
                && !variable.name.is_empty()
                && !variable.name.starts_with('_')
        })
        .map(|variable| {
            let (name, verb) =
                (&variable.name, if variable.is_reassigned { "read" } else { "used" });
            Diagnostic::new(
                codes::UNUSED_VARIABLE,
                variable.span,
                format!("the variable `{name}` is never {verb}"),
            )
            .with_hint(format!("remove it, or name it `_{name}` to say that this is on purpose"))
        })
        .collect()
}
