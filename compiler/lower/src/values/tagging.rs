//! Moves values into and out of the representations that carry a run-time type.

use super::prelude::*;

impl Emitter<'_, '_, '_> {
    /// Gives a value another static type, which it is known to have.
    pub fn recast(&mut self, value: Value, to: TypeId) -> Flow {
        if value.ty == to {
            return Ok(value);
        }
        let common = self.types.kinds(value.ty) & self.types.kinds(to);
        if common.is_empty() {
            return self.code.unreachable();
        }
        self.tables.universe.note_recast(
            self.types,
            value.ty,
            to,
            self.code.builder.function.in_library,
        );
        let id = match self.types.repr(to) {
            None if to == TypeId::NONE => return Ok(self.nothing()),
            None => {
                let (record, layout) =
                    (self.reference(&value, false), self.tables.layouts.container(self.types, to));
                return Ok(self.load(&Location::Slots { record, layout, first: 0 }, to));
            }
            Some(Repr::Reference) => self.reference(&value, common.contains(Kinds::NULL)),
            Some(Repr::Tagged(_)) => {
                let tagged = self.tagged(&value, common);
                self.code.refine(tagged, common)
            }
            Some(_) => {
                let tagged = self.tagged(&value, common);
                self.unpack_scalar(tagged, to)
            }
        };
        Ok(Value::new(to, id))
    }

    /// The `integer` with the value of an `I64`.
    pub fn small_integer(&mut self, value: ValueId) -> Value {
        Value::new(TypeId::INTEGER, self.code.pack(Kind::Small, value))
    }

    pub fn is_null(&mut self, value: &Value) -> ValueId {
        match self.types.repr(value.ty) {
            _ if !self.types.is_nullable(value.ty) => self.code.truth(false),
            None => self.code.truth(true),
            Some(Repr::Reference) => {
                let null = self.code.null_reference();
                self.code.int_compare(Condition::Equal, Unsigned, value.id(), null)
            }
            Some(_) => self.code.is_kind(value.id(), Kinds::NULL),
        }
    }

    pub fn tuple_members(&mut self, tuple: &Value) -> Vec<Value> {
        let types = self.types.members_of_tuple(tuple.ty).unwrap_or_default();
        self.group(&types, &tuple.parts)
    }

    /// The bits of an unboxed value, or the address of a reference, as an `I64`.
    pub fn bits_of(&mut self, value: &Value) -> ValueId {
        let Some(&id) = value.parts.first() else { return self.code.int(0, Repr::I64) };
        let bits = match self.code.builder.type_of(id) {
            Repr::F32 => self.code.cast(Cast::Bits, id, Repr::I32),
            Repr::F64 | Repr::Pointer | Repr::Reference => {
                self.code.cast(Cast::Bits, id, Repr::I64)
            }
            _ => id,
        };
        self.code.resize(bits, Unsigned, Repr::I64)
    }

    /// The unboxed value that [`Self::bits_of`] gives these bits for.
    pub fn of_bits(&mut self, bits: ValueId, ty: TypeId) -> Value {
        let id = match self.types.repr(ty).unwrap_or(Repr::I64) {
            Repr::Bool => self.code.int_compare_with(Condition::NotEqual, Unsigned, bits, 0),
            Repr::F32 => {
                let bits = self.code.resize(bits, Unsigned, Repr::I32);
                self.code.cast(Cast::Bits, bits, Repr::F32)
            }
            repr @ (Repr::F64 | Repr::Pointer) => self.code.cast(Cast::Bits, bits, repr),
            repr => self.code.resize(bits, Unsigned, repr),
        };
        Value::new(ty, id)
    }

    /// A value as a tagged one, given that it is of these kinds.
    fn tagged(&mut self, value: &Value, kinds: Kinds) -> ValueId {
        let null = |this: &mut Self| this.code.constant(Constant::Null, Repr::Tagged(Kinds::NULL));
        let pointer = |this: &mut Self| {
            let reference = this.reference(value, false);
            this.code.pack(Kind::Reference, reference)
        };
        match self.types.repr(value.ty) {
            Some(Repr::Tagged(_)) => value.id(),
            _ if kinds == Kinds::NULL => null(self),
            _ if kinds == Kinds::REFERENCE => pointer(self),
            _ if kinds == Kinds::DOUBLE => self.code.pack(Kind::Double, value.id()),
            Some(Repr::Reference) => self.by_nullness(value, Repr::Tagged(kinds), null, pointer),
            _ => {
                let (index, bits) = (self.types.scalar_index(value.ty), self.bits_of(value));
                self.code.pack(Kind::Scalar(index), bits)
            }
        }
    }

    /// A value as a reference, given that it is a heap object, a tuple or, if it may be, null.
    fn reference(&mut self, value: &Value, may_be_null: bool) -> ValueId {
        let pointer = |this: &mut Self| this.code.unpack(Kind::Reference, value.id());
        match self.types.repr(value.ty) {
            Some(Repr::Reference) => value.id(),
            Some(_) if may_be_null => {
                self.by_nullness(value, Repr::Reference, |this| this.code.null_reference(), pointer)
            }
            Some(_) => pointer(self),
            None if value.ty == TypeId::NONE => self.code.null_reference(),
            None => {
                let layout = self.tables.layouts.container(self.types, value.ty);
                self.code.new_record(layout, &value.parts)
            }
        }
    }

    fn by_nullness(
        &mut self,
        value: &Value,
        repr: Repr,
        if_null: impl FnOnce(&mut Self) -> ValueId,
        otherwise: impl FnOnce(&mut Self) -> ValueId,
    ) -> ValueId {
        let is_null = self.is_null(value);
        let [first, second] = [(); 2].map(|()| self.code.builder.block(&[]));
        let end = self.code.builder.block(&[repr]);
        self.code.builder.branch(is_null, first, second);
        self.code.builder.switch_to(first);
        let result = if_null(self);
        self.code.builder.jump(end, &[result]);
        self.code.builder.switch_to(second);
        let result = otherwise(self);
        self.code.builder.jump(end, &[result]);
        self.code.builder.switch_to(end)[0]
    }

    fn unpack_scalar(&mut self, tagged: ValueId, ty: TypeId) -> ValueId {
        if ty == TypeId::DOUBLE {
            return self.code.unpack(Kind::Double, tagged);
        }
        let index = self.types.scalar_index(ty);
        let bits = self.code.unpack(Kind::Scalar(index), tagged);
        self.of_bits(bits, ty).id()
    }
}
