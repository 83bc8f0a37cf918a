//! The typed tree: a checked program, with names resolved and every conversion explicit.
//!
//! It is still generic. Compound assignment, `?.`, `??`, chained comparisons, `==?`, `switch`,
//! destructuring, default, named and rest arguments, and `try (…)` are already spelled out with
//! temporaries.

mod build;
mod operators;

use std::rc::Rc;

use collie_diagnostics::Span;
use cranelift_entity::PrimaryMap;
use num_bigint::BigInt;

use crate::library::Intrinsic;
use crate::types::{TypeId, Types};

pub use crate::ids::{ClassId, FieldId, FunctionId, LabelId, Table, TypeParameterId, VariableId};
pub use crate::types::{Class, ClassKind};

pub struct Program {
    pub types: Rc<Types>,
    pub functions: Table<FunctionId, Function>,
    pub classes: Rc<PrimaryMap<ClassId, Class>>,
    pub fields: PrimaryMap<FieldId, Field>,
    pub variables: Table<VariableId, Variable>,
    /// The top-level code of each user module, imported ones first.
    pub top_level: Vec<FunctionId>,
    /// The entry file's `main()`, if it is to be run after the top-level code.
    pub main: Option<FunctionId>,
    /// The `@test` functions of the entry file.
    pub tests: Vec<FunctionId>,
}

/// A function, method, constructor, property, operator, lambda or a module's top-level code.
pub struct Function {
    /// As a reader would name it: `gcd`, `Point.length`, `main.lambda`.
    pub name: String,
    pub span: Span,
    pub in_library: bool,
    /// The function that a lambda or nested function stands in, and whose variables it may use.
    pub parent: Option<FunctionId>,
    /// All that are in scope: those of the class or the parent first.
    pub type_parameters: Vec<TypeParameterId>,
    /// `this` comes first, where there is one.
    pub parameters: Vec<VariableId>,
    pub result: TypeId,
    pub implementation: Implementation,
    pub inlining: Inlining,
}

/// What `@inline` or `@cold` asks for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Inlining {
    Auto,
    Always,
    Cold,
}

#[derive(Clone)]
pub enum Implementation {
    /// A library body that nothing has reached yet.
    Unchecked,
    Body(Rc<Vec<Statement>>),
    Abstract,
    /// `@intrinsic`: the lowering implements it.
    Intrinsic(Intrinsic),
    /// `@dispatch(name)`: finds the run-time type of its first argument, and calls the first library
    /// function with this name that takes that very type and the other arguments.
    Dispatch(String),
    /// `extern "runtime"`, with its symbol.
    Runtime(String),
    /// `extern "C"`, with its symbol.
    Foreign(String),
}

pub struct Field {
    pub name: String,
    pub span: Span,
    pub owner: ClassId,
    pub ty: TypeId,
    /// Whether code might read it before a constructor has assigned it. If its type has no
    /// default value, such a read throws `StateException`.
    pub may_be_read_early: bool,
}

pub struct Variable {
    /// Empty for a temporary.
    pub name: String,
    pub span: Span,
    pub ty: TypeId,
    pub storage: Storage,
    /// Whether anything assigns it apart from its declaration.
    pub is_reassigned: bool,
    /// Whether it is a constant whose uses have been replaced with its value.
    pub is_inlined: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Storage {
    /// Belongs to a call of this function. Top-level variables that only top-level code and its
    /// lambdas use are of this kind.
    Frame(FunctionId),
    /// A top-level variable that a function or another module uses. Reading it before its first
    /// assignment throws `StateException`.
    Global,
    /// A static field or library variable. This function gives its first value, at its first use.
    Static(FunctionId),
}

#[derive(Clone)]
pub struct Statement {
    pub kind: StatementKind,
    pub span: Span,
}

#[derive(Clone)]
pub enum StatementKind {
    Expression(Expression),
    /// Makes a new variable each time that it runs.
    Declare(VariableId, Option<Expression>),
    If(Expression, Vec<Statement>, Vec<Statement>),
    /// `Break` leaves it.
    Block(Option<LabelId>, Vec<Statement>),
    /// `while (test) { body; step }`; `Continue` goes to the step.
    Loop {
        label: LabelId,
        test: Option<Expression>,
        body: Vec<Statement>,
        step: Vec<Statement>,
    },
    ForEach(Box<ForEach>),
    Break(LabelId),
    Continue(LabelId),
    Return(Option<Expression>),
    Throw(Expression),
    Try {
        body: Vec<Statement>,
        catches: Vec<Catch>,
        finally: Option<Vec<Statement>>,
    },
}

/// Catches the exceptions that have the variable's type.
#[derive(Clone)]
pub struct Catch {
    pub variable: VariableId,
    pub body: Vec<Statement>,
}

#[derive(Clone)]
pub struct ForEach {
    pub label: LabelId,
    pub source: LoopSource,
    /// New in each round, with the element type of the source.
    pub element: VariableId,
    /// An `integer` that counts the rounds from 0.
    pub index: Option<VariableId>,
    pub body: Vec<Statement>,
}

#[derive(Clone)]
pub enum LoopSource {
    /// `integer`s from the start up to the end, which are both `integer`s and evaluated once.
    Count { start: Expression, end: Expression, inclusive: bool },
    /// A list or `array`, whose length is read anew in each round. The checker follows each
    /// assignment to the element with one to `list[index]`.
    List(Expression),
    /// The `character`s of a string.
    Text(Expression),
}

#[derive(Clone)]
pub struct Expression {
    pub kind: ExpressionKind,
    pub ty: TypeId,
    pub span: Span,
}

#[derive(Clone)]
pub enum ExpressionKind {
    /// Stands in after an error.
    Error,
    /// Of the expression's type. Only numbers are ever of a type parameter's.
    Literal(Literal),
    /// What a field of this type starts as.
    Default,
    /// Has the declared type of the place; narrowing is a `Convert` around it.
    Read(Place),
    /// Evaluates the place's operands, then the value, which is also its result.
    Assign(Place, Box<Expression>),
    Sequence(Vec<Statement>, Box<Expression>),
    If(Box<Expression>, Box<Expression>, Box<Expression>),
    /// On `bool`s, or by Kleene's logic on `tribool`s; both sides have the expression's type.
    Logic(Logic, Box<Expression>, Box<Expression>),
    /// The operand has the expression's type.
    Unary(UnaryOperator, Box<Expression>),
    /// On numeric types, or a type parameter that is `Numeric`. Both sides have the expression's
    /// type, except that a shift count or exponent has any numeric type.
    Binary(BinaryOperator, Box<Expression>, Box<Expression>),
    /// `==` and `!=` on any two types; the others on any two that have an order. Neither side is
    /// converted.
    Compare(Comparison, Box<Expression>, Box<Expression>),
    Convert(Conversion, Box<Expression>),
    Is(Box<Expression>, TypeId),
    /// A string of the display forms of the parts, which have any type.
    Join(Vec<Expression>),
    Call(Callee, Vec<Expression>),
    /// Calls the method that the run-time type of the first argument has for this one.
    VirtualCall(Callee, Vec<Expression>),
    /// Calls a value of a `Type::Function`.
    ValueCall(Box<Expression>, Vec<Expression>),
    /// Does what the run-time type of the first operand does for the selector, and converts the
    /// result to the expression's type. For the dynamic types.
    Dynamic(Selector, Vec<Expression>),
    /// Makes an instance with default fields, and passes it to the constructor before the arguments.
    New(Callee, Vec<Expression>),
    /// A lambda or a function as a value. Other callables are wrapped in a lambda.
    Closure(Callee),
    /// A new list, set or map, by the expression's type. A map's elements are tuples of key and value.
    List(Vec<Expression>),
    Tuple(Vec<Expression>),
    TupleMember(Box<Expression>, usize),
}

#[derive(Clone)]
pub enum Place {
    Variable(VariableId),
    Field(Box<Expression>, FieldId),
    /// Of a list, or to read, of a string. The index has any numeric type, and is checked.
    Element(Box<Expression>, Box<Expression>),
}

#[derive(Clone, Debug, PartialEq)]
pub enum Literal {
    Null,
    Bool(bool),
    Unset,
    /// Of any numeric type that holds it.
    Integer(BigInt),
    /// Of a float type, `number`, or (only if it is not finite) `decimal`.
    Float(f64),
    /// `digits / 10^scale`.
    Decimal {
        digits: BigInt,
        scale: i64,
    },
    /// A code point or UTF-16 unit.
    Character(u32),
    /// Code points, which may be lone surrogates.
    Text(Vec<u32>),
    /// The case of an enum with this ordinal.
    Case(u32),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Callee {
    pub function: FunctionId,
    /// One for each of the function's type parameters.
    pub type_arguments: Vec<TypeId>,
}

/// How a value gets the type of the `Convert` expression.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Conversion {
    /// Loses nothing and cannot fail: widening, wrapping in a union, or up to a base.
    Widen,
    /// The checker has proved that the value is of the new type.
    Narrow,
    /// Keeps the value or throws: out of a dynamic type, a count that must be whole, the
    /// result of `b += 1` on a bit pattern, and narrowing that other code might have undone.
    Checked,
    /// `x as T` and `T(x)`: drops a fraction or rounds, casts down, and gives the code of a
    /// character or the ordinal of an enum case.
    Cast,
    /// `T.wrap(x)`, and the rounding of an operand into a float, which may give an infinity.
    Wrap,
}

/// An operation that is looked up on the run-time type of its first operand.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Selector {
    Get(String),
    Set(String),
    /// With the name, if any, of each argument after the receiver.
    Method(String, Vec<Option<String>>),
    Index,
    SetIndex,
    /// The bounds are `number?`s.
    Slice,
    Call,
    /// An `Iterator[object?]` over the operand.
    Iterate,
    Unary(UnaryOperator),
    /// Looked up on the run-time types of both operands.
    Binary(BinaryOperator),
    /// Looked up on the run-time types of both operands.
    Compare(Comparison),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Logic {
    And,
    Or,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum UnaryOperator {
    Negate,
    Not,
    Complement,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum BinaryOperator {
    Add,
    Subtract,
    Multiply,
    Divide,
    FloorDivide,
    Remainder,
    Power,
    And,
    Or,
    Xor,
    AndNot,
    ShiftLeft,
    ShiftRight,
    ShiftRightUnsigned,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Comparison {
    Equal,
    NotEqual,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
}
