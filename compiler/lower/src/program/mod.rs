//! What all the functions of a module share while it is lowered.

mod captures;
mod constructors;
mod instances;
mod layouts;
mod types;
mod universe;
mod walk;

use collie_diagnostics::{Code, SourceMap, Span};
use collie_sema::Instantiator;
use indexmap::IndexMap;

use super::code::Globals;
use super::prelude::*;
use super::values::{Dispatcher, DispatcherKey};
use super::{LowerError, LowerOptions};
pub use instances::Capture;
pub use layouts::{FieldSlot, Guard};
pub use types::KINDS_OF_NUMBER;
pub use universe::{Closure, ClosureKind};

const ENDLESS_INSTANTIATION: Code = Code("E0901");

pub struct Lowering<'c, 's> {
    pub instantiator: Instantiator<'c, 's>,
    pub sources: &'c SourceMap,
    pub options: LowerOptions,
    pub module: ir::Module,
    pub error: Option<LowerError>,
    pub types: types::Types,
    /// Instances that are declared and not yet lowered. Taking the newest first finds an endless
    /// chain of them quickly.
    pub pending: Vec<(ir::FunctionId, Callee)>,
    /// The functions whose last parameter is the user's call site.
    pub takes_site: FxHashSet<ir::FunctionId>,
    pub dispatchers: IndexMap<DispatcherKey, Dispatcher>,
    pub globals: Globals,
    pub universe: universe::Universe,
    pub throws: bool,
    /// The user's function that was lowered last, for errors that arise in the library.
    pub user_span: Span,
    instances: instances::Instances,
    captures: captures::Captures,
    layouts: layouts::Layouts,
    texts: FxHashMap<Vec<u32>, ir::TextId>,
    externs: FxHashMap<ir::Extern, ir::ExternId>,
}

impl<'c, 's> Lowering<'c, 's> {
    pub fn new(
        mut instantiator: Instantiator<'c, 's>,
        sources: &'c SourceMap,
        options: LowerOptions,
    ) -> Self {
        let files = sources.files().map(|(_, file)| file.name.clone()).collect();
        Lowering {
            types: types::Types::new(&mut instantiator),
            instantiator,
            sources,
            options,
            module: ir::Module { files, ..Default::default() },
            error: None,
            pending: Vec::new(),
            takes_site: Default::default(),
            dispatchers: Default::default(),
            globals: Default::default(),
            universe: Default::default(),
            throws: false,
            user_span: Span::default(),
            instances: Default::default(),
            captures: Default::default(),
            layouts: Default::default(),
            texts: Default::default(),
            externs: Default::default(),
        }
    }

    pub fn program(&self) -> &tree::Program {
        self.instantiator.program()
    }

    pub fn position(&self, span: Span) -> ir::Position {
        let position = self.sources.position(span);
        ir::Position { file: span.file.0, line: position.line, column: position.column }
    }

    pub fn text(&mut self, code_points: Vec<u32>) -> ir::TextId {
        let texts = &mut self.module.texts;
        *self.texts.entry(code_points).or_insert_with_key(|key| texts.push(key.clone()))
    }

    pub fn external(&mut self, declaration: ir::Extern) -> ir::ExternId {
        let externs = &mut self.module.externs;
        *self.externs.entry(declaration).or_insert_with_key(|key| externs.push(key.clone()))
    }

    pub fn report_fault(&mut self, what: &str, function: &str) {
        let message = format!("cannot compile `{function}`: {what}");
        self.error.get_or_insert(LowerError::Fault(self.user_span, message));
    }
}
