//! The file system and the process, for code that runs inside a test. A test may have stubbed
//! `File`, `Process` and `Thread`, or replaced them. None of this goes through a Ruby method.

use std::ffi::OsStr;
use std::fs;
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};
use std::time::UNIX_EPOCH;

use magnus::{Error, Object, RModule, RString, Ruby, Value, function};

use crate::vm::{self, Obj};

pub fn define(native: RModule) -> Result<(), Error> {
    native.define_singleton_method("read_file", function!(read_file, 1))?;
    native.define_singleton_method("real_path", function!(real_path, 1))?;
    native.define_singleton_method("modified_at", function!(modified_at, 1))?;
    native.define_singleton_method("exists?", function!(exists, 1))?;
    native.define_singleton_method("thread", function!(|| vm::current_thread().value(), 0))?;
    native.define_singleton_method("main_thread?", function!(vm::is_main_thread, 0))?;
    native.define_singleton_method("wipe_unused_stack", function!(vm::wipe_unused_stack, 0))?;
    native.define_singleton_method("pid", function!(std::process::id, 0))
}

pub fn path_of(text: Value) -> PathBuf {
    Obj::of(text).with_bytes(|bytes| PathBuf::from(OsStr::from_bytes(bytes)))
}

/// A path's bytes, labelled as UTF-8 whatever they are.
pub fn string_of(ruby: &Ruby, path: &[u8]) -> RString {
    ruby.enc_str_new(path, ruby.utf8_encoding())
}

/// The bytes of a plain file, or `nil`.
fn read_file(ruby: &Ruby, path: Value) -> Option<RString> {
    let bytes = Obj::of(path).with_bytes(object_protocol_frames::read_file)?;
    Some(ruby.str_from_slice(&bytes))
}

/// Absolute, and with no links. `nil` if nothing is there.
fn real_path(ruby: &Ruby, path: Value) -> Option<RString> {
    let real = Obj::of(path).with_bytes(object_protocol_frames::real_path)?;
    Some(string_of(ruby, &real))
}

/// In seconds since 1970, or `nil`.
fn modified_at(path: Value) -> Option<f64> {
    let time = fs::metadata(path_of(path)).ok()?.modified().ok()?;
    Some(time.duration_since(UNIX_EPOCH).ok()?.as_secs_f64())
}

fn exists(path: Value) -> bool {
    Path::symlink_metadata(&path_of(path)).is_ok()
}
