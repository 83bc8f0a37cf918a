//! The values of literals.

use collie_diagnostics::{Diagnostic, Span};
use num_bigint::{BigInt, BigUint};

use super::state::State;
use crate::ast::{ExpressionKind, Literal};
use crate::codes;
use crate::token::Kind;

const MAX_DIGITS: usize = 1_000_000;
const MAX_EXPONENT: u64 = 1_000_000;

impl State<'_> {
    /// Whether a `-` touches a number, and so is part of it.
    pub fn is_at_negative_literal(&self) -> bool {
        self.kind() == Kind::MINUS
            && matches!(self.peek(1), Kind::Number | Kind::Infinity)
            && self.tokens.touches_previous(self.at + 1)
    }

    pub fn take_string(&mut self) -> Vec<u32> {
        let value = self.tokens.strings[self.tokens.get(self.at).link as usize].clone();
        self.advance();
        value
    }
}

pub fn literal(state: &mut State) -> Option<ExpressionKind> {
    let is_negative = state.is_at_negative_literal() && state.eat(Kind::MINUS);
    let (spelling, span) = (state.spelling(), state.span());
    let literal = match state.kind() {
        Kind::String => return Some(ExpressionKind::Literal(Literal::Text(state.take_string()))),
        Kind::Character => {
            let value = state.take_string();
            return Some(ExpressionKind::Literal(if let [single] = value[..] {
                Literal::Character(single)
            } else {
                Literal::Text(value)
            }));
        }
        Kind::Number => number(spelling, is_negative).map_err(|problem| {
            let message = format!("`{}` is not a valid number: {problem}", state.quote(span));
            Box::new(Diagnostic::new(codes::INVALID_NUMBER, span, message))
        }),
        Kind::Regex => regex(spelling, span),
        Kind::True => Ok(Literal::Bool(true)),
        Kind::False => Ok(Literal::Bool(false)),
        Kind::Null => Ok(Literal::Null),
        Kind::Unset => Ok(Literal::Unset),
        Kind::NaN => Ok(Literal::NonFinite(f64::NAN)),
        Kind::Infinity => {
            Ok(Literal::NonFinite(if is_negative { f64::NEG_INFINITY } else { f64::INFINITY }))
        }
        Kind::Invalid => {
            state.advance();
            return Some(ExpressionKind::Error);
        }
        _ => return None,
    };
    state.advance();
    Some(literal.map(ExpressionKind::Literal).unwrap_or_else(|error| {
        state.advise(*error);
        ExpressionKind::Error
    }))
}

fn number(spelling: &str, is_negative: bool) -> Result<Literal, String> {
    let signed = |magnitude: BigUint| {
        if is_negative { -BigInt::from(magnitude) } else { BigInt::from(magnitude) }
    };
    let radix = match spelling.as_bytes() {
        [b'0', b'x' | b'X', ..] => 16,
        [b'0', b'o' | b'O', ..] => 8,
        [b'0', b'b' | b'B', ..] => 2,
        _ => 10,
    };
    if radix != 10 {
        return Ok(Literal::Integer(signed(magnitude(&digits(&spelling[2..], radix)?, radix))));
    }
    if !spelling.contains(['.', 'e', 'E']) && !spelling.ends_with(['f', 'F']) {
        return Ok(Literal::Integer(signed(magnitude(&digits(spelling, radix)?, radix))));
    }

    let body = spelling.strip_suffix(['f', 'F']).unwrap_or(spelling);
    let (mantissa, exponent) = body.split_once(['e', 'E']).unwrap_or((body, "0"));
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let optional_digits =
        |text: &str| if text.is_empty() { Ok(String::new()) } else { digits(text, radix) };
    let (whole, fraction) = (optional_digits(whole)?, optional_digits(fraction)?);
    let size = digits(exponent.trim_start_matches(['+', '-']), radix)?
        .parse()
        .ok()
        .filter(|&size: &u64| size <= MAX_EXPONENT);
    let size =
        size.ok_or_else(|| format!("its exponent is beyond the limit of {MAX_EXPONENT}"))? as i64;
    let scale = fraction.len() as i64 - if exponent.starts_with('-') { -size } else { size };
    let all_digits = whole + &fraction;
    let value: f64 = format!("{all_digits}e{}", -scale).parse().map_err(|_| "it has no digits")?;
    Ok(Literal::Fraction {
        digits: signed(magnitude(&all_digits, radix)),
        scale,
        value: if is_negative { -value } else { value },
    })
}

/// Checks the digits, and removes the `_` between them.
fn digits(text: &str, radix: u32) -> Result<String, String> {
    match text.chars().find(|&character| character != '_' && !character.is_digit(radix)) {
        Some(letter) if radix == 10 && text.ends_with(letter) && "lLuUnmMdD".contains(letter) => {
            Err(format!(
                "there is no suffix `{letter}`; a literal takes the type that is expected of it"
            ))
        }
        Some(_) if radix == 10 => Err(
            "letters follow its digits; a name cannot start with a digit, and a product needs `*`"
                .into(),
        ),
        Some(other) => Err(format!("`{other}` is not a digit in base {radix}")),
        None if text.is_empty() => Err("digits are missing".into()),
        None if text.ends_with('_') => Err("a `_` must stand between digits".into()),
        None if text.len() > MAX_DIGITS => {
            Err(format!("it is longer than the limit of {MAX_DIGITS} digits"))
        }
        None => Ok(text.replace('_', "")),
    }
}

/// Splits long numbers in halves, since reading digit by digit takes quadratic time.
fn magnitude(digits: &str, radix: u32) -> BigUint {
    const SHORT: usize = 2000;
    if digits.len() <= SHORT || radix.is_power_of_two() {
        return BigUint::parse_bytes(digits.as_bytes(), radix).unwrap_or_default();
    }
    let (high, low) = digits.split_at(digits.len() / 2);
    magnitude(high, radix) * BigUint::from(radix).pow(low.len() as u32) + magnitude(low, radix)
}

fn regex(spelling: &str, span: Span) -> Result<Literal, Box<Diagnostic>> {
    const PREFIX: usize = "re\"".len();
    let written = &spelling[PREFIX..spelling.len() - 1];
    let pattern = written.replace("\\\"", "\"");
    let (problem, place) = match regex_syntax::parse(&pattern) {
        Ok(_) => return Ok(Literal::Regex(pattern)),
        Err(regex_syntax::Error::Parse(error)) => (error.kind().to_string(), Some(*error.span())),
        Err(regex_syntax::Error::Translate(error)) => {
            (error.kind().to_string(), Some(*error.span()))
        }
        Err(other) => (other.to_string(), None),
    };
    let offset =
        |position: regex_syntax::ast::Position| span.start + (PREFIX + position.offset) as u32;
    let place = place.filter(|_| pattern == written).map_or(span, |place| Span {
        start: offset(place.start),
        end: offset(place.end),
        ..span
    });
    let message = format!("this regex is not a valid regular expression: {problem}");
    Err(Box::new(Diagnostic::new(codes::INVALID_REGEX, place, message)))
}
