//! Each failure gets a clear message and the right exit status.

use crate::sandbox::{FOREIGN, Sandbox, assert_contains};

#[test]
fn files_that_cannot_be_read_or_written() {
    let sandbox = Sandbox::new();
    sandbox.write("folder/keep", "");
    sandbox.refuses("collie compile absent.collie", 1, "cannot read `absent.collie`: No such file");
    sandbox.refuses("collie absent.collie", 1, "cannot read `absent.collie`");
    sandbox.refuses("collie check folder", 1, "cannot read `folder`");
    sandbox.refuses("collie compile app.collie -o absent/app", 1, "cannot write `absent/app`");
    sandbox.refuses("collie compile app.collie -o folder", 1, "it is a folder");
    sandbox.refuses("collie compile app.collie --sysroot absent", 1, "sysroot `absent`");
}

#[test]
fn wrong_usage() {
    let sandbox = Sandbox::new();
    sandbox.refuses("collie compile app.collie --target riscv64", 2, "unknown target `riscv64`");
    sandbox.refuses("collie compile app.collie --cpu abacus", 2, "`abacus`");
    sandbox.refuses("collie check app.collie --encoding runes", 2, "unknown encoding `runes`");
    sandbox.refuses("collie compile app.collie --emit asm,obj -o -", 2, "one kind");
    sandbox.refuses("collie compile app.collie --libc musl --dynamic", 2, "`--dynamic` needs");
    sandbox.refuses(
        "collie run --target arm64-linux-musl --linker cc app.collie",
        2,
        "`--linker` needs",
    );
    sandbox.refuses("collie explain E9999", 2, "E9999");
    for line in
        ["collie", "collie compile", "collie compile app.collie -O7", "collie compil app.collie"]
    {
        assert_eq!(sandbox.run(line).status, Some(2), "{line}");
    }
}

#[test]
fn a_missing_linker_is_named_with_its_package() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "gnu.collie",
        "extern \"C\" string gnu_get_libc_version();\nprint(gnu_get_libc_version());",
    );
    sandbox.refuses("PATH= $COLLIE compile gnu.collie", 1, "apt-get install gcc libc6-dev");
    sandbox.refuses(
        "PATH= $COLLIE compile app.collie --dynamic",
        1,
        "apt-get install gcc libc6-dev",
    );
    let package = format!("apt-get install gcc-{}-linux-gnu", FOREIGN.replace('_', "-"));
    sandbox.refuses(
        "PATH= $COLLIE compile app.collie --target $FOREIGN --libc system",
        1,
        &package,
    );
    sandbox.refuses("collie compile app.collie --linker 'no-such-cc -x'", 1, "`no-such-cc`");
    sandbox.output("PATH= $COLLIE compile app.collie --target $FOREIGN --emit obj,asm");
}

#[test]
fn an_undefined_c_function_suggests_a_library() {
    let sandbox = Sandbox::new();
    sandbox.write("app.collie", "extern \"C\" int no_such_function();\nprint(no_such_function());");
    let finished = sandbox.run("collie compile app.collie");
    assert_eq!(finished.status, Some(1));
    assert_contains(&finished.errors, "no_such_function");
    assert_contains(&finished.errors, "`-l`");
}

#[test]
fn diagnostics_come_in_three_formats() {
    let sandbox = Sandbox::new();
    sandbox.write("app.collie", "print(\"汉\", missing);\n");
    sandbox.refuses("collie check app.collie --format short", 1, "app.collie:1:12: error[E");
    let json = sandbox.run("collie --format json check app.collie").errors;
    let diagnostic: serde_json::Value = serde_json::from_str(&json).unwrap();
    assert_contains(diagnostic["message"].as_str().unwrap(), "missing");
    let human = sandbox.run("collie compile app.collie");
    assert_contains(&human.errors, "print(\"汉\", missing);");
    assert!(human.output.is_empty() && !human.errors.contains('\x1b'));
    assert_contains(&sandbox.run("collie check app.collie --color always").errors, "\x1b[");
}

#[test]
fn a_crash_of_the_compiler_names_its_stage_and_has_a_status_of_its_own() {
    let sandbox = Sandbox::new();
    sandbox.write_script("crash", "#!/bin/sh\nkill -SEGV $PPID\n");
    let finished = sandbox.run("TMPDIR=$PWD collie compile app.collie --linker ./crash");
    assert_eq!((finished.status, finished.errors.lines().count()), (Some(70), 3));
    assert_contains(&finished.errors, "internal compiler error in the stage `link`, at app.collie");
}

#[test]
fn a_warning_does_not_fail_the_build() {
    let finished =
        Sandbox::new().run("echo 'none f() { var unused = 1; } f();' >w.collie; collie w.collie");
    assert_eq!(finished.status, Some(0));
    assert_contains(&finished.errors, "unused");
}
