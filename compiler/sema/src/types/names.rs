//! How types are spelled.

use rustc_hash::FxHashMap;

use super::{FloatSign, FloatType, IntFamily, IntType, Type, TypeId, Types};
use crate::library::LibraryClass;

/// The names that are worth suggesting.
pub const BUILT_IN_NAMES: &[&str] = &[
    "number",
    "integer",
    "decimal",
    "bool",
    "tribool",
    "char",
    "character",
    "string",
    "none",
    "object",
    "array",
    "Tuple",
    "function",
    "pointer",
    "buffer",
    "list",
    "float",
    "double",
    "bit",
    "byte",
    "word",
    "dword",
    "short",
    "int",
    "long",
    "i8",
    "i16",
    "i32",
    "i64",
    "u8",
    "u16",
    "u32",
    "u64",
    "isize",
    "usize",
];

/// Any but `list`, which is no type without its argument.
pub fn built_in_type(types: &Types, name: &str) -> Option<TypeId> {
    let float = |sign, bits| Type::Float(FloatType { bits, sign });
    let ty = match name {
        "number" => Type::Number,
        "integer" => Type::Integer,
        "decimal" => Type::Decimal,
        "bool" => Type::Bool,
        "tribool" => Type::Tribool,
        "char" => Type::Char,
        "character" => Type::Character,
        "string" => Type::String,
        "none" | "void" => Type::None,
        "object" => Type::Object,
        "array" => Type::AnyList,
        "Tuple" => Type::AnyTuple,
        "function" => Type::AnyFunction,
        "pointer" => Type::Pointer,
        "buffer" => Type::List(built_in_type(types, "byte")?),
        "float" => float(FloatSign::Any, 32),
        "+float" => float(FloatSign::NonNegative, 32),
        "-float" => float(FloatSign::NonPositive, 32),
        "double" => float(FloatSign::Any, 64),
        "+double" => float(FloatSign::NonNegative, 64),
        "-double" => float(FloatSign::NonPositive, 64),
        _ => Type::Int(built_in_int(name)?),
    };
    Some(types.intern(ty))
}

pub fn built_in_int(name: &str) -> Option<IntType> {
    use IntFamily::{NonPositive, Pattern, Signed, Unsigned};
    let int = |family, bits| IntType { family, bits };
    Some(match name {
        "i8" => int(Signed, 8),
        "i16" | "short" => int(Signed, 16),
        "i32" | "int" => int(Signed, 32),
        "i64" | "long" | "isize" => int(Signed, 64),
        "u8" => int(Unsigned, 8),
        "u16" | "+short" => int(Unsigned, 16),
        "u32" | "+int" => int(Unsigned, 32),
        "u64" | "+long" | "usize" => int(Unsigned, 64),
        "-short" => int(NonPositive, 16),
        "-int" => int(NonPositive, 32),
        "-long" => int(NonPositive, 64),
        "bit" => int(Pattern, 1),
        "byte" => int(Pattern, 8),
        "word" => int(Pattern, 16),
        "dword" => int(Pattern, 32),
        _ => return None,
    })
}

/// Names are cut short beyond this many bytes: doubling a tuple a few times makes them vast.
const MAX_NAME_LENGTH: usize = 1000;

/// Which of its names the user last wrote for an integer type.
pub type Spellings = FxHashMap<IntType, String>;

impl Types {
    /// The type as it is written in source.
    pub fn type_name(&self, ty: TypeId) -> String {
        self.spelled_with(ty, &Spellings::default())
    }

    pub(crate) fn spelled_with(&self, ty: TypeId, spellings: &Spellings) -> String {
        Speller { types: self, spellings }.name(ty)
    }
}

struct Speller<'p> {
    types: &'p Types,
    spellings: &'p Spellings,
}

impl Speller<'_> {
    fn name(&self, ty: TypeId) -> String {
        let mut name = String::new();
        self.write_type(ty, &mut name);
        name
    }

    fn write_type(&self, ty: TypeId, out: &mut String) {
        if out.len() > MAX_NAME_LENGTH {
            return out.push('…');
        }
        match &self.types[ty] {
            Type::Int(int) if let Some(spelling) = self.spellings.get(int) => {
                out.push_str(spelling)
            }
            Type::Error => out.push('_'),
            Type::Never | Type::None => out.push_str("none"),
            Type::Bool => out.push_str("bool"),
            Type::Tribool => out.push_str("tribool"),
            Type::Number => out.push_str("number"),
            Type::Integer => out.push_str("integer"),
            Type::Decimal => out.push_str("decimal"),
            Type::Char => out.push_str("char"),
            Type::Character => out.push_str("character"),
            Type::String => out.push_str("string"),
            Type::Pointer => out.push_str("pointer"),
            Type::Object => out.push_str("object"),
            Type::AnyList => out.push_str("array"),
            Type::AnyTuple => out.push_str("Tuple"),
            Type::AnyFunction => out.push_str("function"),
            &Type::Int(int) => out.push_str(&int_name(int)),
            Type::Float(float) => {
                out.push_str(match float.sign {
                    FloatSign::Any => "",
                    FloatSign::NonNegative => "+",
                    FloatSign::NonPositive => "-",
                });
                out.push_str(if float.bits == 32 { "float" } else { "double" });
            }
            &Type::Parameter(id) => out.push_str(&self.types.parameter(id).name),
            &Type::List(element) => self.write_types("list[", &[element], "", "]", out),
            Type::Tuple(members) => {
                out.push('(');
                for (position, member) in members.iter().enumerate() {
                    out.push_str(if position == 0 { "" } else { ", " });
                    self.write_type(member.ty, out);
                    out.extend(member.name.iter().flat_map(|name| [" ", name]));
                }
                out.push_str(if members.len() == 1 { ",)" } else { ")" });
            }
            Type::Function(parameters, result) => {
                self.write_types("(", parameters, ", ", ") -> ", out);
                self.write_type(*result, out);
            }
            Type::Named(id, arguments) => {
                let class = &self.types.classes[*id];
                out.push_str(&class.name);
                let is_keyed = matches!(
                    class.library_item,
                    Some(LibraryClass::Map | LibraryClass::Dictionary)
                );
                if !arguments.is_empty() {
                    self.write_types("[", arguments, if is_keyed { ": " } else { ", " }, "]", out);
                }
            }
            Type::Union(alternatives) => self.write_union(alternatives, out),
        }
    }

    fn write_union(&self, alternatives: &[TypeId], out: &mut String) {
        let present = alternatives.strip_prefix(&[TypeId::NONE]).unwrap_or(alternatives);
        let is_nullable = present.len() < alternatives.len();
        let is_grouped = is_nullable && present.len() > 1;
        out.push_str(if is_grouped { "(" } else { "" });
        for (position, &alternative) in present.iter().enumerate() {
            out.push_str(if position == 0 { "" } else { " | " });
            match self.types[alternative] {
                Type::Function(..) => self.write_types("(", &[alternative], "", ")", out),
                _ => self.write_type(alternative, out),
            }
        }
        out.push_str(if is_grouped { ")" } else { "" });
        out.push_str(if is_nullable { "?" } else { "" });
    }

    fn write_types(
        &self,
        open: &str,
        types: &[TypeId],
        between: &str,
        close: &str,
        out: &mut String,
    ) {
        out.push_str(open);
        for (position, &ty) in types.iter().enumerate() {
            out.push_str(if position == 0 { "" } else { between });
            self.write_type(ty, out);
        }
        out.push_str(close);
    }
}

fn int_name(int: IntType) -> String {
    match (int.family, int.bits) {
        (IntFamily::Signed, bits) => format!("i{bits}"),
        (IntFamily::Unsigned, bits) => format!("u{bits}"),
        (IntFamily::NonPositive, 16) => "-short".into(),
        (IntFamily::NonPositive, 32) => "-int".into(),
        (IntFamily::NonPositive, _) => "-long".into(),
        (IntFamily::Pattern, 1) => "bit".into(),
        (IntFamily::Pattern, 8) => "byte".into(),
        (IntFamily::Pattern, 16) => "word".into(),
        (IntFamily::Pattern, _) => "dword".into(),
    }
}
