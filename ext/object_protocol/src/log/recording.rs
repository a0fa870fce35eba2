//! The log of one execution. It is written while the block runs, and never changes afterwards.

use std::cell::Cell;
use std::sync::Arc;

use super::cast::{Cast, Party};
use super::interest::Interest;
use super::listing::{Admission, Listing};
use super::messages::{Ending, Log, Message, Open, Stack, Ticket};
use super::mode::Mode;
use super::plan::{Methods, Plan};
use super::route::{Route, Sent, Trace};
use super::snapshot::Snapshot;
use super::values::Values;
use super::weak;
use crate::support::part::Part;
use crate::support::sites::{self, Caller, TRACE_LENGTH};
use crate::support::{interruptions, lifting};
use crate::vm::{self, Held, Name, Obj, Shared, marks, ruby_class};

#[derive(Clone, Copy)]
pub struct Limits {
    pub messages: u32,
    pub copied_bytes: usize,
}

pub struct Recording {
    pub cast: Held<Cast>,
    pub plan: Arc<Plan>,
    /// That of the plan.
    pub interest: Arc<Interest>,
    pub log: Shared<Log>,
    mode: Mode,
    limits: Limits,
    values: Values,
    collections_before: usize,
    /// Bounds the messages that no line names, if none of them can affect the verdict.
    listing: Option<Shared<Listing>>,
    /// Separate, so that large outcomes never cost an argument its copy.
    argument_budget: Cell<usize>,
    outcome_budget: Cell<usize>,
    misses_to_trace: Cell<u32>,
    closed: Cell<bool>,
    overflowed: Cell<bool>,
}

marks!(Recording {
    cast, log, mode, values;
    plan, interest, limits, collections_before, listing, argument_budget, outcome_budget,
    misses_to_trace, closed, overflowed
});
ruby_class!(Recording, "Recording");

impl Recording {
    pub fn new(mode: Mode, cast: Held<Cast>, plan: Arc<Plan>, limits: Limits) -> Self {
        let listing = plan.interest.listed.map(Listing::with_room);
        Self {
            cast,
            interest: plan.interest.clone(),
            misses_to_trace: Cell::new(plan.interest.traced_misses),
            plan,
            log: Shared::default(),
            mode,
            limits,
            values: Values::new(),
            collections_before: vm::collections_so_far(),
            listing: listing.map(Shared::new),
            argument_budget: Cell::new(limits.copied_bytes),
            outcome_budget: Cell::new(limits.copied_bytes),
            closed: Cell::new(false),
            overflowed: Cell::new(false),
        }
    }

    /// One for the same participants and messages.
    pub fn empty_copy(&self, mode: Mode) -> Self {
        Self::new(mode, self.cast, self.plan.clone(), self.limits)
    }

    pub fn message_limit(&self) -> u32 {
        self.limits.messages
    }

    /// Each participant, with its methods that are to be wrapped.
    pub fn planned(&self) -> impl Iterator<Item = (&Part, &Methods)> {
        self.cast.parts.iter().zip(&self.plan.methods)
    }

    /// Whether a call of the party's private or protected method counts as a message. Reads only.
    pub fn watches_non_public(&self, party: Party, method: Name) -> bool {
        self.planned().any(|(part, methods)| {
            methods.non_public.contains(&method) && self.cast.plays(party, part.name)
        })
    }

    /// Whether each message is compared as it is sent.
    pub fn is_live(&self) -> bool {
        !matches!(self.mode, Mode::Recorded(_))
    }

    pub fn is_enforced(&self) -> bool {
        matches!(self.mode, Mode::Enforced(_))
    }

    #[inline]
    pub fn wants(&self, name: Name, housekeeping: bool) -> bool {
        if !self.interest.logged.includes(name, housekeeping) {
            return false;
        }
        !self.interest.nested.includes(name, housekeeping)
            || self.log.with(|log| !log.open.is_empty())
    }

    #[inline]
    pub fn wants_sender(&self, name: Name) -> bool {
        self.interest.with_sender.includes(name, false)
            || self.len() < self.interest.senders_for_a_report
    }

    /// Whether there is room for the message. If not, it is counted as left out.
    #[inline]
    pub fn admit(&self, receiver: Party, name: Name, housekeeping: bool) -> Admission {
        match &self.listing {
            Some(listing) if !self.interest.shown.includes(name, housekeeping) => {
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
        let is_interruption =
            self.interest.nests && interruptions::is_interrupting(self.collections_before);
        let fiber = vm::current_fiber();
        let block = (sent.block && !self.is_live()).then(vm::current_block);
        let mut trace = Trace::default();
        sites::trace(caller, self.frames_wanted(sent), |site| trace.push(site.id));
        let mut thread = vm::current_thread();
        let mut kept = *sent;
        let mut lifted = false;
        if let Mode::Enforced(enforcing) = &self.mode {
            thread = thread.id();
            kept.sender = weak::party(sent.sender, &self.cast);
            kept.receiver = weak::party(sent.receiver, &self.cast);
            lifted = lifting::is_lifted(enforcing.protocol, enforcing.tests_thread);
        }

        // No other thread can run from here on.
        let values = self.values.len();
        if self.closed.get() {
            return None;
        }
        if self.len() >= self.limits.messages || values + arguments.len() + 2 >= u32::MAX as usize {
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
        let Interest { shown, traced, .. } = &*self.interest;
        // A finding has the whole stack instead.
        if self.interest.is_self_describing {
            return 0;
        }
        if sent.to_itself && !shown.includes(sent.name, sent.housekeeping) {
            0
        } else if traced.includes(sent.name, sent.housekeeping) {
            TRACE_LENGTH
        } else {
            1
        }
    }

    #[inline]
    pub fn traces_misses(&self) -> bool {
        self.misses_to_trace.get() > 0
    }

    /// Gives the running message a backtrace, now that it has turned out to be a miss.
    #[inline(never)]
    pub fn trace_miss(&self, ticket: Ticket, caller: Option<Caller>) {
        self.misses_to_trace
            .set(self.misses_to_trace.get().saturating_sub(1));
        let mut trace = Trace::default();
        sites::trace(caller, TRACE_LENGTH, |site| trace.push(site.id));
        self.log.with(|log| {
            let route = log.routes.get(ticket.route).copied();
            if let Some((route, message)) = route.zip(log.messages.get_mut(ticket.id as usize)) {
                message.route = log.routes.intern(&route.sent, route.thread, trace);
            }
        });
    }

    /// Notes the whole stack of the message that is being sent. That is slow, so it is done only
    /// for a message that a finding or a `when` block may need it for.
    pub fn keep_stack(&self, ticket: Ticket) {
        let unkept = self.log.with(|log| {
            let route = log.routes.get(ticket.route).copied();
            route.filter(|_| !log.stacks.contains_key(&ticket.id))
        });
        let Some(route) = unkept else {
            return;
        };
        let is_clauses_call = self
            .interest
            .enclosing
            .includes(route.name, route.housekeeping);
        let block = is_clauses_call.then(sites::place_of_block).flatten();
        let places = sites::whole_stack();
        self.log.with(|log| {
            let places = log.routes.intern_stack(places);
            log.stacks.insert(ticket.id, Stack { places, block });
        });
    }

    /// The message that this fiber is in the middle of, if it has this name. Housekeeping of another
    /// name, such as a `public_send` on the way, does not count.
    pub fn innermost_open(&self, name: Name) -> Option<Open> {
        if self.log.with(|log| log.open.is_empty()) {
            return None;
        }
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
        if self.interest.is_self_describing {
            return self.keep(ticket, 0, Obj::NIL, |message| {
                message.arguments_kept = false
            });
        }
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
        if outcome != Obj::NIL && !self.interest.is_self_describing {
            let (copy, whole) = self.copy(outcome, &self.outcome_budget);
            self.keep(ticket, 0, copy, |message| message.outcome_kept = whole);
        }
    }

    /// The copy, and whether it is whole.
    fn copy(&self, value: Obj, budget: &Cell<usize>) -> (Obj, bool) {
        match &self.mode {
            Mode::Recorded(origins) => Snapshot::take(value, &self.cast, budget, Some(origins)),
            Mode::Live => Snapshot::take(value, &self.cast, budget, None),
            Mode::Enforced(it) => (weak::copy(value, &self.cast, &it.references_left), true),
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
        let origins = match &self.mode {
            Mode::Recorded(origins) => Some(origins),
            _ => None,
        };
        origins
            .into_iter()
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
