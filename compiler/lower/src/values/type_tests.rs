//! Finds out the run-time type of a value: `is`, and the switch that every dispatch is made of.

use crate::prelude::*;

impl Emitter<'_, '_, '_> {
    /// `value is target`, as a constant where the types decide.
    pub fn is(&mut self, value: &Value, target: TypeId) -> Flow<ValueId> {
        self.test(value, target, true)
    }

    /// Whether the value is one of `target` as it stands, with no conversion.
    pub fn holds(&mut self, value: &Value, target: TypeId) -> Flow<ValueId> {
        self.test(value, target, false)
    }

    /// Whether `is` accepts an exact type that `target` does not contain, found in a value of `source`.
    /// A tuple may have other names or narrower members, and any numeric `object` is a `number`.
    pub fn passes_for(&mut self, exact: TypeId, target: TypeId, source: TypeId) -> bool {
        let shared = &mut *self.shared;
        shared.alternatives(target).into_iter().any(|target| {
            match (shared.members_of_tuple(exact), shared.members_of_tuple(target)) {
                (Some(given), Some(wanted)) => {
                    given.len() == wanted.len()
                        && given
                            .iter()
                            .zip(&wanted)
                            .all(|(&given, &wanted)| shared.contains(wanted, given))
                }
                _ => {
                    target == TypeId::NUMBER
                        && shared.is_numeric(exact)
                        && shared.contains(source, TypeId::OBJECT)
                }
            }
        })
    }

    /// Whether [`Self::passes_for`] can hold for something in `source`.
    pub fn may_pass_for(&mut self, source: TypeId, target: TypeId) -> bool {
        let is_dynamic = self.shared.contains(source, TypeId::OBJECT);
        self.shared.alternatives(target).into_iter().any(|target| {
            matches!(self.shared.kind(target), Type::Tuple(_))
                || (is_dynamic && target == TypeId::NUMBER)
        })
    }

    /// Ends the current path in the block of the value's exact type, or else in `otherwise`.
    pub fn split(&mut self, value: &Value, cases: &[(TypeId, BlockId)], otherwise: BlockId) {
        let (mut scalars, mut references) = (Vec::new(), Vec::new());
        for &(ty, block) in cases {
            let matches = match self.shared.kinds(ty) {
                _ if ty == value.ty && self.shared.is_exact(ty) => {
                    return self.builder.jump(block, &[]);
                }
                Kinds::SCALAR => {
                    scalars.push((self.shared.types.scalar_index(ty).into(), block.into()));
                    continue;
                }
                Kinds::REFERENCE => {
                    references.push((ty, block));
                    continue;
                }
                Kinds::NULL => self.is_null(value),
                kinds => self.is_kind(value.id(), kinds),
            };
            let next = self.builder.block(&[]);
            self.builder.branch(matches, block, next);
            self.builder.switch_to(next);
        }
        if !references.is_empty() {
            let next = self.builder.block(&[]);
            let has_null_case = cases.iter().any(|&(ty, _)| ty == TypeId::NONE);
            self.split_references(value, &references, has_null_case, next, otherwise);
            self.builder.switch_to(next);
        }
        if scalars.is_empty() {
            return self.builder.jump(otherwise, &[]);
        }
        let (is_scalar, block) = (self.is_kind(value.id(), Kinds::SCALAR), self.builder.block(&[]));
        self.builder.branch(is_scalar, block, otherwise);
        self.builder.switch_to(block);
        let index = self.builder.value(Operation::ScalarIndex, &[value.id()], Repr::I32);
        self.builder.terminate(Terminator::Switch(index, scalars, otherwise.into()));
    }

    fn split_references(
        &mut self,
        value: &Value,
        cases: &[(TypeId, BlockId)],
        is_null_handled: bool,
        if_unboxed: BlockId,
        otherwise: BlockId,
    ) {
        let is_tagged = self.builder.type_of(value.id()).is_tagged();
        if is_tagged || (self.shared.is_nullable(value.ty) && !is_null_handled) {
            let is_reference = if is_tagged {
                self.is_kind(value.id(), Kinds::REFERENCE)
            } else {
                let is_null = self.is_null(value);
                self.not(is_null)
            };
            let block = self.builder.block(&[]);
            self.builder.branch(is_reference, block, if_unboxed);
            self.builder.switch_to(block);
        }
        let mut possible = self.shared.alternatives(value.ty);
        possible.retain(|ty| self.shared.kinds(*ty).intersects(Kinds::REFERENCE));
        if let ([only], [(ty, block)]) = (&possible[..], cases)
            && only == ty
            && self.shared.is_exact(*only)
        {
            return self.builder.jump(*block, &[]);
        }
        let reference =
            if is_tagged { self.unpack(Kind::Reference, value.id()) } else { value.id() };
        let mut edges = Vec::new();
        for &(ty, block) in cases {
            edges.extend(self.shared.shapes(ty).into_iter().map(|shape| (shape, block.into())));
        }
        self.builder.terminate(Terminator::Dispatch(reference, edges, otherwise.into()));
    }

    fn test(&mut self, value: &Value, target: TypeId, is_lenient: bool) -> Flow<ValueId> {
        if self.shared.contains(target, value.ty) {
            return Ok(self.boolean(true).id());
        }
        let present = self.shared.without_null(value.ty);
        if self.shared.contains(target, present) {
            let is_null = self.is_null(value);
            return Ok(self.not(is_null));
        }
        let is_lenient = is_lenient && self.may_pass_for(value.ty, target);
        let mut fitting = Vec::new();
        for alternative in self.shared.alternatives(target) {
            if self.may_hold(value.ty, alternative) {
                fitting.push(alternative);
            }
        }
        let is_plain = |ty: &TypeId| {
            self.shared.is_exact(*ty) && !matches!(self.shared.kind(*ty), Type::Function(..))
        };
        if !fitting.iter().all(is_plain) || is_lenient {
            let task = Task::Is { target, is_lenient };
            return Ok(self.dispatch(task, vec![value.clone()], TypeId::BOOL)?.id());
        }
        match fitting[..] {
            [] => return Ok(self.boolean(false).id()),
            [only] if only == TypeId::NONE => return Ok(self.is_null(value)),
            [only] if Kinds::NUMBER.contains(self.shared.kinds(only)) => {
                return Ok(self.is_kind(value.id(), self.shared.kinds(only)));
            }
            _ => {}
        }
        let blocks = [true, false].map(|answer| (answer, self.builder.block(&[])));
        let cases: Vec<_> = fitting.iter().map(|&ty| (ty, blocks[0].1)).collect();
        self.split(value, &cases, blocks[1].1);
        let mut merge = self.merge(TypeId::BOOL);
        for (answer, block) in blocks {
            self.builder.switch_to(block);
            let answer = self.boolean(answer);
            self.arrive(&mut merge, Ok(answer));
        }
        Ok(self.resume(merge)?.id())
    }

    /// Whether some value of `source` might be one of `target`, which is no union.
    fn may_hold(&mut self, source: TypeId, target: TypeId) -> bool {
        self.shared.alternatives(source).into_iter().any(|source| {
            self.shared.contains(source, target)
                || self.shared.contains(target, source)
                || (!self.shared.is_exact(source) && !self.shared.is_exact(target))
        })
    }
}
