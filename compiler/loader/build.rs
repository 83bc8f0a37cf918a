//! Writes the table that embeds the sources of `collie-std`.

use std::fmt::Write;
use std::path::Path;
use std::{env, fs};

#[path = "src/library/layout.rs"]
mod layout;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let root = Path::new(&env::var("CARGO_MANIFEST_DIR")?).join("../../collie-std");
    println!("cargo::rerun-if-changed={}", root.display());
    let mut table = String::from("[\n");
    for name in layout::list_files(&root) {
        writeln!(table, "({name:?}, include_str!({:?})),", root.join(&name))?;
    }
    Ok(fs::write(Path::new(&env::var("OUT_DIR")?).join("library.rs"), table + "]")?)
}
