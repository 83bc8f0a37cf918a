//! Arithmetic and bit operators on every kind of operand.

use std::rc::Rc;

use collie_diagnostics::Span;
use collie_syntax::ast;

use crate::body::BodyChecker;
use crate::body::narrowing::Loss;
use crate::library::LibraryClass;
use crate::operands::{CollectionKind, Constant, Operand, OperandKind};
use crate::tree::{
    BinaryOperator, Comparison, Conversion, Expression, ExpressionKind, Logic, Selector,
    UnaryOperator,
};
use crate::types::TypeId;

impl<'a> BodyChecker<'_, 'a> {
    pub(super) fn operator_chain(
        &mut self,
        first: &'a ast::Expression,
        rest: &'a [ast::Link],
        expected: Option<TypeId>,
    ) -> Operand<'a> {
        let untyped_list = self.types.list_of(TypeId::ANY);
        let union = expected.filter(|&ty| self.keeps_numbers_apart(ty));
        let expected = expected
            .map(|ty| self.types.non_null(ty))
            .map(|ty| if ty == TypeId::ANY_LIST { untyped_list } else { ty })
            .filter(|&ty| self.types.is_numeric(ty) || self.types.list_element(ty).is_some());
        let hint = |side: &ast::Expression| match side.unparenthesized().kind {
            ast::ExpressionKind::Binary { .. } => expected.or(union),
            _ => expected,
        };
        let mut left = self.operand(first, hint(first));
        for link in rest {
            let operator = BinaryOperator::from_syntax(link.operator);
            let right = self.operand(
                &link.operand,
                hint(&link.operand).filter(|_| !operator.is_some_and(BinaryOperator::is_scaling)),
            );
            let span = first.span.to(link.operand.span);
            left = match operator {
                Some(operator) => self.binary(operator, left, right, expected.or(union), span),
                None => self.regex_test(link.operator, left, right, span).into(),
            };
        }
        left
    }

    pub(in crate::body) fn binary(
        &mut self,
        operator: BinaryOperator,
        left: Operand<'a>,
        right: Operand<'a>,
        expected: Option<TypeId>,
        span: Span,
    ) -> Operand<'a> {
        let [left_type, right_type] = [&left, &right]
            .map(|side| side.ty().unwrap_or_else(|| self.matcher().type_or_dynamic(side)));
        let are_numbers = self.types.is_numeric(left_type) && self.types.is_numeric(right_type);
        match (left.kind, right.kind) {
            _ if left_type == TypeId::ERROR || right_type == TypeId::ERROR => Operand::error(span),
            (OperandKind::Constant(a), OperandKind::Constant(b)) => {
                Operand::constant(Constant::binary(operator, a, b), span)
            }
            (OperandKind::Constant(base), kind) if are_numbers && operator.is_scaling() => {
                let count = self.settle(Operand::new(kind, right.span));
                Operand::constant(Constant::Scaled(operator, Rc::new(base), Rc::new(count)), span)
            }
            (a, b) => {
                let sides = [Operand::new(a, left.span), Operand::new(b, right.span)];
                match sides {
                    [left, right] if are_numbers => {
                        self.arithmetic(operator, left, right, expected, span).into()
                    }
                    _ => self
                        .other_binary(operator, sides, [left_type, right_type], expected, span)
                        .into(),
                }
            }
        }
    }

    fn other_binary(
        &mut self,
        operator: BinaryOperator,
        sides: [Operand<'a>; 2],
        types: [TypeId; 2],
        expected: Option<TypeId>,
        span: Span,
    ) -> Expression {
        let is_join = operator == BinaryOperator::Add && types.iter().any(|ty| ty.is_text());
        let is_dynamic = types.iter().any(|ty| ty.is_dynamic());
        let involves_class = types.iter().any(|&ty| self.types.class_of(ty).is_some());
        let mut sides = Vec::from(sides);
        let is_decided_here = if types[0].is_text() { !is_join } else { !is_dynamic && !is_join };
        if (involves_class && !types[0].is_dynamic()) || (is_decided_here && !types[1].is_object())
        {
            match self.user_operator_toward(operator.symbol(), sides, expected, span) {
                Ok(result) => return result,
                Err(unused) => sides = unused,
            }
        }
        let Ok([left, right]) = <[Operand; 2]>::try_from(sides) else {
            return Expression::error(span);
        };
        if types.iter().any(|&ty| self.types.is_union(ty)) && !is_join && !is_dynamic {
            return self.union_binary(operator, left, right, types, expected, span);
        }
        // A literal that is added to an `array` is as untyped as one that is given to it.
        let extends_array = operator == BinaryOperator::Add && types.contains(&TypeId::ANY_LIST);
        let [left, right] = [left, right].map(|side| match side.kind {
            OperandKind::Collection(CollectionKind::List, _) if extends_array && !is_join => {
                self.coerce(side, TypeId::ANY_LIST)
            }
            _ => self.settle(side),
        });
        let elements = types.map(|ty| {
            self.types.list_element(ty).or((ty == TypeId::ANY_LIST).then_some(TypeId::ANY))
        });
        match (operator, elements) {
            _ if is_join => self.join_text(left, right, span),
            (BinaryOperator::Add, [Some(a), Some(b)]) => {
                let element = self.relations.join(a, b);
                self.concatenated(vec![left, right], element, span)
            }
            _ if is_dynamic => {
                self.lose(Loss::Call);
                Expression::dynamic(
                    Selector::Binary(operator),
                    vec![left, right],
                    TypeId::OBJECT,
                    span,
                )
            }
            (BinaryOperator::Subtract, _) if types.iter().all(|ty| ty.is_character()) => {
                let [left, right] = [left, right]
                    .map(|side| side.converted(Conversion::Cast, TypeId::INTEGER).into());
                self.arithmetic(operator, left, right, None, span)
            }
            (BinaryOperator::Xor, _) if types == [TypeId::BOOL; 2] => {
                Expression { span, ..left.compared(Comparison::NotEqual, right) }
            }
            (BinaryOperator::And | BinaryOperator::Or, _) if types == [TypeId::BOOL; 2] => {
                // Unlike `&&` and `||`, these evaluate both sides.
                let mut setup = Vec::new();
                let [left, right] = [left, right].map(|side| self.stash(side, &mut setup));
                let logic = if operator == BinaryOperator::And { Logic::And } else { Logic::Or };
                Expression { span, ..left.combined(logic, right).after(setup) }
            }
            _ => self.report_operator(operator.symbol(), &left, &right, span),
        }
    }

    /// A new list of the elements of all the sources.
    pub(in crate::body) fn concatenated(
        &mut self,
        sources: Vec<Expression>,
        element: TypeId,
        span: Span,
    ) -> Expression {
        let elements = sources.into_iter().map(|source| self.spread(source)).collect();
        let ty = self.types.list_of(element);
        self.coerce(Operand::new(OperandKind::Collection(CollectionKind::List, elements), span), ty)
    }

    fn join_text(&self, left: Expression, right: Expression, span: Span) -> Expression {
        let mut parts = match left.kind {
            ExpressionKind::Join(parts) => parts,
            _ => vec![left],
        };
        let last = parts.pop().map(|last| self.displayed_now(last));
        parts.extend(last.into_iter().chain([right]));
        Expression::join(parts, span)
    }

    /// Whether it is a union with `decimal` and another numeric alternative.
    fn keeps_numbers_apart(&self, ty: TypeId) -> bool {
        let mut alternatives = self.types.alternatives(ty);
        alternatives.retain(|&it| self.types.is_numeric(it));
        alternatives.len() > 1 && alternatives.contains(&TypeId::DECIMAL)
    }

    /// Arithmetic on a nullable number gives a nullable one. Other unions need the operator on all
    /// their alternatives.
    fn union_binary(
        &mut self,
        operator: BinaryOperator,
        left: Operand<'a>,
        right: Operand<'a>,
        types: [TypeId; 2],
        expected: Option<TypeId>,
        span: Span,
    ) -> Expression {
        let expected = expected.filter(|&ty| self.keeps_numbers_apart(ty));
        let present = types.map(|ty| self.types.non_null(ty));
        let kinds: Vec<TypeId> =
            present.iter().flat_map(|&ty| self.types.alternatives(ty)).collect();
        let are_numbers = kinds.iter().all(|&ty| self.types.is_numeric(ty));
        // `+` on text takes anything, so it is not the `+` of the other alternatives.
        let is_mixed = operator == BinaryOperator::Add && kinds.iter().any(|ty| ty.is_text());
        let mut setup = Vec::new();
        let [left, right] = [left, right].map(|side| self.stash_operand(side, &mut setup));
        let apply = |checker: &mut Self| {
            let position = usize::from(!checker.types.is_union(types[0]));
            let union = checker.settle([&left, &right][position].clone());
            let result = checker.distribute(union, |checker, alternative| {
                let mut sides = [left.clone(), right.clone()];
                match alternative.ty {
                    TypeId::NONE => return Expression::null(span).into(),
                    _ => sides[position] = alternative.into(),
                }
                let [left, right] = sides;
                checker.binary(operator, left, right, expected, span)
            });
            // On its way into such a union, a sum of integers must not be joined into a `decimal`.
            let mut outcomes = Vec::new();
            result.outcomes(&mut outcomes);
            let apart =
                expected.map(|_| checker.types.union(outcomes.iter().filter_map(|it| it.ty())));
            checker.settle_toward(result, apart)
        };
        if are_numbers || (present == types && !is_mixed && self.trial(apply).is_some()) {
            return apply(self).after(setup);
        }
        let (left, right) = (self.settle(left), self.settle(right));
        self.report_operator(operator.symbol(), &left, &right, span)
    }

    pub(in crate::body) fn unary(
        &mut self,
        operator: ast::UnaryOperator,
        operand: Operand<'a>,
        span: Span,
    ) -> Operand<'a> {
        let checked = match operator {
            ast::UnaryOperator::Negate => Some(UnaryOperator::Negate),
            ast::UnaryOperator::Complement => Some(UnaryOperator::Complement),
            ast::UnaryOperator::Not => Some(UnaryOperator::Not),
            ast::UnaryOperator::Plus => None,
        };
        if let OperandKind::Constant(constant) = operand.kind {
            return Operand::constant(
                checked.into_iter().fold(constant, |it, operator| Constant::unary(operator, it)),
                span,
            );
        }
        let value = self.settle(operand);
        let (ty, present) = (value.ty, self.types.non_null(value.ty));
        let working = match checked {
            _ if ty == TypeId::ERROR => return value.into(),
            None if self.types.is_numeric(ty) => return value.into(),
            None if ty.is_object() => {
                return value.converted(Conversion::Checked, TypeId::NUMBER).into();
            }
            Some(checked) if ty.is_object() => {
                if self.environment.assignments.mentions.assigns_anything(operator.symbol()) {
                    self.lose(Loss::Call);
                }
                return Expression::dynamic(
                    Selector::Unary(checked),
                    vec![value],
                    TypeId::OBJECT,
                    span,
                )
                .into();
            }
            Some(UnaryOperator::Negate) if self.types.is_numeric(ty) => {
                Some(self.types.arithmetic_type(ty))
            }
            Some(UnaryOperator::Complement) if self.types.has_bits(ty) => {
                Some(self.types.bitwise_type(ty))
            }
            Some(UnaryOperator::Not) if ty.is_logical() => Some(ty),
            _ => None,
        };
        if let (Some(checked), Some(ty)) = (checked, working) {
            return Expression::new(
                ExpressionKind::Unary(checked, Box::new(self.enter_operation(value, ty))),
                ty,
                span,
            )
            .into();
        }
        if self.types.is_union(ty)
            && self.types.alternatives(present).into_iter().all(|it| self.types.is_numeric(it))
        {
            return self.distribute(value, |checker, it| {
                if it.ty == TypeId::NONE {
                    it.into()
                } else {
                    checker.unary(operator, it.into(), span)
                }
            });
        }
        let result = self.user_operator(operator.symbol(), vec![value.clone().into()], span);
        result.unwrap_or_else(|_| self.report_unary(operator.symbol(), &value, span)).into()
    }

    /// `=~` and `!~`, with the regex on either side.
    fn regex_test(
        &mut self,
        operator: ast::BinaryOperator,
        left: Operand<'a>,
        right: Operand<'a>,
        span: Span,
    ) -> Expression {
        let sides = match self.user_operator(operator.symbol(), vec![left, right], span) {
            Ok(result) => return result,
            Err(sides) => sides,
        };
        let mut setup = Vec::new();
        let sides: Vec<Operand> =
            sides.into_iter().map(|side| self.stash_operand(side, &mut setup)).collect();
        let [left, right] = [0, 1].map(|position| self.settle(sides[position].clone()));
        let regex_type = self.types.library_type(LibraryClass::Regex, &[]);
        let (regex, text) = if left.ty == regex_type { (&left, &right) } else { (&right, &left) };
        if self.relations.conversion_cost(regex.ty, regex_type).is_none()
            || self.relations.conversion_cost(text.ty, TypeId::STRING).is_none()
        {
            return self.report_operator(operator.symbol(), &left, &right, span);
        }
        let (regex, text) = (self.convert(regex.clone(), regex_type), [text.clone().into()]);
        match operator {
            ast::BinaryOperator::Matches => self.call_member(regex, "match", text).after(setup),
            _ => self.call_member(regex, "isMatch", text).negated().after(setup),
        }
    }
}
