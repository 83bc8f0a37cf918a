//! Follows the iteration of a loop in which every element is a double, and notes what it computes.

use collie_abi::layout::compact;
use cranelift_entity::{PrimaryMap, entity_impl};
use rustc_hash::FxHashMap;

use super::LANES;
use crate::passes::preheader::Writer;
use collie_mir::ir::*;

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct NodeId(u32);
entity_impl!(NodeId);

/// How an iteration gets one of its doubles.
pub enum Node {
    Invariant(ValueId),
    Load(Element),
    Apply(Operation, Vec<NodeId>),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Element {
    pub layout: LayoutId,
    pub list: ValueId,
    /// In the first iteration of a batch.
    pub index: ValueId,
    /// Whether the index goes up by one in each iteration, or else stays.
    pub moves: bool,
    pub is_word: bool,
}

pub struct Assignment {
    pub element: Element,
    pub node: NodeId,
    /// The nodes from this one on come after the store.
    pub next_node: NodeId,
}

/// What a value of the loop is. The values in here are those of the batch.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Term {
    Invariant(ValueId),
    /// The counter plus something invariant, in the first iteration of a batch.
    Index(ValueId),
    /// In any form: bare, tagged, as a word, or as its bits.
    Double(NodeId),
    Truth(bool),
    Unknown,
}

pub struct Iteration<'a> {
    /// It has the guards under which all iterations of a batch go this way.
    pub writer: Writer<'a>,
    pub nodes: PrimaryMap<NodeId, Node>,
    pub stores: Vec<Assignment>,
    terms: FxHashMap<ValueId, Term>,
    module: &'a Module,
    constants: &'a Constants,
}

impl<'a> Iteration<'a> {
    /// Gives `None` unless the iteration does nothing but store doubles, and add 1 to the parameter
    /// with the number `counter`.
    pub fn follow(
        function: &'a mut Function,
        body: &[BlockId],
        counter: usize,
        module: &'a Module,
        constants: &'a Constants,
    ) -> Option<Iteration<'a>> {
        let blocks = &function.blocks;
        let mut iteration = Iteration {
            writer: Writer::new(&mut function.values, &blocks[body[0]]),
            nodes: PrimaryMap::new(),
            stores: Vec::new(),
            terms: FxHashMap::default(),
            module,
            constants,
        };
        let starts = iteration.writer.preheader.starts.clone();
        if iteration.writer.values[starts[counter]] != Type::I64 {
            return None;
        }
        let terms_at = |index| -> Vec<_> {
            let term =
                |(at, &it)| if at == counter { Term::Index(index) } else { Term::Invariant(it) };
            starts.iter().enumerate().map(term).collect()
        };
        let one = iteration.writer.int(1);
        let next = iteration.offset(IntOperation::Add, starts[counter], one);

        let (mut block, mut passed) = (&blocks[body[0]], terms_at(starts[counter]));
        for _ in body {
            iteration.terms.extend(block.parameters.iter().copied().zip(passed));
            for instruction in &block.instructions {
                let term = iteration.step(instruction)?;
                let terms = [term, Term::Unknown].into_iter().cycle();
                iteration.terms.extend(instruction.results.iter().copied().zip(terms));
            }
            let stays = |edge: &Edge| body.contains(&edge.target) && !blocks[edge.target].is_cold;
            let edge = iteration.choose(&block.terminator, stays).filter(|edge| stays(edge))?;
            passed = edge.arguments.iter().map(|&value| iteration.term(value)).collect();
            if edge.target == body[0] {
                return (passed == terms_at(next)).then_some(iteration);
            }
            block = &blocks[edge.target];
        }
        None
    }

    fn term(&mut self, value: ValueId) -> Term {
        match self.constants[value] {
            Some(constant) => {
                let ty = self.writer.values[value];
                Term::Invariant(self.writer.value(Operation::Constant(constant), &[], ty))
            }
            None => self.terms.get(&value).copied().unwrap_or(Term::Invariant(value)),
        }
    }

    /// Gives the term of the first result, or `None` for an effect that a batch cannot have.
    fn step(&mut self, instruction: &Instruction) -> Option<Term> {
        use Operation::*;
        use Term::{Double, Index, Invariant, Truth, Unknown};
        let Instruction { operation, arguments, results, .. } = instruction;
        let terms: Vec<_> = arguments.iter().map(|&value| self.term(value)).collect();
        Some(match (*operation, &terms[..]) {
            (
                ListStore(layout, _) | ListStoreWord(layout, _),
                &[Invariant(list), at @ Index(_), term],
            ) => {
                let element = self.element(layout, list, at)?;
                // A plain store to a word may have to release the old one.
                if element.is_word != matches!(operation, ListStoreWord(..)) {
                    return None;
                }
                let node = self.node(arguments[2], term)?;
                self.stores.push(Assignment { element, node, next_node: self.nodes.next_key() });
                Unknown
            }
            _ if self.module.has_effect(*operation) || results.len() > 2 => return None,
            (ListLoad(layout, _), &[Invariant(list), at]) => {
                let element = self.element(layout, list, at)?;
                let stored = self.stores.iter().rfind(|store| store.element == element);
                Double(stored.map_or_else(|| self.nodes.push(Node::Load(element)), |it| it.node))
            }
            (Refine, &[term]) | (Select, &[Truth(true), term, _] | &[Truth(false), _, term]) => {
                term
            }
            (
                Pack(Kind::Double) | Unpack(Kind::Double) | Compress(Kind::Double) | ToDouble,
                &[term @ Double(_)],
            )
            | (Cast(self::Cast::Bits), &[term @ Double(_)]) => term,
            (Is(kinds), [Double(_)]) => Truth(kinds.contains(Kinds::DOUBLE)),
            (IntCompare(Condition::Less, Signedness::Signed), &[Double(node), _])
                if self.is_tested(node) && self.is_first_prefix(arguments[1]) =>
            {
                Truth(true)
            }
            (Float(_) | FloatUnary(_), _) if terms.iter().any(|it| matches!(it, Double(_))) => {
                let nodes = arguments.iter().zip(&terms).map(|(&it, &term)| self.node(it, term));
                let operands = nodes.collect::<Option<_>>()?;
                Double(self.nodes.push(Node::Apply(*operation, operands)))
            }
            (Int(operation) | Overflowing(operation), &[left, right]) => {
                self.on_integers(operation.wrapping().unwrap_or(operation), left, right)
            }
            (IntCompare(condition, signedness), &[Index(index), Invariant(limit)]) => {
                self.holds_throughout(index, (condition, signedness), limit)
            }
            (IntCompare(condition, signedness), &[Invariant(limit), Index(index)]) => {
                self.holds_throughout(index, (condition.swapped(), signedness), limit)
            }
            (Pack(_) | Unpack(_) | Is(_) | Cast(_) | IntCompare(..), _)
            | (Float(_) | FloatUnary(_) | FloatCompare(_), _) => {
                let invariant =
                    |term: &Term| if let Invariant(value) = *term { Some(value) } else { None };
                let ty = self.writer.values[results[0]];
                match terms.iter().map(invariant).collect::<Option<Values>>() {
                    Some(operands) => Invariant(self.writer.value(*operation, &operands, ty)),
                    None => Unknown,
                }
            }
            _ => Unknown,
        })
    }

    pub fn is_word(&self, node: NodeId) -> bool {
        matches!(self.nodes[node], Node::Load(Element { is_word: true, .. }))
    }

    /// Whether the batch goes ahead only if it is no NaN.
    fn is_tested(&self, node: NodeId) -> bool {
        self.is_word(node) || self.stores.iter().any(|store| store.node == node)
    }

    fn is_first_prefix(&self, value: ValueId) -> bool {
        self.constants[value] == Some(Constant::Int(compact::FIRST as i64))
    }

    fn element(&self, layout: LayoutId, list: ValueId, at: Term) -> Option<Element> {
        let (Term::Index(index) | Term::Invariant(index)) = at else { return None };
        let [column] = &self.module.layouts[layout].slots[..] else { return None };
        let is_word = column.ty == Type::Compact(Kind::Double);
        let element = Element { layout, list, index, moves: at == Term::Index(index), is_word };
        (is_word || column.ty == Type::F64).then_some(element)
    }

    fn node(&mut self, value: ValueId, term: Term) -> Option<NodeId> {
        match term {
            Term::Double(node) => Some(node),
            Term::Invariant(invariant) if self.writer.values[value] == Type::F64 => {
                Some(self.nodes.push(Node::Invariant(invariant)))
            }
            _ => None,
        }
    }

    fn on_integers(&mut self, operation: IntOperation, left: Term, right: Term) -> Term {
        use IntOperation::{Add, Multiply, Subtract};
        match (operation, left, right) {
            (Add | Subtract, Term::Index(index), Term::Invariant(offset))
            | (Add, Term::Invariant(offset), Term::Index(index)) => {
                Term::Index(self.offset(operation, index, offset))
            }
            (Add | Subtract | Multiply, Term::Invariant(left), Term::Invariant(right)) => {
                Term::Invariant(self.offset(operation, left, right))
            }
            _ => Term::Unknown,
        }
    }

    fn offset(&mut self, operation: IntOperation, left: ValueId, right: ValueId) -> ValueId {
        self.writer.value(Operation::Int(operation), &[left, right], self.writer.values[left])
    }

    /// Guards that an index stays under a limit to the end of the batch.
    fn holds_throughout(
        &mut self,
        index: ValueId,
        (condition, signedness): (Condition, Signedness),
        limit: ValueId,
    ) -> Term {
        let (truth, below) = match condition {
            Condition::Less | Condition::LessOrEqual => (true, condition),
            Condition::Greater | Condition::GreaterOrEqual => (false, condition.negated()),
            Condition::Equal | Condition::NotEqual => return Term::Unknown,
        };
        // The distance to the limit cannot overflow, as the last index could.
        let (room, last) =
            (self.offset(IntOperation::Subtract, limit, index), self.writer.int(LANES - 1));
        for (signedness, pair) in
            [(signedness, [index, limit]), (Signedness::Unsigned, [last, room])]
        {
            let holds =
                self.writer.value(Operation::IntCompare(below, signedness), &pair, Type::Bool);
            self.writer.require(holds, true);
        }
        Term::Truth(truth)
    }

    /// Of two sides that both stay in the loop, `version` has put the likelier first.
    fn choose<'b>(
        &mut self,
        terminator: &'b Terminator,
        stays: impl Fn(&Edge) -> bool,
    ) -> Option<&'b Edge> {
        let (condition, yes, no) = match terminator {
            Terminator::Jump(edge) => return Some(edge),
            Terminator::Branch(condition, yes, no) => (*condition, yes, no),
            _ => return None,
        };
        let truth = match self.term(condition) {
            Term::Truth(truth) => truth,
            Term::Invariant(invariant) => {
                self.writer.require(invariant, stays(yes));
                stays(yes)
            }
            _ => return None,
        };
        Some(if truth { yes } else { no })
    }
}
