//! The crate's only use of the file system. A path may have any bytes.

use std::ffi::OsStr;
use std::fs;
use std::os::unix::ffi::{OsStrExt, OsStringExt};

/// Only a plain file is read, since a pipe could block or be used up.
pub fn read_file(path: &[u8]) -> Option<Vec<u8>> {
    const LARGEST: u64 = 64 << 20;
    let path = OsStr::from_bytes(path);
    let metadata = fs::metadata(path).ok()?;
    if !metadata.is_file() || metadata.len() > LARGEST {
        return None;
    }
    fs::read(path).ok()
}

/// Absolute, and with no links. `None` if nothing is there.
pub fn real_path(path: &[u8]) -> Option<Vec<u8>> {
    let real = fs::canonicalize(OsStr::from_bytes(path)).ok()?;
    Some(real.into_os_string().into_vec())
}

/// The first line has the number 1.
pub fn read_line(path: &[u8], number: u32) -> Option<String> {
    let index = number.checked_sub(1)?;
    let bytes = read_file(path)?;
    let line = bytes.split(|&byte| byte == b'\n').nth(index as usize)?;
    Some(String::from_utf8_lossy(line).into_owned())
}
