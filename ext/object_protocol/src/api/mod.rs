//! The methods of `ObjectProtocol::Native`. Ruby has validated their arguments.

mod check;
mod convert;
mod enforcing;
mod explanation;
mod files;
mod journal;
mod log;
mod participants;
mod queries;
mod session;
mod stack;
mod watch;

use magnus::{Error, Module, Object, RModule, Ruby, Value, function, method};

use crate::enforcing::{Openings, Template};
use crate::log::{Cast, Recording};
use crate::matching::{self, Check, Protocol, Variable};
use crate::sessions::enforcement::Enforcement;
use crate::sessions::session::Session;
use crate::sessions::tests::Outcome;
use crate::support::helpers;
use crate::vm::{self, Builtin, Obj, Roots, define_class};

use crate::watching::{Wrapper, method_objects};
use crate::wrapping;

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
    define_class::<wrapping::hosts::Keeper>(ruby, native)?;
    define_class::<Roots>(ruby, native)?;
    Obj::of(ruby.wrap(Roots)).keep_forever();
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
    queries::define(ruby, native)?;
    files::define(native)?;
    journal::define(define_class::<journal::Journal>(ruby, native)?)?;
    participants::define_constant(define_class::<participants::RubyConstant>(ruby, native)?)?;
    participants::define_selector(define_class::<participants::RubySelector>(ruby, native)?)?;
    participants::define_cast(define_class::<Cast>(ruby, native)?)?;
    participants::define_part(define_class::<participants::RubyPart>(ruby, native)?)?;
    session::define(define_class::<Session>(ruby, native)?)?;
    define_class::<Template>(ruby, native)?;
    enforcing::define_tests(native.define_module("Tests")?)?;
    enforcing::define_outcome(define_class::<Outcome>(ruby, native)?)?;
    enforcing::define(
        define_class::<Enforcement>(ruby, native)?,
        define_class::<Openings>(ruby, native)?,
    )?;
    log::define(define_class::<Recording>(ruby, native)?)?;
    check::define_protocol(
        define_class::<Protocol>(ruby, native)?,
        define_class::<Variable>(ruby, native)?,
    )?;
    check::define(define_class::<Check>(ruby, native)?)
}
