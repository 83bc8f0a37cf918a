//! `collie test`, `fmt`, `lsp`, `doctor`, `explain` and the other small commands.

use crate::sandbox::{Sandbox, assert_contains};

const ROOT: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../..");
const TESTS: &str = "\
using Collie.Sys;
@test none adds() { print(\"quiet\"); assert(1 + 1 == 2); }
@test none differs() { var sum = 20 + 21; assert(sum == 42); }
@test none exits() { Sys.exit(0); }
@test none recurses() { recurses(); print(1); }
@test private none comesLast() { assert(true); }
none main() { assert(false); }
";

#[test]
fn test_goes_on_after_failures_and_shows_both_sides() {
    let sandbox = Sandbox::new();
    sandbox.write("deep/sums.collie", TESTS);
    let finished = sandbox.run("collie test");
    assert_eq!(finished.status, Some(1));
    for part in [
        "test adds (deep/sums.collie:2:12) ... ok",
        "41",
        "42",
        "deep/sums.collie:3:43",
        "before the end",
        "stack overflow",
        "\n2 passed, 3 failed\n",
    ] {
        assert_contains(&finished.output, part);
    }
    assert!(!finished.output.contains("quiet"));
}

#[test]
fn test_takes_a_filter_and_a_target_and_needs_a_test() {
    let sandbox = Sandbox::new();
    sandbox.refuses("collie test", 1, "no tests found");
    sandbox.write("sums.collie", TESTS);
    assert_contains(
        &sandbox.output("collie test --filter add --target $FOREIGN"),
        "1 passed, 0 failed, 4 skipped",
    );
    sandbox.write("broken.collie", "@test none adds( {");
    let finished = sandbox.run("collie test --filter add");
    assert_eq!(finished.status, Some(1));
    assert_contains(&finished.output, "1 passed");
    assert_contains(&finished.errors, "broken.collie");
}

#[test]
fn the_library_passes_its_own_tests() {
    for target in ["x86_64", "aarch64"] {
        let line = format!(
            "collie test --check-leaks --verify --target {target} '{ROOT}/collie-std/tests'"
        );
        assert_contains(&Sandbox::new().output(&line), " 0 failed");
    }
}

#[test]
fn fmt_rewrites_only_what_parses() {
    let sandbox = Sandbox::new();
    sandbox.write_script("src/untidy.collie", "print( 1+2 ) ;");
    sandbox.write("src/broken.collie", "print( 1+ ;");
    let finished = sandbox.run("collie fmt --check app.collie src/untidy.collie");
    assert_eq!(
        (finished.status, finished.output.as_str()),
        (Some(1), "src/untidy.collie is not formatted\n")
    );
    assert_eq!(sandbox.output("collie fmt - <src/untidy.collie"), "print(1 + 2);\n");
    assert_eq!(sandbox.run("collie fmt src").status, Some(1));
    assert_eq!(sandbox.text("src/broken.collie"), "print( 1+ ;");
    assert_eq!(sandbox.text("src/untidy.collie"), "print(1 + 2);\n");
    sandbox.output("test -x src/untidy.collie && collie fmt --check src/untidy.collie");
}

#[test]
fn fmt_keeps_the_links_the_owner_and_the_permissions_of_a_file() {
    let sandbox = Sandbox::new();
    let give_away = if sandbox.is_root() { "chown nobody:nogroup" } else { "touch" };
    for link in ["ln a.collie b.collie", "ln -s a.collie b.collie"] {
        let output = sandbox.output(&format!(
            "set -e; rm -f ?.collie; echo 'print(   1   );' >a.collie; chmod 640 a.collie; {give_away} a.collie
             {link}; describe() {{ stat -c '%n %F %U %G %a %h' ?.collie; }}
             describe >before; collie fmt b.collie; describe | cmp - before; cat ?.collie"
        ));
        assert_eq!(output, "print(1);\n".repeat(2));
        assert_eq!(sandbox.list("."), ["a.collie", "app.collie", "b.collie", "before"]);
    }
}

#[test]
fn the_library_the_benchmarks_and_the_examples_are_formatted() {
    let line = format!("cd '{ROOT}' && collie fmt --check collie-std benches book examples");
    assert_eq!(Sandbox::new().output(&line), "");
}

#[test]
fn lsp_speaks_on_the_standard_streams() {
    let sandbox = Sandbox::new();
    let frame = |fields| {
        let body = format!(r#"{{"jsonrpc":"2.0",{fields}}}"#);
        format!("Content-Length: {}\r\n\r\n{body}", body.len())
    };
    let messages = [
        r#""id":1,"method":"initialize","params":{"capabilities":{}}"#,
        r#""method":"initialized","params":{}"#,
        r#""id":2,"method":"shutdown""#,
        r#""method":"exit""#,
    ];
    sandbox.write("input", messages.map(frame).concat());
    assert_contains(&sandbox.output("collie lsp <input"), r#""hoverProvider":true"#);
}

#[test]
fn doctor_says_what_works_and_what_to_install() {
    let sandbox = Sandbox::new();
    assert_eq!(sandbox.output("collie doctor").matches(" yes ").count(), 8);
    let bare = sandbox.run("PATH= $COLLIE doctor");
    assert_eq!((bare.status, bare.output.matches(" yes ").count()), (Some(0), 5));
    assert_contains(&bare.output, "sudo apt-get install qemu-user");
}

#[test]
fn every_code_has_a_page_with_a_wrong_and_a_right_example() {
    let declared = Sandbox::new().output(&format!(
        "grep -rhoP '(?<=: Code = Code\\(\")\\w+' --include='*.rs' '{ROOT}/compiler'"
    ));
    assert_contains(&declared, "E0301");
    for code in declared.lines() {
        let page = collie_diagnostics::explain(code).unwrap_or_default();
        assert!(page.contains("\nWrong") && page.contains("\nRight"), "{code}");
    }
}

#[test]
fn the_compiler_describes_itself() {
    let sandbox = Sandbox::new();
    let version = sandbox.output("collie --version");
    assert_contains(&version, "LLVM 22.");
    assert_contains(&version, "GMP 6.");
    assert_contains(&sandbox.output("collie explain e0001"), "E0001");
    assert_contains(
        &sandbox.output("collie completions bash | tee script && bash -n script"),
        "--check-leaks",
    );
    assert_contains(&sandbox.output("collie manual . && cat collie-compile.1"), "sysroot");
}
