//! Direct calls, of the user's functions and of the library's.

use collie_sema::tree::Implementation;

use crate::prelude::*;

impl Emitter<'_, '_, '_> {
    /// Calls a function with concrete type arguments. The arguments are widened as needed.
    pub fn call(&mut self, callee: &Callee, arguments: Vec<Value>) -> Flow {
        let implementation = self.shared.instantiator.body(callee.function);
        let signature = self.shared.signature(callee);
        if arguments.len() != signature.parameters.len() {
            let name = self.shared.instance_name(callee);
            return self.fault(&format!("`{name}` is given a wrong number of arguments"));
        }
        let arguments = self.convert_all(arguments, &signature.parameters, Mode::Widen)?;
        let result = signature.result;
        match implementation {
            Implementation::Body(_) => {
                if !self.shared.program().functions[callee.function].in_library {
                    self.note_user_code();
                }
                let mut parts = flatten(&arguments);
                parts.extend(self.captured_parts(&signature.captures)?);
                let id = self.shared.instance(callee);
                self.invoke(id, parts, result)
            }
            Implementation::Intrinsic(intrinsic) => self.intrinsic(intrinsic, &arguments, result),
            Implementation::Dispatch(name) => {
                self.dispatch(Task::Overload(name), arguments, result)
            }
            Implementation::Runtime(symbol) => self.runtime(&symbol, &flatten(&arguments), result),
            Implementation::Foreign(symbol) => {
                self.foreign(callee.function, symbol, arguments, result)
            }
            Implementation::Abstract => self.unreachable(),
            Implementation::Unchecked => self.fault("a function that it calls is not checked"),
        }
    }

    /// Calls the first overload that takes the arguments.
    pub fn call_library(&mut self, function: LibraryFunction, arguments: Vec<Value>) -> Flow {
        let types = arguments.iter().map(|argument| argument.ty).collect();
        let callee = self.shared.library_call(function, types);
        self.call_found(callee, function.name(), arguments)
    }

    /// The same for a function that the library names itself.
    pub fn call_named(&mut self, name: &str, arguments: Vec<Value>) -> Flow {
        let types = arguments.iter().map(|argument| argument.ty).collect();
        let callee = self.shared.named_call(name, types, false);
        self.call_found(callee, name, arguments)
    }

    fn call_found(&mut self, callee: Option<Callee>, name: &str, arguments: Vec<Value>) -> Flow {
        let Some(callee) = callee else {
            let name_of = |argument: &Value| self.shared.instantiator.type_name(argument.ty);
            let types: Vec<_> = arguments.iter().map(name_of).collect();
            return self.fault(&format!("the library lacks `{name}({})`", types.join(", ")));
        };
        self.call(&callee, arguments)
    }

    /// Calls a function whose parameters may be narrower than the arguments.
    pub fn call_checked(&mut self, callee: &Callee, arguments: Vec<Value>) -> Flow {
        let parameters = &self.shared.signature(callee).parameters;
        let arguments = self.convert_all(arguments, parameters, Mode::Dynamic)?;
        self.call(callee, arguments)
    }

    pub fn convert_all(
        &mut self,
        values: Vec<Value>,
        types: &[TypeId],
        mode: Mode,
    ) -> Flow<Vec<Value>> {
        values.into_iter().zip(types).map(|(value, &ty)| self.convert(value, ty, mode)).collect()
    }
}

/// The parts of the values, in a row.
pub fn flatten(values: &[Value]) -> Values {
    values.iter().flat_map(|value| value.parts.iter().copied()).collect()
}
