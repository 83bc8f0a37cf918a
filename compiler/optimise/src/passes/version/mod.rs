//! Gives hot code a copy in which numbers have the kinds that they are likely to have, after
//! Melançon, Feeley and Serrano, "Static Basic Block Versioning".
//!
//! The fast copy tests a number once, where it gets it. When a test fails or an integer overflows,
//! it leaves for the original code, which stays behind as the general copy and comes back at the
//! next round of the outermost loop. So no slow path rejoins the fast one and blurs its kinds.
//! Where a number is likely to be either an integer or a double, there are several fast versions.
//!
//! This pass only copies blocks and adds tests. Inference then finds the kinds in each copy.

mod arithmetic;
mod copier;
mod counts;
mod modular;
mod plan;

use super::simplify::remove_unused;
use crate::inference::Inference;
use collie_mir::analysis::{CallGraph, hot_functions};
use collie_mir::ir::*;

pub fn version(module: &mut Module, inference: &Inference) {
    let hot = hot_functions(module, &CallGraph::new(module));
    let declaration = Extern::of_runtime("collie_product_remainder").expect("the runtime has it");
    let product_remainder = module.externs.push(declaration);
    for id in module
        .functions
        .keys()
        .filter(|&id| module.functions[id].inlining != Inlining::Cold)
        .collect::<Vec<_>>()
    {
        let mut function = std::mem::take(&mut module.functions[id]);
        remove_unused(&mut function, module);
        let plan = plan::Plan::new(&mut function, id, module, inference, hot.contains(id));
        module.functions[id] = plan.map_or_else(
            || function.clone(),
            |plan| copier::copy(&function, &plan, product_remainder),
        );
    }
}
