//! The codes of mistakes in names and types.

use collie_diagnostics::Code;

pub const UNKNOWN_NAME: Code = Code("E0201");
pub const UNKNOWN_TYPE: Code = Code("E0202");
pub const UNKNOWN_MEMBER: Code = Code("E0203");
pub const DUPLICATE: Code = Code("E0204");
pub const INACCESSIBLE: Code = Code("E0205");
pub const UNKNOWN_MODULE: Code = Code("E0206");
pub const IMPORT_CYCLE: Code = Code("E0207");
pub const AMBIGUOUS_NAME: Code = Code("E0208");
pub const MISPLACED: Code = Code("E0209");
pub const NOT_A_VALUE: Code = Code("E0210");
pub const CIRCULAR: Code = Code("E0211");

pub const MISMATCH: Code = Code("E0301");
pub const CONSTANT_RANGE: Code = Code("E0302");
pub const MAYBE_NULL: Code = Code("E0303");
pub const OPERATOR: Code = Code("E0304");
pub const CANNOT_INFER: Code = Code("E0305");
pub const TYPE_ARGUMENTS: Code = Code("E0306");
pub const BOUND: Code = Code("E0307");
pub const CAST: Code = Code("E0308");
pub const CONDITION: Code = Code("E0309");
pub const NOT_A_SEQUENCE: Code = Code("E0310");
pub const DESTRUCTURING: Code = Code("E0311");
pub const TYPE_TOO_LARGE: Code = Code("E0312");

pub const ARGUMENTS: Code = Code("E0401");
pub const AMBIGUOUS_CALL: Code = Code("E0402");
pub const NOT_CALLABLE: Code = Code("E0403");
pub const SIGNATURE: Code = Code("E0404");

pub const INHERITANCE: Code = Code("E0501");
pub const UNIMPLEMENTED: Code = Code("E0502");
pub const OVERRIDE: Code = Code("E0503");
pub const CANNOT_CONSTRUCT: Code = Code("E0504");

pub const NOT_ASSIGNABLE: Code = Code("E0601");
pub const JUMP: Code = Code("E0602");
pub const NOT_COVERED: Code = Code("E0603");
pub const RETURN: Code = Code("E0604");

pub const UNUSED_IMPORT: Code = Code("W0201");
pub const DEPRECATED: Code = Code("W0202");
pub const IDLE_MAIN: Code = Code("W0203");
pub const PLAIN_BRACES: Code = Code("W0204");
pub const IMPOSSIBLE_TEST: Code = Code("W0301");
pub const UNUSED_RESULT: Code = Code("W0302");
pub const PASSED_OVER: Code = Code("W0401");
pub const VARIADIC_FLOAT: Code = Code("W0405");
pub const OTHER_DEFAULT: Code = Code("W0501");
