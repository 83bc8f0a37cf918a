//! The codes of mistakes in the text of a program.

use collie_diagnostics::Code;

pub const UNEXPECTED_CHARACTER: Code = Code("E0101");
pub const LOOKALIKE: Code = Code("E0102");
pub const UNTERMINATED: Code = Code("E0103");
pub const INVALID_ESCAPE: Code = Code("E0104");
pub const INVALID_NUMBER: Code = Code("E0105");
pub const MISALIGNED_STRING: Code = Code("E0106");
pub const INVALID_REGEX: Code = Code("E0107");
pub const UNEXPECTED_TOKEN: Code = Code("E0110");
pub const UNBALANCED_BRACKET: Code = Code("E0111");
pub const NEEDS_PARENTHESES: Code = Code("E0112");
pub const FOREIGN_SYNTAX: Code = Code("E0113");
pub const TOO_DEEP: Code = Code("E0114");

pub const BIDIRECTIONAL_CONTROL: Code = Code("W0101");
pub const COMMENT_LIKE_DIVISION: Code = Code("W0102");
pub const EMPTY_BODY: Code = Code("W0103");
