//! Finds the members that a type declares or inherits.

use collie_syntax::ast::{self, FunctionKind};

use crate::Checker;
use crate::symbols::{Home, Member, Owner};
use crate::tree::{ClassId, FunctionId, Implementation};
use crate::types::{Type, TypeId};

impl<'a> Checker<'a> {
    /// A field, static variable or enum case, and the supertype that declares it.
    pub(crate) fn find_value_member(&mut self, ty: TypeId, name: &str) -> Option<(TypeId, Member)> {
        self.supertypes(ty).iter().find_map(|&owner| {
            let class = self.class_of(owner).filter(|&it| self.shows_members(ty, it))?;
            let &member = self.classes[class].values.get(name)?;
            self.is_visible(self.value_home(class, member)).then_some((owner, member))
        })
    }

    /// The methods, properties and operators with this name, without those that are overridden.
    pub(crate) fn find_methods(&mut self, ty: TypeId, name: &str) -> Vec<FunctionId> {
        let mut found: Vec<FunctionId> = Vec::new();
        for &owner in self.supertypes(ty).iter() {
            let Some(class) = self.class_of(owner).filter(|&it| self.shows_members(ty, it)) else {
                continue;
            };
            let nearer_count = found.len();
            for method in self.classes[class].methods.get(name).cloned().unwrap_or_default() {
                if !self.is_visible(self.functions[method].home) {
                    continue;
                }
                let nearer = (0..nearer_count)
                    .find(|&it| self.have_same_parameters(found[it], method, Some(ty)));
                match nearer {
                    None => found.push(method),
                    // One interface may supply what an unrelated one only asks for.
                    Some(it) if self.is_abstract(found[it]) && !self.is_abstract(method) => {
                        if matches!(self.functions[found[it]].home.owner, Owner::Class(asker) if !self.inherits(asker, class))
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

    /// A lookup at run time can meet an instance of an `@internal` class, such as an iterator. It
    /// finds only the members of its public supertypes, as code with a static type would.
    fn shows_members(&self, receiver: TypeId, owner: ClassId) -> bool {
        let is_internal = |class: ClassId| self.program.classes[class].is_internal;
        let is_users_lookup = self.context.sees_all_modules && !self.context.is_trusted;
        !(is_users_lookup && is_internal(owner) && self.class_of(receiver).is_some_and(is_internal))
    }

    pub(crate) fn is_abstract(&mut self, function: FunctionId) -> bool {
        self.signature(function);
        matches!(self.program.functions[function].implementation, Implementation::Abstract)
    }

    pub(crate) fn is_property(&self, function: FunctionId) -> bool {
        self.functions[function].kind == FunctionKind::Property
    }

    /// The type arguments of a member's class or extension, for a receiver of this type.
    pub(crate) fn owner_arguments(
        &mut self,
        member: FunctionId,
        receiver: TypeId,
    ) -> Option<Vec<TypeId>> {
        match self.functions[member].home.owner {
            Owner::Module => None,
            Owner::Extension(extension) => self.extension_arguments(extension, receiver),
            Owner::Class(class) => {
                let owner = self.as_class(receiver, class)?;
                let Type::Named(_, arguments) = self.ty(owner) else { return None };
                Some(arguments.clone())
            }
        }
    }

    /// The parameter types after `this`, and the result, with these for its own type parameters.
    pub(crate) fn member_types(
        &mut self,
        member: FunctionId,
        receiver: Option<TypeId>,
        own: &[TypeId],
    ) -> Option<(Vec<TypeId>, TypeId)> {
        let signature = self.signature(member);
        if signature.own_type_parameters().len() != own.len() {
            return None;
        }
        let mut arguments = match receiver {
            Some(receiver) => self.owner_arguments(member, receiver)?,
            None => self.parameter_types(&signature.type_parameters[..signature.outer_count]),
        };
        arguments.extend(own);
        let parameters = signature.parameters.iter().filter(|parameter| parameter.name != "this");
        let parameters = parameters.map(|parameter| {
            let ty = self.substitute(parameter.ty, &signature.type_parameters, &arguments);
            if parameter.is_rest { self.list_of(ty) } else { ty }
        });
        Some((
            parameters.collect(),
            self.substitute(signature.result, &signature.type_parameters, &arguments),
        ))
    }

    /// Whether no call could tell the two apart, as members of the receiver if there is one.
    pub(crate) fn have_same_parameters(
        &mut self,
        first: FunctionId,
        second: FunctionId,
        receiver: Option<TypeId>,
    ) -> bool {
        if self.is_property(first) != self.is_property(second) {
            return false;
        }
        let signature = self.signature(first);
        let own = self.parameter_types(signature.own_type_parameters());
        match [first, second].map(|function| self.member_types(function, receiver, &own)) {
            [Some((first, _)), Some((second, _))] => first == second,
            _ => false,
        }
    }

    pub(crate) fn value_home(&self, class: ClassId, member: Member) -> Home<'a> {
        match member {
            Member::Field(field) => self.fields[field].home,
            Member::Static(variable) | Member::Column(variable) => self.variables[variable].home,
            Member::Case(ordinal) => {
                self.member_home(class, self.enum_case(class, ordinal).map(|case| &case.attributes))
            }
        }
    }

    pub(crate) fn enum_case(&self, class: ClassId, ordinal: u32) -> Option<&'a ast::EnumCase> {
        match &self.classes[class].declaration.kind {
            ast::DeclarationKind::Enum(syntax) => syntax.cases.get(ordinal as usize),
            _ => None,
        }
    }
}
