//! The codes of mistakes in the flow of control.

use collie_diagnostics::Code;

pub const UNASSIGNED_VARIABLE: Code = Code("E0701");
pub const UNASSIGNED_FIELD: Code = Code("E0702");
pub const MISSING_RETURN: Code = Code("E0703");

pub const UNUSED_VARIABLE: Code = Code("W0701");
pub const UNREACHABLE_CODE: Code = Code("W0702");
