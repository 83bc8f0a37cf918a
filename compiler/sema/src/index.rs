//! What an editor wants to know about a checked program: where each name leads, and the type of
//! each expression. Declarations are identified by the spans of their names.

use std::rc::Rc;

use collie_diagnostics::Span;
use rustc_hash::FxHashMap;

/// The name that asks for [`Index::completions`], where it is read as a value or a type.
pub const PLACEHOLDER: &str = "__cursor__";

/// Covers all that was checked. It does not borrow from the checker.
#[derive(Debug, Default, PartialEq)]
pub struct Index {
    /// In order of file and offset. A declaration refers to itself.
    pub references: Vec<Reference>,
    /// The type of each expression, and of each declared variable and field, as source spells it.
    pub types: FxHashMap<Span, Rc<str>>,
    /// Declarations whose name is also a key, as in `var {south} = m`.
    pub shorthands: Vec<Span>,
    /// What could stand in place of the [`PLACEHOLDER`]. Of two namesakes, the first counts.
    pub completions: Vec<Completion>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Reference {
    pub span: Span,
    pub declaration: Span,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Completion {
    pub name: String,
    /// Absent for what is built into the compiler.
    pub declaration: Option<Span>,
}
