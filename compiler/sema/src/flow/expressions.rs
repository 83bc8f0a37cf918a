//! The paths through expressions.

use collie_diagnostics::Span;

use super::state::State;
use super::walker::{InnerUse, Walker};
use crate::tree::{Expression, ExpressionKind, FunctionId, Logic, Place, Storage, UnaryOperator};
use crate::types::Type;

pub fn is_error(expression: &Expression) -> bool {
    matches!(expression.kind, ExpressionKind::Error)
}

impl Walker<'_> {
    pub fn expressions<'e>(&mut self, expressions: impl IntoIterator<Item = &'e Expression>) {
        for expression in expressions {
            self.expression(expression);
        }
    }

    pub fn expression(&mut self, expression: &Expression) {
        match &expression.kind {
            ExpressionKind::Error => self.findings.has_errors = true,
            ExpressionKind::Literal(_) | ExpressionKind::Default => {}
            ExpressionKind::Read(place) => self.read_place(place, expression.span),
            ExpressionKind::Assign(place, value) => self.assign_place(place, value),
            ExpressionKind::Sequence(statements, value) => {
                self.block(statements);
                self.expression(value);
            }
            ExpressionKind::If(condition, if_true, if_false) => {
                let starts = self.condition(condition);
                self.either(
                    starts,
                    |walker| walker.expression(if_true),
                    |walker| walker.expression(if_false),
                );
            }
            ExpressionKind::Logic(..) => {
                let (if_true, if_false) = self.condition(expression);
                self.state = if_true;
                self.state.join(if_false);
            }
            ExpressionKind::Unary(_, operand)
            | ExpressionKind::Convert(_, operand)
            | ExpressionKind::Is(operand, _)
            | ExpressionKind::TupleMember(operand, _) => self.expression(operand),
            ExpressionKind::Binary(_, left, right) | ExpressionKind::Compare(_, left, right) => {
                self.expressions([&**left, right])
            }
            ExpressionKind::Join(parts)
            | ExpressionKind::List(parts)
            | ExpressionKind::Tuple(parts) => self.expressions(parts),
            ExpressionKind::Call(callee, arguments) => {
                if !self.call_on_this(callee.function, arguments) {
                    self.call(arguments);
                    self.use_function(callee.function, expression.span);
                }
            }
            ExpressionKind::VirtualCall(_, arguments)
            | ExpressionKind::Dynamic(_, arguments)
            | ExpressionKind::New(_, arguments) => {
                self.call(arguments);
            }
            ExpressionKind::ValueCall(callee, arguments) => {
                self.expression(callee);
                self.call(arguments);
            }
            ExpressionKind::Closure(callee) => self.use_function(callee.function, expression.span),
        }
        if self.program.types[expression.ty] == Type::Never {
            self.state = State::default();
        }
    }

    /// The states in which it is true and in which it is not.
    pub fn condition(&mut self, condition: &Expression) -> (State, State) {
        match &condition.kind {
            ExpressionKind::Unary(UnaryOperator::Not, operand)
                if self.program.types[operand.ty] == Type::Bool =>
            {
                let (if_true, if_false) = self.condition(operand);
                (if_false, if_true)
            }
            ExpressionKind::Sequence(statements, value) => {
                self.block(statements);
                self.condition(value)
            }
            ExpressionKind::Logic(logic, left, right) => {
                let is_and = *logic == Logic::And;
                let order =
                    |(first, second)| if is_and { (first, second) } else { (second, first) };
                let (undecided, mut decided) = order(self.condition(left));
                self.state = undecided;
                let (by_both, by_right) = order(self.condition(right));
                decided.join(by_right);
                order((by_both, decided))
            }
            _ => {
                self.expression(condition);
                (self.state.clone(), std::mem::take(&mut self.state))
            }
        }
    }

    fn read_place(&mut self, place: &Place, span: Span) {
        match place {
            Place::Variable(variable) => {
                self.read(*variable, span);
                if self
                    .construction
                    .as_ref()
                    .is_some_and(|construction| construction.this == *variable)
                {
                    self.expose_fields();
                }
            }
            Place::Field(instance, field) if self.is_this(instance) => self.read_field(*field),
            Place::Field(instance, _) => self.expression(instance),
            Place::Element(list, index) => self.expressions([&**list, index]),
        }
    }

    fn assign_place(&mut self, place: &Place, value: &Expression) {
        match place {
            Place::Variable(variable) => {
                // A lambda cannot run before it is stored, so it may call itself through the variable.
                if matches!(value.kind, ExpressionKind::Closure(_)) {
                    self.assign(*variable);
                }
                self.expression(value);
                self.assign(*variable);
            }
            Place::Field(instance, field) if self.is_this(instance) => {
                self.expression(value);
                self.state.fields.remove(field);
            }
            Place::Field(instance, _) => self.expressions([&**instance, value]),
            Place::Element(list, index) => self.expressions([&**list, index, value]),
        }
    }

    /// Any function may assign a global variable; whether one has is checked at run time.
    fn call(&mut self, arguments: &[Expression]) {
        self.expressions(arguments);
        self.state
            .variables
            .retain(|&variable| self.program.variables[variable].storage != Storage::Global);
    }

    fn use_function(&mut self, function: FunctionId, span: Span) {
        if self.program.functions[function].parent.is_some() {
            let (declared, unassigned) =
                (self.findings.declared.len(), self.state.variables.clone());
            self.findings.inner_uses.push(InnerUse { function, span, declared, unassigned });
            self.expose_fields();
        }
    }
}
