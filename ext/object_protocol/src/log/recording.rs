//! The log of one execution. It is written while the block runs, and never changes afterwards.

use std::cell::Cell;

use magnus::gc::Marker;
use magnus::{DataTypeFunctions, TypedData};

use super::cast::Cast;
use super::route::{Route, Routes, Sent, Trace};
use super::snapshot::Snapshot;
use super::values::Values;
use crate::support::selection::Selection;
use crate::support::sites::{self, Caller, TRACE_LENGTH};
use crate::vm::{self, Name, Obj, Shared, name};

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
    /// Where its values start: the outcome, the arguments, and for a later check the block.
    values: u32,
    argument_count: u32,
    /// The message that was running on its thread, or `u32::MAX`.
    parent: u32,
    pub returned_before: u32,
    pub ending: Ending,
    /// Whether the copies are whole.
    pub arguments_kept: bool,
    pub outcome_kept: bool,
}

/// A message that has not returned.
#[derive(Clone, Copy)]
struct Open {
    ticket: Ticket,
    thread: Obj,
    fiber: Obj,
    /// Of the wrapper that it met.
    serial: u64,
}

#[derive(Default)]
pub struct Log {
    pub messages: Vec<Message>,
    pub routes: Routes,
    /// Oldest first.
    open: Vec<Open>,
}

impl Log {
    #[inline]
    pub fn get(&self, id: u32) -> Option<(&Message, &Route)> {
        let message = self.messages.get(id as usize)?;
        Some((message, self.routes.get(message.route)?))
    }

    pub fn open_ids(&self) -> impl Iterator<Item = u32> {
        self.open.iter().map(|open| open.ticket.id)
    }

    /// The routes of the messages that were running on a message's thread when it was sent, innermost first.
    pub fn around(&self, id: u32) -> impl Iterator<Item = &Route> {
        let parent = |(message, _): &(&Message, &Route)| self.get(message.parent()?);
        let chain = std::iter::successors(self.get(id), parent).skip(1);
        chain.filter(move |(message, _)| message.returned_before > id).map(|(_, route)| route)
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
    /// The messages that are logged.
    selection: Selection,
    /// Those of an object's messages to itself that a report may show.
    shown: Selection,
    /// Those that a report may show with a backtrace.
    traced: Selection,
    /// The only thread whose messages are logged, or `nil`.
    thread: Obj,
    pub pauses: Cell<u32>,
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
        self.thread.mark(marker);
        self.log.with(|log| {
            log.routes.mark(marker);
            log.open.iter().for_each(|open| open.fiber.mark(marker));
        });
    }

    fn size(&self) -> usize {
        size_of::<Self>() + self.len() as usize * size_of::<Message>()
    }
}

impl Recording {
    /// From the hash that `Watching::Log` builds. `None` if it is malformed.
    pub fn parse(options: Obj) -> Option<Self> {
        let copy_limit = magnus::TryConvert::try_convert(options.field(name!("copied_bytes")).value()).ok()?;
        Some(Self {
            cast: Cast::parse(options.field(name!("parts")))?,
            log: Shared::default(),
            values: Values::new(),
            origins: (!options.field(name!("live")).is_truthy()).then(Values::new),
            selection: Selection::parse(options.field(name!("selection"))),
            shown: Selection::parse(options.field(name!("shown"))),
            traced: Selection::parse(options.field(name!("traced"))),
            thread: options.field(name!("thread")),
            pauses: Cell::new(0),
            message_limit: options.field(name!("messages")).to_u32()?,
            argument_budget: Cell::new(copy_limit),
            outcome_budget: Cell::new(copy_limit),
            closed: Cell::new(false),
            overflowed: Cell::new(false),
        })
    }

    pub fn is_live(&self) -> bool {
        self.origins.is_none()
    }

    #[inline]
    pub fn wants(&self, name: Name, housekeeping: bool) -> bool {
        self.selection.includes(name, housekeeping)
            && self.pauses.get() == 0
            && (self.thread == Obj::NIL || self.thread == vm::current_thread())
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

    /// Logs a message, unless the log is full or has been closed.
    #[inline]
    pub fn begin(&self, sent: &Sent, arguments: &[Obj], caller: Option<Caller>, serial: u64) -> Option<Ticket> {
        let mut trace = Trace::default();
        sites::trace(caller, self.frames_wanted(sent), |site| trace.push(site));
        let (thread, fiber) = (vm::current_thread(), vm::current_fiber());
        let block = (sent.block && !self.is_live()).then(vm::current_block);
        // No other thread can run from here on.
        let (values, count) = (self.values.len(), arguments.len());
        if self.closed.get() || self.len() >= self.message_limit || values + count + 2 >= u32::MAX as usize {
            self.overflowed.set(self.overflowed.get() || !self.closed.get());
            return None;
        }
        self.values.push(Obj::NIL);
        arguments.iter().chain(&block).for_each(|&value| self.values.push(value));
        self.log.with(|log| {
            let ticket =
                Ticket { id: log.messages.len() as u32, route: log.routes.intern(sent, thread, &trace, &self.cast) };
            log.messages.push(Message {
                route: ticket.route,
                values: values as u32,
                argument_count: count as u32,
                parent: log.open.iter().rfind(|open| open.thread == thread).map_or(u32::MAX, |open| open.ticket.id),
                returned_before: u32::MAX,
                ending: Ending::Left,
                arguments_kept: true,
                outcome_kept: true,
            });
            log.open.push(Open { ticket, thread, fiber, serial });
            Some(ticket)
        })
    }

    #[inline]
    fn frames_wanted(&self, sent: &Sent) -> usize {
        if sent.sender == sent.receiver && !self.shown.includes(sent.name, sent.housekeeping) {
            0
        } else if self.traced.includes(sent.name, sent.housekeeping) {
            TRACE_LENGTH
        } else {
            1
        }
    }

    /// The message that this fiber is in the middle of, and the serial of its wrapper. Housekeeping of
    /// another name, such as a `public_send` on the way, does not count.
    pub fn innermost_open(&self, name: Name) -> Option<(Route, u64)> {
        let fiber = vm::current_fiber();
        self.log.with(|log| {
            let open = log.open.iter().rev().filter(|open| open.fiber == fiber);
            let mut open = open.filter_map(|open| Some((*log.routes.get(open.ticket.route)?, open.serial)));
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
            log.open.iter().rposition(|open| open.ticket.id == ticket.id).map(|at| log.open.remove(at));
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

    /// The same, as a Ruby hash that compares by identity.
    pub fn originals(&self) -> Obj {
        let originals = Obj::new_identity_hash();
        self.origins().for_each(|(copy, original)| originals.insert(copy, original));
        originals
    }

    pub fn outcome(&self, message: &Message) -> Obj {
        self.values.get(message.values as usize)
    }

    pub fn argument(&self, message: &Message, index: usize) -> Obj {
        self.values.get(message.values as usize + 1 + index)
    }

    /// A `Proc`, or `nil`.
    pub fn block(&self, message: &Message, route: &Route) -> Obj {
        if route.block && !self.is_live() { self.argument(message, message.argument_count()) } else { Obj::NIL }
    }
}

impl Message {
    pub fn parent(&self) -> Option<u32> {
        (self.parent != u32::MAX).then_some(self.parent)
    }

    pub fn argument_count(&self) -> usize {
        self.argument_count as usize
    }
}
