//! Starts a compiled program, under qemu if it is for another architecture.

use std::env;
use std::path::{Path, PathBuf};
use std::process::Command;

use crate::Result;
use crate::link::LinkOptions;
use crate::sysroot::library_folders;
use crate::target::Target;

/// The command that runs an executable which was linked with these options.
pub fn launch_command(executable: &Path, target: Target, link: &LinkOptions) -> Result<Command> {
    let Some(emulator) = target.emulator()? else {
        let mut command = Command::new(executable);
        if !link.library_folders.is_empty() {
            let inherited = env::var_os("LD_LIBRARY_PATH");
            let folders = link
                .library_folders
                .iter()
                .cloned()
                .chain(inherited.iter().flat_map(env::split_paths));
            command.env("LD_LIBRARY_PATH", env::join_paths(folders).unwrap_or_default());
        }
        return Ok(command);
    };
    let mut command = Command::new(emulator);
    if link.is_static == Some(false) {
        let debian_root = || PathBuf::from("/usr").join(target.gnu_triple());
        let root = link.effective_sysroot().unwrap_or_else(debian_root);
        let folders = link.library_folders.iter().cloned().chain(library_folders(&root, target));
        let mut setting = std::ffi::OsString::from("LD_LIBRARY_PATH=");
        setting.push(env::join_paths(folders).unwrap_or_default());
        command.arg("-L").arg(root).arg("-E").arg(setting);
    }
    command.arg(executable);
    Ok(command)
}
