//! Lists the pages in `explanations/`, so that adding one touches no Rust file.

use std::{env, fs, io, path::Path};

fn main() -> io::Result<()> {
    println!("cargo::rerun-if-changed=explanations");
    let mut names = fs::read_dir("explanations")?
        .map(|entry| Ok(entry?.file_name()))
        .collect::<io::Result<Vec<_>>>()?;
    names.sort();
    let folder = r#"env!("CARGO_MANIFEST_DIR"), "/explanations/""#;
    let pages: String =
        names.iter().map(|name| format!("include_str!(concat!({folder}, {name:?})),\n")).collect();
    let output = env::var_os("OUT_DIR").ok_or(io::ErrorKind::NotFound)?;
    fs::write(Path::new(&output).join("explanations.rs"), format!("&[{pages}]"))
}
