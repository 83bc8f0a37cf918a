//! Finds out the run-time type of a value: `is`, and the switch that every dispatch is made of.

use super::prelude::*;

/// How to find out whether a value is of a type.
enum Test {
    /// This `Bool` tells.
    Made(ValueId),
    /// It takes a switch, to see whether the value has one of these exact types.
    OneOf(Vec<TypeId>),
}

impl Emitter<'_, '_, '_> {
    /// `value is target`, as a constant where the types decide.
    pub fn is(&mut self, value: &Value, target: TypeId) -> Flow<ValueId> {
        let test = self.test(value, target, true)?;
        self.outcome(value, test)
    }

    /// Ends the current path at one of two junctions, by `value is target`.
    pub fn fork_on_type(
        &mut self,
        value: &Value,
        target: TypeId,
        if_true: &mut Junction,
        if_false: &mut Junction,
    ) {
        match self.test(value, target, true) {
            Ok(Test::Made(holds)) => self.code.fork(holds, if_true, if_false),
            Ok(Test::OneOf(types)) => self.fork_on_exact(value, &types, if_true, if_false),
            Err(_diverged) => {}
        }
    }

    /// Whether the value is one of `target` as it stands, with no conversion.
    pub fn holds(&mut self, value: &Value, target: TypeId) -> Flow<ValueId> {
        let test = self.test(value, target, false)?;
        self.outcome(value, test)
    }

    /// Ends the current path in the block of the value's exact type, or else in `otherwise`.
    pub fn split(&mut self, value: &Value, cases: &[(TypeId, BlockId)], otherwise: BlockId) {
        let (mut scalars, mut references) = (Vec::new(), Vec::new());
        for &(ty, block) in cases {
            let matches = match self.types.kinds(ty) {
                _ if ty == value.ty && self.types.is_exact(ty) => {
                    return self.code.builder.jump(block, &[]);
                }
                Kinds::SCALAR => {
                    scalars.push((self.types.scalar_index(ty).into(), block.into()));
                    continue;
                }
                Kinds::REFERENCE => {
                    references.push((ty, block));
                    continue;
                }
                Kinds::NULL => self.is_null(value),
                kinds => self.code.is_kind(value.id(), kinds),
            };
            let next = self.code.builder.block(&[]);
            self.code.builder.branch(matches, block, next);
            self.code.builder.switch_to(next);
        }
        if !references.is_empty() {
            let next = self.code.builder.block(&[]);
            let has_null_case = cases.iter().any(|&(ty, _)| ty == TypeId::NONE);
            self.split_references(value, &references, has_null_case, next, otherwise);
            self.code.builder.switch_to(next);
        }
        if scalars.is_empty() {
            return self.code.builder.jump(otherwise, &[]);
        }
        let (is_scalar, block) =
            (self.code.is_kind(value.id(), Kinds::SCALAR), self.code.builder.block(&[]));
        self.code.builder.branch(is_scalar, block, otherwise);
        self.code.builder.switch_to(block);
        let index = self.code.builder.value(Operation::ScalarIndex, &[value.id()], Repr::I32);
        self.code.builder.terminate(Terminator::Switch(index, scalars, otherwise.into()));
    }

    fn split_references(
        &mut self,
        value: &Value,
        cases: &[(TypeId, BlockId)],
        is_null_handled: bool,
        if_unboxed: BlockId,
        otherwise: BlockId,
    ) {
        let is_tagged = self.code.builder.type_of(value.id()).is_tagged();
        if is_tagged || (self.types.is_nullable(value.ty) && !is_null_handled) {
            let is_reference = if is_tagged {
                self.code.is_kind(value.id(), Kinds::REFERENCE)
            } else {
                let is_null = self.is_null(value);
                self.code.not(is_null)
            };
            let block = self.code.builder.block(&[]);
            self.code.builder.branch(is_reference, block, if_unboxed);
            self.code.builder.switch_to(block);
        }
        let mut possible = self.types.alternatives(value.ty);
        possible.retain(|ty| self.types.kinds(*ty).intersects(Kinds::REFERENCE));
        if let ([only], [(ty, block)]) = (&possible[..], cases)
            && only == ty
            && self.types.is_exact(*only)
        {
            return self.code.builder.jump(*block, &[]);
        }
        let reference =
            if is_tagged { self.code.unpack(Kind::Reference, value.id()) } else { value.id() };
        let mut edges = Vec::new();
        for &(ty, block) in cases {
            edges.extend(
                self.tables
                    .universe
                    .shapes(self.types, &mut self.tables.layouts, ty)
                    .into_iter()
                    .map(|shape| (shape, block.into())),
            );
        }
        self.code.builder.terminate(Terminator::Dispatch(reference, edges, otherwise.into()));
    }

    fn test(&mut self, value: &Value, target: TypeId, is_lenient: bool) -> Flow<Test> {
        if self.types.contains(target, value.ty) {
            return Ok(Test::Made(self.code.truth(true)));
        }
        let present = self.types.without_null(value.ty);
        if self.types.contains(target, present) {
            let is_null = self.is_null(value);
            return Ok(Test::Made(self.code.not(is_null)));
        }
        let is_lenient = is_lenient && self.types.may_pass_for(value.ty, target);
        let mut fitting = Vec::new();
        for alternative in self.types.alternatives(target) {
            if self.types.may_hold(value.ty, alternative) {
                fitting.push(alternative);
            }
        }
        let is_plain = |ty: &TypeId| {
            self.types.is_exact(*ty) && !matches!(self.types.kind(*ty), Type::Function(..))
        };
        if !fitting.iter().all(is_plain) || is_lenient {
            let task = Task::Is { target, is_lenient };
            return Ok(Test::Made(self.dispatch(task, vec![value.clone()], TypeId::BOOL)?.id()));
        }
        match fitting[..] {
            [] => return Ok(Test::Made(self.code.truth(false))),
            [only] if only == TypeId::NONE => return Ok(Test::Made(self.is_null(value))),
            [only] if Kinds::NUMBER.contains(self.types.kinds(only)) => {
                return Ok(Test::Made(self.code.is_kind(value.id(), self.types.kinds(only))));
            }
            _ => {}
        }
        Ok(Test::OneOf(fitting))
    }

    fn outcome(&mut self, value: &Value, test: Test) -> Flow<ValueId> {
        let types = match test {
            Test::Made(holds) => return Ok(holds),
            Test::OneOf(types) => types,
        };
        let (mut if_true, mut if_false) = (self.code.junction(), self.code.junction());
        self.fork_on_exact(value, &types, &mut if_true, &mut if_false);
        let mut merge = self.merge(TypeId::BOOL);
        for (junction, answer) in [(if_true, true), (if_false, false)] {
            let answer = self.code.enter(junction).map(|()| self.boolean(answer));
            self.arrive(&mut merge, answer);
        }
        Ok(self.resume(merge)?.id())
    }

    fn fork_on_exact(
        &mut self,
        value: &Value,
        types: &[TypeId],
        if_true: &mut Junction,
        if_false: &mut Junction,
    ) {
        let cases: Vec<_> = types.iter().map(|&ty| (ty, if_true.block)).collect();
        self.split(value, &cases, if_false.block);
        (if_true.is_reached, if_false.is_reached) = (true, true);
    }
}
