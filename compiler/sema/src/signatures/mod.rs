//! The signatures of functions. Each is resolved when it is first asked for, as a program reaches
//! little of the library, and depends on the declarations alone.

mod resolution;
mod signature;

use std::cell::{OnceCell, RefCell};
use std::rc::Rc;

use collie_syntax::ast::FunctionKind;
use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

pub use resolution::resolve_signature;
pub use signature::{ParameterVariable, Signature};

use crate::declarations::{Declarations, FunctionInfo, Scope};
use crate::findings::Findings;
use crate::ids::{FunctionId, Ids};
use crate::resolve::Resolver;
use crate::tree::Implementation;
use crate::wording::Vocabulary;

pub struct Signatures<'a> {
    declarations: Rc<Declarations<'a>>,
    ids: Rc<Ids>,
    vocabulary: Vocabulary,
    /// One for each declared function.
    resolved: Vec<OnceCell<Rc<Signature<'a>>>>,
    /// Those that the program does not have yet, with what resolving them has found.
    fresh: RefCell<Vec<(Rc<Signature<'a>>, Findings)>>,
}

impl<'a> Signatures<'a> {
    pub fn new(declarations: Rc<Declarations<'a>>, ids: Rc<Ids>, vocabulary: Vocabulary) -> Self {
        let resolved = vec![OnceCell::new(); declarations.functions.len()];
        Self { declarations, ids, vocabulary, resolved, fresh: RefCell::default() }
    }

    pub fn get(&self, function: FunctionId) -> &Rc<Signature<'a>> {
        self.resolved[function.as_u32() as usize].get_or_init(|| {
            let (declarations, info) = (&*self.declarations, self.declarations.functions[function]);
            let mut findings =
                Findings::new(self.vocabulary.clone(), declarations.is_indexed(info.home.module));
            let outer = declarations.type_parameters_of(info.home.owner);
            let resolver = Resolver::new(Scope::of(declarations, info.home), outer, &mut findings);
            let signature = resolve_signature(resolver, &self.ids, function, info, None);
            self.fresh.borrow_mut().push((signature.clone(), findings));
            signature
        })
    }

    pub fn take_fresh(&self) -> Vec<(Rc<Signature<'a>>, Findings)> {
        self.fresh.take()
    }
}

/// Those of the nested functions and lambdas of one body.
pub type LocalSignatures<'a> = IndexMap<FunctionId, Rc<Signature<'a>>, FxBuildHasher>;

/// The functions that some code can name: the declared ones, and those of its own body.
#[derive(Clone, Copy)]
pub struct Functions<'d, 'a> {
    pub declared: &'d Signatures<'a>,
    pub local: Option<&'d LocalSignatures<'a>>,
}

impl<'d, 'a> Functions<'d, 'a> {
    pub fn info(&self, function: FunctionId) -> FunctionInfo<'a> {
        let declared = self.declared.declarations.functions.get(function).copied();
        declared.unwrap_or_else(|| self.local(function).info)
    }

    pub fn signature(&self, function: FunctionId) -> Rc<Signature<'a>> {
        match self.declared.declarations.functions.is_valid(function) {
            true => self.declared.get(function).clone(),
            false => self.local(function).clone(),
        }
    }

    pub fn is_property(&self, function: FunctionId) -> bool {
        self.info(function).kind == FunctionKind::Property
    }

    pub fn is_abstract(&self, function: FunctionId) -> bool {
        matches!(self.signature(function).implementation, Implementation::Abstract)
    }

    fn local(&self, function: FunctionId) -> &'d Rc<Signature<'a>> {
        self.local.and_then(|it| it.get(&function)).expect("a body names no other body's functions")
    }
}
