//! Appends instructions to one LLVM function: inkwell's builder, on untyped words.

use collie_mir::ir::{Condition, IntOperation, Signedness, Type};
use collie_mir::recipes::IntegerCode;
use inkwell::attributes::AttributeLoc;
use inkwell::basic_block::BasicBlock;
use inkwell::builder::{Builder, BuilderError};
use inkwell::intrinsics::Intrinsic;
use inkwell::types::FunctionType;
use inkwell::values::{BasicMetadataValueEnum, BasicValue, CallSiteValue, FunctionValue};
use inkwell::values::{InstructionOpcode as Opcode, InstructionValue, MetadataValue};
use inkwell::{FloatPredicate, IntPredicate};
use smallvec::smallvec;

use super::Unit;
use super::scalars::int_predicate;
use super::value::{Word, WordType, Words, truncated};

pub struct Code<'a, 'ctx> {
    pub unit: &'a Unit<'a, 'ctx>,
    pub builder: Builder<'ctx>,
    /// Whether size matters more than speed here, so that calls replace inline paths.
    pub is_compact: bool,
}

/// How often a condition holds.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Odds {
    Unknown,
    Likely,
    Unlikely,
}

/// A point where several paths meet, each with its own words.
pub struct Join<'ctx> {
    block: BasicBlock<'ctx>,
    arrivals: Vec<(BasicBlock<'ctx>, Words<'ctx>)>,
}

/// The builder fails only when it is in no block or is given the wrong types.
pub fn built<T>(result: Result<T, BuilderError>) -> T {
    result.expect("the builder is in a block, and the MIR is well typed")
}

impl<'a, 'ctx> Code<'a, 'ctx> {
    /// Starts the body of a function.
    pub fn new(unit: &'a Unit<'a, 'ctx>, function: FunctionValue<'ctx>) -> Self {
        let builder = unit.context.create_builder();
        builder.position_at_end(unit.context.append_basic_block(function, "entry"));
        Code { unit, builder, is_compact: false }
    }

    pub fn i64(&self, value: u64) -> Word<'ctx> {
        self.unit.integer(Type::I64, value)
    }

    pub fn bool(&self, value: bool) -> Word<'ctx> {
        self.unit.integer(Type::Bool, value.into())
    }

    pub fn binary(&self, opcode: Opcode, left: Word<'ctx>, right: Word<'ctx>) -> Word<'ctx> {
        built(self.builder.build_binop(opcode, left, right, ""))
    }

    /// An integer operation whose right operand is a constant.
    pub fn binary_with(&self, opcode: Opcode, left: Word<'ctx>, right: u64) -> Word<'ctx> {
        self.binary(opcode, left, truncated(left.get_type(), right))
    }

    /// Of two `Bool`s, leaving out one that is known to be true.
    pub fn both(&self, left: Word<'ctx>, right: Word<'ctx>) -> Word<'ctx> {
        match (known(left), known(right)) {
            (Some(true), _) | (_, Some(false)) => right,
            (_, Some(true)) | (Some(false), _) => left,
            _ => self.binary(Opcode::And, left, right),
        }
    }

    /// Of two `Bool`s, leaving out one that is known to be false.
    pub fn either(&self, left: Word<'ctx>, right: Word<'ctx>) -> Word<'ctx> {
        match (known(left), known(right)) {
            (Some(false), _) | (_, Some(true)) => right,
            (_, Some(false)) | (Some(true), _) => left,
            _ => self.binary(Opcode::Or, left, right),
        }
    }

    /// Of two integers or two pointers.
    pub fn compare(&self, test: IntPredicate, left: Word<'ctx>, right: Word<'ctx>) -> Word<'ctx> {
        let builder = &self.builder;
        built(match left {
            Word::PointerValue(left) => {
                builder.build_int_compare(test, left, right.into_pointer_value(), "")
            }
            _ => builder.build_int_compare(test, left.into_int_value(), right.into_int_value(), ""),
        })
        .into()
    }

    pub fn compare_with(&self, test: IntPredicate, left: Word<'ctx>, right: u64) -> Word<'ctx> {
        self.compare(test, left, truncated(left.get_type(), right))
    }

    pub fn compare_floats(
        &self,
        test: FloatPredicate,
        left: Word<'ctx>,
        right: Word<'ctx>,
    ) -> Word<'ctx> {
        let (left, right) = (left.into_float_value(), right.into_float_value());
        built(self.builder.build_float_compare(test, left, right, "")).into()
    }

    pub fn is_not_null(&self, pointer: Word<'ctx>) -> Word<'ctx> {
        self.compare(IntPredicate::NE, pointer, pointer.get_type().const_zero())
    }

    pub fn cast(&self, opcode: Opcode, word: Word<'ctx>, ty: Type) -> Word<'ctx> {
        built(self.builder.build_cast(opcode, word, self.unit.word_type(ty), ""))
    }

    pub fn select(&self, condition: Word<'ctx>, yes: Word<'ctx>, no: Word<'ctx>) -> Word<'ctx> {
        match known(condition) {
            Some(true) => yes,
            Some(false) => no,
            None => built(self.builder.build_select(condition.into_int_value(), yes, no, "")),
        }
    }

    /// Calls a function as one of this type, which for a C function may not be the declared one.
    pub fn call_as(
        &self,
        ty: FunctionType<'ctx>,
        function: FunctionValue<'ctx>,
        arguments: &[Word<'ctx>],
    ) -> CallSiteValue<'ctx> {
        let arguments: Vec<BasicMetadataValueEnum<'_>> =
            arguments.iter().map(|&word| word.into()).collect();
        let address = function.as_global_value().as_pointer_value();
        let call = built(self.builder.build_indirect_call(ty, address, &arguments, ""));
        call.set_call_convention(function.get_call_conventions());
        call
    }

    pub fn call(&self, function: FunctionValue<'ctx>, arguments: &[Word<'ctx>]) -> Words<'ctx> {
        self.results(self.call_as(function.get_type(), function, arguments))
    }

    pub fn results(&self, call: CallSiteValue<'ctx>) -> Words<'ctx> {
        match call.try_as_basic_value().basic() {
            None => Words::new(),
            Some(Word::StructValue(results)) => (0..results.get_type().count_fields())
                .map(|index| built(self.builder.build_extract_value(results, index, "")))
                .collect(),
            Some(result) => smallvec![result],
        }
    }

    /// Calls the overload of an LLVM intrinsic for these types.
    pub fn intrinsic(
        &self,
        name: &str,
        overload: &[WordType<'ctx>],
        arguments: &[Word<'ctx>],
    ) -> Words<'ctx> {
        let function = Intrinsic::find(name)
            .and_then(|intrinsic| intrinsic.get_declaration(self.unit.module, overload));
        self.call(function.expect("LLVM has the intrinsic"), arguments)
    }

    pub fn annotate(
        &self,
        instruction: InstructionValue<'ctx>,
        key: &str,
        node: MetadataValue<'ctx>,
    ) {
        let kind = self.unit.context.get_kind_id(key);
        instruction.set_metadata(node, kind).expect("the metadata is a node");
    }

    pub fn current_block(&self) -> BasicBlock<'ctx> {
        self.builder.get_insert_block().expect("the builder is in a block")
    }

    /// A new block, placed right after the current one.
    pub fn block(&self, name: &str) -> BasicBlock<'ctx> {
        self.unit.context.insert_basic_block_after(self.current_block(), name)
    }

    pub fn enter(&self, block: BasicBlock<'ctx>) {
        self.builder.position_at_end(block);
    }

    pub fn jump(&self, target: BasicBlock<'ctx>) {
        built(self.builder.build_unconditional_branch(target));
    }

    pub fn branch(
        &self,
        condition: Word<'ctx>,
        odds: Odds,
        yes: BasicBlock<'ctx>,
        no: BasicBlock<'ctx>,
    ) {
        let condition = condition.into_int_value();
        let branch = built(self.builder.build_conditional_branch(condition, yes, no));
        self.weigh(branch, &[odds == Odds::Unlikely, odds == Odds::Likely]);
    }

    /// Tells LLVM which successors of a terminator are rare.
    pub fn weigh(&self, terminator: InstructionValue<'ctx>, are_rare: &[bool]) {
        if are_rare.contains(&true) && are_rare.contains(&false) {
            let context = self.unit.context;
            let weight = |&is_rare| self.unit.integer(Type::I32, if is_rare { 1 } else { 2000 });
            let mut node = vec![context.metadata_string("branch_weights").into()];
            node.extend(are_rare.iter().map(weight).map(BasicMetadataValueEnum::from));
            self.annotate(terminator, "prof", context.metadata_node(&node));
        }
    }

    /// Has LLVM treat every path to this block as rare.
    pub fn mark_calls_cold(&self, block: BasicBlock<'ctx>) {
        for call in block.get_instructions().flat_map(CallSiteValue::try_from) {
            call.add_attribute(AttributeLoc::Function, self.unit.attribute("cold", 0));
        }
    }

    /// Builds `if (condition) { body }`.
    pub fn when(&self, condition: Word<'ctx>, odds: Odds, name: &str, body: impl FnOnce()) {
        match known(condition) {
            Some(true) => body(),
            Some(false) => {}
            None => {
                let done = self.block(&format!("{name}.done"));
                self.require(condition, odds, name, done);
                body();
                self.jump(done);
                self.enter(done);
            }
        }
    }

    /// Goes on in a new block if the condition holds, and leaves for `otherwise` if not.
    pub fn require(
        &self,
        condition: Word<'ctx>,
        odds: Odds,
        name: &str,
        otherwise: BasicBlock<'ctx>,
    ) {
        if known(condition) != Some(true) {
            let next = self.block(name);
            self.branch(condition, odds, next, otherwise);
            self.enter(next);
        }
    }

    pub fn join(&self, name: &str) -> Join<'ctx> {
        Join { block: self.block(name), arrivals: Vec::new() }
    }

    /// Ends the current path at a join.
    pub fn arrive(&self, join: &mut Join<'ctx>, words: Words<'ctx>) {
        join.arrivals.push((self.current_block(), words));
        self.jump(join.block);
    }

    /// Ends the last path at a join, and goes on from there with the words of whichever arrived.
    pub fn merge(&self, mut join: Join<'ctx>, words: Words<'ctx>) -> Words<'ctx> {
        self.arrive(&mut join, words.clone());
        self.enter(join.block);
        let merge_word = |(index, word): (usize, &Word<'ctx>)| {
            let phi = built(self.builder.build_phi(word.get_type(), ""));
            for (block, words) in &join.arrivals {
                phi.add_incoming(&[(&words[index], *block)]);
            }
            phi.as_basic_value()
        };
        words.iter().enumerate().map(merge_word).collect()
    }

    /// Ends a path that nothing should take. LLVM's `unreachable` alone would have it delete the
    /// test that leads here, or run on into the next function, and so hide a wrong proof. After a
    /// call that is known not to return, LLVM drops the trap again.
    pub fn trap(&self) {
        self.intrinsic("llvm.trap", &[], &[]);
        built(self.builder.build_unreachable());
    }

    pub fn finish(&self, results: &[Word<'ctx>]) {
        built(match results {
            [] => self.builder.build_return(None),
            [result] => self.builder.build_return(Some(result as &dyn BasicValue<'ctx>)),
            _ => self.builder.build_aggregate_return(results),
        });
    }
}

/// The value of a `Bool` that is a constant.
pub fn known(condition: Word<'_>) -> Option<bool> {
    condition.into_int_value().get_zero_extended_constant().map(|bit| bit != 0)
}

/// Writes the recipes that the MIR's stages share.
pub struct Integers<'c, 'a, 'ctx>(&'c Code<'a, 'ctx>);

impl<'a, 'ctx> Code<'a, 'ctx> {
    pub fn integers(&self) -> Integers<'_, 'a, 'ctx> {
        Integers(self)
    }
}

impl<'ctx> IntegerCode for Integers<'_, '_, 'ctx> {
    type Word = Word<'ctx>;

    fn bits(&self, word: Word<'ctx>) -> u32 {
        word.into_int_value().get_type().get_bit_width()
    }

    fn constant_like(&mut self, like: Word<'ctx>, value: i64) -> Word<'ctx> {
        truncated(like.get_type(), value as u64)
    }

    fn operate(
        &mut self,
        operation: IntOperation,
        left: Word<'ctx>,
        right: Word<'ctx>,
    ) -> Word<'ctx> {
        self.0.int(operation, left, right)
    }

    fn test(
        &mut self,
        condition: Condition,
        signedness: Signedness,
        left: Word<'ctx>,
        right: Word<'ctx>,
    ) -> Word<'ctx> {
        self.0.compare(int_predicate(condition, signedness), left, right)
    }
}
