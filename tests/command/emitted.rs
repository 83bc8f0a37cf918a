//! The code that is emitted: what a reader finds in it, and that every level of it agrees.

use crate::sandbox::{Sandbox, assert_contains};

const ROOT: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../..");

/// Every operation that has an inline path, on operands at the borders of that path.
const BORDERS: &str = r#"
integer[] wholes = [0, 1, -1, 7, -7, 63, 64, 2 ** 53, 2 ** 53 + 1, 2 ** 63 - 1, -(2 ** 63), 2 ** 63];
decimal[] decimals = [0, 0.10, -2.5, 3.5, 92233720368547758.07, 1e-18, 1e-19, 1e30, NaN, Infinity];
number[] numbers = [0.5, -0.0, 9007199254740992.0, 1e300, NaN, decimal("1.50"), ...wholes];
for (a : numbers) {
    for (b : numbers) print(a + b, a - b, a * b, a / b, a ~/ b, a % b, a < b, a == b, a >= b);
    for (d : decimals) print(d + a, a - d, d * a, d < a, a == d);
    print(-a, double(a), decimal(a), a.hashCode() == (a + 0).hashCode());
}
for (a : wholes) {
    for (b : wholes) print(a & b, a | b, a ^ b, a << (b % 66), a >> (b % 66));
    print(u64.wrap(a), integer(u64.wrap(a)));
}
for (a : decimals) {
    for (b : decimals) print(a + b, a - b, a * b, a < b, a == b, a >= b);
    for (rounding : Rounding.values()) print(a.round(0, rounding), a.round(-1, rounding));
}
var text = "";
for (c : "abcé日xyz") {
    var shared = text;
    for (3) text += c;
    print(text, shared, text == shared, text == shared + c + c + c);
}
"#;

/// At `-O0` every one of these operations is a call of the runtime.
#[test]
fn inline_paths_agree_with_the_runtime() {
    let sandbox = Sandbox::new();
    sandbox.write("app.collie", BORDERS);
    let run = |options| sandbox.output(&format!("collie run --check-leaks {options} app.collie"));
    let expected = run("-O0");
    for options in ["-O2", "-O2 --target $FOREIGN"] {
        let actual = run(options);
        assert_eq!(actual.lines().zip(expected.lines()).find(|(one, other)| one != other), None);
        assert_eq!(actual.len(), expected.len());
    }
}

#[test]
fn functions_keep_their_names_and_only_reachable_ones_are_emitted() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "app.collie",
        "number 面积(number n) { return n < 2 ? n : 面积(n - 1) + 面积(n - 2); }
         number unused() { return 1; }
         print(面积(30));",
    );
    for kind in ["llvm-ir", "asm"] {
        let code = sandbox.output(&format!("collie compile app.collie -O0 --emit {kind} -o -"));
        assert!(!code.contains("unused"), "{code}");
    }
    assert_contains(&sandbox.output("collie compile app.collie --emit asm -o -"), "collie.面积");
}

#[test]
fn a_listing_can_be_cut_down_to_some_functions() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "app.collie",
        "class Box[T] { T? item; bool 空() { return item == null; } }
         number half(number n) { return n / 2; }
         number halfway(number n) { return n < 2 ? n : halfway(n - 1) + halfway(n - 2); }
         var n = len(input() ?? \"\");
         var box = new Box[string]();
         box.item = input();
         print(half(n), halfway(n), box.空());",
    );
    for target in ["x86_64", "aarch64"] {
        sandbox.output(&format!(
            "collie compile app.collie --target {target} --emit asm,llvm-ir,mir --function half,Box.空"
        ));
        for (file, start) in
            [("app.s", "@function"), ("app.ll", "define "), ("app.mir", "function ")]
        {
            let listing = sandbox.text(file);
            assert_eq!(listing.matches(start).count(), 2, "{listing}");
            assert!(listing.contains("half") && !listing.contains("halfway"), "{listing}");
        }
        assert_contains(&sandbox.text("app.s"), "app.collie:2: number half(number n)");
    }
    sandbox.refuses(
        "collie compile app.collie -o app.s --function hal",
        1,
        "no function named `hal`",
    );
    sandbox.refuses("collie compile app.collie --function half", 2, "needs `--emit`");
}

#[test]
fn a_small_program_gives_a_small_file() {
    let sandbox = Sandbox::new();
    sandbox.write("app.collie", "print(\"Hello\");");
    let code = sandbox.output("collie compile app.collie --emit llvm-ir -o -");
    assert!(code.lines().count() < 80, "{code}");
}

#[test]
fn a_large_program_is_compiled_in_parts_that_share_its_globals() {
    let function =
        |n| format!("none add{n}() {{ for (i : {n}) total += i * {n} % 7; }}\nadd{n}();\n");
    let functions: String = (0..1200).map(function).collect();
    let total: u64 = (0..1200).flat_map(|n| (0..n).map(move |i| i * n % 7)).sum();
    let sandbox = Sandbox::new();
    sandbox.write("app.collie", format!("var total = 0;\n{functions}print(total);"));
    let built = sandbox.run("collie compile -O0 -v app.collie -o first");
    assert_contains(&built.errors, "program1.o");
    sandbox.output("taskset -c 0 collie compile -O0 app.collie -o second && cmp first second");
    assert_eq!(sandbox.output("./first"), format!("{total}\n"));
}

#[test]
fn a_sum_of_five_thousand_terms_stays_a_row_of_calls() {
    let sandbox = Sandbox::new();
    let sum = vec!["x"; 5000].join(" + ");
    sandbox.write("app.collie", format!("for (x : [1, 0.5, 2 ** 62]) print({sum});"));
    sandbox.output("collie compile app.collie --emit exe,llvm-ir");
    assert_eq!(sandbox.output("./app"), "5000\n2500.0\n23058430092136939520000\n");
    assert!(sandbox.text("app.ll").matches(" br ").count() < 1000);
}

#[test]
fn generated_programs_compute_the_same_at_every_level() {
    let line = format!("PYTHONPATH='{ROOT}' python3 -m tests.generator --cases 20 --no-reduce");
    assert_contains(&Sandbox::new().output(&line), "20 cases, 0 failing");
}

#[test]
fn the_benchmarks_print_what_their_c_twins_do() {
    let options = "--quick --languages collie,typed --collie collie";
    let tables =
        Sandbox::new().output(&format!("PYTHONPATH='{ROOT}' python3 -m benches {options}"));
    assert_contains(&tables, "geometric mean");
}

#[test]
fn a_chain_of_lazy_sequences_becomes_a_loop_without_objects() {
    let sandbox = Sandbox::new();
    let chain = "(1..).filter(n => n % 3 == 0).map(n => n * n).drop(1).take(len(input() ?? ``))";
    sandbox.write("app.collie", format!("print({chain}.sum());"));
    let mir = sandbox.output("collie compile app.collie --emit mir -o -");
    for remnant in ["Sequence", "Iterator", "closure"] {
        let mut instructions = mir.lines().filter(|line| line.starts_with("    "));
        assert_eq!(instructions.find(|line| line.contains(remnant)), None);
    }
    assert_eq!(sandbox.output("echo abc | collie run app.collie"), "261\n");
}

#[test]
fn the_code_for_a_table_of_literals_does_not_grow_with_its_rows() {
    let sandbox = Sandbox::new();
    let rows: [fn(usize) -> String; _] = [
        |n| format!(r#"{{name: "n{n}", room: "r"}}"#),
        |n| format!(r#"{{"a{n}": set({n}, 1), "b": set(2)}}"#),
        |n| format!(r#"("t{n}", {:?})"#, vec![1; n % 7 + 1]),
        |n| format!("Wide.C{n}"),
    ];
    for row in rows {
        let [short, long] = [100, 200].map(|count| {
            let list =
                |item: fn(usize) -> String| (0..count).map(item).collect::<Vec<_>>().join(", ");
            let (cases, table) = (list(|n| format!("C{n}")), list(row));
            let program =
                format!("enum Wide {{ {cases} }}\nprint([{table}].length, Wide.values().length);");
            sandbox.write("app.collie", program);
            sandbox.output("collie compile -O0 app.collie --emit mir -o -").lines().count()
        });
        // A column may need another byte.
        assert!(long < short + 50, "{}: {short} lines become {long}", row(0));
    }
}
