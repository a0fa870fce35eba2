//! Begins and ends a watch.

use magnus::gc::Marker;
use magnus::{DataTypeFunctions, TypedData};

use super::guards;
use super::running::{self, Listener, Observer, Watch, WatchId};
use crate::support::part::{Part, Test};
use crate::support::quiet;
use crate::support::selection::{Breadth, Selection};
use crate::vm::{self, Held, Kind, Obj, ensure, name};
use crate::wrapping::claims::{self, Subject};
use crate::wrapping::roles::Purpose;
use crate::wrapping::{exclusively, lookup};

/// What a watch is to do.
#[derive(TypedData)]
#[magnus(class = "ObjectProtocol::Native::Watch", mark, free_immediately)]
pub struct Request {
    /// Each with the methods to wrap.
    pub parts: Vec<(Part, Selection)>,
    /// `None` if it only keeps wrappers in place.
    pub observer: Option<Observer>,
    /// What `scope.rs` reads, or `nil`.
    pub scope: Obj,
}

impl DataTypeFunctions for Request {
    fn mark(&self, marker: &Marker) {
        for (part, _) in &self.parts {
            part.mark(marker);
        }
        self.scope.mark(marker);
        if let Some(observer) = self.observer {
            observer.recording.object.mark(marker);
            if let Some(check) = observer.check {
                check.object.mark(marker);
            }
        }
    }
}

impl Request {
    pub fn claims(&self) -> Vec<(Subject, Purpose)> {
        let mut claims = Vec::new();
        // The Ruby layer keeps a watch of its own on whatever a part's name stands for.
        for (part, selection) in self.parts.iter().filter(|it| it.0.holder == Obj::NIL) {
            let is_class = part.subject.kind() == Kind::Class;
            let lineage = || Subject::PlainInstances(part.subject.singleton_class());
            if is_class && !part.forbidden.is_empty() {
                let forbidden = Selection::new(Breadth::NamedOnly, part.forbidden.clone());
                claims.push((lineage(), Purpose::Messages(forbidden)));
            }
            let subject = match part.test {
                Test::Lineage if is_class => lineage(),
                Test::Identical | Test::Lineage => Subject::Object(part.subject),
                Test::PlainInstance => Subject::PlainInstances(part.subject),
                _ => Subject::Instances(part.subject),
            };
            if !part.non_public.is_empty() {
                claims.push((subject, Purpose::NonPublic(part.non_public.clone())));
            }
            if selection.is_empty() {
                continue;
            }
            let messages = Purpose::Messages(selection.clone());
            if let Test::InstanceOrDouble(doubles) = part.test {
                claims.push((Subject::Instances(doubles), messages.clone()));
            }
            claims.push((subject, messages));
        }
        let receiver = self.scope.field(name!("receiver"));
        if receiver.can_have_singleton_class() {
            let names = self.scope.field(name!("names")).names().collect();
            claims.push((Subject::Object(receiver), Purpose::Answering(names)));
        }
        claims
    }
}

/// Runs the block under a watch, and returns its value.
pub fn around(request: Held<Request>, block: impl FnOnce() -> Obj) -> Obj {
    let id = claims::new_holder();
    let run = || {
        begin(id, request);
        block()
    };
    ensure(run, || end(id))
}

/// Begins a watch that lasts until [`close`] is called, even if this raises.
pub fn open(request: Held<Request>) {
    begin(claims::new_holder(), request);
}

pub fn close(request: Obj) {
    let id = running::with(|watches| {
        let watch = watches.iter().find(|watch| watch.owner == request);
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
            Purpose::Answering(answered.collect()),
        )
    };
    let run = || {
        wrap(id, streams.elements().map(claim).collect());
        quiet::sparing(streams, block)
    };
    ensure(run, || end(id))
}

/// The holder must release its claims, even if this raises.
pub fn wrap(holder: WatchId, wanted: Vec<(Subject, Purpose)>) {
    if wanted.is_empty() {
        return;
    }
    exclusively(|| {
        guards::install();
        claims::hold(holder, wanted);
    });
}

fn begin(id: WatchId, request: Held<Request>) {
    running::add(Watch {
        id,
        listener: Listener::Nobody,
        thread: vm::current_thread(),
        owner: request.object,
        scope: request.scope,
    });
    wrap(id, request.claims());
    if let Some(observer) = request.observer {
        running::change(id, |watch| watch.listener = Listener::Block(observer));
    }
}

fn end(id: WatchId) {
    let ended = running::with(|watches| {
        let index = watches.iter().position(|watch| watch.id == id)?;
        Some(watches.remove(index).listener)
    });
    if let Some(Listener::Block(observer)) = ended {
        observer.recording.close();
    }
    claims::release(id);
}
