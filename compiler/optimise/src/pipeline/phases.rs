//! The phases of the optimiser, in order, each with its reason and what it needs.
//!
//! Inference is not context-sensitive, so it gets sharper whenever a phase has given callers their
//! own copies of code. That is why it runs once in each phase until the representations are chosen.

use collie_mir::edit::prune;

use super::properties::Property::{self, *};
use super::runner::{Outcome, Runner};
use crate::passes::inline::{Eagerness, inline, inline_base_cases};
use crate::passes::*;

pub struct Phase {
    pub name: &'static str,
    pub needs: &'static [Property],
    /// What holds afterwards, whichever passes are switched off.
    pub keeps: &'static [Property],
    /// Whether it buys speed with size, so that `-Os` leaves it out.
    pub copies_code: bool,
    pub run: fn(&mut Runner) -> Outcome,
}

/// What the phases that infer need, and leave for the next one.
const OPEN: &[Property] = &[Ordered, DeclaredStorage, NoCounts];
const SETTLED: &[Property] = &[Ordered, NoCounts];

/// Marks what every level needs to know: which code is rare, and which objects may form a cycle.
pub const SURVEY: Phase = Phase {
    name: "survey",
    needs: OPEN,
    keeps: OPEN,
    copies_code: false,
    run: |runner| {
        runner.run("survey", |module| {
            prune(module);
            cold::mark_cold_blocks(module);
            cycles::assume_cycles(module);
        })
    },
};

pub const OPTIMISATIONS: &[Phase] = &[
    // Lowering spells out every check and every case of a dispatch. Most are dead, and they go
    // first, so that the sizes by which later phases decide are true.
    Phase {
        name: "shrink",
        needs: OPEN,
        keeps: OPEN,
        copies_code: false,
        run: |runner| {
            runner.clean()?;
            runner.run("inline", |module| inline(module, Eagerness::Tiny))?;
            runner.infer_and(|_, _| Ok(()))
        },
    },
    // With a copy of the library for each call, a call through a closure or an interface often has
    // one target. Inference makes it direct, so that the next phase can inline it.
    Phase {
        name: "separate",
        needs: OPEN,
        keeps: OPEN,
        copies_code: true,
        run: |runner| {
            runner.run("clone", clone::clone_per_call)?;
            runner.infer_and(|_, _| Ok(()))
        },
    },
    // Inlining brings an object's uses into the function that makes it, where it can dissolve.
    Phase {
        name: "dissolve",
        needs: OPEN,
        keeps: OPEN,
        copies_code: false,
        run: |runner| {
            let for_size = runner.options.for_size;
            let eagerness = if for_size { Eagerness::Tiny } else { Eagerness::Profitable };
            runner.run("inline", |module| inline(module, eagerness))?;
            runner.run("escape", escape::keep_records_in_registers)
        },
    },
    // Sequences become plain loops, and loops get their final nesting. The kinds of numbers are
    // settled here too, since the next phase versions by them.
    Phase {
        name: "shape loops",
        needs: OPEN,
        keeps: OPEN,
        copies_code: true,
        run: |runner| {
            runner.run("unfold", unfold::unfold)?;
            runner.infer_and(|runner, inference| {
                let trip_counts = unroll::TripCounts::new(runner.module, inference.proofs());
                runner.run("doubles", |module| doubles::prefer_doubles(module, inference))?;
                runner.run("unroll", |module| unroll::unroll(module, trip_counts))
            })?;
            // Calls that have just become direct are inlined too, and one level of recursion.
            runner.run("inline", |module| inline(module, Eagerness::Recursive))?;
            runner.run("escape", escape::keep_records_in_registers)?;
            runner.run("inline", inline_base_cases)
        },
    },
    // Nothing is inlined after this, so no fast version is copied again.
    Phase {
        name: "version",
        needs: OPEN,
        keeps: OPEN,
        copies_code: true,
        run: |runner| {
            runner.infer_and(|runner, inference| {
                runner.run("version", |module| version::version(module, inference))
            })
        },
    },
    // The last inference finds the kinds in the fast versions, and fixes how values are stored and
    // passed. Only then is it known which copies have come out alike.
    REPRESENT,
    // These work on machine values and flat lists, and `batch` on loops whose checks are hoisted.
    Phase {
        name: "tighten loops",
        needs: SETTLED,
        keeps: SETTLED,
        copies_code: true,
        run: |runner| {
            runner.run("hoist", hoist::hoist)?;
            runner.run("batch", batch::batch)
        },
    },
    // Last, since a select hides from the other passes what its test shows.
    Phase {
        name: "select",
        needs: SETTLED,
        keeps: SETTLED,
        copies_code: false,
        run: |runner| runner.run("select", if_conversion::convert_branches),
    },
];

/// For `-O1`. Inference is most of the optimiser's time, and copies are most of LLVM's.
pub const QUICK: &[Phase] = &[
    Phase {
        name: "dissolve quickly",
        needs: OPEN,
        keeps: OPEN,
        copies_code: false,
        run: |runner| {
            runner.clean()?;
            runner.run("inline", |module| inline(module, Eagerness::Tiny))?;
            runner.run("escape", escape::keep_records_in_registers)
        },
    },
    REPRESENT,
    // Dead checks are gone now, and dispatches have become calls. LLVM inlines nothing at this level.
    Phase {
        name: "inline wrappers",
        needs: SETTLED,
        keeps: SETTLED,
        copies_code: false,
        run: |runner| runner.run("inline", |module| inline(module, Eagerness::Tiny)),
    },
];

const REPRESENT: Phase = Phase {
    name: "represent",
    needs: OPEN,
    keeps: SETTLED,
    copies_code: false,
    run: |runner| {
        runner.infer_and(|runner, inference| {
            runner.run("cycles", |module| cycles::find_cycles(module, inference.proofs()))?;
            runner.run("narrow", |module| narrow::narrow_storage(module, inference))
        })?;
        runner.run("unbox", unbox::unbox)?;
        runner.clean()?;
        runner.run("clone", clone::merge_copies)
    },
};

/// Reference counts are inserted next, and they need to see each way out of a function.
pub const EXCEPTIONS: Phase = Phase {
    name: "exceptions",
    needs: SETTLED,
    keeps: &[Ordered, NoCounts, ExplicitExceptions],
    copies_code: false,
    run: |runner| runner.run("exceptions", exceptions::make_exceptions_explicit),
};
