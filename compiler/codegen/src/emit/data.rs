//! The module's data (strings, globals, descriptors), and the `main` that hands it to the runtime.

use collie_abi::layout::{header, index, stack};
use collie_mir::ir::{FunctionId, GlobalId, LayoutId, Operation, TextId, Type};
use inkwell::GlobalVisibility;
use inkwell::module::Linkage;
use inkwell::values::{GlobalValue, PointerValue};

use super::code::Code;
use super::decimals::MAX_SCALE;
use super::value::Word;
use super::{Content, Unit};
use crate::plan::symbol;

/// Something with an address of its own. A string is writable, since even a constant's count changes.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Datum {
    Text(TextId),
    /// The big integer with these hexadecimal digits.
    Integer(TextId),
    Global(GlobalId),
    PowersOfTen,
}

impl<'ctx> Unit<'_, 'ctx> {
    pub fn address(&self, datum: Datum) -> Word<'ctx> {
        let mut data = self.data.borrow_mut();
        let is_imported = self.has_only_code() && datum != Datum::PowersOfTen;
        let make = || if is_imported { self.import(datum) } else { self.define_datum(datum) };
        (*data.entry(datum).or_insert_with(make)).into()
    }

    /// Which text this is the address of, if it is a constant.
    pub fn text_at_address(&self, address: Word<'ctx>) -> Option<TextId> {
        self.data.borrow().iter().find_map(|(datum, &known)| match *datum {
            Datum::Text(id) if address == known => Some(id),
            _ => None,
        })
    }

    pub fn define_main(&self, entry: FunctionId) {
        let descriptors: Vec<_> =
            self.plan.numbering.layouts.iter().map(|&id| self.descriptor(id)).collect();
        let has_cycles =
            self.plan.numbering.layouts.iter().any(|&id| self.mir.layouts[id].is_cyclic);
        let program = self.structure(&[
            self.function(entry).as_global_value().as_pointer_value().into(),
            self.table("program.descriptors", &descriptors),
            self.optional_runtime_address("collie_check_leaks", self.options.check_leaks),
            self.integer(Type::I64, self.options.stack_size.unwrap_or_else(|| self.stack_size())),
            self.integer(Type::I64, self.options.stack_size.is_some().into()),
            self.optional_runtime_address("collie_collect", has_cycles),
            self.optional_runtime_address("collie_serve_gmp", !self.only_prints_constants()),
            self.integer(Type::I64, self.locks_memory().into()),
        ]);
        let program = self.add_constant("program.start", program);

        let parameters = self.word_types([Type::I32, Type::Pointer]);
        let ty = self.function_type(&parameters, &[self.word_type(Type::I32)], false);
        let main = self.add_function("main", ty, Linkage::External);
        let mut arguments = main.get_params();
        for (argument, name) in arguments.iter().zip(["count", "arguments"]) {
            argument.set_name(name);
        }
        arguments.push(program);
        let code = Code::new(self, main);
        code.finish(&code.call_runtime("collie_start", &arguments));
    }

    /// Only recursion, which C may have too, needs a deep stack. `mlockall` would pin all of one.
    fn stack_size(&self) -> u64 {
        let calls_c = self.mir.externs.values().any(|callee| callee.is_foreign);
        let may_recurse = calls_c || !self.plan.recursive.is_empty();
        if may_recurse && !self.locks_memory() { stack::DEEP } else { stack::SHALLOW }
    }

    fn locks_memory(&self) -> bool {
        self.mir.externs.values().any(|callee| callee.is_foreign && callee.symbol == "mlockall")
    }

    /// If so, it cannot reach GMP: that takes a tagged number, or some other call of the runtime or of C.
    fn only_prints_constants(&self) -> bool {
        const PRINTING: [&str; 4] =
            ["collie_write_output", "collie_write_line", "collie_write_error", "collie_exit"];
        self.plan.functions.iter().all(|&(id, _)| {
            let function = &self.mir.functions[id];
            function.instructions().all(|instruction| {
                let mut values = instruction.arguments.iter().chain(&instruction.results);
                let calls_other = matches!(instruction.operation, Operation::CallExtern(callee)
                    if !PRINTING.contains(&self.mir.externs[callee].symbol.as_str()));
                !calls_other && !values.any(|&value| function.values[value].is_tagged())
            })
        })
    }

    fn define_datum(&self, datum: Datum) -> PointerValue<'ctx> {
        let (name, content) = match datum {
            Datum::Text(id) => {
                (symbol("text", &id.as_u32().to_string()), self.text(&self.mir.texts[id]))
            }
            Datum::Integer(id) => {
                let name = symbol("integer", &id.as_u32().to_string());
                let content = self.big_integer(&name, &self.mir.texts[id]);
                (name, content)
            }
            Datum::PowersOfTen => {
                let powers =
                    (0..=MAX_SCALE).map(|exponent| self.integer(Type::I64, 10u64.pow(exponent)));
                return self
                    .table("decimal.powers", &powers.collect::<Vec<_>>())
                    .into_pointer_value();
            }
            Datum::Global(id) => {
                let slot = &self.mir.globals[id];
                let content = match (slot.ty, &self.zeroes(slot.ty)[..]) {
                    (Type::Bool, _) => self.integer(Type::I8, 0),
                    (_, &[word]) => word,
                    (_, words) => self.structure(words),
                };
                (self.plan.global_symbols[id].clone(), content)
            }
        };
        let global = self.add_global(&name, content);
        if matches!(datum, Datum::Global(_)) && matches!(self.content, Content::Data(_)) {
            share(global);
        }
        if let (Datum::Global(id), Some(dwarf)) = (datum, &self.dwarf) {
            dwarf.describe_global(id, global, self.module);
        }
        global.as_pointer_value()
    }

    /// A `collie_abi::layout::Text`, followed by its code points.
    fn text(&self, code_points: &[u32]) -> Word<'ctx> {
        let wide = |ty| {
            let units = code_points.iter().map(|&it| self.integer(ty, it.into()).into_int_value());
            self.word_type(ty).into_int_type().const_array(&units.collect::<Vec<_>>())
        };
        let (shift, content) = match code_points.iter().max().unwrap_or(&0) {
            0..=0xFF => {
                let mut bytes: Vec<_> = code_points.iter().map(|&it| it as u8).collect();
                bytes.resize(bytes.len().next_multiple_of(size_of::<u64>()), 0);
                (0, self.context.const_string(&bytes, false))
            }
            0x100..=0xFFFF => (1, wide(Type::I16)),
            _ => (2, wide(Type::I32)),
        };
        let length = code_points.len() as u64;
        self.structure(&[
            self.integer(Type::I64, u64::from(index::STRING) | header::IMMORTAL),
            self.integer(Type::I64, length),
            self.integer(Type::I32, length),
            self.integer(Type::I32, shift),
            content.into(),
        ])
    }

    /// A `collie_abi::layout::Big`.
    fn big_integer(&self, name: &str, written: &[u32]) -> Word<'ctx> {
        let digits: Vec<_> =
            written.iter().filter_map(|&it| char::from_u32(it)?.to_digit(16)).collect();
        let limb = |digits: &[u32]| digits.iter().fold(0, |limb, &it| limb << 4 | u64::from(it));
        let limbs: Vec<_> =
            digits.rchunks(16).map(|it| self.integer(Type::I64, limb(it))).collect();
        let sign = if written[0] == u32::from('-') { -1 } else { 1 };
        self.structure(&[
            self.integer(Type::I64, u64::from(index::BIG_INTEGER) | header::IMMORTAL),
            self.integer(Type::I32, 0),
            self.integer(Type::I32, ((sign * limbs.len() as i32) as u32).into()),
            self.table(&format!("{name}.limbs"), &limbs),
            self.integer(Type::I64, 0),
        ])
    }

    /// A `collie_abi::layout::Descriptor`.
    fn descriptor(&self, id: LayoutId) -> Word<'ctx> {
        let (layout, placement) = (&self.mir.layouts[id], &self.plan.placements[id]);
        let [mut references, mut values, mut words] = [const { Vec::new() }; 3];
        for (slot, &offset) in layout.slots.iter().zip(&placement.offsets) {
            if slot.ty.is_counted() {
                let group = match slot.ty {
                    Type::Reference => &mut references,
                    Type::Compact(_) => &mut words,
                    _ => &mut values,
                };
                group.push(self.integer(Type::I32, offset));
            }
        }
        self.structure(&[
            self.integer(Type::I32, placement.size),
            self.integer(Type::I32, layout.is_list.into()),
            self.integer(Type::I32, references.len() as u64),
            self.integer(Type::I32, values.len() as u64),
            self.integer(Type::I32, words.len() as u64),
            self.table(&symbol("offsets", &layout.name), &[references, values, words].concat()),
        ])
    }

    /// The address of constants of one type, which is not null even if there are none.
    fn table(&self, name: &str, entries: &[Word<'ctx>]) -> Word<'ctx> {
        if entries.is_empty() {
            let pointer = self.word_type(Type::Pointer).into_pointer_type();
            return self.integer(Type::I64, 8).into_int_value().const_to_pointer(pointer).into();
        }
        self.add_constant(name, self.structure(entries))
    }

    pub fn structure(&self, fields: &[Word<'ctx>]) -> Word<'ctx> {
        self.context.const_struct(fields, false).into()
    }

    fn add_constant(&self, name: &str, content: Word<'ctx>) -> Word<'ctx> {
        let global = self.add_global(name, content);
        global.set_constant(true);
        global.set_unnamed_addr(true);
        global.as_pointer_value().into()
    }

    pub fn add_global(&self, name: &str, content: Word<'ctx>) -> GlobalValue<'ctx> {
        let global = self.module.add_global(content.get_type(), None, name);
        global.set_linkage(Linkage::Internal);
        global.set_initializer(&content);
        global.set_alignment(8);
        global
    }
}

/// Makes a symbol one that the objects of the program have in common, and nothing else sees.
pub fn share(global: GlobalValue<'_>) {
    global.set_linkage(Linkage::External);
    global.set_visibility(GlobalVisibility::Hidden);
}
