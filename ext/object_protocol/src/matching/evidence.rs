//! A finished check, as the core crate reads it.

use std::cell::RefCell;

use object_protocol_core::{Evidence, Execution, ExpectationId, FitsId, Likeness, Message, MessageId};

use super::check::Check;
use super::findings::Finding;
use crate::log::{Ending, Route};

impl Execution for Check {
    fn size(&self) -> u32 {
        self.recording.len()
    }

    #[inline]
    fn message(&self, id: MessageId) -> Message {
        self.recording.log.with(|log| match log.get(id) {
            Some((message, route)) if message.ending != Ending::Unanswered => {
                let (fits, needs_place) =
                    self.notes.with(|notes| (notes.findings.of(id), notes.candidates.needs_place(message.route)));
                Message { fits, thread: route.thread, returned_before: message.returned_before, needs_place }
            }
            _ => Message { fits: 0, thread: 0, returned_before: id + 1, needs_place: false },
        })
    }

    fn fits(&self, id: FitsId) -> Vec<ExpectationId> {
        self.notes.with(|notes| {
            notes.findings.along(id).filter(|found| found.1 == Finding::Fits).map(|found| found.0).collect()
        })
    }
}

/// A check, and a memo of how near each route comes to the expectation last asked about.
pub struct Witness<'a> {
    check: &'a Check,
    memo: RefCell<(Option<ExpectationId>, Vec<Option<Likeness>>)>,
}

impl Check {
    pub fn witness(&self) -> Witness<'_> {
        Witness { check: self, memo: RefCell::default() }
    }

    fn route_likeness(&self, id: ExpectationId, route: &Route) -> Likeness {
        let Some(pattern) = self.pattern(id) else { return Likeness::Unrelated };
        let (sender, receiver) =
            (pattern.fits_sender(route, &self.recording), pattern.fits_receiver(route, &self.recording));
        let is_misspelt = || pattern.name.is_some_and(|name| slips_between(&name.text(), &route.name.text()).is_some());
        match (pattern.fits_name(route), sender, receiver) {
            (true, true, true) => Likeness::OtherArguments,
            (true, false, true) => Likeness::OtherSender,
            (true, true, false) => Likeness::OtherReceiver,
            (true, false, false) if pattern.name.is_some() => Likeness::SameName,
            (false, _, true) if is_misspelt() => Likeness::SimilarName,
            _ => Likeness::Unrelated,
        }
    }
}

impl Execution for Witness<'_> {
    fn size(&self) -> u32 {
        self.check.size()
    }

    fn message(&self, id: MessageId) -> Message {
        self.check.message(id)
    }

    fn fits(&self, id: FitsId) -> Vec<ExpectationId> {
        self.check.fits(id)
    }
}

impl Evidence for Witness<'_> {
    fn likeness(&self, expectation: ExpectationId, id: MessageId) -> Likeness {
        let Ok(mut memo) = self.memo.try_borrow_mut() else { return Likeness::Unrelated };
        let (asked, by_route) = &mut *memo;
        if asked.replace(expectation) != Some(expectation) {
            by_route.clear();
        }
        let by_route = self.check.recording.log.with(|log| {
            let (message, route) = log.get(id).filter(|(message, _)| message.ending != Ending::Unanswered)?;
            let index = message.route as usize;
            by_route.resize(by_route.len().max(index + 1), None);
            Some(*by_route[index].get_or_insert_with(|| self.check.route_likeness(expectation, route)))
        });
        if by_route != Some(Likeness::OtherArguments) {
            return by_route.unwrap_or(Likeness::Unrelated);
        }
        match self
            .check
            .notes
            .with(|notes| notes.findings.along(notes.findings.of(id)).find(|found| found.0 == expectation))
        {
            Some((_, Finding::Fits)) => Likeness::Fits,
            Some((_, Finding::ArgumentsFit)) => Likeness::OtherOutcome,
            None => Likeness::OtherArguments,
        }
    }
}

/// How many slips of the hand turn one name into the other, if so few that one could be meant for it.
pub fn slips_between(one: &str, other: &str) -> Option<usize> {
    let stem = |name: &str| name.trim_end_matches(['?', '!', '=']).to_lowercase();
    let stems = (stem(one), stem(other));
    let allowed = match stems.0.chars().count().max(stems.1.chars().count()) {
        0 => return None,
        1..=2 => 0,
        3..=6 => 1,
        _ => 2,
    };
    let near =
        stems.0.len().abs_diff(stems.1.len()) <= 4 * allowed && strsim::osa_distance(&stems.0, &stems.1) <= allowed;
    near.then(|| strsim::osa_distance(one, other))
}
