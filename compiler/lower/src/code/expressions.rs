//! Lowers expressions, by evaluating their operands and handing them to the operations on values.

use collie_sema::tree::{Conversion, Literal, Logic, Selector};

use crate::prelude::*;

/// A `tribool` is ordered so that Kleene's `&&` is the minimum and `||` the maximum.
pub mod tribool {
    pub const FALSE: i64 = 0;
    pub const UNSET: i64 = 1;
    pub const TRUE: i64 = 2;
}

impl Emitter<'_, '_, '_> {
    pub fn expression(&mut self, expression: &Expression) -> Flow {
        let ty = self.concrete(expression.ty);
        match &expression.kind {
            _ if *self.shared.kind(ty) == Type::Error => self.unreachable(),
            ExpressionKind::Literal(literal) => self.literal(literal, ty),
            kind => self.at(expression.span, |this| {
                let value =
                    this.rounded_quotient(expression).unwrap_or_else(|| this.evaluate(kind, ty))?;
                this.widen(value, ty)
            }),
        }
    }

    /// The value of an expression, as one of this type.
    pub fn operand(&mut self, expression: &Expression, ty: TypeId) -> Flow {
        let value = self.expression(expression)?;
        self.widen(value, ty)
    }

    pub fn expressions(&mut self, expressions: &[Expression]) -> Flow<Vec<Value>> {
        expressions.iter().map(|expression| self.expression(expression)).collect()
    }

    /// Whether it is `@"{x:.2f}"` or its like, which shows `1` and `1.0` alike.
    fn formats_as_real(&self, callee: &Callee, arguments: &[Expression]) -> bool {
        let is_real = |&code: &u32| "feg".chars().any(|conversion| code == u32::from(conversion));
        self.shared.instantiator.is_overload_of(callee.function, LibraryFunction::Formatted)
            && matches!(&arguments[1].kind, ExpressionKind::Literal(Literal::Text(spec)) if spec.last().is_some_and(is_real))
    }

    fn evaluate(&mut self, kind: &ExpressionKind, ty: TypeId) -> Flow {
        match kind {
            ExpressionKind::Error => self.unreachable(),
            ExpressionKind::Literal(literal) => self.literal(literal, ty),
            ExpressionKind::Default => self.default_value(ty),
            ExpressionKind::Read(place) => self.read(place),
            ExpressionKind::Assign(place, value) => self.assign(place, value),
            ExpressionKind::Sequence(statements, value) => {
                self.statements(statements)?;
                self.expression(value)
            }
            ExpressionKind::If(condition, first, second) => {
                self.conditional(condition, ty, |this, holds| {
                    this.expression(if holds { first } else { second })
                })
            }
            ExpressionKind::Logic(logic, left, right) if ty == TypeId::TRIBOOL => {
                self.kleene(*logic, left, right)
            }
            ExpressionKind::Logic(logic, left, right) => {
                self.conditional(left, ty, |this, holds| {
                    if holds == (*logic == Logic::And) {
                        this.expression(right)
                    } else {
                        Ok(this.boolean(holds))
                    }
                })
            }
            ExpressionKind::Unary(operator, operand) => {
                let operand = self.operand(operand, ty)?;
                self.unary(*operator, operand)
            }
            ExpressionKind::Binary(operator, left, right) => {
                let (left, right) = (self.operand(left, ty)?, self.expression(right)?);
                self.binary(*operator, left, right)
            }
            ExpressionKind::Compare(comparison, left, right) => {
                let (left, right) = (self.expression(left)?, self.expression(right)?);
                self.compare(*comparison, left, right)
            }
            ExpressionKind::Convert(conversion, operand) => {
                let operand = self.expression(operand)?;
                self.convert(operand, ty, Mode::from(*conversion))
            }
            ExpressionKind::Is(operand, target) => {
                let (operand, target) = (self.expression(operand)?, self.concrete(*target));
                Ok(Value::new(ty, self.is(&operand, target)?))
            }
            ExpressionKind::Join(parts) => {
                let pieces = self.pieces(parts)?;
                self.join(pieces)
            }
            ExpressionKind::Call(callee, arguments) => {
                let mut values = self.expressions(arguments)?;
                if self.formats_as_real(callee, arguments) && values[0].ty == TypeId::NUMBER {
                    values[0].parts[0] = self.indifferent(values[0].id());
                }
                let callee = self.concrete_callee(callee);
                self.call(&callee, values)
            }
            ExpressionKind::VirtualCall(callee, arguments) => {
                // An exact receiver needs no box and no dispatch, so it keeps its own type.
                let operands = arguments.iter().enumerate().map(|(index, argument)| {
                    self.expression(if index == 0 { unwidened(argument) } else { argument })
                });
                let operands = operands.collect::<Flow<_>>()?;
                let task = Task::Virtual(self.concrete_callee(callee));
                self.dispatch(task, operands, ty)
            }
            ExpressionKind::ValueCall(function, arguments) => {
                let (function, arguments) =
                    (self.expression(function)?, self.expressions(arguments)?);
                self.call_value(function, arguments)
            }
            ExpressionKind::Dynamic(selector, operands) => {
                let is_indexing = matches!(selector, Selector::Index | Selector::SetIndex);
                let indexed = operands.first().filter(|_| is_indexing).map(|first| first.span);
                let operands = self.expressions(operands)?;
                self.dynamic(selector, operands, ty, indexed)
            }
            ExpressionKind::New(constructor, arguments) => {
                let constructor = self.concrete_callee(constructor);
                let arguments = self.expressions(arguments)?;
                self.construct(ty, &constructor, arguments)
            }
            ExpressionKind::Closure(callee) => {
                let callee = self.concrete_callee(callee);
                self.closure(callee, ty)
            }
            ExpressionKind::List(elements) => self.list_literal(elements, ty),
            ExpressionKind::Tuple(members) => {
                let types = self.shared.members_of_tuple(ty).unwrap_or_default();
                let mut parts = Values::new();
                for (member, ty) in members.iter().zip(types) {
                    parts.extend(self.operand(member, ty)?.parts);
                }
                Ok(Value { ty, parts })
            }
            ExpressionKind::TupleMember(tuple, index) => {
                let tuple = self.expression(tuple)?;
                Ok(self.tuple_members(&tuple).swap_remove(*index))
            }
        }
    }

    fn kleene(&mut self, logic: Logic, left: &Expression, right: &Expression) -> Flow {
        let (deciding, keeps_left) = match logic {
            Logic::And => (tribool::FALSE, Condition::Less),
            Logic::Or => (tribool::TRUE, Condition::Greater),
        };
        let left = self.operand(left, TypeId::TRIBOOL)?.id();
        let decides = self.int_compare_with(Condition::Equal, Signed, left, deciding);
        let combine = |this: &mut Self| {
            let right = this.operand(right, TypeId::TRIBOOL)?.id();
            let is_left = this.int_compare(keeps_left, Signed, left, right);
            Ok(Value::new(TypeId::TRIBOOL, this.select(is_left, left, right)))
        };
        self.choose(decides, TypeId::TRIBOOL, |_| Ok(Value::new(TypeId::TRIBOOL, left)), combine)
    }
}

pub fn unwidened(expression: &Expression) -> &Expression {
    match &expression.kind {
        ExpressionKind::Convert(Conversion::Widen, inner) => inner,
        _ => expression,
    }
}
