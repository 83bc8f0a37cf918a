//! Reads fields, properties and constants, of values and of types.

use std::rc::Rc;

use collie_diagnostics::Span;
use collie_syntax::ast::{self, Modifier};

use super::names::Head;
use crate::body::BodyChecker;
use crate::body::narrowing::Loss;
use crate::candidates::TypeHead;
use crate::checked::VariableInfo;
use crate::declarations::{FieldInfo, Home, Member};
use crate::ids::FieldId;
use crate::library::LibraryFunction;
use crate::operands::{Call, Callable, Operand, OperandKind, Overloads};
use crate::tree::{Conversion, Expression, ExpressionKind, Place, Selector};
use crate::types::TypeId;

impl<'a> BodyChecker<'_, 'a> {
    pub(in crate::body) fn member(
        &mut self,
        head: Head<'a>,
        name: &ast::Name,
        span: Span,
    ) -> Operand<'a> {
        self.offer_members(&head, name);
        match head {
            _ if name.text.is_empty() => Operand::error(span),
            Head::Value(receiver) => {
                let receiver = self.settle(receiver);
                self.member_of(receiver, name, span)
            }
            Head::Base(this) => {
                let overloads = self.base_methods(&name.text);
                match self.properties_among(&overloads) {
                    Some(properties) => {
                        self.read_property(&properties, Some(this), name, span).into()
                    }
                    None => self.member_of(this, name, span),
                }
            }
            Head::Type(head) => self.static_member(&head, name, span),
            Head::Module(module) => match self.environment.globals.named(module, &name.text) {
                Some(variable) if self.scope.is_visible(self.variable(variable).home) => {
                    self.variable_value(variable, name)
                }
                _ => match self.candidates().module_functions(module, &name.text) {
                    overloads if overloads.is_empty() => {
                        self.report_unknown_export(module, name).into()
                    }
                    overloads => function_value(overloads, None, span),
                },
            },
        }
    }

    pub(in crate::body) fn member_of(
        &mut self,
        receiver: Expression,
        name: &ast::Name,
        span: Span,
    ) -> Operand<'a> {
        let (ty, text) = (receiver.ty, name.text.as_str());
        if ty == TypeId::ERROR {
            return Operand::error(span);
        }
        if ty.is_dynamic() {
            let is_length = text == "length" && !ty.is_object();
            if !is_length {
                self.lose(Loss::Call);
            }
            let result = if is_length { TypeId::INTEGER } else { TypeId::ANY };
            let read = |checker: &mut Self, it: Expression| match it.ty.is_dynamic() {
                true => {
                    Expression::dynamic(Selector::Get(text.into()), vec![it], result, span).into()
                }
                false => checker.member_of(it, name, span),
            };
            return self.with_own_access(receiver, text, read).into();
        }
        if self.types.is_union(ty) {
            return match self
                .types
                .alternatives(ty)
                .into_iter()
                .all(|it| it != TypeId::NONE && self.has_readable_member(it, text))
            {
                true => self.distribute(receiver, |checker, it| checker.member_of(it, name, span)),
                false => self.report_unknown_member(&receiver, name, None).into(),
            };
        }
        match self.members().find_value_member(ty, text) {
            Some((owner, Member::Field(field))) => {
                let (place, ty) = self.field_place(receiver, owner, field, name);
                return self
                    .narrowed(Expression::new(ExpressionKind::Read(place), ty, span))
                    .into();
            }
            Some((_, Member::Column(column))) => {
                let VariableInfo { span: declaration, ty: list, .. } = self.variable(column);
                self.findings.refer(name.span, declaration);
                self.findings.record_type(
                    declaration,
                    self.types.list_element(list).unwrap_or(TypeId::ERROR),
                );
                self.note_first_use(column);
                let ordinal = receiver.converted(Conversion::Cast, TypeId::I32);
                return self.indexed(self.read(column, span), ordinal.into(), span).into();
            }
            Some((owner, member)) if self.is_stable(&receiver) => {
                return self.static_value(owner, member, name);
            }
            Some((owner, member)) => {
                return self
                    .static_value(owner, member, name)
                    .after(vec![receiver.into_statement()]);
            }
            None => {}
        }
        let overloads = self.methods_of(&Operand::of_type(ty), text);
        if let Some(properties) = self.properties_among(&overloads) {
            return self.read_property(&properties, Some(receiver), name, span).into();
        }
        if self.types.has_built_in_member(ty, text) {
            return self.built_in_member(receiver, text, span).into();
        }
        if !overloads.is_empty() {
            let mut setup = Vec::new();
            let receiver = self.stash(receiver, &mut setup);
            return function_value(overloads, Some(receiver), span).after(setup);
        }
        if self.types.is_proxy(ty) {
            let target =
                self.call_member(receiver, "forGet", [Expression::text(text, span).into()]);
            self.lose(Loss::Call);
            return self.member_of(target, name, span);
        }
        match receiver.unnarrowed().filter(|wide| !self.types.is_union(wide.ty)) {
            Some(wide) => self.member_of(wide.clone(), name, span),
            None => self.report_unknown_member(&receiver, name, None).into(),
        }
    }

    /// Whether values of the type have a field or a property with this name.
    pub(in crate::body) fn has_readable_member(&self, ty: TypeId, name: &str) -> bool {
        if ty.is_dynamic()
            || self.types.has_built_in_member(ty, name)
            || self.members().find_value_member(ty, name).is_some()
        {
            return true;
        }
        let is_class = self.types.class_of(ty).is_some();
        let members = if is_class {
            self.members().find_methods(ty, name)
        } else {
            self.methods_of(&Operand::of_type(ty), name).functions().collect()
        };
        members.into_iter().any(|member| self.functions().is_property(member))
    }

    /// Whether a receiver of this type may be of the current class, with a member that is not public.
    pub(in crate::body) fn may_be_own_member(&self, receiver: TypeId, name: &str) -> bool {
        let this = self.declarations.owner_type(self.scope.owner);
        let field = self.members().find_value_member(this, name).and_then(|(owner, member)| {
            Some(self.declarations.value_home(self.types.class_of(owner)?, member))
        });
        let methods = self
            .members()
            .find_methods(this, name)
            .into_iter()
            .map(|method| self.function(method).home);
        let is_guarded = |home: Home| {
            (home.has(Modifier::Private) || home.has(Modifier::Protected))
                && self.scope.is_accessible(home)
        };
        receiver.is_object() && methods.chain(field).any(is_guarded)
    }

    /// Uses a member of a dynamic value. A lookup at run time finds only what is public, so a class
    /// first asks whether the value is one of its own.
    pub(in crate::body) fn with_own_access(
        &mut self,
        receiver: Expression,
        name: &str,
        mut access: impl FnMut(&mut Self, Expression) -> Operand<'a>,
    ) -> Expression {
        if !self.may_be_own_member(receiver.ty, name) {
            let result = access(self, receiver);
            return self.settle(result);
        }
        let this = self.declarations.owner_type(self.scope.owner);
        let (span, mut setup) = (receiver.span, Vec::new());
        let receiver = self.stash(receiver, &mut setup);
        let mut own_access = |checker: &mut Self| {
            // A narrowed variable would fall back on its wide type, and so come here again.
            let (narrowed, mut setup) =
                (receiver.clone().converted(Conversion::Narrow, this), Vec::new());
            let variable = checker.temporary(narrowed, &mut setup);
            let instance = checker.read(variable, span);
            access(checker, instance).after(setup)
        };
        // A use that does not fit the class's own member may well fit that of another class.
        let own = self.trial(&mut own_access).is_some().then(|| own_access(self));
        let other = access(self, receiver.clone());
        let result = match own {
            Some(own) => Operand::choice(receiver.is(this), own, other, span),
            None => other,
        };
        self.settle(result).after(setup)
    }

    pub(super) fn field_place(
        &mut self,
        instance: Expression,
        owner: TypeId,
        field: FieldId,
        name: &ast::Name,
    ) -> (Place, TypeId) {
        let FieldInfo { span: declaration, home, .. } = self.declarations.fields[field];
        self.resolver().note_use(&name.text, name.span, declaration, home);
        let declared = self.field_type(field);
        if self.declarations.is_library(home.module) {
            self.findings.record_type(declaration, declared);
        }
        let instance = if self.types.is_parameter(instance.ty) {
            instance.converted(Conversion::Widen, owner)
        } else {
            instance
        };
        (Place::Field(Box::new(instance), field), self.types.seen_through(declared, owner))
    }

    fn properties_among(&self, overloads: &Overloads) -> Option<Overloads> {
        Some(
            overloads
                .clone()
                .filtered(|candidate| self.functions().is_property(candidate.function)),
        )
        .filter(|it| !it.is_empty())
    }

    fn read_property(
        &mut self,
        properties: &Overloads,
        receiver: Option<Expression>,
        name: &ast::Name,
        span: Span,
    ) -> Expression {
        self.call(
            properties,
            Call { name_span: Some(name.span), ..Call::with_values(receiver, [], span) },
        )
    }

    fn built_in_member(&mut self, receiver: Expression, name: &str, span: Span) -> Expression {
        let Some(members) = self.types.tuple_members(receiver.ty) else {
            return match name {
                "name" => self.call_library(LibraryFunction::ConstantName, [receiver.into()], span),
                _ => receiver.converted(Conversion::Cast, TypeId::INTEGER),
            };
        };
        match members.iter().position(|member| member.name.as_deref() == Some(name)) {
            Some(position) => Expression::new(
                ExpressionKind::TupleMember(Box::new(receiver), position),
                members[position].ty,
                span,
            ),
            None => Expression::integer(members.len() as i64, span)
                .after(vec![receiver.into_statement()]),
        }
    }

    fn static_member(&mut self, head: &TypeHead, name: &ast::Name, span: Span) -> Operand<'a> {
        let ty = self.candidates().head_type(head);
        if ty == TypeId::ERROR {
            return Operand::error(span);
        }
        if let Some((owner, member)) = self.members().find_value_member(ty, &name.text) {
            return self.static_value(owner, member, name);
        }
        if let Some(literal) = self.types.limit_of(ty, &name.text) {
            return Expression::literal(literal, ty, span).into();
        }
        let mut extensions = self
            .declarations
            .extensions
            .iter()
            .filter(|it| it.target == ty && self.scope.is_extension_in_reach(it.home));
        if let Some(&constant) =
            extensions.find_map(|extension| extension.constants.get(&*name.text))
        {
            return self.variable_value(constant, name);
        }
        let overloads = self.candidates().statics_of(head, &name.text);
        match self.properties_among(&overloads) {
            Some(properties) => self.read_property(&properties, None, name, span).into(),
            None if overloads.is_empty() => self.report_unknown_static(ty, name).into(),
            None => function_value(overloads, None, span),
        }
    }
}

fn function_value<'a>(
    overloads: Overloads,
    receiver: Option<Expression>,
    span: Span,
) -> Operand<'a> {
    Operand::new(OperandKind::Callable(Callable::Named(Rc::new(overloads), receiver)), span)
}
