//! Direct calls, of the user's functions and of the library's.

use collie_sema::tree::Implementation;

use super::prelude::*;

impl Emitter<'_, '_, '_> {
    /// Calls a function with concrete type arguments. The arguments are widened as needed.
    pub fn call(&mut self, callee: &Callee, arguments: Vec<Value>) -> Flow {
        self.call_capturing(callee, arguments, &[])
    }

    /// The same for a nested function, given the parts of the variables that it captures.
    pub fn call_capturing(
        &mut self,
        callee: &Callee,
        arguments: Vec<Value>,
        captured: &[ValueId],
    ) -> Flow {
        let implementation = self.types.instantiator.body(callee.function);
        let signature = self.tables.instances.signature(self.types, callee);
        if arguments.len() != signature.parameters.len() {
            let name = self.types.instance_name(callee);
            return self.fault(&format!("`{name}` is given a wrong number of arguments"));
        }
        let arguments = self.convert_all(arguments, &signature.parameters, Mode::Widen)?;
        let result = signature.result;
        match implementation {
            Implementation::Body(_) => {
                if !self.types.tree().functions[callee.function].in_library {
                    self.note_user_code();
                }
                let mut parts = flatten(&arguments);
                parts.extend_from_slice(captured);
                let id = self.tables.instance(self.types, callee);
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
            Implementation::Abstract => self.code.unreachable(),
            Implementation::Unchecked => self.fault("a function that it calls is not checked"),
        }
    }

    /// Calls the first overload that takes the arguments.
    pub fn call_library(&mut self, function: LibraryFunction, arguments: Vec<Value>) -> Flow {
        let types = arguments.iter().map(|argument| argument.ty).collect();
        let callee = self.tables.instances.library_call(self.types, function, types);
        self.call_found(callee, function.name(), arguments)
    }

    /// The same for a function that the library names itself.
    pub fn call_named(&mut self, name: &str, arguments: Vec<Value>) -> Flow {
        let types = arguments.iter().map(|argument| argument.ty).collect();
        let callee = self.tables.instances.named_call(self.types, name, types, false);
        self.call_found(callee, name, arguments)
    }

    fn call_found(&mut self, callee: Option<Callee>, name: &str, arguments: Vec<Value>) -> Flow {
        let Some(callee) = callee else {
            let name_of = |argument: &Value| self.types.name(argument.ty);
            let types: Vec<_> = arguments.iter().map(name_of).collect();
            return self.fault(&format!("the library lacks `{name}({})`", types.join(", ")));
        };
        self.call(&callee, arguments)
    }

    /// Calls a MIR function, with the call site if it takes one.
    pub fn invoke(
        &mut self,
        callee: ir::FunctionId,
        mut arguments: Values,
        result: TypeId,
    ) -> Flow {
        if self.tables.instances.takes_site(callee) {
            arguments.push(self.call_site());
        }
        assert_eq!(arguments.len(), self.tables.instances.functions[callee].parameters().len());
        let parts = self.code.call(callee, arguments, &self.types.parts(result));
        match self.types.kind(result) {
            Type::Never => self.code.unreachable(),
            _ => Ok(Value { ty: result, parts }),
        }
    }

    /// The place in the user's code that is running, packed as the intrinsic `callSite` describes.
    pub fn call_site(&mut self) -> ValueId {
        self.site.unwrap_or_else(|| {
            let ir::Position { file, line, column } = self.code.builder.position;
            let (line, column) = (line.min((1 << 28) - 1), column.min((1 << 20) - 1));
            let packed = i64::from(file) << 48 | i64::from(line) << 20 | i64::from(column);
            self.code.constant(ir::Constant::Site(packed), Repr::I64)
        })
    }

    /// Calls a library function that always throws or exits.
    pub fn fail<T>(&mut self, function: LibraryFunction, arguments: Vec<Value>) -> Flow<T> {
        self.call_library(function, arguments)?;
        self.code.unreachable()
    }

    pub fn fail_unassigned<T>(&mut self, name: &str) -> Flow<T> {
        let name = self.text(name);
        self.fail(LibraryFunction::FailUnassigned, vec![name])
    }

    /// Calls a function whose parameters may be narrower than the arguments.
    pub fn call_checked(&mut self, callee: &Callee, arguments: Vec<Value>) -> Flow {
        let parameters = &self.tables.instances.signature(self.types, callee).parameters;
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
