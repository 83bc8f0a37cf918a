//! Regular expressions, on the engine of the `regex` crate: one search takes linear time.

mod classes;
mod pattern;
#[cfg(test)]
mod tests;

use alloc::borrow::Cow;
use alloc::boxed::Box;
use alloc::string::{String, ToString};
use alloc::vec::Vec;
use core::cell::RefCell;

use regex_automata::util::captures::Captures;
use regex_automata::util::iter::Searcher;
use regex_automata::{Input, meta};

use self::pattern::Pattern;
use crate::Borrowed;
use crate::memory::handle::Handle;
use crate::memory::list::List;
use crate::text::Text;

/// The compiled pattern, or what is wrong with it.
pub type Regex = Result<Box<RefCell<Engine>>, String>;

pub struct Engine {
    regex: meta::Regex,
    cache: meta::Cache,
    captures: Captures,
    group_names: Vec<Option<String>>,
}

#[unsafe(no_mangle)]
pub extern "C" fn collie_regex_new(pattern: Borrowed<Text>) -> Handle<Regex> {
    Handle::new(compile(&String::from_utf8_lossy(&pattern.to_utf8())))
}

fn compile(written: &str) -> Regex {
    let Pattern { text, group_names } = Pattern::read(written)?;
    let regex = meta::Regex::new(&text).map_err(|error| explain(&error))?;
    let (cache, captures) = (regex.create_cache(), regex.create_captures());
    Ok(Box::new(RefCell::new(Engine { regex, cache, captures, group_names })))
}

#[unsafe(no_mangle)]
pub extern "C" fn collie_regex_error(regex: Borrowed<Handle<Regex>>) -> Text {
    regex.as_ref().err().map_or_else(Text::default, |error| Text::from(error.as_str()))
}

#[unsafe(no_mangle)]
pub extern "C" fn collie_regex_group_count(regex: Borrowed<Handle<Regex>>) -> i64 {
    regex.as_ref().map_or(1, |engine| engine.borrow().group_names.len() as i64)
}

#[unsafe(no_mangle)]
pub extern "C" fn collie_regex_group_index(
    regex: Borrowed<Handle<Regex>>,
    name: Borrowed<Text>,
) -> i64 {
    let (Ok(engine), name) = (&**regex, subject(&name)) else { return -1 };
    let engine = engine.borrow();
    let mut names = engine.group_names.iter().map(|name| name.as_deref().map(str::as_bytes));
    let index = names.position(|other| other == Some(&name));
    index.map_or(-1, |index| index as i64)
}

#[unsafe(no_mangle)]
pub extern "C" fn collie_regex_is_match(
    regex: Borrowed<Handle<Regex>>,
    text: Borrowed<Text>,
) -> bool {
    let Ok(engine) = &**regex else { return false };
    let Engine { regex, cache, .. } = &mut *engine.borrow_mut();
    regex.search_half_with(cache, &Input::new(&subject(&text)).earliest(true)).is_some()
}

#[unsafe(no_mangle)]
pub extern "C" fn collie_regex_search(
    regex: Borrowed<Handle<Regex>>,
    text: Borrowed<Text>,
    limit: i64,
    mut bounds: Borrowed<List<i64>>,
) {
    let Ok(engine) = &**regex else { return };
    let Engine { regex, cache, captures, group_names } = &mut *engine.borrow_mut();
    let subject = subject(&text);
    let characters_between = |start: usize, end: usize| match &subject {
        Cow::Borrowed(_) => end - start,
        Cow::Owned(bytes) => bytes[start..end].iter().filter(|&byte| byte & 0xC0 != 0x80).count(),
    };
    let mut searcher = Searcher::new(Input::new(&subject));
    // Where the last match started, in bytes and in characters.
    let (mut offset, mut index) = (0, 0);
    for _ in 0..limit {
        let found = searcher.advance(|input| {
            regex.search_captures_with(cache, input, captures);
            Ok(captures.get_match())
        });
        let Some(found) = found else { return };
        index += characters_between(offset, found.start());
        offset = found.start();
        for group in (0..group_names.len()).map(|number| captures.get_group(number)) {
            let index_of = |bound| (index + characters_between(offset, bound)) as i64;
            bounds.extend_from_slice(&group.map_or([-1; 2], |at| [at.start, at.end].map(index_of)));
        }
    }
}

/// The text as UTF-8, borrowed exactly if it is ASCII.
fn subject(text: &Text) -> Cow<'_, [u8]> {
    text.as_ascii().map_or_else(|| Cow::Owned(text.to_utf8()), Cow::Borrowed)
}

fn explain(error: &meta::BuildError) -> String {
    let Some(syntax) = error.syntax_error() else { return "it is too large".into() };
    // The lines before the last draw the pattern.
    let report = syntax.to_string();
    report.lines().last().unwrap_or_default().trim_start_matches("error: ").into()
}
