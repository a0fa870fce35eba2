//! Which classes must hold wrappers for a watch, as its block begins and as the program changes.

use super::hosts;
use super::plan::{Duty, Names};
use super::resolution::Reach;
use super::watch::{self, WatchId};
use super::wrapper;
use super::{prefill, wrapping};
use crate::vm::{Editor, Name, NewSingleton, Obj, atomically, ensure, without_switching};

/// What a watch asks of a host.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Claim {
    /// Every public method up to this reach.
    Methods(Reach),
    /// One method, in the class where it is refined.
    Refined(Name),
    /// One name, whether or not there is such a method.
    Scoped(Name),
    /// The program's own `method_added` and its kin, which need not call `super`.
    Hooks,
}

/// Adds claims to one host.
pub fn add(watch: WatchId, class: Obj, claims: impl IntoIterator<Item = Claim>) {
    if register(watch, class, claims) {
        wrapping::reconcile(class, Names::All);
    }
}

/// Says whether any was new.
fn register(watch: WatchId, class: Obj, claims: impl IntoIterator<Item = Claim>) -> bool {
    hosts::with(|hosts| {
        let held = &mut hosts.0.entry(class).or_default().claims;
        let before = held.len();
        for claim in claims {
            held.extend((!held.contains(&(watch, claim))).then_some((watch, claim)));
        }
        held.len() > before
    })
}

/// Covers one object.
pub fn cover_object(watch: WatchId, object: Obj) {
    if let Some(singleton) = NewSingleton::of(object) {
        let class = singleton.class();
        register(watch, class, [Claim::Methods(Reach::Inherited)]);
        wrapping::reconcile(class, Names::These(&prefill::fill(singleton)));
    }
    cover(watch, object.singleton_class(), Reach::Inherited);
}

/// Wraps a class's methods, and claims whatever else it takes to see every call to them.
fn cover(watch: WatchId, class: Obj, reach: Reach) {
    add(watch, class, [Claim::Methods(reach)]);
    let origin = class.origin();
    let mut prepended = origin != class;
    for link in class.chain().take(if reach == Reach::Inherited { usize::MAX } else { class.segment().count() }) {
        let owner = link.link_owner();
        prepended &= link != origin;
        if prepended && owner != class {
            add(watch, owner, [Claim::Methods(Reach::Own)]);
        }
        let refined: Vec<_> = link
            .table()
            .entries()
            .filter(|entry| entry.is_refined())
            .map(|entry| Claim::Refined(entry.name()))
            .collect();
        if !refined.is_empty() {
            add(watch, owner, refined);
        }
        if Editor::has_custom_hook(owner) {
            add(watch, if owner.is_singleton_class() { owner } else { owner.singleton_class() }, [Claim::Hooks]);
        }
    }
}

/// Covers every instance of a class, whatever lies between the instance and the class.
pub fn cover_instances(watch: WatchId, class: Obj) {
    cover(watch, class, Reach::Inherited);
    if !Editor::hooks(true).into_iter().all(|hook| class.has_basic_method(hook)) {
        add(watch, class, [Claim::Hooks]);
    }
    for descendant in class.descendants().elements() {
        let has_methods = || descendant.segment().any(|link| link.table().entries().next().is_some());
        if descendant != class && (!descendant.is_singleton_class() || has_methods()) {
            cover(watch, descendant, Reach::Included);
        }
    }
}

pub fn release(watch: WatchId) {
    let released: Vec<Obj> = hosts::with(|hosts| {
        let holders = hosts.0.iter_mut().filter(|(_, host)| host.claims.iter().any(|claim| claim.0 == watch));
        let let_go = |(class, host): (&Obj, &mut hosts::Host)| {
            host.claims.retain(|claim| claim.0 != watch);
            *class
        };
        holders.map(let_go).collect()
    });
    released.into_iter().for_each(|class| wrapping::reconcile(class, Names::All));
}

/// Follows a change that the program made to a class or module.
pub fn changed(module: Obj, names: Names) {
    let instance_watches = watch::of_instances_of(module);
    let affected = hosts::with(|hosts| hosts.below(module));
    if affected.is_empty() && instance_watches.is_empty() {
        return;
    }
    atomically(|| {
        let is_hook = |name: &Name| matches!(Duty::of(*name), Duty::Hook { .. });
        let reshaped = !matches!(names, Names::These(names) if !names.iter().any(is_hook));
        for class in affected {
            wrapping::reconcile(class, names);
            if reshaped {
                cover_again(class);
            }
        }
        for watch in instance_watches {
            let claim = (watch, Claim::Methods(Reach::Included));
            if !hosts::with(|hosts| hosts.0.get(&module).is_some_and(|host| host.claims.contains(&claim))) {
                cover(watch, module, Reach::Included);
            }
        }
    });
}

fn cover_again(class: Obj) {
    for (watch, claim) in hosts::with(|hosts| hosts.0.get(&class).map(|host| host.claims.clone())).unwrap_or_default() {
        if let Claim::Methods(reach @ (Reach::Included | Reach::Inherited)) = claim {
            cover(watch, class, reach);
        }
    }
}

/// Follows a call of `method_added` or one of its kin.
pub fn hook_called(listener: Obj, singleton: bool, arguments: &[Obj]) {
    if Editor::is_editing() {
        return;
    }
    let module = if singleton { listener.lookup_class() } else { listener };
    if let Some(name) = arguments.first().and_then(|name| name.existing_name()).filter(|_| module.is_module()) {
        redo_alias(module, name);
        changed(module, Names::These(&[name]));
        // A class's new hook is a change to its singleton class that matters to the class's watchers.
        if singleton && listener.is_module() && matches!(Duty::of(name), Duty::Hook { .. }) {
            changed(listener, Names::These(&[name]));
        }
    }
}

/// The `alias` keyword has no guard, so it may have copied a wrapper rather than the method.
fn redo_alias(module: Obj, name: Name) {
    let copied = module.own_entry(name).map(|entry| entry.unaliased()).filter(|&entry| wrapper::is_wrapper(entry));
    if let Some(original) =
        copied.and_then(|entry| entry.first_name().existing_name()).filter(|&original| original != name)
    {
        unwrapped(module, Names::These(&[original]), || Editor::open(module, |editor| editor.alias(name, original)));
    }
}

/// Runs `action` while look-up from `class` meets no wrapper of these names.
pub fn unwrapped<T>(class: Obj, names: Names, action: impl FnOnce() -> T) -> T {
    stepping_aside(hosts::with(|hosts| hosts.above(class)), names, action)
}

/// The same, for look-up from any class below too. An entry there that only changes a method's
/// visibility can be put back only while that method exists.
pub fn unwrapped_throughout<T>(module: Obj, names: Names, action: impl FnOnce() -> T) -> T {
    stepping_aside(hosts::with(|hosts| [hosts.above(module), hosts.below(module)].concat()), names, action)
}

fn stepping_aside<T>(mut holders: Vec<Obj>, names: Names, action: impl FnOnce() -> T) -> T {
    if let Names::These(names) = names {
        holders.retain(|host| names.iter().any(|&name| host.own_entry(name).is_some_and(wrapper::is_wrapper)));
    }
    if holders.is_empty() {
        drop(holders);
        return action();
    }
    // In a Ruby array, since `action` may raise, and may end the watch that keeps the hosts alive.
    let list = Obj::new_hidden_array();
    holders.into_iter().for_each(|host| list.push(host));
    let step_aside_and_act = || {
        list.elements().for_each(|host| wrapping::step_aside(host, names));
        action()
    };
    without_switching(|| {
        ensure(step_aside_and_act, || list.elements().for_each(|host| wrapping::reconcile(host, names)))
    })
}
