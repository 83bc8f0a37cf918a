//! The arguments of what is looked up at run time. A literal is built before the lookup, so its
//! type has to be foreseen.

use collie_diagnostics::Span;
use collie_syntax::ast;

use crate::body::BodyChecker;
use crate::body::narrowing::Loss;
use crate::candidates::CHANGING;
use crate::codes;
use crate::declarations::Member;
use crate::operands::{Call, CollectionKind, Operand, OperandKind};
use crate::tree::{Expression, Selector};
use crate::types::{Type, TypeId};

/// The list methods whose results nest the element type. Each of those is a new type to look
/// methods up on, so typed results would multiply.
const NESTING: [&str; 4] = ["zip", "groupBy", "splitAt", "chunked"];
/// The list methods that only read the elements of their argument, whatever kind of list it is.
const READING: [&str; 3] = ["zip", "concat", "addAll"];

impl<'a> BodyChecker<'_, 'a> {
    /// The call that a lookup makes once it knows the type of the receiver.
    pub(in crate::body) fn call_found_method(
        &mut self,
        mut receiver: Expression,
        name: &ast::Name,
        mut call: Call<'a>,
    ) -> Operand<'a> {
        let is_among = |names: &[&str]| names.contains(&name.text.as_str());
        if self.types.list_element(receiver.ty).is_some() {
            if is_among(&NESTING) {
                receiver = self.concatenated(vec![receiver], TypeId::ANY, call.span);
            }
            if let [argument] = &mut call.arguments[..]
                && is_among(&READING)
            {
                let source = self.settle(argument.element.value.clone());
                let copy = OperandKind::Collection(CollectionKind::List, vec![self.spread(source)]);
                argument.element.value = Operand::new(copy, call.span);
            }
        }
        self.call_method(receiver.into(), name, call)
    }

    pub(super) fn call_dynamically(
        &mut self,
        receiver: Expression,
        name: &str,
        call: Call<'a>,
    ) -> Expression {
        self.lose(Loss::Call);
        let (mut names, mut values) = (Vec::new(), Vec::new());
        for argument in call.arguments {
            if argument.element.spread.is_some() {
                return self.error(
                    codes::ARGUMENTS,
                    argument.element.value.span,
                    "a call that is looked up at run time cannot spread a list",
                );
            }
            names.push(argument.name.map(|(name, _)| name));
            values.push(argument.element.value);
        }
        self.look_up(Selector::Method(name.into(), names), receiver, values, call.span)
    }

    /// Calls a method of a dynamic value, or assigns to one of its fields or elements.
    pub(in crate::body) fn look_up(
        &mut self,
        selector: Selector,
        receiver: Expression,
        mut arguments: Vec<Operand<'a>>,
        span: Span,
    ) -> Expression {
        // An assignment gives its value, unless the caller has it already.
        let is_at_hand = |it: &Operand| it.typed().is_some() || it.as_constant().is_some();
        let assigned =
            if arguments.last().is_some_and(is_at_hand) { TypeId::NONE } else { TypeId::ANY };
        let (result, stores) = match &selector {
            Selector::Method(name, _) => (TypeId::ANY, CHANGING.contains(&name.as_str())),
            _ => (assigned, selector == Selector::SetIndex),
        };
        let is_list =
            |it: &Operand| matches!(it.kind, OperandKind::Collection(CollectionKind::List, _));
        let mut setup = Vec::new();
        let may_nest = stores && arguments.iter().any(is_list);
        let receiver = if may_nest { self.stash(receiver, &mut setup) } else { receiver };
        let in_array = may_nest.then(|| {
            arguments.iter_mut().all(|it| self.evaluate_operand_ahead(it, &mut setup));
            let values = arguments.iter().map(|it| match is_list(it) {
                true => self.coerce(it.clone(), TypeId::ANY_LIST),
                false => self.dynamic_argument(it.clone()),
            });
            let operands = [receiver.clone()].into_iter().chain(values).collect();
            Expression::dynamic(selector.clone(), operands, result, span)
        });
        let mut operands = vec![receiver.clone()];
        for (position, argument) in arguments.into_iter().enumerate() {
            let is_literal = matches!(argument.kind, OperandKind::Collection(..));
            operands.push(match is_literal && receiver.ty.is_object() {
                true => {
                    let wanted = self.wanted_by_every_class(&selector, position);
                    self.settle_toward(argument, wanted)
                }
                false => self.dynamic_argument(argument),
            });
        }
        let general = Expression::dynamic(selector, operands, result, span);
        // A literal that goes into a `list[object?]` is as untyped as one nested in its literal.
        let Some(in_array) = in_array else { return general };
        let is_array = receiver.is(self.types.list_of(TypeId::ANY));
        self.settle(Operand::choice(is_array, in_array.into(), general.into(), span)).after(setup)
    }

    pub(super) fn dynamic_argument(&mut self, operand: Operand<'a>) -> Expression {
        match operand.kind {
            OperandKind::Callable(ref callable) => {
                self.callable_as(callable, TypeId::ANY_FUNCTION, operand.span)
            }
            OperandKind::Sequence(setup, inner) => self.dynamic_argument(*inner).after(setup),
            _ => self.settle(operand),
        }
    }

    /// The type of the field or parameter, if the user's classes with such a member agree on it.
    fn wanted_by_every_class(&mut self, selector: &Selector, position: usize) -> Option<TypeId> {
        let classes = self.types.classes.iter().filter(|(_, class)| !class.in_library);
        let mut wanted = Vec::new();
        for class in classes.map(|(id, _)| id).collect::<Vec<_>>() {
            let ty = self.types.class_type(class);
            match selector {
                Selector::Set(name) => {
                    if let Some((_, Member::Field(field))) =
                        self.members().find_value_member(ty, name)
                    {
                        wanted.push(self.field_type(field));
                    }
                }
                Selector::Method(name, names) => {
                    for method in self.members().find_methods(ty, name) {
                        let signature = self.signature(method);
                        let mut parameters =
                            signature.parameters.iter().skip(self.function(method).has_this.into());
                        let parameter = match &names[position] {
                            Some(name) => parameters.find(|it| it.name == *name),
                            None => parameters.nth(position),
                        };
                        wanted.extend(parameter.filter(|it| !it.is_rest).map(|it| it.ty));
                    }
                }
                _ => {}
            }
        }
        let &first = wanted.first()?;
        let is_generic = self.types.mentions(first, &|part| matches!(part, Type::Parameter(_)));
        (!is_generic && !first.is_object() && wanted.iter().all(|&it| it == first)).then_some(first)
    }
}
