//! Gives an operand its own type, where no other is required.

use collie_diagnostics::Diagnostic;

use crate::body::BodyChecker;
use crate::codes;
use crate::operands::{CollectionKind, Operand, OperandKind};
use crate::tree::Expression;
use crate::types::TypeId;

impl<'a> BodyChecker<'_, 'a> {
    /// Gives the operand its own type.
    pub(in crate::body) fn settle(&mut self, operand: Operand<'a>) -> Expression {
        match operand.kind {
            OperandKind::Typed(value) => value,
            OperandKind::Callable(callable) => self.callable_alone(&callable, operand.span),
            OperandKind::Sequence(statements, inner) => self.settle(*inner).after(statements),
            _ => {
                let ty = self.matcher().type_or_dynamic(&operand);
                let ty = if self.types.is_erroneous(ty) {
                    TypeId::ERROR
                } else {
                    self.resolver().within_size_limit(ty, operand.span)
                };
                self.coerce(operand, ty)
            }
        }
    }

    /// Gives it the type if it fits, and else its own.
    pub(in crate::body) fn settle_toward(
        &mut self,
        operand: Operand<'a>,
        hint: Option<TypeId>,
    ) -> Expression {
        match hint.filter(|&ty| ty != TypeId::ERROR && self.matcher().fit(&operand, ty).is_some()) {
            Some(ty) => self.coerce(operand, ty),
            None => self.settle(operand),
        }
    }

    /// Settles the first value of a variable that states no type.
    pub(in crate::body) fn settle_declared(&mut self, operand: Operand<'a>) -> Expression {
        let example = match &operand.kind {
            OperandKind::Collection(kind, elements) if elements.is_empty() => match kind {
                CollectionKind::List => "`list[number]`, or `array` for elements of any type",
                CollectionKind::Set => "`set[number]`",
                CollectionKind::Map => "`map[string: number]`",
            },
            OperandKind::Typed(value)
                if value.ty == TypeId::NONE
                    && let Some(error) = self.no_result(value) =>
            {
                return self.fail(error);
            }
            _ => return self.settle(operand),
        };
        self.fail(
            Diagnostic::new(
                codes::CANNOT_INFER,
                operand.span,
                "nothing tells what this empty container is to hold",
            )
            .with_hint(format!("declare the variable with a type, such as {example}")),
        )
    }
}
