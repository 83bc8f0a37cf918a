//! Files and folders by name.

use core::ffi::{CStr, c_char, c_int};
use core::mem;

use super::{Errno, Failure, attempt, c_string};
use crate::Borrowed;
use crate::memory::list::List;
use crate::text::Text;

#[unsafe(no_mangle)]
pub extern "C" fn collie_file_kind(path: Borrowed<Text>) -> i32 {
    match c_string(&path).ok().and_then(|path| file_type(&path)) {
        None => 0,
        Some(libc::S_IFDIR) => 1,
        Some(_) => 2,
    }
}

#[unsafe(no_mangle)]
pub extern "C" fn collie_file_delete(path: Borrowed<Text>) {
    // SAFETY: the path is a C string.
    attempt(|| call_with(&path, |path| unsafe { libc::remove(path) }));
}

#[unsafe(no_mangle)]
pub extern "C" fn collie_file_rename(path: Borrowed<Text>, new_path: Borrowed<Text>) {
    attempt(|| {
        let new_path = c_string(&new_path)?;
        // SAFETY: the paths are C strings.
        call_with(&path, |path| unsafe { libc::rename(path, new_path.as_ptr()) })
    });
}

#[unsafe(no_mangle)]
pub extern "C" fn collie_folder_create(path: Borrowed<Text>) {
    // SAFETY: the path is a C string.
    attempt(|| call_with(&path, |path| unsafe { libc::mkdir(path, 0o777) }));
}

#[unsafe(no_mangle)]
pub extern "C" fn collie_folder_list(path: Borrowed<Text>, mut names: Borrowed<List<Text>>) {
    attempt(|| {
        let path = c_string(&path)?;
        // SAFETY: the folder is read only while it is open, and each name before the next read.
        unsafe {
            let folder = libc::opendir(path.as_ptr());
            if folder.is_null() {
                return Err(Errno::last().into());
            }
            let errno = loop {
                // Only `errno` tells the end from a failure.
                *libc::__errno_location() = 0;
                let entry = libc::readdir(folder);
                if entry.is_null() {
                    break Errno::last();
                }
                match CStr::from_ptr((&raw const (*entry).d_name).cast()).to_bytes() {
                    b"." | b".." => {}
                    name => names.push(Text::from_utf8_lossy(name)),
                }
            };
            libc::closedir(folder);
            if errno == Errno(0) { Ok(()) } else { Err(errno.into()) }
        }
    });
}

/// One of the `S_IF…` constants.
pub fn file_type(path: &CStr) -> Option<libc::mode_t> {
    // SAFETY: all zeros are a valid `stat`.
    let mut status: libc::stat = unsafe { mem::zeroed() };
    // SAFETY: the path is a C string, and it writes to `status` alone.
    Errno::retry(|| unsafe { libc::stat(path.as_ptr(), &mut status) } as isize).ok()?;
    Some(status.st_mode & libc::S_IFMT)
}

fn call_with(path: &Text, mut call: impl FnMut(*const c_char) -> c_int) -> Result<(), Failure> {
    let path = c_string(path)?;
    Errno::retry(|| call(path.as_ptr()) as isize)?;
    Ok(())
}
