//! Moves remembered findings to where their text stands now.

use collie_diagnostics::{Diagnostic, Span};

use super::interface::Interface;
use crate::summary::Summary;

/// Each method gives nothing if a span lies in text that it cannot follow.
pub struct Relocation<'m> {
    pub from: &'m Interface,
    /// Like the other.
    pub to: &'m Interface,
    /// Where the body was, and where it is.
    pub body: Option<(Span, Span)>,
}

impl Relocation<'_> {
    pub fn summary(&self, earlier: &Summary) -> Option<Summary> {
        let mut summary =
            Summary { diagnostics: self.diagnostics(&earlier.diagnostics)?, ..earlier.clone() };
        let Summary { used_mains, references, types, shorthands, completions, .. } = &mut summary;
        let spans = (used_mains.iter_mut().chain(shorthands))
            .chain(references.iter_mut().flat_map(|it| [&mut it.span, &mut it.declaration]))
            .chain(types.iter_mut().map(|(span, _)| span))
            .chain(completions.iter_mut().flat_map(|it| &mut it.declaration));
        for span in spans {
            *span = self.span(*span)?;
        }
        Some(summary)
    }

    pub fn diagnostics(&self, earlier: &[Diagnostic]) -> Option<Vec<Diagnostic>> {
        let mut diagnostics = earlier.to_vec();
        for Diagnostic { span, related, edits, .. } in &mut diagnostics {
            for span in related.iter_mut().map(|it| &mut it.span).chain([span]) {
                *span = self.span(*span)?;
            }
            // Where an import is to be added depends on more than the interface.
            for edit in edits {
                edit.span = self.in_body(edit.span)?;
            }
        }
        Some(diagnostics)
    }

    fn span(&self, span: Span) -> Option<Span> {
        // Code that the checker writes has no place.
        if span == Span::default() || !self.from.user_files.contains(&span.file) {
            return Some(span);
        }
        self.in_body(span).or_else(|| {
            let piece = self.from.piece_before(span)?;
            shifted(span, self.from.pieces[piece], self.to.pieces[piece])
        })
    }

    fn in_body(&self, span: Span) -> Option<Span> {
        self.body.and_then(|(from, to)| shifted(span, from, to))
    }
}

/// The span within `to`, if it lies within `from`.
fn shifted(span: Span, from: Span, to: Span) -> Option<Span> {
    debug_assert_eq!(from.range().len(), to.range().len(), "they hold the same text");
    let is_inside = span.file == from.file && from.start <= span.start && span.end <= from.end;
    let moved = |offset: u32| offset - from.start + to.start;
    is_inside.then(|| Span { file: to.file, start: moved(span.start), end: moved(span.end) })
}
