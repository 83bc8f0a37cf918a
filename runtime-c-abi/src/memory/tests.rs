//! Changes random graphs of objects as compiled code would, and checks them against a model.
//!
//! Each test has its own thread, and so its own heap. Under `COLLIE_ALLOCATOR=system` every block comes
//! from `malloc`, where valgrind can watch it. `COLLIE_SEEDS` sets how many graphs are tried.

use std::collections::{HashMap, HashSet};
use std::sync::Once;

use collie_abi::layout::{self, Descriptor, header, index};
use fastrand::Rng;

use super::cycles::{self, major, minor, roots};
use super::list::{self, List};
use super::object::{self, Object, new_header};
use super::{arenas, chores, free, heap, pages};

#[repr(C)]
struct Node {
    header: u64,
    children: [Option<Object>; 2],
    padding: u64,
}

const NODE: u16 = index::FIRST_OF_PROGRAM;
const LIST: u16 = NODE + 1;

fn start() {
    static START: Once = Once::new();
    START.call_once(|| {
        let describe = |size: usize, is_list, offsets: &'static [u32]| Descriptor {
            size: size as u32,
            is_list,
            reference_count: offsets.len() as u32,
            value_count: 0,
            compact_count: 0,
            offsets: offsets.as_ptr(),
        };
        let descriptors = vec![describe(size_of::<Node>(), 0, &[8, 16]), describe(8, 1, &[0])];
        // SAFETY: the table is leaked, and every test that uses the heap waits here first.
        unsafe {
            object::set_descriptors(descriptors.leak().as_ptr());
            chores::set_collector(Some(cycles::collie_collect));
            if std::env::var_os("COLLIE_ALLOCATOR").is_some() {
                heap::use_only_c_library();
            }
        }
    });
}

/// Collections of both kinds run in tiny slices, at random, between changes that include moves which
/// touch no count.
#[test]
fn exactly_the_unreachable_objects_are_freed() {
    start();
    let seeds = std::env::var("COLLIE_SEEDS").map_or(60, |count| count.parse().unwrap());
    for seed in 0..seeds {
        let mut random = Rng::with_seed(seed);
        let mut graph = Graph { variables: vec![None; random.usize(2..64)], edges: HashMap::new() };
        // How often objects are made, rather than linked, decides how dense the graph is.
        let (making, slice) = (random.u32(1..8), random.usize(2..60));
        for step in 1..=3000 {
            graph.change(&mut random, making);
            match random.u32(..100) {
                0..2 => _ = minor::collect(random.usize(..100), random.usize(..30)),
                2..4 => roots::purge_husks(),
                4 if !major::is_running() => _ = major::start(),
                5..40 => _ = major::advance(random.usize(..slice)),
                _ => {}
            }
            if step % 1500 == 0 {
                cycles::collie_collect(true);
                assert_eq!(heap::live_bytes(), graph.reachable_bytes(), "seed {seed}");
            } else if step % 100 == 0 {
                assert!(heap::live_bytes() >= graph.reachable_bytes(), "seed {seed}");
            }
        }
        graph.variables.into_iter().for_each(release);
        cycles::collie_collect(true);
        assert_eq!(heap::live_bytes(), 0, "seed {seed}");
    }
}

/// Each piece is a cycle that holds another, whose root comes first and so survives its first trial.
#[test]
fn old_garbage_is_freed_in_pieces_however_much_is_live() {
    start();
    let ring = |length: usize| {
        let nodes: Vec<_> = (0..length).map(|_| new_node(header::CYCLIC)).collect();
        for (index, &node) in nodes.iter().enumerate() {
            slots(node)[0] = Some(nodes[(index + 1) % length]);
        }
        nodes[0].retain();
        nodes[0]
    };
    let live = ring(5000);
    let pieces: Vec<_> = (0..2000).map(|_| [ring(2), ring(2)]).collect();
    for &[inner, outer] in &pieces {
        slots(outer)[1] = retained(Some(inner));
        slots(inner)[1] = retained(Some(live));
    }
    for &root in pieces.as_flattened() {
        root.decrement();
        roots::add(root);
    }
    assert!(major::start());
    let mut slices = 0;
    while major::is_running() {
        let before = heap::live_bytes();
        major::advance(100);
        assert!(before - heap::live_bytes() <= 100 * size_of::<Node>());
        slices += 1;
    }
    assert!(slices > 400);
    roots::purge_husks();
    assert_eq!(heap::live_bytes(), 5000 * size_of::<Node>());
    release(Some(live));
    cycles::collie_collect(true);
    assert_eq!(heap::live_bytes(), 0);
}

#[test]
fn sweeping_and_trimming_leave_live_blocks_alone() {
    start();
    let mut random = Rng::with_seed(1);
    let mut blocks = Vec::new();
    for round in 0..12 {
        let sizes = [random.usize(8..=512), random.usize(200..=512)];
        for _ in 0..20_000 {
            let (size, filling) = (sizes[random.usize(..2)], random.u8(1..));
            let block = heap::allocate(size);
            // SAFETY: the block is new, and of this size.
            unsafe { block.write_bytes(filling, size) };
            blocks.push((block, size, filling));
        }
        random.shuffle(&mut blocks);
        let kept = [5000, 300, 10, 0][round % 4];
        for (index, (block, size, filling)) in blocks.drain(kept..).enumerate() {
            // SAFETY: the block is live, and of this size.
            unsafe {
                assert!(std::slice::from_raw_parts(block.as_ptr(), size) == vec![filling; size]);
                heap::deallocate(block, size);
            }
            if index % 3000 == 0 {
                pages::start_sweep();
                pages::sweep_slice();
                arenas::trim_one();
            }
        }
        for _ in 0..2 {
            pages::start_sweep();
            while pages::sweep_slice() || arenas::trim_one() {}
        }
        assert_eq!((pages::unswept_bytes(), arenas::idle_bytes()), (0, 0));
        assert!(pages::bytes_in_use() <= kept * arenas::PAGE_SIZE);
    }
}

struct Graph {
    variables: Vec<Option<Object>>,
    /// What each object was given to hold. An address that is used again is entered anew.
    edges: HashMap<usize, Vec<Option<Object>>>,
}

impl Graph {
    fn change(&mut self, random: &mut Rng, making: u32) {
        let [at, from] = [(); 2].map(|()| random.usize(..self.variables.len()));
        let holder = self.variables[at].filter(|_| random.u32(..10) >= making);
        let Some(holder) = holder else {
            let made = match random.u32(..8) {
                0 => new_list(),
                // One that is not cyclic gets its children as it is made, from older objects like it.
                1 => {
                    let node = new_node(0);
                    slots(node)[0] = retained(self.variables[from].filter(|it| !is_cyclic(*it)));
                    node
                }
                _ => new_node(header::CYCLIC),
            };
            self.edges.insert(address(made), slots(made).to_vec());
            return release(self.variables[at].replace(made));
        };
        if !is_cyclic(holder) {
            return;
        }
        if holder.layout() == LIST && (slots(holder).is_empty() || random.bool()) {
            // SAFETY: a `List` is a pointer to a list, and its rows are references.
            let mut list = unsafe { std::mem::transmute::<Object, List<Option<Object>>>(holder) };
            for _ in 0..random.usize(1..12) {
                list.push(retained(self.variables[from]));
            }
            self.edges.insert(address(holder), slots(holder).to_vec());
            return;
        }
        let [slot, other_slot] = [(); 2].map(|()| random.usize(..slots(holder).len()));
        let dropped = match random.u32(..8) {
            0..3 => std::mem::replace(&mut slots(holder)[slot], retained(self.variables[from])),
            3 => std::mem::replace(&mut self.variables[from], retained(slots(holder)[slot])),
            // The holder stays in its variable, as it stays live in compiled code.
            4 | 5 if from != at => {
                std::mem::swap(&mut self.variables[from], &mut slots(holder)[slot]);
                None
            }
            6 if holder.layout() == LIST => {
                let last = *slots(holder).last().unwrap();
                // SAFETY: it is a list with a row.
                unsafe { holder.pointer::<layout::List>().as_mut().length -= 1 };
                last
            }
            _ => {
                slots(holder).swap(slot, other_slot);
                None
            }
        };
        self.edges.insert(address(holder), slots(holder).to_vec());
        release(dropped);
    }

    /// Also checks that each has the children that it was given, and a count that covers them.
    fn reachable_bytes(&self) -> usize {
        let (mut seen, mut bytes) = (HashSet::new(), 0);
        let mut references = HashMap::<usize, u64>::new();
        let mut pending: Vec<_> = self.variables.iter().flatten().copied().collect();
        while let Some(object) = pending.pop() {
            let count = references.entry(address(object)).or_default();
            *count += 1;
            assert!(*count <= object.count());
            if seen.insert(address(object)) {
                assert!(slots(object) == self.edges[&address(object)]);
                pending.extend(slots(object).iter().flatten());
                bytes += size_of::<Node>() + row_bytes(object);
            }
        }
        bytes
    }
}

/// With the room that `rows` adds to a block of a kilobyte or more.
fn row_bytes(object: Object) -> usize {
    const { assert!(size_of::<Node>() == size_of::<layout::List>()) };
    if object.layout() == NODE {
        return 0;
    }
    // SAFETY: it is a list.
    let bytes = unsafe { object.pointer::<layout::List>().as_ref().capacity as usize * 8 };
    if bytes < 1024 { bytes } else { bytes + (bytes / 8).min(4096) }
}

fn new_node(flags: u64) -> Object {
    let block = heap::allocate(size_of::<Node>()).cast();
    // SAFETY: the block is new, and of this size.
    unsafe {
        block.write(Node { header: new_header(NODE) | flags, children: [None; 2], padding: 0 });
        Object::new(block)
    }
}

fn new_list() -> Object {
    let list = list::collie_list_new(new_header(LIST) | header::CYCLIC, 0, 8);
    // SAFETY: a `List` is a pointer to an object.
    unsafe { std::mem::transmute::<List<()>, Object>(list) }
}

fn slots<'a>(object: Object) -> &'a mut [Option<Object>] {
    // SAFETY: the layout tells the type, and each borrow ends before the next starts.
    unsafe {
        match object.layout() {
            NODE => &mut object.pointer::<Node>().as_mut().children,
            LIST => match object.pointer::<layout::List>().read() {
                layout::List { length: 0, .. } => &mut [],
                list => std::slice::from_raw_parts_mut(list.rows.cast(), list.length as usize),
            },
            _ => panic!("the object has been freed"),
        }
    }
}

fn is_cyclic(object: Object) -> bool {
    object.has(header::CYCLIC)
}

fn address(object: Object) -> usize {
    object.pointer::<u64>().addr().get()
}

fn retained(object: Option<Object>) -> Option<Object> {
    object.inspect(|object| object.retain())
}

fn release(object: Option<Object>) {
    // SAFETY: each is called under the condition that its documentation states.
    unsafe {
        match object {
            Some(object) if object.decrement() => free::collie_free(object.pointer()),
            Some(object) if is_cyclic(object) && !object.has(header::BUFFERED) => {
                cycles::collie_suspect(object.pointer());
            }
            _ => {}
        }
    }
}
