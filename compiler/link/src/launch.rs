//! Starts a compiled program, under qemu if it is for another architecture.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

use crate::options::joined;
use crate::{LinkOptions, Result, Target, elf, sysroot};

/// The command that runs an executable which was linked with these options.
pub fn launch_command(executable: &Path, target: Target, link: &LinkOptions) -> Result<Command> {
    let emulator = target.emulator()?;
    let debian_root = || Path::new("/usr").join(target.gnu_triple());
    let root = link.effective_sysroot().or_else(|| emulator.is_some().then(debian_root));
    let loader = || elf::interpreter(&fs::read(executable).ok()?);
    let dynamic = root.and_then(|root| Some((root, loader()?)));
    let in_root = dynamic.iter().flat_map(|(root, _)| sysroot::library_folders(root, target));
    let mut folders: Vec<PathBuf> = link.library_folders.iter().cloned().chain(in_root).collect();
    let search_path = |folders| env::join_paths(folders).unwrap_or_default();

    let mut command;
    if let Some(emulator) = emulator {
        command = Command::new(emulator);
        if let Some((root, _)) = dynamic {
            command
                .arg("-L")
                .arg(root)
                .arg("-E")
                .arg(joined("LD_LIBRARY_PATH=", search_path(folders)));
        }
        command.arg(executable);
        return Ok(command);
    }
    let has_own_folders = !folders.is_empty();
    folders.extend(env::var_os("LD_LIBRARY_PATH").iter().flat_map(env::split_paths));
    // A C library works only with its own loader. Unlike the variable, the loader's option does
    // not pass the sysroot on to the host's programs that this one starts.
    if let Some(loader) =
        dynamic.and_then(|(root, loader)| sysroot::find_loader(&root, target, &loader))
    {
        command = Command::new(loader);
        command.arg("--library-path").arg(search_path(folders)).arg(executable);
    } else {
        command = Command::new(executable);
        if has_own_folders {
            command.env("LD_LIBRARY_PATH", search_path(folders));
        }
    }
    Ok(command)
}
