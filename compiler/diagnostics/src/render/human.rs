//! The format for people, drawn by `ariadne`.
//!
//! It is given only the marked lines, cut to a readable length, and not the whole file.

use std::collections::BTreeMap;
use std::ops::Range;

use ariadne::{Color, Config, Fmt, Label, Report, ReportKind};

use super::excerpt::Excerpt;
use super::{printable, title};
use crate::{Diagnostic, FileId, SourceMap, Span};

/// Stands for a file's name until the true line and column replace those of the excerpt.
const NAME_MARK: char = '\0';

pub fn render(diagnostic: &Diagnostic, sources: &SourceMap, color: bool) -> String {
    let main_color = if diagnostic.is_error() { Color::Red } else { Color::Yellow };
    let main = (diagnostic.span, diagnostic.label.as_deref().unwrap_or("here"), main_color);
    let related =
        diagnostic.related.iter().map(|label| (label.span, label.message.as_str(), Color::Blue));
    let marks: Vec<_> = std::iter::once(main).chain(related).collect();

    let mut pages: Vec<Page> = Vec::new();
    for &(span, ..) in &marks {
        if pages.iter().all(|page| page.first.file != span.file) {
            pages.push(Page::new(span, marks.iter().map(|&(span, ..)| span), sources));
        }
    }
    let name = |file: FileId| format!("{NAME_MARK}{}", file.0);
    let place = |span: Span| {
        let page = pages.iter().find(|page| page.first.file == span.file);
        (name(span.file), page.map_or(0..0, |page| page.characters(span, sources)))
    };

    let mut report = Report::build(ReportKind::Error, place(diagnostic.span))
        .with_config(Config::new().with_color(color));
    let mut in_order = marks.clone();
    in_order.sort_by_key(|&(span, ..)| (span.file != diagnostic.span.file, span.file, span.start));
    for (span, message, color) in in_order {
        report
            .add_label(Label::new(place(span)).with_message(printable(message)).with_color(color));
    }
    report.with_notes(diagnostic.notes.iter().map(|note| printable_lines(note)));
    report.with_helps(diagnostic.hint.as_deref().map(printable_lines));

    let mut drawing = Vec::new();
    let cache = ariadne::sources(pages.iter().map(|page| (name(page.first.file), page.text())));
    // Writing to memory cannot fail.
    let _ = report.finish().write(cache, &mut drawing);

    let title = title(diagnostic).fg(color.then_some(main_color));
    let mut output = format!("{title}: {}\n", printable(&diagnostic.message));
    for line in String::from_utf8_lossy(&drawing).lines().skip(1) {
        let page = pages.iter().find_map(|page| {
            Some((page, line.split_once(&format!("{}:", name(page.first.file)))?))
        });
        output += &match page {
            Some((page, (before, after))) => {
                let after = after.trim_start_matches(|character: char| {
                    character.is_ascii_digit() || character == ':'
                });
                format!("{before}{}{after}\n", printable(&sources.location(page.first)))
            }
            None => format!("{}\n", line.trim_end()),
        };
    }
    output
}

/// The marked lines of one file.
struct Page {
    first: Span,
    lines: BTreeMap<u32, Excerpt>,
}

impl Page {
    fn new(first: Span, spans: impl Iterator<Item = Span>, sources: &SourceMap) -> Self {
        let (file, mut lines) = (sources.file(first.file), BTreeMap::new());
        for span in spans.filter(|span| span.file == first.file) {
            let line = file.line(span.start);
            lines.entry(line).or_insert_with(|| {
                Excerpt::new(file.text(), file.line_range(line), span.start as usize)
            });
        }
        Self { first, lines }
    }

    /// All other lines are empty, so that the numbers stay right.
    fn text(&self) -> String {
        let (mut text, mut current) = (String::new(), 1);
        for (&line, excerpt) in &self.lines {
            text += &"\n".repeat((line - current) as usize);
            text += &excerpt.text;
            current = line;
        }
        text
    }

    /// Where the first line of a span is in [`Self::text`].
    fn characters(&self, span: Span, sources: &SourceMap) -> Range<usize> {
        let line = sources.file(span.file).line(span.start);
        let before = self.lines.range(..line).map(|(_, excerpt)| excerpt.length()).sum::<usize>()
            + line as usize
            - 1;
        let within = self.lines.get(&line).map_or(0..0, |excerpt| excerpt.characters(span.range()));
        before + within.start..before + within.end
    }
}

fn printable_lines(text: &str) -> String {
    text.lines().map(printable).collect::<Vec<_>>().join("\n")
}
