//! Lists every fault of a block that failed. A search stops at the first, so the messages at fault
//! are taken away and the search is run again.

use crate::execution::MessageId;
use crate::ids::ExpectationId;
use crate::offences::Fault;
use crate::protocol::{Protocol, Role};
use crate::slices::{Entry, Sets};
use crate::verdict::{Failure, Match, Stop};

/// The faults that have been found in one slice, and the messages that are left.
pub(crate) struct FaultList {
    pub entries: Vec<Entry>,
    pub faults: Vec<(MessageId, Fault)>,
    /// A message has been taken away that a line may be waiting for.
    has_lost_a_message: bool,
}

impl FaultList {
    /// Takes away what a `never_sends` forbids, which needs no search.
    pub fn new(protocol: &Protocol, sets: &Sets, entries: Vec<Entry>) -> Self {
        let mut list = Self {
            entries,
            faults: Vec::new(),
            has_lost_a_message: false,
        };
        list.take_away(|entry| {
            let mut lines = sets.get(entry.message.fits).iter().copied();
            lines
                .find(|&id| protocol.place(id).role == Role::NeverSends)
                .map(Fault::Forbidden)
        });
        list
    }

    /// Notes why a search failed, and says whether another could find more. `cause` is the message
    /// that called for the block. `conflicts` tells a message that has another value than a variable's.
    pub fn follow(
        &mut self,
        protocol: &Protocol,
        sets: &Sets,
        found: &Match,
        cause: Option<MessageId>,
        conflicts: impl Fn(ExpectationId, MessageId) -> bool,
    ) -> bool {
        let Some(failure) = &found.failure else {
            return false;
        };
        let last_taken = found.takes().next().map(|take| take.message);
        let before = self.entries.len();
        match failure.cause {
            Stop::Never(_) => {}
            Stop::Blocked(line) => {
                let fits = |entry: &Entry| entry.id < failure.at && sets.has(entry, line);
                let is_forbidden = |entry: &Entry| fits(entry) && !conflicts(line, entry.id);
                // The message that blocked may lie before the last take: in another branch of
                // `in_parallel`, or in an earlier round, where a variable had another value.
                let latest_first = || self.entries.iter().rev();
                let last = latest_first().find(|entry| is_forbidden(entry));
                let last = last
                    .or_else(|| latest_first().find(|entry| fits(entry)))
                    .map(|entry| entry.id);
                self.take_away(|entry| {
                    let is_in_the_gap = Some(entry.id) > last_taken && is_forbidden(entry);
                    (is_in_the_gap || Some(entry.id) == last).then_some(Fault::Forbidden(line))
                });
            }
            Stop::Unplaced => self.take_unplaced(protocol, sets, found, failure.at),
            Stop::Unmet(_) => self.note_missing(failure, last_taken.or(cause)),
        }
        self.entries.len() < before
    }

    fn take_unplaced(&mut self, protocol: &Protocol, sets: &Sets, found: &Match, at: MessageId) {
        let Some(culprit) = self.entries.iter().find(|entry| entry.id == at) else {
            return;
        };
        let fits = culprit.message.fits;
        let lines = || {
            sets.get(fits)
                .iter()
                .copied()
                .filter(|&id| protocol.place(id).role == Role::Sends)
        };
        let takes_of = |line| found.takes().filter(move |take| take.expectation == line);
        if !lines().all(|line| takes_of(line).count() as u32 >= protocol.place(line).most) {
            self.has_lost_a_message = true;
            self.take_away(|entry| (entry.id == at).then_some(Fault::Unplaced));
            return;
        }
        // No line has room, so every later message of the same kind has no place either.
        for take in lines().flat_map(takes_of) {
            self.faults.push((take.message, Fault::WithinCount));
        }
        let is_listed = lines().next().is_some();
        self.take_away(|entry| {
            let is_alike = entry.message.fits == fits && (is_listed || entry.message.needs_place);
            (entry.id >= at && is_alike).then_some(Fault::Unplaced)
        });
    }

    fn note_missing(&mut self, failure: &Failure, cause: Option<MessageId>) {
        let Some(message) = cause.or(self.entries.first().map(|entry| entry.id)) else {
            return;
        };
        let fault = match failure.awaited.first() {
            Some(awaited) if self.has_lost_a_message => Fault::Displaced(awaited.id),
            Some(awaited) => Fault::Missing(awaited.id),
            None if self.has_lost_a_message => return,
            None => Fault::Unplaced,
        };
        self.faults.push((message, fault));
    }

    /// For a slice in which more faults may be left.
    pub fn give_up(&mut self) {
        if let Some(entry) = self.entries.last() {
            self.faults.push((entry.id, Fault::Unexamined));
        }
    }

    fn take_away(&mut self, fault_of: impl Fn(&Entry) -> Option<Fault>) {
        let mut kept = Vec::new();
        for entry in std::mem::take(&mut self.entries) {
            match fault_of(&entry) {
                Some(fault) => self.faults.push((entry.id, fault)),
                None => kept.push(entry),
            }
        }
        self.entries = kept;
    }
}
