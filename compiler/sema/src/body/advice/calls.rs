//! Calls that no function takes. The closest candidate leads.

use collie_diagnostics::{Diagnostic, Span};
use collie_syntax::ast;

use crate::body::BodyChecker;
use crate::matching::Mismatch;
use crate::operands::{Call, Candidate, Operand, Overloads};
use crate::tree::Expression;
use crate::types::TypeId;
use crate::wording::{counted, listed};
use crate::{codes, suggest};

/// How many other overloads a message shows.
const MAX_ALTERNATIVES: usize = 3;
/// Among how many arguments a swapped pair is looked for.
const MAX_SWAPPED: usize = 6;

impl<'a> BodyChecker<'_, 'a> {
    pub(in crate::body) fn report_call(
        &mut self,
        overloads: &Overloads,
        call: &Call<'a>,
    ) -> Expression {
        let mut failures: Vec<(&Candidate, Mismatch)> = overloads
            .tiers
            .iter()
            .flatten()
            .filter_map(|it| Some((it, self.matcher().assess_with(it, call, true).err()?)))
            .collect();
        failures.sort_by_key(|(candidate, mismatch)| {
            distance(mismatch, call.passed(candidate).count())
        });
        let Some((closest, mismatch)) = failures.first() else {
            return self.error(
                codes::UNKNOWN_NAME,
                call.span,
                format!("the library lacks `{}`", overloads.name),
            );
        };
        // The lambda of a wrong call is not checked, and a broken signature takes nothing.
        let signature = self.signature(closest.function);
        if signature.parameters.iter().any(|it| self.types.is_erroneous(it.ty))
            || call.operands().any(|it| it.is_error())
        {
            return Expression::error(call.span);
        }
        let Some(mut error) = self.call_error(&overloads.name, closest, mismatch, call) else {
            return Expression::error(call.span);
        };
        let mut forms: Vec<String> = Vec::new();
        for (candidate, _) in &failures {
            let form =
                self.signature(candidate.function).describe(self.wording(), &candidate.known);
            forms.extend((!forms.contains(&form)).then_some(form));
        }
        let declaration = self.function(closest.function).span;
        match &forms[..] {
            [_] if !self.declarations.is_in_library(declaration) => {
                error = error.with_related(declaration, "declared here")
            }
            [only] => error.notes.insert(0, format!("it is declared as `{only}`")),
            [first, others @ ..] => {
                let mut others: Vec<String> =
                    others.iter().map(|form| format!("`{form}`")).collect();
                if others.len() > MAX_ALTERNATIVES {
                    let more = format!("{} more", others.len() - MAX_ALTERNATIVES);
                    others.splice(MAX_ALTERNATIVES.., [more]);
                }
                error.notes.splice(
                    0..0,
                    [
                        format!("the closest is `{first}`"),
                        format!("there is also {}", listed(&others, "and")),
                    ],
                );
            }
            [] => {}
        }
        self.fail(error)
    }

    /// Nothing if it has been reported inside an argument.
    fn call_error(
        &mut self,
        name: &str,
        candidate: &Candidate,
        mismatch: &Mismatch,
        call: &Call<'a>,
    ) -> Option<Diagnostic> {
        let signature = self.signature(candidate.function);
        let passed: Vec<_> = call.passed(candidate).collect();
        let hidden = passed.len() - call.arguments.len();
        let error = |span: Span, message: String| Diagnostic::new(codes::ARGUMENTS, span, message);
        let span_of = |position: usize| {
            passed[position]
                .name
                .as_ref()
                .map_or(passed[position].element.value.span, |&(_, span)| span)
        };
        Some(match *mismatch {
            Mismatch::TooMany(position) => {
                let most = if signature.parameters.iter().any(|it| it.default.is_some()) {
                    "at most "
                } else {
                    ""
                };
                let wanted = counted(signature.parameters.len().saturating_sub(hidden), "argument");
                error(
                    span_of(position),
                    format!("`{name}` takes {most}{wanted}, but is given {}", call.arguments.len()),
                )
            }
            Mismatch::Missing(ref slots) => {
                let names: Vec<String> = slots
                    .iter()
                    .map(|&slot| format!("`{}`", signature.parameters[slot].name))
                    .collect();
                error(
                    call.span,
                    format!(
                        "this call of `{name}` lacks {} {}",
                        if names.len() == 1 { "the argument" } else { "the arguments" },
                        listed(&names, "and")
                    ),
                )
            }
            Mismatch::UnknownName(position) => {
                let (text, span) = passed[position].name.clone()?;
                let error = error(span, format!("`{name}` has no parameter `{text}`"));
                match (name, text.as_str()) {
                    ("print", "end" | "sep") => error.with_hint(
                        "`write(…)` prints without a line break, and `items.join(separator)` joins",
                    ),
                    _ => suggest::with_closest(
                        error,
                        &ast::Name { text, span },
                        signature.parameters.iter().map(|it| it.name),
                    ),
                }
            }
            Mismatch::GivenTwice(position) => error(
                span_of(position),
                format!("this parameter of `{name}` already has an argument"),
            ),
            Mismatch::MisplacedSpread(position) => error(
                span_of(position),
                format!("`{name}` has no rest parameter here to spread a list into"),
            )
            .with_hint("pass the elements one by one, or spread a tuple"),
            Mismatch::TypeArgumentCount => {
                self.findings.report_type_argument_count(
                    name,
                    signature.own_type_parameters().len(),
                    call.type_arguments.len(),
                    call.span,
                );
                return None;
            }
            Mismatch::Bound(ty, bound) => {
                self.wording().bound_error(&format!("`{name}`"), ty, bound, call.span)
            }
            Mismatch::Argument { position, slot, wanted, count } => {
                let operand = &passed[position].element.value;
                let demand = format!(
                    "`{name}` needs {} as `{}`",
                    self.wording().a_type(wanted),
                    signature.parameters[slot].name
                );
                let reordering = if name == "join" {
                    Some("the list comes first, as in `items.join(separator)`").filter(|_| {
                        call.operands().next().and_then(Operand::ty) == Some(TypeId::STRING)
                    })
                } else {
                    self.fits_when_swapped(candidate, call)
                        .then_some("the arguments are in the wrong order")
                };
                match reordering {
                    Some(hint) => Diagnostic {
                        edits: Vec::new(),
                        ..self.mismatch(operand, wanted, &demand).with_hint(hint)
                    },
                    None if operand.has_parts()
                        && self
                            .trial(|checker| checker.coerce(operand.clone(), wanted))
                            .is_none() =>
                    {
                        self.coerce(operand.clone(), wanted);
                        return None;
                    }
                    // An edit would mend only one of several arguments.
                    None if count > 1 => {
                        Diagnostic { edits: Vec::new(), ..self.mismatch(operand, wanted, &demand) }
                    }
                    None => self.mismatch(operand, wanted, &demand),
                }
            }
        })
    }

    fn fits_when_swapped(&self, candidate: &Candidate, call: &Call<'a>) -> bool {
        let count = call.arguments.len().min(MAX_SWAPPED);
        (0..count).flat_map(|second| (0..second).map(move |first| (first, second))).any(
            |(first, second)| {
                let mut swapped = call.clone();
                swapped.arguments.swap(first, second);
                self.matcher().assess(candidate, &swapped).is_ok()
            },
        )
    }

    pub(in crate::body) fn report_not_callable(
        &mut self,
        value: &Expression,
        span: Span,
    ) -> Expression {
        let present = self.types.non_null(value.ty);
        if self.types.function_parts(present).is_some() || present == TypeId::ANY_FUNCTION {
            return self.report_maybe_null(value, "it cannot be called");
        }
        let subject = self.spelling(value).map_or("this".into(), |it| format!("`{it}`"));
        let error = Diagnostic::new(
            codes::NOT_CALLABLE,
            span,
            format!("{subject} is {}, so it cannot be called", self.wording().a_type(value.ty)),
        );
        let error = match self.relations.element_type(value.ty) {
            Some(_) => error.with_hint("an element is read with brackets, as in `items[0]`"),
            None if self.types.is_numeric(value.ty) => error.with_hint("a product needs its `*`"),
            None => error,
        };
        self.fail_unless_erroneous(value.ty, error)
    }
}

/// How far a function is from taking the call.
fn distance(mismatch: &Mismatch, argument_count: usize) -> (u8, usize, usize) {
    match *mismatch {
        Mismatch::Bound(..) => (0, 0, 0),
        Mismatch::Argument { count, position, .. } => (0, count, argument_count - position),
        Mismatch::Missing(ref slots) => (1, slots.len(), 0),
        Mismatch::TooMany(position) => (1, argument_count - position, 0),
        _ => (1, 0, 0),
    }
}
