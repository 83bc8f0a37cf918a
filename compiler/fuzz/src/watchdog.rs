//! Runs one input on a thread of its own, and catches panics and hangs.

use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::Duration;

use crate::Target;

/// Far beyond what any input needs, even in a debug build on a busy machine.
const PATIENCE: Duration = Duration::from_secs(120);

#[derive(Debug, PartialEq, Eq)]
pub enum Fault {
    Panic(String),
    /// The thread is still running.
    Hang,
}

/// Tells whether the text was a correct program.
pub fn try_input(target: Target, text: &str) -> Result<bool, Fault> {
    let (text, (sender, receiver)) = (text.to_owned(), mpsc::channel());
    let builder = thread::Builder::new().stack_size(collie_syntax::STACK_SIZE);
    let worker = builder.spawn(move || sender.send(target.exercise(&text)));
    let worker = worker.map_err(|error| Fault::Panic(error.to_string()))?;
    receiver.recv_timeout(PATIENCE).map_err(|error| {
        if error == RecvTimeoutError::Timeout {
            return Fault::Hang;
        }
        let payload = worker.join().err();
        let message = payload.as_ref().and_then(|payload| {
            payload.downcast_ref::<String>().map(String::as_str).or(payload.downcast_ref().copied())
        });
        Fault::Panic(message.unwrap_or_default().to_owned())
    })
}
