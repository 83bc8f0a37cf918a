//! Runs a test of a compiled program on both targets.

use std::env::consts::ARCH;

use crate::sandbox::{FOREIGN, Sandbox};

/// A sandbox for each target, in which `./app` runs the program as the same process. On the foreign
/// target that is a script, and the executable is `./program`.
pub fn on_both_targets(source: &str, flags: &str) -> [Sandbox; 2] {
    [on_host(source, flags), emulated(source, flags, FOREIGN)]
}

pub fn on_host(source: &str, flags: &str) -> Sandbox {
    compiled(source, &format!("{flags} --target {ARCH} -o app"))
}

pub fn emulated(source: &str, flags: &str, target: &str) -> Sandbox {
    let sandbox = compiled(source, &format!("{flags} --static --target {target} -o program"));
    sandbox.write("app", format!("#!/bin/sh\nexec qemu-{target} ./program \"$@\"\n"));
    sandbox.output("chmod +x app");
    sandbox
}

fn compiled(source: &str, flags: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("app.collie", source);
    sandbox.output(&format!("collie compile app.collie {flags}"));
    sandbox
}
