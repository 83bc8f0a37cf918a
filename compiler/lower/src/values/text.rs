//! Joins display forms into a string, by appending onto the first.

use super::prelude::*;
use crate::types::tribool;

impl Emitter<'_, '_, '_> {
    pub fn join(&mut self, pieces: Vec<Value>) -> Flow {
        let mut joined: Option<ValueId> = None;
        for piece in pieces {
            let (start, append, argument) = match self.types.kind(piece.ty) {
                Type::String => (None, "collie_text_append", piece.id()),
                Type::Char | Type::Character => {
                    let code = self.code.resize(piece.id(), Unsigned, Repr::I32);
                    (Some("collie_text_of_character"), "collie_text_append_character", code)
                }
                _ => {
                    (Some("collie_number_text"), "collie_text_append_number", self.number(&piece)?)
                }
            };
            joined = Some(match (joined, start) {
                (Some(text), _) => self.runtime(append, &[text, argument], TypeId::STRING)?.id(),
                (None, Some(start)) => self.runtime(start, &[argument], TypeId::STRING)?.id(),
                (None, None) => argument,
            });
        }
        Ok(joined.map_or_else(|| self.text(""), |text| Value::new(TypeId::STRING, text)))
    }

    /// The display form of `null`, a `bool`, a `tribool`, a `pointer` or an enum case.
    pub fn constant_name(&mut self, value: &Value) -> Flow {
        let named =
            |names: &[(i64, &str)]| names.iter().map(|&(code, name)| (code, name.into())).collect();
        let names: Vec<_> = match (self.types.kind(value.ty), self.types.enum_cases(value.ty)) {
            (_, Some(cases)) => (0..).zip(cases.iter().cloned()).collect(),
            (Type::Bool, _) => named(&[(0, "false"), (1, "true")]),
            (Type::Tribool, _) => named(&[
                (tribool::FALSE, "false"),
                (tribool::UNSET, "unset"),
                (tribool::TRUE, "true"),
            ]),
            (Type::None, _) => return Ok(self.text("null")),
            _ => return self.type_name_of(value.clone()),
        };
        let code = self.bits_of(value);
        self.pick_text(code, &names)
    }

    /// The text for a code, or the last one if there is none for it.
    pub fn pick_text(&mut self, code: ValueId, texts: &[(i64, String)]) -> Flow {
        let blocks = self.code.switch_over(code, texts.iter().map(|(code, _)| *code));
        let mut merge = self.merge(TypeId::STRING);
        for ((_, text), block) in texts.iter().zip(blocks) {
            self.code.builder.switch_to(block);
            let text = self.text(text);
            self.arrive(&mut merge, Ok(text));
        }
        self.resume(merge)
    }

    /// Turns a value into what the runtime can append: a string, a character or a number. Appending
    /// that runs no other code.
    pub fn piece(&mut self, part: Value) -> Flow {
        match self.types.kind(part.ty) {
            _ if self.types.repr(part.ty) == Some(Repr::F32) => {
                self.runtime("collie_float_text", &part.parts, TypeId::STRING)
            }
            _ if self.types.is_text(part.ty) || self.types.is_numeric(part.ty) => Ok(part),
            Type::None | Type::Bool | Type::Tribool => self.constant_name(&part),
            _ => self.call_library(LibraryFunction::Display, vec![part]),
        }
    }
}
