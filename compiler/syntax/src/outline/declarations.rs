//! The outlines of declarations, patterns and types.

use collie_diagnostics::Span;

use super::{Each, Flag, Lines, Outline, Print};
use crate::ast::*;

printers! { out;
    declaration: Declaration => {
        declaration.attributes.print(out);
        declaration.kind.print(out)
    },
    attributes: Attributes => {
        Each(&attributes.annotations).print(out);
        Each(&attributes.modifiers).print(out)
    },
    annotation: Annotation => form!(out, "@", annotation.name, Each(&annotation.arguments)),
    modifier: (Modifier, Span) => out.word(modifier.0.keyword()),
    kind: DeclarationKind => match kind {
        DeclarationKind::Variables(Variables { is_const, bindings }) => {
            form!(out, if *is_const { "const" } else { "var" }, Each(bindings))
        }
        DeclarationKind::Function(function) => function.print(out),
        DeclarationKind::Class(class) => {
            let Class { is_interface, name, type_parameters, extends, implements, members } = class;
            let keyword = if *is_interface { "interface" } else { "class" };
            form!(out, keyword, *name, *type_parameters, *extends, *implements, *members)
        }
        DeclarationKind::Enum(Enum { name, properties, value_type, implements, cases, members }) => {
            form!(out, "enum", *name, *properties, *value_type, *implements, Lines(cases), *members)
        }
        DeclarationKind::Alias(Alias { name, type_parameters, ty }) => {
            form!(out, "type", *name, *type_parameters, *ty)
        }
        DeclarationKind::Extension(Extension { type_parameters, target, implements, members }) => {
            form!(out, "extend", *type_parameters, *target, *implements, *members)
        }
    },
    members: Members => Lines(&members.declarations).print(out),
    case: EnumCase => {
        case.attributes.print(out);
        form!(out, "case", case.name, case.arguments, case.value)
    },
    binding: Binding => form!(out, "=", binding.declarators, Each(&binding.values)),
    declarator: Declarator => match &declarator.ty {
        Some(ty) => form!(out, ":", declarator.pattern, *ty),
        None => declarator.pattern.print(out),
    },
    pattern: Pattern => match &pattern.kind {
        PatternKind::Name(name) => name.print(out),
        PatternKind::Tuple(members) => form!(out, "tuple", Each(members)),
        PatternKind::List(elements) => form!(out, "list", Each(elements)),
        PatternKind::Map(entries) => form!(out, "map", Each(entries)),
        PatternKind::Rest(name) => form!(out, "...", *name),
    },
    entry: MapPattern => match entry {
        MapPattern::Entry(key, pattern) => form!(out, ":", *key, *pattern),
        MapPattern::Shorthand(name) => name.print(out),
        MapPattern::Rest(name) => form!(out, "...", *name),
    },
    function: Function => {
        let Function { name, type_parameters, parameters, result, delegation, body, .. } = function;
        if let Some(linkage) = &function.linkage {
            form!(out, "extern", *linkage);
        }
        let head = match function.kind {
            FunctionKind::Plain => "function",
            FunctionKind::Constructor => "constructor",
            FunctionKind::Property => "property",
            FunctionKind::Operator => "operator",
        };
        let (delegation, body) = (Each(delegation.as_slice()), Each(body.as_slice()));
        form!(out, head, *name, *type_parameters, *parameters, *result, delegation, body)
    },
    call: Delegation => form!(out, if call.is_base { "base" } else { "this" }, Each(&call.arguments)),
    body: Body => body.get().print(out),
    body: BodyKind => match body {
        BodyKind::Block(block) => block.print(out),
        BodyKind::Expression(value) => value.print(out),
    },
    parameter: TypeParameter => match parameter.bounds.as_slice() {
        [] => parameter.name.print(out),
        bounds => form!(out, ":", parameter.name, Each(bounds)),
    },
    parameter: Parameter => match parameter {
        Parameter { name, ty: None, default: None, is_rest: false, .. } => name.print(out),
        Parameter { name, ty, default, is_rest, .. } => {
            form!(out, ":", Flag("...", *is_rest), *name, *ty, Each(default.as_slice()))
        }
    },
    ty: Type => match &ty.kind {
        TypeKind::Error => out.word("<error>"),
        TypeKind::Named { module: None, name, arguments } if arguments.is_empty() => name.print(out),
        TypeKind::Named { module: None, name, arguments } => form!(out, *name, Each(arguments)),
        TypeKind::Named { module, name, arguments } => form!(out, ".", *module, *name, Each(arguments)),
        TypeKind::List(element) | TypeKind::Array(element) => form!(out, "[]", *element),
        TypeKind::Nullable(inner) => form!(out, "?", *inner),
        TypeKind::Union(alternatives) => form!(out, "|", Each(alternatives)),
        TypeKind::Tuple { members, .. } => form!(out, "tuple", Each(members)),
        TypeKind::Function { parameters, result } => form!(out, "->", *parameters, *result),
        TypeKind::Parenthesized(inner) => inner.print(out),
    },
    member: TupleTypeMember => match &member.name {
        Some(name) => form!(out, ":", *name, member.ty),
        None => member.ty.print(out),
    },
}
