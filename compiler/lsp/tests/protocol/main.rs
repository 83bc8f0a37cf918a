//! Tests of the language server, through the messages that an editor sends.

mod completion;
mod documents;
mod editor;
mod names;
