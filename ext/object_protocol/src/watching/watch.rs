//! One running block: what it watches, and the names that it may use for its participants.

use magnus::gc::Marker;

use super::claims::{self, Claim};
use super::quiet;
use super::resolution::answers;
use crate::log::{Binding, Recording};
use crate::matching::Check;
use crate::vm::{
    Builtin, Closure, Fiber, Frame, Held, Kind, Name, Native, Obj, Shared, atomically, ensure, raise, yield_nothing,
};

/// Grows with each watch, so it also says which of two began later.
pub type WatchId = u64;

/// Where a watch sends what it sees.
#[derive(Clone, Copy)]
pub struct Observer {
    pub id: WatchId,
    pub recording: Held<Recording>,
    /// The protocol that is being checked live, if one is.
    pub check: Option<Held<Check>>,
}

struct Watch {
    observer: Observer,
    block: Obj,
    thread: Obj,
    /// A Ruby array of names and the objects that they stand for, in turn.
    scope: Obj,
}

struct Watches {
    running: Vec<Watch>,
    last_id: WatchId,
}

static WATCHES: Shared<Watches> = Shared::new(Watches { running: Vec::new(), last_id: 0 });

pub fn mark(marker: &Marker) {
    WATCHES.with(|watches| {
        for Watch { observer, block, thread, scope } in &watches.running {
            let check = observer.check.map_or(Obj::NIL, |check| check.object);
            [observer.recording.object, check, *block, *thread, *scope]
                .into_iter()
                .for_each(|object| object.mark(marker));
        }
    });
}

fn next_id() -> WatchId {
    WATCHES.with(|watches| {
        watches.last_id += 1;
        watches.last_id
    })
}

/// The earliest watch after `after` that has the object as a participant.
#[inline]
pub fn next_observer(object: Obj, after: WatchId) -> Option<Observer> {
    WATCHES.with(|watches| {
        let mut observers = watches.running.iter().map(|watch| &watch.observer);
        observers.find(|observer| observer.id > after && observer.recording.cast.includes(object)).copied()
    })
}

#[inline]
pub fn is_participant(object: Obj) -> bool {
    next_observer(object, 0).is_some()
}

/// The watches that bind any instance of one of this class's superclasses.
pub fn of_instances_of(class: Obj) -> Vec<WatchId> {
    // While `clone` fills a new singleton class it is not yet marked as one, and has no metaclass.
    let is_whole =
        class.kind() == Kind::Class && (class.is_singleton_class() || class.lookup_class().attached() == Some(class));
    let is_below = |root: Obj| is_whole && class.chain().skip(1).any(|link| link == root);
    WATCHES.with(|watches| {
        let observers = watches.running.iter().map(|watch| &watch.observer);
        observers
            .filter(|observer| observer.recording.cast.classes().any(is_below))
            .map(|observer| observer.id)
            .collect()
    })
}

/// What a bare name means, if the code that uses it was written inside a watched block. The nearest
/// block wins. Helpers that the block calls are outside it, and get their own method of that name.
pub fn participant_named(receiver: Obj, name: Name) -> Option<Obj> {
    let (caller, symbol, thread) = (Frame::current().callers().next()?, name.symbol(), Fiber::thread());
    WATCHES.with(|watches| {
        let meanings = watches.running.iter().rev().filter_map(|watch| {
            let block = Closure::of(watch.block).filter(|block| block.receiver == receiver)?;
            let at = watch.scope.elements().step_by(2).position(|name| name == symbol)?;
            Some((caller.depth_within(block)?, watch.thread != thread, watch.scope.at(2 * at + 1)))
        });
        meanings.min_by_key(|&(depth, elsewhere, _)| (depth, elsewhere)).map(|(.., participant)| participant)
    })
}

/// `Recording#watch(check, scope, block)`: runs the block, and returns its value.
pub struct WatchBlock;

impl Native for WatchBlock {
    fn call(recording: Obj, arguments: &[Obj]) -> Obj {
        let (Some(recording), &[check, scope, block]) = (Held::<Recording>::new(recording), arguments) else {
            raise(Builtin::RuntimeError.get(), c"watch takes a check, a scope and a block");
        };
        let observer = Observer { id: next_id(), recording, check: check.unless_nil().and_then(Held::new) };
        let run = || {
            atomically(|| begin(Watch { observer, block, thread: Fiber::thread(), scope }));
            block.call_proc()
        };
        ensure(run, || atomically(|| end(observer)))
    }
}

fn begin(watch: Watch) {
    let Watch { observer: Observer { id, recording, .. }, block, scope, .. } = watch;
    let closure = Closure::of(block).filter(|block| scope.size() > 0 && block.receiver.can_have_singleton_class());
    for binding in recording.cast.bindings() {
        match binding {
            Binding::Object(object) => claims::cover_object(id, object),
            Binding::Instances(class) => claims::cover_instances(id, class),
        }
    }
    if let Some(block) = closure {
        let names: Vec<_> = scope.elements().step_by(2).filter_map(Obj::to_name).map(Claim::Scoped).collect();
        claims::add(id, block.receiver.singleton_class(), names);
    }
    WATCHES.with(|watches| watches.running.push(watch));
}

fn end(observer: Observer) {
    observer.recording.close();
    WATCHES.with(|watches| watches.running.retain(|watch| watch.observer.id != observer.id));
    claims::release(observer.id);
}

/// `Native.sparing(streams, names) { }`: the block cannot send those messages to those objects.
pub struct Sparing;

impl Native for Sparing {
    fn call(_: Obj, arguments: &[Obj]) -> Obj {
        let (id, &[streams, names]) = (next_id(), arguments) else { return Obj::NIL };
        let block = |stream: Obj| {
            let answered =
                names.elements().filter_map(Obj::to_name).filter(|&name| answers(stream.lookup_class(), name));
            claims::add(id, stream.singleton_class(), answered.map(Claim::Scoped).collect::<Vec<_>>());
        };
        let compare = || {
            atomically(|| streams.elements().for_each(block));
            quiet::sparing(streams, yield_nothing)
        };
        ensure(compare, || atomically(|| claims::release(id)))
    }
}
