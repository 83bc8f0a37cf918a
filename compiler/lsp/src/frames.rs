//! The base protocol: each message is a header with its `Content-Length`, a blank line and a body.

use std::io::{self, BufRead, Read, Write};

const LENGTH_FIELD: &str = "content-length:";
/// A longer body is taken for a mistake in the header, as waiting for it would hang the server.
const LONGEST_BODY: u64 = 1 << 28;

pub enum Frame {
    Body(Vec<u8>),
    /// A header without a usable length. Its body is skipped on the way to the next header.
    Broken,
}

/// Gives `None` when the input ends, also in the middle of a frame.
///
/// The length is recognised in the middle of a line too. A body has no line end after it, so that
/// is where the next header starts once a length was missing or too small.
pub fn read(input: &mut impl BufRead) -> Option<Frame> {
    let (mut length, mut has_header) = (None, false);
    loop {
        let mut line = Vec::new();
        input.read_until(b'\n', &mut line).ok().filter(|&count| count > 0)?;
        let line = String::from_utf8_lossy(&line).trim().to_ascii_lowercase();
        if line.is_empty() && has_header {
            break;
        }
        has_header |= !line.is_empty();
        if let Some((_, digits)) = line.rsplit_once(LENGTH_FIELD) {
            length = digits.trim().parse().ok().filter(|&length| length <= LONGEST_BODY);
        }
    }
    let Some(length) = length else { return Some(Frame::Broken) };
    let mut body = Vec::new();
    input.take(length).read_to_end(&mut body).ok().filter(|&count| count as u64 == length)?;
    Some(Frame::Body(body))
}

pub fn write(output: &mut impl Write, body: &str) -> io::Result<()> {
    output.write_all(format!("Content-Length: {}\r\n\r\n{body}", body.len()).as_bytes())?;
    output.flush()
}
