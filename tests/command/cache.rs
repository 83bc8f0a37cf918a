//! The cache is keyed by content, safe in parallel, checked, and optional.

use crate::sandbox::{APP_OUTPUT, Sandbox, assert_contains};

#[test]
fn a_program_is_linked_again_only_when_its_content_changes() {
    let sandbox = Sandbox::new();
    sandbox.write("app.collie", "using part;\nprint(answer);");
    let run = |answer: &str| {
        sandbox.write("part.collie", format!("const answer = {answer};"));
        let finished =
            sandbox.run("touch -d 2020-01-01 part.collie; collie run --timings app.collie");
        assert_eq!(finished.output.trim(), answer);
        finished.errors.contains("link")
    };
    assert_eq!([run("1"), run("1"), run("2"), run("1")], [true, false, true, false]);
}

#[test]
fn parallel_builds_share_a_new_cache() {
    let sandbox = Sandbox::new();
    let output = sandbox.output("for i in 1 2 3 4 5 6; do collie app.collie & done; wait");
    assert_eq!(output, APP_OUTPUT.repeat(6));
    assert_eq!(sandbox.list(".cache/collie").len(), 1);
}

#[test]
fn a_damaged_program_is_built_again() {
    let sandbox = Sandbox::new();
    sandbox.output("collie app.collie");
    for damage in [
        "truncate -s 5000 $entry",
        "dd if=/dev/zero of=$entry bs=1k seek=1 count=8 conv=notrunc",
        "cp /bin/true $entry",
        "ln -sf /bin/true $entry",
        "chmod -x $entry",
    ] {
        let line = format!("entry=$(echo .cache/collie/program-*); {damage} && collie app.collie");
        assert_eq!(sandbox.output(&line), APP_OUTPUT, "{damage}");
    }
}

#[test]
fn a_cache_that_others_can_change_is_left_alone() {
    let mut changes =
        vec!["chmod 777 .cache/collie", "chmod g+w .cache/collie", "chmod 777 .cache"];
    if Sandbox::new().is_root() {
        changes.extend(["chown nobody .cache/collie", "rmdir .cache/collie; chown nobody .cache"]);
    }
    for change in changes {
        let sandbox = Sandbox::new();
        let line = format!(
            "mkdir -p -m 700 .cache/collie; {change}; ls -R .cache >before
             collie -O0 app.collie && ls -R .cache | cmp - before"
        );
        assert_eq!(sandbox.output(&line), APP_OUTPUT, "{change}");
    }
    let report = Sandbox::new().output("mkdir -m 777 .cache; collie doctor");
    assert_contains(&report, "cache: not used: other users can change");
}

#[test]
fn without_a_cache_the_program_still_takes_the_place_of_the_command() {
    let sandbox = Sandbox::new();
    sandbox.write("app.collie", "using Collie.Sys;\nSys.run(\"sh\", [\"-c\", \"echo $PPID\"]);");
    for target in ["x86_64", "aarch64"] {
        let output = sandbox.output(&format!(
            "mkdir -p temporary; echo $$; export TMPDIR=$PWD/temporary XDG_CACHE_HOME=$PWD/app.collie
             exec collie -O0 --target {target} app.collie"
        ));
        let processes: Vec<_> = output.lines().collect();
        assert_eq!(processes, [processes[0]; 2]);
        assert_eq!(sandbox.list("temporary"), [""; 0]);
    }
}
