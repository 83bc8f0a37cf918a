//! Finds out the run-time type of a value: `is`, and the switch that every dispatch is made of.

use super::prelude::*;

impl Emitter<'_, '_, '_> {
    /// `value is target`, as a constant where the types decide.
    pub fn is(&mut self, value: &Value, target: TypeId) -> Flow<ValueId> {
        self.test(value, target, true)
    }

    /// Whether the value is one of `target` as it stands, with no conversion.
    pub fn holds(&mut self, value: &Value, target: TypeId) -> Flow<ValueId> {
        self.test(value, target, false)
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

    fn test(&mut self, value: &Value, target: TypeId, is_lenient: bool) -> Flow<ValueId> {
        if self.types.contains(target, value.ty) {
            return Ok(self.code.truth(true));
        }
        let present = self.types.without_null(value.ty);
        if self.types.contains(target, present) {
            let is_null = self.is_null(value);
            return Ok(self.code.not(is_null));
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
            return Ok(self.dispatch(task, vec![value.clone()], TypeId::BOOL)?.id());
        }
        match fitting[..] {
            [] => return Ok(self.code.truth(false)),
            [only] if only == TypeId::NONE => return Ok(self.is_null(value)),
            [only] if Kinds::NUMBER.contains(self.types.kinds(only)) => {
                return Ok(self.code.is_kind(value.id(), self.types.kinds(only)));
            }
            _ => {}
        }
        let blocks = [true, false].map(|answer| (answer, self.code.builder.block(&[])));
        let cases: Vec<_> = fitting.iter().map(|&ty| (ty, blocks[0].1)).collect();
        self.split(value, &cases, blocks[1].1);
        let mut merge = self.merge(TypeId::BOOL);
        for (answer, block) in blocks {
            self.code.builder.switch_to(block);
            let answer = self.boolean(answer);
            self.arrive(&mut merge, Ok(answer));
        }
        Ok(self.resume(merge)?.id())
    }
}
