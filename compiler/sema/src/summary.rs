//! Findings in their final form: with nothing pending, and with no id of a type or a declaration.

use std::rc::Rc;

use collie_diagnostics::{Diagnostic, Span};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::findings::{Findings, PendingBound};
use crate::ids::ClassId;
use crate::index::{Completion, Index, Reference};
use crate::relations::Relations;
use crate::sources::ModuleId;
use crate::types::{TypeId, Types};
use crate::wording::Wording;

#[derive(Clone, Default)]
pub struct Summary {
    pub diagnostics: Vec<Diagnostic>,
    /// Pairs of a module and one whose declarations it uses.
    pub used_modules: FxHashSet<(ModuleId, ModuleId)>,
    pub used_mains: Vec<Span>,
    pub references: Vec<Reference>,
    pub types: Vec<(Span, Rc<str>)>,
    pub shorthands: Vec<Span>,
    pub completions: Vec<Completion>,
    /// Where the placeholder stands in a declaration.
    pub placeholder: Option<(ModuleId, Option<ClassId>)>,
}

impl Summary {
    /// Also checks the bounds that were pending.
    pub fn of(findings: Findings, types: &Types, relations: &Relations) -> Self {
        let Findings { mut diagnostics, vocabulary, pending_bounds, used_mains, .. } = findings;
        let wording = Wording { types, vocabulary: &vocabulary };
        for PendingBound { parameters, arguments, span } in pending_bounds {
            if let Some((position, bound)) = relations.broken_bound(&parameters, &arguments) {
                let name = &types.parameter(parameters[position]).name;
                let subject = format!("the type parameter `{name}`");
                diagnostics.push(wording.bound_error(&subject, arguments[position], bound, span));
            }
        }
        let mut records = findings.records.unwrap_or_default();
        let mut names: FxHashMap<TypeId, Rc<str>> = FxHashMap::default();
        let typed = records.types.into_iter().filter(|&(_, ty)| ty != TypeId::ERROR);
        let named = typed.map(|(span, ty)| {
            (span, names.entry(ty).or_insert_with(|| types.type_name(ty).into()).clone())
        });
        Self {
            diagnostics,
            used_modules: findings.used_modules.into_iter().collect(),
            used_mains,
            references: records.references,
            types: named.collect(),
            shorthands: records.shorthands,
            completions: records.offers.pop().unwrap_or_default(),
            placeholder: records.placeholder,
        }
    }

    pub fn append(&mut self, later: Self) {
        self.diagnostics.extend(later.diagnostics);
        self.used_modules.extend(later.used_modules);
        self.used_mains.extend(later.used_mains);
        self.references.extend(later.references);
        self.types.extend(later.types);
        self.shorthands.extend(later.shorthands);
        if !later.completions.is_empty() {
            self.completions = later.completions;
        }
        self.placeholder = later.placeholder.or(self.placeholder);
    }

    pub fn index(&self) -> Index {
        // The sort is stable, so of two references at one span the later comes first, and stays.
        let mut references: Vec<Reference> = self.references.iter().rev().copied().collect();
        references.sort_by_key(|it| it.span);
        references.dedup_by_key(|it| it.span);
        Index {
            references,
            types: self.types.iter().cloned().collect(),
            shorthands: self.shorthands.clone(),
            completions: self.completions.clone(),
        }
    }
}
