//! The functions of `Native` that watch, and that ask about participants.

use magnus::{Error, Object, RModule, Symbol, Value, function};

use crate::matching::{Check, Comparison};
use crate::support::sites::WATCH_METHOD;
use crate::support::{constants, helpers, lifting, quiet};
use crate::vm::{self, Held, Kind, Name, Native, Obj, Visibility, name};
use crate::watching::{guards, watch};
use crate::wrapping::lookup;

pub fn define(native: RModule) -> Result<(), Error> {
    let singleton = Obj::of(native).singleton_class();
    vm::define::<RunWatchedBlock>(singleton, Name::new(WATCH_METHOD), 2);
    vm::define::<Quietly>(singleton, name!("quietly"), 0);
    native.define_singleton_method("interrupted?", function!(quiet::is_interrupted, 0))?;
    native.define_singleton_method("constant_at", function!(constant_at, 1))?;
    vm::define::<Sparing>(singleton, name!("sparing"), 2);
    vm::define::<Lifting>(singleton, name!("lifting"), 1);
    native.define_singleton_method("follow_constants", function!(follow_constants, 2))?;
    native.define_singleton_method("variable_of", function!(variable_of, 2))?;
    native.define_singleton_method("real_method", function!(real_method, 2))?;
    native.define_singleton_method("non_public?", function!(is_non_public, 3))?;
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
    native.define_singleton_method("instances_answer?", function!(instances_answer, 2))?;
    native.define_singleton_method("defines?", function!(defines, 2))?;
    native.define_singleton_method("answers_unannounced?", function!(answers_unannounced, 2))?;
    native.define_singleton_method("below", function!(below, 2))?;
    native.define_singleton_method("plays?", function!(plays, 2))
}

/// `Native.run_watched_block(watch, block)`
struct RunWatchedBlock;

impl Native for RunWatchedBlock {
    fn call(_: Obj, arguments: &[Obj]) -> Obj {
        let &[request, block] = arguments else {
            return Obj::NIL;
        };
        let Some(request) = Held::new(request) else {
            return Obj::NIL;
        };
        watch::around(request, || block.call_proc())
    }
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

/// The object whose name has these words, or `nil`. It loads nothing.
fn constant_at(words: Value) -> Result<Value, Error> {
    vm::protect(|| constants::look_up(Obj::of(words)).value())
}

/// `words` are those whose definition the Ruby layer is told of. `constants.rs` describes the `pairs`.
fn follow_constants(words: Value, pairs: Value) -> Result<(), Error> {
    constants::follow(Obj::of(pairs));
    vm::protect(|| guards::follow_constants(Obj::of(words)))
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

/// Whether the object, or else an instance of the module, has such a private or protected method.
fn is_non_public(subject: Value, is_single: bool, name: Symbol) -> Result<bool, Error> {
    let subject = Obj::of(subject);
    let module = if is_single {
        subject.lookup_class()
    } else {
        subject
    };
    about_name(name, |name| {
        let visibility = module.visibility_of(name, true);
        let is_there = || lookup::real_method(module, name).is_some();
        visibility.is_some_and(|it| it != Visibility::Public) && is_there()
    })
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

/// The same, for any object that has the class or module. Only the rarer answers need a walk of the heap.
fn instances_answer(module: Value, name: Symbol) -> Result<bool, Error> {
    fn with_subclasses(class: Obj, name: Name) -> bool {
        lookup::answers(class, name)
            || class
                .subclasses()
                .elements()
                .any(|subclass| with_subclasses(subclass, name))
    }
    let module = Obj::of(module);
    about_name(name, |name| {
        let classes = || helpers::ask(name!("classes_below"), &[Obj::array_of([module])]);
        with_subclasses(module, name) || {
            let classes = classes();
            // A module that nothing has yet may be meant for classes that are still to be loaded.
            module.kind() == Kind::Module && classes.size() == 0
                || classes.elements().any(|class| lookup::answers(class, name))
        }
    })
}

/// Whether the object has such a method, public or not, other than the one that Ruby gives every object.
fn defines(object: Value, name: Symbol) -> Result<bool, Error> {
    let class = Obj::of(object).lookup_class();
    about_name(name, |name| {
        !class.has_basic_method(name)
            && class.has_any_method(name)
            && lookup::real_method(class, name).is_some_and(|method| !method.owner().is_generic())
    })
}

/// Whether the object, or else an instance of the module, has a `method_missing` that keeps `respond_to?` unrecorded.
fn answers_unannounced(subject: Value, is_single: bool) -> Result<bool, Error> {
    let subject = Obj::of(subject);
    let classes = || match is_single {
        true => Obj::array_of([subject.lookup_class()]),
        false => helpers::ask(name!("classes_below"), &[Obj::array_of([subject])]),
    };
    vm::protect(|| classes().elements().any(lookup::answers_unannounced))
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
