//! The intrinsics of `collie-std/core/intrinsics.collie` that are one instruction each.

use super::flatten;
use crate::prelude::*;
use collie_mir::ir::FloatUnary;

impl Emitter<'_, '_, '_> {
    pub fn intrinsic(&mut self, name: &str, arguments: &[Value], result: TypeId) -> Flow {
        let parts = flatten(arguments);
        let list =
            if name == "listNew" { Some(result) } else { arguments.first().map(|first| first.ty) };
        let list =
            list.filter(|_| name.starts_with("list")).map(|list| self.shared.container(list));
        let operation = match (name, list) {
            ("listNew", Some(layout)) => Operation::ListNew(layout),
            ("listLength", Some(layout)) => Operation::ListLength(layout),
            ("listPush", Some(layout)) => Operation::ListPush(layout),
            ("listInsert", Some(layout)) => Operation::ListInsert(layout),
            ("listRemove", Some(layout)) => Operation::ListRemove(layout),
            ("listReserve", Some(layout)) => Operation::ListReserve(layout),
            ("listExtend", Some(layout)) => Operation::ListExtend(layout),
            ("listGet", _) => return Ok(self.element(&arguments[0], parts[1])),
            ("listSet", _) => {
                let (location, _) = self.locate_row(&arguments[0], parts[1]);
                self.store(&location, &arguments[2]);
                return Ok(self.nothing());
            }
            ("vacant", _) => return Ok(self.vacant(result)),
            ("textLength", _) => Operation::TextLength,
            ("textAt", _) => Operation::TextAt,
            ("uncheckedCharacter" | "eraseType", _) => return Ok(Value { ty: result, parts }),
            ("indifferent", _) => return Ok(Value::new(result, self.indifferent(parts[0]))),
            ("isSmall", _) => Operation::Is(Kinds::SMALL),
            ("smallValue", _) => Operation::Unpack(Kind::Small),
            ("floatAbsolute", _) => Operation::FloatUnary(FloatUnary::Absolute),
            ("floatSquareRoot", _) => Operation::FloatUnary(FloatUnary::SquareRoot),
            ("floatTruncate", _) => Operation::FloatUnary(FloatUnary::Truncate),
            ("doubleToBits" | "doubleFromBits" | "floatToBits" | "floatFromBits", _) => {
                Operation::Cast(Cast::Bits)
            }
            ("multiplyHigh", _) => Operation::Int(IntOperation::MultiplyHigh),
            ("callSite", _) => return Ok(Value::new(result, self.call_site())),
            ("sourceFileName", _) => return self.source_file_name(parts[0]),
            _ => return self.reflect(name, arguments, result),
        };
        Ok(Value {
            ty: result,
            parts: self.builder.emit(operation, &parts, &self.shared.parts(result)),
        })
    }

    fn source_file_name(&mut self, file: ValueId) -> Flow {
        let functions = self.shared.program().functions.values();
        let files: std::collections::BTreeSet<_> = functions
            .filter(|function| !function.in_library)
            .map(|function| function.span.file)
            .collect();
        let name = |&file: &collie_diagnostics::FileId| {
            (i64::from(file.0), self.shared.sources.file(file).name.clone())
        };
        let names: Vec<_> = files.iter().map(name).collect();
        self.pick_text(file, &names)
    }
}
