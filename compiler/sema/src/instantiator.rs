//! All that the lowering sees of the checker.
//!
//! The typed tree is generic, and most of the library is not checked yet. The lowering walks the
//! tree with concrete type arguments, and asks here whatever depends on them. So each rule about
//! types is decided in this crate, once.

use collie_diagnostics::Span;
use collie_syntax::ast::FunctionKind;
use rustc_hash::FxHashMap;

use crate::assembly::Assembly;
use crate::body::BodyChecker;
use crate::candidates::Candidates;
use crate::declarations::Scope;
use crate::environment::Environment;
use crate::ids::{ClassId, FunctionId, TypeParameterId};
use crate::library::{LibraryClass, LibraryFunction};
use crate::matching::Matcher;
use crate::members::Members;
use crate::operands::{Call, Operand};
use crate::relations::cost;
use crate::sources::PRELUDE;
use crate::tree::{BinaryOperator, Callee, Implementation, Program, Selector};
use crate::types::{Type, TypeId, Types};
use crate::variadic::is_variadic;
use crate::wording::Vocabulary;

/// Answers questions about a program that has checked without errors. An answer may add types and
/// functions to the program, but changes none that are there.
pub struct Instantiator<'c, 's> {
    environment: &'c Environment<'s>,
    assembly: &'c mut Assembly<'s>,
    /// What each class has for a virtual method.
    implementations: FxHashMap<(TypeId, FunctionId), Option<FunctionId>>,
    thunks: FxHashMap<(Selector, Vec<TypeId>), Option<FunctionId>>,
}

impl<'c, 's> Instantiator<'c, 's> {
    pub(crate) fn new(environment: &'c Environment<'s>, assembly: &'c mut Assembly<'s>) -> Self {
        Self {
            environment,
            assembly,
            implementations: FxHashMap::default(),
            thunks: FxHashMap::default(),
        }
    }

    pub fn program(&self) -> &Program {
        &self.assembly.program
    }

    /// The function's implementation, which is checked now if it has not been.
    pub fn body(&mut self, function: FunctionId) -> Implementation {
        if let Some(found) = self.assembly.check_function(self.environment, function) {
            self.assembly.summary.append(found.summary);
        }
        self.program().functions[function].implementation.clone()
    }

    pub fn intern(&self, ty: Type) -> TypeId {
        self.types().intern(ty)
    }

    /// Replaces each of the parameters with its argument.
    pub fn substitute(
        &self,
        ty: TypeId,
        parameters: &[TypeParameterId],
        arguments: &[TypeId],
    ) -> TypeId {
        self.types().substitute(ty, parameters, arguments)
    }

    pub fn type_name(&self, ty: TypeId) -> String {
        self.types().type_name(ty)
    }

    /// Whether every value of `inner` is, unchanged, a value of `outer`.
    pub fn is_subtype(&self, inner: TypeId, outer: TypeId) -> bool {
        self.environment.relations.is_subtype(inner, outer)
    }

    /// Whether every value of `from` converts to `to` implicitly, and that cannot fail.
    pub fn widens(&self, from: TypeId, to: TypeId) -> bool {
        self.environment.relations.widens(from, to)
    }

    /// The alternative of `to` that a value is implicitly converted to, if that cannot fail.
    pub fn widening_target(&self, from: TypeId, to: TypeId) -> Option<TypeId> {
        self.environment.relations.widening_target(from, to)
    }

    /// The type as a program may know it, without the library's `@internal` classes.
    pub fn public_type(&self, ty: TypeId) -> TypeId {
        self.environment.relations.public_type(ty)
    }

    /// What the operator gives on two numbers of this type, which may be wider than that.
    pub fn operator_type(&self, operator: BinaryOperator, ty: TypeId) -> Option<TypeId> {
        self.types().result_type(operator, ty, ty)
    }

    /// The method that adds an element of a literal to a set, or a key and a value to a map.
    pub fn adder(&mut self, collection: TypeId) -> Option<Callee> {
        match self.types().classes[self.types().class_of(collection)?].library_item? {
            LibraryClass::Set => self.own_method(collection, "add", 1),
            LibraryClass::Map => self.own_method(collection, "put", 2),
            _ => None,
        }
    }

    /// Whether a field of this type starts with a value.
    pub fn has_default(&self, ty: TypeId) -> bool {
        self.types().has_default(ty)
    }

    pub fn default_constructor(&mut self, ty: TypeId) -> Option<Callee> {
        let all = self.candidates(self.everywhere(true)).constructors_of(ty, true).tiers.concat();
        let signatures = &self.environment.signatures;
        let found = all.into_iter().find(|it| signatures.get(it.function).parameters.is_empty());
        self.with_header(found.map(|it| Callee { function: it.function, type_arguments: it.known }))
    }

    /// What a value of exactly this type runs for a virtual method.
    pub fn implementation_of(&mut self, exact: TypeId, method: &Callee) -> Callee {
        let (members, signature) =
            (self.members(), self.environment.signatures.get(method.function));
        let known = self.implementations.entry((exact, method.function));
        let function = *known.or_insert_with(|| members.implementation(exact, method.function));
        let found = function.and_then(|function| {
            let mut type_arguments = members.owner_arguments(function, exact)?;
            type_arguments.extend(&method.type_arguments[signature.outer_count..]);
            Some(Callee { function, type_arguments })
        });
        let found = match found {
            // A field stands for it.
            None if signature.info.kind == FunctionKind::Property => {
                self.dynamic(&Selector::Get(signature.info.name.into()), &[exact])
            }
            found => self.with_header(found),
        };
        found.unwrap_or_else(|| method.clone())
    }

    /// Whether `==` on two instances of this very class is other than identity.
    pub fn defines_equality(&mut self, class: ClassId) -> bool {
        let item = self.types().classes[class].library_item;
        matches!(item, Some(LibraryClass::Set | LibraryClass::Map))
            || self.own_method(self.types().class_type(class), "equals", 1).is_some()
    }

    /// The method with so many parameters that a class or enum declares or inherits, for the
    /// intrinsics with which the library asks for one.
    pub fn own_method(&mut self, ty: TypeId, name: &str, argument_count: usize) -> Option<Callee> {
        self.types().class_of(ty)?;
        self.with_header(self.members().own_method(ty, name, argument_count))
    }

    /// A function that does the operation on these types, if they have it. It takes the operands.
    pub fn dynamic(&mut self, selector: &Selector, operands: &[TypeId]) -> Option<Callee> {
        let key = (selector.clone(), operands.to_vec());
        let function = match self.thunks.get(&key) {
            Some(&known) => known,
            None => {
                let made = self.make_thunk(selector, operands);
                *self.thunks.entry(key).or_insert(made)
            }
        };
        function.map(|function| Callee { function, type_arguments: Vec::new() })
    }

    fn make_thunk(&mut self, selector: &Selector, operands: &[TypeId]) -> Option<FunctionId> {
        // An argument that does not fit as it is may do so by its value, as out of an `object`.
        let takes_arguments = match selector {
            Selector::Binary(_) | Selector::Compare(_) => {
                operands.iter().any(|&ty| self.types().is_numeric(ty))
                    && operands.iter().any(|&ty| self.types().class_of(ty).is_some())
            }
            _ => operands.len() > 1,
        };
        let attempt = |by_value| {
            BodyChecker::new(self.environment, self.everywhere(false), Vocabulary::default())
                .thunk(selector, operands, by_value)
        };
        let (function, body) =
            attempt(false).or_else(|| takes_arguments.then(|| attempt(true))?)?;
        self.assembly.commit(self.environment, body);
        Some(function)
    }

    /// Whether this parameter of a C function is known to stand in its `...`.
    pub fn is_variadic(&self, function: FunctionId, position: usize) -> bool {
        is_variadic(self.program(), &self.program().functions[function], position)
    }

    pub fn library_class(&self, class: LibraryClass) -> ClassId {
        self.types().library_class(class).expect("the library was checked when it loaded")
    }

    /// The first overload that takes these types.
    pub fn library_call(&mut self, function: LibraryFunction, types: &[TypeId]) -> Option<Callee> {
        self.named_call(function.name(), types, false)
    }

    /// The same for a function that the library names itself, in `@dispatch` or as the step of an
    /// intrinsic. With `exact_first`, its first parameter has to be of the very type.
    pub fn named_call(
        &mut self,
        name: &str,
        types: &[TypeId],
        exact_first: bool,
    ) -> Option<Callee> {
        let Environment { declarations, relations, .. } = self.environment;
        let scope = Scope::of_module(declarations, PRELUDE);
        let (candidates, matcher) =
            (self.candidates(scope), Matcher::new(scope, relations, self.environment.functions()));
        let operands = types.iter().map(|&ty| Operand::of_type(ty));
        let call = Call::with_operands(None, operands, Span::default());
        let modules = (0..declarations.modules.len()).filter(|&it| declarations.is_library(it));
        let tiers = modules.flat_map(|module| candidates.module_functions(module, name).tiers);
        let found = tiers.flatten().find_map(|candidate| {
            let plan = matcher.assess(&candidate, &call).ok()?;
            let (signature, type_arguments) = (plan.signature, plan.inference.fixed_arguments()?);
            let first = signature.parameters.first();
            let first =
                first.map(|it| self.substitute(it.ty, &signature.type_parameters, &type_arguments));
            let applies = signature.parameters.len() == types.len()
                && plan.cost < cost::CHECKED
                && (!exact_first || first == types.first().copied());
            applies.then_some(Callee { function: candidate.function, type_arguments })
        });
        self.with_header(found)
    }

    pub fn is_overload_of(&self, function: FunctionId, known: LibraryFunction) -> bool {
        let function = &self.program().functions[function];
        function.in_library && function.name == known.name()
    }

    /// If this is one of the library's functions that round to an integer, the one that rounds a
    /// quotient in the same way.
    pub fn quotient_form(&self, function: FunctionId) -> Option<LibraryFunction> {
        let function = &self.program().functions[function];
        match function.name.rsplit('.').next().filter(|_| function.in_library)? {
            "floor" => Some(LibraryFunction::FloorQuotient),
            "ceil" => Some(LibraryFunction::CeilQuotient),
            "truncate" => Some(LibraryFunction::TruncateQuotient),
            _ => None,
        }
    }

    /// Makes sure that the program has the function that an answer names.
    fn with_header(&mut self, answer: Option<Callee>) -> Option<Callee> {
        self.environment.signatures.get(answer.as_ref()?.function);
        self.assembly.catch_up(self.environment);
        answer
    }

    fn types(&self) -> &'c Types {
        &self.environment.declarations.types
    }

    fn everywhere(&self, is_trusted: bool) -> Scope<'c, 's> {
        Scope::everywhere(&self.environment.declarations, is_trusted)
    }

    fn members(&self) -> Members<'c, 's> {
        Members::new(
            self.everywhere(true),
            &self.environment.relations,
            self.environment.functions(),
        )
    }

    fn candidates(&self, scope: Scope<'c, 's>) -> Candidates<'c, 's> {
        let Environment { relations, member_cache, .. } = self.environment;
        Candidates::new(scope, relations, self.environment.functions(), member_cache)
    }
}
