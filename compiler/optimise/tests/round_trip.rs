//! Real programs, at several stages, are printed and parsed back into equal modules.

use std::collections::HashMap;
use std::path::Path;

use collie_loader::{Library, LoadOptions, Project};
use collie_lower::LowerOptions;
use collie_mir::ir::Module;
use collie_optimise::{Level, PassOptions, prepare, run_pass};
use collie_sema::Checker;

fn lower(path: &str, options: LowerOptions) -> Module {
    let loading = LoadOptions {
        library: &Library::embedded(),
        include_folders: &[],
        encoding: None,
        whole_library: false,
        unsaved: &HashMap::new(),
    };
    let entry = Path::new(env!("CARGO_MANIFEST_DIR")).join("../..").join(path);
    let project = Project::load(&entry, &loading).unwrap();
    let mut checker = Checker::check(&project.modules, collie_sema::Options::default());
    collie_lower::lower(checker.instantiator(), &project.files, options).unwrap()
}

#[track_caller]
fn round_trip(module: &Module) {
    let text = module.to_string();
    let parsed = collie_mir::text::parse(&text)
        .unwrap_or_else(|error| panic!("{error}\n{}", text.lines().nth(error.line - 1).unwrap()));
    let again = parsed.to_string();
    assert_eq!(text.lines().zip(again.lines()).find(|(first, second)| first != second), None);
    assert!(parsed == *module, "the text leaves something out");
}

fn at_every_stage(path: &str) {
    round_trip(&lower(path, LowerOptions { debug_info: true, keeps_variables: true }));
    let lowered = lower(path, LowerOptions::default());
    round_trip(&lowered);
    // These leave copies of functions and of layouts, which share their names.
    let mut module = lowered.clone();
    for pass in ["clone", "infer", "narrow"] {
        assert!(run_pass(&mut module, pass));
        round_trip(&module);
    }
    let mut module = lowered;
    prepare(&mut module, &PassOptions { level: Level::Speed, ..PassOptions::default() }).unwrap();
    round_trip(&module);
}

#[test]
fn decimals_maps_and_exceptions() {
    at_every_stage("examples/ledger.collie");
}

#[test]
fn machine_integers_and_buffers() {
    at_every_stage("examples/modbus.collie");
}

#[test]
fn classes_closures_and_strings() {
    at_every_stage("examples/calculator.collie");
}

#[test]
fn lists_of_doubles_in_versioned_loops() {
    at_every_stage("benches/programs/gauss/main.collie");
}
