//! Decides where a second copy of the code pays for itself.
//!
//! General arithmetic has inline paths for the usual kinds too, so a fast version saves a test or
//! two for each operation on numbers. That shows in a kernel, and not in a parser that only moves
//! an index between its calls.

use collie_mir::analysis::Loops;
use collie_mir::ir::*;
use cranelift_entity::{EntitySet, SecondaryMap};

use super::plan::Region;

/// What an instruction in a loop counts for, against one just outside it.
const ITERATIONS: f64 = 8.0;
/// What a call counts for, against any other instruction.
const CALL: f64 = 12.0;
/// At least one part in so many of a region's time must go to operations on numbers.
const DILUTION: f64 = 24.0;
/// A region of at most so many instructions is too cheap to weigh.
const SMALL: usize = 80;

#[derive(Clone, Copy, Default)]
struct Work {
    instructions: usize,
    time: f64,
    on_numbers: f64,
}

/// The outermost loops that are worth it, and the whole function if that is hot and worth it.
pub fn worthwhile_regions(function: &Function, loops: &Loops, is_hot: bool) -> EntitySet<Region> {
    let mut work: SecondaryMap<Region, Work> = SecondaryMap::new();
    for (id, block) in function.blocks.iter().filter(|(_, block)| !block.is_cold) {
        let operations = || block.instructions.iter().map(|instruction| instruction.operation);
        let computed = operations().filter(|it| !matches!(it, Operation::Constant(_))).count();
        let calls = block.callees().count()
            + operations().filter(|it| matches!(it, Operation::CallExtern(_))).count();
        let on_numbers = operations().filter(|it| it.takes_numbers()).count();
        let weight = ITERATIONS.powi(loops.around(id).count() as i32);
        for region in loops.around(id).last().into_iter().chain(is_hot.then_some(Function::ENTRY)) {
            work[region].instructions += computed + 1;
            work[region].time += weight * (computed as f64 + CALL * calls as f64);
            work[region].on_numbers += weight * on_numbers as f64;
        }
    }
    let pays = |work: &Work| {
        (1..=SMALL).contains(&work.instructions) || work.on_numbers * DILUTION > work.time
    };
    let mut regions = EntitySet::new();
    regions.extend(work.keys().filter(|&region| pays(&work[region])));
    regions
}
