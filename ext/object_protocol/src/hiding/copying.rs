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
    match arguments.first() {
        Some(&source) if is_clone && clean_clone(receiver, source) => receiver.method(name).forward(arguments),
        _ => vm::call_super(arguments),
    }
}

/// Gives a clone of a watched object a singleton class without wrappers. Says whether it had any.
pub fn clean_clone(copy: Obj, source: Obj) -> bool {
    let trap = name!("initialize_clone");
    let had_strays =
        copy.lookup_class().is_singleton_class() && exclusively(|| strays_in(copy.lookup_class()).next().is_some());
    if had_strays {
        let class = source.lookup_class();
        // If the watch ended while Ruby was copying, there is no telling what was displaced.
        if displacing(class).size() > 0 || hosts::wrapper(class, trap).is_none() {
            changes::unwrapped(class, displacing(class), || copy.copy_singleton_class_from(source));
        }
        remove_strays(copy.lookup_class());
    }
    had_strays
}

/// `make` copies a module's methods and its singleton methods, and returns the copy.
pub fn copy_module(source: Obj, make: impl FnOnce() -> Obj) -> Obj {
    let is_host = |module| hosts::with(|hosts| hosts.contains_key(&module));
    let (singleton, may_get_strays) = (source.lookup_class(), is_host(source) || is_host(source.lookup_class()));
    let copy =
        changes::unwrapped(source, displacing(source), || changes::unwrapped(singleton, displacing(singleton), make));
    if may_get_strays && copy.is_module() {
        [copy.lookup_class(), copy]
            .into_iter()
            .filter(|it| *it == copy || it.is_singleton_class())
            .for_each(remove_strays);
    }
    changes::changed(copy, &[]);
    copy
}

/// The names for which a wrapper stands where the host had something of its own.
fn displacing(host: Obj) -> Obj {
    let displaces =
        |&name: &Name| hosts::wrapper(host, name).is_some_and(|it| it.displaced != hosts::Displaced::Nothing);
    Obj::array_of(hosts::wrapped_names(host).into_iter().filter(displaces).map(Name::symbol))
}

fn strays_in(module: Obj) -> impl Iterator<Item = Name> {
    wrappers_in(module).filter(move |&name| {
        hosts::wrapper(module, name).is_none()
            && !tables::only_changes_visibility(module, name, module.instance_method(name))
    })
}

fn remove_strays(module: Obj) {
    exclusively(|| {
        let editor = Editor::new(module);
        strays_in(module).for_each(|name| editor.remove(name));
    });
    // Under `any_instance_of` the copy is a participant too.
    changes::changed(module, &[]);
}
