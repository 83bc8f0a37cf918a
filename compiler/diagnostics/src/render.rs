//! Writes diagnostics as text.

use crate::{Diagnostic, SourceMap};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Format {
    #[default]
    Human,
    Short,
    Json,
}

/// The whole report, in source order.
pub fn render(
    diagnostics: &[Diagnostic],
    sources: &SourceMap,
    _format: Format,
    _color: bool,
) -> String {
    let line = |it: &Diagnostic| {
        format!("{}: {}[{}]: {}\n", sources.location(it.span), it.severity, it.code, it.message)
    };
    diagnostics.iter().map(line).collect()
}
