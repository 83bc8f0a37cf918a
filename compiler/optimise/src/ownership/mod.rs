//! Inserts reference counts from liveness, after Perceus (Reinking et al.) and Lean 4's "Counting
//! Immutable Beans" (Ullrich and de Moura).
//!
//! A counted value is either *owned*: it has a reference, which its last use hands on or releases. Or
//! it is *borrowed* from something that provably outlives it, and then costs nothing.
//!
//! ```text
//! a = call make                 a = call make          owned
//! b = load Node.next a          b = load Node.next a   borrowed from a, so a lives while b does
//! store_global last b    ==>    retain b               the store takes over a reference
//!                               old = load_global last
//!                               store_global last b
//!                               release old
//!                               release a              after the last use of a and of b
//! ```
//!
//! The invariant is that on every path each reference is handed on or released exactly once, and that
//! no value is used after the reference that keeps it alive has gone. The verifier checks just that.
//!
//! `conventions` decides which parameters are owned, `borrow` which other values, and `insert` places
//! the counts. Before them, `in_place` lets a number in a slot be updated without a copy. After them,
//! `cleanups` shares the releases on the paths of exceptions.

mod borrow;
mod cleanups;
mod conventions;
pub mod exit;
mod in_place;
mod insert;

use collie_mir::ownership::Ownership;

use collie_mir::analysis::CallGraph;
use collie_mir::edit::Sequence;
use collie_mir::effects::EffectAnalysis;
use collie_mir::ir::*;
use collie_mir::threads;

pub fn insert_counts(module: &mut Module, jobs: usize) -> Ownership {
    let has_cycles = module.layouts.values().any(|layout| layout.is_cyclic);
    let cycles = if has_cycles { Cycles::Possible } else { Cycles::Impossible };
    clear_globals_at_exit(module);
    let graph = CallGraph::new(module);
    let effects = EffectAnalysis::new(module, &graph);
    in_place::vacate_updated_places(module, &effects, jobs);
    let conventions = conventions::infer(module, &graph);
    let counted = threads::map(jobs, module.functions.keys(), |id| {
        let mut holdings = borrow::infer(module, id, &conventions, &effects);
        let mut function = insert::insert(module, id, &conventions, &mut holdings, cycles);
        cleanups::share_cleanups(&mut function, &mut holdings);
        (function, (id, holdings))
    });
    let (functions, holdings): (Vec<_>, Vec<_>) = counted.into_iter().unzip();
    module.functions = functions.into();
    let holdings = holdings.into_iter().collect();
    Ownership { conventions, holdings }
}

fn clear_globals_at_exit(module: &mut Module) {
    let Some(entry) = module.entry else { return };
    let Function { blocks, values, .. } = &mut module.functions[entry];
    for block in
        blocks.values_mut().filter(|block| matches!(block.terminator, Terminator::Return(_)))
    {
        let mut code = Sequence::new(values, block.position);
        for (global, slot) in module.globals.iter().filter(|(_, slot)| slot.ty.is_counted()) {
            let vacant = code.constant(Constant::Vacant, slot.ty);
            code.define(&[], Operation::StoreGlobal(global), &[vacant]);
        }
        block.instructions.extend(code.instructions);
    }
}
