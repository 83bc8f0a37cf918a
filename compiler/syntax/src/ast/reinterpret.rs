//! Second readings of syntax whose meaning depends on which names are types.

use super::{
    BinaryOperator, Expression, ExpressionKind, Literal, Name, Parameter, TupleTypeMember, Type,
    TypeKind, UnaryOperator,
};

impl Expression {
    /// Reads it as a type, if it has the shape of one: `list[int]`, `s.Shape`, `(-int)`, `[A | B]`.
    pub fn as_type(&self) -> Option<Type> {
        let named = |module, name| TypeKind::Named { module, name, arguments: Vec::new() };
        let kind = match &self.kind {
            ExpressionKind::Name(name) => named(None, name.clone()),
            ExpressionKind::Literal(Literal::Null) => {
                named(None, Name { text: "none".into(), span: self.span })
            }
            ExpressionKind::Member { target, name, is_optional: false } => {
                named(Some(target.as_name()?.clone()), name.clone())
            }
            ExpressionKind::Unary(
                sign @ (UnaryOperator::Negate | UnaryOperator::Plus),
                operand,
            ) => {
                let text = format!("{}{}", sign.symbol(), operand.as_name()?.text);
                named(None, Name { text, span: self.span })
            }
            ExpressionKind::Parenthesized(inner) => {
                TypeKind::Parenthesized(Box::new(inner.as_type()?))
            }
            ExpressionKind::List(elements) => match elements.as_slice() {
                [element] => TypeKind::List(Box::new(element.as_type()?)),
                _ => return None,
            },
            ExpressionKind::Tuple { members, is_bare: false } => {
                let members = members.iter().map(|member| match member.name {
                    None => Some(TupleTypeMember { ty: member.value.as_type()?, name: None }),
                    Some(_) => None,
                });
                TypeKind::Tuple { members: members.collect::<Option<_>>()?, is_bare: false }
            }
            ExpressionKind::Binary { first, rest }
                if rest.iter().all(|link| link.operator == BinaryOperator::BitOr) =>
            {
                let alternatives =
                    std::iter::once(&**first).chain(rest.iter().map(|link| &link.operand));
                TypeKind::Union(alternatives.map(Expression::as_type).collect::<Option<_>>()?)
            }
            _ => {
                let (target, arguments) = self.as_type_application()?;
                match target.as_type()?.kind {
                    TypeKind::Named { module, name, arguments: earlier } if earlier.is_empty() => {
                        TypeKind::Named { module, name, arguments }
                    }
                    _ => return None,
                }
            }
        };
        Some(Type { kind, span: self.span })
    }

    /// Reads `target[…]` as a generic type or function with its type arguments, if the brackets
    /// hold what has the shape of types.
    pub fn as_type_application(&self) -> Option<(&Expression, Vec<Type>)> {
        match &self.kind {
            ExpressionKind::TypeArguments(target, arguments) => Some((target, arguments.clone())),
            ExpressionKind::Index(target, index) => Some((target, vec![index.as_type()?])),
            ExpressionKind::Slice { target, start: Some(key), end: Some(value) } => {
                Some((target, vec![key.as_type()?, value.as_type()?]))
            }
            _ => None,
        }
    }

    pub fn as_name(&self) -> Option<&Name> {
        match &self.kind {
            ExpressionKind::Name(name) => Some(name),
            _ => None,
        }
    }
}

impl Type {
    /// The word that it consists of, if it is a single one.
    pub fn as_name(&self) -> Option<&Name> {
        match &self.kind {
            TypeKind::Named { module: None, name, arguments } if arguments.is_empty() => Some(name),
            _ => None,
        }
    }
}

impl Parameter {
    /// The name and the type of a constructor's `side number`, if the first word is the name.
    pub fn swapped(&self) -> Option<(&Name, Type)> {
        let name = self.ty.as_ref().filter(|_| !self.is_name_first)?.as_name()?;
        let kind = TypeKind::Named { module: None, name: self.name.clone(), arguments: Vec::new() };
        Some((name, Type { kind, span: self.name.span }))
    }
}
