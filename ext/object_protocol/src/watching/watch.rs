//! Begins and ends a watch.

use super::guards;
use super::running::{self, Listener, Observer, Watch, WatchId};
use crate::log::Recording;
use crate::planning::holding;
use crate::support::part::Part;
use crate::support::quiet;
use crate::vm::{self, Obj, ensure, name};
use crate::wrapping::claims::{self, Subject};
use crate::wrapping::roles::Purpose;
use crate::wrapping::{exclusively, lookup};

/// Runs the block under a watch, and returns its value. `scope.rs` describes the scope.
pub fn around(observer: Observer, scope: Obj, block: impl FnOnce() -> Obj) -> Obj {
    let id = claims::new_holder();
    let run = || {
        begin(id, observer, scope);
        block()
    };
    ensure(run, || end(id))
}

/// Begins a watch that lasts until [`close`] is called, even if this raises.
pub fn open(observer: Observer) {
    begin(claims::new_holder(), observer, Obj::NIL);
}

pub fn close(observer: Observer) {
    let id = running::with(|watches| {
        let watch = watches
            .iter()
            .find(|watch| watch.owner == observer.recording.object);
        watch.map(|watch| watch.id)
    });
    if let Some(id) = id {
        end(id);
    }
}

/// Runs a block that cannot send these messages to these objects.
pub fn sparing(streams: Obj, names: Obj, block: impl FnOnce() -> Obj) -> Obj {
    let id = claims::new_holder();
    let claim = |stream: Obj| {
        let answered = names
            .names()
            .filter(|&name| lookup::answers(stream.lookup_class(), name));
        (
            Subject::Object(stream),
            Purpose::Answering(vm::collect::<Vec<_>, _>(answered).into()),
        )
    };
    let run = || {
        exclusively(|| {
            guards::install();
            claims::hold(id, streams.elements().map(claim));
        });
        quiet::sparing(streams, block)
    };
    ensure(run, || unwrap(id))
}

/// Wraps the participants that `is_meant` accepts. The owner must [`unwrap`], even if this raises.
pub fn wrap(owner: WatchId, recording: &Recording, is_meant: impl Fn(&Part) -> bool) {
    exclusively(|| {
        guards::install();
        holding::hold(owner, recording, is_meant);
    });
    guards::listen_for_names();
}

pub fn unwrap(owner: WatchId) {
    holding::release(owner);
    guards::listen_for_names();
}

fn begin(id: WatchId, observer: Observer, scope: Obj) {
    running::add(Watch {
        id,
        listener: Listener::Nobody,
        thread: vm::current_thread(),
        owner: observer.recording.object,
        scope,
        book: None,
    });
    wrap(id, &observer.recording, |_| true);
    let receiver = scope.field(name!("receiver"));
    if receiver.can_have_singleton_class() {
        let names = || scope.field(name!("names")).names().collect();
        exclusively(|| {
            claims::hold(
                id,
                [(Subject::Object(receiver), Purpose::Answering(names()))],
            )
        });
    }
    running::change(id, |watch| watch.listener = Listener::Block(observer));
}

fn end(id: WatchId) {
    let ended = running::with(|watches| {
        let index = watches.iter().position(|watch| watch.id == id)?;
        Some(watches.remove(index).listener)
    });
    if let Some(Listener::Block(observer)) = ended {
        observer.recording.close();
    }
    unwrap(id);
}
