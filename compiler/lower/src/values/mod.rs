//! Operations on values of concrete types.

mod arithmetic;
mod compare;
mod convert;
mod dispatch;
mod dynamic;
mod machine;
mod numbers;
mod sequences;
mod tagging;
mod text;
mod type_tests;

pub use convert::Mode;
pub use dispatch::{Dispatcher, DispatcherKey, Task};
