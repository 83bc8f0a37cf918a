//! Identical code folding: one function stands for all copies and instances of a library function
//! that have come out alike. `map[integer: Order].put` and `map[integer: Item].put` differ only in
//! the layouts that they name, and those have the same slots at the same offsets.
//!
//! Code generation tells LLVM that accesses through different layouts never overlap. So two layouts
//! that a folded function stands for become one in every access of the module. Objects are still
//! made with their own layout, and dispatched on by it. This runs last, since the passes before it
//! gain by telling those layouts apart.
//!
//! Positions count as code, so only copies of one source function are ever folded.

use collie_mir::analysis::CallGraph;
use collie_mir::edit::redirect_calls;
use collie_mir::ir::*;
use cranelift_entity::packed_option::ReservedValue;
use cranelift_entity::{EntityRef, SecondaryMap};
use petgraph::unionfind::UnionFind;
use rustc_hash::FxHashMap;

pub fn merge_equal_functions(module: &mut Module) {
    let likeness = likeness(module);
    let mut survivors: SecondaryMap<FunctionId, Option<FunctionId>> = SecondaryMap::new();
    let mut known: FxHashMap<Function, (FunctionId, Vec<LayoutId>)> = FxHashMap::default();
    let mut aliases = UnionFind::new(module.layouts.len());
    let bottom_up = CallGraph::new(module).bottom_up.into_iter();
    for id in bottom_up.filter(|&id| module.functions[id].in_library && module.entry != Some(id)) {
        let mut code = Function { name: String::new(), ..module.functions[id].clone() };
        let mut layouts = Vec::new();
        map_accessed_layouts(&mut code, module, |layout| {
            layouts.push(layout);
            likeness[layout].unwrap_or(layout)
        });
        for block in code.blocks.values_mut() {
            block.calls_mut(|callee, _| {
                let itself = (*callee == id).then(FunctionId::reserved_value);
                *callee = itself.or(survivors[*callee]).unwrap_or(*callee);
            });
        }
        let (survivor, its_layouts) = known.entry(code).or_insert_with(|| (id, layouts.clone()));
        survivors[id] = Some(*survivor);
        for (own, other) in layouts.iter().zip(its_layouts) {
            aliases.union(own.index(), other.index());
        }
    }
    redirect_calls(module, |callee| survivors[callee].unwrap_or(callee));

    // The first by name, so that the choice outlasts an edit and cached code stays valid.
    let mut by_name: Vec<_> = module.layouts.keys().collect();
    by_name.sort_by_key(|&id| &module.layouts[id].name);
    let mut representatives = FxHashMap::default();
    for id in by_name {
        representatives.entry(aliases.find_mut(id.index())).or_insert(id);
    }
    let mut functions = std::mem::take(&mut module.functions);
    for function in functions.values_mut() {
        map_accessed_layouts(function, module, |it| representatives[&aliases.find(it.index())]);
    }
    module.functions = functions;
}

/// For each layout, the first one whose slots are named, typed and inherited in the same way.
fn likeness(module: &Module) -> SecondaryMap<LayoutId, Option<LayoutId>> {
    let mut firsts = FxHashMap::default();
    let first_like = |(id, layout): (LayoutId, &'_ Layout)| {
        let slots: Vec<_> = module.layouts[id].slots.iter().map(|it| (&it.name, it.ty)).collect();
        let bases = std::iter::successors(layout.base, |&base| module.layouts[base].base);
        let inherited: Vec<_> = bases.map(|base| module.layouts[base].slots.len()).collect();
        (id, Some(*firsts.entry((layout.is_list, layout.box_flag, slots, inherited)).or_insert(id)))
    };
    module.layouts.iter().map(first_like).collect()
}

/// Replaces the layout of each operation on an object that exists. For a slot, `replace` is given
/// the layout that declares it.
fn map_accessed_layouts(
    function: &mut Function,
    module: &Module,
    mut replace: impl FnMut(LayoutId) -> LayoutId,
) {
    for instruction in function.blocks.values_mut().flat_map(|block| &mut block.instructions) {
        match &mut instruction.operation {
            Operation::Load(layout, slot) | Operation::Store(layout, slot) => {
                *layout = replace(module.declaring_layout(*layout, *slot));
            }
            Operation::ListNew(_) => {}
            other => other.list_layout_mut().into_iter().for_each(|it| *it = replace(*it)),
        }
    }
}
