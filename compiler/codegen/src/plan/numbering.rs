//! Numbers the layouts that a program creates, and finds the numbers that go to each case of a
//! `Dispatch`.

use std::collections::{BTreeMap, BTreeSet};

use collie_abi::layout::index;
use collie_mir::ir::{self, LayoutId, Shape, Terminator};
use cranelift_entity::SecondaryMap;

use crate::Error;

pub struct Numbering {
    /// In the order of their indices.
    pub layouts: Vec<LayoutId>,
    indices: BTreeMap<LayoutId, u16>,
    /// For each layout, the created ones that are it or were made from it.
    descendants: SecondaryMap<LayoutId, Vec<LayoutId>>,
}

impl Numbering {
    /// Layouts that one dispatch tells apart become neighbours. That makes its jump table dense, and
    /// keeps the distances between its cases when an edit adds some other layout.
    pub fn new<'m>(
        mir: &ir::Module,
        created: BTreeSet<LayoutId>,
        terminators: impl Iterator<Item = &'m Terminator>,
    ) -> Result<Numbering, Error> {
        let numbers = index::FIRST_OF_PROGRAM..=u16::MAX;
        if created.len() > numbers.len() {
            return Err(Error::TooManyLayouts);
        }
        let mut descendants: SecondaryMap<_, Vec<_>> = SecondaryMap::new();
        for &layout in &created {
            origins(mir, layout).for_each(|origin| descendants[origin].push(layout));
        }
        // The size and the first name of the smallest dispatch that has each layout and another.
        let mut families: SecondaryMap<LayoutId, Option<(usize, &str)>> = SecondaryMap::new();
        for terminator in terminators {
            let Terminator::Dispatch(_, cases, _) = terminator else { continue };
            let members = cases.iter().flat_map(|&(shape, _)| match shape {
                Shape::Layout(layout) => &descendants[layout][..],
                Shape::Text => &[],
            });
            let size = members.clone().count();
            let first = members.clone().map(|&member| &*mir.layouts[member].name).min();
            let Some(family) = first.filter(|_| size > 1).map(|name| (size, name)) else {
                continue;
            };
            members.for_each(|&it| families[it] = families[it].into_iter().chain([family]).min());
        }
        let mut layouts = Vec::from_iter(created);
        layouts.sort_by_key(|&id| (families[id].map(|(_, name)| name), &mir.layouts[id].name));
        let indices = layouts.iter().copied().zip(numbers).collect();
        Ok(Numbering { layouts, indices, descendants })
    }

    /// What the header of an object of this layout holds.
    pub fn index(&self, layout: LayoutId) -> u16 {
        self.indices[&layout]
    }

    /// For each of these cases, the indices of the program's layouts that go to it. A layout that
    /// has no case of its own goes to that of its nearest origin.
    pub fn dispatch(&self, mir: &ir::Module, cases: &[Shape]) -> Vec<Vec<u16>> {
        let mut case_of = BTreeMap::new();
        for (case, &shape) in cases.iter().enumerate() {
            case_of.entry(shape).or_insert(case);
        }
        let nearest_case =
            |layout| origins(mir, layout).find_map(|it| case_of.get(&Shape::Layout(it)).copied());
        let indices = |(case, &shape): (usize, &Shape)| {
            let Shape::Layout(layout) = shape else { return Vec::new() };
            let own = self.descendants[layout].iter().filter(|&&it| nearest_case(it) == Some(case));
            let mut indices: Vec<_> = own.map(|&it| self.index(it)).collect();
            indices.sort_unstable();
            indices
        };
        cases.iter().enumerate().map(indices).collect()
    }
}

/// A layout, the one that it was made from, and so on.
fn origins(mir: &ir::Module, layout: LayoutId) -> impl Iterator<Item = LayoutId> {
    std::iter::successors(Some(layout), |&id| mir.layouts[id].origin)
}
