//! The Make rule of `--dep-file`.

use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};

use crate::{Error, Result};

/// Make reads some characters differently before and after the colon.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Side {
    Target,
    Prerequisite,
}

/// A rule by which the outputs depend on the sources. Each module also gets an empty rule, so that
/// removing one does not stop Make.
pub fn make_rule(outputs: &[&Path], sources: &[PathBuf]) -> Result<Vec<u8>> {
    let sources: Vec<_> = sources.iter().map(PathBuf::as_path).collect();
    let list = |paths: &[&Path], side| -> Result<Vec<u8>> {
        let names = paths.iter().map(|path| escape(path, side));
        Ok(names.collect::<Result<Vec<_>>>()?.join(&b' '))
    };
    let mut rule = list(outputs, Side::Target)?;
    rule.extend([b": ", &list(&sources, Side::Prerequisite)?[..], b"\n"].concat());
    for module in sources.iter().skip(1) {
        rule.extend([b"\n", &escape(module, Side::Target)?[..], b":\n"].concat());
    }
    Ok(rule)
}

fn escape(path: &Path, side: Side) -> Result<Vec<u8>> {
    let name = path.as_os_str().as_bytes();
    if name.contains(&b'\n') || name.ends_with(b"\\") {
        return Err(Error::Failed(format!("`--dep-file`: Make has no way to name {path:?}")));
    }
    let mut escaped = Vec::new();
    let mut backslashes = 0;
    for &byte in name {
        let is_quoted =
            b" \t#:;*?[".contains(&byte) || byte == if side == Side::Target { b'%' } else { b'|' };
        // Backslashes are literal, except in a run before such a character.
        let quoting = if is_quoted { vec![b'\\'; backslashes + 1] } else { Vec::new() };
        match byte {
            b'$' => escaped.extend(b"$$"),
            // These two are looked for before expansion too, and a function hides them from that.
            b'=' | b';' => escaped.extend([b"$(strip ", &quoting[..], &[byte], b")"].concat()),
            _ => escaped.extend(quoting.into_iter().chain([byte])),
        }
        backslashes = if byte == b'\\' { backslashes + 1 } else { 0 };
    }
    Ok(escaped)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rules_escape_what_make_would_misread() {
        let rule = make_rule(&[Path::new("my app")], &["a$.collie".into(), "b#.collie".into()]);
        assert_eq!(rule.unwrap(), b"my\\ app: a$$.collie b\\#.collie\n\nb\\#.collie:\n");
        assert!(make_rule(&[Path::new("app")], &["a\nb.collie".into()]).is_err());
    }
}
