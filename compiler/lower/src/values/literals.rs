//! Lowers literals and default values.

use collie_sema::tree::Literal;
use collie_sema::types::IntFamily;
use num_bigint::BigInt;
use num_traits::ToPrimitive;

use super::prelude::*;
use crate::types::tribool;

impl Emitter<'_, '_, '_> {
    pub fn literal(&mut self, literal: &Literal, ty: TypeId) -> Flow {
        let value = match literal {
            Literal::Null => self.nothing(),
            Literal::Bool(value) => self.boolean(*value),
            Literal::Unset => Value::new(TypeId::TRIBOOL, self.code.int(tribool::UNSET, Repr::I8)),
            Literal::Integer(value) => self.whole_literal(value, ty)?,
            Literal::Float(value) => self.float_literal(*value, ty),
            Literal::Decimal { digits, scale } => self.decimal_literal(digits, *scale)?,
            Literal::Character(unit) if *self.types.kind(ty) == Type::Char => {
                Value::new(ty, self.code.int((*unit).into(), Repr::I16))
            }
            Literal::Character(code) => {
                Value::new(TypeId::CHARACTER, self.code.int((*code).into(), Repr::I32))
            }
            Literal::Text(code_points) => self.text_constant(code_points.clone()),
            Literal::Case(ordinal) => {
                self.note_user_code();
                Value::new(ty, self.code.int((*ordinal).into(), Repr::I32))
            }
        };
        // In generic code, a literal need not fit the type that it ends up with.
        self.convert(value, ty, Mode::Cast)
    }

    pub fn text(&mut self, text: &str) -> Value {
        self.text_constant(text.chars().map(u32::from).collect())
    }

    pub fn integer_constant(&mut self, value: &BigInt) -> Flow {
        if let Some(small) = value.to_i64() {
            return Ok(Value::new(TypeId::INTEGER, self.code.small_constant(small)));
        }
        let digits = self.text(&value.to_str_radix(16)).id();
        self.runtime("collie_integer_literal", &[digits], TypeId::INTEGER)
    }

    /// What a field of this type starts as.
    pub fn default_value(&mut self, ty: TypeId) -> Flow {
        match self.types.kind(ty).clone() {
            _ if self.types.is_nullable(ty) => self.widen(self.nothing(), ty),
            _ if self.types.is_numeric(ty) => self.literal(&Literal::Integer(BigInt::ZERO), ty),
            Type::Bool => Ok(self.boolean(false)),
            Type::Tribool => self.literal(&Literal::Unset, ty),
            Type::Char | Type::Character => self.literal(&Literal::Character(0), ty),
            Type::String => Ok(self.text("")),
            Type::Pointer => Ok(Value::new(ty, self.code.constant(Constant::Null, Repr::Pointer))),
            Type::List(_) => Ok(self.new_list(ty, 0)),
            Type::AnyList => self.call_library(LibraryFunction::EmptyArray, Vec::new()),
            Type::Tuple(members) => {
                let mut parts = Values::new();
                for member in members {
                    parts.extend(self.default_value(member.ty)?.parts);
                }
                Ok(Value { ty, parts })
            }
            _ if self.types.enum_cases(ty).is_some() => self.literal(&Literal::Case(0), ty),
            _ if self.types.instantiator.has_default(ty) => {
                match self.types.instantiator.default_constructor(ty) {
                    Some(constructor) => self.construct(ty, &constructor, Vec::new()),
                    None => self.fault("a container has no constructor without arguments"),
                }
            }
            _ => Ok(self.vacant(ty)),
        }
    }

    pub fn text_constant(&mut self, code_points: Vec<u32>) -> Value {
        let text = self.tables.text(code_points);
        Value::new(TypeId::STRING, self.code.constant(Constant::Text(text), Repr::Reference))
    }

    fn whole_literal(&mut self, value: &BigInt, ty: TypeId) -> Flow {
        match (self.types.kind(ty), self.types.repr(ty), value.to_i128()) {
            (&Type::Int(int), Some(repr), Some(value))
                if (int.range().0..=int.range().1).contains(&value) =>
            {
                let stored = if int.family == IntFamily::NonPositive { -value } else { value };
                Ok(Value::new(ty, self.code.int(stored as i64, repr)))
            }
            (Type::Float(_), _, Some(value))
                if value.unsigned_abs() <= 1 << f64::MANTISSA_DIGITS =>
            {
                Ok(self.float_literal(value as f64, ty))
            }
            (Type::Decimal, ..) => self.decimal_literal(value, 0),
            _ => self.integer_constant(value),
        }
    }

    fn float_literal(&mut self, value: f64, ty: TypeId) -> Value {
        let (ty, repr) = match (self.types.kind(ty), self.types.repr(ty)) {
            (Type::Float(_), Some(repr)) => (ty, repr),
            (Type::Number, _) => (ty, Repr::Tagged(Kinds::DOUBLE)),
            _ => (TypeId::DOUBLE, Repr::F64),
        };
        Value::new(ty, self.code.float_constant(value, repr))
    }

    fn decimal_literal(&mut self, digits: &BigInt, scale: i64) -> Flow {
        if let (Some(digits), Ok(scale @ ..=18)) = (digits.to_i64(), u32::try_from(scale)) {
            let constant = Constant::Decimal { digits, scale };
            return Ok(Value::new(
                TypeId::DECIMAL,
                self.code.constant(constant, Repr::Tagged(Kinds::DECIMAL)),
            ));
        }
        let arguments = [self.integer_constant(digits)?.id(), self.code.int(scale, Repr::I64)];
        self.runtime("collie_decimal_scaled", &arguments, TypeId::DECIMAL)
    }
}
