//! Runs other programs, never through a shell.

use alloc::vec::Vec;

use super::signals;
use super::spawn::{spawn, wait_for};
use crate::Borrowed;
use crate::io::descriptor::Descriptor;
use crate::io::{self, Errno, attempt, c_string};
use crate::memory::list::List;
use crate::text::Text;

#[unsafe(no_mangle)]
pub extern "C" fn collie_run(
    command: Borrowed<List<Text>>,
    captures: bool,
    mut captured: Borrowed<List<u8>>,
) -> i32 {
    io::hand_over_streams();
    attempt(|| {
        let command = command.rows().iter().map(c_string).collect::<Result<Vec<_>, _>>()?;
        Ok(keeping_exit_statuses(|| {
            if !captures {
                return wait_for(spawn(&command, None)?);
            }
            let (reader, writer) = Descriptor::pipe()?;
            let child = spawn(&command, Some(writer))?;
            let drained = drain(reader, &mut captured);
            let status = wait_for(child)?;
            drained.map(|()| status)
        })?)
    })
}

/// While `SIGCHLD` is ignored, which a process inherits, the kernel discards each child's status.
fn keeping_exit_statuses<T>(work: impl FnOnce() -> T) -> T {
    let action = signals::action_of(libc::SIGCHLD);
    if action.sa_sigaction != libc::SIG_IGN && action.sa_flags & libc::SA_NOCLDWAIT == 0 {
        return work();
    }
    signals::set_action(libc::SIGCHLD, &signals::default_action());
    let result = work();
    signals::set_action(libc::SIGCHLD, &action);
    result
}

fn drain(reader: Descriptor, captured: &mut List<u8>) -> Result<(), Errno> {
    let mut chunk = Vec::new();
    while reader.read(&mut chunk, 64 * 1024)? > 0 {
        captured.extend_from_slice(&chunk);
        chunk.clear();
    }
    Ok(())
}
