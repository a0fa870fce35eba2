//! Corrects what Ruby's reflection says of a module or an object that has wrappers.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use rustc_hash::FxHashSet;

use crate::vm::{Address, Kind, Method, Name, Obj, Visibility, name};
use crate::wrapping::roles::Special;
use crate::wrapping::{changes, hosts, lookup, tables};

static HAS_HANDED_OUT_METHODS: AtomicBool = AtomicBool::new(false);

/// Whether the program may hold a `Method` that only [`are_equal`] compares rightly.
pub fn has_handed_out_methods() -> bool {
    HAS_HANDED_OUT_METHODS.load(Relaxed)
}

/// The corrected answer of one of an object's own reflection methods.
pub fn of_object(special: Special, object: Obj, arguments: &[Obj], ask: &dyn Fn() -> Obj) -> Obj {
    let class = object.lookup_class();
    let all = arguments.first().is_none_or(|all| all.is_truthy());
    // An object's singleton classes and their modules end where its class begins.
    let ancestors = || class.ancestors().elements();
    let own_count = || {
        ancestors()
            .count()
            .saturating_sub(object.class().ancestors().size())
    };
    match special {
        Special::Method => method(class, arguments, ask),
        // Which methods it finds varies by version, so Ruby is left to decide.
        Special::SingletonMethod => changes::unwrapped(class, symbols(arguments), ask),
        Special::Methods | Special::VisibilityList if all => without_ours(ask(), Obj::NIL, class),
        Special::SingletonMethods if all => {
            without_ours(ask(), Obj::array_of(ancestors().take(own_count())), class)
        }
        Special::Methods | Special::SingletonMethods => {
            without_ours(ask(), Obj::array_of([class]), class)
        }
        Special::VisibilityList => {
            let through_class = ancestors()
                .position(|module| module == object.class())
                .unwrap_or(0);
            without_ours(
                ask(),
                Obj::array_of(ancestors().take(through_class + 1)),
                class,
            )
        }
        _ => ask(),
    }
}

/// An answer that is a `Method` or an `UnboundMethod` of the module.
pub fn method(module: Obj, arguments: &[Obj], ask: &dyn Fn() -> Obj) -> Obj {
    let answer = ask();
    let Some(method) = answer.as_method() else {
        return answer;
    };
    // With no method behind the wrapper, Ruby is left to raise.
    let Some(real) = lookup::behind(method) else {
        return changes::unwrapped(module, symbols(arguments), ask);
    };
    if (real != method || real.is_bound()) && !real.0.is_frozen() {
        real.0
            .set_hidden(name!("found_while_watching"), Obj::boolean(true));
        HAS_HANDED_OUT_METHODS.store(true, Relaxed);
    }
    real.0
}

/// `==` of two methods. Ruby also compares the class that each was looked up in, which a wrapper or a new
/// singleton class changes. Code that unsubscribes `method(:on_save)` depends on their being equal.
pub fn are_equal(one: Method, other: Obj, answer: Obj) -> Obj {
    let is_ours = |method: Method| method.0.hidden(name!("found_while_watching")).is_truthy();
    let is_same = |other: Method| {
        (is_ours(one) || is_ours(other))
            && one.0.class() == other.0.class()
            && (!one.is_bound() || one.receiver() == other.receiver())
            && (one.owner(), one.definition()) == (other.owner(), other.definition())
    };
    Obj::boolean(answer.is_truthy() || other.as_method().is_some_and(is_same))
}

/// The wrapper that `super` would meet may lead back to the very method that asked.
pub fn super_method(ask: &dyn Fn() -> Obj) -> Obj {
    let real = |answer: Obj| answer.as_method().and_then(lookup::behind);
    let is_wrapped_module =
        |owner: Obj| owner.kind() == Kind::Module && hosts::with(|all| all.contains_key(&owner));
    let answer = ask();
    let method =
        match real(answer) {
            // A module's displaced method does not know its place among a class's ancestors, so Ruby is asked again.
            Some(it) if it.0 != answer && is_wrapped_module(it.owner()) => real(
                changes::unwrapped(it.owner(), Obj::array_of(it.name().map(Name::symbol)), ask),
            ),
            other => other,
        };
    method.map_or(Obj::NIL, |method| method.0)
}

/// `instance_methods` and its kin.
pub fn list(module: Obj, arguments: &[Obj], answer: Obj) -> Obj {
    let inherited = arguments
        .first()
        .is_none_or(|inherited| inherited.is_truthy());
    without_ours(
        answer,
        if inherited {
            Obj::NIL
        } else {
            Obj::array_of([module])
        },
        module,
    )
}

/// `method_defined?` and its kin.
pub fn is_defined(module: Obj, arguments: &[Obj], answer: Obj) -> Obj {
    let Some(name) = arguments.first().and_then(|name| name.existing_name()) else {
        return answer;
    };
    let is_ours =
        match hosts::wrapper(module, name).filter(|wrapper| wrapper.displaced.method().is_none()) {
            Some(wrapper) => {
                wrapper.role.visibility.is_none()
                    || arguments.get(1).is_some_and(|all| !all.is_truthy())
            }
            None => false,
        };
    if is_ours { Obj::boolean(false) } else { answer }
}

/// Takes our names out of a list of the methods that `modules` have. `nil` means all of the class's ancestors.
fn without_ours(list: Obj, modules: Obj, class: Obj) -> Obj {
    let is_host = |module: Obj| hosts::with(|hosts| hosts.contains_key(&module));
    let may_have_ours = || match modules.unless_nil() {
        Some(modules) => modules.elements().chain([class]).any(is_host),
        None => hosts::any_at_or_above(class),
    };
    if list.kind() != Kind::Array || !may_have_ours() {
        return list;
    }
    let has_own = |module: Obj, name| {
        !hosts::has_added(module, name)
            && Visibility::ALL
                .into_iter()
                .any(|it| module.has_method(name, it, false))
    };
    let is_ours = |name: Name| {
        hosts::wrapper(class, name).is_some_and(|wrapper| wrapper.role.visibility.is_none())
            || tables::is_kept_alias(name)
            || modules
                .elements()
                .any(|module| hosts::has_added(module, name))
                && !modules.elements().any(|module| has_own(module, name))
    };
    // A list has hundreds of names, and only these few are worth a closer look.
    let mut suspects = tables::kept_aliases();
    for module in modules.elements().chain([class]) {
        suspects.extend(hosts::wrapped_names(module));
    }
    let suspects: FxHashSet<Address> = suspects
        .into_iter()
        .map(|it| it.symbol().address())
        .collect();
    let listed = Obj::array_of(
        list.elements()
            .filter(|it| suspects.contains(&it.address())),
    );
    drop(suspects);

    let ours = Obj::array_of(
        listed
            .names()
            .filter(|&name| is_ours(name))
            .map(Name::symbol),
    );
    if ours.size() == 0 {
        return list;
    }
    let is_kept = |name: &Obj| ours.elements().all(|our| our != *name);
    Obj::array_of(list.elements().filter(is_kept))
}

/// The method names among some arguments, which may be strings, and may come in an array.
pub fn symbols(arguments: &[Obj]) -> Obj {
    let listed = arguments
        .iter()
        .flat_map(|argument| argument.elements().chain([*argument]));
    Obj::array_of(listed.filter_map(Obj::existing_name).map(Name::symbol))
}

/// The names of a module's own wrappers, even if it is no host.
pub fn wrappers_in(module: Obj) -> impl Iterator<Item = Name> {
    let names = module.all_own_method_names();
    names.filter(move |&name| tables::holds_wrapper(module, name))
}
