//! Changes a random graph of objects as compiled code would, and checks it against a model.

use std::collections::{HashMap, HashSet};

use collie_abi::layout::{Descriptor, header, index};

use super::object::{self, Object, new_header};
use super::{cycles, free, heap};

#[repr(C)]
struct Node {
    header: u64,
    children: [Option<Object>; 2],
    name: u64,
}

/// The heap is global, so this is the only test that may touch it.
#[test]
fn exactly_the_unreachable_objects_are_freed() {
    let node = Descriptor {
        size: size_of::<Node>() as u32,
        is_list: 0,
        reference_count: 2,
        value_count: 0,
        compact_count: 0,
        offsets: const { &[8, 16] }.as_ptr(),
    };
    // SAFETY: it is leaked, and describes the one layout in use.
    unsafe { object::set_descriptors(Box::leak(Box::new(node))) };

    let mut random = fastrand::Rng::with_seed(1);
    let mut variables = [None; 32];
    let mut edges = HashMap::<u64, [Option<u64>; 2]>::new();
    for step in 0..200_000 {
        let (at, side) = (random.usize(..variables.len()), random.usize(..2));
        let other: Option<Object> = variables[random.usize(..variables.len())];
        match (random.u32(..8), variables[at]) {
            (0..4, Some(parent)) => {
                edges.get_mut(&fields(parent).name).unwrap()[side] = other.map(name);
                release(std::mem::replace(&mut fields(parent).children[side], retained(other)));
            }
            (4, Some(parent)) => {
                release(std::mem::replace(
                    &mut variables[at],
                    retained(fields(parent).children[side]),
                ));
            }
            _ => {
                edges.insert(step, [None; 2]);
                release(variables[at].replace(new_node(step)));
            }
        }
        if step % 30_000 == 0 {
            cycles::collect_all();
            assert_eq!(heap::live_bytes(), count_reachable(&variables, &edges) * size_of::<Node>());
        }
    }
    variables.into_iter().for_each(release);
    cycles::collect_all();
    assert_eq!(heap::live_bytes(), 0);
}

/// Also checks that each has the children that it was given.
fn count_reachable(roots: &[Option<Object>], edges: &HashMap<u64, [Option<u64>; 2]>) -> usize {
    let mut seen = HashSet::new();
    let mut pending = roots.to_vec();
    while let Some(next) = pending.pop() {
        if let Some(node) = next.filter(|&node| seen.insert(name(node))) {
            assert_eq!(fields(node).children.map(|child| child.map(name)), edges[&name(node)]);
            pending.extend(fields(node).children);
        }
    }
    seen.len()
}

fn new_node(name: u64) -> Object {
    let block = heap::allocate(size_of::<Node>()).cast();
    let header = new_header(index::FIRST_OF_PROGRAM) | header::CYCLIC;
    // SAFETY: the block is new, and of this size.
    unsafe {
        block.write(Node { header, children: [None; 2], name });
        Object::new(block)
    }
}

fn fields<'a>(node: Object) -> &'a mut Node {
    // SAFETY: every object is a node, and each borrow ends before the next starts.
    unsafe { node.pointer().as_mut() }
}

fn name(node: Object) -> u64 {
    fields(node).name
}

fn retained(node: Option<Object>) -> Option<Object> {
    node.inspect(|node| node.retain())
}

fn release(node: Option<Object>) {
    // SAFETY: each is called under the condition that its documentation states.
    unsafe {
        match node {
            Some(node) if node.decrement() => free::collie_free(node.pointer()),
            Some(node) if !node.has(header::BUFFERED) => cycles::collie_suspect(node.pointer()),
            _ => {}
        }
    }
}
