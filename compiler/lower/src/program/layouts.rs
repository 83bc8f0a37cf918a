//! The layouts of heap objects: instances, lists, boxed tuples and the cells of captured variables.

use std::rc::Rc;

use collie_sema::tree::FieldId;

use crate::prelude::*;

#[derive(Default)]
pub struct Layouts {
    records: FxHashMap<TypeId, Rc<Record>>,
    /// Of lists and boxed tuples.
    containers: FxHashMap<TypeId, LayoutId>,
    cells: FxHashMap<(VariableId, TypeId), LayoutId>,
    cyclic: FxHashMap<TypeId, bool>,
}

/// The layout of a class.
pub struct Record {
    pub layout: LayoutId,
    /// Inherited ones first.
    pub fields: Vec<FieldSlot>,
}

#[derive(Clone, Copy)]
pub struct FieldSlot {
    pub field: FieldId,
    pub ty: TypeId,
    /// The slot of its first part.
    pub first: u32,
    pub guard: Guard,
}

/// How a read finds out that a field has not been assigned yet.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Guard {
    /// It cannot be read too early.
    None,
    /// It is a reference, which is null until then.
    Null,
    /// This slot is a `Bool` that is false until then.
    Flag(u32),
}

impl Lowering<'_, '_> {
    pub fn record(&mut self, ty: TypeId) -> Rc<Record> {
        if let Some(record) = self.layouts.records.get(&ty) {
            return record.clone();
        }
        let (base, own) = self.declared_structure(ty);
        let base = base.map(|base| self.record(base));
        let (mut slots, mut fields) = base.as_ref().map_or_else(Default::default, |base| {
            (self.module.layouts[base.layout].slots.clone(), base.fields.clone())
        });
        for (field, field_type) in own {
            let declared = &self.program().fields[field];
            let first = slots.len() as u32;
            slots.extend(self.slots(&declared.name, field_type));
            let guard = if !declared.may_be_read_early || self.instantiator.has_default(field_type)
            {
                Guard::None
            } else if self.repr(field_type) == Some(Repr::Reference) {
                Guard::Null
            } else {
                slots.push(ir::Slot::new(format!("{}.ready", declared.name), Repr::Bool));
                Guard::Flag(slots.len() as u32 - 1)
            };
            fields.push(FieldSlot { field, ty: field_type, first, guard });
        }
        let layout = self.add_layout(self.instantiator.type_name(ty), slots);
        self.module.layouts[layout].base = base.map(|base| base.layout);
        self.layouts.records.entry(ty).or_insert(Rc::new(Record { layout, fields })).clone()
    }

    /// The layout of a list, or of a tuple in a box.
    pub fn container(&mut self, ty: TypeId) -> LayoutId {
        if let Some(&layout) = self.layouts.containers.get(&ty) {
            return layout;
        }
        let (slots, is_list) = match *self.kind(ty) {
            Type::List(element) => (self.slots("element", element), true),
            _ => (self.slots("member", ty), false),
        };
        let layout = self.add_layout(self.instantiator.type_name(ty), slots);
        self.module.layouts[layout].is_list = is_list;
        *self.layouts.containers.entry(ty).or_insert(layout)
    }

    /// The layout of the cell that a captured variable lives in.
    pub fn cell(&mut self, variable: VariableId, ty: TypeId) -> LayoutId {
        if let Some(&layout) = self.layouts.cells.get(&(variable, ty)) {
            return layout;
        }
        let name = &self.program().variables[variable].name;
        let layout = self.add_layout(format!("{name}.cell"), self.slots(name, ty));
        *self.layouts.cells.entry((variable, ty)).or_insert(layout)
    }

    /// A slot for each part of a value.
    pub fn slots(&self, name: &str, ty: TypeId) -> Vec<ir::Slot> {
        let parts = self.typed_parts(ty);
        let slot = |(index, &(part, ty)): (usize, &(TypeId, Repr))| {
            let name = if parts.len() == 1 { name.to_owned() } else { format!("{name}.{index}") };
            let is_named = self.options.debug_info && self.kinds(part) == Kinds::SCALAR;
            let type_name = if is_named { self.shown_name(part) } else { String::new() };
            ir::Slot { name, ty, type_name }
        };
        parts.iter().enumerate().map(slot).collect()
    }

    pub fn add_layout(&mut self, name: String, slots: Vec<ir::Slot>) -> LayoutId {
        let layout = ir::Layout {
            name,
            is_list: false,
            slots,
            base: None,
            origin: None,
            is_cyclic: false,
            box_flag: None,
        };
        self.module.layouts.push(layout)
    }

    /// Whether following the elements and fields of a value might lead back to one met before.
    pub fn may_cycle(&mut self, ty: TypeId) -> bool {
        // A type that is met again while it is being examined is recursive.
        if let Some(&known) = self.layouts.cyclic.get(&ty) {
            return known;
        }
        self.layouts.cyclic.insert(ty, true);
        let inner: Vec<_> = match self.kind(ty).clone() {
            Type::List(element) => vec![element],
            Type::Union(alternatives) => alternatives,
            _ if !self.is_exact(ty) || self.is_too_large(ty) => return true,
            _ if self.is_class(ty) => self.record(ty).fields.iter().map(|field| field.ty).collect(),
            _ => self.members_of_tuple(ty).unwrap_or_default(),
        };
        let may_cycle = inner.into_iter().any(|inner| self.may_cycle(inner));
        self.layouts.cyclic.insert(ty, may_cycle);
        may_cycle
    }

    /// The base and the own fields of a class, with its type arguments filled in.
    fn declared_structure(&mut self, ty: TypeId) -> (Option<TypeId>, Vec<(FieldId, TypeId)>) {
        let Type::Named(class, arguments) = self.kind(ty).clone() else {
            return Default::default();
        };
        let program = self.program();
        let class = &program.classes[class];
        let (base, parameters) = (class.base, class.type_parameters.clone());
        let fields: Vec<_> = class.fields.iter().map(|&id| (id, program.fields[id].ty)).collect();
        let mut concrete = |ty| self.instantiator.substitute(ty, &parameters, &arguments);
        (base.map(&mut concrete), fields.into_iter().map(|(id, ty)| (id, concrete(ty))).collect())
    }
}
