//! A module with no entry, whose functions C calls by name and through an address.

use std::fs;
use std::process::Command;

use collie_codegen::{Architecture, Format, Optimization, Options, generate};
use collie_optimise::{Level, PassOptions, prepare};

/// `sort` gives how often `qsort` has called back. Only the trampoline ever counts.
const MODULE: &str = r#"
    global comparisons: i64
    extern "C" qsort(pointer, i64, i64, pointer)
    extern "C" memcmp(pointer, pointer, i64) -> i32

    function sort -> (i64) export "sort_bytes"
    start(bytes: pointer, count: i64):
        zero = 0
        one = 1
        store_global comparisons zero
        compare: pointer = address descending
        call qsort bytes, count, one, compare
        made = load_global comparisons
        return made

    function descending -> (i32) trampoline
    start(left: pointer, right: pointer):
        one = 1
        before = load_global comparisons
        after = add before, one
        store_global comparisons after
        order = call memcmp right, left, one
        return order
"#;

const CALLER: &str = r#"
    #include <stdio.h>
    long sort_bytes(char *bytes, long count);
    int main(void) {
        char word[] = "collie", pair[] = "ab";
        sort_bytes(word, 6);
        printf("%s %ld\n", word, sort_bytes(pair, 2));
    }
"#;

#[test]
fn c_calls_an_export_which_hands_c_a_trampoline() {
    for (level, optimization) in [(Level::None, Optimization::O0), (Level::Speed, Optimization::O2)]
    {
        let mut module = collie_mir::text::parse(MODULE).unwrap();
        prepare(&mut module, &PassOptions { level, verify: true, ..Default::default() }).unwrap();
        let architecture = match cfg!(target_arch = "aarch64") {
            true => Architecture::Aarch64,
            false => Architecture::X86_64,
        };
        let options = Options {
            architecture,
            cpu: None,
            optimization,
            check_leaks: false,
            stack_size: None,
            verify: true,
            debug: None,
        };
        let object = generate(&module, &options, &[Format::Object]).unwrap().files.remove(0);

        let folder = tempfile::tempdir().unwrap();
        fs::write(folder.path().join("sort.o"), object).unwrap();
        fs::write(folder.path().join("main.c"), CALLER).unwrap();
        let built = Command::new("cc").args(["main.c", "sort.o"]).current_dir(&folder).status();
        assert!(built.unwrap().success());
        let output = Command::new(folder.path().join("a.out")).output().unwrap();
        assert_eq!(String::from_utf8_lossy(&output.stdout), "olliec 1\n");
    }
}
