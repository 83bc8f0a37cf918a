//! Lowers the statements and expressions of one instance of a function.
//!
//! This is the only layer that knows of type parameters and local variables. It evaluates operands
//! in order, and hands the values to the [`Emitter`].

mod debugging;
mod exceptions;
mod expressions;
mod forms;
mod lists;
mod loops;
mod places;
mod quotients;
mod rows;
mod statements;
mod unions;
mod variables;

use collie_sema::tree::{Implementation, TypeParameterId};

use crate::LowerOptions;
use crate::tables::Tables;
use crate::types::Types;
use crate::values::prelude::*;

struct Body<'l, 'c, 's> {
    emit: Emitter<'l, 'c, 's>,
    options: LowerOptions,
    type_parameters: Vec<TypeParameterId>,
    type_arguments: &'l [TypeId],
    bindings: FxHashMap<VariableId, variables::Binding>,
    /// The variables that nested functions use.
    captured: FxHashSet<VariableId>,
    /// The variables in scope that a debugger shows, the innermost last.
    shown: Vec<debugging::Shown>,
}

/// Gives a declared instance its body.
pub fn lower<'c>(
    types: &mut Types<'c, '_>,
    tables: &mut Tables<'c>,
    options: LowerOptions,
    id: ir::FunctionId,
    callee: &Callee,
) {
    let Implementation::Body(statements) = types.instantiator.body(callee.function) else { return };
    let signature = tables.instances.signature(types, callee);
    let captured = tables.instances.captures.within(&mut types.instantiator, callee.function);
    let function = &types.tree().functions[callee.function];
    let (variables, type_parameters) =
        (function.parameters.clone(), function.type_parameters.clone());
    if !function.in_library {
        tables.user_span = function.span;
    }
    let mut body = Body {
        emit: Emitter::new(types, tables, id, signature.result),
        options,
        type_parameters,
        type_arguments: &callee.type_arguments,
        bindings: FxHashMap::default(),
        captured,
        shown: Vec::new(),
    };
    let parts = body.emit.code.builder.function.parameters().to_vec();
    let arguments = body.emit.group(&signature.parameters, &parts);
    let used: usize = arguments.iter().map(|argument| argument.parts.len()).sum();
    body.bind_captures(&signature.captures, &parts[used..]);
    for ((variable, argument), number) in variables.into_iter().zip(arguments).zip(1..) {
        body.declare_local(variable, Some(argument), Some(number));
    }
    let result = body.statements(&statements).and_then(|()| body.missing_result());
    if result.is_ok() {
        body.keep_shown(0);
    }
    body.emit.finish(result);
}

impl Body<'_, '_, '_> {
    /// A type of the tree, with this instance's type arguments filled in.
    fn concrete(&mut self, ty: TypeId) -> TypeId {
        if self.type_parameters.is_empty() {
            return ty;
        }
        self.emit.types.instantiator.substitute(ty, &self.type_parameters, self.type_arguments)
    }

    fn concrete_callee(&mut self, callee: &Callee) -> Callee {
        let type_arguments = callee.type_arguments.iter().map(|&ty| self.concrete(ty)).collect();
        Callee { function: callee.function, type_arguments }
    }
}
