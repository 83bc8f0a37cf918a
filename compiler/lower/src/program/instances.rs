//! Declares one MIR function for each function and set of type arguments that the program reaches.

use std::rc::Rc;

use collie_diagnostics::Diagnostic;

use super::ENDLESS_INSTANTIATION;
use crate::LowerError;
use crate::prelude::*;

/// Type arguments beyond these measures are taken to grow without end.
const MAX_TYPE_DEPTH: u32 = 48;
const MAX_TYPE_SIZE: u32 = 4096;

#[derive(Default)]
pub struct Instances {
    ids: FxHashMap<Callee, ir::FunctionId>,
    signatures: FxHashMap<Callee, Rc<Signature>>,
    library_calls: FxHashMap<(LibraryFunction, Vec<TypeId>), Option<Callee>>,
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

impl Lowering<'_, '_> {
    pub fn signature(&mut self, callee: &Callee) -> Rc<Signature> {
        if let Some(signature) = self.instances.signatures.get(callee) {
            return signature.clone();
        }
        let captured = self.captures(callee.function);
        let function = &self.program().functions[callee.function];
        let (parameters, result) = (function.parameters.clone(), function.result);
        let generics = function.type_parameters.clone();
        let result = self.instantiator.substitute(result, &generics, &callee.type_arguments);
        let mut describe = |&variable: &VariableId| {
            let &tree::Variable { ty, is_reassigned, .. } = &self.program().variables[variable];
            let ty = self.instantiator.substitute(ty, &generics, &callee.type_arguments);
            Capture { variable, ty, is_cell: is_reassigned }
        };
        let parameters = parameters.iter().map(|variable| describe(variable).ty).collect();
        let captures = captured.iter().map(describe).collect();
        let signature = Rc::new(Signature { parameters, result, captures });
        self.instances.signatures.entry(callee.clone()).or_insert(signature).clone()
    }

    /// The function for a callee with a body, which is lowered later.
    pub fn instance(&mut self, callee: &Callee) -> ir::FunctionId {
        if let Some(&id) = self.instances.ids.get(callee) {
            return id;
        }
        if callee.type_arguments.iter().any(|&ty| self.is_too_large(ty)) {
            self.report_endless_instantiation(callee.function);
        }
        let signature = self.signature(callee);
        let mut parameters: Vec<_> =
            signature.parameters.iter().flat_map(|&ty| self.parts(ty)).collect();
        parameters.extend(self.capture_slots(&signature).iter().map(|slot| slot.ty));
        let declared = &self.program().functions[callee.function];
        let (in_library, position) = (declared.in_library, self.position(declared.span));
        let inlining = match declared.inlining {
            tree::Inlining::Auto => ir::Inlining::Auto,
            tree::Inlining::Always => ir::Inlining::Always,
            tree::Inlining::Cold => ir::Inlining::Cold,
        };
        let id = self.declare(self.instance_name(callee), parameters, signature.result, in_library);
        let function = &mut self.module.functions[id];
        (function.position, function.inlining, function.in_library) =
            (position, inlining, in_library);
        self.instances.ids.insert(callee.clone(), id);
        self.pending.push((id, callee.clone()));
        id
    }

    /// Adds a function without a body. The call site, if it takes one, follows the parameters.
    pub fn declare(
        &mut self,
        name: String,
        mut parameters: Vec<Repr>,
        result: TypeId,
        takes_site: bool,
    ) -> ir::FunctionId {
        parameters.extend(takes_site.then_some(Repr::I64));
        let function = ir::Function::new(name, &parameters, &self.parts(result));
        let id = self.module.functions.push(ir::Function { in_library: true, ..function });
        self.takes_site.extend(takes_site.then_some(id));
        id
    }

    pub fn capture_slots(&self, signature: &Signature) -> Vec<ir::Slot> {
        let slots = |capture: &Capture| {
            let name = self.program().variables[capture.variable].name.clone();
            if capture.is_cell {
                vec![ir::Slot::new(name, Repr::Reference)]
            } else {
                self.slots(&name, capture.ty)
            }
        };
        signature.captures.iter().flat_map(slots).collect()
    }

    pub fn instance_name(&self, callee: &Callee) -> String {
        let name = &self.program().functions[callee.function].name;
        if callee.type_arguments.is_empty() {
            return name.clone();
        }
        let arguments: Vec<_> =
            callee.type_arguments.iter().map(|&ty| self.instantiator.type_name(ty)).collect();
        format!("{name}[{}]", arguments.join(", "))
    }

    /// The first overload that takes these types.
    pub fn library_call(
        &mut self,
        function: LibraryFunction,
        types: Vec<TypeId>,
    ) -> Option<Callee> {
        let known = self.instances.library_calls.entry((function, types));
        known.or_insert_with_key(|key| self.instantiator.library_call(function, &key.1)).clone()
    }

    /// The same for a function that the library names itself.
    pub fn named_call(
        &mut self,
        name: &str,
        arguments: Vec<TypeId>,
        exact_first: bool,
    ) -> Option<Callee> {
        let known = self.instances.named_calls.entry((name.to_owned(), arguments, exact_first));
        known
            .or_insert_with_key(|key| self.instantiator.named_call(name, &key.1, exact_first))
            .clone()
    }

    pub fn is_too_large(&mut self, ty: TypeId) -> bool {
        let measure = self.measure(ty);
        measure.depth > MAX_TYPE_DEPTH || measure.size > MAX_TYPE_SIZE
    }

    fn report_endless_instantiation(&mut self, function: tree::FunctionId) {
        let function = &self.program().functions[function];
        let span = if function.in_library { self.user_span } else { function.span };
        let message = format!(
            "endless instantiation: `{}` is needed for ever larger type arguments",
            function.name
        );
        let error = Diagnostic::new(ENDLESS_INSTANTIATION, span, message)
            .with_note("generic code is compiled once for each set of type arguments")
            .with_hint("recurse with the same type arguments, or pass the value as an `object`");
        self.error.get_or_insert(LowerError::Refused(Box::new(error)));
    }
}
