//! Lowers a long list literal as a loop over constant data, instead of as code for each element.
//!
//! The elements are sorted by their form, and each form is emitted once. What differs between
//! elements of one form is read from columns of bytes, which are kept as string constants.

use collie_sema::tree::{Conversion, Literal};
use indexmap::IndexMap;
use num_traits::ToPrimitive;

use super::Body;
use crate::values::prelude::*;

/// A loop pays off from so many elements for each form.
const ROWS_PER_FORM: usize = 32;

/// What expressions have in common that can share their code.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Form {
    Null,
    /// A literal that is one word of this type.
    Word(TypeId),
    Decimal,
    Text,
    /// From this type.
    Widening(TypeId),
    /// A list or tuple with so many parts.
    Group(usize),
    /// Any other expression, with its row. It is lowered as usual, in its own round of the loop.
    Single(usize),
}

type Forms = IndexMap<Form, Vec<usize>>;

impl Body<'_, '_, '_> {
    pub fn list_literal(&mut self, elements: &[Expression], ty: TypeId) -> Flow {
        let list = self.emit.new_list(ty, elements.len());
        if self.is_tabular(elements) {
            self.for_each_row(elements, |this, element| this.emit.push(&list, element))?;
            return Ok(list);
        }
        for element in elements {
            let element = self.expression(element)?;
            self.emit.push(&list, element)?;
        }
        Ok(list)
    }

    fn is_tabular(&self, elements: &[Expression]) -> bool {
        elements.len() >= ROWS_PER_FORM && {
            let cells: Vec<_> = elements.iter().collect();
            self.forms(&cells).len() * ROWS_PER_FORM <= elements.len()
        }
    }

    /// Evaluates the elements in order, and hands each to `take`.
    fn for_each_row(
        &mut self,
        elements: &[Expression],
        take: impl FnOnce(&mut Self, Value) -> Flow<()>,
    ) -> Flow<()> {
        let (round, end) =
            (self.emit.code.builder.block(&[Repr::I64]), self.emit.code.builder.block(&[]));
        let first = self.emit.code.int(0, Repr::I64);
        self.emit.code.builder.jump(round, &[first]);
        let row = self.emit.code.builder.switch_to(round)[0];
        let element = self.cell(&elements.iter().collect::<Vec<_>>(), row)?;
        take(self, element)?;
        let next = self.emit.code.int_operation_with(IntOperation::ExactAdd, row, 1);
        let goes_on =
            self.emit.code.int_compare_with(Condition::Less, Signed, next, elements.len() as i64);
        self.emit.code.builder.terminate(Terminator::Branch(
            goes_on,
            ir::Edge::new(round, &[next]),
            end.into(),
        ));
        self.emit.code.builder.switch_to(end);
        Ok(())
    }

    fn forms(&self, cells: &[&Expression]) -> Forms {
        let mut forms = Forms::new();
        for (row, cell) in cells.iter().enumerate() {
            let form = self.form(cell).unwrap_or(Form::Single(row));
            forms.entry(form).or_default().push(row);
        }
        forms
    }

    fn form(&self, cell: &Expression) -> Option<Form> {
        Some(match &cell.kind {
            // In generic code, a literal need not fit its type.
            _ if matches!(self.emit.types.kind(cell.ty), Type::Parameter(_)) => return None,
            ExpressionKind::Literal(Literal::Null) => Form::Null,
            ExpressionKind::Literal(Literal::Decimal { digits, .. }) => {
                digits.to_i64().map(|_| Form::Decimal)?
            }
            // Surrogates at the ends of two neighbours would join.
            ExpressionKind::Literal(Literal::Text(codes)) => {
                codes.iter().all(|&code| char::from_u32(code).is_some()).then_some(Form::Text)?
            }
            ExpressionKind::Literal(_) => Form::Word(self.word(cell)?.0),
            ExpressionKind::Convert(Conversion::Widen, inner) => {
                self.form(inner).map(|_| Form::Widening(inner.ty))?
            }
            ExpressionKind::List(parts) | ExpressionKind::Tuple(parts) => Form::Group(parts.len()),
            _ => return None,
        })
    }

    fn word(&self, cell: &Expression) -> Option<(TypeId, i64)> {
        let ExpressionKind::Literal(literal) = &cell.kind else { return None };
        Some(match *literal {
            Literal::Bool(truth) => (TypeId::BOOL, truth.into()),
            Literal::Character(code) => (TypeId::CHARACTER, code.into()),
            Literal::Float(float) => (TypeId::DOUBLE, float.to_bits() as i64),
            Literal::Integer(ref whole) => match whole.to_i64() {
                Some(small) => (TypeId::I64, small),
                None => (self.emit.types.u64, whole.to_u64()? as i64),
            },
            _ => return None,
        })
    }

    /// The value of the cell in this row. The cells are all of one type.
    fn cell(&mut self, cells: &[&Expression], row: ValueId) -> Flow {
        let forms = self.forms(cells);
        if forms.len() == 1 {
            return self.uniform_cell(forms.keys()[0], cells, row);
        }
        let (mut form_of, mut rank_of) = (vec![0; cells.len()], vec![0; cells.len()]);
        for (form, rows) in (0..).zip(forms.values()) {
            for (rank, &row) in (0..).zip(rows) {
                (form_of[row], rank_of[row]) = (form, rank);
            }
        }
        let (form, rank) = (self.column(&form_of, row), self.column(&rank_of, row));
        let blocks = self.emit.code.switch_over(form, 0..forms.len() as i64);
        let ty = self.concrete(cells[0].ty);
        let mut merge = self.emit.merge(ty);
        for ((form, rows), block) in forms.into_iter().zip(blocks) {
            self.emit.code.builder.switch_to(block);
            let cells: Vec<_> = rows.iter().map(|&row| cells[row]).collect();
            let value = self.uniform_cell(form, &cells, rank);
            self.emit.arrive(&mut merge, value);
        }
        self.emit.resume(merge)
    }

    fn uniform_cell(&mut self, form: Form, cells: &[&Expression], row: ValueId) -> Flow {
        let ty = self.concrete(cells[0].ty);
        let value = match form {
            Form::Null | Form::Single(_) => self.expression(cells[0])?,
            Form::Word(source) => {
                let words: Vec<_> =
                    cells.iter().filter_map(|cell| Some(self.word(cell)?.1)).collect();
                let bits = self.column(&words, row);
                self.emit.of_bits(bits, source)
            }
            Form::Decimal => self.decimal_cell(cells, row)?,
            Form::Text => self.text_cell(cells, row)?,
            Form::Widening(_) => self.cell(&parts_at(cells, 0), row)?,
            Form::Group(length) => {
                let parts = (0..length).map(|index| self.cell(&parts_at(cells, index), row));
                let parts = parts.collect::<Flow<Vec<_>>>()?;
                match self.emit.types.members_of_tuple(ty) {
                    Some(types) => Value {
                        ty,
                        parts: flatten(&self.emit.convert_all(parts, &types, Mode::Widen)?),
                    },
                    None => {
                        let list = self.emit.new_list(ty, length);
                        parts.into_iter().try_for_each(|part| self.emit.push(&list, part))?;
                        list
                    }
                }
            }
        };
        self.emit.convert(
            value,
            ty,
            if matches!(form, Form::Word(_)) { Mode::Narrow } else { Mode::Widen },
        )
    }

    fn decimal_cell(&mut self, cells: &[&Expression], row: ValueId) -> Flow {
        let (digits, scales): (Vec<_>, Vec<_>) = literals(cells)
            .filter_map(|literal| match literal {
                Literal::Decimal { digits, scale } => Some((digits.to_i64()?, *scale)),
                _ => None,
            })
            .unzip();
        let digits = self.column(&digits, row);
        let arguments = [self.emit.code.pack(Kind::Small, digits), self.column(&scales, row)];
        self.emit.runtime("collie_decimal_scaled", &arguments, TypeId::DECIMAL)
    }

    fn text_cell(&mut self, cells: &[&Expression], row: ValueId) -> Flow {
        let (mut joined, mut bounds) = (Vec::new(), vec![0]);
        for literal in literals(cells) {
            if let Literal::Text(codes) = literal {
                joined.extend(codes);
                bounds.push(joined.len() as i64);
            }
        }
        let next = self.emit.code.int_operation_with(IntOperation::ExactAdd, row, 1);
        let joined = self.emit.text_constant(joined).id();
        let arguments = [joined, self.column(&bounds, row), self.column(&bounds, next)];
        self.emit.runtime("collie_text_slice", &arguments, TypeId::STRING)
    }

    /// `words[row]`, from a table of as many bytes as the difference from the least word needs.
    fn column(&mut self, words: &[i64], row: ValueId) -> ValueId {
        let least = words.iter().copied().min().unwrap_or(0);
        let excesses = || words.iter().map(|word| word.abs_diff(least));
        let width = excesses().max().unwrap_or(0).checked_ilog2().map_or(0, |top| top / 8 + 1);
        let mut word = self.emit.code.int(least, Repr::I64);
        for shift in (0..width).map(|byte| byte * 8) {
            let bytes = self
                .emit
                .text_constant(excesses().map(|excess| (excess >> shift) as u32 & 0xFF).collect());
            let byte = self.emit.element(&bytes, row);
            let byte = self.emit.bits_of(&byte);
            let part =
                self.emit.code.int_operation_with(IntOperation::ShiftLeft, byte, shift.into());
            word = self.emit.code.int_operation(IntOperation::Add, word, part);
        }
        word
    }
}

fn literals<'a>(cells: &[&'a Expression]) -> impl Iterator<Item = &'a Literal> {
    cells.iter().filter_map(|cell| match &cell.kind {
        ExpressionKind::Literal(literal) => Some(literal),
        _ => None,
    })
}

fn parts_at<'a>(cells: &[&'a Expression], index: usize) -> Vec<&'a Expression> {
    let part = |cell: &&'a Expression| match &cell.kind {
        ExpressionKind::List(parts) | ExpressionKind::Tuple(parts) => &parts[index],
        ExpressionKind::Convert(_, inner) => inner,
        _ => *cell,
    };
    cells.iter().map(part).collect()
}
