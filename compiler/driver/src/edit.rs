//! Gives a source file a new text. It stays the same file to its owner, and a crash or a power cut
//! at any moment leaves one of the two texts on the disk.

use std::fs::{self, File, Metadata, OpenOptions};
use std::io::{self, Write};
use std::os::unix::fs::{MetadataExt, fchown};
use std::path::Path;

use rustix::fs::{XattrFlags, fsetxattr, getxattr, listxattr};
use tempfile::NamedTempFile;

use crate::output::{FileKind, is_standard_stream, write_atomically};
use crate::{Error, Result};

/// What Linux allows for the list of a file's extended attributes, and for the value of one.
const ATTRIBUTE_SIZE: usize = 64 << 10;

pub fn replace_text(path: &Path, text: &[u8]) -> Result<()> {
    match path.metadata() {
        Ok(metadata) if metadata.is_file() && !is_standard_stream(path) => {
            replace(path, &metadata, text).map_err(|error| Error::io("write", path, &error))
        }
        _ => write_atomically(path, text, FileKind::Data),
    }
}

fn replace(path: &Path, metadata: &Metadata, text: &[u8]) -> io::Result<()> {
    // A symbolic link stays, and what it points to is replaced.
    let path = fs::canonicalize(path)?;
    let folder = path.parent().unwrap_or(&path);
    let mut copy = tempfile::Builder::new().prefix(".collie-").tempfile_in(folder)?;
    copy.write_all(text)?;
    let can_stand_in = metadata.nlink() == 1 && imitate(copy.as_file(), &path, metadata).is_ok();
    copy.as_file().sync_all()?;
    if can_stand_in {
        copy.persist(&path).map(drop).map_err(|failure| failure.error)
    } else {
        overwrite(&path, text, copy)
    }
}

/// Gives the copy the owner, the permissions and the extended attributes, which hold any ACL.
fn imitate(copy: &File, original: &Path, metadata: &Metadata) -> io::Result<()> {
    fchown(copy, Some(metadata.uid()), Some(metadata.gid()))?;
    copy.set_permissions(metadata.permissions())?;
    let (mut names, mut value) = (vec![0u8; ATTRIBUTE_SIZE], vec![0; ATTRIBUTE_SIZE]);
    // A file system without attributes refuses to list them.
    let length = listxattr(original, &mut names[..]).unwrap_or(0);
    for name in names[..length].split(|&byte| byte == 0).filter(|name| !name.is_empty()) {
        let length = getxattr(original, name, &mut value[..])?;
        fsetxattr(copy, name, &value[..length], XattrFlags::empty())?;
    }
    Ok(())
}

/// For a file with other names, or one that cannot be imitated. The copy is kept until it is done.
fn overwrite(path: &Path, text: &[u8], copy: NamedTempFile) -> io::Result<()> {
    let mut file = OpenOptions::new().write(true).open(path)?;
    let written = file
        .write_all(text)
        .and_then(|()| file.set_len(text.len() as u64))
        .and_then(|()| file.sync_all());
    written.map_err(|error| match copy.keep() {
        Ok((_, kept)) => {
            let reason = collie_loader::describe_io_error(&error);
            io::Error::other(format!("{reason}; its text is in `{}`", kept.display()))
        }
        Err(_) => error,
    })
}
