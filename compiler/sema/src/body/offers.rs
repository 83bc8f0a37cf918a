//! Finds what could stand in place of the name that an editor has put at its cursor.

use collie_diagnostics::Span;
use collie_syntax::ast;

use super::BodyChecker;
use super::expressions::Head;
use crate::candidates::TypeHead;
use crate::checked::CheckedBody;
use crate::declarations::Member;
use crate::index::{Completion, PLACEHOLDER};
use crate::operands::{Operand, Overloads};
use crate::sources::ModuleId;
use crate::types::{BUILT_IN_NAMES, TypeId};

/// A name, and its declaration unless it is built in.
type Offer = (String, Option<Span>);

impl<'a> BodyChecker<'_, 'a> {
    /// Offers the names of the scope, for a placeholder that stands in a declaration.
    pub fn offer_outside_code(mut self) -> CheckedBody {
        self.offer_names_here();
        self.finish()
    }

    /// At the placeholder, offers all that needs nothing before it.
    pub(super) fn offer_names(&mut self, name: &ast::Name) {
        if self.findings.is_placeholder(name) {
            self.offer_names_here();
        }
    }

    /// The same if the placeholder has just been read as a type.
    pub(super) fn offer_names_if_asked(&mut self) {
        if self.findings.records.as_mut().is_some_and(|it| it.placeholder.take().is_some()) {
            self.offer_names_here();
        }
    }

    /// The innermost first.
    fn offer_names_here(&mut self) {
        let mut offers = Vec::new();
        for (name, local) in self.context.scopes.iter().rev().flatten() {
            offers.push((name.to_string(), Some(self.declaration_of(local))));
        }
        let this = self.declarations.owner_type(self.scope.owner);
        for name in self.members().declared_member_names(this) {
            let value = self.value_member(this, name).map(|(_, declaration)| declaration);
            let method =
                self.members().find_methods(this, name).first().map(|&it| self.function(it).span);
            offers.extend(value.or(method).map(|declaration| (name.into(), Some(declaration))));
        }
        offers.extend(self.scope.visible_modules().flat_map(|module| self.exports(module)));
        let imports = &self.declarations.sources.modules[self.scope.module].imports;
        offers.extend(imports.iter().filter_map(|import| Some((import.alias.clone()?, None))));
        offers.extend(BUILT_IN_NAMES.iter().map(|&name| (name.into(), None)));
        self.offer(offers);
    }

    fn offer(&mut self, mut offers: Vec<Offer>) {
        offers.retain(|(name, _)| collie_syntax::is_identifier(name) && name != PLACEHOLDER);
        if let Some(records) = self.findings.records.as_mut().filter(|_| !offers.is_empty()) {
            let offers =
                offers.into_iter().map(|(name, declaration)| Completion { name, declaration });
            records.offers.push(offers.collect());
        }
    }

    fn exports(&self, module: ModuleId) -> Vec<Offer> {
        let scope = &self.declarations.modules[module];
        let variables =
            self.visible_variables(module).into_iter().map(|it| (it.name, Some(it.span), it.home));
        let functions = scope.functions.values().map(|it| self.function(it[0]));
        let functions = functions.map(|it| (it.name, Some(it.span), it.home));
        let types = scope.types.iter().map(|(&name, &it)| {
            (name, self.declarations.type_span(it), self.declarations.type_home(it))
        });
        let all = types.chain(variables).chain(functions);
        let usable =
            all.filter(|&(.., home)| self.scope.is_visible(home) && self.scope.is_accessible(home));
        usable.map(|(name, declaration, _)| (name.into(), declaration)).collect()
    }

    /// At the placeholder, offers all that may follow the head and a `.`.
    pub(super) fn offer_members(&mut self, head: &Head<'a>, name: &ast::Name) {
        if !self.findings.is_placeholder(name) {
            return;
        }
        let offers = match head {
            Head::Value(receiver) => {
                let ty = self.settle(receiver.clone()).ty;
                self.common_members(ty)
            }
            Head::Base(this) => self.common_members(this.ty),
            Head::Type(head) => self.static_members(head),
            Head::Module(module) => self.exports(*module),
        };
        self.offer(offers);
    }

    /// The members that all alternatives of the type have, apart from `null`.
    fn common_members(&self, ty: TypeId) -> Vec<Offer> {
        let present = self.types.non_null(ty);
        let mut names: Vec<&str> = self.declarations.extension_members.keys().copied().collect();
        names.extend(
            self.scope
                .visible_modules()
                .flat_map(|it| self.declarations.modules[it].functions.keys()),
        );
        let mut common: Option<Vec<Offer>> = None;
        for alternative in
            self.types.alternatives(present).into_iter().filter(|&it| it != TypeId::ERROR)
        {
            names.extend(self.members().declared_member_names(alternative));
            let mut offers = self.instance_members(alternative, &names);
            if let Some(earlier) = &common {
                offers.retain(|(name, _)| earlier.iter().any(|(other, _)| other == name));
            }
            common = Some(offers);
        }
        common.unwrap_or_default()
    }

    /// Those of the names that a value of the type answers to, and its built-in members.
    fn instance_members(&self, ty: TypeId, names: &[&str]) -> Vec<Offer> {
        let mut offers = Vec::new();
        for &name in names {
            let declaration = match self.value_member(ty, name) {
                Some((Member::Field(_) | Member::Column(_), declaration)) => Some(declaration),
                _ => {
                    let overloads = self.methods_of(&Operand::of_type(ty), name);
                    self.first_usable(&overloads.filtered(|it| it.takes_receiver))
                }
            };
            offers.extend(declaration.map(|declaration| (name.to_owned(), Some(declaration))));
        }
        let in_tuple = self.types.tuple_members(ty).into_iter().flatten().filter_map(|it| it.name);
        let built_in = in_tuple.chain(["length", "name", "ordinal"].map(String::from));
        offers.extend(
            built_in.filter(|it| self.types.has_built_in_member(ty, it)).map(|it| (it, None)),
        );
        offers
    }

    fn static_members(&self, head: &TypeHead) -> Vec<Offer> {
        let ty = self.candidates().head_type(head);
        let mut names = self.members().declared_member_names(ty);
        names.extend(self.declarations.extension_members.keys());
        let mut offers = Vec::new();
        for name in names {
            let declaration = match self.value_member(ty, name) {
                Some((Member::Static(_) | Member::Case(_), declaration)) => Some(declaration),
                _ => {
                    let overloads = self.candidates().statics_of(head, name);
                    self.first_usable(&overloads)
                }
            };
            offers.extend(declaration.map(|declaration| (name.to_owned(), Some(declaration))));
        }
        let extensions = self.declarations.extensions.iter().filter(|it| it.target == ty);
        for (&name, &constant) in extensions.flat_map(|extension| &extension.constants) {
            offers.push((name.into(), Some(self.declarations.statics[constant].span)));
        }
        let limits = ["MIN_VALUE", "MAX_VALUE"]
            .into_iter()
            .filter(|it| self.types.limit_of(ty, it).is_some());
        let values = self.types.enum_cases(ty).map(|_| "values");
        let wrap = self.types.int_type(ty).map(|_| "wrap");
        offers.extend(limits.chain(wrap).chain(values).map(|name| (name.into(), None)));
        offers
    }

    fn value_member(&self, ty: TypeId, name: &str) -> Option<(Member, Span)> {
        let (owner, member) = self.members().find_value_member(ty, name)?;
        let class = self.types.class_of(owner)?;
        let is_usable = self.scope.is_accessible(self.declarations.value_home(class, member));
        is_usable.then(|| (member, self.declarations.member_span(class, member)))
    }

    fn first_usable(&self, overloads: &Overloads) -> Option<Span> {
        let mut functions = overloads.functions();
        functions
            .find(|&it| self.scope.is_accessible(self.function(it).home))
            .map(|it| self.function(it).span)
    }
}
