//! Works out the type arguments of one call from its arguments and the expected type.

use crate::Checker;
use crate::body::{Element, Operand, OperandKind};
use crate::tree::TypeParameterId;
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
    evidence: Vec<Evidence>,
}

#[derive(Clone, Copy, Default)]
struct Evidence {
    fixed: Option<TypeId>,
    takes: Option<TypeId>,
    fits: Option<TypeId>,
    /// What the expected type of the call needs it to be.
    required: Option<TypeId>,
    /// What the expected type of the call would take.
    welcome: Option<TypeId>,
}

/// The arguments without a type of their own, each with the position of the type parameter that it
/// is passed as.
pub type Flexible<'o, 'a> = Vec<(usize, &'o Operand<'a>)>;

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

    fn position(&self, ty: &Type) -> Option<usize> {
        let Type::Parameter(id) = ty else { return None };
        self.parameters.iter().position(|parameter| parameter == id)
    }
}

impl<'a> Checker<'a> {
    /// Gathers what makes the pattern, which mentions the parameters, match the actual type.
    pub(crate) fn unify(
        &mut self,
        pattern: TypeId,
        actual: TypeId,
        variance: Variance,
        inference: &mut Inference,
    ) {
        if !self.is_open(pattern, inference) {
            return;
        }
        if let Some(position) = inference.position(self.ty(pattern)) {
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
        match (self.ty(pattern).clone(), self.ty(actual).clone()) {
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
        &mut self,
        patterns: &[TypeId],
        actual: TypeId,
        variance: Variance,
        inference: &mut Inference,
    ) {
        let (bare, shaped): (Vec<TypeId>, Vec<TypeId>) = patterns.iter().partition(|&&it| {
            inference.position(self.ty(it)).is_some() && self.is_open(it, inference)
        });
        let mut rest = self.alternatives(actual);
        for pattern in shaped {
            for &actual in &rest {
                self.unify(pattern, actual, variance, inference);
            }
            let taken = self.substitute(pattern, &inference.parameters, &inference.arguments());
            rest.retain(|&actual| !self.is_subtype(actual, taken));
        }
        if let (Some(&pattern), false) = (bare.first(), rest.is_empty()) {
            let rest = self.union(rest);
            self.unify(pattern, rest, variance, inference);
        }
    }

    /// Gives the parameters in the pattern a type to fall back on.
    fn fill(&mut self, pattern: TypeId, ty: TypeId, inference: &mut Inference) {
        for (&parameter, evidence) in inference.parameters.iter().zip(&mut inference.evidence) {
            if self.mentions(pattern, &|part| *part == Type::Parameter(parameter)) {
                evidence.fits = evidence.fits.or(Some(ty));
            }
        }
    }

    /// Whether the pattern mentions a parameter that has no type yet.
    pub(crate) fn is_open(&self, pattern: TypeId, inference: &Inference) -> bool {
        !inference.parameters.is_empty()
            && self.mentions(pattern, &|part| {
                inference.position(part).is_some_and(|it| inference.fixed(it).is_none())
            })
    }

    pub(crate) fn unify_operand<'o>(
        &mut self,
        pattern: TypeId,
        operand: &'o Operand<'a>,
        inference: &mut Inference,
        flexible: &mut Flexible<'o, 'a>,
    ) {
        if !self.is_open(pattern, inference) {
            return;
        }
        if let OperandKind::Typed(value) = &operand.kind {
            return self.unify(pattern, value.ty, Variance::Takes, inference);
        }
        let pattern = self.non_null(pattern);
        if let Some(position) = inference.position(self.ty(pattern)) {
            return flexible.push((position, operand));
        }
        match (&operand.kind, self.tuple_members(pattern)) {
            (OperandKind::Tuple(members), Some(patterns)) => {
                for (pattern, (_, member)) in patterns.iter().zip(members) {
                    self.unify_operand(pattern.ty, member, inference, flexible);
                }
            }
            (OperandKind::Collection(kind, elements), _)
                if let Some(pattern) = self.wanted_element(*kind, pattern) =>
            {
                if elements.is_empty() {
                    self.fill(pattern, TypeId::ANY, inference);
                }
                for Element { value, .. } in elements {
                    self.unify_operand(pattern, value, inference, flexible);
                }
            }
            _ => {
                if let Some(ty) = self.natural_type(operand) {
                    self.unify(pattern, ty, Variance::Takes, inference);
                }
            }
        }
    }

    /// Notes what the result of the call is expected to be.
    pub(crate) fn expect_result(
        &mut self,
        result: TypeId,
        expected: TypeId,
        inference: &mut Inference,
    ) {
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
    pub(crate) fn anticipate(&mut self, pattern: TypeId, inference: &Inference) -> Option<TypeId> {
        let mut guess = inference.clone();
        for evidence in &mut guess.evidence {
            evidence.fixed = evidence.fixed.or(evidence.required).or(evidence.welcome);
        }
        if self.is_open(pattern, &guess) {
            return None;
        }
        Some(self.substitute(pattern, &guess.parameters, &guess.arguments()))
    }

    /// Fixes each parameter that a value is passed as.
    pub(crate) fn solve(&mut self, inference: &mut Inference, flexible: &Flexible<'_, 'a>) {
        for position in 0..inference.parameters.len() {
            if inference.fixed(position).is_none() {
                let operands = flexible.iter().filter(|(it, _)| *it == position);
                let operands: Vec<&Operand> = operands.map(|&(_, operand)| operand).collect();
                inference.evidence[position].fixed = self.solve_one(position, inference, &operands);
            }
        }
        // A bound such as `S: Iterable[T]` tells `T`.
        for position in 0..inference.parameters.len() {
            let Some(ty) = inference.fixed(position) else { continue };
            for bound in self.program.type_parameters[inference.parameters[position]].bounds.clone()
            {
                self.unify(bound, ty, Variance::Takes, inference);
            }
        }
    }

    fn solve_one(
        &mut self,
        position: usize,
        inference: &Inference,
        operands: &[&Operand<'a>],
    ) -> Option<TypeId> {
        let Evidence { takes, required, welcome, .. } = inference.evidence[position];
        if takes.is_none() && operands.is_empty() {
            return None;
        }
        let allows = |checker: &mut Self, ty| {
            let mut arguments = inference.arguments();
            arguments[position] = ty;
            checker.broken_bound(&inference.parameters, &arguments).is_none()
        };
        let welcome = welcome.filter(|_| takes.is_none()).map(|ty| self.non_null(ty));
        for wish in required.into_iter().chain(welcome) {
            if takes.is_none_or(|ty| self.conversion_cost(ty, wish).is_some())
                && operands.iter().all(|operand| self.fit(operand, wish).is_some())
                && allows(self, wish)
            {
                return Some(wish);
            }
        }
        let common = self.common_type(takes, operands)?;
        // What a dynamic value or a constant is taken as has to meet the bounds.
        let substitute = match takes {
            Some(_) if common.is_object() => TypeId::NUMBER,
            None if operands.iter().all(|operand| self.fit(operand, TypeId::INTEGER).is_some()) => {
                TypeId::INTEGER
            }
            _ => common,
        };
        Some(if !allows(self, common) && allows(self, substitute) { substitute } else { common })
    }

    /// Fixes the open parameters in the pattern by whatever is known of them.
    pub(crate) fn force(&mut self, pattern: TypeId, inference: &mut Inference) {
        for (&parameter, evidence) in inference.parameters.iter().zip(&mut inference.evidence) {
            if self.mentions(pattern, &|part| *part == Type::Parameter(parameter)) {
                let Evidence { fixed, takes, fits, required, welcome } = *evidence;
                evidence.fixed = fixed.or(takes).or(required).or(fits).or(welcome);
            }
        }
    }

    /// The position of the first argument that does not meet a bound, and that bound.
    pub(crate) fn broken_bound(
        &mut self,
        parameters: &[TypeParameterId],
        arguments: &[TypeId],
    ) -> Option<(usize, TypeId)> {
        for (position, &parameter) in parameters.iter().enumerate() {
            for bound in self.program.type_parameters[parameter].bounds.clone() {
                let bound = self.substitute(bound, parameters, arguments);
                if !self.is_erroneous(bound) && !self.meets_bound(arguments[position], bound) {
                    return Some((position, bound));
                }
            }
        }
        None
    }
}
