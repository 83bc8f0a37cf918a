//! Writes the book's library reference from the doc comments of `collie-std`, and keeps it current.
//!
//! `make reference` updates the pages.

mod pages;
mod public_names;

use std::fs;
use std::path::{Path, PathBuf};

use expect_test::expect_file;
use walkdir::WalkDir;

use crate::public_names::{Section, sections_of};

/// The folders whose names need no `using`.
const ALWAYS_IN_SCOPE: [&str; 2] = ["core", "prelude"];

#[test]
fn every_public_name_has_a_doc_comment() {
    let sections = library_sections();
    let entries =
        sections.iter().flat_map(|section| section.declaration.iter().chain(&section.members));
    let bare: Vec<_> = entries
        .filter(|entry| entry.documentation.is_empty())
        .map(|entry| &entry.signature)
        .collect();
    assert!(bare.is_empty(), "these have no doc comment: {bare:#?}");
}

#[test]
fn the_reference_is_current() {
    let book = root().join("book/src");
    let summary = fs::read_to_string(book.join("SUMMARY.md")).unwrap();
    for (name, text) in pages::render(&library_sections()) {
        let path = format!("library/{name}.md");
        expect_file![book.join(&path)].assert_eq(&text);
        assert!(summary.contains(&path), "SUMMARY.md does not list {path}");
    }
}

fn root() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../..")
}

fn library_sections() -> Vec<Section> {
    let library = root().join("collie-std");
    let mut files = Vec::new();
    for entry in WalkDir::new(&library).sort_by_file_name() {
        let path = entry.unwrap().into_path();
        let relative = path.strip_prefix(&library).unwrap().with_extension("");
        let parts: Vec<_> = relative.iter().map(|part| part.to_str().unwrap()).collect();
        let module = match parts[..] {
            _ if path.extension().is_none_or(|extension| extension != "collie") => continue,
            [folder, ..] if ALWAYS_IN_SCOPE.contains(&folder) => None,
            ["Collie", module, ..] => Some(module.to_owned()),
            _ => continue,
        };
        files.push((module, fs::read_to_string(&path).unwrap()));
    }
    sections_of(&files)
}
