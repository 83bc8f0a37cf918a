//! What the checker of a body leaves behind, and what it knows of a variable meanwhile.

use std::rc::Rc;

use collie_diagnostics::Span;

use crate::declarations::Home;
use crate::findings::Findings;
use crate::ids::{FunctionId, VariableId};
use crate::operands::Operand;
use crate::tree::{Function, Storage, Variable};
use crate::types::TypeId;

/// All that checking one body has made. Nothing of it is in the program until it is committed.
pub struct CheckedBody {
    /// The function itself, and those inside it.
    pub functions: Vec<(FunctionId, Function)>,
    pub variables: Vec<(VariableId, Variable)>,
    /// What it does to variables, which may be those of top-level code.
    pub marks: Vec<(VariableId, Mark)>,
    pub findings: Findings,
}

/// A use of a variable that its declaration has to know of.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Mark {
    Reassigned,
    /// A use of the constant has been replaced with its value.
    Inlined,
    /// A function uses the top-level variable.
    Global,
}

#[derive(Clone)]
pub struct VariableInfo<'a> {
    /// Empty for a temporary.
    pub name: &'a str,
    pub span: Span,
    pub ty: TypeId,
    /// Never `Global`, which only the marks of all bodies together can tell.
    pub storage: Storage,
    pub home: Home<'a>,
    pub is_const: bool,
    /// What each use of a constant is replaced with.
    pub value: Option<Rc<Operand<'a>>>,
    /// Whether some assignment might be to it.
    pub may_change: bool,
    /// Whether a call might assign it.
    pub is_shared: bool,
    /// The list and the index that an assignment to this loop variable writes through to.
    pub element_of: Option<(VariableId, VariableId)>,
}

impl<'a> VariableInfo<'a> {
    pub fn new(name: &'a str, span: Span, ty: TypeId, storage: Storage) -> Self {
        Self {
            name,
            span,
            ty,
            storage,
            home: Home::default(),
            is_const: false,
            value: None,
            may_change: false,
            is_shared: false,
            element_of: None,
        }
    }

    pub fn to_tree(&self) -> Variable {
        let Self { name, span, ty, storage, .. } = *self;
        Variable { name: name.into(), span, ty, storage, is_reassigned: false, is_inlined: false }
    }
}
