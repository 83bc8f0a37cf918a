//! All that the lowering sees of the checker.
//!
//! The typed tree is generic, and most of the library is not checked yet. The lowering walks the
//! tree with concrete type arguments, and asks here whatever depends on them. So each rule about
//! types is decided in this crate, once.

use crate::library::{LibraryClass, LibraryFunction};
use crate::tree::{
    Callee, ClassId, FunctionId, Implementation, Program, Selector, TypeParameterId,
};
use crate::types::{Type, TypeId};
use crate::{Checker, flow, variadic};

/// Answers questions about a program that has checked without errors. An answer may add types and
/// functions to the program, but changes none that are there.
pub struct Instantiator<'c, 's>(&'c mut Checker<'s>);

impl<'s> Checker<'s> {
    pub fn instantiator(&mut self) -> Instantiator<'_, 's> {
        Instantiator(self)
    }
}

impl Instantiator<'_, '_> {
    pub fn program(&self) -> &Program {
        self.0.program()
    }

    /// The function's implementation, which is checked now if it has not been.
    pub fn body(&mut self, function: FunctionId) -> Implementation {
        self.0.body(function)
    }

    pub fn intern(&mut self, ty: Type) -> TypeId {
        self.0.intern(ty)
    }

    /// Replaces each of the parameters with its argument.
    pub fn substitute(
        &mut self,
        ty: TypeId,
        parameters: &[TypeParameterId],
        arguments: &[TypeId],
    ) -> TypeId {
        self.0.substitute(ty, parameters, arguments)
    }

    pub fn type_name(&self, ty: TypeId) -> String {
        self.0.type_name(ty)
    }

    /// Whether every value of `inner` is, unchanged, a value of `outer`.
    pub fn is_subtype(&mut self, inner: TypeId, outer: TypeId) -> bool {
        self.0.is_subtype(inner, outer)
    }

    /// Whether every value of `from` converts to `to` implicitly, and that cannot fail.
    pub fn widens(&mut self, from: TypeId, to: TypeId) -> bool {
        self.0.widens(from, to)
    }

    /// The alternative of `to` that an implicit conversion of `from` makes, if there is one.
    pub fn widening_target(&mut self, from: TypeId, to: TypeId) -> Option<TypeId> {
        self.0.widening_target(from, to)
    }

    /// The type that a program may know a value by, whose class the library may keep to itself.
    pub fn public_type(&mut self, ty: TypeId) -> TypeId {
        self.0.public_type(ty)
    }

    /// Whether a field of this type starts with a value.
    pub fn has_default(&self, ty: TypeId) -> bool {
        flow::has_default(self.program(), ty)
    }

    pub fn default_constructor(&mut self, ty: TypeId) -> Option<Callee> {
        self.0.default_constructor(ty)
    }

    /// What a value of exactly this type runs for a virtual method.
    pub fn implementation_of(&mut self, exact: TypeId, method: &Callee) -> Callee {
        self.0.implementation_of(exact, method)
    }

    /// Whether `==` on two instances of this very class is other than identity.
    pub fn defines_equality(&mut self, class: ClassId) -> bool {
        let by_contents = [LibraryClass::Set, LibraryClass::Map].map(|it| self.library_class(it));
        let ty = self.0.class_type(class);
        by_contents.contains(&class) || self.0.own_method(ty, "equals", 1).is_some()
    }

    /// The method with so many parameters that a class or enum declares or inherits, for the
    /// intrinsics with which the library asks for one.
    pub fn own_method(&mut self, ty: TypeId, name: &str, argument_count: usize) -> Option<Callee> {
        let is_declared = matches!(self.program().types[ty], Type::Named(..));
        is_declared.then(|| self.0.own_method(ty, name, argument_count))?
    }

    /// A function that does the operation on these types, if they have it. It takes the operands.
    pub fn dynamic(&mut self, selector: &Selector, operands: &[TypeId]) -> Option<Callee> {
        self.0.dynamic(selector, operands)
    }

    /// Whether this parameter of a C function is known to stand in its `...`.
    pub fn is_variadic(&self, function: FunctionId, position: usize) -> bool {
        variadic::is_variadic(self.program(), &self.program().functions[function], position)
    }

    pub fn library_class(&self, class: LibraryClass) -> ClassId {
        self.0.library_class(class.name()).expect("the library was checked when it loaded")
    }

    /// The first overload that takes these types.
    pub fn library_call(&mut self, function: LibraryFunction, types: &[TypeId]) -> Option<Callee> {
        self.0.library_call(function.name(), types, false)
    }

    /// The same for a function that the library names itself, in `@dispatch` or as the step of an
    /// intrinsic. With `exact_first`, its first parameter has to be of the very type.
    pub fn named_call(
        &mut self,
        name: &str,
        types: &[TypeId],
        exact_first: bool,
    ) -> Option<Callee> {
        self.0.library_call(name, types, exact_first)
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
}
