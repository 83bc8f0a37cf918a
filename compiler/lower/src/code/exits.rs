//! The ways out of a statement: jumps, returns and exceptions, and the `finally` blocks between.
//!
//! A `finally` block is emitted once, however many ways lead through it. Each stores its number and
//! its result or exception in variables, and jumps there. The block ends in a switch on that number,
//! whose arms take up each way again from outside the `try`:
//!
//! ```text
//! try { if (c) return x; }      if c { kept = x; route = 0 } else { route = 1 }
//! finally { f(); }              f()
//! g();                          switch route { 0: return kept; 1: g() }
//! ```

use collie_mir::builder::Variable;
use collie_sema::tree::LabelId;

use super::{Code, Diverges, Flow, Junction};
use crate::prelude::*;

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

impl Code {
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

    /// Calls a function, and hands its exception to the `try` around, if there is one.
    pub fn call(&mut self, callee: ir::FunctionId, arguments: Values, results: &[Repr]) -> Values {
        let catches = |scope: &Scope| {
            matches!(scope, Scope::Target { exit: Exit::Throw, .. } | Scope::Finally(_))
        };
        if !self.scopes.iter().any(catches) {
            return self.builder.emit(Operation::Call(callee), &arguments, results);
        }
        let returned = self.builder.block(results);
        let threw = self.builder.cold_block(&[Repr::Reference]);
        self.builder.terminate(Terminator::Invoke { callee, arguments, returned, threw });
        let exception = self.builder.switch_to(threw);
        let _diverged = self.leave::<()>(Exit::Throw, &exception);
        self.builder.switch_to(returned)
    }

    /// Sends this way out to the junction, until [`Self::close_target`].
    pub fn open_target(&mut self, exit: Exit, target: &Junction) {
        self.scopes.push(Scope::Target { exit, block: target.block, is_reached: false });
    }

    pub fn close_target(&mut self, target: &mut Junction) {
        let Some(Scope::Target { block, is_reached, .. }) = self.scopes.pop() else {
            panic!("scopes are closed in the reverse order of their opening");
        };
        assert_eq!(block, target.block);
        target.is_reached |= is_reached;
    }

    /// Starts the code that a `finally` block protects.
    pub fn open_finally(&mut self) {
        let (block, route) = (self.builder.block(&[]), self.builder.variable(Repr::I32));
        self.scopes.push(Scope::Finally(Finally { block, route, routes: Vec::new() }));
    }

    /// Ends the protected code, and goes on in the `finally` block.
    pub fn enter_finally(&mut self, protected: Flow<()>) -> Finally {
        let _diverged = protected.and_then(|()| self.leave::<()>(Exit::Onward, &[]));
        let Some(Scope::Finally(finally)) = self.scopes.pop() else {
            panic!("scopes are closed in the reverse order of their opening");
        };
        self.builder.switch_to(finally.block);
        finally
    }

    /// Ends the `finally` block, and takes up each way that led into it.
    pub fn leave_finally(&mut self, Finally { route, routes, .. }: Finally) -> Flow<()> {
        let taken = self.builder.get(route);
        let blocks = self.switch_over(taken, 0..routes.len() as i64);
        let mut end = self.junction();
        for ((exit, keepers), block) in routes.into_iter().zip(blocks) {
            self.builder.switch_to(block);
            let carried: Values = keepers.iter().map(|&keeper| self.builder.get(keeper)).collect();
            let flow = if exit == Exit::Onward { Ok(()) } else { self.leave(exit, &carried) };
            self.pass(&mut end, flow);
        }
        self.enter(end)
    }
}
