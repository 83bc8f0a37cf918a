//! Links a static, position-independent executable with the built-in lld and the embedded musl.

use std::ffi::OsString;

use crate::embedded::{Embedded, Musl};
use crate::error::excerpt;
use crate::options::{joined, quoted};
use crate::rename::Names;
use crate::scratch::Scratch;
use crate::{Error, LinkOptions, Result, Target, lld, sysroot};

const FLAGS: [&str; 13] = [
    // One thread is the fastest for links this small.
    "--threads=1",
    "-static",
    "-pie",
    "--no-dynamic-linker",
    "--gc-sections",
    "--eh-frame-hdr",
    "--build-id=sha1",
    "--hash-style=gnu",
    "--no-dependent-libraries",
    "-ztext",
    "-zrelro",
    "-znow",
    // For the threads of a C library. musl would give them 128 KB, and glibc gives them this.
    "-zstack-size=8388608",
];

/// What musl has in `libc.a`.
const PARTS_OF_LIBC: [&str; 8] = ["c", "m", "dl", "rt", "pthread", "util", "crypt", "resolv"];

const WITHOUT_UNWIND_TABLES: &str =
    "SECTIONS { /DISCARD/ : { *(.eh_frame .gcc_except_table* .comment) } } INSERT AFTER .text";

pub struct Builtin {
    target: Target,
    files: &'static Embedded,
    musl: &'static Musl,
}

impl Builtin {
    pub fn find(target: Target) -> Result<Self> {
        let files = target.embedded()?;
        match &files.musl {
            Some(musl) if lld::IS_PRESENT => Ok(Self { target, files, musl }),
            _ => Err(Error::Missing(format!(
                "this collie was built without lld or without musl for {target}; \
                 run `scripts/setup` in its sources and build it again"
            ))),
        }
    }

    pub fn link(&self, objects: &[Vec<u8>], options: &LinkOptions) -> Result<Vec<u8>> {
        let mut scratch = Scratch::new(objects.len())?;
        let arguments = self.arguments(objects, options, &mut scratch)?;
        let shown = quoted(arguments.iter().map(OsString::as_os_str));
        options.tell(&scratch.with_names(&format!("(built-in) {shown}")));

        let (output, report) = (scratch.add("program", &[])?, scratch.add("report", &[])?);
        let succeeded = lld::run(&arguments, &output, &report)
            .map_err(|error| Error::io("run the built-in linker for", &output, &error))?;
        let report = scratch.with_names(&String::from_utf8_lossy(&Scratch::read(&report)?));
        if succeeded {
            options.tell(&report);
            return Scratch::read(&output);
        }
        let mut message = format!("linking with musl failed{}", excerpt(&report, options.verbose));
        if report.contains("undefined symbol") || report.contains("unable to find library") {
            message += "\n  hint: musl takes static libraries that were built for it, with `-l` and `-L`; \
                        `--libc system` links with the system's C library";
        }
        Err(Error::Failed(message))
    }

    fn arguments(
        &self,
        objects: &[Vec<u8>],
        options: &LinkOptions,
        scratch: &mut Scratch,
    ) -> Result<Vec<OsString>> {
        let libraries: Vec<_> = options
            .libraries
            .iter()
            .filter(|name| !PARTS_OF_LIBC.iter().any(|part| name == part))
            .collect();
        let names = Names {
            are_private: !libraries.is_empty(),
            has_supplement: true,
            replaces_waits: !self.target.has_frame_pointers(),
            prefers_size: options.prefers_size,
        };

        let mut flags = vec!["ld.lld", "-m", self.target.emulation()];
        flags.extend(FLAGS.iter().chain(self.target.linker_flags()));
        if options.strip {
            // Merging equal functions would only confuse those who read the symbols.
            flags.extend(["--strip-all", "--icf=all"]);
        }
        let mut arguments: Vec<OsString> = flags.into_iter().map(OsString::from).collect();

        let mut add = |name: &str, bytes: &[u8]| scratch.add(name, bytes).map(OsString::from);
        // A C library may need its tables for exceptions.
        if options.prefers_size
            && options.strip
            && libraries.is_empty()
            && self.target.has_frame_pointers()
        {
            arguments.extend(["-T".into(), add("small.ld", WITHOUT_UNWIND_TABLES.as_bytes())?]);
        }
        arguments.extend([add("rcrt1.o", self.musl.start)?, add("crti.o", self.musl.prologue)?]);
        for (index, object) in objects.iter().enumerate() {
            arguments.push(add(&format!("program{index}.o"), object)?);
        }
        arguments.push(add("supplement.o", self.files.supplement)?);
        arguments.push(add("libcollie_runtime.a", &names.apply(self.files.runtime)?)?);
        let in_sysroot =
            options.sysroot.iter().flat_map(|root| sysroot::library_folders(root, self.target));
        let folders = options.library_folders.iter().cloned().chain(in_sysroot);
        arguments.extend(folders.map(|folder| joined("-L", folder)));
        arguments.extend(libraries.into_iter().map(|name| joined("-l", name)));
        arguments.extend([add("libc.a", self.musl.library)?, add("crtn.o", self.musl.epilogue)?]);
        arguments.extend(["-o".into(), "-".into()]);
        Ok(arguments)
    }
}
