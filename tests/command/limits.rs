//! The stack and the heap under limits on memory.

use std::env::consts::ARCH;

use crate::sandbox::{FOREIGN, Sandbox, assert_contains};
use crate::targets::{emulated, on_both_targets, on_host};

const GREEDY: &str = r#"using Collie.Sys;
    integer depth(integer n) { return n == 0 ? 0 : depth(n - 1) * 3 % 7 + 1; }
    integer count = integer(Sys.args[1]);
    print("started");
    switch (Sys.args[0]) {
        "calls" { assert(depth(count) > 0); }
        "numbers" { list[i64] all = []; for (i : count) all.add(i64(i) << 32); assert(all[1] > 0); }
        "texts" { list[string] all = []; for (i : count) all.add("x" * 100 + i); assert(all[1] != ""); }
        "text" { var all = ""; for (count) all += "12345678"; assert(all[1] == '2'); }
    }"#;

#[track_caller]
fn assert_runs_out(sandbox: &Sandbox, line: &str, report: &str) {
    let finished = sandbox.run(line);
    assert_eq!((finished.status, finished.output.as_str()), (Some(1), "started\n"), "{line}");
    assert_contains(&finished.errors, report);
}

#[test]
fn the_stack_leaves_most_of_the_limit_on_data_to_the_heap() {
    let sandbox = on_host(GREEDY, "");
    for megabytes in [40, 100, 135, 270] {
        let limit = format!("ulimit -d {}", megabytes << 10);
        sandbox.output(&format!("{limit}; ./app numbers 2000000 && ./app calls 100000"));
        assert_runs_out(&sandbox, &format!("{limit}; ./app numbers 100000000"), "out of memory");
    }
}

/// qemu looks for each file in the folder of `QEMU_LD_PREFIX` first, so the groups can be made up.
#[test]
fn the_limit_of_a_control_group_bounds_the_stack_and_the_heap() {
    let groups = [
        ("0::/a/b", "a/memory.max", "a/b/memory.max", "max", "a/memory.swap.max", 0),
        (
            "5:cpu:/c\n4:memory:/host/name\n0::/",
            "memory/memory.limit_in_bytes",
            "memory/host/memory.limit_in_bytes",
            "9223372036854771712",
            "memory/memory.memsw.limit_in_bytes",
            64 << 20,
        ),
    ];
    for (target, group) in [ARCH, FOREIGN].into_iter().zip(groups) {
        let (memberships, limited, unlimited, no_limit, swap, no_swap) = group;
        let sandbox = emulated(GREEDY, "", target);
        sandbox.write("root/proc/self/cgroup", format!("{memberships}\n"));
        let set = |name, value: String| {
            sandbox.write(&format!("root/sys/fs/cgroup/{name}"), value + "\n")
        };
        set(limited, (64 << 20).to_string());
        set(unlimited, no_limit.into());
        set(swap, no_swap.to_string());
        let app = "QEMU_LD_PREFIX=$PWD/root ./app";
        // Doubling this list or string would pass the limit.
        sandbox
            .output(&format!("{app} numbers 4500000 && {app} text 4500000 && {app} calls 100000"));
        sandbox.output("./app calls 5000000 && ./app numbers 9000000");
        assert_runs_out(&sandbox, &format!("{app} calls 5000000"), "stack overflow");
        for task in ["numbers 9000000", "text 9000000", "texts 600000"] {
            assert_runs_out(&sandbox, &format!("{app} {task}"), "out of memory");
        }
    }
}

#[test]
fn the_size_of_the_stack_can_be_chosen() {
    for sandbox in on_both_targets(GREEDY, "--stack-size 128K") {
        sandbox.output("./app calls 1000");
        assert_runs_out(&sandbox, "./app calls 100000", "stack overflow");
    }
    let sandbox = Sandbox::new();
    sandbox.write("app.collie", GREEDY);
    // The second run must not find the first one's program in the cache.
    let run = |size| format!("collie run --stack-size {size} app.collie calls 100000");
    sandbox.output(&run("16m"));
    assert_runs_out(&sandbox, &run("65536"), "stack overflow");
    sandbox.output("collie compile --stack-size 1GiB app.collie");
    sandbox.refuses("ulimit -v 500000; ./app calls 1", 1, "no room for a stack of --stack-size");
    for size in ["0", "4K", "1.5M", "M", "8X", "99999999999999999G"] {
        let finished = sandbox.run(&format!("collie compile --stack-size {size} app.collie"));
        assert_eq!(finished.status, Some(2));
        assert_contains(&finished.errors, "give a size from 64K to 1024G");
    }
}

/// What `mlockall` pins is what is mapped, and looking at that needs no privilege.
#[test]
fn a_program_that_locks_its_memory_reserves_little() {
    let source = r#"using Collie.IO;
        extern "C" int mlockall(int flags);
        mlockall(0);
        var samples = list.filled(200_000, 1.5);
        var line = File.readLines("/proc/self/status").filter(it => it.startsWith("VmData"))[0];
        print(line.split()[1]);
        assert(samples[line.length] > 1);"#;
    for (flags, most) in [("", 14_000), ("--stack-size 256K", 6_000)] {
        let kilobytes: u32 = on_host(source, flags).output("./app").trim().parse().unwrap();
        assert!(kilobytes < most, "{flags}: {kilobytes} KB");
    }
}

/// A low limit on address space turns off mimalloc, and with it the mappings for the largest blocks.
#[test]
fn the_limits_of_the_harness_let_growing_blocks_reach_mimalloc() {
    let mut words = include_str!("../harness/running.rs").split('"');
    let limit = words.find(|word| word.starts_with("--as=")).unwrap();
    let sandbox = on_host(include_str!("../runtime/growing_blocks.collie"), "--libc system");
    let finished = sandbox.run(&format!("MIMALLOC_VERBOSE=1 prlimit {limit} ./app"));
    assert_contains(&finished.errors, "mimalloc: reserved");
}
