//! Building for a board: static and dynamic linking, sysroots, SDKs, size and limits.

use crate::sandbox::{APP_OUTPUT, FOREIGN, Sandbox, assert_contains};

const SENSOR_PROGRAM: &str = "extern \"C\" int sensor_read(int channel);\nprint(sensor_read(2));";

/// A sandbox with `root/`: a sysroot with the foreign C library and a cross-built `libsensor`.
fn sandbox_with_sysroot() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("sensor.c", "int sensor_read(int channel) { return 40 + channel; }");
    sandbox.write("sensor.collie", SENSOR_PROGRAM);
    sandbox.output(
        "set -e; cc=$FOREIGN-linux-gnu-gcc; mkdir -p root/usr; cp -a /usr/$FOREIGN-linux-gnu/lib root/usr/
         ln -s usr/lib root/lib; ln -s usr/lib root/lib64
         grep -lr -I 'GNU ld script' root/usr/lib | xargs sed -i \"s#/usr/$FOREIGN-linux-gnu/lib#/usr/lib#g\"
         $cc -fPIC -c sensor.c; ar rcs root/usr/lib/libsensor.a sensor.o
         $cc -shared sensor.o -o root/usr/lib/libsensor.so",
    );
    sandbox
}

#[test]
fn an_arm_program_suits_the_oldest_cpu_and_every_page_size() {
    let sandbox = Sandbox::new();
    for linker in ["", "--libc system", "--linker aarch64-linux-gnu-gcc"] {
        let headers = sandbox.output(&format!(
            "collie compile app.collie --target arm64 --static {linker} && readelf -lW app"
        ));
        let segments: Vec<_> = headers.lines().filter(|line| line.contains("LOAD")).collect();
        assert!(
            !segments.is_empty() && segments.iter().all(|line| line.ends_with("0x10000")),
            "{headers}"
        );
        for page in [4096, 16384, 65536] {
            assert_eq!(
                sandbox.output(&format!("qemu-aarch64 -cpu cortex-a53 -p {page} ./app")),
                APP_OUTPUT
            );
        }
    }
}

/// On an early Cortex-A53, a 64-bit multiply-add right after a load or store can give a wrong result.
#[test]
fn no_arm_program_has_the_sequence_of_erratum_835769() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "app.collie",
        "using Collie.Sys;
         list[i64] a = [];
         for (text : Sys.args) a.add(i64(integer(text)));
         i64 sum = 0;
         for (i64 i = 1; i < a.length; i++) sum += a[i] * a[i - 1];
         print(sum, 3 ** sum / 7, Math.sin(sum), decimal(sum) / 3, string(sum) =~ re\"1+\");",
    );
    for cpu in ["", "--cpu cortex-a53", "--cpu cortex-a72"] {
        let code = sandbox.output(&format!(
            "collie compile app.collie --target aarch64 {cpu} &&
             aarch64-linux-gnu-objdump -d --no-show-raw-insn --no-addresses app"
        ));
        let rows: Vec<_> = code.lines().map(str::trim).collect();
        let is_affected = |pair: &&[&str]| {
            let (access, operands) = pair[0].split_once('\t').unwrap_or_default();
            let (sum, factors) = pair[1].split_once('\t').unwrap_or_default();
            let is_sum = ["madd", "msub", "smaddl", "smsubl", "umaddl", "umsubl"].contains(&sum);
            // It is safe if it has to wait for an integer that the load brings.
            let mut loaded = operands.split(", ").take_while(|it| it.starts_with(['w', 'x']));
            let waits = access.starts_with("ld")
                && loaded
                    .any(|it| factors.split(", ").skip(1).any(|factor| factor[1..] == it[1..]));
            let is_access = ["ld", "st", "prfm"].iter().any(|start| access.starts_with(start));
            is_access && is_sum && factors.starts_with('x') && !waits
        };
        assert_eq!(rows.windows(2).find(is_affected), None, "{cpu}");
        assert!(rows.windows(2).any(|pair| pair[0] == "nop" && pair[1].starts_with("madd")));
    }
}

#[test]
fn a_program_works_in_64_megabytes_and_reports_running_out() {
    let sandbox = Sandbox::new();
    sandbox.write("greedy.collie", "print(1); var xs = [[1]]; for! { xs.add([xs.length]); }");
    assert_eq!(sandbox.output("collie compile app.collie && ulimit -v 65536 && ./app"), APP_OUTPUT);
    let finished = sandbox.run("collie compile greedy.collie && ulimit -v 65536 && ./greedy");
    assert_eq!((finished.status, finished.output.as_str()), (Some(1), "1\n"));
    assert_contains(&finished.errors, "out of memory");
}

#[test]
fn libraries_come_from_the_sysroot() {
    let sandbox = sandbox_with_sysroot();
    for linkage in ["--static", "--dynamic"] {
        let line = format!(
            "collie run --target $FOREIGN {linkage} --sysroot root -l sensor sensor.collie"
        );
        assert_eq!(sandbox.output(&line), "42\n");
    }
    // The C library is the sysroot's too, and not the cross compiler's own.
    sandbox.write("root/usr/lib/libc.a", "!<arch>\n");
    assert_eq!(
        sandbox.run("collie compile app.collie --target $FOREIGN --sysroot root").status,
        Some(1)
    );
}

#[test]
fn a_program_for_the_host_runs_with_the_libraries_and_the_loader_of_its_sysroot() {
    let sandbox = Sandbox::new();
    sandbox.write("sensor.c", "int sensor_read(int channel) { return 40 + channel; }");
    let child = "using Collie.Sys;\nprint(Sys.env(\"LD_LIBRARY_PATH\"));\n";
    sandbox.write("sensor.collie", format!("{child}{SENSOR_PROGRAM}"));
    let line = "set -e; unset LD_LIBRARY_PATH; lib=root/usr/lib; mkdir -p $lib
        host=$(dirname $(realpath $(cc -print-file-name=libc.so.6)))
        (cd $host; cp *crt?.o libc.so.6 libm.so.6 ld-linux-* libc_nonshared.a $OLDPWD/$lib)
        echo 'GROUP(libc.so.6 libc_nonshared.a)' >$lib/libc.so; ln -s libm.so.6 $lib/libm.so
        cc -shared -fPIC sensor.c -o $lib/libsensor.so
        collie run --sysroot root --dynamic -l sensor sensor.collie";
    assert_eq!(sandbox.output(line), "null\n42\n");
}

/// As version 2.34 of the GNU C library does, which the unwinder of Debian's GCC expects to have it.
#[test]
fn a_sysroot_may_lack_dl_find_object() {
    let sandbox = sandbox_with_sysroot();
    let line =
        "set -e; $FOREIGN-linux-gnu-objcopy --localize-symbol _dl_find_object root/usr/lib/libc.a
        collie run -v --target $FOREIGN --sysroot root app.collie";
    let finished = sandbox.run(line);
    assert_eq!(finished.output, APP_OUTPUT, "{finished:?}");
    assert_contains(&finished.errors, "find_object.o");
}

#[test]
fn absolute_links_in_a_sysroot_lead_to_its_own_files() {
    let sandbox = sandbox_with_sysroot();
    let needed = sandbox.output(
        "set -e; $FOREIGN-linux-gnu-gcc -shared -Wl,-soname,libsensor.so.1 sensor.o -o root/lib/libsensor.so.1
         ln -sf /lib/libsensor.so.1 root/usr/lib/libsensor.so
         collie compile sensor.collie --target $FOREIGN --dynamic --sysroot root -lsensor \
             --linker $FOREIGN-linux-gnu-gcc
         readelf -d sensor",
    );
    assert!(needed.contains("[libsensor.so.1]") && !needed.contains("libgcc_s"), "{needed}");
}

#[test]
fn a_sysroot_without_a_c_library_is_warned_of() {
    let line = "mkdir root && collie compile app.collie --target $FOREIGN --sysroot root";
    assert_contains(
        &Sandbox::new().run(line).errors,
        "warning: the sysroot `root` has no C library",
    );
}

#[test]
fn a_linker_of_the_wrong_kind_is_explained() {
    for (options, hint) in [
        ("--linker ld", "`--linker` takes a C compiler"),
        ("--linker cc --target $FOREIGN", "all libraries have to be for"),
    ] {
        let finished = Sandbox::new().run(&format!("collie compile app.collie {options}"));
        assert_contains(&finished.errors, hint);
    }
}

#[test]
fn the_linker_may_be_the_cc_of_an_sdk() {
    let sandbox = sandbox_with_sysroot();
    sandbox.write_script(
        "my sdk/poky-gcc",
        &format!("#!/bin/sh\necho \"$@\" >arguments\nexec {FOREIGN}-linux-gnu-gcc \"$@\"\n"),
    );
    let line = "CC=\"'my sdk/poky-gcc'  -fstack-protector-strong -O2 --sysroot=$PWD/root\"
        collie run --target $FOREIGN-poky-linux --dynamic --linker \"$CC\" -lsensor sensor.collie";
    assert_eq!(sandbox.output(line), "42\n");
    let arguments = sandbox.text("arguments");
    assert!(
        arguments.starts_with("-fstack-protector-strong -O2 --sysroot=")
            && !arguments.contains("lld")
    );
}

#[test]
fn a_shared_library_of_the_host_is_found_when_running() {
    let sandbox = Sandbox::new();
    sandbox.write("sensor.collie", SENSOR_PROGRAM);
    sandbox.write("lib/sensor.c", "int sensor_read(int channel) { return channel * 4; }");
    let line = "cc -shared -fPIC lib/sensor.c -o lib/libsensor.so && collie run -Llib -lsensor sensor.collie";
    assert_eq!(sandbox.output(line), "8\n");
}

#[test]
fn an_object_can_be_linked_by_hand_as_the_book_says() {
    let line = "collie compile app.collie --target $FOREIGN --emit obj,runtime &&
        $FOREIGN-linux-gnu-gcc -static app.o app.runtime.a -Wl,--gc-sections,-u,mi_malloc -lm -o app && qemu-$FOREIGN ./app";
    assert_eq!(Sandbox::new().output(line), APP_OUTPUT);
}

#[test]
fn a_recipient_can_link_a_changed_gmp_as_the_book_says() {
    let sandbox = Sandbox::new();
    sandbox.write("changed.c", "#include <stdlib.h>\nvoid __gmpz_n_pow_ui(void) { exit(42); }");
    let line = "collie compile app.collie -O0 --emit obj,runtime && cc -c changed.c && ar rcs libgmp.a changed.o &&
        cc -static app.o -Wl,--whole-archive libgmp.a -Wl,--no-whole-archive app.runtime.a -Wl,--gc-sections -lm -o app";
    sandbox.write("app.collie", "using Collie.Sys;\nprint(3 ** (Sys.args.length + 500));");
    sandbox.output(line);
    assert_eq!(sandbox.run("./app").status, Some(42));
}

#[test]
fn there_is_no_dwarf_unless_it_is_asked_for() {
    let sections = Sandbox::new().output("collie compile app.collie && readelf -SW app");
    assert!(sections.contains(".symtab") && !sections.contains(".debug_info"), "{sections}");
}
