//! Enums: their cases, and the tables behind `value` and their declared properties.

use collie_diagnostics::Span;
use collie_syntax::ast;

use crate::body::{Constant, Operand, OperandKind};
use crate::index::Symbol;
use crate::symbols::{Member, Origin};
use crate::tree::{
    BinaryOperator, ClassId, ClassKind, Expression, ExpressionKind, Storage, VariableId,
};
use crate::types::TypeId;
use crate::{Checker, codes};

impl<'a> Checker<'a> {
    pub(super) fn declare_enum(&mut self, class: ClassId, syntax: &'a ast::Enum) {
        let names = syntax.cases.iter().map(|case| case.name.text.clone()).collect();
        self.program.classes[class].kind = ClassKind::Enum(names);
        for (ordinal, case) in syntax.cases.iter().enumerate() {
            self.add_member(class, &case.name, Member::Case(ordinal as u32));
            self.check_case_arguments(syntax, case);
        }
        let context = self.declaration_context(self.member_home(class, None));
        self.within(context, |checker| {
            for (position, property) in syntax.properties.iter().enumerate() {
                let (name, ty) = checker.resolve_parameter(property, true);
                let column = checker.add_column(
                    class,
                    &name.text,
                    name.span,
                    ty,
                    Origin::EnumColumn(syntax, Some(position)),
                );
                checker.add_member(class, name, Member::Column(column));
                let arguments = syntax.cases.iter().flat_map(|case| &case.arguments);
                let labels = arguments.filter_map(|argument| argument.name.as_ref());
                for label in labels.filter(|label| label.text == name.text).chain([name]) {
                    checker.record(label.span, Symbol::Column(column));
                }
            }
            if !checker.classes[class].values.contains_key("value") {
                let ty = syntax
                    .value_type
                    .as_ref()
                    .map_or(TypeId::INTEGER, |ty| checker.resolve_type(ty));
                let column = checker.add_column(
                    class,
                    "value",
                    syntax.name.span,
                    ty,
                    Origin::EnumColumn(syntax, None),
                );
                checker.classes[class].values.insert("value", Member::Column(column));
            }
        });
    }

    fn add_column(
        &mut self,
        class: ClassId,
        name: &'a str,
        span: Span,
        ty: TypeId,
        origin: Origin<'a>,
    ) -> VariableId {
        let column = self.add_static(name, span, self.member_home(class, None), origin);
        let list = self.list_of(ty);
        self.program.variables[column].ty = list;
        if let Storage::Static(initializer) = self.program.variables[column].storage {
            self.program.functions[initializer].result = list;
        }
        column
    }

    fn check_case_arguments(&mut self, syntax: &ast::Enum, case: &ast::EnumCase) {
        let enum_name = &syntax.name.text;
        self.check_distinct(case.arguments.iter().filter_map(|argument| argument.name.as_ref()));
        for (position, argument) in case.arguments.iter().enumerate() {
            match &argument.name {
                Some(name)
                    if !syntax.properties.iter().any(|property| is_named(property, name)) =>
                {
                    self.error(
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
                    self.error(codes::ARGUMENTS, argument.value.span, message);
                }
                _ => {}
            }
        }
    }

    /// The list of what each case has for the property at this position, or for `value`.
    pub(crate) fn enum_column(
        &mut self,
        syntax: &'a ast::Enum,
        property: Option<usize>,
        list: TypeId,
    ) -> Expression {
        let ty = self.list_element(list).unwrap_or(TypeId::ERROR);
        let mut next = Some(Constant::from(0));
        let mut elements = Vec::new();
        for case in &syntax.cases {
            let written = match property {
                Some(position) => argument_for(case, position, &syntax.properties[position]),
                None => case.value.as_ref(),
            };
            let operand = match (written, next.take()) {
                (Some(value), _) => self.operand(value, Some(ty)),
                (None, Some(next)) if property.is_none() && self.is_numeric(ty) => {
                    Operand::constant(next, case.span)
                }
                _ if self.is_nullable(ty) => Expression::null(case.span).into(),
                _ => {
                    let wanted = match property {
                        Some(position) => format!(
                            "its property `{}`",
                            self.resolve_parameter(&syntax.properties[position], true).0.text
                        ),
                        None => format!("`= …`, of type `{}`", self.spelled(ty)),
                    };
                    self.error(
                        codes::ARGUMENTS,
                        case.name.span,
                        format!("`{}` needs a value for {wanted}", case.name.text),
                    )
                    .into()
                }
            };
            if let OperandKind::Constant(value) = &operand.kind {
                next =
                    Some(Constant::binary(BinaryOperator::Add, value.clone(), Constant::from(1)));
            }
            elements.push(self.coerce(operand, ty));
        }
        Expression::new(ExpressionKind::List(elements), list, syntax.name.span)
    }
}

fn is_named(property: &ast::Parameter, name: &ast::Name) -> bool {
    property.name.text == name.text
        || property.swapped().is_some_and(|(other, _)| other.text == name.text)
}

fn argument_for<'a>(
    case: &'a ast::EnumCase,
    position: usize,
    property: &'a ast::Parameter,
) -> Option<&'a ast::Expression> {
    let named = case
        .arguments
        .iter()
        .find(|it| it.name.as_ref().is_some_and(|name| is_named(property, name)));
    let argument =
        named.or(case.arguments.get(position).filter(|argument| argument.name.is_none()));
    argument.map(|argument| &argument.value).or(property.default.as_ref())
}
