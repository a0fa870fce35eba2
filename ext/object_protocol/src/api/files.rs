//! The file system and the process, for code that runs inside a test. A test may have stubbed
//! `File` and `Process`, or replaced them. None of this goes through a Ruby method.

use std::ffi::OsStr;
use std::fs;
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};
use std::time::UNIX_EPOCH;

use magnus::{Error, Object, RModule, RString, Ruby, Value, function};

use crate::vm::Obj;

pub fn define(native: RModule) -> Result<(), Error> {
    native.define_singleton_method("read_file", function!(read_file, 1))?;
    native.define_singleton_method("real_path", function!(real_path, 1))?;
    native.define_singleton_method("modified_at", function!(modified_at, 1))?;
    native.define_singleton_method("exists?", function!(exists, 1))?;
    native.define_singleton_method("pid", function!(std::process::id, 0))
}

pub fn path_of(text: Value) -> PathBuf {
    Obj::of(text).with_bytes(|bytes| PathBuf::from(OsStr::from_bytes(bytes)))
}

/// Its bytes, or `nil`. Only a plain file is read, since a pipe could block or be used up.
fn read_file(ruby: &Ruby, path: Value) -> Option<RString> {
    const LARGEST: u64 = 64 << 20;
    let path = path_of(path);
    let metadata = fs::metadata(&path).ok()?;
    if !metadata.is_file() || metadata.len() > LARGEST {
        return None;
    }
    Some(ruby.str_from_slice(&fs::read(path).ok()?))
}

/// Absolute, and with no links. `nil` if nothing is there.
fn real_path(ruby: &Ruby, path: Value) -> Option<RString> {
    let real = fs::canonicalize(path_of(path)).ok()?;
    Some(ruby.enc_str_new(real.as_os_str().as_bytes(), ruby.utf8_encoding()))
}

/// In seconds since 1970, or `nil`.
fn modified_at(path: Value) -> Option<f64> {
    let time = fs::metadata(path_of(path)).ok()?.modified().ok()?;
    Some(time.duration_since(UNIX_EPOCH).ok()?.as_secs_f64())
}

fn exists(path: Value) -> bool {
    Path::symlink_metadata(&path_of(path)).is_ok()
}
