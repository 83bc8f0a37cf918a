//! Checks that a class keeps the promises of its parents.

use collie_diagnostics::Diagnostic;
use collie_syntax::ast::Modifier;

use crate::index::Symbol;
use crate::symbols::{FunctionInfo, Home, Member, Owner};
use crate::tree::{Callee, ClassId, ClassKind, FunctionId};
use crate::types::TypeId;
use crate::{Checker, codes, suggest};

impl Checker<'_> {
    pub(crate) fn check_class(&mut self, class: ClassId) {
        for field in self.program.classes[class].fields.clone() {
            self.field_type(field);
        }
        self.within(self.declaration_context(self.member_home(class, None)), |checker| {
            checker.check_overloads(&checker.classes[class].constructors.clone());
            for overloads in checker.classes[class].methods.clone().into_values() {
                checker.check_overloads(&overloads);
                overloads.into_iter().for_each(|method| checker.check_override(class, method));
            }
            checker.check_hidden_fields(class);
            checker.check_rival_defaults(class);
            if !matches!(
                checker.program.classes[class].kind,
                ClassKind::Interface | ClassKind::Class { is_abstract: true }
            ) {
                checker.check_complete(class);
            }
        });
    }

    /// Checks that an extension has the members of the interfaces that it names.
    pub(crate) fn check_extension(&mut self, id: usize) {
        let (target, span) = (self.extensions[id].target, self.extensions[id].syntax.target.span);
        for interface in self.extensions[id].interfaces.clone() {
            for method in self.all_methods(interface) {
                let Some(mut type_arguments) = self.owner_arguments(method, interface) else {
                    continue;
                };
                let signature = self.signature(method);
                type_arguments.extend(self.parameter_types(signature.own_type_parameters()));
                let found =
                    self.implementation_of(target, &Callee { function: method, type_arguments });
                if self.is_abstract(found.function) {
                    let message = format!(
                        "`{}` lacks `{}`",
                        self.spelled(target),
                        self.describe_function(method)
                    );
                    self.error(codes::UNIMPLEMENTED, span, message);
                }
            }
        }
    }

    fn all_methods(&mut self, ty: TypeId) -> Vec<FunctionId> {
        let classes: Vec<ClassId> =
            self.supertypes(ty).iter().filter_map(|&it| self.class_of(it)).collect();
        classes
            .into_iter()
            .flat_map(|class| self.classes[class].methods.values().flatten().copied())
            .collect()
    }

    fn check_override(&mut self, class: ClassId, method: FunctionId) {
        let this = self.class_type(class);
        let FunctionInfo { name, home, .. } = self.functions[method];
        let mut inherited = self.all_methods(this);
        inherited.retain(|&it| self.functions[it].home.owner != home.owner);
        let namesakes: Vec<FunctionId> =
            inherited.iter().copied().filter(|&it| self.functions[it].name == name).collect();
        let mut overrides = self.check_object_method(method, this);
        let mut is_warned = false;
        for &parent in &namesakes {
            if !self.functions[parent].home.has(Modifier::Private)
                && self.have_same_parameters(method, parent, Some(this))
            {
                overrides = true;
                self.check_compatible(method, parent, this);
                is_warned = is_warned || self.warn_if_defaults_differ(method, parent);
            }
        }
        if !overrides && home.is_marked("override") && !self.classes[class].has_unknown_parent {
            let span = self.program.functions[method].span;
            let message = format!("`{name}` is marked `@override`, but overrides nothing");
            let error = Diagnostic::new(codes::OVERRIDE, span, message);
            let names = inherited
                .iter()
                .map(|&it| self.functions[it].name)
                .chain(["toString", "equals", "hashCode"]);
            let error = match (namesakes.first(), suggest::closest(name, names)) {
                (Some(&parent), _) => error.with_hint(format!(
                    "the inherited one is `{}`",
                    self.describe_function(parent)
                )),
                (_, Some(similar)) => suggest::did_you_mean(error, span, similar),
                _ => error,
            };
            self.report(error);
        }
    }

    /// Whether it is one of the methods that every value has, or that `Comparable` asks for.
    fn check_object_method(&mut self, method: FunctionId, this: TypeId) -> bool {
        let signature = self.signature(method);
        let FunctionInfo { name, has_this, .. } = self.functions[method];
        let (is_right, wanted) = match (name, signature.parameters.len()) {
            _ if !has_this || self.is_property(method) => return false,
            ("toString", 1) => (signature.result == TypeId::STRING, "`string`"),
            ("equals", 2) => (signature.result == TypeId::BOOL, "`bool`"),
            ("hashCode", 1) => (self.is_numeric(signature.result), "an integer"),
            ("compareTo", 2) if self.has_order(this) => {
                (self.is_numeric(signature.result), "an integer")
            }
            _ => return matches!(name, "clone" | "valueEquals" | "typeName"),
        };
        if !is_right && signature.result != TypeId::ERROR {
            let message =
                format!("`{name}` must return {wanted}, not `{}`", self.spelled(signature.result));
            self.error(codes::OVERRIDE, self.program.functions[method].span, message);
        }
        true
    }

    fn check_compatible(&mut self, method: FunctionId, parent: FunctionId, this: TypeId) {
        let signature = self.signature(method);
        let own = self.parameter_types(signature.own_type_parameters());
        let [Some((_, result)), Some((_, promised))] =
            [method, parent].map(|it| self.member_types(it, Some(this), &own))
        else {
            return;
        };
        let [ours, theirs] = [method, parent].map(|it| &self.functions[it]);
        let secrecy = |home: Home| (home.has(Modifier::Private), home.has(Modifier::Protected));
        let name = ours.name;
        let message = if ours.has_this != theirs.has_this {
            format!(
                "`{name}` and the method that it would override must both be static, or neither"
            )
        } else if !ours.has_this {
            return;
        } else if secrecy(ours.home) > secrecy(theirs.home) {
            format!("`{name}` cannot be less visible than the method that it overrides")
        } else if !self.is_subtype(result, promised) {
            format!(
                "`{name}` returns `{}`, but the method that it overrides returns `{}`",
                self.spelled(result),
                self.spelled(promised)
            )
        } else if let Some(bound) = self.extra_bound(method, parent, this, &own) {
            format!(
                "`{name}` has the bound `{}`, which the method that it overrides lacks",
                self.spelled(bound)
            )
        } else {
            return;
        };
        let [span, parent_span] = [method, parent].map(|it| self.program.functions[it].span);
        self.report(
            Diagnostic::new(codes::OVERRIDE, span, message)
                .with_related(parent_span, "the overridden method"),
        );
    }

    /// A bound of an override that a caller of the parent's method need not meet.
    fn extra_bound(
        &mut self,
        method: FunctionId,
        parent: FunctionId,
        this: TypeId,
        own: &[TypeId],
    ) -> Option<TypeId> {
        let [ours, theirs] = [method, parent].map(|it| self.signature(it));
        let mut arguments = self.owner_arguments(parent, this)?;
        arguments.extend(own);
        for (&our, &their) in ours.own_type_parameters().iter().zip(theirs.own_type_parameters()) {
            let promised = self.program.type_parameters[their].bounds.clone();
            let promised: Vec<TypeId> = promised
                .into_iter()
                .map(|it| self.substitute(it, &theirs.type_parameters, &arguments))
                .collect();
            if let Some(&bound) =
                self.program.type_parameters[our].bounds.iter().find(|it| !promised.contains(it))
            {
                return Some(bound);
            }
        }
        None
    }

    /// A class that gets a default method from two unrelated interfaces has to choose.
    fn check_rival_defaults(&mut self, class: ClassId) {
        let this = self.class_type(class);
        for rival in self.all_methods(this) {
            let Some(interface) = self.interface_of_default(rival) else { continue };
            let name = self.functions[rival].name;
            let chosen = self
                .find_methods(this, name)
                .into_iter()
                .find(|&it| self.have_same_parameters(it, rival, Some(this)));
            if let Some(other) = chosen
                .and_then(|it| self.interface_of_default(it))
                .filter(|&it| !self.inherits(it, interface))
            {
                let [own, first, second] =
                    [class, other, interface].map(|it| &self.program.classes[it].name);
                let message = format!(
                    "`{own}` inherits a method `{name}` from both `{first}` and `{second}`"
                );
                let error =
                    Diagnostic::new(codes::OVERRIDE, self.program.classes[class].span, message);
                self.report(error.with_hint(format!("override `{name}` in `{own}`")));
            }
        }
    }

    fn interface_of_default(&mut self, method: FunctionId) -> Option<ClassId> {
        let Owner::Class(owner) = self.functions[method].home.owner else { return None };
        let is_interface = matches!(self.program.classes[owner].kind, ClassKind::Interface);
        (is_interface && self.functions[method].has_this && !self.is_abstract(method))
            .then_some(owner)
    }

    fn check_hidden_fields(&mut self, class: ClassId) {
        for (name, member) in self.classes[class].values.clone() {
            let mut methods = self.classes[class].methods.get(name).into_iter().flatten();
            if let Some(&property) = methods.find(|&&method| self.is_property(method)) {
                let name = collie_syntax::ast::Name {
                    text: name.into(),
                    span: self.program.functions[property].span,
                };
                self.report_duplicate(&name, self.definition(Symbol::of_member(class, member)));
            }
        }
    }

    /// Whether it is a property that a public field of the class stands for.
    fn has_field_for(&mut self, member: FunctionId, this: TypeId) -> bool {
        let found = self.find_value_member(this, self.functions[member].name);
        let Some((owner, Member::Field(field))) = found.filter(|_| self.is_property(member)) else {
            return false;
        };
        let (home, declared) = (self.fields[field].home, self.field_type(field));
        let ty = self.seen_through(declared, owner);
        let is_public = !home.has(Modifier::Private) && !home.has(Modifier::Protected);
        is_public
            && self
                .member_types(member, Some(this), &[])
                .is_some_and(|(_, wanted)| self.is_subtype(ty, wanted))
    }

    fn check_complete(&mut self, class: ClassId) {
        if self.classes[class].has_unknown_parent {
            return;
        }
        let this = self.class_type(class);
        let mut missing = Vec::new();
        for method in self.all_methods(this) {
            if !self.is_abstract(method) {
                continue;
            }
            let FunctionInfo { name, home, .. } = self.functions[method];
            if home.owner == Owner::Class(class) {
                if home.has(Modifier::Abstract) {
                    let message = format!(
                        "`{name}` is abstract, so its class `{}` must be `abstract` too",
                        self.spelled(this)
                    );
                    self.error(codes::UNIMPLEMENTED, self.program.functions[method].span, message);
                }
                continue;
            }
            let nearest = self.find_methods(this, name);
            if self.has_field_for(method, this) {
                continue;
            } else if nearest.contains(&method) {
                missing.push(self.describe_member(method, this));
            } else if let Some(found) =
                nearest.into_iter().find(|&it| self.have_same_parameters(it, method, Some(this)))
                && self.functions[found].home.owner != Owner::Class(class)
            {
                self.check_compatible(found, method, this);
                self.warn_if_defaults_differ(found, method);
            }
        }
        if self.as_library_class(this, "Comparable").is_some()
            && self.own_method(this, "compareTo", 1).is_none()
        {
            missing.push(format!("integer compareTo({} other)", self.spelled(this)));
        }
        if !missing.is_empty() {
            let message =
                format!("`{}` does not implement `{}`", self.spelled(this), missing.join("`, `"));
            self.report(
                Diagnostic::new(codes::UNIMPLEMENTED, self.program.classes[class].span, message)
                    .with_hint("add what is missing with exactly these parameter types, or make the class `abstract`"),
            );
        }
    }
}
