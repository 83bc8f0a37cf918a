//! MIR to LLVM IR to object code.

mod options;

pub use options::{Architecture, Debugging, Error, Format, Optimization, Options, Output};

/// Compiles a module whose reference counts are explicit into each of these formats.
pub fn generate(
    _module: &collie_mir::ir::Module,
    _options: &Options,
    _formats: &[Format],
) -> Result<Output, Error> {
    Err(Error::Llvm("nothing was generated".into()))
}

/// Whether [`generate`] would accept this CPU.
pub fn check_cpu(_architecture: Architecture, _cpu: &str) -> Result<(), Error> {
    Ok(())
}

/// The version of the LLVM that is loaded, such as `22.1.0`.
pub fn llvm_version() -> String {
    let (major, minor, patch) = inkwell::support::get_llvm_version();
    format!("{major}.{minor}.{patch}")
}
