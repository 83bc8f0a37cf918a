//! How types relate: subtypes, bounds, conversions, joins and unification.
//!
//! Each answer depends on the declarations alone, and is the same wherever it is asked.

mod conversions;
mod joins;
mod unification;

use std::cell::RefCell;
use std::mem::discriminant;
use std::rc::Rc;

use rustc_hash::FxHashMap;

pub use conversions::cost;
pub use unification::{Evidence, Inference, Variance};

use crate::declarations::Declarations;
use crate::ids::ClassId;
use crate::library::LibraryClass;
use crate::types::{IntFamily, Type, TypeId, Types};

pub struct Relations<'a> {
    types: Rc<Types>,
    /// For the extensions, which give types further interfaces.
    declarations: Rc<Declarations<'a>>,
    supertype_cache: RefCell<FxHashMap<TypeId, Rc<[TypeId]>>>,
}

impl<'a> Relations<'a> {
    pub fn new(declarations: Rc<Declarations<'a>>) -> Self {
        Self {
            types: declarations.types.clone(),
            declarations,
            supertype_cache: RefCell::default(),
        }
    }

    /// Whether every value of the one type is, unchanged, a value of the other.
    pub fn is_subtype(&self, sub: TypeId, sup: TypeId) -> bool {
        if sub == sup || sup == TypeId::ANY {
            return true;
        }
        match (self.types.get(sub), self.types.get(sup)) {
            (Type::Error | Type::Never, _) | (_, Type::Error) => true,
            (Type::Union(parts), _) => parts.clone().into_iter().all(|it| self.is_subtype(it, sup)),
            (_, Type::Union(parts)) => parts.clone().into_iter().any(|it| self.is_subtype(sub, it)),
            (Type::None, _) => false,
            (&Type::Parameter(id), Type::Object) => !self.types.bounds(id).is_empty(),
            (_, Type::Object)
            | (Type::List(_), Type::AnyList)
            | (Type::Tuple(_), Type::AnyTuple)
            | (Type::Function(..), Type::AnyFunction) => true,
            (_, Type::Number) => matches!(sub, TypeId::INTEGER | TypeId::DECIMAL | TypeId::DOUBLE),
            (_, Type::Named(..)) => self.supertypes(sub).contains(&sup),
            _ => false,
        }
    }

    /// The classes and interfaces that a type has: classes first, each before those it extends.
    pub fn supertypes(&self, ty: TypeId) -> Rc<[TypeId]> {
        if let Some(known) = self.supertype_cache.borrow().get(&ty) {
            return known.clone();
        }
        // The bounds of an extension may ask about this very type.
        self.supertype_cache.borrow_mut().insert(ty, Rc::new([]));
        let mut all = Vec::new();
        let mut direct = match *self.types.get(ty) {
            Type::Named(class, _) => {
                all.push(ty);
                let class = &self.types.classes[class];
                let declared: Vec<TypeId> =
                    class.base.iter().chain(&class.interfaces).copied().collect();
                declared.into_iter().map(|parent| self.types.seen_through(parent, ty)).collect()
            }
            Type::Parameter(id) => self.types.bounds(id).to_vec(),
            _ => Vec::new(),
        };
        direct.extend(self.interfaces_by_extension(ty));
        for parent in direct {
            let inherited = self.supertypes(parent);
            all.retain(|earlier| !inherited.contains(earlier));
            all.extend_from_slice(&inherited);
        }
        all.sort_by_key(|&supertype| self.types.is_interface(supertype));
        let all: Rc<[TypeId]> = all.into();
        self.supertype_cache.borrow_mut().insert(ty, all.clone());
        all
    }

    fn interfaces_by_extension(&self, ty: TypeId) -> Vec<TypeId> {
        let mut interfaces = Vec::new();
        for id in 0..self.declarations.extensions.len() {
            if !self.declarations.extensions[id].interfaces.is_empty()
                && let Some(arguments) = self.extension_arguments(id, ty)
            {
                let parameters = self.declarations.extensions[id].type_parameters.clone();
                for interface in self.declarations.extensions[id].interfaces.clone() {
                    interfaces.push(self.types.substitute(interface, &parameters, &arguments));
                }
            }
        }
        interfaces
    }

    /// The type arguments with which an extension is for this very type.
    pub fn extension_arguments(&self, extension: usize, ty: TypeId) -> Option<Vec<TypeId>> {
        let arguments = self.matched_arguments(extension, ty)?;
        let parameters = self.declarations.extensions[extension].type_parameters.clone();
        self.broken_bound(&parameters, &arguments).is_none().then_some(arguments)
    }

    /// The same, whether or not they meet their bounds.
    pub fn matched_arguments(&self, extension: usize, ty: TypeId) -> Option<Vec<TypeId>> {
        let target = self.declarations.extensions[extension].target;
        if !self.types.is_parameter(target)
            && discriminant(self.types.get(target)) != discriminant(self.types.get(ty))
        {
            return None;
        }
        let parameters = self.declarations.extensions[extension].type_parameters.clone();
        let mut inference = Inference::new(&parameters);
        self.unify(target, ty, Variance::Exact, &mut inference);
        let arguments = inference.fixed_arguments()?;
        (self.types.substitute(target, &parameters, &arguments) == ty).then_some(arguments)
    }

    /// The type as one of this class or interface.
    pub fn as_class(&self, ty: TypeId, class: ClassId) -> Option<TypeId> {
        self.supertypes(ty)
            .iter()
            .copied()
            .find(|&supertype| self.types.class_of(supertype) == Some(class))
    }

    /// The type arguments with which the type is this class or interface of the library.
    pub fn as_library_class(&self, ty: TypeId, item: LibraryClass) -> Option<Vec<TypeId>> {
        self.supertypes(ty)
            .iter()
            .find_map(|&supertype| self.types.library_arguments(supertype, item))
    }

    /// The type of what `for` gives for this one.
    pub fn element_type(&self, ty: TypeId) -> Option<TypeId> {
        self.as_library_class(ty, LibraryClass::Iterable).map(|arguments| arguments[0])
    }

    pub fn meets_bound(&self, ty: TypeId, bound: TypeId) -> bool {
        let class = self.types.class_of(bound).map(|class| &self.types.classes[class]);
        match class.and_then(|class| class.library_item) {
            _ if ty == TypeId::ERROR => true,
            Some(LibraryClass::Numeric) => self.types.is_numeric(ty),
            Some(LibraryClass::Integral) => self.types.is_integral(ty),
            Some(LibraryClass::BitPattern) => {
                self.types.int_type(ty).is_some_and(|int| int.family == IntFamily::Pattern)
                    || self.types.has_bound(ty, &[LibraryClass::BitPattern])
            }
            Some(LibraryClass::Comparable) => self.has_order(ty),
            _ => self.is_subtype(ty, bound),
        }
    }

    pub fn has_order(&self, ty: TypeId) -> bool {
        match self.types.get(ty) {
            Type::Error | Type::Bool | Type::AnyList | Type::AnyTuple => true,
            _ if self.types.is_numeric(ty) || ty.is_text() || ty.is_object() => true,
            &Type::List(element) => self.has_order(element),
            Type::Tuple(members) => members.clone().iter().all(|member| self.has_order(member.ty)),
            Type::Union(parts) => parts.iter().all(|&part| self.types.is_numeric(part)),
            _ => {
                self.types.enum_cases(ty).is_some()
                    || self.as_library_class(ty, LibraryClass::Comparable).is_some()
            }
        }
    }

    /// The type as a program may know it: with each `@internal` class replaced by its nearest public
    /// supertype.
    pub fn public_type(&self, ty: TypeId) -> TypeId {
        let is_internal = |this: &Self, ty| {
            this.types.class_of(ty).is_some_and(|class| this.types.classes[class].is_internal)
        };
        if is_internal(self, ty) {
            let public = self.supertypes(ty).iter().copied().find(|&it| !is_internal(self, it));
            return public.map_or(TypeId::OBJECT, |it| self.public_type(it));
        }
        self.types.map_parts(ty, |part| self.public_type(part))
    }
}
