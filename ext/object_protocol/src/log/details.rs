//! Tells the Ruby layer of logged messages.

use std::sync::Arc;

use super::cast::Party;
use super::messages::{Ending, Message};
use super::recording::Recording;
use super::route::{Route, Trace};
use crate::support::places::PlaceId;
use crate::support::sites::TRACE_LENGTH;
use crate::support::{frames, helpers};
use crate::vm::{self, Held, Name, Obj, Shared, marks, name, ruby_class};

/// The real objects of a message that is under way.
#[derive(Clone, Copy)]
pub struct Sending<'a> {
    pub sender: Obj,
    pub receiver: Obj,
    pub arguments: &'a [Obj],
    /// What it returned or raised, once it has.
    pub outcome: Option<Obj>,
}

/// All that is known of one message. It does not refer to its log.
pub struct Details {
    pub id: u32,
    pub name: Name,
    pub sender: Obj,
    pub receiver: Obj,
    /// An array.
    pub arguments: Obj,
    pub block: Obj,
    pub outcome: Obj,
    pub ending: Ending,
    pub arguments_kept: bool,
    pub has_keywords: bool,
    pub has_block: bool,
    pub is_to_itself: bool,
    pub is_housekeeping: bool,
    pub thread: u32,
    pub parent: Option<u32>,
    pub returned_before: u32,
    /// Only if the message has been given to a block, or may be part of a finding.
    pub stack: Option<Arc<[PlaceId]>>,
    /// Where its block was written, if it is the call of a clause that is enforced.
    pub block_place: Option<PlaceId>,
    /// What the Ruby layer has made of it for a user's block, or `nil`.
    pub sent_message: Shared<Obj>,
    trace: Trace,
    /// Whether the log has looked for all the call sites that a report shows.
    is_traced: bool,
}

marks!(Details {
    sender, receiver, arguments, block, outcome, sent_message;
    id, name, ending, arguments_kept, has_keywords, has_block, is_to_itself, is_housekeeping,
    thread, parent, returned_before, stack, block_place, trace, is_traced
});
ruby_class!(Details, "Message");

impl Details {
    /// The call sites that a report shows, nearest first.
    pub fn trace(&self) -> Trace {
        let Some(stack) = self.stack.as_deref().filter(|_| !self.is_traced) else {
            return self.trace;
        };
        let is_users = |id: &PlaceId| frames::at(*id).is_some_and(|frame| frame.source.is_users);
        let mut trace = Trace::default();
        for id in stack.iter().copied().filter(is_users).take(TRACE_LENGTH) {
            trace.push(id);
        }
        if trace == Trace::default() {
            self.trace
        } else {
            trace
        }
    }
}

/// A `Native::Message`.
pub fn of_message(recording: Held<Recording>, id: u32, sending: Option<Sending>) -> Option<Obj> {
    let recording = &*recording;
    let (message, route) = recording.message(id)?;
    let objects = match sending {
        Some(sending) => Objects::under_way(sending),
        None => Objects::logged(recording, &message, &route),
    };
    let details = Held::wrap(|_| {
        let stack = recording.log.with(|log| log.stacks.get(&id).copied());
        let outcome = sending.and_then(|sending| sending.outcome);
        Details {
            id,
            name: route.name,
            sender: objects.sender,
            receiver: objects.receiver,
            arguments: objects.arguments,
            block: objects.block,
            outcome: outcome.unwrap_or(recording.outcome(&message)),
            ending: message.ending,
            arguments_kept: message.arguments_kept || sending.is_some(),
            has_keywords: route.keywords,
            has_block: route.block,
            is_to_itself: route.to_itself,
            is_housekeeping: route.housekeeping,
            thread: route.thread,
            parent: message.parent(),
            returned_before: message.returned_before,
            stack: stack.and_then(|stack| recording.log.with(|log| log.routes.stack(stack.places))),
            block_place: stack.and_then(|stack| stack.block),
            sent_message: Shared::new(Obj::NIL),
            trace: route.trace,
            is_traced: !recording.interest.is_self_describing,
        }
    });
    Some(details?.object)
}

/// These stay on the machine stack until a [`Details`] marks them.
struct Objects {
    sender: Obj,
    receiver: Obj,
    arguments: Obj,
    block: Obj,
}

impl Objects {
    fn under_way(sending: Sending) -> Self {
        Self {
            sender: sending.sender,
            receiver: sending.receiver,
            arguments: Obj::array_of(sending.arguments.iter().copied()),
            block: vm::current_block(),
        }
    }

    fn logged(recording: &Recording, message: &Message, route: &Route) -> Self {
        let argument = |index| recording.argument(message, index);
        Self {
            arguments: Obj::array_of((0..message.argument_count()).map(argument)),
            block: recording.block(message, route),
            sender: object_of(route.sender, recording),
            receiver: object_of(route.receiver, recording),
        }
    }
}

fn object_of(party: Party, recording: &Recording) -> Obj {
    if !party.is_class_only {
        return party.object;
    }
    let name = recording.cast.name_of(party).map_or(Obj::NIL, Name::symbol);
    helpers::ask(name!("instance_of"), &[party.object, name])
}

/// The ids of the messages whose routes the test accepts. It is asked once for each route, and may only read.
pub fn ids_where(recording: &Recording, test: impl Fn(&Route) -> bool) -> Vec<u32> {
    recording.log.with(|log| {
        let accepted: Vec<bool> = log.routes.all().iter().map(test).collect();
        let messages = (0..)
            .zip(&log.messages)
            .filter(|(_, message)| message.ending != Ending::Unanswered);
        messages
            .filter(|(_, message)| accepted.get(message.route as usize) == Some(&true))
            .map(|(id, _)| id)
            .collect()
    })
}
