//! The watches that have begun and not ended.

use magnus::gc::Marker;

use crate::log::Recording;
use crate::matching::Check;
use crate::vm::{Held, Obj, Shared};

/// Grows with each watch, so it also says which of two began later.
pub type WatchId = crate::wrapping::claims::HolderId;

/// Where a watch sends what it sees.
#[derive(Clone, Copy)]
pub struct Observer {
    pub id: WatchId,
    pub recording: Held<Recording>,
    /// The protocol that is being checked live, if one is.
    pub check: Option<Held<Check>>,
}

pub struct Watch {
    pub id: WatchId,
    /// `None` while it begins, and for a watch that only keeps wrappers in place.
    pub observer: Option<Observer>,
    pub thread: Obj,
    /// The hash that the Ruby layer began it with. It keeps the recording and the check alive.
    pub options: Obj,
}

static WATCHES: Shared<Vec<Watch>> = Shared::new(Vec::new());

#[inline]
pub fn with<T>(use_them: impl FnOnce(&mut Vec<Watch>) -> T) -> T {
    WATCHES.with(use_them)
}

pub fn mark(marker: &Marker) {
    with(|watches| {
        for watch in watches.iter() {
            watch.thread.mark(marker);
            watch.options.mark(marker);
            if let Some(observer) = watch.observer {
                observer.recording.object.mark(marker);
                if let Some(check) = observer.check {
                    check.object.mark(marker);
                }
            }
        }
    });
}

/// The earliest watch after `after` that may have the object as a participant.
#[inline]
pub fn next_observer(object: Obj, after: WatchId) -> Option<Observer> {
    with(|watches| {
        let mut observers = watches.iter().filter_map(|watch| watch.observer.as_ref());
        observers
            .find(|observer| observer.id > after && observer.recording.cast.may_include(object))
            .copied()
    })
}
