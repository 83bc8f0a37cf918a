//! No program should reach an `unreachable`. If a fault of the compiler lets one, it has to stop.

use collie_codegen::{Architecture, Format, Optimization, Options};

use crate::sandbox::{FOREIGN, Sandbox};

/// LLVM would be free to drop the test, and to let `stop` run on into the function after it.
const MODULE: &str = r#"
    extern "C" getpid() -> i32

    function main -> (i32) entry
    start:
        process = call getpid
        zero: i32 = 0
        is_impossible = greater process, zero
        branch is_impossible, impossible, fine
    impossible cold:
        ENDING
    fine:
        return zero

    function stop cold
    start:
        unreachable
"#;

#[test]
fn reaching_unreachable_traps_at_every_level_on_both_targets() {
    use Optimization::*;
    let sandbox = Sandbox::new();
    // The statuses of SIGILL and of SIGTRAP.
    for (architecture, status) in
        [(Architecture::X86_64, "132\n"), (Architecture::Aarch64, "133\n")]
    {
        let name = architecture.name();
        let (linker, emulator) = match name == FOREIGN {
            true => (format!("{name}-linux-gnu-gcc -static"), format!("qemu-{name}")),
            false => ("cc".into(), String::new()),
        };
        sandbox.output(&format!("collie compile app.collie --target {name} --emit runtime"));
        for optimization in [O0, O1, O2, O3, Os] {
            for ending in ["unreachable", "call stop\nreturn zero"] {
                let module = collie_mir::text::parse(&MODULE.replace("ENDING", ending)).unwrap();
                let options = Options::new(architecture, optimization);
                let output = collie_codegen::generate(&module, &options, &[Format::Object]);
                sandbox.write("app.o", &output.unwrap().files[0]);
                sandbox.output(&format!("{linker} app.o app.runtime.a -Wl,--gc-sections -lm"));
                let run = format!("ulimit -c 0; {emulator} ./a.out; echo $?");
                assert_eq!(sandbox.output(&run), status, "{name} {optimization:?} {ending}");
            }
        }
    }
}
