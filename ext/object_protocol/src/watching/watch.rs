//! Begins and ends a watch.
//!
//! Its options are `parts`, each with a `kind`, a `subject` and perhaps a `selection` of its own;
//! the `selection` for the rest; a `recording` and a `check`, unless it only keeps wrappers in place;
//! and a `scope`, which `scope.rs` reads.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use super::guards;
use super::running::{self, Observer, Watch, WatchId};
use crate::support::selection::Selection;
use crate::support::{quiet, sites};
use crate::vm::{self, Held, Obj, ensure, name};
use crate::wrapping::claims::{self, Subject};
use crate::wrapping::roles::Purpose;
use crate::wrapping::{exclusively, hosts, lookup};

/// Runs the block under a watch, and returns its value.
pub fn around(options: Obj, block: impl FnOnce() -> Obj) -> Obj {
    let id = next_id();
    let run = || {
        begin(id, options, claims_of(options));
        block()
    };
    ensure(run, || end(id))
}

/// Begins a watch that lasts until [`end`] is called.
pub fn open(options: Obj) -> WatchId {
    let (id, has_begun) = (next_id(), std::cell::Cell::new(false));
    let run = || {
        begin(id, options, claims_of(options));
        has_begun.set(true);
    };
    ensure(run, || _ = (!has_begun.get()).then(|| end(id)));
    id
}

/// Runs a block that cannot send these messages to these objects.
pub fn sparing(streams: Obj, names: Obj, block: impl FnOnce() -> Obj) -> Obj {
    let id = next_id();
    let claim = |stream: Obj| {
        let answered = names.names().filter(|&name| lookup::answers(stream.lookup_class(), name));
        (Subject::Object(stream), Purpose::Answering(answered.collect()))
    };
    let run = || {
        begin(id, Obj::NIL, streams.elements().map(claim));
        quiet::sparing(streams, block)
    };
    ensure(run, || end(id))
}

fn next_id() -> WatchId {
    static LAST_ID: AtomicU64 = AtomicU64::new(0);
    LAST_ID.fetch_add(1, Relaxed) + 1
}

fn claims_of(options: Obj) -> impl Iterator<Item = (Subject, Purpose)> {
    let parts = options.field(name!("parts")).elements().filter_map(move |part| {
        let selection = part.field(name!("selection")).unless_nil().unwrap_or(options.field(name!("selection")));
        let (kind, subject) = (part.field(name!("kind")).to_name()?, part.field(name!("subject")));
        let subject = match kind {
            _ if kind == name!("object") => Subject::Object(subject),
            _ if kind == name!("plain_instances") => Subject::PlainInstances(subject),
            _ => Subject::Instances(subject),
        };
        Some(Selection::parse(selection)).filter(|it| !it.is_empty()).map(|it| (subject, Purpose::Messages(it)))
    });
    let scope = options.field(name!("scope"));
    let receiver = Some(scope.field(name!("receiver"))).filter(|receiver| receiver.can_have_singleton_class());
    let names = move || Purpose::Answering(scope.field(name!("names")).names().collect());
    parts.chain(receiver.map(move |receiver| (Subject::Object(receiver), names())))
}

fn begin(id: WatchId, options: Obj, wanted: impl Iterator<Item = (Subject, Purpose)>) {
    let change = |change: &mut dyn FnMut(&mut Watch)| {
        running::with(|watches| watches.iter_mut().filter(|watch| watch.id == id).for_each(change));
    };
    let watch = Watch { id, observer: None, claims: Vec::new(), thread: vm::current_thread(), options };
    running::with(|watches| watches.insert(watches.partition_point(|other| other.id < id), watch));
    guards::install();
    claims::hold(wanted, |claim| change(&mut |watch| watch.claims.push(claim)));
    let check = options.field(name!("check")).unless_nil().and_then(Held::new);
    let recording = options.field(name!("recording")).unless_nil().and_then(Held::new);
    change(&mut |watch| watch.observer = recording.map(|recording| Observer { id, recording, check }));
}

pub fn end(id: WatchId) {
    exclusively(|| {
        let Some(watch) = running::with(|all| all.iter().position(|watch| watch.id == id).map(|at| all.remove(at)))
        else {
            return;
        };
        watch.observer.inspect(|observer| observer.recording.close());
        claims::release(&watch.claims);
        if running::with(|watches| watches.iter().all(|watch| watch.options.field(name!("recording")) == Obj::NIL)) {
            // A suite that keeps its wrappers runs the same code again in its next test.
            if !hosts::any() || sites::are_many() {
                sites::forget();
            }
            lookup::forget();
            hosts::forget_idle_objects();
        }
    });
}
