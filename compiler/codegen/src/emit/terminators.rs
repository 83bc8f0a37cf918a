//! Translates the end of a block: jumps, switches, returns and exceptions.

use collie_abi::layout::index::STRING;
use collie_mir::ir::{BlockId, Edge, FunctionId, Shape, Terminator, Type, ValueId};
use inkwell::IntPredicate;
use inkwell::basic_block::BasicBlock;
use inkwell::values::InstructionOpcode as Opcode;

use super::body::Body;
use super::code::{Odds, built};
use super::imports::Unstable;
use super::value::{Word, Words, truncated};

impl<'ctx> Body<'_, 'ctx> {
    pub fn terminator(&self, terminator: &Terminator) {
        let (code, unit) = (&self.code, self.code.unit);
        match terminator {
            Terminator::Jump(edge) => code.jump(self.direct(edge)),
            Terminator::Branch(condition, yes, no) => self.branch(*condition, yes, no),
            Terminator::Switch(subject, cases, default) => {
                let cases = cases.iter().map(|(key, edge)| (vec![*key as u64], edge));
                self.switch(self.value(*subject).plain(), cases, default);
            }
            Terminator::Dispatch(object, cases, default) => self.dispatch(*object, cases, default),
            Terminator::Invoke { callee, arguments, returned, threw } => {
                self.invoke(*callee, arguments, *returned, *threw);
            }
            Terminator::Return(results) => {
                let mut words = self.words(results);
                if unit.plan.throwing.contains(self.id) {
                    words.extend(unit.zeroes(Type::Reference));
                }
                code.finish(&words);
            }
            Terminator::Throw(exception) => {
                let results = self.function.results.iter().flat_map(|&ty| unit.zeroes(ty));
                let words: Words<'_> = results.chain([self.value(*exception).plain()]).collect();
                code.finish(&words);
            }
            Terminator::Unreachable => code.trap(),
        }
    }

    fn branch(&self, condition: ValueId, yes: &Edge, no: &Edge) {
        let odds = match (self.is_cold(yes), self.is_cold(no)) {
            (true, false) => Odds::Unlikely,
            (false, true) => Odds::Likely,
            _ => Odds::Unknown,
        };
        let other = if yes.target == no.target { self.detour(no) } else { self.direct(no) };
        self.code.branch(self.value(condition).plain(), odds, self.direct(yes), other);
    }

    fn dispatch(&self, object: ValueId, cases: &[(Shape, Edge)], default: &Edge) {
        let (code, unit) = (&self.code, self.code.unit);
        let shapes: Vec<_> = cases.iter().map(|&(shape, _)| shape).collect();
        let mut keys = unit.plan.numbering.dispatch(unit.mir, &shapes);
        let text_case = shapes.iter().position(|&shape| shape == Shape::Text);
        let (mut subject, mut first) = (code.layout_index(self.value(object).plain()), 0);
        // A part counts from its first case, whose number it loads. That of strings is fixed.
        match keys.iter().flatten().min().filter(|_| unit.has_only_code()) {
            Some(&least) => {
                if let Some(case) = text_case {
                    let is_other = code.compare_with(IntPredicate::NE, subject, STRING.into());
                    code.require(is_other, Odds::Unknown, "object", self.detour(&cases[case].1));
                }
                first = least;
                let base = code.unstable(Unstable::LayoutIndex(first));
                subject = code.binary(Opcode::Sub, subject, base);
            }
            None => text_case.into_iter().for_each(|case| keys[case].push(STRING)),
        }
        let keys = keys.iter().map(|keys| keys.iter().map(|key| (key - first).into()).collect());
        self.switch(subject, keys.zip(cases.iter().map(|(_, edge)| edge)), default);
    }

    fn switch<'e>(
        &self,
        subject: Word<'ctx>,
        cases: impl Iterator<Item = (Vec<u64>, &'e Edge)>,
        default: &Edge,
    ) {
        let mut arms = Vec::new();
        let mut are_cold = vec![self.is_cold(default)];
        for (keys, edge) in cases.filter(|(keys, _)| !keys.is_empty()) {
            let target = self.detour(edge);
            for key in keys {
                arms.push((truncated(subject.get_type(), key).into_int_value(), target));
                are_cold.push(self.is_cold(edge));
            }
        }
        let (subject, default) = (subject.into_int_value(), self.detour(default));
        self.code.weigh(built(self.code.builder.build_switch(subject, default, &arms)), &are_cold);
    }

    fn invoke(&self, callee: FunctionId, arguments: &[ValueId], returned: BlockId, threw: BlockId) {
        let code = &self.code;
        let results = self.call(callee, arguments);
        self.pass(returned, &results);
        match results.last().filter(|_| code.unit.plan.throwing.contains(callee)) {
            Some(&exception) => {
                self.pass(threw, &[exception]);
                let [threw, returned] = [threw, returned].map(|block| self.start_of(block));
                code.branch(code.is_not_null(exception), Odds::Unlikely, threw, returned);
            }
            None => code.jump(self.start_of(returned)),
        }
    }

    /// The target of an edge that is the only one from the current block to there.
    fn direct(&self, edge: &Edge) -> BasicBlock<'ctx> {
        self.pass(edge.target, &self.words(&edge.arguments));
        self.start_of(edge.target)
    }

    /// A block that follows an edge. LLVM's phis cannot tell two edges from one block apart.
    fn detour(&self, edge: &Edge) -> BasicBlock<'ctx> {
        if edge.arguments.is_empty() {
            return self.start_of(edge.target);
        }
        let code = &self.code;
        let (current, detour) = (code.current_block(), code.block("case"));
        code.enter(detour);
        code.jump(self.direct(edge));
        code.enter(current);
        detour
    }

    fn is_cold(&self, edge: &Edge) -> bool {
        self.function.blocks[edge.target].is_cold
    }
}
