//! Members that a type lacks, or that are used in a wrong way.

use collie_diagnostics::{Diagnostic, Span};
use collie_syntax::ast;

use crate::body::BodyChecker;
use crate::declarations::Owner;
use crate::library::LibraryClass;
use crate::operands::{Call, Callable, Operand};
use crate::tree::{Expression, ExpressionKind, Place};
use crate::types::TypeId;
use crate::wording::habits;
use crate::{codes, suggest};

impl<'a> BodyChecker<'_, 'a> {
    pub(in crate::body) fn report_unknown_method(
        &mut self,
        receiver: &Expression,
        name: &ast::Name,
        call: &Call,
    ) -> Expression {
        if !self.has_readable_member(receiver.ty, &name.text) {
            return self.report_unknown_member(receiver, name, Some(call));
        }
        let parentheses = Span { start: name.span.end, ..call.span };
        let message = format!(
            "`{}` of `{}` is not a method, so it takes no `()`",
            name.text,
            self.wording().spelled(receiver.ty)
        );
        let error = Diagnostic::new(codes::NOT_CALLABLE, name.span.to(parentheses), message)
            .with_hint(format!("write just `.{}`", name.text));
        self.fail(if call.arguments.is_empty() { error.with_edit(parentheses, "") } else { error })
    }

    pub(in crate::body) fn report_unknown_member(
        &mut self,
        receiver: &Expression,
        name: &ast::Name,
        call: Option<&Call>,
    ) -> Expression {
        let (ty, text) = (receiver.ty, name.text.as_str());
        let present = self.types.non_null(ty);
        let lacking: Vec<TypeId> = self
            .types
            .alternatives(present)
            .into_iter()
            .filter(|&it| !self.has_any_member(it, text))
            .collect();
        let Some(&first) = lacking.first() else {
            if present == ty {
                let message = format!(
                    "`{text}` is a method of `{}`, so it has to be called",
                    self.wording().spelled(ty)
                );
                return self.fail(
                    Diagnostic::new(codes::UNKNOWN_MEMBER, name.span, message)
                        .with_edit(name.span.after(), "()"),
                );
            }
            return self.report_maybe_null(receiver, &format!("`.{text}` cannot be used on it"));
        };
        if self
            .types
            .class_of(first)
            .is_some_and(|class| self.declarations.classes[class].has_unknown_parent)
        {
            return Expression::error(name.span);
        }
        if let Some(error) = self.unmet_bound(first, name) {
            return self.fail(error);
        }
        let kind = if call.is_some() { "method" } else { "member" };
        let mut message = format!("`{}` has no {kind} `{text}`", self.wording().spelled(first));
        if lacking.len() < self.types.alternatives(present).len() {
            message += &format!(", so `{}` has none either", self.wording().spelled(ty));
            return self.fail(
                Diagnostic::new(codes::UNKNOWN_MEMBER, name.span, message)
                    .with_hint("find out which alternative it is with `is` first"),
            );
        }
        let error = self.with_member_advice(
            Diagnostic::new(codes::UNKNOWN_MEMBER, name.span, message),
            first,
            name,
            call,
        );
        self.fail_unless_erroneous(ty, error)
    }

    fn with_member_advice(
        &self,
        error: Diagnostic,
        ty: TypeId,
        name: &ast::Name,
        call: Option<&Call>,
    ) -> Diagnostic {
        let text = name.text.as_str();
        let names = self.member_names(ty);
        let same = names.iter().copied().find(|it| it.eq_ignore_ascii_case(text));
        let foreign = || habits::for_member(text).iter().copied().find(|it| names.contains(it));
        let is_called = call.is_some();
        let same = same.filter(|it| is_called || self.has_readable_member(ty, it));
        let similar = same.or_else(foreign).or_else(|| {
            habits::for_missing_member(text)
                .map_or_else(|| suggest::closest(text, names.iter().copied()), |_| None)
        });
        match similar {
            Some(similar) if is_called && self.has_readable_member(ty, similar) => {
                let whole = call.map_or(name.span, |call| name.span.to(call.span.after()));
                error
                    .with_hint(format!("did you mean `{similar}`, without `()`?"))
                    .with_edit(whole, similar)
            }
            Some(similar) => suggest::did_you_mean(error, name.span, similar),
            None if !is_called
                && self.relations.as_library_class(ty, LibraryClass::Dictionary).is_some() =>
            {
                error.with_hint(format!("read an entry with `[\"{text}\"]`"))
            }
            None if ty == TypeId::NUMBER && self.has_any_member(TypeId::INTEGER, text) => {
                error.with_hint("`integer` has it: convert with `integer(…)`")
            }
            None if ty == TypeId::STRING
                && habits::for_member(text)
                    .iter()
                    .chain([&text])
                    .any(|it| ["add", "insert", "sort", "remove"].contains(it)) =>
            {
                error.with_hint("a string is immutable: make a new one, as with `text += more`")
            }
            None if self.types.is_parameter(ty) => error.with_hint(format!(
                "give `{}` a bound that has it, as in `[{0}: Shape]`",
                self.wording().spelled(ty)
            )),
            None => match (habits::for_missing_member(text), self.subclass_with(ty, text)) {
                (_, Some(class)) => error.with_hint(format!(
                    "`{class}` has it: test with `is {class}` first, or cast with `as {class}`"
                )),
                (Some(advice), _) => advice.apply(error, name.span),
                _ => error,
            },
        }
    }

    /// The mistake, if the library has the method only for type arguments that meet a bound.
    pub(in crate::body) fn unmet_bound(&self, ty: TypeId, name: &ast::Name) -> Option<Diagnostic> {
        let owners: Vec<TypeId> =
            [ty].into_iter().chain(self.relations.supertypes(ty).iter().copied()).collect();
        self.scope.find_extension_members(&name.text).into_iter().find_map(|member| {
            let Owner::Extension(extension) = self.function(member).home.owner else {
                return None;
            };
            let arguments = owners
                .iter()
                .find_map(|&owner| self.relations.matched_arguments(extension, owner))
                .filter(|it| it[..] != [ty])?;
            let (position, bound) = self.relations.broken_bound(
                &self.declarations.extensions[extension].type_parameters.clone(),
                &arguments,
            )?;
            Some(self.wording().bound_error(
                &format!("`{}`", name.text),
                arguments[position],
                bound,
                name.span,
            ))
        })
    }

    fn subclass_with(&self, ty: TypeId, member: &str) -> Option<String> {
        let parent = self.types.class_of(ty)?;
        let declares = |class| {
            self.declarations.classes[class].values.contains_key(member)
                || self.declarations.classes[class].methods.contains_key(member)
        };
        let found = self.declarations.classes.keys().find(|&class| {
            !self.types.classes[class].in_library
                && declares(class)
                && self.types.inherits(class, parent)
        });
        found.map(|class| self.types.classes[class].name.clone())
    }

    pub(in crate::body) fn report_unknown_static(
        &mut self,
        ty: TypeId,
        name: &ast::Name,
    ) -> Expression {
        if !self.members().find_methods(ty, &name.text).is_empty() {
            return self.report_needs_instance(ty, name);
        }
        let kind = if self.types.enum_cases(ty).is_some() { "case" } else { "static member" };
        let error = Diagnostic::new(
            codes::UNKNOWN_MEMBER,
            name.span,
            format!("`{}` has no {kind} `{}`", self.wording().spelled(ty), name.text),
        );
        let mut names = self.members().declared_member_names(ty);
        names.extend(
            ["MIN_VALUE", "MAX_VALUE"]
                .into_iter()
                .filter(|_| self.types.int_type(ty).is_some() || self.types.is_float(ty)),
        );
        self.fail(
            match (suggest::closest(&name.text, names), habits::for_missing_member(&name.text)) {
                (Some(similar), _) => suggest::did_you_mean(error, name.span, similar),
                (_, Some(advice)) => advice.apply(error, name.span),
                _ => error,
            },
        )
    }

    pub(in crate::body) fn report_needs_instance(
        &mut self,
        owner: TypeId,
        name: &ast::Name,
    ) -> Expression {
        let message = format!(
            "`{}` belongs to an instance of `{}`, and there is none here",
            name.text,
            self.wording().spelled(owner)
        );
        self.fail(
            Diagnostic::new(codes::NOT_A_VALUE, name.span, message)
                .with_hint("use it on an instance, or declare it `static`"),
        )
    }

    /// `consequence` ends the sentence "it may be null, so …".
    pub(in crate::body) fn report_maybe_null(
        &mut self,
        value: &Expression,
        consequence: &str,
    ) -> Expression {
        let subject = self
            .spelling(value)
            .map_or(format!("this `{}`", self.wording().spelled(value.ty)), |it| format!("`{it}`"));
        let error = Diagnostic::new(
            codes::MAYBE_NULL,
            value.span,
            format!("{subject} may be null, so {consequence}"),
        );
        let is_member = consequence.starts_with("`.");
        let error = self.with_null_advice(
            error,
            value,
            if is_member { "use `?.`" } else { "give a fallback with `??`" },
        );
        self.fail(error)
    }

    pub(super) fn with_null_advice(
        &self,
        error: Diagnostic,
        value: &Expression,
        alternative: &str,
    ) -> Diagnostic {
        let error = error.with_label(format!("this is {}", self.wording().a_type(value.ty)));
        let Some(spelling) = self.spelling(value) else {
            return error.with_hint(format!(
                "keep it in a variable and test that with `!= null`, or {alternative}"
            ));
        };
        let error = error.with_hint(format!("test `{spelling} != null` first, or {alternative}"));
        match value.kind {
            ExpressionKind::Read(Place::Variable(variable)) if self.variable(variable).is_shared => {
                error.with_note(format!("another function assigns `{spelling}`, so a test holds only until the next call; a local copy stays as it is"))
            }
            ExpressionKind::Read(Place::Field(..)) => error.with_note("a test of a field holds until a call or an assignment that could change it; a local copy stays as it is"),
            _ => error,
        }
    }

    /// The mistake, if a statement only names a function.
    pub(in crate::body) fn uncalled_function(
        &mut self,
        syntax: &'a ast::Expression,
    ) -> Option<Diagnostic> {
        let (ast::ExpressionKind::Name(_) | ast::ExpressionKind::Member { .. }) = syntax.kind
        else {
            return None;
        };
        let operand = self.trial(|checker| checker.operand(syntax, None));
        let Callable::Named(overloads, _) = operand?.as_callable()?.clone() else { return None };
        Some(uncalled(&overloads.name, syntax.span))
    }

    /// The mistake, if the operand is a method without its parentheses.
    pub(in crate::body) fn uncalled_method(&self, operand: &Operand) -> Option<Diagnostic> {
        match operand.as_callable()? {
            Callable::Named(overloads, Some(_)) => Some(uncalled(&overloads.name, operand.span)),
            _ => None,
        }
    }

    fn has_any_member(&self, ty: TypeId, name: &str) -> bool {
        self.has_readable_member(ty, name)
            || !self.methods_of(&Operand::of_type(ty), name).is_empty()
    }

    fn member_names(&self, ty: TypeId) -> Vec<&'a str> {
        let own = self.declarations.modules[self.scope.module].functions.keys();
        let mut names: Vec<&str> = self
            .declarations
            .extension_members
            .keys()
            .chain(own)
            .copied()
            .chain(["length", "name", "ordinal"])
            .collect();
        names.retain(|name| self.has_any_member(ty, name));
        names.extend(self.members().declared_member_names(ty));
        names
    }
}

pub fn uncalled(name: &str, span: Span) -> Diagnostic {
    let error = Diagnostic::new(
        codes::NOT_A_VALUE,
        span,
        format!("`{name}` is a function, and is not called here"),
    );
    error.with_hint(format!("call it: `{name}()`")).with_edit(span.after(), "()")
}
