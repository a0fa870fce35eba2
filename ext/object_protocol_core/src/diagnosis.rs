//! Works out what kind of failure a verdict is, and which messages show it.

use crate::awaited::Awaited;
use crate::execution::{Execution, MessageId};
use crate::protocol::{ExpectationId, Protocol, Role};
use crate::variables::{Value, Variable};
use crate::verdict::{Failure, Match, Stop, Take};

/// How near a message comes to an expectation, from furthest to nearest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Likeness {
    /// Nothing in common that is worth showing.
    Unrelated,
    /// Nearly the same name.
    SimilarName,
    /// The same name, but another sender and another receiver.
    SameName,
    /// All but the receiver.
    OtherReceiver,
    /// All but the sender.
    OtherSender,
    /// The right sender, name and receiver.
    OtherArguments,
    /// All but how the call ended.
    OtherOutcome,
    /// All but the value of a variable.
    OtherValue,
    /// It fits.
    Fits,
}

/// What the caller knows about messages that did not fit.
pub trait Evidence: Execution {
    /// How near the message comes to the expectation.
    fn likeness(&self, expectation: ExpectationId, message: MessageId) -> Likeness;
}

/// The kinds of failure.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// Nothing near it was sent, or too few were.
    Missing,
    /// It is missing, and a message of nearly its name was sent.
    Misspelt,
    /// Its message came before `related` was met.
    TooEarly,
    /// Its message came before the message of `related` had returned.
    BeforeReturn,
    /// Its message came after the protocol had moved on to `related`.
    TooLate,
    /// Its message came with other arguments.
    WrongArguments,
    /// Its message ended another way.
    WrongOutcome,
    /// Its message had another value for a variable.
    WrongValue,
    /// A clause found too few or too many values or calls.
    ClauseCount,
    /// Its message came from another object.
    WrongSender,
    /// Its message went to another object.
    WrongReceiver,
    /// Its message came more often than its count allows.
    TooMany,
    /// Its message came, but so did that of `related`, another member of its `one_of`.
    SecondChoice,
    /// A negative expectation's message came.
    Forbidden,
    /// A strict protocol has no place for a message.
    Unlisted,
    /// Its message came outside the call of `related`.
    OutsideDuring,
    /// Its message came during the call of `related`, on another thread.
    OtherThread,
}

/// Why some messages do not satisfy the order of one block.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnosis {
    /// What went wrong.
    pub kind: Kind,
    /// The expectation that failed. [`Kind::Unlisted`] and [`Kind::ClauseCount`] have none.
    pub expectation: Option<ExpectationId>,
    /// The second expectation that the kind speaks of. For others, the `during` around the first.
    pub related: Option<ExpectationId>,
    /// The nearest messages, a few at most.
    pub messages: Vec<MessageId>,
    /// For a count: how many came, and the bound that this misses.
    pub count: Option<(u32, u32)>,
    /// The last message that the protocol took.
    pub progress: Option<Take>,
    /// How many expectations had taken their messages.
    pub met: u32,
    /// Other expectations that were awaited too.
    pub also_awaited: Vec<ExpectationId>,
    /// For a wrong value: the variable, and the message that set it. A clause's variable has none.
    pub set_by: Option<(Variable, MessageId)>,
}

impl Diagnosis {
    pub(crate) fn of_kind(kind: Kind) -> Self {
        let (expectation, related, messages, count, progress, met, also_awaited, set_by) =
            Default::default();
        Self {
            kind,
            expectation,
            related,
            messages,
            count,
            progress,
            met,
            also_awaited,
            set_by,
        }
    }
}

pub(crate) fn diagnose_order(
    protocol: &Protocol,
    evidence: &impl Evidence,
    verdict: &Match,
) -> Option<Diagnosis> {
    let failure = verdict.failure.as_ref()?;
    let mut taken = vec![false; evidence.size() as usize];
    let mut tally = vec![0; protocol.len()];
    for take in verdict.takes() {
        taken[take.message as usize] = true;
        tally[take.expectation.index()] += 1;
    }
    let case = Case {
        protocol,
        evidence,
        verdict,
        failure,
        taken,
        tally,
    };
    Some(match failure.cause {
        Stop::Never(id) => case.found(Kind::Forbidden, id, vec![failure.at]),
        Stop::Blocked(id) => {
            let fitting = || (0..failure.at).rev().filter(|&at| case.fits(id, at));
            let forbidden = fitting()
                .find(|&at| case.conflict(id, at).is_none())
                .or_else(|| fitting().next());
            case.found(Kind::Forbidden, id, forbidden.into_iter().collect())
        }
        Stop::Unplaced => case.unplaced(failure.at),
        Stop::Unmet(call) => case.unmet(call),
    })
}

const NEAREST: usize = 3;
const AWAITED_EXAMINED: usize = 8;

struct Case<'a, E> {
    protocol: &'a Protocol,
    evidence: &'a E,
    verdict: &'a Match,
    failure: &'a Failure,
    taken: Vec<bool>,
    tally: Vec<u32>,
}

/// The messages that come nearest to an awaited expectation without having been taken.
struct Lead {
    awaited: Awaited,
    likeness: Likeness,
    messages: Vec<MessageId>,
}

impl<E: Evidence> Case<'_, E> {
    fn unmet(&self, call: Option<MessageId>) -> Diagnosis {
        match self.best_lead() {
            Some(lead) => self.follow(lead, call),
            // Only a call that a fiber left open inside another has nothing to wait for.
            None => Diagnosis {
                messages: call.into_iter().collect(),
                ..self.blank(
                    Kind::OutsideDuring,
                    self.verdict.takes().next().map(|take| take.expectation),
                )
            },
        }
    }

    fn follow(
        &self,
        Lead {
            awaited,
            likeness,
            mut messages,
        }: Lead,
        call: Option<MessageId>,
    ) -> Diagnosis {
        let kind = match likeness {
            Likeness::Fits => return self.misplaced(awaited.id, messages[0], call),
            Likeness::OtherValue => return self.wrong_value(awaited.id, messages),
            Likeness::OtherOutcome => Kind::WrongOutcome,
            Likeness::OtherArguments => Kind::WrongArguments,
            Likeness::OtherSender => Kind::WrongSender,
            Likeness::OtherReceiver | Likeness::SameName => Kind::WrongReceiver,
            Likeness::SimilarName if awaited.have == 0 => Kind::Misspelt,
            Likeness::SimilarName | Likeness::Unrelated => {
                messages.clear();
                Kind::Missing
            }
        };
        let others = self
            .failure
            .awaited
            .iter()
            .map(|other| other.id)
            .filter(|&id| id != awaited.id);
        Diagnosis {
            count: (awaited.need > 1).then_some((awaited.have, awaited.need)),
            also_awaited: others.collect(),
            ..self.found(kind, awaited.id, messages)
        }
    }

    /// The variable for which the message has another value than the known one.
    fn conflict(&self, id: ExpectationId, message: MessageId) -> Option<(Variable, Value)> {
        self.failure
            .known
            .conflicts(id, self.evidence.bindings(message))
            .next()
    }

    fn wrong_value(&self, id: ExpectationId, messages: Vec<MessageId>) -> Diagnosis {
        let set_by = self
            .conflict(id, messages[0])
            .and_then(|(variable, value)| {
                let offers = |take: Take| {
                    let mut bindings = self.evidence.bindings(take.message).iter();
                    Some((
                        take.message,
                        bindings
                            .find(|it| {
                                it.expectation == take.expectation && it.variable == variable
                            })?
                            .value,
                    ))
                };
                let same = self
                    .verdict
                    .takes()
                    .filter_map(offers)
                    .take_while(|offer| offer.1.is_same(value));
                Some((variable, same.last()?.0))
            });
        Diagnosis {
            set_by,
            ..self.found(Kind::WrongValue, id, messages)
        }
    }

    /// An awaited expectation's message was sent, but not where it could be taken.
    fn misplaced(
        &self,
        id: ExpectationId,
        message: MessageId,
        call: Option<MessageId>,
    ) -> Diagnosis {
        let within = self.protocol.place(id).within;
        if let Some(call) = call.or_else(|| self.last_take_of(within?)) {
            if let Some(kind) = self.outside(call, message) {
                return self.found(kind, id, vec![message]);
            }
        }
        let (kind, related) = match self.verdict.takes().next() {
            Some(last) if last.message > message => (Kind::TooEarly, Some(last.expectation)),
            last => match self.open_call(message, within) {
                Some(open) => (Kind::BeforeReturn, Some(open)),
                None => (Kind::TooEarly, last.map(|take| take.expectation)),
            },
        };
        Diagnosis {
            related,
            ..self.found(kind, id, vec![message])
        }
    }

    /// A message had to be taken, and nothing could take it.
    fn unplaced(&self, message: MessageId) -> Diagnosis {
        let mut described = self.evidence.fits(self.evidence.message(message).fits);
        described.retain(|&id| self.protocol.place(id).role == Role::Sends);
        described.sort_unstable();
        let with_room = described
            .iter()
            .copied()
            .find(|&id| self.tally[id.index()] < self.protocol.place(id).most);
        // In a loop the value may be that of the next round, which has come too early.
        let is_due = |id| {
            !self.protocol.place(id).in_loop || self.failure.awaited.iter().all(|it| it.id >= id)
        };
        if let Some(id) = with_room.filter(|&id| is_due(id) && self.conflict(id, message).is_some())
        {
            return self.wrong_value(id, vec![message]);
        }
        let lead = self.best_lead();
        match (with_room, described.last(), lead) {
            (Some(id), _, lead) => self.untimely(id, message, lead),
            (None, Some(&id), _) => self.too_many(id, message, &described),
            (None, None, Some(lead)) if lead.messages.contains(&message) => self.follow(lead, None),
            (None, None, _) => Diagnosis {
                messages: vec![message],
                ..self.blank(Kind::Unlisted, None)
            },
        }
    }

    fn too_many(
        &self,
        id: ExpectationId,
        message: MessageId,
        described: &[ExpectationId],
    ) -> Diagnosis {
        let allowed = described.iter().fold(0, |sum: u32, &id| {
            sum.saturating_add(self.protocol.place(id).most)
        });
        let later = (message..self.evidence.size()).filter(|&at| self.fits(id, at));
        let came = described
            .iter()
            .map(|id| self.tally[id.index()])
            .sum::<u32>()
            + later.clone().count() as u32;
        Diagnosis {
            count: Some((came, allowed)),
            ..self.found(Kind::TooMany, id, later.take(NEAREST).collect())
        }
    }

    /// The message's expectation could take more, but not now.
    fn untimely(&self, id: ExpectationId, message: MessageId, lead: Option<Lead>) -> Diagnosis {
        let place = self.protocol.place(id);
        let with = |kind, related| Diagnosis {
            related,
            ..self.found(kind, id, vec![message])
        };
        let is_rival = |other: ExpectationId| matches!((place.choice, self.protocol.place(other).choice), (Some(a), Some(b)) if a.0 == b.0 && a.1 != b.1);
        let last = self.verdict.takes().next().map(|take| take.expectation);
        if let Some(rival) = self
            .verdict
            .takes()
            .map(|take| take.expectation)
            .find(|&other| is_rival(other))
        {
            if self.tally[id.index()] == 0 {
                return with(Kind::SecondChoice, Some(rival));
            }
        }
        // When the step before never came as written, that is the fault, and this only its effect.
        let lead = match lead {
            Some(lead)
                if lead.likeness < Likeness::Fits
                    && lead.awaited.id < id
                    && last.is_none_or(|last| last < id) =>
            {
                return self.follow(lead, None);
            }
            lead => lead,
        };
        if let Some(within) = place.within {
            if let Some(kind) = self
                .last_take_of(within)
                .map_or(Some(Kind::OutsideDuring), |call| {
                    self.outside(call, message)
                })
            {
                return with(kind, Some(within));
            }
        }
        match (lead, self.open_call(message, place.within)) {
            (Some(lead), _) if last.is_none_or(|last| last <= id) || place.in_loop => {
                with(Kind::TooEarly, Some(lead.awaited.id))
            }
            (_, Some(open)) => with(Kind::BeforeReturn, Some(open)),
            _ => with(Kind::TooLate, last),
        }
    }

    fn best_lead(&self) -> Option<Lead> {
        let leads = self
            .failure
            .awaited
            .iter()
            .take(AWAITED_EXAMINED)
            .map(|&awaited| self.lead(awaited));
        leads.rev().max_by_key(|lead| lead.likeness)
    }

    /// Among equally near messages, those sent since the protocol last moved come first.
    fn lead(&self, awaited: Awaited) -> Lead {
        let since = self.verdict.takes().next().map_or(0, |take| take.message);
        let mut lead = Lead {
            awaited,
            likeness: Likeness::Unrelated,
            messages: Vec::new(),
        };
        for at in (since..self.evidence.size())
            .chain((0..since).rev())
            .filter(|&at| !self.taken[at as usize])
        {
            let differs = self.conflict(awaited.id, at).is_some();
            let likeness = self.evidence.likeness(awaited.id, at).min(if differs {
                Likeness::OtherValue
            } else {
                Likeness::Fits
            });
            if likeness > lead.likeness {
                lead.likeness = likeness;
                lead.messages.clear();
            }
            if likeness == lead.likeness
                && likeness > Likeness::Unrelated
                && lead.messages.len() < NEAREST
            {
                lead.messages.push(at);
            }
        }
        lead
    }

    fn outside(&self, call: MessageId, message: MessageId) -> Option<Kind> {
        let outer = self.evidence.message(call);
        let inner = self.evidence.message(message);
        if !(call..outer.returned_before).contains(&message) {
            return Some(Kind::OutsideDuring);
        }
        (outer.thread != inner.thread).then_some(Kind::OtherThread)
    }

    /// The innermost `during` that was under way when the message was sent, below `within`.
    fn open_call(
        &self,
        message: MessageId,
        within: Option<ExpectationId>,
    ) -> Option<ExpectationId> {
        let under_way = |take: &Take| {
            (take.message..self.evidence.message(take.message).returned_before).contains(&message)
        };
        let open = self
            .verdict
            .takes()
            .find(|take| self.protocol.place(take.expectation).has_during && under_way(take))?;
        Some(open.expectation).filter(|&open| Some(open) != within)
    }

    fn last_take_of(&self, id: ExpectationId) -> Option<MessageId> {
        self.verdict
            .takes()
            .find(|take| take.expectation == id)
            .map(|take| take.message)
    }

    fn fits(&self, id: ExpectationId, message: MessageId) -> bool {
        self.evidence.likeness(id, message) == Likeness::Fits
    }

    fn found(&self, kind: Kind, id: ExpectationId, messages: Vec<MessageId>) -> Diagnosis {
        Diagnosis {
            messages,
            related: self.protocol.place(id).within,
            ..self.blank(kind, Some(id))
        }
    }

    fn blank(&self, kind: Kind, expectation: Option<ExpectationId>) -> Diagnosis {
        let progress = self.verdict.takes().next();
        let begun = self
            .failure
            .awaited
            .iter()
            .filter(|awaited| self.tally[awaited.id.index()] > 0)
            .count();
        let met = self
            .tally
            .iter()
            .filter(|&&taken| taken > 0)
            .count()
            .saturating_sub(begun) as u32;
        Diagnosis {
            expectation,
            progress,
            met,
            ..Diagnosis::of_kind(kind)
        }
    }
}
