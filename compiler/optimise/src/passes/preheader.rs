//! The preheader of a versioned loop: a run of instructions, with guards between them.

use cranelift_entity::PrimaryMap;
use rustc_hash::{FxHashMap, FxHashSet};

use collie_mir::ir::*;

pub struct Preheader {
    /// What the loop's parameters start as.
    pub starts: Values,
    steps: Vec<Step>,
    position: Position,
}

enum Step {
    Do(Instruction),
    Require(ValueId, bool),
}

/// Writes a preheader, in which nothing is computed or required twice.
pub struct Writer<'a> {
    pub values: &'a mut PrimaryMap<ValueId, Type>,
    pub preheader: Preheader,
    computed: FxHashMap<(Operation, Values, Type), Values>,
    required: FxHashSet<(ValueId, bool)>,
}

impl<'a> Writer<'a> {
    pub fn new(values: &'a mut PrimaryMap<ValueId, Type>, header: &Block) -> Writer<'a> {
        let starts = header.parameters.iter().map(|&value| values.push(values[value])).collect();
        let preheader = Preheader { starts, steps: Vec::new(), position: header.position };
        Writer { values, preheader, computed: FxHashMap::default(), required: FxHashSet::default() }
    }

    pub fn emit(&mut self, operation: Operation, arguments: &[ValueId], types: &[Type]) -> Values {
        let write = || {
            let results: Values = types.iter().map(|&ty| self.values.push(ty)).collect();
            let Preheader { steps, position, .. } = &mut self.preheader;
            steps.push(Step::Do(Instruction::new(operation, arguments, &results, *position)));
            results
        };
        self.computed.entry((operation, arguments.into(), types[0])).or_insert_with(write).clone()
    }

    pub fn value(&mut self, operation: Operation, arguments: &[ValueId], ty: Type) -> ValueId {
        self.emit(operation, arguments, &[ty])[0]
    }

    pub fn int(&mut self, value: i64) -> ValueId {
        self.value(Operation::Constant(Constant::Int(value)), &[], Type::I64)
    }

    /// A signed integer as an `I64`.
    pub fn widened(&mut self, value: ValueId) -> ValueId {
        match self.values[value] {
            Type::I64 => value,
            _ => self.value(Operation::Cast(Cast::Extend(Signedness::Signed)), &[value], Type::I64),
        }
    }

    pub fn compare(&mut self, left: ValueId, condition: Condition, right: ValueId) -> ValueId {
        let operation = Operation::IntCompare(condition, Signedness::Signed);
        self.value(operation, &[left, right], Type::Bool)
    }

    pub fn require(&mut self, condition: ValueId, truth: bool) {
        if self.required.insert((condition, truth)) {
            self.preheader.steps.push(Step::Require(condition, truth));
        }
    }

    pub fn require_that(&mut self, left: ValueId, condition: Condition, right: ValueId) {
        let holds = self.compare(left, condition, right);
        self.require(holds, true);
    }

    pub fn require_natural(&mut self, value: ValueId) {
        let zero = self.int(0);
        self.require_that(value, Condition::GreaterOrEqual, zero);
    }

    /// For a limit that is not negative.
    pub fn require_below(&mut self, index: ValueId, limit: ValueId) {
        let below = Operation::IntCompare(Condition::Less, Signedness::Unsigned);
        let holds = self.value(below, &[index, limit], Type::Bool);
        self.require(holds, true);
    }
}

impl Preheader {
    /// Overwrites `first`. It leads to `passed` if every guard holds, and else to `failed`.
    pub fn install(
        self,
        function: &mut Function,
        first: BlockId,
        passed: BlockId,
        failed: BlockId,
    ) {
        let onward = |to, is_cold| Block::jump(Edge::new(to, &self.starts), self.position, is_cold);
        let fallback = function.blocks.push(onward(failed, false));
        function.blocks[first] = onward(passed, false);
        function.blocks[first].parameters = self.starts.to_vec();
        let mut current = first;
        for step in self.steps {
            match step {
                Step::Do(instruction) => function.blocks[current].instructions.push(instruction),
                Step::Require(condition, truth) => {
                    let next = function.blocks.push(onward(passed, false));
                    let (yes, no) = if truth { (next, fallback) } else { (fallback, next) };
                    function.blocks[current].terminator =
                        Terminator::Branch(condition, yes.into(), no.into());
                    current = next;
                }
            }
        }
    }
}
