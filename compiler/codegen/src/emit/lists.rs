//! The operations on lists.

use std::mem::offset_of;

use collie_abi::layout::{List, MAX_LENGTH};
use collie_mir::ir::{Cycles, LayoutId, Type};
use inkwell::IntPredicate;
use inkwell::values::InstructionOpcode as Opcode;

use super::alias::Region;
use super::code::{Code, Odds, built};
use super::memory::Place;
use super::value::{Value, Word};

/// A list of a known layout.
#[derive(Clone, Copy)]
pub struct ListCode<'c, 'a, 'ctx> {
    code: &'c Code<'a, 'ctx>,
    list: Word<'ctx>,
    layout: LayoutId,
    /// The address of its rows, where that is known.
    pub pinned: Option<Word<'ctx>>,
}

impl<'a, 'ctx> Code<'a, 'ctx> {
    pub fn list(&self, list: Word<'ctx>, layout: LayoutId) -> ListCode<'_, 'a, 'ctx> {
        ListCode { code: self, list, layout, pinned: None }
    }

    pub fn new_list(&self, layout: LayoutId, capacity: Word<'ctx>) -> Word<'ctx> {
        let plan = self.unit.plan;
        let header = self.new_header(layout);
        let row_size = self.i64(plan.placements[layout].size);
        let list = self.call_runtime("collie_list_new", &[header, capacity, row_size])[0];
        // The runtime has done so too, but this way LLVM knows.
        self.list(list, layout).set_length(self.i64(0));
        self.intrinsic(
            "llvm.assume",
            &[],
            &[self.compare_with(IntPredicate::ULE, capacity, MAX_LENGTH)],
        );
        let capacity = self.cast(Opcode::Trunc, capacity, Type::I32);
        self.store_word(self.list(list, layout).capacity_place(), capacity);
        list
    }
}

impl<'a, 'ctx> ListCode<'_, 'a, 'ctx> {
    pub fn length(self) -> Word<'ctx> {
        self.code.load_below(self.length_place(), MAX_LENGTH + 1)
    }

    pub fn rows(self) -> Word<'ctx> {
        self.pinned.unwrap_or_else(|| self.code.load_word(self.rows_place()))
    }

    pub fn column(self, index: Word<'ctx>, column: u32) -> Place<'a, 'ctx> {
        self.code.slot(self.row(index), self.layout, column)
    }

    pub fn reserve(self, wanted: Word<'ctx>) {
        let code = self.code;
        let capacity = code.cast(Opcode::ZExt, code.load_word(self.capacity_place()), Type::I64);
        let is_short = code.compare(IntPredicate::ULT, capacity, wanted);
        code.when(is_short, Odds::Unlikely, "grow", || {
            code.call_runtime(
                "collie_list_reserve",
                &[self.list, wanted, code.i64(self.row_size())],
            );
        });
    }

    /// Only rows that a release would look at need to be zeroed.
    pub fn extend(self, length: Word<'ctx>) {
        let (code, start) = (self.code, self.length());
        if self.has_counted_column() {
            let bytes = code.binary_with(
                Opcode::Mul,
                code.binary(Opcode::Sub, length, start),
                self.row_size(),
            );
            let zero = code.unit.context.i8_type().const_zero();
            built(code.builder.build_memset(
                self.row(start).into_pointer_value(),
                1,
                zero,
                bytes.into_int_value(),
            ));
        }
        self.set_length(length);
    }

    /// Adds a row before the one at `index`, or else at the end.
    pub fn insert(self, index: Option<Word<'ctx>>, columns: &[Value<'ctx>]) {
        let code = self.code;
        let length = self.length();
        let longer = code.binary_with(Opcode::Add, length, 1);
        if let Some(index) = index {
            let arguments = [self.list, index, code.i64(self.row_size())];
            code.call_runtime("collie_list_open_gap", &arguments);
        } else {
            self.reserve(longer);
        }
        let row = self.row(index.unwrap_or(length));
        for (column, value) in (0..).zip(columns) {
            code.store(code.slot(row, self.layout, column), &value.words());
        }
        self.set_length(longer);
    }

    pub fn remove(self, start: Word<'ctx>, end: Word<'ctx>) {
        let code = self.code;
        if self.has_counted_column() {
            self.for_each_index(start, end, |index| self.release_row(index));
        }
        let length = self.length();
        code.when(code.compare(IntPredicate::NE, end, length), Odds::Unknown, "close", || {
            let (moves, done) = (code.block("inside"), code.block("closed"));
            // The shorter side closes the gap.
            let after = code.binary(Opcode::Sub, length, end);
            let is_near_front = code.compare(IntPredicate::ULT, start, after);
            code.require(is_near_front, Odds::Unknown, "front", moves);
            let count = code.binary(Opcode::Sub, end, start);
            self.move_rows(code.i64(0), start, count);
            self.skip_rows(count);
            code.jump(done);
            code.enter(moves);
            self.move_rows(end, length, start);
            code.jump(done);
            code.enter(done);
        });
        self.set_length(code.binary(Opcode::Sub, length, code.binary(Opcode::Sub, end, start)));
    }

    /// Lets the list begin so many rows further into its block.
    fn skip_rows(self, count: Word<'ctx>) {
        let code = self.code;
        code.store_word(self.rows_place(), self.row(count));
        let count = code.cast(Opcode::Trunc, count, Type::I32);
        let skipped =
            self.field(offset_of!(List, skipped), Type::I32, Region::ListCapacity, "skipped");
        for (place, change) in [(self.capacity_place(), Opcode::Sub), (skipped, Opcode::Add)] {
            code.store_word(place, code.binary(change, code.load_word(place), count));
        }
    }

    /// Each column is emptied first, since a release may have the cycle collector walk the list.
    fn release_row(self, index: Word<'ctx>) {
        let (code, unit) = (self.code, self.code.unit);
        let layout = &unit.mir.layouts[self.layout];
        for (column, slot) in (0..).zip(&layout.slots).filter(|(_, slot)| slot.ty.is_counted()) {
            let place = self.column(index, column);
            let value = unit.assemble(slot.ty, &mut code.load(place).into_iter());
            code.store(place, &unit.zeroes(slot.ty));
            code.release(value, Cycles::Possible);
        }
    }

    fn for_each_index(self, start: Word<'ctx>, end: Word<'ctx>, body: impl FnOnce(Word<'ctx>)) {
        let code = self.code;
        let (before, done, header) =
            (code.current_block(), code.block("rows.done"), code.block("rows"));
        code.jump(header);
        code.enter(header);
        let phi = built(code.builder.build_phi(start.get_type(), "index"));
        let index = phi.as_basic_value();
        code.require(code.compare(IntPredicate::ULT, index, end), Odds::Unknown, "row", done);
        body(index);
        let next = code.binary_with(Opcode::Add, index, 1);
        phi.add_incoming(&[(&start, before), (&next, code.current_block())]);
        code.jump(header);
        code.enter(done);
    }

    /// Moves the rows from `start` up to `end`, so that they begin at `destination`.
    fn move_rows(self, start: Word<'ctx>, end: Word<'ctx>, destination: Word<'ctx>) {
        let code = self.code;
        let count = code.binary(Opcode::Sub, end, start);
        let bytes = code.binary_with(Opcode::Mul, count, self.row_size()).into_int_value();
        let [to, from] = [destination, start].map(|index| self.row(index).into_pointer_value());
        built(code.builder.build_memmove(to, 1, from, 1, bytes));
    }

    fn row(self, index: Word<'ctx>) -> Word<'ctx> {
        let row_type = self.code.unit.context.i8_type().array_type(self.row_size() as u32);
        self.code.element(self.rows(), row_type.into(), index)
    }

    fn has_counted_column(self) -> bool {
        self.code.unit.mir.layouts[self.layout].slots.iter().any(|slot| slot.ty.is_counted())
    }

    fn row_size(self) -> u64 {
        self.code.unit.plan.placements[self.layout].size
    }

    fn set_length(self, length: Word<'ctx>) {
        self.code.store_word(self.length_place(), length);
    }

    fn length_place(self) -> Place<'a, 'ctx> {
        self.field(offset_of!(List, length), Type::I64, Region::ListLength, "length")
    }

    fn capacity_place(self) -> Place<'a, 'ctx> {
        self.field(offset_of!(List, capacity), Type::I32, Region::ListCapacity, "capacity")
    }

    fn rows_place(self) -> Place<'a, 'ctx> {
        self.field(offset_of!(List, rows), Type::Pointer, Region::ListRows, "rows")
    }

    fn field(self, offset: usize, ty: Type, region: Region, name: &'a str) -> Place<'a, 'ctx> {
        Place { address: self.code.offset(self.list, offset as u64), ty, region, name }
    }
}
