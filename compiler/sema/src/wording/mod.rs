//! How messages put things: types as the user spells them, and counts and lists in plain English.

pub mod habits;

use std::rc::Rc;

use collie_diagnostics::{Diagnostic, Span};

use crate::codes;
use crate::types::{IntType, Spellings, Type, TypeId, Types, built_in_int};

/// What the user has written so far that later messages take into account. Copies are cheap.
#[derive(Clone, Default, PartialEq)]
pub struct Vocabulary {
    spellings: Rc<Spellings>,
    /// The names of types that were declared where none can be.
    misplaced_types: Rc<Vec<String>>,
}

impl Vocabulary {
    /// Notes the name of a type, in case it is one of several for an integer type.
    pub fn note_spelling(&mut self, name: &str) {
        let is_new = |int: &IntType| self.spellings.get(int).is_none_or(|known| known != name);
        if let Some(int) = built_in_int(name).filter(is_new) {
            Rc::make_mut(&mut self.spellings).insert(int, name.into());
        }
    }

    pub fn note_misplaced(&mut self, name: &str) {
        Rc::make_mut(&mut self.misplaced_types).push(name.into());
    }

    pub fn is_misplaced(&self, name: &str) -> bool {
        self.misplaced_types.iter().any(|it| it == name)
    }
}

#[derive(Clone, Copy)]
pub struct Wording<'d> {
    pub types: &'d Types,
    pub vocabulary: &'d Vocabulary,
}

impl Wording<'_> {
    /// The type's name, with `int` for `i32` if that is what the user has written.
    pub fn spelled(&self, ty: TypeId) -> String {
        self.types.spelled_with(ty, &self.vocabulary.spellings)
    }

    /// The type's name with its article.
    pub fn a_type(&self, ty: TypeId) -> String {
        let name = self.spelled(ty);
        let is_spelt = matches!(name.as_bytes(), [b'u', b'0'..=b'9' | b's', ..]);
        match name.starts_with(['a', 'e', 'i', 'o', 'u', 'A', 'E', 'I', 'O']) && !is_spelt {
            _ if ty == TypeId::NONE => "`null`".into(),
            true => format!("an `{name}`"),
            false => format!("a `{name}`"),
        }
    }

    pub fn bound_error(&self, subject: &str, ty: TypeId, bound: TypeId, span: Span) -> Diagnostic {
        let (name, bound_name) = (self.spelled(ty), self.spelled(bound));
        let is_public =
            self.types.class_of(bound).is_none_or(|it| !self.types.classes[it].is_internal);
        let wanted = if is_public { format!("`{bound_name}`") } else { "an integer type".into() };
        let message = format!("{subject} needs a type that is {wanted}, and `{name}` is not");
        let error = Diagnostic::new(codes::BOUND, span, message);
        let is_own_class =
            self.types.class_of(ty).is_some_and(|it| !self.types.classes[it].in_library);
        match self.types.get(ty) {
            Type::Parameter(_) if is_public => error.with_hint(format!("declare it as `[{name}: {bound_name}]`")),
            _ if is_own_class && bound_name == "Comparable" => error.with_hint(format!(
                "add `implements Comparable` to `{name}`, with a method `integer compareTo({name} other)`"
            )),
            _ => error,
        }
    }
}

/// How a message names a function, given its full name.
pub fn named_function(full_name: &str) -> String {
    match full_name.rsplit('.').next().unwrap_or_default() {
        name if name.starts_with("lambda") => "this lambda".into(),
        name => format!("`{name}`"),
    }
}

/// "1 argument", "2 arguments"
pub fn counted(count: usize, noun: &str) -> String {
    match count {
        0 => format!("no {noun}s"),
        1 => format!("1 {noun}"),
        _ => format!("{count} {noun}s"),
    }
}

/// "a, b and c", cut short if there are many.
pub fn listed(items: &[String], conjunction: &str) -> String {
    match items {
        [] => String::new(),
        [only] => only.clone(),
        [first @ .., last] if items.len() <= 5 => {
            format!("{} {conjunction} {last}", first.join(", "))
        }
        _ => format!("{} {conjunction} {} more", items[..4].join(", "), items.len() - 4),
    }
}
