//! `Native::Journal`: the file to which every process of a run appends its records.

use std::fs::{self, File, OpenOptions};
use std::io::{self, Write};
use std::os::unix::fs::{FileExt, MetadataExt, OpenOptionsExt};
use std::path::{Path, PathBuf};
use std::time::{SystemTime, UNIX_EPOCH};

use magnus::{Error, Module, Object, RClass, RString, Ruby, Value, function, method};

use super::files::path_of;
use crate::vm::{self, Obj, Shared, marks, ruby_class};

pub struct Journal {
    /// `None` for one that has no name, which only this process and its forks can reach.
    path: Option<PathBuf>,
    file: Shared<Option<Opened>>,
}

marks!(Journal { ; path, file });
ruby_class!(Journal, "Journal");

/// A test may close every descriptor, and the number may then be given to a file of its own. So the
/// file is checked before each use, and is never closed.
#[derive(Clone, Copy)]
struct Opened {
    file: &'static File,
    identity: (u64, u64),
}

impl Opened {
    fn new(file: File) -> io::Result<Self> {
        let identity = identity_of(&file)?;
        let file = Box::leak(Box::new(file));
        Ok(Self { file, identity })
    }

    fn is_still_ours(&self) -> bool {
        identity_of(self.file).is_ok_and(|identity| identity == self.identity)
    }
}

fn identity_of(file: &File) -> io::Result<(u64, u64)> {
    let metadata = file.metadata()?;
    Ok((metadata.dev(), metadata.ino()))
}

pub fn define(class: RClass) -> Result<(), Error> {
    class.define_singleton_method("new", function!(new, 1))?;
    class.define_singleton_method("dump", function!(dump, 1))?;
    class.define_singleton_method("create", function!(create, 1))?;
    class.define_singleton_method("remove", function!(remove, 1))?;
    class.define_method("append", method!(append, 1))?;
    class.define_method("read_from", method!(read_from, 1))
}

/// With `nil` for a path, it is a new file with no name.
fn new(path: Option<Value>) -> Journal {
    let path = path.map(path_of);
    let opened = match &path {
        Some(path) => open(path),
        None => create_unnamed(),
    };
    Journal {
        path,
        file: Shared::new(opened.ok()),
    }
}

fn open(path: &Path) -> io::Result<Opened> {
    Opened::new(OpenOptions::new().read(true).append(true).open(path)?)
}

fn create_unnamed() -> io::Result<Opened> {
    let now = SystemTime::now().duration_since(UNIX_EPOCH);
    let nanoseconds = now.unwrap_or_default().as_nanos();
    let name = format!("object_protocol-{}-{nanoseconds}", std::process::id());
    let path = std::env::temp_dir().join(name);
    let mut options = OpenOptions::new();
    options.read(true).append(true).create_new(true).mode(0o600);
    let file = options.open(&path)?;
    fs::remove_file(&path)?;
    Opened::new(file)
}

impl Journal {
    fn file(&self) -> io::Result<&'static File> {
        let opened = self.file.with(|opened| *opened);
        if let Some(opened) = opened.filter(Opened::is_still_ours) {
            return Ok(opened.file);
        }
        let lost = || io::Error::other("no temporary file could be kept open");
        let reopened = open(self.path.as_deref().ok_or_else(lost)?)?;
        self.file.with(|opened| *opened = Some(reopened));
        Ok(reopened.file)
    }
}

/// `Marshal.dump`, whatever has become of that method.
fn dump(value: Value) -> Result<Value, Error> {
    vm::protect(|| Obj::of(value).marshalled().value())
}

/// Makes an empty file.
fn create(path: Value) -> bool {
    File::create(path_of(path)).is_ok()
}

fn remove(path: Value) -> bool {
    fs::remove_file(path_of(path)).is_ok()
}

/// Writes by one call, which the system keeps apart from those of other processes.
/// Returns `nil`, or else why it failed.
fn append(journal: &Journal, record: Value) -> Option<String> {
    let bytes = Obj::of(record).with_bytes(<[u8]>::to_vec);
    match journal.file().and_then(|mut file| file.write(&bytes)) {
        Ok(written) if written == bytes.len() => None,
        Ok(_) => Some("the disk is full".to_owned()),
        Err(error) => Some(error.to_string()),
    }
}

/// All the bytes from an offset on, or `nil`.
fn read_from(ruby: &Ruby, journal: &Journal, offset: u64) -> Option<RString> {
    let file = journal.file().ok()?;
    let length = file.metadata().ok()?.len().saturating_sub(offset);
    let mut bytes = vec![0; usize::try_from(length).ok()?];
    file.read_exact_at(&mut bytes, offset).ok()?;
    Some(ruby.str_from_slice(&bytes))
}
