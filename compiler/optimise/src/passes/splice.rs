//! Puts the body of a callee in the place of a call, for the passes that inline.

use collie_mir::edit::catch_calls;
use collie_mir::ir::*;
use cranelift_entity::EntityRef;

/// A `Call` or an `Invoke`.
#[derive(Clone, Copy)]
pub struct CallSite<'a> {
    pub block: BlockId,
    pub callee: FunctionId,
    pub arguments: &'a [ValueId],
    pub results: &'a [ValueId],
}

/// `body_for` gives the code, if any, that takes the place of a call.
pub fn with_calls_inlined<'a>(
    source: &Function,
    mut body_for: impl FnMut(CallSite) -> Option<&'a Function>,
) -> Option<Function> {
    source.callees().next()?;
    let (mut function, mut changed) = (source.clone(), false);
    for (id, block) in &source.blocks {
        let mut current = id;
        for instruction in std::mem::take(&mut function.blocks[id].instructions) {
            match instruction.operation {
                Operation::Call(callee)
                    if let Some(body) = body_for(CallSite {
                        block: id,
                        callee,
                        arguments: &instruction.arguments,
                        results: &instruction.results,
                    }) =>
                {
                    let next = function.add_block(&[]);
                    (function.blocks[next].parameters, function.blocks[next].is_cold) =
                        (instruction.results.to_vec(), block.is_cold);
                    let call = Call {
                        from: current,
                        position: instruction.position,
                        returned: next,
                        threw: None,
                    };
                    call.splice(&mut function, body, &instruction.arguments);
                    (current, changed) = (next, true);
                }
                _ => function.blocks[current].instructions.push(instruction),
            }
        }
        (function.blocks[current].terminator, function.blocks[current].position) =
            (block.terminator.clone(), block.position);
        if let Terminator::Invoke { callee, ref arguments, returned, threw } = block.terminator
            && let Some(body) = body_for(CallSite {
                block: id,
                callee,
                arguments,
                results: &source.blocks[returned].parameters,
            })
        {
            let call =
                Call { from: current, position: block.position, returned, threw: Some(threw) };
            call.splice(&mut function, body, arguments);
            changed = true;
        }
    }
    changed.then_some(function)
}

struct Call {
    /// The block that is to end in the call.
    from: BlockId,
    position: Position,
    returned: BlockId,
    threw: Option<BlockId>,
}

impl Call {
    fn splice(&self, function: &mut Function, callee: &Function, arguments: &[ValueId]) {
        let (first_block, first_value) = (function.blocks.len(), function.values.len());
        let moved = |value: ValueId| ValueId::new(first_value + value.index());
        callee.values.values().for_each(|&ty| _ = function.values.push(ty));
        let is_cold = function.blocks[self.from].is_cold;
        for mut block in callee.blocks.values().cloned() {
            block.is_cold |= is_cold;
            block.map_definitions(moved);
            block.map_uses(moved);
            block.terminator.map_successors(|target| BlockId::new(first_block + target.index()));
            block.terminator = match (block.terminator, self.threw) {
                (Terminator::Return(results), _) => {
                    Terminator::Jump(Edge::new(self.returned, &results))
                }
                (Terminator::Throw(exception), Some(threw)) => {
                    Terminator::Jump(Edge::new(threw, &[exception]))
                }
                (other, _) => other,
            };
            // Remarks and the debugger speak of the user's lines.
            if callee.in_library {
                block.position = self.position;
                block
                    .instructions
                    .iter_mut()
                    .for_each(|instruction| instruction.position = self.position);
            }
            function.blocks.push(block);
        }
        let from = &mut function.blocks[self.from];
        from.terminator = Terminator::Jump(Edge::new(BlockId::new(first_block), arguments));
        from.position = self.position;
        if let Some(threw) = self.threw {
            for block in (first_block..function.blocks.len()).map(BlockId::new) {
                catch_calls(function, block, threw, |_| true);
            }
        }
    }
}
