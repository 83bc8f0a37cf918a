//! The codes of the formatter's own refusals.

use collie_diagnostics::Code;

pub const MEANING_WOULD_CHANGE: Code = Code("E0120");
