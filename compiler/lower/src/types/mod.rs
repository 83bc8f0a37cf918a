//! Questions about concrete types, which have no type parameters left in them.
//!
//! The rules of the language are sema's, and are asked through its [`Instantiator`]. What is decided
//! here is how a value is held, and what follows from seeing the whole program. Nothing here emits code.

mod debugging;
mod relations;
mod representation;
mod sizes;

use collie_sema::Instantiator;
use collie_sema::tree::{Class, ClassId, ClassKind};
use collie_sema::types::{IntFamily, IntType, TupleMember};
use smallvec::{SmallVec, smallvec};

use crate::prelude::*;
pub use relations::Mode;
pub use representation::tribool;

/// The three things that a `number` can hold.
pub const KINDS_OF_NUMBER: [TypeId; 3] = [TypeId::INTEGER, TypeId::DOUBLE, TypeId::DECIMAL];

/// The interfaces of the library that numbers and other unboxed values implement.
const STRUCTURAL_BOUNDS: [LibraryClass; 4] = [
    LibraryClass::Comparable,
    LibraryClass::Numeric,
    LibraryClass::Integral,
    LibraryClass::BitPattern,
];

pub struct Types<'c, 's> {
    pub instantiator: Instantiator<'c, 's>,
    pub u32: TypeId,
    pub u64: TypeId,
    pub exception: TypeId,
    /// Whether a slot names its type, for a debugger.
    debug_info: bool,
    /// The classes that extend each class that has any.
    subclasses: FxHashMap<ClassId, Vec<ClassId>>,
    /// The interfaces that something other than a heap object implements.
    unboxed_interfaces: FxHashSet<ClassId>,
    /// The unboxed types that have been put into a tagged value.
    scalars: FxIndexSet<TypeId>,
    /// What [`Self::may_define_equality`] has found.
    equalities: FxHashMap<ClassId, bool>,
    measures: FxHashMap<TypeId, sizes::Measure>,
}

impl<'c, 's> Types<'c, 's> {
    pub fn new(instantiator: Instantiator<'c, 's>, debug_info: bool) -> Self {
        let int = |family, bits| Type::Int(IntType { family, bits });
        let exception = instantiator.library_class(LibraryClass::Exception);
        Types {
            u32: instantiator.intern(int(IntFamily::Unsigned, 32)),
            u64: instantiator.intern(int(IntFamily::Unsigned, 64)),
            exception: instantiator.intern(Type::Named(exception, Vec::new())),
            debug_info,
            subclasses: subclasses(instantiator.program()),
            unboxed_interfaces: unboxed_interfaces(&instantiator),
            scalars: FxIndexSet::default(),
            equalities: FxHashMap::default(),
            measures: FxHashMap::default(),
            instantiator,
        }
    }

    /// The checked program.
    pub fn tree(&self) -> &tree::Program {
        self.instantiator.program()
    }

    pub fn name(&self, ty: TypeId) -> String {
        self.instantiator.type_name(ty)
    }

    pub fn instance_name(&self, callee: &Callee) -> String {
        let name = &self.tree().functions[callee.function].name;
        if callee.type_arguments.is_empty() {
            return name.clone();
        }
        let arguments: Vec<_> = callee.type_arguments.iter().map(|&ty| self.name(ty)).collect();
        format!("{name}[{}]", arguments.join(", "))
    }

    pub fn kind(&self, ty: TypeId) -> &Type {
        &self.tree().types[ty]
    }

    /// The declaration of a class, interface or enum.
    pub fn declaration(&self, ty: TypeId) -> Option<&Class> {
        match *self.kind(ty) {
            Type::Named(class, _) => Some(&self.tree().classes[class]),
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
            Type::Named(class, _) if self.subclasses.contains_key(class) => false,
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

    /// Whether its exact types and their layouts are known before the whole program is lowered.
    pub fn is_closed(&self, ty: TypeId) -> bool {
        let is_closed =
            |&ty: &TypeId| self.is_exact(ty) && !matches!(self.kind(ty), Type::Function(..));
        self.is_exact(ty) || self.alternatives(ty).iter().all(is_closed)
    }

    /// Of a list or a set; for a map, a tuple of the key and the value.
    pub fn element_type(&self, collection: TypeId) -> TypeId {
        match self.kind(collection) {
            &Type::List(element) => element,
            Type::Named(_, arguments) if let [element] = arguments[..] => element,
            Type::Named(_, arguments) => {
                let members = arguments.iter().map(|&ty| TupleMember { name: None, ty });
                self.instantiator.intern(Type::Tuple(members.collect()))
            }
            _ => TypeId::NONE,
        }
    }
}

fn class_of(program: &tree::Program, ty: TypeId) -> Option<ClassId> {
    match program.types[ty] {
        Type::Named(class, _) => Some(class),
        _ => None,
    }
}

fn subclasses(program: &tree::Program) -> FxHashMap<ClassId, Vec<ClassId>> {
    let mut subclasses: FxHashMap<_, Vec<_>> = FxHashMap::default();
    for (id, class) in program.classes.iter() {
        if let Some(base) = class.base.and_then(|base| class_of(program, base)) {
            subclasses.entry(base).or_default().push(id);
        }
    }
    subclasses
}

/// The structural bounds, and every interface that an enum implements, directly or not.
fn unboxed_interfaces(instantiator: &Instantiator) -> FxHashSet<ClassId> {
    let program = instantiator.program();
    let mut found =
        FxHashSet::from_iter(STRUCTURAL_BOUNDS.map(|it| instantiator.library_class(it)));
    let is_enum = |class: &&Class| matches!(class.kind, ClassKind::Enum(_));
    let mut pending: Vec<&Class> = program.classes.values().filter(is_enum).collect();
    while let Some(class) = pending.pop() {
        let supertypes = class.interfaces.iter().chain(&class.base);
        for interface in supertypes.filter_map(|&ty| class_of(program, ty)) {
            if found.insert(interface) {
                pending.push(&program.classes[interface]);
            }
        }
    }
    found
}
