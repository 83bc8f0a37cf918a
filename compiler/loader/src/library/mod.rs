//! The sources of the standard library.

mod layout;

use std::borrow::Cow;
use std::path::Path;
use std::{env, fs};

use crate::describe_io_error;

static EMBEDDED: &[(&str, &str)] = &include!(concat!(env!("OUT_DIR"), "/library.rs"));

/// Each file's path within the library, and its text.
#[derive(Clone, Debug)]
pub struct Library {
    files: Vec<(Cow<'static, str>, Cow<'static, str>)>,
}

impl Library {
    /// The library in the folder `COLLIE_STD`, if that is set, and else the embedded one.
    pub fn from_environment() -> Result<Self, String> {
        match env::var_os("COLLIE_STD").filter(|folder| !folder.is_empty()) {
            Some(folder) => Self::read(Path::new(&folder)).map_err(|reason| {
                format!("cannot read the library in COLLIE_STD, `{}`: {reason}", folder.display())
            }),
            None => Ok(Self::embedded()),
        }
    }

    pub fn embedded() -> Self {
        Self { files: EMBEDDED.iter().map(|&(name, text)| (name.into(), text.into())).collect() }
    }

    /// The path and text of every file.
    pub fn files(&self) -> impl Iterator<Item = (&str, &str)> {
        self.files.iter().map(|(name, text)| (name.as_ref(), text.as_ref()))
    }

    /// What may follow `using Collie.`.
    pub fn module_names(&self) -> impl Iterator<Item = &str> {
        let mut names: Vec<_> =
            self.files().filter_map(|(name, _)| Self::module_name(name)).collect();
        names.dedup();
        names.into_iter()
    }

    /// `IO` for `Collie/IO.collie`, or for any file in a folder `Collie/IO`; nothing for a
    /// file that is always imported.
    pub(crate) fn module_name(file: &str) -> Option<&str> {
        file.strip_prefix("Collie/")?.split(['/', '.']).next()
    }

    fn read(root: &Path) -> Result<Self, String> {
        let mut files = Vec::new();
        for name in layout::list_files(root) {
            let text = fs::read_to_string(root.join(&name))
                .map_err(|error| format!("{name}: {}", describe_io_error(&error)))?;
            files.push((name.into(), text.into()));
        }
        if files.is_empty() {
            return Err("it has no sources in `core`, `prelude` or `Collie`".into());
        }
        Ok(Self { files })
    }
}
