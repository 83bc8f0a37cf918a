//! How the operators of the typed tree are written, and which kind each is.

use collie_syntax::ast;

use super::{BinaryOperator, Comparison, Selector, UnaryOperator};

macro_rules! operators {
    ($($written:ident $checked:ident),*) => {
        impl BinaryOperator {
            pub(crate) fn from_syntax(operator: ast::BinaryOperator) -> Option<Self> {
                match operator {
                    $(ast::BinaryOperator::$written => Some(Self::$checked),)*
                    _ => None,
                }
            }

            /// As it is written.
            pub fn symbol(self) -> &'static str {
                match self {
                    $(Self::$checked => ast::BinaryOperator::$written.symbol(),)*
                }
            }
        }
    };
}

operators!(
    Add Add, Subtract Subtract, Multiply Multiply, Divide Divide, FloorDivide FloorDivide,
    Remainder Remainder, Power Power, BitAnd And, BitOr Or, BitXor Xor, BitAndNot AndNot,
    ShiftLeft ShiftLeft, ShiftRight ShiftRight, ShiftRightUnsigned ShiftRightUnsigned
);

impl BinaryOperator {
    pub fn is_shift(self) -> bool {
        matches!(self, Self::ShiftLeft | Self::ShiftRight | Self::ShiftRightUnsigned)
    }

    pub fn is_bitwise(self) -> bool {
        self.is_shift() || matches!(self, Self::And | Self::Or | Self::Xor | Self::AndNot)
    }

    /// Whether the right side is a count or exponent, whose type does not matter.
    pub(crate) fn is_scaling(self) -> bool {
        self.is_shift() || self == Self::Power
    }
}

const COMPARISONS: [(ast::BinaryOperator, Comparison); 6] = [
    (ast::BinaryOperator::Equal, Comparison::Equal),
    (ast::BinaryOperator::NotEqual, Comparison::NotEqual),
    (ast::BinaryOperator::Less, Comparison::Less),
    (ast::BinaryOperator::LessOrEqual, Comparison::LessOrEqual),
    (ast::BinaryOperator::Greater, Comparison::Greater),
    (ast::BinaryOperator::GreaterOrEqual, Comparison::GreaterOrEqual),
];

impl Comparison {
    pub(crate) fn from_syntax(operator: ast::BinaryOperator) -> Option<Self> {
        COMPARISONS.iter().find(|(written, _)| *written == operator).map(|&(_, checked)| checked)
    }

    /// As it is written.
    pub fn symbol(self) -> &'static str {
        COMPARISONS[self as usize].0.symbol()
    }

    pub(crate) fn is_equality(self) -> bool {
        matches!(self, Self::Equal | Self::NotEqual)
    }
}

impl Selector {
    /// The member or operator as it is written.
    pub fn symbol(&self) -> &str {
        match self {
            Self::Get(name) | Self::Set(name) | Self::Method(name, _) => name,
            Self::Index => "[]",
            Self::SetIndex => "[]=",
            Self::Slice => "[:]",
            Self::Call => "()",
            Self::Iterate => "iterator",
            Self::Unary(UnaryOperator::Negate) => "-",
            Self::Unary(UnaryOperator::Not) => "!",
            Self::Unary(UnaryOperator::Complement) => "~",
            Self::Binary(operator) => operator.symbol(),
            Self::Compare(comparison) => comparison.symbol(),
        }
    }
}
