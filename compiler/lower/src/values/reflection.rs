//! The intrinsics that answer questions about types, and unroll code over fields.

use super::prelude::*;

impl Emitter<'_, '_, '_> {
    pub fn reflect(&mut self, intrinsic: Intrinsic, arguments: &[Value], result: TypeId) -> Flow {
        if let Some(answer) = self.answer(intrinsic, arguments) {
            return Ok(self.boolean(answer));
        }
        match (intrinsic, arguments) {
            (Intrinsic::TypeNameOf, [value]) => self.type_name_of(value.clone()),
            (Intrinsic::ConstantName, [value]) => self.constant_name(value),
            (Intrinsic::BitsOf, [value])
                if matches!(self.types.kind(value.ty), Type::Function(..)) =>
            {
                self.closure_identity(value.clone())
            }
            (Intrinsic::BitsOf, [value]) => Ok(Value::new(result, self.bits_of(value))),
            (Intrinsic::ClassName, [value]) => {
                let public = self.types.instantiator.public_type(value.ty);
                let name = self.types.declaration(public).map(|class| class.name.clone());
                Ok(self.text(name.as_deref().unwrap_or("object")))
            }
            (Intrinsic::FoldFields, [value, _, state])
                if self.types.declaration(value.ty).is_some_and(|class| class.is_internal) =>
            {
                Ok(state.clone())
            }
            (Intrinsic::AssumeType, [_, erased]) => Ok(Value::new(result, erased.id())),
            (Intrinsic::OrderOfSimple, [left, right]) => self.order_of_simple(left, right),
            (Intrinsic::TakesArgument, [value, name, argument]) => {
                let method = self.declared_method(value, name, 1)?;
                let parameter = self.tables.instances.signature(self.types, &method).parameters[1];
                Ok(Value::new(result, self.is(argument, parameter)?))
            }
            (Intrinsic::CallMethod | Intrinsic::CallMethodWith, [value, name, rest @ ..]) => {
                let method = self.declared_method(value, name, rest.len())?;
                let arguments = [value].into_iter().chain(rest).cloned().collect();
                let value = self.call_checked(&method, arguments)?;
                self.convert(value, result, Mode::Dynamic)
            }
            (Intrinsic::MatchKin, [left, right, step, context, otherwise]) => {
                let task = Task::Kin(self.literal_name(step)?);
                let operands = [left, right, context, otherwise].map(Value::clone).into();
                self.dispatch(task, operands, result)
            }
            (Intrinsic::FoldFields, [value, step, state]) => {
                let (step, fields) = (self.literal_name(step)?, self.fields(value)?);
                let names = self.field_names(value.ty);
                fields.into_iter().zip(names).try_fold(state.clone(), |state, (field, name)| {
                    let name = self.text(&name);
                    self.step(&step, vec![state, name, field], result)
                })
            }
            (Intrinsic::FoldFieldPairs, [left, right, step, state]) => {
                let step = self.literal_name(step)?;
                let mut pairs = self.fields(left)?.into_iter().zip(self.fields(right)?);
                pairs.try_fold(state.clone(), |state, (left, right)| {
                    self.step(&step, vec![state, left, right], result)
                })
            }
            (Intrinsic::MapFields, [value, step, context]) => self.map_fields(value, step, context),
            (Intrinsic::CopyInstance, [value]) => self.copy_instance(value),
            _ => self.fault(&format!("`{}` is given wrong arguments", intrinsic.name())),
        }
    }

    fn answer(&mut self, question: Intrinsic, arguments: &[Value]) -> Option<bool> {
        let ty = arguments.first()?.ty;

        Some(match (question, arguments) {
            (Intrinsic::IsNumericType, _) => self.types.is_numeric(ty),
            (Intrinsic::IsTextType, _) => self.types.is_text(ty),
            (Intrinsic::IsSimpleType, _) => self.types.is_simple(ty),
            (Intrinsic::IsTupleType, _) => matches!(self.types.kind(ty), Type::Tuple(_)),
            (Intrinsic::IsEnumType, _) => self.types.enum_cases(ty).is_some(),
            (Intrinsic::IsFunctionType, _) => matches!(self.types.kind(ty), Type::Function(..)),
            (Intrinsic::IsClassType, _) => self.types.is_class(ty),
            (Intrinsic::IsLibraryType, _) => {
                self.types.declaration(ty).is_some_and(|class| class.in_library)
            }
            (Intrinsic::HasFields, _) => {
                self.types.is_class(ty)
                    && !self.tables.layouts.record(self.types, ty).fields.is_empty()
            }
            (Intrinsic::MayCycle, _) => self.tables.layouts.may_cycle(self.types, ty),
            (Intrinsic::DeclaresMethod, [_, name, count]) => {
                let (name, count) =
                    (self.literal_name(name).ok()?, self.code.known_int(count.id())?);
                self.types.instantiator.own_method(ty, &name, count as usize).is_some()
            }
            _ => return None,
        })
    }

    fn literal_name(&mut self, name: &Value) -> Flow<String> {
        let Some(Constant::Text(text)) = self.code.known(name.id()) else {
            return self.fault("an intrinsic is given a name that is not a literal");
        };
        Ok(self.tables.module.texts[text].iter().filter_map(|&code| char::from_u32(code)).collect())
    }

    fn step(&mut self, function: &str, arguments: Vec<Value>, result: TypeId) -> Flow {
        let value = self.call_named(function, arguments)?;
        self.widen(value, result)
    }

    fn declared_method(&mut self, value: &Value, name: &Value, count: usize) -> Flow<Callee> {
        let name = self.literal_name(name)?;
        match self.types.instantiator.own_method(value.ty, &name, count) {
            Some(method) => Ok(method),
            None => self.fault(&format!("`{name}` is called on a type that does not declare it")),
        }
    }

    /// The fields of an instance, or the members of a tuple.
    fn fields(&mut self, value: &Value) -> Flow<Vec<Value>> {
        if !self.types.is_class(value.ty) {
            return Ok(self.tuple_members(value));
        }
        let record = self.tables.layouts.record(self.types, value.ty);
        record.fields.iter().map(|&slot| self.load_field(value, slot)).collect()
    }

    fn field_names(&mut self, ty: TypeId) -> Vec<String> {
        match self.types.kind(ty) {
            Type::Tuple(members) => {
                members.iter().map(|member| member.name.clone().unwrap_or_default()).collect()
            }
            _ if self.types.is_class(ty) => {
                let (record, program) =
                    (self.tables.layouts.record(self.types, ty), self.types.tree());
                record.fields.iter().map(|slot| program.fields[slot.field].name.clone()).collect()
            }
            _ => Vec::new(),
        }
    }

    fn map_fields(&mut self, value: &Value, step: &Value, context: &Value) -> Flow {
        let step = self.literal_name(step)?;
        let mut mapped = Vec::new();
        for field in self.fields(value)? {
            let ty = field.ty;
            mapped.push(self.step(&step, vec![context.clone(), field], ty)?);
        }
        if !self.types.is_class(value.ty) {
            return Ok(Value { ty: value.ty, parts: flatten(&mapped) });
        }
        for (&slot, field) in
            self.tables.layouts.record(self.types, value.ty).fields.iter().zip(&mapped)
        {
            let location = self.locate_field(value, slot);
            self.store(&location, field);
        }
        Ok(value.clone())
    }
}
