//! Checks that signatures agree with each other: overloads, overrides and interfaces. It looks at no
//! body, and changes nothing but the findings.

mod defaults;
mod inheritance;
mod overloads;

use cranelift_entity::PrimaryMap;

use crate::codes;
use crate::declarations::{Declarations, Extension, Scope};
use crate::findings::Findings;
use crate::ids::{ClassId, FieldId, FunctionId};
use crate::members::Members;
use crate::relations::Relations;
use crate::signatures::Functions;
use crate::tree::Field;
use crate::types::{ClassKind, TypeId, Types};
use crate::wording::Wording;

pub struct Conformance<'d, 'a> {
    types: &'d Types,
    declarations: &'d Declarations<'a>,
    relations: &'d Relations<'a>,
    functions: Functions<'d, 'a>,
    members: Members<'d, 'a>,
    findings: &'d mut Findings,
}

impl<'d, 'a> Conformance<'d, 'a> {
    pub fn new(
        scope: Scope<'d, 'a>,
        relations: &'d Relations<'a>,
        functions: Functions<'d, 'a>,
        findings: &'d mut Findings,
    ) -> Self {
        let (declarations, members) =
            (scope.declarations, Members::new(scope, relations, functions));
        Self { types: &declarations.types, declarations, relations, functions, members, findings }
    }

    /// `fields` have their types, also where those are inferred.
    pub fn check_class(&mut self, class: ClassId, fields: &PrimaryMap<FieldId, Field>) {
        let info = &self.declarations.classes[class];
        self.check_overloads(&info.constructors);
        for overloads in info.methods.values() {
            self.check_overloads(overloads);
            overloads.iter().for_each(|&method| self.check_override(class, method));
        }
        self.check_hidden_fields(class);
        self.check_rival_defaults(class);
        let kind = &self.types.classes[class].kind;
        if !matches!(kind, ClassKind::Interface | ClassKind::Class { is_abstract: true }) {
            self.check_complete(class, fields);
        }
    }

    /// Checks that an extension has the members of the interfaces that it names.
    pub fn check_extension(&mut self, extension: &Extension) {
        let Extension { target, syntax, ref interfaces, .. } = *extension;
        let asked: Vec<_> =
            interfaces.iter().flat_map(|&it| self.members.all_methods(it)).collect();
        for method in asked.into_iter().filter(|&it| self.functions.is_abstract(it)) {
            if self.members.implementation(target, method).is_none() {
                let (name, lacking) = (self.wording().spelled(target), self.describe(method, &[]));
                let message = format!("`{name}` lacks `{lacking}`");
                self.findings.error(codes::UNIMPLEMENTED, syntax.target.span, message);
            }
        }
    }

    fn wording(&self) -> Wording<'_> {
        Wording { types: self.types, vocabulary: &self.findings.vocabulary }
    }

    fn describe(&self, function: FunctionId, known: &[TypeId]) -> String {
        self.functions.signature(function).describe(self.wording(), known)
    }
}
