//! Lowers `throw` and `try`.

use collie_sema::tree::{Catch, Statement};

use super::Body;
use crate::code::Exit;
use crate::values::prelude::*;

impl Body<'_, '_, '_> {
    pub fn throw(&mut self, exception: &Expression) -> Flow<()> {
        let exception = self.expression(exception)?;
        self.emit.tables.throws = true;
        self.emit.call_library(LibraryFunction::NoteOrigin, vec![exception.clone()])?;
        if self.options.debug_info {
            self.emit.runtime("collie_throw", &[], TypeId::NONE)?;
        }
        self.emit.code.leave(Exit::Throw, &exception.parts)
    }

    pub fn try_finally(
        &mut self,
        body: &[Statement],
        catches: &[Catch],
        finally: &[Statement],
    ) -> Flow<()> {
        self.emit.code.open_finally();
        let protected = self.try_catch(body, catches);
        let ways_out = self.emit.code.enter_finally(protected);
        self.statements(finally)?;
        self.emit.code.leave_finally(ways_out)
    }

    pub fn try_catch(&mut self, body: &[Statement], catches: &[Catch]) -> Flow<()> {
        if catches.is_empty() {
            return self.statements(body);
        }
        let exception = self.emit.types.exception;
        let (mut handler, mut end) = (self.emit.merge(exception), self.emit.code.junction());
        let flow =
            self.with_target(Exit::Throw, &mut handler.junction, |this| this.statements(body));
        self.emit.code.pass(&mut end, flow);
        let _diverged = self.emit.resume(handler).and_then(|exception| {
            for catch in catches {
                let ty = self.variable_type(catch.variable);
                let (mut caught, mut passed) =
                    (self.emit.code.junction(), self.emit.code.junction());
                self.emit.fork_on_type(&exception, ty, &mut caught, &mut passed);
                let flow = self.emit.code.enter(caught).and_then(|()| {
                    self.declare(catch.variable, Some(Value { ty, ..exception.clone() }))?;
                    self.statements(&catch.body)
                });
                self.emit.code.pass(&mut end, flow);
                self.emit.code.enter(passed)?;
            }
            self.emit.code.leave::<()>(Exit::Throw, &exception.parts)
        });
        self.emit.code.enter(end)
    }
}
