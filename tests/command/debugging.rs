//! Programs built with `-g`, in gdb and as assembly.

use crate::sandbox::{Sandbox, assert_contains};

const PROGRAM: &str = r#"class Point {
    number x = 1.5;
    Point? next;
}

number total(list[number] items, string label) {
    var sum = 0;
    for (item : items) {
        sum += item;
    }
    print(label, sum);
    return sum;
}

var big = 2 ** 100;
decimal price = 19.90;
var text = "né" + big % 7;
var grid = [[1, 2.5], [big]];
var point = new Point();
point.next = point;
u8 level = 200;
bool isOn = true;
total([4, 5], text + "日");
var stock = {pear: 2, fig: 3, plum: 4};
stock.remove("fig");
var calls = 0;
var count = () => {
    calls++;
    return level;
};
count();
print("done");
"#;

#[test]
fn a_line_breakpoint_shows_every_kind_of_variable() {
    let session = debug("-O0", &["break shop.collie:32", "run", "info locals", "print point.x"]);
    for line in [
        "32\tprint(\"done\");",
        "big = 1267650600228229401496703205376\n",
        "price = 19.9\n",
        "text = \"né2\"\n",
        "grid = [[1, 2.5], [1267650600228229401496703205376]]\n",
        "point = Point(x: 1.5, next: ...)\n",
        "level = 200",
        "isOn = true\n",
        "stock = {\"pear\": 2, \"plum\": 4}\n",
        "calls = 1\n",
        "$1 = 1.5\n",
    ] {
        assert_contains(&session, line);
    }
}

#[test]
fn tuples_enums_and_unboxed_values_are_shown_in_any_locale() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "app.collie",
        "enum Color { Red, Green } enum Side { Left, Right }
        class Pin { u8 level = 200; Color color = Color.Green; }
        var pin = new Pin();
        var pair = (1, Color.Red, \"a\");
        pair = (2.5, Color.Green, \"b\");
        tribool state = unset; var shade = Color.Green;
        character face = '😀';
        list[int | bool | Side?] mixed = [int(-1), true, Side.Right, null];
        print(pin, pair, shade, state, face, mixed);",
    );
    let session = sandbox.output(
        "collie compile app.collie -g -O0 && LC_ALL=C gdb -nx -batch \
         -iex 'add-auto-load-safe-path .' -ex 'break 9' -ex run -ex 'info locals' ./app",
    );
    for line in [
        "pin = Pin(level: 200, color: Green)\n",
        "pair = (2.5, Green, \"b\")\n",
        "state = unset\n",
        "shade = Green\n",
        "face = '\\u{1F600}'\n",
        "mixed = [-1, true, Right, null]\n",
    ] {
        assert_contains(&session, line);
    }
}

#[test]
fn a_backtrace_has_collie_names_arguments_and_lines() {
    let session = debug("-O0", &["break total", "run", "backtrace"]);
    assert_contains(&session, "#0  total (items=[4, 5], label=\"né2日\") at shop.collie:7\n");
    assert_contains(&session, "shop.collie:23\n");
}

#[test]
fn stepping_follows_the_lines_and_skips_the_library() {
    let session = debug(
        "-O0",
        &["break 9", "run", "continue", "print sum", "delete", "advance 11", "step", "info locals"],
    );
    assert_contains(&session, "$1 = 4\n");
    assert!(session.ends_with("12\t    return sum;\nsum = 9\n"), "{session}");
}

#[test]
fn a_lambda_shows_what_it_captures() {
    let session = debug("-O0", &["break 29", "run", "print calls", "print level + 0"]);
    assert_contains(&session, "$1 = 1\n$2 = 200\n");
}

#[test]
fn an_optimised_program_has_lines_and_frames_too() {
    let session = debug("-O2", &["break shop.collie:11", "run", "backtrace"]);
    assert_contains(&session, "label=\"né2日\") at shop.collie:11\n");
    assert_contains(&session, "main () at shop.collie:23\n");
}

#[test]
fn assembly_quotes_the_source_on_both_targets() {
    let sandbox = sandbox();
    for (target, marker) in [("x86_64", "#"), ("aarch64", "//")] {
        sandbox.output(&format!("collie compile shop.collie -g --target {target} -o shop.s"));
        let quoted = format!("\n{marker} shop.collie:11: print(label, sum);\n");
        assert_contains(&sandbox.text("shop.s"), &quoted);
        sandbox.output(&format!("{target}-linux-gnu-gcc -c shop.s"));
    }
}

#[test]
fn a_backtrace_without_g_has_the_true_frames() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "app.collie",
        "using Collie.Sys;
        integer down(integer n) {
            if (n == 0) Sys.sleep(1);
            return n == 0 ? Sys.args.length : down(n - 1) * 3 + down(n - 1);
        }
        print(down(3));",
    );
    for options in ["-O0", "-O2 --disable-pass inline", "-O0 --dynamic"] {
        let session = sandbox.output(&format!(
            "collie compile app.collie {options} &&
             gdb -nx -batch -ex 'catch syscall nanosleep clock_nanosleep' -ex run -ex bt ./app"
        ));
        let frames: Vec<_> = session.lines().filter(|line| line.starts_with('#')).collect();
        assert_eq!(frames.iter().filter(|it| it.contains("down")).count(), 4, "{session}");
        assert!(
            frames.last().unwrap().ends_with(" main ()") && !session.contains("??"),
            "{session}"
        );
    }
}

#[test]
fn assembly_without_g_quotes_the_source_has_no_dwarf_and_still_assembles() {
    let sandbox = sandbox();
    for (target, marker) in [("x86_64", "#"), ("aarch64", "//")] {
        sandbox.output(&format!(
            "collie compile shop.collie --target {target} --emit asm,obj,runtime"
        ));
        let assembly = sandbox.text("shop.s");
        assert_contains(&assembly, &format!("\n{marker} shop.collie:11: print(label, sum);\n"));
        assert!(!assembly.contains(".debug_") && !assembly.contains("\t.loc\t"));
        assert!(!sandbox.output("readelf -SW shop.o").contains(".debug_"));
        let line = format!(
            "{target}-linux-gnu-gcc -static shop.s shop.runtime.a -lm && qemu-{target} ./a.out"
        );
        assert_eq!(sandbox.output(&line), "né2日 9\ndone\n");
    }
}

#[test]
fn a_list_can_be_indexed() {
    let prints = ["print $at(grid, 0, 1)", "print $at(grid, -1)", "print $at(grid, calls, 0)"];
    let session = debug("-O0", &[&["break shop.collie:32", "run"], &prints[..]].concat());
    let big = "1267650600228229401496703205376";
    assert_contains(&session, &format!("$1 = 2.5\n$2 = [{big}]\n$3 = {big}\n"));
}

#[test]
fn a_breakpoint_stops_at_every_throw() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "app.collie",
        "none check(integer n) {
            if (n > 1) throw new Exception(\"large\");
        }
        try { check(2); } catch (Exception e) { print(e.message); }
        print([1][len(input() ?? \"ab\")]);",
    );
    let session = sandbox.output(
        "collie compile app.collie -g -O0 &&
         gdb -nx -batch -ex 'break collie_throw' -ex run -ex bt -ex continue -ex bt ./app </dev/null",
    );
    assert_contains(&session, "at app.collie:2\n");
    assert_contains(&session, "at app.collie:5\n");
}

fn sandbox() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("shop.collie", PROGRAM);
    sandbox
}

/// What gdb prints for these commands.
fn debug(level: &str, commands: &[&str]) -> String {
    let sandbox = sandbox();
    sandbox.write("commands", commands.join("\n"));
    sandbox.output(&format!(
        "collie compile shop.collie -g {level} && LC_ALL=C.UTF-8 \
         gdb -nx -batch -iex 'add-auto-load-safe-path .' -x commands ./shop"
    ))
}
