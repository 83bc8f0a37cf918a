//! Retaining and releasing: inline where speed matters, and through shared functions elsewhere.

use collie_abi::layout::header;
use collie_mir::ir::{Cycles, Kinds, Type};
use inkwell::IntPredicate;
use inkwell::module::Linkage;
use inkwell::values::{FunctionValue, InstructionOpcode as Opcode};

use super::alias::Region;
use super::code::{Code, Odds};
use super::data::share;
use super::value::{Value, Word};
use super::{Content, Unit};

const ANY_VALUE: Type = Type::Tagged(Kinds::ANY);

#[derive(Clone, Copy)]
pub enum Change {
    Retain,
    Release(Cycles),
}

impl<'ctx> Code<'_, 'ctx> {
    pub fn release(&self, value: Value<'ctx>, cycles: Cycles) {
        self.count_value(value, Change::Release(cycles));
    }

    /// Of a reference that is known not to be null.
    pub fn count_object(&self, object: Word<'ctx>, change: Change) {
        match change {
            // This is no longer than a call.
            Change::Retain => _ = self.adjust_header(object, Opcode::Add),
            Change::Release(_) if self.is_compact => self.count_value(Value::Plain(object), change),
            Change::Release(cycles) => self.drop_reference(object, cycles, false),
        }
    }

    pub fn count_value(&self, value: Value<'ctx>, change: Change) {
        let value = self.countable(value);
        let change = match change {
            Change::Release(_) if is_number(value) => Change::Release(Cycles::Impossible),
            _ => change,
        };
        self.change_count(value, change);
    }

    /// A counted word that is no pointer is a compact number.
    fn countable(&self, value: Value<'ctx>) -> Value<'ctx> {
        match value {
            Value::Plain(word) if word.is_int_value() => Value::Tagged(self.counted_part(word)),
            _ => value,
        }
    }

    fn change_count(&self, value: Value<'ctx>, change: Change) {
        match value {
            Value::Tagged(tagged) if !tagged.kinds.intersects(Kinds::COUNTED) => {}
            Value::Tagged(tagged) if is_known_even(tagged.tag) => {}
            _ if self.is_compact => {
                let ty = if let Value::Plain(_) = value { Type::Reference } else { ANY_VALUE };
                self.call(self.unit.count_function(ty, change), &value.words());
            }
            _ => self.change_count_inline(value, change),
        }
    }

    /// A tag is tested even if all its kinds are counted, since a zeroed slot is released too.
    fn change_count_inline(&self, value: Value<'ctx>, change: Change) {
        let (is_object, odds) = match value {
            Value::Plain(pointer) => (self.is_not_null(pointer), Odds::Unknown),
            Value::Tagged(tagged) => {
                let is_odd = self.cast(Opcode::Trunc, tagged.tag, Type::Bool);
                (is_odd, if is_number(value) { Odds::Unlikely } else { Odds::Unknown })
            }
        };
        let name = if matches!(change, Change::Retain) { "retain" } else { "release" };
        self.when(is_object, odds, name, || {
            let object = match value {
                Value::Plain(pointer) => pointer,
                Value::Tagged(tagged) => self.cast(Opcode::IntToPtr, tagged.bits, Type::Reference),
            };
            match change {
                Change::Retain => _ = self.adjust_header(object, Opcode::Add),
                Change::Release(cycles) => self.drop_reference(object, cycles, is_number(value)),
            }
        });
    }

    fn drop_reference(&self, object: Word<'ctx>, cycles: Cycles, is_number: bool) {
        let header = self.adjust_header(object, Opcode::Sub);
        let mut join = self.join("released");
        let alive = self.block("alive");
        let is_dead = self.compare_with(IntPredicate::ULT, header, header::ONE);
        self.require(is_dead, Odds::Unlikely, "free", alive);
        let call = self.runtime_call_site("collie_free", &[object]);
        if is_number {
            // A number holds no other object.
            self.confine(call, Region::Header);
        }
        self.arrive(&mut join, Default::default());

        self.enter(alive);
        if cycles == Cycles::Possible {
            let flags = self.binary_with(Opcode::And, header, header::CYCLIC | header::BUFFERED);
            let is_new_suspect = self.compare_with(IntPredicate::EQ, flags, header::CYCLIC);
            self.when(is_new_suspect, Odds::Unlikely, "suspect", || {
                self.call_runtime("collie_suspect", &[object]);
            });
        }
        self.merge(join, Default::default());
    }

    /// Adds or subtracts one reference, and gives the new header.
    fn adjust_header(&self, object: Word<'ctx>, opcode: Opcode) -> Word<'ctx> {
        let place = self.header(object);
        let header = self.binary_with(opcode, self.load_word(place), header::ONE);
        self.store_word(place, header);
        header
    }
}

impl<'ctx> Unit<'_, 'ctx> {
    /// For all the parts of a program. The linker drops those that none of them calls.
    pub fn define_count_functions(&self) {
        let releases = [Cycles::Impossible, Cycles::Possible].map(Change::Release);
        for change in [Change::Retain].into_iter().chain(releases) {
            for ty in [Type::Reference, ANY_VALUE] {
                self.count_function(ty, change);
            }
        }
    }

    fn count_function(&self, ty: Type, change: Change) -> FunctionValue<'ctx> {
        let subject = if ty == Type::Reference { "object" } else { "value" };
        let name = match change {
            Change::Retain => format!("retain.{subject}"),
            Change::Release(Cycles::Impossible) => format!("release.{subject}"),
            Change::Release(Cycles::Possible) => format!("release.cyclic.{subject}"),
        };
        self.module.get_function(&name).unwrap_or_else(|| {
            let function_type = self.function_type(&self.word_types([ty]), &[], false);
            let function = self.add_function(&name, function_type, Linkage::Internal);
            self.mark(function, &["noinline"]);
            if !matches!(self.content, Content::Whole) {
                share(function.as_global_value());
            }
            if !self.has_only_code() {
                let code = Code::new(self, function);
                code.change_count_inline(self.assemble(ty, &mut function.get_param_iter()), change);
                code.finish(&[]);
            }
            function
        })
    }
}

/// Whether the value, if it is an object at all, is a big integer or decimal.
fn is_number(value: Value<'_>) -> bool {
    matches!(value, Value::Tagged(tagged) if !tagged.kinds.intersects(Kinds::REFERENCE))
}

fn is_known_even(tag: Word<'_>) -> bool {
    tag.into_int_value().get_zero_extended_constant().is_some_and(|tag| tag % 2 == 0)
}
