//! Makes the signature of one function from its header.

use std::rc::Rc;

use collie_diagnostics::Diagnostic;
use collie_syntax::ast::{self, FunctionKind, Modifier, TypeKind};

use super::signature::{Parameter, ParameterVariable, Signature};
use crate::codes;
use crate::declarations::{Declarations, FunctionInfo, Home, Origin, Owner};
use crate::ids::{FunctionId, Ids};
use crate::library::Intrinsic;
use crate::resolve::Resolver;
use crate::tree::Implementation;
use crate::types::{IntFamily, Type, TypeId};

/// The resolver has the type parameters of the owner. A nested function has the full name of its
/// `parent`.
pub fn resolve_signature<'a>(
    mut outer: Resolver<'_, 'a>,
    ids: &Ids,
    id: FunctionId,
    info: FunctionInfo<'a>,
    parent: Option<&str>,
) -> Rc<Signature<'a>> {
    let declarations = outer.scope.declarations;
    let name = full_name(declarations, &info, parent);
    let syntax = match info.origin {
        Origin::Written(syntax) => Some(syntax),
        // A static is one for all instances of a generic class.
        Origin::Static(variable, ..) | Origin::EnumColumn(variable, ..) => {
            let result = declarations.statics[variable].ty.unwrap_or(TypeId::NONE);
            return Rc::new(Signature { result, ..Signature::bare(id, info, name, &[]) });
        }
        _ => None,
    };
    let mut signature = Signature::bare(id, info, name, outer.type_parameters);
    let written = syntax.map_or(&[][..], |syntax| &syntax.type_parameters);
    signature.type_parameters.extend(outer.add_type_parameters(written));
    let type_parameters = signature.type_parameters.clone();
    let mut resolver = Resolver::new(outer.scope, &type_parameters, outer.findings);
    resolver.resolve_bounds(written, signature.own_type_parameters());

    let this = declarations.owner_type(info.home.owner);
    let is_constructor = info.kind == FunctionKind::Constructor;
    if info.has_this {
        let variable =
            ParameterVariable { id: ids.variable(), name: "this", span: info.span, ty: this };
        signature.variables.push(variable);
        if !is_constructor {
            signature.parameters.push(Parameter {
                name: "this",
                ty: this,
                default: None,
                is_rest: false,
            });
        }
    }
    let written = syntax.map_or(&[][..], |syntax| &syntax.parameters);
    for (position, parameter) in written.iter().enumerate() {
        add_parameter(&mut resolver, ids, &mut signature, parameter, position + 1 == written.len());
    }
    let mut written_result = syntax.and_then(|syntax| syntax.result.as_ref());
    if let Origin::AbstractProperty(ty) = info.origin {
        (written_result, signature.implementation) = (Some(ty), Implementation::Abstract);
    }
    let result = written_result.map_or(TypeId::NONE, |ty| resolver.resolve_type(ty));
    signature.result = if is_constructor { this } else { result };
    if let Some(syntax) = syntax.filter(|syntax| syntax.body.is_none()) {
        signature.implementation = bodiless(&mut resolver, &signature, syntax);
    }
    Rc::new(signature)
}

fn full_name(declarations: &Declarations, info: &FunctionInfo, parent: Option<&str>) -> String {
    let owner = parent.or(match info.home.owner {
        Owner::Module => None,
        Owner::Class(class) => Some(declarations.types.classes[class].name.as_str()),
        Owner::Extension(extension) => match &declarations.extensions[extension].syntax.target.kind
        {
            TypeKind::Named { name, .. } if name.text != "T" => Some(name.text.as_str()),
            _ => None,
        },
    });
    let owner = owner.map_or(String::new(), |owner| format!("{owner}."));
    match info.kind {
        FunctionKind::Constructor => format!("{owner}new"),
        FunctionKind::Operator => format!("{owner}operator{}", info.name),
        _ => format!("{owner}{}", info.name),
    }
}

fn add_parameter<'a>(
    resolver: &mut Resolver<'_, 'a>,
    ids: &Ids,
    signature: &mut Signature<'a>,
    written: &'a ast::Parameter,
    is_last: bool,
) {
    let is_constructor = signature.info.kind == FunctionKind::Constructor;
    let (ast::Name { text: name, span }, ty) = resolver.resolve_parameter(written, is_constructor);
    let default = written.default.as_ref().map(|value| default_of(signature, ids, value, ty));
    let held = if written.is_rest { resolver.scope.declarations.types.list_of(ty) } else { ty };
    resolver.findings.declare(*span, held);
    if written.is_rest && !is_last {
        let message = format!("the rest parameter `{name}` must come last");
        resolver.findings.error(codes::SIGNATURE, written.span, message);
    }
    signature.variables.push(ParameterVariable { id: ids.variable(), name, span: *span, ty: held });
    signature.parameters.push(Parameter { name, ty, default, is_rest: written.is_rest });
}

/// The function that computes a default argument from the parameters that the owner has so far.
fn default_of<'a>(
    owner: &Signature<'a>,
    ids: &Ids,
    value: &'a ast::Expression,
    result: TypeId,
) -> Rc<Signature<'a>> {
    let FunctionInfo { home, in_library, parent, .. } = owner.info;
    let (home, origin) = (Home { attributes: None, ..home }, Origin::DefaultArgument(value));
    let info = FunctionInfo {
        parent,
        ..FunctionInfo::new("default", value.span, home, in_library, origin)
    };
    let passed = &owner.variables[owner.variables.len() - owner.parameters.len()..];
    let variables =
        passed.iter().map(|&it| ParameterVariable { id: ids.variable(), ..it }).collect();
    let name = format!("{}.default", owner.full_name);
    let bare = Signature::bare(ids.function(), info, name, &owner.type_parameters);
    Rc::new(Signature { variables, result, ..bare })
}

fn bodiless(
    resolver: &mut Resolver,
    signature: &Signature,
    syntax: &ast::Function,
) -> Implementation {
    let FunctionInfo { name, home, in_library, has_this, .. } = signature.info;
    let declarations = resolver.scope.declarations;
    let dispatch = home.attributes.and_then(|attributes| attributes.annotation("dispatch"));
    let target = dispatch.and_then(|annotation| annotation.arguments.first()?.value.as_name());
    let in_interface = declarations.types.is_interface(declarations.owner_type(home.owner));
    match (&syntax.linkage, target) {
        (Some(linkage), _) if linkage.text == "runtime" && in_library => {
            Implementation::Runtime(name.into())
        }
        (Some(linkage), _) => {
            check_foreign(resolver, signature, syntax, linkage);
            Implementation::Foreign(name.into())
        }
        (_, Some(target)) if in_library => Implementation::Dispatch(target.text.clone()),
        _ if in_library
            && home.is_marked("intrinsic")
            && let Some(intrinsic) = Intrinsic::named(name) =>
        {
            Implementation::Intrinsic(intrinsic)
        }
        _ if has_this && (in_interface || home.has(Modifier::Abstract)) => Implementation::Abstract,
        _ => {
            let message = format!("`{name}` has no body");
            let error = Diagnostic::new(codes::SIGNATURE, syntax.name.span, message);
            resolver.findings.report(error.with_hint(match home.owner {
                Owner::Class(_) => "add one in braces, or mark the method and its class `abstract`",
                _ => "add one in braces; a function can be used before it is declared",
            }));
            Implementation::Abstract
        }
    }
}

fn check_foreign(
    resolver: &mut Resolver,
    signature: &Signature,
    syntax: &ast::Function,
    linkage: &ast::Name,
) {
    if linkage.text != "C" {
        resolver.findings.error(
            codes::SIGNATURE,
            linkage.span,
            format!("`extern` takes \"C\", not \"{}\"", linkage.text),
        );
    }
    let types = &resolver.scope.declarations.types;
    if signature.info.has_this || !signature.type_parameters.is_empty() {
        resolver.findings.error(
            codes::SIGNATURE,
            syntax.name.span,
            "a C function can be neither a method nor generic",
        );
        return;
    }
    let parameters = signature.parameters.iter().zip(&syntax.parameters);
    let parameters = parameters.map(|(it, written)| (it.ty, written.span, false, it.is_rest));
    let result = syntax.result.iter().map(|written| (signature.result, written.span, true, false));
    for (ty, span, is_result, is_rest) in parameters.chain(result) {
        let is_allowed = match types[ty] {
            Type::Int(int) => int.family != IntFamily::NonPositive && int.bits > 1,
            Type::Float(_) | Type::Bool | Type::Pointer | Type::String | Type::Error => true,
            Type::None => is_result,
            Type::Union(ref parts) => match parts[..] {
                [TypeId::NONE, TypeId::STRING] => is_result,
                [TypeId::NONE, present] => types[present] == Type::Pointer,
                _ => false,
            },
            Type::List(element) => !is_result && types.type_name(element) == "byte",
            _ => false,
        };
        if !is_allowed || is_rest {
            let verb = if is_result { "return" } else { "take" };
            let dots = if is_rest { "..." } else { "" };
            let message =
                format!("a C function cannot {verb} `{dots}{}`", resolver.wording().spelled(ty));
            resolver.findings.report(Diagnostic::new(codes::SIGNATURE, span, message).with_hint(
                    "use a machine integer such as `i32`, `float`, `double`, `bool`, `string`, `pointer`, or pass a `buffer`",
                ));
        }
    }
}
