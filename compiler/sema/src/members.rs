//! Finds the members that a type declares or inherits, and decides what overrides what.

use collie_syntax::ast::{FunctionKind, Modifier};

use crate::declarations::{Declarations, Member, Owner, Scope};
use crate::ids::{ClassId, FunctionId};
use crate::relations::Relations;
use crate::signatures::{Functions, Signature};
use crate::tree::Callee;
use crate::types::{Type, TypeId, Types};

#[derive(Clone, Copy)]
pub struct Members<'d, 'a> {
    types: &'d Types,
    declarations: &'d Declarations<'a>,
    relations: &'d Relations<'a>,
    functions: Functions<'d, 'a>,
    scope: Scope<'d, 'a>,
}

impl<'d, 'a> Members<'d, 'a> {
    pub fn new(
        scope: Scope<'d, 'a>,
        relations: &'d Relations<'a>,
        functions: Functions<'d, 'a>,
    ) -> Self {
        let declarations = scope.declarations;
        Self { types: &declarations.types, declarations, relations, functions, scope }
    }

    /// A field, static variable or enum case, and the supertype that declares it.
    pub fn find_value_member(&self, ty: TypeId, name: &str) -> Option<(TypeId, Member)> {
        self.relations.supertypes(ty).iter().find_map(|&owner| {
            let class = self.types.class_of(owner).filter(|&it| self.shows_members(ty, it))?;
            let &member = self.declarations.classes[class].values.get(name)?;
            self.scope
                .is_visible(self.declarations.value_home(class, member))
                .then_some((owner, member))
        })
    }

    /// The methods, properties and operators with this name, without those that are overridden.
    pub fn find_methods(&self, ty: TypeId, name: &str) -> Vec<FunctionId> {
        let mut found: Vec<FunctionId> = Vec::new();
        for &owner in self.relations.supertypes(ty).iter() {
            let Some(class) = self.types.class_of(owner).filter(|&it| self.shows_members(ty, it))
            else {
                continue;
            };
            let nearer_count = found.len();
            for &method in self.declarations.classes[class].methods.get(name).into_iter().flatten()
            {
                if !self.scope.is_visible(self.functions.info(method).home) {
                    continue;
                }
                let nearer = (0..nearer_count)
                    .find(|&it| self.have_same_parameters(found[it], method, Some(ty)));
                match nearer {
                    None => found.push(method),
                    // One interface may supply what an unrelated one only asks for.
                    Some(it)
                        if self.functions.is_abstract(found[it])
                            && !self.functions.is_abstract(method) =>
                    {
                        if matches!(self.functions.info(found[it]).home.owner, Owner::Class(asker) if !self.types.inherits(asker, class))
                        {
                            found[it] = method;
                        }
                    }
                    Some(_) => {}
                }
            }
        }
        found
    }

    /// Of the type and all its supertypes, overridden or not.
    pub fn all_methods(&self, ty: TypeId) -> Vec<FunctionId> {
        self.methods_in(&self.relations.supertypes(ty))
    }

    /// Those that these classes and interfaces declare themselves.
    pub fn methods_in(&self, owners: &[TypeId]) -> Vec<FunctionId> {
        let classes = owners.iter().filter_map(|&it| self.types.class_of(it));
        let methods = classes.flat_map(|class| self.declarations.classes[class].methods.values());
        methods.flatten().copied().collect()
    }

    /// The names that its classes and interfaces declare.
    pub fn declared_member_names(&self, ty: TypeId) -> Vec<&'a str> {
        let mut names = Vec::new();
        for class in self.relations.supertypes(ty).iter().filter_map(|&it| self.types.class_of(it))
        {
            let info = &self.declarations.classes[class];
            names.extend(
                info.values
                    .iter()
                    .filter(|(_, it)| {
                        self.scope.is_visible(self.declarations.value_home(class, **it))
                    })
                    .map(|(name, _)| *name),
            );
            names.extend(
                info.methods
                    .iter()
                    .filter(|(_, it)| self.scope.is_visible(self.functions.info(it[0]).home))
                    .map(|(name, _)| *name),
            );
        }
        names
    }

    /// The method with so many parameters that a class declares or inherits.
    pub fn own_method(&self, ty: TypeId, name: &str, argument_count: usize) -> Option<Callee> {
        let methods = self.find_methods(ty, name);
        let function = methods.into_iter().find(|&it| {
            let signature = self.functions.signature(it);
            self.functions.info(it).has_this
                && !self.functions.is_property(it)
                && signature.parameters.len() == argument_count + 1
                && signature.own_type_parameters().is_empty()
        })?;
        Some(Callee { function, type_arguments: self.owner_arguments(function, ty)? })
    }

    /// A lookup at run time can meet an instance of an `@internal` class, such as an iterator. It
    /// finds only the members of its public supertypes, as code with a static type would.
    fn shows_members(&self, receiver: TypeId, owner: ClassId) -> bool {
        let is_internal = |class: ClassId| self.types.classes[class].is_internal;
        let is_users_lookup = self.scope.sees_all_modules && !self.scope.is_trusted;
        !(is_users_lookup
            && is_internal(owner)
            && self.types.class_of(receiver).is_some_and(is_internal))
    }

    /// The type arguments of a member's class or extension, for a receiver of this type.
    pub fn owner_arguments(&self, member: FunctionId, receiver: TypeId) -> Option<Vec<TypeId>> {
        match self.functions.info(member).home.owner {
            Owner::Module => None,
            Owner::Extension(extension) => self.relations.extension_arguments(extension, receiver),
            Owner::Class(class) => {
                let owner = self.relations.as_class(receiver, class)?;
                let Type::Named(_, arguments) = self.types.get(owner) else { return None };
                Some(arguments.clone())
            }
        }
    }

    /// The parameter types after `this`, and the result, with these for its own type parameters.
    pub fn member_types(
        &self,
        member: FunctionId,
        receiver: Option<TypeId>,
        own: &[TypeId],
    ) -> Option<(Vec<TypeId>, TypeId)> {
        let signature = self.functions.signature(member);
        if signature.own_type_parameters().len() != own.len() {
            return None;
        }
        let mut arguments = match receiver {
            // Spares the search through the receiver's ancestors.
            _ if signature.outer_count == 0
                && matches!(signature.info.home.owner, Owner::Class(_)) =>
            {
                Vec::new()
            }
            Some(receiver) => self.owner_arguments(member, receiver)?,
            None => self.types.parameter_types(&signature.type_parameters[..signature.outer_count]),
        };
        arguments.extend(own);
        let parameters = signature.parameters.iter().filter(|parameter| parameter.name != "this");
        let parameters = parameters.map(|parameter| {
            let ty = self.types.substitute(parameter.ty, &signature.type_parameters, &arguments);
            if parameter.is_rest { self.types.list_of(ty) } else { ty }
        });
        Some((
            parameters.collect(),
            self.types.substitute(signature.result, &signature.type_parameters, &arguments),
        ))
    }

    /// Whether no call could tell the two apart, as members of the receiver if there is one.
    pub fn have_same_parameters(
        &self,
        first: FunctionId,
        second: FunctionId,
        receiver: Option<TypeId>,
    ) -> bool {
        let [signature, other] = [first, second].map(|it| self.functions.signature(it));
        let [is_property, is_other] =
            [&signature, &other].map(|it| it.info.kind == FunctionKind::Property);
        if is_property != is_other {
            return false;
        }
        let is_plain = |it: &Signature| {
            it.type_parameters.is_empty() && matches!(it.info.home.owner, Owner::Class(_))
        };
        if is_plain(&signature) && is_plain(&other) {
            let [first, second] = [&signature, &other]
                .map(|it| it.variables.iter().filter(|it| it.name != "this").map(|it| it.ty));
            return first.eq(second);
        }
        let own = self.types.parameter_types(signature.own_type_parameters());
        match [first, second].map(|function| self.member_types(function, receiver, &own)) {
            [Some((first, _)), Some((second, _))] => first == second,
            _ => false,
        }
    }

    /// Whether, in a value of the receiver's type, the method takes the place of a namesake in a
    /// supertype.
    pub fn overrides(&self, method: FunctionId, parent: FunctionId, receiver: TypeId) -> bool {
        !self.functions.info(parent).home.has(Modifier::Private)
            && self.have_same_parameters(method, parent, Some(receiver))
    }

    /// The method that a value of exactly this type runs for a virtual one, unless that is missing or
    /// a field stands for it.
    pub fn implementation(&self, exact: TypeId, method: FunctionId) -> Option<FunctionId> {
        let name = self.functions.info(method).name;
        // Overloads that differ in the declaration can coincide for some type arguments.
        let declared = self.types.class_of(exact).map_or(exact, |it| self.types.class_type(it));
        let mut members = self.find_methods(declared, name);
        members.extend(self.scope.find_extension_members(name));
        members.retain(|&it| !self.functions.is_abstract(it));
        members.into_iter().find(|&it| self.overrides(it, method, declared))
    }
}
