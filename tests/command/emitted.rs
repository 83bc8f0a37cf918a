//! The code that is emitted: what a reader finds in it, and that every level of it agrees.

use crate::sandbox::{Sandbox, assert_contains};

const ROOT: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../..");

#[test]
fn functions_keep_their_names_and_only_reachable_ones_are_emitted() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "app.collie",
        "number 面积(number n) { return n < 2 ? n : 面积(n - 1) + 面积(n - 2); }
         number unused() { return 1; }
         print(面积(30));",
    );
    for kind in ["llvm-ir", "asm"] {
        let code = sandbox.output(&format!("collie compile app.collie -O0 --emit {kind} -o -"));
        assert!(!code.contains("unused"), "{code}");
    }
    assert_contains(&sandbox.output("collie compile app.collie --emit asm -o -"), "collie.面积");
}

#[test]
fn a_small_program_gives_a_small_file() {
    let sandbox = Sandbox::new();
    sandbox.write("app.collie", "print(\"Hello\");");
    let code = sandbox.output("collie compile app.collie --emit llvm-ir -o -");
    assert!(code.lines().count() < 80, "{code}");
}

#[test]
fn generated_programs_compute_the_same_at_every_level() {
    let line = format!("PYTHONPATH='{ROOT}' python3 -m tests.generator --cases 20 --no-reduce");
    assert_contains(&Sandbox::new().output(&line), "20 cases, 0 failing");
}

#[test]
fn the_benchmarks_print_what_their_c_twins_do() {
    let options = "--quick --languages collie,typed --collie collie";
    let tables =
        Sandbox::new().output(&format!("PYTHONPATH='{ROOT}' python3 -m benches {options}"));
    assert_contains(&tables, "geometric mean");
}
