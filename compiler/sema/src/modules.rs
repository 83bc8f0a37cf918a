//! What concerns a module as a whole: where the program starts, and what it imports and exports.

use collie_diagnostics::{Diagnostic, Span};
use collie_syntax::ast::Modifier;
use rustc_hash::FxHashSet;

use crate::checked::VariableInfo;
use crate::codes;
use crate::declarations::{Declarations, Origin};
use crate::environment::Environment;
use crate::ids::VariableId;
use crate::summary::Summary;
use crate::tree::Program;

/// Finds `main` and the tests.
pub fn find_entry_points(environment: &Environment, program: &mut Program, summary: &mut Summary) {
    let Environment { declarations, signatures, .. } = environment;
    let entry = declarations.entry_module();
    let tests = declarations.functions.iter().filter(|(_, info)| {
        info.home.module == entry
            && matches!(info.origin, Origin::Written(_))
            && info.home.is_marked("test")
    });
    program.tests = tests.map(|(function, _)| function).collect();
    let mains = declarations.modules[entry].functions.get("main");
    let Some(mains) = mains.filter(|_| !declarations.has_top_level_code(entry)) else {
        return summary.diagnostics.extend(idle_main(declarations, &summary.used_mains));
    };
    program.main = mains.iter().copied().find(|&main| {
        let signature = signatures.get(main);
        signature.parameters.is_empty() && signature.type_parameters.is_empty()
    });
    if program.main.is_none() {
        let span = declarations.functions[mains[0]].span;
        summary.diagnostics.push(
            Diagnostic::new(codes::SIGNATURE, span, "`main` must have no parameters")
                .with_hint("the command line is `Sys.args`, after `using Collie.Sys;`"),
        );
    }
}

fn idle_main(declarations: &Declarations, used: &[Span]) -> Option<Diagnostic> {
    let entry = declarations.entry_module();
    let idle = declarations.functions.values().find(|info| {
        matches!(info.name, "main" | "Main")
            && info.home.module == entry
            && matches!(info.origin, Origin::Written(_))
            && !info.has_this
            && !used.contains(&info.span)
    })?;
    let hint = match declarations.has_top_level_code(entry) {
        true => {
            "a file with top-level statements runs just those: call it there, or move them into it"
        }
        false => {
            "a program starts with its top-level statements, or with a `main()` outside any class"
        }
    };
    let message = format!("`{}` never runs", idle.name);
    Some(Diagnostic::new(codes::IDLE_MAIN, idle.span, message).with_hint(hint))
}

/// The variables that are there for other modules: all those of an imported one, and the public
/// ones of an entry file that runs nothing, and so is a module too.
pub fn exported_variables(environment: &Environment, program: &Program) -> FxHashSet<VariableId> {
    let Environment { declarations, globals, .. } = environment;
    let entry = declarations.entry_module();
    let scope = &declarations.modules[entry];
    let is_module = !declarations.has_top_level_code(entry) && program.main.is_none();
    let declares_more = !scope.functions.is_empty() || !scope.types.is_empty();
    let own = globals.ids_of_module(entry).into_iter().filter(|&it| {
        let VariableInfo { home, is_const, .. } = globals.variable(it);
        is_module && (is_const || declares_more) && !home.has(Modifier::Private)
    });
    own.chain((0..entry).flat_map(|module| globals.ids_of_module(module))).collect()
}

pub fn report_unused_imports(declarations: &Declarations, summary: &mut Summary) {
    if summary.diagnostics.iter().any(Diagnostic::is_error) {
        return;
    }
    let modules = &declarations.sources.modules;
    for (id, module) in modules.iter().enumerate().filter(|(_, it)| !it.in_library) {
        for import in &module.imports {
            let Some(target) = import.target else { continue };
            if !summary.used_modules.contains(&(id, target))
                && !declarations.has_top_level_code(target)
            {
                let message = format!("the import of `{}` is unused", modules[target].name);
                summary.diagnostics.push(
                    Diagnostic::new(codes::UNUSED_IMPORT, import.span, message)
                        .with_hint("remove it")
                        .with_edit(import.span, ""),
                );
            }
        }
    }
}
