//! Function bodies, which in the library are parsed only when first needed.

use std::fmt;
use std::ops::Range;
use std::sync::{Arc, OnceLock};

use collie_diagnostics::Span;

use super::{Block, Expression};
use crate::parser;
use crate::token::Tokens;

#[derive(Clone)]
pub struct Body {
    pub span: Span,
    contents: Contents,
}

#[derive(Clone, Debug)]
pub enum BodyKind {
    Block(Block),
    /// `=> value`
    Expression(Expression),
}

#[derive(Clone)]
enum Contents {
    Parsed(BodyKind),
    Deferred { tokens: Arc<Tokens>, range: Range<usize>, parsed: OnceLock<BodyKind> },
}

impl Body {
    /// The contents, which are parsed now if they were skipped.
    pub fn get(&self) -> &BodyKind {
        match &self.contents {
            Contents::Parsed(kind) => kind,
            Contents::Deferred { tokens, range, parsed } => {
                parsed.get_or_init(|| parser::parse_body(tokens, range.clone()))
            }
        }
    }

    pub(crate) fn parsed(kind: BodyKind, span: Span) -> Self {
        Self { span, contents: Contents::Parsed(kind) }
    }

    pub(crate) fn deferred(tokens: Arc<Tokens>, range: Range<usize>, span: Span) -> Self {
        Self { span, contents: Contents::Deferred { tokens, range, parsed: OnceLock::new() } }
    }
}

impl fmt::Debug for Body {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.get().fmt(formatter)
    }
}
