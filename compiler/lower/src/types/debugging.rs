//! What a debugger is told about types.

use collie_sema::tree::ClassKind;

use super::Types;
use crate::prelude::*;

impl Types<'_, '_> {
    /// A type's name for a debugger, which tells enums of one name apart by a number.
    pub fn shown_name(&self, ty: TypeId) -> String {
        let name = self.name(ty);
        let (&Type::Named(own, _), Some(_)) = (self.kind(ty), self.enum_cases(ty)) else {
            return name;
        };
        let later = self.tree().classes.iter().filter(|&(id, it)| id > own && it.name == name);
        match later.count() {
            0 => name,
            count => format!("{name}.{count}"),
        }
    }

    /// The unboxed types that tagged values hold, and then all other enums.
    pub fn described_scalars(&mut self) -> Vec<ir::Scalar> {
        let mut scalars = self.scalars.clone();
        scalars.insert(TypeId::TRIBOOL);
        for class in Vec::from_iter(self.tree().classes.keys()) {
            if matches!(self.tree().classes[class].kind, ClassKind::Enum(_)) {
                scalars.insert(self.instantiator.intern(Type::Named(class, Vec::new())));
            }
        }
        let describe = |ty| ir::Scalar {
            name: self.shown_name(ty),
            ty: self.repr(ty).unwrap_or(Repr::I64),
            cases: match ty {
                TypeId::TRIBOOL => ["false", "unset", "true"].map(String::from).into(),
                _ => self.enum_cases(ty).unwrap_or_default().to_vec(),
            },
        };
        scalars.into_iter().map(describe).collect()
    }
}
