//! Translates the blocks and instructions of one function.

use collie_mir::ir::{self, BlockId, FunctionId, Inlining, Instruction, Operation, Type, ValueId};
use collie_mir::ir::{Kinds, NumberOperation};
use cranelift_entity::SecondaryMap;
use inkwell::attributes::AttributeLoc;
use inkwell::basic_block::BasicBlock;
use inkwell::values::PhiValue;
use smallvec::smallvec;

use super::Unit;
use super::code::{Code, built};
use super::counts::Change;
use super::debug::Frame;
use super::lists::ListCode;
use super::scalars::{float_predicate, int_predicate};
use super::value::{Value, Word, Words};
use crate::Optimization;
use crate::plan::{Flow, NonNull};

/// The greatest sizes of a function that LLVM may inline.
const INLINED_ANYWHERE: usize = 8;
const INLINED_WHERE_HOT: usize = 150;
/// LLVM takes quadratic time over the inline paths of a block with more instructions than this.
const LONG_BLOCK: usize = 600;
/// So does its range analysis over a chain of arithmetic, which is cut this often in such a block.
const LONG_CHAIN: usize = 100;

pub fn define<'a>(unit: &'a Unit<'a, '_>, id: FunctionId, flow: &'a Flow) {
    let (function, declared) = (&unit.mir.functions[id], unit.function(id));
    let code = Code::new(unit, declared);
    let mut body = Body {
        frame: Frame::new(&code, function, declared),
        code,
        id,
        function,
        flow,
        non_null: NonNull::new(function),
        blocks: SecondaryMap::new(),
        phis: SecondaryMap::new(),
        values: SecondaryMap::new(),
        pinned_rows: SecondaryMap::new(),
    };
    body.create_blocks();
    for &block in &flow.order {
        body.block(block);
    }
}

pub struct Body<'a, 'ctx> {
    pub code: Code<'a, 'ctx>,
    pub id: FunctionId,
    pub function: &'a ir::Function,
    flow: &'a Flow,
    frame: Option<Frame<'a, 'ctx>>,
    non_null: NonNull,
    blocks: SecondaryMap<BlockId, Option<BasicBlock<'ctx>>>,
    /// One for each word of a block's parameters.
    phis: SecondaryMap<BlockId, Vec<PhiValue<'ctx>>>,
    values: SecondaryMap<ValueId, Option<Value<'ctx>>>,
    pinned_rows: SecondaryMap<ValueId, Option<Word<'ctx>>>,
}

impl<'a, 'ctx> Body<'a, 'ctx> {
    pub fn value(&self, id: ValueId) -> Value<'ctx> {
        self.values[id].expect("a definition dominates its uses")
    }

    pub fn words(&self, values: &[ValueId]) -> Words<'ctx> {
        values.iter().flat_map(|&id| self.value(id).words()).collect()
    }

    pub fn start_of(&self, block: BlockId) -> BasicBlock<'ctx> {
        self.blocks[block].expect("the target of a reachable block is reachable")
    }

    /// Gives a block its parameters, for when it is entered from the current one.
    pub fn pass(&self, target: BlockId, words: &[Word<'ctx>]) {
        for (phi, word) in self.phis[target].iter().zip(words) {
            phi.add_incoming(&[(word, self.code.current_block())]);
        }
    }

    /// LLVM would merge every function that has one caller into it, and take long over the result.
    pub fn call(&self, callee: FunctionId, arguments: &[ValueId]) -> Words<'ctx> {
        let (code, unit) = (&self.code, self.code.unit);
        let function = unit.function(callee);
        let call = code.call_as(function.get_type(), function, &self.words(arguments));
        let limit = if code.is_compact { INLINED_ANYWHERE } else { INLINED_WHERE_HOT };
        if unit.own.contains(&callee) && unit.plan.sizes[callee] > limit {
            call.add_attribute(AttributeLoc::Function, unit.attribute("noinline", 0));
        }
        code.results(call)
    }

    fn create_blocks(&mut self) {
        let (function, unit) = (self.function, self.code.unit);
        let declared = unit.function(self.id);
        let entry = self.flow.order[0];
        self.blocks[entry] = Some(self.code.current_block());
        self.bind(&function.blocks[entry].parameters, declared.get_param_iter());
        for &id in &self.flow.order[1..] {
            let block = &function.blocks[id];
            let role = match (self.flow.loop_headers.contains(id), block.is_cold) {
                (true, _) => "loop",
                (_, true) => "cold",
                _ => "block",
            };
            let start =
                unit.context.append_basic_block(declared, &format!("{role}{}", id.as_u32()));
            self.blocks[id] = Some(start);
            self.code.enter(start);
            let types = unit.word_types(block.parameters.iter().map(|&id| function.values[id]));
            let phi = |ty| built(self.code.builder.build_phi(ty, ""));
            let phis: Vec<_> = types.into_iter().map(phi).collect();
            self.bind(&block.parameters, phis.iter().map(|phi| phi.as_basic_value()));
            self.phis[id] = phis;
        }
    }

    fn bind(&mut self, ids: &[ValueId], mut words: impl Iterator<Item = Word<'ctx>>) {
        for &id in ids {
            self.values[id] = Some(self.code.unit.assemble(self.function.values[id], &mut words));
        }
    }

    fn block(&mut self, id: BlockId) {
        let block = &self.function.blocks[id];
        self.code.enter(self.start_of(id));
        self.code.is_compact = self.is_compact(id) || block.instructions.len() > LONG_BLOCK;
        let mut chain = 0;
        for (index, instruction) in block.instructions.iter().enumerate() {
            self.move_to(instruction);
            let mut words = match instruction.operation {
                Operation::Retain | Operation::Release(_) => self.count(instruction, id),
                _ => self.instruction(instruction, &block.instructions[index + 1..]),
            };
            self.non_null.note(instruction, id);
            if matches!(instruction.operation, Operation::Int(_))
                && block.instructions.len() > LONG_BLOCK
            {
                chain += 1;
                if chain % LONG_CHAIN < 2 {
                    words[0] = self.code.freeze(words[0]);
                }
            }
            if let Operation::PinRows(layout) = instruction.operation {
                self.pinned_rows[instruction.results[0]] =
                    Some(self.code.list(words[0], layout).rows());
            }
            self.bind(&instruction.results, words.into_iter());
        }
        if let Some(frame) = &self.frame {
            frame.move_to(&self.code, block.position);
        }
        self.terminator(&block.terminator);
        self.non_null.note_terminator(&block.terminator, id);
    }

    fn count(&self, instruction: &Instruction, block: BlockId) -> Words<'ctx> {
        let subject = instruction.arguments[0];
        let change = match instruction.operation {
            Operation::Release(cycles) => Change::Release(cycles),
            _ => Change::Retain,
        };
        match self.non_null.contains(subject, block) {
            true => self.code.count_object(self.value(subject).plain(), change),
            false => self.code.count_value(self.value(subject), change),
        }
        Words::new()
    }

    /// The parameters are described in the prologue, so that a breakpoint on a function sees them.
    fn move_to(&self, instruction: &Instruction) {
        let is_prologue = match instruction.operation {
            Operation::Describe(_) => {
                self.function.parameters().contains(&instruction.arguments[0])
            }
            Operation::Constant(_) | Operation::Retain => true,
            _ => false,
        } && self.code.builder.get_current_debug_location().is_none();
        if let Some(frame) = self.frame.as_ref().filter(|_| !is_prologue) {
            frame.move_to(&self.code, instruction.position);
        }
    }

    /// Inline paths pay only in code that runs often. Elsewhere they cost size and compile time.
    fn is_compact(&self, block: BlockId) -> bool {
        let unit = self.code.unit;
        let only_in_loops =
            unit.options.optimization == Optimization::Os || !unit.plan.hot.contains(self.id);
        unit.options.optimization == Optimization::O0
            || self.function.inlining == Inlining::Cold
            || !self.flow.usual.contains(block)
            || only_in_loops && !self.flow.repeated.contains(block)
    }

    /// Builds an instruction, and gives the words of its results.
    fn instruction(&self, instruction: &Instruction, following: &[Instruction]) -> Words<'ctx> {
        let code = &self.code;
        let arguments = &instruction.arguments;
        let value = |index: usize| self.value(arguments[index]);
        let plain = |index| value(index).plain();
        let tagged = |index| value(index).tagged();
        let result = match instruction.operation {
            Operation::Int(operation) => code.int(operation, plain(0), plain(1)),
            Operation::IntCompare(condition, signedness) => {
                code.compare(int_predicate(condition, signedness), plain(0), plain(1))
            }
            Operation::Float(operation) => code.float(operation, plain(0), plain(1)),
            Operation::FloatUnary(operation) => code.float_unary(operation, plain(0)),
            Operation::FloatCompare(condition) => {
                code.compare_floats(float_predicate(condition), plain(0), plain(1))
            }
            Operation::Cast(cast) => code.convert(cast, plain(0), self.result_type(instruction)),
            Operation::Unpack(kind) => code.unpack(kind, tagged(0)),
            Operation::Is(kinds) => code.is(tagged(0), kinds),
            Operation::ScalarIndex => code.scalar_index(tagged(0)),
            Operation::NumberCompare(condition) => {
                code.compare_numbers(condition, tagged(0), tagged(1))
            }
            Operation::Compress(kind) => code.compress(kind, tagged(0)),
            Operation::ToDouble => code.nearest_double(tagged(0)),
            Operation::New(layout) => {
                code.new_record(layout, &slots_written(instruction.results[0], following))
            }
            Operation::ListNew(layout) => code.new_list(layout, plain(0)),
            Operation::ListLength(layout) => code.list(plain(0), layout).length(),
            Operation::ListRows(layout) => code.list(plain(0), layout).rows(),
            Operation::FunctionAddress(function) => {
                code.unit.function(function).as_global_value().as_pointer_value().into()
            }
            Operation::TextLength => code.text_length(plain(0)),
            Operation::TextAt => code.text_at(plain(0), plain(1)),

            Operation::Constant(constant) => {
                return code.constant(constant, self.result_type(instruction));
            }
            Operation::Overflowing(operation) => {
                return code.overflowing(operation, plain(0), plain(1));
            }
            Operation::Select => {
                let choices = value(1).words().into_iter().zip(value(2).words());
                return choices.map(|(yes, no)| code.select(plain(0), yes, no)).collect();
            }
            Operation::Pack(kind) => return code.pack(kind, plain(0)),
            Operation::Refine | Operation::Indifferent | Operation::PinRows(_) => {
                return value(0).words();
            }
            Operation::Number(NumberOperation::Power)
                if Kinds::INTEGER.contains(
                    self.result_type(instruction).kinds() | tagged(0).kinds | tagged(1).kinds,
                ) =>
            {
                return code.call_runtime("collie_integer_power", &self.words(arguments));
            }
            Operation::Number(operation) => return code.number(operation, tagged(0), tagged(1)),
            Operation::Expand(kind) => return code.expand(kind, plain(0)),
            Operation::Negate => return code.negate(tagged(0)),
            Operation::Load(layout, slot) => return code.load(code.slot(plain(0), layout, slot)),
            Operation::LoadGlobal(global) => return code.load(code.global(global)),
            Operation::ListLoad(layout, column) => {
                return code.load(self.list(arguments[0], layout).column(plain(1), column));
            }
            Operation::Call(callee) => {
                return self.call(callee, arguments);
            }
            Operation::CallExtern(callee) => {
                let values: Vec<_> = (0..arguments.len()).map(value).collect();
                return code.call_extern(&code.unit.mir.externs[callee], &values);
            }
            _ => {
                self.effect(instruction);
                return Words::new();
            }
        };
        smallvec![result]
    }

    /// Builds an instruction that has no result.
    fn effect(&self, instruction: &Instruction) {
        let code = &self.code;
        let values: Vec<_> = instruction.arguments.iter().map(|&id| self.value(id)).collect();
        let plain = |index: usize| values[index].plain();
        let list = |layout| self.list(instruction.arguments[0], layout);
        match instruction.operation {
            Operation::Store(layout, slot) => {
                code.store(code.slot(plain(0), layout, slot), &values[1].words());
            }
            Operation::StoreGlobal(global) => code.store(code.global(global), &values[0].words()),
            Operation::ListStore(layout, column) | Operation::ListStoreWord(layout, column) => {
                code.store(list(layout).column(plain(1), column), &values[2].words());
            }
            Operation::ListPush(layout) => list(layout).insert(None, &values[1..]),
            Operation::ListInsert(layout) => list(layout).insert(Some(plain(1)), &values[2..]),
            Operation::ListRemove(layout) => list(layout).remove(plain(1), plain(2)),
            Operation::ListReserve(layout) => list(layout).reserve(plain(1)),
            Operation::ListExtend(layout) => list(layout).extend(plain(1)),
            Operation::KeepAlive => {}
            Operation::Describe(local) => {
                if let Some(frame) = &self.frame {
                    for (part, &argument) in instruction.arguments.iter().enumerate() {
                        let ty = self.function.values[argument];
                        frame.describe(code, local, part, ty, values[part]);
                    }
                }
            }
            operation => unreachable!("{operation:?} has a result"),
        }
    }

    fn list(&self, id: ValueId, layout: ir::LayoutId) -> ListCode<'_, 'a, 'ctx> {
        let mut list = self.code.list(self.value(id).plain(), layout);
        list.pinned = self.pinned_rows[id];
        list
    }

    fn result_type(&self, instruction: &Instruction) -> Type {
        self.function.values[instruction.results[0]]
    }
}

/// The slots of a new record that these instructions write before anything can look at it.
fn slots_written(record: ValueId, following: &[Instruction]) -> Vec<u32> {
    let mut slots = Vec::new();
    for instruction in following {
        match instruction.operation {
            Operation::Store(_, slot) if instruction.arguments[0] == record => slots.push(slot),
            Operation::Constant(_) | Operation::Pack(_) | Operation::Retain => {}
            _ => break,
        }
    }
    slots
}
