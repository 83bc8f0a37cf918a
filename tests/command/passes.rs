//! `--disable-pass` leaves out the pass that it names, and the program still computes the same.

use crate::sandbox::Sandbox;

/// A script may name any of these.
const RELEASED: [&str; 16] = [
    "simplify", "inline", "infer", "clone", "escape", "unfold", "doubles", "unroll", "version",
    "cycles", "narrow", "unbox", "hoist", "batch", "extremes", "tally",
];

/// It has work for every pass.
const PROGRAM: &str = "
integer n = 20 + len(input() ?? ``);

class Point { double x; Point(double x) { this.x = x; } }
var point = new Point(0);
for (n) point = new Point(point.x + 0.5);
print(point.x);

class Node { Node? next; Node(Node? next) { this.next = next; } }
Node grow(integer depth) { return new Node(depth > 0 ? grow(depth - 1) : null); }
print(grow(n).next == null);

list[number] halves = [0.5, 1.5];
list[number] large = [2 ** 70, n];
print(halves.reversed()[n - 20], large.reversed()[n - 20]);
print((1..n).map(x => x % 5).filter(x => x > 1).sum());

number halve(number x) { return x < 1 ? x : halve(x / 2); }
print(halve(n + 0.5));

var cells = list.filled(n, 0);
for (i : 1..n - 1) cells[i] = cells[i - 1] * 0.5 + 1;
print(cells[3].toFixed(2));

var odd = 0;
for (i : n) { for (j : 3) { if ((i * i + j) % 3 == 1) odd++; } }
print(odd);

var least = 1.0;
for (i : n) { var x = Math.sin(i * 0.5); if (x < least) least = x; }
print(least < 0);

var row = list.filled(n, 3);
for (k : 1..<3) { var f = row[k] / 4; for (j : 1..<n) row[j - 1] -= f * row[j]; }
print(row[1]);
";

#[test]
fn each_pass_changes_the_code_and_not_the_result() {
    let sandbox = Sandbox::new();
    sandbox.write("app.collie", PROGRAM);
    let build = |options: &str| {
        sandbox.output(&format!("collie compile app.collie --emit exe,mir {options}"));
        (sandbox.text("app.mir"), sandbox.output("./app < /dev/null"))
    };
    let ((_, expected), (optimised, output)) = (build("-O0"), build("-O2"));
    assert_eq!(output, expected);
    let mut without_effect = Vec::new();
    for pass in collie_driver::PASSES {
        let (code, output) = build(&format!("--disable-pass {pass}"));
        assert_eq!(output, expected, "without {pass}");
        without_effect.extend((code == optimised).then_some(*pass));
    }
    assert_eq!(without_effect, [""; 0]);
}

#[test]
fn every_released_name_is_accepted() {
    let line = format!("collie check app.collie --disable-pass {}", RELEASED.join(","));
    assert_eq!(Sandbox::new().run(&line).status, Some(0));
}
