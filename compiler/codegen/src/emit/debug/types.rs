//! The DWARF types of values and heap objects, from which `printers.py` learns every layout.

use std::mem::offset_of;

use collie_abi::layout::{List, Text, Value, tag};
use collie_mir::ir::{LayoutId, Local, Type};
use inkwell::AddressSpace;
use inkwell::debug_info::{DIFlags, DIFlagsConstants, DIType};

use super::Dwarf;
use crate::plan::size_of_type;

/// The `DW_ATE_` encodings of basic types.
const BOOLEAN: u32 = 0x02;
const FLOAT: u32 = 0x04;
const SIGNED: u32 = 0x05;
const UNSIGNED: u32 = 0x07;
const UNICODE: u32 = 0x10;

const WORD: u64 = 8;

/// A name, an offset in bytes and a type.
type Member<'n, 'ctx> = (&'n str, u64, DIType<'ctx>);

impl<'ctx> Dwarf<'_, 'ctx> {
    /// The type of a value that is held as `ty`. Its Collie name is empty if that is not known.
    pub(super) fn value_type(&self, name: &str, ty: Type) -> DIType<'ctx> {
        let key = (name.to_owned(), ty);
        if let Some(&known) = self.types.borrow().get(&key) {
            return known;
        }
        let described = match ty {
            Type::Tagged(_) => self.alias(name, self.tagged()),
            Type::Reference => {
                let class = name.trim_end_matches('?');
                let mut created = self.plan.numbering.layouts.iter().filter(|_| !name.is_empty());
                let own = created.find(|&&id| self.mir.layouts[id].name == class);
                let object =
                    own.map_or_else(|| self.record("object", WORD, &[]), |&id| self.layout(id));
                self.alias(name, self.alias("collie_reference", self.pointer(object)))
            }
            Type::Compact(kind) => self.alias(
                &format!("collie_compact_{kind:?}").to_lowercase(),
                self.scalar("", Type::I64),
            ),
            _ => match self.mir.scalars.iter().find(|it| it.name == name && !it.cases.is_empty()) {
                Some(it) => self.enumeration(name, ty, it.cases.iter().cloned().zip(0..)),
                None => self.scalar(name, ty),
            },
        };
        self.types.borrow_mut().insert(key, described);
        described
    }

    /// The type of a variable that holds a tuple, whose parts are held as `parts` at `offsets`.
    pub(super) fn tuple_type(
        &self,
        local: &Local,
        parts: &[Type],
        offsets: &[u64],
        size: u64,
    ) -> DIType<'ctx> {
        let names: Vec<_> = (0..parts.len()).map(|part| format!("_{part}")).collect();
        let member = |part: usize| {
            (&*names[part], offsets[part], self.value_type(&local.members[part], parts[part]))
        };
        let members: Vec<_> = (0..parts.len()).map(member).collect();
        self.alias(&local.type_name, self.structure("collie_row", size, &members))
    }

    /// A structure with a member for each layout, named after the index in its objects' headers,
    /// and for each unboxed type, named after its tag.
    pub(super) fn layout_table(&self) -> DIType<'ctx> {
        let numbering = &self.plan.numbering;
        let layouts = numbering.layouts.iter().map(|&id| (numbering.index(id), self.layout(id)));
        let layouts = [(collie_abi::layout::index::STRING, self.text())].into_iter().chain(layouts);
        let layouts = layouts.map(|(index, ty)| (index.to_string(), self.pointer(ty)));
        let scalars = self.mir.scalars.iter().zip((tag::FIRST_SCALAR..).step_by(2));
        let scalars =
            scalars.map(|(it, tag)| (format!("tag{tag}"), self.value_type(&it.name, it.ty)));
        let (names, types): (Vec<_>, Vec<_>) = layouts.chain(scalars).unzip();
        let members: Vec<_> = names.iter().zip(types).map(|(name, ty)| (&**name, 0, ty)).collect();
        self.structure("collie_layout_table", WORD, &members)
    }

    fn scalar(&self, name: &str, ty: Type) -> DIType<'ctx> {
        let encoding = match (ty, name) {
            (Type::Bool, _) => BOOLEAN,
            (Type::F32 | Type::F64, _) => FLOAT,
            (Type::I16 | Type::I32, "char" | "character") => UNICODE,
            (Type::Pointer, _) | (_, "bit" | "byte" | "word" | "dword") => UNSIGNED,
            (_, "u8" | "u16" | "u32" | "u64" | "usize") => UNSIGNED,
            _ => SIGNED,
        };
        let name = if name.is_empty() { &format!("{ty:?}").to_lowercase() } else { name };
        let basic =
            self.builder.create_basic_type(name, 8 * size_of_type(ty), encoding, DIFlags::ZERO);
        basic.expect("the name is not empty").as_type()
    }

    fn enumeration(
        &self,
        name: &str,
        ty: Type,
        cases: impl IntoIterator<Item = (String, u64)>,
    ) -> DIType<'ctx> {
        let (builder, scope, file) = (&self.builder, self.scope(), self.unit.get_file());
        let case =
            |(name, value): (String, u64)| builder.create_enumerator(&name, value as i64, true);
        let cases: Vec<_> = cases.into_iter().map(case).collect();
        let (bits, held) = (8 * size_of_type(ty), self.scalar("", ty));
        builder.create_enumeration_type(scope, name, file, 0, bits, 0, &cases, held).as_type()
    }

    fn tagged(&self) -> DIType<'ctx> {
        let kinds = [
            ("small", tag::SMALL),
            ("big", tag::BIG),
            ("real", tag::DOUBLE),
            ("big_decimal", tag::BIG_DECIMAL),
            ("small_decimal", tag::SMALL_DECIMAL),
            ("null", tag::NULL),
            ("reference", tag::REFERENCE),
        ];
        let kinds = kinds.map(|(name, tag)| (format!("collie_{name}"), tag));
        let (tag, bits) = (offset_of!(Value, tag) as u64, offset_of!(Value, bits) as u64);
        let members = [
            ("kind", tag, self.enumeration("collie_kind", Type::I32, kinds)),
            ("scale", tag + u64::from(tag::SCALE_SHIFT / 8), self.scalar("u32", Type::I32)),
            ("integer", bits, self.scalar("", Type::I64)),
            ("real", bits, self.scalar("", Type::F64)),
            ("reference", bits, self.value_type("", Type::Reference)),
        ];
        self.structure("collie_value", size_of::<Value>() as u64, &members)
    }

    fn text(&self) -> DIType<'ctx> {
        let members = [
            ("length", offset_of!(Text, length) as u64, self.scalar("", Type::I64)),
            ("shift", offset_of!(Text, shift) as u64, self.scalar("", Type::I32)),
        ];
        self.record("string", size_of::<Text>() as u64, &members)
    }

    fn layout(&self, id: LayoutId) -> DIType<'ctx> {
        let (layout, placement) = (&self.mir.layouts[id], &self.plan.placements[id]);
        let slots = layout.slots.iter().zip(&placement.offsets).map(|(slot, &offset)| {
            (&*slot.name, offset, self.value_type(&slot.type_name, slot.ty))
        });
        let slots: Vec<_> = slots.collect();
        if !layout.is_list {
            return self.record(&layout.name, placement.size, &slots);
        }
        let row = match slots[..] {
            [(_, _, only)] => only,
            _ => self.structure("collie_row", placement.size, &slots),
        };
        let members = [
            ("length", offset_of!(List, length) as u64, self.scalar("", Type::I64)),
            ("collie_rows", offset_of!(List, rows) as u64, self.pointer(row)),
        ];
        self.record(&layout.name, size_of::<List>() as u64, &members)
    }

    /// A heap object: these members after the part of the header that tells its layout.
    fn record(&self, name: &str, size: u64, members: &[Member<'_, 'ctx>]) -> DIType<'ctx> {
        let index = ("collie_layout", 0, self.scalar("u16", Type::I16));
        self.structure(name, size, &[&[index], members].concat())
    }

    fn structure(&self, name: &str, size: u64, members: &[Member<'_, 'ctx>]) -> DIType<'ctx> {
        let (builder, scope, file) = (&self.builder, self.scope(), self.unit.get_file());
        let member = |&(name, offset, ty): &Member<'_, 'ctx>| {
            builder
                .create_member_type(scope, name, file, 0, 0, 0, 8 * offset, DIFlags::ZERO, ty)
                .as_type()
        };
        let members: Vec<_> = members.iter().map(member).collect();
        builder
            .create_struct_type(
                scope,
                name,
                file,
                0,
                8 * size,
                0,
                DIFlags::ZERO,
                None,
                &members,
                0,
                None,
                "",
            )
            .as_type()
    }

    fn pointer(&self, target: DIType<'ctx>) -> DIType<'ctx> {
        self.builder.create_pointer_type("", target, 8 * WORD, 0, AddressSpace::default()).as_type()
    }

    fn alias(&self, name: &str, ty: DIType<'ctx>) -> DIType<'ctx> {
        if name.is_empty() {
            return ty;
        }
        self.builder.create_typedef(ty, name, self.unit.get_file(), 0, self.scope(), 0).as_type()
    }
}
