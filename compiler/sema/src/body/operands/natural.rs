//! The type that an operand has when nothing is expected of it.

use collie_diagnostics::Diagnostic;

use super::{CollectionKind, Operand, OperandKind};
use crate::tree::Expression;
use crate::types::{TupleMember, Type, TypeId};
use crate::{Checker, codes};

impl<'a> Checker<'a> {
    /// Gives the operand its own type.
    pub(crate) fn settle(&mut self, operand: Operand<'a>) -> Expression {
        match operand.kind {
            OperandKind::Typed(value) => value,
            OperandKind::Callable(callable) => self.callable_alone(&callable, operand.span),
            OperandKind::Sequence(statements, inner) => self.settle(*inner).after(statements),
            _ => {
                let ty = self.type_or_dynamic(&operand);
                let ty = if self.is_erroneous(ty) {
                    TypeId::ERROR
                } else {
                    self.within_size_limit(ty, operand.span)
                };
                self.coerce(operand, ty)
            }
        }
    }

    /// Gives it the type if it fits, and else its own.
    pub(crate) fn settle_toward(
        &mut self,
        operand: Operand<'a>,
        hint: Option<TypeId>,
    ) -> Expression {
        match hint.filter(|&ty| ty != TypeId::ERROR && self.fit(&operand, ty).is_some()) {
            Some(ty) => self.coerce(operand, ty),
            None => self.settle(operand),
        }
    }

    /// Settles the first value of a variable that states no type.
    pub(crate) fn settle_declared(&mut self, operand: Operand<'a>) -> Expression {
        let example = match &operand.kind {
            OperandKind::Collection(kind, elements) if elements.is_empty() => match kind {
                CollectionKind::List => "`list[number]`, or `array` for elements of any type",
                CollectionKind::Set => "`set[number]`",
                CollectionKind::Map => "`map[string: number]`",
            },
            OperandKind::Typed(value)
                if value.ty == TypeId::NONE
                    && let Some(error) = self.no_result(value) =>
            {
                return self.fail(error);
            }
            _ => return self.settle(operand),
        };
        self.fail(
            Diagnostic::new(
                codes::CANNOT_INFER,
                operand.span,
                "nothing tells what this empty container is to hold",
            )
            .with_hint(format!("declare the variable with a type, such as {example}")),
        )
    }

    /// Its own type, with dynamic types for the parts that have none.
    pub(crate) fn type_or_dynamic(&mut self, operand: &Operand<'a>) -> TypeId {
        match operand.kind {
            OperandKind::Typed(ref value) => value.ty,
            OperandKind::Constant(_) => TypeId::NUMBER,
            _ => self.unite(None, &[operand], true).unwrap_or(TypeId::ANY),
        }
    }

    pub(crate) fn natural_type(&mut self, operand: &Operand<'a>) -> Option<TypeId> {
        self.common_type(None, &[operand])
    }

    /// The narrowest type that takes the known one and all the operands.
    pub(crate) fn common_type(
        &mut self,
        known: Option<TypeId>,
        operands: &[&Operand<'a>],
    ) -> Option<TypeId> {
        self.unite(known, operands, false)
    }

    fn unite(
        &mut self,
        mut common: Option<TypeId>,
        operands: &[&Operand<'a>],
        is_forced: bool,
    ) -> Option<TypeId> {
        let mut open = Vec::new();
        operands.iter().for_each(|operand| operand.outcomes(&mut open));
        for ty in open.iter().filter_map(|operand| operand.ty()) {
            common = Some(common.map_or(ty, |it| self.join(it, ty)));
        }
        open.retain(|operand| operand.typed().is_none());
        loop {
            if let Some(ty) = common {
                open.retain(|operand| !self.fits_safely(operand, ty));
            }
            let Some(&first) = open.first() else { return common };
            let akin: Vec<&Operand> = open.extract_if(.., |other| are_akin(first, other)).collect();
            let ty = self.unite_akin(&akin, is_forced)?;
            common = Some(common.map_or(ty, |it| self.join(it, ty)));
        }
    }

    fn unite_akin(&mut self, akin: &[&Operand<'a>], is_forced: bool) -> Option<TypeId> {
        match &akin[0].kind {
            OperandKind::Constant(_) => Some(TypeId::NUMBER),
            OperandKind::Character(_) => Some(TypeId::CHARACTER),
            OperandKind::Callable(callable) => {
                self.callable_type(callable).or(is_forced.then_some(TypeId::ANY_FUNCTION))
            }
            OperandKind::Tuple(first) => {
                let members = first.iter().enumerate().map(|(position, (name, _))| {
                    let column: Vec<&Operand> =
                        akin.iter().filter_map(|tuple| tuple.part(position)).collect();
                    Some(TupleMember {
                        name: name.clone(),
                        ty: self.unite(None, &column, is_forced)?,
                    })
                });
                let members = members.collect::<Option<_>>()?;
                Some(self.intern(Type::Tuple(members)))
            }
            &OperandKind::Collection(kind, _) => {
                let elements: Vec<&Operand> = akin
                    .iter()
                    .flat_map(|it| (0..).map_while(|position| it.part(position)))
                    .collect();
                let element = match elements.is_empty() {
                    true => None,
                    false => Some(self.unite(None, &elements, is_forced)?),
                };
                Some(self.collection_type(kind, element))
            }
            _ => None,
        }
    }
}

impl Operand<'_> {
    /// A member of a tuple or an element of a collection.
    fn part(&self, position: usize) -> Option<&Self> {
        match &self.kind {
            OperandKind::Tuple(members) => members.get(position).map(|(_, member)| member),
            OperandKind::Collection(_, elements) => {
                elements.get(position).map(|element| &element.value)
            }
            _ => None,
        }
    }
}

/// Whether the two are to get one type.
fn are_akin(first: &Operand, second: &Operand) -> bool {
    match (&first.kind, &second.kind) {
        (OperandKind::Tuple(a), OperandKind::Tuple(b)) => {
            a.iter().map(|(name, _)| name).eq(b.iter().map(|(name, _)| name))
        }
        (OperandKind::Collection(a, _), OperandKind::Collection(b, _)) => a == b,
        (OperandKind::Callable(_), _) => std::ptr::eq(first, second),
        (a, b) => std::mem::discriminant(a) == std::mem::discriminant(b),
    }
}
