//! The methods of `ObjectProtocol::Native`. Ruby has validated their arguments.

mod check;
mod convert;
mod enforcing;
mod explanation;
mod files;
mod journal;
mod log;
mod participants;
mod session;
mod stack;
mod watch;

use magnus::gc::Marker;
use magnus::{
    DataTypeFunctions, Error, Module, Object, RClass, RModule, Ruby, TypedData, Value, function,
    method,
};

use crate::enforcing::{Openings, Template};
use crate::log::{Cast, Recording};
use crate::matching::{self, Check, Protocol, Variable};
use crate::planning::holding;
use crate::sessions::enforcement::Enforcement;
use crate::sessions::session::Session;
use crate::sessions::tests::{self, Outcome};
use crate::support::{constants, helpers, lifting, quiet};
use crate::vm::{self, Builtin, Obj};

use crate::watching::{self, Wrapper, method_objects};
use crate::{hiding, wrapping};

/// The one owner of every Ruby value that a static holds.
#[derive(TypedData)]
#[magnus(class = "ObjectProtocol::Native::Root", mark)]
struct Root;

impl DataTypeFunctions for Root {
    fn mark(&self, marker: &Marker) {
        constants::mark(marker);
        quiet::mark(marker);
        lifting::mark(marker);
        wrapping::mark(marker);
        hiding::marshalling::mark(marker);
        holding::mark(marker);
        watching::mark(marker);
        tests::mark(marker);
    }
}

#[allow(unsafe_code, reason = "the macro exports the entry point")]
#[magnus::init(name = "object_protocol")]
fn init(ruby: &Ruby) -> Result<(), Error> {
    let native = ruby
        .define_class("ObjectProtocol", ruby.class_object())?
        .define_module("Native")?;
    // A test may give these names to other classes, as FakeFS does.
    native.const_set("FILE", Builtin::File.get().value())?;
    native.const_set("DIR", Builtin::Dir.get().value())?;
    native.define_singleton_method("boot", method!(boot, 1))
}

/// `Native.boot(helpers)`
fn boot(ruby: &Ruby, native: RModule, helpers: Value) -> Result<(), Error> {
    let class = |name| native.define_class(name, ruby.class_object()).map(Obj::of);
    let deaf = class("Deaf")?;
    let relay = class("Relay")?;
    let wrappers = Obj::of(native.define_module("Wrappers")?);
    data_class::<wrapping::hosts::Keeper>(ruby, native, "Keeper")?;
    data_class::<Root>(ruby, native, "Root")?;
    Obj::of(ruby.wrap(Root)).keep_forever();
    vm::protect(|| {
        vm::mark_main_ractor();
        vm::save_core_methods();
        vm::prepare_trap_probe();
        vm::prepare_editing(deaf);
        helpers::prepare(Obj::of(helpers));
        wrapping::templates::prepare::<Wrapper>(wrappers);
        method_objects::prepare(relay);
    })?;
    vm::for_main_ractor(|| define(ruby, native))
}

fn define(ruby: &Ruby, native: RModule) -> Result<(), Error> {
    native.define_singleton_method(
        "slips_between",
        function!(
            |one: String, other: String| matching::slips_between(&one, &other),
            2
        ),
    )?;
    watch::define(native)?;
    stack::define(native)?;
    files::define(native)?;
    journal::define(data_class::<journal::Journal>(ruby, native, "Journal")?)?;
    participants::define_constant(data_class::<participants::RubyConstant>(
        ruby, native, "Constant",
    )?)?;
    participants::define_selector(data_class::<participants::RubySelector>(
        ruby, native, "Selector",
    )?)?;
    participants::define_cast(data_class::<Cast>(ruby, native, "Cast")?)?;
    participants::define_part(data_class::<participants::RubyPart>(ruby, native, "Part")?)?;
    session::define(data_class::<Session>(ruby, native, "Session")?)?;
    data_class::<Template>(ruby, native, "Template")?;
    enforcing::define_tests(native.define_module("Tests")?)?;
    enforcing::define_outcome(data_class::<Outcome>(ruby, native, "Outcome")?)?;
    enforcing::define(
        data_class::<Enforcement>(ruby, native, "Enforcement")?,
        data_class::<Openings>(ruby, native, "Openings")?,
    )?;
    log::define(data_class::<Recording>(ruby, native, "Recording")?)?;
    check::define_protocol(
        data_class::<Protocol>(ruby, native, "Protocol")?,
        data_class::<Variable>(ruby, native, "Variable")?,
    )?;
    check::define(data_class::<Check>(ruby, native, "Check")?)
}

/// magnus looks the class up by name on first use, which must come before `Native` is made private.
fn data_class<T: TypedData>(ruby: &Ruby, native: RModule, name: &str) -> Result<RClass, Error> {
    native
        .define_class(name, ruby.class_object())
        .map(|_| T::class(ruby))
}
