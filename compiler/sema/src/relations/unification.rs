//! Matches types that mention type parameters against others, to find what those stand for.

use super::Relations;
use crate::ids::TypeParameterId;
use crate::types::{Type, TypeId};

/// How the type that is found for a parameter must relate to the type that it was matched with.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Variance {
    Exact,
    /// It has to take values of that type.
    Takes,
    /// Its values have to fit that type.
    Fits,
}

#[derive(Clone)]
pub struct Inference {
    pub parameters: Vec<TypeParameterId>,
    pub evidence: Vec<Evidence>,
}

/// What a call has told of one type parameter.
#[derive(Clone, Copy, Default)]
pub struct Evidence {
    pub fixed: Option<TypeId>,
    pub takes: Option<TypeId>,
    pub fits: Option<TypeId>,
    /// What the expected type of the call needs it to be.
    pub required: Option<TypeId>,
    /// What the expected type of the call would take.
    pub welcome: Option<TypeId>,
}

impl Inference {
    pub fn new(parameters: &[TypeParameterId]) -> Self {
        Self {
            parameters: parameters.to_vec(),
            evidence: vec![Evidence::default(); parameters.len()],
        }
    }

    pub fn fix(&mut self, position: usize, ty: TypeId) {
        self.evidence[position].fixed = Some(ty);
    }

    pub fn fixed(&self, position: usize) -> Option<TypeId> {
        self.evidence[position].fixed
    }

    pub fn fixed_arguments(&self) -> Option<Vec<TypeId>> {
        self.evidence.iter().map(|evidence| evidence.fixed).collect()
    }

    /// With the error type, which fits everything, for those that are still open.
    pub fn arguments(&self) -> Vec<TypeId> {
        self.evidence.iter().map(|evidence| evidence.fixed.unwrap_or(TypeId::ERROR)).collect()
    }

    pub fn position(&self, ty: &Type) -> Option<usize> {
        let Type::Parameter(id) = ty else { return None };
        self.parameters.iter().position(|parameter| parameter == id)
    }
}

impl Relations<'_> {
    /// Gathers what makes the pattern, which mentions the parameters, match the actual type.
    pub fn unify(
        &self,
        pattern: TypeId,
        actual: TypeId,
        variance: Variance,
        inference: &mut Inference,
    ) {
        if !self.is_open(pattern, inference) {
            return;
        }
        if let Some(position) = inference.position(self.types.get(pattern)) {
            let evidence = &mut inference.evidence[position];
            match variance {
                Variance::Exact => evidence.fixed = Some(actual),
                Variance::Fits => evidence.fits = evidence.fits.or(Some(actual)),
                Variance::Takes => {
                    evidence.takes =
                        Some(evidence.takes.map_or(actual, |it| self.join(it, actual)));
                }
            }
            return;
        }
        let is_exact = variance == Variance::Exact;
        match (self.types.get(pattern).clone(), self.types.get(actual).clone()) {
            (Type::List(pattern), Type::List(actual)) => {
                self.unify(pattern, actual, Variance::Exact, inference)
            }
            (Type::List(pattern), Type::String) if !is_exact => {
                self.unify(pattern, TypeId::CHARACTER, Variance::Exact, inference);
            }
            (Type::Tuple(patterns), Type::Tuple(actuals)) => {
                for (pattern, actual) in patterns.iter().zip(&actuals) {
                    self.unify(pattern.ty, actual.ty, variance, inference);
                }
            }
            (Type::Function(patterns, result), Type::Function(actuals, actual_result)) => {
                let opposite = match variance {
                    Variance::Exact => Variance::Exact,
                    Variance::Takes => Variance::Fits,
                    Variance::Fits => Variance::Takes,
                };
                for (&pattern, &actual) in patterns.iter().zip(&actuals) {
                    self.unify(pattern, actual, opposite, inference);
                }
                self.unify(result, actual_result, variance, inference);
            }
            (Type::Named(class, patterns), Type::Named(other, actuals)) if class == other => {
                for (&pattern, &actual) in patterns.iter().zip(&actuals) {
                    self.unify(pattern, actual, Variance::Exact, inference);
                }
            }
            (Type::Union(patterns), _) => self.unify_union(&patterns, actual, variance, inference),
            _ if is_exact => {}
            (_, Type::Error) => self.fill(pattern, TypeId::ERROR, inference),
            _ if actual.is_dynamic() && variance == Variance::Takes => {
                self.fill(pattern, TypeId::ANY, inference)
            }
            (_, Type::Union(actuals)) => {
                actuals
                    .into_iter()
                    .for_each(|actual| self.unify(pattern, actual, variance, inference));
            }
            (_, Type::Named(class, _)) if variance == Variance::Fits => {
                if let Some(pattern) = self.as_class(pattern, class) {
                    self.unify(pattern, actual, variance, inference);
                }
            }
            (Type::Named(class, _), _) => {
                if let Some(actual) = self.as_class(actual, class) {
                    self.unify(pattern, actual, variance, inference);
                }
            }
            _ => {}
        }
    }

    /// A bare parameter in a union stands for what the other alternatives leave over.
    fn unify_union(
        &self,
        patterns: &[TypeId],
        actual: TypeId,
        variance: Variance,
        inference: &mut Inference,
    ) {
        let (bare, shaped): (Vec<TypeId>, Vec<TypeId>) = patterns.iter().partition(|&&it| {
            inference.position(self.types.get(it)).is_some() && self.is_open(it, inference)
        });
        let mut rest = self.types.alternatives(actual);
        for pattern in shaped {
            for &actual in &rest {
                self.unify(pattern, actual, variance, inference);
            }
            let taken =
                self.types.substitute(pattern, &inference.parameters, &inference.arguments());
            rest.retain(|&actual| !self.is_subtype(actual, taken));
        }
        if let (Some(&pattern), false) = (bare.first(), rest.is_empty()) {
            let rest = self.types.union(rest);
            self.unify(pattern, rest, variance, inference);
        }
    }

    /// Gives the parameters in the pattern a type to fall back on.
    pub fn fill(&self, pattern: TypeId, ty: TypeId, inference: &mut Inference) {
        for (&parameter, evidence) in inference.parameters.iter().zip(&mut inference.evidence) {
            if self.types.mentions(pattern, &|part| *part == Type::Parameter(parameter)) {
                evidence.fits = evidence.fits.or(Some(ty));
            }
        }
    }

    /// Whether the pattern mentions a parameter that has no type yet.
    pub fn is_open(&self, pattern: TypeId, inference: &Inference) -> bool {
        !inference.parameters.is_empty()
            && self.types.mentions(pattern, &|part| {
                inference.position(part).is_some_and(|it| inference.fixed(it).is_none())
            })
    }

    /// Notes what the result of the call is expected to be.
    pub fn expect_result(&self, result: TypeId, expected: TypeId, inference: &mut Inference) {
        if !self.is_open(result, inference) || expected.is_dynamic() || expected == TypeId::ERROR {
            return;
        }
        let mut wishes = Inference::new(&inference.parameters);
        self.unify(result, expected, Variance::Fits, &mut wishes);
        for (evidence, wish) in inference.evidence.iter_mut().zip(wishes.evidence) {
            (evidence.required, evidence.welcome) = (wish.fixed, wish.fits.or(wish.takes));
        }
    }

    /// The pattern with what is known or expected so far, if that leaves nothing open.
    pub fn anticipate(&self, pattern: TypeId, inference: &Inference) -> Option<TypeId> {
        let mut guess = inference.clone();
        for evidence in &mut guess.evidence {
            evidence.fixed = evidence.fixed.or(evidence.required).or(evidence.welcome);
        }
        if self.is_open(pattern, &guess) {
            return None;
        }
        Some(self.types.substitute(pattern, &guess.parameters, &guess.arguments()))
    }

    /// Fixes the open parameters in the pattern by whatever is known of them.
    pub fn force(&self, pattern: TypeId, inference: &mut Inference) {
        for (&parameter, evidence) in inference.parameters.iter().zip(&mut inference.evidence) {
            if self.types.mentions(pattern, &|part| *part == Type::Parameter(parameter)) {
                let Evidence { fixed, takes, fits, required, welcome } = *evidence;
                evidence.fixed = fixed.or(takes).or(required).or(fits).or(welcome);
            }
        }
    }

    /// The position of the first argument that does not meet a bound, and that bound.
    pub fn broken_bound(
        &self,
        parameters: &[TypeParameterId],
        arguments: &[TypeId],
    ) -> Option<(usize, TypeId)> {
        for (position, &parameter) in parameters.iter().enumerate() {
            for bound in self.types.bounds(parameter).to_vec() {
                let bound = self.types.substitute(bound, parameters, arguments);
                if !self.types.is_erroneous(bound) && !self.meets_bound(arguments[position], bound)
                {
                    return Some((position, bound));
                }
            }
        }
        None
    }
}
