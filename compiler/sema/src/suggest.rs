//! Finds the name that a misspelt one was meant to be.

use collie_diagnostics::{Diagnostic, Span};
use collie_syntax::ast;

/// The candidate that differs only in case and underscores, or by a slip or two of the finger.
pub fn closest<'c>(name: &str, candidates: impl IntoIterator<Item = &'c str>) -> Option<&'c str> {
    let plain = |text: &str| text.to_lowercase().replace('_', "");
    let (wanted, length) = (plain(name), name.chars().count());
    let limit = (length / 3).min(2);
    let near = candidates
        .into_iter()
        .filter(|it| *it != name && !it.is_empty() && it.len().abs_diff(name.len()) <= 8);
    let scored =
        near.map(|candidate| (strsim::osa_distance(&wanted, &plain(candidate)), candidate));
    scored.filter(|&(distance, _)| distance <= limit).min().map(|(_, candidate)| candidate)
}

pub fn did_you_mean(error: Diagnostic, span: Span, replacement: &str) -> Diagnostic {
    error.with_hint(format!("did you mean `{replacement}`?")).with_edit(span, replacement)
}

/// Offers the closest candidate, if any is close.
pub fn with_closest<'c>(
    error: Diagnostic,
    name: &ast::Name,
    candidates: impl IntoIterator<Item = &'c str>,
) -> Diagnostic {
    match closest(&name.text, candidates) {
        Some(similar) => did_you_mean(error, name.span, similar),
        None => error,
    }
}
