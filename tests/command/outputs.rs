//! What `collie compile` writes, and what it leaves alone.

use crate::sandbox::{APP_OUTPUT, Sandbox, assert_contains};

#[test]
fn the_executable_is_named_after_the_file_in_the_current_folder() {
    let output = Sandbox::new().output("mkdir out; cd out; collie compile ../app.collie && ./app");
    assert_eq!(output, APP_OUTPUT);
}

#[test]
fn every_kind_can_be_emitted_at_once() {
    let sandbox = Sandbox::new();
    sandbox.output(
        "mkdir out; collie compile app.collie -o out/x --emit exe,obj,asm,llvm-ir,llvm-bc,mir,ast",
    );
    assert_eq!(sandbox.list("out"), ["x", "x.ast", "x.bc", "x.ll", "x.mir", "x.o", "x.s"]);
    assert!(sandbox.bytes("out/x.o").starts_with(b"\x7fELF"));
    assert!(sandbox.bytes("out/x.bc").starts_with(b"BC"));
    assert_contains(&sandbox.text("out/x.ll"), "define ");
    assert_contains(&sandbox.text("out/x.ast"), "print");
    assert_eq!(sandbox.output("out/x"), APP_OUTPUT);
}

#[test]
fn the_extension_implies_the_kind_and_a_dash_is_standard_output() {
    let sandbox = Sandbox::new();
    sandbox.output("collie compile app.collie -o app.s");
    assert_contains(&sandbox.text("app.s"), "main:");
    assert_eq!(sandbox.output("collie compile app.collie --emit asm -o -"), sandbox.text("app.s"));
}

#[test]
fn no_output_overwrites_a_source() {
    let sandbox = Sandbox::new();
    sandbox.output("cp app.collie script; cp app.collie other.collie; ln -s app.collie link; ln app.collie twin");
    for rest in [
        "app.collie -o ./app.collie",
        "app.collie -o link",
        "app.collie -o twin",
        "app.collie -o other.collie",
        "app.collie --dep-file app.collie",
        "script",
    ] {
        sandbox.refuses(&format!("collie compile {rest}"), 1, "would overwrite a source file");
    }
    assert_eq!(sandbox.text("app.collie"), "print(2 ** 100);\n");
}

#[test]
fn a_failed_or_interrupted_build_leaves_the_earlier_output() {
    let sandbox = Sandbox::new();
    sandbox.write("out/app", "earlier");
    sandbox.write("wrong.collie", "print(;");
    sandbox.write_script("interrupt", "#!/bin/sh\nkill -KILL $PPID\n");
    for rest in [
        "wrong.collie",
        "app.collie --linker false",
        "app.collie --linker ./interrupt",
        "app.collie --dep-file absent/app.d",
    ] {
        assert_ne!(
            sandbox.run(&format!("TMPDIR=$PWD collie compile -o out/app {rest}")).status,
            Some(0)
        );
        assert_eq!(
            (sandbox.list("out"), sandbox.text("out/app")),
            (vec!["app".into()], "earlier".into())
        );
    }
}

#[test]
fn a_pipe_is_written_to_and_not_replaced() {
    let line = "mkfifo pipe; cat pipe & collie compile app.collie --emit llvm-ir -o pipe; wait; test -p pipe";
    assert_contains(&Sandbox::new().output(line), "define ");
}

#[test]
fn make_rebuilds_when_a_module_changes() {
    let sandbox = Sandbox::new();
    sandbox.write("app.collie", "using geo.shapes;\nprint(sides());");
    sandbox.write("my lib/geo/shapes.collie", "integer sides() { return 4; }");
    sandbox.write(
        "Makefile",
        "app:\n\tcollie compile app.collie -I 'my lib' --dep-file app.d\n-include app.d\n",
    );
    assert_eq!(sandbox.output("make -s && make -q && ./app"), "4\n");
    assert!(sandbox.text("app.d").starts_with("app: app.collie my\\ lib/geo/shapes.collie\n"));
    assert_eq!(
        sandbox.run("touch -d tomorrow 'my lib/geo/shapes.collie'; make -q").status,
        Some(1)
    );
}

#[test]
fn make_understands_a_module_in_a_folder_of_any_name() {
    let sandbox = Sandbox::new();
    sandbox.write("app.collie", "using util;\nprint(one);");
    sandbox.write("Makefile", "app.ast:\n\t@echo rebuild\n-include app.d\n");
    for part in ["=", "%", ";", "|", "*", "?", "[x]", "(x)", "\\", "\\ ", ":", "#", "$", "%=;| "] {
        sandbox.write(&format!("a{part}b/util.collie"), "const one = 1;");
        let output = sandbox.output(&format!(
            "set -e; folder='a{part}b'; collie compile app.collie -I \"$folder\" --emit ast --dep-file app.d
             make -s; echo changed; touch -d tomorrow \"$folder/util.collie\"; make -s
             echo gone; rm -r \"$folder\"; make -s"
        ));
        assert_eq!(output, "changed\nrebuild\ngone\nrebuild\n", "{part}");
    }
}

#[test]
fn equal_input_gives_equal_bytes_from_any_folder() {
    let sandbox = Sandbox::new();
    for folder in ["one", "other/place"] {
        sandbox
            .write(&format!("{folder}/app.collie"), "using util;\nprint(pick([1, 2], 1), {a: 1});");
        sandbox.write(
            &format!("{folder}/util.collie"),
            "number pick(list[number] xs, number i) { return xs[i]; }",
        );
    }
    for target in ["x86_64", "aarch64"] {
        let compile = format!("collie compile --target {target}");
        sandbox.output(&format!("cd one; {compile} app.collie -o ../a; {compile} app.collie -g"));
        sandbox.output(&format!(
            "XDG_CACHE_HOME=$PWD/second {compile} $PWD/other/place/app.collie -o b"
        ));
        sandbox.output(&format!("cd other/place; {compile} app.collie -g"));
        sandbox.output("cmp a b && cmp one/app other/place/app");
    }
}

#[test]
fn timings_and_the_linker_command_go_to_standard_error() {
    let finished = Sandbox::new().run("collie compile app.collie --timings -v");
    for word in ["--gc-sections", "parse", "check", "link", "total"] {
        assert_contains(&finished.errors, word);
    }
    assert_eq!(finished.output, "");
}
