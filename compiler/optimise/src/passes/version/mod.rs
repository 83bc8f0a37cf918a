//! Gives hot code a fast copy in which numbers have the kinds that they are likely to have, after
//! Melançon, Feeley and Serrano, "Static Basic Block Versioning". It is what a JIT does with guards
//! and deoptimisation, with the original code in the place of the interpreter.
//!
//! ```text
//! b1(sum):                          entry guard:  branch is.small sum, fast, general
//!     sum = number.add sum, x       fast:         total, over = overflowing.add sum, x
//!     jump b1(sum)           ==>                  branch over, general, fast(total)
//!                                   general:      sum = number.add sum, x        (cold)
//!                                                 jump entry guard
//! ```
//!
//! The fast copy guards a number's kind once, where it gets it. When a guard fails or an integer
//! overflows, it takes a side exit to the general copy, which tries the fast one again only at the
//! next iteration of the outermost loop. So no slow path rejoins the fast one and blurs its kinds.
//! Where a number is likely to be either an integer or a double, there are several fast versions.
//!
//! A side exit resumes at the start of a block, so instructions before the guard run a second time.
//! That is sound because `plan` splits blocks so that none of those has an effect. Hints only choose
//! what is guarded: this pass removes no check, and inference then proves the kinds in each copy.

mod arithmetic;
mod copier;
mod counts;
mod modular;
mod plan;
mod profit;

use super::simplify::remove_unused;
use crate::inference::Inference;
use collie_mir::analysis::{CallGraph, hot_functions};
use collie_mir::ir::*;
use collie_mir::threads::each_function;

pub fn version(module: &mut Module, inference: Inference, jobs: usize) {
    let hot = hot_functions(module, &CallGraph::new(module));
    let declaration = Extern::of_runtime("collie_product_remainder").expect("the runtime has it");
    let product_remainder = module.externs.push(declaration);
    each_function(jobs, module, |id, function, module| {
        if function.inlining != Inlining::Cold {
            remove_unused(function, module);
            if let Some(plan) = plan::Plan::new(function, id, module, &inference, hot.contains(id))
            {
                *function = copier::copy(function, &plan, product_remainder);
            }
        }
    });
}
