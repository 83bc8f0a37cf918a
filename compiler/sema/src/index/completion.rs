//! Finds what could stand in place of the name that an editor has put at its cursor.

use collie_diagnostics::Span;
use collie_syntax::ast;

use super::Symbol;
use crate::body::{Head, Local, Operand, TypeHead};
use crate::calls::Overloads;
use crate::symbols::{Member, ModuleScope};
use crate::types::TypeId;
use crate::{Checker, typing};

/// The name that asks for [`crate::Index::completions`], where it is read as a value or a type.
pub const PLACEHOLDER: &str = "__cursor__";

#[derive(Clone, Debug)]
pub struct Completion {
    pub name: String,
    /// Absent for what is built into the compiler.
    pub declaration: Option<Span>,
}

type Offer = (String, Option<Symbol>);

impl<'a> Checker<'a> {
    /// At the placeholder, offers all that needs nothing before it, the innermost first.
    pub(crate) fn offer_names(&mut self, name: &ast::Name) {
        if !self.is_placeholder(name) {
            return;
        }
        let mut offers = Vec::new();
        for (name, local) in self.context.scopes.iter().rev().flatten() {
            let symbol = match local {
                Local::Variable(variable) => Symbol::Variable(*variable),
                Local::Functions(overloads) => Symbol::Function(overloads[0]),
            };
            offers.push((name.to_string(), Some(symbol)));
        }
        let this = self.owner_type(self.context.owner);
        let declared = self.declared_member_names(this);
        for name in declared {
            let value = self.value_member(this, name).map(|(_, symbol)| symbol);
            let method = self.find_methods(this, name).first().copied().map(Symbol::Function);
            offers.extend(value.or(method).map(|symbol| (name.into(), Some(symbol))));
        }
        offers.extend(self.visible_scopes().flat_map(|scope| self.exports(scope)));
        let imports = &self.sources.modules[self.context.module].imports;
        offers.extend(imports.iter().filter_map(|import| Some((import.alias.clone()?, None))));
        offers.extend(typing::BUILT_IN_NAMES.iter().map(|&name| (name.into(), None)));
        self.offer(offers);
    }

    /// At the placeholder, offers all that may follow the head and a `.`.
    pub(crate) fn offer_members(&mut self, head: &Head<'a>, name: &ast::Name) {
        if !self.is_placeholder(name) {
            return;
        }
        let offers = match head {
            Head::Value(receiver) => {
                let ty = self.settle(receiver.clone()).ty;
                self.common_members(ty)
            }
            Head::Base(this) => self.common_members(this.ty),
            Head::Type(head) => self.static_members(head),
            Head::Module(module) => self.exports(&self.scopes[*module]),
        };
        self.offer(offers);
    }

    fn is_placeholder(&self, name: &ast::Name) -> bool {
        self.options.index && name.text == PLACEHOLDER
    }

    fn offer(&mut self, mut offers: Vec<Offer>) {
        offers.retain(|(name, _)| collie_syntax::is_identifier(name) && name != PLACEHOLDER);
        if !offers.is_empty() {
            self.index.offers = offers;
        }
    }

    fn exports(&self, scope: &ModuleScope<'a>) -> Vec<Offer> {
        let variables = (scope.variables.iter())
            .map(|(name, &it)| (name, Some(Symbol::Variable(it)), self.variables[it].home));
        let functions = (scope.functions.iter())
            .map(|(name, it)| (name, Some(Symbol::Function(it[0])), self.functions[it[0]].home));
        let types =
            scope.types.iter().map(|(name, &it)| (name, Symbol::of_type(it), self.type_home(it)));
        let all = types.chain(variables).chain(functions);
        let usable = all.filter(|&(.., home)| self.is_visible(home) && self.is_accessible(home));
        usable.map(|(name, symbol, _)| (name.to_string(), symbol)).collect()
    }

    /// The members that all alternatives of the type have, apart from `null`.
    fn common_members(&mut self, ty: TypeId) -> Vec<Offer> {
        let present = self.non_null(ty);
        let mut names: Vec<&str> = self.extension_members.keys().copied().collect();
        names.extend(self.visible_scopes().flat_map(|scope| scope.functions.keys()));
        let mut common: Option<Vec<Offer>> = None;
        for alternative in self.alternatives(present).into_iter().filter(|&it| it != TypeId::ERROR)
        {
            names.extend(self.declared_member_names(alternative));
            let mut offers = self.instance_members(alternative, &names);
            if let Some(earlier) = &common {
                offers.retain(|(name, _)| earlier.iter().any(|(other, _)| other == name));
            }
            common = Some(offers);
        }
        common.unwrap_or_default()
    }

    /// Those of the names that a value of the type answers to, and its built-in members.
    fn instance_members(&mut self, ty: TypeId, names: &[&str]) -> Vec<Offer> {
        let mut offers = Vec::new();
        for &name in names {
            let symbol = match self.value_member(ty, name) {
                Some((Member::Field(_) | Member::Column(_), symbol)) => Some(symbol),
                _ => {
                    let overloads = self.methods_of(&Operand::of_type(ty), name);
                    self.first_usable(&overloads.filtered(|it| it.takes_receiver))
                }
            };
            offers.extend(symbol.map(|symbol| (name.to_owned(), Some(symbol))));
        }
        let in_tuple = self.tuple_members(ty).into_iter().flatten().filter_map(|it| it.name);
        let built_in = in_tuple.chain(["length", "name", "ordinal"].map(String::from));
        offers.extend(built_in.filter(|it| self.has_built_in_member(ty, it)).map(|it| (it, None)));
        offers
    }

    fn static_members(&mut self, head: &TypeHead) -> Vec<Offer> {
        let ty = self.head_type(head);
        let mut names = self.declared_member_names(ty);
        names.extend(self.extension_members.keys());
        let mut offers = Vec::new();
        for name in names {
            let symbol = match self.value_member(ty, name) {
                Some((Member::Static(_) | Member::Case(_), symbol)) => Some(symbol),
                _ => {
                    let overloads = self.statics_of(head, name);
                    self.first_usable(&overloads)
                }
            };
            offers.extend(symbol.map(|symbol| (name.to_owned(), Some(symbol))));
        }
        let extensions = self.extensions.iter().filter(|it| it.target == ty);
        for (&name, &constant) in extensions.flat_map(|extension| &extension.constants) {
            offers.push((name.into(), Some(Symbol::Variable(constant))));
        }
        let limits =
            ["MIN_VALUE", "MAX_VALUE"].into_iter().filter(|it| self.limit_of(ty, it).is_some());
        let values = self.enum_cases(ty).map(|_| "values");
        let wrap = self.int_type(ty).map(|_| "wrap");
        offers.extend(limits.chain(wrap).chain(values).map(|name| (name.into(), None)));
        offers
    }

    fn value_member(&mut self, ty: TypeId, name: &str) -> Option<(Member, Symbol)> {
        let (owner, member) = self.find_value_member(ty, name)?;
        let class = self.class_of(owner)?;
        let is_usable = self.is_accessible(self.value_home(class, member));
        is_usable.then(|| (member, Symbol::of_member(class, member)))
    }

    fn first_usable(&self, overloads: &Overloads) -> Option<Symbol> {
        let mut functions = overloads.functions();
        functions.find(|&it| self.is_accessible(self.functions[it].home)).map(Symbol::Function)
    }
}
