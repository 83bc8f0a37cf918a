//! The intrinsics of `collie-std/core/intrinsics.collie` that are one instruction each.

use super::prelude::*;
use collie_mir::ir::FloatUnary;

impl Emitter<'_, '_, '_> {
    pub fn intrinsic(&mut self, intrinsic: Intrinsic, arguments: &[Value], result: TypeId) -> Flow {
        let parts = flatten(arguments);
        let operation = match intrinsic {
            Intrinsic::ListNew => {
                Operation::ListNew(self.tables.layouts.container(self.types, result))
            }
            Intrinsic::ListLength => {
                Operation::ListLength(self.tables.layouts.container(self.types, arguments[0].ty))
            }
            Intrinsic::ListPush => {
                Operation::ListPush(self.tables.layouts.container(self.types, arguments[0].ty))
            }
            Intrinsic::ListInsert => {
                Operation::ListInsert(self.tables.layouts.container(self.types, arguments[0].ty))
            }
            Intrinsic::ListRemove => {
                Operation::ListRemove(self.tables.layouts.container(self.types, arguments[0].ty))
            }
            Intrinsic::ListReserve => {
                Operation::ListReserve(self.tables.layouts.container(self.types, arguments[0].ty))
            }
            Intrinsic::ListExtend => {
                Operation::ListExtend(self.tables.layouts.container(self.types, arguments[0].ty))
            }
            Intrinsic::ListGet => return Ok(self.element(&arguments[0], parts[1])),
            Intrinsic::ListSet => {
                let (location, _) = self.locate_row(&arguments[0], parts[1]);
                self.store(&location, &arguments[2]);
                return Ok(self.nothing());
            }
            Intrinsic::Vacant => return Ok(self.vacant(result)),
            Intrinsic::TextLength => Operation::TextLength,
            Intrinsic::TextAt => Operation::TextAt,
            Intrinsic::UncheckedCharacter | Intrinsic::EraseType => {
                return Ok(Value { ty: result, parts });
            }
            Intrinsic::Indifferent => {
                return Ok(Value::new(result, self.code.indifferent(parts[0])));
            }
            Intrinsic::IsSmall => Operation::Is(Kinds::SMALL),
            Intrinsic::SmallValue => Operation::Unpack(Kind::Small),
            Intrinsic::FloatAbsolute => Operation::FloatUnary(FloatUnary::Absolute),
            Intrinsic::FloatSquareRoot => Operation::FloatUnary(FloatUnary::SquareRoot),
            Intrinsic::FloatTruncate => Operation::FloatUnary(FloatUnary::Truncate),
            Intrinsic::DoubleToBits
            | Intrinsic::DoubleFromBits
            | Intrinsic::FloatToBits
            | Intrinsic::FloatFromBits => Operation::Cast(Cast::Bits),
            Intrinsic::MultiplyHigh => Operation::Int(IntOperation::MultiplyHigh),
            Intrinsic::CallSite => return Ok(Value::new(result, self.call_site())),
            Intrinsic::SourceFileName => return self.source_file_name(parts[0]),
            _ => return self.reflect(intrinsic, arguments, result),
        };
        Ok(Value {
            ty: result,
            parts: self.code.builder.emit(operation, &parts, &self.types.parts(result)),
        })
    }

    fn source_file_name(&mut self, file: ValueId) -> Flow {
        let functions = self.types.tree().functions.values();
        let files: std::collections::BTreeSet<_> = functions
            .filter(|function| !function.in_library)
            .map(|function| function.span.file)
            .collect();
        let name = |&file: &collie_diagnostics::FileId| {
            (i64::from(file.0), self.tables.sources.file(file).name.clone())
        };
        let names: Vec<_> = files.iter().map(name).collect();
        self.pick_text(file, &names)
    }
}
