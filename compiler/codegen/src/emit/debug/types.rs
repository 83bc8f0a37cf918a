//! The DWARF types of values and heap objects, from which `printers.py` learns every layout.

use std::mem::offset_of;

use collie_abi::layout::{List, Text, Value, tag};
use collie_mir::ir::{LayoutId, Type};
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
                let mut created = self.plan.indices.keys().filter(|_| !name.is_empty());
                let own = created.find(|&&id| self.mir.layouts[id].name == class);
                let object =
                    own.map_or_else(|| self.record("object", WORD, &[]), |&id| self.layout(id));
                self.alias(name, self.alias("collie_reference", self.pointer(object)))
            }
            Type::Compact(kind) => self.alias(
                &format!("collie_compact_{kind:?}").to_lowercase(),
                self.scalar("", Type::I64),
            ),
            _ => self.scalar(name, ty),
        };
        self.types.borrow_mut().insert(key, described);
        described
    }

    /// A structure with a member for each layout, named after the index in its objects' headers.
    pub(super) fn layout_table(&self) -> DIType<'ctx> {
        let layouts = self.plan.indices.iter().map(|(&id, &index)| (index, self.layout(id)));
        let layouts = [(collie_abi::layout::index::STRING, self.text())].into_iter().chain(layouts);
        let (names, types): (Vec<_>, Vec<_>) =
            layouts.map(|(index, ty)| (index.to_string(), self.pointer(ty))).unzip();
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
        let kinds = kinds.map(|(name, tag)| {
            self.builder.create_enumerator(&format!("collie_{name}"), tag as i64, true)
        });
        let (file, half) = (self.unit.get_file(), self.scalar("u32", Type::I32));
        let kind = self.builder.create_enumeration_type(
            self.scope(),
            "collie_kind",
            file,
            0,
            32,
            0,
            &kinds,
            half,
        );
        let (tag, bits) = (offset_of!(Value, tag) as u64, offset_of!(Value, bits) as u64);
        let members = [
            ("kind", tag, kind.as_type()),
            ("scale", tag + u64::from(tag::SCALE_SHIFT / 8), half),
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
        let element = layout.name.strip_prefix("list[").and_then(|rest| rest.strip_suffix(']'));
        let slots = layout.slots.iter().zip(&placement.offsets).map(|(slot, &offset)| {
            // A class may hold itself, so the name is given only where it tells sign or encoding.
            let name = element.filter(|_| layout.slots.len() == 1 && slot.ty.int_bits().is_some());
            (&*slot.name, offset, self.value_type(name.unwrap_or_default(), slot.ty))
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
