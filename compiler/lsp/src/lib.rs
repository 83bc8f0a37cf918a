//! The language server of Collie.
