//! What a bare name means: a variable, a member of the class, a function, a type or a module.

use std::rc::Rc;

use collie_diagnostics::{Diagnostic, Span};
use collie_syntax::ast::{self, UnaryOperator};

use crate::body::BodyChecker;
use crate::body::context::Local;
use crate::candidates::TypeHead;
use crate::checked::{Mark, VariableInfo};
use crate::codes;
use crate::declarations::{Member, Owner, TypeSymbol};
use crate::ids::VariableId;
use crate::operands::{Callable, Operand, OperandKind};
use crate::sources::ModuleId;
use crate::tree::{Expression, Literal, Storage};
use crate::types::TypeId;

/// What stands before a `.`.
pub enum Head<'a> {
    Value(Operand<'a>),
    Type(TypeHead),
    Module(ModuleId),
    /// `this`, as an instance of the base class if there is one.
    Base(Expression),
}

/// A variable, or something that is read like one.
pub enum Binding {
    Variable(VariableId),
    /// A field, static variable, enum case or property of the current class.
    Member,
}

impl<'a> BodyChecker<'_, 'a> {
    pub(super) fn name(&mut self, name: &'a ast::Name, expected: Option<TypeId>) -> Operand<'a> {
        self.offer_names(name);
        match self.find_binding(name) {
            Some(Binding::Variable(variable)) => return self.variable_value(variable, name),
            Some(Binding::Member) => {
                let head = self.implied_head(name);
                return self.member(head, name, name.span);
            }
            None => {}
        }
        let (overloads, receiver) = self.named_functions(name);
        if !overloads.is_empty() {
            return Operand::new(
                OperandKind::Callable(Callable::Named(Rc::new(overloads), receiver)),
                name.span,
            );
        }
        // As in Java's `switch`, the case of an expected enum needs no prefix.
        let wanted = expected
            .map(|ty| self.types.non_null(ty))
            .filter(|&ty| self.types.enum_cases(ty).is_some());
        match wanted.and_then(|ty| self.members().find_value_member(ty, &name.text)) {
            Some((owner, member @ Member::Case(_))) => self.static_value(owner, member, name),
            _ => self.report_unknown_name(name).into(),
        }
    }

    pub(in crate::body) fn find_binding(&mut self, name: &ast::Name) -> Option<Binding> {
        match self.meanings(&name.text).next() {
            Some(&Local::Variable(variable)) => return Some(Binding::Variable(variable)),
            Some(Local::Functions(_)) => return None,
            None => {}
        }
        if let Owner::Class(class) = self.scope.owner {
            let this = self.types.class_type(class);
            if self.has_readable_member(this, &name.text) {
                return Some(Binding::Member);
            }
        }
        self.find_global_variable(name).map(Binding::Variable)
    }

    /// What a member of the current class belongs to when nothing stands before it.
    pub(super) fn implied_head(&mut self, name: &ast::Name) -> Head<'a> {
        let ty = self.declarations.owner_type(self.scope.owner);
        let is_static = matches!(
            self.members().find_value_member(ty, &name.text),
            Some((_, Member::Static(_) | Member::Case(_)))
        );
        match self.context.this.filter(|_| !is_static) {
            Some(_) => Head::Value(self.this(name.span).into()),
            None => Head::Type(TypeHead {
                symbol: TypeSymbol::Complete(ty),
                name: self.wording().spelled(ty),
                ty: Some(ty),
                span: name.span,
            }),
        }
    }

    pub(in crate::body) fn this(&mut self, span: Span) -> Expression {
        match self.context.this {
            Some(this) => self.narrowed(self.read(this, span)),
            None if self.scope.owner == Owner::Module => {
                self.error(codes::MISPLACED, span, "`this` can only stand inside a class")
            }
            None => self.fail(
                Diagnostic::new(codes::MISPLACED, span, "a static member has no `this`")
                    .with_hint("remove `static`, or pass an instance as an argument"),
            ),
        }
    }

    pub(super) fn variable_value(&mut self, variable: VariableId, name: &ast::Name) -> Operand<'a> {
        match self.use_variable(variable, name).value.as_deref() {
            Some(Operand { kind: OperandKind::Typed(value), .. }) => {
                Expression { span: name.span, ..value.clone() }.into()
            }
            Some(constant) => Operand::new(constant.kind.clone(), name.span),
            None => self.narrowed(self.read(variable, name.span)).into(),
        }
    }

    /// Notes a use, which makes a top-level variable global if a function is the user.
    pub(super) fn use_variable(
        &mut self,
        variable: VariableId,
        name: &ast::Name,
    ) -> VariableInfo<'a> {
        self.resolve_static(variable);
        let info = self.variable(variable);
        self.resolver().note_use(&name.text, name.span, info.span, info.home);
        if self.declarations.is_library(info.home.module) {
            self.findings.record_type(info.span, info.ty);
        }
        match info.storage {
            _ if info.value.is_some() => self.locals.mark(variable, Mark::Inlined),
            Storage::Static(_) => self.note_first_use(variable),
            Storage::Frame(owner) if self.enclosing_functions().any(|it| it == owner) => {}
            Storage::Frame(_) | Storage::Global => self.locals.mark(variable, Mark::Global),
        }
        info
    }

    /// A static variable or an enum case.
    pub(super) fn static_value(
        &mut self,
        owner: TypeId,
        member: Member,
        name: &ast::Name,
    ) -> Operand<'a> {
        match (member, self.types.class_of(owner)) {
            (Member::Static(variable), _) => self.variable_value(variable, name),
            (Member::Case(ordinal), Some(class)) => {
                let (declaration, home) = (
                    self.declarations.member_span(class, member),
                    self.declarations.value_home(class, member),
                );
                self.resolver().note_use(&name.text, name.span, declaration, home);
                Expression::literal(Literal::Case(ordinal), owner, name.span).into()
            }
            _ => self.report_needs_instance(owner, name).into(),
        }
    }

    /// The module that the expression names.
    pub(in crate::body) fn named_module(&mut self, syntax: &ast::Expression) -> Option<ModuleId> {
        let name = syntax.as_name()?;
        self.scope.module_alias(&name.text).filter(|_| self.find_binding(name).is_none())
    }

    /// The type that the expression names. A variable wins over a type.
    pub(in crate::body) fn named_type(&mut self, syntax: &ast::Expression) -> Option<TypeHead> {
        let written = if self.names_type(syntax) { syntax.as_type()? } else { return None };
        Some(self.type_head(&written))
    }

    pub(in crate::body) fn type_head(&mut self, written: &ast::Type) -> TypeHead {
        let span = written.span;
        if let ast::TypeKind::Named { module, name, arguments } = &written.kind {
            let symbol = self
                .resolving(|it| it.resolve_type_name(module.as_ref(), name))
                .unwrap_or(TypeSymbol::Complete(TypeId::ERROR));
            let ty = match symbol {
                TypeSymbol::Complete(TypeId::ERROR) => Some(TypeId::ERROR),
                TypeSymbol::Class(_) | TypeSymbol::List
                    if arguments.is_empty()
                        && self.declarations.type_parameter_count(symbol) > 0 =>
                {
                    None
                }
                _ => Some(self.resolving(|it| it.apply_type(symbol, name, arguments, span))),
            };
            return TypeHead { symbol, name: name.text.clone(), ty, span };
        }
        let ty = self.resolve_type(written);
        TypeHead {
            symbol: TypeSymbol::Complete(ty),
            name: self.wording().spelled(ty),
            ty: Some(ty),
            span,
        }
    }

    fn names_type(&mut self, syntax: &ast::Expression) -> bool {
        use ast::ExpressionKind::*;
        match &syntax.kind {
            Name(name) => {
                self.find_binding(name).is_none() && self.resolver().find_type(name).is_some()
            }
            Member { target, name, is_optional: false } => {
                self.named_module(target).is_some_and(|module| {
                    self.declarations.modules[module].types.contains_key(&*name.text)
                })
            }
            Parenthesized(inner) => match &inner.kind {
                Unary(UnaryOperator::Negate | UnaryOperator::Plus, operand) => {
                    self.names_type(operand)
                }
                _ => self.names_type(inner),
            },
            TypeArguments(target, _) if let Some(name) = target.as_name() => {
                self.resolver().find_type(name).is_some()
            }
            // `list[int]` is a type even where a variable is called `list`.
            Index(target, argument) | Slice { target, start: Some(argument), .. }
                if let Some(name) = target.as_name() =>
            {
                self.names_type(target)
                    || (self.names_type(argument) && self.resolver().find_type(name).is_some())
            }
            TypeArguments(target, _) | Index(target, _) | Slice { target, .. } => {
                matches!(target.kind, Member { .. }) && self.names_type(target)
            }
            _ => false,
        }
    }
}
