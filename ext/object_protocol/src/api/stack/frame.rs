//! `Native::Frame`: one line of a call stack.

use magnus::{Error, Module, RClass, RString, Ruby, Value, method};
use object_protocol_frames::{self as frames, Kind};
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::running;
use crate::api::files::string_of;
use crate::vm::{Lasting, Obj, Shared, marks, name, ruby_class};

pub struct Frame(pub &'static frames::Frame);

marks!(plain Frame);
ruby_class!(Frame, "Frame");

/// By the frame's address. Each object is kept for good, so that Ruby can compare frames by identity.
static OBJECTS: Shared<FxHashMap<usize, Lasting>> =
    Shared::new(FxHashMap::with_hasher(FxBuildHasher));

pub fn define(class: RClass) -> Result<(), Error> {
    class.define_method("path", method!(|it: &Frame| it.0.path(), 0))?;
    class.define_method("line", method!(|it: &Frame| it.0.line, 0))?;
    class.define_method(
        "method_name",
        method!(|it: &Frame| it.0.method_name.as_deref(), 0),
    )?;
    class.define_method("kind", method!(|it: &Frame| symbol_of(it.0.kind()), 0))?;
    class.define_method("library", method!(|it: &Frame| it.0.library(), 0))?;
    class.define_method("own?", method!(|it: &Frame| it.0.is_own(), 0))?;
    class.define_method("to_s", method!(|it: &Frame| it.0.to_string(), 0))?;
    class.define_method(
        "inspect",
        method!(|it: &Frame| format!("#<frame {}>", it.0), 0),
    )?;
    class.define_method("same_method?", method!(is_same_method, 1))?;
    class.define_method("file", method!(file, 0))?;
    class.define_method("rubys_path", method!(rubys_path, 0))?;
    class.define_method("running_code", method!(running_code, 0))
}

/// The one object for the frame, or `nil`.
pub fn object_of(ruby: &Ruby, frame: Option<&'static frames::Frame>) -> Value {
    let Some(frame) = frame else {
        return Obj::NIL.value();
    };
    let address = std::ptr::from_ref(frame).addr();
    if let Some(known) = OBJECTS.with(|objects| objects.get(&address).copied()) {
        return known.get().value();
    }
    let object = Obj::of(ruby.wrap(Frame(frame))).keep_forever();
    object.get().freeze();
    OBJECTS.with(|objects| objects.insert(address, object));
    object.get().value()
}

pub fn array_of(ruby: &Ruby, frames: impl IntoIterator<Item = &'static frames::Frame>) -> Value {
    let object = |frame| Obj::of(object_of(ruby, Some(frame)));
    Obj::array_of(frames.into_iter().map(object)).value()
}

pub fn symbol_of(kind: Kind) -> Value {
    let name = match kind {
        Kind::Project => name!("project"),
        Kind::Test => name!("test"),
        Kind::TestTool => name!("test_tool"),
        Kind::Gem => name!("gem"),
        Kind::Ruby => name!("ruby"),
    };
    name.symbol().value()
}

fn is_same_method(frame: &Frame, other: &Frame) -> bool {
    frame.0.is_same_method(other.0)
}

/// The path as the file system has it.
fn file(ruby: &Ruby, frame: &Frame) -> Option<RString> {
    let file = frame.0.source.file.as_deref()?;
    Some(string_of(ruby, file))
}

/// The path as Ruby has it.
fn rubys_path(ruby: &Ruby, frame: &Frame) -> RString {
    string_of(ruby, &frame.0.source.rubys_path)
}

fn running_code(frame: &Frame) -> Result<Value, Error> {
    running::code_at(frame.0).map(Obj::value)
}
