//! The names of functions and data in the output.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::mem::discriminant;

use collie_mir::ir::{self, FunctionId, Linkage, Operation, Shape, Terminator};
use cranelift_entity::SecondaryMap;
use rustc_hash::FxHashMap;

/// Hands out names that differ from each other, and from every name of C.
#[derive(Default)]
pub struct Symbols {
    /// How often each has been asked for.
    uses: FxHashMap<String, usize>,
}

impl Symbols {
    /// Where functions share a name, an edit elsewhere must not reshuffle their symbols, or every
    /// caller would have to be compiled again. So the user's are numbered in the order of the source,
    /// and the optimiser's copies of a library function are told apart by what is in them.
    pub fn name_functions(
        &mut self,
        mir: &ir::Module,
        functions: impl Iterator<Item = FunctionId>,
    ) -> SecondaryMap<FunctionId, String> {
        let name = |id: &FunctionId| (mir.functions[*id].in_library, &mir.functions[*id].name);
        let mut functions: Vec<_> = functions.collect();
        functions.sort_by_key(|id| (name(id), mir.functions[*id].position));
        let mut symbols = SecondaryMap::new();
        for namesakes in functions.chunk_by(|left, right| name(left) == name(right)) {
            for &id in namesakes {
                let function @ ir::Function { name, .. } = &mir.functions[id];
                symbols[id] = match &function.linkage {
                    Linkage::Exported(symbol) => symbol.clone(),
                    _ if !function.in_library => self.unique("collie", name),
                    _ if namesakes.len() == 1 => self.unique("std", name),
                    _ => self.unique("std", &format!("{name}.{:04x}", outline(mir, function))),
                };
            }
        }
        symbols
    }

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

/// The same in every run of one compiler.
pub fn stable_hash(item: impl Hash) -> u64 {
    let mut hasher = DefaultHasher::new();
    item.hash(&mut hasher);
    hasher.finish()
}

/// A hash of a function that is blind to its positions, and to how its module numbers things.
fn outline(mir: &ir::Module, function: &ir::Function) -> u16 {
    let mut hasher = DefaultHasher::new();
    function.values.hash(&mut hasher);
    for block in function.blocks.values() {
        for instruction in &block.instructions {
            discriminant(&instruction.operation).hash(&mut hasher);
            if let Operation::New(layout) | Operation::Load(layout, _) = instruction.operation {
                mir.layouts[layout].name.hash(&mut hasher);
            }
        }
        block.callees().for_each(|callee| mir.functions[callee].name.hash(&mut hasher));
        if let Terminator::Dispatch(_, cases, _) = &block.terminator {
            for (shape, _) in cases {
                if let Shape::Layout(layout) = *shape {
                    mir.layouts[layout].name.hash(&mut hasher);
                }
            }
        }
    }
    hasher.finish() as u16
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
