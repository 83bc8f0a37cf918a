//! A large program is compiled in parts, whose objects are cached. A stale one would be wrong code.

use std::env;

use crate::sandbox::{Sandbox, assert_contains};

/// A program that is edited, and that knows what it should print.
struct Application {
    stages: Vec<Stage>,
    /// The factor of each subclass of `Shape`.
    shapes: Vec<u64>,
}

/// A function that adds to a global, prints its label, and ends in a `throw` on a known line.
#[derive(Clone, Default)]
struct Stage {
    name: u64,
    factor: u64,
    label: u64,
    blank_lines: usize,
    extras: Vec<Extra>,
}

#[derive(Clone, Copy)]
enum Extra {
    Sum(u64),
    /// These two bring a layout of their own.
    Lambda(u64),
    Class(u64),
    Print(u64),
}

const ROUNDS: u64 = 3;

impl Application {
    fn new() -> Application {
        let stage = |name| Stage { name, factor: name % 7 + 1, label: name, ..Stage::default() };
        Application { stages: (0..150).map(stage).collect(), shapes: vec![2, 3, 5] }
    }

    /// The source, and what it prints.
    fn text(&self) -> (String, String) {
        let mut source =
            "var total = 0;\ninterface Shape { integer area(integer side); }\n".to_owned();
        let mut shapes = Vec::new();
        for (index, factor) in self.shapes.iter().enumerate() {
            let (name, method) = (format!("Shape{factor}x{index}"), "integer area(integer side)");
            source += &format!(
                "class {name} implements Shape {{ {method} {{ return side * {factor}; }} }}\n"
            );
            shapes.push(format!("new {name}()"));
        }
        source += &format!("list[Shape] shapes = [{}];\n", shapes.join(", "));
        let (mut total, mut output) = (0, String::new());
        for stage in &self.stages {
            stage.write(&mut source);
            total += stage.run(&self.shapes, &mut output);
        }
        let calls: String =
            self.stages.iter().map(|it| format!("stage{}(count);\n", it.name)).collect();
        source +=
            &format!("integer count = {ROUNDS} + len(input() ?? \"\");\n{calls}print(total);\n");
        (source, output + &format!("{total}\n"))
    }

    fn edit(&mut self, random: &mut Random) {
        let (at, number) = (random.below(self.stages.len() as u64) as usize, random.below(90) + 1);
        let stage = &mut self.stages[at];
        match random.below(10) {
            0 => stage.blank_lines += number as usize,
            1 => stage.factor = number,
            2 => stage.label = number,
            3 => stage.extras.push(Extra::Sum(number)),
            4 => stage.extras.push(Extra::Lambda(number)),
            5 => stage.extras.push(Extra::Class(number)),
            6 => stage.extras.push(Extra::Print(number)),
            7 => self.shapes.insert(at % self.shapes.len(), number),
            8 => _ = self.stages.remove(at),
            _ => self.stages.swap(0, at),
        }
    }
}

impl Stage {
    fn write(&self, source: &mut String) {
        let Stage { name, factor, label, blank_lines, extras } = self;
        *source += &"\n".repeat(*blank_lines);
        let mut body = String::new();
        for (index, extra) in extras.iter().enumerate() {
            let class = format!("Note{name}x{index}");
            body += &match extra {
                Extra::Sum(term) => format!("total += count * {term};\n"),
                Extra::Lambda(factor) => format!("total += [count].map(x => x * {factor})[0];\n"),
                Extra::Print(word) => format!("print(\"note {word}\");\n"),
                Extra::Class(value) => {
                    *source += &format!("class {class} {{ integer value = {value}; }}\n");
                    format!("total += [new {class}()][count - {ROUNDS}].value;\n")
                }
            };
        }
        *source += &format!(
            "none stage{name}(integer count) {{
                for (i : 1..count) {{ for (shape : shapes) total += shape.area(i) * {factor}; }}
                {body}print(\"stage {label}\");
                if (count > 100 + {name}) throw new Exception(\"too many\");
            }}\n"
        );
    }

    /// Gives what it adds to the total.
    fn run(&self, shapes: &[u64], output: &mut String) -> u64 {
        let mut sum = (1..=ROUNDS).sum::<u64>() * shapes.iter().sum::<u64>() * self.factor;
        for extra in &self.extras {
            match extra {
                Extra::Sum(factor) | Extra::Lambda(factor) => sum += ROUNDS * factor,
                Extra::Class(value) => sum += value,
                Extra::Print(word) => *output += &format!("note {word}\n"),
            }
        }
        *output += &format!("stage {}\n", self.label);
        sum
    }
}

/// Knuth's MMIX generator.
struct Random(u64);

impl Random {
    fn below(&mut self, limit: u64) -> u64 {
        self.0 = self.0.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        (self.0 >> 33) % limit
    }
}

/// Builds and runs the application, and gives how many objects had to be compiled.
#[track_caller]
fn build(sandbox: &Sandbox, application: &Application, options: &str) -> usize {
    let objects = || sandbox.output("ls .cache/collie 2> /dev/null | grep -c ^object- || true");
    let (before, (source, output)) = (objects(), application.text());
    sandbox.write("app.collie", source);
    sandbox.output(&format!("collie compile {options} app.collie"));
    assert_eq!(sandbox.output("./app < /dev/null"), output);
    let [before, after] = [before, objects()].map(|count| count.trim().parse::<usize>().unwrap());
    assert!(after > 2, "the program is too small to be cut into parts at {options}");
    after - before
}

/// `COLLIE_TEST_SEEDS=50` tries more sequences.
#[test]
fn after_any_edits_a_cached_build_has_the_bytes_of_a_cold_one() {
    let seeds = env::var("COLLIE_TEST_SEEDS").map_or(3, |count| count.parse().unwrap());
    for (seed, options) in (0..seeds).zip(["-O2", "-O1 -g", "-O0 -g", "-O2 -g"].iter().cycle()) {
        let (sandbox, mut application, mut random) =
            (Sandbox::new(), Application::new(), Random(seed));
        build(&sandbox, &application, options);
        for step in 0..2 {
            (0..=3 * step).for_each(|_| application.edit(&mut random));
            build(&sandbox, &application, options);
            let cold = format!("XDG_CACHE_HOME=$PWD/{step} collie compile {options} --jobs 3");
            let outcome = sandbox.run(&format!("{cold} app.collie -o cold && cmp app cold"));
            assert_eq!(outcome.status, Some(0), "seed {seed}, step {step}: {outcome:?}");
        }
    }
}

#[test]
fn an_edit_compiles_only_its_own_part_and_the_data() {
    for options in ["-O2", "-O0 -g"] {
        let (sandbox, mut application) = (Sandbox::new(), Application::new());
        assert!(build(&sandbox, &application, options) > 4);
        application.stages[0].blank_lines += 1;
        assert_eq!(build(&sandbox, &application, options), 1, "lines moved");
        application.stages[3].label = 1234;
        assert_eq!(build(&sandbox, &application, options), 1, "a text changed");
        application.stages[5].extras.push(Extra::Sum(7));
        assert_eq!(build(&sandbox, &application, options), 2, "a line was added");
    }
}

#[test]
fn a_reused_object_gets_the_lines_that_its_source_has_moved_to() {
    let (sandbox, mut application) = (Sandbox::new(), Application::new());
    for (options, blank_lines) in [("-O0 -g", 0), ("-O0 -g", 30_000), ("-O1 -g", 3)] {
        application.stages[0].blank_lines = blank_lines;
        build(&sandbox, &application, options);
        let source = sandbox.text("app.collie");
        let line_of = |text| source.lines().position(|line| line.contains(text)).unwrap() + 1;
        let report = sandbox.run("printf %0200d 0 | ./app").errors;
        assert_contains(&report, &format!("app.collie:{}:", line_of("> 100 + 0)")));

        let line = line_of("print(\"stage 77\")");
        let commands = format!(
            "-ex 'break app.collie:{line}' -ex 'run > /dev/null' -ex 'info functions stage77'"
        );
        let session = sandbox.output(&format!("gdb -batch -nx {commands} ./app < /dev/null"));
        assert_contains(&session, "stage77 (");
        assert_contains(&session, &format!(") at app.collie:{line}\n"));
        assert_contains(&session, &format!("\n{}:\t", line_of("none stage77(")));
    }
}

#[test]
fn the_parts_fit_together_on_the_other_target() {
    let (sandbox, (source, output)) = (Sandbox::new(), Application::new().text());
    sandbox.write("app.collie", source);
    let line = "collie run -O1 -g --check-leaks --target $FOREIGN app.collie < /dev/null";
    assert_eq!(sandbox.output(line), output);
}

#[test]
fn several_kinds_of_output_share_one_run_of_llvm() {
    let sandbox = Sandbox::new();
    let timings = sandbox.run("collie compile app.collie --emit exe,obj,llvm-ir --timings").errors;
    assert_eq!(timings.matches("llvm-optimise").count(), 1, "{timings}");
    assert_eq!(sandbox.output("./app"), crate::sandbox::APP_OUTPUT);
}

#[test]
fn no_jobs_at_all_is_wrong_usage() {
    assert_eq!(Sandbox::new().run("collie compile --jobs 0 app.collie").status, Some(2));
}

/// The build is slow because its source arrives late.
#[test]
fn a_long_build_shows_progress_on_a_terminal_and_erases_it() {
    let sandbox = Sandbox::new();
    let slowly = "mkfifo slow$$.collie; (exec > slow$$.collie; sleep 2; cat app.collie) &";
    sandbox.write("build.sh", format!("{slowly}\nTERM=xterm collie compile slow$$.collie"));
    let terminal = "python3 -c 'import pty; pty.spawn([\"sh\", \"build.sh\"])' < /dev/null";
    let shown = sandbox.output(&format!("sh build.sh 2> piped & {terminal}; wait"));
    assert_contains(&shown, "\r\x1b[Kcompiling (");
    assert!(shown.ends_with("\r\x1b[K"), "{shown:?}");
    assert_eq!(sandbox.text("piped"), "");
}

#[test]
fn run_hurries_a_large_program_unless_a_level_is_given() {
    let sandbox = Sandbox::new();
    sandbox.write("app.collie", Application::new().text().0);
    let objects_after = |options: &str| {
        sandbox.output(&format!("collie run {options} app.collie < /dev/null"));
        sandbox.output("ls .cache/collie | grep ^object-")
    };
    let quick = objects_after("-O1");
    assert_eq!(objects_after(""), quick);
    assert_ne!(objects_after("-O0"), quick);
}
