//! Keeps line numbers out of the parts that are cached with `-g`.
//!
//! A part is compiled with a stand-in for each of its lines, numbered in the order of their first
//! use, so it stays the same when its source moves up or down. The true lines are then written into
//! the object's DWARF. The stand-ins are so large and so far apart that LLVM gives each the room
//! that any true line needs, and so nothing else in the object has to move.

use std::ops::Range;

use collie_mir::ir::{Function, Position};
use gimli::{DebugAbbrev, DebugInfo, EndianSlice, LittleEndian, Reader};
use indexmap::IndexSet;
use object::{Object, ObjectSection};

use crate::Error;

/// An attribute of this value or more takes four bytes.
const FIRST: u32 = 1 << 16;
/// A step this long in the line table takes three bytes, which hold any step below `MOST_LINES`.
const STRIDE: u32 = 1 << 14;
const MOST_LINES: u32 = 1 << 20;
const MOST_STAND_INS: usize = ((i32::MAX as u32 - FIRST) / STRIDE) as usize;

/// The file and the line that each stand-in stands for.
pub struct Lines(IndexSet<(u32, u32)>);

impl Lines {
    /// Gives `None` for functions that have more lines than there is room for.
    pub fn of<'f>(functions: impl Iterator<Item = &'f Function>) -> Option<Lines> {
        let positions = functions.flat_map(|function| {
            let locals = function.locals.values().map(|local| local.position);
            let instructions = function.instructions().map(|instruction| instruction.position);
            let terminators = function.blocks.values().map(|block| block.position);
            [function.position].into_iter().chain(locals).chain(instructions).chain(terminators)
        });
        let lines: IndexSet<_> = positions.map(|it| (it.file, it.line)).collect();
        let fits = lines.len() <= MOST_STAND_INS && lines.iter().all(|&(_, it)| it < MOST_LINES);
        fits.then_some(Lines(lines))
    }

    pub fn stand_in(&self, Position { file, line, .. }: Position) -> u32 {
        let index = self.0.get_index_of(&(file, line)).expect("every position has been seen");
        if line == 0 { 0 } else { FIRST + index as u32 * STRIDE }
    }

    /// Writes the true lines into an object that was compiled with the stand-ins.
    pub fn restore(&self, object: &mut [u8]) -> Result<(), Error> {
        let restored = sections(object).and_then(|[table, entries, abbreviations]| {
            self.restore_table(&mut object[table])?;
            let abbreviations = object[abbreviations].to_vec();
            self.restore_entries(&mut object[entries], &abbreviations)
        });
        restored
            .ok_or_else(|| Error::Llvm("the lines in its DWARF are not those it was given".into()))
    }

    /// Line 0 means none, and a table starts at line 1.
    fn true_line(&self, stand_in: i64) -> Option<i64> {
        if matches!(stand_in, 0 | 1) {
            return Some(stand_in);
        }
        let offset = u32::try_from(stand_in).ok()?.checked_sub(FIRST)?;
        let &(_, line) = self.0.get_index((offset / STRIDE) as usize)?;
        offset.is_multiple_of(STRIDE).then_some(line.into())
    }

    /// Follows the program in `.debug_line` (DWARF 4, section 6.2), and rewrites its long steps.
    fn restore_table(&self, table: &mut [u8]) -> Option<()> {
        if table.is_empty() {
            return Some(());
        }
        let original = table.to_vec();
        let mut program = EndianSlice::new(&original, LittleEndian);
        let lines =
            gimli::DebugLine::from(program).program(gimli::DebugLineOffset(0), 8, None, None);
        let header = lines.ok()?.header().clone();
        program = header.raw_program_buf();
        let offset = |rest: &EndianSlice<'_, LittleEndian>| original.len() - rest.len();
        let (mut stand_in, mut line) = (1, 1);
        while let Ok(opcode) = program.read_u8() {
            if let Some(special) = opcode.checked_sub(header.opcode_base()) {
                let step = i64::from(header.line_base()) + i64::from(special % header.line_range());
                (stand_in, line) = (stand_in + step, line + step);
                (self.true_line(stand_in)? == line).then_some(())?;
            } else if opcode == gimli::DW_LNS_advance_line.0 {
                let start = offset(&program);
                stand_in += program.read_sleb128().ok()?;
                let step = self.true_line(stand_in)? - line;
                write_padded(&mut table[start..offset(&program)], step)?;
                line += step;
            } else if opcode == 0 {
                let length = program.read_uleb128().ok()?;
                if program.split(length as usize).ok()?.first()
                    == Some(&gimli::DW_LNE_end_sequence.0)
                {
                    (stand_in, line) = (1, 1);
                }
            } else if opcode == gimli::DW_LNS_fixed_advance_pc.0 {
                program.skip(2).ok()?;
            } else {
                for _ in 0..header.standard_opcode_lengths()[usize::from(opcode) - 1] {
                    program.skip_leb128().ok()?;
                }
            }
        }
        Some(())
    }

    /// Rewrites the lines of functions, variables and inlined calls in `.debug_info`.
    fn restore_entries(&self, entries: &mut [u8], abbreviations: &[u8]) -> Option<()> {
        let original = entries.to_vec();
        let Some(unit) = DebugInfo::new(&original, LittleEndian).units().next().ok()? else {
            return Some(());
        };
        let abbreviations =
            unit.abbreviations(&DebugAbbrev::new(abbreviations, LittleEndian)).ok()?;
        let mut reader = unit.entries_raw(&abbreviations, None).ok()?;
        while !reader.is_empty() {
            let Some(entry) = reader.read_abbreviation().ok()? else { continue };
            for &attribute in entry.attributes() {
                let start = reader.next_offset().0;
                let value = reader.read_attribute(attribute).ok()?;
                if matches!(attribute.name(), gimli::DW_AT_decl_line | gimli::DW_AT_call_line) {
                    let line = self.true_line(value.udata_value()?.try_into().ok()?)?;
                    let field = &mut entries[start..reader.next_offset().0];
                    field.copy_from_slice(line.to_le_bytes().get(..field.len())?);
                }
            }
        }
        Some(())
    }
}

/// Where the line table, the entries and their abbreviations lie. A missing one is empty.
fn sections(object: &[u8]) -> Option<[Range<usize>; 3]> {
    let file = object::File::parse(object).ok()?;
    Some([".debug_line", ".debug_info", ".debug_abbrev"].map(|name| {
        let range = file.section_by_name(name).and_then(|section| section.file_range());
        range.map_or(0..0, |(start, size)| start as usize..(start + size) as usize)
    }))
}

/// Writes a signed LEB128 that fills the field, if it fits.
fn write_padded(field: &mut [u8], value: i64) -> Option<()> {
    for (index, byte) in field.iter_mut().enumerate() {
        *byte = (value >> (7 * index)) as u8 | 0x80;
    }
    *field.last_mut()? &= 0x7F;
    matches!(value >> (7 * field.len() - 1), 0 | -1).then_some(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn three_bytes_hold_every_step_between_two_lines() {
        let longest = i64::from(MOST_LINES) - 1;
        for step in [0, 1, -1, 63, 64, -65, 8192, longest, -longest] {
            let mut field = [0; 3];
            write_padded(&mut field, step).unwrap();
            assert_eq!(EndianSlice::new(&field, LittleEndian).read_sleb128(), Ok(step));
        }
        assert_eq!(write_padded(&mut [0; 3], longest + 1), None);
    }
}
