//! The lexer and parser of Collie.
