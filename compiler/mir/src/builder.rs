//! Builds a function block by block, turning assignments to variables into SSA form.

pub use crate::edit::Variable;
use crate::edit::{Variables, tidy};
use crate::ir::*;

/// Blocks can be filled in any order. Code after a terminator goes to a block that nothing
/// reaches, and `finish` drops it.
pub struct Builder {
    pub function: Function,
    /// Given to everything that is emitted.
    pub position: Position,
    current: BlockId,
    is_open: bool,
    variables: Variables,
}

impl Builder {
    /// Starts in the entry block of a function from [`Function::new`].
    pub fn new(function: Function) -> Builder {
        let (position, variables) = (function.position, Variables::default());
        Builder { function, position, current: Function::ENTRY, is_open: true, variables }
    }

    pub fn type_of(&self, value: ValueId) -> Type {
        self.function.values[value]
    }

    pub fn block(&mut self, parameters: &[Type]) -> BlockId {
        self.function.add_block(parameters)
    }

    pub fn cold_block(&mut self, parameters: &[Type]) -> BlockId {
        let block = self.block(parameters);
        self.function.blocks[block].is_cold = true;
        block
    }

    /// Goes on at the end of a block that has no terminator yet, and gives its parameters.
    pub fn switch_to(&mut self, block: BlockId) -> Values {
        (self.current, self.is_open) = (block, true);
        self.function.blocks[block].parameters.as_slice().into()
    }

    pub fn current(&mut self) -> BlockId {
        if !self.is_open {
            let unreached = self.block(&[]);
            self.switch_to(unreached);
        }
        self.current
    }

    pub fn emit(
        &mut self,
        operation: Operation,
        arguments: &[ValueId],
        results: &[Type],
    ) -> Values {
        let results: Values = results.iter().map(|&ty| self.function.values.push(ty)).collect();
        let instruction = Instruction::new(operation, arguments, &results, self.position);
        let block = self.current();
        self.function.blocks[block].instructions.push(instruction);
        results
    }

    /// Emits an instruction with one result.
    pub fn value(&mut self, operation: Operation, arguments: &[ValueId], ty: Type) -> ValueId {
        self.emit(operation, arguments, &[ty])[0]
    }

    pub fn constant(&mut self, constant: Constant, ty: Type) -> ValueId {
        self.value(Operation::Constant(constant), &[], ty)
    }

    pub fn int(&mut self, value: i64, ty: Type) -> ValueId {
        self.constant(Constant::Int(value), ty)
    }

    pub fn terminate(&mut self, terminator: Terminator) {
        let block = self.current();
        let block = &mut self.function.blocks[block];
        (block.terminator, block.position) = (terminator, self.position);
        self.is_open = false;
    }

    pub fn jump(&mut self, target: BlockId, arguments: &[ValueId]) {
        self.terminate(Terminator::Jump(Edge::new(target, arguments)));
    }

    pub fn branch(&mut self, condition: ValueId, if_true: BlockId, if_false: BlockId) {
        self.terminate(Terminator::Branch(condition, if_true.into(), if_false.into()));
    }

    pub fn variable(&mut self, ty: Type) -> Variable {
        self.variables.declare(ty)
    }

    /// On a path with no assignment, it holds [`Constant::Vacant`].
    pub fn get(&mut self, variable: Variable) -> ValueId {
        let block = self.current();
        self.variables.get(&mut self.function, block, variable)
    }

    pub fn set(&mut self, variable: Variable, value: ValueId) {
        let block = self.current();
        self.variables.set(block, variable, value);
    }

    pub fn finish(mut self) -> Function {
        self.variables.resolve(&mut self.function);
        tidy(&mut self.function);
        self.function
    }
}
