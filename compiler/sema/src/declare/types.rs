//! Resolves types as they are written.

use collie_diagnostics::{Diagnostic, Span};
use collie_syntax::ast::{self, TypeKind};

use crate::body::Context;
use crate::index::Symbol;
use crate::symbols::{PendingBound, Progress, TypeSymbol};
use crate::tree::{TypeParameter, TypeParameterId};
use crate::types::{TupleMember, Type, TypeId};
use crate::{Checker, codes};

impl Checker<'_> {
    pub(crate) fn resolve_type(&mut self, syntax: &ast::Type) -> TypeId {
        let ty = self.build_type(syntax);
        let ty = self.within_size_limit(ty, syntax.span);
        if self.is_erroneous(ty) { TypeId::ERROR } else { ty }
    }

    fn build_type(&mut self, syntax: &ast::Type) -> TypeId {
        match &syntax.kind {
            TypeKind::Error => TypeId::ERROR,
            TypeKind::Named { module, name, arguments } => {
                match self.resolve_type_name(module.as_ref(), name) {
                    Some(symbol) => self.apply_type(symbol, name, arguments, syntax.span),
                    None => TypeId::ERROR,
                }
            }
            TypeKind::List(element) | TypeKind::Array(element) => {
                let element = self.resolve_type(element);
                self.list_of(element)
            }
            TypeKind::Nullable(inner) => {
                let inner = self.resolve_type(inner);
                self.nullable(inner)
            }
            TypeKind::Union(alternatives) => {
                let alternatives = self.resolve_types(alternatives);
                self.union(alternatives)
            }
            TypeKind::Tuple { members, .. } => {
                self.check_distinct(members.iter().filter_map(|member| member.name.as_ref()));
                let members = members.iter().map(|member| TupleMember {
                    name: member.name.as_ref().map(|name| name.text.clone()),
                    ty: self.resolve_type(&member.ty),
                });
                let members = members.collect();
                self.intern(Type::Tuple(members))
            }
            TypeKind::Function { parameters, result } => {
                let parameters = parameters.iter().map(|it| self.resolve_type(&it.ty)).collect();
                let result = self.resolve_type(result);
                self.intern(Type::Function(parameters, result))
            }
            TypeKind::Parenthesized(inner) => self.resolve_type(inner),
        }
    }

    pub(crate) fn resolve_types(&mut self, syntax: &[ast::Type]) -> Vec<TypeId> {
        syntax.iter().map(|ty| self.resolve_type(ty)).collect()
    }

    pub(crate) fn check_distinct<'n>(&mut self, names: impl Iterator<Item = &'n ast::Name>) {
        let mut seen = rustc_hash::FxHashMap::default();
        for name in names {
            if let Some(earlier) = seen.insert(&name.text, name.span) {
                self.report_duplicate(name, earlier);
            }
        }
    }

    pub(crate) fn resolve_type_name(
        &mut self,
        module: Option<&ast::Name>,
        name: &ast::Name,
    ) -> Option<TypeSymbol> {
        self.offer_names(module.unwrap_or(name));
        let found = match module {
            None => self.find_type(name),
            Some(module) => self
                .module_alias(&module.text)
                .and_then(|module| self.scopes[module].types.get(&*name.text).copied())
                .filter(|&symbol| self.is_visible(self.type_home(symbol))),
        };
        match found {
            Some(found) => {
                if let Some(symbol) = Symbol::of_type(found) {
                    self.note_use(&name.text, name.span, symbol, self.type_home(found));
                }
            }
            None => self.report_unknown_type(module, name),
        }
        found
    }

    pub(crate) fn type_parameter_count(&self, symbol: TypeSymbol) -> usize {
        match symbol {
            TypeSymbol::Class(class) => self.program.classes[class].type_parameters.len(),
            TypeSymbol::Alias(alias) => self.aliases[alias].type_parameters.len(),
            TypeSymbol::List => 1,
            TypeSymbol::Complete(_) => 0,
        }
    }

    pub(crate) fn apply_type(
        &mut self,
        symbol: TypeSymbol,
        name: &ast::Name,
        syntax: &[ast::Type],
        span: Span,
    ) -> TypeId {
        let mut arguments = self.resolve_types(syntax);
        let count = self.type_parameter_count(symbol);
        // `Comparable[Point]`, as in Java, says nothing more than `Comparable`.
        if count == 0 && self.library_class("Comparable").map(TypeSymbol::Class) == Some(symbol) {
            arguments.clear();
        }
        if arguments.len() != count {
            self.report_type_argument_count(&name.text, count, arguments.len(), span);
            return TypeId::ERROR;
        }
        let (parameters, ty) = match symbol {
            TypeSymbol::Complete(ty) => {
                if self.int_type(ty).is_some()
                    && !self.context.is_trusted
                    && self.spellings.get(&ty) != Some(&name.text)
                {
                    self.spellings.insert(ty, name.text.clone());
                }
                return ty;
            }
            TypeSymbol::List => return self.list_of(arguments[0]),
            TypeSymbol::Class(class) => {
                (self.program.classes[class].type_parameters.clone(), self.class_type(class))
            }
            TypeSymbol::Alias(alias) => {
                (self.aliases[alias].type_parameters.clone(), self.resolve_alias(alias))
            }
        };
        let ty = self.substitute(ty, &parameters, &arguments);
        if !parameters.is_empty()
            && self.trial_depth == 0
            && self.is_checked_in_full(self.context.module)
        {
            self.pending_bounds.push(PendingBound { parameters, arguments, span });
        }
        ty
    }

    pub(crate) fn report_type_argument_count(
        &mut self,
        name: &str,
        wanted: usize,
        given: usize,
        span: Span,
    ) {
        let message = match (wanted, given) {
            (0, _) => format!("`{name}` takes no type arguments"),
            (1, 0) => format!("`{name}` needs a type argument, as in `{name}[number]`"),
            (2, 0) if name == "map" => {
                "`map` needs two type arguments, as in `map[string: number]`".into()
            }
            (1, _) => format!("`{name}` takes 1 type argument, not {given}"),
            _ => format!("`{name}` takes {wanted} type arguments, not {given}"),
        };
        self.error(codes::TYPE_ARGUMENTS, span, message);
    }

    pub(crate) fn check_pending_bounds(&mut self) {
        for PendingBound { parameters, arguments, span } in std::mem::take(&mut self.pending_bounds)
        {
            if let Some((position, bound)) = self.broken_bound(&parameters, &arguments) {
                let subject = format!(
                    "the type parameter `{}`",
                    self.program.type_parameters[parameters[position]].name
                );
                self.report(self.bound_error(&subject, arguments[position], bound, span));
            }
        }
    }

    pub(crate) fn bound_error(
        &self,
        subject: &str,
        ty: TypeId,
        bound: TypeId,
        span: Span,
    ) -> Diagnostic {
        let (name, bound_name) = (self.spelled(ty), self.spelled(bound));
        let is_public =
            self.class_of(bound).is_none_or(|it| !self.classes[it].home.is_marked("internal"));
        let wanted = if is_public { format!("`{bound_name}`") } else { "an integer type".into() };
        let message = format!("{subject} needs a type that is {wanted}, and `{name}` is not");
        let error = Diagnostic::new(codes::BOUND, span, message);
        let is_own_class = self.class_of(ty).is_some_and(|it| !self.program.classes[it].in_library);
        match self.ty(ty) {
            Type::Parameter(_) if is_public => error.with_hint(format!("declare it as `[{name}: {bound_name}]`")),
            _ if is_own_class && bound_name == "Comparable" => error.with_hint(format!(
                "add `implements Comparable` to `{name}`, with a method `integer compareTo({name} other)`"
            )),
            _ => error,
        }
    }

    pub(crate) fn resolve_alias(&mut self, id: usize) -> TypeId {
        let alias = &mut self.aliases[id];
        let (syntax, module, parameters) =
            (alias.syntax, alias.home.module, alias.type_parameters.clone());
        match alias.progress {
            Progress::Done => {}
            Progress::Running => {
                let message =
                    format!("the type `{}` is defined in terms of itself", syntax.name.text);
                self.report(
                    Diagnostic::new(codes::CIRCULAR, syntax.name.span, message)
                        .with_hint("a class can contain itself; a `type` cannot"),
                );
            }
            Progress::Pending => {
                alias.progress = Progress::Running;
                let context =
                    Context { type_parameters: parameters.clone(), ..self.module_context(module) };
                self.aliases[id].ty = self.within(context, |checker| {
                    checker.resolve_bounds(&syntax.type_parameters, &parameters);
                    checker.resolve_type(&syntax.ty)
                });
                self.aliases[id].progress = Progress::Done;
            }
        }
        self.aliases[id].ty
    }

    pub(crate) fn add_type_parameters(
        &mut self,
        syntax: &[ast::TypeParameter],
    ) -> Vec<TypeParameterId> {
        self.check_distinct(syntax.iter().map(|parameter| &parameter.name));
        let add = |ast::TypeParameter { name, .. }: &ast::TypeParameter| {
            let parameter =
                TypeParameter { name: name.text.clone(), span: name.span, bounds: Vec::new() };
            let id = self.program.type_parameters.push(parameter);
            self.record(name.span, Symbol::TypeParameter(id));
            id
        };
        syntax.iter().map(add).collect()
    }

    pub(crate) fn resolve_bounds(
        &mut self,
        syntax: &[ast::TypeParameter],
        ids: &[TypeParameterId],
    ) {
        for (parameter, &id) in syntax.iter().zip(ids) {
            for written in &parameter.bounds {
                let bound = self.resolve_type(written);
                if self.class_of(bound).is_some() {
                    self.program.type_parameters[id].bounds.push(bound);
                } else if bound != TypeId::ERROR {
                    let message = format!(
                        "a bound must be an interface or a class, not `{}`",
                        self.spelled(bound)
                    );
                    let error = Diagnostic::new(codes::BOUND, written.span, message);
                    self.report(if self.is_numeric(bound) {
                        error.with_hint("`Numeric` stands for all numeric types")
                    } else {
                        error
                    });
                }
            }
        }
    }
}
