//! What is found through the program headers of the ELF files in the process.

use core::ffi::{c_char, c_int, c_void};
use core::{ptr, slice};

use crate::system::{self, PROT_READ};

const PT_LOAD: u32 = 1;
const PT_GNU_EH_FRAME: u32 = 0x6474_e550;
const PT_GNU_RELRO: u32 = 0x6474_e552;

/// `Elf64_Phdr`.
#[repr(C)]
struct Segment {
    kind: u32,
    flags: u32,
    offset: usize,
    address: usize,
    physical_address: usize,
    file_size: usize,
    size: usize,
    alignment: usize,
}

/// The start of `dl_phdr_info`.
#[repr(C)]
struct Loaded {
    base: usize,
    name: *const c_char,
    segments: *const Segment,
    count: u16,
}

/// The start of the GNU C library's `dl_find_object`.
#[repr(C)]
pub struct Found {
    flags: u64,
    start: usize,
    end: usize,
    link_map: *const c_void,
    eh_frame: usize,
}

unsafe extern "C" {
    fn dl_iterate_phdr(
        visit: extern "C" fn(&Loaded, usize, *mut c_void) -> c_int,
        context: *mut c_void,
    ) -> c_int;
}

impl Loaded {
    /// The start and the end of each segment of this kind.
    fn ranges(&self, kind: u32) -> impl Iterator<Item = (usize, usize)> {
        // SAFETY: the C library gives the table and its length.
        let segments = unsafe { slice::from_raw_parts(self.segments, self.count.into()) };
        segments.iter().filter(move |segment| segment.kind == kind).map(|segment| {
            let start = self.base.wrapping_add(segment.address);
            (start, start.wrapping_add(segment.size))
        })
    }
}

/// musl relocates a static program, but leaves what it has relocated writable.
#[cfg(not(test))]
#[used]
#[unsafe(link_section = ".init_array")]
static AT_START: extern "C" fn() = protect_relocated_data;

extern "C" fn protect_relocated_data() {
    extern "C" fn protect(program: &Loaded, _: usize, _: *mut c_void) -> c_int {
        let page_of = |address| address & (system::getpagesize() as usize).wrapping_neg();
        for (start, end) in program.ranges(PT_GNU_RELRO) {
            // SAFETY: the linker gives this segment pages of its own, which nothing writes again.
            unsafe { system::mprotect(page_of(start), page_of(end) - page_of(start), PROT_READ) };
        }
        1
    }
    // SAFETY: the visitor takes no context.
    unsafe { dl_iterate_phdr(protect, ptr::null_mut()) };
}

/// New in version 2.35 of the GNU C library. The unwinder of a GCC that was built for that version
/// calls it, even when it is linked with the older library of a sysroot.
#[cfg_attr(not(test), unsafe(no_mangle))]
pub extern "C" fn _dl_find_object(address: usize, found: &mut Found) -> c_int {
    extern "C" fn search(file: &Loaded, _: usize, context: *mut c_void) -> c_int {
        // SAFETY: it is the context below.
        let (address, found) = unsafe { &mut *context.cast::<(usize, &mut Found)>() };
        let has_address = |&(start, end): &(usize, usize)| (start..end).contains(address);
        let Some((start, end)) = file.ranges(PT_LOAD).find(has_address) else { return 0 };
        let eh_frame = file.ranges(PT_GNU_EH_FRAME).next().map_or(0, |(start, _)| start);
        **found = Found { flags: 0, start, end, link_map: ptr::null(), eh_frame };
        1
    }
    // SAFETY: the context outlives the call.
    unsafe { dl_iterate_phdr(search, ptr::from_mut(&mut (address, found)).cast()) - 1 }
}

#[test]
fn the_file_of_a_function_is_found_with_its_unwind_table() {
    let mut found = Found { flags: 1, start: 0, end: 0, link_map: ptr::null(), eh_frame: 0 };
    assert_eq!(_dl_find_object(8, &mut found), -1);
    let address = protect_relocated_data as *const () as usize;
    assert_eq!(_dl_find_object(address, &mut found), 0);
    assert!((found.start..found.end).contains(&address));
    // SAFETY: the table is mapped, and starts with its version.
    assert_eq!(unsafe { *(found.eh_frame as *const u8) }, 1);
}
