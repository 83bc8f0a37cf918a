//! Declares functions, and resolves their signatures when they are first needed.

use std::rc::Rc;

use collie_diagnostics::{Diagnostic, Span};
use collie_syntax::ast::{self, FunctionKind, Modifier};

use crate::index::Symbol;
use crate::symbols::{FunctionInfo, Home, Origin, Owner, Parameter, Signature};
use crate::tree::{Function, FunctionId, Implementation, Inlining, Storage, Variable, VariableId};
use crate::types::{IntFamily, Type, TypeId};
use crate::{Checker, codes};

impl<'a> Checker<'a> {
    pub(crate) fn add_function(
        &mut self,
        name: &'a str,
        span: Span,
        home: Home<'a>,
        origin: Origin<'a>,
    ) -> FunctionId {
        let (kind, has_this) = match origin {
            Origin::Written(syntax) => {
                // An operator that lists both of its operands belongs to no instance.
                let lists_operands = syntax.kind == FunctionKind::Operator
                    && syntax.parameters.len() == 2
                    && !name.starts_with('[');
                (
                    syntax.kind,
                    home.owner != Owner::Module && !home.has(Modifier::Static) && !lists_operands,
                )
            }
            Origin::DefaultConstructor => (FunctionKind::Constructor, true),
            Origin::AbstractProperty(_) => (FunctionKind::Property, true),
            _ => (FunctionKind::Plain, false),
        };
        self.functions.push(FunctionInfo { name, home, kind, has_this, origin, signature: None });
        let function = self.program.functions.push(Function {
            name: String::new(),
            span,
            in_library: self.is_library(home.module),
            parent: None,
            type_parameters: Vec::new(),
            parameters: Vec::new(),
            result: TypeId::NONE,
            implementation: Implementation::Unchecked,
            inlining: match (home.is_marked("inline"), home.is_marked("cold")) {
                (true, _) => Inlining::Always,
                (_, true) => Inlining::Cold,
                _ => Inlining::Auto,
            },
        });
        if let Origin::Written(_) = origin {
            self.record(span, Symbol::Function(function));
        } else {
            self.name_function(function);
        }
        function
    }

    fn name_function(&mut self, function: FunctionId) {
        let FunctionInfo { name, home, kind, .. } = self.functions[function];
        let owner = match (self.program.functions[function].parent, home.owner) {
            (Some(parent), _) => format!("{}.", self.program.functions[parent].name),
            (_, Owner::Module) => String::new(),
            (_, Owner::Class(class)) => format!("{}.", self.program.classes[class].name),
            (_, Owner::Extension(extension)) => {
                match &self.extensions[extension].syntax.target.kind {
                    ast::TypeKind::Named { name, .. } if name.text != "T" => {
                        format!("{}.", name.text)
                    }
                    _ => String::new(),
                }
            }
        };
        self.program.functions[function].name = match kind {
            FunctionKind::Constructor => format!("{owner}new"),
            FunctionKind::Operator => format!("{owner}operator{name}"),
            _ => format!("{owner}{name}"),
        };
    }

    pub(crate) fn signature(&mut self, function: FunctionId) -> Rc<Signature<'a>> {
        if let Some(known) = &self.functions[function].signature {
            return known.clone();
        }
        let context = self.declaration_context(self.functions[function].home);
        self.within(context, |checker| checker.resolve_signature(function))
    }

    /// Resolves a signature in the current context, whose type parameters it takes on.
    pub(crate) fn resolve_signature(&mut self, function: FunctionId) -> Rc<Signature<'a>> {
        let FunctionInfo { home, kind, has_this, origin, .. } = self.functions[function];
        let syntax = if let Origin::Written(syntax) = origin { Some(syntax) } else { None };
        let outer_count = self.context.type_parameters.len();
        if let Some(syntax) = syntax {
            let own = self.add_type_parameters(&syntax.type_parameters);
            self.context.type_parameters.extend(&own);
            self.resolve_bounds(&syntax.type_parameters, &own);
        }
        let type_parameters = self.context.type_parameters.clone();
        self.program.functions[function].type_parameters = type_parameters.clone();
        self.name_function(function);

        let this = self.owner_type(home.owner);
        let is_constructor = kind == FunctionKind::Constructor;
        let mut parameters = Vec::new();
        if has_this {
            self.add_parameter(function, "this", this, self.program.functions[function].span);
            if !is_constructor {
                parameters.push(Parameter {
                    name: "this",
                    ty: this,
                    default: None,
                    is_rest: false,
                });
            }
        }
        for (position, written) in syntax.iter().flat_map(|it| it.parameters.iter().enumerate()) {
            let (name, ty) = self.resolve_parameter(written, is_constructor);
            let default = written
                .default
                .as_ref()
                .map(|value| self.add_default(function, &parameters, value, ty));
            let variable_type = if written.is_rest { self.list_of(ty) } else { ty };
            let variable = self.add_parameter(function, &name.text, variable_type, name.span);
            self.record(name.span, Symbol::Variable(variable));
            if written.is_rest && syntax.is_some_and(|it| position + 1 < it.parameters.len()) {
                self.error(
                    codes::SIGNATURE,
                    written.span,
                    format!("the rest parameter `{}` must come last", name.text),
                );
            }
            parameters.push(Parameter { name: &name.text, ty, default, is_rest: written.is_rest });
        }
        let mut written_result = syntax.and_then(|syntax| syntax.result.as_ref());
        if let Origin::AbstractProperty(ty) = origin {
            written_result = Some(ty);
            self.program.functions[function].implementation = Implementation::Abstract;
        }
        let result = written_result.map_or(TypeId::NONE, |ty| self.resolve_type(ty));
        self.program.functions[function].result = result;
        self.context.type_parameters.truncate(outer_count);

        let result = if is_constructor { this } else { result };
        let signature = Rc::new(Signature { type_parameters, outer_count, parameters, result });
        self.functions[function].signature = Some(signature.clone());
        if let Some(syntax) = syntax.filter(|syntax| syntax.body.is_none()) {
            self.program.functions[function].implementation = self.bodiless(function, syntax);
        }
        signature
    }

    pub(crate) fn owner_type(&mut self, owner: Owner) -> TypeId {
        match owner {
            Owner::Module => TypeId::ERROR,
            Owner::Class(class) => self.class_type(class),
            Owner::Extension(extension) => self.extensions[extension].target,
        }
    }

    /// In a constructor, the type is whichever of the two words names one.
    pub(super) fn resolve_parameter(
        &mut self,
        syntax: &'a ast::Parameter,
        in_either_order: bool,
    ) -> (&'a ast::Name, TypeId) {
        if in_either_order
            && let Some((first, second)) = syntax.swapped()
            && self.find_type(first).is_none()
            && self.find_type(&syntax.name).is_some()
        {
            return (first, self.resolve_type(&second));
        }
        (&syntax.name, syntax.ty.as_ref().map_or(TypeId::ERROR, |ty| self.resolve_type(ty)))
    }

    pub(crate) fn add_parameter(
        &mut self,
        function: FunctionId,
        name: &str,
        ty: TypeId,
        span: Span,
    ) -> VariableId {
        let storage = Storage::Frame(function);
        let variable = self.program.variables.push(Variable {
            name: name.into(),
            span,
            ty,
            storage,
            is_reassigned: false,
            is_inlined: false,
        });
        self.program.functions[function].parameters.push(variable);
        variable
    }

    /// Makes the function that computes a default argument from the arguments before it.
    fn add_default(
        &mut self,
        owner: FunctionId,
        earlier: &[Parameter<'a>],
        value: &'a ast::Expression,
        ty: TypeId,
    ) -> FunctionId {
        let home = Home { attributes: None, ..self.functions[owner].home };
        let function =
            self.add_function("default", value.span, home, Origin::DefaultArgument(value, owner));
        let variables = self.program.functions[owner].parameters.clone();
        for &variable in &variables[variables.len() - earlier.len()..] {
            let Variable { ref name, ty, span, .. } = self.program.variables[variable];
            self.add_parameter(function, &name.clone(), ty, span);
        }
        let Function { ref name, parent, .. } = self.program.functions[owner];
        let name = format!("{name}.default");
        let default = &mut self.program.functions[function];
        (default.name, default.parent, default.result) = (name, parent, ty);
        default.type_parameters = self.context.type_parameters.clone();
        function
    }

    fn bodiless(&mut self, function: FunctionId, syntax: &ast::Function) -> Implementation {
        let home = self.functions[function].home;
        let name = syntax.name.text.clone();
        let in_library = self.is_library(home.module);
        let dispatch = home.attributes.and_then(|attributes| attributes.annotation("dispatch"));
        let target = dispatch.and_then(|annotation| annotation.arguments.first()?.value.as_name());
        let owner = self.owner_type(home.owner);
        match (&syntax.linkage, target) {
            (Some(linkage), _) if linkage.text == "runtime" && in_library => {
                return Implementation::Runtime(name);
            }
            (Some(linkage), _) => {
                self.check_foreign(function, syntax, linkage);
                return Implementation::Foreign(name);
            }
            (_, Some(target)) if in_library => {
                return Implementation::Dispatch(target.text.clone());
            }
            _ if in_library
                && home.is_marked("intrinsic")
                && let Some(it) = crate::Intrinsic::named(&name) =>
            {
                return Implementation::Intrinsic(it);
            }
            _ if self.functions[function].has_this
                && (self.is_interface(owner) || home.has(Modifier::Abstract)) => {}
            _ => {
                let error = Diagnostic::new(
                    codes::SIGNATURE,
                    syntax.name.span,
                    format!("`{name}` has no body"),
                );
                self.report(error.with_hint(match home.owner {
                    Owner::Class(_) => {
                        "add one in braces, or mark the method and its class `abstract`"
                    }
                    _ => "add one in braces; a function can be used before it is declared",
                }));
            }
        }
        Implementation::Abstract
    }

    fn check_foreign(&mut self, function: FunctionId, syntax: &ast::Function, linkage: &ast::Name) {
        if linkage.text != "C" {
            self.error(
                codes::SIGNATURE,
                linkage.span,
                format!("`extern` takes \"C\", not \"{}\"", linkage.text),
            );
        }
        let signature = self.signature(function);
        if self.functions[function].has_this || !signature.type_parameters.is_empty() {
            self.error(
                codes::SIGNATURE,
                syntax.name.span,
                "a C function can be neither a method nor generic",
            );
            return;
        }
        let parameters = signature.parameters.iter().zip(&syntax.parameters);
        let parameters = parameters.map(|(it, written)| (it.ty, written.span, false, it.is_rest));
        let result =
            syntax.result.iter().map(|written| (signature.result, written.span, true, false));
        for (ty, span, is_result, is_rest) in parameters.chain(result) {
            let is_allowed = match *self.ty(ty) {
                Type::Int(int) => int.family != IntFamily::NonPositive && int.bits > 1,
                Type::Float(_) | Type::Bool | Type::Pointer | Type::String | Type::Error => true,
                Type::None => is_result,
                Type::Union(ref parts) => match parts[..] {
                    [TypeId::NONE, TypeId::STRING] => is_result,
                    [TypeId::NONE, present] => *self.ty(present) == Type::Pointer,
                    _ => false,
                },
                Type::List(element) => !is_result && self.type_name(element) == "byte",
                _ => false,
            };
            if !is_allowed || is_rest {
                let verb = if is_result { "return" } else { "take" };
                let dots = if is_rest { "..." } else { "" };
                let message = format!("a C function cannot {verb} `{dots}{}`", self.spelled(ty));
                self.report(Diagnostic::new(codes::SIGNATURE, span, message).with_hint(
                    "use a machine integer such as `i32`, `float`, `double`, `bool`, `string`, `pointer`, or pass a `buffer`",
                ));
            }
        }
    }

    /// Checks what is said of functions with one name, without their bodies.
    pub(crate) fn check_overloads(&mut self, overloads: &[FunctionId]) {
        for (position, &function) in overloads.iter().enumerate() {
            self.check_header(function);
            let earlier = overloads[..position].iter().copied();
            if let Some(earlier) =
                earlier.into_iter().find(|&it| self.have_same_parameters(function, it, None))
            {
                let message = format!(
                    "`{}` is already declared with these parameter types",
                    self.functions[function].name
                );
                let [span, earlier] = [function, earlier].map(|it| self.program.functions[it].span);
                self.report(
                    Diagnostic::new(codes::DUPLICATE, span, message)
                        .with_related(earlier, "first declared here"),
                );
            }
        }
    }

    fn check_header(&mut self, function: FunctionId) {
        let signature = self.signature(function);
        let FunctionInfo { name, home, kind, origin: Origin::Written(syntax), .. } =
            self.functions[function]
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
        self.error(codes::SIGNATURE, syntax.name.span, format!("`{keyword}{name}` {mistake}"));
    }
}
