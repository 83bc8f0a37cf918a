//! Checks that the variables which a lambda or nested function captures are ready wherever it is used.

use collie_diagnostics::Diagnostic;
use indexmap::{IndexMap, IndexSet};
use rustc_hash::{FxHashMap, FxHashSet};

use super::codes;
use super::walker::{Findings, InnerUse};
use crate::tree::{FunctionId, Program, VariableId};
use crate::wording::named_function;

pub fn check(program: &Program, family: &IndexMap<FunctionId, Findings>) -> Vec<Diagnostic> {
    let (mut diagnostics, mut reported) = (Vec::new(), FxHashSet::default());
    for (&user, findings) in family {
        let mut captures = FxHashMap::default();
        for used in &findings.inner_uses {
            let captured = captures
                .entry(used.function)
                .or_insert_with(|| all_captures(family, used.function, user));
            for (&variable, &needs_value) in &*captured {
                let is_undeclared = findings
                    .declared
                    .get_index_of(&variable)
                    .is_some_and(|index| index >= used.declared);
                if (is_undeclared || (needs_value && used.unassigned.contains(&variable)))
                    && reported.insert(variable)
                {
                    diagnostics.push(too_early(program, used, variable, is_undeclared));
                }
            }
        }
    }
    diagnostics
}

/// What a function captures, itself or through those that it uses. A call back to the user has
/// variables of its own, and is not followed.
fn all_captures(
    family: &IndexMap<FunctionId, Findings>,
    start: FunctionId,
    user: FunctionId,
) -> IndexMap<VariableId, bool> {
    let (mut captured, mut reached, mut next) = (IndexMap::new(), IndexSet::from([start]), 0);
    while let Some(&function) = reached.get_index(next) {
        next += 1;
        if let Some(findings) = family.get(&function).filter(|_| function != user) {
            for (&variable, &needs_value) in &findings.captured {
                *captured.entry(variable).or_default() |= needs_value;
            }
            reached.extend(findings.inner_uses.iter().map(|used| used.function));
        }
    }
    captured
}

fn too_early(
    program: &Program,
    used: &InnerUse,
    variable: VariableId,
    is_undeclared: bool,
) -> Diagnostic {
    let (function, variable) =
        (named_function(&program.functions[used.function].name), &program.variables[variable]);
    let problem =
        if is_undeclared { "is not declared yet" } else { "is not assigned on every path to here" };
    Diagnostic::new(
        codes::UNASSIGNED_VARIABLE,
        used.span,
        format!("{function} uses `{}`, which {problem}", variable.name),
    )
    .with_related(variable.span, "declared here")
    .with_hint(format!("give `{}` its value before this point", variable.name))
}
