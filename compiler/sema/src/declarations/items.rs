//! What is known of each kind of declaration.

use std::cell::{Cell, OnceCell};

use collie_diagnostics::Span;
use collie_syntax::ast::{self, FunctionKind, Modifier};
use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use crate::ids::{ClassId, FieldId, FunctionId, TypeParameterId, VariableId};
use crate::sources::ModuleId;
use crate::types::TypeId;

pub type Names<'a, T> = IndexMap<&'a str, T, FxBuildHasher>;

/// The top-level names of a module. Types, functions and variables do not hide each other.
#[derive(Default)]
pub struct ModuleScope<'a> {
    pub types: Names<'a, TypeSymbol>,
    pub functions: Names<'a, Vec<FunctionId>>,
    /// Only those of the library: the user's are declared by running through top-level code.
    pub variables: Names<'a, VariableId>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum TypeSymbol {
    Class(ClassId),
    Alias(usize),
    /// `list`, without its element type.
    List,
    Complete(TypeId),
}

/// Where something is declared, and who may use it.
#[derive(Clone, Copy, Default)]
pub struct Home<'a> {
    pub module: ModuleId,
    pub owner: Owner,
    pub attributes: Option<&'a ast::Attributes>,
    /// Whether it is declared `extern`.
    pub is_extern: bool,
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Owner {
    #[default]
    Module,
    Class(ClassId),
    Extension(usize),
}

#[derive(Clone, Copy)]
pub struct FunctionInfo<'a> {
    pub name: &'a str,
    pub span: Span,
    pub home: Home<'a>,
    pub in_library: bool,
    /// The function that a lambda or nested function stands in.
    pub parent: Option<FunctionId>,
    pub kind: FunctionKind,
    /// Whether its first parameter is `this`.
    pub has_this: bool,
    pub origin: Origin<'a>,
}

/// What the body of a function is made from.
#[derive(Clone, Copy)]
pub enum Origin<'a> {
    Written(&'a ast::Function),
    /// The first value of a static variable.
    Static(VariableId, Option<&'a ast::Type>, Option<&'a ast::Expression>),
    DefaultArgument(&'a ast::Expression),
    DefaultConstructor,
    /// `T name;` in an interface, which a property or a field implements.
    AbstractProperty(&'a ast::Type),
    /// The list of what each case of an enum has for the property at this position, or for `value`.
    EnumColumn(VariableId, &'a ast::Enum, Option<usize>),
    /// It is checked where it stands.
    Inline,
}

pub struct ClassInfo<'a> {
    pub home: Home<'a>,
    pub declaration: &'a ast::Declaration,
    pub values: Names<'a, Member>,
    /// Methods, properties and operators.
    pub methods: Names<'a, Vec<FunctionId>>,
    pub constructors: Vec<FunctionId>,
    /// Whether a mistake in its header hides what it inherits.
    pub has_unknown_parent: bool,
}

#[derive(Clone, Copy)]
pub enum Member {
    Field(FieldId),
    Static(VariableId),
    Case(u32),
    /// A property of an enum: a static list with an element for each case.
    Column(VariableId),
}

pub struct FieldInfo<'a> {
    pub name: &'a str,
    pub span: Span,
    pub owner: ClassId,
    pub home: Home<'a>,
    pub is_const: bool,
    /// Absent if it is to be inferred from the first value.
    pub ty: Option<TypeId>,
    pub initializer: Option<&'a ast::Expression>,
}

/// A static field, a variable of the library, or a property of an enum.
pub struct StaticInfo<'a> {
    pub name: &'a str,
    pub span: Span,
    pub home: Home<'a>,
    pub is_const: bool,
    /// Only for a property of an enum. The others get their types when they are first used.
    pub ty: Option<TypeId>,
    pub initializer: FunctionId,
}

pub struct Alias<'a> {
    pub home: Home<'a>,
    pub syntax: &'a ast::Alias,
    pub type_parameters: Vec<TypeParameterId>,
    /// Aliases use each other in any order. All have their types when the declarations are made.
    pub ty: OnceCell<TypeId>,
    pub is_started: Cell<bool>,
}

pub struct Extension<'a> {
    pub home: Home<'a>,
    pub syntax: &'a ast::Extension,
    pub type_parameters: Vec<TypeParameterId>,
    pub target: TypeId,
    pub interfaces: Vec<TypeId>,
    pub constants: Names<'a, VariableId>,
}

impl Home<'_> {
    pub fn has(&self, modifier: ast::Modifier) -> bool {
        self.attributes.is_some_and(|attributes| attributes.has(modifier))
    }

    pub fn is_marked(&self, annotation: &str) -> bool {
        self.attributes.is_some_and(|attributes| attributes.annotation(annotation).is_some())
    }
}

impl<'a> FunctionInfo<'a> {
    pub fn new(
        name: &'a str,
        span: Span,
        home: Home<'a>,
        in_library: bool,
        origin: Origin<'a>,
    ) -> Self {
        let (kind, has_this) = match origin {
            Origin::Written(syntax) => {
                // An operator that lists both of its operands belongs to no instance.
                let lists_operands = syntax.kind == FunctionKind::Operator
                    && syntax.parameters.len() == 2
                    && !name.starts_with('[');
                let is_member = home.owner != Owner::Module && !home.has(Modifier::Static);
                (syntax.kind, is_member && !lists_operands)
            }
            Origin::DefaultConstructor => (FunctionKind::Constructor, true),
            Origin::AbstractProperty(_) => (FunctionKind::Property, true),
            _ => (FunctionKind::Plain, false),
        };
        Self { name, span, home, in_library, parent: None, kind, has_this, origin }
    }
}

/// Whether an argument with this name is for the property of an enum.
pub fn is_named(property: &ast::Parameter, name: &ast::Name) -> bool {
    property.name.text == name.text
        || property.swapped().is_some_and(|(other, _)| other.text == name.text)
}
