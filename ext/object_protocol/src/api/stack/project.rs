//! `Native::Project`, and the `Native::Source` that it gives for a file. Every path is a string of any bytes.

use std::sync::Arc;

use magnus::{Error, Module, Object, RClass, RString, Ruby, Value, function, method};
use object_protocol_frames::{Installation, Libraries};

use super::frame;
use crate::api::convert::held;
use crate::api::files::string_of;
use crate::support::frames;
use crate::support::places::{self, Place};
use crate::support::project::{self, Project};
use crate::vm::{self, Obj, marks, ruby_class};

type Files = object_protocol_frames::Project;

pub struct Source(Arc<object_protocol_frames::Source>);

marks!(plain Source);
ruby_class!(Source, "Source");

pub fn define(class: RClass) -> Result<(), Error> {
    class.define_singleton_method("new", function!(new, 3))?;
    class.define_singleton_method("current=", function!(set_current, 1))?;
    class.define_singleton_method("frame_at", function!(frame_at, 2))?;
    class.define_singleton_method("frame_numbered", function!(frame_numbered, 1))?;
    class.define_method("survey", method!(survey, 3))?;
    class.define_method("source_of", method!(source_of, 1))?;
    class.define_method("users_file?", method!(is_users_file, 1))?;
    class.define_method("rubys_file?", method!(is_rubys_file, 1))?;
    class.define_method("own_file?", method!(is_our_file, 1))?;
    class.define_method("machinery?", method!(is_machinery, 1))?;
    class.define_method("may_make_doubles?", method!(may_make_doubles, 1))
}

pub fn define_source(class: RClass) -> Result<(), Error> {
    class.define_method(
        "kind",
        method!(|it: &Source| frame::symbol_of(it.0.kind), 0),
    )?;
    class.define_method("path", method!(|it: &Source| it.0.path.clone(), 0))?;
    class.define_method("library", method!(|it: &Source| it.0.library.clone(), 0))?;
    class.define_method("file", method!(file, 0))
}

fn new(root: Value, start: Value, our_folder: Value) -> Project {
    let [root, start, our_folder] = [root, start, our_folder].map(Obj::of).map(bytes_of);
    Project::new(Files::new(&root, &start, &our_folder))
}

fn set_current(ruby: &Ruby, project: Value) -> Result<(), Error> {
    held(ruby, project).map(project::set_current)
}

/// The current project's frame for a line that is on no stack.
fn frame_at(ruby: &Ruby, path: RString, line: i32) -> Result<Value, Error> {
    let line = line.max(0) as u32;
    vm::protect(|| {
        let path = places::file(Obj::of(path)).path;
        let id = places::id_of(Place {
            path,
            line,
            method_name: None,
        });
        frame::object_of(ruby, frames::at(id))
    })
}

fn frame_numbered(ruby: &Ruby, id: u32) -> Result<Value, Error> {
    vm::protect(|| frame::object_of(ruby, frames::at(id)))
}

/// The arguments are the fields of an [`Installation`], as arrays. `gems` has pairs of a folder and a name.
fn survey(project: &Project, rubys_folders: Value, folders: Value, gems: Value) {
    let paths = |array| Obj::of(array).elements().map(bytes_of).collect();
    let gem = |pair: Obj| {
        let name = String::from_utf8_lossy(&bytes_of(pair.at(1))).into_owned();
        (bytes_of(pair.at(0)), name)
    };
    project.set_libraries(Libraries::new(Installation {
        rubys_folders: paths(rubys_folders),
        folders: paths(folders),
        gems: Obj::of(gems).elements().map(gem).collect(),
    }));
}

fn source_of(project: &Project, path: Value) -> Source {
    Source(project.source_of(Obj::of(path)))
}

fn is_users_file(project: &Project, path: Value) -> bool {
    project.source_of(Obj::of(path)).is_users
}

fn is_rubys_file(project: &Project, path: Value) -> bool {
    ask(project, path, |files, path| files.is_rubys_file(path))
}

fn is_our_file(project: &Project, path: Value) -> bool {
    ask(project, path, |files, path| files.is_our_file(path))
}

fn is_machinery(project: &Project, path: Value) -> bool {
    ask(project, path, Files::is_machinery)
}

fn may_make_doubles(project: &Project, path: Value) -> bool {
    ask(project, path, Files::may_make_doubles)
}

fn ask(project: &Project, path: Value, question: fn(&mut Files, &[u8]) -> bool) -> bool {
    Obj::of(path).with_bytes(|path| project.files.with(|files| question(files, path)))
}

fn file(ruby: &Ruby, source: &Source) -> Option<RString> {
    let file = source.0.file.as_deref()?;
    Some(string_of(ruby, file))
}

fn bytes_of(text: Obj) -> Vec<u8> {
    text.with_bytes(<[u8]>::to_vec)
}
