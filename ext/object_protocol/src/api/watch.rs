//! The functions of `Native` that keep the gem's own work unseen, and that ask about an object
//! without sending it a message.

use magnus::{Error, Object, RModule, Symbol, Value, function};

use crate::matching::{Check, Comparison};
use crate::planning::abilities;
use crate::support::{lifting, quiet};
use crate::vm::{self, Held, Name, Native, Obj, name};
use crate::watching::watch;
use crate::wrapping::lookup;

pub fn define(native: RModule) -> Result<(), Error> {
    let singleton = Obj::of(native).singleton_class();
    vm::define::<Quietly>(singleton, name!("quietly"), 0);
    vm::define::<Sparing>(singleton, name!("sparing"), 2);
    vm::define::<Lifting>(singleton, name!("lifting"), 1);
    native.define_singleton_method("interrupted?", function!(quiet::is_interrupted, 0))?;
    native.define_singleton_method("variable_of", function!(variable_of, 2))?;
    native.define_singleton_method("real_method", function!(real_method, 2))?;
    native.define_singleton_method(
        "watchable?",
        function!(|object: Value| Obj::of(object).is_watchable(), 1),
    )?;
    native.define_singleton_method(
        "same?",
        function!(|one: Value, other: Value| Obj::of(one) == Obj::of(other), 2),
    )?;
    native.define_singleton_method("id_of", function!(|it: Value| Obj::of(it).id().value(), 1))?;
    native.define_singleton_method(
        "class_of",
        function!(|it: Value| Obj::of(it).class().value(), 1),
    )?;
    native.define_singleton_method(
        "name_of",
        function!(|it: Value| Obj::of(it).module_name().value(), 1),
    )?;
    native.define_singleton_method(
        "ancestors_of",
        function!(
            |it: Value| vm::protect(|| Obj::of(it).ancestors().value()),
            1
        ),
    )?;
    native.define_singleton_method("answers?", function!(answers, 2))?;
    native.define_singleton_method("defines?", function!(defines, 2))?;
    native.define_singleton_method("below", function!(below, 2))?;
    native.define_singleton_method("plays?", function!(plays, 2))
}

/// `Native.quietly { }`
struct Quietly;

impl Native for Quietly {
    fn call(_: Obj, _: &[Obj]) -> Obj {
        quiet::quietly(vm::yield_nothing)
    }
}

/// `Native.lifting(protocols) { }`
struct Lifting;

impl Native for Lifting {
    fn call(_: Obj, arguments: &[Obj]) -> Obj {
        let &[protocols] = arguments else {
            return Obj::NIL;
        };
        lifting::lifting(protocols, vm::yield_nothing)
    }
}

/// `Native.sparing(streams, names) { }`
struct Sparing;

impl Native for Sparing {
    fn call(_: Obj, arguments: &[Obj]) -> Obj {
        let &[streams, names] = arguments else {
            return Obj::NIL;
        };
        watch::sparing(streams, names, vm::yield_nothing)
    }
}

/// An instance variable, read with no message to the object.
fn variable_of(object: Value, name: Symbol) -> Value {
    let name = Obj::of(name).to_name();
    name.map_or(Obj::NIL, |name| Obj::of(object).hidden(name))
        .value()
}

/// The program's own `UnboundMethod`, though a wrapper may stand in front of it, or `nil`.
fn real_method(module: Value, name: Symbol) -> Result<Value, Error> {
    let find = || lookup::real_method(Obj::of(module), Obj::of(name).to_name()?);
    let method = vm::protect(|| quiet::quietly(find))?;
    Ok(method.map_or(Obj::NIL, |method| method.0).value())
}

/// Those of the classes that are or have one of the modules. Unlike `<=`, it sends them no message.
fn below(classes: Value, modules: Value) -> Value {
    let is_below = |&class: &Obj| {
        Obj::of(modules)
            .elements()
            .any(|module| class.is_below(module))
    };
    Obj::array_of(Obj::of(classes).elements().filter(is_below)).value()
}

fn about_name(name: Symbol, ask: impl FnOnce(Name) -> bool) -> Result<bool, Error> {
    vm::protect(|| Obj::of(name).to_name().is_some_and(ask))
}

/// Whether the object has such a public method, which can be watched.
fn answers(object: Value, name: Symbol) -> Result<bool, Error> {
    about_name(name, |name| {
        lookup::answers(Obj::of(object).lookup_class(), name)
    })
}

fn defines(object: Value, name: Symbol) -> Result<bool, Error> {
    about_name(name, |name| abilities::has_own(Obj::of(object), name))
}

/// Whether the object is that participant, in the execution whose values are being compared.
fn plays(object: Value, name: Symbol) -> Result<bool, Error> {
    about_name(name, |name| {
        Held::<Check>::if_instance(Comparison::check_in(quiet::context())).is_some_and(|check| {
            let cast = &check.recording.cast;
            cast.plays(cast.party(Obj::of(object)), name)
        })
    })
}
