//! Chooses among the functions that take the arguments of a call.

use collie_diagnostics::Diagnostic;

use super::matching::Plan;
use super::{Call, Overloads};
use crate::body::Operand;
use crate::tree::{Expression, Logic};
use crate::types::TypeId;
use crate::typing::cost;
use crate::{Checker, codes};

impl<'a> Checker<'a> {
    /// Makes the call, or gives it back if no function applies.
    pub(crate) fn try_call(
        &mut self,
        overloads: &Overloads,
        call: Call<'a>,
    ) -> Result<Expression, Box<Call<'a>>> {
        let mut plans = self.plans(overloads, &call);
        let has_lambda = call.operands().any(|it| it.as_callable().is_some());
        if plans.len() > 1 {
            plans.sort_by_cached_key(|plan| self.rank(plan));
            match has_lambda {
                // Trials within trials would take exponential time, so this call fits anything.
                true if self.trial_depth > 0 => return Ok(Expression::error(call.span)),
                true => self.try_lambdas(&mut plans, &call),
                false => {}
            }
        }
        let is_dynamic = plans.first().is_some_and(|best| best.cost >= cost::CHECKED);
        if is_dynamic && plans.len() > 1 && !has_lambda {
            return Ok(self.choose_at_run_time(plans, call));
        }
        match self.best_plan(plans, &call) {
            Some(plan) => {
                self.warn_if_passed_over(overloads, &plan, &call);
                Ok(self.complete(plan, call))
            }
            None => Err(Box::new(call)),
        }
    }

    /// What the arguments cost, if some function takes them.
    pub(crate) fn call_cost(&mut self, overloads: &Overloads, call: &Call<'a>) -> Option<u32> {
        self.plans(overloads, call).iter().map(|plan| plan.cost).min()
    }

    /// The functions that take the arguments. C functions that need a number converted come after
    /// all others but the library's catch-alls.
    pub(super) fn plans(&mut self, overloads: &Overloads, call: &Call<'a>) -> Vec<Plan<'a>> {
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

    /// The plans of the first tier that has any.
    fn first_tier(&mut self, overloads: &Overloads, call: &Call<'a>, for_c: bool) -> Vec<Plan<'a>> {
        for tier in &overloads.tiers {
            let plans: Vec<Plan> =
                tier.iter().filter_map(|it| self.assess_with(it, call, for_c).ok()).collect();
            if !plans.is_empty() {
                return plans;
            }
        }
        Vec::new()
    }

    /// Drops the plans under which a lambda has an error, unless that is all of them.
    fn try_lambdas(&mut self, plans: &mut Vec<Plan<'a>>, call: &Call<'a>) {
        let facts = self.facts();
        let mut working = plans.clone();
        working.retain(|plan| {
            self.trial(|checker| checker.complete(plan.clone(), call.clone())).is_some()
        });
        self.assume(facts);
        if working.is_empty() { plans.truncate(1) } else { *plans = working }
    }

    /// The least wins: by the conversions, and then by how exactly the function is made for the call.
    fn rank(&self, plan: &Plan) -> (u32, bool, usize, usize) {
        let looseness = |&id| {
            let bounds = &self.program.type_parameters[id].bounds;
            let is_narrow = |&bound: &TypeId| {
                ["Integral", "BitPattern"]
                    .iter()
                    .any(|name| self.library_arguments(bound, name).is_some())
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

    fn best_plan(&mut self, mut plans: Vec<Plan<'a>>, call: &Call<'a>) -> Option<Plan<'a>> {
        if plans.len() <= 1 {
            return plans.pop();
        }
        let least = self.rank(&plans[0]);
        plans.retain(|plan| self.rank(plan) == least);
        let narrowest = (0..plans.len()).find(|&it| {
            (0..plans.len()).all(|other| other == it || self.is_narrower(&plans[it], &plans[other]))
        });
        let is_excused = self.program.functions[plans[0].candidate.function].in_library
            || call.operands().any(|it| it.ty().is_some_and(|ty| self.is_erroneous(ty)))
            || self.have_same_parameters(
                plans[0].candidate.function,
                plans[plans.len() - 1].candidate.function,
                None,
            ) && self.are_neighbours(&plans);
        if narrowest.is_none() && !is_excused {
            self.report_ambiguity(&plans, call);
        }
        Some(plans.swap_remove(narrowest.unwrap_or(0)))
    }

    /// Whether they are of one module, where declaring both has been reported.
    fn are_neighbours(&self, plans: &[Plan]) -> bool {
        let module = |plan: &Plan| self.functions[plan.candidate.function].home.module;
        plans.iter().all(|plan| module(plan) == module(&plans[0]))
    }

    /// Whether the other plan takes all that this one does, and more.
    fn is_narrower(&mut self, plan: &Plan, other: &Plan) -> bool {
        let (own, others) = (self.wanted_types(plan), self.wanted_types(other));
        own != others && own.into_iter().zip(others).all(|(own, other)| self.widens(own, other))
    }

    fn wanted_types(&mut self, plan: &Plan) -> Vec<TypeId> {
        let (signature, arguments) = (&plan.signature, plan.inference.arguments());
        plan.slots
            .iter()
            .map(|&slot| {
                self.substitute(
                    signature.parameters[slot].ty,
                    &signature.type_parameters,
                    &arguments,
                )
            })
            .collect()
    }

    fn report_ambiguity(&mut self, plans: &[Plan], call: &Call) {
        let [first, second] = [0, 1].map(|it| plans[it].candidate.function);
        let [a, b] = [first, second].map(|function| self.describe_function(function));
        let modules = [first, second]
            .map(|function| &self.sources.modules[self.functions[function].home.module].name);
        let error = match modules {
            [one, other] if one != other => {
                let name = self.functions[first].name;
                Diagnostic::new(
                    codes::AMBIGUOUS_NAME,
                    call.span,
                    format!("`{name}` is ambiguous: both `{one}` and `{other}` declare it"),
                )
                .with_hint(format!(
                    "import one under a name, `using {other} as other;`, and write `other.{name}`"
                ))
            }
            _ => Diagnostic::new(
                codes::AMBIGUOUS_CALL,
                call.span,
                format!("this call is ambiguous: it fits `{a}` as well as `{b}`"),
            )
            .with_hint("convert an argument with `as` to the type that is meant"),
        };
        self.report(error);
    }

    /// Where dynamic arguments fit several functions, their run-time types decide.
    fn choose_at_run_time(&mut self, mut plans: Vec<Plan<'a>>, mut call: Call<'a>) -> Expression {
        let mut setup = Vec::new();
        for element in call.elements_mut() {
            // The tests need all arguments, so one that waits for a type gets its own.
            if !self.evaluate_ahead([&mut *element], &mut setup) {
                element.value = self.stash_operand(element.value.clone(), &mut setup);
            }
        }
        let mut arms = Vec::new();
        while !plans.is_empty() {
            let is_widest = |checker: &mut Self, it: usize| {
                (0..plans.len()).all(|other| !checker.is_narrower(&plans[other], &plans[it]))
            };
            let next = (0..plans.len()).find(|&it| is_widest(self, it)).unwrap_or(0);
            let plan = plans.remove(next);
            let passed = call
                .passed(&plan.candidate)
                .map(|it| it.element.value.typed().filter(|_| it.element.spread.is_none()));
            let later: Vec<_> = plans.iter().map(|it| self.wanted_types(it)).collect();
            let wanted = self.wanted_types(&plan).into_iter().enumerate();
            let tests = passed.zip(wanted).filter_map(|(value, (position, ty))| {
                // The last function that wants a number takes any, by its value.
                let takes_number = |types: &Vec<TypeId>| {
                    types.get(position).is_some_and(|&it| self.is_numeric(it) || it.is_object())
                };
                let is_last = self.is_numeric(ty) && !later.iter().any(takes_number);
                let is = |ty| Some(value.filter(|it| it.ty.is_dynamic())?.clone().is(ty));
                if is_last {
                    Some(is(ty)?.combined(Logic::Or, is(TypeId::NUMBER)?))
                } else {
                    is(ty)
                }
            });
            let test = tests
                .reduce(|a, b| a.combined(Logic::And, b))
                .unwrap_or(Expression::bool(true, call.span));
            arms.push((test, Operand::from(self.complete(plan, call.clone()))));
        }
        self.settle(Operand::first_of(arms, call.span)).after(setup)
    }
}
