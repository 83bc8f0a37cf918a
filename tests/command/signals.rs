//! A program that a signal ends keeps all that it has written, and dies by that signal.

use std::fs::File;
use std::io::{BufRead, BufReader, Read};
use std::os::unix::process::ExitStatusExt;
use std::process::{Child, Command, Stdio};
use std::thread::sleep;
use std::time::{Duration, Instant};

use crate::sandbox::Sandbox;
use crate::targets::{on_both_targets, on_host};

/// It makes a folder when it is ready for the signal, since that flushes nothing.
const PROGRAM: &str = r#"using Collie.IO;
    using Collie.Sys;
    var log = File.open("log", "w");
    switch (Sys.args[0]) {
        "busy" {
            log.writeLine("logged");
            print("printed");
            File.createFolder("ready");
            number n = 1;
            while (n > 0) n = n % 7 + 1;
        }
        "read" { log.writeLine("logged"); File.createFolder("ready"); print(input()); }
        "flood" {
            File.createFolder("ready");
            for (i : 0..1_000_000_000) { log.writeLine(@"{i} é"); print(i, "é"); }
        }
        "stuck" {
            log.writeLine("logged");
            File.createFolder("ready");
            for (i : 0..1_000_000_000) print(i, "é");
        }
    }
    log.close();"#;

const ENDING: [(&str, i32); 5] = [("TERM", 15), ("INT", 2), ("HUP", 1), ("QUIT", 3), ("USR1", 10)];

#[test]
fn a_signal_flushes_and_then_kills() {
    for sandbox in on_both_targets(PROGRAM, "") {
        in_a_busy_loop(&sandbox);
        in_a_blocked_read(&sandbox);
        in_the_middle_of_writing(&sandbox);
        with_a_pipe_that_nobody_reads(&sandbox);
        with_a_pipe_that_is_read_late(&sandbox);
        unless_it_is_ignored(&sandbox);
    }
}

fn in_a_busy_loop(sandbox: &Sandbox) {
    for (name, number) in ENDING {
        let mut app = App::start(sandbox, "", "busy", output_file(sandbox));
        app.signal(name);
        assert_eq!(app.ending_signal(), Some(number));
        assert_eq!([sandbox.text("out"), sandbox.text("log")], ["printed\n", "logged\n"]);
    }
}

fn in_a_blocked_read(sandbox: &Sandbox) {
    let mut app = App::start(sandbox, "", "read", output_file(sandbox));
    sleep(Duration::from_millis(50));
    app.signal("TERM");
    assert_eq!((app.ending_signal(), sandbox.text("log").as_str()), (Some(15), "logged\n"));
}

fn in_the_middle_of_writing(sandbox: &Sandbox) {
    for _ in 0..10 {
        let mut app = App::start(sandbox, "", "flood", output_file(sandbox));
        app.signal("TERM");
        assert_eq!(app.ending_signal(), Some(15));
        let [logged, printed] = ["log", "out"].map(|name| count_whole_lines(&sandbox.text(name)));
        assert!(logged == printed || logged == printed + 1, "{logged} and {printed} lines");
    }
}

fn with_a_pipe_that_nobody_reads(sandbox: &Sandbox) {
    let mut app = App::start(sandbox, "", "stuck", Stdio::piped());
    sleep(Duration::from_millis(300));
    app.signal("INT");
    assert_eq!((app.ending_signal(), sandbox.text("log").as_str()), (Some(2), "logged\n"));
}

/// The signal interrupts a write that is partly done.
fn with_a_pipe_that_is_read_late(sandbox: &Sandbox) {
    let mut app = App::start(sandbox, "", "stuck", Stdio::piped());
    let mut pipe = BufReader::new(app.0.stdout.take().unwrap());
    let mut printed = String::new();
    pipe.read_line(&mut printed).unwrap();
    sleep(Duration::from_millis(300));
    app.signal("TERM");
    pipe.read_to_string(&mut printed).unwrap();
    assert_eq!(app.ending_signal(), Some(15));
    assert!(count_whole_lines(&printed) > 0);
}

fn unless_it_is_ignored(sandbox: &Sandbox) {
    let mut app = App::start(sandbox, "--ignore-signal=HUP", "busy", output_file(sandbox));
    app.signal("HUP");
    app.signal("TERM");
    assert_eq!(app.ending_signal(), Some(15));
}

/// qemu does not hand on what is ignored.
#[test]
fn a_program_that_is_run_inherits_what_was_ignored_and_nothing_else() {
    let source = r#"using Collie.Sys; print(Sys.run("sh", ["-c", @"kill -{Sys.args[0]} $$"]));"#;
    let sandbox = on_host(source, "");
    for (name, number) in [("HUP", 1), ("PIPE", 13)] {
        let status = |option| sandbox.output(&format!("env {option}={name} ./app {name}"));
        assert_eq!(status("--default-signal"), format!("{}\n", 128 + number));
        assert_eq!(status("--ignore-signal"), "0\n");
    }
}

#[test]
fn a_status_arrives_though_the_parent_ignores_its_children() {
    let source = r#"using Collie.Sys;
        print(Sys.run("sh", ["-c", "exit 3"]), Sys.capture("printf", ["ran"]));"#;
    for (sandbox, app) in
        on_both_targets(source, "").iter().zip(["./app", "qemu-$FOREIGN ./program"])
    {
        let output = sandbox.output(&format!("env --ignore-signal=CHLD {app}"));
        assert_eq!(output, "3 (status: 0, output: ran)\n");
    }
}

/// Requires the lines to count up from 0.
#[track_caller]
fn count_whole_lines(text: &str) -> usize {
    for (index, line) in text.split_inclusive('\n').enumerate() {
        assert_eq!(line, format!("{index} é\n"));
    }
    text.lines().count()
}

fn output_file(sandbox: &Sandbox) -> Stdio {
    File::create(sandbox.path("out")).unwrap().into()
}

struct App(Child);

impl App {
    /// Returns once the program is ready for the signal.
    fn start(sandbox: &Sandbox, env_option: &str, task: &str, output: Stdio) -> App {
        let _ = std::fs::remove_dir(sandbox.path("ready"));
        let line = format!("ulimit -c 0; exec env --default-signal {env_option} ./app {task}");
        let mut command = Command::new("sh");
        command.args(["-c", &line]).current_dir(sandbox.path("."));
        let app = App(command.stdin(Stdio::piped()).stdout(output).spawn().unwrap());
        wait_until(|| sandbox.path("ready").exists().then_some(()));
        app
    }

    fn signal(&self, name: &str) {
        let line = format!("kill -{name} {}", self.0.id());
        assert!(Command::new("sh").args(["-c", &line]).status().unwrap().success());
    }

    fn ending_signal(&mut self) -> Option<i32> {
        wait_until(|| self.0.try_wait().unwrap()).signal()
    }
}

impl Drop for App {
    fn drop(&mut self) {
        let _ = self.0.kill();
        let _ = self.0.wait();
    }
}

#[track_caller]
fn wait_until<T>(mut poll: impl FnMut() -> Option<T>) -> T {
    let start = Instant::now();
    loop {
        if let Some(result) = poll() {
            return result;
        }
        assert!(start.elapsed() < Duration::from_secs(60), "the program hangs");
        sleep(Duration::from_millis(2));
    }
}
