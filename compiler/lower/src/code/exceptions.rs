//! The ways out of a statement: jumps, returns and exceptions, and the `finally` blocks between.

use collie_sema::tree::{Catch, LabelId, Statement};

use crate::prelude::*;
use collie_mir::builder::Variable;

/// Something around the current statement that a way out may have to stop at.
pub enum Scope {
    /// Where one way out ends: after a loop, at its step, or at the `catch` clauses.
    Target {
        exit: Exit,
        block: BlockId,
        is_reached: bool,
    },
    Finally(Finally),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Exit {
    /// Off the end of the statement.
    Onward,
    Break(LabelId),
    Continue(LabelId),
    Return,
    Throw,
}

/// A `finally` block. It is emitted once, and ends in a switch over the way that led into it.
pub struct Finally {
    block: BlockId,
    route: Variable,
    /// Each way out, with the variables that keep its result or exception meanwhile.
    routes: Vec<(Exit, Vec<Variable>)>,
}

impl Emitter<'_, '_, '_> {
    /// Takes a way out, with the parts of its result or exception.
    pub fn leave<T>(&mut self, exit: Exit, carried: &[ValueId]) -> Flow<T> {
        let builder = &mut self.builder;
        for scope in self.scopes.iter_mut().rev() {
            match scope {
                Scope::Target { exit: accepted, block, is_reached } if *accepted == exit => {
                    *is_reached = true;
                    builder.jump(*block, carried);
                    return Err(Diverges);
                }
                Scope::Target { .. } => {}
                Scope::Finally(Finally { block, route, routes }) => {
                    let known = routes.iter().position(|(taken, _)| *taken == exit);
                    let index = known.unwrap_or_else(|| {
                        let keeper = |&part: &ValueId| match builder.type_of(part) {
                            Repr::Tagged(_) => builder.variable(Repr::Tagged(Kinds::ANY)),
                            repr => builder.variable(repr),
                        };
                        routes.push((exit, carried.iter().map(keeper).collect()));
                        routes.len() - 1
                    });
                    for (&keeper, &part) in routes[index].1.iter().zip(carried) {
                        builder.set(keeper, part);
                    }
                    let index = builder.int(index as i64, Repr::I32);
                    builder.set(*route, index);
                    builder.jump(*block, &[]);
                    return Err(Diverges);
                }
            }
        }
        builder.terminate(match exit {
            Exit::Throw => Terminator::Throw(carried[0]),
            _ => Terminator::Return(carried.into()),
        });
        Err(Diverges)
    }

    pub fn throw(&mut self, exception: &Expression) -> Flow<()> {
        let exception = self.expression(exception)?;
        self.shared.throws = true;
        self.call_library(LibraryFunction::NoteOrigin, vec![exception.clone()])?;
        self.leave(Exit::Throw, &exception.parts)
    }

    /// Calls a function, and hands its exception to the `try` around, if there is one.
    pub fn invoke(
        &mut self,
        callee: ir::FunctionId,
        mut arguments: Values,
        result: TypeId,
    ) -> Flow {
        if self.shared.takes_site.contains(&callee) {
            arguments.push(self.call_site());
        }
        let results = self.shared.parts(result);
        let catches = |scope: &Scope| {
            matches!(scope, Scope::Target { exit: Exit::Throw, .. } | Scope::Finally(_))
        };
        let parts = if self.scopes.iter().any(catches) {
            let returned = self.builder.block(&results);
            let threw = self.builder.cold_block(&[Repr::Reference]);
            self.builder.terminate(Terminator::Invoke { callee, arguments, returned, threw });
            let exception = self.builder.switch_to(threw);
            let _diverged = self.leave::<()>(Exit::Throw, &exception);
            self.builder.switch_to(returned)
        } else {
            self.builder.emit(Operation::Call(callee), &arguments, &results)
        };
        match self.shared.kind(result) {
            Type::Never => self.unreachable(),
            _ => Ok(Value { ty: result, parts }),
        }
    }

    pub fn try_catch(&mut self, body: &[Statement], catches: &[Catch]) -> Flow<()> {
        if catches.is_empty() {
            return self.statements(body);
        }
        let exception = self.shared.types.exception;
        let (mut handler, mut end) = (self.merge(exception), self.junction());
        let flow = self.with_target(Exit::Throw, &mut handler, |this| this.statements(body));
        self.pass(&mut end, flow);
        let _diverged = self.resume(handler).and_then(|exception| {
            for catch in catches {
                let ty = self.variable_type(catch.variable);
                let (mut caught, mut passed) = (self.junction(), self.junction());
                let matches = self.is(&exception, ty)?;
                self.fork(matches, &mut caught, &mut passed);
                let flow = self.resume(caught).and_then(|_| {
                    self.declare(catch.variable, Some(Value { ty, ..exception.clone() }))?;
                    self.statements(&catch.body)
                });
                self.pass(&mut end, flow);
                self.resume(passed)?;
            }
            self.leave::<()>(Exit::Throw, &exception.parts)
        });
        self.resume(end).map(drop)
    }

    pub fn with_finally(
        &mut self,
        finally: &[Statement],
        body: impl FnOnce(&mut Self) -> Flow<()>,
    ) -> Flow<()> {
        let (block, route) = (self.builder.block(&[]), self.builder.variable(Repr::I32));
        self.scopes.push(Scope::Finally(Finally { block, route, routes: Vec::new() }));
        let _diverged = body(self).and_then(|()| self.leave::<()>(Exit::Onward, &[]));
        let Some(Scope::Finally(Finally { routes, .. })) = self.scopes.pop() else {
            return self.fault("the scopes of a `try` are out of order");
        };
        self.builder.switch_to(block);
        self.statements(finally)?;

        let taken = self.builder.get(route);
        let blocks = self.switch_over(taken, 0..routes.len() as i64);
        let mut end = self.junction();
        for ((exit, keepers), block) in routes.into_iter().zip(blocks) {
            self.builder.switch_to(block);
            let carried: Values = keepers.iter().map(|&keeper| self.builder.get(keeper)).collect();
            let flow = if exit == Exit::Onward { Ok(()) } else { self.leave(exit, &carried) };
            self.pass(&mut end, flow);
        }
        self.resume(end).map(drop)
    }

    /// The place in the user's code that is running, packed as the intrinsic `callSite` describes.
    pub fn call_site(&mut self) -> ValueId {
        self.site.unwrap_or_else(|| {
            let ir::Position { file, line, column } = self.builder.position;
            let (line, column) = (line.min((1 << 28) - 1), column.min((1 << 20) - 1));
            let packed = i64::from(file) << 48 | i64::from(line) << 20 | i64::from(column);
            self.int(packed, Repr::I64)
        })
    }

    /// Calls a library function that always throws or exits.
    pub fn fail<T>(&mut self, function: LibraryFunction, arguments: Vec<Value>) -> Flow<T> {
        self.call_library(function, arguments)?;
        self.unreachable()
    }
}
