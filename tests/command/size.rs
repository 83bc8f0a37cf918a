//! How small `-Os --strip` makes a file, and that it still computes the same.

use crate::sandbox::Sandbox;

#[test]
fn stripped_programs_are_small() {
    let sandbox = Sandbox::new();
    sandbox.write("hello.collie", "print(\"Hello\");");
    sandbox.write("big.collie", "integer f = 1;\nfor (i : 1..100) f *= i;\nprint(f);");
    sandbox.write("power.collie", "using Collie.Sys;\nprint((2 + Sys.args.length) ** 100);");
    for (rest, limit) in [
        ("hello.collie --target aarch64", 32 << 10),
        ("big.collie --target aarch64", 150 << 10),
        ("power.collie --target aarch64", 150 << 10),
        ("hello.collie --target x86_64", 48 << 10),
        ("big.collie --target x86_64", 300 << 10),
        ("big.collie --dynamic", 400 << 10),
    ] {
        sandbox.output(&format!("collie compile -Os --strip {rest} -o app"));
        let size = sandbox.bytes("app").len();
        assert!(size <= limit, "{rest}: {size} bytes");
    }
}

/// The lengths run from GMP's shortest method to its FFT. Powers of 2, less 1, carry at every limb.
#[test]
fn products_of_every_length_agree_with_python() {
    let sandbox = Sandbox::new();
    let lengths = "[9, 20, 31, 50, 75, 101, 160, 233, 350, 500, 801, 1500, 3500]";
    let results = "a * b % m, a * a % m, a * b ~/ (b + 1) % m";
    sandbox.write(
        "app.collie",
        format!(
            "integer[] all = [];
             for (n : {lengths}) {{ all.add(2 ** (64 * n) - 1); all.add(3 ** (40 * n + 7)); }}
             integer m = 1000000007;
             for (a : all) {{ for (b : all) print({results}); }}"
        ),
    );
    sandbox.write(
        "app.py",
        format!(
            "all = [x for n in {lengths} for x in (2 ** (64 * n) - 1, 3 ** (40 * n + 7))]\n\
             m = 1000000007\n\
             for a in all:\n for b in all: print({})",
            results.replace("~/", "//")
        ),
    );
    let expected = sandbox.output("python3 app.py");
    for target in ["x86_64", "aarch64"] {
        let line = format!("collie run -Os --strip --check-leaks --target {target} app.collie");
        assert!(sandbox.output(&line) == expected, "{target}");
    }
}
