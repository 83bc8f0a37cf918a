//! Who holds each reference, once a module has reference counts. The optimiser decides it, and the
//! verifier checks the counts against it.

use collie_abi::functions::Passing;
use cranelift_entity::SecondaryMap;

use crate::ir::*;

#[derive(Default)]
pub struct Ownership {
    pub conventions: Conventions,
    pub holdings: SecondaryMap<FunctionId, SecondaryMap<ValueId, Holding>>,
}

/// Which arguments each operation and function takes over.
#[derive(Default)]
pub struct Conventions {
    /// Whether each parameter is owned. The others are borrowed.
    pub parameters: SecondaryMap<FunctionId, Vec<bool>>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Holding {
    /// Of a type that is not counted, or a constant that points nowhere.
    #[default]
    Uncounted,
    Owned,
    /// With the owned value, if any, that has to outlive it.
    Borrowed(Option<ValueId>),
}

impl Holding {
    /// The owned value that a use of `value` keeps alive.
    pub fn owner(self, value: ValueId) -> Option<ValueId> {
        match self {
            Holding::Uncounted => None,
            Holding::Owned => Some(value),
            Holding::Borrowed(root) => root,
        }
    }
}

impl Conventions {
    pub fn owns_parameter(&self, function: FunctionId, index: usize) -> bool {
        self.parameters[function][index]
    }

    pub fn takes_over(&self, module: &Module, operation: Operation, index: usize) -> bool {
        match operation {
            Operation::Number(_)
            | Operation::Negate
            | Operation::Compress(_)
            | Operation::StoreGlobal(_) => index == 0,
            Operation::Store(..) | Operation::ListPush(_) => index >= 1,
            Operation::ListStore(..) | Operation::ListInsert(_) => index >= 2,
            Operation::Call(callee) => self.owns_parameter(callee, index),
            Operation::CallExtern(callee) => {
                module.externs[callee].parameters[index].passing == Passing::Owned
            }
            _ => false,
        }
    }

    /// As `takes_over`, for the operands of a terminator.
    pub fn terminator_takes_over(&self, terminator: &Terminator, index: usize) -> bool {
        match *terminator {
            Terminator::Return(_) | Terminator::Throw(_) => true,
            Terminator::Invoke { callee, .. } => self.owns_parameter(callee, index),
            _ => false,
        }
    }
}
