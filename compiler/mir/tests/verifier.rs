//! The verifier rejects each module in `rejected/`, by the check that the file is named after and
//! with the message in its first line.

use std::collections::BTreeSet;
use std::fs;

use collie_mir::VerifierError;
use collie_mir::text::parse_with_ownership;
use collie_mir::verify::{Check, verify_counts};

fn verify(text: &str) -> Result<(), VerifierError> {
    let (module, ownership) = parse_with_ownership(text).unwrap();
    verify_counts(&module, &ownership)
}

#[test]
fn each_check_rejects_its_files() {
    let mut tested = BTreeSet::new();
    for entry in fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/rejected")).unwrap() {
        let path = entry.unwrap().path();
        let text = fs::read_to_string(&path).unwrap();
        let Err(error) = verify(&text) else { panic!("{path:?} is accepted") };
        assert_eq!(text.lines().next().unwrap(), format!("// rejected: {}", error.message));
        let name = path.file_prefix().unwrap().to_string_lossy().replace('_', "");
        assert_eq!(format!("{:?}", error.check).to_lowercase(), name);
        tested.insert(error.check);
    }
    assert_eq!(Vec::from_iter(tested), Check::ALL);
}

#[test]
fn a_borrow_survives_stores_to_other_slots_and_its_own_last_use() {
    let text = "
        record Pair {left: reference, right: reference}

        function shuffle -> (i64)
        start(pair: reference borrowed):
            left: reference borrowed = load Pair.left pair
            retain left
            old_right = load Pair.right pair
            store Pair.right pair, left
            release old_right
            length = text_length left
            retain left
            old_left = load Pair.left pair
            store Pair.left pair, left
            release old_left
            return length";
    verify(text).unwrap();
}
