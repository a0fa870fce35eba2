//! A check as it stands, as the core crate reads it.

use std::cell::RefCell;

use object_protocol_core::{
    Binding, Evidence, Execution, ExpectationId, FitsId, Likeness, Message, MessageId,
};

use super::assessments::Assessment;
use super::check::Check;
use super::spelling::slips_between;
use crate::log::{Ending, Route};

/// Other threads may still be sending, so it keeps to what had been found when it was made.
pub struct View<'a> {
    check: &'a Check,
    fits: Vec<FitsId>,
    /// Sorted by message, with where each message's bindings start.
    bindings: (Vec<Binding>, Vec<u32>),
    /// How near each route comes to the expectation last asked about.
    memo: RefCell<(Option<ExpectationId>, Vec<Option<Likeness>>)>,
}

impl<'a> View<'a> {
    pub fn new(check: &'a Check) -> Self {
        let size = check.recording.len();
        let (fits, mut all) = check.notes.with(|notes| {
            (
                (0..size).map(|id| notes.assessments.of(id)).collect(),
                notes.bindings.clone(),
            )
        });
        all.sort_by_key(|(id, _)| *id);
        let mut starts = Vec::new();
        if !all.is_empty() {
            let mut next = 0;
            for id in 0..=size {
                next += all[next..]
                    .iter()
                    .take_while(|(other, _)| *other < id)
                    .count();
                starts.push(next as u32);
            }
        }
        let settled = |binding: Binding| Binding {
            value: check
                .sameness
                .as_ref()
                .map_or(binding.value, |it| it.settled(binding.value)),
            ..binding
        };
        Self {
            check,
            fits,
            bindings: (
                all.into_iter()
                    .map(|(_, binding)| settled(binding))
                    .collect(),
                starts,
            ),
            memo: RefCell::default(),
        }
    }

    fn route_likeness(&self, id: ExpectationId, route: &Route) -> Likeness {
        let (Some(pattern), cast) = (self.check.pattern(id), &self.check.recording.cast) else {
            return Likeness::Unrelated;
        };
        let is_misspelt = || {
            pattern
                .names
                .iter()
                .flatten()
                .any(|name| slips_between(&name.text(), &route.name.text()).is_some())
        };
        match (
            pattern.fits_name(route),
            pattern.fits_sender(route, cast),
            pattern.fits_receiver(route, cast),
        ) {
            (true, true, true) => Likeness::OtherArguments,
            (true, false, true) => Likeness::OtherSender,
            (true, true, false) => Likeness::OtherReceiver,
            (true, false, false) if pattern.names.is_some() => Likeness::SameName,
            (false, _, true) if is_misspelt() => Likeness::SimilarName,
            _ => Likeness::Unrelated,
        }
    }

    pub fn failed_condition(&self, expectation: ExpectationId, id: MessageId) -> bool {
        self.assessment(expectation, id) == Some(Assessment::ConditionFailed)
    }

    fn assessment(&self, expectation: ExpectationId, id: MessageId) -> Option<Assessment> {
        self.check.notes.with(|notes| {
            notes
                .assessments
                .about(*self.fits.get(id as usize)?, expectation)
        })
    }
}

impl Execution for View<'_> {
    fn size(&self) -> u32 {
        self.fits.len() as u32
    }

    #[inline]
    fn message(&self, id: MessageId) -> Message {
        self.check
            .recording
            .log
            .with(|log| match log.get(id).zip(self.fits.get(id as usize)) {
                Some(((message, route), &fits)) if message.ending != Ending::Unanswered => {
                    let needs_place = self
                        .check
                        .notes
                        .with(|notes| notes.candidates.needs_place(message.route));
                    Message {
                        fits,
                        thread: route.thread,
                        returned_before: message.returned_before,
                        needs_place,
                        lifted: message.lifted,
                    }
                }
                _ => Message {
                    fits: 0,
                    thread: 0,
                    returned_before: id + 1,
                    needs_place: false,
                    lifted: false,
                },
            })
    }

    fn fits(&self, id: FitsId) -> Vec<ExpectationId> {
        self.check.notes.with(|notes| notes.assessments.fitting(id))
    }

    fn bindings(&self, id: MessageId) -> &[Binding] {
        let (all, starts) = &self.bindings;
        starts
            .get(id as usize..id as usize + 2)
            .map_or(&[], |range| &all[range[0] as usize..range[1] as usize])
    }
}

impl Evidence for View<'_> {
    fn likeness(&self, expectation: ExpectationId, id: MessageId) -> Likeness {
        let Ok(mut memo) = self.memo.try_borrow_mut() else {
            return Likeness::Unrelated;
        };
        let (asked, by_route) = &mut *memo;
        if asked.replace(expectation) != Some(expectation) {
            by_route.clear();
        }
        let by_route = self.check.recording.log.with(|log| {
            let (message, route) = log
                .get(id)
                .filter(|(message, _)| message.ending != Ending::Unanswered)?;
            let index = message.route as usize;
            by_route.resize(by_route.len().max(index + 1), None);
            Some(*by_route[index].get_or_insert_with(|| self.route_likeness(expectation, route)))
        });
        if by_route != Some(Likeness::OtherArguments) {
            return by_route.unwrap_or(Likeness::Unrelated);
        }
        match self.assessment(expectation, id) {
            Some(Assessment::Fits) => Likeness::Fits,
            Some(Assessment::ArgumentsFit) => Likeness::OtherOutcome,
            Some(Assessment::OtherSender) => Likeness::OtherSender,
            Some(Assessment::ConditionFailed | Assessment::Withdrawn) | None => {
                Likeness::OtherArguments
            }
        }
    }
}
