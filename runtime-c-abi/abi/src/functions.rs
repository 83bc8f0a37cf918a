//! The signature of every function of the runtime. None of them throws.

/// The type of a parameter or result.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Type {
    Bool,
    I32,
    U32,
    I64,
    U64,
    F32,
    F64,
    /// An address that is not counted.
    Pointer,
    /// A counted pointer to a string.
    Text,
    /// A counted pointer to a list of machine integers or of strings. Only compiled code makes
    /// lists, so one that receives a result is passed in.
    List,
    /// Any other counted pointer.
    Object,
    /// A `Value` that holds any number.
    Number,
    /// A `Value` that holds an integer.
    Integer,
    /// A `Value` that holds a decimal.
    Decimal,
}

/// Who releases a counted argument. A counted result always belongs to the caller.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Passing {
    Borrowed,
    /// The function takes over the caller's reference, and may update a sole one in place.
    Owned,
}

/// What a call does besides giving its result.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Effect {
    /// Nothing, so a call whose result is unused can go. It may allocate, and read its arguments.
    Pure,
    /// Input or output, or a change to a list that it is given.
    Writes,
    /// It does not return.
    Exits,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Signature {
    pub name: &'static str,
    /// At most six words in all, so that they travel in registers on every target.
    pub parameters: &'static [(Passing, Type)],
    pub result: Option<Type>,
    pub effect: Effect,
}

/// The signature of the function with this name.
pub fn find(name: &str) -> Option<&'static Signature> {
    FUNCTIONS.iter().find(|signature| signature.name == name)
}

/// Hands the table of functions to another macro, as `Effect name(parameter: Passing Type) -> Type;`.
#[macro_export]
macro_rules! runtime_functions {
    ($receiver:ident) => {
        $receiver! {
            /// Sets up the stack and the output, runs a `Program`, flushes, and gives the exit status.
            Writes collie_start(count: Borrowed I32, arguments: Borrowed Pointer, program: Borrowed Pointer) -> I32;

            /// Memory for a record, uninitialised. The size is a multiple of 8.
            Writes collie_allocate(size: Borrowed U64) -> Pointer;
            /// Frees an object whose count has reached 0 and releases its contents, without recursion.
            Writes collie_free(object: Borrowed Pointer);
            /// Notes a `CYCLIC` object that is not `BUFFERED` and whose count fell but not to 0. May collect.
            Writes collie_suspect(object: Borrowed Pointer);
            /// An empty list with this header and room for so many rows.
            Writes collie_list_new(header: Borrowed U64, capacity: Borrowed U64, row_size: Borrowed U64) -> List;
            /// Makes room for at least so many rows, growing geometrically.
            Writes collie_list_reserve(list: Borrowed List, capacity: Borrowed U64, row_size: Borrowed U64);

            /// Arithmetic by the rules of `number`, for every pair of kinds.
            Pure collie_add(left: Owned Number, right: Borrowed Number) -> Number;
            Pure collie_subtract(left: Owned Number, right: Borrowed Number) -> Number;
            Pure collie_multiply(left: Owned Number, right: Borrowed Number) -> Number;
            Pure collie_divide(left: Owned Number, right: Borrowed Number) -> Number;
            Pure collie_floor_divide(left: Owned Number, right: Borrowed Number) -> Number;
            Pure collie_remainder(left: Owned Number, right: Borrowed Number) -> Number;
            Pure collie_power(left: Owned Number, right: Borrowed Number) -> Number;
            Pure collie_negate(number: Owned Number) -> Number;
            Pure collie_and(left: Owned Integer, right: Borrowed Integer) -> Integer;
            Pure collie_or(left: Owned Integer, right: Borrowed Integer) -> Integer;
            Pure collie_xor(left: Owned Integer, right: Borrowed Integer) -> Integer;
            /// The count of a shift is not negative.
            Pure collie_shift_left(left: Owned Integer, count: Borrowed Integer) -> Integer;
            Pure collie_shift_right(left: Owned Integer, count: Borrowed Integer) -> Integer;
            /// -1, 0 or 1, exactly; 2 if either is NaN.
            Pure collie_compare(left: Borrowed Number, right: Borrowed Number) -> I32;
            Pure collie_double_floor_divide(left: Borrowed F64, right: Borrowed F64) -> F64;
            Pure collie_double_remainder(left: Borrowed F64, right: Borrowed F64) -> F64;
            Pure collie_double_power(left: Borrowed F64, right: Borrowed F64) -> F64;

            /// The nearest double.
            Pure collie_to_double(number: Borrowed Number) -> F64;
            /// The nearest float, rounded once.
            Pure collie_to_float(number: Borrowed Number) -> F32;
            Pure collie_to_decimal(number: Borrowed Number) -> Decimal;
            /// The decimal with a float's own shortest digits.
            Pure collie_float_to_decimal(number: Borrowed F32) -> Decimal;
            /// A finite number without its fraction.
            Pure collie_truncate(number: Borrowed Number) -> Integer;
            Pure collie_is_finite(number: Borrowed Number) -> Bool;
            /// Whether it is finite and has no fraction.
            Pure collie_is_whole(number: Borrowed Number) -> Bool;
            /// The low 64 bits of the two's complement.
            Pure collie_low_bits(number: Borrowed Integer) -> U64;
            Pure collie_from_unsigned(number: Borrowed U64) -> Integer;
            /// The literal with these decimal digits, after an optional `-`.
            Pure collie_integer_literal(digits: Borrowed Text) -> Integer;
            /// `digits / 10^scale`; the scale may be negative.
            Pure collie_decimal_scaled(digits: Borrowed Integer, scale: Borrowed I64) -> Decimal;
            /// Equal numbers hash equally, whatever their kinds. One that equals an `i64` gives that `i64`.
            Pure collie_number_hash(number: Borrowed Number) -> U64;
            /// The display form.
            Pure collie_number_text(number: Borrowed Number) -> Text;
            Pure collie_float_text(number: Borrowed F32) -> Text;

            /// Amortised O(1) per code point when `left` has one owner.
            Pure collie_text_append(left: Owned Text, right: Borrowed Text) -> Text;
            Pure collie_text_append_character(left: Owned Text, code_point: Borrowed U32) -> Text;
            Pure collie_text_append_number(left: Owned Text, number: Borrowed Number) -> Text;
            Pure collie_text_of_character(code_point: Borrowed U32) -> Text;
            /// `0 <= start <= end <= length`.
            Pure collie_text_slice(text: Borrowed Text, start: Borrowed I64, end: Borrowed I64) -> Text;
            Pure collie_text_equal(left: Borrowed Text, right: Borrowed Text) -> Bool;
            /// -1, 0 or 1, by code point.
            Pure collie_text_compare(left: Borrowed Text, right: Borrowed Text) -> I32;
            Pure collie_text_hash(text: Borrowed Text) -> U64;
            /// The process's random seed for hash tables.
            Pure collie_hash_seed() -> U64;

            Writes collie_write_output(text: Borrowed Text);
            /// Flushes standard output first.
            Writes collie_write_error(text: Borrowed Text);
            /// Flushes and exits, with no leak check.
            Exits collie_exit(status: Borrowed I32);
        }
    };
}

macro_rules! signatures {
    ($($(#[$doc:meta])* $effect:ident $name:ident($($parameter:ident: $passing:ident $type:ident),*) $(-> $result:ident)?;)*) => {
        pub const FUNCTIONS: &[Signature] = &[$(Signature {
            name: stringify!($name),
            parameters: &[$((Passing::$passing, Type::$type)),*],
            result: signatures!(@result $($result)?),
            effect: Effect::$effect,
        }),*];
    };
    (@result) => { None };
    (@result $result:ident) => { Some(Type::$result) };
}

runtime_functions!(signatures);
