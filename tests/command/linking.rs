//! Which linker and C library a program gets, what is in the file, and how it gets on with others.

use crate::sandbox::{APP_OUTPUT, Sandbox, assert_contains};

const TARGETS: [&str; 2] = ["x86_64", "aarch64"];

#[test]
fn no_other_program_is_needed_to_link_for_either_target() {
    let sandbox = Sandbox::new();
    for target in TARGETS {
        let line = format!(
            "env -i TMPDIR=/absent $COLLIE compile app.collie --target {target} && qemu-{target} ./app"
        );
        assert_eq!(sandbox.output(&line), APP_OUTPUT);
    }
}

#[test]
fn linking_needs_few_open_files_and_leaves_none_behind() {
    let sandbox = Sandbox::new();
    let line =
        "mkdir temporary; (ulimit -n 10; TMPDIR=temporary collie compile -O0 app.collie) && ./app";
    assert_eq!(sandbox.output(line), APP_OUTPUT);
    assert_eq!(sandbox.list("temporary"), [""; 0]);
}

#[test]
fn the_program_and_the_options_choose_the_c_library() {
    let sandbox = Sandbox::new();
    sandbox.write("plain.collie", "print(3);");
    sandbox.write("part.collie", "extern \"C\" int abs(int n);");
    sandbox.write("c.collie", "using part;\nprint(abs(int(-3)));");
    for (command, expected) in [
        ("collie compile plain.collie", "musl"),
        ("collie compile plain.collie --static --target $FOREIGN-linux-gnu", "musl"),
        ("collie compile plain.collie --dynamic", "dynamic"),
        ("collie compile plain.collie -lm", "dynamic"),
        ("collie compile plain.collie -L.", "dynamic"),
        ("collie compile plain.collie --linker cc", "dynamic"),
        ("collie compile plain.collie --libc system", "dynamic"),
        ("collie compile plain.collie --libc system --target $FOREIGN", "static"),
        ("collie compile c.collie", "dynamic"),
        ("collie compile c.collie --static", "static"),
        ("collie compile c.collie --target $FOREIGN", "static"),
        ("collie compile c.collie --target $FOREIGN --static --dynamic", "dynamic"),
        ("collie compile c.collie --libc musl", "musl"),
        ("collie compile c.collie --target $FOREIGN-linux-musl", "musl"),
        ("PATH= $COLLIE compile c.collie -lm", "musl"),
    ] {
        let headers = sandbox.output(&format!("{command} -O0 -o app && readelf -Wldsh app"));
        let actual = match headers.contains("__libc_start_init") {
            true => "musl",
            false if headers.contains("INTERP") => "dynamic",
            false => "static",
        };
        assert_eq!(actual, expected, "{command}");
        for sign in ["DYN (Position-Independent", "GNU_RELRO", "BIND_NOW", "GNU_EH_FRAME"] {
            assert!(headers.contains(sign), "{command}: no {sign}");
        }
        assert!(!headers.contains("libgmp") && !headers.contains("libgcc_s"), "{command}");
    }
}

#[test]
fn musl_stands_in_for_a_compiler_without_a_c_library() {
    let sandbox = Sandbox::new();
    sandbox.write("app.collie", "extern \"C\" int abs(int n);\nprint(abs(int(-3)));");
    sandbox.write_script("bin/cc", "#!/bin/sh\necho 'ld: cannot find Scrt1.o' >&2; exit 1\n");
    assert_eq!(sandbox.output("PATH=$PWD/bin $COLLIE run app.collie"), "3\n");
}

#[test]
fn relocated_data_is_read_only_once_a_musl_program_runs() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "probe.c",
        "#include <unistd.h>
         static int (*const table[])(int) = {close};
         static int (*changing)(int) = close;
         static int is_writable(const void *place) {
             int ends[2];
             return pipe(ends) == 0 && write(ends[1], place, 1) == 1 && read(ends[0], (void *)place, 1) == 1;
         }
         int probe(void) { return 10 * is_writable(&changing) + is_writable(table); }",
    );
    sandbox.write("app.collie", "extern \"C\" int probe();\nprint(probe());");
    for (target, pages) in [("x86_64", &[4096][..]), ("aarch64", &[4096, 16384, 65536])] {
        sandbox.output(&format!(
            "{target}-linux-gnu-gcc -fPIE -c probe.c && ar rcs libprobe.a probe.o &&
             collie compile app.collie --target {target}-linux-musl -L. -lprobe"
        ));
        for page in pages {
            assert_eq!(sandbox.output(&format!("qemu-{target} -p {page} ./app")), "10\n");
        }
    }
}

#[test]
fn errors_of_the_system_have_the_same_words_with_either_c_library() {
    let sandbox = Sandbox::new();
    sandbox.write("app.collie", "using Collie.IO;\nFile.readText(\"loop\");");
    sandbox.output("ln -s loop loop");
    for libc in ["musl", "system"] {
        let finished = sandbox.run(&format!("collie run -O0 --libc {libc} app.collie"));
        assert_contains(&finished.errors, "Too many levels of symbolic links");
    }
}

#[test]
fn verbose_says_whether_the_file_contains_gmp() {
    let sandbox = Sandbox::new();
    sandbox.write("hello.collie", "for (i : 3) print(\"Hello\", i * i, @\"{i / 2.0} {i}\");");
    sandbox.write("squares.collie", "var sum = 0;\nfor (i : 1000) sum += i * i;\nprint(sum);");
    for flags in ["", "-Os --strip --target $FOREIGN"] {
        let report = |name| sandbox.run(&format!("collie compile -v {flags} {name}.collie")).errors;
        assert_contains(&report("hello"), "contains no GMP");
        assert_contains(&report("squares"), "contains no GMP");
        assert_contains(&report("app"), "contains GMP 6.");
    }
}

#[test]
fn a_c_library_keeps_its_own_gmp() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "big.c",
        "#include <gmp.h>
         #include <stdlib.h>
         #include <string.h>
         int digits(int n) {
             mpz_t x; mpz_init(x); mpz_ui_pow_ui(x, 7, n);
             char *text = mpz_get_str(NULL, 10, x);
             int count = strlen(text);
             free(text); mpz_clear(x);
             return count;
         }",
    );
    sandbox.write(
        "app.collie",
        "extern \"C\" int digits(int n);\nprint(len(string(10 ** digits(100))));",
    );
    sandbox.output(
        "set -e; mkdir shared static; cc -fPIC -c big.c; ar rcs static/libbig.a big.o
         cc -shared big.o -lgmp -o shared/libbig.so",
    );
    for flags in ["-Lshared -lbig", "-Lstatic -lbig -lgmp", "--static -Lstatic -lbig -lgmp"] {
        assert_eq!(sandbox.output(&format!("collie run --check-leaks {flags} app.collie")), "86\n");
    }
}

#[test]
fn a_rust_library_keeps_its_own_runtime_and_can_catch_a_panic() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "seven.rs",
        "#[unsafe(no_mangle)]
         pub extern \"C\" fn seven() -> i32 { std::panic::catch_unwind(|| panic!()).unwrap_or(7) }",
    );
    sandbox.write("app.collie", "extern \"C\" int seven();\nprint(seven(), \"ab\" =~ re\"b+\");");
    let line =
        "rustc --edition 2021 --crate-type staticlib seven.rs && collie run -L. -lseven app.collie";
    assert_eq!(sandbox.output(line), "7 b\n");
}

#[test]
fn a_broken_lld_gives_way_to_the_linker_of_the_toolchain() {
    let sandbox = Sandbox::new();
    for script in
        ["echo 'libLLVM.so: cannot open shared object file' >&2; exit 127", "kill -SEGV $$", ""]
    {
        sandbox.write_script("bin/ld.lld", &format!("#!/bin/sh\n{script}\n"));
        let line = "PATH=$PWD/bin:$PATH collie compile -O0 --libc system app.collie && ./app";
        assert_eq!(sandbox.output(line), APP_OUTPUT, "{script}");
    }
}

#[test]
fn the_parent_may_ignore_sigchld() {
    let sandbox = Sandbox::new();
    sandbox.write("one.collie", "@test none passes() { assert(true); }");
    for libc in ["musl", "system"] {
        let line = format!("env --ignore-signal=CHLD collie test -O0 --libc {libc} one.collie");
        assert_contains(&sandbox.output(&line), "1 passed");
    }
}
