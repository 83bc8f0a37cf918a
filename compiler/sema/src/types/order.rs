//! The canonical order of the alternatives of a union. `none` comes first.

use std::cmp::Ordering;

use collie_diagnostics::Span;

use super::{Type, TypeId, Types};

impl Types {
    pub(super) fn order(&self, left: TypeId, right: TypeId) -> Ordering {
        if left == right || left.min(right) <= TypeId::ANY || !self.has_structural_order {
            return left.cmp(&right);
        }
        let [(head, parts), (other_head, other_parts)] = [left, right].map(|ty| self.anatomy(ty));
        let mut by_parts = parts.iter().zip(&other_parts).map(|(&a, &b)| self.order(a, b));
        (head, parts.len())
            .cmp(&(other_head, other_parts.len()))
            .then_with(|| by_parts.find(|order| order.is_ne()).unwrap_or(Ordering::Equal))
    }

    /// What tells a type from others apart from its parts, and those parts.
    fn anatomy(&self, ty: TypeId) -> ((u8, Span, String), Vec<TypeId>) {
        let nowhere = Span::default();
        let (rank, span, words, parts) = match self.get(ty) {
            Type::Named(class, parts) => {
                (1, self.classes[*class].span, String::new(), parts.clone())
            }
            &Type::Parameter(id) => (2, self.parameter(id).span, id.to_string(), Vec::new()),
            &Type::List(element) => (3, nowhere, String::new(), vec![element]),
            Type::Tuple(members) => {
                let names: Vec<_> = members.iter().map(|member| &member.name).collect();
                (4, nowhere, format!("{names:?}"), members.iter().map(|it| it.ty).collect())
            }
            Type::Function(parts, result) => {
                (5, nowhere, String::new(), [&parts[..], &[*result]].concat())
            }
            Type::Union(parts) => (6, nowhere, String::new(), parts.clone()),
            scalar => (0, nowhere, format!("{scalar:?}"), Vec::new()),
        };
        ((rank, span, words), parts)
    }
}
