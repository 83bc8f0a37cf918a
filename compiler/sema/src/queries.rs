//! What the lowering asks of a checked program, once it knows concrete types.

use collie_diagnostics::Span;
use collie_syntax::ast;

use crate::Checker;
use crate::body::{Context, Head, Operand, Returns};
use crate::calls::{Argument, Call};
use crate::sources::PRELUDE;
use crate::symbols::{Home, Origin};
use crate::tree::{
    Callee, Conversion, Expression, FunctionId, Implementation, Program, Selector, StatementKind,
    UnaryOperator,
};
use crate::types::TypeId;

impl<'a> Checker<'a> {
    pub fn program(&self) -> &Program {
        &self.program
    }

    /// The function's implementation, which is checked now if it has not been.
    pub fn body(&mut self, function: FunctionId) -> Implementation {
        self.check_body(function);
        self.program.functions[function].implementation.clone()
    }

    /// What a value of exactly this type runs for a virtual method.
    pub fn implementation_of(&mut self, exact: TypeId, method: &Callee) -> Callee {
        let (name, outer_count) =
            (self.functions[method.function].name, self.signature(method.function).outer_count);
        // Overloads that differ in the declaration can coincide for some type arguments.
        let declared = self.class_of(exact).map_or(exact, |class| self.class_type(class));
        let found = self.within(self.everywhere(true), |checker| {
            let mut members = checker.find_methods(declared, name);
            members.extend(checker.find_extension_members(name));
            members.into_iter().find(|&it| {
                !checker.is_abstract(it)
                    && checker.have_same_parameters(it, method.function, Some(declared))
            })
        });
        match found.and_then(|function| Some((function, self.owner_arguments(function, exact)?))) {
            Some((function, mut type_arguments)) => {
                type_arguments.extend(&method.type_arguments[outer_count..]);
                Callee { function, type_arguments }
            }
            None if self.is_property(method.function) => self
                .dynamic(&Selector::Get(name.into()), &[exact])
                .unwrap_or_else(|| method.clone()),
            None => method.clone(),
        }
    }

    /// The type as a program may know it: with each `@internal` class replaced by its nearest public
    /// supertype.
    pub fn public_type(&mut self, ty: TypeId) -> TypeId {
        let is_internal = |checker: &Self, ty| {
            checker.class_of(ty).is_some_and(|class| checker.program.classes[class].is_internal)
        };
        if is_internal(self, ty) {
            let public = self.supertypes(ty).iter().copied().find(|&it| !is_internal(self, it));
            return public.map_or(TypeId::OBJECT, |it| self.public_type(it));
        }
        self.map_parts(ty, Self::public_type)
    }

    /// The alternative of `to` that a value is implicitly converted to, if that cannot fail.
    pub fn widening_target(&mut self, from: TypeId, to: TypeId) -> Option<TypeId> {
        let best = self.best_alternative(from, to);
        best.filter(|&(_, cost)| cost < crate::typing::cost::CHECKED).map(|(target, _)| target)
    }

    /// The method with so many parameters that a class declares or inherits.
    pub fn own_method(&mut self, ty: TypeId, name: &str, argument_count: usize) -> Option<Callee> {
        let methods = self.within(self.everywhere(true), |checker| checker.find_methods(ty, name));
        let function = methods.into_iter().find(|&it| {
            let signature = self.signature(it);
            self.functions[it].has_this
                && !self.is_property(it)
                && signature.parameters.len() == argument_count + 1
                && signature.own_type_parameters().is_empty()
        })?;
        Some(Callee { function, type_arguments: self.owner_arguments(function, ty)? })
    }

    pub fn default_constructor(&mut self, ty: TypeId) -> Option<Callee> {
        let candidates = self.constructors_of(ty, true).tiers.concat();
        let found =
            candidates.into_iter().find(|it| self.signature(it.function).parameters.is_empty())?;
        Some(Callee { function: found.function, type_arguments: found.known })
    }

    /// The first function of the library with this name that takes these types. With
    /// `exact_first`, its first parameter has to be of the very type.
    pub fn library_call(
        &mut self,
        name: &str,
        arguments: &[TypeId],
        exact_first: bool,
    ) -> Option<Callee> {
        self.within(self.module_context(PRELUDE), |checker| {
            let call = Call::with_operands(
                None,
                arguments.iter().map(|&ty| Operand::of_type(ty)),
                Span::default(),
            );
            let modules = (0..checker.sources.modules.len()).filter(|&it| checker.is_library(it));
            let candidates =
                modules.flat_map(|module| checker.module_functions(module, name).tiers);
            candidates.flatten().collect::<Vec<_>>().into_iter().find_map(|candidate| {
                let plan = checker
                    .assess(&candidate, &call)
                    .ok()
                    .filter(|plan| plan.signature.parameters.len() == arguments.len())?;
                let type_arguments = plan.inference.fixed_arguments()?;
                let first = plan.signature.parameters.first().map(|it| {
                    checker.substitute(it.ty, &plan.signature.type_parameters, &type_arguments)
                });
                let applies = plan.cost < crate::typing::cost::CHECKED
                    && (!exact_first || first == arguments.first().copied());
                applies.then_some(Callee { function: candidate.function, type_arguments })
            })
        })
    }

    /// A function that does the operation on these types, if they have it. It takes the operands.
    pub fn dynamic(&mut self, selector: &Selector, operands: &[TypeId]) -> Option<Callee> {
        let key = (selector.clone(), operands.to_vec());
        if let Some(known) = self.dynamic_cache.get(&key) {
            return known.clone();
        }
        // An argument that does not fit as it is may do so by its value, as out of an `object`.
        let takes_arguments = match selector {
            Selector::Binary(_) | Selector::Compare(_) => {
                operands.iter().any(|&ty| self.is_numeric(ty))
                    && operands.iter().any(|&ty| self.class_of(ty).is_some())
            }
            _ => operands.len() > 1,
        };
        let found = self
            .thunk(selector, operands, false)
            .or_else(|| takes_arguments.then(|| self.thunk(selector, operands, true))?);
        self.dynamic_cache.insert(key, found.clone());
        found
    }

    /// The context of a lookup at run time.
    fn everywhere(&self, is_trusted: bool) -> Context<'a> {
        Context { sees_all_modules: true, is_trusted, ..self.module_context(self.entry_module()) }
    }

    fn thunk(&mut self, selector: &Selector, types: &[TypeId], by_value: bool) -> Option<Callee> {
        let span = Span::default();
        let function = self.add_function(
            "",
            span,
            Home { module: PRELUDE, ..Home::default() },
            Origin::Inline,
        );
        let value = self.within(self.everywhere(false), |checker| {
            checker.unless_wrong(|checker| {
                checker.inside(function, Returns::Forbidden, |checker| {
                    let operands = checker.anonymous_parameters(types, span);
                    let result = match by_value {
                        true => checker.perform_by_value(selector, operands, span),
                        false => checker.perform(selector, operands, span),
                    };
                    checker.settle(result)
                })
            })
        });
        let value = value.filter(|value| value.ty != TypeId::ERROR)?;
        let name = format!("{}.{}.dynamic", self.type_name(types[0]), selector.symbol());
        (self.program.functions[function].name, self.program.functions[function].result) =
            (name, value.ty);
        self.set_body(function, vec![StatementKind::Return(Some(value)).at(span)]);
        Some(Callee { function, type_arguments: Vec::new() })
    }

    fn perform_by_value(
        &mut self,
        selector: &Selector,
        mut operands: Vec<Expression>,
        span: Span,
    ) -> Operand<'a> {
        let is_operator = matches!(selector, Selector::Binary(_) | Selector::Compare(_));
        for (position, operand) in operands.iter_mut().enumerate() {
            let is_loose = if is_operator { self.is_numeric(operand.ty) } else { position > 0 };
            if is_loose {
                *operand = self.convert(operand.clone(), TypeId::ANY);
            }
        }
        if !is_operator {
            return self.perform(selector, operands, span);
        }
        let operands = operands.into_iter().map(Operand::from).collect();
        self.user_operator(selector.symbol(), operands, span)
            .map_or(Operand::error(span), Operand::from)
    }

    fn perform(
        &mut self,
        selector: &Selector,
        mut operands: Vec<Expression>,
        span: Span,
    ) -> Operand<'a> {
        let receiver = operands.remove(0);
        let name = ast::Name { text: selector.symbol().into(), span };
        let operand = |position: usize| {
            operands.get(position).cloned().map_or(Operand::error(span), Operand::from)
        };
        match selector {
            Selector::Get(_) => self.member_of(receiver, &name, span),
            Selector::Set(_) => {
                let target = self.member_target(Head::Value(receiver.into()), &name);
                self.store(target, operand(0), span).into()
            }
            Selector::Method(_, names) => {
                let argument = |(position, name): (usize, &Option<String>)| Argument {
                    name: name.clone().map(|it| (it, span)),
                    element: operand(position).into(),
                };
                let call = Call {
                    arguments: names.iter().enumerate().map(argument).collect(),
                    ..Call::new(span, span)
                };
                self.call_found_method(receiver, &name, call)
            }
            Selector::Index => self.indexed(receiver, operand(0), span).into(),
            Selector::SetIndex => {
                let target = self.element_target(receiver, operand(0));
                self.store(target, operand(1), span).into()
            }
            Selector::Slice => self.slice(receiver, [operand(0), operand(1)], span).into(),
            Selector::Call => {
                self.call_value(receiver, Call::with_values(None, operands, span)).into()
            }
            Selector::Iterate => self.erased_iterator(receiver, span).into(),
            Selector::Unary(operator) => {
                let written = match operator {
                    UnaryOperator::Negate => ast::UnaryOperator::Negate,
                    UnaryOperator::Not => ast::UnaryOperator::Not,
                    UnaryOperator::Complement => ast::UnaryOperator::Complement,
                };
                self.unary(written, receiver.into(), span)
            }
            &Selector::Binary(operator) => {
                self.binary(operator, receiver.into(), operand(0), None, span)
            }
            &Selector::Compare(comparison) => {
                self.compare(comparison, receiver.into(), operand(0), span).into()
            }
        }
    }

    fn erased_iterator(&mut self, source: Expression, span: Span) -> Expression {
        let iterable = match source.ty {
            ty if self.tuple_members(ty).is_some() => {
                self.call_library("tupleItems", [source.into()], span)
            }
            ty if self.is_numeric(ty) => {
                let end = source.converted(Conversion::Checked, TypeId::INTEGER);
                self.range_of(
                    vec![Expression::integer(0, span).into(), end.into()],
                    false,
                    None,
                    span,
                )
            }
            _ => source,
        };
        let is_iterator = self.element_type(iterable.ty).is_none();
        let iterator =
            if is_iterator { iterable } else { self.call_member(iterable, "iterator", []) };
        self.call_library("erasedIterator", [iterator.into()], span)
    }
}

impl Selector {
    /// The member or operator as it is written.
    pub fn symbol(&self) -> &str {
        match self {
            Self::Get(name) | Self::Set(name) | Self::Method(name, _) => name,
            Self::Index => "[]",
            Self::SetIndex => "[]=",
            Self::Slice => "[:]",
            Self::Call => "()",
            Self::Iterate => "iterator",
            Self::Unary(UnaryOperator::Negate) => "-",
            Self::Unary(UnaryOperator::Not) => "!",
            Self::Unary(UnaryOperator::Complement) => "~",
            Self::Binary(operator) => operator.symbol(),
            Self::Compare(comparison) => comparison.symbol(),
        }
    }
}
