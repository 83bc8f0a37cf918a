//! Declares fields and static variables.

use collie_diagnostics::Diagnostic;
use collie_syntax::ast::{self, Modifier};

use super::{Declarer, note_spellings};
use crate::codes;
use crate::declarations::{FieldInfo, Home, Member, Origin, Owner, StaticInfo};
use crate::ids::{ClassId, FieldId, VariableId};
use crate::types::ClassKind;

/// One name of a declaration that is not a statement.
struct Slot<'a> {
    name: &'a ast::Name,
    ty: Option<&'a ast::Type>,
    value: Option<&'a ast::Expression>,
}

impl<'a> Declarer<'a> {
    pub(super) fn declare_fields(
        &mut self,
        class: ClassId,
        home: Home<'a>,
        variables: &'a ast::Variables,
    ) {
        for slot in self.slots(variables) {
            if let (ClassKind::Interface, Some(ty), None) =
                (&self.declarations.types.classes[class].kind, slot.ty, slot.value)
                && !home.has(Modifier::Static)
            {
                let property = self.add_function(
                    &slot.name.text,
                    slot.name.span,
                    home,
                    Origin::AbstractProperty(ty),
                );
                self.declarations.classes[class]
                    .methods
                    .entry(&slot.name.text)
                    .or_default()
                    .push(property);
                continue;
            }
            // A constant without a value is a field that only constructors assign.
            let member =
                if home.has(Modifier::Static) || (variables.is_const && slot.value.is_some()) {
                    let variable = self.declare_static(&slot, home, variables.is_const);
                    self.class_mut(class).statics.push(variable);
                    Member::Static(variable)
                } else {
                    Member::Field(self.declare_field(class, &slot, home, variables.is_const))
                };
            self.add_member(class, slot.name, member);
        }
    }

    pub(super) fn declare_library_variables(
        &mut self,
        home: Home<'a>,
        variables: &'a ast::Variables,
    ) {
        for slot in self.slots(variables) {
            let variable = self.declare_static(&slot, home, variables.is_const);
            let names = match home.owner {
                Owner::Extension(extension) => {
                    &mut self.declarations.extensions[extension].constants
                }
                _ => &mut self.declarations.modules[home.module].variables,
            };
            if let Some(earlier) = names.insert(&slot.name.text, variable) {
                self.findings.report_duplicate(slot.name, self.declarations.statics[earlier].span);
            }
        }
    }

    fn slots(&mut self, variables: &'a ast::Variables) -> Vec<Slot<'a>> {
        let mut slots = Vec::new();
        for ast::Binding { declarators, values } in &variables.bindings {
            let is_paired = values.len() == declarators.len();
            for (position, declarator) in declarators.iter().enumerate() {
                let span = declarator.pattern.span;
                let ast::PatternKind::Name(name) = &declarator.pattern.kind else {
                    self.findings.error(
                        codes::DESTRUCTURING,
                        span,
                        "a field cannot be declared with a pattern",
                    );
                    continue;
                };
                let value = values.get(position);
                if position == 0 && !is_paired && !values.is_empty() {
                    self.findings.error(
                        codes::DESTRUCTURING,
                        span,
                        "each of these fields needs a value of its own",
                    );
                } else if declarator.ty.is_none() && values.is_empty() {
                    self.findings.error(
                        codes::CANNOT_INFER,
                        span,
                        format!("`{}` needs a type or a value", name.text),
                    );
                }
                slots.push(Slot { name, ty: declarator.ty.as_ref(), value });
            }
        }
        slots
    }

    pub(super) fn add_member(&mut self, class: ClassId, name: &'a ast::Name, member: Member) {
        self.findings.refer(name.span, name.span);
        let values = &mut self.declarations.classes[class].values;
        if let Some(&earlier) = values.get(&*name.text) {
            return self
                .findings
                .report_duplicate(name, self.declarations.member_span(class, earlier));
        }
        values.insert(&name.text, member);
    }

    fn declare_field(
        &mut self,
        owner: ClassId,
        slot: &Slot<'a>,
        home: Home<'a>,
        is_const: bool,
    ) -> FieldId {
        let (name, span) = (slot.name.text.as_str(), slot.name.span);
        if !matches!(self.declarations.types.classes[owner].kind, ClassKind::Class { .. }) {
            let message = format!("only a class can have a field such as `{name}`");
            let hint = format!("declare a property, `T {name} => value;`, or a method");
            self.findings.report(Diagnostic::new(codes::MISPLACED, span, message).with_hint(hint));
        }
        let ty = slot.ty.map(|ty| self.resolver(home).resolve_type(ty));
        ty.into_iter().for_each(|ty| self.findings.record_type(span, ty));
        let field = FieldInfo { name, span, owner, home, is_const, ty, initializer: slot.value };
        let field = self.declarations.fields.push(field);
        self.class_mut(owner).fields.push(field);
        field
    }

    fn declare_static(&mut self, slot: &Slot<'a>, home: Home<'a>, is_const: bool) -> VariableId {
        let (name, span) = (slot.name.text.as_str(), slot.name.span);
        if let Some(ty) = slot.ty.filter(|_| !self.declarations.is_library(home.module)) {
            note_spellings(ty, &mut self.findings.vocabulary);
        }
        let origin = Origin::Static(self.declarations.statics.next_key(), slot.ty, slot.value);
        let initializer = self.add_function(name, span, Home { attributes: None, ..home }, origin);
        self.declarations.statics.push(StaticInfo {
            name,
            span,
            home,
            is_const,
            ty: None,
            initializer,
        })
    }
}
