//! The runtime's static library for each target, which the build script builds and embeds.
#![forbid(unsafe_code)]

/// The runtime for one target, with GMP and the allocator inside.
pub struct Archive {
    pub triple: &'static str,
    /// A hash of the bytes.
    pub key: &'static str,
    pub bytes: &'static [u8],
}

/// The version of the GMP in the archives, such as `6.3.0`.
pub const GMP_VERSION: &str = env!("GMP_VERSION");

/// The archive for this Rust target, unless it could not be built along with the compiler.
pub fn find(triple: &str) -> Option<&'static Archive> {
    ARCHIVES.iter().find(|archive| archive.triple == triple)
}

static ARCHIVES: &[Archive] = &include!(concat!(env!("OUT_DIR"), "/archives.rs"));
