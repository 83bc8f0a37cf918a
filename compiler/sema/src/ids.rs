//! The numbers that stand for functions, classes, fields, variables, type parameters and labels.

use std::cell::Cell;
use std::marker::PhantomData;
use std::ops::{Index, IndexMut};

use cranelift_entity::{EntityRef, entity_impl};

macro_rules! ids {
    ($($name:ident $prefix:literal),*) => {$(
        #[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub struct $name(u32);
        entity_impl!($name, $prefix);
    )*};
}
ids!(FunctionId "function", ClassId "class", FieldId "field", VariableId "variable");
ids!(TypeParameterId "parameter", LabelId "label");

/// Hands out ids that nothing has had. A body that is thrown away only leaves a gap.
pub struct Ids {
    functions: Cell<usize>,
    variables: Cell<usize>,
    labels: Cell<usize>,
}

impl Ids {
    /// The first ids belong to the declared functions and statics.
    pub fn after(functions: usize, variables: usize) -> Self {
        Self { functions: functions.into(), variables: variables.into(), labels: 0.into() }
    }

    pub fn function(&self) -> FunctionId {
        next(&self.functions)
    }

    pub fn variable(&self) -> VariableId {
        next(&self.variables)
    }

    pub fn label(&self) -> LabelId {
        next(&self.labels)
    }
}

fn next<K: EntityRef>(count: &Cell<usize>) -> K {
    K::new(count.replace(count.get() + 1))
}

/// A map from ids, which may have gaps. Indexing with an id that it lacks is a bug.
pub struct Table<K, V> {
    slots: Vec<Option<V>>,
    key: PhantomData<K>,
}

impl<K: EntityRef, V> Table<K, V> {
    pub fn get(&self, key: K) -> Option<&V> {
        self.slots.get(key.index())?.as_ref()
    }

    pub fn values(&self) -> impl Iterator<Item = &V> {
        self.slots.iter().flatten()
    }

    pub(crate) fn insert(&mut self, key: K, value: V) {
        if self.slots.len() <= key.index() {
            self.slots.resize_with(key.index() + 1, || None);
        }
        self.slots[key.index()] = Some(value);
    }
}

impl<K, V> Default for Table<K, V> {
    fn default() -> Self {
        Self { slots: Vec::new(), key: PhantomData }
    }
}

impl<K: EntityRef, V> Index<K> for Table<K, V> {
    type Output = V;

    fn index(&self, key: K) -> &V {
        self.get(key).expect("whatever a body refers to is in the program")
    }
}

impl<K: EntityRef, V> IndexMut<K> for Table<K, V> {
    fn index_mut(&mut self, key: K) -> &mut V {
        let slot = self.slots.get_mut(key.index()).and_then(Option::as_mut);
        slot.expect("whatever a body refers to is in the program")
    }
}
