//! Questions about concrete types: how their values are held, and which holds or converts to which.

use collie_sema::Instantiator;
use collie_sema::tree::{Class, ClassId, ClassKind};
use collie_sema::types::{FloatType, IntFamily, IntType};
use indexmap::IndexSet;
use smallvec::{SmallVec, smallvec};

use crate::prelude::*;

/// The three things that a `number` can hold.
pub const KINDS_OF_NUMBER: [TypeId; 3] = [TypeId::INTEGER, TypeId::DOUBLE, TypeId::DECIMAL];

/// The interfaces of the library that numbers and other unboxed values implement.
const STRUCTURAL_BOUNDS: [LibraryClass; 4] = [
    LibraryClass::Comparable,
    LibraryClass::Numeric,
    LibraryClass::Integral,
    LibraryClass::BitPattern,
];

/// The types that the lowering names itself, and what it has found out about the others.
pub struct Types {
    pub u32: TypeId,
    pub u64: TypeId,
    pub exception: TypeId,
    /// The classes that extend each class that has any.
    subclasses: FxHashMap<ClassId, Vec<ClassId>>,
    /// The interfaces that something other than a heap object implements.
    unboxed_interfaces: FxHashSet<ClassId>,
    scalars: IndexSet<TypeId>,
    measures: FxHashMap<TypeId, Measure>,
}

/// How large a type is when written out.
#[derive(Clone, Copy, Default)]
pub struct Measure {
    pub depth: u32,
    pub size: u32,
}

impl Types {
    pub fn new(instantiator: &mut Instantiator) -> Types {
        let program = instantiator.program();
        let class_of = |ty: &TypeId| match program.types[*ty] {
            Type::Named(class, _) => Some(class),
            _ => None,
        };
        let mut subclasses: FxHashMap<_, Vec<_>> = FxHashMap::default();
        for (id, class) in &program.classes {
            if let Some(base) = class.base.as_ref().and_then(class_of) {
                subclasses.entry(base).or_default().push(id);
            }
        }
        let mut unboxed_interfaces: FxHashSet<_> =
            STRUCTURAL_BOUNDS.iter().map(|&class| instantiator.library_class(class)).collect();
        let mut unboxed: Vec<&Class> = program
            .classes
            .values()
            .filter(|class| matches!(class.kind, ClassKind::Enum(_)))
            .collect();
        while let Some(class) = unboxed.pop() {
            for interface in class.interfaces.iter().chain(&class.base).filter_map(class_of) {
                if unboxed_interfaces.insert(interface) {
                    unboxed.push(&program.classes[interface]);
                }
            }
        }
        let int = |family, bits| Type::Int(IntType { family, bits });
        let exception =
            Type::Named(instantiator.library_class(LibraryClass::Exception), Vec::new());
        Types {
            exception: instantiator.intern(exception),
            u32: instantiator.intern(int(IntFamily::Unsigned, 32)),
            u64: instantiator.intern(int(IntFamily::Unsigned, 64)),
            subclasses,
            unboxed_interfaces,
            scalars: IndexSet::new(),
            measures: FxHashMap::default(),
        }
    }

    pub fn subclasses(&self, class: ClassId) -> Vec<ClassId> {
        self.subclasses.get(&class).cloned().unwrap_or_default()
    }

    /// The number that stands for an unboxed type in a tagged value.
    pub fn scalar_index(&mut self, ty: TypeId) -> u32 {
        self.scalars.insert_full(ty).0 as u32
    }
}

impl Lowering<'_, '_> {
    pub fn kind(&self, ty: TypeId) -> &Type {
        &self.program().types[ty]
    }

    /// The declaration of a class, interface or enum.
    pub fn declaration(&self, ty: TypeId) -> Option<&Class> {
        match *self.kind(ty) {
            Type::Named(class, _) => Some(&self.program().classes[class]),
            _ => None,
        }
    }

    pub fn is_class(&self, ty: TypeId) -> bool {
        self.declaration(ty).is_some_and(|class| matches!(class.kind, ClassKind::Class { .. }))
    }

    pub fn is_interface(&self, ty: TypeId) -> bool {
        self.declaration(ty).is_some_and(|class| matches!(class.kind, ClassKind::Interface))
    }

    pub fn enum_cases(&self, ty: TypeId) -> Option<&[String]> {
        match &self.declaration(ty)?.kind {
            ClassKind::Enum(cases) => Some(cases),
            _ => None,
        }
    }

    pub fn is_numeric(&self, ty: TypeId) -> bool {
        use Type::{Decimal, Float, Int, Integer, Number};
        matches!(self.kind(ty), Number | Integer | Decimal | Int(_) | Float(_))
    }

    pub fn is_text(&self, ty: TypeId) -> bool {
        matches!(self.kind(ty), Type::Char | Type::Character | Type::String)
    }

    pub fn is_character_list(&self, ty: TypeId) -> bool {
        matches!(*self.kind(ty), Type::List(element)
            if matches!(self.kind(element), Type::Char | Type::Character))
    }

    /// Whether it is compared without looking at other values.
    pub fn is_simple(&self, ty: TypeId) -> bool {
        matches!(self.kind(ty), Type::None | Type::Bool | Type::Tribool | Type::Pointer)
            || self.is_numeric(ty)
            || self.is_text(ty)
            || self.enum_cases(ty).is_some()
    }

    /// Whether it stands for types that do not name it: a dynamic type or an interface.
    pub fn is_abstraction(&self, ty: TypeId) -> bool {
        use Type::{AnyFunction, AnyList, AnyTuple, Object};
        matches!(self.kind(ty), Object | AnyList | AnyTuple | AnyFunction) || self.is_interface(ty)
    }

    /// Whether all its values have this very type at run time. `number` counts as one type.
    pub fn is_exact(&self, ty: TypeId) -> bool {
        match self.kind(ty) {
            Type::Union(_) => false,
            Type::Named(class, _) if self.types.subclasses.contains_key(class) => false,
            _ => !self.is_abstraction(ty),
        }
    }

    pub fn alternatives(&self, ty: TypeId) -> SmallVec<[TypeId; 4]> {
        match self.kind(ty) {
            Type::Union(alternatives) => alternatives.as_slice().into(),
            _ => smallvec![ty],
        }
    }

    pub fn is_nullable(&self, ty: TypeId) -> bool {
        self.alternatives(ty).contains(&TypeId::NONE)
    }

    pub fn without_null(&mut self, ty: TypeId) -> TypeId {
        let mut alternatives = self.alternatives(ty);
        alternatives.retain(|alternative| *alternative != TypeId::NONE);
        match alternatives[..] {
            [] => TypeId::NEVER,
            [only] => only,
            _ => self.instantiator.intern(Type::Union(alternatives.into_vec())),
        }
    }

    /// The member types of a tuple.
    pub fn members_of_tuple(&self, ty: TypeId) -> Option<Vec<TypeId>> {
        match self.kind(ty) {
            Type::Tuple(members) => Some(members.iter().map(|member| member.ty).collect()),
            _ => None,
        }
    }

    /// What a tagged value holds when it holds a value of this type.
    pub fn kinds(&self, ty: TypeId) -> Kinds {
        let anything = Kinds::ANY.without(Kinds::NULL);
        match self.kind(ty) {
            Type::Error | Type::Never | Type::Parameter(_) => Kinds::NONE,
            Type::None => Kinds::NULL,
            Type::Number => Kinds::NUMBER,
            Type::Integer => Kinds::INTEGER,
            Type::Decimal => Kinds::DECIMAL,
            Type::Float(_) if ty == TypeId::DOUBLE => Kinds::DOUBLE,
            Type::Bool | Type::Tribool | Type::Int(_) | Type::Float(_) => Kinds::SCALAR,
            Type::Char | Type::Character | Type::Pointer => Kinds::SCALAR,
            Type::Named(..) if self.enum_cases(ty).is_some() => Kinds::SCALAR,
            Type::Named(class, _) if self.types.unboxed_interfaces.contains(class) => anything,
            Type::Object => anything,
            Type::Union(alternatives) => {
                alternatives.iter().fold(Kinds::NONE, |kinds, &ty| kinds | self.kinds(ty))
            }
            _ => Kinds::REFERENCE,
        }
    }

    /// The MIR types of a value's parts.
    pub fn parts(&self, ty: TypeId) -> SmallVec<[Repr; 4]> {
        match self.kind(ty) {
            Type::Tuple(members) => {
                members.iter().flat_map(|member| self.parts(member.ty)).collect()
            }
            _ => self.repr(ty).into_iter().collect(),
        }
    }

    /// The parts of a value, each with its Collie type.
    pub fn typed_parts(&self, ty: TypeId) -> Vec<(TypeId, Repr)> {
        match self.members_of_tuple(ty) {
            Some(members) => members.into_iter().flat_map(|ty| self.typed_parts(ty)).collect(),
            None => Vec::from_iter(self.repr(ty).map(|repr| (ty, repr))),
        }
    }

    /// A type's name for a debugger, which tells enums of one name apart by a number.
    pub fn shown_name(&self, ty: TypeId) -> String {
        let name = self.instantiator.type_name(ty);
        let (&Type::Named(own, _), Some(_)) = (self.kind(ty), self.enum_cases(ty)) else {
            return name;
        };
        let later = self.program().classes.iter().filter(|&(id, it)| id > own && it.name == name);
        match later.count() {
            0 => name,
            count => format!("{name}.{count}"),
        }
    }

    /// Tells a debugger of the unboxed types that tagged values hold, and of all enums.
    pub fn describe_scalars(&mut self) {
        let mut scalars = self.types.scalars.clone();
        scalars.insert(TypeId::TRIBOOL);
        for class in Vec::from_iter(self.program().classes.keys()) {
            if matches!(self.program().classes[class].kind, ClassKind::Enum(_)) {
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
        self.module.scalars = scalars.into_iter().map(describe).collect();
    }

    /// The MIR type of a value that is neither a tuple nor `none`.
    pub fn repr(&self, ty: TypeId) -> Option<Repr> {
        Some(match self.kind(ty) {
            Type::Error | Type::Never | Type::None | Type::Parameter(_) | Type::Tuple(_) => {
                return None;
            }
            Type::Bool => Repr::Bool,
            Type::Tribool | Type::Int(IntType { bits: ..=8, .. }) => Repr::I8,
            Type::Char | Type::Int(IntType { bits: 16, .. }) => Repr::I16,
            Type::Character | Type::Int(IntType { bits: 32, .. }) => Repr::I32,
            Type::Int(_) => Repr::I64,
            Type::Float(FloatType { bits: 32, .. }) => Repr::F32,
            Type::Float(_) => Repr::F64,
            Type::Pointer => Repr::Pointer,
            Type::Named(..) if self.enum_cases(ty).is_some() => Repr::I32,
            _ => match self.kinds(ty) {
                kinds if kinds.without(Kinds::NULL) == Kinds::REFERENCE => Repr::Reference,
                kinds => Repr::Tagged(kinds),
            },
        })
    }

    /// Whether every value of `inner` is, unchanged, a value of `outer`.
    pub fn contains(&mut self, outer: TypeId, inner: TypeId) -> bool {
        self.instantiator.is_subtype(inner, outer)
    }

    /// The alternative of `to` that a value of the exact type `from` is converted to, if it fits.
    pub fn conversion_target(&mut self, from: TypeId, to: TypeId) -> Option<TypeId> {
        let targets = self.alternatives(to);
        self.instantiator.widening_target(from, to).or_else(|| {
            targets.into_iter().find(|&target| match (self.kind(from), self.kind(target)) {
                (Type::Tuple(from), Type::Tuple(to)) => from.len() == to.len(),
                (Type::Function(from, _), Type::Function(to, _)) => from.len() == to.len(),
                (Type::Character, Type::Char) | (Type::Tribool, Type::Bool) => true,
                _ => self.is_numeric(from) && self.is_numeric(target),
            })
        })
    }

    /// Whether a `number` may be one of the alternatives of `to` as it stands.
    pub fn holds_some_numbers(&self, to: TypeId) -> bool {
        self.alternatives(to).iter().any(|&ty| ty == TypeId::INTEGER || ty == TypeId::DOUBLE)
    }

    /// Whether values of two exact types might be equal, or have an order.
    pub fn are_kin(&self, left: TypeId, right: TypeId) -> bool {
        match (self.kind(left), self.kind(right)) {
            (Type::List(_), Type::List(_))
            | (Type::Bool | Type::Tribool, Type::Bool | Type::Tribool) => true,
            (Type::Tuple(left), Type::Tuple(right)) => left.len() == right.len(),
            (Type::Named(left, _), Type::Named(right, _)) => left == right,
            (Type::String, Type::List(_)) => self.is_character_list(right),
            (Type::List(_), Type::String) => self.is_character_list(left),
            _ => {
                left == right
                    || (self.is_numeric(left) && self.is_numeric(right))
                    || (self.is_text(left) && self.is_text(right))
            }
        }
    }

    pub fn measure(&mut self, ty: TypeId) -> Measure {
        if let Some(&measure) = self.types.measures.get(&ty) {
            return measure;
        }
        let inner = match self.kind(ty) {
            Type::List(element) => vec![*element],
            Type::Function(parameters, result) => [&parameters[..], &[*result]].concat(),
            Type::Named(_, inner) | Type::Union(inner) => inner.clone(),
            _ => self.members_of_tuple(ty).unwrap_or_default(),
        };
        let mut measure = Measure { depth: 0, size: 1 };
        for inner in inner {
            let inner = self.measure(inner);
            measure.depth = measure.depth.max(inner.depth + 1);
            measure.size = measure.size.saturating_add(inner.size);
        }
        self.types.measures.insert(ty, measure);
        measure
    }
}
