//! How much of LLVM's time a piece of code gets.
//!
//! The MIR's optimiser has done the inlining and specialising, so most of LLVM's standard pipeline
//! pays only in loops. Elsewhere a few local passes give code of the same size in a fifth of the
//! time. The code generator then costs the most, and its fast mode takes a sixth of that.

use crate::Optimization;
use crate::plan::Heat;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Effort {
    /// No passes, and the fast code generator.
    None,
    /// The cheapest passes, and the fast code generator.
    Low,
    /// Local passes, and the optimising code generator.
    Medium,
    /// LLVM's standard pipeline.
    High,
}

impl Effort {
    pub fn for_whole_program(optimization: Optimization) -> Effort {
        Effort::for_code(Heat::Looping, optimization)
    }

    pub fn for_code(heat: Heat, optimization: Optimization) -> Effort {
        use Optimization::*;
        match (optimization, heat) {
            (O0, _) => Effort::None,
            (O1, Heat::Looping) => Effort::Medium,
            (O1, _) => Effort::Low,
            (O2, Heat::Cold) => Effort::Low,
            (O2, Heat::Hot) | (O3, Heat::Cold) => Effort::Medium,
            // The fast code generator makes twice the bytes, so `-Os` never gets it.
            (O2 | O3 | Os, _) => Effort::High,
        }
    }

    /// In the syntax of `opt -passes`. `sroa` is there for the variables of `-g`.
    pub fn passes(self, optimization: Optimization) -> &'static str {
        match (self, optimization) {
            (Effort::None, _) => "default<O0>",
            (Effort::Low, _) => "function(sroa,simplifycfg,early-cse,simplifycfg)",
            (Effort::Medium, _) => concat!(
                "function(sroa,simplifycfg,early-cse<memssa>,instcombine<no-verify-fixpoint>,",
                "jump-threading,simplifycfg<switch-range-to-icmp;switch-to-lookup>)"
            ),
            (Effort::High, Optimization::O3) => "default<O3>",
            (Effort::High, Optimization::Os) => "default<Os>",
            (Effort::High, _) => "default<O2>",
        }
    }
}
