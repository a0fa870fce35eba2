//! Method look-up as it would be if nothing were wrapped. It takes no wrapper out, so that no other
//! thread's message can slip by.

use super::hosts::{self, Displaced};
use super::lock::exclusively;
use super::roles::Special;
use super::templates::is_wrapper;
use crate::vm::{Builtin, Method, Name, Obj, Visibility, WeakCache, name, rescue_only};

/// The program's own method behind a wrapper, or the method itself if it is no wrapper.
pub fn behind(mut method: Method) -> Option<Method> {
    if !is_wrapper(method) {
        return Some(method);
    }
    let receiver = method.is_bound().then(|| method.receiver());
    while is_wrapper(method) {
        let name = method.original_name()?;
        // The owner is a class further down if that has changed the wrapper's visibility.
        let owner = method.owner();
        let mut above = owner
            .ancestors()
            .elements()
            .skip_while(|&module| module != owner);
        method = match above
            .find_map(|module| hosts::wrapper(module, name))
            .and_then(|one| one.displaced.method())
        {
            // A change of visibility may have led to another wrapper, which `super` would pass over.
            Some(displaced) if displaced == method => {
                above.find_map(|module| module.own_method(name))?
            }
            Some(displaced) => displaced,
            None => method.super_method()?,
        };
    }
    Some(
        receiver
            .filter(|_| !method.is_bound())
            .map_or(method, |receiver| method.bind(receiver)),
    )
}

/// The program's method that instances of the module answer with.
pub fn real_method(module: Obj, name: Name) -> Option<Method> {
    module.find_method(name).and_then(behind)
}

/// The same for a call that has met a wrapper, which mostly knows its method by then.
pub fn real_method_called(class: Obj, name: Name) -> Option<Method> {
    let known = hosts::wrapper(class, name).and_then(|wrapper| wrapper.real);
    known.or_else(|| real_method(class, name))
}

/// The receiver's method and each that `super` leads to from there, wrapper or not. It is cut
/// off at one for each ancestor, since `super_method` can go round in a circle from an alias.
pub fn chain(receiver: Obj, name: Name) -> impl Iterator<Item = Method> {
    let methods = std::iter::successors(
        rescue_only(Builtin::NameError, || receiver.method(name)).ok(),
        |method| method.super_method(),
    );
    methods.take(receiver.lookup_class().ancestors().size())
}

/// The host of a method in that chain, if it is a wrapper. The owner is a class further down if that has
/// changed the wrapper's visibility.
pub fn host_of(method: Method, receiver: Obj, name: Name) -> Option<Obj> {
    let owner = is_wrapper(method).then(|| method.owner())?;
    let mut above = receiver
        .lookup_class()
        .ancestors()
        .elements()
        .skip_while(|&module| module != owner);
    above.find(|&module| hosts::wrapper(module, name).is_some())
}

/// Wrapping these would change what they mean. `send` is one only while it is Ruby's own, under any name.
pub fn is_exempt(module: Obj, name: Name) -> bool {
    let is_send = || {
        let send = Builtin::BasicObject
            .get()
            .instance_method(name!("__send__"));
        module.find_method(name).map(Method::definition) == Some(send.definition())
    };
    name == name!("__send__")
        || name == name!("__id__")
        || name == name!("object_id")
        || name == name!("send") && is_send()
}

/// Whether the class has a `method_missing`, and does not say what that answers. Ruby then tries it for
/// conversions such as `to_ary`, but only while `respond_to?` is its own, and no wrapper.
pub fn answers_unannounced(class: Obj) -> bool {
    let is_rubys = |method: Method| method.owner() == Builtin::Kernel.get();
    class.has_basic_method(name!("respond_to_missing?"))
        && !class.has_basic_method(name!("method_missing"))
        && real_method(class, name!("respond_to?")).is_some_and(is_rubys)
}

/// Whether instances of the module have a public method of this name that can be watched.
/// A call that reaches `method_missing` is recorded under the name that it was sent with.
pub fn answers(module: Obj, name: Name) -> bool {
    let is_message = name != name!("method_missing") && !is_exempt(module, name);
    module.has_method(name, Visibility::Public, true) && is_message
}

/// Whether the wrapped method comes from `Object` or above; for a class, from `Class` or above.
/// A delegator has its own copy of `Kernel`, whose methods share their definitions with it.
#[inline]
pub fn is_housekeeping(host: Obj, name: Name, wrapper: &hosts::Wrapper) -> bool {
    wrapper.housekeeping.unwrap_or_else(|| {
        let common = if host.is_below(Builtin::Module.get()) {
            Builtin::Class
        } else {
            Builtin::Object
        }
        .get();
        let definition = |module| real_method(module, name).map(Method::definition);
        let answer = name != name!("new")
            && name != name!("method_missing")
            && common.has_any_method(name)
            && exclusively(|| {
                definition(host).is_some_and(|found| Some(found) == definition(common))
            });
        hosts::note(host, name, wrapper.serial, |wrapper| {
            wrapper.housekeeping = Some(answer)
        });
        answer
    })
}

/// The reflection method that the wrapped one is a copy of, as `OpenStruct#method!` is of `method`.
#[inline]
pub fn copied_reflection(host: Obj, name: Name, wrapper: &hosts::Wrapper) -> Option<Special> {
    wrapper.copy_of.unwrap_or_else(|| {
        // It is quicker to look above a wrapper than through it.
        let only_inherits = wrapper.displaced == Displaced::Nothing;
        let above = only_inherits.then(|| host.superclass_if_next()).flatten();
        let real = real_method(above.unwrap_or(host), name);
        let first_name = real.and_then(Method::original_name);
        let answer = first_name
            .and_then(Special::of)
            .filter(|special| special.is_reflection());
        hosts::note(host, name, wrapper.serial, |wrapper| {
            wrapper.real = real;
            wrapper.copy_of = Some(answer);
        });
        answer
    })
}

static FIRST_HOSTS: WeakCache<(Obj, Name), Option<Obj>> = WeakCache::new();
static DOUBLED: WeakCache<(Obj, Obj), bool> = WeakCache::new();

/// Must follow any change of methods.
pub fn forget() {
    FIRST_HOSTS.clear();
    DOUBLED.clear();
}

/// Whether the module comes more than once among the class's ancestors.
pub fn has_twice(class: Obj, module: Obj) -> bool {
    DOUBLED.get(&(class, module)).unwrap_or_else(|| {
        let answer = class
            .ancestors()
            .elements()
            .filter(|&ancestor| ancestor == module)
            .count()
            > 1;
        DOUBLED.insert((class, module), answer);
        answer
    })
}

/// The host whose wrapper a message to an instance of the class meets. Any other is reached by `super`.
#[inline]
pub fn first_host(class: Obj, name: Name) -> Option<Obj> {
    FIRST_HOSTS
        .get(&(class, name))
        .unwrap_or_else(|| find_first_host(class, name))
}

#[cold]
fn find_first_host(class: Obj, name: Name) -> Option<Obj> {
    exclusively(|| {
        let visibility = class.visibility_of(name, true);
        let host = class.find_method(name).map(Method::owner).filter(|&owner| {
            // They differ if a class on the way has made the method private.
            hosts::wrapper(owner, name).is_some_and(|wrapper| wrapper.role.visibility == visibility)
        });
        FIRST_HOSTS.insert((class, name), host);
        host
    })
}
