//! The watches that have begun and not ended.

use crate::enforcing::Template;
use crate::log::Recording;
use crate::matching::Check;
use crate::records::Book;
use crate::vm::{Held, Name, Obj, Root, marks};

/// Grows with each watch, so it also says which of two began later.
pub type WatchId = crate::wrapping::claims::HolderId;

/// Where a watch sends what it sees.
#[derive(Clone, Copy)]
pub struct Observer {
    pub recording: Held<Recording>,
    /// The protocol that is being checked live, if one is.
    pub check: Option<Held<Check>>,
}

marks!(Observer { recording, check });

/// The watch that one test has for one enforced protocol.
#[derive(Clone, Copy)]
pub struct Enforced {
    pub template: Held<Template>,
    /// Made when the first message comes.
    pub check: Option<Held<Check>>,
    pub reach: TestReach,
    /// Whether the protocol's pairings have had something to judge.
    pub is_exercised: bool,
}

marks!(Enforced { template, check; reach, is_exercised });

/// Whose messages a test answers for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum TestReach {
    AllThreads,
    OwnThread,
    /// It is no test, but the watch that follows a protocol's pairings for the whole run.
    WholeRun,
}

#[derive(Clone, Copy)]
pub enum Listener {
    /// The watch is only beginning.
    Nobody,
    Block(Observer),
    Test(Enforced),
}

marks!(
    enum Listener {
        Nobody,
        Block(observer),
        Test(enforced),
    }
);

#[derive(Clone, Copy)]
pub struct Watch {
    pub id: WatchId,
    pub listener: Listener,
    pub thread: Obj,
    /// What it is found by: a recording, a test, or an enforcement.
    pub owner: Obj,
    /// What `scope.rs` reads, or `nil`.
    pub scope: Obj,
    /// What its protocol's follower knows, once that has seen a call.
    pub book: Option<Held<Book>>,
}

marks!(Watch { listener, thread, owner, scope, book; id });

impl Watch {
    /// Whether it may want a message to the object. With no name, any will do. Reads only.
    #[inline]
    fn may_want(&self, object: Obj, name: Option<Name>) -> bool {
        let recording = match &self.listener {
            Listener::Block(observer) => &observer.recording,
            Listener::Test(enforced) if enforced.is_listening() => &enforced.template.recording,
            _ => return false,
        };
        // The name is tested first, since each participant costs a walk up the object's ancestors.
        let cast = &recording.cast;
        name.is_none_or(|name| recording.interest.logged.includes(name, false))
            && (cast.may_include(object) || cast.is_bypassed_by(object))
    }
}

impl Enforced {
    pub fn new(template: Held<Template>, reach: TestReach) -> Self {
        Self {
            template,
            check: None,
            reach,
            is_exercised: false,
        }
    }

    /// Pairings have a watch for the whole run, which lacks only a test's own participants.
    #[inline]
    fn is_listening(&self) -> bool {
        self.template.openings.is_none()
            || self.reach == TestReach::WholeRun
            || self.template.has_own_parts
    }
}

static WATCHES: Root<Vec<Watch>> = Root::new(Vec::new());

#[inline]
pub fn with<T>(use_them: impl FnOnce(&mut Vec<Watch>) -> T) -> T {
    WATCHES.with(use_them)
}

pub fn add(watch: Watch) {
    with(|watches| {
        let position = watches.partition_point(|other| other.id < watch.id);
        watches.insert(position, watch);
    });
}

/// Does nothing if the watch has ended.
pub fn change(id: WatchId, change: impl FnOnce(&mut Watch)) {
    with(|watches| {
        if let Some(watch) = watches.iter_mut().find(|watch| watch.id == id) {
            change(watch);
        }
    });
}

/// Whether any watch may want a message to the object. With no name, any will do.
#[inline]
pub fn is_observed(object: Obj, name: Option<Name>) -> bool {
    with(|watches| watches.iter().any(|watch| watch.may_want(object, name)))
}

/// The earliest watch after `after` that may want this message to the object.
#[inline]
pub fn next_watch(object: Obj, name: Name, after: WatchId) -> Option<Watch> {
    with(|watches| {
        for watch in &*watches {
            if watch.id > after && watch.may_want(object, Some(name)) {
                return Some(*watch);
            }
        }
        None
    })
}
