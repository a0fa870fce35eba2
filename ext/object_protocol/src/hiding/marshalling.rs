//! Gets wrappers out of the way of `Marshal.dump`, which refuses an object that has singleton methods.
//!
//! An object's wrappers go only when the dump reaches it, so that the messages which other objects
//! send as they are dumped are still seen. Its `respond_to?` gives the notice.

use std::sync::Arc;

use crate::support::selection::Selection;
use crate::vm::{self, Obj, Root, ensure, marks, name};
use crate::wrapping::claims::{self, Subject};
use crate::wrapping::roles::Purpose;
use crate::wrapping::{exclusively, hosts, tables};

struct Dump {
    id: u64,
    fiber: Obj,
}

marks!(Dump { fiber; id });

static DUMPS: Root<Vec<Dump>> = Root::new(Vec::new());

pub fn dump(original: impl FnOnce() -> Obj) -> Obj {
    let is_dumped_whole = |class: Obj| class.attached().is_some_and(|object| !object.is_module());
    let classes = hosts::select(|class, host| !host.wrappers.is_empty() && is_dumped_whole(class));
    if classes.size() == 0 {
        return original();
    }
    let id = claims::new_holder();
    let fiber = vm::current_fiber();
    DUMPS.with(|dumps| dumps.push(Dump { id, fiber }));
    let prepare_and_dump = || {
        ask_for_notice(id, classes);
        let is_silent = |&class: &Obj| hosts::wrapper(class, name!("respond_to?")).is_none();
        for class in classes.elements().filter(is_silent) {
            empty(class, id);
        }
        original()
    };
    ensure(prepare_and_dump, || vm::persist(&|| refill(id)))
}

fn ask_for_notice(id: u64, classes: Obj) {
    let claim = |object| {
        let selection = Selection::named(Arc::new([name!("respond_to?")]));
        (Subject::Object(object), Purpose::Messages(selection))
    };
    exclusively(|| claims::hold(id, classes.elements().filter_map(Obj::attached).map(claim)));
}

/// `Marshal` asks an object for `_dump` just before it looks at the singleton class.
pub fn denied_responding(object: Obj, arguments: &[Obj]) {
    if arguments.first() == Some(&name!("_dump").symbol()) && !object.is_module() {
        let fiber = vm::current_fiber();
        let class = object.lookup_class();
        let dump = DUMPS.with(|dumps| {
            dumps
                .iter()
                .rfind(|dump| dump.fiber == fiber)
                .map(|dump| dump.id)
        });
        if let Some(id) = dump.filter(|_| class.is_singleton_class()) {
            empty(class, id);
        }
    }
}

fn empty(class: Obj, dump: u64) {
    exclusively(|| {
        hosts::change(class, |host| {
            host.emptied_for = host.emptied_for.or(Some(dump))
        });
        tables::update(class);
    });
}

fn refill(id: u64) {
    DUMPS.with(|dumps| dumps.retain(|dump| dump.id != id));
    claims::release(id);
    exclusively(|| {
        for class in hosts::select(|_, host| host.emptied_for == Some(id)).elements() {
            hosts::change(class, |host| {
                host.emptied_for = None;
                host.is_stale = true;
            });
        }
        tables::update_stale();
    });
}
