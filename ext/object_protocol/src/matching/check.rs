//! One protocol held against one execution. A live check and a later one differ only in when the
//! values are compared: the real ones as they are sent, or their copies afterwards.

use std::cell::{Cell, OnceCell};

use magnus::gc::Marker;
use magnus::{DataTypeFunctions, TypedData};
use object_protocol_core::{self as core, Binding, ExpectationId, Verdict};
use rustc_hash::FxHashMap;

use super::candidates::Candidates;
use super::comparison::Comparison;
use super::findings::{Finding, Findings};
use super::identities::Identities;
use super::pattern::{Expected, Participant, Pattern};
use super::protocol::Protocol;
use super::sameness::Sameness;
use super::variable::Variable;
use crate::log::{Ending, Recording, Route, Ticket, Values, details};
use crate::support::quiet;
use crate::vm::{self, Held, Obj, Shared, name};

#[derive(Default)]
pub struct Notes {
    pub findings: Findings,
    pub candidates: Candidates,
    /// Each with the id of its message.
    pub bindings: Vec<(u32, Binding)>,
    /// The first error in comparing for each expectation, and the message that caused it.
    /// A variable that was offered several values, or none, has the symbol `:ambiguous` for its error.
    pub errors: FxHashMap<ExpectationId, (u32, Obj)>,
    /// The comparisons that wait for the end of the block, each with where its two values are kept.
    put_off: Vec<(u32, ExpectationId, usize)>,
}

#[derive(TypedData)]
#[magnus(class = "ObjectProtocol::Native::Check", mark, free_immediately)]
pub struct Check {
    /// The Ruby object that holds this.
    pub holder: Cell<Obj>,
    pub protocol: Held<Protocol>,
    pub recording: Held<Recording>,
    /// Called with an expectation's id and a message's details, to run its `when`.
    conditions: Obj,
    pub notes: Shared<Notes>,
    pub verdict: Shared<Option<std::sync::Arc<Verdict>>>,
    pub sameness: Option<Sameness>,
    put_off_values: Values,
    identities: OnceCell<Identities>,
    /// An expectation constrains a value that was too large to copy.
    pub lacks_copy: Cell<bool>,
}

impl DataTypeFunctions for Check {
    fn mark(&self, marker: &Marker) {
        [self.holder.get(), self.protocol.object, self.recording.object, self.conditions]
            .iter()
            .for_each(|it| it.mark(marker));
        self.put_off_values.mark(marker);
        self.sameness.as_ref().inspect(|sameness| sameness.mark(marker));
        self.identities.get().inspect(|identities| identities.mark(marker));
        self.notes.with(|notes| notes.errors.values().for_each(|error| error.1.mark(marker)));
    }
}

/// The arguments of a message: the real ones, or the log's copies.
struct Given<'a> {
    count: usize,
    get: &'a dyn Fn(usize) -> Obj,
    real: Option<&'a [Obj]>,
}

impl Check {
    pub fn new(protocol: Held<Protocol>, recording: Held<Recording>, conditions: Obj) -> Self {
        Self {
            holder: Cell::new(Obj::NIL),
            protocol,
            recording,
            conditions,
            notes: Shared::default(),
            verdict: Shared::default(),
            sameness: protocol.has_variables.then(Sameness::new),
            put_off_values: Values::new(),
            identities: OnceCell::new(),
            lacks_copy: Cell::new(false),
        }
    }

    /// Comes before the log's copies are compared.
    pub fn find_identities(&self, identity_matcher: Obj) {
        let originals = if self.protocol.has_variables { self.recording.originals() } else { Obj::NIL };
        _ = self.identities.set(Identities::find(
            &self.protocol.patterns,
            &self.recording,
            identity_matcher,
            originals,
        ));
    }

    /// For comparing outside any message.
    pub fn comparison(&self, context: Obj) -> Comparison<'_> {
        Comparison::new(context, self.identities.get(), None)
    }

    #[inline]
    pub fn judge_arguments(&self, ticket: Ticket, arguments: &[Obj]) {
        let get = |index| arguments.get(index).copied().unwrap_or(Obj::NIL);
        self.judge(
            ticket,
            arguments.first().copied(),
            &Given { count: arguments.len(), get: &get, real: Some(arguments) },
        );
    }

    /// Says whether any expectation constrains the outcome.
    #[inline]
    pub fn judge_outcome(&self, ticket: Ticket, ending: Ending, outcome: Obj) -> bool {
        if !self.protocol.has_outcomes {
            return false;
        }
        let mut path = self.notes.with(|notes| notes.findings.of(ticket.id));
        let mut constrained = false;
        while let Some((before, id, finding)) = self.notes.with(|notes| notes.findings.last(path)) {
            let wanted =
                self.pattern(id).and_then(|pattern| pattern.outcome).filter(|_| finding == Finding::ArgumentsFit);
            if let Some((wanted, expected)) = wanted {
                constrained = true;
                if wanted == ending
                    && self.matches(ticket, id, expected, &|comparison| comparison.compare(expected.value, outcome))
                {
                    self.note(ticket.id, id, Finding::Fits);
                }
            }
            path = before;
        }
        constrained
    }

    /// Compares the copies that the log kept of one message.
    pub fn judge_logged(&self, id: u32) {
        let Some((message, _)) = self.recording.message(id).filter(|(message, _)| message.ending != Ending::Unanswered)
        else {
            return;
        };
        let (ticket, count) = (Ticket { id, route: message.route }, message.argument_count());
        let get = |index| {
            self.lacks_copy.set(self.lacks_copy.get() || !message.arguments_kept);
            self.recording.argument(&message, index)
        };
        self.judge(
            ticket,
            (count > 0).then(|| self.recording.argument(&message, 0)),
            &Given { count, get: &get, real: None },
        );
        if self.judge_outcome(ticket, message.ending, self.recording.outcome(&message)) && !message.outcome_kept {
            self.lacks_copy.set(true);
        }
    }

    /// Does what had to wait until the block had ended. May raise.
    pub fn settle(&self) {
        while let Some((message, id, at)) = self.notes.with(|notes| notes.put_off.pop()) {
            let compared = self
                .comparison(self.holder.get())
                .compare(self.put_off_values.get(at), self.put_off_values.get(at + 1));
            if !self.or_note_error(message, id, compared) {
                self.note(message, id, Finding::Withdrawn);
            }
        }
        self.sameness.as_ref().inspect(|sameness| quiet::quietly(|| sameness.settle(&self.recording.cast)));
    }

    #[inline]
    fn judge(&self, ticket: Ticket, first: Option<Obj>, given: &Given) {
        let stretches =
            self.notes.with(|notes| notes.candidates.find(ticket.route, first, &self.protocol, &self.recording));
        for at in stretches.into_iter().flatten() {
            let Some(id) = self.notes.with(|notes| notes.candidates.get(at)) else { break };
            if let Some(finding) = self.pattern(id).and_then(|pattern| self.judge_one(ticket, id, pattern, given)) {
                self.note(ticket.id, id, finding);
            }
        }
    }

    #[inline]
    fn judge_one(&self, ticket: Ticket, id: ExpectationId, pattern: &Pattern, given: &Given) -> Option<Finding> {
        if pattern.on_behalf && pattern.sender.is_some_and(|sender| self.senders(ticket, sender).size() == 0) {
            return Some(Finding::OtherSender);
        }
        if let Some(arguments) = pattern.arguments {
            let all_match = |comparison: &Comparison| {
                let Some(mut pairs) = arguments.pairs(given.count) else { return Ok(false) };
                let mismatch = pairs.find_map(|(expected, at)| {
                    Some(comparison.compare(expected, (given.get)(at))).filter(|it| *it != Ok(true))
                });
                mismatch.unwrap_or(Ok(true))
            };
            self.matches(ticket, id, arguments.list, &all_match).then_some(())?;
        }
        if pattern.conditional && !self.holds(ticket, id, given) {
            return Some(Finding::ConditionFailed);
        }
        if self.protocol.has_variables {
            self.bind_participants(ticket, id, pattern);
        }
        Some(if pattern.outcome.is_some() { Finding::ArgumentsFit } else { Finding::Fits })
    }

    fn route(&self, ticket: Ticket) -> Option<Route> {
        self.recording.log.with(|log| log.routes.get(ticket.route).copied())
    }

    /// The objects of a participant that sent the message, or on whose behalf it was sent, in a Ruby array.
    fn senders(&self, ticket: Ticket, sender: Participant) -> Obj {
        let senders: Vec<Obj> = self.recording.log.with(|log| {
            let served = log.around(ticket.id).filter(|route| !route.housekeeping).map(|route| route.receiver);
            let all = log.routes.get(ticket.route).map(|route| route.sender).into_iter().chain(served);
            let playing = all.filter(|&party| self.recording.cast.plays(party, sender.name)).map(|party| party.object);
            playing.take(if sender.variable.is_some() { usize::MAX } else { 1 }).collect()
        });
        Obj::array_of(senders)
    }

    fn holds(&self, ticket: Ticket, id: ExpectationId, given: &Given) -> bool {
        let message =
            details::of_message(&self.recording, ticket.id, given.real.map(|real| (real, vm::current_block())));
        let ask = || {
            self.conditions.send(name!("call"), &[Obj::integer(id.0.into()), message.unwrap_or(Obj::NIL)]).is_truthy()
        };
        self.or_note_error(ticket.id, id, quiet::comparing(self.holder.get(), ask))
    }

    fn bind_participants(&self, ticket: Ticket, id: ExpectationId, pattern: &Pattern) {
        let Some(route) = self.route(ticket) else { return };
        if let Some(variable) = pattern.receiver.and_then(|receiver| receiver.variable) {
            self.bind(ticket, id, variable, route.receiver.object, false);
        }
        if let Some(sender @ Participant { variable: Some(variable), .. }) = pattern.sender {
            let senders =
                if pattern.on_behalf { self.senders(ticket, sender) } else { Obj::array_of([route.sender.object]) };
            senders.elements().for_each(|object| self.bind(ticket, id, variable, object, pattern.on_behalf));
        }
    }

    /// Runs the test, and if it holds notes what the variables were offered.
    #[inline]
    fn matches(
        &self,
        ticket: Ticket,
        id: ExpectationId,
        expected: Expected,
        test: &dyn Fn(&Comparison) -> Result<bool, Obj>,
    ) -> bool {
        let put_off = |expected, actual| {
            let at = self.put_off_values.len();
            [expected, actual].into_iter().for_each(|value| self.put_off_values.push(value));
            self.notes.with(|notes| notes.put_off.push((ticket.id, id, at)));
        };
        let put_off = self.recording.is_live().then_some(&put_off as &dyn Fn(Obj, Obj));
        let run = |context| {
            let comparison = Comparison::new(context, self.identities.get(), put_off);
            (test(&comparison), comparison)
        };
        if expected.variables == Obj::NIL {
            return self.or_note_error(ticket.id, id, run(self.holder.get()).0);
        }
        let (result, comparison) = run(Comparison::collecting(self.holder.get(), Obj::NIL));
        self.or_note_error(ticket.id, id, result)
            && expected.variables.elements().all(|variable| {
                // A matcher stops at the first value that will do. Refusing them all shows whether it had others.
                let others = expected
                    .searches
                    .then(|| run(Comparison::collecting(self.holder.get(), variable)).1.offers(variable));
                let mut offers = comparison.offers(variable).chain(others.into_iter().flatten());
                let only = offers.next().filter(|&first| offers.all(|other| self.are_one(ticket, id, first, other)));
                only.zip(Variable::at(variable))
                    .map(|(value, variable)| self.bind(ticket, id, variable.id, value, false))
                    .is_some()
                    || !comparison.has_put_off() && self.or_note_error(ticket.id, id, Err(name!("ambiguous").symbol()))
            })
    }

    /// A matcher may fetch a value twice, and get a new but equal object each time.
    fn are_one(&self, ticket: Ticket, id: ExpectationId, one: Obj, other: Obj) -> bool {
        one == other || self.or_note_error(ticket.id, id, quiet::comparing(self.holder.get(), || one.is_eql(other)))
    }

    fn bind(
        &self,
        ticket: Ticket,
        expectation: ExpectationId,
        variable: core::Variable,
        value: Obj,
        alternative: bool,
    ) {
        let Some(sameness) = &self.sameness else { return };
        let original = self.identities.get().map_or(value, |identities| identities.original_of(value));
        let in_full = || quiet::comparing(self.holder.get(), || sameness.of(value, original, &self.recording.cast));
        match sameness.of_immediate(value).map_or_else(in_full, Ok) {
            Ok(value) => self
                .notes
                .with(|notes| notes.bindings.push((ticket.id, Binding { expectation, variable, value, alternative }))),
            Err(error) => {
                self.or_note_error(ticket.id, expectation, Err(error));
                self.note(ticket.id, expectation, Finding::Withdrawn);
            }
        }
    }

    #[inline]
    fn note(&self, message: u32, id: ExpectationId, finding: Finding) {
        self.notes.with(|notes| notes.findings.add(message, id, finding));
    }

    #[inline]
    fn or_note_error(&self, message: u32, id: ExpectationId, result: Result<bool, Obj>) -> bool {
        result.unwrap_or_else(|error| {
            self.notes.with(|notes| _ = notes.errors.entry(id).or_insert((message, error)));
            false
        })
    }

    #[inline]
    pub fn pattern(&self, id: ExpectationId) -> Option<&Pattern> {
        self.protocol.patterns.get(id.index())
    }
}
