//! Finds the functions that a name may mean, in the order in which they hide each other.

use collie_syntax::ast::{self, Modifier};

use super::{Candidate, Overloads};
use crate::Checker;
use crate::body::{Context, Local, Operand, TypeHead};
use crate::sources::ModuleId;
use crate::symbols::{Owner, TypeSymbol};
use crate::tree::{Expression, FunctionId};
use crate::types::{Type, TypeId};

/// The list methods that change the list. On the copy of a string they would do nothing.
pub(super) const CHANGING: [&str; 13] = [
    "add",
    "addFirst",
    "addAll",
    "insert",
    "remove",
    "removeAt",
    "removeFirst",
    "removeLast",
    "concat",
    "clear",
    "sort",
    "fill",
    "reverse",
];

impl<'a> Checker<'a> {
    /// What a bare name can call, and the `this` that methods among them get.
    pub(crate) fn named_functions(&mut self, name: &ast::Name) -> (Overloads, Option<Expression>) {
        let nested: Vec<Vec<FunctionId>> = (self.locals(&name.text))
            .filter_map(|local| {
                if let Local::Functions(overloads) = local { Some(overloads.clone()) } else { None }
            })
            .collect();
        let mut tiers: Vec<Vec<Candidate>> = nested
            .into_iter()
            .map(|tier| tier.into_iter().map(|it| self.nested_candidate(it)).collect())
            .collect();
        let mut receiver = None;
        let this = self.owner_type(self.context.owner);
        if matches!(self.context.owner, Owner::Class(_)) {
            let mut methods = self.class_methods(this, &name.text);
            methods.retain(|it| {
                !self.is_property(it.function)
                    && (self.context.this.is_some() || !it.takes_receiver)
            });
            tiers.push(methods);
            receiver = self.context.this.map(|this| self.read(this, name.span));
        }
        tiers.extend(self.find_functions(&name.text).map(|tier| free(tier, false)));
        // `typeName()` and its kin.
        if receiver.is_some() {
            tiers.push(self.extension_candidates(
                &self.find_extension_members(&name.text),
                this,
                true,
            ));
        }
        (Overloads { name: name.text.clone(), tiers }, receiver)
    }

    pub(crate) fn module_functions(&self, module: ModuleId, name: &str) -> Overloads {
        let functions = self.scopes[module].functions.get(name).into_iter().flatten().copied();
        Overloads {
            name: name.into(),
            tiers: vec![free(
                functions.filter(|&it| self.is_visible(self.functions[it].home)),
                false,
            )],
        }
    }

    /// What `receiver.name(…)` can call. A user's function hides what the library adds to a
    /// type, except from the function itself.
    pub(crate) fn methods_of(&mut self, receiver: &Operand<'a>, name: &str) -> Overloads {
        let mut overloads = self.real_members(receiver, name);
        let [own, imported, library] =
            self.find_functions(name).map(|functions| self.taking_first(receiver, functions));
        let (running, own): (Vec<_>, Vec<_>) = own
            .into_iter()
            .partition(|it| self.enclosing_functions().any(|function| function == it.function));
        let nested: Vec<FunctionId> = self
            .locals(name)
            .flat_map(|local| if let Local::Functions(it) = local { &it[..] } else { &[] })
            .copied()
            .collect();
        let nested = self
            .taking_first(receiver, nested)
            .into_iter()
            .map(|it| Candidate { takes_receiver: true, ..self.nested_candidate(it.function) })
            .collect();
        // A lookup at run time does not know which function is running, so there members always win.
        let position = if self.context.sees_all_modules { overloads.tiers.len() } else { 1 };
        let mut for_anything = Vec::new();
        let users = [nested, own, imported].map(|mut tier: Vec<Candidate>| {
            if overloads.tiers[position..].iter().any(|it| !it.is_empty()) {
                for_anything
                    .push(tier.extract_if(.., |it| self.takes_anything(it.function)).collect());
            }
            tier
        });
        overloads.tiers.splice(position..position, users);
        overloads.tiers.extend(for_anything);
        let is_looked_up = self.type_or_dynamic(receiver).is_dynamic();
        overloads.tiers.extend([if is_looked_up { Vec::new() } else { running }, library]);
        overloads
    }

    /// The members of the receiver's classes, and then those of the library's extensions.
    pub(super) fn real_members(&mut self, receiver: &Operand<'a>, name: &str) -> Overloads {
        let Some(ty) = receiver.ty() else { return self.find_real_members(receiver, name) };
        let Context { module, is_trusted, sees_all_modules, .. } = self.context;
        let key = (ty, name.to_owned(), module, is_trusted, sees_all_modules);
        if let Some(known) = self.member_cache.get(&key) {
            return known.clone();
        }
        let found = self.find_real_members(&Operand::of_type(ty), name);
        self.member_cache.entry(key).or_insert(found).clone()
    }

    fn find_real_members(&mut self, receiver: &Operand<'a>, name: &str) -> Overloads {
        let ty = self.type_or_dynamic(receiver);
        let mut tiers = vec![self.class_methods(ty, name)];
        let members = self.find_extension_members(name);
        if !members.is_empty() {
            // A list has all that its interfaces ask for, and more, in its extensions.
            let is_built_in = self.class_of(ty).is_none() && !self.is_parameter(ty);
            let inherited = if is_built_in { std::mem::take(&mut tiers[0]) } else { Vec::new() };
            tiers.push(self.extension_candidates(&members, ty, false));
            tiers.push(self.extension_candidates(&members, ty, true));
            for view in self.views(receiver, ty, name) {
                tiers.push(self.extension_candidates(&members, view, false));
            }
            tiers.push(inherited);
            // The first tier keeps its place, as a user's functions come directly after it.
            let later: Vec<_> = tiers.drain(1..).filter(|tier| !tier.is_empty()).collect();
            tiers.extend(later);
        }
        Overloads { name: name.into(), tiers }
    }

    /// What `base.name(…)` can call: the parent's method, or else an interface's default.
    pub(crate) fn base_methods(&mut self, name: &str) -> Overloads {
        let Owner::Class(class) = self.context.owner else {
            return Overloads { name: name.into(), tiers: Vec::new() };
        };
        let class = &self.program.classes[class];
        let parents: Vec<TypeId> = class.base.iter().chain(&class.interfaces).copied().collect();
        let tiers = parents.into_iter().map(|parent| {
            let methods = self.class_methods(parent, name).into_iter();
            methods
                .filter(|it| !self.is_abstract(it.function))
                .map(|it| Candidate { is_virtual: false, ..it })
                .collect()
        });
        Overloads { name: name.into(), tiers: tiers.collect() }
    }

    /// What `Type.name(…)` can call.
    pub(crate) fn statics_of(&mut self, head: &TypeHead, name: &str) -> Overloads {
        let ty = self.head_type(head);
        let mut members = self.find_methods(ty, name);
        members.extend(self.find_extension_members(name));
        let mut tier = Vec::new();
        for function in members {
            if !self.functions[function].has_this
                && let Some(arguments) = self.owner_arguments(function, ty)
            {
                let known = if head.ty.is_some() {
                    arguments
                } else {
                    self.unmentioned_arguments(function)
                };
                tier.push(Candidate { function, known, takes_receiver: false, is_virtual: false });
            }
        }
        Overloads { name: name.into(), tiers: vec![tier] }
    }

    /// Stand-ins for the type arguments of a static method's class, if its signature does not
    /// mention them.
    fn unmentioned_arguments(&mut self, function: FunctionId) -> Vec<TypeId> {
        let signature = self.signature(function);
        let outer = &signature.type_parameters[..signature.outer_count];
        let mut types = signature.parameters.iter().map(|it| it.ty).chain([signature.result]);
        if types.any(|ty| {
            self.mentions(ty, &|part| matches!(part, Type::Parameter(id) if outer.contains(id)))
        }) {
            return Vec::new();
        }
        let stand_in = |&parameter| {
            let bounds = self.program.type_parameters[parameter].bounds.clone();
            bounds
                .into_iter()
                .find(|&bound| !self.meets_bound(TypeId::NUMBER, bound))
                .unwrap_or(TypeId::NUMBER)
        };
        outer.iter().map(stand_in).collect()
    }

    /// The type, with parameters for the arguments that are not given.
    pub(crate) fn head_type(&mut self, head: &TypeHead) -> TypeId {
        match (head.ty, head.symbol) {
            (Some(ty), _) => ty,
            (None, TypeSymbol::Class(class)) => self.class_type(class),
            _ => self.list_of(TypeId::ANY),
        }
    }

    /// The constructors of a class, whose type arguments are inferred unless `is_complete`.
    pub(crate) fn constructors_of(&mut self, ty: TypeId, is_complete: bool) -> Overloads {
        let Type::Named(class, arguments) = self.ty(ty) else {
            return Overloads { name: self.spelled(ty), tiers: Vec::new() };
        };
        let known = if is_complete { arguments.clone() } else { Vec::new() };
        let constructors = self.classes[*class]
            .constructors
            .iter()
            .filter(|&&it| self.is_visible(self.functions[it].home));
        let tier = constructors.map(|&function| Candidate {
            function,
            known: known.clone(),
            takes_receiver: false,
            is_virtual: false,
        });
        Overloads { name: self.program.classes[*class].name.clone(), tiers: vec![tier.collect()] }
    }

    /// The declarations of an operator, all of which take the operands as plain arguments.
    pub(crate) fn operators(&mut self, symbol: &str, operands: &[Operand<'a>]) -> Overloads {
        let mut tiers = self.real_members(&operands[0], symbol).tiers;
        if let Some(right) =
            operands.get(1).and_then(Operand::ty).filter(|&ty| Some(ty) != operands[0].ty())
        {
            tiers[0].extend(
                self.class_methods(right, symbol).into_iter().filter(|it| !it.takes_receiver),
            );
        }
        tiers.splice(1..1, self.find_functions(symbol).map(|tier| free(tier, false)));
        // The operators of a class come with it, however its module is imported.
        let classes = operands.iter().filter_map(|operand| self.class_of(operand.ty()?));
        let modules: Vec<ModuleId> = classes.map(|class| self.classes[class].home.module).collect();
        tiers.extend(
            modules.into_iter().flat_map(|module| self.module_functions(module, symbol).tiers),
        );
        tiers.iter_mut().flatten().for_each(|candidate| candidate.takes_receiver = false);
        Overloads { name: format!("operator {symbol}"), tiers }
    }

    fn class_methods(&mut self, ty: TypeId, name: &str) -> Vec<Candidate> {
        let methods = self.find_methods(ty, name).into_iter();
        let candidate = |function: FunctionId| {
            let (has_this, is_private) = (
                self.functions[function].has_this,
                self.functions[function].home.has(Modifier::Private),
            );
            Some(Candidate {
                function,
                known: self.owner_arguments(function, ty)?,
                takes_receiver: has_this,
                is_virtual: has_this && !is_private,
            })
        };
        methods.filter_map(candidate).collect()
    }

    /// Those of the members that extend this very type: either those for every type, or the others.
    fn extension_candidates(
        &mut self,
        members: &[FunctionId],
        ty: TypeId,
        for_every_type: bool,
    ) -> Vec<Candidate> {
        let candidate = |&function: &FunctionId| {
            let Owner::Extension(extension) = self.functions[function].home.owner else {
                return None;
            };
            let is_for_every_type = matches!(*self.ty(self.extensions[extension].target), Type::Parameter(id) if self.program.type_parameters[id].bounds.is_empty());
            if is_for_every_type != for_every_type || !self.functions[function].has_this {
                return None;
            }
            Some(Candidate {
                function,
                known: self.extension_arguments(extension, ty)?,
                takes_receiver: true,
                is_virtual: false,
            })
        };
        members.iter().filter_map(candidate).collect()
    }

    /// The other types whose extensions a receiver can use, the nearest first.
    pub(crate) fn views(&mut self, receiver: &Operand<'a>, ty: TypeId, name: &str) -> Vec<TypeId> {
        let mut views = match ty {
            TypeId::STRING if CHANGING.contains(&name) => Vec::new(),
            TypeId::STRING => vec![self.list_of(TypeId::CHARACTER)],
            _ if ty.is_dynamic() => Vec::new(),
            _ => vec![
                TypeId::INTEGER,
                TypeId::NUMBER,
                TypeId::DECIMAL,
                TypeId::CHARACTER,
                TypeId::STRING,
                TypeId::TRIBOOL,
            ],
        };
        views.retain(|&view| view != ty && self.fits_safely(receiver, view));
        views.extend(self.supertypes(ty).iter().filter(|&&it| it != ty));
        views
    }

    /// Such a function extends no type in particular: `add[T](T a, T b)` is not the `add` of lists.
    fn takes_anything(&mut self, function: FunctionId) -> bool {
        let first = self.signature(function).parameters.first().map(|it| it.ty);
        first.is_some_and(|ty| ty.is_object() || self.is_parameter(ty))
    }

    /// Those of the functions that could take the receiver as their first argument.
    fn taking_first(
        &mut self,
        receiver: &Operand<'a>,
        mut functions: Vec<FunctionId>,
    ) -> Vec<Candidate> {
        functions.retain(|&function| self.takes_first(function, receiver));
        free(functions, true)
    }

    fn nested_candidate(&mut self, function: FunctionId) -> Candidate {
        let signature = self.signature(function);
        Candidate {
            function,
            known: self.parameter_types(&signature.type_parameters[..signature.outer_count]),
            takes_receiver: false,
            is_virtual: false,
        }
    }
}

fn free(functions: impl IntoIterator<Item = FunctionId>, takes_receiver: bool) -> Vec<Candidate> {
    functions
        .into_iter()
        .map(|function| Candidate {
            function,
            known: Vec::new(),
            takes_receiver,
            is_virtual: false,
        })
        .collect()
}
