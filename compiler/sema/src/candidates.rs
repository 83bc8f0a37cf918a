//! The functions that a type or a module offers under a name, in the order in which they hide each
//! other. The body checker adds those of its own scopes.

use std::cell::RefCell;

use collie_diagnostics::Span;
use collie_syntax::ast::Modifier;
use rustc_hash::FxHashMap;

use crate::declarations::{Declarations, Owner, Scope, TypeSymbol};
use crate::ids::FunctionId;
use crate::matching::Matcher;
use crate::members::Members;
use crate::operands::{Candidate, Operand, Overloads};
use crate::relations::Relations;
use crate::signatures::Functions;
use crate::sources::ModuleId;
use crate::types::{Type, TypeId, Types};

/// The list methods that change the list. On the copy of a string they would do nothing.
pub const CHANGING: [&str; 13] = [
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

/// A type that stands before a `.` or is called.
pub struct TypeHead {
    pub symbol: TypeSymbol,
    pub name: String,
    /// Absent if its type arguments are to be inferred.
    pub ty: Option<TypeId>,
    pub span: Span,
}

/// The members of a type by their name, and by the module, trust and sight of the scope.
#[derive(Default)]
pub struct MemberCache(RefCell<FxHashMap<MemberKey, Overloads>>);

type MemberKey = (TypeId, String, ModuleId, bool, bool);

pub struct Candidates<'d, 'a> {
    types: &'d Types,
    declarations: &'d Declarations<'a>,
    relations: &'d Relations<'a>,
    functions: Functions<'d, 'a>,
    scope: Scope<'d, 'a>,
    members: Members<'d, 'a>,
    matcher: Matcher<'d, 'a>,
    cache: &'d MemberCache,
}

impl<'d, 'a> Candidates<'d, 'a> {
    pub fn new(
        scope: Scope<'d, 'a>,
        relations: &'d Relations<'a>,
        functions: Functions<'d, 'a>,
        cache: &'d MemberCache,
    ) -> Self {
        let (types, declarations) = (&*scope.declarations.types, scope.declarations);
        let members = Members::new(scope, relations, functions);
        let matcher = Matcher::new(scope, relations, functions);
        Self { types, declarations, relations, functions, scope, members, matcher, cache }
    }

    pub fn module_functions(&self, module: ModuleId, name: &str) -> Overloads {
        let functions =
            self.declarations.modules[module].functions.get(name).into_iter().flatten().copied();
        Overloads {
            name: name.into(),
            tiers: vec![free(
                functions.filter(|&it| self.scope.is_visible(self.functions.info(it).home)),
                false,
            )],
        }
    }

    /// The members of the receiver's classes, and then those of the library's extensions.
    pub fn real_members(&self, receiver: &Operand<'a>, name: &str) -> Overloads {
        let Some(ty) = receiver.ty() else { return self.find_real_members(receiver, name) };
        let Scope { module, is_trusted, sees_all_modules, .. } = self.scope;
        let key = (ty, name.to_owned(), module, is_trusted, sees_all_modules);
        if let Some(known) = self.cache.0.borrow().get(&key) {
            return known.clone();
        }
        let found = self.find_real_members(&Operand::of_type(ty), name);
        self.cache.0.borrow_mut().entry(key).or_insert(found).clone()
    }

    fn find_real_members(&self, receiver: &Operand<'a>, name: &str) -> Overloads {
        let ty = self.matcher.type_or_dynamic(receiver);
        let mut tiers = vec![self.class_methods(ty, name)];
        let members = self.scope.find_extension_members(name);
        if !members.is_empty() {
            // A list has all that its interfaces ask for, and more, in its extensions.
            let is_built_in = self.types.class_of(ty).is_none() && !self.types.is_parameter(ty);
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

    /// What `Type.name(…)` can call.
    pub fn statics_of(&self, head: &TypeHead, name: &str) -> Overloads {
        let ty = self.head_type(head);
        let mut members = self.members.find_methods(ty, name);
        members.extend(self.scope.find_extension_members(name));
        let mut tier = Vec::new();
        for function in members {
            if !self.functions.info(function).has_this
                && let Some(arguments) = self.members.owner_arguments(function, ty)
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
    fn unmentioned_arguments(&self, function: FunctionId) -> Vec<TypeId> {
        let signature = self.functions.signature(function);
        let outer = &signature.type_parameters[..signature.outer_count];
        let mut types = signature.parameters.iter().map(|it| it.ty).chain([signature.result]);
        if types.any(|ty| {
            self.types
                .mentions(ty, &|part| matches!(part, Type::Parameter(id) if outer.contains(id)))
        }) {
            return Vec::new();
        }
        let stand_in = |&parameter| {
            let bounds = self.types.bounds(parameter).to_vec();
            bounds
                .into_iter()
                .find(|&bound| !self.relations.meets_bound(TypeId::NUMBER, bound))
                .unwrap_or(TypeId::NUMBER)
        };
        outer.iter().map(stand_in).collect()
    }

    /// The type, with parameters for the arguments that are not given.
    pub fn head_type(&self, head: &TypeHead) -> TypeId {
        match (head.ty, head.symbol) {
            (Some(ty), _) => ty,
            (None, TypeSymbol::Class(class)) => self.types.class_type(class),
            _ => self.types.list_of(TypeId::ANY),
        }
    }

    /// The constructors of a class, whose type arguments are inferred unless `is_complete`.
    pub fn constructors_of(&self, ty: TypeId, is_complete: bool) -> Overloads {
        let Type::Named(class, arguments) = self.types.get(ty) else {
            return Overloads { name: self.types.type_name(ty), tiers: Vec::new() };
        };
        let known = if is_complete { arguments.clone() } else { Vec::new() };
        let constructors = self.declarations.classes[*class]
            .constructors
            .iter()
            .filter(|&&it| self.scope.is_visible(self.functions.info(it).home));
        let tier = constructors.map(|&function| Candidate {
            function,
            known: known.clone(),
            takes_receiver: false,
            is_virtual: false,
        });
        Overloads { name: self.types.classes[*class].name.clone(), tiers: vec![tier.collect()] }
    }

    /// The declarations of an operator, all of which take the operands as plain arguments.
    pub fn operators(&self, symbol: &str, operands: &[Operand<'a>]) -> Overloads {
        let mut tiers = self.real_members(&operands[0], symbol).tiers;
        if let Some(right) =
            operands.get(1).and_then(Operand::ty).filter(|&ty| Some(ty) != operands[0].ty())
        {
            tiers[0].extend(
                self.class_methods(right, symbol).into_iter().filter(|it| !it.takes_receiver),
            );
        }
        tiers.splice(1..1, self.scope.find_functions(symbol).map(|tier| free(tier, false)));
        // The operators of a class come with it, however its module is imported.
        let classes = operands.iter().filter_map(|operand| self.types.class_of(operand.ty()?));
        let modules: Vec<ModuleId> =
            classes.map(|class| self.declarations.classes[class].home.module).collect();
        tiers.extend(
            modules.into_iter().flat_map(|module| self.module_functions(module, symbol).tiers),
        );
        tiers.iter_mut().flatten().for_each(|candidate| candidate.takes_receiver = false);
        Overloads { name: format!("operator {symbol}"), tiers }
    }

    pub fn class_methods(&self, ty: TypeId, name: &str) -> Vec<Candidate> {
        let methods = self.members.find_methods(ty, name).into_iter();
        let candidate = |function: FunctionId| {
            let (has_this, is_private) = (
                self.functions.info(function).has_this,
                self.functions.info(function).home.has(Modifier::Private),
            );
            Some(Candidate {
                function,
                known: self.members.owner_arguments(function, ty)?,
                takes_receiver: has_this,
                is_virtual: has_this && !is_private,
            })
        };
        methods.filter_map(candidate).collect()
    }

    /// Those of the members that extend this very type: either those for every type, or the others.
    pub fn extension_candidates(
        &self,
        members: &[FunctionId],
        ty: TypeId,
        for_every_type: bool,
    ) -> Vec<Candidate> {
        let candidate = |&function: &FunctionId| {
            let Owner::Extension(extension) = self.functions.info(function).home.owner else {
                return None;
            };
            let is_for_every_type = matches!(*self.types.get(self.declarations.extensions[extension].target), Type::Parameter(id) if self.types.bounds(id).is_empty());
            if is_for_every_type != for_every_type || !self.functions.info(function).has_this {
                return None;
            }
            Some(Candidate {
                function,
                known: self.relations.extension_arguments(extension, ty)?,
                takes_receiver: true,
                is_virtual: false,
            })
        };
        members.iter().filter_map(candidate).collect()
    }

    /// The other types whose extensions a receiver can use, the nearest first.
    pub fn views(&self, receiver: &Operand<'a>, ty: TypeId, name: &str) -> Vec<TypeId> {
        let mut views = match ty {
            TypeId::STRING if CHANGING.contains(&name) => Vec::new(),
            TypeId::STRING => vec![self.types.list_of(TypeId::CHARACTER)],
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
        views.retain(|&view| view != ty && self.matcher.fits_safely(receiver, view));
        views.extend(self.relations.supertypes(ty).iter().filter(|&&it| it != ty));
        views
    }

    /// Such a function extends no type in particular: `add[T](T a, T b)` is not the `add` of lists.
    pub fn takes_anything(&self, function: FunctionId) -> bool {
        let first = self.functions.signature(function).parameters.first().map(|it| it.ty);
        first.is_some_and(|ty| ty.is_object() || self.types.is_parameter(ty))
    }

    /// Those of the functions that could take the receiver as their first argument.
    pub fn taking_first(
        &self,
        receiver: &Operand<'a>,
        mut functions: Vec<FunctionId>,
    ) -> Vec<Candidate> {
        functions.retain(|&function| self.matcher.takes_first(function, receiver));
        free(functions, true)
    }

    pub fn nested_candidate(&self, function: FunctionId) -> Candidate {
        let signature = self.functions.signature(function);
        Candidate {
            function,
            known: self.types.parameter_types(&signature.type_parameters[..signature.outer_count]),
            takes_receiver: false,
            is_virtual: false,
        }
    }
}

/// Candidates for functions that belong to no type.
pub fn free(
    functions: impl IntoIterator<Item = FunctionId>,
    takes_receiver: bool,
) -> Vec<Candidate> {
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
