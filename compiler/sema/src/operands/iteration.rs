//! A loop over some source, as a `for` or a spread needs it.

use collie_diagnostics::Span;

use crate::ids::{LabelId, VariableId};
use crate::tree::{Expression, ForEach, LoopSource, Statement, StatementKind};

/// A loop that lacks only its body.
#[derive(Clone)]
pub struct Iteration {
    /// The element of the current round.
    pub element: Expression,
    pub setup: Vec<Statement>,
    pub shape: Shape,
    /// What each round starts with.
    pub prefix: Vec<Statement>,
    /// Counts the rounds, if anything has asked for that.
    pub index: Option<VariableId>,
    /// The source, if only its run-time type tells whether it is a list.
    pub possible_list: Option<VariableId>,
}

#[derive(Clone)]
pub enum Shape {
    /// With the variable for its elements.
    Direct(LoopSource, VariableId),
    While {
        test: Option<Expression>,
        step: Vec<Statement>,
        is_counting: bool,
    },
}

impl Iteration {
    pub fn run(self, label: LabelId, body: Vec<Statement>, span: Span) -> Statement {
        let Self { mut setup, shape, mut prefix, index, .. } = self;
        prefix.extend(body);
        let kind = match shape {
            Shape::Direct(source, element) => StatementKind::ForEach(Box::new(ForEach {
                label,
                source,
                element,
                index,
                body: prefix,
            })),
            Shape::While { test, step, .. } => {
                StatementKind::Loop { label, test, body: prefix, step }
            }
        };
        if setup.is_empty() {
            return kind.at(span);
        }
        setup.push(kind.at(span));
        StatementKind::Block(None, setup).at(span)
    }

    /// Whether its elements are `integer`s that nobody chose the type of.
    pub fn is_counting(&self) -> bool {
        matches!(
            self.shape,
            Shape::Direct(LoopSource::Count { .. }, _) | Shape::While { is_counting: true, .. }
        )
    }

    pub fn stepped(setup: Vec<Statement>, test: Option<Expression>, element: Expression) -> Self {
        Self {
            element,
            setup,
            shape: Shape::While { test, step: Vec::new(), is_counting: false },
            prefix: Vec::new(),
            index: None,
            possible_list: None,
        }
    }
}
