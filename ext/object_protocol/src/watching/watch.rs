//! Begins and ends a watch.
//!
//! Its options are `parts`, each with a `kind`, a `subject` and perhaps a `selection` of its own;
//! the `selection` for the rest; a `recording` and a `check`, unless it only keeps wrappers in place;
//! and a `scope`, which `scope.rs` reads.

use super::guards;
use super::running::{self, Observer, Watch, WatchId};
use crate::support::quiet;
use crate::support::selection::Selection;
use crate::vm::{self, Held, Obj, ensure, name};
use crate::wrapping::claims::{self, Subject};
use crate::wrapping::roles::Purpose;
use crate::wrapping::{exclusively, lookup};

/// Runs the block under a watch, and returns its value.
pub fn around(options: Obj, block: impl FnOnce() -> Obj) -> Obj {
    let id = claims::new_holder();
    let run = || {
        begin(id, options, claims_of(options));
        block()
    };
    ensure(run, || end(id))
}

/// Begins a watch that lasts until [`close`] is called with the same options, even if this raises.
pub fn open(options: Obj) {
    begin(claims::new_holder(), options, claims_of(options));
}

pub fn close(options: Obj) {
    let id = running::with(|watches| {
        watches
            .iter()
            .find(|watch| watch.options == options)
            .map(|watch| watch.id)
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
            Purpose::Answering(answered.collect()),
        )
    };
    let run = || {
        begin(id, Obj::NIL, streams.elements().map(claim));
        quiet::sparing(streams, block)
    };
    ensure(run, || end(id))
}

fn claims_of(options: Obj) -> impl Iterator<Item = (Subject, Purpose)> {
    let parts = options
        .field(name!("parts"))
        .elements()
        .filter_map(move |part| {
            let selection = part
                .field(name!("selection"))
                .unless_nil()
                .unwrap_or(options.field(name!("selection")));
            let kind = part.field(name!("kind")).to_name()?;
            // A part that is bound by name has none. The Ruby layer keeps a watch on whatever has the name.
            let subject = part.field(name!("subject")).unless_nil()?;
            let subject = match kind {
                _ if kind == name!("object") => Subject::Object(subject),
                _ if kind == name!("plain_instances") => Subject::PlainInstances(subject),
                _ => Subject::Instances(subject),
            };
            Some(Selection::parse(selection))
                .filter(|it| !it.is_empty())
                .map(|it| (subject, Purpose::Messages(it)))
        });
    let scope = options.field(name!("scope"));
    let receiver =
        Some(scope.field(name!("receiver"))).filter(|receiver| receiver.can_have_singleton_class());
    let names = move || Purpose::Answering(scope.field(name!("names")).names().collect());
    parts.chain(receiver.map(move |receiver| (Subject::Object(receiver), names())))
}

fn begin(id: WatchId, options: Obj, wanted: impl Iterator<Item = (Subject, Purpose)>) {
    let watch = Watch {
        id,
        observer: None,
        thread: vm::current_thread(),
        options,
    };
    running::with(|watches| watches.insert(watches.partition_point(|other| other.id < id), watch));
    let mut wanted = wanted.peekable();
    if wanted.peek().is_some() {
        exclusively(|| {
            guards::install();
            claims::hold(id, wanted);
        });
    }
    let check = options
        .field(name!("check"))
        .unless_nil()
        .and_then(Held::new);
    let recording = options
        .field(name!("recording"))
        .unless_nil()
        .and_then(Held::new);
    running::with(|watches| {
        if let Some(watch) = watches.iter_mut().find(|watch| watch.id == id) {
            watch.observer = recording.map(|recording| Observer {
                id,
                recording,
                check,
            });
        }
    });
}

fn end(id: WatchId) {
    running::with(|watches| {
        if let Some(index) = watches.iter().position(|watch| watch.id == id) {
            if let Some(observer) = watches.remove(index).observer {
                observer.recording.close();
            }
        }
    });
    claims::release(id);
}
