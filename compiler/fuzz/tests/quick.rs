//! The quick mode: the first seeds of each target.

use collie_fuzz::{Corpus, Target, try_input};

#[test]
fn syntax() {
    survives(Target::Syntax, 1000);
}

#[test]
fn checker() {
    survives(Target::Checker, 150);
}

fn survives(target: Target, seeds: u64) {
    let (corpus, mut correct) = (Corpus::of_repository().unwrap(), 0);
    for seed in 0..seeds {
        let text = corpus.input(target, seed);
        let outcome = try_input(target, &text);
        correct +=
            u64::from(outcome.unwrap_or_else(|fault| panic!("seed {seed}: {fault:?} in\n{text}")));
    }
    assert!((1..seeds).contains(&correct), "the inputs should be partly right and partly wrong");
}
