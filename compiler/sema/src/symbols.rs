//! What the checker knows about declarations beyond the typed tree.

use std::rc::Rc;

use collie_diagnostics::Span;
use collie_syntax::ast;
use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use crate::body::Operand;
use crate::sources::ModuleId;
use crate::tree::{ClassId, FieldId, FunctionId, TypeParameterId, VariableId};
use crate::types::TypeId;

pub type Names<'a, T> = IndexMap<&'a str, T, FxBuildHasher>;

/// The top-level names of a module. Types, functions and variables do not hide each other.
#[derive(Default)]
pub struct ModuleScope<'a> {
    pub types: Names<'a, TypeSymbol>,
    pub functions: Names<'a, Vec<FunctionId>>,
    pub variables: Names<'a, VariableId>,
    pub top_level: Option<FunctionId>,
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

/// Something that is worked out when it is first needed.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Progress {
    Pending,
    Running,
    #[default]
    Done,
}

pub struct FunctionInfo<'a> {
    pub name: &'a str,
    pub home: Home<'a>,
    pub kind: ast::FunctionKind,
    /// Whether its first parameter is `this`.
    pub has_this: bool,
    pub origin: Origin<'a>,
    pub signature: Option<Rc<Signature<'a>>>,
}

/// What the body of a function is made from.
#[derive(Clone, Copy)]
pub enum Origin<'a> {
    Written(&'a ast::Function),
    /// The first value of a static variable.
    Static(VariableId, Option<&'a ast::Type>, Option<&'a ast::Expression>),
    /// With the function whose parameter it belongs to.
    DefaultArgument(&'a ast::Expression, FunctionId),
    DefaultConstructor,
    /// `T name;` in an interface, which a property or a field implements.
    AbstractProperty(&'a ast::Type),
    /// The list of what each case of an enum has for the property at this position, or for `value`.
    EnumColumn(&'a ast::Enum, Option<usize>),
    /// It is checked where it stands.
    Inline,
}

pub struct Signature<'a> {
    pub type_parameters: Vec<TypeParameterId>,
    /// How many of the type parameters belong to the owner or the enclosing function.
    pub outer_count: usize,
    /// What a caller passes: with `this` for a method, without it for a constructor.
    pub parameters: Vec<Parameter<'a>>,
    /// For a constructor, its class.
    pub result: TypeId,
}

pub struct Parameter<'a> {
    pub name: &'a str,
    /// For a rest parameter, the type of one element.
    pub ty: TypeId,
    /// A function of the parameters before this one.
    pub default: Option<FunctionId>,
    pub is_rest: bool,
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
    pub home: Home<'a>,
    pub is_const: bool,
    pub initializer: Option<&'a ast::Expression>,
    /// Of the inference of its type.
    pub progress: Progress,
}

#[derive(Clone, Default)]
pub struct VariableInfo<'a> {
    pub home: Home<'a>,
    pub is_const: bool,
    /// What each use of a constant is replaced with.
    pub value: Option<Rc<Operand<'a>>>,
    /// Whether some assignment might be to it.
    pub may_change: bool,
    /// Whether a call might assign it.
    pub is_shared: bool,
    /// The list and the index that an assignment to this loop variable writes through to.
    pub element_of: Option<(VariableId, VariableId)>,
    /// Of finding the type and the value of a static variable.
    pub progress: Progress,
}

pub struct Alias<'a> {
    pub home: Home<'a>,
    pub syntax: &'a ast::Alias,
    pub type_parameters: Vec<TypeParameterId>,
    pub ty: TypeId,
    pub progress: Progress,
}

pub struct Extension<'a> {
    pub home: Home<'a>,
    pub syntax: &'a ast::Extension,
    pub type_parameters: Vec<TypeParameterId>,
    pub target: TypeId,
    pub interfaces: Vec<TypeId>,
    pub constants: Names<'a, VariableId>,
}

/// Type arguments that have to meet their bounds, once all classes are known.
pub struct PendingBound {
    pub parameters: Vec<TypeParameterId>,
    pub arguments: Vec<TypeId>,
    pub span: Span,
}

impl Home<'_> {
    pub fn has(&self, modifier: ast::Modifier) -> bool {
        self.attributes.is_some_and(|attributes| attributes.has(modifier))
    }

    pub fn is_marked(&self, annotation: &str) -> bool {
        self.attributes.is_some_and(|attributes| attributes.annotation(annotation).is_some())
    }
}

impl Signature<'_> {
    pub fn own_type_parameters(&self) -> &[TypeParameterId] {
        &self.type_parameters[self.outer_count..]
    }
}
