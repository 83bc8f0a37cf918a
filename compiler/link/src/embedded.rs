//! The files that the build script obtains for each target.

pub struct Embedded {
    architecture: &'static str,
    /// The runtime's archive, with GMP and the allocator inside.
    pub runtime: &'static [u8],
    /// The object file that is linked ahead of musl.
    pub supplement: &'static [u8],
    /// An object file that defines `_dl_find_object`.
    pub find_object: &'static [u8],
    pub musl: Option<Musl>,
}

pub struct Musl {
    pub start: &'static [u8],
    pub prologue: &'static [u8],
    pub library: &'static [u8],
    pub epilogue: &'static [u8],
}

/// The version of the GMP in the archives, such as `6.3.0`.
pub const GMP_VERSION: &str = env!("GMP_VERSION");

/// The files of an architecture, unless they could not be built along with the compiler.
pub fn find(architecture: &str) -> Option<&'static Embedded> {
    ALL.iter().find(|files| files.architecture == architecture)
}

static ALL: &[Embedded] = &include!(concat!(env!("OUT_DIR"), "/embedded.rs"));
