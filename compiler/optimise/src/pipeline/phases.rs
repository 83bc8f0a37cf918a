//! The phases of the optimiser, in order, each with its reason and what it needs.
//!
//! Inference is not context-sensitive, so it gets sharper whenever a phase has given callers their
//! own copies of code. That is why it runs again after each of those, until the representations are
//! chosen. `clone` also runs it once itself, to see which of its copies to keep.

use collie_mir::edit::prune;

use super::Level;
use super::properties::Property::{self, *};
use super::runner::{Outcome, Runner};
use crate::passes::inline::{Eagerness, inline, inline_base_cases};
use crate::passes::*;

pub struct Phase {
    pub name: &'static str,
    pub needs: &'static [Property],
    /// What holds afterwards, whichever passes are switched off.
    pub keeps: &'static [Property],
    pub run: fn(&mut Runner) -> Outcome,
}

/// What each level runs between [`SURVEY`] and [`EXCEPTIONS`].
pub fn of_level(level: Level) -> &'static [Phase] {
    match level {
        Level::None => &[],
        Level::Quick => &[DISSOLVE_QUICKLY, REPRESENT, INLINE_WRAPPERS],
        Level::Size => &[SHRINK, DISSOLVE, REPRESENT, SELECT],
        Level::Speed => {
            &[SHRINK, SEPARATE, DISSOLVE, SHAPE_LOOPS, VERSION, REPRESENT, TIGHTEN_LOOPS, SELECT]
        }
    }
}

/// What the phases that infer need, and leave for the next one.
const OPEN: &[Property] = &[Ordered, DeclaredStorage, NoCounts];
const SETTLED: &[Property] = &[Ordered, NoCounts];

/// Marks what every level needs to know: which code is rare, and which objects may form a cycle.
pub const SURVEY: Phase = Phase {
    name: "survey",
    needs: OPEN,
    keeps: OPEN,
    run: |runner| {
        runner.run("survey", |module| {
            prune(module);
            cold::mark_cold_blocks(module);
            cycles::assume_cycles(module);
        })
    },
};

/// Lowering spells out every check and every case of a dispatch. Most are dead, and they go
/// first, so that the sizes by which later phases decide are true.
const SHRINK: Phase = Phase {
    name: "shrink",
    needs: OPEN,
    keeps: OPEN,
    run: |runner| {
        runner.clean()?;
        runner.run("inline", |module| inline(module, Eagerness::Tiny))?;
        runner.infer_and(|_, _| Ok(()))
    },
};

/// With a copy of the library for each call, a call through a closure or an interface often has
/// one target. Inference makes it direct, so that the next phase can inline it.
const SEPARATE: Phase = Phase {
    name: "separate",
    needs: OPEN,
    keeps: OPEN,
    run: |runner| {
        if runner.options.runs("infer") {
            runner.run("clone", clone::clone_per_context)?;
        }
        runner.infer_and(|_, _| Ok(()))
    },
};

/// Inlining brings an object's uses into the function that makes it, where it can dissolve.
const DISSOLVE: Phase = Phase {
    name: "dissolve",
    needs: OPEN,
    keeps: OPEN,
    run: |runner| {
        let is_eager = runner.options.level == Level::Speed;
        let eagerness = if is_eager { Eagerness::Profitable } else { Eagerness::Tiny };
        runner.run("inline", |module| inline(module, eagerness))?;
        runner.run_parallel("escape", escape::keep_records_in_registers)
    },
};

/// Sequences become plain loops, and loops get their final nesting. The kinds of numbers are
/// settled here too, since the next phase versions by them.
const SHAPE_LOOPS: Phase = Phase {
    name: "shape loops",
    needs: OPEN,
    keeps: OPEN,
    run: |runner| {
        runner.run_parallel("unfold", unfold::unfold)?;
        runner.infer_and(|runner, inference| {
            let trip_counts = unroll::TripCounts::new(runner.module, inference.proofs());
            runner.run("doubles", |module| doubles::prefer_doubles(module, inference))?;
            runner.run("unroll", |module| unroll::unroll(module, trip_counts))
        })?;
        // Calls that have just become direct are inlined too, and one level of recursion.
        runner.run("inline", |module| inline(module, Eagerness::Recursive))?;
        runner.run_parallel("escape", escape::keep_records_in_registers)?;
        runner.run("inline", inline_base_cases)
    },
};

/// Nothing is inlined after this, so no fast version is copied again.
const VERSION: Phase = Phase {
    name: "version",
    needs: OPEN,
    keeps: OPEN,
    run: |runner| {
        runner.infer_and(|runner, inference| {
            runner.run_parallel("version", |module, jobs| version::version(module, inference, jobs))
        })
    },
};

/// The last inference finds the kinds in the fast versions, and fixes how values are stored and
/// passed.
const REPRESENT: Phase = Phase {
    name: "represent",
    needs: OPEN,
    keeps: SETTLED,
    run: |runner| {
        runner.infer_and(|runner, inference| {
            runner.run("cycles", |module| cycles::find_cycles(module, inference.proofs()))?;
            runner.run("narrow", |module| narrow::narrow_storage(module, inference))
        })?;
        runner.run("unbox", unbox::unbox)?;
        runner.clean()
    },
};

/// These work on machine values and flat lists, and `batch` on loops whose checks are hoisted.
const TIGHTEN_LOOPS: Phase = Phase {
    name: "tighten loops",
    needs: SETTLED,
    keeps: SETTLED,
    run: |runner| {
        runner.run_parallel("hoist", hoist::hoist)?;
        runner.run_parallel("batch", batch::batch)
    },
};

/// Last, since a select hides from the other passes what its test shows.
const SELECT: Phase = Phase {
    name: "select",
    needs: SETTLED,
    keeps: SETTLED,
    run: |runner| runner.run("select", if_conversion::convert_branches),
};

/// In place of the first three phases, without inference.
const DISSOLVE_QUICKLY: Phase = Phase {
    name: "dissolve quickly",
    needs: OPEN,
    keeps: OPEN,
    run: |runner| {
        runner.clean()?;
        (DISSOLVE.run)(runner)
    },
};

/// Dead checks are gone now, and dispatches have become calls. LLVM inlines nothing at this level.
const INLINE_WRAPPERS: Phase = Phase {
    name: "inline wrappers",
    needs: SETTLED,
    keeps: SETTLED,
    run: |runner| runner.run("inline", |module| inline(module, Eagerness::Tiny)),
};

/// Reference counts are inserted next, and they need to see each way out of a function.
pub const EXCEPTIONS: Phase = Phase {
    name: "exceptions",
    needs: SETTLED,
    keeps: &[Ordered, NoCounts, ExplicitExceptions],
    run: |runner| runner.run("exceptions", exceptions::make_exceptions_explicit),
};
