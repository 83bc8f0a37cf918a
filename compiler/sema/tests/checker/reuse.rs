//! Checking again with a memory gives what a fresh check gives, and checks only what has changed.
//! `COLLIE_REUSE_EDITS=200` makes more edits to each program.

use std::fs;
use std::path::Path;

use collie_sema::{Checker, Memory, Options, PLACEHOLDER, recheck};
use fastrand::Rng;

use crate::{load, on_large_stack};

const PROGRAM: &str = r#"using shapes;
const LIMIT = 200;
var total = 0;
string? label = "x";
class Node {
    Node? next;
    Shape shape;
    static integer count = start();
    Node() { prepare(); }
    private none prepare() { shape = new Shape(); }
    integer depth(integer seen = 0) { return next == null ? seen : next.depth(seen + 1); }
}
integer start() { return 1; }
u8 limit() { return LIMIT; }
none add(number n) { total += n; }
integer length() { return label == null ? 0 : Node.count + label.length; }
none show(Node node) { if (node.next != null) { add(1); print(node.next.shape.area()); } }
print("start");
"#;

const SHAPES: &str = "class Shape { number area() { return 1; } }\n";

/// Compares with a fresh check, and gives the codes that were found and how many bodies it took.
fn check_again(modules: &[(&str, &str)], memory: &mut Memory) -> (Vec<&'static str>, usize) {
    let options = Options { index: true, ..Options::default() };
    let project = load(modules, options);
    let again = recheck(&project.modules, &project.files, memory);
    let mut fresh = Checker::check(&project.modules, options);
    assert_eq!(again.diagnostics, fresh.take_diagnostics(), "{modules:#?}");
    assert!(again.index == fresh.index(), "the index differs for {modules:#?}");
    *memory = again.memory;
    (again.diagnostics.iter().map(|it| it.code.0).collect(), again.bodies_checked)
}

/// Replaces text in either module of the example, after that has been checked.
fn after(from: &str, to: &str) -> (Vec<&'static str>, usize) {
    assert!(PROGRAM.contains(from) || SHAPES.contains(from));
    let mut memory = Memory::default();
    assert_eq!(check_again(&[("main", PROGRAM), ("shapes", SHAPES)], &mut memory), (vec![], ALL));
    let [main, shapes] = [PROGRAM, SHAPES].map(|text| text.replacen(from, to, 1));
    check_again(&[("main", &main), ("shapes", &shapes)], &mut memory)
}

/// Nine that are written, a default argument, a first value and a default constructor.
const ALL: usize = 12;

#[test]
fn an_edit_in_a_body_checks_that_body() {
    assert_eq!(after("total += n;", "total += 2 * n;"), (vec![], 1));
    assert_eq!(after("return LIMIT;", "return \"text\";"), (vec!["E0301", "W0701"], 1));
    assert_eq!(after("area() { return 1;", "area() { return 1.5;"), (vec![], 1));
}

#[test]
fn moving_code_checks_no_body() {
    assert_eq!(after("const LIMIT", "// A comment.\n\nconst LIMIT"), (vec![], 0));
    assert_eq!(
        after("    private none prepare", "\n    /// Sets up.\n    private none prepare"),
        (vec![], 0)
    );
    assert_eq!(after("print(\"start\");", "add(1);\nprint(total);"), (vec![], 0));
    assert_eq!(after("total = 0", "total = 1000"), (vec![], 0));
}

#[test]
fn a_constructor_is_followed_into_the_method_that_changed() {
    assert_eq!(
        after("shape = new Shape();", "if (total > 0) shape = new Shape();"),
        (vec!["E0702"], 2)
    );
}

#[test]
fn the_last_use_of_a_top_level_variable_can_go() {
    let (codes, _) = after("return LIMIT;", "return 1;");
    assert_eq!(codes, ["W0701"]);
}

#[test]
fn what_other_bodies_can_see_checks_them_all() {
    assert_eq!(after("add(number n)", "add(string n)").1, ALL);
    assert_eq!(after("LIMIT = 200", "LIMIT = 300"), (vec!["E0302"], ALL));
    assert_eq!(after("total = 0", "total = true").1, ALL);
    // Each of these edits one body, and ends a narrowing in another.
    assert_eq!(after("total += n;", "total += n; new Node().next = null;"), (vec!["E0303"], ALL));
    assert_eq!(after("start() { return", "start() { label = null; return"), (vec!["E0303"], ALL));
}

#[test]
fn random_edits() {
    let edits = std::env::var("COLLIE_REUSE_EDITS").map_or(12, |it| it.parse().unwrap());
    let tests = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../tests");
    let mut paths = Vec::new();
    for folder in ["classes", "generics", "nulls", "dynamic"] {
        let files = fs::read_dir(tests.join(folder)).unwrap().map(|entry| entry.unwrap().path());
        paths.extend(files.filter(|path| path.is_file()));
    }
    paths.sort();
    let texts = paths.iter().map(|path| fs::read_to_string(path).unwrap());
    let programs = texts.chain(std::iter::repeat_n(PROGRAM.to_owned(), 4));
    let (mut checked, mut possible) = (0, 0);
    on_large_stack(|| {
        for (seed, original) in programs.enumerate() {
            let (mut random, mut memory) = (Rng::with_seed(seed as u64), Memory::default());
            let (_, all) = check_again(&[("main", &original), ("shapes", SHAPES)], &mut memory);
            let mut text = original.clone();
            for _ in 0..edits {
                // Going back now and then keeps the program from falling apart.
                text = edited(if random.u8(..4) == 0 { &original } else { &text }, &mut random);
                checked += check_again(&[("main", &text), ("shapes", SHAPES)], &mut memory).1;
                possible += all;
            }
        }
    });
    // Comparing would prove nothing if all bodies were always checked.
    assert!(checked < possible * 2 / 3, "{checked} of {possible} bodies were checked");
}

fn edited(text: &str, random: &mut Rng) -> String {
    let is_letter = |it: char| it.is_alphanumeric() || it == '_';
    let mut words: Vec<&str> = text.split(|it| !is_letter(it)).collect();
    words.retain(|word| !word.is_empty());
    let (Some(&word), Some(&other)) = (random.choice(&words), random.choice(&words)) else {
        return PROGRAM.into();
    };
    let start = word.as_ptr().addr() - text.as_ptr().addr();
    let line = text[..start].rfind('\n').map_or(0, |it| it + 1)
        ..text[start..].find('\n').map_or(text.len(), |it| start + it + 1);
    let statement = text[start..].find(';').map_or(start, |it| start + it + 1);
    let (range, replacement) = match random.u8(..9) {
        0 | 1 => (start..start + word.len(), other.to_owned()),
        2 => (start..start + word.len(), PLACEHOLDER.to_owned()),
        3 => (line, String::new()),
        4 => (line.start..line.start, text[line].to_owned()),
        5 => (line.start..line.start, "// A note.\n".to_owned()),
        6 => (statement..statement, format!(" {other} = null;")),
        7 => (statement..statement, format!(" print({other});")),
        _ => (start..start, random.choice(["{", "}", "(", "\"", ".", " "]).unwrap().to_owned()),
    };
    let mut text = text.to_owned();
    text.replace_range(range, &replacement);
    text
}
