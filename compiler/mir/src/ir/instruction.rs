//! The instructions and terminators of the MIR.
//!
//! Until the ownership pass has run, a module has no reference counts, and reads as if memory
//! were garbage-collected. What each operation then does with counts is stated after "Counts:".
//! Where nothing is stated, arguments are borrowed and a counted result is owned.

use cranelift_entity::SecondaryMap;
use smallvec::SmallVec;

use super::{BlockId, ExternId, FunctionId, GlobalId, Kind, Kinds, LayoutId, LocalId};
use super::{Position, TextId, ValueId};

pub type Values = SmallVec<[ValueId; 3]>;
/// The values of a function that are constants.
pub type Constants = SecondaryMap<ValueId, Option<Constant>>;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Instruction {
    pub operation: Operation,
    pub arguments: Values,
    pub results: Values,
    pub position: Position,
}

/// Each comment starts with the arguments, and the results after `->`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Operation {
    /// `-> x`. Counts: not owned; a text is never freed.
    Constant(Constant),
    /// `a, b -> c`, all of one integer type; `And`, `Or` and `Xor` also take `Bool`s.
    Int(IntOperation),
    /// `a, b -> c, overflowed`: signed `Add`, `Subtract` or `Multiply` on `I64`. After an overflow,
    /// `c` is not used.
    Overflowing(IntOperation),
    /// `a, b -> Bool`, on integers of one type. `Equal` and `NotEqual` also take `Bool`s,
    /// `Pointer`s and `Reference`s.
    IntCompare(Condition, Signedness),
    /// `a, b -> c`, all of one float type.
    Float(FloatOperation),
    /// `a -> b`, of one float type.
    FloatUnary(FloatUnary),
    /// `a, b -> Bool`. Only `NotEqual` holds for NaN.
    FloatCompare(Condition),
    /// `a -> b`, to the type of the result.
    Cast(Cast),
    /// `Bool, a, b -> a or b`, of a type that is not counted.
    Select,

    /// `payload -> Tagged`. Counts: the result is the argument under another name.
    Pack(Kind),
    /// `Tagged -> payload`, of a value of this kind. Counts: as for `Pack`.
    Unpack(Kind),
    /// `Tagged -> Tagged`, of a value known to be of the result's kinds. Counts: as for `Pack`.
    Refine,
    /// `Tagged -> Tagged`: the same value, for code that treats an integer like the equal double.
    /// Counts: as for `Pack`.
    Indifferent,
    /// `Tagged -> Bool`: whether it is of one of these kinds.
    Is(Kinds),
    /// `Tagged -> I32`: the number of a [`Kind::Scalar`], for a value that is one.
    ScalarIndex,
    /// `a, b -> c` on tagged numbers, by the rules of `number`. Counts: takes over `a`.
    Number(NumberOperation),
    /// `a -> -a` on a tagged number. Counts: takes over `a`.
    Negate,
    /// `a, b -> Bool` on tagged numbers, exactly. Only `NotEqual` holds for NaN.
    NumberCompare(Condition),
    /// `Tagged number -> F64`, the nearest.
    ToDouble,
    /// `Tagged number -> Compact`, in a list of mostly this kind. Counts: takes over the number.
    Compress(Kind),
    /// `Compact -> Tagged number`, likewise.
    Expand(Kind),

    /// `-> Reference` to a new record, with zeroed slots that are written before they are read.
    New(LayoutId),
    /// `record -> x`: a slot of this layout, which is the record's own or one of its bases.
    /// Counts: the result is borrowed from the slot.
    Load(LayoutId, u32),
    /// `record, x`. Counts: takes over `x`, and leaves the old content unreleased.
    Store(LayoutId, u32),
    /// `-> x`. A global starts zeroed and is written before it is read, unless it is a `Bool`.
    /// Counts: as for `Load`.
    LoadGlobal(GlobalId),
    /// `x`. Counts: as for `Store`.
    StoreGlobal(GlobalId),

    /// `capacity -> Reference` to an empty list. Indices, lengths and capacities are `I64`s in range.
    ListNew(LayoutId),
    /// `list -> length`.
    ListLength(LayoutId),
    /// `list, index -> x`: one column of a row. Counts: as for `Load`.
    ListLoad(LayoutId, u32),
    /// `list, index, x`. Counts: as for `Store`.
    ListStore(LayoutId, u32),
    /// `list, index, I64`: stores a word in a `Compact` column. Neither it nor the old one is counted.
    ListStoreWord(LayoutId, u32),
    /// `list, columns…`: adds a row at the end. Counts: takes over the columns.
    ListPush(LayoutId),
    /// `list, index, columns…`: adds a row before this one, or at the end. Counts: as for `ListPush`.
    ListInsert(LayoutId),
    /// `list, start, end`: removes these rows, and moves up those after them. Counts: releases
    /// what the rows held.
    ListRemove(LayoutId),
    /// `list, capacity`: makes room for so many rows in all.
    ListReserve(LayoutId),
    /// `list, length`: adds vacant rows up to this length, for which there is room.
    ListExtend(LayoutId),
    /// `list -> Pointer` to its rows, for C. A `KeepAlive` of the list follows the last use.
    ListRows(LayoutId),
    /// `list -> list`, for `ListLoad`s and `ListStore`s before which its rows do not move. Counts:
    /// as for `Pack`.
    PinRows(LayoutId),

    /// `string -> I64`, in code points.
    TextLength,
    /// `string, index -> I32`, the code point.
    TextAt,

    /// `arguments… -> results…`. An exception passes on to the caller; after the ownership pass,
    /// the callee has no `Throw`. Counts: as the callee's own code expects.
    Call(FunctionId),
    /// `arguments… -> result?`. Counts: as the signature says.
    CallExtern(ExternId),
    /// `-> Pointer` to a function that [`super::Linkage::is_foreign`].
    FunctionAddress(FunctionId),

    /// `x`: adds a reference, unless it is null or a kind that is not counted.
    Retain,
    /// `x`: drops a reference likewise, and frees the object with the last one.
    Release(Cycles),
    /// `x`: does nothing, but counts as a use.
    KeepAlive,
    /// `parts…`: tells the debugger that the variable now has this value.
    Describe(LocalId),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Constant {
    /// A `Bool` (0 or 1), an integer type (sign-extended), or a tagged small integer.
    Int(i64),
    /// The bits of an `f64`: an `F32` (which holds it exactly), an `F64`, or a tagged double.
    Float(u64),
    /// The tagged decimal `digits / 10^scale`.
    Decimal {
        digits: i64,
        scale: u32,
    },
    /// A null `Reference` or `Pointer`, or a tagged null.
    Null,
    Text(TextId),
    /// An `I64` that tells a place in the source. The optimiser takes it for any number, so that
    /// code stays the same when lines move.
    Site(i64),
    /// Zeroed bits of any type, which are only stored or passed on, never looked at.
    Vacant,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum IntOperation {
    /// These three wrap.
    Add,
    Subtract,
    Multiply,
    /// These three are signed and known not to overflow.
    ExactAdd,
    ExactSubtract,
    ExactMultiply,
    /// These two move an `I64` counter by a step so small that an overflow takes more than 2^58 of
    /// them. If it comes to that, the program stops with a report.
    CountUp,
    CountDown,
    /// Toward zero. The divisor is not 0, and not -1 under the least signed value.
    Divide(Signedness),
    /// Of `Divide`, under the same conditions.
    Remainder(Signedness),
    And,
    Or,
    Xor,
    /// The count of a shift is less than the width.
    ShiftLeft,
    ShiftRight(Signedness),
    /// The upper half of the unsigned product.
    MultiplyHigh,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum FloatOperation {
    Add,
    Subtract,
    Multiply,
    Divide,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum FloatUnary {
    Negate,
    Absolute,
    SquareRoot,
    Truncate,
}

/// The bit operators and shifts take integers, and a count is not negative.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum NumberOperation {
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
    ShiftLeft,
    ShiftRight,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Cast {
    /// To a wider integer; a `Bool` is unsigned.
    Extend(Signedness),
    /// To a narrower integer.
    Truncate,
    IntToFloat(Signedness),
    /// Drops the fraction and saturates; NaN gives 0.
    FloatToInt(Signedness),
    /// Drops the fraction, and gives any value at all if the rest does not fit a signed integer.
    WholePart,
    /// Between `F32` and `F64`.
    Float,
    /// Keeps the bits: between a float and the integer of its width, between `I64` and
    /// `Pointer`, and from a `Reference` or a `Compact` to an `I64`.
    Bits,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Signedness {
    Signed,
    Unsigned,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Condition {
    Equal,
    NotEqual,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
}

/// Whether a released object that lives on may have become cyclic garbage.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Cycles {
    Impossible,
    /// If its header says `CYCLIC` and not `BUFFERED`, the collector is told.
    Possible,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Terminator {
    Jump(Edge),
    /// To the first edge if the `Bool` is true.
    Branch(ValueId, Edge, Edge),
    /// On an integer, whose cases are sign-extended; the last edge is the default.
    Switch(ValueId, Vec<(i64, Edge)>, Edge),
    /// On the exact layout of a `Reference` that is not null; the last edge is the default.
    Dispatch(ValueId, Vec<(Shape, Edge)>, Edge),
    /// A call whose exception is caught here. `returned` takes the results as its parameters and
    /// `threw` the exception; neither has another predecessor.
    Invoke {
        callee: FunctionId,
        arguments: Values,
        returned: BlockId,
        threw: BlockId,
    },
    Return(Values),
    /// Leaves the function with this exception, a `Reference`.
    Throw(ValueId),
    /// Proved not to be reached. It traps if it is.
    Unreachable,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Edge {
    pub target: BlockId,
    pub arguments: Values,
}

/// A place in memory, as an instruction names it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Access {
    Slot(LayoutId, u32),
    Column(LayoutId, u32),
    Global(GlobalId),
}

/// What a heap object's header says that it is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Shape {
    Text,
    Layout(LayoutId),
}
