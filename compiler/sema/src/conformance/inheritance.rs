//! Checks that a class keeps the promises of its parents.

use collie_diagnostics::Diagnostic;
use collie_syntax::ast::{self, Modifier};
use cranelift_entity::PrimaryMap;

use super::Conformance;
use crate::declarations::{FunctionInfo, Home, Member, Owner};
use crate::ids::{ClassId, FieldId, FunctionId};
use crate::library::LibraryClass;
use crate::tree::Field;
use crate::types::{ClassKind, TypeId};
use crate::{codes, suggest};

impl Conformance<'_, '_> {
    pub(super) fn check_override(&mut self, class: ClassId, method: FunctionId) {
        let this = self.types.class_type(class);
        let FunctionInfo { name, home, .. } = self.functions.info(method);
        let mut overrides = self.check_object_method(method, this);
        let mut is_warned = false;
        for parent in self.overridden(class, method) {
            overrides = true;
            self.check_compatible(method, parent, this);
            is_warned = is_warned || self.warn_if_defaults_differ(method, parent);
        }
        if !overrides
            && home.is_marked("override")
            && !self.declarations.classes[class].has_unknown_parent
        {
            let mut inherited = self.members.all_methods(this);
            inherited.retain(|&it| self.functions.info(it).home.owner != home.owner);
            let namesake = inherited.iter().find(|&&it| self.functions.info(it).name == name);
            let span = self.functions.info(method).span;
            let message = format!("`{name}` is marked `@override`, but overrides nothing");
            let error = Diagnostic::new(codes::OVERRIDE, span, message);
            let names = inherited
                .iter()
                .map(|&it| self.functions.info(it).name)
                .chain(["toString", "equals", "hashCode"]);
            let error = match (namesake, suggest::closest(name, names)) {
                (Some(&parent), _) => error
                    .with_hint(format!("the inherited one is `{}`", self.describe(parent, &[]))),
                (_, Some(similar)) => suggest::did_you_mean(error, span, similar),
                _ => error,
            };
            self.findings.report(error);
        }
    }

    /// The methods of interfaces that it overrides, and that of the nearest base, which has been
    /// checked against those further up. Only a default argument is compared with all of them, as an
    /// override in between may have none.
    fn overridden(&self, class: ClassId, method: FunctionId) -> Vec<FunctionId> {
        let (this, signature) = (self.types.class_type(class), self.functions.signature(method));
        let supertypes = self.relations.supertypes(this);
        let (bases, interfaces) = self.split_supertypes(&supertypes);
        let within = |&ty: &TypeId| {
            let owner = self.types.class_of(ty).filter(|&owner| owner != class);
            let namesakes =
                owner.and_then(|it| self.declarations.classes[it].methods.get(signature.info.name));
            namesakes
                .into_iter()
                .flatten()
                .copied()
                .filter(|&it| self.members.overrides(method, it, this))
        };
        let count = if signature.defaults().next().is_some() { usize::MAX } else { 1 };
        bases
            .iter()
            .flat_map(within)
            .take(count)
            .chain(interfaces.iter().flat_map(within))
            .collect()
    }

    /// Into the classes and the interfaces.
    fn split_supertypes<'t>(&self, supertypes: &'t [TypeId]) -> (&'t [TypeId], &'t [TypeId]) {
        supertypes.split_at(supertypes.partition_point(|&it| !self.types.is_interface(it)))
    }

    /// Whether it is one of the methods that every value has, or that `Comparable` asks for.
    fn check_object_method(&mut self, method: FunctionId, this: TypeId) -> bool {
        let signature = self.functions.signature(method);
        let FunctionInfo { name, has_this, .. } = self.functions.info(method);
        let (is_right, wanted) = match (name, signature.parameters.len()) {
            _ if !has_this || self.functions.is_property(method) => return false,
            ("toString", 1) => (signature.result == TypeId::STRING, "`string`"),
            ("equals", 2) => (signature.result == TypeId::BOOL, "`bool`"),
            ("hashCode", 1) => (self.types.is_numeric(signature.result), "an integer"),
            ("compareTo", 2) if self.relations.has_order(this) => {
                (self.types.is_numeric(signature.result), "an integer")
            }
            _ => return matches!(name, "clone" | "valueEquals" | "typeName"),
        };
        if !is_right && signature.result != TypeId::ERROR {
            let message = format!(
                "`{name}` must return {wanted}, not `{}`",
                self.wording().spelled(signature.result)
            );
            self.findings.error(codes::OVERRIDE, self.functions.info(method).span, message);
        }
        true
    }

    fn check_compatible(&mut self, method: FunctionId, parent: FunctionId, this: TypeId) {
        let signature = self.functions.signature(method);
        let own = self.types.parameter_types(signature.own_type_parameters());
        let [Some((_, result)), Some((_, promised))] =
            [method, parent].map(|it| self.members.member_types(it, Some(this), &own))
        else {
            return;
        };
        let [ours, theirs] = [method, parent].map(|it| self.functions.info(it));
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
        } else if !self.relations.is_subtype(result, promised) {
            format!(
                "`{name}` returns `{}`, but the method that it overrides returns `{}`",
                self.wording().spelled(result),
                self.wording().spelled(promised)
            )
        } else if let Some(bound) = self.extra_bound(method, parent, this, &own) {
            format!(
                "`{name}` has the bound `{}`, which the method that it overrides lacks",
                self.wording().spelled(bound)
            )
        } else {
            return;
        };
        let [span, parent_span] = [method, parent].map(|it| self.functions.info(it).span);
        self.findings.report(
            Diagnostic::new(codes::OVERRIDE, span, message)
                .with_related(parent_span, "the overridden method"),
        );
    }

    /// A bound of an override that a caller of the parent's method need not meet.
    fn extra_bound(
        &self,
        method: FunctionId,
        parent: FunctionId,
        this: TypeId,
        own: &[TypeId],
    ) -> Option<TypeId> {
        let [ours, theirs] = [method, parent].map(|it| self.functions.signature(it));
        let mut arguments = self.members.owner_arguments(parent, this)?;
        arguments.extend(own);
        for (&our, &their) in ours.own_type_parameters().iter().zip(theirs.own_type_parameters()) {
            let promised = self.types.bounds(their).to_vec();
            let promised: Vec<TypeId> = promised
                .into_iter()
                .map(|it| self.types.substitute(it, &theirs.type_parameters, &arguments))
                .collect();
            if let Some(&bound) = self.types.bounds(our).iter().find(|it| !promised.contains(it)) {
                return Some(bound);
            }
        }
        None
    }

    /// A class that gets a default method from two unrelated interfaces has to choose.
    pub(super) fn check_rival_defaults(&mut self, class: ClassId) {
        let this = self.types.class_type(class);
        let supertypes = self.relations.supertypes(this);
        for rival in self.members.methods_in(self.split_supertypes(&supertypes).1) {
            let Some(interface) = self.interface_of_default(rival) else { continue };
            let name = self.functions.info(rival).name;
            let chosen = self
                .members
                .find_methods(this, name)
                .into_iter()
                .find(|&it| self.members.have_same_parameters(it, rival, Some(this)));
            if let Some(other) = chosen
                .and_then(|it| self.interface_of_default(it))
                .filter(|&it| !self.types.inherits(it, interface))
            {
                let [own, first, second] =
                    [class, other, interface].map(|it| &self.types.classes[it].name);
                let message = format!(
                    "`{own}` inherits a method `{name}` from both `{first}` and `{second}`"
                );
                let error =
                    Diagnostic::new(codes::OVERRIDE, self.types.classes[class].span, message);
                self.findings.report(error.with_hint(format!("override `{name}` in `{own}`")));
            }
        }
    }

    fn interface_of_default(&self, method: FunctionId) -> Option<ClassId> {
        let Owner::Class(owner) = self.functions.info(method).home.owner else { return None };
        let is_interface = matches!(self.types.classes[owner].kind, ClassKind::Interface);
        (is_interface
            && self.functions.info(method).has_this
            && !self.functions.is_abstract(method))
        .then_some(owner)
    }

    pub(super) fn check_hidden_fields(&mut self, class: ClassId) {
        for (name, member) in self.declarations.classes[class].values.clone() {
            let mut methods =
                self.declarations.classes[class].methods.get(name).into_iter().flatten();
            if let Some(&property) = methods.find(|&&method| self.functions.is_property(method)) {
                let name =
                    ast::Name { text: name.into(), span: self.functions.info(property).span };
                self.findings.report_duplicate(&name, self.declarations.member_span(class, member));
            }
        }
    }

    /// Whether it is a property that a public field of the class stands for.
    fn has_field_for(
        &self,
        member: FunctionId,
        this: TypeId,
        fields: &PrimaryMap<FieldId, Field>,
    ) -> bool {
        let found = self.members.find_value_member(this, self.functions.info(member).name);
        let Some((owner, Member::Field(field))) =
            found.filter(|_| self.functions.is_property(member))
        else {
            return false;
        };
        let (home, declared) = (self.declarations.fields[field].home, fields[field].ty);
        let ty = self.types.seen_through(declared, owner);
        let is_public = !home.has(Modifier::Private) && !home.has(Modifier::Protected);
        is_public
            && self
                .members
                .member_types(member, Some(this), &[])
                .is_some_and(|(_, wanted)| self.relations.is_subtype(ty, wanted))
    }

    pub(super) fn check_complete(&mut self, class: ClassId, fields: &PrimaryMap<FieldId, Field>) {
        if self.declarations.classes[class].has_unknown_parent {
            return;
        }
        let this = self.types.class_type(class);
        let mut missing = Vec::new();
        // An abstract method in any other base has been reported there.
        let mut askers = self.relations.supertypes(this).to_vec();
        askers.retain(|&ty| {
            let kind = self.types.class_of(ty).map(|it| &self.types.classes[it].kind);
            ty == this || !matches!(kind, Some(ClassKind::Class { is_abstract: false }))
        });
        for method in self.members.methods_in(&askers) {
            if !self.functions.is_abstract(method) {
                continue;
            }
            let FunctionInfo { name, home, .. } = self.functions.info(method);
            if home.owner == Owner::Class(class) {
                if home.has(Modifier::Abstract) {
                    let message = format!(
                        "`{name}` is abstract, so its class `{}` must be `abstract` too",
                        self.wording().spelled(this)
                    );
                    self.findings.error(
                        codes::UNIMPLEMENTED,
                        self.functions.info(method).span,
                        message,
                    );
                }
                continue;
            }
            let nearest = self.members.find_methods(this, name);
            if self.has_field_for(method, this, fields) {
                continue;
            } else if nearest.contains(&method) {
                missing.push(self.describe(
                    method,
                    &self.members.owner_arguments(method, this).unwrap_or_default(),
                ));
            } else if let Some(found) = nearest
                .into_iter()
                .find(|&it| self.members.have_same_parameters(it, method, Some(this)))
                && self.functions.info(found).home.owner != Owner::Class(class)
            {
                self.check_compatible(found, method, this);
                self.warn_if_defaults_differ(found, method);
            }
        }
        if self.relations.as_library_class(this, LibraryClass::Comparable).is_some()
            && self.members.own_method(this, "compareTo", 1).is_none()
        {
            missing.push(format!("integer compareTo({} other)", self.wording().spelled(this)));
        }
        if !missing.is_empty() {
            let message = format!(
                "`{}` does not implement `{}`",
                self.wording().spelled(this),
                missing.join("`, `")
            );
            self.findings.report(
                Diagnostic::new(codes::UNIMPLEMENTED, self.types.classes[class].span, message)
                    .with_hint("add what is missing with exactly these parameter types, or make the class `abstract`"),
            );
        }
    }
}
