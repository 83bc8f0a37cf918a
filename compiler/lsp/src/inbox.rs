//! The messages that have arrived and are not yet handled.
//!
//! A thread of its own reads them, so that the editor never blocks while the server works, and so
//! that the server can see whether anything is waiting and whether a request has been cancelled.

use std::collections::VecDeque;
use std::io::{self, BufReader, Read};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::thread;
use std::time::Duration;

use lsp_types::notification::{Cancel, Notification as _};
use serde_json::Value;

use crate::frames;
use crate::messages::{ErrorCode, Message, Refusal};

pub struct Inbox {
    arrivals: Receiver<Message>,
    waiting: VecDeque<Message>,
}

impl Inbox {
    /// The thread ends with the input, or with the process.
    pub fn start(input: impl Read + Send + 'static) -> io::Result<Self> {
        let (sender, arrivals) = mpsc::channel();
        thread::Builder::new().name("input".into()).spawn(move || {
            let mut input = BufReader::new(input);
            let mut frames = std::iter::from_fn(|| frames::read(&mut input));
            frames.try_for_each(|frame| sender.send(Message::parse(frame)).ok())
        })?;
        Ok(Self { arrivals, waiting: VecDeque::new() })
    }

    /// The oldest message, for which it waits so long at most.
    pub fn next(&mut self, patience: Duration) -> Result<Message, RecvTimeoutError> {
        loop {
            while let Ok(message) = self.arrivals.try_recv() {
                self.admit(message);
            }
            if let Some(message) = self.waiting.pop_front() {
                return Ok(message);
            }
            let message = self.arrivals.recv_timeout(patience)?;
            self.admit(message);
        }
    }

    fn admit(&mut self, message: Message) {
        match message {
            Message::Notification(notice) if notice.method == Cancel::METHOD => {
                self.cancel(&notice.parameters["id"]);
            }
            _ => self.waiting.push_back(message),
        }
    }

    /// A request that has been started is answered as usual, as is one of the life cycle.
    fn cancel(&mut self, cancelled: &Value) {
        let is_it = |message: &&mut Message| {
            matches!(message, Message::Request { id, method, .. }
                if id == cancelled && !matches!(method.as_str(), "initialize" | "shutdown"))
        };
        if let Some(request) = self.waiting.iter_mut().find(is_it) {
            let refusal = Refusal(ErrorCode::RequestCancelled, "cancelled".into());
            *request = Message::Refused { id: cancelled.clone(), refusal };
        }
    }
}
