//! Standard descriptors, pipes and ports, and sharing them with C and with other processes.

use crate::sandbox::assert_contains;
use crate::targets::on_both_targets;

#[test]
fn no_file_takes_the_place_of_a_closed_standard_descriptor() {
    let source = r#"using Collie.IO;
        try (var data = File.open("data", "w")) {
            print("out");
            printError("error");
            data.print(input());
        }"#;
    for sandbox in on_both_targets(source, "") {
        for closed in [">&-", "2>&-", "<&-", "<&- >&- 2>&-"] {
            sandbox.output(&format!("./app </dev/null {closed}"));
            assert_eq!(sandbox.text("data"), "null\n");
        }
    }
}

#[test]
fn the_next_reader_of_a_file_goes_on_where_the_program_stopped() {
    let source = r#"using Collie.Sys;
        print(input());
        if (Sys.args == ["run"]) Sys.run("sed", ["1q"]);
        if (Sys.args == ["run"]) print(input());
        if (Sys.args == ["exit"]) Sys.exit(0);"#;
    for sandbox in on_both_targets(source, "--check-leaks") {
        sandbox.write("in", "a\nb\nc\nd\n");
        for way in ["end", "exit", "run"] {
            assert_eq!(sandbox.output(&format!("{{ ./app {way}; cat; }} <in")), "a\nb\nc\nd\n");
        }
        sandbox.write("in", b"\xFF\xFEa\0\n\0b\0\n\0");
        assert_eq!(sandbox.output("{ ./app; cat; } <in"), "a\nb\0\n\0");
    }
}

#[test]
fn everything_is_flushed_before_each_wait() {
    let source = r#"using Collie.IO;
        using Collie.Sys;
        var log = File.open("log", "w");
        none step(string name) { print(name); log.writeLine(name); }
        step("open");
        var port = File.open("port");
        step("read");
        port.readLine();
        step("run");
        print(Sys.capture("cat", ["log"]).output.split());
        step("sleep");
        Sys.sleep(0);
        print(File.readLines("log").length);
        log.close();"#;
    // Each step of the program waits for the script, which waits to see the step in both files.
    let script = "mkfifo port; timeout 100 ./app >out & app=$!
        see() { until grep -qs $1 out && grep -qs $1 log; do kill -0 $app || exit 1; sleep 0.01; done; }
        see open; exec 3>port; see read; echo >&3; wait $app; cat out";
    for sandbox in on_both_targets(source, "") {
        assert_eq!(sandbox.output(script), "open\nread\nrun\n[open, read, run]\nsleep\n4\n");
    }
}

#[test]
fn c_may_exit_and_fork_while_files_are_open() {
    let source = r#"using Collie.IO;
        extern "C" none exit(int status);
        extern "C" int fork();
        extern "C" int wait(buffer status);
        var file = File.open("log", "w");
        file.print("before", input());
        if (fork() == 0) exit(0);
        wait([0, 0, 0, 0]);
        file.print("after", input(), input());
        exit(3);
        file.close();"#;
    for sandbox in on_both_targets(source, "") {
        sandbox.write("in", "a\nb\n");
        assert_eq!(sandbox.run("./app <in").status, Some(3));
        assert_eq!(sandbox.text("log"), "before a\nafter b null\n");
        let finished = sandbox.run("rm log; ln -s /dev/full log; ./app <in");
        assert_eq!(finished.status, Some(1));
        assert_contains(&finished.errors, "cannot write 'log': No space left on device");
    }
}

#[test]
fn a_port_loses_no_line_to_noise_or_to_a_time_out() {
    let source = r#"using Collie.IO;
        using Collie.Sys;
        var port = File.open(Sys.args[0]);
        while (input() != null) {
            try { print(port.readLine()); } catch (IOException error) { print("noise"); }
        }"#;
    let other_end = r"import os, pty, subprocess, termios, tty
ours, theirs = pty.openpty()
tty.setraw(theirs)
modes = termios.tcgetattr(theirs)
modes[6][termios.VMIN], modes[6][termios.VTIME] = 0, 2
termios.tcsetattr(theirs, termios.TCSANOW, modes)
app = subprocess.Popen(['./app', os.ttyname(theirs)], stdin=subprocess.PIPE, stdout=subprocess.PIPE, bufsize=0)
for sent in [b'\xff\xfe\r\n', b'$GP,1\r\n', b'$GP,\xc3', b'\xa9\r\n']:
    os.write(ours, sent)
    app.stdin.write(b'\n')
    print(app.stdout.readline().decode(), end='')
app.stdin.close()
app.wait()";
    for sandbox in on_both_targets(source, "") {
        sandbox.write("port.py", other_end);
        assert_eq!(sandbox.output("timeout 100 python3 port.py"), "noise\n$GP,1\nnull\n$GP,é\n");
    }
}
