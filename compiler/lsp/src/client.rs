//! What the editor says about itself in `initialize`.

use std::path::{Path, PathBuf};

use serde_json::Value;

use crate::convert;

pub struct Client {
    pub roots: Vec<PathBuf>,
    /// Whether it can be asked to report changes on disk.
    pub watches_files: bool,
    /// Whether an edit can name the version of the document that it is meant for.
    pub takes_versioned_edits: bool,
    /// Its entry in `/proc`, unless it runs where the server cannot see it, as outside a container.
    process: Option<PathBuf>,
}

impl Client {
    /// Whatever is missing or malformed counts as not offered.
    pub fn new(parameters: &Value) -> Self {
        let folders = parameters["workspaceFolders"].as_array().into_iter().flatten();
        let uris = folders.map(|folder| &folder["uri"]).chain([&parameters["rootUri"]]);
        let uris = uris.filter_map(|uri| uri.as_str()?.parse().ok());
        let offers = &parameters["capabilities"]["workspace"];
        let process = parameters["processId"].as_u64().map(|id| format!("/proc/{id}").into());
        Self {
            roots: uris.map(|uri| convert::path(&uri)).collect(),
            watches_files: offers["didChangeWatchedFiles"]["dynamicRegistration"] == true,
            takes_versioned_edits: offers["workspaceEdit"]["documentChanges"] == true,
            process: process.filter(|path: &PathBuf| path.exists()),
        }
    }

    /// The end of the input does not show this, if a child of the editor has inherited the pipe.
    pub fn has_died(&self) -> bool {
        self.process.as_deref().is_some_and(|path| !Path::exists(path))
    }
}
