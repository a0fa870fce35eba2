//! Guards that let the program ask about its methods, and change them, as if none were wrapped.

use super::claims::{self, unwrapped};
use super::hosts;
use super::plan::Names;
use crate::vm::{Entry, Function, Name, Obj, ensure, name, without_switching};

fn about_one(class: Obj, name: Option<Name>, ask: impl FnOnce() -> Obj) -> Obj {
    unwrapped(class, Names::These(name.as_slice()), ask)
}

fn first_name(arguments: &[Obj]) -> Option<Name> {
    arguments.first()?.existing_name()
}

pub fn object_method(original: Function, object: Obj, arguments: &[Obj]) -> Obj {
    about_one(object.lookup_class(), first_name(arguments), || original.call(object, arguments))
}

pub fn module_method(original: Function, module: Obj, arguments: &[Obj]) -> Obj {
    about_one(module, first_name(arguments), || original.call(module, arguments))
}

pub fn object_methods(original: Function, object: Obj, arguments: &[Obj]) -> Obj {
    unwrapped(object.lookup_class(), Names::All, || original.call(object, arguments))
}

pub fn module_methods(original: Function, module: Obj, arguments: &[Obj]) -> Obj {
    unwrapped(module, Names::All, || original.call(module, arguments))
}

pub fn super_method(original: Function, method: Obj, arguments: &[Obj]) -> Obj {
    let ask = || original.call(method, arguments);
    let Some(entry) = Entry::of_method(method) else { return ask() };
    let below = || hosts::with(|hosts| hosts.below(entry.owner())).first().copied().unwrap_or(entry.owner());
    about_one(method.bound_receiver().unless_nil().map_or_else(below, Obj::lookup_class), Some(entry.name()), ask)
}

pub fn edit_module(original: Function, module: Obj, arguments: &[Obj]) -> Obj {
    edit(module, arguments, || original.call(module, arguments))
}

pub fn edit_singleton(original: Function, module: Obj, arguments: &[Obj]) -> Obj {
    edit(module.singleton_class(), arguments, || original.call(module, arguments))
}

/// The arguments are names, or an array of them. No hook tells of a change of visibility.
fn edit(module: Obj, arguments: &[Obj], change: impl FnOnce() -> Obj) -> Obj {
    let listed = arguments.iter().flat_map(|argument| argument.elements().chain([*argument]));
    // On the stack, since the change may raise. Past a few, every name is treated as changed.
    let (mut few, mut count) = ([name!("itself"); 8], 0);
    for name in listed.filter_map(Obj::existing_name) {
        if let Some(slot) = few.get_mut(count) {
            *slot = name;
        }
        count += 1;
    }
    let names = few.get(..count).map_or(Names::All, Names::These);
    without_switching(|| {
        ensure(|| claims::unwrapped_throughout(module, names, change), || claims::changed(module, names))
    })
}

pub fn mix_into_module(original: Function, mixin: Obj, arguments: &[Obj]) -> Obj {
    mix(original, mixin, arguments, |module| module)
}

pub fn mix_into_object(original: Function, mixin: Obj, arguments: &[Obj]) -> Obj {
    mix(original, mixin, arguments, Obj::lookup_class)
}

fn mix(original: Function, mixin: Obj, arguments: &[Obj], changed: fn(Obj) -> Obj) -> Obj {
    without_switching(|| {
        let result = original.call(mixin, arguments);
        arguments.first().inspect(|&&target| claims::changed(changed(target), Names::All));
        result
    })
}

pub fn hook<const SINGLETON: bool>(original: Function, listener: Obj, arguments: &[Obj]) -> Obj {
    claims::hook_called(listener, SINGLETON, arguments);
    original.call(listener, arguments)
}
