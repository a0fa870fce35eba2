//! The log of one execution. It is written while the block runs, and never changes afterwards.

use std::cell::Cell;

use magnus::gc::Marker;
use magnus::{DataTypeFunctions, TypedData};

use super::cast::{Binding, Cast};
use super::route::{Route, Routes};
use super::snapshot::Snapshot;
use super::values::Values;
use crate::vm::{Definition, Fiber, Name, Obj, Shared};
use crate::watching::Sender;

/// A message, as it is being sent.
pub struct Sent<'a> {
    pub sender: Sender,
    pub receiver: Obj,
    pub name: Name,
    pub arguments: &'a [Obj],
    pub keywords: bool,
    pub block: bool,
    pub housekeeping: bool,
    /// The method that it found.
    pub definition: Option<Definition>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Ending {
    Returned,
    Raised,
    /// By `throw` or `break`, or not at all.
    Left,
    /// `method_missing` refused it, so it was no message after all.
    Unanswered,
}

/// Names a message and its route.
#[derive(Clone, Copy)]
pub struct Ticket {
    pub id: u32,
    pub route: u32,
}

#[derive(Clone, Copy)]
pub struct Message {
    pub route: u32,
    /// Where its values start: the outcome, then the arguments.
    values: u32,
    argument_count: u32,
    pub returned_before: u32,
    pub ending: Ending,
    /// Whether the copies are whole.
    pub arguments_kept: bool,
    pub outcome_kept: bool,
}

#[derive(Default)]
pub struct Log {
    pub messages: Vec<Message>,
    pub routes: Routes,
    /// The messages that have not returned, oldest first.
    open: Vec<(Fiber, Ticket, Option<Definition>)>,
}

impl Log {
    #[inline]
    pub fn get(&self, id: u32) -> Option<(&Message, &Route)> {
        let message = self.messages.get(id as usize)?;
        Some((message, self.routes.get(message.route)?))
    }
}

#[derive(TypedData)]
#[magnus(class = "ObjectProtocol::Native::Recording", mark, size, free_immediately)]
pub struct Recording {
    pub cast: Cast,
    pub log: Shared<Log>,
    values: Values,
    /// A live check has no use for them.
    origins: Option<Values>,
    message_limit: u32,
    /// Separate, so that large outcomes never cost an argument its copy.
    argument_budget: Cell<usize>,
    outcome_budget: Cell<usize>,
    closed: Cell<bool>,
    overflowed: Cell<bool>,
}

impl DataTypeFunctions for Recording {
    fn mark(&self, marker: &Marker) {
        self.cast.mark(marker);
        self.values.mark(marker);
        self.origins.as_ref().inspect(|origins| origins.mark(marker));
        self.log.with(|log| log.routes.mark(marker));
    }

    fn size(&self) -> usize {
        size_of::<Self>() + self.len() as usize * size_of::<Message>()
    }
}

impl Recording {
    pub fn new(parts: Vec<(Name, Binding)>, live: bool, message_limit: u32, copy_limit: usize) -> Self {
        Self {
            cast: Cast::new(parts),
            log: Shared::default(),
            values: Values::new(),
            origins: (!live).then(Values::new),
            message_limit,
            argument_budget: Cell::new(copy_limit),
            outcome_budget: Cell::new(copy_limit),
            closed: Cell::new(false),
            overflowed: Cell::new(false),
        }
    }

    pub fn len(&self) -> u32 {
        self.log.with(|log| log.messages.len() as u32)
    }

    pub fn has_overflowed(&self) -> bool {
        self.overflowed.get()
    }

    pub fn close(&self) {
        self.closed.set(true);
    }

    /// Logs a message, unless the log is full. No other thread can run on the way.
    #[inline]
    pub fn begin(&self, sent: &Sent) -> Option<Ticket> {
        let (values, count) = (self.values.len(), sent.arguments.len());
        if self.len() >= self.message_limit || values + count >= u32::MAX as usize {
            self.overflowed.set(true);
            return None;
        }
        self.values.push(Obj::NIL);
        sent.arguments.iter().for_each(|&argument| self.values.push(argument));
        self.log.with(|log| {
            let ticket = Ticket { id: log.messages.len() as u32, route: log.routes.intern(sent, &self.cast) };
            log.messages.push(Message {
                route: ticket.route,
                values: values as u32,
                argument_count: count as u32,
                returned_before: u32::MAX,
                ending: Ending::Left,
                arguments_kept: true,
                outcome_kept: true,
            });
            log.open.push((Fiber::current(), ticket, sent.definition));
            Some(ticket)
        })
    }

    /// The message that this fiber is in the middle of, and the method that it found. Housekeeping of
    /// another name, such as a `send` on the way, does not count.
    pub fn innermost_open(&self, name: Name) -> Option<(Route, Option<Definition>)> {
        let fiber = Fiber::current();
        self.log.with(|log| {
            let open = log.open.iter().rev().filter(|open| open.0 == fiber);
            let mut open =
                open.filter_map(|&(_, ticket, definition)| Some((*log.routes.get(ticket.route)?, definition)));
            open.find(|(route, _)| !route.housekeeping || route.name == name)
        })
    }

    /// Says whether the log is still being written.
    #[inline]
    pub fn end(&self, ticket: Ticket, ending: Ending) -> bool {
        if self.closed.get() {
            return false;
        }
        self.log.with(|log| {
            log.open.iter().rposition(|open| open.1.id == ticket.id).map(|at| log.open.remove(at));
            let next = log.messages.len() as u32;
            log.messages
                .get_mut(ticket.id as usize)
                .map(|message| (message.returned_before, message.ending) = (next, ending))
                .is_some()
        })
    }

    #[inline]
    pub fn keep_arguments(&self, ticket: Ticket, arguments: &[Obj]) {
        for (slot, &argument) in (1..).zip(arguments).filter(|(_, argument)| Snapshot::can_change(**argument)) {
            let (copy, whole) = Snapshot::take(argument, &self.cast, &self.argument_budget, self.origins.as_ref());
            self.keep(ticket, slot, copy, |message| message.arguments_kept &= whole);
        }
    }

    #[inline]
    pub fn keep_outcome(&self, ticket: Ticket, outcome: Obj) {
        if outcome != Obj::NIL {
            let (copy, whole) = Snapshot::take(outcome, &self.cast, &self.outcome_budget, self.origins.as_ref());
            self.keep(ticket, 0, copy, |message| message.outcome_kept = whole);
        }
    }

    fn keep(&self, ticket: Ticket, slot: usize, value: Obj, note: impl FnOnce(&mut Message)) {
        let noted = |message: &mut Message| {
            note(message);
            message.values as usize
        };
        if let Some(first) = self.log.with(|log| log.messages.get_mut(ticket.id as usize).map(noted)) {
            self.values.set(first + slot, value);
        }
    }

    pub fn message(&self, id: u32) -> Option<(Message, Route)> {
        self.log.with(|log| log.get(id).map(|(message, route)| (*message, *route)))
    }

    /// Each copy, with the object that it was made of.
    pub fn origins(&self) -> impl Iterator<Item = (Obj, Obj)> {
        self.origins.iter().flat_map(|all| (0..all.len() / 2).map(|at| (all.get(2 * at), all.get(2 * at + 1))))
    }

    pub fn outcome(&self, message: &Message) -> Obj {
        self.values.get(message.values as usize)
    }

    pub fn argument(&self, message: &Message, index: usize) -> Obj {
        self.values.get(message.values as usize + 1 + index)
    }
}

impl Message {
    pub fn argument_count(&self) -> usize {
        self.argument_count as usize
    }
}
