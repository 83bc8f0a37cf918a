//! Formats every Collie file in the repository.

use std::fs;
use std::path::{Path, PathBuf};

use collie_diagnostics::{Diagnostic, FileId, decode};
use collie_format::format;
use collie_syntax::{outline, parse};

#[test]
fn formatting_is_idempotent_and_keeps_the_tree_and_the_comments() {
    let mut count = 0;
    for (path, text) in sources(&["collie-std", "benches", "examples", "book", "tests"]) {
        if parse(FileId::default(), &text).diagnostics.iter().any(Diagnostic::is_error) {
            continue;
        }
        let path = path.display();
        let formatted = format(FileId::default(), &text).unwrap_or_else(|_| panic!("{path}"));
        assert_eq!(format(FileId::default(), &formatted).as_ref(), Ok(&formatted), "{path}");
        assert_eq!(meaning(&formatted), meaning(&text), "{path}");
        count += 1;
    }
    assert!(count > 100, "only {count} files were found");
}

/// The tree, and the words of the comments.
fn meaning(text: &str) -> (String, Vec<&str>) {
    let module = parse(FileId::default(), text).module;
    let words = module.comments.iter().flat_map(|comment| text[comment.range()].split_whitespace());
    (outline(&module), words.collect())
}

fn sources(folders: &[&str]) -> impl Iterator<Item = (PathBuf, String)> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("../..");
    let entries = folders.iter().flat_map(move |folder| walkdir::WalkDir::new(root.join(folder)));
    let paths = entries.flatten().map(walkdir::DirEntry::into_path);
    let paths =
        paths.filter(|path| path.extension().is_some_and(|extension| extension == "collie"));
    paths.map(|path| {
        let text = decode(FileId::default(), &fs::read(&path).unwrap(), None).text;
        (path, text)
    })
}
