//! Loads and stores: of records, globals and strings.

use std::mem::offset_of;

use collie_abi::layout::{MAX_LENGTH, Text, Value as StoredValue, header};
use collie_mir::ir::{GlobalId, LayoutId, Type};
use inkwell::IntPredicate;
use inkwell::values::{BasicValue, InstructionOpcode as Opcode, InstructionValue};
use smallvec::smallvec;

use super::alias::Region;
use super::code::{Code, Odds, built};
use super::data::Datum;
use super::imports::Unstable;
use super::tagged::{fixed_tag, tag_limit};
use super::value::{Word, WordType, Words};
use crate::plan::size_of_type;

/// Where a value lies in memory.
#[derive(Clone, Copy)]
pub struct Place<'a, 'ctx> {
    pub address: Word<'ctx>,
    pub ty: Type,
    pub region: Region,
    pub name: &'a str,
}

impl<'a, 'ctx> Code<'a, 'ctx> {
    pub fn load(&self, place: Place<'_, 'ctx>) -> Words<'ctx> {
        match place.ty {
            Type::Bool => {
                let byte = self.load_below(Place { ty: Type::I8, ..place }, 2);
                smallvec![self.cast(Opcode::Trunc, byte, Type::Bool)]
            }
            Type::Tagged(kinds) => {
                let name = format!("{}.tag", place.name);
                let tag_place = Place { ty: Type::I64, name: &name, ..place };
                let tag = match (fixed_tag(kinds), tag_limit(kinds)) {
                    (Some(tag), _) => self.i64(tag),
                    (None, Some(limit)) => self.load_below(tag_place, limit),
                    (None, None) => self.load_word(tag_place),
                };
                smallvec![tag, self.load_word(self.bits_place(place))]
            }
            _ => smallvec![self.load_word(place)],
        }
    }

    pub fn store(&self, place: Place<'_, 'ctx>, words: &[Word<'ctx>]) {
        match place.ty {
            Type::Bool => self.store_word(place, self.cast(Opcode::ZExt, words[0], Type::I8)),
            Type::Tagged(_) => {
                self.store_word(place, words[0]);
                self.store_word(self.bits_place(place), words[1]);
            }
            _ => self.store_word(place, words[0]),
        }
    }

    pub fn load_word(&self, place: Place<'_, 'ctx>) -> Word<'ctx> {
        let (ty, address) = (self.unit.word_type(place.ty), place.address.into_pointer_value());
        let word = built(self.builder.build_load(ty, address, place.name));
        self.annotate(instruction_of(word), "tbaa", self.unit.access_tag(place.region));
        word
    }

    /// Loads an unsigned integer that is known to be less than `limit`.
    pub fn load_below(&self, place: Place<'_, 'ctx>, limit: u64) -> Word<'ctx> {
        let word = self.load_word(place);
        let bounds = [0, limit].map(|bound| self.unit.integer(place.ty, bound).into());
        self.annotate(instruction_of(word), "range", self.unit.context.metadata_node(&bounds));
        word
    }

    pub fn store_word(&self, place: Place<'_, 'ctx>, word: Word<'ctx>) {
        let store = built(self.builder.build_store(place.address.into_pointer_value(), word));
        self.annotate(store, "tbaa", self.unit.access_tag(place.region));
    }

    /// The address so many bytes further into an object.
    pub fn offset(&self, address: Word<'ctx>, bytes: u64) -> Word<'ctx> {
        if bytes == 0 {
            return address;
        }
        self.element(address, self.unit.word_type(Type::I8), self.i64(bytes))
    }

    /// The address of an element of an array, or of its end.
    pub fn element(&self, array: Word<'ctx>, ty: WordType<'ctx>, index: Word<'ctx>) -> Word<'ctx> {
        let (array, index) = (array.into_pointer_value(), index.into_int_value());
        // SAFETY: one integer index is valid for every element type.
        built(unsafe { self.builder.build_in_bounds_gep(ty, array, &[index], "") }).into()
    }

    pub fn header(&self, object: Word<'ctx>) -> Place<'a, 'ctx> {
        Place { address: object, ty: Type::I64, region: Region::Header, name: "header" }
    }

    /// The header of a new object, with one reference.
    pub fn new_header(&self, layout: LayoutId) -> Word<'ctx> {
        let index = self.unstable(Unstable::LayoutIndex(self.unit.plan.numbering.index(layout)));
        let cyclic = if self.unit.mir.layouts[layout].is_cyclic { header::CYCLIC } else { 0 };
        self.binary_with(Opcode::Or, index, cyclic | header::ONE)
    }

    pub fn layout_index(&self, object: Word<'ctx>) -> Word<'ctx> {
        self.binary_with(Opcode::And, self.load_word(self.header(object)), header::LAYOUT_MASK)
    }

    /// A slot of the record, or a column of the row, at this address.
    pub fn slot(&self, start: Word<'ctx>, layout: LayoutId, index: u32) -> Place<'a, 'ctx> {
        let unit = self.unit;
        let slot = &unit.mir.layouts[layout].slots[index as usize];
        let address = self.offset(start, unit.plan.placements[layout].offsets[index as usize]);
        Place { address, ty: slot.ty, region: unit.slot_region(layout, index), name: &slot.name }
    }

    pub fn global(&self, id: GlobalId) -> Place<'a, 'ctx> {
        let slot = &self.unit.mir.globals[id];
        let address = self.unit.address(Datum::Global(id));
        Place { address, ty: slot.ty, region: Region::Global, name: &slot.name }
    }

    /// A new record. Its slots are zeroed, except those that the caller is about to write.
    pub fn new_record(&self, layout: LayoutId, written: &[u32]) -> Word<'ctx> {
        let unit = self.unit;
        let slots = &unit.mir.layouts[layout].slots;
        let size = self.i64(unit.plan.placements[layout].size);
        let record = self.call_runtime("collie_allocate", &[size])[0];
        self.store_word(self.header(record), self.new_header(layout));
        for (index, slot) in (0..).zip(slots).filter(|(index, _)| !written.contains(index)) {
            // The optimiser may access the slot through another layout that is like this one.
            let place = Place { region: Region::AnySlot, ..self.slot(record, layout, index) };
            self.store(place, &unit.zeroes(slot.ty));
        }
        record
    }

    pub fn text_field(
        &self,
        text: Word<'ctx>,
        offset: usize,
        ty: Type,
        name: &'a str,
    ) -> Place<'a, 'ctx> {
        Place { address: self.offset(text, offset as u64), ty, region: Region::Text, name }
    }

    /// A code point of a string whose units are of this type.
    pub fn text_unit(&self, text: Word<'ctx>, ty: Type, index: Word<'ctx>) -> Place<'a, 'ctx> {
        let first = self.text_field(text, size_of::<Text>(), ty, "character");
        Place { address: self.element(first.address, self.unit.word_type(ty), index), ..first }
    }

    pub fn text_length(&self, text: Word<'ctx>) -> Word<'ctx> {
        let place = self.text_field(text, offset_of!(Text, length), Type::I64, "length");
        self.load_below(place, MAX_LENGTH + 1)
    }

    pub fn text_at(&self, text: Word<'ctx>, index: Word<'ctx>) -> Word<'ctx> {
        let shift = self.text_field(text, offset_of!(Text, shift), Type::I32, "shift");
        let shift = self.load_below(shift, 3);
        let read = |ty| {
            let unit = self.load_word(self.text_unit(text, ty, index));
            smallvec![if ty == Type::I32 { unit } else { self.cast(Opcode::ZExt, unit, Type::I32) }]
        };

        let mut join = self.join("text.done");
        for (ty, name) in [(Type::I8, "text.narrow"), (Type::I16, "text.wide")] {
            let wider = self.block("text.wider");
            let fits = self.compare_with(IntPredicate::EQ, shift, size_of_type(ty).ilog2().into());
            self.require(fits, Odds::Likely, name, wider);
            self.arrive(&mut join, read(ty));
            self.enter(wider);
        }
        self.merge(join, read(Type::I32))[0]
    }

    fn bits_place<'p>(&self, tagged: Place<'p, 'ctx>) -> Place<'p, 'ctx> {
        let address = self.offset(tagged.address, offset_of!(StoredValue, bits) as u64);
        Place { address, ty: Type::I64, ..tagged }
    }
}

fn instruction_of(loaded: Word<'_>) -> InstructionValue<'_> {
    loaded.as_instruction_value().expect("a load is an instruction")
}
