//! Makes the call of the function that overload resolution picks (`matching::overloads`), and settles
//! the cases that types alone cannot.

use collie_diagnostics::Diagnostic;

use crate::body::BodyChecker;
use crate::codes;
use crate::matching::Plan;
use crate::operands::{Call, Operand, Overloads};
use crate::relations::cost;
use crate::tree::{Expression, Logic};
use crate::types::TypeId;

impl<'a> BodyChecker<'_, 'a> {
    /// Makes the call, or gives it back if no function applies.
    pub(in crate::body) fn try_call(
        &mut self,
        overloads: &Overloads,
        call: Call<'a>,
    ) -> Result<Expression, Box<Call<'a>>> {
        let mut plans = self.matcher().plans(overloads, &call);
        let has_lambda = call.operands().any(|it| it.as_callable().is_some());
        if plans.len() > 1 {
            plans.sort_by_cached_key(|plan| self.matcher().rank(plan));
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

    /// Drops the plans under which a lambda has an error, unless that is all of them.
    fn try_lambdas(&mut self, plans: &mut Vec<Plan<'a>>, call: &Call<'a>) {
        let mut working = plans.clone();
        working.retain(|plan| {
            self.trial(|checker| checker.complete(plan.clone(), call.clone())).is_some()
        });
        if working.is_empty() { plans.truncate(1) } else { *plans = working }
    }

    fn best_plan(&mut self, mut plans: Vec<Plan<'a>>, call: &Call<'a>) -> Option<Plan<'a>> {
        if plans.len() <= 1 {
            return plans.pop();
        }
        let narrowest = self.matcher().keep_best(&mut plans);
        let is_excused = self.function(plans[0].candidate.function).in_library
            || call.operands().any(|it| it.ty().is_some_and(|ty| self.types.is_erroneous(ty)))
            || self.members().have_same_parameters(
                plans[0].candidate.function,
                plans[plans.len() - 1].candidate.function,
                None,
            ) && self.matcher().are_neighbours(&plans);
        if narrowest.is_none() && !is_excused {
            self.report_ambiguity(&plans, call);
        }
        Some(plans.swap_remove(narrowest.unwrap_or(0)))
    }

    fn report_ambiguity(&mut self, plans: &[Plan], call: &Call) {
        let [first, second] = [0, 1].map(|it| plans[it].candidate.function);
        let [a, b] = [first, second].map(|function| self.describe_function(function));
        let modules = [first, second].map(|function| {
            &self.declarations.sources.modules[self.function(function).home.module].name
        });
        let error = match modules {
            [one, other] if one != other => {
                let name = self.function(first).name;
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
            if !self.evaluate_ahead([&mut *element], &mut setup) || may_be_dynamic(&element.value) {
                element.value = self.stash_operand(element.value.clone(), &mut setup);
            }
        }
        let mut arms = Vec::new();
        while !plans.is_empty() {
            let is_widest = |checker: &mut Self, it: usize| {
                (0..plans.len())
                    .all(|other| !checker.matcher().is_narrower(&plans[other], &plans[it]))
            };
            let next = (0..plans.len()).find(|&it| is_widest(self, it)).unwrap_or(0);
            let plan = plans.remove(next);
            let passed = call
                .passed(&plan.candidate)
                .map(|it| it.element.value.typed().filter(|_| it.element.spread.is_none()));
            let later: Vec<_> = plans.iter().map(|it| self.matcher().wanted_types(it)).collect();
            let wanted = self.matcher().wanted_types(&plan).into_iter().enumerate();
            let tests = passed.zip(wanted).filter_map(|(value, (position, ty))| {
                // The last function that wants a number takes any, by its value.
                let takes_number = |types: &Vec<TypeId>| {
                    types
                        .get(position)
                        .is_some_and(|&it| self.types.is_numeric(it) || it.is_object())
                };
                let is_last = self.types.is_numeric(ty) && !later.iter().any(takes_number);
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

fn may_be_dynamic(operand: &Operand) -> bool {
    let mut outcomes = Vec::new();
    operand.outcomes(&mut outcomes);
    operand.typed().is_none() && outcomes.iter().any(|it| it.ty().is_some_and(TypeId::is_dynamic))
}
