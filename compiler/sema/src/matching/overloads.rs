//! Overload resolution: which of the functions that a name may mean a call takes.
//!
//! 1. The candidates come in tiers, from the innermost scope outwards. The first tier with an
//!    applicable function hides all later ones.
//! 2. A function is applicable if each argument has a parameter, the type arguments can be inferred
//!    within their bounds, and each argument then converts implicitly (`plans`).
//! 3. The applicable ones are ranked: by the summed cost of those conversions, then by having no
//!    rest parameter, by being less generic, and by leaving fewer parameters to their defaults.
//! 4. Among the best, the most specific wins: the one whose parameter types all widen to those of
//!    each other one. If there is none, the call is ambiguous.
//!
//! ```text
//! f(int x)  f(long x)  f(number x)  f[T](T x)       with a `short` argument
//!    20        20          30           0           are the costs: the generic one wins
//! ```
//!
//! Without it, `int` would beat `long` as the more specific.
//!
//! The choice cannot make a program unsound: whichever function wins, the body checker converts each
//! argument to its parameter's type again, and reports if it cannot. Arguments are checked once,
//! before the choice, and all that is done here only reads them, so nested calls take linear time.
//! The body checker adds the two cases that need more than types: it drops the candidates under
//! which a lambda's body has an error, and lets the run-time types of dynamic arguments choose.

use super::Matcher;
use super::plans::Plan;
use crate::library::LibraryClass;
use crate::operands::{Call, Overloads};
use crate::types::TypeId;

impl<'a> Matcher<'_, 'a> {
    /// The functions that take the arguments. C functions that need a number converted come after
    /// all others but the library's catch-alls.
    pub fn plans(&self, overloads: &Overloads, call: &Call<'a>) -> Vec<Plan<'a>> {
        let plans = self.first_tier(overloads, call, false);
        if plans.iter().all(|plan| self.is_catch_all(plan))
            && overloads.functions().any(|function| self.is_foreign(function))
        {
            let foreign = overloads.clone().filtered(|it| self.is_foreign(it.function));
            let converting = self.first_tier(&foreign, call, true);
            if !converting.is_empty() {
                return converting;
            }
        }
        plans
    }

    /// What the arguments cost, if some function takes them.
    pub fn call_cost(&self, overloads: &Overloads, call: &Call<'a>) -> Option<u32> {
        self.plans(overloads, call).iter().map(|plan| plan.cost).min()
    }

    /// The plans of the first tier that has any.
    fn first_tier(&self, overloads: &Overloads, call: &Call<'a>, for_c: bool) -> Vec<Plan<'a>> {
        for tier in &overloads.tiers {
            let plans: Vec<Plan> =
                tier.iter().filter_map(|it| self.assess_with(it, call, for_c).ok()).collect();
            if !plans.is_empty() {
                return plans;
            }
        }
        Vec::new()
    }

    /// The least wins: by the conversions, and then by how exactly the function is made for the call.
    pub fn rank(&self, plan: &Plan) -> (u32, bool, usize, usize) {
        let looseness = |&id| {
            let bounds = self.types.bounds(id);
            let is_narrow = |&bound: &TypeId| {
                [LibraryClass::Integral, LibraryClass::BitPattern]
                    .into_iter()
                    .any(|item| self.types.library_arguments(bound, item).is_some())
            };
            if bounds.iter().any(is_narrow) { 1 } else { 3 - bounds.len().min(1) }
        };
        let parameters = &plan.signature.parameters;
        let omitted = parameters.len().saturating_sub(plan.slots.len());
        (
            plan.cost,
            parameters.iter().any(|it| it.is_rest),
            plan.signature.type_parameters.iter().map(looseness).sum(),
            omitted,
        )
    }

    /// Whether the other plan takes all that this one does, and more.
    pub fn is_narrower(&self, plan: &Plan, other: &Plan) -> bool {
        let (own, others) = (self.wanted_types(plan), self.wanted_types(other));
        own != others
            && own.into_iter().zip(others).all(|(own, other)| self.relations.widens(own, other))
    }

    pub fn wanted_types(&self, plan: &Plan) -> Vec<TypeId> {
        let (signature, arguments) = (&plan.signature, plan.inference.arguments());
        plan.slots
            .iter()
            .map(|&slot| {
                self.types.substitute(
                    signature.parameters[slot].ty,
                    &signature.type_parameters,
                    &arguments,
                )
            })
            .collect()
    }

    /// Whether they are of one module, where declaring both has been reported.
    pub fn are_neighbours(&self, plans: &[Plan]) -> bool {
        let module = |plan: &Plan| self.functions.info(plan.candidate.function).home.module;
        plans.iter().all(|plan| module(plan) == module(&plans[0]))
    }

    /// Keeps the plans of the best rank, and gives the position of the most specific one.
    pub fn keep_best(&self, plans: &mut Vec<Plan>) -> Option<usize> {
        debug_assert!(plans.is_sorted_by_key(|plan| self.rank(plan)));
        let least = self.rank(plans.first()?);
        plans.retain(|plan| self.rank(plan) == least);
        (0..plans.len()).find(|&it| {
            (0..plans.len()).all(|other| other == it || self.is_narrower(&plans[it], &plans[other]))
        })
    }
}
