//! Top-level variables that functions use, and statics, which get their first value at their first use.
//!
//! A read before the first assignment has to throw, which costs a flag and a test. Most globals need
//! neither: the top-level code is lowered first and in order, so one that is declared before any of the
//! user's functions can have run is never read early.

use collie_sema::tree::{FunctionId, Implementation, Literal, StatementKind, Storage};

use super::prelude::*;
use crate::tables::{Global, Start};
use collie_mir::ir::GlobalId;

impl Emitter<'_, '_, '_> {
    pub fn note_user_code(&mut self) {
        self.tables.globals.may_have_run_user_code |= !self.code.builder.function.in_library;
    }

    pub fn store_constant_statics(&mut self) -> Flow<()> {
        for (variable, global) in self.tables.globals.variables.clone() {
            if let Start::Constant(literal, ty) = &global.start {
                let (value, ty) =
                    (self.literal(literal, *ty)?, self.types.tree().variables[variable].ty);
                let value = self.widen(value, ty)?;
                self.store(&Location::Globals(global.parts), &value);
            }
        }
        Ok(())
    }

    pub fn declare_global(&mut self, variable: VariableId, value: Option<Value>) {
        let Some(value) = value else { return };
        let globals = &self.tables.globals;
        if !globals.may_have_run_user_code && !globals.variables.contains_key(&variable) {
            self.add_global(variable, Start::InTime);
        }
        let global = self.global(variable);
        if let Start::Flagged(ready) = global.start {
            self.raise(ready);
        }
        self.store(&Location::Globals(global.parts), &value);
    }

    /// Finds a global that is about to be read or assigned.
    pub fn locate_global(&mut self, variable: VariableId, is_read: bool) -> Flow<Location> {
        let global = self.global(variable);
        match global.start {
            Start::InTime | Start::Constant(..) => {}
            Start::Flagged(ready) if is_read => {
                let name = self.types.tree().variables[variable].name.clone();
                let is_ready = self.flag(ready);
                self.require(&[is_ready], |this| this.fail_unassigned(&name))?;
            }
            Start::Flagged(ready) => self.raise(ready),
            Start::Lazy { ready, initialiser, .. } => self.initialise_unless(ready, initialiser)?,
        }
        Ok(Location::Globals(global.parts))
    }

    fn global(&mut self, variable: VariableId) -> Global {
        if let Some(global) = self.tables.globals.variables.get(&variable) {
            return global.clone();
        }
        let Storage::Static(function) = self.types.tree().variables[variable].storage else {
            let ready = self.add_flag(variable, "ready");
            return self.add_global(variable, Start::Flagged(ready));
        };
        match self.constant_start(function) {
            Some(start) => self.add_global(variable, start),
            None => self.add_lazy_static(variable, function),
        }
    }

    /// The start of a static whose first value is a literal that needs no library code.
    fn constant_start(&mut self, initialiser: FunctionId) -> Option<Start> {
        let Implementation::Body(body) = self.types.instantiator.body(initialiser) else {
            return None;
        };
        let [tree::Statement { kind: StatementKind::Return(Some(value)), .. }] = &body[..] else {
            return None;
        };
        let literal = match &value.kind {
            ExpressionKind::Literal(literal) => literal.clone(),
            ExpressionKind::Default if self.types.is_nullable(value.ty) => Literal::Null,
            ExpressionKind::Default if self.types.is_numeric(value.ty) => {
                Literal::Integer(0.into())
            }
            _ => return None,
        };
        let is_plain = match &literal {
            Literal::Null => true,
            Literal::Integer(whole) if whole.bits() > f64::MANTISSA_DIGITS.into() => {
                !matches!(self.types.kind(value.ty), Type::Float(_))
            }
            _ => self.types.is_simple(value.ty),
        };
        is_plain.then_some(Start::Constant(literal, value.ty))
    }

    fn add_lazy_static(&mut self, variable: VariableId, function: FunctionId) -> Global {
        let (ready, started) =
            (self.add_flag(variable, "ready"), self.add_flag(variable, "started"));
        let name = self.types.tree().variables[variable].name.clone();
        let id = self.tables.instances.declare(
            self.types,
            format!("{name}.initialise"),
            Vec::new(),
            TypeId::NONE,
            true,
        );
        self.tables.instances.functions[id].inlining = ir::Inlining::Cold;
        let global = self.add_global(variable, Start::Lazy { started, ready, initialiser: id });
        self.tables.globals.may_have_run_user_code |=
            !self.types.tree().functions[function].in_library;

        let mut emitter = Emitter::new(self.types, self.tables, id, TypeId::NONE);
        let result = emitter.initialise_earlier_statics(variable).and_then(|()| {
            let is_ready = emitter.flag(ready);
            let initialise = |this: &mut Emitter| {
                let has_started = this.flag(started);
                let is_first = this.code.not(has_started);
                this.require(&[is_first], |this| this.fail_unassigned(&name))?;
                this.raise(started);
                let value =
                    this.call(&Callee { function, type_arguments: Vec::new() }, Vec::new())?;
                let ty = this.types.tree().variables[variable].ty;
                let value = this.widen(value, ty)?;
                this.store(&Location::Globals(global.parts.clone()), &value);
                this.raise(ready);
                Ok(this.nothing())
            };
            // An earlier static may have needed this one.
            emitter.choose(is_ready, TypeId::NONE, |this| Ok(this.nothing()), initialise)
        });
        emitter.finish(result);
        global
    }

    /// The statics of a user's class get their values in the order in which they are written.
    fn initialise_earlier_statics(&mut self, variable: VariableId) -> Flow<()> {
        let mut later = variable;
        while let Some(other) = self.tables.globals.static_before(self.types.tree(), later) {
            later = other;
            if let Start::Lazy { started, initialiser, .. } = self.global(other).start {
                return self.initialise_unless(started, initialiser);
            }
        }
        Ok(())
    }

    fn initialise_unless(&mut self, flag: GlobalId, initialiser: ir::FunctionId) -> Flow<()> {
        let is_raised = self.flag(flag);
        let initialise = |this: &mut Self| this.invoke(initialiser, Values::new(), TypeId::NONE);
        self.expect(is_raised, TypeId::NONE, |this| Ok(this.nothing()), initialise).map(drop)
    }

    fn add_global(&mut self, variable: VariableId, start: Start) -> Global {
        let declared = &self.types.tree().variables[variable];
        let slots = self.types.slots(&declared.name, declared.ty);
        let parts = slots.into_iter().map(|slot| self.tables.module.globals.push(slot)).collect();
        self.tables.globals.variables.entry(variable).or_insert(Global { parts, start }).clone()
    }

    fn add_flag(&mut self, variable: VariableId, purpose: &str) -> GlobalId {
        let name = format!("{}.{purpose}", self.types.tree().variables[variable].name);
        self.tables.module.globals.push(ir::Slot::new(name, Repr::Bool))
    }

    fn flag(&mut self, flag: GlobalId) -> ValueId {
        self.code.builder.value(Operation::LoadGlobal(flag), &[], Repr::Bool)
    }

    fn raise(&mut self, flag: GlobalId) {
        let raised = self.boolean(true);
        self.code.builder.emit(Operation::StoreGlobal(flag), &raised.parts, &[]);
    }
}
