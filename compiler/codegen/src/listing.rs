//! Quotes the source in assembly that has line numbers.

use rustc_hash::FxHashMap;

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

/// The file and line that LLVM notes beside a directive: `.loc 1 7 5  # a.collie:7:5 @[ … ]`.
fn place_of<'a>(row: &'a str, marker: &str) -> Option<(&'a str, usize)> {
    let (_, comment) = row.strip_prefix("\t.loc\t")?.split_once(marker)?;
    let (line, _column) = comment.split(" @[").next()?.rsplit_once(':')?;
    let (file, line) = line.rsplit_once(':')?;
    Some((file, line.parse().ok()?))
}
