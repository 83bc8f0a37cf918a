//! The syntax tree: what was written, with a span on everything and parentheses kept.
//!
//! Long flat input stays flat (operator chains, `else if`), so the depth of a tree is bounded by
//! [`crate::MAX_NESTING`]. An `Error` node, or a name with empty text, stands where the parser has
//! already reported a mistake.

mod body;
mod operators;
mod parts;
mod reinterpret;

use collie_diagnostics::Span;
use num_bigint::BigInt;

pub use body::{Body, BodyKind};
pub use operators::{BinaryOperator, StepOperator, UnaryOperator};

/// One source file.
#[derive(Clone, Debug, Default)]
pub struct Module {
    pub span: Span,
    /// Imports, declarations and top-level code, in source order.
    pub statements: Vec<Statement>,
    /// Every comment (and a `#!` line), in source order.
    pub comments: Vec<Span>,
}

/// An identifier, in Unicode normal form C. It is empty where one was missing.
#[derive(Clone, Debug, Default)]
pub struct Name {
    pub text: String,
    pub span: Span,
}

// Declarations

/// What stands before a declaration. The parser accepts any of it before any declaration.
#[derive(Clone, Debug, Default)]
pub struct Attributes {
    /// The text of the `///` or `/** */` comment, without its markers.
    pub documentation: Option<String>,
    pub annotations: Vec<Annotation>,
    pub modifiers: Vec<(Modifier, Span)>,
}

/// `@name` or `@name(arguments)`.
#[derive(Clone, Debug)]
pub struct Annotation {
    pub name: Name,
    pub arguments: Vec<Argument>,
    pub span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Modifier {
    Public,
    Protected,
    Private,
    Static,
    Abstract,
}

/// A declaration at the top level, in a block, or as a member of a type.
#[derive(Clone, Debug)]
pub struct Declaration {
    pub attributes: Attributes,
    pub kind: DeclarationKind,
    /// Includes the annotations and modifiers.
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum DeclarationKind {
    /// Variables, constants or fields.
    Variables(Variables),
    Function(Function),
    /// A class or an interface.
    Class(Class),
    Enum(Enum),
    Alias(Alias),
    Extension(Extension),
}

/// `int a = 0, b = 1` has two bindings; `var a, b = 1, 2` has one.
#[derive(Clone, Debug)]
pub struct Variables {
    pub is_const: bool,
    pub bindings: Vec<Binding>,
}

/// The names before one `=`, and the values after it (none, if there is no `=`).
#[derive(Clone, Debug)]
pub struct Binding {
    pub declarators: Vec<Declarator>,
    pub values: Vec<Expression>,
}

#[derive(Clone, Debug)]
pub struct Declarator {
    /// Its own type, or else a copy of the preceding declarator's. `None` is to be inferred.
    pub ty: Option<Type>,
    /// Whether a type or `var` stands directly before it.
    pub has_prefix: bool,
    pub pattern: Pattern,
}

#[derive(Clone, Debug)]
pub struct Pattern {
    pub kind: PatternKind,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum PatternKind {
    /// `_` is a name like any other here.
    Name(Name),
    Tuple(Vec<Pattern>),
    List(Vec<Pattern>),
    Map(Vec<MapPattern>),
    /// `...rest`, directly inside a tuple or list pattern.
    Rest(Name),
}

#[derive(Clone, Debug)]
pub enum MapPattern {
    /// `east: e`
    Entry(MapKey, Pattern),
    /// `south`
    Shorthand(Name),
    /// `...others`
    Rest(Name),
}

#[derive(Clone, Debug)]
pub struct Function {
    pub kind: FunctionKind,
    /// For an operator, its symbol: `+`, `==`, `[]`, `[]=`.
    pub name: Name,
    /// The `"C"` of `extern "C"`, without quotes.
    pub linkage: Option<Name>,
    /// Whether it starts with the keyword `function`.
    pub is_keyword_form: bool,
    pub type_parameters: Vec<TypeParameter>,
    pub parameters: Vec<Parameter>,
    /// Absent for a constructor, and where the keyword form means `none`.
    pub result: Option<Type>,
    /// `: base(…)` or `: this(…)` on a constructor.
    pub delegation: Option<Delegation>,
    pub body: Option<Body>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FunctionKind {
    /// A function or method.
    Plain,
    Constructor,
    /// `T name => value;`
    Property,
    Operator,
}

#[derive(Clone, Debug)]
pub struct Delegation {
    /// `base`, as opposed to `this`.
    pub is_base: bool,
    pub arguments: Vec<Argument>,
    pub span: Span,
}

/// `T`, `T: Comparable` or `T: Comparable & Shape`.
#[derive(Clone, Debug)]
pub struct TypeParameter {
    pub name: Name,
    pub bounds: Vec<Type>,
}

#[derive(Clone, Debug)]
pub struct Parameter {
    pub name: Name,
    /// Absent only in a lambda. For a rest parameter, the type of one element.
    pub ty: Option<Type>,
    pub default: Option<Expression>,
    pub is_rest: bool,
    /// Whether the name was written first. Two plain words in a constructor are read as type, then
    /// name; [`Parameter::swapped`] gives the other reading.
    pub is_name_first: bool,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub struct Class {
    pub is_interface: bool,
    pub name: Name,
    pub type_parameters: Vec<TypeParameter>,
    /// The parser accepts several, also on a class.
    pub extends: Vec<Type>,
    pub implements: Vec<Type>,
    pub members: Members,
}

#[derive(Clone, Debug, Default)]
pub struct Members {
    pub declarations: Vec<Declaration>,
    /// From brace to brace.
    pub span: Span,
}

/// `enum Level(string label) : number implements I { Low(label = "low") = 1; members }`
#[derive(Clone, Debug)]
pub struct Enum {
    pub name: Name,
    pub properties: Vec<Parameter>,
    pub value_type: Option<Type>,
    pub implements: Vec<Type>,
    pub cases: Vec<EnumCase>,
    pub members: Members,
}

#[derive(Clone, Debug)]
pub struct EnumCase {
    pub attributes: Attributes,
    pub name: Name,
    /// `label = "low"` and `label: "low"` are both named arguments.
    pub arguments: Vec<Argument>,
    pub value: Option<Expression>,
    pub span: Span,
}

/// `type Name[T] = …;`
#[derive(Clone, Debug)]
pub struct Alias {
    pub name: Name,
    pub type_parameters: Vec<TypeParameter>,
    pub ty: Type,
}

/// `extend[T] list[T] implements Iterable[T] { … }`, for the library only.
#[derive(Clone, Debug)]
pub struct Extension {
    pub type_parameters: Vec<TypeParameter>,
    pub target: Type,
    pub implements: Vec<Type>,
    pub members: Members,
}

// Types

#[derive(Clone, Debug)]
pub struct Type {
    pub kind: TypeKind,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum TypeKind {
    Error,
    /// `int`, `none`, `s.Shape`, `list[T]`, and `map[K: V]` with two arguments. A sign is part of
    /// the name: `-int`, `+float`.
    Named {
        module: Option<Name>,
        name: Name,
        arguments: Vec<Type>,
    },
    /// `[T]`
    List(Box<Type>),
    /// `T[]`
    Array(Box<Type>),
    Nullable(Box<Type>),
    Union(Vec<Type>),
    /// It is bare, without parentheses, as the result of `number, string f()`.
    Tuple {
        members: Vec<TupleTypeMember>,
        is_bare: bool,
    },
    Function {
        parameters: Vec<TupleTypeMember>,
        result: Box<Type>,
    },
    Parenthesized(Box<Type>),
}

#[derive(Clone, Debug)]
pub struct TupleTypeMember {
    pub ty: Type,
    pub name: Option<Name>,
}

// Statements

#[derive(Clone, Debug, Default)]
pub struct Block {
    pub statements: Vec<Statement>,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub struct Statement {
    pub kind: StatementKind,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum StatementKind {
    Error,
    /// A lone `;`.
    Empty,
    Using {
        path: Vec<Name>,
        alias: Option<Name>,
    },
    Declaration(Box<Declaration>),
    Expression(Expression),
    Block(Block),
    /// `if`, each `else if`, and the last `else`.
    If {
        branches: Vec<Branch>,
        otherwise: Option<Box<Statement>>,
    },
    While {
        condition: Expression,
        body: Box<Statement>,
    },
    DoWhile {
        body: Box<Statement>,
        condition: Expression,
    },
    For(Box<For>),
    ForEach(Box<ForEach>),
    /// `for! { … }`
    Forever(Box<Statement>),
    Switch {
        subject: Expression,
        arms: Vec<SwitchArm>,
    },
    Labeled {
        label: Name,
        statement: Box<Statement>,
    },
    Break(Option<Name>),
    Continue(Option<Name>),
    /// Several values are a bare tuple.
    Return(Option<Expression>),
    Throw(Expression),
    Try(Box<Try>),
}

#[derive(Clone, Debug)]
pub struct Branch {
    pub condition: Expression,
    pub body: Statement,
}

#[derive(Clone, Debug)]
pub struct For {
    /// Declarations or expression statements.
    pub initializers: Vec<Statement>,
    pub condition: Option<Expression>,
    pub steps: Vec<Expression>,
    pub body: Statement,
}

/// `for (x, i : source)`, `for (i : source, end)`, and `for (source)` with no variable.
#[derive(Clone, Debug)]
pub struct ForEach {
    /// At most two. Here a declarator never takes the type of the one before.
    pub variables: Vec<Declarator>,
    /// Whether it is written with `in` rather than `:`.
    pub uses_in: bool,
    pub source: Expression,
    pub end: Option<Expression>,
    pub body: Statement,
}

#[derive(Clone, Debug)]
pub struct SwitchArm {
    pub patterns: Vec<SwitchPattern>,
    pub body: Block,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum SwitchPattern {
    /// A value, `null` or a range.
    Value(Expression),
    Is(Type, Option<Name>),
    Default(Span),
}

#[derive(Clone, Debug)]
pub struct Try {
    /// The variable declarations of `try (…)`.
    pub resources: Vec<Declaration>,
    pub body: Block,
    pub catches: Vec<Catch>,
    pub finally: Option<Block>,
}

/// `catch (T e)`, `catch (A | B e)`, `catch (T)`, or a bare `catch` of any exception.
#[derive(Clone, Debug)]
pub struct Catch {
    pub ty: Option<Type>,
    pub name: Option<Name>,
    pub body: Block,
    pub span: Span,
}

// Expressions

#[derive(Clone, Debug)]
pub struct Expression {
    pub kind: ExpressionKind,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum ExpressionKind {
    Error,
    Literal(Literal),
    Interpolation(Vec<InterpolationPart>),
    /// A variable, a function, a type, a module, or `base`.
    Name(Name),
    This,
    Parenthesized(Box<Expression>),
    /// Elements may be `Spread`s. `[1..5]` has one element and `[1, 3..10]` two, the last a `Range`.
    List(Vec<Expression>),
    Map(Vec<MapEntry>),
    /// It is bare, without parentheses, in `return a, b` and on both sides of `a, b = b, a`.
    Tuple {
        members: Vec<Argument>,
        is_bare: bool,
    },
    /// `...x`, only as an element of a list, a member of a tuple or an argument.
    Spread(Box<Expression>),
    Range {
        start: Box<Expression>,
        end: Option<Box<Expression>>,
        is_inclusive: bool,
    },
    Unary(UnaryOperator, Box<Expression>),
    /// `++x`, `x--`
    Step {
        operator: StepOperator,
        is_prefix: bool,
        target: Box<Expression>,
    },
    /// Operators of one precedence level, to be applied from the left; `rest` is never empty. `**`
    /// has one link and nests to the right. Comparisons with several links are a chain:
    /// `0 <= i < n`.
    Binary {
        first: Box<Expression>,
        rest: Vec<Link>,
    },
    As(Box<Expression>, Box<Type>),
    Is(Box<Expression>, Box<Type>),
    Conditional(Box<Conditional>),
    Match(Box<Match>),
    /// Only as the result of a match arm. Its last statement is an expression, the value.
    Block(Block),
    /// `=`, or `+=` and its kin. The target is any expression, such as a list or tuple to destructure.
    Assign {
        operator: Option<BinaryOperator>,
        target: Box<Expression>,
        value: Box<Expression>,
    },
    /// `target.name`, or `target?.name`.
    Member {
        target: Box<Expression>,
        name: Name,
        is_optional: bool,
    },
    /// Also `list[int]`: see [`Expression::as_type_application`].
    Index(Box<Expression>, Box<Expression>),
    /// Also `map[string: int]`: see [`Expression::as_type_application`].
    Slice {
        target: Box<Expression>,
        start: Option<Box<Expression>>,
        end: Option<Box<Expression>>,
    },
    /// Brackets that can hold nothing but types: `Pair[int, string]`, `list[int?]`.
    TypeArguments(Box<Expression>, Vec<Type>),
    Call(Box<Expression>, Vec<Argument>),
    New(Box<Type>, Vec<Argument>),
    Lambda(Box<Lambda>),
}

#[derive(Clone, Debug, PartialEq)]
pub enum Literal {
    /// `null` or `none`.
    Null,
    Bool(bool),
    Unset,
    /// With its sign.
    Integer(BigInt),
    /// Exactly `digits / 10^scale`, where `scale` may be negative; `value` is the nearest double.
    Fraction {
        digits: BigInt,
        scale: i64,
        value: f64,
    },
    /// `Infinity`, `-Infinity` or `NaN`.
    NonFinite(f64),
    /// A code point, or a lone surrogate.
    Character(u32),
    /// Code points, which may be lone surrogates; escaped surrogate pairs are joined.
    Text(Vec<u32>),
    /// A pattern that has been checked.
    Regex(String),
}

#[derive(Clone, Debug)]
pub enum InterpolationPart {
    Text(Vec<u32>),
    /// `{value}` or `{value:format}`.
    Value {
        value: Expression,
        format: Option<Name>,
    },
}

/// An operator and its right operand.
#[derive(Clone, Debug)]
pub struct Link {
    pub operator: BinaryOperator,
    pub operator_span: Span,
    pub operand: Expression,
}

/// An argument of a call or a member of a tuple.
#[derive(Clone, Debug)]
pub struct Argument {
    pub name: Option<Name>,
    pub value: Expression,
}

#[derive(Clone, Debug)]
pub enum MapEntry {
    Pair(MapKey, Expression),
    /// The operand of `...`.
    Spread(Expression),
}

#[derive(Clone, Debug)]
pub enum MapKey {
    /// A bare word, which means that string.
    Word(Name),
    Value(Expression),
}

#[derive(Clone, Debug)]
pub struct Conditional {
    pub condition: Expression,
    pub if_true: Expression,
    pub if_false: Expression,
    pub if_unset: Option<Expression>,
}

/// `subject ==? 1, 2: "low", "other"`
#[derive(Clone, Debug)]
pub struct Match {
    pub subject: Expression,
    pub operator_span: Span,
    /// A default that is written first is parsed as the first value of the first arm.
    pub arms: Vec<MatchArm>,
    /// A last bare item.
    pub default: Option<Expression>,
}

#[derive(Clone, Debug)]
pub struct MatchArm {
    pub values: Vec<Expression>,
    pub result: Expression,
}

#[derive(Clone, Debug)]
pub struct Lambda {
    pub parameters: Vec<Parameter>,
    pub body: BodyKind,
}

impl Attributes {
    pub fn has(&self, modifier: Modifier) -> bool {
        self.modifiers.iter().any(|&(other, _)| other == modifier)
    }

    pub fn annotation(&self, name: &str) -> Option<&Annotation> {
        self.annotations.iter().find(|annotation| annotation.name.text == name)
    }
}

impl Modifier {
    pub fn keyword(self) -> &'static str {
        match self {
            Self::Public => "public",
            Self::Protected => "protected",
            Self::Private => "private",
            Self::Static => "static",
            Self::Abstract => "abstract",
        }
    }
}

impl Expression {
    /// The expression inside any parentheses.
    pub fn unparenthesized(&self) -> &Expression {
        match &self.kind {
            ExpressionKind::Parenthesized(inner) => inner.unparenthesized(),
            _ => self,
        }
    }
}
