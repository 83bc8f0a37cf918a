//! Guesses from their uses which numbers are integers, where inference also allows a double.

use cranelift_entity::{EntitySet, SecondaryMap};

use collie_mir::analysis::Loops;
use collie_mir::ir::*;

/// How many operations may lie between a loop's limit and a load.
const DEPTH: usize = 3;

type Definitions<'a> = SecondaryMap<ValueId, Option<&'a Instruction>>;

/// The values that serve as an index or a count somewhere, and so are hardly doubles anywhere.
pub fn counts(function: &Function, loops: &Loops) -> EntitySet<ValueId> {
    let mut definitions = Definitions::new();
    for instruction in function.instructions() {
        instruction.results.iter().for_each(|&result| definitions[result] = Some(instruction));
    }
    let is_integer = |value: ValueId| Kinds::INTEGER.contains(function.values[value].kinds());
    let mut counts = EntitySet::new();
    for (id, block) in function.blocks.iter().filter(|(_, block)| !block.is_cold) {
        let Terminator::Branch(condition, _, otherwise) = &block.terminator else { continue };
        let Some(test) = definitions[*condition] else { continue };
        let ends_loop = loops.is_header(id) && !loops.around(otherwise.target).any(|it| it == id);
        match (test.operation, &test.arguments[..]) {
            (Operation::Is(kinds), &[value])
                if Kinds::INTEGER.contains(kinds) && function.blocks[otherwise.target].is_cold =>
            {
                counts.insert(value);
            }
            (Operation::NumberCompare(_), &[counter, limit])
                if ends_loop && is_integer(counter) =>
            {
                add_loads(limit, &definitions, DEPTH, &mut counts);
            }
            _ => {}
        }
    }
    counts
}

/// A limit that is loaded in each iteration cannot give the loop a version for each kind.
fn add_loads(
    limit: ValueId,
    definitions: &Definitions,
    depth: usize,
    counts: &mut EntitySet<ValueId>,
) {
    use NumberOperation::{Add, Multiply, Subtract};
    let Some(Instruction { operation, arguments, .. }) = definitions[limit] else { return };
    match operation {
        Operation::Load(..) | Operation::LoadGlobal(_) => _ = counts.insert(limit),
        Operation::Number(Add | Subtract | Multiply) if depth > 0 => {
            arguments.iter().for_each(|&it| add_loads(it, definitions, depth - 1, counts));
        }
        _ => {}
    }
}
