//! The pages of `collie explain`.
//!
//! Each is a Markdown file in `explanations/` whose first line is `# E0101: title`, or
//! `# E0101, E0102: title` for a family. Its `collie` code blocks are run as tests; a wrong example
//! marks its line with `// error: E0101` or `// warning: W0101`.

pub static EXPLANATIONS: &[&str] = include!(concat!(env!("OUT_DIR"), "/explanations.rs"));

/// The page for a code, which may be written in lower case.
pub fn explain(code: &str) -> Option<&'static str> {
    EXPLANATIONS.iter().copied().find(|page| {
        let codes = page.trim_start_matches('#').split(':').next().unwrap_or_default();
        codes.split(',').any(|listed| listed.trim().eq_ignore_ascii_case(code))
    })
}
