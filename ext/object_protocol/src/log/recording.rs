//! The log of one execution. It is written while the block runs, and never changes afterwards.

use std::cell::Cell;

use magnus::gc::Marker;
use magnus::{DataTypeFunctions, TypedData};

use super::cast::{Cast, Party};
use super::listing::{Admission, Listing};
use super::messages::{Ending, Log, Message, Open, Ticket};
use super::route::{Route, Sent, Trace};
use super::snapshot::Snapshot;
use super::values::Values;
use super::weak;
use crate::support::selection::Selection;
use crate::support::sites::{self, Caller, TRACE_LENGTH};
use crate::support::{interruptions, lifting};
use crate::vm::{self, Name, Obj, Shared, name};

/// How many objects an enforced protocol's log can find again, to show them in a report.
const MOST_REFERENCES: usize = 2_000;

/// What the log of an enforced protocol has besides.
struct Enforced {
    /// The `Native::Protocol`, by which `unenforced` knows it.
    protocol: Obj,
    tests_thread: Obj,
    references_left: Cell<usize>,
}

#[derive(TypedData)]
#[magnus(
    class = "ObjectProtocol::Native::Recording",
    mark,
    size,
    free_immediately
)]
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
    /// Those that matter only while another logged message is running.
    nested: Selection,
    /// The calls of rules. A finding needs to know where their blocks were written.
    enclosing: Selection,
    /// The only thread whose messages are logged, or `nil`.
    thread: Obj,
    /// Whether anything may ask what was sent during what.
    nests: bool,
    collections_before: usize,
    enforced: Option<Enforced>,
    /// Bounds the messages that are not among those `shown`, if none of them can affect the verdict.
    listing: Option<Shared<Listing>>,
    pub is_paused: Cell<bool>,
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
        self.thread.mark(marker);
        self.log.with(|log| log.mark(marker));
        if let Some(origins) = &self.origins {
            origins.mark(marker);
        }
        if let Some(enforced) = &self.enforced {
            enforced.protocol.mark(marker);
            enforced.tests_thread.mark(marker);
        }
    }

    fn size(&self) -> usize {
        size_of::<Self>() + self.len() as usize * size_of::<Message>()
    }
}

impl Recording {
    /// From the hash that `Watching::Log` builds. `None` if it is malformed.
    pub fn parse(options: Obj) -> Option<Self> {
        let copy_limit =
            magnus::TryConvert::try_convert(options.field(name!("copied_bytes")).value()).ok()?;
        let enforced = options
            .field(name!("enforced"))
            .unless_nil()
            .map(|protocol| Enforced {
                protocol,
                tests_thread: vm::current_thread(),
                references_left: Cell::new(MOST_REFERENCES),
            });
        Some(Self {
            cast: Cast::parse(options.field(name!("parts")))?,
            log: Shared::default(),
            values: Values::new(),
            origins: (!options.field(name!("live")).is_truthy()).then(Values::new),
            selection: Selection::parse(options.field(name!("selection"))),
            shown: Selection::parse(options.field(name!("shown"))),
            traced: Selection::parse(options.field(name!("traced"))),
            nested: Selection::parse(options.field(name!("nested"))),
            enclosing: Selection::parse(options.field(name!("enclosing"))),
            thread: options.field(name!("thread")),
            nests: options.field(name!("nests")).is_truthy(),
            collections_before: vm::collections_so_far(),
            enforced,
            listing: options
                .field(name!("listed"))
                .to_u32()
                .map(|room| Shared::new(Listing::with_room(room))),
            is_paused: Cell::new(false),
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

    pub fn is_enforced(&self) -> bool {
        self.enforced.is_some()
    }

    #[inline]
    pub fn wants(&self, name: Name, housekeeping: bool) -> bool {
        if self.is_paused.get() || !self.selection.includes(name, housekeeping) {
            return false;
        }
        if self.nested.includes(name, housekeeping) && self.log.with(|log| log.open.is_empty()) {
            return false;
        }
        self.thread == Obj::NIL || self.thread == vm::current_thread()
    }

    /// Whether there is room for the message. If not, it is counted as left out.
    #[inline]
    pub fn admit(&self, receiver: Party, name: Name, housekeeping: bool) -> Admission {
        match &self.listing {
            Some(listing) if !self.shown.includes(name, housekeeping) => {
                listing.with(|listing| listing.admit(receiver, name))
            }
            _ => Admission::Listed,
        }
    }

    /// Whether the message was sent during another that is in the log.
    pub fn is_nested(&self, id: u32) -> bool {
        self.log.with(|log| log.around(id).next().is_some())
    }

    pub fn left_out(&self) -> u64 {
        self.listing
            .as_ref()
            .map_or(0, |listing| listing.with(|listing| listing.left_out))
    }

    pub fn has_counted_all(&self) -> bool {
        self.listing
            .as_ref()
            .is_none_or(|listing| listing.with(|listing| listing.is_exact))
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
    pub fn begin(
        &self,
        sent: &Sent,
        arguments: &[Obj],
        caller: Option<Caller>,
        serial: u64,
    ) -> Option<Ticket> {
        let is_interruption = self.nests && interruptions::is_interrupting(self.collections_before);
        let fiber = vm::current_fiber();
        let block = (sent.block && !self.is_live()).then(vm::current_block);
        let mut trace = Trace::default();
        sites::trace(caller, self.frames_wanted(sent), |site| trace.push(site.id));
        let mut thread = vm::current_thread();
        let mut kept = *sent;
        let mut lifted = false;
        if let Some(enforced) = &self.enforced {
            if self.enclosing.includes(sent.name, sent.housekeeping) {
                trace.block = sites::place_of_block();
            }
            let stack = sites::whole_stack();
            trace.stack = Some(self.log.with(|log| log.routes.intern_stack(stack)));
            thread = thread.id();
            kept.sender = weak::party(sent.sender, &self.cast);
            kept.receiver = weak::party(sent.receiver, &self.cast);
            lifted = lifting::is_lifted(enforced.protocol, enforced.tests_thread);
        }

        // No other thread can run from here on.
        let values = self.values.len();
        if self.closed.get() {
            return None;
        }
        if self.len() >= self.message_limit || values + arguments.len() + 2 >= u32::MAX as usize {
            self.overflowed.set(true);
            return None;
        }
        self.values.push(Obj::NIL);
        for &value in arguments.iter().chain(&block) {
            self.values
                .push(if self.is_enforced() && !value.is_immediate() {
                    Obj::NIL
                } else {
                    value
                });
        }
        self.log.with(|log| {
            let thread = log.routes.number_of_thread(thread, is_interruption);
            let ticket = Ticket {
                id: log.messages.len() as u32,
                route: log.routes.intern(&kept, thread, trace),
            };
            log.messages.push(Message {
                route: ticket.route,
                values: values as u32,
                argument_count: arguments.len() as u32,
                parent: log
                    .open
                    .iter()
                    .rfind(|open| open.thread == thread)
                    .map_or(u32::MAX, |open| open.ticket.id),
                returned_before: u32::MAX,
                ending: Ending::Left,
                arguments_kept: true,
                outcome_kept: true,
                lifted,
            });
            log.open.push(Open {
                ticket,
                receiver: sent.receiver.object,
                thread,
                fiber,
                serial,
            });
            Some(ticket)
        })
    }

    #[inline]
    fn frames_wanted(&self, sent: &Sent) -> usize {
        if sent.to_itself && !self.shown.includes(sent.name, sent.housekeeping) {
            0
        } else if self.traced.includes(sent.name, sent.housekeeping) {
            TRACE_LENGTH
        } else {
            1
        }
    }

    /// The message that this fiber is in the middle of, if it has this name. Housekeeping of another
    /// name, such as a `public_send` on the way, does not count.
    pub fn innermost_open(&self, name: Name) -> Option<Open> {
        let fiber = vm::current_fiber();
        self.log.with(|log| {
            for open in log.open.iter().rev().filter(|open| open.fiber == fiber) {
                let route = log.routes.get(open.ticket.route)?;
                if route.name == name {
                    return Some(*open);
                }
                if !route.housekeeping {
                    break;
                }
            }
            None
        })
    }

    /// Says whether the log is still being written.
    #[inline]
    pub fn end(&self, ticket: Ticket, ending: Ending) -> bool {
        if self.closed.get() {
            return false;
        }
        self.log.with(|log| {
            if let Some(index) = log
                .open
                .iter()
                .rposition(|open| open.ticket.id == ticket.id)
            {
                log.open.remove(index);
            }
            let next = log.messages.len() as u32;
            if let Some(message) = log.messages.get_mut(ticket.id as usize) {
                message.returned_before = next;
                message.ending = ending;
            }
        });
        true
    }

    #[inline]
    pub fn keep_arguments(&self, ticket: Ticket, arguments: &[Obj]) {
        for (slot, &argument) in (1..).zip(arguments) {
            if Snapshot::can_change(argument) || self.is_enforced() && !argument.is_immediate() {
                let (copy, whole) = self.copy(argument, &self.argument_budget);
                self.keep(ticket, slot, copy, |message| {
                    message.arguments_kept &= whole
                });
            }
        }
    }

    #[inline]
    pub fn keep_outcome(&self, ticket: Ticket, outcome: Obj) {
        if outcome != Obj::NIL {
            let (copy, whole) = self.copy(outcome, &self.outcome_budget);
            self.keep(ticket, 0, copy, |message| message.outcome_kept = whole);
        }
    }

    /// The copy, and whether it is whole.
    fn copy(&self, value: Obj, budget: &Cell<usize>) -> (Obj, bool) {
        match &self.enforced {
            Some(enforced) => (
                weak::copy(value, &self.cast, &enforced.references_left),
                true,
            ),
            None => Snapshot::take(value, &self.cast, budget, self.origins.as_ref()),
        }
    }

    fn keep(&self, ticket: Ticket, slot: usize, value: Obj, note: impl FnOnce(&mut Message)) {
        let noted = |message: &mut Message| {
            note(message);
            message.values as usize
        };
        if let Some(first) = self
            .log
            .with(|log| log.messages.get_mut(ticket.id as usize).map(noted))
        {
            self.values.set(first + slot, value);
        }
    }

    pub fn message(&self, id: u32) -> Option<(Message, Route)> {
        self.log
            .with(|log| log.get(id).map(|(message, route)| (*message, *route)))
    }

    /// Each copy, with the object that it was made of.
    pub fn origins(&self) -> impl Iterator<Item = (Obj, Obj)> {
        self.origins
            .iter()
            .flat_map(|all| (0..all.len() / 2).map(|at| (all.get(2 * at), all.get(2 * at + 1))))
    }

    /// The same, as a Ruby hash that compares by identity.
    pub fn originals(&self) -> Obj {
        let originals = Obj::new_identity_hash();
        for (copy, original) in self.origins() {
            originals.insert(copy, original);
        }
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
        if route.block && !self.is_live() {
            self.argument(message, message.argument_count())
        } else {
            Obj::NIL
        }
    }
}
