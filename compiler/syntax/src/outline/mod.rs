//! Prints a tree as S-expressions, one statement a line.
//!
//! It shows everything that bears on the meaning, and nothing of the layout, so two texts mean the
//! same if their outlines are equal. `_` stands for an absent part.

/// Prints `(head part …)`.
macro_rules! form {
    ($out:expr, $head:expr $(, $part:expr)* $(,)?) => {
        $out.form(&$head, &[$(&$part),*])
    };
}

/// Implements [`Print`] for several types.
macro_rules! printers {
    ($out:ident; $($node:ident: $ty:ty => $body:expr),* $(,)?) => {$(
        impl Print for $ty {
            fn print(&self, $out: &mut Outline) {
                let $node = self;
                $body
            }
        }
    )*};
}

mod declarations;
mod expressions;
mod statements;

use crate::ast::{Module, Name};

pub fn outline(module: &Module) -> String {
    let mut outline = Outline::default();
    outline.statements(&module.statements);
    outline.text + "\n"
}

#[derive(Default)]
struct Outline {
    text: String,
    depth: usize,
}

trait Print {
    fn print(&self, out: &mut Outline);
}

/// Items that each get a line.
struct Lines<'a, Item>(&'a [Item]);

/// A word that is printed if the condition holds.
struct Flag(&'static str, bool);

impl Outline {
    fn word(&mut self, word: &str) {
        if !word.is_empty() && !self.text.is_empty() && !self.text.ends_with(['(', '[', ' ', '\n'])
        {
            self.text.push(' ');
        }
        self.text += word;
    }

    fn form(&mut self, head: &dyn Print, parts: &[&dyn Print]) {
        self.word("(");
        head.print(self);
        self.depth += 1;
        parts.iter().for_each(|part| part.print(self));
        self.depth -= 1;
        self.text.push(')');
    }

    fn line(&mut self, item: &dyn Print) {
        if !self.text.is_empty() {
            self.text.push('\n');
            self.text += &"  ".repeat(self.depth);
        }
        item.print(self);
    }
}

printers! { out;
    word: &str => out.word(word),
    word: String => out.word(word),
    flag: Flag => out.word(if flag.1 { flag.0 } else { "" }),
    name: Name => out.word(if name.text.is_empty() { "<error>" } else { &name.text }),
}

impl<Item: Print> Print for Box<Item> {
    fn print(&self, out: &mut Outline) {
        Item::print(self, out);
    }
}

impl<Item: Print> Print for Option<Item> {
    fn print(&self, out: &mut Outline) {
        match self {
            Some(item) => item.print(out),
            None => out.word("_"),
        }
    }
}

impl<Item: Print> Print for Vec<Item> {
    fn print(&self, out: &mut Outline) {
        out.word("[");
        self.iter().for_each(|item| item.print(out));
        out.text.push(']');
    }
}

impl<Item: Print> Print for Lines<'_, Item> {
    fn print(&self, out: &mut Outline) {
        self.0.iter().for_each(|item| out.line(item));
    }
}

/// Items without brackets around them.
struct Each<'a, Item>(&'a [Item]);

impl<Item: Print> Print for Each<'_, Item> {
    fn print(&self, out: &mut Outline) {
        self.0.iter().for_each(|item| item.print(out));
    }
}
