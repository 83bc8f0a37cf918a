//! Small questions about the MIR, and the edits that every pass needs.

use cranelift_entity::PrimaryMap;
use smallvec::SmallVec;

use super::*;

impl Type {
    /// Whether a value of this type may hold a counted pointer.
    #[inline]
    pub fn is_counted(self) -> bool {
        matches!(self, Type::Reference | Type::Compact(_))
            || self.kinds().intersects(Kinds::COUNTED)
    }

    /// Whether a value of this type may point to a record, a list or a string.
    #[inline]
    pub fn may_point(self) -> bool {
        self == Type::Reference || self.kinds().contains(Kinds::REFERENCE)
    }

    /// The kinds of a tagged type; none for the others.
    #[inline]
    pub fn kinds(self) -> Kinds {
        match self {
            Type::Tagged(kinds) => kinds,
            _ => Kinds::NONE,
        }
    }

    #[inline]
    pub fn is_tagged(self) -> bool {
        matches!(self, Type::Tagged(_))
    }

    /// The width of an integer type.
    #[inline]
    pub fn int_bits(self) -> Option<u32> {
        match self {
            Type::I8 => Some(8),
            Type::I16 => Some(16),
            Type::I32 => Some(32),
            Type::I64 => Some(64),
            _ => None,
        }
    }

    /// Whether values of the two types are held alike, so that one can stand for the other.
    pub fn matches(self, other: Type) -> bool {
        self == other || (self.is_tagged() && other.is_tagged())
    }
}

impl Kind {
    /// The type that `Pack` takes and `Unpack` gives.
    pub fn payload(self) -> Option<Type> {
        match self {
            Kind::Small | Kind::Scalar(_) => Some(Type::I64),
            Kind::Double => Some(Type::F64),
            Kind::Reference => Some(Type::Reference),
            Kind::Big | Kind::Decimal | Kind::Null => None,
        }
    }
}

impl Operation {
    /// Whether its result is its argument in another representation.
    #[inline]
    pub fn renames(self) -> bool {
        use Operation::{Indifferent, Pack, PinRows, Refine, Unpack};
        matches!(self, Pack(_) | Unpack(_) | Refine | Indifferent | PinRows(_))
    }

    /// For a store, the load that reads what it overwrites.
    #[inline]
    pub fn load_of_same_place(self) -> Option<Operation> {
        match self {
            Operation::Store(layout, slot) => Some(Operation::Load(layout, slot)),
            Operation::ListStore(layout, column) => Some(Operation::ListLoad(layout, column)),
            Operation::StoreGlobal(global) => Some(Operation::LoadGlobal(global)),
            _ => None,
        }
    }

    /// The layout of the list that it makes or works on.
    pub fn list_layout_mut(&mut self) -> Option<&mut LayoutId> {
        use Operation::*;
        match self {
            ListNew(layout) | ListLength(layout) | ListRows(layout) | ListReserve(layout) => {
                Some(layout)
            }
            ListPush(layout) | ListInsert(layout) | ListExtend(layout) | ListRemove(layout) => {
                Some(layout)
            }
            ListLoad(layout, _) | ListStore(layout, _) | ListStoreWord(layout, _) => Some(layout),
            PinRows(layout) => Some(layout),
            _ => None,
        }
    }

    /// Whether it computes with or compares integers or tagged numbers.
    #[inline]
    pub fn is_arithmetic(self) -> bool {
        matches!(self, Operation::Int(_) | Operation::Overflowing(_)) || self.takes_numbers()
    }

    /// Whether its arguments are tagged numbers.
    #[inline]
    pub fn takes_numbers(self) -> bool {
        use Operation::{Negate, Number, NumberCompare, ToDouble};
        matches!(self, Number(_) | Negate | NumberCompare(_) | ToDouble)
    }
}

impl Function {
    pub const ENTRY: BlockId = BlockId(0);

    /// A function whose entry block takes these parameters and is otherwise empty.
    pub fn new(name: String, parameters: &[Type], results: &[Type]) -> Function {
        let mut function = Function {
            name,
            position: Position::default(),
            in_library: false,
            inlining: Inlining::Auto,
            linkage: Linkage::Internal,
            results: results.to_vec(),
            blocks: PrimaryMap::new(),
            values: PrimaryMap::new(),
            locals: PrimaryMap::new(),
        };
        function.add_block(parameters);
        function
    }

    pub fn constants(&self) -> Constants {
        let mut constants = Constants::new();
        for Instruction { operation, results, .. } in self.instructions() {
            if let Operation::Constant(constant) = *operation {
                constants[results[0]] = Some(constant);
            }
        }
        constants
    }

    #[inline]
    pub fn parameters(&self) -> &[ValueId] {
        &self.blocks[Function::ENTRY].parameters
    }

    /// A new block that ends in `Unreachable`.
    pub fn add_block(&mut self, parameters: &[Type]) -> BlockId {
        let parameters = parameters.iter().map(|&ty| self.values.push(ty)).collect();
        self.blocks.push(Block {
            parameters,
            instructions: Vec::new(),
            terminator: Terminator::Unreachable,
            position: Position::default(),
            is_cold: false,
        })
    }

    /// Whether an exception can leave it, once the ownership pass has run.
    pub fn throws(&self) -> bool {
        self.blocks.values().any(|block| matches!(block.terminator, Terminator::Throw(_)))
    }

    pub fn instructions(&self) -> impl Iterator<Item = &Instruction> {
        self.blocks.values().flat_map(|block| &block.instructions)
    }

    /// The callee of each call.
    pub fn callees(&self) -> impl Iterator<Item = FunctionId> {
        self.blocks.values().flat_map(Block::callees)
    }

    /// The functions whose address it takes.
    pub fn addressed(&self) -> impl Iterator<Item = FunctionId> {
        self.instructions().filter_map(|instruction| match instruction.operation {
            Operation::FunctionAddress(function) => Some(function),
            _ => None,
        })
    }

    /// Replaces every use of a value.
    pub fn map_uses(&mut self, mut replace: impl FnMut(ValueId) -> ValueId) {
        for block in self.blocks.values_mut() {
            block.map_uses(&mut replace);
        }
    }
}

impl Block {
    /// A block that only follows an edge.
    pub fn jump(edge: Edge, position: Position, is_cold: bool) -> Block {
        let terminator = Terminator::Jump(edge);
        Block { parameters: Vec::new(), instructions: Vec::new(), terminator, position, is_cold }
    }

    pub fn map_definitions(&mut self, mut replace: impl FnMut(ValueId) -> ValueId) {
        let results = self.instructions.iter_mut().flat_map(|instruction| &mut instruction.results);
        self.parameters.iter_mut().chain(results).for_each(|value| *value = replace(*value));
    }

    pub fn callees(&self) -> impl Iterator<Item = FunctionId> {
        let called =
            self.instructions.iter().filter_map(|instruction| match instruction.operation {
                Operation::Call(callee) => Some(callee),
                _ => None,
            });
        called.chain(self.terminator.invoked())
    }

    /// Visits the callee and the arguments of each call.
    pub fn calls_mut(&mut self, mut visit: impl FnMut(&mut FunctionId, &mut Values)) {
        for instruction in &mut self.instructions {
            if let Operation::Call(callee) = &mut instruction.operation {
                visit(callee, &mut instruction.arguments);
            }
        }
        if let Terminator::Invoke { callee, arguments, .. } = &mut self.terminator {
            visit(callee, arguments);
        }
    }

    pub fn each_use(&self, mut visit: impl FnMut(ValueId)) {
        for instruction in &self.instructions {
            instruction.arguments.iter().copied().for_each(&mut visit);
        }
        self.terminator.each_use(visit);
    }

    pub fn map_uses(&mut self, mut replace: impl FnMut(ValueId) -> ValueId) {
        for instruction in &mut self.instructions {
            instruction.arguments.iter_mut().for_each(|value| *value = replace(*value));
        }
        self.terminator.map_uses(replace);
    }

    /// Its parameters, then the results of its instructions.
    pub fn definitions(&self) -> impl Iterator<Item = ValueId> {
        let results = self.instructions.iter().flat_map(|instruction| &instruction.results);
        self.parameters.iter().chain(results).copied()
    }
}

impl Instruction {
    pub fn new(
        operation: Operation,
        arguments: &[ValueId],
        results: &[ValueId],
        position: Position,
    ) -> Instruction {
        Instruction { operation, arguments: arguments.into(), results: results.into(), position }
    }

    /// Each place that it loads or stores, with the value that comes from there or goes there.
    pub fn accesses(&self) -> impl Iterator<Item = (Access, ValueId)> {
        let (first, values): (_, &[ValueId]) = match self.operation {
            Operation::Load(layout, slot) => (Some(Access::Slot(layout, slot)), &self.results),
            Operation::Store(layout, slot) => {
                (Some(Access::Slot(layout, slot)), &self.arguments[1..])
            }
            Operation::LoadGlobal(global) => (Some(Access::Global(global)), &self.results),
            Operation::StoreGlobal(global) => (Some(Access::Global(global)), &self.arguments),
            Operation::ListLoad(layout, column) => {
                (Some(Access::Column(layout, column)), &self.results)
            }
            Operation::ListStore(layout, column) => {
                (Some(Access::Column(layout, column)), &self.arguments[2..])
            }
            Operation::ListPush(layout) => (Some(Access::Column(layout, 0)), &self.arguments[1..]),
            Operation::ListInsert(layout) => {
                (Some(Access::Column(layout, 0)), &self.arguments[2..])
            }
            _ => (None, &[]),
        };
        values.iter().zip(0..).filter_map(move |(&value, index)| match first? {
            Access::Column(layout, column) => Some((Access::Column(layout, column + index), value)),
            access => Some((access, value)),
        })
    }
}

impl Edge {
    pub fn new(target: BlockId, arguments: &[ValueId]) -> Edge {
        Edge { target, arguments: arguments.into() }
    }
}

impl From<BlockId> for Edge {
    fn from(target: BlockId) -> Edge {
        Edge { target, arguments: Values::new() }
    }
}

impl Terminator {
    /// The callee, if it is an `Invoke`.
    #[inline]
    pub fn invoked(&self) -> Option<FunctionId> {
        match *self {
            Terminator::Invoke { callee, .. } => Some(callee),
            _ => None,
        }
    }

    /// The edges that carry arguments, which an `Invoke`'s do not.
    #[inline]
    pub fn edges(&self) -> SmallVec<[&Edge; 2]> {
        match self {
            Terminator::Jump(edge) => SmallVec::from_elem(edge, 1),
            Terminator::Branch(_, first, second) => SmallVec::from_buf([first, second]),
            Terminator::Switch(_, cases, default) => {
                cases.iter().map(|(_, edge)| edge).chain([default]).collect()
            }
            Terminator::Dispatch(_, cases, default) => {
                cases.iter().map(|(_, edge)| edge).chain([default]).collect()
            }
            _ => SmallVec::new(),
        }
    }

    #[inline]
    pub fn edges_mut(&mut self) -> SmallVec<[&mut Edge; 2]> {
        match self {
            Terminator::Jump(edge) => [edge].into_iter().collect(),
            Terminator::Branch(_, first, second) => SmallVec::from_buf([first, second]),
            Terminator::Switch(_, cases, default) => {
                cases.iter_mut().map(|(_, edge)| edge).chain([default]).collect()
            }
            Terminator::Dispatch(_, cases, default) => {
                cases.iter_mut().map(|(_, edge)| edge).chain([default]).collect()
            }
            _ => SmallVec::new(),
        }
    }

    #[inline]
    pub fn successors(&self) -> SmallVec<[BlockId; 2]> {
        match *self {
            Terminator::Invoke { returned, threw, .. } => SmallVec::from_buf([returned, threw]),
            _ => self.edges().iter().map(|edge| edge.target).collect(),
        }
    }

    pub fn map_successors(&mut self, mut replace: impl FnMut(BlockId) -> BlockId) {
        if let Terminator::Invoke { returned, threw, .. } = self {
            (*returned, *threw) = (replace(*returned), replace(*threw));
        }
        for edge in self.edges_mut() {
            edge.target = replace(edge.target);
        }
    }

    /// The values that it uses itself, without those that its edges pass on.
    #[inline]
    pub fn operands(&self) -> &[ValueId] {
        match self {
            Terminator::Branch(value, ..)
            | Terminator::Switch(value, ..)
            | Terminator::Dispatch(value, ..)
            | Terminator::Throw(value) => std::slice::from_ref(value),
            Terminator::Invoke { arguments: values, .. } | Terminator::Return(values) => values,
            Terminator::Jump(_) | Terminator::Unreachable => &[],
        }
    }

    #[inline]
    pub fn operands_mut(&mut self) -> &mut [ValueId] {
        match self {
            Terminator::Branch(value, ..)
            | Terminator::Switch(value, ..)
            | Terminator::Dispatch(value, ..)
            | Terminator::Throw(value) => std::slice::from_mut(value),
            Terminator::Invoke { arguments: values, .. } | Terminator::Return(values) => values,
            Terminator::Jump(_) | Terminator::Unreachable => &mut [],
        }
    }

    pub fn each_use(&self, mut visit: impl FnMut(ValueId)) {
        self.operands().iter().copied().for_each(&mut visit);
        for edge in self.edges() {
            edge.arguments.iter().copied().for_each(&mut visit);
        }
    }

    pub fn map_uses(&mut self, mut replace: impl FnMut(ValueId) -> ValueId) {
        self.operands_mut().iter_mut().for_each(|value| *value = replace(*value));
        for edge in self.edges_mut() {
            edge.arguments.iter_mut().for_each(|value| *value = replace(*value));
        }
    }
}

impl Condition {
    /// The condition that holds with the operands exchanged.
    pub fn swapped(self) -> Condition {
        match self {
            Condition::Less => Condition::Greater,
            Condition::LessOrEqual => Condition::GreaterOrEqual,
            Condition::Greater => Condition::Less,
            Condition::GreaterOrEqual => Condition::LessOrEqual,
            symmetric => symmetric,
        }
    }

    /// The condition that holds on ordered operands when this one does not.
    pub fn negated(self) -> Condition {
        match self {
            Condition::Equal => Condition::NotEqual,
            Condition::NotEqual => Condition::Equal,
            Condition::Less => Condition::GreaterOrEqual,
            Condition::LessOrEqual => Condition::Greater,
            Condition::Greater => Condition::LessOrEqual,
            Condition::GreaterOrEqual => Condition::Less,
        }
    }

    pub fn holds<T: PartialOrd>(self, left: T, right: T) -> bool {
        match self {
            Condition::Equal => left == right,
            Condition::NotEqual => left != right,
            Condition::Less => left < right,
            Condition::LessOrEqual => left <= right,
            Condition::Greater => left > right,
            Condition::GreaterOrEqual => left >= right,
        }
    }
}

impl Module {
    /// The functions that run without a call from the module: the entry, and then the exports.
    pub fn roots(&self) -> impl Iterator<Item = FunctionId> {
        let is_exported =
            |&id: &FunctionId| matches!(self.functions[id].linkage, Linkage::Exported(_));
        self.entry.into_iter().chain(self.functions.keys().filter(is_exported))
    }

    /// Whether code of the module can start while other code of it waits or is in a call to C.
    pub fn has_foreign_functions(&self) -> bool {
        self.functions.values().any(|function| function.linkage.is_foreign())
    }

    /// The layout that introduced a slot: this one, or the base that it has it from.
    pub fn declaring_layout(&self, mut layout: LayoutId, slot: u32) -> LayoutId {
        while let Some(base) = self.layouts[layout].base {
            if slot as usize >= self.layouts[base].slots.len() {
                break;
            }
            layout = base;
        }
        layout
    }

    /// The type of the place that an operation reads, if it is a load.
    pub fn loaded_type(&self, operation: Operation) -> Option<Type> {
        match operation {
            Operation::Load(layout, slot) | Operation::ListLoad(layout, slot) => {
                Some(self.slot_type(layout, slot))
            }
            Operation::LoadGlobal(global) => Some(self.globals[global].ty),
            _ => None,
        }
    }

    pub fn access_type(&self, access: Access) -> Type {
        match access {
            Access::Slot(layout, slot) | Access::Column(layout, slot) => {
                self.slot_type(layout, slot)
            }
            Access::Global(global) => self.globals[global].ty,
        }
    }

    pub fn slot_type(&self, layout: LayoutId, slot: u32) -> Type {
        self.layouts[layout].slots[slot as usize].ty
    }
}

impl IntOperation {
    /// For an operation that never wraps, the one that would.
    pub fn wrapping(self) -> Option<IntOperation> {
        match self {
            IntOperation::ExactAdd | IntOperation::CountUp => Some(IntOperation::Add),
            IntOperation::ExactSubtract | IntOperation::CountDown => Some(IntOperation::Subtract),
            IntOperation::ExactMultiply => Some(IntOperation::Multiply),
            _ => None,
        }
    }

    /// The operation where it is known not to wrap.
    pub fn exact(self) -> IntOperation {
        match self {
            IntOperation::Add => IntOperation::ExactAdd,
            IntOperation::Subtract => IntOperation::ExactSubtract,
            IntOperation::Multiply => IntOperation::ExactMultiply,
            _ => self,
        }
    }
}

impl NumberOperation {
    /// The instruction that does it where either operand is a double.
    pub fn on_floats(self) -> Option<FloatOperation> {
        match self {
            NumberOperation::Add => Some(FloatOperation::Add),
            NumberOperation::Subtract => Some(FloatOperation::Subtract),
            NumberOperation::Multiply => Some(FloatOperation::Multiply),
            NumberOperation::Divide => Some(FloatOperation::Divide),
            _ => None,
        }
    }
}
