//! Variables, functions and the declarations of types.

use collie_syntax::ast::{
    Annotation, Attributes, Binding, BodyKind, Class, Declaration, DeclarationKind, Enum, EnumCase,
    Function, FunctionKind, Members, Parameter, Type, Variables,
};

use crate::lists::Layout;
use crate::printer::{Doc, Gap, INDENT, Printer};

impl<'a> Printer<'a> {
    pub fn declaration(&mut self, declaration: &Declaration) -> Doc<'a> {
        let attributes = self.attributes(&declaration.attributes, Gap::Break);
        attributes
            + match &declaration.kind {
                DeclarationKind::Variables(variables) => {
                    self.variables(variables) + self.separator(";")
                }
                DeclarationKind::Function(function) => self.function(function),
                DeclarationKind::Class(class) => self.class(class),
                DeclarationKind::Enum(enumeration) => self.enumeration(enumeration),
                DeclarationKind::Alias(alias) => {
                    let head =
                        self.word() + self.token() + self.type_parameters(&alias.type_parameters);
                    head + self.infix() + self.ty(&alias.ty) + self.separator(";")
                }
                DeclarationKind::Extension(extension) => {
                    let mut head = self.token();
                    if self.is_before(extension.target.span.start) {
                        head += self.type_parameters(&extension.type_parameters);
                    }
                    head += self.space() + self.ty(&extension.target);
                    head + self.supertypes(&extension.implements) + self.members(&extension.members)
                }
            }
    }

    /// Without the `;`.
    pub fn variables(&mut self, variables: &Variables) -> Doc<'a> {
        match variables.bindings.as_slice() {
            [binding] => self.binding(binding),
            bindings => self.separated(bindings, Gap::Line, Self::binding).nest(INDENT).group(),
        }
    }

    pub fn parameters(&mut self, parameters: &[Parameter]) -> Doc<'a> {
        self.list(parameters, Layout::Column, Self::parameter)
    }

    fn binding(&mut self, binding: &Binding) -> Doc<'a> {
        let names = self.separated(&binding.declarators, Gap::Space, Self::declarator);
        match binding.values.as_slice() {
            [] => names,
            [value] => names + self.space() + self.token() + self.assigned(value),
            values => names + self.infix() + self.bare_list(values, Self::expression),
        }
    }

    /// Annotations share a line, above the rest unless a modifier comes first.
    fn attributes(&mut self, attributes: &Attributes, after_annotations: Gap) -> Doc<'a> {
        let is_on_top = self.peek() == "@";
        let annotations = self.each(&attributes.annotations, |printer, annotation| {
            let doc = printer.words_before(annotation.span.start) + printer.annotation(annotation);
            let is_last =
                attributes.annotations.last().is_some_and(|last| last.span == annotation.span);
            doc + printer.gap(if is_last && is_on_top { after_annotations } else { Gap::Space })
        });
        annotations + self.words_before(attributes.modifiers.last().map_or(0, |(_, span)| span.end))
    }

    fn annotation(&mut self, annotation: &Annotation) -> Doc<'a> {
        let name = self.tokens_before(annotation.name.span.end);
        match self.is_before(annotation.span.end) {
            true => name + self.arguments(&annotation.arguments),
            false => name,
        }
    }

    fn function(&mut self, function: &Function) -> Doc<'a> {
        let result = function.result.as_ref();
        let mut doc = self.optional(result.filter(|_| !function.is_keyword_form), |printer, ty| {
            printer.words_before(ty.span.start) + printer.ty(ty) + printer.space()
        });
        doc += self.words_before(function.name.span.start)
            + self.tokens_before(function.name.span.end);
        if function.kind != FunctionKind::Property {
            doc += self.type_parameters(&function.type_parameters)
                + self.parameters(&function.parameters);
        }
        doc += self.optional(result.filter(|_| function.is_keyword_form), |printer, ty| {
            printer.space() + printer.ty(ty)
        });
        doc += self.optional(function.delegation.as_ref(), |printer, delegation| {
            printer.infix() + printer.token() + printer.arguments(&delegation.arguments)
        });
        doc + match function.body.as_ref().map(|body| body.get()) {
            None => self.separator(";"),
            Some(BodyKind::Expression(value)) => {
                self.space() + self.token() + self.after_arrow(value) + self.separator(";")
            }
            Some(BodyKind::Block(block)) => {
                let body = self.space() + self.words_before(block.span.start) + self.block(block);
                self.skip(";");
                body
            }
        }
    }

    pub fn parameter(&mut self, parameter: &Parameter) -> Doc<'a> {
        let dots = if parameter.is_rest { self.token() } else { self.nil() };
        let declared = match &parameter.ty {
            None => self.token(),
            Some(ty) if parameter.is_name_first => self.word() + self.ty(ty),
            Some(ty) => self.ty(ty) + self.space() + self.token(),
        };
        let default = self.optional(parameter.default.as_ref(), |printer, value| {
            printer.infix() + printer.expression(value)
        });
        dots + declared + default
    }

    fn class(&mut self, class: &Class) -> Doc<'a> {
        let name = self.word() + self.token() + self.type_parameters(&class.type_parameters);
        name + self.supertypes(&class.extends)
            + self.supertypes(&class.implements)
            + self.members(&class.members)
    }

    /// `extends` or `implements`, and its types.
    fn supertypes(&mut self, types: &[Type]) -> Doc<'a> {
        if types.is_empty() {
            return self.nil();
        }
        (self.line() + self.word() + self.separated(types, Gap::Space, Self::ty))
            .nest(INDENT)
            .group()
    }

    fn members(&mut self, members: &Members) -> Doc<'a> {
        self.space() + self.braces(&members.declarations, Gap::Break, Self::declaration)
    }

    fn enumeration(&mut self, enumeration: &Enum) -> Doc<'a> {
        let Enum { properties, value_type, implements, cases, members, .. } = enumeration;
        let mut head = self.word() + self.token();
        if self.peek() == "(" {
            head += self.parameters(properties);
        }
        head += self.optional(value_type.as_ref(), |printer, ty| printer.infix() + printer.ty(ty));
        head += self.supertypes(implements);
        if cases.is_empty() {
            return head + self.members(members);
        }
        let has_members = !members.declarations.is_empty();
        let is_plain = cases.iter().all(|case| case.span == case.name.span);
        let gap = if is_plain && !has_members { Gap::Line } else { Gap::Break };
        head += self.space();
        head + self.bracketed(gap, |printer| {
            let between = if gap == Gap::Line { gap } else { Gap::Paragraph };
            let cases = printer.separated(cases, between, Self::case);
            let comma = printer.trailing_comma();
            let end = if has_members { printer.separator(";") } else { comma };
            cases + end + printer.lines(&members.declarations, Gap::Paragraph, Self::declaration)
        })
    }

    fn case(&mut self, case: &EnumCase) -> Doc<'a> {
        let mut doc = self.attributes(&case.attributes, Gap::Space) + self.token();
        if self.peek() == "(" {
            doc += self.arguments(&case.arguments);
        }
        doc + self.optional(case.value.as_ref(), |printer, value| {
            printer.infix() + printer.expression(value)
        })
    }
}
