//! The methods of `ObjectProtocol::Native`. Ruby has validated their arguments.

mod check;
mod recording;

use magnus::{Error, Module, Object, RClass, RModule, Ruby, Symbol, TypedData, Value, function, method};

use crate::log::Recording;
use crate::matching::{self, Check, Protocol};
use crate::vm::{self, Function, Held, Obj, name};
use crate::watching::{self, Sparing, quiet};

#[allow(unsafe_code, reason = "the macro exports the entry point")]
#[magnus::init(name = "object_protocol")]
fn init(ruby: &Ruby) -> Result<(), Error> {
    let native = ruby.define_class("ObjectProtocol", ruby.class_object())?.define_module("Native")?;
    native.define_singleton_method("boot", method!(boot, 3))
}

/// `Native.boot(comparer, self, proc {})`. It is a call of its own since the probe needs a Ruby caller.
fn boot(ruby: &Ruby, native: RModule, comparer: Value, caller: Value, block: Value) -> Result<(), Error> {
    let class = native.define_class("Specimen", ruby.class_object())?;
    let subclass = native.define_class("Subspecimen", class)?;
    let unknown = |part| {
        let text = format!(
            "object_protocol does not know how this Ruby lays out its {part}. Use CRuby 3.1 to 4.0, or a newer object_protocol."
        );
        Error::new(ruby.exception_load_error(), text)
    };
    vm::probe(Obj::of(native), [Obj::of(class), Obj::of(subclass), Obj::of(caller), Obj::of(block)])
        .map_err(unknown)?;
    watching::boot(ruby, native)?.then_some(()).ok_or_else(|| unknown("core methods"))?;
    matching::prepare(Obj::of(comparer));
    vm::for_main_ractor(|| define(ruby, native))
}

fn define(ruby: &Ruby, native: RModule) -> Result<(), Error> {
    Function::of::<quiet::Quietly>(0).define(Obj::of(native).singleton_class(), name!("quietly"));
    Function::of::<Sparing>(2).define(Obj::of(native).singleton_class(), name!("sparing"));
    native.define_singleton_method("watchable?", function!(|object: Value| Obj::of(object).is_watchable(), 1))?;
    native.define_singleton_method("answers?", function!(answers, 3))?;
    native.define_singleton_method("plays?", function!(plays, 2))?;
    native.define_singleton_method(
        "slips_between",
        function!(|one: String, other: String| matching::slips_between(&one, &other), 2),
    )?;
    recording::define(data_class::<Recording>(ruby, native, "Recording")?)?;
    check::define(data_class::<Protocol>(ruby, native, "Protocol")?, data_class::<Check>(ruby, native, "Check")?)
}

/// magnus looks the class up by name on first use, which must come before `Native` is made private.
fn data_class<T: TypedData>(ruby: &Ruby, native: RModule, name: &str) -> Result<RClass, Error> {
    native.define_class(name, ruby.class_object()).map(|_| T::class(ruby))
}

/// Until it is wrapped nothing marks the Ruby values that a Rust value holds, so they could move.
fn wrap<T: TypedData>(ruby: &Ruby, build: impl FnOnce() -> Option<T>) -> Result<Value, Error> {
    vm::without_collecting(|| build().map(|data| Obj::of(ruby.wrap(data)).value())).ok_or_else(|| malformed(ruby))
}

/// Whether the object, or with `instances` any instance of the class, has such a public method.
fn answers(subject: Value, instances: bool, name: Symbol) -> bool {
    let (subject, Some(name)) = (Obj::of(subject), Obj::of(name).to_name()) else { return false };
    if instances {
        watching::answers(subject, name) || subject.descendants().elements().any(|class| watching::answers(class, name))
    } else {
        watching::answers(subject.lookup_class(), name)
    }
}

/// Whether the object is that participant, in the execution whose values are being compared.
fn plays(object: Value, name: Symbol) -> bool {
    quiet::recording()
        .zip(Obj::of(name).to_name())
        .is_some_and(|(recording, name)| recording.cast.plays(Obj::of(object), name))
}

fn held<T: TypedData>(ruby: &Ruby, value: Value) -> Result<Held<T>, Error> {
    Held::new(Obj::of(value)).ok_or_else(|| malformed(ruby))
}

fn malformed(ruby: &Ruby) -> Error {
    Error::new(ruby.exception_type_error(), "object_protocol's extension was given a malformed value")
}
