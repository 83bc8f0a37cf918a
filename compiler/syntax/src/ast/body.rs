//! Function bodies, which in the library are parsed only when first needed.

use collie_diagnostics::Span;

use super::{Block, Expression};

#[derive(Clone, Debug)]
pub struct Body {
    pub span: Span,
    kind: BodyKind,
}

#[derive(Clone, Debug)]
pub enum BodyKind {
    Block(Block),
    /// `=> value`
    Expression(Expression),
}

impl Body {
    /// The contents, which are parsed now if they were skipped.
    pub fn get(&self) -> &BodyKind {
        &self.kind
    }
}
