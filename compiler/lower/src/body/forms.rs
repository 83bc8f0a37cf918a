//! Sorts the elements of a literal by their form, to find the code that they can share.
//!
//! Elements of one form differ only in constants, which go into columns. The parts of all of them
//! are sorted again, so the result follows the nesting of the type, however many elements there are:
//!
//! ```text
//! [("a", [1, 2]), ("b", []), ("c", [3, x])]
//!
//! tuple ┬ text          "a" "b" "c"
//!       └ list          from 0 2 2 up to 2 2 4
//!          ├ word       1 2 3
//!          └ other      x
//! ```

use collie_sema::tree::{Conversion, Literal};
use num_traits::ToPrimitive;

use crate::prelude::*;
use crate::types::Types;

/// A table makes its strings at run time and hides its constants from the optimiser, so it has to
/// replace this many times as much code.
const LEAST_GAIN: usize = 32;
/// The size of the code that makes a set or map, or adds to one, once that is inlined.
const CALL_SIZE: usize = 4;

/// Some expressions, called cells, in groups that each have one form.
pub struct Forms<'t> {
    pub groups: Vec<Group<'t>>,
    /// For each cell, the index of its group and its index within that.
    pub places: Vec<(usize, usize)>,
}

pub struct Group<'t> {
    pub ty: TypeId,
    pub columns: Columns<'t>,
}

/// What differs between the cells of a group.
pub enum Columns<'t> {
    /// Nothing: they are equal literals, or the group is one expression of no other form.
    Code(&'t Expression),
    /// The bits of values of this type.
    Words(TypeId, Vec<i64>),
    Decimals {
        digits: Vec<i64>,
        scales: Vec<i64>,
    },
    /// All the strings in a row, and where each starts and the last ends.
    Texts {
        joined: Vec<u32>,
        bounds: Vec<i64>,
    },
    Widened(Forms<'t>),
    /// For each member.
    Tuples(Vec<Forms<'t>>),
    /// All the elements in a row, and where those of each collection start and those of the last end.
    Collections {
        elements: Forms<'t>,
        bounds: Vec<i64>,
    },
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Form {
    Null,
    Unset,
    Word(TypeId),
    Decimal,
    Text,
    Widened,
    Tuple,
    Collection,
    /// With its index, so that it shares its group with no other.
    Other(usize),
}

/// Sizes of code, in about the instructions for one constant.
#[derive(Default)]
struct Sizes {
    /// Of the constant parts, if each is written out.
    plain: usize,
    /// Of the same parts, if they are read from columns.
    tabular: usize,
    /// How many other parts there are. Each is an arm of a switch in a table.
    others: usize,
}

impl<'t> Forms<'t> {
    pub fn worth_a_table(types: &Types, elements: &'t [Expression]) -> Option<Self> {
        let (forms, mut sizes) = (Self::of(types, elements.iter().collect()), Sizes::default());
        forms.measure(types, &mut sizes);
        let is_worth =
            sizes.plain >= LEAST_GAIN * sizes.tabular.max(1) && sizes.plain >= 4 * sizes.others;
        is_worth.then_some(forms)
    }

    fn of(types: &Types, cells: Vec<&'t Expression>) -> Self {
        let mut groups: FxIndexMap<_, Vec<_>> = FxIndexMap::default();
        let place = |(index, cell): (usize, &'t Expression)| {
            let entry = groups.entry((form(types, cell).unwrap_or(Form::Other(index)), cell.ty));
            let group = entry.index();
            let members = entry.or_default();
            members.push(cell);
            (group, members.len() - 1)
        };
        let places = cells.into_iter().enumerate().map(place).collect();
        let group = |((form, ty), cells): (_, Vec<_>)| Group {
            ty,
            columns: Columns::of(types, form, &cells),
        };
        Forms { groups: groups.into_iter().map(group).collect(), places }
    }

    fn measure(&self, types: &Types, sizes: &mut Sizes) {
        let mut counts = vec![0; self.groups.len()];
        self.places.iter().for_each(|&(group, _)| counts[group] += 1);
        for (group, count) in self.groups.iter().zip(counts) {
            let inner = match &group.columns {
                Columns::Code(cell) if !matches!(cell.kind, ExpressionKind::Literal(_)) => {
                    sizes.others += 1;
                    continue;
                }
                Columns::Widened(inner) | Columns::Collections { elements: inner, .. } => {
                    std::slice::from_ref(inner)
                }
                Columns::Tuples(members) => members,
                _ => &[],
            };
            if !matches!(group.columns, Columns::Widened(_) | Columns::Tuples(_)) {
                sizes.plain += count;
                sizes.tabular += 1;
            }
            if let Columns::Collections { elements, .. } = &group.columns
                && !matches!(types.kind(group.ty), Type::List(_))
            {
                sizes.plain += CALL_SIZE * (count + elements.places.len());
            }
            inner.iter().for_each(|forms| forms.measure(types, sizes));
        }
    }
}

impl<'t> Columns<'t> {
    fn of(types: &Types, form: Form, cells: &[&'t Expression]) -> Self {
        let literals = || cells.iter().filter_map(|cell| literal(cell));
        let member =
            |index: usize| Forms::of(types, cells.iter().map(|cell| &parts(cell)[index]).collect());
        match form {
            Form::Null | Form::Unset | Form::Other(_) => Self::Code(cells[0]),
            Form::Word(source) => Self::Words(
                source,
                cells.iter().filter_map(|cell| Some(word(types, cell)?.1)).collect(),
            ),
            Form::Decimal => {
                let (digits, scales) = literals().filter_map(decimal).unzip();
                Self::Decimals { digits, scales }
            }
            Form::Text if literals().all(|text| Some(text) == literal(cells[0])) => {
                Self::Code(cells[0])
            }
            Form::Text => {
                let texts = || literals().filter_map(text);
                let joined = texts().flatten().copied().collect();
                Self::Texts { joined, bounds: bounds(texts().map(<[u32]>::len)) }
            }
            Form::Widened => Self::Widened(member(0)),
            Form::Tuple => Self::Tuples((0..parts(cells[0]).len()).map(member).collect()),
            Form::Collection => Self::Collections {
                elements: Forms::of(types, cells.iter().flat_map(|cell| parts(cell)).collect()),
                bounds: bounds(cells.iter().map(|cell| parts(cell).len())),
            },
        }
    }
}

fn form(types: &Types, cell: &Expression) -> Option<Form> {
    Some(match &cell.kind {
        // In generic code, a literal need not fit its type.
        _ if matches!(types.kind(cell.ty), Type::Parameter(_)) => return None,
        ExpressionKind::Literal(Literal::Null) => Form::Null,
        ExpressionKind::Literal(Literal::Unset) => Form::Unset,
        ExpressionKind::Literal(literal) if decimal(literal).is_some() => Form::Decimal,
        ExpressionKind::Literal(literal) if text(literal).is_some() => Form::Text,
        ExpressionKind::Literal(_) => Form::Word(word(types, cell)?.0),
        ExpressionKind::Convert(Conversion::Widen, inner) => {
            form(types, inner).map(|_| Form::Widened)?
        }
        ExpressionKind::Tuple(_) => Form::Tuple,
        ExpressionKind::List(_) => Form::Collection,
        _ => return None,
    })
}

fn parts(cell: &Expression) -> &[Expression] {
    match &cell.kind {
        ExpressionKind::List(parts) | ExpressionKind::Tuple(parts) => parts,
        ExpressionKind::Convert(_, inner) => std::slice::from_ref(inner),
        _ => &[],
    }
}

fn literal(cell: &Expression) -> Option<&Literal> {
    match &cell.kind {
        ExpressionKind::Literal(literal) => Some(literal),
        _ => None,
    }
}

/// The bits of a literal, and the type of a value that has those bits and converts to its own.
fn word(types: &Types, cell: &Expression) -> Option<(TypeId, i64)> {
    Some(match *literal(cell)? {
        Literal::Bool(truth) => (TypeId::BOOL, truth.into()),
        Literal::Character(code) => (TypeId::CHARACTER, code.into()),
        Literal::Case(ordinal) => (cell.ty, ordinal.into()),
        Literal::Float(float) => (TypeId::DOUBLE, float.to_bits() as i64),
        Literal::Integer(ref whole) => match whole.to_i64() {
            Some(small) => (TypeId::I64, small),
            None => (types.u64, whole.to_u64()? as i64),
        },
        _ => return None,
    })
}

fn decimal(literal: &Literal) -> Option<(i64, i64)> {
    let Literal::Decimal { digits, scale } = literal else { return None };
    Some((digits.to_i64()?, *scale))
}

/// Not one with a surrogate, which at its end might join one at the start of its neighbour.
fn text(literal: &Literal) -> Option<&[u32]> {
    let Literal::Text(codes) = literal else { return None };
    codes.iter().all(|&code| char::from_u32(code).is_some()).then_some(codes)
}

fn bounds(lengths: impl Iterator<Item = usize>) -> Vec<i64> {
    let ends = lengths.scan(0, |end, length| {
        *end += length as i64;
        Some(*end)
    });
    [0].into_iter().chain(ends).collect()
}
