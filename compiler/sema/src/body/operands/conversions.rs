//! The code of the implicit conversions.

use crate::body::BodyChecker;
use crate::library::LibraryFunction;
use crate::operands::Operand;
use crate::tree::{Conversion, Expression, ExpressionKind};
use crate::types::{Type, TypeId};

impl BodyChecker<'_, '_> {
    /// Applies an implicit conversion that is known to exist.
    pub(in crate::body) fn convert(&mut self, value: Expression, to: TypeId) -> Expression {
        let (from, span) = (value.ty, value.span);
        if from == to {
            return value;
        }
        if from == TypeId::ERROR || to == TypeId::ERROR {
            return Expression::error(span);
        }
        if self.relations.is_subtype(from, to) {
            return value.converted(Conversion::Widen, to);
        }
        match (self.types.get(from), self.types.get(to)) {
            (Type::Function(..), Type::Function(..)) => self.adapt_function(value, to),
            _ if from.is_object() => value.converted(Conversion::Checked, to),
            (Type::Union(_), _) => {
                let operand = self.distribute(value, |checker, it| checker.convert(it, to).into());
                self.coerce(operand, to)
            }
            // It may be one of the alternatives already, which only the instance or the value tells.
            (Type::Number | Type::Parameter(_), Type::Union(_)) if self.types.is_numeric(from) => {
                value.converted(Conversion::Widen, to)
            }
            (_, Type::Union(_)) => {
                let alternative =
                    self.relations.best_alternative(from, to).map_or(TypeId::ERROR, |(it, _)| it);
                self.convert(value, alternative).converted(Conversion::Widen, to)
            }
            (Type::Parameter(_), Type::Object) => value.converted(Conversion::Checked, to),
            _ if from.is_dynamic() => value.converted(Conversion::Checked, to),
            (Type::Tuple(_), Type::Tuple(members)) => {
                let members = members.clone();
                let parts = self.split_tuple(value).into_iter().zip(members);
                let parts = parts.map(|(part, member)| self.convert(part, member.ty)).collect();
                Expression::new(ExpressionKind::Tuple(parts), to, span)
            }
            (Type::List(_), Type::String) => {
                self.call_library(LibraryFunction::TextOf, [Operand::from(value)], span)
            }
            (Type::String, &Type::List(element)) => {
                let name = if element == TypeId::CHAR {
                    LibraryFunction::UnitsOf
                } else {
                    LibraryFunction::CharactersOf
                };
                self.call_library(name, [Operand::from(value)], span)
            }
            _ => value.converted(Conversion::Widen, to),
        }
    }
}
