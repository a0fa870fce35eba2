//! One protocol held against one execution. A live check and a later one differ only in when the
//! values are compared: the real ones as they are sent, or their copies afterwards.

use std::cell::{Cell, OnceCell};

use magnus::gc::Marker;
use magnus::{DataTypeFunctions, TypedData};
use object_protocol_core::{ExpectationId, Verdict};
use rustc_hash::FxHashMap;

use super::candidates::Candidates;
use super::comparison::compare;
use super::findings::{Finding, Findings};
use super::identities::Identities;
use super::pattern::Pattern;
use super::protocol::Protocol;
use crate::log::{Ending, Recording, Ticket};
use crate::vm::{Held, Obj, Shared};

#[derive(Default)]
pub struct Notes {
    pub findings: Findings,
    pub candidates: Candidates,
    /// The first error in comparing for each expectation, and the message that caused it.
    pub errors: FxHashMap<ExpectationId, (u32, Obj)>,
}

#[derive(TypedData)]
#[magnus(class = "ObjectProtocol::Native::Check", mark, free_immediately)]
pub struct Check {
    pub protocol: Held<Protocol>,
    pub recording: Held<Recording>,
    pub notes: Shared<Notes>,
    pub verdict: OnceCell<Verdict>,
    identities: OnceCell<Identities>,
    /// An expectation constrains a value that was too large to copy.
    pub lacks_copy: Cell<bool>,
}

impl DataTypeFunctions for Check {
    fn mark(&self, marker: &Marker) {
        self.protocol.object.mark(marker);
        self.recording.object.mark(marker);
        self.identities.get().inspect(|identities| identities.mark(marker));
        self.notes.with(|notes| notes.errors.values().for_each(|error| error.1.mark(marker)));
    }
}

impl Check {
    pub fn new(protocol: Held<Protocol>, recording: Held<Recording>) -> Self {
        Self {
            protocol,
            recording,
            notes: Shared::default(),
            verdict: OnceCell::new(),
            identities: OnceCell::new(),
            lacks_copy: Cell::new(false),
        }
    }

    /// Comes before the log's copies are compared.
    pub fn find_identities(&self, identity_matcher: Obj) {
        _ = self.identities.set(Identities::find(&self.protocol.patterns, &self.recording, identity_matcher));
    }

    /// Whether the message held the expected object itself.
    #[inline]
    pub fn is_identical(&self, expected: Obj, actual: Obj) -> bool {
        expected == actual || self.identities.get().is_some_and(|identities| identities.includes(expected, actual))
    }

    #[inline]
    pub fn judge_arguments(&self, ticket: Ticket, arguments: &[Obj]) {
        self.judge(ticket, arguments.len(), arguments.first().copied(), |index| {
            arguments.get(index).copied().unwrap_or(Obj::NIL)
        });
    }

    /// Says whether any expectation constrains the outcome.
    #[inline]
    pub fn judge_outcome(&self, ticket: Ticket, ending: Ending, outcome: Obj) -> bool {
        if !self.protocol.has_outcomes {
            return false;
        }
        let mut path = self.notes.with(|notes| notes.findings.of(ticket.id));
        let mut constrained = false;
        while let Some((before, id, _)) = self.notes.with(|notes| notes.findings.last(path)) {
            if let Some((wanted, expected)) = self.pattern(id).and_then(|pattern| pattern.outcome) {
                constrained = true;
                if wanted == ending && self.matches(ticket, id, expected, outcome) {
                    self.notes.with(|notes| notes.findings.add(ticket.id, id, Finding::Fits));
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
        let ticket = Ticket { id, route: message.route };
        let first = (message.argument_count() > 0).then(|| self.recording.argument(&message, 0));
        self.judge(ticket, message.argument_count(), first, |index| {
            self.lacks_copy.set(self.lacks_copy.get() || !message.arguments_kept);
            self.recording.argument(&message, index)
        });
        if self.judge_outcome(ticket, message.ending, self.recording.outcome(&message)) && !message.outcome_kept {
            self.lacks_copy.set(true);
        }
    }

    #[inline]
    fn judge(&self, ticket: Ticket, count: usize, first: Option<Obj>, argument: impl Fn(usize) -> Obj) {
        let stretches =
            self.notes.with(|notes| notes.candidates.find(ticket.route, first, &self.protocol, &self.recording));
        for at in stretches.into_iter().flatten() {
            let Some(id) = self.notes.with(|notes| notes.candidates.get(at)) else { break };
            let Some(pattern) = self.pattern(id) else { break };
            let fits = pattern.arguments.is_none_or(|arguments| {
                arguments.pairs(count).is_some_and(|mut pairs| {
                    pairs.all(|(expected, index)| self.matches(ticket, id, expected, argument(index)))
                })
            });
            if fits {
                let finding = if pattern.outcome.is_some() { Finding::ArgumentsFit } else { Finding::Fits };
                self.notes.with(|notes| notes.findings.add(ticket.id, id, finding));
            }
        }
    }

    #[inline]
    fn matches(&self, ticket: Ticket, id: ExpectationId, expected: Obj, actual: Obj) -> bool {
        compare(expected, actual, self).unwrap_or_else(|error| {
            self.notes.with(|notes| _ = notes.errors.entry(id).or_insert((ticket.id, error)));
            false
        })
    }

    #[inline]
    pub fn pattern(&self, id: ExpectationId) -> Option<&Pattern> {
        self.protocol.patterns.get(id.index())
    }
}
