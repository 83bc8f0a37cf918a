//! `collie fmt`: formats files in place, and leaves alone those that it cannot read or parse.

use std::path::{Path, PathBuf};

use collie_diagnostics::{Encoding, SourceMap, decode};
use collie_driver::output::{is_standard_stream, print};
use collie_driver::{Error, Reporter, Result, replace_text};

pub fn format(
    files: &[PathBuf],
    only_check: bool,
    encoding: Option<Encoding>,
    reporter: Reporter,
) -> Result<()> {
    let mut outcome = Ok(());
    for path in files {
        if let Err(error) = format_file(path, only_check, encoding, reporter) {
            reporter.report_failure(&error);
            outcome = Err(Error::Reported);
        }
    }
    outcome
}

fn format_file(
    path: &Path,
    only_check: bool,
    encoding: Option<Encoding>,
    reporter: Reporter,
) -> Result<()> {
    let bytes =
        collie_loader::read_source(path).map_err(|error| Error::io("read", path, &error))?;
    let mut files = SourceMap::default();
    let decoded = decode(files.next_id(), &bytes, encoding);
    let file = files.add(path.to_string_lossy(), decoded.text);
    let formatted = match decoded.error {
        Some(error) => Err(vec![error]),
        None => collie_format::format(file, files.file(file).text()),
    };
    let formatted = match formatted {
        Ok(formatted) => formatted,
        Err(diagnostics) => return reporter.report(&diagnostics, &files).and(Err(Error::Reported)),
    };
    let is_unchanged = formatted.as_bytes() == bytes;
    if only_check && !is_unchanged {
        print(format!("{} is not formatted\n", path.display()))?;
        return Err(Error::Reported);
    }
    if only_check || (is_unchanged && !is_standard_stream(path)) {
        return Ok(());
    }
    replace_text(path, formatted.as_bytes())
}
