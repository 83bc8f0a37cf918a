//! LLVM's model of the target: its CPUs, its optimisation pipeline and its output formats.

use std::ffi::c_void;
use std::sync::Once;

use inkwell::OptimizationLevel;
use inkwell::context::Context;
use inkwell::llvm_sys::core::LLVMContextSetDiscardValueNames;
use inkwell::module::Module;
use inkwell::passes::PassBuilderOptions;
use inkwell::support::LLVMString;
use inkwell::targets::{CodeModel, FileType, InitializationConfig, RelocMode};
use inkwell::targets::{Target, TargetMachine, TargetTriple};
use inkwell::values::GlobalValue;

use crate::pipeline::Effort;
use crate::{Architecture, Error, Format, Optimization, Options};

/// Whether [`crate::generate`] would accept this CPU.
pub fn check_cpu(architecture: Architecture, cpu: &str) -> Result<(), Error> {
    if cpu == "native" {
        let is_host = std::env::consts::ARCH == architecture.name();
        return if is_host { Ok(()) } else { Err(Error::ForeignNativeCpu(architecture)) };
    }
    let name = StringRef { start: cpu.as_ptr(), length: cpu.len() };
    // SAFETY: both functions only read the string, which outlives the call.
    let is_known = unsafe {
        match architecture {
            Architecture::X86_64 => parse_x86_cpu(name, true) != 0,
            Architecture::Aarch64 => !aarch64_version_of_cpu(name).is_null(),
        }
    };
    if is_known { Ok(()) } else { Err(Error::UnknownCpu { cpu: cpu.to_owned(), architecture }) }
}

/// The version of the LLVM that is loaded, such as `22.1.0`.
pub fn llvm_version() -> String {
    let (major, minor, patch) = inkwell::support::get_llvm_version();
    format!("{major}.{minor}.{patch}")
}

/// Saves the time of naming values and blocks, for output that does not show them.
pub fn discard_value_names(context: &Context) {
    // SAFETY: the context is alive, and this only sets a flag in it.
    unsafe { LLVMContextSetDiscardValueNames(context.raw(), 1) }
}

pub struct Machine {
    pub cpu: String,
    pub features: String,
    target: TargetMachine,
    optimization: Optimization,
    effort: Effort,
    is_for_debugging: bool,
}

impl Machine {
    pub fn new(options: &Options, effort: Effort) -> Result<Machine, Error> {
        static INITIALISE: Once = Once::new();
        INITIALISE.call_once(|| {
            Target::initialize_x86(&InitializationConfig::default());
            Target::initialize_aarch64(&InitializationConfig::default());
        });

        let (cpu, features) = cpu_and_features(options)?;
        let level = match (effort, options.optimization) {
            (Effort::None | Effort::Low, _) => OptimizationLevel::None,
            (_, Optimization::O1) => OptimizationLevel::Less,
            (_, Optimization::O3) => OptimizationLevel::Aggressive,
            _ => OptimizationLevel::Default,
        };
        let triple = TargetTriple::create(options.architecture.triple());
        let target = Target::from_triple(&triple)?
            .create_target_machine(
                &triple,
                &cpu,
                &features,
                level,
                RelocMode::PIC,
                CodeModel::Small,
            )
            .ok_or_else(|| Error::Llvm(format!("no code generator for {triple}")))?;
        target.set_asm_verbosity(true);
        Ok(Machine {
            cpu,
            features,
            target,
            optimization: options.optimization,
            effort,
            is_for_debugging: options.debug.as_ref().is_some_and(|it| !it.is_for_listing),
        })
    }

    /// All that decides, besides a module and the compiler's own version, what object it makes.
    pub fn settings(&self) -> String {
        let Machine { cpu, features, target, optimization, effort, is_for_debugging } = self;
        let triple = target.get_triple();
        format!("{triple} {cpu} {features} {optimization:?} {effort:?} {is_for_debugging}")
    }

    pub fn create_module<'ctx>(&self, context: &'ctx Context, name: &str) -> Module<'ctx> {
        let module = context.create_module(name);
        module.set_triple(&self.target.get_triple());
        module.set_data_layout(&self.target.get_target_data().get_data_layout());
        module
    }

    pub fn optimise(&self, module: &Module<'_>) -> Result<(), Error> {
        let is_for_speed = matches!(self.optimization, Optimization::O2 | Optimization::O3);
        let tuning = PassBuilderOptions::create();
        tuning.set_loop_vectorization(is_for_speed);
        tuning.set_loop_slp_vectorization(is_for_speed);
        tuning.set_loop_interleaving(is_for_speed);
        tuning.set_loop_unrolling(is_for_speed);
        Ok(module.run_passes(self.effort.passes(self.optimization), &self.target, tuning)?)
    }

    /// The module in each format. Making machine code changes a module, so that comes last.
    pub fn write(&self, module: &Module<'_>, formats: &[Format]) -> Result<Vec<Vec<u8>>, Error> {
        let mut files = vec![Vec::new(); formats.len()];
        for format in [Format::LlvmIr, Format::Bitcode, Format::Assembly, Format::Object] {
            if formats.contains(&format) {
                let bytes = self.write_one(module, format)?;
                for (file, _) in files.iter_mut().zip(formats).filter(|(_, f)| **f == format) {
                    file.clone_from(&bytes);
                }
            }
        }
        Ok(files)
    }

    fn write_one(&self, module: &Module<'_>, format: Format) -> Result<Vec<u8>, Error> {
        let buffer = match format {
            Format::LlvmIr => return Ok(module.print_to_string().to_bytes().to_vec()),
            Format::Bitcode => module.write_bitcode_to_memory(),
            Format::Assembly => {
                self.target.write_to_memory_buffer(&module.clone(), FileType::Assembly)?
            }
            Format::Object => {
                separate_sections(module);
                if self.is_for_debugging && module.get_function("main").is_some() {
                    embed_printers(module);
                }
                self.target.write_to_memory_buffer(module, FileType::Object)?
            }
        };
        Ok(buffer.as_slice().to_vec())
    }
}

impl From<LLVMString> for Error {
    fn from(message: LLVMString) -> Error {
        Error::Llvm(message.to_string())
    }
}

fn cpu_and_features(options: &Options) -> Result<(String, String), Error> {
    // Code that is tuned for one CPU may well run on another, as on a chip with two kinds of core.
    let (generic, workarounds) = match options.architecture {
        Architecture::X86_64 => ("x86-64", None),
        Architecture::Aarch64 => ("generic", Some("+fix-cortex-a53-835769")),
    };
    options.cpu.iter().try_for_each(|cpu| check_cpu(options.architecture, cpu))?;
    let cpu = options.cpu.as_deref().unwrap_or(generic);
    if cpu != "native" {
        return Ok((cpu.to_owned(), workarounds.unwrap_or_default().to_owned()));
    }
    let features = TargetMachine::get_host_cpu_features().to_string();
    let mut features: Vec<_> = features.split(',').chain(workarounds).collect();
    features.sort_unstable_by_key(|feature| (feature.starts_with('+'), *feature));
    Ok((TargetMachine::get_host_cpu_name().to_string(), features.join(",")))
}

/// What `-ffunction-sections -fdata-sections` do, for which LLVM's C interface has no switch.
fn separate_sections(module: &Module<'_>) {
    let place = |global: GlobalValue<'_>, section: &str| {
        global.set_section(Some(&format!("{section}.{}", global.get_name().to_string_lossy())));
    };
    for function in module.get_functions().filter(|function| function.count_basic_blocks() > 0) {
        place(function.as_global_value(), ".text");
    }
    for global in module.get_globals().filter(|it| !it.is_constant() && !it.is_declaration()) {
        place(global, ".data");
    }
}

/// Adds the section from which gdb loads a script: 4 for Python, a name, and the text.
fn embed_printers(module: &Module<'_>) {
    let script = concat!("\x04collie-printers.py\n", include_str!("printers.py"), "\0");
    let bytes: Vec<_> = script.bytes().map(|byte| byte.to_string()).collect();
    module.set_inline_assembly(&format!(
        ".pushsection .debug_gdb_scripts, \"MS\", @progbits, 1\n.byte {}\n.popsection",
        bytes.join(",")
    ));
}

/// `llvm::StringRef`.
#[repr(C)]
struct StringRef {
    start: *const u8,
    length: usize,
}

// The C interface cannot tell whether a CPU exists: it warns, and may then abort.
unsafe extern "C" {
    /// `llvm::X86::parseArchX86`, which gives 0 for an unknown name.
    #[link_name = "_ZN4llvm3X8612parseArchX86ENS_9StringRefEb"]
    fn parse_x86_cpu(name: StringRef, only_64_bit: bool) -> i32;

    /// `llvm::AArch64::getArchForCpu`, which gives null for an unknown name.
    #[link_name = "_ZN4llvm7AArch6413getArchForCpuENS_9StringRefE"]
    fn aarch64_version_of_cpu(name: StringRef) -> *const c_void;
}
