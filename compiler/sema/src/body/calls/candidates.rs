//! Finds the functions that a name may mean in this body, in the order in which they hide each other.

use collie_syntax::ast;

use crate::body::BodyChecker;
use crate::body::context::Local;
use crate::candidates::free;
use crate::declarations::Owner;
use crate::ids::FunctionId;
use crate::operands::{Candidate, Operand, Overloads};
use crate::tree::Expression;
use crate::types::TypeId;

impl<'a> BodyChecker<'_, 'a> {
    /// What a bare name can call, and the `this` that methods among them get.
    pub(in crate::body) fn named_functions(
        &self,
        name: &ast::Name,
    ) -> (Overloads, Option<Expression>) {
        let nested: Vec<Vec<FunctionId>> = (self.meanings(&name.text))
            .filter_map(|local| {
                if let Local::Functions(overloads) = local { Some(overloads.clone()) } else { None }
            })
            .collect();
        let mut tiers: Vec<Vec<Candidate>> = nested
            .into_iter()
            .map(|tier| tier.into_iter().map(|it| self.candidates().nested_candidate(it)).collect())
            .collect();
        let mut receiver = None;
        let this = self.declarations.owner_type(self.scope.owner);
        if matches!(self.scope.owner, Owner::Class(_)) {
            let mut methods = self.candidates().class_methods(this, &name.text);
            methods.retain(|it| {
                !self.functions().is_property(it.function)
                    && (self.context.this.is_some() || !it.takes_receiver)
            });
            tiers.push(methods);
            receiver = self.context.this.map(|this| self.read(this, name.span));
        }
        tiers.extend(self.scope.find_functions(&name.text).map(|tier| free(tier, false)));
        // `typeName()` and its kin.
        if receiver.is_some() {
            tiers.push(self.candidates().extension_candidates(
                &self.scope.find_extension_members(&name.text),
                this,
                true,
            ));
        }
        (Overloads { name: name.text.clone(), tiers }, receiver)
    }

    /// What `receiver.name(…)` can call. A user's function hides what the library adds to a
    /// type, except from the function itself.
    pub(in crate::body) fn methods_of(&self, receiver: &Operand<'a>, name: &str) -> Overloads {
        let mut overloads = self.candidates().real_members(receiver, name);
        let [own, imported, library] = self
            .scope
            .find_functions(name)
            .map(|functions| self.candidates().taking_first(receiver, functions));
        let (running, own): (Vec<_>, Vec<_>) = own
            .into_iter()
            .partition(|it| self.enclosing_functions().any(|function| function == it.function));
        let nested: Vec<FunctionId> = self
            .meanings(name)
            .flat_map(|local| if let Local::Functions(it) = local { &it[..] } else { &[] })
            .copied()
            .collect();
        let nested = self
            .candidates()
            .taking_first(receiver, nested)
            .into_iter()
            .map(|it| Candidate {
                takes_receiver: true,
                ..self.candidates().nested_candidate(it.function)
            })
            .collect();
        // A lookup at run time does not know which function is running, so there members always win.
        let position = if self.scope.sees_all_modules { overloads.tiers.len() } else { 1 };
        let mut for_anything = Vec::new();
        let users = [nested, own, imported].map(|mut tier: Vec<Candidate>| {
            if overloads.tiers[position..].iter().any(|it| !it.is_empty()) {
                for_anything.push(
                    tier.extract_if(.., |it| self.candidates().takes_anything(it.function))
                        .collect(),
                );
            }
            tier
        });
        overloads.tiers.splice(position..position, users);
        overloads.tiers.extend(for_anything);
        let is_looked_up = self.matcher().type_or_dynamic(receiver).is_dynamic();
        overloads.tiers.extend([if is_looked_up { Vec::new() } else { running }, library]);
        overloads
    }

    /// What `base.name(…)` can call: the parent's method, or else an interface's default.
    pub(in crate::body) fn base_methods(&self, name: &str) -> Overloads {
        let Owner::Class(class) = self.scope.owner else {
            return Overloads { name: name.into(), tiers: Vec::new() };
        };
        let class = &self.types.classes[class];
        let parents: Vec<TypeId> = class.base.iter().chain(&class.interfaces).copied().collect();
        let tiers = parents.into_iter().map(|parent| {
            let methods = self.candidates().class_methods(parent, name).into_iter();
            methods
                .filter(|it| !self.functions().is_abstract(it.function))
                .map(|it| Candidate { is_virtual: false, ..it })
                .collect()
        });
        Overloads { name: name.into(), tiers: tiers.collect() }
    }
}
