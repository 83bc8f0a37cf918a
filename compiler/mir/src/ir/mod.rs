//! The MIR: a whole program in SSA form with block parameters, and without generics.
//!
//! It has no aggregates: a tuple is several values, slots or columns. It has no indirect calls
//! either: virtual methods, closures and dynamic operations are a [`Terminator::Dispatch`] over
//! the layouts that can arrive, followed by direct calls. Instructions never throw and never
//! check; every check of the language is a branch that the optimiser can see.

mod instruction;
mod kinds;
mod query;
mod runtime;

use cranelift_entity::{PrimaryMap, entity_impl};

pub use instruction::*;
pub use kinds::{Kind, Kinds};

macro_rules! ids {
    ($($name:ident $prefix:literal),*) => {$(
        #[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub struct $name(u32);
        entity_impl!($name, $prefix);
    )*};
}
ids!(FunctionId "function", ExternId "extern", LayoutId "layout", GlobalId "global");
ids!(TextId "text", BlockId "b", ValueId "v", LocalId "local");

#[derive(Clone, Default, PartialEq, Eq)]
pub struct Module {
    pub functions: PrimaryMap<FunctionId, Function>,
    pub externs: PrimaryMap<ExternId, Extern>,
    pub layouts: PrimaryMap<LayoutId, Layout>,
    pub globals: PrimaryMap<GlobalId, Slot>,
    /// String constants, as code points.
    pub texts: PrimaryMap<TextId, Vec<u32>>,
    /// The names of the source files, indexed by [`Position::file`].
    pub files: Vec<String>,
    /// Takes nothing and gives the exit status as an `I32`. A library has none.
    pub entry: Option<FunctionId>,
    /// Takes an exception that nothing catches, reports it and exits. Absent if nothing throws.
    pub uncaught: Option<FunctionId>,
    /// For a debugger: the unboxed types, of which the first are indexed by [`Kind::Scalar`].
    pub scalars: Vec<Scalar>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Type {
    Bool,
    I8,
    I16,
    I32,
    I64,
    F32,
    F64,
    /// An address that is not counted.
    Pointer,
    /// A counted pointer to a heap object, or null.
    Reference,
    /// A tag and a payload (`collie_abi::layout::Value`) of one of these kinds. The kinds are a
    /// promise by whatever defines the value, so values with different sets mix freely.
    Tagged(Kinds),
    /// An integer or a double in one word (`collie_abi::layout::compact`), as a list keeps them
    /// that mostly holds this kind.
    Compact(Kind),
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Function {
    /// The Collie name, with type arguments. Code generation makes it unique.
    pub name: String,
    pub position: Position,
    pub in_library: bool,
    pub inlining: Inlining,
    pub linkage: Linkage,
    pub results: Vec<Type>,
    /// Block 0 is the entry. Its parameters are the function's, and nothing jumps to it.
    pub blocks: PrimaryMap<BlockId, Block>,
    pub values: PrimaryMap<ValueId, Type>,
    /// The variables that a debugger shows.
    pub locals: PrimaryMap<LocalId, Local>,
}

/// Who can call a function.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub enum Linkage {
    /// Only the module's own `Call`s and `Invoke`s, so a pass may change its signature.
    #[default]
    Internal,
    /// Whoever is given its [`Operation::FunctionAddress`], such as a C library or a scheduler.
    Trampoline,
    /// Any C code, by this symbol. It is a root of the module, as the entry is.
    Exported(String),
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Inlining {
    #[default]
    Auto,
    Always,
    /// Kept apart, so that a listing can show it.
    Never,
    /// Rarely called, so never inlined, and the paths that call it are unlikely.
    Cold,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Block {
    pub parameters: Vec<ValueId>,
    pub instructions: Vec<Instruction>,
    pub terminator: Terminator,
    /// Of the terminator.
    pub position: Position,
    /// Rarely reached.
    pub is_cold: bool,
}

/// A place in the source. Line 0 means none.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Position {
    pub file: u32,
    pub line: u32,
    pub column: u32,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Local {
    pub name: String,
    /// Its Collie type, as written in source.
    pub type_name: String,
    /// The Collie type of each part, if it is a tuple.
    pub members: Vec<String>,
    pub position: Position,
    /// The end of the block that declares it.
    pub scope_end: Position,
    /// Counted from 1, if it is a parameter.
    pub parameter: Option<u32>,
}

/// A function of the runtime or of C.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Extern {
    pub symbol: String,
    pub parameters: Vec<ExternParameter>,
    pub result: Option<Type>,
    pub effect: collie_abi::functions::Effect,
    /// Declared by `extern "C"`, so it may write to any memory that it is given.
    pub is_foreign: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ExternParameter {
    pub ty: Type,
    pub passing: collie_abi::functions::Passing,
    /// Whether C expects an integer narrower than 32 bits to be sign-extended.
    pub is_signed: bool,
}

/// The shape of a heap object: an instance, closure, boxed tuple, captured variable or list.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Layout {
    pub name: String,
    pub is_list: bool,
    /// The fields of a record, or the columns of a list's rows.
    pub slots: Vec<Slot>,
    /// A record whose slots are the first ones of this record, at the same offsets.
    pub base: Option<LayoutId>,
    /// The layout that the optimiser made this one from. [`Terminator::Dispatch`] treats them alike.
    pub origin: Option<LayoutId>,
    /// Whether its objects can be part of a cycle; set along with the reference counts.
    pub is_cyclic: bool,
    /// For a list with `Compact` columns: a `Bool` that is set once any such word is a pointer.
    pub box_flag: Option<GlobalId>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Slot {
    pub name: String,
    pub ty: Type,
    /// For a debugger: its Collie type if that is a [`Scalar`], or else nothing.
    pub type_name: String,
}

/// A Collie type whose values are machine numbers.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Scalar {
    pub name: String,
    pub ty: Type,
    /// The names of its values from 0 on, if it is an enum or `tribool`.
    pub cases: Vec<String>,
}

impl Linkage {
    /// Whether it is called from outside the module, and only from there. Such a function follows
    /// C's convention, takes and gives only machine values, and lets no exception out.
    pub fn is_foreign(&self) -> bool {
        *self != Linkage::Internal
    }
}

impl Slot {
    pub fn new(name: String, ty: Type) -> Self {
        Slot { name, ty, type_name: String::new() }
    }
}
