//! Lays the sections of the library out as pages of Markdown.

use std::collections::BTreeMap;

use crate::public_names::{Entry, FREE_FUNCTIONS, Section};

/// The pages of what is always in scope, with their sections in order. The rest is on the page `general`.
const TOPICS: [(&str, &str, &[&str]); 5] = [
    ("numbers", "Numbers", &["Numeric", "number", "decimal", "Rounding", "Math", "BitPattern"]),
    ("text", "Text", &["string", "character", "Formatter", "Color", "Regex", "Match", "Group"]),
    ("containers", "Containers", &["list", "set", "map", "Entry", "Collection", "Dictionary"]),
    (
        "sequences",
        "Sequences and ranges",
        &["Iterable", "Iterator", "Sequence", "Range", "CharacterRange"],
    ),
    (
        "general",
        "Functions, objects and exceptions",
        &[FREE_FUNCTIONS, "object", "tribool", "Exception"],
    ),
];
const NOTICE: &str =
    "<!-- `make reference` writes this page from the doc comments in collie-std. -->";

/// The text of each page, by its file name.
pub fn render(sections: &[Section]) -> BTreeMap<String, String> {
    let mut ordered: Vec<_> = sections.iter().collect();
    ordered.sort_by_key(|section| place(section).1);
    let mut pages = BTreeMap::new();
    for section in ordered {
        let (name, opening) = match &section.module {
            Some(module) => (
                module.to_lowercase(),
                format!("# Collie.{module}\n\nThese names need `using Collie.{module};`."),
            ),
            None => {
                let (name, title, _) = TOPICS[place(section).0];
                (name.to_owned(), format!("# {title}\n\nThese names are always in scope."))
            }
        };
        let page: &mut String =
            pages.entry(name).or_insert_with(|| format!("{NOTICE}\n\n{opening}\n"));
        page.push_str(&section_text(section));
    }
    pages
}

/// The index of its topic, and its rank there.
fn place(section: &Section) -> (usize, usize) {
    let rank_in = |titles: &[&str]| titles.iter().position(|title| *title == section.title);
    let mut places = TOPICS
        .iter()
        .enumerate()
        .filter_map(|(topic, (.., titles))| Some((topic, rank_in(titles)?)));
    places.next().filter(|_| section.module.is_none()).unwrap_or((TOPICS.len() - 1, usize::MAX))
}

fn section_text(section: &Section) -> String {
    let mut text = format!("\n## {}\n", section.title);
    if let Some(Entry { signature, documentation, .. }) = &section.declaration {
        text += &format!("\n`{signature}`\n\n{documentation}\n");
    }
    if !section.members.is_empty() {
        text += "\n| Declaration | Meaning |\n|---|---|\n";
        text.extend(section.members.iter().map(row));
    }
    text
}

fn row(member: &Entry) -> String {
    let condition = member.condition.as_ref().map(|condition| format!(" For `{condition}`."));
    let cells = [
        format!("`{}`", member.signature),
        member.documentation.clone() + &condition.unwrap_or_default(),
    ];
    format!("| {} |\n", cells.map(|cell| cell.replace('|', "\\|")).join(" | "))
}
