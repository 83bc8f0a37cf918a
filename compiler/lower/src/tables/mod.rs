//! The tables that all functions of the program share while it is lowered.
//!
//! Each is a type of its own, and is given the others that it needs. None emits code.

mod dispatchers;
mod globals;
mod instances;
mod layouts;
mod universe;

use collie_diagnostics::{Code, Diagnostic, SourceMap, Span};

use crate::LowerError;
use crate::prelude::*;
use crate::types::Types;
pub use dispatchers::{DispatcherKey, Dispatchers, Renewal, Task};
pub use globals::{Global, Globals, Start};
pub use instances::{Capture, Instances};
pub use layouts::{FieldSlot, Guard, Layouts};
pub use universe::{Closure, ClosureKind, Universe};

const ENDLESS_INSTANTIATION: Code = Code("E0901");

pub struct Tables<'c> {
    pub sources: &'c SourceMap,
    pub instances: Instances,
    pub layouts: Layouts,
    pub universe: Universe,
    pub dispatchers: Dispatchers,
    pub globals: Globals,
    /// All but its functions and layouts, which join it at the end.
    pub module: ir::Module,
    /// Whether any lowered code has a `throw`.
    pub throws: bool,
    /// The first one, which ends the lowering.
    pub error: Option<LowerError>,
    /// The user's function that was lowered last, for errors that arise in the library.
    pub user_span: Span,
    texts: FxHashMap<Vec<u32>, ir::TextId>,
    externs: FxHashMap<ir::Extern, ir::ExternId>,
}

impl<'c> Tables<'c> {
    pub fn new(sources: &'c SourceMap) -> Self {
        let files = sources.files().map(|(_, file)| file.name.clone()).collect();
        Tables {
            sources,
            instances: Instances::default(),
            layouts: Layouts::default(),
            universe: Universe::default(),
            dispatchers: Dispatchers::default(),
            globals: Globals::default(),
            module: ir::Module { files, ..ir::Module::default() },
            throws: false,
            error: None,
            user_span: Span::default(),
            texts: FxHashMap::default(),
            externs: FxHashMap::default(),
        }
    }

    pub fn finish(self) -> Result<ir::Module, LowerError> {
        if let Some(error) = self.error {
            return Err(error);
        }
        assert!(self.instances.pending.is_empty(), "every declared instance has its body");
        Ok(ir::Module {
            functions: self.instances.functions,
            layouts: self.layouts.all,
            ..self.module
        })
    }

    /// The function for a callee with a body, which is lowered later.
    pub fn instance(&mut self, types: &mut Types, callee: &Callee) -> ir::FunctionId {
        self.instances.get(callee).unwrap_or_else(|| {
            if callee.type_arguments.iter().any(|&ty| types.is_too_large(ty)) {
                self.report_endless_instantiation(&types.tree().functions[callee.function]);
            }
            let position = self.position(types.tree().functions[callee.function].span);
            self.instances.add(types, callee, position)
        })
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

    fn report_endless_instantiation(&mut self, function: &tree::Function) {
        let span = if function.in_library { self.user_span } else { function.span };
        let message = format!(
            "endless instantiation: `{}` is needed for ever larger type arguments",
            function.name
        );
        let error = Diagnostic::new(ENDLESS_INSTANTIATION, span, message)
            .with_note("generic code is compiled once for each set of type arguments")
            .with_hint("recurse with the same type arguments, or pass the value as an `object`");
        self.error.get_or_insert(LowerError::Refused(Box::new(error)));
    }
}
