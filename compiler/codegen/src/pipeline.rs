//! How much of LLVM's time a piece of code gets.
//!
//! The MIR's optimiser has done the inlining and specialising, so most of LLVM's standard pipeline
//! pays only in loops, and there one round of it does in half the time. Elsewhere a few local passes
//! give code of the same size in a fifth of the time. The code generator then costs the most, and its
//! fast mode takes a sixth of that. A small program is soon done anyway, and gets the whole pipeline.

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
    /// One round of the standard pipeline's main passes, those on loops among them.
    High,
    /// LLVM's standard pipeline.
    Full,
}

impl Effort {
    pub fn for_whole_program(optimization: Optimization) -> Effort {
        match Effort::for_code(Heat::Looping, optimization) {
            Effort::High => Effort::Full,
            effort => effort,
        }
    }

    pub fn for_code(heat: Heat, optimization: Optimization) -> Effort {
        use Optimization::*;
        match (optimization, heat) {
            (O0, _) => Effort::None,
            (O1, Heat::Looping) => Effort::Medium,
            (O1, _) => Effort::Low,
            (O2, Heat::Cold) => Effort::Low,
            (O2, Heat::Hot) | (O3, Heat::Cold) => Effort::Medium,
            (O2, Heat::Looping) => Effort::High,
            // The fast code generator makes twice the bytes, so `-Os` never gets it.
            (O3 | Os, _) => Effort::Full,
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
            (Effort::High, _) => concat!(
                "function(sroa,simplifycfg,early-cse<memssa>),",
                "cgscc(inline,function-attrs,function(",
                "instcombine<no-verify-fixpoint>,jump-threading,correlated-propagation,",
                "simplifycfg<switch-range-to-icmp>,reassociate,constraint-elimination,",
                "loop-mssa(licm<no-allowspeculation>,loop-rotate,licm,simple-loop-unswitch),",
                "simplifycfg,instcombine<no-verify-fixpoint>,",
                "loop(loop-idiom,indvars,loop-deletion,loop-unroll-full),gvn,dse,",
                "simplifycfg<hoist-common-insts;sink-common-insts>)),",
                "function(inject-tli-mappings,loop-vectorize,slp-vectorizer,vector-combine,",
                "loop-unroll<O2>,instcombine<no-verify-fixpoint>,loop-mssa(licm),div-rem-pairs,",
                "simplifycfg<switch-range-to-icmp;switch-to-lookup;no-keep-loops>)"
            ),
            (Effort::Full, Optimization::O3) => "default<O3>",
            (Effort::Full, Optimization::Os) => "default<Os>",
            (Effort::Full, _) => "default<O2>",
        }
    }
}
