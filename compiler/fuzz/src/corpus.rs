//! The programs from which inputs are made.

use std::path::Path;
use std::{fs, io};

use fastrand::Rng;

use crate::Target;
use crate::mutations::Mutator;

const FOLDERS: [&str; 3] = ["tests", "examples", "benches"];
/// Longer programs make for few runs a second.
const MAX_SIZE: usize = 8000;

pub struct Corpus {
    programs: Vec<String>,
}

impl Corpus {
    pub fn of_repository() -> io::Result<Self> {
        let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("../..");
        let mut programs = Vec::new();
        for folder in FOLDERS.map(|folder| root.join(folder)).iter().filter(|path| path.is_dir()) {
            for path in collie_loader::find_sources(folder)? {
                programs.extend(String::from_utf8(fs::read(path)?));
            }
        }
        programs.retain(|text| (1..=MAX_SIZE).contains(&text.len()) && !text.contains('\r'));
        Ok(Self { programs })
    }

    pub fn input(&self, target: Target, seed: u64) -> String {
        let mut rng = Rng::with_seed(seed);
        let mut pick = || &self.programs[rng.usize(..self.programs.len())];
        let (text, donor) = (pick().clone(), pick());
        let mut mutator = Mutator { text, donor, rng };
        // Later stages are reached only by programs that are still nearly right.
        match (target, mutator.rng.u8(..8)) {
            (Target::Syntax, 0..3) => mutator.repeat(40, Mutator::change_layout),
            (Target::Syntax, 3..7) | (Target::Checker, 0) => mutator.repeat(6, Mutator::damage),
            (Target::Checker, 1) => mutator.repeat(12, Mutator::change_meaning),
            _ => mutator.repeat(2, Mutator::change_meaning),
        }
        mutator.text
    }
}
