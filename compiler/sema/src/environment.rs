//! What the checkers of all bodies share. They get it by `&`: apart from the top-level variables,
//! its parts are frozen or are memos, whose answers do not depend on who asks first.

use std::rc::Rc;

use crate::assignments::Assignments;
use crate::candidates::MemberCache;
use crate::declarations::Declarations;
use crate::globals::Globals;
use crate::ids::Ids;
use crate::relations::Relations;
use crate::signatures::{Functions, Signatures};
use crate::wording::Vocabulary;

pub struct Environment<'a> {
    pub declarations: Rc<Declarations<'a>>,
    pub relations: Relations<'a>,
    pub signatures: Signatures<'a>,
    pub member_cache: MemberCache,
    /// Of the user's code.
    pub assignments: Assignments<'a>,
    pub globals: Globals<'a>,
    pub ids: Rc<Ids>,
}

impl<'a> Environment<'a> {
    /// Freezes the declarations.
    pub fn new(declarations: Declarations<'a>, vocabulary: Vocabulary) -> Self {
        let declarations = Rc::new(declarations);
        let ids = Rc::new(Ids::after(declarations.functions.len(), declarations.statics.len()));
        Self {
            relations: Relations::new(declarations.clone()),
            signatures: Signatures::new(declarations.clone(), ids.clone(), vocabulary),
            member_cache: MemberCache::default(),
            assignments: Assignments::of_program(declarations.sources),
            globals: Globals::new(&declarations),
            declarations,
            ids,
        }
    }

    /// Outside any body.
    pub fn functions(&self) -> Functions<'_, 'a> {
        Functions { declared: &self.signatures, local: None }
    }
}
