//! Finds the programs to test, in files and in the code blocks of Markdown pages.

use std::fs;
use std::path::{Path, PathBuf};

use crate::expectation::Expectation;

const PROGRAM_FOLDERS: [&str; 3] = ["tests", "examples", "book/programs"];
/// Its programs would use up any machine but the emulated one.
const BOARD_FOLDER: &str = "tests/board/";
const PAGE_FOLDERS: [&str; 2] = ["book/src", "compiler/diagnostics/explanations"];

#[derive(Clone)]
pub struct Case {
    /// Its path in the repository, and the line of a code block.
    pub name: String,
    pub source: Source,
    pub expectation: Expectation,
}

#[derive(Clone)]
pub enum Source {
    File(PathBuf),
    Block(String),
}

pub fn root() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../..").canonicalize().unwrap()
}

pub fn find_all() -> Vec<Case> {
    find_in(&root()).into_iter().filter(|case| !case.name.starts_with(BOARD_FOLDER)).collect()
}

pub fn find_for_board() -> Vec<Case> {
    find_in(&root()).into_iter().filter(|case| case.name.starts_with(BOARD_FOLDER)).collect()
}

/// The programs in a checkout of the repository.
pub fn find_in(root: &Path) -> Vec<Case> {
    let name = |path: &Path| path.strip_prefix(root).unwrap().display().to_string();
    let mut cases = Vec::new();
    for path in PROGRAM_FOLDERS.iter().flat_map(|folder| files_below(&root.join(folder))) {
        if collie_loader::has_source_extension(&path) && !is_module(&path) {
            let expectation =
                Expectation::read(&String::from_utf8_lossy(&fs::read(&path).unwrap()));
            cases.push(Case { name: name(&path), source: Source::File(path), expectation });
        }
    }
    let pages = PAGE_FOLDERS.iter().flat_map(|folder| files_below(&root.join(folder)));
    for path in pages.chain([root.join("README.md")]).filter(|path| path.is_file()) {
        if path.extension().is_some_and(|extension| extension == "md") {
            for (line, text) in code_blocks(&fs::read_to_string(&path).unwrap()) {
                let (name, expectation) =
                    (format!("{}:{line}", name(&path)), Expectation::read(&text));
                cases.push(Case { name, source: Source::Block(text), expectation });
            }
        }
    }
    cases
}

pub fn files_below(folder: &Path) -> impl Iterator<Item = PathBuf> + use<> {
    let entries = walkdir::WalkDir::new(folder).sort_by_file_name().into_iter().flatten();
    entries.filter(|entry| entry.file_type().is_file()).map(walkdir::DirEntry::into_path)
}

/// A folder with a `main.collie` is one program, and all else below it is its modules.
fn is_module(path: &Path) -> bool {
    let mut entry_files = path.ancestors().skip(1).map(|folder| folder.join("main.collie"));
    entry_files.any(|entry| entry.is_file() && entry != path)
}

/// The line and text of each block that is marked `collie` and nothing more.
fn code_blocks(page: &str) -> Vec<(usize, String)> {
    let mut blocks = Vec::new();
    let mut lines = (1..).zip(page.lines());
    while let Some((number, line)) = lines.next() {
        let opening = line.trim_start();
        let language = opening.trim_start_matches('`');
        let fence = &opening[..opening.len() - language.len()];
        if fence.len() >= 3 && !language.contains('`') {
            let margin = &line[..line.len() - opening.len()];
            let inside =
                lines.by_ref().map(|(_, line)| line).take_while(|line| line.trim() != fence);
            let text =
                inside.flat_map(|line| [line.strip_prefix(margin).unwrap_or(line), "\n"]).collect();
            if language.trim() == "collie" {
                blocks.push((number, text));
            }
        }
    }
    blocks
}
