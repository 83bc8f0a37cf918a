//! Moves values into and out of the representations that carry a run-time type.

use crate::code::Location;
use crate::prelude::*;

impl Emitter<'_, '_, '_> {
    /// Gives a value another static type, which it is known to have.
    pub fn recast(&mut self, value: Value, to: TypeId) -> Flow {
        if value.ty == to {
            return Ok(value);
        }
        let common = self.shared.kinds(value.ty) & self.shared.kinds(to);
        if common.is_empty() {
            return self.unreachable();
        }
        self.shared.note_recast(value.ty, to, self.builder.function.in_library);
        let id = match self.shared.repr(to) {
            None if to == TypeId::NONE => return Ok(self.nothing()),
            None => {
                let (record, layout) = (self.reference(&value, false), self.shared.container(to));
                return Ok(self.load(&Location::Slots { record, layout, first: 0 }, to));
            }
            Some(Repr::Reference) => self.reference(&value, common.contains(Kinds::NULL)),
            Some(Repr::Tagged(_)) => {
                let tagged = self.tagged(&value, common);
                self.refine(tagged, common)
            }
            Some(_) => {
                let tagged = self.tagged(&value, common);
                self.unpack_scalar(tagged, to)
            }
        };
        Ok(Value::new(to, id))
    }

    /// Whether a tagged value is of one of these kinds; a constant where its type tells.
    pub fn is_kind(&mut self, tagged: ValueId, kinds: Kinds) -> ValueId {
        let possible = self.builder.type_of(tagged).kinds();
        if kinds.contains(possible) || !kinds.intersects(possible) {
            return self.boolean(kinds.contains(possible)).id();
        }
        self.builder.value(Operation::Is(kinds), &[tagged], Repr::Bool)
    }

    pub fn refine(&mut self, tagged: ValueId, kinds: Kinds) -> ValueId {
        let possible = self.builder.type_of(tagged).kinds();
        if kinds.contains(possible) || !kinds.intersects(possible) {
            return tagged;
        }
        self.builder.value(Operation::Refine, &[tagged], Repr::Tagged(kinds & possible))
    }

    pub fn pack(&mut self, kind: Kind, payload: ValueId) -> ValueId {
        match (kind, self.known(payload)) {
            (Kind::Small | Kind::Double, Some(known @ (Constant::Int(_) | Constant::Float(_)))) => {
                self.constant(known, Repr::Tagged(kind.into()))
            }
            _ => self.builder.value(Operation::Pack(kind), &[payload], Repr::Tagged(kind.into())),
        }
    }

    pub fn unpack(&mut self, kind: Kind, tagged: ValueId) -> ValueId {
        let repr = kind.payload().unwrap_or(Repr::I64);
        match (kind, self.known(tagged)) {
            (Kind::Small, Some(known @ Constant::Int(_))) => self.constant(known, repr),
            _ => self.builder.value(Operation::Unpack(kind), &[tagged], repr),
        }
    }

    /// The `integer` with the value of an `I64`.
    pub fn small_integer(&mut self, value: ValueId) -> Value {
        Value::new(TypeId::INTEGER, self.pack(Kind::Small, value))
    }

    pub fn null_reference(&mut self) -> ValueId {
        self.constant(Constant::Null, Repr::Reference)
    }

    pub fn is_null(&mut self, value: &Value) -> ValueId {
        match self.shared.repr(value.ty) {
            _ if !self.shared.is_nullable(value.ty) => self.boolean(false).id(),
            None => self.boolean(true).id(),
            Some(Repr::Reference) => {
                let null = self.null_reference();
                self.int_compare(Condition::Equal, Unsigned, value.id(), null)
            }
            Some(_) => self.is_kind(value.id(), Kinds::NULL),
        }
    }

    pub fn tuple_members(&mut self, tuple: &Value) -> Vec<Value> {
        let types = self.shared.members_of_tuple(tuple.ty).unwrap_or_default();
        self.group(&types, &tuple.parts)
    }

    /// The bits of an unboxed value, or the address of a reference, as an `I64`.
    pub fn bits_of(&mut self, value: &Value) -> ValueId {
        let Some(&id) = value.parts.first() else { return self.int(0, Repr::I64) };
        let bits = match self.builder.type_of(id) {
            Repr::F32 => self.cast(Cast::Bits, id, Repr::I32),
            Repr::F64 | Repr::Pointer | Repr::Reference => self.cast(Cast::Bits, id, Repr::I64),
            _ => id,
        };
        self.resize(bits, Unsigned, Repr::I64)
    }

    /// The unboxed value that [`Self::bits_of`] gives these bits for.
    pub fn of_bits(&mut self, bits: ValueId, ty: TypeId) -> Value {
        let id = match self.shared.repr(ty).unwrap_or(Repr::I64) {
            Repr::Bool => self.int_compare_with(Condition::NotEqual, Unsigned, bits, 0),
            Repr::F32 => {
                let bits = self.resize(bits, Unsigned, Repr::I32);
                self.cast(Cast::Bits, bits, Repr::F32)
            }
            repr @ (Repr::F64 | Repr::Pointer) => self.cast(Cast::Bits, bits, repr),
            repr => self.resize(bits, Unsigned, repr),
        };
        Value::new(ty, id)
    }

    /// A value as a tagged one, given that it is of these kinds.
    fn tagged(&mut self, value: &Value, kinds: Kinds) -> ValueId {
        let null = |this: &mut Self| this.constant(Constant::Null, Repr::Tagged(Kinds::NULL));
        let pointer = |this: &mut Self| {
            let reference = this.reference(value, false);
            this.pack(Kind::Reference, reference)
        };
        match self.shared.repr(value.ty) {
            Some(Repr::Tagged(_)) => value.id(),
            _ if kinds == Kinds::NULL => null(self),
            _ if kinds == Kinds::REFERENCE => pointer(self),
            _ if kinds == Kinds::DOUBLE => self.pack(Kind::Double, value.id()),
            Some(Repr::Reference) => self.by_nullness(value, Repr::Tagged(kinds), null, pointer),
            _ => {
                let (index, bits) = (self.shared.types.scalar_index(value.ty), self.bits_of(value));
                self.pack(Kind::Scalar(index), bits)
            }
        }
    }

    /// A value as a reference, given that it is a heap object, a tuple or, if it may be, null.
    fn reference(&mut self, value: &Value, may_be_null: bool) -> ValueId {
        let pointer = |this: &mut Self| this.unpack(Kind::Reference, value.id());
        match self.shared.repr(value.ty) {
            Some(Repr::Reference) => value.id(),
            Some(_) if may_be_null => {
                self.by_nullness(value, Repr::Reference, Self::null_reference, pointer)
            }
            Some(_) => pointer(self),
            None if value.ty == TypeId::NONE => self.null_reference(),
            None => {
                let layout = self.shared.container(value.ty);
                self.new_record(layout, &value.parts)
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
        let [first, second] = [(); 2].map(|()| self.builder.block(&[]));
        let end = self.builder.block(&[repr]);
        self.builder.branch(is_null, first, second);
        self.builder.switch_to(first);
        let result = if_null(self);
        self.builder.jump(end, &[result]);
        self.builder.switch_to(second);
        let result = otherwise(self);
        self.builder.jump(end, &[result]);
        self.builder.switch_to(end)[0]
    }

    fn unpack_scalar(&mut self, tagged: ValueId, ty: TypeId) -> ValueId {
        if ty == TypeId::DOUBLE {
            return self.unpack(Kind::Double, tagged);
        }
        let index = self.shared.types.scalar_index(ty);
        let bits = self.unpack(Kind::Scalar(index), tagged);
        self.of_bits(bits, ty).id()
    }
}
