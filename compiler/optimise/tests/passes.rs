//! Each pass, seen in the printed MIR of a small program: what is there without it, and not with it.

use std::collections::HashMap;
use std::path::PathBuf;

use collie_loader::{Library, LoadOptions, Project};
use collie_lower::LowerOptions;
use collie_mir::ir::{Kinds, Module};
use collie_optimise::{Level, PassOptions, Remark};
use collie_sema::Checker;
use expect_test::expect;

/// `n` is an `integer` that the compiler cannot know.
fn compile(source: &str, disabled: &[&str]) -> (Module, Vec<Remark>) {
    let entry = PathBuf::from("test.collie");
    let text = format!("extern \"C\" i64 random(); integer n = random();\n{source}");
    let options = LoadOptions {
        library: &Library::embedded(),
        include_folders: &[],
        encoding: None,
        whole_library: false,
        unsaved: &HashMap::from([(entry.clone(), text)]),
    };
    let project = Project::load(&entry, &options).unwrap();
    let mut checker = Checker::check(&project.modules, collie_sema::Options::default());
    let diagnostics = [project.diagnostics.clone(), checker.take_diagnostics()].concat();
    assert!(!diagnostics.iter().any(|it| it.is_error()), "{diagnostics:?}");
    let mut module =
        collie_lower::lower(checker.instantiator(), &project.files, LowerOptions::default())
            .unwrap();
    let disabled = disabled.iter().map(|&name| name.to_owned()).collect();
    let options =
        PassOptions { level: Level::Speed, verify: true, remarks: true, disabled, jobs: 1 };
    let remarks = collie_optimise::prepare(&mut module, &options).unwrap();
    (module, remarks)
}

/// The blocks of the user's functions and of the entry that are not cold.
fn usual_code(source: &str, disabled: &[&str]) -> String {
    let (module, _) = compile(source, disabled);
    let own =
        module.functions.iter().filter(|(id, it)| !it.in_library || module.entry == Some(*id));
    let text: String = own.map(|(_, function)| module.display(function).to_string()).collect();
    let mut is_cold = false;
    let is_usual = |line: &&str| {
        is_cold = if line.starts_with(' ') { is_cold } else { line.ends_with("cold:\n") };
        !is_cold
    };
    text.split_inclusive('\n').filter(is_usual).collect()
}

#[track_caller]
fn removes(pass: &str, pattern: &str, source: &str) {
    let (without, with) = (usual_code(source, &[pass]), usual_code(source, &[]));
    assert!(without.contains(pattern), "no `{pattern}` to remove in\n{without}");
    assert!(!with.contains(pattern), "`{pattern}` is left in\n{with}");
}

#[track_caller]
fn adds(pass: &str, pattern: &str, source: &str) {
    let (without, with) = (usual_code(source, &[pass]), usual_code(source, &[]));
    assert!(!without.contains(pattern), "`{pattern}` is already in\n{without}");
    assert!(with.contains(pattern), "no `{pattern}` in\n{with}");
}

#[test]
fn simplify_cancels_a_pack_against_its_unpack() {
    removes("simplify", "pack.small", "print(n % 1000 * 3 > 5);");
}

#[test]
fn inline_takes_in_a_small_function() {
    removes("inline", "call twice", "number twice(number x) { return x + x; } print(twice(n));");
}

#[test]
fn infer_proves_a_bounded_product_small() {
    removes("infer", "number.multiply", "print((n % 1000) * (n % 7));");
}

#[test]
fn infer_makes_a_call_with_one_target_direct() {
    let source = "interface Shape { number area(); }
        class Dot implements Shape { number area() { return 0; } }
        class Tile implements Shape { number area() { return 1; } }
        list[Shape] shapes = [new Dot()];
        print(shapes[n].area(), new Tile().area());";
    removes("infer", "dispatch", source);
}

#[test]
fn clone_keeps_the_lists_of_two_callers_apart() {
    let source = "list[number] halves = [0.5, 1.5]; list[number] large = [2 ** 70, n];
        print(halves.reversed()[n], large.reversed()[n]);";
    adds("clone", "f64 = list_load", source);
}

#[test]
fn escape_keeps_an_object_in_registers_around_a_loop() {
    let source = "class Point { double x; Point(double x) { this.x = x; } }
        var point = new Point(0);
        for (n) point = new Point(point.x + 0.5);
        print(point.x);";
    removes("escape", "new Point", source);
}

#[test]
fn unfold_makes_one_loop_of_a_lazy_chain() {
    let source = "for (x : (1..n).map(x => x % 5).filter(x => x > 1).map(x => x + 1)) print(x);";
    removes("unfold", "= new ", source);
}

const GRID: &str =
    "var cells = list.filled(n, 0); for (i : 1..n - 1) cells[i] = cells[i - 1] * 0.5 + 1;";

#[test]
fn doubles_flattens_a_list_whose_integers_never_show() {
    for hidden in ["cells[3]", "Math.max(cells[3], cells.min())"] {
        removes("doubles", "compact", &format!("{GRID} print({hidden}.toFixed(2));"));
    }
}

#[test]
fn doubles_leaves_a_list_whose_integers_show() {
    for telling in
        ["cells[3]", "cells[3] is integer", "(cells[3] + n).toFixed(0)", "1.0 / -cells[3]"]
    {
        assert!(usual_code(&format!("{GRID} print({telling});"), &[]).contains("compact"));
    }
}

#[test]
fn unroll_writes_out_a_short_inner_loop() {
    let source = "for (n) { for (3) random(); }";
    let calls = |disabled| usual_code(source, disabled).matches("call random").count();
    assert_eq!(calls(&[]), calls(&["unroll"]) + 2);
}

#[test]
fn version_leaves_general_arithmetic_to_a_cold_copy() {
    removes("version", "number.add", "var sum = 0; for (i : n) sum += i * i; print(sum);");
}

#[test]
fn cycles_spares_a_tree_but_not_a_ring() {
    let class = "class Node { Node? next; Node(Node? next) { this.next = next; } }
        Node grow(integer depth) { return new Node(depth > 0 ? grow(depth - 1) : null); }";
    removes("cycles", "release.cyclic", &format!("{class} print(grow(n).next == null);"));
    let ring = format!("{class} var node = grow(n); node.next = node;");
    assert!(usual_code(&ring, &[]).contains("release.cyclic"));
}

#[test]
fn narrow_keeps_small_numbers_in_bytes() {
    let source = "list[number] digits = []; for (i : n) digits.add(i % 10); print(digits[3]);";
    adds("narrow", "i8 = list_load", source);
}

#[test]
fn unbox_passes_a_bare_double() {
    let source =
        "number halve(number x) { return x < 1 ? x : halve(x / 2); } print(halve(n + 0.5));";
    adds("unbox", "function halve -> (f64)", source);
}

#[test]
fn hoist_leaves_an_inner_loop_without_checks() {
    let source = "var rows = [list.filled(n, 0.5), list.filled(n, 1.5)];
        none shift(list[list[number]] rows, i64 y, i64 width) {
            for (i64 x = 1; x < width; x++) rows[y][x - 1] = rows[y][x];
        }
        shift(rows, random(), random());";
    let has_bare_round = |disabled| {
        let code = usual_code(source, disabled);
        let is_bare = |block: &str| block.contains("list_load") && block.contains("list_store");
        code.split("\nb").any(is_bare)
    };
    assert!(has_bare_round(&[]) && !has_bare_round(&["hoist"]));
    adds("hoist", "pin_rows", source);
}

#[test]
fn hoist_shows_that_a_machine_counter_does_not_wrap() {
    let source =
        "var cells = list.filled(n, 0.5); var (first, last) = (i32(random()), i32(random()));
        for (i32 i = first; i <= last; i++) cells[i] *= 3;
        print(cells[1]);";
    adds("hoist", "i32 = exact_add", source);
}

#[test]
fn version_needs_no_check_below_a_mask() {
    let source = "integer hash = n; for (n) hash = (hash * 1099511628211 + 7) & 0xFFFFFFFFFFFF; print(hash);";
    let code = usual_code(source, &[]);
    assert!(code.contains("= multiply") && !code.contains("overflowing"), "{code}");
}

#[test]
fn version_reduces_a_product_that_overflows() {
    let (module, _) = compile("var x = n; for (n) x = x * x % 1000000000000037; print(x);", &[]);
    let calls = |function| module.display(function).to_string().contains("product_remainder");
    assert!(module.functions.values().any(calls));
}

#[test]
fn hoist_stores_plain_words_while_no_list_has_a_box() {
    let source =
        "var sums = list.filled(n, 1); for (i : 1..<n) sums[i] += sums[i - 1]; print(sums[3]);";
    adds("hoist", "list_store_word", source);
}

#[test]
fn a_list_that_gets_quotients_is_kept_as_doubles() {
    let source = "var row = list.filled(n, 3);
        for (k : n) { var f = row[k] / row[0]; for (j : n) row[j] -= f * row[k]; }
        print(row[1]);";
    let code = usual_code(source, &[]);
    assert!(code.contains("compact.double") && !code.contains("compact.small"), "{code}");
}

#[test]
fn batch_tests_results_instead_of_elements() {
    let source = "var row = list.filled(n, 3);
        for (k : n) { var f = row[k] / row[0]; for (j : 1..<n) row[j - 1] -= f * row[j]; }
        print(row[1]);";
    adds("batch", "float_compare.not_equal", source);
}

#[test]
fn select_keeps_the_least_without_a_branch() {
    let source = "var least = 1.0; var at = 0;
        for (i : n) { var x = random() * 0.5; if (x < least) { least = x; at = i; } }
        print(least, at);";
    adds("select", "select", source);
}

#[test]
fn select_counts_without_a_branch() {
    adds("select", "select", "var odd = 0; for (n) if (random() % 2 == 1) odd++; print(odd);");
}

#[test]
fn a_remainder_by_a_literal_beyond_a_word_is_no_double() {
    let remarks = compile("var hash = n; for (n) hash = hash * 31 % 2 ** 64; print(hash);", &[]).1;
    let about_remainder: Vec<_> = remarks.iter().filter(|it| it.message.contains("`%`")).collect();
    assert!(matches!(about_remainder[..], [it] if !it.message.contains("double")), "{remarks:?}");
}

#[test]
fn a_sum_over_a_bounded_loop_stays_small() {
    let may_grow = |source: &str| {
        let (module, _) = compile(&format!("var s = 0; {source} print(s);"), &[]);
        let mut types = module.functions.values().flat_map(|function| function.values.values());
        types.any(|ty| ty.kinds().contains(Kinds::BIG))
    };
    assert!(!may_grow("for (i : 1000) s += i * i;"));
    assert!(!may_grow(
        "for (i : 1000) { for (j : i) { if (random() > 0) s -= i * j; else s += 100; } }"
    ));
    assert!(!may_grow("var left = 500; while (left > 0) { s += left * 1000; left--; }"));
    assert!(may_grow("for (i : 1000) s += s + 1;"));
    assert!(may_grow("for (i : n) s += 1000;"));
    assert!(may_grow("var i = 0; while (i < 10) { s += 1000; if (random() > 0) i++; }"));
}

#[test]
fn a_limit_in_a_global_is_taken_for_an_integer() {
    let source = "number size = n > 9 ? n : Infinity; var cells = list.filled(n, 0.5);
        none halve() { for (var i = 0; i < size; i++) cells[i] *= 0.5; }
        halve(); halve(); size = 1; halve();";
    assert!(!usual_code(source, &[]).contains("number_compare"));
}

#[test]
fn a_floored_quotient_of_integers_needs_no_double() {
    let code = usual_code("var rest = n; while (rest > 0) rest = Math.floor(rest / 10);", &[]);
    assert!(code.contains("divide.unsigned") && !code.contains("float.divide"), "{code}");
}

#[test]
fn a_parameter_that_is_only_read_is_not_counted() {
    let source = "class Node { Node? next; }
        i64 length(Node? node) { return node == null ? 0 : 1 + length(node.next); }
        var node = new Node();
        node.next = n > 0 ? new Node() : null;
        print(length(node));";
    let code = usual_code(source, &[]);
    let length = code.split("function ").find(|function| function.starts_with("length")).unwrap();
    assert!(!length.contains("retain") && !length.contains("release"), "{length}");
}

#[test]
fn remarks_name_the_lines() {
    let source = "var halves = list.filled(n, 0.5);
        var sum = 0.0;
        for (half : halves) sum += half;
        number product = 2 ** 70;
        for (i : n) product *= i;
        print(sum, product);";
    let line = |remark: &Remark| format!("{}: {}\n", remark.position.line - 1, remark.message);
    expect![[r#"
        1: this list is a flat array of doubles
        1: this loop runs on raw integers
        3: this loop runs on raw integers and doubles
        5: `*` stays general, since an operand or its result may be a small integer or an integer beyond 64 bits
        5: this loop has general arithmetic
    "#]].assert_eq(&compile(source, &[]).1.iter().map(line).collect::<String>());
}
