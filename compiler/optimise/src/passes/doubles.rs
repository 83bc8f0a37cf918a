//! Stores a double in place of an integer where no output can tell them apart, so that a grid
//! which starts as `0`s and then gets doubles is a flat array of doubles.
//!
//! The two differ in a test of the kind, in results beyond 2^53, and in the sign of a zero. The
//! pass finds the uses where one of these can happen, and marks all that flows into them.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::inference::{Hint, Inference, Place, Proof, Proofs, Range};
use collie_mir::edit::Aliases;
use collie_mir::edit::{Sequence, rewrite};
use collie_mir::ir::*;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Node {
    Value(FunctionId, ValueId),
    Place(Place),
}

struct Flows<'a> {
    module: &'a Module,
    proofs: Proofs<'a>,
    sources: FxHashMap<Node, Vec<Node>>,
    /// Where the kind shows.
    telling: Vec<Node>,
}

pub fn prefer_doubles(module: &mut Module, inference: Inference) {
    let (proofs, hints) = (inference.proofs(), inference.hints());
    let mut flows = Flows { module, proofs, sources: FxHashMap::default(), telling: Vec::new() };
    module.functions.keys().for_each(|id| flows.walk(id));
    let exact = flows.into_exact();
    let is_loose = |node: Node, proof: Proof, hint: Hint| {
        let is_mixed = proof.kinds == Kinds::MACHINE && hint.leans_double;
        is_mixed && proof.range.is_within(Range::DOUBLE) && !exact.contains(&node)
    };
    let is_loose_place = |place| is_loose(Node::Place(place), proofs.at(place), hints.at(place));
    for id in module.functions.keys() {
        let (mut function, mut aliases) =
            (std::mem::take(&mut module.functions[id]), Aliases::default());
        rewrite(&mut function, |code, mut instruction| {
            if instruction.operation == Operation::Indifferent {
                return aliases.set(instruction.results[0], instruction.arguments[0]);
            }
            let stores = instruction.accesses().filter(|_| instruction.results.is_empty());
            let places: Vec<_> = stores
                .map(|(access, _)| proofs.families().place(module, id, &instruction, access))
                .collect();
            for (value, &place) in instruction.arguments.iter_mut().rev().zip(places.iter().rev()) {
                *value = if is_loose_place(place) { as_double(code, *value) } else { *value };
            }
            code.keep(instruction);
        });
        for block in function.blocks.keys() {
            let mut terminator = function.blocks[block].terminator.clone();
            let mut code = Sequence::new(&mut function.values, function.blocks[block].position);
            for Edge { target, arguments } in terminator.edges_mut() {
                for (value, &to) in arguments.iter_mut().zip(&function.blocks[*target].parameters) {
                    // A value that only this edge shows to be a number cannot be converted before it.
                    if is_loose(Node::Value(id, to), proofs.value(id, to), hints.value(id, to))
                        && Kinds::MACHINE.contains(code.values[*value].kinds())
                    {
                        *value = as_double(&mut code, *value);
                    }
                }
            }
            function.blocks[block].instructions.extend(code.instructions);
            function.blocks[block].terminator = terminator;
        }
        aliases.apply(&mut function);
        module.functions[id] = function;
    }
}

fn as_double(code: &mut Sequence, number: ValueId) -> ValueId {
    let double = code.value(Operation::ToDouble, &[number], Type::F64);
    code.value(Operation::Pack(Kind::Double), &[double], Type::Tagged(Kinds::DOUBLE))
}

impl Flows<'_> {
    /// All that has to keep its integers.
    fn into_exact(mut self) -> FxHashSet<Node> {
        let mut exact = FxHashSet::default();
        while let Some(node) = self.telling.pop() {
            if exact.insert(node) {
                self.telling.extend(self.sources.remove(&node).unwrap_or_default());
            }
        }
        exact
    }

    fn walk(&mut self, id: FunctionId) {
        let function = &self.module.functions[id];
        let node = |value| Node::Value(id, value);
        for (index, &parameter) in function.parameters().iter().enumerate() {
            self.receive(Place::Parameter(id, index), id, parameter);
        }
        for block in function.blocks.values() {
            block.instructions.iter().for_each(|instruction| self.step(id, instruction));
            for Edge { target, arguments } in block.terminator.edges() {
                for (&from, &to) in arguments.iter().zip(&function.blocks[*target].parameters) {
                    self.pass(id, from, Some(node(to)));
                }
            }
            match block.terminator {
                Terminator::Return(ref values) => {
                    for (index, &value) in values.iter().enumerate() {
                        self.pass(id, value, Some(Node::Place(Place::Result(id, index))));
                    }
                }
                Terminator::Invoke { callee, ref arguments, returned, .. } => {
                    self.call(id, callee, arguments, &function.blocks[returned].parameters);
                }
                _ => {}
            }
        }
    }

    fn step(&mut self, id: FunctionId, instruction: &Instruction) {
        let Instruction { operation, arguments, results, .. } = instruction;
        let result = results.first().map(|&value| Node::Value(id, value));
        for (access, value) in instruction.accesses() {
            let place = self.proofs.families().place(self.module, id, instruction, access);
            match place {
                Place::Column(family, ..) if self.proofs.families().is_exposed(family) => {
                    self.telling.extend([Node::Place(place), Node::Value(id, value)]);
                }
                _ if result.is_some() => self.receive(place, id, value),
                _ => self.pass(id, value, Some(Node::Place(place))),
            }
        }
        let onward = match *operation {
            _ if instruction.accesses().next().is_some() => return,
            Operation::Call(callee) => return self.call(id, callee, arguments, results),
            Operation::NumberCompare(_) | Operation::ToDouble | Operation::Indifferent => return,
            Operation::Is(kinds)
                if kinds.contains(Kinds::SMALL) == kinds.contains(Kinds::DOUBLE) =>
            {
                return;
            }
            Operation::Refine if self.kinds(id, results[0]).contains(Kinds::MACHINE) => result,
            Operation::Number(_) | Operation::Negate => {
                let operands = self.proofs.operands(id, instruction);
                result
                    .filter(|_| is_alike(instruction, &operands, self.proofs.value(id, results[0])))
            }
            _ => None,
        };
        arguments.iter().for_each(|&value| self.pass(id, value, onward));
    }

    fn call(
        &mut self,
        id: FunctionId,
        callee: FunctionId,
        arguments: &[ValueId],
        results: &[ValueId],
    ) {
        for (index, &value) in arguments.iter().enumerate() {
            self.pass(id, value, Some(Node::Place(Place::Parameter(callee, index))));
        }
        for (index, &value) in results.iter().enumerate() {
            self.receive(Place::Result(callee, index), id, value);
        }
    }

    /// Without a target, the use is one that tells.
    fn pass(&mut self, id: FunctionId, value: ValueId, target: Option<Node>) {
        if self.kinds(id, value).contains(Kinds::MACHINE) {
            let list = match target {
                Some(target) => self.sources.entry(target).or_default(),
                None => &mut self.telling,
            };
            list.push(Node::Value(id, value));
        }
    }

    fn receive(&mut self, place: Place, id: FunctionId, value: ValueId) {
        if self.kinds(id, value).contains(Kinds::MACHINE) {
            self.sources.entry(Node::Value(id, value)).or_default().push(Node::Place(place));
        }
    }

    fn kinds(&self, id: FunctionId, value: ValueId) -> Kinds {
        self.module.functions[id].values[value].kinds()
    }
}

/// Whether the result on doubles equals that on any integers that can arrive, and is no `-0.0`.
fn is_alike(instruction: &Instruction, [left, right]: &[Proof; 2], result: Proof) -> bool {
    let is_exact = |proof: &Proof| {
        !proof.kinds.contains(Kinds::DECIMAL) && proof.range.is_within(Range::DOUBLE)
    };
    let turns_zero =
        |zero: &Proof, sign: &Proof| zero.range.contains(0) && !sign.range.is_natural();
    let keeps_sign = match instruction.operation {
        Operation::Number(NumberOperation::Add | NumberOperation::Subtract) => true,
        Operation::Number(NumberOperation::Multiply) => {
            instruction.arguments[0] == instruction.arguments[1]
                || !(turns_zero(left, right) || turns_zero(right, left))
        }
        Operation::Number(NumberOperation::Divide) => !turns_zero(left, right),
        Operation::Negate => !left.range.contains(0),
        _ => false,
    };
    keeps_sign && [left, right, &result].into_iter().all(is_exact)
}
