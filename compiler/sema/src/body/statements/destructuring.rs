//! Takes tuples, lists and maps apart, into new variables or into what exists.

use collie_diagnostics::{Diagnostic, Span};
use collie_syntax::ast::{self, MapPattern, PatternKind};

use crate::body::BodyChecker;
use crate::body::expressions::Guards;
use crate::codes;
use crate::library::{LibraryClass, LibraryFunction};
use crate::operands::{CollectionKind, Constant, Element, Operand, OperandKind};
use crate::tree::{Conversion, Expression, Statement};
use crate::types::TypeId;

impl<'a> BodyChecker<'_, 'a> {
    /// Declares the names of a pattern. The type is that of the whole value.
    pub(super) fn bind(
        &mut self,
        pattern: &'a ast::Pattern,
        ty: Option<TypeId>,
        value: Operand<'a>,
        is_const: bool,
        out: &mut Vec<Statement>,
    ) {
        let whole = |checker: &mut Self, value| {
            if let Some(ty) = ty { checker.coerce(value, ty).into() } else { value }
        };
        match &pattern.kind {
            PatternKind::Name(name) | PatternKind::Rest(name) => {
                self.bind_name(name, ty, value, is_const, out)
            }
            PatternKind::Tuple(parts) | PatternKind::List(parts) => {
                let rest = parts.iter().position(|part| matches!(part.kind, PatternKind::Rest(_)));
                let value = whole(self, value);
                let values = self.take_apart(
                    value,
                    parts.len(),
                    rest,
                    matches!(pattern.kind, PatternKind::List(_)),
                    pattern.span,
                    out,
                );
                parts
                    .iter()
                    .zip(values)
                    .for_each(|(part, value)| self.bind(part, None, value, is_const, out));
            }
            PatternKind::Map(entries) => {
                let value = whole(self, value);
                let mut source = self.map_source(value, out);
                for entry in entries {
                    match entry {
                        MapPattern::Entry(key, part) => {
                            let key = self.map_key(key, None);
                            let value = self.take_key(&mut source, key, out);
                            self.bind(part, None, value, is_const, out);
                        }
                        MapPattern::Shorthand(name) => {
                            self.findings
                                .records
                                .iter_mut()
                                .for_each(|it| it.shorthands.push(name.span));
                            let value = self.take_key(
                                &mut source,
                                Expression::text(&name.text, name.span).into(),
                                out,
                            );
                            self.bind_name(name, None, value, is_const, out);
                        }
                        MapPattern::Rest(name) => {
                            let value = self.other_keys(&source, name.span);
                            self.bind_name(name, None, value, is_const, out);
                        }
                    }
                }
            }
        }
    }

    /// `a, b = b, a` and `[first, ...rest] = items`
    pub(in crate::body) fn destructuring_assignment(
        &mut self,
        target: &'a ast::Expression,
        value: &'a ast::Expression,
        span: Span,
    ) -> Expression {
        let mut statements = Vec::new();
        let value = self.operand(value, None);
        self.assign_pattern(target, value, &mut statements);
        Expression::null(span).after(statements)
    }

    fn assign_pattern(
        &mut self,
        target: &'a ast::Expression,
        value: Operand<'a>,
        out: &mut Vec<Statement>,
    ) {
        let parts: Vec<&ast::Expression> = match &target.kind {
            ast::ExpressionKind::List(parts) => parts.iter().collect(),
            ast::ExpressionKind::Tuple { members, .. } => {
                members.iter().map(|member| &member.value).collect()
            }
            ast::ExpressionKind::Spread(rest) => return self.assign_pattern(rest, value, out),
            ast::ExpressionKind::Map(entries) => {
                let mut source = self.map_source(value, out);
                for entry in entries {
                    let (part, value) = match entry {
                        ast::MapEntry::Pair(key, part) => {
                            let key = self.map_key(key, None);
                            (part, self.take_key(&mut source, key, out))
                        }
                        ast::MapEntry::Spread(part) => (part, self.other_keys(&source, part.span)),
                    };
                    self.assign_pattern(part, value, out);
                }
                return;
            }
            ast::ExpressionKind::Name(name) if name.text == "_" => {
                return out.push(self.settle(value).into_statement());
            }
            _ => {
                let mut guards = Guards::new();
                let place = self.target(target, &mut guards);
                let stored = self.store(place, value, target.span);
                let stored = self.guarded(stored.into(), guards, target.span);
                return out.push(self.settle(stored).into_statement());
            }
        };
        let rest =
            parts.iter().position(|part| matches!(part.kind, ast::ExpressionKind::Spread(_)));
        let values = self.take_apart(
            value,
            parts.len(),
            rest,
            matches!(target.kind, ast::ExpressionKind::List(_)),
            target.span,
            out,
        );
        parts
            .into_iter()
            .zip(values)
            .for_each(|(part, value)| self.assign_pattern(part, value, out));
    }

    /// So many parts of a tuple or list, all evaluated. The one at `rest` holds what is left over.
    pub(super) fn take_apart(
        &mut self,
        value: Operand<'a>,
        count: usize,
        rest: Option<usize>,
        is_list: bool,
        span: Span,
        out: &mut Vec<Statement>,
    ) -> Vec<Operand<'a>> {
        // A literal is never built.
        let parts = match value.kind {
            OperandKind::Tuple(members) if !is_list && rest.is_none() && members.len() == count => {
                members.into_iter().map(|(_, it)| it).collect()
            }
            OperandKind::Collection(CollectionKind::List, elements)
                if is_list
                    && rest.is_none()
                    && elements.len() == count
                    && elements.iter().all(|it| it.spread.is_none()) =>
            {
                elements.into_iter().map(|it| it.value).collect()
            }
            _ => {
                let value = self.settle(value);
                let value = self.stash(value, out);
                let parts = match self.types.tuple_members(value.ty) {
                    Some(members) if !is_list => {
                        self.tuple_parts(value, members.len(), count, rest, span)
                    }
                    _ => self.list_parts(value, count, rest, is_list, span, out),
                };
                parts.unwrap_or_else(|| vec![Operand::error(span); count])
            }
        };
        let keep = |part: Operand<'a>| {
            if matches!(&part.kind, OperandKind::Collection(_, it) if it.is_empty()) {
                part
            } else {
                self.stash_operand(part, out)
            }
        };
        parts.into_iter().map(keep).collect()
    }

    fn tuple_parts(
        &mut self,
        tuple: Expression,
        length: usize,
        count: usize,
        rest: Option<usize>,
        span: Span,
    ) -> Option<Vec<Operand<'a>>> {
        if if rest.is_some() { length + 1 < count } else { length != count } {
            let message = format!(
                "this takes {count} values, but the tuple `{}` has {length}",
                self.wording().spelled(tuple.ty)
            );
            self.report(
                Diagnostic::new(codes::DESTRUCTURING, span, message)
                    .with_hint("name each member; `_` drops one"),
            );
            return None;
        }
        let mut parts: Vec<Operand> =
            self.split_tuple(tuple).into_iter().map(Operand::from).collect();
        if let Some(rest) = rest {
            let members =
                parts.drain(rest..rest + length + 1 - count).map(|part| (None, part)).collect();
            parts.insert(rest, Operand::new(OperandKind::Tuple(members), span));
        }
        Some(parts)
    }

    fn list_parts(
        &mut self,
        source: Expression,
        count: usize,
        rest: Option<usize>,
        is_list: bool,
        span: Span,
        out: &mut Vec<Statement>,
    ) -> Option<Vec<Operand<'a>>> {
        let ty = source.ty;
        let list = match self.relations.element_type(ty).or(ty.is_dynamic().then_some(TypeId::ANY))
        {
            _ if self.types.list_element(ty).is_some() && is_list => source,
            Some(element) if is_list || ty.is_dynamic() => {
                let copy = self.concatenated(vec![source], element, span);
                self.stash(copy, out)
            }
            element => {
                let message = format!(
                    "this pattern takes a {} apart, but the value is {}",
                    if is_list { "list" } else { "tuple" },
                    self.wording().a_type(ty)
                );
                let error = Diagnostic::new(codes::DESTRUCTURING, span, message);
                self.fail_unless_erroneous(
                    ty,
                    match (element, self.types.tuple_members(ty)) {
                        (Some(_), _) => error.with_hint(
                            "a list is taken apart with brackets, as in `var [a, b] = items;`",
                        ),
                        (_, Some(_)) => error.with_hint(
                            "a tuple is taken apart with parentheses, as in `var (a, b) = pair;`",
                        ),
                        _ => error,
                    },
                );
                return None;
            }
        };
        let number = |value: i64| Operand::constant(Constant::from(value), span);
        let needed = count - usize::from(rest.is_some());
        let check = if is_list || rest.is_some() {
            LibraryFunction::RequireLength
        } else {
            LibraryFunction::RequireExactLength
        };
        out.push(
            self.call_library(check, [list.clone().into(), number(needed as i64)], span)
                .into_statement(),
        );
        let part = |position: usize| {
            let (from_start, from_end) = (position as i64, position as i64 - count as i64);
            match rest {
                Some(rest) if position == rest => {
                    self.slice(list.clone(), [number(from_start), number(from_end)], span)
                }
                Some(rest) if position > rest => self.indexed(list.clone(), number(from_end), span),
                _ => self.indexed(list.clone(), number(from_start), span),
            }
        };
        Some((0..count).map(part).map(Operand::from).collect())
    }

    fn map_source(&mut self, value: Operand<'a>, out: &mut Vec<Statement>) -> MapSource<'a> {
        let value = self.settle(value);
        MapSource { map: self.stash(value, out), taken: Vec::new() }
    }

    fn take_key(
        &mut self,
        source: &mut MapSource<'a>,
        key: Operand<'a>,
        out: &mut Vec<Statement>,
    ) -> Operand<'a> {
        let (span, key) = (key.span, self.stash_operand(key, out));
        source.taken.push(key.clone().into());
        self.indexed(source.map.clone(), key, span).into()
    }

    fn other_keys(&mut self, source: &MapSource<'a>, span: Span) -> Operand<'a> {
        let mut map = source.map.clone();
        if map.ty.is_object() {
            map = map.converted(
                Conversion::Checked,
                self.types.library_type(LibraryClass::Map, &[TypeId::STRING, TypeId::ANY]),
            );
        } else if self.relations.as_library_class(map.ty, LibraryClass::Map).is_none() {
            let message = format!(
                "`...` in this pattern needs a map, but the value is {}",
                self.wording().a_type(map.ty)
            );
            return self
                .fail_unless_erroneous(map.ty, Diagnostic::new(codes::DESTRUCTURING, span, message))
                .into();
        }
        let keys =
            Operand::new(OperandKind::Collection(CollectionKind::List, source.taken.clone()), span);
        self.call_member(map, "withoutKeys", [keys]).into()
    }
}

/// A map that is being taken apart.
struct MapSource<'a> {
    map: Expression,
    taken: Vec<Element<'a>>,
}
