//! Checks the functions that share a name.

use collie_diagnostics::Diagnostic;
use collie_syntax::ast::{FunctionKind, Modifier};

use super::Conformance;
use crate::codes;
use crate::declarations::{FunctionInfo, Origin, Owner};
use crate::ids::FunctionId;

impl Conformance<'_, '_> {
    /// Checks what is said of functions with one name, without their bodies.
    pub fn check_overloads(&mut self, overloads: &[FunctionId]) {
        for (position, &function) in overloads.iter().enumerate() {
            self.check_header(function);
            let earlier = overloads[..position].iter().copied();
            if let Some(earlier) = earlier
                .into_iter()
                .find(|&it| self.members.have_same_parameters(function, it, None))
            {
                let message = format!(
                    "`{}` is already declared with these parameter types",
                    self.functions.info(function).name
                );
                let [span, earlier] = [function, earlier].map(|it| self.functions.info(it).span);
                self.findings.report(
                    Diagnostic::new(codes::DUPLICATE, span, message)
                        .with_related(earlier, "first declared here"),
                );
            }
        }
    }

    fn check_header(&mut self, function: FunctionId) {
        let signature = self.functions.signature(function);
        let FunctionInfo { name, home, kind, origin: Origin::Written(syntax), .. } =
            self.functions.info(function)
        else {
            return;
        };
        let count = signature.parameters.len();
        let mistake = match (kind, name) {
            _ if home.is_marked("test")
                && home.owner == Owner::Module
                && (count > 0 || !signature.type_parameters.is_empty()) =>
            {
                "is a test, so it cannot have parameters"
            }
            _ if syntax.body.is_some() && syntax.linkage.is_some() => {
                "is `extern`, so it cannot have a body"
            }
            _ if syntax.body.is_some() && home.has(Modifier::Abstract) => {
                "is abstract, so it cannot have a body"
            }
            (FunctionKind::Property, _) if home.owner == Owner::Module => {
                "is a property, which only a class can have"
            }
            (FunctionKind::Operator, "-" | "+") if matches!(count, 1 | 2) => return,
            (FunctionKind::Operator, "!" | "~") if count != 1 => "takes one operand",
            (FunctionKind::Operator, "[]=") if count != 3 => "takes a target, an index and a value",
            (FunctionKind::Operator, "!" | "~" | "[]=") => return,
            (FunctionKind::Operator, "&&" | "||" | "??") => "cannot be declared",
            (FunctionKind::Operator, _) if count != 2 => {
                "takes two operands; in a class, `this` is the first"
            }
            _ => return,
        };
        let keyword = if kind == FunctionKind::Operator { "operator " } else { "" };
        self.findings.error(
            codes::SIGNATURE,
            syntax.name.span,
            format!("`{keyword}{name}` {mistake}"),
        );
    }
}
