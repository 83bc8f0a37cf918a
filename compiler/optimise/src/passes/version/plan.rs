//! Decides which blocks get fast copies, and which kinds these count on.

use cranelift_entity::{EntitySet, SecondaryMap};
use rustc_hash::{FxHashMap, FxHashSet};

use super::counts::counts;
use super::modular::{Modulus, moduli};
use super::profit::worthwhile_regions;
use crate::inference::{Inference, Range};
use crate::passes::narrow::narrowed_type;
use collie_mir::analysis::{FlowGraph, Liveness, Loops};
use collie_mir::edit::split_block;
use collie_mir::ir::*;

/// A function with more blocks is left alone.
const MOST_BLOCKS: usize = 20_000;
/// So is one with a longer block, since LLVM takes quadratic time over a chain of overflow checks.
const LONGEST_BLOCK: usize = 1500;
const SHORT_LOOP_BLOCKS: usize = 120;

/// An outermost loop, or the whole of a hot function, by its first block.
pub type Region = BlockId;

pub struct Plan {
    pub regions: SecondaryMap<BlockId, Option<Region>>,
    /// The one kind that a value has wherever it is live in the fast copy of a region. With
    /// [`Kinds::MACHINE`] it is tested only where its kind matters, and each kind gets a version.
    pub expected: FxHashMap<(Region, ValueId), Kinds>,
    /// The results of the instructions that count on them.
    pub speculated: EntitySet<ValueId>,
    /// The values for which the version for doubles comes first.
    pub leaning_double: EntitySet<ValueId>,
    /// The results of effects, which are tested on the way to the next block.
    pub tested_late: EntitySet<ValueId>,
    /// The numbers that a list will keep in one word. The fast copy stores only these integers, which
    /// need no box.
    pub stored_as_words: FxHashMap<ValueId, Range>,
    pub moduli: FxHashMap<ValueId, Modulus>,
    /// Where the general copy takes over when a test in a block fails: the block itself, or an
    /// earlier one since which nothing has happened that cannot be done again.
    pub resume_points: SecondaryMap<BlockId, Option<BlockId>>,
    pub liveness: Liveness,
    pub loops: Loops,
    /// The headers of those with few blocks and no loop inside.
    pub short_loops: EntitySet<BlockId>,
    /// The values that each loop computes with.
    pub used_in_loop: FxHashSet<(BlockId, ValueId)>,
}

impl Plan {
    /// Splits blocks so that an effect ends its block, and a choice of version starts or ends one.
    pub fn new(
        function: &mut Function,
        function_id: FunctionId,
        module: &Module,
        inference: &Inference,
        is_hot: bool,
    ) -> Option<Plan> {
        let graph = FlowGraph::new(function);
        let loops = Loops::new(&graph);
        let is_too_large = graph.order.len() > MOST_BLOCKS
            || function.blocks.values().any(|block| block.instructions.len() > LONGEST_BLOCK);
        if (loops.is_empty() && !is_hot) || is_too_large {
            return None;
        }
        let worthwhile = worthwhile_regions(function, &loops, is_hot);
        let region_of = |block| match worthwhile.contains(Function::ENTRY) {
            true => Some(Function::ENTRY),
            false => loops.around(block).last().filter(|&header| worthwhile.contains(header)),
        };
        let (hints, counts) = (inference.hints(), counts(function, &loops));
        let hint = |value| hints.value(function_id, value);
        let likely = |value: ValueId| {
            let kinds = function.values[value].kinds();
            let likely = if kinds.iter().count() == 1 { kinds } else { hint(value).likely & kinds };
            let is_count =
                likely == Kinds::MACHINE && counts.contains(value) && !hint(value).leans_double;
            let likely = if is_count { Kinds::SMALL } else { likely };
            (!likely.is_empty() && Kinds::MACHINE.contains(likely)).then_some(likely)
        };
        let is_usual =
            |id: BlockId| !function.blocks[id].is_cold && hints.is_usual(function_id, id);
        let (mut speculated, mut pending) = (EntitySet::new(), Vec::new());
        let mut sources: SecondaryMap<ValueId, Values> = SecondaryMap::new();
        let (mut active, mut stored_as_words) = (EntitySet::new(), FxHashMap::default());
        for &id in graph.order.iter().filter(|&&id| is_usual(id)) {
            let (block, Some(region)) = (&function.blocks[id], region_of(id)) else { continue };
            for instruction in &block.instructions {
                let Instruction { operation, arguments, results, .. } = instruction;
                for (access, value) in instruction.accesses().filter(|_| results.is_empty()) {
                    let place = inference.proofs().families().place(
                        module,
                        function_id,
                        instruction,
                        access,
                    );
                    if let Type::Compact(kind) =
                        narrowed_type(inference, place, module.access_type(access))
                    {
                        stored_as_words.insert(value, Range::unboxed(kind));
                        pending.push((region, value));
                    }
                }
                let tests_number =
                    matches!(operation, Operation::Is(kinds) if Kinds::NUMBER.contains(*kinds));
                let stays_small =
                    || !matches!(operation, Operation::Number(_)) || likely(results[0]).is_some();
                if (operation.takes_numbers() || tests_number)
                    && arguments.iter().all(|&it| likely(it).is_some())
                    && stays_small()
                {
                    speculated.insert(results[0]);
                    active.insert(region);
                    pending.extend(arguments.iter().map(|&value| (region, value)));
                } else if *operation == Operation::Refine {
                    sources[results[0]].push(arguments[0]);
                } else if let Operation::ListStore(..) = operation {
                    // An element of a known kind is stored with no count and no test.
                    pending.push((region, arguments[2]));
                }
            }
            for edge in block.terminator.edges() {
                for (&parameter, &argument) in
                    function.blocks[edge.target].parameters.iter().zip(&edge.arguments)
                {
                    sources[parameter].push(argument);
                }
            }
        }
        let mut expected = FxHashMap::default();
        while let Some((region, value)) = pending.pop() {
            if let Some(kinds) = likely(value)
                && expected.insert((region, value), kinds).is_none()
            {
                pending.extend(sources[value].iter().map(|&source| (region, source)));
            }
        }

        if active.is_empty() {
            return None;
        }
        let mut regions = SecondaryMap::new();
        for &id in &graph.order {
            regions[id] = region_of(id).filter(|&region| active.contains(region));
        }
        let moduli = moduli(function, &graph);
        let splitter = BlockSplitter {
            module,
            expected: &expected,
            speculated: &speculated,
            stored_as_words: &stored_as_words,
        };
        graph.order.iter().for_each(|&id| splitter.split(function, id, &mut regions));

        let graph = FlowGraph::new(function);
        let (loops, resume_points) =
            (Loops::new(&graph), splitter.resume_points(function, &graph, &regions));
        debug_assert!(
            graph
                .order
                .iter()
                .all(|&id| splitter.guards_precede_effects(&function.blocks[id], regions[id])),
            "a side exit would repeat an effect in {}",
            function.name
        );
        let wanted: FxHashSet<_> = expected.keys().map(|&(_, value)| value).collect();
        let liveness =
            Liveness::new(function, &graph, |value| wanted.contains(&value).then_some(value));
        let mut used_in_loop = FxHashSet::default();
        for &id in &graph.order {
            function.blocks[id].each_use(|value| {
                if wanted.contains(&value) {
                    used_in_loop.extend(loops.around(id).map(|header| (header, value)));
                }
            });
        }
        let mut leaning_double = EntitySet::new();
        leaning_double.extend(wanted.iter().copied().filter(|&value| hint(value).leans_double));
        let mut tested_late = EntitySet::new();
        tested_late.extend(
            function
                .instructions()
                .filter(|it| splitter.is_unrepeatable(it))
                .flat_map(|it| it.results.clone()),
        );
        Some(Plan {
            regions,
            expected,
            speculated,
            leaning_double,
            tested_late,
            stored_as_words,
            moduli,
            resume_points,
            liveness,
            short_loops: short_loops(&graph, &loops),
            loops,
            used_in_loop,
        })
    }

    /// Whether the general copy tries the fast one on arriving here.
    pub fn has_entry_guard(&self, block: BlockId) -> bool {
        self.regions[block].is_some()
            && (block == Function::ENTRY || self.loops.is_outermost_header(block))
    }
}

fn short_loops(graph: &FlowGraph, loops: &Loops) -> EntitySet<BlockId> {
    let mut sizes: SecondaryMap<BlockId, usize> = SecondaryMap::new();
    for &id in &graph.order {
        for (header, size) in loops.around(id).zip([1, SHORT_LOOP_BLOCKS]) {
            sizes[header] += size;
        }
    }
    let mut short = EntitySet::new();
    short.extend(sizes.keys().filter(|&id| (1..=SHORT_LOOP_BLOCKS).contains(&sizes[id])));
    short
}

/// Those of these values that the instruction puts into a list.
pub fn stored_words(
    instruction: &Instruction,
    words: &FxHashMap<ValueId, Range>,
) -> impl Iterator<Item = (ValueId, Range)> {
    let stores = instruction.accesses().filter(|(access, _)| {
        instruction.results.is_empty() && matches!(access, Access::Column(..))
    });
    stores.filter_map(|(_, value)| Some((value, *words.get(&value)?)))
}

struct BlockSplitter<'a> {
    module: &'a Module,
    expected: &'a FxHashMap<(Region, ValueId), Kinds>,
    speculated: &'a EntitySet<ValueId>,
    stored_as_words: &'a FxHashMap<ValueId, Range>,
}

impl BlockSplitter<'_> {
    fn split(
        &self,
        function: &mut Function,
        id: BlockId,
        regions: &mut SecondaryMap<BlockId, Option<Region>>,
    ) {
        let Some(region) = regions[id] else { return };
        let mut tests_later = false;
        for index in (0..function.blocks[id].instructions.len()).rev() {
            let instruction = &function.blocks[id].instructions[index];
            let is_speculated = self.is_speculated(instruction);
            let expected = |&value: &ValueId| self.expected.get(&(region, value)).copied();
            let is_tested = instruction
                .results
                .iter()
                .any(|value| expected(value).is_some_and(|kinds| kinds != Kinds::MACHINE));
            let starts = is_speculated
                && instruction
                    .arguments
                    .iter()
                    .any(|value| expected(value) == Some(Kinds::MACHINE));
            let ends = match is_speculated {
                true => instruction.operation == Operation::Number(NumberOperation::Divide),
                false => self.is_unrepeatable(instruction) && (tests_later || is_tested),
            };
            let tests_first =
                is_speculated || stored_words(instruction, self.stored_as_words).next().is_some();
            tests_later = tests_first || ((tests_later || is_tested) && !ends);
            for at in [index + 1]
                .into_iter()
                .filter(|_| ends)
                .chain([index].into_iter().filter(|_| starts && index > 0))
            {
                let (tail, position) =
                    (split_block(function, id, at), function.blocks[id].position);
                (function.blocks[id].terminator, function.blocks[id].position) =
                    (Terminator::Jump(tail.into()), position);
                regions[tail] = Some(region);
                tests_later &= at > index;
            }
        }
    }

    fn resume_points(
        &self,
        function: &Function,
        graph: &FlowGraph,
        regions: &SecondaryMap<BlockId, Option<Region>>,
    ) -> SecondaryMap<BlockId, Option<BlockId>> {
        let mut resume_points = SecondaryMap::new();
        for &id in graph.order.iter().filter(|&&id| regions[id].is_some()) {
            let can_repeat = |from: BlockId| {
                let block = &function.blocks[from];
                regions[from] == regions[id]
                    && !matches!(block.terminator, Terminator::Invoke { .. })
                    && !block
                        .instructions
                        .iter()
                        .any(|instruction| self.is_unrepeatable(instruction))
            };
            resume_points[id] = match graph.predecessors[id][..] {
                [from] if can_repeat(from) => resume_points[from],
                _ => Some(id),
            };
        }
        resume_points
    }

    fn guards_precede_effects(&self, block: &Block, region: Option<Region>) -> bool {
        let mut rest = block.instructions.iter().skip_while(|it| !self.is_unrepeatable(it));
        region.is_none() || !rest.any(|it| self.is_speculated(it))
    }

    fn is_speculated(&self, instruction: &Instruction) -> bool {
        instruction.results.first().is_some_and(|&result| self.speculated.contains(result))
    }

    /// Whether it must not run twice, or costs too much to.
    fn is_unrepeatable(&self, instruction: &Instruction) -> bool {
        let operation = instruction.operation;
        let is_costly = matches!(
            operation,
            Operation::CallExtern(_) | Operation::Number(_) | Operation::Negate
        );
        self.module.has_effect(operation) || (is_costly && !self.is_speculated(instruction))
    }
}
