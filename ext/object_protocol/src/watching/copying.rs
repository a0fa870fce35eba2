//! Keeps wrappers out of clones, and out of the way of `Marshal`.

use super::claims::{self, unwrapped};
use super::hosts;
use super::plan::Names;
use super::wrapper;
use super::wrapping;
use crate::vm::{self, Builtin, Editor, Frame, Function, Name, Obj, ensure, name, without_switching};

/// A wrapper in a class that is no host. `clone` has copied a host's table, and is about to
/// initialize the copy: the moment to give it the table that it would have had.
#[cold]
pub fn stray_wrapper(class: Obj, name: Name, receiver: Obj, arguments: &[Obj]) -> Obj {
    match arguments.first() {
        Some(&source)
            if name == name!("initialize_clone")
                && receiver.lookup_class() == class
                && clean_copy(receiver, source) =>
        {
            vm::call_method(receiver.method(name), arguments)
        }
        _ => vm::call_super(arguments),
    }
}

/// Gives a clone of a watched object a singleton class without wrappers. Says whether it had any.
pub fn clean_copy(copy: Obj, source: Obj) -> bool {
    let has_strays = || {
        let (class, trap) = (copy.lookup_class(), name!("initialize_clone"));
        hosts::with(|hosts| match hosts.0.get(&class) {
            Some(host) => {
                class.table().entry(trap).is_some_and(wrapper::is_wrapper) && !host.wrapped.contains_key(&trap)
            }
            // If the watch ended while the table was being copied, only some of them are there.
            None => class.table().entries().any(wrapper::is_wrapper),
        })
    };
    let had_strays = has_strays();
    if had_strays {
        unwrapped(source.lookup_class(), Names::All, || Editor::copy_singleton_class(copy, source));
    }
    let cleaned = had_strays && !has_strays();
    // Under `any_instance_of` the copy is a participant too.
    if copy.lookup_class().is_singleton_class() {
        claims::changed(copy.lookup_class(), Names::All);
    }
    cleaned
}

/// The guard on `Module#initialize_copy`, which copies both of a module's tables.
pub fn copy_module(original: Function, copy: Obj, arguments: &[Obj]) -> Obj {
    let source = arguments.first().copied().unwrap_or(Obj::NIL);
    let result = unwrapped(source, Names::All, || {
        unwrapped(source.lookup_class(), Names::All, || original.call(copy, arguments))
    });
    claims::changed(copy, Names::All);
    result
}

/// The guard on `Marshal.dump`, which refuses an object whose singleton class has methods.
///
/// An object's table is emptied only when the dump reaches it, so that messages which other objects
/// send as they are dumped are still seen. One that has no `respond_to?` gives no such notice.
pub fn marshal(original: Function, marshal: Obj, arguments: &[Obj]) -> Obj {
    let frame = Frame::current();
    let dump = || {
        let silent: Vec<Obj> =
            hosts::with(|hosts| hosts.0.keys().copied().filter(|&class| !gives_notice(class)).collect());
        silent.into_iter().for_each(|class| empty(class, frame));
        original.call(marshal, arguments)
    };
    let refill = || {
        let emptied: Vec<Obj> = hosts::with(|hosts| {
            let emptied = hosts
                .0
                .iter_mut()
                .filter_map(|(class, host)| host.emptied_for.take_if(|dump| *dump == frame).map(|_| *class));
            emptied.collect()
        });
        emptied.into_iter().for_each(|class| wrapping::reconcile(class, Names::All));
    };
    without_switching(|| ensure(dump, refill))
}

fn gives_notice(class: Obj) -> bool {
    class.find_entry(name!("respond_to?")).is_some_and(wrapper::is_wrapper)
}

/// `Marshal` asks an object for `_dump` just before it looks at the singleton class.
pub fn denied_responding(object: Obj, arguments: &[Obj]) {
    let is_dump = |frame: &Frame| {
        frame.receiver() == Builtin::Marshal.get()
            && frame.native_method().is_some_and(|method| method.first_name().with_bytes(|name| name == b"dump"))
    };
    if arguments.first() == Some(&name!("_dump").symbol()) {
        Frame::current().callers().next().filter(is_dump).inspect(|&dump| empty(object.lookup_class(), dump));
    }
}

fn empty(class: Obj, dump: Frame) {
    let is_dumped_whole = class.attached().is_some_and(|object| !object.is_module());
    if is_dumped_whole
        && hosts::with(|hosts| hosts.0.get_mut(&class).map(|host| *host.emptied_for.get_or_insert(dump))).is_some()
    {
        wrapping::step_aside(class, Names::All);
    }
}
