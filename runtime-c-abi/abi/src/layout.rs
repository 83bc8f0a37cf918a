//! How values and heap objects lie in memory. Both targets are 64-bit and little-endian.

/// A `number`, `integer`, `decimal`, union or `object`: two words, passed in two registers.
///
/// Numbers are canonical: an integer that fits `i64` is always [`tag::SMALL`].
#[repr(C)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Value {
    pub tag: u64,
    pub bits: u64,
}

/// What the `bits` of a [`Value`] hold. A tag is odd exactly when they are a counted pointer,
/// which is then never null.
pub mod tag {
    /// An `i64`. Zeroed memory is therefore the integer 0.
    pub const SMALL: u64 = 0;
    /// A pointer to an integer outside `i64`.
    pub const BIG: u64 = 1;
    /// The bits of a double.
    pub const DOUBLE: u64 = 2;
    /// A pointer to a decimal that does not fit [`SMALL_DECIMAL`], or is not finite.
    pub const BIG_DECIMAL: u64 = 3;
    /// The decimal `bits / 10^scale`: `bits` is an `i64`, and the scale is `tag >> SCALE_SHIFT`.
    /// Trailing zeros are allowed, so that sums of money keep one scale.
    pub const SMALL_DECIMAL: u64 = 4;
    pub const NULL: u64 = 6;
    /// A pointer to any other heap object, whose header tells its layout.
    pub const REFERENCE: u64 = 7;
    /// Other unboxed types (`bool`, `u8`, an enum) have the even tags from here on.
    pub const FIRST_SCALAR: u64 = 8;
    /// The part of a tag that is one of the constants above.
    pub const KIND_MASK: u64 = 0xFFFF_FFFF;
    pub const SCALE_SHIFT: u32 = 32;
}

/// A number in one word, for a list whose elements are nearly always of one plain kind: small
/// integers, or doubles. A word that is below [`compact::FIRST`], read as signed, is such an
/// element. Any other has one of these prefixes. As doubles, all of those would be NaNs.
pub mod compact {
    pub const PREFIX_BITS: u32 = 16;
    pub const PAYLOAD: u64 = u64::MAX >> PREFIX_BITS;
    pub const FIRST: u64 = BIG;
    /// Among doubles, it stands for the NaNs above it, which no arithmetic makes from other values.
    pub const LAST_NAN: u64 = FIRST - 1;
    /// The payload is a counted pointer to a big integer.
    pub const BIG: u64 = 0x7FFC << 48;
    /// Likewise, but the element is the low 64 bits of that integer, as an `i64` or as a double.
    pub const BOXED_SMALL: u64 = 0x7FFD << 48;
    pub const BOXED_DOUBLE: u64 = 0x7FFE << 48;
    /// Among doubles the payload is a signed integer. Among integers the whole word is, so that
    /// the greatest `i64`, which often stands for infinity, needs no box.
    pub const INTEGER: u64 = 0x7FFF << 48;
}

/// The first word of every heap object: a 16-bit layout index, 8 bits for the cycle collector,
/// and a 40-bit reference count.
pub mod header {
    pub const LAYOUT_MASK: u64 = 0xFFFF;
    /// Set from birth on objects that can be part of a cycle.
    pub const CYCLIC: u64 = 1 << 16;
    /// Set while the collector holds the object as a possible root.
    pub const BUFFERED: u64 = 1 << 17;
    /// One reference.
    pub const ONE: u64 = 1 << 24;
    /// The count that constants start with, so that they are never freed or updated in place.
    pub const IMMORTAL: u64 = 1 << 62;
}

/// Layout indices that mean the same in every program.
pub mod index {
    pub const STRING: u16 = 0;
    pub const BIG_INTEGER: u16 = 1;
    pub const BIG_DECIMAL: u16 = 2;
    /// Something that the runtime owns and destroys, such as a compiled regular expression.
    pub const HANDLE: u16 = 3;
    /// The index of entry 0 of [`super::Program::descriptors`].
    pub const FIRST_OF_PROGRAM: u16 = 4;
}

/// A string. Its code points follow it directly, each `1 << shift` bytes wide, in whole words.
///
/// The width is the narrowest that holds them all, and a high surrogate is never followed by a
/// low one (they are joined), so equal strings have equal bytes.
#[repr(C)]
pub struct Text {
    pub header: u64,
    /// In code points.
    pub length: u64,
    /// In code points.
    pub capacity: u32,
    pub shift: u32,
}

/// A big integer or a big decimal. Its middle three fields are GMP's `mpz_t`.
#[repr(C)]
pub struct Big {
    pub header: u64,
    /// In limbs; 0 in a constant.
    pub capacity: i32,
    /// In limbs, with the number's sign.
    pub length: i32,
    /// The least significant first.
    pub limbs: *const u64,
    pub scale: u32,
    /// 0, unless it is a decimal that is an infinity or NaN.
    pub non_finite: f32,
}

/// A list. Its rows lie unboxed in a block of their own.
#[repr(C)]
pub struct List {
    pub header: u64,
    pub length: u64,
    /// From `rows` on.
    pub capacity: u32,
    /// How many rows of the block lie before `rows`. Removing the first elements moves no others.
    pub skipped: u32,
    /// Null while there is no block.
    pub rows: *mut u8,
}

/// What the runtime must know to free and to trace the objects of one layout.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct Descriptor {
    /// The bytes of a record (with its header), or of one row of a list.
    pub size: u32,
    /// 1 for a list, 0 for a record.
    pub is_list: u32,
    pub reference_count: u32,
    pub value_count: u32,
    pub compact_count: u32,
    /// Offsets in the record or row: first of the pointers (which may be null), then of the
    /// [`Value`]s that may hold one, then of the [`compact`] words.
    pub offsets: *const u32,
}

/// What a program's `main` hands to `collie_start`.
#[repr(C)]
pub struct Program {
    /// Runs the program and gives its exit status.
    pub entry: extern "C" fn() -> i32,
    pub descriptors: *const Descriptor,
    /// `collie_check_leaks`, if that is asked for. Only what is named here is linked.
    pub check_leaks: Option<extern "C" fn()>,
    /// Of the main stack, in bytes.
    pub stack_size: u64,
    /// 1 if the user chose that size. Otherwise the stack is smaller where memory is short.
    pub stack_size_is_exact: u64,
    /// `collie_collect`, if any layout is cyclic.
    pub collector: Option<Collector>,
    /// `collie_serve_gmp`, unless the program only prints constant text, and so needs no heap.
    pub serve_gmp: Option<extern "C" fn()>,
    /// 1 if the program calls `mlockall`, which pins even what is only reserved.
    pub locks_memory: u64,
}

pub type Collector = extern "C" fn(all: bool);

/// The sizes of the main stack, where the user has chosen none.
pub mod stack {
    /// Room for 100,000 frames of 2.5 KB. Only the pages that are touched take memory.
    pub const DEEP: u64 = 256 << 20;
    /// What C programs get.
    pub const SHALLOW: u64 = 8 << 20;
}

/// The most code points in a string, and the most rows in a list.
pub const MAX_LENGTH: u64 = u32::MAX as u64;
