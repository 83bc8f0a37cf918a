//! Runs one pass alone, for the tests that are MIR files.

use collie_mir::edit::tidy;
use collie_mir::ir::Module;

use super::canonical;
use super::runner::infer_and_specialise as infer;
use crate::passes::inline::Eagerness;
use crate::passes::*;

/// Runs a pass of [`super::PASSES`], or `cold`, `exceptions` or `base_cases`, and tidies
/// up. One that needs inference gets `infer` first. Gives false for any other name.
#[must_use]
pub fn run_pass(module: &mut Module, name: &str) -> bool {
    module.functions.values_mut().for_each(tidy);
    match canonical(name) {
        "base_cases" => inline::inline_base_cases(module),
        "batch" => batch::batch(module, 1),
        "clone" => clone::clone_per_context(module),
        "cold" => cold::mark_cold_blocks(module),
        "escape" => escape::keep_records_in_registers(module, 1),
        "exceptions" => exceptions::make_exceptions_explicit(module),
        "hoist" => hoist::hoist(module, 1),
        "infer" => _ = infer(module),
        "inline" => inline::inline(module, Eagerness::Recursive),
        "merge" => merge::merge_equal_functions(module),
        "select" => if_conversion::convert_branches(module),
        "simplify" => simplify::simplify_all(module, 1),
        "unbox" => unbox::unbox(module),
        "unfold" => unfold::unfold(module, 1),
        name @ ("cycles" | "doubles" | "narrow" | "unroll" | "version") => {
            let inference = infer(module);
            match name {
                "cycles" => cycles::find_cycles(module, inference.proofs()),
                "doubles" => doubles::prefer_doubles(module, inference),
                "narrow" => narrow::narrow_storage(module, inference),
                "unroll" => {
                    unroll::unroll(module, unroll::TripCounts::new(module, inference.proofs()))
                }
                _ => version::version(module, inference, 1),
            }
        }
        _ => return false,
    }
    module.functions.values_mut().for_each(tidy);
    true
}
