//! Lowers expressions, by evaluating their operands and handing them to the operations on values.

use collie_sema::tree::{Conversion, Literal, Logic, Selector};

use super::Body;
use crate::types::tribool;
use crate::values::prelude::*;

impl Body<'_, '_, '_> {
    pub fn expression(&mut self, expression: &Expression) -> Flow {
        let ty = self.concrete(expression.ty);
        match &expression.kind {
            _ if *self.emit.types.kind(ty) == Type::Error => self.emit.code.unreachable(),
            ExpressionKind::Literal(literal) => self.emit.literal(literal, ty),
            kind => self.at(expression.span, |this| {
                let value =
                    this.rounded_quotient(expression).unwrap_or_else(|| this.evaluate(kind, ty))?;
                this.emit.widen(value, ty)
            }),
        }
    }

    /// The value of an expression, as one of this type.
    pub fn operand(&mut self, expression: &Expression, ty: TypeId) -> Flow {
        let value = self.expression(expression)?;
        self.emit.widen(value, ty)
    }

    pub fn expressions(&mut self, expressions: &[Expression]) -> Flow<Vec<Value>> {
        expressions.iter().map(|expression| self.expression(expression)).collect()
    }

    /// Evaluates the parts of a join, and then turns each into what can be appended.
    pub fn pieces(&mut self, parts: &[Expression]) -> Flow<Vec<Value>> {
        self.expressions(parts)?.into_iter().map(|part| self.emit.piece(part)).collect()
    }

    /// Whether it is `@"{x:.2f}"` or its like, which shows `1` and `1.0` alike.
    fn formats_as_real(&self, callee: &Callee, arguments: &[Expression]) -> bool {
        let is_real = |&code: &u32| "feg".chars().any(|conversion| code == u32::from(conversion));
        self.emit.types.instantiator.is_overload_of(callee.function, LibraryFunction::Formatted)
            && matches!(&arguments[1].kind, ExpressionKind::Literal(Literal::Text(spec)) if spec.last().is_some_and(is_real))
    }

    fn evaluate(&mut self, kind: &ExpressionKind, ty: TypeId) -> Flow {
        match kind {
            ExpressionKind::Error => self.emit.code.unreachable(),
            ExpressionKind::Literal(literal) => self.emit.literal(literal, ty),
            ExpressionKind::Default => self.emit.default_value(ty),
            ExpressionKind::Read(place) => self.read(place),
            ExpressionKind::Assign(place, value) => self.assign(place, value),
            ExpressionKind::Sequence(statements, value) => {
                self.statements(statements)?;
                self.expression(value)
            }
            ExpressionKind::If(..) if let Some(value) = self.shared_field(kind) => value,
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
                        Ok(this.emit.boolean(holds))
                    }
                })
            }
            ExpressionKind::Unary(operator, operand) => {
                let operand = self.operand(operand, ty)?;
                self.emit.unary(*operator, operand)
            }
            ExpressionKind::Binary(operator, left, right) => {
                let (left, right) = (self.operand(left, ty)?, self.expression(right)?);
                self.emit.binary(*operator, left, right)
            }
            ExpressionKind::Compare(comparison, left, right) => {
                let (left, right) = (self.expression(left)?, self.expression(right)?);
                self.emit.compare(*comparison, left, right)
            }
            ExpressionKind::Convert(conversion, operand) => {
                let operand = self.expression(operand)?;
                self.emit.convert(operand, ty, Mode::from(*conversion))
            }
            ExpressionKind::Is(operand, target) => {
                let (operand, target) = (self.expression(operand)?, self.concrete(*target));
                Ok(Value::new(ty, self.emit.is(&operand, target)?))
            }
            ExpressionKind::Join(parts) => {
                let pieces = self.pieces(parts)?;
                self.emit.join(pieces)
            }
            ExpressionKind::Call(callee, arguments) => {
                let mut values = self.expressions(arguments)?;
                if self.formats_as_real(callee, arguments) && values[0].ty == TypeId::NUMBER {
                    values[0].parts[0] = self.emit.code.indifferent(values[0].id());
                }
                let callee = self.concrete_callee(callee);
                let captured = self.captured_parts(&callee)?;
                self.emit.call_capturing(&callee, values, &captured)
            }
            ExpressionKind::VirtualCall(callee, arguments) => {
                // An exact receiver needs no box and no dispatch, so it keeps its own type.
                let operands = arguments.iter().enumerate().map(|(index, argument)| {
                    self.expression(if index == 0 { unwidened(argument) } else { argument })
                });
                let operands = operands.collect::<Flow<_>>()?;
                let task = Task::Virtual(self.concrete_callee(callee));
                self.emit.dispatch(task, operands, ty)
            }
            ExpressionKind::ValueCall(function, arguments) => {
                let (function, arguments) =
                    (self.expression(function)?, self.expressions(arguments)?);
                self.emit.call_value(function, arguments)
            }
            ExpressionKind::Dynamic(selector, operands) => {
                let is_indexing = matches!(selector, Selector::Index | Selector::SetIndex);
                let indexed = operands.first().filter(|_| is_indexing).map(|first| first.span);
                let operands = self.expressions(operands)?;
                self.emit.dynamic(selector, operands, ty, indexed)
            }
            ExpressionKind::New(constructor, arguments) => {
                let constructor = self.concrete_callee(constructor);
                let arguments = self.expressions(arguments)?;
                self.emit.construct(ty, &constructor, arguments)
            }
            ExpressionKind::Closure(callee) => {
                let callee = self.concrete_callee(callee);
                let captured = self.captured_parts(&callee)?;
                Ok(self.emit.closure(&callee, &captured, ty))
            }
            ExpressionKind::List(elements) => self.collection_literal(elements, ty),
            ExpressionKind::Tuple(members) => {
                let types = self.emit.types.members_of_tuple(ty).unwrap_or_default();
                let mut parts = Values::new();
                for (member, ty) in members.iter().zip(types) {
                    parts.extend(self.operand(member, ty)?.parts);
                }
                Ok(Value { ty, parts })
            }
            ExpressionKind::TupleMember(tuple, index) => {
                let tuple = self.expression(tuple)?;
                Ok(self.emit.tuple_members(&tuple).swap_remove(*index))
            }
        }
    }

    fn kleene(&mut self, logic: Logic, left: &Expression, right: &Expression) -> Flow {
        let (deciding, keeps_left) = match logic {
            Logic::And => (tribool::FALSE, Condition::Less),
            Logic::Or => (tribool::TRUE, Condition::Greater),
        };
        let left = self.operand(left, TypeId::TRIBOOL)?.id();
        let decides = self.emit.code.int_compare_with(Condition::Equal, Signed, left, deciding);
        let (mut decided, mut undecided) = (self.emit.code.junction(), self.emit.code.junction());
        self.emit.code.fork(decides, &mut decided, &mut undecided);
        let mut merge = self.emit.merge(TypeId::TRIBOOL);
        let value = self.emit.code.enter(decided).map(|()| Value::new(TypeId::TRIBOOL, left));
        self.emit.arrive(&mut merge, value);
        let value = self.emit.code.enter(undecided).and_then(|()| {
            let right = self.operand(right, TypeId::TRIBOOL)?.id();
            let is_left = self.emit.code.int_compare(keeps_left, Signed, left, right);
            Ok(Value::new(TypeId::TRIBOOL, self.emit.code.select(is_left, left, right)))
        });
        self.emit.arrive(&mut merge, value);
        self.emit.resume(merge)
    }
}

pub fn unwidened(expression: &Expression) -> &Expression {
    match &expression.kind {
        ExpressionKind::Convert(Conversion::Widen, inner) => inner,
        _ => expression,
    }
}
