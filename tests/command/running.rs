//! `collie run` passes on arguments, input and exit status.

use crate::sandbox::{APP_OUTPUT, FOREIGN, Sandbox};

#[test]
fn the_program_gets_arguments_and_input_and_gives_its_status() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "echo.collie",
        "using Collie.Sys;\ninteger main() { print(Sys.args, input()); return 7; }",
    );
    for start in [
        "collie run",
        "collie",
        "collie run --target $FOREIGN",
        "collie --dynamic --target $FOREIGN",
    ] {
        let finished = sandbox.run(&format!("echo typed | {start} echo.collie --help 'a b' -O0"));
        assert_eq!(
            (finished.status, finished.output.as_str()),
            (Some(7), "[--help, a b, -O0] typed\n"),
            "{finished:?}"
        );
    }
    assert_eq!(sandbox.list("."), [".cache", "app.collie", "echo.collie"]);
}

#[test]
fn a_foreign_target_runs_under_qemu() {
    let sandbox = Sandbox::new();
    sandbox.write("arch.collie", "using Collie.Sys;\nprint(Sys.arch);");
    assert_eq!(sandbox.output("collie run --target $FOREIGN arch.collie").trim(), FOREIGN);
}

#[test]
fn a_script_runs_by_its_first_line() {
    let sandbox = Sandbox::new();
    sandbox.write_script("script", "#!/usr/bin/env collie\nprint(2 ** 100);\n");
    assert_eq!(sandbox.output("./script"), APP_OUTPUT);
}

#[test]
fn every_level_computes_the_same() {
    let sandbox = Sandbox::new();
    for flags in ["-O0", "-O1", "-O3 --cpu native", "-Os --strip --static", "-g -O3 -O0"] {
        assert_eq!(sandbox.output(&format!("collie run {flags} app.collie")), APP_OUTPUT);
    }
}
