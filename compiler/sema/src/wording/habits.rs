//! The names that people bring from Python, C#, Java and JavaScript, and Collie's for them.

use Advice::{Hint, Rename};
use collie_diagnostics::{Diagnostic, Span};

/// What to write in place of a foreign name.
#[derive(Clone, Copy)]
pub enum Advice {
    /// This name, in the same place.
    Rename(&'static str),
    Hint(&'static str),
}

impl Advice {
    pub fn apply(self, error: Diagnostic, span: Span) -> Diagnostic {
        match self {
            Rename(name) => {
                error.with_hint(format!("in Collie this is `{name}`")).with_edit(span, name)
            }
            Hint(hint) => error.with_hint(hint),
        }
    }
}

/// For a variable or a function.
pub fn for_name(name: &str) -> Option<Advice> {
    Some(match name {
        "True" => Rename("true"),
        "False" => Rename("false"),
        "None" | "nil" | "undefined" | "NULL" | "nullptr" => Rename("null"),
        "self" => Rename("this"),
        "super" => Hint(
            "the parent is `base`: write `base.method()`, or `: base(…)` before a constructor's body",
        ),
        "base" => Hint("write `base.method()`, or `: base(…)` before a constructor's body"),
        "println" | "puts" | "echo" | "alert" => Rename("print"),
        "printf" | "sprintf" => {
            Hint("write `print(\"%d\".format(n))`, or interpolate: `print(@\"{n}\")`")
        }
        "str" | "String" => Rename("string"),
        "parseInt" => Rename("integer"),
        "parseFloat" | "Number" => Rename("number"),
        "dict" => Rename("map"),
        "raw_input" | "prompt" | "readLine" => Rename("input"),
        "abs" => Rename("Math.abs"),
        "min" => Rename("Math.min"),
        "max" => Rename("Math.max"),
        "sqrt" => Rename("Math.sqrt"),
        "pow" => Rename("Math.pow"),
        "math" => Rename("Math"),
        "console" | "Console" | "System" | "fmt" | "cout" => {
            Hint("write a line with `print(…)`, and read one with `input()`")
        }
        "range" | "xrange" => Hint(
            "`for (i : n)` counts from 0, and `for (i : a, b)` from `a`; a range is written `a..<b`",
        ),
        "enumerate" => Hint("`for (item, index : items)` gives each element with its index"),
        "sum" | "sorted" | "reversed" | "zip" | "filter" | "any" | "all" | "round" => {
            Hint("this is a method: write it after the value, as in `items.sum()` or `x.round()`")
        }
        "isinstance" => Hint("test a type with `value is Type`"),
        "type" | "typeof" => {
            Hint("`value.typeName()` gives the name of a type, and `value is Type` tests for one")
        }
        "ord" => Rename("integer"),
        "chr" => Rename("character"),
        "pass" => Hint("an empty block is just `{ }`"),
        "Integer" | "Double" | "Long" => {
            Hint("`integer(text)` and `double(text)` read numbers, and `int.MAX_VALUE` is a limit")
        }
        "exit" => Hint("write `Sys.exit(status)`, after `using Collie.Sys;`"),
        "open" => {
            Hint("write `File.open(path)` or `File.readText(path)`, after `using Collie.IO;`")
        }
        "JSON" | "json" => {
            Hint("write `Json.parse(text)` or `value.toJson()`, after `using Collie.Json;`")
        }
        _ => return None,
    })
}

pub fn for_type(name: &str) -> Option<Advice> {
    Some(match name {
        "String" | "str" => Rename("string"),
        "boolean" | "Boolean" => Rename("bool"),
        "Integer" | "BigInteger" | "bigint" | "BigInt" => Rename("integer"),
        "BigDecimal" => Rename("decimal"),
        "uint" => Rename("u32"),
        "ulong" => Rename("u64"),
        "ushort" => Rename("u16"),
        "sbyte" => Rename("i8"),
        "f32" => Rename("float"),
        "f64" => Rename("double"),
        "any" | "dynamic" => Rename("object"),
        "auto" | "let" | "val" => Rename("var"),
        "List" | "ArrayList" | "Array" | "Vec" | "vector" | "IList" | "LinkedList" => {
            Hint("a list is `list[T]`, and is written `[1, 2]`")
        }
        "Map" | "HashMap" | "TreeMap" | "dict" | "Dict" => {
            Hint("a map is `map[K: V]`, and is written `{key: value}`")
        }
        "Set" | "HashSet" | "TreeSet" => Hint("a set is `set[T]`, and is made with `set(1, 2)`"),
        "IEnumerable" => Rename("Iterable"),
        "Optional" | "Option" | "Nullable" => Hint("a value that may be missing has the type `T?`"),
        "Func" | "Action" | "Function" | "Callable" | "Runnable" => {
            Hint("a function type is written `(A, B) -> R`")
        }
        "StringBuilder" | "StringBuffer" => Hint("use a `string`: appending with `+=` is fast"),
        "Error"
        | "RuntimeException"
        | "RuntimeError"
        | "Throwable"
        | "ValueError"
        | "IllegalArgumentException"
        | "ArgumentException" => Rename("Exception"),
        "IndexError" | "RangeError" | "IndexOutOfBoundsException" | "IndexOutOfRangeException" => {
            Rename("IndexException")
        }
        "KeyError" | "KeyNotFoundException" => Rename("KeyException"),
        "TypeError" | "ClassCastException" | "InvalidCastException" => Rename("TypeException"),
        "ZeroDivisionError" | "DivideByZeroException" => Rename("ArithmeticException"),
        "NumberFormatException" => Rename("FormatException"),
        "IllegalStateException" | "InvalidOperationException" => Rename("StateException"),
        _ => return None,
    })
}

/// The members that a foreign one may stand for, the likeliest first.
pub fn for_member(name: &str) -> &'static [&'static str] {
    match name.to_lowercase().replace('_', "").as_str() {
        "push" | "append" | "pushback" | "offer" | "enqueue" => &["add"],
        "pop" | "popback" => &["removeLast", "remove"],
        "shift" | "poll" | "dequeue" | "popleft" => &["removeFirst"],
        "unshift" | "appendleft" => &["addFirst"],
        "extend" | "addrange" => &["addAll"],
        "size" | "len" | "count" => &["length"],
        "includes" | "has" | "haskey" | "contains" => &["containsKey", "contains"],
        "delete" | "discard" | "erase" => &["remove"],
        "set" => &["put"],
        "items" | "entryset" => &["entries"],
        "keyset" => &["keys"],
        "index" | "find" => &["indexOf"],
        "upper" | "touppercase" => &["toUpper"],
        "lower" | "tolowercase" => &["toLower"],
        "substr" => &["subString"],
        "trimstart" | "lstrip" => &["trimLeft"],
        "trimend" | "rstrip" => &["trimRight"],
        "padstart" | "rjust" => &["padLeft"],
        "padend" | "ljust" => &["padRight"],
        "replaceall" => &["replace"],
        "splitlines" => &["lines"],
        "tochararray" | "chars" => &["toCharacterArray"],
        "isalpha" => &["isLetter"],
        "isspace" => &["isWhitespace"],
        "select" => &["map"],
        "where" => &["filter"],
        "orderby" => &["sortBy"],
        "some" => &["any"],
        "every" => &["all"],
        "skip" => &["drop"],
        "toarray" => &["toList"],
        "copy" => &["clone"],
        "getmessage" => &["message"],
        "getkey" => &["key"],
        "getvalue" => &["value"],
        "getclass" | "gettype" => &["typeName"],
        "ceiling" => &["ceil"],
        _ => &[],
    }
}

/// For a member that Collie has syntax or a function for.
pub fn for_missing_member(name: &str) -> Option<Advice> {
    Some(Hint(match name {
        "charAt" | "at" | "elementAt" => "index it with brackets, as in `items[i]`",
        "set" => "assign an element with brackets, as in `items[i] = value`",
        "repeat" => "repeat it with `*`, as in `text * 3`",
        "stream" => "call `map`, `filter` and their kin on the list itself",
        "parse" | "Parse" | "parseInt" | "valueOf" => {
            "convert with the type's name, as in `integer(text)`"
        }
        "random" => "write `new Random().nextDouble()`, after `using Collie.Random;`",
        "toJson" => "add `using Collie.Json;` at the top of the file",
        "floor" | "ceil" | "round" => "this is a method of numbers, as in `x.floor()`",
        _ => return None,
    }))
}

/// The standard module that declares a type.
pub fn module_of(name: &str) -> Option<&'static str> {
    Some(match name {
        "File" | "readAllInput" => "IO",
        "Sys" => "Sys",
        "Time" | "DateTime" | "TimeSpan" => "Time",
        "Json" => "Json",
        "Random" => "Random",
        "Deque" | "PriorityQueue" | "ImmutableList" | "ImmutableMap" => "Collections",
        _ => return None,
    })
}
