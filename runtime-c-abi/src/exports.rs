//! Holds every exported function to its line in the table of `collie_abi`, at compile time.

use crate::io::{c_library::*, files::*, output::*, streams::*, *};
use crate::math::*;
use crate::memory::{cycles::*, free::*, handle::Handle, heap::*, list::*};
use crate::number::{Number, compact::*, parse::*, power::*, tens::*, theory::*};
use crate::number::{arithmetic::*, bits::*, compare::*, convert::*, display::*, double::*};
use crate::process::{child::*, exit::*, start::*, system::*};
use crate::regex::*;
use crate::text::{Text, build::*, search::*, unicode::*, utf8::*};

#[rustfmt::skip]
macro_rules! rust_type {
    ($passing:ident Bool) => { bool };
    ($passing:ident I32) => { i32 };
    ($passing:ident U32) => { u32 };
    ($passing:ident I64) => { i64 };
    ($passing:ident U64) => { u64 };
    ($passing:ident F32) => { f32 };
    ($passing:ident F64) => { f64 };
    ($passing:ident Pointer) => { _ };
    (Borrowed $counted:ident) => { crate::Borrowed<rust_type!(Owned $counted)> };
    (Owned Text) => { Text };
    (Owned List) => { List<_> };
    (Owned Object) => { Handle<_> };
    (Owned $number:ident) => { Number };
}

#[rustfmt::skip]
macro_rules! rust_result {
    (Exits) => { _ };
    ($effect:ident) => { () };
    ($effect:ident $result:ident) => { rust_type!(Owned $result) };
}

macro_rules! check {
    ($($(#[$doc:meta])* $effect:ident $name:ident($($parameter:ident: $passing:ident $type:ident),*) $(-> $result:ident)?;)*) => {
        const _: () = {
            $(let _: unsafe extern "C" fn($(rust_type!($passing $type)),*) -> rust_result!($effect $($result)?) = $name;)*
        };
    };
}

collie_abi::runtime_functions!(check);
