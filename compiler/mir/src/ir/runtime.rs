//! The runtime's functions as the MIR sees them.

use collie_abi::functions::{self as abi, Passing};

use super::{Extern, ExternParameter, Kinds, Type};

impl Extern {
    /// Gives `None` if the runtime has no such function.
    pub fn of_runtime(symbol: &str) -> Option<Extern> {
        let signature = abi::find(symbol)?;
        let parameter = |&(passing, ty): &(Passing, abi::Type)| ExternParameter {
            ty: Type::from(ty),
            passing,
            is_signed: false,
        };
        Some(Extern {
            symbol: symbol.to_owned(),
            parameters: signature.parameters.iter().map(parameter).collect(),
            result: signature.result.map(Type::from),
            effect: signature.effect,
            is_foreign: false,
        })
    }

    /// Whether it is a function of the runtime that looks into a list.
    pub fn takes_list(&self) -> bool {
        let signature = abi::find(&self.symbol).filter(|_| !self.is_foreign);
        signature.is_some_and(|it| it.parameters.iter().any(|&(_, ty)| ty == abi::Type::List))
    }

    /// Whether it may also add rows to that list. The runtime never overwrites or removes one.
    pub fn fills_lists(&self) -> bool {
        self.effect != abi::Effect::Pure && self.takes_list()
    }
}

impl From<abi::Type> for Type {
    fn from(ty: abi::Type) -> Type {
        match ty {
            abi::Type::Bool => Type::Bool,
            abi::Type::I32 | abi::Type::U32 => Type::I32,
            abi::Type::I64 | abi::Type::U64 => Type::I64,
            abi::Type::F32 => Type::F32,
            abi::Type::F64 => Type::F64,
            abi::Type::Pointer => Type::Pointer,
            abi::Type::Text | abi::Type::List | abi::Type::Object => Type::Reference,
            abi::Type::Number => Type::Tagged(Kinds::NUMBER),
            abi::Type::Integer => Type::Tagged(Kinds::INTEGER),
            abi::Type::Decimal => Type::Tagged(Kinds::DECIMAL),
        }
    }
}
