//! What a caller and the body of a function both know of it.

use std::rc::Rc;

use collie_diagnostics::Span;
use collie_syntax::ast::FunctionKind;

use crate::declarations::FunctionInfo;
use crate::ids::{FunctionId, TypeParameterId, VariableId};
use crate::tree::{Function, Implementation, Inlining};
use crate::types::TypeId;
use crate::wording::Wording;

pub struct Signature<'a> {
    pub id: FunctionId,
    pub info: FunctionInfo<'a>,
    /// As a reader would name it: `gcd`, `Point.length`, `main.lambda`.
    pub full_name: String,
    pub type_parameters: Vec<TypeParameterId>,
    /// How many of the type parameters belong to the owner or the enclosing function.
    pub outer_count: usize,
    /// What a caller passes: with `this` for a method, without it for a constructor.
    pub parameters: Vec<Parameter<'a>>,
    /// What the body receives: with `this` for both, and a list for a rest parameter.
    pub variables: Vec<ParameterVariable<'a>>,
    /// For a constructor, its class.
    pub result: TypeId,
    /// `Unchecked` if it has a body.
    pub implementation: Implementation,
}

pub struct Parameter<'a> {
    pub name: &'a str,
    /// For a rest parameter, the type of one element.
    pub ty: TypeId,
    /// A function of the parameters before this one.
    pub default: Option<Rc<Signature<'a>>>,
    pub is_rest: bool,
}

#[derive(Clone, Copy)]
pub struct ParameterVariable<'a> {
    pub id: VariableId,
    pub name: &'a str,
    pub span: Span,
    pub ty: TypeId,
}

impl<'a> Signature<'a> {
    /// Of a function without parameters, or one whose body tells them.
    pub fn bare(
        id: FunctionId,
        info: FunctionInfo<'a>,
        full_name: String,
        outer: &[TypeParameterId],
    ) -> Self {
        Self {
            id,
            info,
            full_name,
            type_parameters: outer.to_vec(),
            outer_count: outer.len(),
            parameters: Vec::new(),
            variables: Vec::new(),
            result: TypeId::NONE,
            implementation: Implementation::Unchecked,
        }
    }

    pub fn own_type_parameters(&self) -> &[TypeParameterId] {
        &self.type_parameters[self.outer_count..]
    }

    /// The functions that compute its default arguments.
    pub fn defaults(&self) -> impl Iterator<Item = &Rc<Signature<'a>>> {
        self.parameters.iter().filter_map(|parameter| parameter.default.as_ref())
    }

    /// The function in the typed tree, without its body.
    pub fn header(&self) -> Function {
        let FunctionInfo { span, home, in_library, parent, kind, .. } = self.info;
        Function {
            name: self.full_name.clone(),
            span,
            in_library,
            parent,
            type_parameters: self.type_parameters.clone(),
            parameters: self.variables.iter().map(|variable| variable.id).collect(),
            result: if kind == FunctionKind::Constructor { TypeId::NONE } else { self.result },
            implementation: self.implementation.clone(),
            inlining: match (home.is_marked("inline"), home.is_marked("cold")) {
                (true, _) => Inlining::Always,
                (_, true) => Inlining::Cold,
                _ => Inlining::Auto,
            },
        }
    }

    /// How it is declared, as in `integer gcd(integer a, integer b)`, with its first type arguments
    /// filled in.
    pub fn describe(&self, wording: Wording, known: &[TypeId]) -> String {
        let parameters = &self.type_parameters[..known.len()];
        let name_of = |ty| wording.spelled(wording.types.substitute(ty, parameters, known));
        let written = self.parameters.iter().filter(|it| it.name != "this").map(|it| {
            let dots = if it.is_rest { "..." } else { "" };
            let default = if it.default.is_some() { " = …" } else { "" };
            format!("{dots}{} {}{default}", name_of(it.ty), it.name)
        });
        let (written, result) = (written.collect::<Vec<_>>().join(", "), name_of(self.result));
        let name = self.info.name;
        match self.info.kind {
            FunctionKind::Plain => format!("{result} {name}({written})"),
            FunctionKind::Constructor => format!("{name}({written})"),
            FunctionKind::Property => format!("{result} {name}"),
            FunctionKind::Operator => format!("{result} operator {name}({written})"),
        }
    }
}
