//! Words the mistakes that need more than a line, and says how to mend them.

mod calls;
mod habits;
mod members;
mod mismatches;
mod names;
mod operators;
mod surprises;

use collie_diagnostics::{Diagnostic, Span};

use crate::Checker;
use crate::symbols::Signature;
use crate::tree::{Expression, ExpressionKind, FunctionId, Place};
use crate::types::TypeId;

impl Checker<'_> {
    /// Reports a mistake, unless it only follows from an earlier one about the type.
    pub(crate) fn fail_unless_erroneous(&mut self, ty: TypeId, error: Diagnostic) -> Expression {
        if self.is_erroneous(ty) { Expression::error(error.span) } else { self.fail(error) }
    }

    pub(crate) fn is_in_library(&self, span: Span) -> bool {
        let mut modules = self.sources.modules.iter().filter(|module| module.in_library);
        modules.any(|module| module.files.iter().any(|it| it.file == span.file))
    }

    /// The type's name with its article.
    pub(crate) fn a_type(&self, ty: TypeId) -> String {
        let name = self.spelled(ty);
        let is_spelt = matches!(name.as_bytes(), [b'u', b'0'..=b'9' | b's', ..]);
        match name.starts_with(['a', 'e', 'i', 'o', 'u', 'A', 'E', 'I', 'O']) && !is_spelt {
            _ if ty == TypeId::NONE => "`null`".into(),
            true => format!("an `{name}`"),
            false => format!("a `{name}`"),
        }
    }

    /// How a function is declared: `integer gcd(integer a, integer b)`.
    pub(crate) fn describe_function(&mut self, function: FunctionId) -> String {
        self.describe_with(function, &[])
    }

    /// The same for a member, with the type arguments that it has in this type.
    pub(crate) fn describe_member(&mut self, member: FunctionId, receiver: TypeId) -> String {
        let arguments = self.owner_arguments(member, receiver).unwrap_or_default();
        self.describe_with(member, &arguments)
    }

    fn describe_with(&mut self, function: FunctionId, known: &[TypeId]) -> String {
        use collie_syntax::ast::FunctionKind;
        let signature = self.signature(function);
        let Signature { type_parameters, parameters, result, .. } = &*signature;
        let mut name_of = |ty| {
            let ty = self.substitute(ty, &type_parameters[..known.len()], known);
            self.spelled(ty)
        };
        let written = parameters.iter().filter(|it| it.name != "this").map(|it| {
            format!(
                "{}{} {}{}",
                if it.is_rest { "..." } else { "" },
                name_of(it.ty),
                it.name,
                if it.default.is_some() { " = …" } else { "" }
            )
        });
        let (written, result) = (written.collect::<Vec<_>>().join(", "), name_of(*result));
        let name = self.functions[function].name;
        match self.functions[function].kind {
            FunctionKind::Plain => format!("{result} {name}({written})"),
            FunctionKind::Constructor => format!("{name}({written})"),
            FunctionKind::Property => format!("{result} {name}"),
            FunctionKind::Operator => format!("{result} operator {name}({written})"),
        }
    }

    /// How the value is written, if it is a variable or a path of fields.
    fn spelling(&self, value: &Expression) -> Option<String> {
        match &value.unnarrowed().unwrap_or(value).kind {
            &ExpressionKind::Read(Place::Variable(variable)) => {
                Some(self.program.variables[variable].name.clone()).filter(|it| !it.is_empty())
            }
            ExpressionKind::Read(Place::Field(instance, field)) => {
                let (owner, name) = (self.spelling(instance)?, &self.program.fields[*field].name);
                Some(if owner == "this" { name.clone() } else { format!("{owner}.{name}") })
            }
            _ => None,
        }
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
