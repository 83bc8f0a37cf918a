//! The names of functions and data in the output.

use rustc_hash::FxHashMap;

/// Hands out names that differ from each other, and from every name of C.
#[derive(Default)]
pub struct Symbols {
    /// How often each has been asked for.
    uses: FxHashMap<String, usize>,
}

impl Symbols {
    /// `group.name`, with a number after it if that is taken.
    pub fn unique(&mut self, group: &str, name: &str) -> String {
        let wanted = symbol(group, name);
        let uses = self.uses.entry(wanted).and_modify(|uses| *uses += 1).or_insert(0);
        match *uses {
            0 => symbol(group, name),
            number => self.unique(group, &format!("{name}.{number}")),
        }
    }
}

/// `group.name`. No C name has a dot, so this clashes with none.
pub fn symbol(group: &str, name: &str) -> String {
    // Assemblers and linkers give these characters a meaning even inside quotes.
    let is_reserved = |character: char| character.is_control() || "\"\\@".contains(character);
    format!("{group}.{}", name.replace(is_reserved, "_"))
}

#[cfg(test)]
mod tests {
    use super::Symbols;

    #[test]
    fn no_name_is_given_twice() {
        let mut symbols = Symbols::default();
        let names = ["f.1", "f", "f", "f", "f@", "f_"].map(|name| symbols.unique("std", name));
        assert_eq!(names, ["std.f.1", "std.f", "std.f.1.1", "std.f.2", "std.f_", "std.f_.1"]);
    }
}
