//! Renames symbols in the runtime's archive, just before it is linked.
//!
//! The archive keeps GMP's and mimalloc's own names, so that a recipient can link another GMP with
//! it. But a C library that uses GMP too must not be bound to this copy, which allocates from
//! Collie's heap and has no locks. So beside other libraries, `__gmpz_add` becomes
//! `__gmpz_add.collie`, in its definition and in every use inside the archive.

use std::borrow::Cow;
use std::collections::HashMap;
use std::mem::offset_of;

use object::LittleEndian as LE;
use object::elf::{SHT_SYMTAB, SectionHeader64, Sym64};
use object::read::archive::ArchiveFile;
use object::read::elf::{FileHeader, SectionHeader, Sym};

use crate::elf::Header;
use crate::{Error, Result};

/// GMP's names for what `runtime-c-abi/supplement` has in its place.
const SUPPLEMENTED: [(&str, &str); 5] = [
    ("__gmp_set_memory_functions", "collie_limbs_use"),
    ("__gmp_allocate_func", "collie_limbs_allocate"),
    ("__gmp_reallocate_func", "collie_limbs_reallocate"),
    ("__gmp_free_func", "collie_limbs_free"),
    ("__gmp_assert_fail", "collie_limbs_fail"),
];
/// The C library's functions that it has again, with unwind tables, as `NAME.collie`.
const WAITS: [&str; 7] = ["syscall", "read", "write", "open", "poll", "nanosleep", "waitpid"];
/// The variants of GMP's `__gmpn_toom…_mul` and `__gmpn_toom…_sqr` that it replaces under `-Os`.
const TOOM_PRODUCTS: [&str; 9] = ["32", "33", "42", "43", "44", "53", "63", "6h", "8h"];
const TOOM_SQUARES: [&str; 4] = ["3", "4", "6", "8"];
/// A member that defines such a name is the runtime, GMP or mimalloc. The others hold the
/// compiler's helpers, such as `__divti3`, which the program calls too and any copy of which will do.
const OWN_PREFIXES: [&str; 3] = ["collie_", "__gmp", "mi_"];
const PRIVATE_SUFFIX: &str = ".collie";

/// Which names the runtime has in a link.
#[derive(Clone, Copy, Default)]
pub struct Names {
    /// Whether other libraries can see none but `collie_…`.
    pub are_private: bool,
    pub has_supplement: bool,
    pub replaces_waits: bool,
    pub prefers_size: bool,
}

struct Member<'a> {
    name: &'a [u8],
    bytes: &'a [u8],
    globals: Vec<Global<'a>>,
    strings: &'a [u8],
    /// Where the header of the section of `strings` is.
    strings_header: usize,
}

struct Global<'a> {
    name: &'a [u8],
    is_defined: bool,
    /// Where its entry in the table of symbols is.
    entry: usize,
}

impl Names {
    /// The symbol that brings in mimalloc.
    pub fn mimalloc(self) -> &'static str {
        if self.are_private { "mi_malloc.collie" } else { "mi_malloc" }
    }

    fn supplemented(self) -> Vec<(String, &'static str)> {
        let mut pairs = Vec::new();
        if self.has_supplement {
            pairs.extend(SUPPLEMENTED.map(|(old, new)| (old.to_owned(), new)));
        }
        // The supplement's multiplication calls GMP by its public names.
        if self.has_supplement && self.prefers_size && !self.are_private {
            pairs.extend(
                TOOM_PRODUCTS.map(|it| (format!("__gmpn_toom{it}_mul"), "collie_limbs_multiply")),
            );
            pairs.extend(
                TOOM_SQUARES.map(|it| (format!("__gmpn_toom{it}_sqr"), "collie_limbs_square")),
            );
        }
        pairs
    }

    pub fn apply(self, archive: &[u8]) -> Result<Cow<'_, [u8]>> {
        if !self.are_private && !self.has_supplement {
            return Ok(archive.into());
        }
        let mut members = read_members(archive)
            .map_err(|error| Error::Failed(format!("the embedded runtime is damaged: {error}")))?;
        let supplemented = self.supplemented();
        members.retain(|member| {
            !member.defined().any(|name| supplemented.iter().any(|(old, _)| old.as_bytes() == name))
        });

        let mut renamed: HashMap<&[u8], Vec<u8>> = HashMap::new();
        let is_own = |name: &[u8]| OWN_PREFIXES.iter().any(|it| name.starts_with(it.as_bytes()));
        for member in members.iter().filter(|it| self.are_private && it.defined().any(is_own)) {
            let private = member.defined().filter(|name| !name.starts_with(b"collie_"));
            renamed.extend(private.map(|name| (name, [name, PRIVATE_SUFFIX.as_bytes()].concat())));
        }
        renamed
            .extend(supplemented.iter().map(|(old, new)| (old.as_bytes(), new.as_bytes().into())));
        let waits = WAITS.iter().filter(|_| self.replaces_waits);
        renamed
            .extend(waits.map(|name| (name.as_bytes(), format!("{name}{PRIVATE_SUFFIX}").into())));
        Ok(write_archive(&members, &renamed).into())
    }
}

fn read_members(archive: &[u8]) -> object::Result<Vec<Member<'_>>> {
    let members = ArchiveFile::parse(archive)?.members();
    members.map(|member| member.and_then(|it| Member::read(it.name(), it.data(archive)?))).collect()
}

impl<'a> Member<'a> {
    fn read(name: &'a [u8], bytes: &'a [u8]) -> object::Result<Self> {
        let header = Header::parse(bytes)?;
        let sections = header.sections(LE, bytes)?;
        let symbols = sections.symbols(LE, bytes, SHT_SYMTAB)?;
        let mut member = Self { name, bytes, globals: Vec::new(), strings: &[], strings_header: 0 };
        if symbols.is_empty() {
            return Ok(member);
        }
        member.strings = sections.section(symbols.string_section())?.data(LE, bytes)?;
        member.strings_header = header.e_shoff(LE) as usize
            + symbols.string_section().0 * size_of::<SectionHeader64<LE>>();
        let table = sections.section(symbols.section())?.sh_offset(LE) as usize;
        for (index, symbol) in symbols.enumerate().filter(|(_, symbol)| !symbol.is_local()) {
            member.globals.push(Global {
                name: symbols.symbol_name(LE, symbol)?,
                is_defined: !symbol.is_undefined(LE),
                entry: table + index.0 * size_of::<Sym64<LE>>(),
            });
        }
        Ok(member)
    }

    fn defined(&self) -> impl Iterator<Item = &'a [u8]> {
        self.globals.iter().filter(|global| global.is_defined).map(|global| global.name)
    }

    /// Nothing moves: a longer table of strings goes to the end of the file, in place of the old.
    fn with_names(&self, renamed: &HashMap<&[u8], Vec<u8>>) -> Cow<'a, [u8]> {
        let mut bytes = Cow::from(self.bytes);
        let mut added = Vec::new();
        for global in &self.globals {
            if let Some(name) = renamed.get(global.name) {
                let offset = (self.strings.len() + added.len()) as u32;
                let field = global.entry + offset_of!(Sym64<LE>, st_name);
                bytes.to_mut()[field..][..4].copy_from_slice(&offset.to_le_bytes());
                added.extend(name.iter().chain(&[0]));
            }
        }
        if let Cow::Owned(bytes) = &mut bytes {
            for (field, value) in [
                (offset_of!(SectionHeader64<LE>, sh_offset), self.bytes.len()),
                (offset_of!(SectionHeader64<LE>, sh_size), self.strings.len() + added.len()),
            ] {
                bytes[self.strings_header + field..][..8]
                    .copy_from_slice(&(value as u64).to_le_bytes());
            }
            bytes.extend(self.strings);
            bytes.append(&mut added);
        }
        bytes
    }
}

/// In the format of GNU `ar`: an index of symbols, the names of the members, and the members.
fn write_archive(members: &[Member], renamed: &HashMap<&[u8], Vec<u8>>) -> Vec<u8> {
    const HEADER_SIZE: usize = 60;
    const MAGIC: &[u8] = b"!<arch>\n";
    let space_for = |length: usize| HEADER_SIZE + length.next_multiple_of(2);

    let (mut symbols, mut names, mut contents) = (Vec::new(), Vec::new(), Vec::new());
    // The place of each symbol's member, counted from the first member.
    let (mut places, mut place) = (Vec::new(), 0);
    for member in members {
        for name in member.defined() {
            symbols.extend(renamed.get(name).map_or(name, Vec::as_slice));
            symbols.push(0);
            places.push(place);
        }
        let content = member.with_names(renamed);
        place += space_for(content.len());
        contents.push((format!("/{}", names.len()), content));
        names.extend([member.name, b"/\n"].concat());
    }
    let first =
        MAGIC.len() + space_for(4 + 4 * places.len() + symbols.len()) + space_for(names.len());
    let numbers = [places.len()].into_iter().chain(places.iter().map(|place| first + place));
    let index: Vec<u8> =
        numbers.flat_map(|number| (number as u32).to_be_bytes()).chain(symbols).collect();

    let mut archive = Vec::with_capacity(first + place);
    archive.extend(MAGIC);
    for (name, content) in
        [("/".into(), index.into()), ("//".into(), names.into())].into_iter().chain(contents)
    {
        let header =
            format!("{name:<16}{:<12}{:<6}{:<6}{:<8}{:<10}`\n", 0, 0, 0, 644, content.len());
        archive.extend(header.as_bytes());
        archive.extend_from_slice(&content);
        archive.resize(archive.len().next_multiple_of(2), b'\n');
    }
    debug_assert_eq!(archive.len(), first + place);
    archive
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Target;

    #[test]
    fn beside_other_libraries_no_name_of_gmp_or_mimalloc_is_left() {
        for target in Target::ALL {
            let original = target.runtime().unwrap();
            let private = Names { are_private: true, ..Names::default() }.apply(original).unwrap();
            let count = |archive, wanted: &dyn Fn(&str) -> bool| {
                let members = read_members(archive).unwrap();
                let globals = members.iter().flat_map(|member| &member.globals);
                globals.filter(|global| wanted(str::from_utf8(global.name).unwrap())).count()
            };
            let is_theirs = |name: &str| name.starts_with("__gmp") || name.starts_with("mi_");
            let before = count(original, &is_theirs);
            assert!(before > 1000);
            assert_eq!(
                count(&private, &|name| is_theirs(name) && name.ends_with(".collie")),
                before
            );
            assert_eq!(count(&private, &|name| name == "collie_start"), 1);
        }
    }
}
