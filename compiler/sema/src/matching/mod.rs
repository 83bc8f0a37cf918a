//! Matches operands with types, and calls with functions.
//!
//! These are only questions. Nothing here declares a variable, checks a lambda or reports a mistake,
//! so the body checker may ask as often as it likes.

mod collections;
mod constants;
mod fitting;
mod foreign;
mod inference;
mod natural;
mod overloads;
mod plans;

pub use plans::{Mismatch, Plan};

use crate::declarations::Scope;
use crate::relations::Relations;
use crate::signatures::Functions;
use crate::types::Types;

#[derive(Clone, Copy)]
pub struct Matcher<'d, 'a> {
    types: &'d Types,
    relations: &'d Relations<'a>,
    functions: Functions<'d, 'a>,
    /// Such a lookup converts numbers by rules of its own.
    is_run_time_lookup: bool,
}

impl<'d, 'a> Matcher<'d, 'a> {
    pub fn new(
        scope: Scope<'d, 'a>,
        relations: &'d Relations<'a>,
        functions: Functions<'d, 'a>,
    ) -> Self {
        let types = &scope.declarations.types;
        Self { types, relations, functions, is_run_time_lookup: scope.sees_all_modules }
    }
}
