//! A call graph by names alone, which tells what the first value of a static can assign before any
//! body has been checked. Namesakes share a node.

use std::cell::OnceCell;

use rustc_hash::{FxHashMap, FxHashSet};

/// Code that runs when something is named.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Runner<'a> {
    /// A function, method, property or operator, or the first value of a static.
    Named(&'a str),
    /// The constructors of a class, with the first values of its fields.
    Constructor(&'a str),
}

#[derive(Default)]
pub struct Mentions<'a> {
    nodes: FxHashMap<Runner<'a>, Node<'a>>,
    statics: Vec<&'a str>,
    /// The runners that assign something, themselves or through what they mention.
    assigning: OnceCell<FxHashSet<Runner<'a>>>,
    has_assigning_statics: OnceCell<bool>,
}

#[derive(Default)]
pub struct Node<'a> {
    pub mentioned: FxHashSet<Runner<'a>>,
    pub assigned: Assigned<'a>,
}

#[derive(Default, PartialEq)]
pub struct Assigned<'a> {
    /// Statics, and variables of other functions.
    pub variables: FxHashSet<&'a str>,
    pub fields: FxHashSet<&'a str>,
}

impl<'a> Mentions<'a> {
    pub fn node(&mut self, runner: Runner<'a>) -> &mut Node<'a> {
        self.nodes.entry(runner).or_default()
    }

    pub fn add_static(&mut self, name: &'a str) {
        self.statics.push(name);
    }

    pub fn has_assigning_statics(&self) -> bool {
        let any = || self.statics.iter().any(|name| self.assigns_anything(name));
        *self.has_assigning_statics.get_or_init(any)
    }

    pub fn assigns_anything(&self, name: &str) -> bool {
        let assigning: &FxHashSet<Runner> = self.assigning.get_or_init(|| self.find_assigning());
        assigning.contains(&Runner::Named(name))
    }

    /// All that may be assigned while the code with this name runs.
    pub fn assigned_by<'s>(&'s self, name: &'s str) -> Assigned<'s> {
        let nodes: &FxHashMap<Runner, Node> = &self.nodes;
        let (mut all, mut seen) = (Assigned::default(), FxHashSet::default());
        let mut pending = vec![Runner::Named(name)];
        while let Some(runner) = pending.pop() {
            if let Some(node) = nodes.get(&runner).filter(|_| seen.insert(runner)) {
                all.variables.extend(&node.assigned.variables);
                all.fields.extend(&node.assigned.fields);
                pending.extend(&node.mentioned);
            }
        }
        all
    }

    fn find_assigning(&self) -> FxHashSet<Runner<'a>> {
        let mut users: FxHashMap<Runner, Vec<Runner>> = FxHashMap::default();
        let mut pending = Vec::new();
        for (&runner, node) in &self.nodes {
            node.mentioned.iter().for_each(|&used| users.entry(used).or_default().push(runner));
            pending.extend((node.assigned != Assigned::default()).then_some(runner));
        }
        let mut found = FxHashSet::default();
        while let Some(runner) = pending.pop() {
            found.insert(runner);
            pending.extend(users.remove(&runner).into_iter().flatten());
        }
        found
    }
}
