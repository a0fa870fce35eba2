//! What comparing found for each message.
//!
//! The assessments for a message are a path in a tree, so that a million messages which fit the same
//! expectations cost one integer each.

use object_protocol_core::{ExpectationId, FitsId};
use rustc_hash::FxHashMap;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Assessment {
    /// The outcome has yet to be compared, or did not match.
    ArgumentsFit,
    Fits,
    /// It was not sent on behalf of the right participant.
    OtherSender,
    ConditionFailed,
    /// It does not fit after all, whatever else was found.
    Withdrawn,
}

type Step = (FitsId, ExpectationId, Assessment);

#[derive(Default)]
pub struct Assessments {
    /// The step that leads to each path but the empty one, whose id is zero.
    steps: Vec<Step>,
    ids: FxHashMap<Step, FitsId>,
    /// A loop finds the same again, and comparing is quicker than hashing.
    latest: FitsId,
    by_message: Vec<FitsId>,
}

impl Assessments {
    #[inline]
    pub fn add(&mut self, message: u32, expectation: ExpectationId, assessment: Assessment) {
        let index = message as usize;
        while self.by_message.len() <= index {
            self.by_message.push(0);
        }
        let step = (self.by_message[index], expectation, assessment);
        if self.last(self.latest) != Some(step) {
            self.latest = self.intern(step);
        }
        self.by_message[index] = self.latest;
    }

    #[inline(never)]
    fn intern(&mut self, step: Step) -> FitsId {
        *self.ids.entry(step).or_insert_with(|| {
            self.steps.push(step);
            self.steps.len() as FitsId
        })
    }

    #[inline]
    pub fn of(&self, message: u32) -> FitsId {
        self.by_message.get(message as usize).copied().unwrap_or(0)
    }

    /// The last finding on a path, and the path before it.
    #[inline]
    pub fn last(&self, path: FitsId) -> Option<Step> {
        self.steps.get(path.checked_sub(1)? as usize).copied()
    }

    /// Latest first.
    fn along(&self, path: FitsId) -> impl Iterator<Item = (ExpectationId, Assessment)> {
        std::iter::successors(self.last(path), |step| self.last(step.0))
            .map(|(_, expectation, assessment)| (expectation, assessment))
    }

    /// Whether the message fits a line, or will if its outcome does.
    pub fn may_fit(&self, path: FitsId) -> bool {
        self.along(path).any(|(_, assessment)| {
            matches!(assessment, Assessment::Fits | Assessment::ArgumentsFit)
        })
    }

    /// Whether the message has been found to fit the line. That may yet be withdrawn.
    #[inline]
    pub fn fits(&self, path: FitsId, expectation: ExpectationId) -> bool {
        let mut rest = path;
        while let Some((before, id, assessment)) = self.last(rest) {
            if (id, assessment) == (expectation, Assessment::Fits) {
                return true;
            }
            rest = before;
        }
        false
    }

    pub fn about(&self, path: FitsId, expectation: ExpectationId) -> Option<Assessment> {
        let found = || {
            self.along(path)
                .filter(|found| found.0 == expectation)
                .map(|found| found.1)
        };
        found()
            .find(|&assessment| assessment == Assessment::Withdrawn)
            .or_else(|| found().next())
    }

    pub fn fitting(&self, path: FitsId) -> Vec<ExpectationId> {
        let with = |wanted| {
            self.along(path)
                .filter(move |found| found.1 == wanted)
                .map(|found| found.0)
        };
        let withdrawn: Vec<_> = with(Assessment::Withdrawn).collect();
        with(Assessment::Fits)
            .filter(|id| !withdrawn.contains(id))
            .collect()
    }
}
