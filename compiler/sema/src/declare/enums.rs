//! Enums: their cases, and a static list for `value` and for each declared property.

use collie_diagnostics::Span;
use collie_syntax::ast;

use super::Declarer;
use crate::codes;
use crate::declarations::{Home, Member, Origin, StaticInfo, is_named};
use crate::ids::ClassId;
use crate::types::{ClassKind, TypeId};

impl<'a> Declarer<'a> {
    pub(super) fn declare_enum(&mut self, class: ClassId, syntax: &'a ast::Enum) {
        let names = syntax.cases.iter().map(|case| case.name.text.clone()).collect();
        self.class_mut(class).kind = ClassKind::Enum(names);
        for (ordinal, case) in syntax.cases.iter().enumerate() {
            self.add_member(class, &case.name, Member::Case(ordinal as u32));
            self.check_case_arguments(syntax, case);
        }
        let home = self.declarations.member_home(class, None);
        for (position, property) in syntax.properties.iter().enumerate() {
            let (name, ty) = self.resolver(home).resolve_parameter(property, true);
            let column = self.add_column(&name.text, name.span, home, ty, syntax, Some(position));
            self.add_member(class, name, column);
            self.findings.record_type(name.span, ty);
            let arguments = syntax.cases.iter().flat_map(|case| &case.arguments);
            let labels = arguments.filter_map(|argument| argument.name.as_ref());
            for label in labels.filter(|label| label.text == name.text) {
                self.findings.refer(label.span, name.span);
            }
        }
        if !self.declarations.classes[class].values.contains_key("value") {
            let written = syntax.value_type.as_ref();
            let ty = written.map_or(TypeId::INTEGER, |ty| self.resolver(home).resolve_type(ty));
            let column = self.add_column("value", syntax.name.span, home, ty, syntax, None);
            self.declarations.classes[class].values.insert("value", column);
        }
    }

    fn add_column(
        &mut self,
        name: &'a str,
        span: Span,
        home: Home<'a>,
        element: TypeId,
        syntax: &'a ast::Enum,
        property: Option<usize>,
    ) -> Member {
        let origin = Origin::EnumColumn(self.declarations.statics.next_key(), syntax, property);
        let initializer = self.add_function(name, span, home, origin);
        let ty = Some(self.declarations.types.list_of(element));
        let column = StaticInfo { name, span, home, is_const: true, ty, initializer };
        Member::Column(self.declarations.statics.push(column))
    }

    fn check_case_arguments(&mut self, syntax: &ast::Enum, case: &ast::EnumCase) {
        let enum_name = &syntax.name.text;
        self.findings
            .check_distinct(case.arguments.iter().filter_map(|argument| argument.name.as_ref()));
        for (position, argument) in case.arguments.iter().enumerate() {
            match &argument.name {
                Some(name)
                    if !syntax.properties.iter().any(|property| is_named(property, name)) =>
                {
                    self.findings.error(
                        codes::ARGUMENTS,
                        name.span,
                        format!("`{enum_name}` has no property `{}`", name.text),
                    );
                }
                None if position == syntax.properties.len() => {
                    let message = format!(
                        "`{}` has more values than `{enum_name}` has properties",
                        case.name.text
                    );
                    self.findings.error(codes::ARGUMENTS, argument.value.span, message);
                }
                _ => {}
            }
        }
    }
}
