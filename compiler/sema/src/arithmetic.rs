//! The types that operators give on numbers. The typed tree carries them to the lowering, which
//! derives none of its own.

use crate::library::LibraryClass;
use crate::tree::{BinaryOperator, Literal};
use crate::types::{FloatSign, IntFamily, Type, TypeId, Types};

impl Types {
    /// Absent if the operator cannot combine the two.
    pub(crate) fn result_type(
        &self,
        operator: BinaryOperator,
        left: TypeId,
        right: TypeId,
    ) -> Option<TypeId> {
        if operator.is_shift() {
            return self.has_bits(left).then(|| self.bitwise_type(left));
        }
        if operator.is_bitwise() {
            return self
                .combined(self.bitwise_type(left), self.bitwise_type(right))
                .filter(|_| self.has_bits(left) && self.has_bits(right));
        }
        let (left, right) = (self.arithmetic_type(left), self.arithmetic_type(right));
        let is_whole = self.is_integral(left) && self.is_integral(right);
        match operator {
            BinaryOperator::Divide if is_whole || (self.is_parameter(left) && left == right) => {
                Some(TypeId::NUMBER)
            }
            BinaryOperator::Power if is_whole => self.combined(left, right).or(Some(left)),
            _ => self.combined(left, right),
        }
    }

    /// The type in which `+`, `-` and their kin work on this one.
    pub(crate) fn arithmetic_type(&self, ty: TypeId) -> TypeId {
        match *self.get(ty) {
            Type::Int(int) if !int.is_machine() => TypeId::INTEGER,
            Type::Float(float) if float.bits == 32 => TypeId::FLOAT,
            Type::Float(_) => TypeId::DOUBLE,
            _ if self.has_bound(ty, &[LibraryClass::BitPattern]) => TypeId::INTEGER,
            _ => ty,
        }
    }

    /// The type in which the bit operators work on this one.
    pub(crate) fn bitwise_type(&self, ty: TypeId) -> TypeId {
        if self.int_type(ty).is_some_and(|int| int.family == IntFamily::NonPositive) {
            TypeId::INTEGER
        } else {
            ty
        }
    }

    pub(crate) fn has_bits(&self, ty: TypeId) -> bool {
        ty == TypeId::NUMBER || self.is_integral(ty)
    }

    fn combined(&self, left: TypeId, right: TypeId) -> Option<TypeId> {
        let has = |ty| left == ty || right == ty;
        match (self.get(left), self.get(right)) {
            _ if left == right => Some(left),
            (Type::Float(_), _) | (_, Type::Float(_)) => {
                (!has(TypeId::DECIMAL)).then_some(TypeId::DOUBLE)
            }
            _ if has(TypeId::DECIMAL) => Some(TypeId::DECIMAL),
            (&Type::Int(a), &Type::Int(b)) if a.holds(b) => Some(left),
            (&Type::Int(a), &Type::Int(b)) => b.holds(a).then_some(right),
            _ if self.is_integral(left) && self.is_integral(right) => Some(TypeId::INTEGER),
            _ => Some(TypeId::NUMBER),
        }
    }

    /// The type in which the operator works on this one.
    pub(crate) fn working_type(&self, operator: BinaryOperator, ty: TypeId) -> TypeId {
        if operator.is_bitwise() { self.bitwise_type(ty) } else { self.arithmetic_type(ty) }
    }

    /// `MIN_VALUE` and `MAX_VALUE`
    pub(crate) fn limit_of(&self, ty: TypeId, name: &str) -> Option<Literal> {
        let is_greatest = ["MIN_VALUE", "MAX_VALUE"].iter().position(|&it| it == name)? == 1;
        match *self.get(ty) {
            Type::Int(int) => Some(Literal::Integer(
                if is_greatest { int.range().1 } else { int.range().0 }.into(),
            )),
            Type::Float(float) => {
                let (smallest, largest) = if float.bits == 32 {
                    (f32::from_bits(1).into(), f32::MAX.into())
                } else {
                    (f64::from_bits(1), f64::MAX)
                };
                let (least, greatest) = if float.sign == FloatSign::NonPositive {
                    (-largest, -smallest)
                } else {
                    (smallest, largest)
                };
                Some(Literal::Float(if is_greatest { greatest } else { least }))
            }
            _ => None,
        }
    }
}
