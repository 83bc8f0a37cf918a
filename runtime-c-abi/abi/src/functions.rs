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
    /// As `Writes`, and it may block on a device, a process or the clock.
    Waits,
    /// As `Writes`, and it runs code of the program.
    Reenters,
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
            Reenters collie_start(count: Borrowed I32, arguments: Borrowed Pointer, program: Borrowed Pointer) -> I32;
            /// Fails if anything is still allocated. Only the runtime calls it, at exit.
            Writes collie_check_leaks();
            /// Makes GMP allocate on our heap. Only the runtime calls it, at the start.
            Writes collie_serve_gmp();

            /// Memory for a record, uninitialised. The size is a multiple of 8.
            Writes collie_allocate(size: Borrowed U64) -> Pointer;
            /// Frees an object whose count has reached 0 and releases its contents, without recursion. May collect.
            Writes collie_free(object: Borrowed Pointer);
            /// Notes a `CYCLIC` object that is not `BUFFERED` and whose count fell but not to 0. May collect.
            Writes collie_suspect(object: Borrowed Pointer);
            /// Does the cycle collector's work that is due, or frees all garbage. Only the runtime calls it.
            Writes collie_collect(all: Borrowed Bool);
            /// An empty list with this header and room for so many rows.
            Writes collie_list_new(header: Borrowed U64, capacity: Borrowed U64, row_size: Borrowed U64) -> List;
            /// Makes room for at least so many rows, growing geometrically.
            Writes collie_list_reserve(list: Borrowed List, capacity: Borrowed U64, row_size: Borrowed U64);
            /// Opens a gap of one row at an index up to the length. The caller fills it, and adds 1 to the length.
            Writes collie_list_open_gap(list: Borrowed List, index: Borrowed U64, row_size: Borrowed U64);

            /// Arithmetic by the rules of `number`, for every pair of kinds.
            Pure collie_add(left: Owned Number, right: Borrowed Number) -> Number;
            Pure collie_subtract(left: Owned Number, right: Borrowed Number) -> Number;
            Pure collie_multiply(left: Owned Number, right: Borrowed Number) -> Number;
            Pure collie_divide(left: Owned Number, right: Borrowed Number) -> Number;
            Pure collie_floor_divide(left: Owned Number, right: Borrowed Number) -> Number;
            Pure collie_remainder(left: Owned Number, right: Borrowed Number) -> Number;
            Pure collie_power(left: Owned Number, right: Borrowed Number) -> Number;
            /// The exponent is not negative. It links none of the code for other numbers.
            Pure collie_integer_power(left: Owned Integer, right: Borrowed Integer) -> Integer;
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

            /// To and from a `compact` word, for an integer or a double. The word has its own reference.
            Pure collie_compress(number: Owned Number, holds_doubles: Borrowed Bool) -> U64;
            Pure collie_expand(word: Borrowed U64, holds_doubles: Borrowed Bool) -> Number;

            /// The nearest double.
            Pure collie_to_double(number: Borrowed Number) -> F64;
            /// The nearest float, rounded once.
            Pure collie_to_float(number: Borrowed Number) -> F32;
            Pure collie_to_decimal(number: Borrowed Number) -> Decimal;
            /// A finite number without its fraction.
            Pure collie_truncate(number: Borrowed Number) -> Integer;
            Pure collie_is_finite(number: Borrowed Number) -> Bool;
            /// Whether it is finite and has no fraction.
            Pure collie_is_whole(number: Borrowed Number) -> Bool;
            /// The low 64 bits of the two's complement.
            Pure collie_low_bits(number: Borrowed Integer) -> U64;
            Pure collie_from_unsigned(number: Borrowed U64) -> Integer;
            /// `left * right % divisor`, for a positive divisor.
            Pure collie_product_remainder(left: Borrowed I64, right: Borrowed I64, divisor: Borrowed I64) -> I64;
            /// The literal outside `i64` with these hexadecimal digits, after an optional `-`.
            Pure collie_integer_literal(digits: Borrowed Text) -> Integer;
            /// `digits / 10^scale`; the scale may be negative.
            Pure collie_decimal_scaled(digits: Borrowed Integer, scale: Borrowed I64) -> Decimal;
            /// Equal numbers hash equally, whatever their kinds. One that equals an `i64` gives that `i64`.
            Pure collie_number_hash(number: Borrowed Number) -> U64;
            /// The display form.
            Pure collie_number_text(number: Borrowed Number) -> Text;
            /// For a number that is known to be a small integer. It needs nothing of GMP.
            Pure collie_small_text(number: Borrowed I64) -> Text;
            /// The same for a double, which it takes as its bits.
            Pure collie_double_text(bits: Borrowed U64) -> Text;
            Pure collie_float_text(number: Borrowed F32) -> Text;

            /// Well-formed digits after an optional `-`. The radix is 2 to 36.
            Pure collie_parse_integer(digits: Borrowed Text, radix: Borrowed I64) -> Integer;
            /// The nearest double to well-formed digits with an optional sign, fraction and exponent.
            Pure collie_parse_double(digits: Borrowed Text) -> F64;
            /// The nearest float to the same.
            Pure collie_parse_float(digits: Borrowed Text) -> F32;
            /// In lower case. The radix is 2 to 36.
            Pure collie_integer_text(number: Borrowed Integer, radix: Borrowed I64) -> Text;
            /// A finite decimal is `digits / 10^scale`. The digits may end in zeros.
            Pure collie_decimal_digits(number: Borrowed Decimal) -> Integer;
            /// Never negative.
            Pure collie_decimal_scale(number: Borrowed Decimal) -> I64;
            /// `4 * digits / 10^dropped`, made odd unless it is exact: all that rounding must know.
            Pure collie_decimal_quarters(number: Borrowed Decimal, dropped: Borrowed I64) -> Integer;
            /// The exponent is 0 to 18.
            Pure collie_power_of_ten(exponent: Borrowed I64) -> I64;

            /// Never negative.
            Pure collie_gcd(left: Borrowed Integer, right: Borrowed Integer) -> Integer;
            /// `exponent >= 0` and `modulus > 0`.
            Pure collie_mod_pow(base: Borrowed Integer, exponent: Borrowed Integer, modulus: Borrowed Integer) -> Integer;
            /// `modulus > 0`. Gives 0 if there is no inverse.
            Pure collie_mod_inverse(number: Borrowed Integer, modulus: Borrowed Integer) -> Integer;
            /// `number >= 0`.
            Pure collie_isqrt(number: Borrowed Integer) -> Integer;
            /// Of the magnitude.
            Pure collie_bit_length(number: Borrowed Integer) -> I64;
            /// Of the magnitude.
            Pure collie_pop_count(number: Borrowed Integer) -> I64;
            /// False below 2.
            Pure collie_is_probable_prime(number: Borrowed Integer) -> Bool;
            /// `number >= 0`.
            Pure collie_factorial(number: Borrowed Integer) -> Integer;

            /// The power as a double, also of a base that is beyond the range of doubles.
            Pure collie_real_power(base: Borrowed Number, exponent: Borrowed F64) -> F64;
            Pure collie_cbrt(number: Borrowed F64) -> F64;
            Pure collie_exp(number: Borrowed F64) -> F64;
            Pure collie_log(number: Borrowed F64) -> F64;
            Pure collie_log2(number: Borrowed F64) -> F64;
            Pure collie_log10(number: Borrowed F64) -> F64;
            Pure collie_sin(number: Borrowed F64) -> F64;
            Pure collie_cos(number: Borrowed F64) -> F64;
            Pure collie_tan(number: Borrowed F64) -> F64;
            Pure collie_asin(number: Borrowed F64) -> F64;
            Pure collie_acos(number: Borrowed F64) -> F64;
            Pure collie_atan(number: Borrowed F64) -> F64;
            Pure collie_sinh(number: Borrowed F64) -> F64;
            Pure collie_cosh(number: Borrowed F64) -> F64;
            Pure collie_tanh(number: Borrowed F64) -> F64;
            Pure collie_atan2(y: Borrowed F64, x: Borrowed F64) -> F64;
            Pure collie_hypot(x: Borrowed F64, y: Borrowed F64) -> F64;

            /// Amortised O(1) per code point when `left` has one owner.
            Pure collie_text_append(left: Owned Text, right: Borrowed Text) -> Text;
            Pure collie_text_append_character(left: Owned Text, code_point: Borrowed U32) -> Text;
            Pure collie_text_append_number(left: Owned Text, number: Borrowed Number) -> Text;
            Pure collie_text_append_small(left: Owned Text, number: Borrowed I64) -> Text;
            Pure collie_text_append_double(left: Owned Text, bits: Borrowed U64) -> Text;
            Pure collie_text_of_character(code_point: Borrowed U32) -> Text;
            /// `0 <= start <= end <= length`.
            Pure collie_text_slice(text: Borrowed Text, start: Borrowed I64, end: Borrowed I64) -> Text;
            Pure collie_text_equal(left: Borrowed Text, right: Borrowed Text) -> Bool;
            /// -1, 0 or 1, by code point.
            Pure collie_text_compare(left: Borrowed Text, right: Borrowed Text) -> I32;
            Pure collie_text_hash(text: Borrowed Text) -> U64;
            /// For one to seven Latin-1 characters, their bytes from the lowest up, and one less
            /// than their number in the highest. Otherwise -1.
            Pure collie_text_packed(text: Borrowed Text) -> I64;
            /// The process's random seed for hash tables.
            Pure collie_hash_seed() -> U64;
            /// The first index of `part` at or after `start >= 0`, or -1.
            Pure collie_text_find(text: Borrowed Text, part: Borrowed Text, start: Borrowed I64) -> I64;
            Pure collie_text_find_last(text: Borrowed Text, part: Borrowed Text) -> I64;
            /// `count >= 0`.
            Pure collie_text_repeat(text: Borrowed Text, count: Borrowed I64) -> Text;
            Pure collie_text_upper(text: Borrowed Text) -> Text;
            Pure collie_text_lower(text: Borrowed Text) -> Text;
            /// From a list of `u32`, each at most 0x10FFFF. Joins surrogate pairs.
            Pure collie_text_from_code_points(code_points: Borrowed List) -> Text;
            /// Appends to a list of bytes. A lone surrogate becomes U+FFFD.
            Writes collie_text_to_utf8(text: Borrowed Text, bytes: Borrowed List);
            /// What is not valid becomes U+FFFD.
            Pure collie_text_from_utf8(bytes: Borrowed List) -> Text;
            /// Copies a C string. Null gives empty text, and what is not valid becomes U+FFFD.
            Writes collie_text_from_c(characters: Borrowed Pointer) -> Text;
            /// How many bytes at the start are valid UTF-8.
            Pure collie_utf8_valid_length(bytes: Borrowed List) -> I64;
            Pure collie_character_is_letter(code_point: Borrowed U32) -> Bool;
            Pure collie_character_is_digit(code_point: Borrowed U32) -> Bool;
            Pure collie_character_is_whitespace(code_point: Borrowed U32) -> Bool;
            Pure collie_character_is_upper(code_point: Borrowed U32) -> Bool;
            Pure collie_character_is_lower(code_point: Borrowed U32) -> Bool;
            /// A character whose other case is several characters stays as it is.
            Pure collie_character_upper(code_point: Borrowed U32) -> U32;
            Pure collie_character_lower(code_point: Borrowed U32) -> U32;

            /// A handle, also for a wrong pattern, which then matches nothing.
            Pure collie_regex_new(pattern: Borrowed Text) -> Object;
            /// What is wrong with the pattern, or empty text.
            Pure collie_regex_error(regex: Borrowed Object) -> Text;
            /// With group 0, the whole match.
            Pure collie_regex_group_count(regex: Borrowed Object) -> I64;
            /// -1 if there is no such group.
            Pure collie_regex_group_index(regex: Borrowed Object, name: Borrowed Text) -> I64;
            Pure collie_regex_is_match(regex: Borrowed Object, text: Borrowed Text) -> Bool;
            /// For up to `limit` matches, appends each group's begin and end (or -1 twice) to a list of `i64`.
            Writes collie_regex_search(regex: Borrowed Object, text: Borrowed Text, limit: Borrowed I64, bounds: Borrowed List);

            Waits collie_write_output(text: Borrowed Text);
            /// The text and a line break, which a signal never parts.
            Waits collie_write_line(text: Borrowed Text);
            /// Flushes standard output first.
            Waits collie_write_error(text: Borrowed Text);
            Waits collie_flush_output();
            /// Comes before each call of an `extern "C"` function, to keep what it prints in order.
            Waits collie_before_c_call();
            /// Flushes and exits, with no leak check.
            Exits collie_exit(status: Borrowed I32);
            /// Reports that a counter which the optimiser kept in 64 bits has outgrown them.
            /// Does nothing. Under `-g` each `throw` calls it, for a debugger to stop at.
            Writes collie_throw();
            Exits collie_counter_overflow();

            /// Whether a stream, file or process function has failed since the last `collie_failure`.
            /// The result of a call that fails is empty.
            Writes collie_failed() -> Bool;
            /// The cause of the failure, which is then forgotten.
            Writes collie_failure() -> Text;
            /// Standard input, as a stream.
            Writes collie_stream_input() -> Object;
            /// The mode is 0 to read, 1 to replace, 2 to append, and 3 to read and write.
            Waits collie_stream_open(path: Borrowed Text, mode: Borrowed I32) -> Object;
            /// Waits for a whole line, and tells whether one came before the end or a port's time-out.
            Waits collie_stream_has_text(stream: Borrowed Object) -> Bool;
            /// That line, without its line break.
            Waits collie_stream_read_line(stream: Borrowed Object) -> Text;
            /// All the remaining text, with CRLF as LF.
            Waits collie_stream_read_text(stream: Borrowed Object) -> Text;
            /// Appends `count` bytes to the list, or fewer at the end of the stream.
            Waits collie_stream_read_bytes(stream: Borrowed Object, count: Borrowed I64, bytes: Borrowed List);
            Waits collie_stream_write_text(stream: Borrowed Object, text: Borrowed Text);
            Waits collie_stream_write_bytes(stream: Borrowed Object, bytes: Borrowed List);
            Waits collie_stream_flush(stream: Borrowed Object);
            /// Flushes first, so that C code can use it.
            Writes collie_stream_descriptor(stream: Borrowed Object) -> I32;
            Waits collie_stream_close(stream: Borrowed Object);
            /// 0 for nothing, 1 for a folder, and 2 for anything else.
            Writes collie_file_kind(path: Borrowed Text) -> I32;
            /// Deletes a file or an empty folder.
            Writes collie_file_delete(path: Borrowed Text);
            Writes collie_file_rename(path: Borrowed Text, new_path: Borrowed Text);
            Writes collie_folder_create(path: Borrowed Text);
            /// Appends the names in a folder to a list of strings, in no set order.
            Writes collie_folder_list(path: Borrowed Text, names: Borrowed List);

            /// Appends the arguments after the program's name to a list of strings.
            Writes collie_arguments(arguments: Borrowed List);
            /// Appends the variable's value, if it is set, to a list of strings.
            Writes collie_environment(name: Borrowed Text, values: Borrowed List);
            Pure collie_architecture() -> Text;
            /// Runs the program that a list of strings starts with, and gives its exit status, or 128
            /// plus its signal. If `captures`, its standard output is appended to a list of bytes.
            Waits collie_run(command: Borrowed List, captures: Borrowed Bool, output: Borrowed List) -> I32;
            /// Flushes all output first.
            Waits collie_sleep(nanoseconds: Borrowed I64);
            /// Nanoseconds since 1970, or on a clock that never goes back.
            Writes collie_clock(monotonic: Borrowed Bool) -> I64;
            /// Random bits from the system.
            Writes collie_entropy() -> U64;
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
