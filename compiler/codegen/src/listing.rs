//! Quotes the source in assembly that has line numbers.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::Architecture;

/// Puts each source line, as a comment, before the instructions that begin it.
pub fn quote_sources(
    assembly: &str,
    architecture: Architecture,
    names: &[String],
    sources: &[String],
) -> String {
    let marker = match architecture {
        Architecture::X86_64 => "# ",
        Architecture::Aarch64 => "// ",
    };
    let lines = sources.iter().map(|source| source.lines().collect::<Vec<_>>());
    let files: FxHashMap<_, _> = names.iter().map(String::as_str).zip(lines).collect();
    let mut listing = String::with_capacity(assembly.len());
    let mut quoted = None;
    for row in assembly.split_inclusive('\n') {
        if let Some((file, line)) = place_of(row, marker)
            && let Some(text) = files.get(file).and_then(|lines| lines.get(line.checked_sub(1)?))
            && quoted.replace((file, line)) != Some((file, line))
        {
            // A carriage return would end the comment.
            listing += &format!("{marker}{file}:{line}: {}\n", text.trim().replace('\r', " "));
        }
        // Under DWARF 4, GNU's assembler takes no folder apart from the file's name.
        match row.starts_with("\t.file\t") {
            true => listing += &row.replacen("\" \"", "/", 1),
            false => listing += row,
        }
    }
    listing
}

/// Leaves out the sections of DWARF, its directives, and the labels that only it refers to.
pub fn without_dwarf(assembly: &str) -> String {
    let mut is_in_dwarf = false;
    let mut rows: Vec<&str> = assembly.split_inclusive('\n').collect();
    rows.retain(|row| {
        let mut words = row.split_whitespace();
        let (first, second) = (words.next().unwrap_or_default(), words.next().unwrap_or_default());
        if matches!(first, ".section" | ".text" | ".data" | ".bss") {
            is_in_dwarf = second.starts_with(".debug_");
        }
        let is_numbered_file = first == ".file" && second.parse::<u32>().is_ok();
        !is_in_dwarf && first != ".loc" && !is_numbered_file
    });
    let is_in_name =
        |character: char| character.is_ascii_alphanumeric() || "._".contains(character);
    let operands = rows.iter().filter(|row| row.starts_with('\t') && row.contains(".L"));
    let used: FxHashSet<_> = operands.flat_map(|row| row.split(|it| !is_in_name(it))).collect();
    let is_idle = |label: &str| {
        [".Ltmp", ".Lfunc_begin"].iter().any(|start| label.starts_with(start))
            && !used.contains(label)
    };
    rows.iter().copied().filter(|row| !row.strip_suffix(":\n").is_some_and(is_idle)).collect()
}

/// The file and line that LLVM notes beside a directive: `.loc 1 7 5  # a.collie:7:5 @[ … ]`.
fn place_of<'a>(row: &'a str, marker: &str) -> Option<(&'a str, usize)> {
    let (_, comment) = row.strip_prefix("\t.loc\t")?.split_once(marker)?;
    let (line, _column) = comment.split(" @[").next()?.rsplit_once(':')?;
    let (file, line) = line.rsplit_once(':')?;
    Some((file, line.parse().ok()?))
}
