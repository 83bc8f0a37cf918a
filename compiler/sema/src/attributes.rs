//! Which modifiers and annotations may stand where in the user's code.

use collie_diagnostics::Diagnostic;
use collie_syntax::ast::{self, DeclarationKind, FunctionKind, Modifier};

use crate::findings::Findings;
use crate::{codes, suggest};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Site {
    TopLevel,
    Member,
    Local,
}

const ANNOTATIONS: [&str; 5] = ["override", "deprecated", "test", "inline", "cold"];

pub fn check_attributes(findings: &mut Findings, declaration: &ast::Declaration, site: Site) {
    let function = match &declaration.kind {
        DeclarationKind::Function(function) => Some(function.kind),
        _ => None,
    };
    let is_constructor = function == Some(FunctionKind::Constructor);
    let is_method = site == Site::Member && function.is_some() && !is_constructor;
    let is_class = matches!(declaration.kind, DeclarationKind::Class(_));
    for &(modifier, span) in &declaration.attributes.modifiers {
        let (is_allowed, place) = match modifier {
            Modifier::Public | Modifier::Private => {
                (site != Site::Local, "members and top-level declarations")
            }
            Modifier::Protected => (site == Site::Member, "members of a class"),
            Modifier::Static => {
                (site == Site::Member && !is_constructor, "fields and methods of a class")
            }
            Modifier::Abstract => (is_method || is_class, "classes and their methods"),
        };
        if !is_allowed {
            let message = format!("`{}` is only for {place}", modifier.keyword());
            findings.report(
                Diagnostic::new(codes::MISPLACED, span, message)
                    .with_hint("remove it")
                    .with_edit(span, ""),
            );
        }
    }
    for ast::Annotation { name, span, .. } in &declaration.attributes.annotations {
        let (is_allowed, place) = match name.text.as_str() {
            "override" => (is_method, "methods"),
            "test" => (site == Site::TopLevel && function.is_some(), "top-level functions"),
            "inline" | "cold" => (function.is_some(), "functions"),
            "deprecated" | "" => continue,
            unknown => {
                let error = Diagnostic::new(
                    codes::MISPLACED,
                    *span,
                    format!("there is no annotation `@{unknown}`"),
                );
                findings.report(match suggest::closest(unknown, ANNOTATIONS) {
                    Some(similar) => suggest::did_you_mean(error, *span, &format!("@{similar}")),
                    None => error
                        .with_hint("the annotations are `@override`, `@deprecated` and `@test`"),
                });
                continue;
            }
        };
        if !is_allowed {
            findings.error(
                codes::MISPLACED,
                *span,
                format!("`@{}` is only for {place}", name.text),
            );
        }
    }
}
