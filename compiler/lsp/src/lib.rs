//! The language server of Collie.
//!
//! It keeps nothing but the open documents. Each is checked afresh as an entry file when it is
//! asked about after a change, which is fast enough to need no incremental state.
#![forbid(unsafe_code)]

mod analysis;
mod client;
mod convert;
mod documents;
mod features;
mod frames;
mod inbox;
mod messages;
mod outline;
mod requests;
mod server;
mod workspace;

use std::path::PathBuf;

use collie_loader::Library;

pub use server::serve;

pub type Error = Box<dyn std::error::Error + Send + Sync>;

pub struct Settings<'a> {
    pub library: Library,
    pub include_folders: Vec<PathBuf>,
    /// Given the name and text of a file of the library, makes a copy that an editor can open.
    pub unpack: &'a dyn Fn(&str, &str) -> Option<PathBuf>,
}
