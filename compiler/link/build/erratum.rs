//! Works round erratum 835769 of the Cortex-A53 in code that others have compiled.
//!
//! On early chips, a 64-bit multiply-add right after a load or a store can give a wrong result.
//! Collie's own code gets a `nop` between them. GMP, musl and Rust's `core` have none, and lld has no
//! option for it. So, as GNU ld would, this moves each such instruction to the end of its section:
//!
//! ```text
//! ldr  x1, [x23]               ldr x1, [x23]
//! msub x0, x2, x3, x21    →    b   1f          1: msub x0, x2, x3, x21
//!                           2:                    b    2b
//! ```
//!
//! Nothing else moves, and a multiply-add has no relocation, so the rest of the file stays right.

use std::fs;
use std::mem::offset_of;
use std::path::Path;

use object::LittleEndian as LE;
use object::elf::{FileHeader64, SHF_EXECINSTR, SHT_SYMTAB, SectionHeader64};
use object::read::archive::ArchiveFile;
use object::read::elf::{FileHeader, SectionHeader, Sym};

use crate::Result;
use crate::llvm::Llvm;

pub fn mend_archive(path: &Path, llvm: &Llvm) -> Result<()> {
    let archive = fs::read(path)?;
    let folder = path.with_extension("members");
    let mut members = Vec::new();
    for (index, member) in ArchiveFile::parse(&*archive)?.members().enumerate() {
        let member = member?;
        // Members may share a name.
        let own_folder = folder.join(index.to_string());
        fs::create_dir_all(&own_folder)?;
        members.push(own_folder.join(str::from_utf8(member.name())?));
        fs::write(&members[index], mend_object(member.data(&*archive)?)?)?;
    }
    fs::remove_file(path)?;
    llvm.make_archive(path, &members)?;
    Ok(fs::remove_dir_all(folder)?)
}

fn mend_object(bytes: &[u8]) -> Result<Vec<u8>> {
    let header = FileHeader64::<LE>::parse(bytes)?;
    let sections = header.sections(LE, bytes)?;
    let symbols = sections.symbols(LE, bytes, SHT_SYMTAB)?;
    // `$d` starts data within code, and `$x` ends it.
    let mut marks = Vec::new();
    for symbol in symbols.iter() {
        if let [b'$', kind, ..] = symbols.symbol_name(LE, symbol)? {
            marks.push((usize::from(symbol.st_shndx(LE)), symbol.st_value(LE) as usize, *kind));
        }
    }
    marks.sort_unstable();

    let mut mended = bytes.to_vec();
    for (index, section) in sections.enumerate() {
        if section.sh_flags(LE) & u64::from(SHF_EXECINSTR) == 0 {
            continue;
        }
        let is_code = |word: usize| {
            let before = marks.partition_point(|&(of, at, _)| (of, at) <= (index.0, 4 * word));
            marks[..before].last().is_some_and(|&(of, _, kind)| of == index.0 && kind == b'x')
        };
        let data = section.data(LE, bytes)?;
        let mut words: Vec<_> =
            data.as_chunks().0.iter().copied().map(u32::from_le_bytes).collect();
        let count = words.len();
        for at in 1..count {
            if is_affected(words[at - 1], words[at]) && is_code(at) {
                let end = words.len();
                assert!(is_code(end) && data.len() == 4 * count, "the section ends with code");
                words.extend([words[at], branch(end + 1, at + 1)]);
                words[at] = branch(at, end);
            }
        }
        if words.len() > count {
            let start = mended.len().next_multiple_of(section.sh_addralign(LE).max(4) as usize);
            mended.resize(start, 0);
            mended.extend(words.iter().flat_map(|word| word.to_le_bytes()));
            let entry = header.e_shoff(LE) as usize + index.0 * size_of::<SectionHeader64<LE>>();
            for (field, value) in [
                (offset_of!(SectionHeader64<LE>, sh_offset), start),
                (offset_of!(SectionHeader64<LE>, sh_size), 4 * words.len()),
            ] {
                mended[entry + field..][..8].copy_from_slice(&(value as u64).to_le_bytes());
            }
        }
    }
    Ok(mended)
}

/// The encodings are those of Arm's manual for A64. In doubt, it says yes.
fn is_affected(first: u32, second: u32) -> bool {
    const ZERO_REGISTER: u32 = 31;
    let register = |word: u32, bit: u32| (word >> bit) & 31;
    let is_access = first & 0x0a00_0000 == 0x0800_0000;
    // `madd`, `smaddl`, `umaddl` and those that subtract. With nothing to add, it is `mul`.
    let is_multiply_add = second >> 24 == 0x9b
        && matches!((second >> 21) & 7, 0 | 1 | 5)
        && register(second, 10) != ZERO_REGISTER;
    // It is safe if it has to wait for an integer that the load brings.
    let uses = |loaded| {
        loaded != ZERO_REGISTER && [5, 10, 16].map(|bit| register(second, bit)).contains(&loaded)
    };
    let waits = match first & 0x3c40_0000 {
        0x3840_0000 => uses(register(first, 0)),
        0x2840_0000 => uses(register(first, 0)) || uses(register(first, 10)),
        _ => false,
    };
    is_access && is_multiply_add && !waits
}

/// `b`, between two indices of instructions.
fn branch(from: usize, to: usize) -> u32 {
    0x1400_0000 | (to.wrapping_sub(from) as u32 & 0x03ff_ffff)
}
