//! `collie test`: runs the `@test` functions of some files, and goes on after a failure.

use std::path::{Path, PathBuf};

use collie_driver::output::print;
use collie_driver::{BuildOptions, Cache, Error, Result, SourceOptions, TestFile};

#[derive(Default)]
struct Tally {
    passed: usize,
    failed: usize,
    filtered_out: usize,
    files_not_built: usize,
}

pub fn test(
    files: &[PathBuf],
    filter: &str,
    source: &SourceOptions,
    build: &BuildOptions,
) -> Result<()> {
    let (cache, build) = (Cache::open(), &build.hurried());
    let mut tally = Tally::default();
    for path in files {
        match test_file(path, filter, source, build, &cache, &mut tally) {
            Err(error @ (Error::Reported | Error::Failed(_))) => {
                source.reporter.report_failure(&error);
                tally.files_not_built += 1;
            }
            outcome => outcome?,
        }
    }
    let Tally { passed, failed, filtered_out, files_not_built } = tally;
    if passed + failed + files_not_built == 0 {
        return Err(Error::Failed(match filtered_out {
            0 => "no tests found; mark a top-level function with `@test`".into(),
            _ => format!("no tests found with `{filter}` in their name"),
        }));
    }
    let mut summary = format!("\n{passed} passed, {failed} failed");
    summary.extend((filtered_out > 0).then(|| format!(", {filtered_out} skipped")));
    summary.extend(
        (files_not_built > 0).then(|| format!("; {files_not_built} of the files did not build")),
    );
    print(summary + "\n")?;
    if failed + files_not_built == 0 { Ok(()) } else { Err(Error::Reported) }
}

fn test_file(
    path: &Path,
    filter: &str,
    source: &SourceOptions,
    build: &BuildOptions,
    cache: &Cache,
    tally: &mut Tally,
) -> Result<()> {
    let file = TestFile::load(path, source)?;
    let chosen: Vec<_> = file.tests.iter().filter(|test| test.name.contains(filter)).collect();
    tally.filtered_out += file.tests.len() - chosen.len();
    if chosen.is_empty() {
        return Ok(());
    }
    let program = file.build(build, cache)?;
    for test in chosen {
        print(format!("test {} ({}) ... ", test.name, test.location))?;
        match test.run(&program)? {
            None => {
                tally.passed += 1;
                print("ok\n")?;
            }
            Some(report) => {
                tally.failed += 1;
                let indented: String =
                    report.lines().flat_map(|line| ["    ", line, "\n"]).collect();
                print(format!("FAILED\n{indented}"))?;
            }
        }
    }
    Ok(())
}
