//! Converts between the numeric types, and between them and the codes of characters and enum cases.

use collie_sema::types::{FloatSign, FloatType, IntFamily, IntType};

use super::prelude::*;
use collie_mir::ir::{FloatUnary, Signedness};

type Range = (i128, i128);

const I64_RANGE: Range = (i64::MIN as i128, i64::MAX as i128);
const LAST_CODE_POINT: i128 = 0x10_FFFF;

/// How the bits of a bounded integer type are read.
pub fn signedness(int: IntType) -> Signedness {
    if int.family == IntFamily::Signed { Signed } else { Unsigned }
}

/// Whether every value of the type is an `i64`.
pub fn fits_i64(int: IntType) -> bool {
    is_within(int.range(), I64_RANGE)
}

impl Emitter<'_, '_, '_> {
    pub fn convert_number(&mut self, value: Value, to: TypeId, mode: Mode) -> Flow {
        let id = match *self.types.kind(to) {
            Type::Integer => self.whole(value, to, mode)?,
            Type::Decimal => return self.decimal(value),
            Type::Float(float) => self.float(value, to, float, mode)?,
            Type::Int(int) => {
                let mut bits = self.low_bits(value, int.range(), to, mode)?;
                if int.family == IntFamily::NonPositive {
                    bits = self.code.negate_int(bits);
                } else if int.bits == 1 {
                    bits = self.code.int_operation_with(IntOperation::And, bits, 1);
                }
                self.code.resize(bits, Unsigned, self.types.repr(to).unwrap_or(Repr::I64))
            }
            _ => self.number(&value)?,
        };
        Ok(Value::new(to, id))
    }

    /// Converts to or from a character, an enum case, a `bool` or a `pointer`, by its number.
    pub fn convert_code(&mut self, value: Value, to: TypeId, mode: Mode) -> Flow {
        let code = match self.types.kind(value.ty) {
            _ if self.types.is_numeric(value.ty) => value,
            Type::Pointer => Value::new(self.types.u64, self.bits_of(&value)),
            _ => Value::new(self.types.u32, self.code.resize(value.id(), Unsigned, Repr::I32)),
        };
        let last = match (self.types.kind(to), self.types.enum_cases(to)) {
            (Type::Char, _) => u16::MAX.into(),
            (Type::Character, _) => LAST_CODE_POINT,
            (Type::Bool, _) => 1,
            (Type::Pointer, _) => u64::MAX.into(),
            (_, Some(cases)) => {
                let last = cases.len() as i128 - 1;
                self.note_user_code();
                last
            }
            _ => return self.convert(code, to, mode),
        };
        // Only the values of a `char` fill their bits, so that any may be kept.
        let mode = if mode == Mode::Wrap && last != u16::MAX.into() { Mode::Cast } else { mode };
        let bits = self.low_bits(code, (0, last), to, mode)?;
        Ok(self.of_bits(bits, to))
    }

    /// Any numeric value as a tagged number.
    pub fn number(&mut self, value: &Value) -> Flow<ValueId> {
        let id = value.id();
        Ok(match *self.types.kind(value.ty) {
            Type::Int(int) if fits_i64(int) => {
                let wide = self.wide_bits(id, int);
                self.code.pack(Kind::Small, wide)
            }
            Type::Int(int) => {
                let is_small = self.code.int_compare_with(Condition::GreaterOrEqual, Signed, id, 0);
                let magnitude = self.choose(
                    is_small,
                    TypeId::INTEGER,
                    |this| Ok(this.small_integer(id)),
                    |this| this.runtime("collie_from_unsigned", &[id], TypeId::INTEGER),
                )?;
                match int.family {
                    IntFamily::NonPositive => self.code.negate_number(magnitude.id()),
                    _ => magnitude.id(),
                }
            }
            Type::Float(_) => {
                let double = self.code.resize_float(id, Repr::F64);
                self.code.pack(Kind::Double, double)
            }
            _ => id,
        })
    }

    /// The low 64 bits of the two's complement of a bounded integer.
    pub fn wide_bits(&mut self, id: ValueId, int: IntType) -> ValueId {
        let wide = match self.code.known_int(id) {
            Some(known) if known >= 0 => self.code.int(known, Repr::I64),
            _ => self.code.resize(id, signedness(int), Repr::I64),
        };
        if int.family == IntFamily::NonPositive { self.code.negate_int(wide) } else { wide }
    }

    /// A whole number as an `I64`, or plus or minus `limit` if it does not fit one.
    pub fn saturate(&mut self, value: Value, limit: i64) -> Flow<ValueId> {
        if let Type::Int(int) = *self.types.kind(value.ty)
            && fits_i64(int)
        {
            return Ok(self.wide_bits(value.id(), int));
        }
        let whole = self.whole(value, TypeId::INTEGER, Mode::Checked)?;
        let is_small = self.code.is_kind(whole, Kinds::SMALL);
        let saturated = |this: &mut Self| {
            let zero = this.code.small_constant(0);
            let is_negative = this.code.number_compare(Condition::Less, whole, zero);
            let (least, greatest) =
                (this.code.int(-limit, Repr::I64), this.code.int(limit, Repr::I64));
            Ok(Value::new(TypeId::I64, this.code.select(is_negative, least, greatest)))
        };
        let small =
            |this: &mut Self| Ok(Value::new(TypeId::I64, this.code.unpack(Kind::Small, whole)));
        Ok(self.expect(is_small, TypeId::I64, small, saturated)?.id())
    }

    /// A numeric value as a tagged integer. Only the explicit conversions drop a fraction.
    fn whole(&mut self, value: Value, to: TypeId, mode: Mode) -> Flow<ValueId> {
        let number = self.number(&value)?;
        let number = if mode == Mode::Cast { self.code.indifferent(number) } else { number };
        let is_integer = self.code.is_kind(number, Kinds::INTEGER);
        let refined = |this: &mut Self| {
            Ok(Value::new(TypeId::INTEGER, this.code.refine(number, Kinds::INTEGER)))
        };
        let general = Value::new(TypeId::NUMBER, number);
        let whole = match mode {
            Mode::Cast | Mode::Wrap => {
                self.choose(is_integer, TypeId::INTEGER, refined, |this| this.truncate(general, to))
            }
            _ => self.expect(is_integer, TypeId::INTEGER, refined, |this| {
                this.call_library(LibraryFunction::UnusualWholeOf, vec![general])
            }),
        };
        Ok(whole?.id())
    }

    fn truncate(&mut self, number: Value, to: TypeId) -> Flow {
        let (mut double, mut small, mut other) =
            (self.code.junction(), self.code.junction(), self.code.junction());
        let mut merge = self.merge(TypeId::INTEGER);
        let is_double = self.code.is_kind(number.id(), Kinds::DOUBLE);
        self.code.fork(is_double, &mut double, &mut other);
        let value = self.code.enter(double).and_then(|()| {
            let float = self.code.unpack(Kind::Double, number.id());
            let size = self.code.builder.value(
                Operation::FloatUnary(FloatUnary::Absolute),
                &[float],
                Repr::F64,
            );
            let is_small = self.code.float_compare_with(Condition::Less, size, -(i64::MIN as f64));
            self.code.fork(is_small, &mut small, &mut other);
            self.code.enter(small)?;
            let bits = self.code.cast(Cast::WholePart, float, Repr::I64);
            Ok(self.small_integer(bits))
        });
        self.arrive(&mut merge, value);
        let value = self.code.enter(other).and_then(|()| {
            let name = self.text(&self.types.name(to));
            self.call_library(LibraryFunction::TruncatedOf, vec![number, name])
        });
        self.arrive(&mut merge, value);
        self.resume(merge)
    }

    fn decimal(&mut self, value: Value) -> Flow {
        let number = self.number(&value)?;
        if let Some(digits) = self.code.known_int(number) {
            let constant = Constant::Decimal { digits, scale: 0 };
            return Ok(Value::new(
                TypeId::DECIMAL,
                self.code.constant(constant, Repr::Tagged(Kinds::DECIMAL)),
            ));
        }
        self.runtime("collie_to_decimal", &[number], TypeId::DECIMAL)
    }

    fn float(&mut self, value: Value, to: TypeId, float: FloatType, mode: Mode) -> Flow<ValueId> {
        let repr = if float.bits == 32 { Repr::F32 } else { Repr::F64 };
        let source = self.types.kind(value.ty).clone();
        let rounded = match source {
            Type::Int(int) if int.family != IntFamily::NonPositive => {
                self.code.cast(Cast::IntToFloat(signedness(int)), value.id(), repr)
            }
            Type::Float(_) => self.code.resize_float(value.id(), repr),
            _ => match self.number(&value)? {
                number if repr == Repr::F64 => {
                    self.code.builder.value(Operation::ToDouble, &[number], repr)
                }
                number => self.runtime("collie_to_float", &[number], to)?.id(),
            },
        };
        if mode.is_proved() || self.types.instantiator.widens(value.ty, to) {
            return Ok(rounded);
        }
        if mode != Mode::Wrap {
            self.check_rounding(&value, Value::new(to, rounded), mode)?;
        }
        let wrong_side = match float.sign {
            FloatSign::Any => return Ok(rounded),
            FloatSign::NonNegative => Condition::Less,
            FloatSign::NonPositive => Condition::Greater,
        };
        let is_wrong = self.code.float_compare_with(wrong_side, rounded, 0.0);
        let is_right = self.code.not(is_wrong);
        self.require(&[is_right], |this| this.fail_range(&value, to, mode))?;
        Ok(rounded)
    }

    /// A cast must not turn a finite number into an infinity; the others must keep the value.
    fn check_rounding(&mut self, value: &Value, rounded: Value, mode: Mode) -> Flow<()> {
        let is_fine = if mode == Mode::Cast {
            if matches!(self.types.kind(value.ty), Type::Int(_)) {
                return Ok(());
            }
            let absolute = Operation::FloatUnary(FloatUnary::Absolute);
            let size = self.code.builder.value(
                absolute,
                &rounded.parts,
                self.code.builder.type_of(rounded.id()),
            );
            self.code.float_compare_with(Condition::NotEqual, size, f64::INFINITY)
        } else {
            let (before, after) = (self.number(value)?, self.number(&rounded)?);
            self.code.number_compare(Condition::Equal, before, after)
        };
        let was_special = |this: &mut Self| {
            let number = this.number(value)?;
            let is_finite = this.runtime("collie_is_finite", &[number], TypeId::BOOL)?;
            Ok(Value::new(TypeId::BOOL, this.code.not(is_finite.id())))
        };
        let is_fine =
            self.expect(is_fine, TypeId::BOOL, |this| Ok(this.boolean(true)), was_special)?;
        self.require(&is_fine.parts, |this| this.fail_range(value, rounded.ty, mode))
    }

    /// The low 64 bits of a numeric value's whole part, which is checked to be in range unless it wraps.
    fn low_bits(&mut self, value: Value, range: Range, to: TypeId, mode: Mode) -> Flow<ValueId> {
        let is_checked = !mode.is_proved() && mode != Mode::Wrap;
        let fail = |this: &mut Self| this.fail_range(&value, to, mode);
        if let Type::Int(int) = *self.types.kind(value.ty) {
            let bits = self.wide_bits(value.id(), int);
            let conditions = match int.family {
                _ if !is_checked || is_within(int.range(), range) => Vec::new(),
                _ if fits_i64(int) => self.bounds(bits, int.range(), range),
                family => {
                    let most = if family == IntFamily::NonPositive { -range.0 } else { range.1 };
                    vec![self.code.int_compare_with(
                        Condition::LessOrEqual,
                        Unsigned,
                        value.id(),
                        most as i64,
                    )]
                }
            };
            return self.require(&conditions, fail).map(|()| bits);
        }
        let long = self.types.u64;
        let whole = self.whole(value.clone(), to, mode)?;
        let is_small = self.code.is_kind(whole, Kinds::SMALL);
        let small = |this: &mut Self| {
            let bits = this.code.unpack(Kind::Small, whole);
            let conditions =
                if is_checked { this.bounds(bits, I64_RANGE, range) } else { Vec::new() };
            this.require(&conditions, fail).map(|()| Value::new(long, bits))
        };
        let big = |this: &mut Self| {
            if is_checked && is_within(range, I64_RANGE) {
                return fail(this);
            }
            let limits = [(Condition::GreaterOrEqual, range.0), (Condition::LessOrEqual, range.1)];
            for (condition, limit) in limits.into_iter().filter(|_| is_checked) {
                let limit = this.integer_constant(&limit.into())?;
                let is_inside = this.code.number_compare(condition, whole, limit.id());
                this.require(&[is_inside], fail)?;
            }
            this.runtime("collie_low_bits", &[whole], long)
        };
        Ok(self.expect(is_small, long, small, big)?.id())
    }

    /// The conditions under which an `I64` that lies in `known` also lies in `wanted`.
    fn bounds(&mut self, bits: ValueId, known: Range, wanted: Range) -> Vec<ValueId> {
        let limits = [
            (known.0 < wanted.0, Condition::GreaterOrEqual, wanted.0),
            (known.1 > wanted.1, Condition::LessOrEqual, wanted.1),
        ];
        let needed = limits.into_iter().filter(|(is_needed, ..)| *is_needed);
        needed
            .map(|(_, condition, limit)| {
                self.code.int_compare_with(condition, Signed, bits, limit as i64)
            })
            .collect()
    }

    fn fail_range(&mut self, value: &Value, to: TypeId, mode: Mode) -> Flow {
        let number = Value::new(TypeId::NUMBER, self.number(value)?);
        let name = self.text(&self.types.name(to));
        self.fail(
            if mode == Mode::Dynamic {
                LibraryFunction::FailFit
            } else {
                LibraryFunction::FailOverflow
            },
            vec![number, name],
        )
    }
}

fn is_within(inner: Range, outer: Range) -> bool {
    outer.0 <= inner.0 && inner.1 <= outer.1
}
