//! Parses an operation with what it names, and knows the types that its results have by default.

use super::cursor::{Cursor, Parsed};
use super::declarations::Declarations;
use super::names::Scope;
use super::spelling;
use crate::ir::*;

impl Declarations {
    pub fn operation(
        &mut self,
        line: &mut Cursor<'_>,
        locals: &Scope<LocalId>,
    ) -> Parsed<Operation> {
        if line.is_at("\"") {
            return Ok(Operation::Constant(Constant::Text(self.text(line)?)));
        }
        if line.eat("is.") {
            return Ok(Operation::Is(line.kinds()?));
        }
        let start = *line;
        let word = line.word("an operation")?;
        if let Some(make) = of_layout(word) {
            return Ok(make(self.layouts.find(line)?));
        }
        if let Some(make) = of_slot(word) {
            let layout = self.layouts.find(line)?;
            line.expect(".")?;
            return Ok(make(layout, self.slots[layout].find(line)?));
        }
        Ok(match word {
            "call" => self.callee(line)?,
            "address" => Operation::FunctionAddress(self.own_function(line)?),
            "load_global" => Operation::LoadGlobal(self.globals.find(line)?),
            "store_global" => Operation::StoreGlobal(self.globals.find(line)?),
            "describe" => Operation::Describe(locals.find(line)?),
            "site" => Operation::Constant(Constant::Site(line.number()?)),
            "decimal" => Operation::Constant(line.word_as("digits such as `150e-2`", decimal)?),
            _ => spelling::plain_operation(word)
                .or_else(|| of_kind(word))
                .or_else(|| spelling::constant(word).map(Operation::Constant))
                .ok_or_else(|| start.error(format!("there is no operation `{word}`")))?,
        })
    }
}

/// The type of a result that is written without one. `argument` gives the types seen so far.
pub fn default_type(
    module: &Module,
    operation: Operation,
    result: usize,
    argument: impl Fn(usize) -> Option<Type>,
) -> Option<Type> {
    use Operation as O;
    Some(match operation {
        O::Constant(Constant::Int(_) | Constant::Site(_)) => Type::I64,
        O::Constant(Constant::Float(_)) => Type::F64,
        O::Constant(Constant::Decimal { .. }) => Type::Tagged(Kinds::DECIMAL),
        O::Constant(Constant::Text(_) | Constant::Null) => Type::Reference,
        O::Int(_) | O::Float(_) | O::FloatUnary(_) | O::Indifferent => argument(0)?,
        O::Select => argument(1)?,
        O::Overflowing(_) => *[Type::I64, Type::Bool].get(result)?,
        O::IntCompare(..) | O::FloatCompare(_) | O::NumberCompare(_) | O::Is(_) => Type::Bool,
        O::Pack(kind) => Type::Tagged(kind.into()),
        O::Unpack(kind) => kind.payload()?,
        O::Number(_) | O::Negate | O::Expand(_) => Type::Tagged(Kinds::NUMBER),
        O::Compress(kind) => Type::Compact(kind),
        O::ToDouble => Type::F64,
        O::ScalarIndex | O::TextAt => Type::I32,
        O::ListLength(_) | O::TextLength => Type::I64,
        O::New(_) | O::ListNew(_) | O::PinRows(_) => Type::Reference,
        O::ListRows(_) | O::FunctionAddress(_) => Type::Pointer,
        O::Call(callee) => *module.functions[callee].results.get(result)?,
        O::CallExtern(callee) => module.externs[callee].result?,
        _ => module.loaded_type(operation)?,
    })
}

fn of_layout(word: &str) -> Option<fn(LayoutId) -> Operation> {
    Some(match word {
        "new" => Operation::New,
        "list_new" => Operation::ListNew,
        "list_length" => Operation::ListLength,
        "list_push" => Operation::ListPush,
        "list_insert" => Operation::ListInsert,
        "list_remove" => Operation::ListRemove,
        "list_reserve" => Operation::ListReserve,
        "list_extend" => Operation::ListExtend,
        "list_rows" => Operation::ListRows,
        "pin_rows" => Operation::PinRows,
        _ => return None,
    })
}

fn of_slot(word: &str) -> Option<fn(LayoutId, u32) -> Operation> {
    Some(match word {
        "load" => Operation::Load,
        "store" => Operation::Store,
        "list_load" => Operation::ListLoad,
        "list_store" => Operation::ListStore,
        "list_store_word" => Operation::ListStoreWord,
        _ => return None,
    })
}

fn of_kind(word: &str) -> Option<Operation> {
    let (mnemonic, kind) = word.split_once('.')?;
    let make = match mnemonic {
        "pack" => Operation::Pack,
        "unpack" => Operation::Unpack,
        "compress" => Operation::Compress,
        "expand" => Operation::Expand,
        _ => return None,
    };
    spelling::kind(kind).map(make)
}

fn decimal(word: &str) -> Option<Constant> {
    let (digits, scale) = word.split_once("e-")?;
    Some(Constant::Decimal { digits: digits.parse().ok()?, scale: scale.parse().ok()? })
}
