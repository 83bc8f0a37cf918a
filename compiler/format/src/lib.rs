//! The formatter of Collie source.
