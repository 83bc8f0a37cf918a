//! Writes the MIR of one function, and folds what is constant on the way.
//!
//! It knows MIR types only: no Collie type, and nothing about the rest of the program.

mod exits;
mod flow;
mod machine;
mod memory;
mod tagged;

use collie_mir::builder::Builder;
use cranelift_entity::EntitySet;

use crate::prelude::*;
pub use exits::Exit;
pub use flow::{Diverges, Flow, Junction};
pub use memory::Location;

pub struct Code {
    pub builder: Builder,
    constants: FxHashMap<ValueId, Constant>,
    /// Around the current statement, the innermost last.
    scopes: Vec<exits::Scope>,
}

impl Code {
    /// Starts a new body for a declared function.
    pub fn new(declared: &ir::Function) -> Self {
        let parameters: Vec<_> =
            declared.parameters().iter().map(|&value| declared.values[value]).collect();
        let function = ir::Function {
            position: declared.position,
            in_library: declared.in_library,
            inlining: declared.inlining,
            linkage: declared.linkage.clone(),
            ..ir::Function::new(declared.name.clone(), &parameters, &declared.results)
        };
        Code {
            builder: Builder::new(function),
            constants: FxHashMap::default(),
            scopes: Vec::new(),
        }
    }

    pub fn finish(self) -> ir::Function {
        assert!(self.scopes.is_empty(), "every loop and `try` has been closed");
        let mut function = self.builder.finish();
        remove_unused_constants(&mut function);
        function
    }

    pub fn constant(&mut self, constant: Constant, repr: Repr) -> ValueId {
        let id = self.builder.constant(constant, repr);
        self.constants.insert(id, constant);
        id
    }

    /// An integer constant, wrapped to the width of its type.
    pub fn int(&mut self, value: i64, repr: Repr) -> ValueId {
        let unused = 64 - repr.int_bits().unwrap_or(64);
        self.constant(Constant::Int(value << unused >> unused), repr)
    }

    pub fn truth(&mut self, value: bool) -> ValueId {
        self.int(value.into(), Repr::Bool)
    }

    pub fn float_constant(&mut self, value: f64, repr: Repr) -> ValueId {
        let value = if repr == Repr::F32 { f64::from(value as f32) } else { value };
        self.constant(Constant::Float(value.to_bits()), repr)
    }

    pub fn small_constant(&mut self, value: i64) -> ValueId {
        self.constant(Constant::Int(value), Repr::Tagged(Kinds::SMALL))
    }

    pub fn null_reference(&mut self) -> ValueId {
        self.constant(Constant::Null, Repr::Reference)
    }

    pub fn known(&self, id: ValueId) -> Option<Constant> {
        self.constants.get(&id).copied()
    }

    pub fn known_int(&self, id: ValueId) -> Option<i64> {
        match self.known(id)? {
            Constant::Int(value) => Some(value),
            _ => None,
        }
    }
}

/// Folding leaves many: the arguments of intrinsics, and the conditions that it has decided.
fn remove_unused_constants(function: &mut ir::Function) {
    let mut is_used = EntitySet::new();
    for block in function.blocks.values() {
        block.each_use(|value| _ = is_used.insert(value));
    }
    for block in function.blocks.values_mut() {
        block.instructions.retain(|it| {
            !matches!(it.operation, Operation::Constant(_)) || is_used.contains(it.results[0])
        });
    }
}
