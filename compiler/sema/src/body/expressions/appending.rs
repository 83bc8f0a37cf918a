//! Keeps `m[k] += text` linear. A string grows in place only while it has one owner, so the
//! container has to let go of the old one first.

use collie_diagnostics::Span;

use crate::body::BodyChecker;
use crate::library::{LibraryClass, LibraryFunction};
use crate::operands::Operand;
use crate::tree::{Comparison, Expression, ExpressionKind, Statement, StatementKind};
use crate::types::TypeId;

/// Copying a shorter string costs less than a second store.
const LONG: i64 = 256;

impl<'a> BodyChecker<'_, 'a> {
    /// Evaluates the parts of a join that is about to be stored in a map or an `array`, and empties
    /// the element if the first part is long. The container and the index are stable.
    pub(super) fn make_room_to_append(
        &mut self,
        container: &Expression,
        index: &Operand<'a>,
        value: &mut Operand<'a>,
        setup: &mut Vec<Statement>,
        span: Span,
    ) {
        let is_plain = container.ty == TypeId::ANY_LIST
            || self
                .types
                .library_arguments(container.ty, LibraryClass::Map)
                .is_some_and(|it| it[1] == TypeId::STRING);
        let Some(ExpressionKind::Join(parts)) = value.typed().map(|it| &it.kind) else { return };
        let can_grow = |first: &Expression| {
            (first.ty == TypeId::STRING || first.ty.is_object())
                && !matches!(first.kind, ExpressionKind::Literal(_))
        };
        if !is_plain || !parts.first().is_some_and(can_grow) {
            return;
        }
        let stash = |(position, part): (usize, &Expression)| {
            let text = if position == 0 {
                Expression::join(vec![part.clone()], span)
            } else {
                self.displayed_now(part.clone())
            };
            self.stash(text, setup)
        };
        let parts: Vec<_> = parts.iter().enumerate().map(stash).collect();
        let length =
            self.call_library(LibraryFunction::TextLength, [parts[0].clone().into()], span);
        let is_long = length.compared(Comparison::Greater, Expression::integer(LONG, span));
        let empty = Expression::text("", span).into();
        let emptying = self.store_element(container.clone(), index.clone(), empty, span);
        setup
            .push(StatementKind::If(is_long, vec![emptying.into_statement()], Vec::new()).at(span));
        *value = Expression::join(parts, span).into();
    }
}
