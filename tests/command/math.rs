//! `Math` and `**` give the same bits everywhere.

use std::env::consts::ARCH;

use crate::sandbox::{FOREIGN, Sandbox};

/// The first lines have constant arguments, which LLVM would fold if it knew the functions.
const PROGRAM: &str = r#"
    print(Math.sin(1e22), Math.exp(0.7), Math.log(0.7), Math.pow(0.7, 1.7), Math.tanh(0.3), Math.atan2(1, 3));
    double x = 0.001;
    for (3000) {
        x += 0.00137;
        print(Math.sin(x), Math.cos(x), Math.tan(x), Math.exp(x), Math.log(x), Math.log2(x), Math.log10(x));
        print(Math.asin(x / 5), Math.acos(x / 5), Math.atan(x), Math.atan2(x, -2), Math.hypot(x, 0.3));
        print(Math.sinh(x), Math.cosh(x), Math.tanh(x), Math.cbrt(x), x ** 1.7, x ** 3, x * x + 0.1);
    }"#;

#[test]
fn results_depend_on_neither_the_cpu_nor_the_c_library_nor_the_level() {
    let sandbox = Sandbox::new();
    sandbox.write("app.collie", PROGRAM);
    let expected = sandbox.output("collie run -O0 app.collie");
    for (flags, runner) in [
        (format!("--target {ARCH} --dynamic --cpu native"), String::new()),
        ("--target x86_64 --static".into(), "qemu-x86_64 -cpu Nehalem".into()),
        (format!("--target {FOREIGN}"), format!("qemu-{FOREIGN}")),
    ] {
        let output =
            sandbox.output(&format!("collie compile app.collie {flags} && {runner} ./app"));
        assert!(output == expected, "{flags}");
    }
}
