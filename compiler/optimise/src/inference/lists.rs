//! Sorts lists into families that never meet in one variable, slot or parameter, by unification
//! (Steensgaard, "Points-to Analysis in Almost Linear Time"). What one family holds says nothing
//! about another, and each can have a representation of its own.

use cranelift_entity::{PrimaryMap, SecondaryMap};
use petgraph::unionfind::UnionFind;
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::Place;
use collie_mir::ir::*;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Family(u32);

pub struct Families {
    /// Of each value, by its function.
    members: PrimaryMap<FunctionId, PrimaryMap<ValueId, Family>>,
    /// Of the lists in a column of a family's lists.
    elements: FxHashMap<(Family, Column), Family>,
    /// A number that no family has yet.
    next: u32,
    /// Those that the runtime or C looks into, and those of them that it may write to.
    exposed: FxHashSet<Family>,
    filled_outside: FxHashSet<Family>,
}

impl Families {
    pub fn new(module: &Module) -> Families {
        let (mut first_nodes, mut count) = (SecondaryMap::new(), 0);
        for (id, function) in &module.functions {
            first_nodes[id] = count as u32;
            count += function.values.len();
        }
        let mut unifier = Unifier {
            module,
            first_nodes: &first_nodes,
            sets: UnionFind::new(count),
            places: FxHashMap::default(),
            columns: FxHashMap::default(),
            list_users: module
                .externs
                .iter()
                .map(|(id, it)| (id, it.takes_list().then(|| it.fills_lists())))
                .collect(),
            exposures: Vec::new(),
        };
        module.functions.keys().for_each(|id| unifier.walk(id));
        let (exposures, roots) = (unifier.exposures, unifier.sets.into_labeling());
        let family = |&(node, _): &(u32, bool)| Family(roots[node as usize]);
        let exposed = exposures.iter().map(family).collect();
        let filled_outside = exposures.iter().filter(|(_, writes)| *writes).map(family).collect();
        let mut elements = FxHashMap::default();
        for (list, columns) in unifier.columns {
            let entry = |(column, node)| ((Family(list), column), Family(roots[node as usize]));
            elements.extend(columns.into_iter().map(entry));
        }
        let members = module.functions.iter().map(|(id, function)| {
            let nodes = &roots[first_nodes[id] as usize..][..function.values.len()];
            nodes.iter().map(|&root| Family(root)).collect()
        });
        Families {
            members: members.collect(),
            elements,
            next: count as u32,
            exposed,
            filled_outside,
        }
    }

    pub fn of(&self, function: FunctionId, list: ValueId) -> Family {
        self.members[function][list]
    }

    /// Gives `None` if no reference is ever moved into or out of that column.
    pub fn of_elements(&self, family: Family, layout: LayoutId, column: u32) -> Option<Family> {
        self.elements.get(&(family, (layout, column))).copied()
    }

    /// The place that an instruction of a function reaches by one of its accesses.
    pub fn place(
        &self,
        module: &Module,
        function: FunctionId,
        instruction: &Instruction,
        access: Access,
    ) -> Place {
        match access {
            Access::Slot(layout, slot) => Place::slot(module, layout, slot),
            Access::Global(global) => Place::Global(global),
            Access::Column(layout, column) => {
                Place::Column(self.of(function, instruction.arguments[0]), layout, column)
            }
        }
    }

    /// Gives each value that has been added a family of its own, since none of them is a list.
    pub(super) fn cover_new_values(&mut self, id: FunctionId, function: &Function) {
        while self.members[id].len() < function.values.len() {
            self.members[id].push(Family(self.next));
            self.next += 1;
        }
    }

    pub fn is_exposed(&self, family: Family) -> bool {
        self.exposed.contains(&family)
    }

    pub fn is_filled_outside(&self, family: Family) -> bool {
        self.filled_outside.contains(&family)
    }
}

/// A layout of elements, and the position of a slot in it.
type Column = (LayoutId, u32);

struct Unifier<'a> {
    module: &'a Module,
    first_nodes: &'a SecondaryMap<FunctionId, u32>,
    sets: UnionFind<u32>,
    /// A node for each place that is not in a list.
    places: FxHashMap<Place, u32>,
    /// A node for the elements of each column of a set's lists, kept by the set's root.
    columns: FxHashMap<u32, SmallVec<[(Column, u32); 2]>>,
    /// For each extern that looks into lists, whether it fills them.
    list_users: SecondaryMap<ExternId, Option<bool>>,
    exposures: Vec<(u32, bool)>,
}

impl Unifier<'_> {
    fn walk(&mut self, id: FunctionId) {
        let (module, function) = (self.module, &self.module.functions[id]);
        // Constants are no lists, and one null must not tie together all that it is assigned to.
        let mut nodes: SecondaryMap<ValueId, Option<u32>> = SecondaryMap::new();
        for (value, ty) in function.values.iter() {
            nodes[value] = ty.may_point().then_some(self.first_nodes[id] + value.as_u32());
        }
        for instruction in function.instructions() {
            if let Operation::Constant(_) = instruction.operation {
                nodes[instruction.results[0]] = None;
            }
        }
        self.tie_all(&nodes, function.parameters(), |index| Place::Parameter(id, index));
        for block in function.blocks.values() {
            for instruction in &block.instructions {
                self.step(&nodes, instruction);
            }
            for edge in block.terminator.edges() {
                for (&parameter, &argument) in
                    function.blocks[edge.target].parameters.iter().zip(&edge.arguments)
                {
                    self.unify(nodes[parameter], nodes[argument]);
                }
            }
            match block.terminator {
                Terminator::Return(ref values) => {
                    self.tie_all(&nodes, values, |index| Place::Result(id, index))
                }
                Terminator::Invoke { callee, ref arguments, returned, .. } => {
                    self.call(
                        &nodes,
                        callee,
                        arguments,
                        &module.functions[id].blocks[returned].parameters,
                    );
                }
                _ => {}
            }
        }
    }

    fn step(&mut self, nodes: &SecondaryMap<ValueId, Option<u32>>, instruction: &Instruction) {
        let Instruction { operation, arguments, results, .. } = instruction;
        let first = arguments.first().and_then(|&value| nodes[value]);
        match *operation {
            Operation::Call(callee) => self.call(nodes, callee, arguments, results),
            Operation::CallExtern(callee) => {
                if let Some(fills) = self.list_users[callee] {
                    let pointers = arguments.iter().filter_map(|&value| nodes[value]);
                    self.exposures.extend(pointers.map(|node| (node, fills)));
                }
            }
            Operation::ListRows(_) => self.exposures.extend(first.map(|node| (node, true))),
            _ if operation.renames() => self.unify(first, nodes[results[0]]),
            _ => {
                for (access, value) in instruction.accesses() {
                    match (access, first.zip(nodes[value])) {
                        (Access::Column(layout, column), Some((list, element))) => {
                            let merged = self.add_column(list, ((layout, column), element));
                            self.unify(merged, Some(element));
                        }
                        (Access::Column(..), None) => {}
                        (Access::Slot(layout, slot), _) => {
                            self.tie(Place::slot(self.module, layout, slot), nodes[value]);
                        }
                        (Access::Global(global), _) => {
                            self.tie(Place::Global(global), nodes[value])
                        }
                    }
                }
            }
        }
    }

    fn call(
        &mut self,
        nodes: &SecondaryMap<ValueId, Option<u32>>,
        callee: FunctionId,
        arguments: &[ValueId],
        results: &[ValueId],
    ) {
        self.tie_all(nodes, arguments, |index| Place::Parameter(callee, index));
        self.tie_all(nodes, results, |index| Place::Result(callee, index));
    }

    fn tie_all(
        &mut self,
        nodes: &SecondaryMap<ValueId, Option<u32>>,
        values: &[ValueId],
        place: impl Fn(usize) -> Place,
    ) {
        for (index, &value) in values.iter().enumerate() {
            self.tie(place(index), nodes[value]);
        }
    }

    fn tie(&mut self, place: Place, node: Option<u32>) {
        let known = node.map(|node| *self.places.entry(place).or_insert(node));
        self.unify(known, node);
    }

    /// Gives the node that the column has already, if any.
    fn add_column(&mut self, list: u32, (column, element): ((LayoutId, u32), u32)) -> Option<u32> {
        let columns = self.columns.entry(self.sets.find_mut(list)).or_default();
        let known = columns.iter().find(|(other, _)| *other == column).map(|&(_, node)| node);
        columns.extend(known.is_none().then_some((column, element)));
        known
    }

    fn unify(&mut self, left: Option<u32>, right: Option<u32>) {
        let mut pending: SmallVec<[_; 4]> = left.zip(right).into_iter().collect();
        while let Some((left, right)) = pending.pop() {
            let (left, right) = (self.sets.find_mut(left), self.sets.find_mut(right));
            if self.sets.union(left, right) {
                let absorbed = if self.sets.find_mut(left) == left { right } else { left };
                for column in self.columns.remove(&absorbed).unwrap_or_default() {
                    pending.extend(self.add_column(left, column).map(|known| (known, column.1)));
                }
            }
        }
    }
}
