//! Calls of methods, on every kind of receiver.

use collie_diagnostics::{Diagnostic, Span};
use collie_syntax::ast;

use crate::body::BodyChecker;
use crate::codes;
use crate::declarations::{Member, Owner};
use crate::library::LibraryFunction;
use crate::operands::{Call, Candidate, CollectionKind, Operand, OperandKind, Overloads};
use crate::tree::{Conversion, Expression, ExpressionKind};
use crate::types::{Type, TypeId};

impl<'a> BodyChecker<'_, 'a> {
    pub(super) fn call_written_method(
        &mut self,
        receiver: Operand<'a>,
        name: &ast::Name,
        arguments: &'a [ast::Argument],
        mut call: Call<'a>,
    ) -> Operand<'a> {
        let ty = self.matcher().type_or_dynamic(&receiver);
        if ty == TypeId::ERROR {
            self.skip_arguments(arguments);
            return Operand::error(call.span);
        }
        let mut overloads = self.callable_methods(&receiver, ty, &name.text);
        // The expected type flows into a literal receiver: `integer total = [1, 2].sum()`.
        if call.expected.is_some()
            && matches!(
                &receiver.kind,
                OperandKind::Constant(_) | OperandKind::Collection(CollectionKind::List, _)
            )
        {
            let is_extension = |it: &&mut Candidate| {
                matches!(self.function(it.function).home.owner, Owner::Extension(_))
            };
            overloads
                .tiers
                .iter_mut()
                .flatten()
                .filter(is_extension)
                .for_each(|candidate| candidate.known.clear());
        }
        call.receiver = Some(receiver.into());
        self.add_arguments(&mut call, arguments, &overloads);
        self.dispatch(&overloads, ty, name, call)
    }

    /// Calls a method with arguments that are checked already.
    pub(in crate::body) fn call_method(
        &mut self,
        receiver: Operand<'a>,
        name: &ast::Name,
        call: Call<'a>,
    ) -> Operand<'a> {
        let ty = self.matcher().type_or_dynamic(&receiver);
        let overloads = self.callable_methods(&receiver, ty, &name.text);
        self.dispatch(&overloads, ty, name, Call { receiver: Some(receiver.into()), ..call })
    }

    fn callable_methods(&self, receiver: &Operand<'a>, ty: TypeId, name: &str) -> Overloads {
        let overloads = self.methods_of(receiver, name);
        // On an `object`, a real member of its run-time type would win over any function.
        let is_function = |function| self.function(function).home.owner == Owner::Module;
        let is_nested = |function| self.function(function).parent.is_some();
        let must_wait = |function| ty.is_object() && is_function(function) && !is_nested(function);
        overloads
            .filtered(|it| !self.functions().is_property(it.function) && !must_wait(it.function))
    }

    fn dispatch(
        &mut self,
        overloads: &Overloads,
        ty: TypeId,
        name: &ast::Name,
        call: Call<'a>,
    ) -> Operand<'a> {
        let mut call = match self.try_call(overloads, call) {
            Ok(result) => return result.into(),
            Err(call) => *call,
        };
        let text = name.text.as_str();
        let is_built_in = match self.types.get(ty) {
            Type::Tuple(_) => matches!((text, call.arguments.len()), ("get", 1) | ("toList", 0)),
            Type::List(_) | Type::AnyList => text == "flat" && call.arguments.is_empty(),
            _ => false,
        };
        let is_field = self.has_callable_member(ty, text);
        if !overloads.is_empty()
            && !is_built_in
            && !is_field
            && !ty.is_dynamic()
            && !self.types.is_proxy(ty)
            && !self.types.is_union(ty)
        {
            return match self.unmet_bound(ty, name).filter(|_| call.arguments.is_empty()) {
                Some(error) => self.fail(error).into(),
                None => self.report_call(overloads, &call).into(),
            };
        }
        let receiver = call
            .receiver
            .take()
            .map_or(Expression::error(call.span), |it| self.settle(it.element.value));
        match self.types.get(ty) {
            _ if is_built_in => self.call_built_in(receiver, text, call).into(),
            _ if is_field => {
                let function = self.member_of(receiver, name, name.span);
                let function = self.settle(function);
                self.call_value(function, call).into()
            }
            _ if ty.is_dynamic() => {
                let (mut receiver, mut setup) = (receiver, Vec::new());
                if self.may_be_own_member(ty, text) {
                    receiver = self.stash(receiver, &mut setup);
                    self.evaluate_ahead(call.elements_mut(), &mut setup);
                }
                let make = |checker: &mut Self, it: Expression| match it.ty.is_dynamic() {
                    true => checker.call_dynamically(it, text, call.clone()).into(),
                    false => checker.call_method(it.into(), name, call.clone()),
                };
                self.with_own_access(receiver, text, make).after(setup).into()
            }
            Type::Union(_) => self.call_on_union(receiver, overloads, name, call),
            _ if self.types.is_proxy(ty) => {
                let target = self.proxy_target(receiver);
                self.call_method(target.into(), name, call)
            }
            _ => match receiver.unnarrowed().filter(|wide| !self.types.is_union(wide.ty)) {
                Some(wide) => self.call_method(wide.clone().into(), name, call),
                None => self.report_unknown_method(&receiver, name, &call).into(),
            },
        }
    }

    /// Whether the type has a field, property or tuple member with this name that can be called.
    pub(super) fn has_callable_member(&mut self, ty: TypeId, name: &str) -> bool {
        let member = match self.members().find_value_member(ty, name) {
            Some((owner, Member::Field(field))) => {
                let declared = self.field_type(field);
                Some(self.types.seen_through(declared, owner))
            }
            Some((_, Member::Static(variable) | Member::Column(variable))) => {
                self.resolve_static(variable);
                let ty = self.variable(variable).ty;
                Some(self.types.list_element(ty).unwrap_or(ty))
            }
            _ => match self.types.tuple_members(ty) {
                Some(members) => {
                    members.iter().find(|it| it.name.as_deref() == Some(name)).map(|it| it.ty)
                }
                None => self
                    .members()
                    .find_methods(ty, name)
                    .into_iter()
                    .find(|&it| self.functions().is_property(it))
                    .map(|it| self.signature(it).result),
            },
        };
        member.is_some_and(|ty| self.types.is_function_like(ty) || ty.is_object())
    }

    /// A union offers the methods that all its alternatives have with the same parameter types.
    fn call_on_union(
        &mut self,
        receiver: Expression,
        common: &Overloads,
        name: &ast::Name,
        mut call: Call<'a>,
    ) -> Operand<'a> {
        let has_it = |checker: &mut Self, ty| {
            ty != TypeId::NONE
                && (checker.has_callable_member(ty, &name.text)
                    || !checker.methods_of(&Operand::of_type(ty), &name.text).is_empty())
        };
        if !self.types.alternatives(receiver.ty).into_iter().all(|ty| has_it(self, ty)) {
            call.receiver = Some(Operand::from(receiver.clone()).into());
            return if common.is_empty() {
                self.report_unknown_member(&receiver, name, Some(&call))
            } else {
                self.report_call(common, &call)
            }
            .into();
        }
        let (union, mut setup) = (receiver.ty, Vec::new());
        let receiver = self.stash(receiver, &mut setup);
        self.evaluate_ahead(call.elements_mut(), &mut setup);
        let mut taken: Vec<Vec<TypeId>> = Vec::new();
        let result = self.distribute(receiver, |checker, alternative| {
            let result = checker.call_method(alternative.into(), name, call.clone());
            if let Some(
                ExpressionKind::Call(_, arguments) | ExpressionKind::VirtualCall(_, arguments),
            ) = result.typed().map(|it| &it.kind)
            {
                taken.push(
                    arguments.iter().skip(1).take(call.arguments.len()).map(|it| it.ty).collect(),
                );
            }
            result
        });
        if !result.is_error() && taken.iter().any(|types| *types != taken[0]) {
            let message = format!(
                "the alternatives of `{}` take different parameter types for `{}`",
                self.wording().spelled(union),
                name.text
            );
            return self
                .fail(
                    Diagnostic::new(codes::UNKNOWN_MEMBER, name.span, message)
                        .with_hint("find out which it is with `is` first"),
                )
                .into();
        }
        result.after(setup)
    }

    /// The methods whose result types no signature can state.
    fn call_built_in(
        &mut self,
        receiver: Expression,
        name: &str,
        mut call: Call<'a>,
    ) -> Expression {
        let span = call.span;
        match (self.types.tuple_members(receiver.ty), call.arguments.pop()) {
            (Some(members), Some(index)) => {
                self.tuple_index(receiver, &members, index.element.value, span)
            }
            (Some(members), None) => {
                let element = members
                    .iter()
                    .map(|it| it.ty)
                    .reduce(|a, b| self.relations.join(a, b))
                    .unwrap_or(TypeId::ANY);
                self.concatenated(vec![receiver], element, span)
            }
            _ if name == "flat" => self.flatten(receiver, span),
            _ => Expression::error(span),
        }
    }

    fn flatten(&mut self, list: Expression, span: Span) -> Expression {
        let element = self.types.list_element(list.ty).unwrap_or(TypeId::ANY);
        let leaves = self.types.leaf_type(element);
        if self.types.list_element(element).is_some() {
            let flatter = self.call_library(LibraryFunction::FlattenOnce, [list.into()], span);
            return if self.types.list_element(element) == Some(leaves) && !leaves.is_object() {
                flatter
            } else {
                self.flatten(flatter, span)
            };
        }
        let is_mixed = leaves != element || leaves.is_object();
        let source = if is_mixed {
            self.call_library(LibraryFunction::LeavesOf, [list.into()], span)
        } else {
            list
        };
        self.concatenated(vec![source], leaves, span)
    }

    /// `base.name(…)` where no parent declares the method.
    pub(super) fn call_missing_base(
        &mut self,
        this: Expression,
        name: &ast::Name,
        arguments: &'a [ast::Argument],
        mut call: Call<'a>,
    ) -> Expression {
        self.add_hinted_arguments(&mut call, arguments, &[]);
        let (own, span) = (self.this(this.span), call.span);
        match (name.text.as_str(), call.arguments.len()) {
            ("toString", 0) => self.call_library(LibraryFunction::DefaultText, [own.into()], span),
            ("clone", 0 | 1) => {
                let deep = call.arguments.into_iter().map(|it| it.element.value);
                self.call_library(
                    LibraryFunction::DefaultCopy,
                    [own.into()].into_iter().chain(deep),
                    span,
                )
            }
            ("hashCode", 0) => self
                .call_library(LibraryFunction::BitsOf, [own.into()], span)
                .converted(Conversion::Widen, TypeId::INTEGER),
            ("equals", 1) => self.call_member(
                own,
                "referenceEquals",
                call.arguments.into_iter().map(|it| it.element.value),
            ),
            _ => {
                let is_abstract = !self.members().find_methods(this.ty, &name.text).is_empty()
                    && this.ty != own.ty;
                let lacks = if is_abstract { "only an abstract" } else { "no" };
                self.error(
                    codes::UNKNOWN_MEMBER,
                    name.span,
                    format!(
                        "the parents of `{}` have {lacks} method `{}`",
                        self.wording().spelled(own.ty),
                        name.text
                    ),
                )
            }
        }
    }
}
