//! What compiled programs do with memory that they no longer need.

use crate::sandbox::Sandbox;
use crate::targets::on_host;

/// Each task builds some 100 MB, drops it, and prints the megabytes that are resident after its next step.
const PEAK: &str = r#"using Collie.IO;
    using Collie.Sys;
    class Link { Link? next; integer value; }
    class Twin { Twin? next; Twin? back; i64 a, b; }
    integer resident(string field) {
        var line = File.readLines("/proc/self/status").filter(it => it.startsWith(field))[0];
        return integer(line.split()[1]) ~/ 1024;
    }
    none check() { assert(resident("VmRSS") > 80); }
    none chain(integer keptEvery, list[Link] kept) {
        Link? head = null;
        for (i : 4_000_000) {
            var link = new Link();
            link.next = head;
            link.value = i;
            head = link;
            if (i % keptEvery == 0) { kept.add(new Link()); kept.last().value = i; }
        }
        check();
        assert(head?.value == 3_999_999);
    }
    none twins() {
        var last = new Twin();
        for (i : 3_000_000) {
            var twin = new Twin();
            (twin.back, twin.a, twin.b, last.next) = (last, i64(i) << 32, last.a, twin);
            last = twin;
        }
        check();
        assert(last.a > last.b);
    }
    none blocks() {
        var all = list.generate(50_000, i => "x" * 2000 + i);
        check();
        assert(all.last().length == 2005);
    }
    list[Link] kept = [];
    switch (Sys.args[0]) {
        "chain" { chain(4_000_000, kept); }
        "scattered" { chain(50_000, kept); }
        "twins" { twins(); }
        "blocks" { blocks(); }
    }
    if (Sys.args[1] == "grow") {
        var large = list.filled(12_000_000, 1.5);
        large[7] = 2.5;
        print(resident("VmHWM"));
        assert(large.sum() == 18_000_001);
    } else {
        for (2000) {
            if (resident("VmRSS") < 25) break;
            if (Sys.args[1] == "sleep") Sys.sleep(10);
            else for (i : 100_000) assert(@"some work {i}".split().length == 3);
        }
        print(resident("VmRSS"));
    }
    for (link, index : kept) assert(link.value == index * 50_000);"#;

#[test]
fn memory_goes_back_to_the_system_or_to_larger_blocks() {
    let sandbox = on_host(PEAK, "");
    for (task, most) in [
        ("chain sleep", 25),
        ("chain work", 25),
        ("scattered sleep", 25),
        ("twins work", 25),
        ("blocks sleep", 25),
        ("chain grow", 125),
    ] {
        let megabytes: u32 = sandbox.output(&format!("./app {task}")).trim().parse().unwrap();
        assert!(megabytes < most, "{task}: {megabytes} MB");
    }
}

#[test]
fn the_heap_is_taken_apart_at_exit_only_for_the_leak_check() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "app.collie",
        "using Collie.Sys;
        var texts = [0..1000].map(i => string(i + Sys.args.length));
        print(texts[Sys.args.length]);",
    );
    let releases = |flags| {
        let mir = sandbox.output(&format!("collie compile app.collie --emit mir -o - {flags}"));
        mir.matches("release").count()
    };
    assert!(releases("") < releases("--check-leaks"));
    assert_eq!(sandbox.output("collie run app.collie"), "0\n");
}

#[test]
fn only_a_program_with_cyclic_types_has_a_collector() {
    let has_collector = |source| on_host(source, "").output("nm app").contains("collie_collect");
    assert!(has_collector(include_str!("../memory/cycles.collie")));
    assert!(!has_collector(include_str!("../runtime/growing_blocks.collie")));
}

#[test]
fn a_line_of_text_needs_no_heap_and_fits_32_kilobytes() {
    let sandbox = Sandbox::new();
    sandbox.write("app.collie", r#"print("hello");"#);
    assert_eq!(sandbox.output("collie run app.collie"), "hello\n");
    sandbox.output("collie compile app.collie -Os --strip --target aarch64");
    let size = sandbox.bytes("app").len();
    assert!(size <= 32 << 10, "{size} bytes");
}
