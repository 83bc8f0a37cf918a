//! How a loop gets the elements of each kind of source.

use collie_diagnostics::{Diagnostic, Span};

use crate::body::BodyChecker;
use crate::body::narrowing::Loss;
use crate::checked::Mark;
use crate::codes;
use crate::ids::VariableId;
use crate::library::{LibraryClass, LibraryFunction};
use crate::operands::{Iteration, Operand, Shape};
use crate::tree::{
    BinaryOperator, Comparison, Conversion, Expression, ExpressionKind, LoopSource, Place,
    Selector, Statement,
};
use crate::types::{Type, TypeId};

impl<'a> BodyChecker<'_, 'a> {
    pub(in crate::body) fn iterate(&mut self, source: Expression) -> Iteration {
        let (ty, span) = (source.ty, source.span);
        let iterator = match self.types.get(ty).clone() {
            Type::List(element) => return self.direct(LoopSource::List(source), element, span),
            Type::AnyList => return self.direct(LoopSource::List(source), TypeId::ANY, span),
            Type::String => return self.direct(LoopSource::Text(source), TypeId::CHARACTER, span),
            Type::Tuple(members) => {
                let element = members
                    .iter()
                    .map(|it| it.ty)
                    .reduce(|a, b| self.relations.join(a, b))
                    .unwrap_or(TypeId::ANY);
                let items = self
                    .split_tuple(source)
                    .into_iter()
                    .map(|member| self.convert(member, element))
                    .collect();
                let list =
                    Expression::new(ExpressionKind::List(items), self.types.list_of(element), span);
                return self.iterate(list);
            }
            Type::Error => source,
            _ if ty.is_object() => return self.iterate_object(source, Self::object_iterator),
            _ if ty.is_dynamic() => self.dynamic_iterator(source),
            Type::Union(parts)
                if parts.iter().all(|&part| self.relations.element_type(part).is_some()) =>
            {
                let elements: Vec<TypeId> = parts
                    .into_iter()
                    .filter_map(|part| self.relations.element_type(part))
                    .collect();
                let element = self.types.union(elements);
                let mut iteration =
                    self.iterate(source.converted(Conversion::Widen, TypeId::OBJECT));
                iteration.element = iteration.element.converted(Conversion::Checked, element);
                return iteration;
            }
            _ if self.relations.as_library_class(ty, LibraryClass::Iterable).is_some() => {
                self.call_member(source, "iterator", [])
            }
            _ if self.relations.as_library_class(ty, LibraryClass::Iterator).is_some() => source,
            _ if self.types.is_proxy(ty) => {
                let target = self.proxy_target(source);
                return self.iterate(target);
            }
            _ => self.report_not_iterable(&source),
        };
        let mut setup = Vec::new();
        let iterator = self.stash(iterator, &mut setup);
        let [test, next] =
            ["hasNext", "next"].map(|method| self.call_member(iterator.clone(), method, []));
        let mut iteration = Iteration::stepped(setup, Some(test), next);
        self.fix_element(&mut iteration);
        iteration
    }

    /// The iteration over the values of a map, and the key of each round. Of a dynamic value that
    /// turns out to be no map, they are the indices and the elements.
    pub(in crate::body) fn iterate_entries(
        &mut self,
        source: &Expression,
    ) -> Option<(Iteration, Expression)> {
        let (span, mut setup) = (source.span, Vec::new());
        if self.relations.as_library_class(source.ty, LibraryClass::Map).is_some() {
            let cursor = self.call_member(source.clone(), "cursor", []);
            let cursor = self.stash(cursor, &mut setup);
            let test = self.call_member(cursor.clone(), "advance", []);
            let [key, value] = ["key", "value"].map(|name| self.read_member(cursor.clone(), name));
            let mut iteration = Iteration::stepped(setup, Some(test), value);
            let key = self.stash(key, &mut iteration.prefix);
            self.fix_element(&mut iteration);
            return Some((iteration, key));
        }
        let mut iteration = if source.ty.is_object() {
            self.iterate_object(source.clone(), |checker, source| {
                let items = checker.dynamic_iterator(source.clone());
                checker.call_library(
                    LibraryFunction::DynamicPairs,
                    [source.into(), items.into()],
                    span,
                )
            })
        } else {
            let element = self
                .relations
                .element_type(source.ty)
                .filter(|_| self.types.list_element(source.ty).is_none())?;
            self.types.library_arguments(element, LibraryClass::Entry)?;
            self.iterate(source.clone())
        };
        let [key, value] =
            ["key", "value"].map(|name| self.read_member(iteration.element.clone(), name));
        iteration.element = value;
        Some((iteration, key))
    }

    pub(super) fn count_up(
        &mut self,
        start: Expression,
        end: Expression,
        inclusive: bool,
    ) -> Iteration {
        let span = start.span.to(end.span);
        self.direct(LoopSource::Count { start, end, inclusive }, TypeId::INTEGER, span)
    }

    /// A range that is written in the loop's header needs no object.
    pub(super) fn iterate_range(
        &mut self,
        bounds: Vec<Operand<'a>>,
        inclusive: bool,
        stated: Option<TypeId>,
        span: Span,
    ) -> Iteration {
        let has_types = bounds.iter().any(|bound| bound.typed().is_some());
        let starts_whole = self.matcher().fits_safely(&bounds[0], TypeId::INTEGER);
        let hint = if has_types { stated } else { stated.or(Some(TypeId::INTEGER)) };
        let Some((bounds, ty)) = self.range_bounds(bounds, hint, span) else {
            return self.iterate(Expression::error(span));
        };
        if self.types.is_integral(ty) && bounds.len() == 2 {
            let [start, end] =
                [0, 1].map(|position| self.convert(bounds[position].clone(), TypeId::INTEGER));
            let mut iteration = self.count_up(start, end, inclusive);
            iteration.element = iteration.element.converted(
                if ty == TypeId::INTEGER { Conversion::Widen } else { Conversion::Checked },
                ty,
            );
            return iteration;
        }
        if ty != TypeId::NUMBER && ty != TypeId::INTEGER {
            let range = self.range_of(
                bounds.into_iter().map(Operand::from).collect(),
                inclusive,
                None,
                span,
            );
            return self.iterate(range);
        }
        let mut setup = Vec::new();
        let bounds: Vec<Expression> =
            bounds.into_iter().map(|bound| self.stash(bound, &mut setup)).collect();
        let first = if starts_whole {
            bounds[0].clone().converted(Conversion::Narrow, TypeId::INTEGER)
        } else {
            Expression::integer(0, span)
        };
        let (counter, step) = self.counter(first, &mut setup);
        let element = if starts_whole {
            counter
        } else {
            self.call_library(
                LibraryFunction::Advanced,
                [bounds[0].clone().into(), counter.into()],
                span,
            )
        };
        let comparison = if inclusive { Comparison::LessOrEqual } else { Comparison::Less };
        let test = bounds.get(1).map(|end| element.clone().compared(comparison, end.clone()));
        let shape = Shape::While { test, step: vec![step], is_counting: starts_whole };
        let mut iteration = Iteration {
            element,
            setup,
            shape,
            prefix: Vec::new(),
            index: None,
            possible_list: None,
        };
        self.fix_element(&mut iteration);
        iteration
    }

    /// The number of the current round, from 0.
    pub(super) fn round_index(&mut self, iteration: &mut Iteration) -> Expression {
        let span = iteration.element.span;
        let index = iteration.index.unwrap_or_else(|| match &mut iteration.shape {
            Shape::Direct(..) => self.new_variable("", TypeId::INTEGER, span),
            Shape::While { step, .. } => {
                let (counter, increment) =
                    self.counter(Expression::integer(0, span), &mut iteration.setup);
                step.push(increment);
                self.temporary(counter, &mut iteration.prefix)
            }
        });
        iteration.index = Some(index);
        self.read(index, span)
    }

    /// The variables for the list and the index, if it may run over a list.
    pub(super) fn element_place(
        &mut self,
        iteration: &mut Iteration,
    ) -> Option<(VariableId, VariableId)> {
        let list = match &mut iteration.shape {
            Shape::Direct(LoopSource::List(source), _) => {
                let span = source.span;
                let list = self.temporary(
                    std::mem::replace(source, Expression::error(span)),
                    &mut iteration.setup,
                );
                *source = self.read(list, span);
                list
            }
            _ => iteration.possible_list?,
        };
        self.round_index(iteration);
        Some((list, iteration.index?))
    }

    fn direct(&mut self, source: LoopSource, element: TypeId, span: Span) -> Iteration {
        let variable = self.new_variable("", element, span);
        Iteration {
            element: self.read(variable, span),
            setup: Vec::new(),
            shape: Shape::Direct(source, variable),
            prefix: Vec::new(),
            index: None,
            possible_list: None,
        }
    }

    /// Computes the element once, at the start of each round.
    fn fix_element(&mut self, iteration: &mut Iteration) {
        let span = iteration.element.span;
        let variable = self.temporary(
            std::mem::replace(&mut iteration.element, Expression::error(span)),
            &mut iteration.prefix,
        );
        iteration.element = self.read(variable, span);
    }

    /// A new variable, and the statement that adds 1 to it.
    fn counter(
        &mut self,
        first: Expression,
        setup: &mut Vec<Statement>,
    ) -> (Expression, Statement) {
        let (span, variable) = (first.span, self.temporary(first, setup));
        self.locals.mark(variable, Mark::Reassigned);
        self.update_variable(variable, |it| it.may_change = true);
        let sum = ExpressionKind::Binary(
            BinaryOperator::Add,
            Box::new(self.read(variable, span)),
            Box::new(Expression::integer(1, span)),
        );
        let increment = ExpressionKind::Assign(
            Place::Variable(variable),
            Box::new(Expression::new(sum, TypeId::INTEGER, span)),
        );
        (
            self.read(variable, span),
            Expression::new(increment, TypeId::INTEGER, span).into_statement(),
        )
    }

    fn iterate_object(
        &mut self,
        source: Expression,
        iterator: impl FnOnce(&mut Self, Expression) -> Expression,
    ) -> Iteration {
        let (span, mut setup) = (source.span, Vec::new());
        let variable = self.temporary(source, &mut setup);
        let iterator = iterator(self, self.read(variable, span));
        let mut iteration = self.iterate(iterator);
        iteration.setup.splice(0..0, setup);
        Iteration { possible_list: Some(variable), ..iteration }
    }

    /// Lists are by far the most common case, so they are read by index.
    fn object_iterator(&mut self, source: Expression) -> Expression {
        let (span, is_list) = (source.span, source.clone().is(TypeId::ANY_LIST));
        let other = self.dynamic_iterator(source.clone());
        let ty = self.types.nullable(other.ty);
        let [null, other] =
            [Expression::null(span), other].map(|it| Box::new(self.convert(it, ty)));
        let other = Expression::new(ExpressionKind::If(Box::new(is_list), null, other), ty, span);
        self.call_library(LibraryFunction::ObjectIterator, [source.into(), other.into()], span)
    }

    fn dynamic_iterator(&mut self, source: Expression) -> Expression {
        self.lose(Loss::Call);
        let span = source.span;
        Expression::dynamic(
            Selector::Iterate,
            vec![source],
            self.types.library_type(LibraryClass::Iterator, &[TypeId::ANY]),
            span,
        )
    }

    fn report_not_iterable(&mut self, source: &Expression) -> Expression {
        let present = self.types.non_null(source.ty);
        if present != source.ty && self.relations.element_type(present).is_some() {
            return self.report_maybe_null(source, "its elements cannot be run over");
        }
        let error = Diagnostic::new(
            codes::NOT_A_SEQUENCE,
            source.span,
            format!("{} has no elements to run over", self.wording().a_type(source.ty)),
        );
        let is_own = self
            .types
            .class_of(source.ty)
            .is_some_and(|class| !self.types.classes[class].in_library);
        self.fail(if is_own {
            error.with_hint(
                "let its class implement `Iterable[T]`, with a method `Iterator[T] iterator()`",
            )
        } else {
            error
        })
    }
}
