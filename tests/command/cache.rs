//! The cache is keyed by content, safe in parallel, and optional.

use crate::sandbox::{APP_OUTPUT, Sandbox};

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
    assert_eq!(sandbox.list(".cache/collie").len(), 2);
}

#[test]
fn a_cache_that_cannot_be_written_gives_way_to_a_temporary_folder() {
    let sandbox = Sandbox::new();
    let line =
        "mkdir temporary; TMPDIR=$PWD/temporary XDG_CACHE_HOME=$PWD/app.collie collie app.collie";
    assert_eq!(sandbox.output(line), APP_OUTPUT);
    assert_eq!(sandbox.list("temporary"), [""; 0]);
}
