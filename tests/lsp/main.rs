//! Tests of the language server, through the pipes of a real `collie lsp`.

mod completion;
mod documents;
mod editor;
mod freshness;
mod names;
mod process;
mod protocol;
