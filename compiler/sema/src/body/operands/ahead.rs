//! Evaluates operands ahead of a call that is made in several branches, so that their code is not
//! copied into each. What is left of an operand still fits the same types.

use crate::body::BodyChecker;
use crate::ids::VariableId;
use crate::operands::{CollectionKind, Element, Operand, OperandKind};
use crate::tree::{
    BinaryOperator, Comparison, Conversion, Expression, ExpressionKind, Literal, Statement,
    StatementKind,
};
use crate::types::{Type, TypeId};

impl<'a> BodyChecker<'_, 'a> {
    /// Goes from left to right, and tells whether it reached the end. It stops at a part that cannot
    /// be computed without knowing its type, because nothing may overtake that part.
    pub(in crate::body) fn evaluate_ahead<'e>(
        &mut self,
        elements: impl IntoIterator<Item = &'e mut Element<'a>>,
        setup: &mut Vec<Statement>,
    ) -> bool
    where
        'a: 'e,
    {
        elements.into_iter().all(|element| {
            if element.spread.is_none() {
                return self.evaluate_operand_ahead(&mut element.value, setup);
            }
            let copy = OperandKind::Collection(CollectionKind::List, vec![element.clone()]);
            let copy = self.settle(Operand::new(copy, element.value.span));
            let copy = self.stash(copy, setup);
            *element = self.spread(copy);
            true
        })
    }

    pub(in crate::body) fn evaluate_operand_ahead(
        &mut self,
        operand: &mut Operand<'a>,
        setup: &mut Vec<Statement>,
    ) -> bool {
        if operand.has_parts() && has_one_type(operand) {
            let whole = std::mem::replace(operand, Operand::error(operand.span));
            *operand = self.settle(whole).into();
        }
        match &mut operand.kind {
            OperandKind::Typed(value) => {
                self.evaluate_value_ahead(value, setup);
                true
            }
            OperandKind::Character(_) | OperandKind::Callable(_) | OperandKind::Constant(_) => {
                self.is_inert(operand)
            }
            OperandKind::Tuple(members) => {
                members.iter_mut().all(|(_, member)| self.evaluate_operand_ahead(member, setup))
            }
            OperandKind::Collection(_, elements) => self.evaluate_ahead(elements, setup),
            OperandKind::Sequence(statements, inner) => {
                setup.append(statements);
                *operand = std::mem::replace(inner, Operand::error(operand.span));
                self.evaluate_operand_ahead(operand, setup)
            }
            OperandKind::Choice(arms, last) => match &mut arms[..] {
                [(test, first)] if self.is_inert(first) && self.is_inert(last) => {
                    self.evaluate_value_ahead(test, setup);
                    true
                }
                _ => self.evaluate_choice_ahead(arms, last, setup),
            },
        }
    }

    /// Runs the tests and the chosen arm now, and leaves a choice among what they have computed:
    ///
    /// ```text
    /// b ? f() : 0      chosen = b ? 0 : 1;  kept = chosen == 0 ? { t = f(); t } : null;
    ///                  and what is left is   chosen == 0 ? { t = kept; t } : 0
    /// ```
    fn evaluate_choice_ahead(
        &mut self,
        arms: &mut [(Expression, Operand<'a>)],
        last: &mut Operand<'a>,
        setup: &mut Vec<Statement>,
    ) -> bool {
        let mut evaluated = Vec::new();
        for mut result in arms.iter().map(|(_, result)| result).chain([&*last]).cloned() {
            let mut statements = Vec::new();
            if !self.evaluate_operand_ahead(&mut result, &mut statements) {
                return false;
            }
            let Some(variables) = self.lasting_variables(&statements) else { return false };
            evaluated.push((statements, variables, result));
        }
        let span = last.span;
        let number = |position: usize| {
            Expression::literal(Literal::Integer(position.into()), TypeId::I32, span)
        };
        let tests =
            arms.iter_mut().map(|(test, _)| std::mem::replace(test, Expression::error(span)));
        let chosen =
            tests.enumerate().rfold(number(evaluated.len() - 1), |otherwise, (position, test)| {
                either(test, number(position), otherwise)
            });
        let chosen = self.stash(chosen, setup);
        for (position, (statements, variables, result)) in evaluated.into_iter().enumerate() {
            let is_chosen = chosen.clone().compared(Comparison::Equal, number(position));
            let again = self.keep_if(&is_chosen, statements, &variables, setup);
            // Unlike `Operand::after`, this keeps a narrowing or a mask in sight.
            let result =
                Operand { span: result.span, kind: OperandKind::Sequence(again, Box::new(result)) };
            match arms.get_mut(position) {
                Some(arm) => *arm = (is_chosen, result),
                None => *last = result,
            }
        }
        true
    }

    /// The variables that the statements declare for what follows them, unless one cannot be copied.
    fn lasting_variables(&self, statements: &[Statement]) -> Option<Vec<VariableId>> {
        let declared = statements.iter().filter_map(|statement| match statement.kind {
            StatementKind::Declare(variable, _) => Some(variable),
            _ => None,
        });
        // What is left reads nothing that may change, as that has been stashed.
        let lasting: Vec<_> = declared.filter(|&it| !self.variable(it).may_change).collect();
        let has_value = |&variable: &VariableId| {
            !self
                .types
                .mentions(self.variable(variable).ty, &|it| matches!(it, Type::Never | Type::Error))
        };
        let is_unset = |it: &Statement| matches!(it.kind, StatementKind::Declare(it, None) if lasting.contains(&it));
        (lasting.iter().all(has_value) && !statements.iter().any(is_unset)).then_some(lasting)
    }

    /// Runs the statements now if the test holds. Gives statements that declare the variables again,
    /// with the same values, wherever it is known to hold.
    fn keep_if(
        &mut self,
        test: &Expression,
        statements: Vec<Statement>,
        variables: &[VariableId],
        setup: &mut Vec<Statement>,
    ) -> Vec<Statement> {
        let span = test.span;
        if variables.is_empty() {
            let run = (!statements.is_empty())
                .then(|| StatementKind::If(test.clone(), statements, Vec::new()));
            setup.extend(run.map(|it| it.at(span)));
            return Vec::new();
        }
        let mut values: Vec<_> =
            variables.iter().map(|&variable| self.read(variable, span)).collect();
        // A tuple that may be `null` is on the heap, so a single value goes without one.
        let whole = values.pop_if(|_| variables.len() == 1).unwrap_or_else(|| {
            let ty = self.types.tuple_of(&Vec::from_iter(values.iter().map(|value| value.ty)));
            Expression::new(ExpressionKind::Tuple(values), ty, span)
        });
        let ty = whole.ty;
        let [computed, skipped] = [whole.after(statements), Expression::null(span)]
            .map(|it| it.converted(Conversion::Widen, self.types.nullable(ty)));
        let kept = self
            .stash(either(test.clone(), computed, skipped), setup)
            .converted(Conversion::Narrow, ty);
        let members = if variables.len() == 1 { vec![kept] } else { self.split_tuple(kept) };
        let declare = |(&variable, member)| StatementKind::Declare(variable, Some(member)).at(span);
        variables.iter().zip(members).map(declare).collect()
    }

    /// A narrowing and a mask stay in sight, as each lets the value fit more types.
    fn evaluate_value_ahead(&mut self, value: &mut Expression, setup: &mut Vec<Statement>) {
        let (ty, is_narrowed) = (value.ty, value.unnarrowed().is_some());
        let taken = std::mem::replace(value, Expression::error(value.span));
        let span = taken.span;
        *value = match &taken.kind {
            ExpressionKind::Convert(conversion, wide) if is_narrowed => {
                self.stash((**wide).clone(), setup).converted(*conversion, ty)
            }
            ExpressionKind::Binary(BinaryOperator::And, left, right)
                if left.ty == ty
                    && right.ty == ty
                    && let Some(mask) =
                        [left, right].iter().find(|side| side.whole_literal().is_some()) =>
            {
                let mask = (*mask).clone();
                let masked = Box::new(self.stash(taken, setup));
                Expression::new(ExpressionKind::Binary(BinaryOperator::And, masked, mask), ty, span)
            }
            _ => self.stash(taken, setup),
        };
    }
}

/// Whether all that it may turn out to be have the same type, and that type alone tells what they fit.
fn has_one_type(operand: &Operand) -> bool {
    let mut outcomes = Vec::new();
    operand.outcomes(&mut outcomes);
    outcomes.iter().all(|outcome| {
        outcome.typed().is_some_and(|value| {
            outcome.ty() == outcomes[0].ty()
                && value.unnarrowed().is_none()
                && !matches!(value.kind, ExpressionKind::Binary(BinaryOperator::And, ..))
        })
    })
}

fn either(test: Expression, if_true: Expression, if_false: Expression) -> Expression {
    let (ty, span) = (if_true.ty, test.span);
    Expression::new(
        ExpressionKind::If(Box::new(test), Box::new(if_true), Box::new(if_false)),
        ty,
        span,
    )
}
