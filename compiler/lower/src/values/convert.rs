//! Converts a value of any concrete type to any other.

use super::prelude::*;
use crate::types::{Types, tribool};

impl Emitter<'_, '_, '_> {
    pub fn widen(&mut self, value: Value, to: TypeId) -> Flow {
        if to == TypeId::NONE {
            return Ok(self.nothing());
        }
        self.convert(value, to, Mode::Widen)
    }

    pub fn convert(&mut self, value: Value, to: TypeId, mode: Mode) -> Flow {
        let from = value.ty;
        let is_known = mode == Mode::Narrow
            && self.types.contains(from, to)
            && !self.types.may_pass_for(from, to);
        if is_known || self.types.contains(to, from) {
            return self.recast(value, to);
        }
        if !self.types.is_exact(from) {
            return self.convert_by_type(value, to, mode);
        }
        if self.types.is_exact(to) {
            return self.convert_exact(value, to, mode);
        }
        if from == TypeId::NUMBER
            && (self.types.holds_some_numbers(to) || !self.types.instantiator.widens(from, to))
        {
            return self.convert_by_type(value, to, mode);
        }
        match self.types.conversion_target(from, to) {
            Some(target) => {
                let converted = self.convert(value, target, mode)?;
                self.recast(converted, to)
            }
            None => self.refuse(value, to, mode),
        }
    }

    pub fn type_name_of(&mut self, value: Value) -> Flow {
        self.dispatch(Task::TypeName, vec![value], TypeId::STRING)
    }

    pub(super) fn fail_conversion<T>(&mut self, value: Value, to: TypeId) -> Flow<T> {
        self.code.mark_cold();
        let names = vec![self.type_name_of(value)?, self.text(&self.types.name(to))];
        self.fail(LibraryFunction::FailConversion, names)
    }

    /// Converts a value whose run-time type decides how.
    fn convert_by_type(&mut self, value: Value, to: TypeId, mode: Mode) -> Flow {
        let is_dynamic = self.types.contains(value.ty, TypeId::OBJECT);
        let mode = match mode {
            Mode::Widen if is_dynamic => return self.convert_by_type(value, to, Mode::Dynamic),
            Mode::Widen if value.ty != TypeId::NUMBER => {
                return self.dispatch(Task::Convert(mode), vec![value], to);
            }
            Mode::Checked => Mode::Dynamic,
            _ => mode,
        };
        // Out of a class or interface, or into one, nothing is converted; a check is all.
        let is_nominal = |types: &Types, ty| {
            let is_nominal = |&ty: &TypeId| ty == TypeId::NONE || types.is_class(ty);
            types.alternatives(ty).iter().all(is_nominal)
        };
        let only_checks = is_nominal(self.types, value.ty) || is_nominal(self.types, to);
        if only_checks && mode.is_proved() {
            return self.recast(value, to);
        }
        let holds = self.holds(&value, to)?;
        let convert = |this: &mut Self| match only_checks {
            true => this.fail_conversion(value.clone(), to),
            false => this.convert_rest(&value, to, mode),
        };
        self.expect(holds, to, |this| this.recast(value.clone(), to), convert)
    }

    /// Converts a value that `to` does not hold as it stands.
    fn convert_rest(&mut self, value: &Value, to: TypeId, mode: Mode) -> Flow {
        if value.ty != TypeId::NUMBER {
            return self.dispatch(Task::Convert(mode), vec![value.clone()], to);
        }
        match self.types.conversion_target(TypeId::NUMBER, to) {
            Some(target) => {
                let converted = self.convert(value.clone(), target, mode)?;
                self.recast(converted, to)
            }
            None => self.refuse(value.clone(), to, mode),
        }
    }

    fn convert_exact(&mut self, value: Value, to: TypeId, mode: Mode) -> Flow {
        let from = value.ty;
        let is_explicit = matches!(mode, Mode::Cast | Mode::Wrap);
        match (self.types.kind(from).clone(), self.types.kind(to).clone()) {
            _ if self.types.is_numeric(from) && self.types.is_numeric(to) => {
                self.convert_number(value, to, mode)
            }
            (Type::Char | Type::Character, Type::Char | Type::Character) => {
                self.convert_code(value, to, mode)
            }
            (Type::Char | Type::Character, Type::String) => self.join(vec![value]),
            (Type::List(_), Type::String) if self.types.is_character_list(from) => {
                self.call_library(LibraryFunction::TextOf, vec![value])
            }
            (Type::String, Type::List(element)) if self.types.is_character_list(to) => {
                let is_wide = element == TypeId::CHARACTER;
                self.call_library(
                    if is_wide { LibraryFunction::CharactersOf } else { LibraryFunction::UnitsOf },
                    vec![value],
                )
            }
            (Type::Char | Type::Character, Type::List(_)) if self.types.is_character_list(to) => {
                let text = self.widen(value, TypeId::STRING)?;
                self.widen(text, to)
            }
            (Type::String, Type::Char | Type::Character) if is_explicit => {
                let character = self.call_library(LibraryFunction::OnlyCharacterOf, vec![value])?;
                self.convert(character, to, mode)
            }
            (Type::Bool, Type::Tribool) => {
                let (yes, no) = (
                    self.code.int(tribool::TRUE, Repr::I8),
                    self.code.int(tribool::FALSE, Repr::I8),
                );
                Ok(Value::new(to, self.code.select(value.id(), yes, no)))
            }
            (Type::Tribool, Type::Bool) => {
                let is_set = self.code.int_compare_with(
                    Condition::NotEqual,
                    Signed,
                    value.id(),
                    tribool::UNSET,
                );
                self.require(&[is_set], |this| {
                    let names = vec![this.text("unset"), this.text("bool")];
                    this.fail(LibraryFunction::FailConversion, names)
                })?;
                Ok(Value::new(
                    to,
                    self.code.int_compare_with(Condition::Equal, Signed, value.id(), tribool::TRUE),
                ))
            }
            (Type::Tuple(given), Type::Tuple(wanted)) if given.len() == wanted.len() => {
                let types: Vec<_> = wanted.iter().map(|member| member.ty).collect();
                let members = self.tuple_members(&value);
                Ok(Value { ty: to, parts: flatten(&self.convert_all(members, &types, mode)?) })
            }
            (Type::Function(taken, _), Type::Function(offered, _))
                if taken.len() <= offered.len() =>
            {
                Ok(self.adapt(value, to, if mode == Mode::Widen { mode } else { Mode::Dynamic }))
            }
            _ if is_explicit && self.types.has_code(from) && self.types.has_code(to) => {
                self.convert_code(value, to, mode)
            }
            _ => self.refuse(value, to, mode),
        }
    }

    fn refuse(&mut self, value: Value, to: TypeId, mode: Mode) -> Flow {
        match mode {
            // Generic code can narrow to a type that this instance never has.
            Mode::Narrow => self.code.unreachable(),
            Mode::Widen => {
                let [from, to] = [value.ty, to].map(|ty| self.types.name(ty));
                self.fault(&format!("`{from}` does not widen to `{to}`"))
            }
            _ => self.fail_conversion(value, to),
        }
    }
}
