//! What checking a piece of source tells, apart from its typed tree.
//!
//! Each declaration pass, signature and body has findings of its own. They only grow, so going back
//! to a [`Checkpoint`] undoes all that was found since.

use collie_diagnostics::{Code, Diagnostic, Span};
use collie_syntax::ast::{self, DeclarationKind};
use rustc_hash::FxHashMap;

use crate::codes;
use crate::ids::{ClassId, TypeParameterId};
use crate::index::{Completion, PLACEHOLDER, Reference};
use crate::sources::ModuleId;
use crate::types::TypeId;
use crate::wording::Vocabulary;

pub struct Findings {
    pub diagnostics: Vec<Diagnostic>,
    pub vocabulary: Vocabulary,
    pub pending_bounds: Vec<PendingBound>,
    /// Pairs of a module and one whose declarations it uses.
    pub used_modules: Vec<(ModuleId, ModuleId)>,
    /// The declarations called `main` or `Main` that are named.
    pub used_mains: Vec<Span>,
    /// Absent unless an editor wants them.
    pub records: Option<Records>,
}

/// Type arguments that have to meet their bounds. That is checked once all classes are known.
pub struct PendingBound {
    pub parameters: Vec<TypeParameterId>,
    pub arguments: Vec<TypeId>,
    pub span: Span,
}

/// What goes into an [`Index`]. Of two entries for one span, the later one stands.
#[derive(Default)]
pub struct Records {
    pub references: Vec<Reference>,
    pub types: Vec<(Span, TypeId)>,
    pub shorthands: Vec<Span>,
    pub offers: Vec<Vec<Completion>>,
    /// The module and class in which the [`PLACEHOLDER`] has been read as a type, until the names
    /// there have been offered.
    pub placeholder: Option<(ModuleId, Option<ClassId>)>,
}

pub struct Checkpoint {
    vocabulary: Vocabulary,
    lengths: [usize; 4],
    record_lengths: [usize; 4],
}

impl Findings {
    pub fn new(vocabulary: Vocabulary, keeps_records: bool) -> Self {
        Self {
            diagnostics: Vec::new(),
            vocabulary,
            pending_bounds: Vec::new(),
            used_modules: Vec::new(),
            used_mains: Vec::new(),
            records: keeps_records.then(Records::default),
        }
    }

    pub fn report(&mut self, diagnostic: Diagnostic) {
        self.diagnostics.push(diagnostic);
    }

    pub fn error(&mut self, code: Code, span: Span, text: impl Into<String>) {
        self.report(Diagnostic::new(code, span, text));
    }

    pub fn has_errors(&self) -> bool {
        self.diagnostics.iter().any(Diagnostic::is_error)
    }

    /// Notes that the name at this span leads to the declaration, which may be itself.
    pub fn refer(&mut self, span: Span, declaration: Span) {
        if let Some(records) = &mut self.records {
            records.references.push(Reference { span, declaration });
        }
    }

    /// Notes the type of the expression at this span, or of the variable that is declared there.
    pub fn record_type(&mut self, span: Span, ty: TypeId) {
        if let Some(records) = &mut self.records {
            records.types.push((span, ty));
        }
    }

    /// Notes the declaration of a variable, parameter or field.
    pub fn declare(&mut self, name: Span, ty: TypeId) {
        self.refer(name, name);
        self.record_type(name, ty);
    }

    pub fn is_placeholder(&self, name: &ast::Name) -> bool {
        self.records.is_some() && name.text == PLACEHOLDER
    }

    pub fn checkpoint(&self) -> Checkpoint {
        Checkpoint {
            vocabulary: self.vocabulary.clone(),
            lengths: [
                self.diagnostics.len(),
                self.pending_bounds.len(),
                self.used_modules.len(),
                self.used_mains.len(),
            ],
            record_lengths: self.records.as_ref().map_or([0; 4], |it| {
                [it.references.len(), it.types.len(), it.shorthands.len(), it.offers.len()]
            }),
        }
    }

    /// Forgets what was found since the checkpoint, and tells whether there was an error in it.
    pub fn roll_back(&mut self, checkpoint: Checkpoint) -> bool {
        let [diagnostics, pending_bounds, used_modules, used_mains] = checkpoint.lengths;
        self.vocabulary = checkpoint.vocabulary;
        self.pending_bounds.truncate(pending_bounds);
        self.used_modules.truncate(used_modules);
        self.used_mains.truncate(used_mains);
        if let Some(records) = &mut self.records {
            let [references, types, shorthands, offers] = checkpoint.record_lengths;
            records.references.truncate(references);
            records.types.truncate(types);
            records.shorthands.truncate(shorthands);
            records.offers.truncate(offers);
        }
        self.diagnostics.drain(diagnostics..).any(|found| found.is_error())
    }
}

/// The mistakes that declarations, signatures and bodies can all have.
impl Findings {
    pub fn report_duplicate(&mut self, name: &ast::Name, earlier: Span) {
        if !name.text.is_empty() {
            let message = format!("`{}` is already declared", name.text);
            self.report(
                Diagnostic::new(codes::DUPLICATE, name.span, message)
                    .with_related(earlier, "first declared here")
                    .with_hint("give one of them another name"),
            );
        }
    }

    pub fn check_distinct<'n>(&mut self, names: impl Iterator<Item = &'n ast::Name>) {
        let mut seen = FxHashMap::default();
        for name in names {
            if let Some(earlier) = seen.insert(&name.text, name.span) {
                self.report_duplicate(name, earlier);
            }
        }
    }

    pub fn report_type_argument_count(
        &mut self,
        name: &str,
        wanted: usize,
        given: usize,
        span: Span,
    ) {
        let message = match (wanted, given) {
            (0, _) => format!("`{name}` takes no type arguments"),
            (1, 0) => format!("`{name}` needs a type argument, as in `{name}[number]`"),
            (2, 0) if name == "map" => {
                "`map` needs two type arguments, as in `map[string: number]`".into()
            }
            (1, _) => format!("`{name}` takes 1 type argument, not {given}"),
            _ => format!("`{name}` takes {wanted} type arguments, not {given}"),
        };
        self.error(codes::TYPE_ARGUMENTS, span, message);
    }

    pub fn report_nested_type(&mut self, declaration: &ast::Declaration) {
        let (name, span) = match &declaration.kind {
            DeclarationKind::Class(ast::Class { name, .. })
            | DeclarationKind::Enum(ast::Enum { name, .. })
            | DeclarationKind::Alias(ast::Alias { name, .. }) => (name.text.as_str(), name.span),
            _ => ("extend", declaration.span),
        };
        self.vocabulary.note_misplaced(name);
        let message = format!("the type `{name}` must be declared at the top level");
        self.report(
            Diagnostic::new(codes::MISPLACED, span, message)
                .with_hint("move it out of the braces around it"),
        );
    }
}
