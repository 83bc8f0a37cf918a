//! Runs other programs, never through a shell.

use alloc::ffi::CString;
use alloc::vec::Vec;
use core::ffi::{c_char, c_int};
use core::{mem, ptr};

use crate::Borrowed;
use crate::io::descriptor::Descriptor;
use crate::io::{Errno, attempt, c_string, output};
use crate::memory::list::List;
use crate::text::Text;

unsafe extern "C" {
    static environ: *const *mut c_char;
}

#[unsafe(no_mangle)]
pub extern "C" fn collie_run(
    command: Borrowed<List<Text>>,
    captures: bool,
    mut captured: Borrowed<List<u8>>,
) -> i32 {
    output::collie_flush_output();
    attempt(|| {
        let command = command.rows().iter().map(c_string).collect::<Result<Vec<_>, _>>()?;
        if !captures {
            return Ok(wait_for(spawn(&command, None)?)?);
        }
        let (reader, writer) = Descriptor::pipe()?;
        let child = spawn(&command, Some(writer))?;
        let drained = drain(reader, &mut captured);
        let status = wait_for(child)?;
        Ok(drained.map(|()| status)?)
    })
}

fn spawn(command: &[CString], output: Option<Descriptor>) -> Result<libc::pid_t, Errno> {
    let program = command.first().ok_or(Errno(libc::EINVAL))?;
    let arguments = command.iter().map(|argument| argument.as_ptr().cast_mut());
    let arguments: Vec<_> = arguments.chain([ptr::null_mut()]).collect();
    let mut child = 0;
    // SAFETY: the actions are initialised before use, and both arrays of C strings end with null.
    let error = unsafe {
        let mut actions = mem::zeroed();
        let mut error = libc::posix_spawn_file_actions_init(&mut actions);
        if let (0, Some(output)) = (error, &output) {
            let (from, to) = (output.number(), libc::STDOUT_FILENO);
            error = libc::posix_spawn_file_actions_adddup2(&mut actions, from, to);
        }
        if error == 0 {
            let (path, arguments) = (program.as_ptr(), arguments.as_ptr());
            error = libc::posix_spawnp(&mut child, path, &actions, ptr::null(), arguments, environ);
        }
        libc::posix_spawn_file_actions_destroy(&mut actions);
        error
    };
    if error == 0 { Ok(child) } else { Err(Errno(error)) }
}

fn drain(reader: Descriptor, captured: &mut List<u8>) -> Result<(), Errno> {
    let mut chunk = Vec::new();
    while reader.read(&mut chunk, 64 * 1024)? > 0 {
        captured.extend_from_slice(&chunk);
        chunk.clear();
    }
    Ok(())
}

fn wait_for(child: libc::pid_t) -> Result<i32, Errno> {
    let mut status: c_int = 0;
    // SAFETY: it writes to `status` alone.
    Errno::retry(|| unsafe { libc::waitpid(child, &mut status, 0) } as isize)?;
    Ok(if libc::WIFEXITED(status) {
        libc::WEXITSTATUS(status)
    } else {
        128 + libc::WTERMSIG(status)
    })
}
