//! The kinds of file that a build can write, and where each one goes.

use std::path::{Path, PathBuf};
use std::str::FromStr;

use collie_codegen::Format;

use crate::output::is_standard_stream;
use crate::{Error, Result};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Emit {
    Executable,
    Code(Format),
    Mir,
    Ast,
    /// The archive that an object file is linked with.
    Runtime,
}

/// Each kind with its name and its extension.
const KINDS: [(Emit, &str, &str); 8] = [
    (Emit::Executable, "exe", ""),
    (Emit::Code(Format::Object), "obj", "o"),
    (Emit::Code(Format::Assembly), "asm", "s"),
    (Emit::Code(Format::LlvmIr), "llvm-ir", "ll"),
    (Emit::Code(Format::Bitcode), "llvm-bc", "bc"),
    (Emit::Mir, "mir", "mir"),
    (Emit::Ast, "ast", "ast"),
    (Emit::Runtime, "runtime", "runtime.a"),
];

impl Emit {
    pub fn names() -> [&'static str; KINDS.len()] {
        KINDS.map(|(_, name, _)| name)
    }

    /// The format of code that it is. An executable is linked from objects of its own.
    pub(crate) fn format(self) -> Option<Format> {
        match self {
            Emit::Code(format) => Some(format),
            Emit::Executable | Emit::Mir | Emit::Ast | Emit::Runtime => None,
        }
    }
}

/// Pairs each kind with its path. Several kinds share the stem of `output`, or else of `source`.
pub fn plan_outputs(
    source: &Path,
    output: Option<&Path>,
    kinds: &[Emit],
) -> Result<Vec<(Emit, PathBuf)>> {
    let implied = output.and_then(Path::extension).and_then(|extension| {
        KINDS.into_iter().find(|kind| !kind.2.is_empty() && extension == kind.2).map(|kind| kind.0)
    });
    let default = [implied.unwrap_or(Emit::Executable)];
    let kinds = if kinds.is_empty() { &default } else { kinds };
    let wanted: Vec<_> = KINDS.into_iter().filter(|kind| kinds.contains(&kind.0)).collect();
    let stem = match output {
        Some(path) if wanted.len() == 1 => return Ok(vec![(wanted[0].0, path.to_owned())]),
        Some(path) if is_standard_stream(path) => {
            return Err(Error::Usage("`-o -` takes one kind of `--emit`".into()));
        }
        Some(path) if implied.is_some() => path.with_extension(""),
        Some(path) => path.to_owned(),
        None => match source.file_stem().map(PathBuf::from) {
            Some(stem) if !is_standard_stream(&stem) => stem,
            _ => PathBuf::from("a.out"),
        },
    };
    Ok(wanted
        .into_iter()
        .map(|(kind, _, extension)| (kind, stem.with_added_extension(extension)))
        .collect())
}

impl FromStr for Emit {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        let kind = KINDS.into_iter().find(|kind| kind.1 == name);
        kind.map(|kind| kind.0)
            .ok_or_else(|| Error::Usage(format!("unknown kind of output `{name}`")))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn plan(output: Option<&str>, kinds: &[&str]) -> Vec<PathBuf> {
        let kinds: Vec<Emit> = kinds.iter().map(|kind| kind.parse().unwrap()).collect();
        let plan = plan_outputs(Path::new("src/app.v2.collie"), output.map(Path::new), &kinds);
        plan.unwrap().into_iter().map(|(_, path)| path).collect()
    }

    #[test]
    fn outputs_are_named_after_the_source_or_the_option() {
        assert_eq!(plan(None, &[]), ["app.v2"].map(PathBuf::from));
        assert_eq!(plan(None, &["asm", "exe", "asm"]), ["app.v2", "app.v2.s"].map(PathBuf::from));
        assert_eq!(plan(Some("x.txt"), &["asm"]), ["x.txt"].map(PathBuf::from));
        assert_eq!(
            plan(Some("out/x.ll"), &["obj", "llvm-ir"]),
            ["out/x.o", "out/x.ll"].map(PathBuf::from)
        );
    }
}
