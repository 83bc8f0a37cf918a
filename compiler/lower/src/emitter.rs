//! The state of one function while it is emitted, and the small steps that all code is made of.

use collie_sema::tree::TypeParameterId;

use super::code::{Binding, Scope, Shown};
use super::prelude::*;
use collie_mir::builder::Builder;

pub struct Emitter<'l, 'c, 's> {
    pub shared: &'l mut Lowering<'c, 's>,
    pub builder: Builder,
    pub result: TypeId,
    pub type_parameters: Vec<TypeParameterId>,
    pub type_arguments: Vec<TypeId>,
    /// The hidden last parameter of library code: the place in the user's code that called it.
    pub site: Option<ValueId>,
    pub bindings: FxHashMap<VariableId, Binding>,
    /// The variables that nested functions use.
    pub captured: FxHashSet<VariableId>,
    pub scopes: Vec<Scope>,
    pub shown: Vec<Shown>,
    id: ir::FunctionId,
    constants: FxHashMap<ValueId, Constant>,
}

/// A Collie value: none, one or several MIR values, by the representation of its type.
#[derive(Clone)]
pub struct Value {
    pub ty: TypeId,
    pub parts: Values,
}

/// Control does not get past this point, so nothing after it is lowered.
pub struct Diverges;

pub type Flow<T = Value> = Result<T, Diverges>;

/// A block where several paths meet, each with a value.
pub struct Merge {
    pub block: BlockId,
    pub ty: TypeId,
    pub is_reached: bool,
}

impl Value {
    pub fn new(ty: TypeId, id: ValueId) -> Value {
        Value { ty, parts: Values::from_elem(id, 1) }
    }

    /// The only part of a value that is not a tuple or `none`.
    pub fn id(&self) -> ValueId {
        self.parts[0]
    }
}

impl<'l, 'c, 's> Emitter<'l, 'c, 's> {
    /// Starts the body of a declared function anew.
    pub fn new(shared: &'l mut Lowering<'c, 's>, id: ir::FunctionId, result: TypeId) -> Self {
        let declared = &shared.module.functions[id];
        let parameters: Vec<_> =
            declared.parameters().iter().map(|&value| declared.values[value]).collect();
        let function = ir::Function {
            position: declared.position,
            in_library: declared.in_library,
            inlining: declared.inlining,
            ..ir::Function::new(declared.name.clone(), &parameters, &declared.results)
        };
        Emitter {
            site: function.parameters().last().copied().filter(|_| shared.takes_site.contains(&id)),
            shared,
            builder: Builder::new(function),
            result,
            type_parameters: Vec::new(),
            type_arguments: Vec::new(),
            bindings: FxHashMap::default(),
            captured: FxHashSet::default(),
            scopes: Vec::new(),
            shown: Vec::new(),
            id,
            constants: FxHashMap::default(),
        }
    }

    /// Returns the value, if control gets here, and puts the function into the module.
    pub fn finish(mut self, result: Flow) {
        if let Ok(value) = result.and_then(|value| self.widen(value, self.result)) {
            self.keep_shown(0);
            self.builder.terminate(Terminator::Return(value.parts));
        }
        self.shared.module.functions[self.id] = self.builder.finish();
    }
}

impl Emitter<'_, '_, '_> {
    /// A type of the tree, with this instance's type arguments filled in.
    pub fn concrete(&mut self, ty: TypeId) -> TypeId {
        if self.type_parameters.is_empty() {
            return ty;
        }
        self.shared.instantiator.substitute(ty, &self.type_parameters, &self.type_arguments)
    }

    pub fn concrete_callee(&mut self, callee: &Callee) -> Callee {
        let type_arguments = callee.type_arguments.iter().map(|&ty| self.concrete(ty)).collect();
        Callee { function: callee.function, type_arguments }
    }

    /// Cuts a run of parts into values of these types.
    pub fn group(&mut self, types: &[TypeId], parts: &[ValueId]) -> Vec<Value> {
        let mut rest = parts.iter().copied();
        let mut next =
            |ty| Value { ty, parts: rest.by_ref().take(self.shared.parts(ty).len()).collect() };
        types.iter().map(|&ty| next(ty)).collect()
    }

    pub fn constant(&mut self, constant: Constant, repr: Repr) -> ValueId {
        let id = self.builder.constant(constant, repr);
        self.constants.insert(id, constant);
        id
    }

    /// An integer constant, wrapped to the width of its type.
    pub fn int(&mut self, value: i64, repr: Repr) -> ValueId {
        let unused = 64 - repr.int_bits().unwrap_or(64);
        self.constant(Constant::Int(value << unused >> unused), repr)
    }

    pub fn boolean(&mut self, value: bool) -> Value {
        Value::new(TypeId::BOOL, self.int(value.into(), Repr::Bool))
    }

    pub fn nothing(&self) -> Value {
        Value { ty: TypeId::NONE, parts: Values::new() }
    }

    pub fn vacant(&mut self, ty: TypeId) -> Value {
        let reprs = self.shared.parts(ty);
        let parts = reprs.iter().map(|&repr| self.constant(Constant::Vacant, repr)).collect();
        Value { ty, parts }
    }

    pub fn known(&self, id: ValueId) -> Option<Constant> {
        self.constants.get(&id).copied()
    }

    pub fn known_int(&self, id: ValueId) -> Option<i64> {
        match self.known(id)? {
            Constant::Int(value) => Some(value),
            _ => None,
        }
    }

    pub fn int_operation(&mut self, op: IntOperation, left: ValueId, right: ValueId) -> ValueId {
        let repr = self.builder.type_of(left);
        self.builder.value(Operation::Int(op), &[left, right], repr)
    }

    pub fn int_operation_with(&mut self, op: IntOperation, left: ValueId, right: i64) -> ValueId {
        let right = self.int(right, self.builder.type_of(left));
        self.int_operation(op, left, right)
    }

    pub fn int_compare(
        &mut self,
        condition: Condition,
        signedness: ir::Signedness,
        left: ValueId,
        right: ValueId,
    ) -> ValueId {
        self.builder.value(Operation::IntCompare(condition, signedness), &[left, right], Repr::Bool)
    }

    pub fn int_compare_with(
        &mut self,
        condition: Condition,
        signedness: ir::Signedness,
        left: ValueId,
        right: i64,
    ) -> ValueId {
        let right = self.int(right, self.builder.type_of(left));
        self.int_compare(condition, signedness, left, right)
    }

    pub fn not(&mut self, condition: ValueId) -> ValueId {
        match self.known_int(condition) {
            Some(value) => self.boolean(value == 0).id(),
            None => self.int_operation_with(IntOperation::Xor, condition, 1),
        }
    }

    pub fn cast(&mut self, cast: Cast, value: ValueId, to: Repr) -> ValueId {
        self.builder.value(Operation::Cast(cast), &[value], to)
    }

    /// Extends or truncates an integer or a `Bool`.
    pub fn resize(&mut self, value: ValueId, signedness: ir::Signedness, to: Repr) -> ValueId {
        match self.builder.type_of(value).int_bits().cmp(&to.int_bits()) {
            std::cmp::Ordering::Less => self.cast(Cast::Extend(signedness), value, to),
            std::cmp::Ordering::Equal => value,
            std::cmp::Ordering::Greater => self.cast(Cast::Truncate, value, to),
        }
    }

    pub fn select(&mut self, condition: ValueId, if_true: ValueId, if_false: ValueId) -> ValueId {
        let repr = self.builder.type_of(if_true);
        self.builder.value(Operation::Select, &[condition, if_true, if_false], repr)
    }

    pub fn unreachable<T>(&mut self) -> Flow<T> {
        self.builder.terminate(Terminator::Unreachable);
        Err(Diverges)
    }

    /// Reports something that the checker or the library should have ruled out.
    pub fn fault<T>(&mut self, what: &str) -> Flow<T> {
        self.shared.report_fault(what, &self.builder.function.name);
        self.unreachable()
    }

    pub fn merge(&mut self, ty: TypeId) -> Merge {
        let block = self.builder.block(&self.shared.parts(ty));
        Merge { block, ty, is_reached: false }
    }

    /// A merge without a value.
    pub fn junction(&mut self) -> Merge {
        self.merge(TypeId::NONE)
    }

    /// Ends the current path at the merge, unless it has diverged.
    pub fn arrive(&mut self, merge: &mut Merge, value: Flow) {
        if let Ok(value) = value.and_then(|value| self.widen(value, merge.ty)) {
            self.builder.jump(merge.block, &value.parts);
            merge.is_reached = true;
        }
    }

    /// Ends the current path at the junction, unless it has diverged.
    pub fn pass(&mut self, junction: &mut Merge, flow: Flow<()>) {
        self.arrive(junction, flow.map(|()| self.nothing()));
    }

    /// Goes on after the merge.
    pub fn resume(&mut self, merge: Merge) -> Flow {
        if !merge.is_reached {
            return Err(Diverges);
        }
        Ok(Value { ty: merge.ty, parts: self.builder.switch_to(merge.block) })
    }

    /// Ends the current path at one of two junctions.
    pub fn fork(&mut self, condition: ValueId, if_true: &mut Merge, if_false: &mut Merge) {
        match self.known_int(condition) {
            Some(0) => self.pass(if_false, Ok(())),
            Some(_) => self.pass(if_true, Ok(())),
            None => {
                self.builder.branch(condition, if_true.block, if_false.block);
                (if_true.is_reached, if_false.is_reached) = (true, true);
            }
        }
    }

    /// Ends the current path in one of new blocks, one for each case. The last is also the default.
    pub fn switch_over(&mut self, code: ValueId, cases: impl Iterator<Item = i64>) -> Vec<BlockId> {
        let mut edges: Vec<(_, ir::Edge)> =
            cases.map(|case| (case, self.builder.block(&[]).into())).collect();
        let blocks = edges.iter().map(|(_, edge)| edge.target).collect();
        self.builder.terminate(match edges.pop() {
            Some((_, last)) => Terminator::Switch(code, edges, last),
            None => Terminator::Unreachable,
        });
        blocks
    }

    /// `condition ? if_true : if_false`. A known condition lowers only its own side.
    pub fn choose(
        &mut self,
        condition: ValueId,
        ty: TypeId,
        if_true: impl FnOnce(&mut Self) -> Flow,
        if_false: impl FnOnce(&mut Self) -> Flow,
    ) -> Flow {
        if let Some(known) = self.known_int(condition) {
            let value = if known != 0 { if_true(self) } else { if_false(self) }?;
            return self.widen(value, ty);
        }
        let (first, second) = (self.builder.block(&[]), self.builder.block(&[]));
        self.builder.branch(condition, first, second);
        let mut merge = self.merge(ty);
        self.builder.switch_to(first);
        let value = if_true(self);
        self.arrive(&mut merge, value);
        self.builder.switch_to(second);
        let value = if_false(self);
        self.arrive(&mut merge, value);
        self.resume(merge)
    }

    /// Like [`Self::choose`], where the condition nearly always holds.
    pub fn expect(
        &mut self,
        condition: ValueId,
        ty: TypeId,
        usual: impl FnOnce(&mut Self) -> Flow,
        rare: impl FnOnce(&mut Self) -> Flow,
    ) -> Flow {
        let is_known = self.known(condition).is_some();
        self.choose(condition, ty, usual, |this| {
            if !is_known {
                this.mark_cold();
            }
            rare(this)
        })
    }

    /// Goes on only if all the conditions hold.
    pub fn require(
        &mut self,
        conditions: &[ValueId],
        fail: impl FnOnce(&mut Self) -> Flow,
    ) -> Flow<()> {
        let mut failure = self.junction();
        let mut flow = Ok(());
        for &condition in conditions {
            let mut next = self.junction();
            self.fork(condition, &mut next, &mut failure);
            flow = flow.and(self.resume(next).map(drop));
        }
        let success = self.builder.current();
        if self.resume(failure).is_ok() {
            self.mark_cold();
            let _diverged = fail(self);
        }
        self.builder.switch_to(success);
        flow
    }

    pub fn mark_cold(&mut self) {
        let block = self.builder.current();
        self.builder.function.blocks[block].is_cold = true;
    }
}
