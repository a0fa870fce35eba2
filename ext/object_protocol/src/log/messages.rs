//! The entries of a log, and the calls that have not returned.

use object_protocol_core::ExpectationId;
use rustc_hash::FxHashMap;

use super::route::{Route, Routes};
use crate::support::places::PlaceId;
use crate::vm::{Name, Obj, marks};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Ending {
    Returned,
    Raised,
    /// By `throw` or `break`, or not at all.
    Left,
    /// `method_missing` refused it, so it was no message after all.
    Unanswered,
}

marks!(plain Ending);

/// Names a message and its route.
#[derive(Clone, Copy)]
pub struct Ticket {
    pub id: u32,
    pub route: u32,
}

#[derive(Clone, Copy)]
pub struct Message {
    pub route: u32,
    /// Where its values start: the outcome, the arguments, and for a later check the block.
    pub(super) values: u32,
    pub(super) argument_count: u32,
    /// The message that was running on its thread, or `u32::MAX`.
    pub(super) parent: u32,
    pub returned_before: u32,
    pub ending: Ending,
    /// Whether the copies are whole.
    pub arguments_kept: bool,
    pub outcome_kept: bool,
    /// It was sent inside `unenforced`.
    pub lifted: bool,
}

impl Message {
    pub fn parent(&self) -> Option<u32> {
        (self.parent != u32::MAX).then_some(self.parent)
    }

    pub fn argument_count(&self) -> usize {
        self.argument_count as usize
    }
}

/// A message that has not returned.
#[derive(Clone, Copy)]
pub struct Open {
    pub ticket: Ticket,
    pub receiver: Obj,
    pub thread: u32,
    pub fiber: Obj,
    /// Of the wrapper that it met.
    pub serial: u64,
}

marks!(Open { receiver, fiber; ticket, thread, serial });

/// All that led to a message.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Stack {
    /// The number of its list of places, among the routes.
    pub places: u32,
    /// Where the message's block was written, if it is the call of a clause.
    pub block: Option<PlaceId>,
}

/// A message that went to a subclass of a participant.
#[derive(Clone, Copy)]
pub struct Bypass {
    pub part: Name,
    pub message: Name,
    /// The negative line that it would have broken, if one is known.
    pub line: Option<ExpectationId>,
    pub subclass: Obj,
}

marks!(Bypass { subclass; part, message, line });

#[derive(Default)]
pub struct Log {
    /// By message. Only some have one.
    pub stacks: FxHashMap<u32, Stack>,
    pub messages: Vec<Message>,
    pub routes: Routes,
    /// Oldest first.
    pub open: Vec<Open>,
    pub bypasses: Vec<Bypass>,
}

marks!(Log { routes, open, bypasses; stacks, messages });

impl Log {
    #[inline]
    pub fn get(&self, id: u32) -> Option<(&Message, &Route)> {
        let message = self.messages.get(id as usize)?;
        Some((message, self.routes.get(message.route)?))
    }

    pub fn add_bypass(&mut self, new: Bypass) {
        let kind_of = |bypass: &Bypass| (bypass.part, bypass.message, bypass.line);
        if self
            .bypasses
            .iter()
            .all(|known| kind_of(known) != kind_of(&new))
        {
            self.bypasses.push(new);
        }
    }

    pub fn has_bypass_of(&self, line: ExpectationId) -> bool {
        self.bypasses.iter().any(|bypass| bypass.line == Some(line))
    }

    /// The messages that were running on a message's thread when it was sent, innermost first.
    pub fn around(&self, id: u32) -> impl Iterator<Item = (u32, &Route)> {
        let parent_of = |id: u32| self.messages.get(id as usize)?.parent();
        std::iter::successors(parent_of(id), move |&outer| parent_of(outer)).filter_map(
            move |outer| {
                let (message, route) = self.get(outer)?;
                (message.returned_before > id).then_some((outer, route))
            },
        )
    }

    /// A route may have only the class of a receiver, but a running call has the object.
    pub fn receiver_of(&self, id: u32, route: &Route) -> Obj {
        let open = self.open.iter().rfind(|open| open.ticket.id == id);
        open.map_or(route.receiver.object, |open| open.receiver)
    }
}
