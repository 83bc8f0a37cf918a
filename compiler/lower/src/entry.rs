//! The functions that the runtime calls: the entry point, and the handler of uncaught exceptions.

use crate::tables::Tables;
use crate::types::Types;
use crate::values::prelude::*;

/// Comes last, since it stores the first values of the statics that the rest turned out to use.
pub fn lower_entry<'c>(types: &mut Types<'c, '_>, tables: &mut Tables<'c>) {
    let id = tables.instances.declare(types, "program".into(), Vec::new(), TypeId::I32, false);
    tables.module.entry = Some(id);
    let mut emitter = Emitter::new(types, tables, id, TypeId::I32);
    let result = run_program(&mut emitter);
    emitter.finish(result);
}

pub fn lower_uncaught<'c>(types: &mut Types<'c, '_>, tables: &mut Tables<'c>) {
    let id = tables.instances.declare(
        types,
        "uncaught".into(),
        vec![Repr::Reference],
        TypeId::NONE,
        false,
    );
    tables.instances.functions[id].inlining = ir::Inlining::Cold;
    tables.module.uncaught = Some(id);
    let mut emitter = Emitter::new(types, tables, id, TypeId::NONE);
    let exception =
        Value::new(emitter.types.exception, emitter.code.builder.function.parameters()[0]);
    let result = emitter.fail(LibraryFunction::ReportUncaught, vec![exception]);
    emitter.finish(result);
}

fn run_program(emitter: &mut Emitter) -> Flow {
    emitter.store_constant_statics()?;
    let program = emitter.types.tree();
    let mut result = emitter.nothing();
    for function in program.top_level.clone().into_iter().chain(program.main) {
        result = emitter.call(&Callee { function, type_arguments: Vec::new() }, Vec::new())?;
    }
    if emitter.types.is_numeric(result.ty) {
        return exit_status(emitter, result);
    }
    Ok(Value::new(TypeId::I32, emitter.code.int(0, Repr::I32)))
}

/// The low bits of an integer, or 1 for any other number. Nothing here reaches the library.
fn exit_status(emitter: &mut Emitter, result: Value) -> Flow {
    let number = emitter.widen(result, TypeId::NUMBER)?.id();
    let is_integer = emitter.code.is_kind(number, Kinds::INTEGER);
    emitter.choose(
        is_integer,
        TypeId::I32,
        |this| this.convert(Value::new(TypeId::INTEGER, number), TypeId::I32, Mode::Wrap),
        |this| Ok(Value::new(TypeId::I32, this.code.int(1, Repr::I32))),
    )
}
