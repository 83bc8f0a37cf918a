//! Works out where exceptions can travel, so that only code between a `throw` and a `try` tests
//! for them. Elsewhere a `throw` reports and exits on the spot.

use cranelift_entity::EntitySet;

use collie_mir::analysis::CallGraph;
use collie_mir::edit::catch_calls;
use collie_mir::edit::tidy;
use collie_mir::effects::Conduct;
use collie_mir::ir::*;

/// Turns each `Invoke` of a function that cannot throw into a call.
pub fn drop_needless_handlers(module: &mut Module) {
    let conducts = Conduct::of_functions(module, &CallGraph::new(module));
    for function in module.functions.values_mut() {
        let mut changed = false;
        for id in function.blocks.keys() {
            let Terminator::Invoke { callee, ref arguments, returned, .. } =
                function.blocks[id].terminator
            else {
                continue;
            };
            if conducts[callee].may_throw {
                continue;
            }
            let (arguments, position) = (arguments.clone(), function.blocks[id].position);
            let results = std::mem::take(&mut function.blocks[returned].parameters);
            let call = Instruction::new(Operation::Call(callee), &arguments, &results, position);
            function.blocks[id].instructions.push(call);
            function.blocks[id].terminator = Terminator::Jump(returned.into());
            changed = true;
        }
        if changed {
            tidy(function);
        }
    }
}

/// Afterwards a function has a `Throw` only if every call of it is an `Invoke`.
pub fn make_exceptions_explicit(module: &mut Module) {
    drop_needless_handlers(module);
    let Some(report) = module.uncaught else { return };
    let graph = CallGraph::new(module);
    let conducts = Conduct::of_functions(module, &graph);
    let blocks = module.functions.values().flat_map(|function| function.blocks.values());
    let below_a_try = graph.reached_from(blocks.filter_map(|block| block.terminator.invoked()));
    let mut passes_on = EntitySet::new();
    passes_on.extend(below_a_try.iter().filter(|&id| {
        id != report && conducts[id].may_throw && !module.functions[id].linkage.is_foreign()
    }));
    let gives_status = |id| passes_on.contains(id);
    for (id, function) in module.functions.iter_mut().filter(|(id, _)| conducts[*id].may_throw) {
        let blocks = function.blocks.keys();
        let handler = function.add_block(&[Type::Reference]);
        let exit = &mut function.blocks[handler];
        let exception = exit.parameters[0];
        exit.is_cold = true;
        if gives_status(id) {
            exit.terminator = Terminator::Throw(exception);
        } else {
            let call =
                Instruction::new(Operation::Call(report), &[exception], &[], function.position);
            exit.instructions.push(call);
        }
        for block in blocks {
            if let Terminator::Throw(exception) = function.blocks[block].terminator {
                function.blocks[block].terminator =
                    Terminator::Jump(Edge::new(handler, &[exception]));
            }
            catch_calls(function, block, handler, gives_status);
        }
        tidy(function);
    }
}
