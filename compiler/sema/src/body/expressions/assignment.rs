//! Assignment in all its forms: `=`, `+=` and its kin, `++` and `--`.

use collie_diagnostics::Span;
use collie_syntax::ast;

use super::names::Head;
use super::postfix::Guards;
use super::targets::Target;
use crate::body::BodyChecker;
use crate::body::narrowing::Loss;
use crate::library::LibraryClass;
use crate::operands::{Constant, Operand};
use crate::tree::{
    BinaryOperator, Conversion, Expression, ExpressionKind, Place, Selector, Statement,
    StatementKind,
};
use crate::types::{FloatSign, Type, TypeId};

impl<'a> BodyChecker<'_, 'a> {
    pub(super) fn assignment(
        &mut self,
        operator: Option<ast::BinaryOperator>,
        target: &'a ast::Expression,
        value: &'a ast::Expression,
        span: Span,
    ) -> Expression {
        use ast::ExpressionKind::{List, Map, Tuple};
        let Some(operator) = operator else {
            if matches!(target.kind, List(_) | Map(_) | Tuple { .. }) {
                return self.destructuring_assignment(target, value, span);
            }
            let mut guards = Guards::new();
            let target = self.target(target, &mut guards);
            let hint = self.target_type(&target);
            let value = self.operand(value, hint);
            let stored = self.store(target, value, span);
            let result = self.guarded(stored.into(), guards, span);
            return self.settle(result);
        };
        self.update(target, span, |checker, target, old, _| {
            match BinaryOperator::from_syntax(operator) {
                Some(operator) => {
                    let hint = Some(old.ty).filter(|_| !operator.is_scaling());
                    let right = checker.operand(value, hint);
                    checker.compound(operator, target, old, right, span)
                }
                None => {
                    let (skipped, hint) =
                        (checker.split_by_type(&old, TypeId::NONE).1, checker.target_type(&target));
                    let fallback = checker.operand(value, hint);
                    let stored = checker.store(target, fallback, span);
                    checker.rejoin(skipped);
                    let result = checker.or_else(old, stored.into());
                    checker.settle(result)
                }
            }
        })
    }

    pub(super) fn step(
        &mut self,
        operator: ast::StepOperator,
        is_prefix: bool,
        target: &'a ast::Expression,
        span: Span,
    ) -> Expression {
        self.update(target, span, |checker, target, mut old, setup| {
            let present = checker.types.non_null(old.ty);
            let is_character = matches!(old.ty, TypeId::CHAR | TypeId::CHARACTER);
            let is_number = checker
                .types
                .alternatives(present)
                .into_iter()
                .all(|it| checker.types.is_numeric(it));
            if !is_number && !old.ty.is_object() && !is_character {
                return checker.report_unary(operator.symbol(), &old, span);
            }
            let operator = if operator == ast::StepOperator::Increment {
                BinaryOperator::Add
            } else {
                BinaryOperator::Subtract
            };
            let change = |checker: &mut Self, old: Expression| {
                let (one, ty) = (Operand::constant(Constant::from(1), span), old.ty);
                if !is_character {
                    return checker.compound(operator, target, old, one, span);
                }
                let code = old.converted(Conversion::Cast, TypeId::INTEGER);
                let code = checker.binary(operator, code.into(), one, None, span);
                let next = checker.settle(code).converted(Conversion::Cast, ty);
                checker.store(target, next.into(), span)
            };
            if is_prefix {
                return change(checker, old);
            }
            let before = checker.temporary(old, setup);
            old = checker.read(before, span);
            let stored = change(checker, old.clone());
            old.after(vec![stored.into_statement()])
        })
    }

    /// Reads a target and assigns it, with its operands evaluated once.
    fn update(
        &mut self,
        syntax: &'a ast::Expression,
        span: Span,
        change: impl FnOnce(&mut Self, Target<'a>, Expression, &mut Vec<Statement>) -> Expression,
    ) -> Expression {
        let (mut guards, mut setup) = (Guards::new(), Vec::new());
        let target = self.target(syntax, &mut guards);
        let target = self.stash_target(target, &mut setup);
        let old = match target.clone() {
            Target::Place(place, ty) => {
                self.narrowed(Expression::new(ExpressionKind::Read(place), ty, syntax.span))
            }
            Target::Indexed(container, index) => self.indexed(container, index, syntax.span),
            Target::Forwarded(receiver, name) => {
                let member = self.member_of(receiver, &name, syntax.span);
                self.settle(member)
            }
            Target::Error => Expression::error(span),
        };
        let changed = change(self, target, old, &mut setup).after(setup);
        let result = self.guarded(changed.into(), guards, span);
        self.settle(result)
    }

    /// Where arithmetic leaves a narrow type, as in `b += 1`, the result is checked on its way back.
    fn compound(
        &mut self,
        operator: BinaryOperator,
        target: Target<'a>,
        old: Expression,
        right: Operand<'a>,
        span: Span,
    ) -> Expression {
        let (declared, ty) = (old.ty, self.types.non_null(old.ty));
        let is_within = right.ty().is_some_and(|right| self.relations.widens(right, ty));
        let result = self.binary(operator, old.into(), right, Some(ty), span);
        let given = result.ty().map(|given| self.types.non_null(given));
        let is_checked = match *self.types.get(ty) {
            Type::Int(int) => given == Some(TypeId::INTEGER) && (is_within || !int.is_machine()),
            Type::Float(float) => {
                float.sign != FloatSign::Any && given == Some(self.types.arithmetic_type(ty))
            }
            _ => false,
        };
        let result = if is_checked {
            self.settle(result).converted(Conversion::Checked, declared).into()
        } else {
            result
        };
        self.store(target, result, span)
    }

    /// Assigns the value, which is also the result.
    pub(in crate::body) fn store(
        &mut self,
        target: Target<'a>,
        mut value: Operand<'a>,
        span: Span,
    ) -> Expression {
        if let Target::Place(place, ty) = target {
            return self.store_in_place(place, ty, value, span);
        }
        let mut setup = Vec::new();
        let hint = self.target_type(&target);
        let target = self.stash_target(target, &mut setup);
        if let Target::Indexed(container, index) = &target {
            self.make_room_to_append(container, index, &mut value, &mut setup, span);
        }
        let value = if let Some(ty) = hint { self.coerce(value, ty).into() } else { value };
        // An empty container has to see the parameter that it is passed as.
        let is_kept = value.as_constant().is_some() || value.typed().is_some();
        let value = if is_kept { self.stash_operand(value, &mut setup) } else { value };
        let result = is_kept.then(|| self.settle(value.clone()));
        let stored = match target {
            Target::Indexed(container, index) => self.store_element(container, index, value, span),
            Target::Forwarded(receiver, name) => self.store_forwarded(receiver, name, value, span),
            _ => return Expression::error(span),
        };
        let Some(result) = result else { return stored.after(setup) };
        setup.push(stored.into_statement());
        result.after(setup)
    }

    pub(super) fn store_element(
        &mut self,
        container: Expression,
        index: Operand<'a>,
        value: Operand<'a>,
        span: Span,
    ) -> Expression {
        if container.ty.is_dynamic() {
            return self.look_up(Selector::SetIndex, container, vec![index, value], span);
        }
        if self.types.is_union(container.ty) && !self.types.is_nullable(container.ty) {
            return self.on_each_alternative(
                container,
                [index, value],
                |checker, container, [index, value]| {
                    let target = checker.element_target(container, index);
                    checker.store(target, value, span)
                },
            );
        }
        self.user_operator("[]=", vec![container.into(), index, value], span)
            .unwrap_or_else(|operands| self.report_indexing("[]=", operands, span))
    }

    fn store_forwarded(
        &mut self,
        receiver: Expression,
        name: ast::Name,
        value: Operand<'a>,
        span: Span,
    ) -> Expression {
        self.lose(Loss::Call);
        self.lose(Loss::AnyField);
        if receiver.ty.is_object() {
            return self.with_own_access(receiver, &name.text, |checker, it| {
                if it.ty.is_object() {
                    let selector = Selector::Set(name.text.clone());
                    return checker.look_up(selector, it, vec![value.clone()], span).into();
                }
                let target = checker.member_target(Head::Value(it.into()), &name);
                checker.store(target, value.clone(), span).into()
            });
        }
        let inner = self
            .types
            .library_arguments(receiver.ty, LibraryClass::Proxy)
            .map_or(TypeId::ERROR, |it| it[0]);
        let field = self.member_target(Head::Value(Operand::of_type(inner)), &name);
        let (hint, mut setup) = (self.target_type(&field), Vec::new());
        let value = self.settle_toward(value, hint);
        let value = self.stash(value, &mut setup);
        let instance = self.call_member(
            receiver,
            "forSet",
            [Expression::text(&name.text, span).into(), value.clone().into()],
        );
        let target = self.member_target(Head::Value(instance.into()), &name);
        self.store(target, value.into(), span).after(setup)
    }

    fn store_in_place(
        &mut self,
        place: Place,
        ty: TypeId,
        value: Operand<'a>,
        span: Span,
    ) -> Expression {
        let (given, mut outcomes) = (self.matcher().assigned_type(&value, ty), Vec::new());
        value.outcomes(&mut outcomes);
        let is_proved = !outcomes.iter().filter_map(|it| it.typed()).any(Expression::is_assumed);
        let value = self.coerce_for(value, ty, |checker| match place {
            Place::Variable(variable) => {
                format!("`{}` holds", checker.variable(variable).name)
            }
            Place::Field(_, field) => {
                format!("`{}` holds", checker.declarations.fields[field].name)
            }
            Place::Element(..) => "an element of this list is".into(),
        });
        let mut element_of = None;
        match place {
            Place::Variable(variable) => {
                self.lose(Loss::Variable(variable));
                element_of = self.variable(variable).element_of.map(|it| (variable, it));
            }
            Place::Field(_, field) => self.lose(Loss::Field(field, given)),
            Place::Element(..) => {}
        }
        if given != ty {
            self.note_assigned(
                &Expression::new(ExpressionKind::Read(place.clone()), ty, span),
                given,
                is_proved,
            );
        }
        let stored = Expression::new(ExpressionKind::Assign(place, Box::new(value)), ty, span);
        let Some((variable, (list, index))) = element_of else {
            return stored.converted(Conversion::Narrow, if is_proved { given } else { ty });
        };
        // Assigning a loop variable writes the element too.
        // A failed check of the index quotes the list, as the loop's header has it.
        let source = self.read(list, self.variable(list).span);
        let target = self.element_target(source, self.read(index, span).into());
        let element = self.target_type(&target).unwrap_or(ty);
        let written = self.store(
            target,
            self.read(variable, span).converted(Conversion::Checked, element).into(),
            span,
        );
        let (source, mut written) = (self.read(list, span), written.into_statement());
        if source.ty.is_object() {
            written =
                StatementKind::If(source.is(TypeId::ANY_LIST), vec![written], Vec::new()).at(span);
        }
        self.read(variable, span).after(vec![stored.into_statement(), written])
    }
}
