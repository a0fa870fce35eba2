//! Follows the program as it defines, removes and mixes in methods.

use super::claims;
use super::hosts::{self, Displaced};
use super::lock::exclusively;
use super::lookup;
use super::roles::Special;
use super::tables;
use super::templates::is_wrapper;
use crate::vm::{self, Builtin, Editor, Kind, Method, Name, Obj, Root, Visibility, ensure, name};

/// Runs `action` while neither the module nor anything above or below it has wrappers of these names.
/// `names` is a Ruby array of symbols. Another thread's call of one of them would go unseen meanwhile.
pub fn unwrapped<T>(module: Obj, names: Obj, action: impl FnOnce() -> T) -> T {
    let has_one = |host: &hosts::Host, names: &[Name]| {
        names.iter().any(|name| host.wrappers.contains_key(name))
    };
    let listed: Vec<Name> = names.names().collect();
    let holders = hosts::select(|class, host| {
        class == module
            || has_one(host, &listed) && (class.is_below(module) || module.is_below(class))
    });
    drop(listed);
    if holders.size() == 0 || names.size() == 0 {
        return action();
    }
    stepping_aside(holders, names, action)
}

/// Looks for the host's real method, for when the displaced one cannot be bound where it is needed.
/// Only this one wrapper steps aside, so a [`lookup::chain`] keeps its shape.
pub fn find_unwrapped(
    host: Obj,
    name: Name,
    find: impl FnOnce() -> Option<Method>,
) -> Option<Method> {
    exclusively(|| stepping_aside(Obj::array_of([host]), Obj::array_of([name.symbol()]), find))
}

fn stepping_aside<T>(holders: Obj, names: Obj, action: impl FnOnce() -> T) -> T {
    let each_holder = |change: fn(Obj, &[Name])| {
        exclusively(|| {
            let names: Vec<Name> = names.names().collect();
            for host in holders.elements() {
                change(host, &names);
            }
        });
    };
    let step_aside_and_act = || {
        each_holder(tables::step_aside);
        action()
    };
    ensure(step_aside_and_act, || each_holder(tables::step_back))
}

/// Runs one of the program's edits to a module, on the real methods, and then follows it.
pub fn editing<T>(module: Obj, names: Obj, edit: impl FnOnce() -> T) -> T {
    let is_of_interest = || names.names().any(claims::depend_on);
    let follow = || changed(module, &[]);
    if !is_of_interest() {
        // Another thread may begin a watch meanwhile.
        return ensure(edit, || {
            if is_of_interest() {
                follow();
            }
        });
    }
    // The module is kept from wrapping the names until the edit is over: Ruby calls its hook for an
    // alias before the alias is complete.
    if claims::concerns_instances(module) && !hosts::with(|hosts| hosts.contains_key(&module)) {
        follow();
    }
    ensure(|| unwrapped(module, names, edit), follow)
}

/// Runs an `include`, `prepend` or `extend`. `target` is asked twice, since `extend` may make a singleton class.
pub fn mixing<T>(mixin: Obj, target: impl Fn() -> Option<Obj>, mix: impl FnOnce() -> T) -> T {
    let below = target().map_or(Obj::NIL, hosts::at_or_below);
    let names = || {
        Obj::array_of(
            Visibility::ALL
                .into_iter()
                .flat_map(|it| mixin.method_names(it, true).elements()),
        )
    };
    ensure(
        || {
            if below.size() == 0 {
                mix()
            } else {
                stepping_aside(below, names(), mix)
            }
        },
        || {
            let Some(target) = target() else { return };
            changed(target, &[]);
            // The mixin may be what a claim is on, and then so are the classes that now have it.
            if claims::concerns_module(mixin) {
                exclusively(|| claims::renew_all_below(target));
            }
        },
    )
}

/// Follows a call of `method_added` or one of its kin.
pub fn hook_called(listener: Obj, hook: Name, arguments: &[Obj]) {
    let singleton = vm::hooks(true).contains(&hook);
    let module = if singleton {
        listener.lookup_class()
    } else {
        listener
    };
    let Some(name) = arguments
        .first()
        .and_then(|name| name.existing_name())
        .filter(|_| is_whole(module))
    else {
        return;
    };
    let is_hook = Special::of(name) == Some(Special::Hook);
    let is_added = hook == name!("method_added") || hook == name!("singleton_method_added");
    if !claims::depend_on(name) {
        if is_added && may_be_a_wrapper(module, name) && hosts::any_at_or_above(module) {
            exclusively(|| redo_alias(module, name));
        }
        return;
    }
    if hosts::any_at_or_above(module) {
        exclusively(|| {
            if is_added {
                redo_alias(module, name);
            }
            tables::forget_if_replaced(module, name);
        });
    }
    changed(module, &[name]);
    // A module's new hook is a change to its singleton class that matters to the module's watchers.
    if singleton && is_hook && listener.is_module() {
        changed(listener, &[]);
    }
}

/// A quick look at the module's own method. A wrapper takes one argument, or any number.
fn may_be_a_wrapper(module: Obj, name: Name) -> bool {
    matches!(module.arity_of(name), 1 | -1) || module.prepended().next().is_some()
}

/// The `alias` keyword cannot be guarded, so it may have copied a wrapper and not the method.
fn redo_alias(module: Obj, name: Name) {
    let copied = module
        .method_past_prepended(name)
        .filter(|&it| is_wrapper(it));
    let Some(original) = copied.and_then(Method::original_name) else {
        return;
    };
    let is_copy = if original == name {
        // After `alias save save` for an inherited method, the module has a wrapper with nothing behind it.
        hosts::wrapper(module, name).is_none_or(|it| it.displaced == Displaced::Nothing)
            && module.lists(name)
    } else {
        // Replacing such an alias this early makes Ruby 3.1 add it to the ancestor. Left alone, it calls `super`.
        !(cfg!(ruby_3_1)
            && hosts::wrapper(module, original).is_none()
            && module.prepended().any(|it| it.lists(name)))
    };
    if is_copy {
        unwrapped(module, Obj::array_of([original.symbol()]), || {
            let editor = Editor::new(module);
            if original == name && module.method_past_prepended(name).is_some_and(is_wrapper) {
                editor.remove(name);
            }
            editor.alias(name, original);
            tables::forget_if_replaced(module, name);
        });
    }
}

/// Wraps anew whatever depends on the module. `names` may now be answered by other methods.
pub fn changed(module: Obj, names: &[Name]) {
    lookup::forget();
    let affected = hosts::below(module);
    if hosts::with(|hosts| hosts.contains_key(&module)) || claims::concerns_instances(module) {
        affected.push(module);
    }
    if affected.size() > 0 {
        exclusively(|| {
            for host in affected.elements() {
                tables::unwrap(host, names);
            }
            for host in affected.elements() {
                claims::renew(host);
            }
            if claims::is_extension(module) {
                claims::renew_all_below(module);
            }
        });
    }
}

/// The modules that `Module#initialize_copy` is filling.
static BEING_COPIED: Root<Vec<Obj>> = Root::new(Vec::new());

/// Ruby calls hooks for a module that is only half made. They are passed over until it is whole.
pub fn while_copying<T>(copy: Obj, fill: impl FnOnce() -> T) -> T {
    BEING_COPIED.with(|copies| copies.push(copy));
    ensure(fill, || {
        BEING_COPIED.with(|copies| copies.retain(|&other| other != copy))
    })
}

fn is_whole(module: Obj) -> bool {
    // While `clone` fills a new singleton class it is not yet marked as one, and has no metaclass.
    let has_metaclass =
        module.is_singleton_class() || module.lookup_class().attached() == Some(module);
    // The copy of a class has its prepended modules before it has a superclass.
    let is_linked = module.is_below(Builtin::BasicObject.get());
    (module.kind() == Kind::Module || module.kind() == Kind::Class && has_metaclass && is_linked)
        && !BEING_COPIED.with(|copies| copies.contains(&module))
}
