//! Keeps wrappers out of clones, and out of copies of classes.
//!
//! Ruby copies a table of methods whole. Wrappers that displaced nothing are removed from the copy
//! afterwards. A displaced method cannot be given to another class, so it is put back for the copying.

use super::reflection::wrappers_in;
use crate::vm::{self, Editor, Name, Obj, name};
use crate::wrapping::{changes, exclusively, hosts, tables};

/// A wrapper in a class that does not know of it. If `clone` has copied a host, and is about to
/// initialize the copy, this is the moment to give that the methods which it would have had.
#[cold]
pub fn stray_wrapper(class: Obj, name: Name, receiver: Obj, arguments: &[Obj]) -> Obj {
    let is_clone = name == name!("initialize_clone") && receiver.lookup_class() == class;
    if is_clone && clean_clone(receiver) {
        return receiver.method(name).forward(arguments);
    }
    vm::call_super(arguments)
}

/// Runs an object's `clone`, with its own singleton methods back in their places.
pub fn clone(source: Obj, original: &dyn Fn() -> Obj) -> Obj {
    let class = source.lookup_class();
    if !class.is_singleton_class() {
        return original();
    }
    let copy = changes::unwrapped(class, displacing(class), original);
    if copy != source {
        clean_clone(copy);
    }
    copy
}

/// Takes the wrappers out of a clone's singleton class. Says whether it had any.
fn clean_clone(copy: Obj) -> bool {
    let class = copy.lookup_class();
    let had_strays =
        class.is_singleton_class() && exclusively(|| strays_in(class).next().is_some());
    if had_strays {
        remove_strays(class);
    }
    had_strays
}

/// `make` copies a module's methods and its singleton methods, and returns the copy.
pub fn copy_module(source: Obj, make: impl FnOnce() -> Obj) -> Obj {
    let is_host = |module| hosts::with(|hosts| hosts.contains_key(&module));
    let singleton = source.lookup_class();
    let may_get_strays = is_host(source) || is_host(source.lookup_class());
    let copy = changes::unwrapped(source, displacing(source), || {
        changes::unwrapped(singleton, displacing(singleton), make)
    });
    if may_get_strays && copy.is_module() {
        if copy.lookup_class().is_singleton_class() {
            remove_strays(copy.lookup_class());
        }
        remove_strays(copy);
    }
    changes::changed(copy, &[]);
    copy
}

/// The names for which a wrapper stands where the host had something of its own.
fn displacing(host: Obj) -> Obj {
    let displaces = |&name: &Name| {
        hosts::wrapper(host, name).is_some_and(|it| it.displaced != hosts::Displaced::Nothing)
    };
    Obj::array_of(
        hosts::wrapped_names(host)
            .into_iter()
            .filter(displaces)
            .map(Name::symbol),
    )
}

/// An entry that only changes the visibility of an ancestor's wrapper is the program's own.
fn strays_in(module: Obj) -> impl Iterator<Item = Name> {
    wrappers_in(module).filter(move |&name| {
        hosts::wrapper(module, name).is_none()
            && !tables::only_changes_visibility(module, name, module.instance_method(name))
    })
}

fn remove_strays(module: Obj) {
    exclusively(|| {
        let editor = Editor::new(module);
        for name in strays_in(module) {
            editor.remove(name);
        }
        hosts::drop_copied_keeper(module);
    });
    // Under `any_instance_of` the copy is a participant too.
    changes::changed(module, &[]);
}
