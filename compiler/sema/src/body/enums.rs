//! The tables behind `value` and the declared properties of an enum.

use collie_syntax::ast;

use super::BodyChecker;
use crate::codes;
use crate::declarations::is_named;
use crate::operands::{Constant, Operand, OperandKind};
use crate::tree::{BinaryOperator, Expression, ExpressionKind};
use crate::types::TypeId;

impl<'a> BodyChecker<'_, 'a> {
    /// The list of what each case has for the property at this position, or for `value`.
    pub(super) fn enum_column(
        &mut self,
        syntax: &'a ast::Enum,
        property: Option<usize>,
        list: TypeId,
    ) -> Expression {
        let ty = self.types.list_element(list).unwrap_or(TypeId::ERROR);
        let mut next = Some(Constant::from(0));
        let mut elements = Vec::new();
        for case in &syntax.cases {
            let written = match property {
                Some(position) => argument_for(case, position, &syntax.properties[position]),
                None => case.value.as_ref(),
            };
            let operand = match (written, next.take()) {
                (Some(value), _) => self.operand(value, Some(ty)),
                (None, Some(next)) if property.is_none() && self.types.is_numeric(ty) => {
                    Operand::constant(next, case.span)
                }
                _ if self.types.is_nullable(ty) => Expression::null(case.span).into(),
                _ => {
                    let wanted = match property {
                        Some(position) => format!(
                            "its property `{}`",
                            self.resolver()
                                .resolve_parameter(&syntax.properties[position], true)
                                .0
                                .text
                        ),
                        None => format!("`= …`, of type `{}`", self.wording().spelled(ty)),
                    };
                    self.error(
                        codes::ARGUMENTS,
                        case.name.span,
                        format!("`{}` needs a value for {wanted}", case.name.text),
                    )
                    .into()
                }
            };
            if let OperandKind::Constant(value) = &operand.kind {
                next =
                    Some(Constant::binary(BinaryOperator::Add, value.clone(), Constant::from(1)));
            }
            elements.push(self.coerce(operand, ty));
        }
        Expression::new(ExpressionKind::List(elements), list, syntax.name.span)
    }
}

fn argument_for<'a>(
    case: &'a ast::EnumCase,
    position: usize,
    property: &'a ast::Parameter,
) -> Option<&'a ast::Expression> {
    let named = case
        .arguments
        .iter()
        .find(|it| it.name.as_ref().is_some_and(|name| is_named(property, name)));
    let argument =
        named.or(case.arguments.get(position).filter(|argument| argument.name.is_none()));
    argument.map(|argument| &argument.value).or(property.default.as_ref())
}
