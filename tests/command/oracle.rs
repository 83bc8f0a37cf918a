//! Runs one seed of `tests/oracle`, which compares compiled programs with Python.

use crate::sandbox::{Sandbox, assert_contains};

#[test]
fn operators_on_numbers_agree_with_python() {
    agrees_with_python("operators constants comparisons");
}

#[test]
fn methods_of_numbers_agree_with_python() {
    agrees_with_python("methods");
}

#[test]
fn strings_lists_and_tables_agree_with_python() {
    agrees_with_python("sequences tables");
}

fn agrees_with_python(suites: &str) {
    let root = concat!(env!("CARGO_MANIFEST_DIR"), "/../..");
    let report = Sandbox::new()
        .output(&format!("PYTHONPATH='{root}' python3 -m tests.oracle collie --suites {suites}"));
    assert_contains(&report, " 0 differences");
}
