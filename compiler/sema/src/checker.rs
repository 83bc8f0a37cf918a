//! The checker, which the lowering drives on demand.

use crate::tree::{
    Callee, ClassId, FunctionId, Implementation, Program, Selector, TypeParameterId,
};
use crate::types::{Type, TypeId};

pub struct Checker<'a> {
    program: Program,
    sources: std::marker::PhantomData<&'a ()>,
}

impl Checker<'_> {
    pub fn program(&self) -> &Program {
        &self.program
    }
    pub fn intern(&mut self, ty: Type) -> TypeId {
        self.program.types.intern(ty)
    }
    pub fn substitute(
        &mut self,
        ty: TypeId,
        _parameters: &[TypeParameterId],
        _arguments: &[TypeId],
    ) -> TypeId {
        ty
    }
    pub fn type_name(&self, ty: TypeId) -> String {
        ty.to_string()
    }
    pub fn is_subtype(&mut self, sub: TypeId, sup: TypeId) -> bool {
        sub == sup
    }
    pub fn body(&mut self, function: FunctionId) -> Implementation {
        self.program.functions[function].implementation.clone()
    }
    pub fn implementation_of(&mut self, _exact: TypeId, method: &Callee) -> Callee {
        method.clone()
    }
    pub fn library_call(
        &mut self,
        _name: &str,
        _arguments: &[TypeId],
        _exact_first: bool,
    ) -> Option<Callee> {
        None
    }
    pub fn library_class(&self, _name: &str) -> Option<ClassId> {
        None
    }
    pub fn own_method(
        &mut self,
        _class: TypeId,
        _name: &str,
        _argument_count: usize,
    ) -> Option<Callee> {
        None
    }
    pub fn default_constructor(&mut self, _ty: TypeId) -> Option<Callee> {
        None
    }
    pub fn dynamic(&mut self, _selector: &Selector, _operands: &[TypeId]) -> Option<Callee> {
        None
    }
}
