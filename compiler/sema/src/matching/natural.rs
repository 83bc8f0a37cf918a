//! The type that an operand has when nothing is expected of it.

use super::Matcher;
use crate::operands::{Operand, OperandKind};
use crate::types::{TupleMember, Type, TypeId};

impl<'a> Matcher<'_, 'a> {
    /// Its own type, with dynamic types for the parts that have none.
    pub fn type_or_dynamic(&self, operand: &Operand<'a>) -> TypeId {
        match operand.kind {
            OperandKind::Typed(ref value) => value.ty,
            OperandKind::Constant(_) => TypeId::NUMBER,
            _ => self.unite(None, &[operand], true).unwrap_or(TypeId::ANY),
        }
    }

    pub fn natural_type(&self, operand: &Operand<'a>) -> Option<TypeId> {
        self.common_type(None, &[operand])
    }

    /// The narrowest type that takes the known one and all the operands.
    pub fn common_type(&self, known: Option<TypeId>, operands: &[&Operand<'a>]) -> Option<TypeId> {
        self.unite(known, operands, false)
    }

    fn unite(
        &self,
        mut common: Option<TypeId>,
        operands: &[&Operand<'a>],
        is_forced: bool,
    ) -> Option<TypeId> {
        let mut open = Vec::new();
        operands.iter().for_each(|operand| operand.outcomes(&mut open));
        for ty in open.iter().filter_map(|operand| operand.ty()) {
            common = Some(common.map_or(ty, |it| self.relations.join(it, ty)));
        }
        open.retain(|operand| operand.typed().is_none());
        loop {
            if let Some(ty) = common {
                open.retain(|operand| !self.fits_safely(operand, ty));
            }
            let Some(&first) = open.first() else { return common };
            let akin: Vec<&Operand> = open.extract_if(.., |other| are_akin(first, other)).collect();
            let ty = self.unite_akin(&akin, is_forced)?;
            common = Some(common.map_or(ty, |it| self.relations.join(it, ty)));
        }
    }

    fn unite_akin(&self, akin: &[&Operand<'a>], is_forced: bool) -> Option<TypeId> {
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
                Some(self.types.intern(Type::Tuple(members)))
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
