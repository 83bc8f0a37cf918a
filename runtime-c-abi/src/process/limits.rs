//! How much memory the system lets the process have.
//!
//! Past a resource limit, a request for memory fails. Past the limit of a control group, as in a
//! container or under systemd's `MemoryMax=`, the kernel kills the process without a word. So the
//! runtime asks for that limit, and stops short of it.

use core::ffi::CStr;
use core::mem;

use crate::io::descriptor::Descriptor;

/// The lesser of `ulimit -v` and `ulimit -d`. Both count memory that is mapped but never touched.
pub fn mappable() -> usize {
    let soft_limit = |resource| {
        let mut limit = libc::rlimit { rlim_cur: libc::RLIM_INFINITY, rlim_max: 0 };
        // SAFETY: it writes to `limit` alone.
        unsafe { libc::getrlimit(resource, &mut limit) };
        limit.rlim_cur as usize
    };
    soft_limit(libc::RLIMIT_AS).min(soft_limit(libc::RLIMIT_DATA))
}

/// The machine's memory, or the limit of the control group if that is less.
pub fn usable_memory() -> usize {
    Machine::read().memory.min(least_in_groups(MEMORY_LIMIT))
}

/// How much more the process can touch before its control group is full, if that is what bounds it.
/// It does not count the group's other processes, so the true room may be less.
#[cold]
pub fn room_in_group() -> Option<usize> {
    let (machine, limit) = (Machine::read(), least_in_groups(MEMORY_LIMIT));
    // Under version 1, the second limit is on memory and swap together.
    if limit >= machine.memory
        || machine.has_swap && ![0, limit].contains(&least_in_groups(SWAP_LIMIT))
    {
        return None;
    }
    let mut buffer = [0; 128];
    let mut pages = read(c"/proc/self/statm", &mut buffer).split(|&byte| byte == b' ').skip(1);
    let (resident, from_files) = (number(pages.next()?)?, number(pages.next()?)?);
    // SAFETY: it has no precondition.
    let page_size = unsafe { libc::getauxval(libc::AT_PAGESZ) } as usize;
    // The group also pays for page tables, and for the code that runs.
    let reserve = (1 << 20) + limit / 64;
    Some(limit.saturating_sub(reserve + resident.saturating_sub(from_files) * page_size))
}

/// The name of a limit's file, in version 1 and in version 2.
type LimitNames = [&'static CStr; 2];

const MEMORY_LIMIT: LimitNames = [c"/memory.limit_in_bytes", c"/memory.max"];
const SWAP_LIMIT: LimitNames = [c"/memory.memsw.limit_in_bytes", c"/memory.swap.max"];

/// The least limit of the process's group and its ancestors. A container may see its own group as the
/// root while the path names it as the host does, so folders that are missing are passed over.
fn least_in_groups(names: LimitNames) -> usize {
    let mut memberships = [0; 4096];
    let mut least = usize::MAX;
    // A line is `4:memory:/path` under version 1, and `0::/path` under version 2.
    for line in read(c"/proc/self/cgroup", &mut memberships).split(|&byte| byte == b'\n') {
        let mut fields = line.splitn(3, |&byte| byte == b':').skip(1);
        let (mount, name): (&[u8], _) = match fields.next() {
            Some(b"memory") => (b"/sys/fs/cgroup/memory", names[0]),
            Some(b"") => (b"/sys/fs/cgroup", names[1]),
            _ => continue,
        };
        let group = fields.next().unwrap_or_default();
        let group = group.strip_suffix(b"/").unwrap_or(group);
        for end in (0..=group.len()).filter(|&end| matches!(group.get(end), None | Some(b'/'))) {
            let limit = read_number([mount, &group[..end], name.to_bytes_with_nul()]);
            least = least.min(limit.unwrap_or(usize::MAX));
        }
    }
    least
}

/// The heap calls this module, which therefore allocates nothing.
fn read_number(path_parts: [&[u8]; 3]) -> Option<usize> {
    let mut path = [0; 1024];
    for (place, &byte) in path.iter_mut().zip(path_parts.into_iter().flatten()) {
        *place = byte;
    }
    number(read(CStr::from_bytes_until_nul(&path).ok()?, &mut [0; 32]))
}

/// The start of a file, or nothing.
fn read<'a>(path: &CStr, buffer: &'a mut [u8]) -> &'a [u8] {
    let Ok(file) = Descriptor::open(path, libc::O_RDONLY) else { return &[] };
    // SAFETY: it writes to the buffer alone.
    let count = unsafe { libc::read(file.number(), buffer.as_mut_ptr().cast(), buffer.len()) };
    buffer.get(..count as usize).unwrap_or_default()
}

/// None for `max`.
fn number(text: &[u8]) -> Option<usize> {
    let mut digits = text.iter().map_while(|&byte| char::from(byte).to_digit(10));
    let first = digits.next()? as usize;
    digits.try_fold(first, |number, digit| number.checked_mul(10)?.checked_add(digit as usize))
}

struct Machine {
    memory: usize,
    has_swap: bool,
}

impl Machine {
    fn read() -> Machine {
        // SAFETY: all zeros are a valid `sysinfo`, and the call writes to it alone.
        unsafe {
            let mut info: libc::sysinfo = mem::zeroed();
            let memory = match libc::sysinfo(&mut info) {
                0 => info.totalram as usize * info.mem_unit as usize,
                _ => usize::MAX,
            };
            Machine { memory, has_swap: info.totalswap > 0 }
        }
    }
}
