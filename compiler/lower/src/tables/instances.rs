//! Monomorphization: one MIR function for each function and set of type arguments that is reached.
//!
//! An instance takes the parts of its parameters, then what it captures, and in the library last of
//! all the place in the user's code that called it, which is where an exception is reported.

use std::rc::Rc;

use cranelift_entity::PrimaryMap;

use super::layouts::Record;
use crate::analysis::{Captures, fields_assigned_first};
use crate::prelude::*;
use crate::types::Types;

#[derive(Default)]
pub struct Instances {
    pub functions: PrimaryMap<ir::FunctionId, ir::Function>,
    /// Those that are declared and not yet lowered. Taking the newest first finds an endless chain
    /// of them quickly.
    pub pending: Vec<(ir::FunctionId, Callee)>,
    pub captures: Captures,
    /// The functions whose last parameter is the user's call site.
    takes_site: FxHashSet<ir::FunctionId>,
    defaulted: FxHashMap<tree::FunctionId, Rc<[usize]>>,
    ids: FxHashMap<Callee, ir::FunctionId>,
    signatures: FxHashMap<Callee, Rc<Signature>>,
    library_calls: FxHashMap<(LibraryFunction, Vec<TypeId>), Option<Callee>>,
    adders: FxHashMap<TypeId, Option<Callee>>,
    named_calls: FxHashMap<(String, Vec<TypeId>, bool), Option<Callee>>,
}

pub struct Signature {
    pub parameters: Vec<TypeId>,
    pub result: TypeId,
    /// Passed after the parameters.
    pub captures: Vec<Capture>,
}

#[derive(Clone, Copy)]
pub struct Capture {
    pub variable: VariableId,
    pub ty: TypeId,
    /// Whether the cell that it lives in is passed, instead of its value.
    pub is_cell: bool,
}

impl Instances {
    pub fn signature(&mut self, types: &mut Types, callee: &Callee) -> Rc<Signature> {
        if let Some(signature) = self.signatures.get(callee) {
            return signature.clone();
        }
        assert_eq!(
            types.tree().functions[callee.function].type_parameters.len(),
            callee.type_arguments.len(),
            "a callee has an argument for each type parameter",
        );
        let captured = self.captures.of(&mut types.instantiator, callee.function);
        let function = &types.tree().functions[callee.function];
        let (parameters, result) = (function.parameters.clone(), function.result);
        let generics = function.type_parameters.clone();
        let result = types.instantiator.substitute(result, &generics, &callee.type_arguments);
        let describe = |&variable: &VariableId| {
            let &tree::Variable { ty, is_reassigned, .. } = &types.tree().variables[variable];
            let ty = types.instantiator.substitute(ty, &generics, &callee.type_arguments);
            Capture { variable, ty, is_cell: is_reassigned }
        };
        let parameters = parameters.iter().map(|variable| describe(variable).ty).collect();
        let captures = captured.iter().map(describe).collect();
        let signature = Rc::new(Signature { parameters, result, captures });
        self.signatures.entry(callee.clone()).or_insert(signature).clone()
    }

    pub fn get(&self, callee: &Callee) -> Option<ir::FunctionId> {
        self.ids.get(callee).copied()
    }

    /// Declares the function for a callee with a body, which is lowered later.
    pub fn add(
        &mut self,
        types: &mut Types,
        callee: &Callee,
        position: ir::Position,
    ) -> ir::FunctionId {
        let signature = self.signature(types, callee);
        let mut parameters: Vec<_> =
            signature.parameters.iter().flat_map(|&ty| types.parts(ty)).collect();
        parameters.extend(signature.capture_slots(types).iter().map(|slot| slot.ty));
        let tree::Function { in_library, inlining, .. } = types.tree().functions[callee.function];
        let inlining = match inlining {
            tree::Inlining::Auto => ir::Inlining::Auto,
            tree::Inlining::Always => ir::Inlining::Always,
            tree::Inlining::Cold => ir::Inlining::Cold,
        };
        let id = self.declare(
            types,
            types.instance_name(callee),
            parameters,
            signature.result,
            in_library,
        );
        let function = &mut self.functions[id];
        (function.position, function.inlining, function.in_library) =
            (position, inlining, in_library);
        let earlier = self.ids.insert(callee.clone(), id);
        assert!(earlier.is_none(), "each instance is declared once");
        self.pending.push((id, callee.clone()));
        id
    }

    /// The indices of the fields that need a first value before this constructor of their class runs.
    pub fn defaulted_fields(
        &mut self,
        types: &mut Types,
        class: &Record,
        constructor: tree::FunctionId,
    ) -> Rc<[usize]> {
        let find = || {
            let assigned =
                fields_assigned_first(&mut types.instantiator, &mut self.captures, constructor);
            (0..class.fields.len())
                .filter(|&index| !assigned.contains(&class.fields[index].field))
                .collect()
        };
        self.defaulted.entry(constructor).or_insert_with(find).clone()
    }

    pub fn adder(&mut self, types: &mut Types, collection: TypeId) -> Option<Callee> {
        self.adders
            .entry(collection)
            .or_insert_with(|| types.instantiator.adder(collection))
            .clone()
    }

    pub fn takes_site(&self, function: ir::FunctionId) -> bool {
        self.takes_site.contains(&function)
    }

    /// Adds a function without a body. The call site, if it takes one, follows the parameters.
    pub fn declare(
        &mut self,
        types: &Types,
        name: String,
        mut parameters: Vec<Repr>,
        result: TypeId,
        takes_site: bool,
    ) -> ir::FunctionId {
        parameters.extend(takes_site.then_some(Repr::I64));
        let function = ir::Function::new(name, &parameters, &types.parts(result));
        let id = self.functions.push(ir::Function { in_library: true, ..function });
        self.takes_site.extend(takes_site.then_some(id));
        id
    }

    /// The first overload that takes these types.
    pub fn library_call(
        &mut self,
        types: &mut Types,
        function: LibraryFunction,
        arguments: Vec<TypeId>,
    ) -> Option<Callee> {
        let known = self.library_calls.entry((function, arguments));
        known.or_insert_with_key(|key| types.instantiator.library_call(function, &key.1)).clone()
    }

    /// The same for a function that the library names itself.
    pub fn named_call(
        &mut self,
        types: &mut Types,
        name: &str,
        arguments: Vec<TypeId>,
        exact_first: bool,
    ) -> Option<Callee> {
        let known = self.named_calls.entry((name.to_owned(), arguments, exact_first));
        known
            .or_insert_with_key(|key| types.instantiator.named_call(name, &key.1, exact_first))
            .clone()
    }
}

impl Signature {
    pub fn capture_slots(&self, types: &Types) -> Vec<ir::Slot> {
        let slots = |capture: &Capture| {
            let name = types.tree().variables[capture.variable].name.clone();
            if capture.is_cell {
                vec![ir::Slot::new(name, Repr::Reference)]
            } else {
                types.slots(&name, capture.ty)
            }
        };
        self.captures.iter().flat_map(slots).collect()
    }
}
