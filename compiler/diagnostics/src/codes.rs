//! The codes of mistakes in the bytes of a file. Every stage declares its own in a file like this.

use crate::Code;

pub const INVALID_ENCODING: Code = Code("E0001");
pub const FILE_TOO_LARGE: Code = Code("E0002");
