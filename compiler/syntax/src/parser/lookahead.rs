//! Decides between constructs that start alike, by looking past whole bracket groups.

use crate::ast::BinaryOperator;
use crate::token::{Kind, Tokens};

/// How many tokens the `<…>` of another language's generics may hold.
const MAX_ANGLED_LENGTH: usize = 48;

impl Tokens {
    /// Whether it is a name or a keyword.
    pub fn is_wordlike(&self, index: usize) -> bool {
        let kind = self.kind(index);
        kind == Kind::Name || Kind::of_word(self.spelling(index).as_bytes()) == kind
    }

    /// Whether it is the sign of `-int` or its kin.
    pub fn is_type_sign(&self, index: usize) -> bool {
        matches!(self.kind(index), Kind::PLUS | Kind::MINUS)
            && self.kind(index + 1) == Kind::Name
            && matches!(self.spelling(index + 1), "short" | "int" | "long" | "float" | "double")
    }

    pub fn is_empty_brackets(&self, index: usize) -> bool {
        self.kind(index) == Kind::OpenBracket && self.kind(index + 1) == Kind::CloseBracket
    }

    /// Whether it stands between the variables of a `for` and what they run over.
    pub fn is_loop_separator(&self, index: usize) -> bool {
        self.kind(index) == Kind::Colon || self.is_word(index, "in") || self.is_word(index, "of")
    }

    /// The index after what has the outline of a type. It does not look inside brackets.
    pub fn type_end(&self, mut at: usize) -> Option<usize> {
        loop {
            at = match self.kind(at) {
                Kind::Name => self.named_type_end(at)?,
                Kind::Function => at + 1,
                Kind::OpenBracket | Kind::OpenParen => self.closer(at)? + 1,
                _ if self.is_type_sign(at) => at + 2,
                _ => return None,
            };
            let is_function = self.kind(at) == Kind::Arrow && self.kind(at - 1) == Kind::CloseParen;
            while !self.get(at).starts_line
                && (self.kind(at) == Kind::Question || self.is_empty_brackets(at))
            {
                at = self.after(at);
            }
            if !is_function && self.kind(at) != Kind::PIPE {
                return Some(at);
            }
            at += 1;
        }
    }

    /// The index of the name, if a type and a name on its line start here.
    pub fn typed_name(&self, at: usize) -> Option<usize> {
        self.type_end(at).filter(|&end| self.continues_with(end, Kind::Name))
    }

    /// The index of the name, if types and then a name start here and do not make a conditional.
    pub fn declared_name(&self, at: usize) -> Option<usize> {
        let mut end = self.type_end(at)?;
        while self.kind(end) == Kind::Comma {
            end = self.type_end(end + 1)?;
        }
        if self.kind(end) != Kind::Name {
            return None;
        }
        if self.get(end).starts_line {
            return self.heads_block(end).then_some(end);
        }
        (self.kind(end - 1) != Kind::Question || !self.is_conditional(end - 1)).then_some(end)
    }

    /// Whether `name(…) {` starts here.
    pub fn heads_block(&self, name: usize) -> bool {
        self.continues_with(name + 1, Kind::OpenParen)
            && self.continues_with(self.after(name + 1), Kind::OpenBrace)
    }

    /// Whether a line such as `else:` or `except E:` starts here.
    pub fn heads_indented_clause(&self, at: usize) -> bool {
        let line_end = || self.find(at + 1, |next| self.get(next).starts_line);
        matches!(self.spelling(at), "elif" | "else" | "except" | "catch" | "finally")
            && line_end().is_some_and(|end| self.kind(end - 1) == Kind::Colon)
    }

    /// Whether `operator` and its symbol start here.
    pub fn is_operator_name(&self, at: usize) -> bool {
        self.is_word(at, "operator")
            && (matches!(self.kind(at + 1), Kind::Binary(_) | Kind::Bang | Kind::Tilde)
                || self.is_empty_brackets(at + 1))
    }

    /// Whether a parameter list follows this name, perhaps after type parameters.
    pub fn is_function_name(&self, name: usize) -> bool {
        let after_generics = match self.kind(name + 1) {
            Kind::OpenBracket => self.after(name + 1),
            _ => self.angled_end(name + 1).unwrap_or(name + 1),
        };
        self.is_operator_name(name) || self.continues_with(after_generics, Kind::OpenParen)
    }

    /// The index after the `<…>` of `List<int>`.
    pub fn angled_end(&self, open: usize) -> Option<usize> {
        if self.kind(open) != Kind::LESS || !self.touches_previous(open) {
            return None;
        }
        let mut depth = 0;
        for at in open..open + MAX_ANGLED_LENGTH {
            match self.kind(at) {
                Kind::LESS => depth += 1,
                Kind::Binary(
                    BinaryOperator::Greater
                    | BinaryOperator::ShiftRight
                    | BinaryOperator::ShiftRightUnsigned,
                ) => {
                    depth = usize::checked_sub(depth, self.spelling(at).len())?;
                }
                Kind::Name
                | Kind::Comma
                | Kind::Question
                | Kind::OpenBracket
                | Kind::CloseBracket => {}
                _ => return None,
            }
            if depth == 0 {
                return Some(at + 1);
            }
        }
        None
    }

    /// Whether the brackets after an expression hold types that cannot be read as an index.
    pub fn holds_only_types(&self, open: usize) -> bool {
        let Some(close) = self.closer(open) else { return false };
        let (mut at, mut depth, mut is_certain) = (open + 1, 0, false);
        while at < close {
            let next = self.kind(at + 1);
            match self.kind(at) {
                Kind::Name if next == Kind::OpenParen => return false,
                // Inner brackets make their own decision.
                Kind::Name if next == Kind::OpenBracket && !self.is_empty_brackets(at + 1) => {
                    at = self.after(at + 1) - 1
                }
                Kind::Name => is_certain |= next == Kind::Name,
                Kind::Question if self.is_nullable_mark(at) => is_certain = true,
                Kind::Function | Kind::Arrow => is_certain = true,
                Kind::Comma => is_certain |= depth == 0,
                Kind::OpenBracket if next == Kind::CloseBracket => {
                    is_certain |= matches!(
                        self.kind(at - 1),
                        Kind::Name | Kind::CloseBracket | Kind::CloseParen
                    );
                    at += 1;
                }
                Kind::OpenBracket
                    if matches!(self.kind(at - 1), Kind::CloseBracket | Kind::CloseParen) =>
                {
                    return false;
                }
                Kind::OpenBracket | Kind::OpenParen => depth += 1,
                Kind::CloseBracket | Kind::CloseParen => depth -= 1,
                Kind::Colon | Kind::Dot | Kind::PIPE => {}
                _ if self.is_type_sign(at) => {}
                _ => return false,
            }
            at += 1;
        }
        is_certain
    }

    /// The index of the first token at or after `at`, outside inner brackets, that meets the test.
    /// The search ends with the enclosing bracket.
    pub fn find(&self, mut at: usize, test: impl Fn(usize) -> bool) -> Option<usize> {
        while !test(at) {
            if self.kind(at).is_closing() {
                return None;
            }
            at = self.after(at);
        }
        Some(at)
    }

    fn named_type_end(&self, name: usize) -> Option<usize> {
        let is_qualified = self.kind(name + 1) == Kind::Dot && self.kind(name + 2) == Kind::Name;
        let end = name + if is_qualified { 3 } else { 1 };
        match self.continues_with(end, Kind::OpenBracket) {
            true => Some(self.closer(end)? + 1),
            false => Some(self.angled_end(end).unwrap_or(end)),
        }
    }

    fn is_nullable_mark(&self, question: usize) -> bool {
        let ends_member = |at| matches!(self.kind(at), Kind::Comma | Kind::CloseParen);
        !self.kind(question + 1).starts_expression()
            || (self.kind(question + 1) == Kind::Name && ends_member(question + 2))
            || (self.is_empty_brackets(question + 1) && self.touches_previous(question))
    }

    /// Whether a `:` answers this `?` before the statement ends.
    fn is_conditional(&self, question: usize) -> bool {
        if self.touches_previous(question) && self.kind(question + 2) == Kind::EQUALS {
            return false;
        }
        let (mut at, mut waiting) = (question + 1, 1);
        loop {
            match self.kind(at) {
                Kind::Colon if waiting == 1 => return true,
                Kind::Colon => waiting -= 1,
                Kind::Question => waiting += 1,
                Kind::Semicolon | Kind::Match | Kind::FatArrow | Kind::Comma => return false,
                Kind::Dot | Kind::QuestionDot | Kind::Binary(_) => {}
                kind if kind.is_closing() => return false,
                _ if self.get(at).starts_line && !matches!(self.kind(at - 1), Kind::Binary(_)) => {
                    return false;
                }
                _ => {}
            }
            at = self.after(at);
        }
    }
}
