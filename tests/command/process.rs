//! How compiled programs behave as processes: pipes, terminals, limits and size.

use crate::sandbox::{APP_OUTPUT, Sandbox, assert_contains};

const TESTS: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../../tests");

#[test]
fn a_closed_pipe_ends_the_program_quietly() {
    let finished = compiled(r#"for! { print("y"); }"#).run("./app | head -1");
    assert_eq!((finished.output.as_str(), finished.errors.as_str()), ("y\n", ""));
}

#[test]
fn a_failed_write_to_standard_output_is_reported() {
    compiled("print(1);").refuses(
        "./app >/dev/full",
        1,
        "standard output: No space left on device",
    );
}

#[test]
fn a_write_that_fails_at_close_or_at_exit_is_reported() {
    let sandbox = compiled(
        r#"using Collie.IO;
        using Collie.Sys;
        var file = File.open("kept", "w");
        file.write("x" * 5000);
        if (Sys.args == ["close"]) file.close();
        if (Sys.args == ["exit"]) Sys.exit(0);"#,
    );
    for way in ["close", "exit", "end"] {
        let finished = sandbox.run(&format!("trap '' XFSZ; ulimit -f 1; ./app {way}"));
        assert_eq!(finished.status, Some(1));
        assert_contains(&finished.errors, "cannot write 'kept': File too large");
    }
}

#[test]
fn a_refused_permission_names_the_path() {
    let sandbox = compiled(r#"using Collie.IO; File.readText("secret");"#);
    // Root may read anything, so it runs the program as nobody.
    let user = "$([ $(id -u) = 0 ] && echo setpriv --reuid=65534 --regid=65534 --clear-groups)";
    let finished = sandbox.run(&format!("touch secret; chmod 0 secret; chmod 755 .; {user} ./app"));
    assert_contains(&finished.errors, "cannot open 'secret': Permission denied");
}

#[test]
fn a_missing_program_throws() {
    let finished = compiled(r#"using Collie.Sys; Sys.run("./absent");"#).run("./app");
    assert_contains(&finished.errors, "cannot run './absent': No such file or directory");
}

#[test]
fn output_is_flushed_before_waiting() {
    let sandbox = compiled(
        r#"using Collie.IO;
        using Collie.Sys;
        write("a");
        write(File.readText("out").length);
        Sys.sleep(0);
        write(File.readText("out").length);
        input();
        write(File.readText("out").length);"#,
    );
    assert_eq!(sandbox.output("./app >out </dev/null; cat out"), "a023");
}

#[test]
fn a_terminal_gets_each_line_at_once() {
    let sandbox = compiled(r#"print("line"); for! { }"#);
    // The limit is not `timeout`, which leaves its child running if it is ended just after the fork.
    let watcher = "import os, pty, subprocess
ours, theirs = pty.openpty()
app = subprocess.Popen(['./app'], stdout=theirs)
os.close(theirs)
print(os.read(ours, 4))
app.kill()";
    sandbox.write("watch.py", watcher);
    assert_eq!(sandbox.output("ulimit -t 60; python3 watch.py"), "b'line'\n");
}

#[test]
fn it_works_in_64_megabytes_and_reports_the_end_of_them() {
    let sandbox = compiled(
        r#"using Collie.Sys;
        integer depth(integer n) { return n == 0 ? 0 : depth(n - 1) * 3 % 7 + 1; }
        print(2 ** 100);
        list[string] texts = [];
        integer big = 3;
        switch (Sys.args[0]) {
            "deep" { assert(depth(100_000) > 0); }
            "endless" { print(depth(-1)); }
            "texts" { for! { texts.add(string(texts.length)); } }
            default { for (30) big *= big; print(big % 10); }
        }"#,
    );
    assert_eq!(sandbox.output("ulimit -v 65536; ./app deep"), APP_OUTPUT);
    let faults =
        [("endless", "stack overflow"), ("texts", "out of memory"), ("big", "out of memory")];
    for (task, report) in faults {
        let finished = sandbox.run(&format!("ulimit -v 65536; ./app {task}"));
        assert_eq!((finished.status, finished.output.as_str()), (Some(1), APP_OUTPUT));
        assert_contains(&finished.errors, report);
    }
}

#[test]
fn garbage_and_long_input_need_no_more_memory() {
    let sandbox = compiled("var total = 0; while (input() != null) total++; print(total);");
    assert_eq!(sandbox.output("seq 10000000 | (ulimit -v 32768; ./app)"), "10000000\n");
    for (name, arguments) in [("cyclic_garbage", "1000000"), ("changing_sizes", "")] {
        sandbox.output(&format!("collie compile '{TESTS}/runtime/{name}.collie'"));
        sandbox.output(&format!("ulimit -v 32768; ./{name} {arguments}"));
    }
}

#[test]
fn a_program_links_only_what_it_uses() {
    let sandbox = Sandbox::new();
    let symbols = sandbox.output("collie compile app.collie && nm app").to_lowercase();
    assert_contains(&symbols, "mi_malloc");
    assert!(!symbols.contains("regex") && !symbols.contains("json"));
    for (flags, limit) in [("--dynamic", 400_000), ("--static", 1_000_000)] {
        for target in ["x86_64", "aarch64"] {
            sandbox.output(&format!(
                "collie compile app.collie -Os --strip {flags} --target {target}"
            ));
            let size = sandbox.bytes("app").len();
            assert!(size < limit, "{target} {flags}: {size} bytes");
        }
    }
}

#[test]
fn json_agrees_with_python() {
    let report = Sandbox::new().output(&format!("python3 '{TESTS}/json/fuzz.py' collie"));
    assert_eq!(report, "5000 documents agree\n");
}

/// A sandbox in which `./app` is this program.
fn compiled(source: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("app.collie", source);
    sandbox.output("collie compile app.collie");
    sandbox
}
