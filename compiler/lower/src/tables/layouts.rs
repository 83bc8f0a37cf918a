//! The layouts of heap objects: instances, lists, boxed tuples and the cells of captured variables.

use std::rc::Rc;

use collie_sema::tree::FieldId;
use cranelift_entity::PrimaryMap;

use crate::prelude::*;
use crate::types::Types;

#[derive(Default)]
pub struct Layouts {
    pub all: PrimaryMap<LayoutId, ir::Layout>,
    records: FxHashMap<TypeId, Rc<Record>>,
    /// Of lists and boxed tuples.
    containers: FxHashMap<TypeId, LayoutId>,
    cells: FxHashMap<(VariableId, TypeId), LayoutId>,
    cyclic: FxHashMap<TypeId, bool>,
}

/// The layout of a class.
pub struct Record {
    pub layout: LayoutId,
    base: Option<Rc<Record>>,
    /// The index in `fields` of each that the class declares itself.
    own: FxHashMap<FieldId, usize>,
    /// Inherited ones first.
    pub fields: Vec<FieldSlot>,
}

impl Record {
    pub fn slot(&self, field: FieldId) -> Option<FieldSlot> {
        match self.own.get(&field) {
            Some(&index) => Some(self.fields[index]),
            None => self.base.as_ref()?.slot(field),
        }
    }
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

impl Layouts {
    pub fn record(&mut self, types: &mut Types, ty: TypeId) -> Rc<Record> {
        if let Some(record) = self.records.get(&ty) {
            return record.clone();
        }
        let (base, own) = Self::declared_structure(types, ty);
        let base = base.map(|base| self.record(types, base));
        let (mut slots, mut fields) = base.as_ref().map_or_else(Default::default, |base| {
            (self.all[base.layout].slots.clone(), base.fields.clone())
        });
        let indices = own.iter().map(|&(field, _)| field).zip(fields.len()..).collect();
        for (field, field_type) in own {
            let declared = &types.tree().fields[field];
            let first = slots.len() as u32;
            slots.extend(types.slots(&declared.name, field_type));
            let guard = if !declared.may_be_read_early || types.instantiator.has_default(field_type)
            {
                Guard::None
            } else if types.repr(field_type) == Some(Repr::Reference) {
                Guard::Null
            } else {
                slots.push(ir::Slot::new(format!("{}.ready", declared.name), Repr::Bool));
                Guard::Flag(slots.len() as u32 - 1)
            };
            fields.push(FieldSlot { field, ty: field_type, first, guard });
        }
        let layout = self.add(types.name(ty), slots);
        self.all[layout].base = base.as_ref().map(|base| base.layout);
        self.records
            .entry(ty)
            .or_insert(Rc::new(Record { layout, base, own: indices, fields }))
            .clone()
    }

    /// The layout of a list, or of a tuple in a box.
    pub fn container(&mut self, types: &mut Types, ty: TypeId) -> LayoutId {
        if let Some(&layout) = self.containers.get(&ty) {
            return layout;
        }
        let (slots, is_list) = match *types.kind(ty) {
            Type::List(element) => (types.slots("element", element), true),
            _ => (types.slots("member", ty), false),
        };
        let layout = self.add(types.name(ty), slots);
        self.all[layout].is_list = is_list;
        *self.containers.entry(ty).or_insert(layout)
    }

    /// The layout of the cell that a captured variable lives in.
    pub fn cell(&mut self, types: &mut Types, variable: VariableId, ty: TypeId) -> LayoutId {
        if let Some(&layout) = self.cells.get(&(variable, ty)) {
            return layout;
        }
        let name = &types.tree().variables[variable].name;
        let layout = self.add(format!("{name}.cell"), types.slots(name, ty));
        *self.cells.entry((variable, ty)).or_insert(layout)
    }

    pub fn add(&mut self, name: String, slots: Vec<ir::Slot>) -> LayoutId {
        let layout = ir::Layout {
            name,
            is_list: false,
            slots,
            base: None,
            origin: None,
            is_cyclic: false,
            box_flag: None,
        };
        self.all.push(layout)
    }

    /// Whether following the elements and fields of a value might lead back to one met before.
    pub fn may_cycle(&mut self, types: &mut Types, ty: TypeId) -> bool {
        // A type that is met again while it is being examined is recursive.
        if let Some(&known) = self.cyclic.get(&ty) {
            return known;
        }
        self.cyclic.insert(ty, true);
        let inner: Vec<_> = match types.kind(ty).clone() {
            Type::List(element) => vec![element],
            Type::Union(alternatives) => alternatives,
            _ if !types.is_exact(ty) || types.is_too_large(ty) => return true,
            _ if types.is_class(ty) => {
                self.record(types, ty).fields.iter().map(|field| field.ty).collect()
            }
            _ => types.members_of_tuple(ty).unwrap_or_default(),
        };
        let may_cycle = inner.into_iter().any(|inner| self.may_cycle(types, inner));
        self.cyclic.insert(ty, may_cycle);
        may_cycle
    }

    /// The base and the own fields of a class, with its type arguments filled in.
    fn declared_structure(
        types: &mut Types,
        ty: TypeId,
    ) -> (Option<TypeId>, Vec<(FieldId, TypeId)>) {
        let Type::Named(class, arguments) = types.kind(ty).clone() else {
            return Default::default();
        };
        let program = types.tree();
        let class = &program.classes[class];
        let (base, parameters) = (class.base, class.type_parameters.clone());
        let fields: Vec<_> = class.fields.iter().map(|&id| (id, program.fields[id].ty)).collect();
        let mut concrete = |ty| types.instantiator.substitute(ty, &parameters, &arguments);
        (base.map(&mut concrete), fields.into_iter().map(|(id, ty)| (id, concrete(ty))).collect())
    }
}
