//! The part of a program's interface that only checking code can tell: the top-level variables, and
//! the types and constant values that are inferred from first values.
//!
//! `var size = Tile.SIZE;` may need a static whose first value needs an earlier top-level variable.
//! So top-level code publishes its variables here as it declares them, and each first value is
//! checked when it is first needed, by a checker of its own. What that has made waits here for the
//! program, whatever becomes of the body that asked.

use std::cell::RefCell;

use rustc_hash::FxHashMap;

use crate::checked::{CheckedBody, VariableInfo};
use crate::declarations::{Declarations, Names, StaticInfo};
use crate::ids::{FieldId, VariableId};
use crate::sources::ModuleId;
use crate::tree::Storage;
use crate::types::TypeId;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Progress {
    Pending,
    Running,
    Done,
}

/// Something whose first value tells more than its declaration.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Inferred {
    Static(VariableId),
    Field(FieldId),
}

pub struct Globals<'a> {
    /// The statics and the top-level variables.
    variables: RefCell<FxHashMap<VariableId, VariableInfo<'a>>>,
    /// For each module, those that a bare name can mean.
    names: RefCell<Vec<Names<'a, VariableId>>>,
    field_types: RefCell<FxHashMap<FieldId, TypeId>>,
    /// The static that holds each pattern, once it is compiled.
    regexes: RefCell<FxHashMap<&'a str, VariableId>>,
    progress: RefCell<FxHashMap<Inferred, Progress>>,
    finished: RefCell<Vec<CheckedBody>>,
}

impl<'a> Globals<'a> {
    pub fn new(declarations: &Declarations<'a>) -> Self {
        let statics = declarations.statics.iter().map(|(id, declared)| {
            let StaticInfo { name, span, home, is_const, ty, initializer } = *declared;
            let storage = Storage::Static(initializer);
            let plain = VariableInfo::new(name, span, ty.unwrap_or(TypeId::ERROR), storage);
            (
                id,
                VariableInfo {
                    home,
                    is_const,
                    may_change: !is_const,
                    is_shared: !is_const,
                    ..plain
                },
            )
        });
        let names = declarations.modules.iter().map(|module| module.variables.clone());
        Self {
            variables: RefCell::new(statics.collect()),
            names: RefCell::new(names.collect()),
            field_types: RefCell::default(),
            regexes: RefCell::default(),
            progress: RefCell::default(),
            finished: RefCell::default(),
        }
    }

    pub fn variable(&self, variable: VariableId) -> VariableInfo<'a> {
        let found = self.variables.borrow().get(&variable).cloned();
        found.expect("a body names only its own variables and published ones")
    }

    pub fn named(&self, module: ModuleId, name: &str) -> Option<VariableId> {
        self.names.borrow()[module].get(name).copied()
    }

    /// In the order of their declarations.
    pub fn of_module(&self, module: ModuleId) -> Vec<VariableInfo<'a>> {
        self.ids_of_module(module).into_iter().map(|variable| self.variable(variable)).collect()
    }

    pub fn ids_of_module(&self, module: ModuleId) -> Vec<VariableId> {
        self.names.borrow()[module].values().copied().collect()
    }

    /// Adds a top-level variable, and gives the one that had its name before.
    pub fn publish(&self, variable: VariableId, info: VariableInfo<'a>) -> Option<VariableId> {
        let earlier = self.names.borrow_mut()[info.home.module].insert(info.name, variable);
        self.variables.borrow_mut().insert(variable, info);
        earlier
    }

    /// Does nothing if the variable is not published.
    pub fn update(&self, variable: VariableId, change: impl FnOnce(&mut VariableInfo<'a>)) {
        self.variables.borrow_mut().entry(variable).and_modify(change);
    }

    /// The error type until it is inferred.
    pub fn field_type(&self, field: FieldId) -> TypeId {
        self.field_types.borrow().get(&field).copied().unwrap_or(TypeId::ERROR)
    }

    pub fn set_field_type(&self, field: FieldId, ty: TypeId) {
        self.field_types.borrow_mut().insert(field, ty);
    }

    pub fn regex(&self, pattern: &str) -> Option<VariableId> {
        self.regexes.borrow().get(pattern).copied()
    }

    pub fn add_regex(
        &self,
        pattern: &'a str,
        variable: VariableId,
        info: VariableInfo<'a>,
        body: CheckedBody,
    ) {
        self.regexes.borrow_mut().insert(pattern, variable);
        self.variables.borrow_mut().insert(variable, info);
        self.finished.borrow_mut().push(body);
    }

    /// Gives how far it was. If it was pending, the caller has to [`Self::finish`] it.
    pub fn start(&self, subject: Inferred) -> Progress {
        let mut all = self.progress.borrow_mut();
        let progress = all.entry(subject).or_insert(Progress::Pending);
        match *progress {
            Progress::Pending => std::mem::replace(progress, Progress::Running),
            further => further,
        }
    }

    pub fn finish(&self, subject: Inferred, body: CheckedBody) {
        let before = self.progress.borrow_mut().insert(subject, Progress::Done);
        assert!(before == Some(Progress::Running), "a first value is checked once");
        self.finished.borrow_mut().push(body);
    }

    pub fn take_finished(&self) -> Vec<CheckedBody> {
        self.finished.take()
    }
}
