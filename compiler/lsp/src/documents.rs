//! The server's copy of an open document, and how far it can be trusted.

use collie_diagnostics::SourceFile;
use lsp_types::{Position, TextDocumentContentChangeEvent, Uri};
use serde_json::{Value, from_value};

use crate::convert;

pub struct Document {
    /// As the editor spells it.
    pub uri: Uri,
    pub version: Option<i32>,
    pub fidelity: Fidelity,
}

/// How well a text matches the editor's. Only being sent the whole text makes it better.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Fidelity {
    /// A change could not be applied, so any edit might land in the wrong place.
    Lost,
    /// Positions are right, but U+FFFD may stand for something else, and must not be sent back.
    Repaired,
    Exact,
}

impl Document {
    /// Applies the protocol's `contentChanges` to the text.
    pub fn change(&mut self, text: &mut String, changes: &Value, is_repaired: bool) {
        let Ok(changes) = from_value::<Vec<TextDocumentContentChangeEvent>>(changes.clone()) else {
            self.fidelity = Fidelity::Lost;
            return;
        };
        for change in changes {
            let Some(range) = change.range else {
                (*text, self.fidelity) = (change.text, Fidelity::Exact);
                continue;
            };
            self.split_pair(text, range.start);
            self.split_pair(text, range.end);
            let file = SourceFile::new("", text.as_str());
            let [start, end] =
                [range.start, range.end].map(|at| convert::offset(&file, at) as usize);
            if range.end < range.start {
                self.fidelity = Fidelity::Lost;
            }
            text.replace_range(start..end.max(start), &change.text);
        }
        if is_repaired {
            self.fidelity = self.fidelity.min(Fidelity::Repaired);
        }
    }

    /// Makes two characters of a surrogate pair, if the position is between its halves.
    fn split_pair(&mut self, text: &mut String, position: Position) {
        let file = SourceFile::new("", text.as_str());
        let start = convert::offset(&file, position) as usize;
        let Some(pair) = text[start..].chars().next().filter(|it| it.len_utf16() == 2) else {
            return;
        };
        if convert::position(&file, start as u32) != position {
            text.replace_range(start..start + pair.len_utf8(), "\u{FFFD}\u{FFFD}");
            self.fidelity = self.fidelity.min(Fidelity::Repaired);
        }
    }
}
