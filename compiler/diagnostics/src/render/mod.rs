//! Writes diagnostics as text.

mod excerpt;
mod human;
mod json;

use crate::{Diagnostic, Severity, SourceMap};

/// How many errors, and how many warnings, a report shows.
const MAX_SHOWN: usize = 100;
/// How many characters of a message a report shows.
const MAX_MESSAGE_LENGTH: usize = 600;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Format {
    #[default]
    Human,
    /// One line each: `file:line:column: error[CODE]: message`.
    Short,
    /// One object a line.
    Json,
}

/// The whole report, in source order, without repeats, and cut short if it is a flood.
pub fn render(
    diagnostics: &[Diagnostic],
    sources: &SourceMap,
    format: Format,
    color: bool,
) -> String {
    let mut sorted: Vec<&Diagnostic> = diagnostics.iter().collect();
    sorted.sort_by_key(|diagnostic| (diagnostic.span.file, diagnostic.span.start));
    sorted.dedup();

    let mut report = String::new();
    let (mut errors, mut warnings) = (0, 0);
    for diagnostic in sorted {
        let count = if diagnostic.is_error() { &mut errors } else { &mut warnings };
        *count += 1;
        if *count <= MAX_SHOWN {
            report += &match format {
                Format::Human => human::render(diagnostic, sources, color),
                Format::Short => format!(
                    "{}: {}: {}",
                    sources.location(diagnostic.span),
                    title(diagnostic),
                    printable(&diagnostic.message)
                ),
                Format::Json => json::render(diagnostic, sources),
            };
            report.push('\n');
        }
    }
    for (severity, count) in [(Severity::Error, errors), (Severity::Warning, warnings)] {
        if count > MAX_SHOWN {
            let message = format!("only the first {MAX_SHOWN} {severity}s are shown");
            report += &if format == Format::Json {
                json::note(&message)
            } else {
                format!("note: {message}")
            };
            report.push('\n');
        }
    }
    let first_error = diagnostics
        .iter()
        .filter(|diagnostic| diagnostic.is_error())
        .min_by_key(|diagnostic| diagnostic.span);
    if let Some(error) = first_error
        .filter(|error| format == Format::Human && crate::explain(error.code.0).is_some())
    {
        report +=
            &format!("For an explanation with examples, run `collie explain {}`.\n", error.code);
    }
    report
}

/// `error[E0101]`
fn title(diagnostic: &Diagnostic) -> String {
    format!("{}[{}]", diagnostic.severity, diagnostic.code)
}

/// On one line, of bounded length, and with nothing that could steer a terminal.
fn printable(message: &str) -> String {
    let visible =
        |character: char| if character.is_whitespace() { ' ' } else { excerpt::visible(character) };
    let mut characters = message.chars().map(visible);
    let mut text: String = characters.by_ref().take(MAX_MESSAGE_LENGTH).collect();
    text.extend(characters.next().map(|_| '…'));
    text
}
