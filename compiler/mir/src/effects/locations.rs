//! The parts of memory that effects tell apart, and exact sets of them.

use cranelift_entity::{EntityRef, SecondaryMap};
use smallvec::SmallVec;

use crate::ir::*;

/// A part of memory, taken over all objects of a layout. Two locations never overlap.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Location {
    /// With the layout that declares the slot.
    Slot(LayoutId, u32),
    /// The values in a column of a list.
    Column(LayoutId, u32),
    /// How many rows a list has, and where each of them lies.
    Rows(LayoutId),
    Global(GlobalId),
}

impl Location {
    pub fn of_access(module: &Module, access: Access) -> Location {
        match access {
            Access::Slot(layout, slot) => {
                Location::Slot(module.declaring_layout(layout, slot), slot)
            }
            Access::Column(layout, column) => Location::Column(layout, column),
            Access::Global(global) => Location::Global(global),
        }
    }
}

/// A set of the locations of one module, as a sparse bit set over their numbers. That takes one
/// word for an instruction, and a bit for each location where a function touches most of them.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Locations {
    /// The words that are not 0, sorted by their index.
    words: SmallVec<[(u32, u64); 1]>,
}

impl Locations {
    pub fn is_empty(&self) -> bool {
        self.words.is_empty()
    }

    pub fn intersects(&self, other: &Locations) -> bool {
        let (few, many) = match self.words.len() <= other.words.len() {
            true => (self, other),
            false => (other, self),
        };
        few.words.iter().any(|&(index, bits)| many.word(index) & bits != 0)
    }

    pub fn intersection(&self, other: &Locations) -> Locations {
        let words = self.words.iter().map(|&(index, bits)| (index, bits & other.word(index)));
        Locations { words: words.filter(|&(_, bits)| bits != 0).collect() }
    }

    /// Adds the members of another set, and gives whether any of them was new.
    pub fn include(&mut self, other: &Locations) -> bool {
        let (known, mut has_grown) = (self.words.len(), false);
        let mut at = 0;
        for &(index, bits) in &other.words {
            at += self.words[at..known].partition_point(|&(earlier, _)| earlier < index);
            match self.words[..known].get_mut(at) {
                Some((found, word)) if *found == index => {
                    has_grown |= bits & !*word != 0;
                    *word |= bits;
                }
                _ => self.words.push((index, bits)),
            }
        }
        if self.words.len() > known {
            self.words.sort();
        }
        has_grown || self.words.len() > known
    }

    fn word(&self, index: u32) -> u64 {
        let found = self.words.binary_search_by_key(&index, |&(index, _)| index);
        found.map_or(0, |at| self.words[at].1)
    }
}

/// Numbers the locations of a module: first the globals, then the slots of each layout, and after
/// those of a list its rows.
pub(super) struct Numbering {
    first_slots: SecondaryMap<LayoutId, u32>,
    rows: SecondaryMap<LayoutId, u32>,
    count: u32,
}

impl Numbering {
    pub fn new(module: &Module) -> Numbering {
        let (mut first_slots, mut rows) = (SecondaryMap::new(), SecondaryMap::new());
        let mut count = module.globals.len() as u32;
        for (id, layout) in &module.layouts {
            first_slots[id] = count;
            rows[id] = count + layout.slots.len() as u32;
            count = rows[id] + u32::from(layout.is_list);
        }
        Numbering { first_slots, rows, count }
    }

    pub fn set(&self, locations: impl IntoIterator<Item = Location>) -> Locations {
        Numbering::set_of_numbers(locations.into_iter().map(|location| match location {
            Location::Global(global) => global.index() as u32,
            Location::Slot(layout, slot) | Location::Column(layout, slot) => {
                self.first_slots[layout] + slot
            }
            Location::Rows(layout) => self.rows[layout],
        }))
    }

    pub fn everything(&self) -> Locations {
        Numbering::set_of_numbers(0..self.count)
    }

    fn set_of_numbers(numbers: impl Iterator<Item = u32>) -> Locations {
        let mut set = Locations::default();
        for number in numbers {
            let word = (number / u64::BITS, 1 << (number % u64::BITS));
            set.include(&Locations { words: SmallVec::from_buf([word]) });
        }
        set
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;

    #[test]
    fn sets_agree_with_those_of_the_standard_library() {
        let samples: Vec<BTreeSet<u32>> = (0..40u32)
            .map(|seed| (0..seed % 7).map(|step| (seed * 131 + step * step * 59) % 400).collect())
            .collect();
        let set = |members: &BTreeSet<u32>| Numbering::set_of_numbers(members.iter().copied());
        for (left, right) in samples.iter().flat_map(|a| samples.iter().map(move |b| (a, b))) {
            assert_eq!(set(left).intersects(&set(right)), !left.is_disjoint(right));
            assert_eq!(set(left).intersection(&set(right)), set(&(left & right)));
            let mut union = set(left);
            assert_eq!(union.include(&set(right)), !left.is_superset(right));
            assert_eq!(union, set(&(left | right)));
        }
    }
}
