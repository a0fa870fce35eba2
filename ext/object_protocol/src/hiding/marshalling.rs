//! Gets wrappers out of the way of `Marshal.dump`, which refuses an object that has singleton methods.
//!
//! An object's wrappers go only when the dump reaches it, so that the messages which other objects
//! send as they are dumped are still seen. Its `respond_to?` gives the notice.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use magnus::gc::Marker;

use crate::support::selection::{Breadth, Selection};
use crate::vm::{self, Obj, Shared, ensure, name};
use crate::wrapping::claims::{self, Subject};
use crate::wrapping::roles::Purpose;
use crate::wrapping::{exclusively, hosts, tables};

struct Dump {
    id: u64,
    fiber: Obj,
    claims: Vec<hosts::ClaimId>,
}

static DUMPS: Shared<Vec<Dump>> = Shared::new(Vec::new());

pub fn mark(marker: &Marker) {
    DUMPS.with(|dumps| dumps.iter().for_each(|dump| dump.fiber.mark(marker)));
}

pub fn dump(original: impl FnOnce() -> Obj) -> Obj {
    static LAST_ID: AtomicU64 = AtomicU64::new(0);
    let is_dumped_whole = |class: Obj| class.attached().is_some_and(|object| !object.is_module());
    let classes = hosts::select(|class, host| !host.wrappers.is_empty() && is_dumped_whole(class));
    if classes.size() == 0 {
        return original();
    }
    let (id, fiber) = (LAST_ID.fetch_add(1, Relaxed), vm::current_fiber());
    DUMPS.with(|dumps| dumps.push(Dump { id, fiber, claims: Vec::new() }));
    let prepare_and_dump = || {
        ask_for_notice(id, classes);
        let is_silent = |&class: &Obj| hosts::wrapper(class, name!("respond_to?")).is_none();
        classes.elements().filter(is_silent).for_each(|class| empty(class, id));
        original()
    };
    ensure(prepare_and_dump, || refill(id))
}

fn ask_for_notice(id: u64, classes: Obj) {
    let selection = Selection { breadth: Breadth::NamedOnly, names: Arc::new([name!("respond_to?")]) };
    let claim = |object| (Subject::Object(object), Purpose::Messages(selection.clone()));
    let note =
        |claim| DUMPS.with(|dumps| dumps.iter_mut().filter(|it| it.id == id).for_each(|it| it.claims.push(claim)));
    claims::hold(classes.elements().filter_map(Obj::attached).map(claim), note);
}

/// `Marshal` asks an object for `_dump` just before it looks at the singleton class.
pub fn denied_responding(object: Obj, arguments: &[Obj]) {
    if arguments.first() == Some(&name!("_dump").symbol()) && !object.is_module() {
        let (fiber, class) = (vm::current_fiber(), object.lookup_class());
        let dump = DUMPS.with(|dumps| dumps.iter().rfind(|dump| dump.fiber == fiber).map(|dump| dump.id));
        dump.filter(|_| class.is_singleton_class()).inspect(|&id| empty(class, id));
    }
}

fn empty(class: Obj, dump: u64) {
    exclusively(|| {
        hosts::with(|hosts| hosts.get_mut(&class).map(|host| *host.emptied_for.get_or_insert(dump)));
        tables::update(class);
    });
}

fn refill(id: u64) {
    exclusively(|| {
        let ended = DUMPS.with(|dumps| dumps.iter().position(|dump| dump.id == id).map(|at| dumps.remove(at)));
        claims::release(&ended.map_or_else(Vec::new, |dump| dump.claims));
        for class in hosts::select(|_, host| host.emptied_for == Some(id)).elements() {
            hosts::with(|hosts| hosts.get_mut(&class).map(|host| host.emptied_for = None));
            tables::update(class);
        }
    });
}
