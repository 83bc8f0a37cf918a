//! The commands that tell about the compiler and this machine.

use std::path::Path;

use clap::CommandFactory;
use clap_complete::Shell;
use collie_driver::output::print;
use collie_driver::{Cache, Error, Finding, Result, Target};

use crate::arguments::Arguments;

pub fn explain(code: &str) -> Result<()> {
    let page = collie_diagnostics::explain(code).ok_or_else(|| {
        Error::Usage(format!(
            "no diagnostic has the code `{code}`; a code looks like E0001 or W0701"
        ))
    })?;
    print(page)
}

/// Fails only if the host's own programs cannot be built and run.
pub fn doctor() -> Result<()> {
    print(Arguments::command().render_version())?;
    let mut host_works = true;
    for target in Target::ALL {
        print(format!("\n{target}{}\n", if target.is_foreign() { "" } else { " (host)" }))?;
        for Finding { ability, is_optional, outcome } in collie_driver::examine(target) {
            host_works &= target.is_foreign() || is_optional || outcome.is_ok();
            print(match outcome {
                Ok(how) => format!("  {ability:<5} yes  {how}\n"),
                Err(why) => format!("  {ability:<5} no   {why}\n"),
            })?;
        }
    }
    print(match Cache::open().folder() {
        Ok(folder) => format!("\ncache: {}\n", folder.display()),
        Err(reason) => format!("\ncache: not used: {reason}\n"),
    })?;
    if host_works { Ok(()) } else { Err(Error::Reported) }
}

pub fn completions(shell: Shell) -> Result<()> {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Arguments::command(), "collie", &mut script);
    print(script)
}

pub fn manual(folder: &Path) -> Result<()> {
    clap_mangen::generate_to(Arguments::command(), folder)
        .map_err(|error| Error::io("write into", folder, &error))
}
