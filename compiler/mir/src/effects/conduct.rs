//! The effects that are not reads or writes of the program's own memory.

use collie_abi::functions::Effect;
use cranelift_entity::SecondaryMap;

use crate::analysis::CallGraph;
use crate::ir::*;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Conduct {
    /// It touches the world outside the program, or the state of the runtime or of C.
    pub is_observable: bool,
    /// An exception may leave it.
    pub may_throw: bool,
    /// It may block, and another task may run in the meantime.
    pub may_wait: bool,
    /// The code that it calls may call back into a [`Linkage::is_foreign`] function.
    pub may_reenter: bool,
}

impl Conduct {
    /// Of a call to the runtime or to C. Neither of them throws.
    pub fn of_extern(callee: &Extern) -> Conduct {
        let conduct = Conduct::from(callee.effect);
        Conduct { may_reenter: conduct.may_reenter || callee.is_foreign, ..conduct }
    }

    /// Of a call of each function.
    pub fn of_functions(module: &Module, graph: &CallGraph) -> SecondaryMap<FunctionId, Conduct> {
        let mut conducts: SecondaryMap<FunctionId, Conduct> = SecondaryMap::new();
        graph.propagate_up(|id| {
            let function = &module.functions[id];
            let mut conduct = Conduct { may_throw: function.throws(), ..Conduct::default() };
            for instruction in function.instructions() {
                conduct.include(match instruction.operation {
                    Operation::Call(callee) => conducts[callee],
                    Operation::CallExtern(callee) => Conduct::of_extern(&module.externs[callee]),
                    _ => continue,
                });
            }
            for callee in function.blocks.values().filter_map(|block| block.terminator.invoked()) {
                conduct.include(Conduct { may_throw: false, ..conducts[callee] });
            }
            conducts[id].include(conduct)
        });
        conducts
    }

    /// Whether another task or a callback may run before it ends.
    pub fn may_yield(self) -> bool {
        self.may_wait || self.may_reenter
    }

    /// Gives whether anything was new.
    pub fn include(&mut self, other: Conduct) -> bool {
        let before = *self;
        self.is_observable |= other.is_observable;
        self.may_throw |= other.may_throw;
        self.may_wait |= other.may_wait;
        self.may_reenter |= other.may_reenter;
        *self != before
    }
}

impl From<Effect> for Conduct {
    fn from(effect: Effect) -> Conduct {
        Conduct {
            is_observable: effect != Effect::Pure,
            may_throw: false,
            may_wait: effect == Effect::Waits,
            may_reenter: effect == Effect::Reenters,
        }
    }
}

impl Operation {
    /// Whether its results depend on its arguments alone, and it does nothing else.
    pub fn is_pure(self) -> bool {
        use Operation::*;
        match self {
            Constant(_) | FunctionAddress(_) | Select | Cast(_) => true,
            Int(_) | Overflowing(_) | IntCompare(..) => true,
            Float(_) | FloatUnary(_) | FloatCompare(_) => true,
            Pack(_) | Unpack(_) | Refine | Indifferent | PinRows(_) | Is(_) | ScalarIndex => true,
            Number(_) | Negate | NumberCompare(_) | ToDouble | Compress(_) | Expand(_) => true,
            TextLength | TextAt => true,

            New(_) | Load(..) | Store(..) | LoadGlobal(_) | StoreGlobal(_) => false,
            ListNew(_) | ListLength(_) | ListLoad(..) | ListRows(_) => false,
            ListStore(..) | ListStoreWord(..) | ListPush(_) | ListInsert(_) => false,
            ListRemove(_) | ListReserve(_) | ListExtend(_) => false,
            Call(_) | CallExtern(_) | Retain | Release(_) | KeepAlive | Describe(_) => false,
        }
    }
}

impl Module {
    /// Whether anything but its results would differ if an operation were left out or repeated. A
    /// call of a function always counts, as it may never return.
    pub fn has_effect(&self, operation: Operation) -> bool {
        use Operation::*;
        match operation {
            CallExtern(callee) => Conduct::of_extern(&self.externs[callee]).is_observable,
            New(_) | Load(..) | LoadGlobal(_) => false,
            ListNew(_) | ListLength(_) | ListLoad(..) | ListRows(_) => false,
            _ => !operation.is_pure(),
        }
    }
}
